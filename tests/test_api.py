from datetime import timedelta

import pytest

import shipbuoy
from shipbuoy import InputError, WaveSystem
from shipbuoy.api import stream_estimates
from shipbuoy.waves.system import sea_state

SEA = WaveSystem(hs_m=2, tp_s=9, from_deg=120)


@pytest.fixture(scope="module")
def buoy(tmp_path_factory):
    path = tmp_path_factory.mktemp("api") / "buoy.toml"
    path.write_text('name = "Buoy"\n[rao]\nmodel = "surface-follower"\n')
    return path


@pytest.fixture(scope="module")
def log(buoy):
    return shipbuoy.simulate(buoy, SEA, heading_deg=30, duration="20min", rate_hz=2, seed=3)


def test_every_public_name_is_there_and_documented():
    for name in shipbuoy.__all__:
        assert getattr(shipbuoy, name).__name__ == name
        assert getattr(shipbuoy, name).__doc__
    assert not hasattr(shipbuoy, "Pipeline")


@pytest.mark.parametrize("sea", [SEA, [SEA], sea_state([SEA])])
def test_a_buoy_heaves_as_the_sea_does(buoy, sea):
    log = shipbuoy.simulate(buoy, sea, duration=timedelta(hours=1), rate_hz=1, seed=0)
    assert {"time", "heave_m", "roll_deg", "pitch_deg", "heading_deg", "speed_kn"} <= set(log)
    assert 4 * log.heave_m.std() == pytest.approx(2, rel=0.12)


def test_a_dataframe_and_its_file_give_the_same_sea(buoy, log, tmp_path):
    log.to_csv(tmp_path / "log.csv", index=False)
    untouched = log.copy()
    in_memory, on_disk = shipbuoy.estimate([log, tmp_path / "log.csv"], shipbuoy.load_vessel(buoy))
    assert in_memory.hs_m == pytest.approx(4 * log.heave_m.std(), rel=0.07)
    assert in_memory.mean_from_deg == pytest.approx(120, abs=8)
    assert on_disk.hs_m == pytest.approx(in_memory.hs_m, rel=1e-3)
    assert on_disk.source == str(tmp_path / "log.csv")
    assert log.equals(untouched)


def test_windows_overlap_and_slice_as_a_sequence(buoy, log):
    seas = shipbuoy.estimate(log, str(buoy), window=600, step=timedelta(minutes=5))
    assert [sea.start.minute for sea in seas] == [0, 5, 10]
    assert seas[1:].to_dataframe().end.dt.minute.tolist() == [15, 20]


def test_progress_rises_within_a_log(buoy, log, monkeypatch, tmp_path):
    log.to_csv(tmp_path / "log.csv", index=False)
    monkeypatch.setattr("shipbuoy.pipeline.Pipeline.estimate", lambda _, window: window)
    shares = []
    options = {"method": "likelihood", "window": 300, "step": None, "speed_kn": None, "jobs": 1}
    list(
        stream_estimates(
            [tmp_path / "log.csv"] * 2,
            shipbuoy.load_vessel(buoy),
            progress=shares.append,
            **options,
        )
    )
    assert shares == pytest.approx([n / 8 for n in range(8)], abs=0.13)


@pytest.mark.parametrize(("bad", "cause"), [([], "empty"), (7, "not a log"), ("lost.csv", "lost")])
def test_what_is_no_log_is_refused(buoy, bad, cause):
    with pytest.raises(InputError, match=cause):
        shipbuoy.estimate(bad, buoy)


def test_swapped_arguments_are_refused(buoy, log):
    with pytest.raises(InputError, match="not a vessel"):
        shipbuoy.estimate(buoy, log)
    with pytest.raises(InputError, match="WaveSystem"):
        shipbuoy.simulate(buoy, {"hs_m": 3})
