from types import SimpleNamespace

import pytest

from shipbuoy.cli import main

VESSEL = """\
name = "Trawler $1 [bold]"
length_m = 40.0
breadth_m = 9.0
draught_m = 3.5
block_coefficient = 0.6
gm_m = 1.0
roll_period_s = 7.5

[rao]
model = "closed-form"
"""


@pytest.fixture(scope="session")
def voyage(tmp_path_factory):
    """A folder with a vessel file and 20 minutes of her motions in a sea from 250°."""
    folder = tmp_path_factory.mktemp("voyage")
    (folder / "ship.toml").write_text(VESSEL)
    options = "--sea hs=3,tp=10,from=250 --heading 290 --speed 6 --duration 20min --rate 2 --seed 1"
    files = ["--vessel", str(folder / "ship.toml"), "--output", str(folder / "log.csv")]
    with pytest.raises(SystemExit, match="0"):
        main(["simulate", *options.split(), *files])
    return folder


@pytest.fixture
def run(voyage, tmp_path, monkeypatch, capsys):
    """Runs a command line in a folder that has its own ship.toml and log.csv."""
    for file in voyage.iterdir():
        (tmp_path / file.name).write_bytes(file.read_bytes())
    monkeypatch.chdir(tmp_path)

    def run(line):
        with pytest.raises(SystemExit) as ended:
            main(line.split())
        out, err = capsys.readouterr()
        return SimpleNamespace(status=ended.value.code or 0, out=out, err=err)

    return run
