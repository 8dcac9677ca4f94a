import pytest
from aboard import Server


@pytest.fixture
def serve(tmp_path):
    """Starts servers, and sees that none of them crashed."""
    servers = []

    def start(*options, **keywords):
        servers.append(Server(tmp_path, *options, **keywords))
        return servers[-1]

    yield start
    for server in servers:
        if server.process.returncode is None:
            status, said = server.stop()
            assert status == 0, said
            assert "Traceback" not in said
