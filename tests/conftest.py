import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    """The folder of real RAOs, logs and spectra."""
    folder = os.environ.get("SHIPBUOY_DATA")
    if not folder:
        pytest.skip("SHIPBUOY_DATA is not set")
    return Path(folder).resolve()


@pytest.fixture(scope="session", autouse=True)
def hull_cache(tmp_path_factory):
    """One cache of solved hulls for the whole run, parallel workers included."""
    base = tmp_path_factory.getbasetemp()
    folder = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "hull-cache"
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SHIPBUOY_CACHE", str(folder))
        yield folder
