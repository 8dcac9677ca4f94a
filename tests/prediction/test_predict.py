import json
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from ships import COASTER

import shipbuoy
from shipbuoy import InputError, SeaState, WaveSystem
from shipbuoy.prediction.outlook import SeaDoubt, likely_seas
from shipbuoy.references import read_reference
from shipbuoy.reports.voyage.reading import read_results
from shipbuoy.results import parquet
from shipbuoy.results.saved import saved_estimates
from shipbuoy.waves.sea_state import DIRECTIONS, OMEGA
from shipbuoy.waves.system import sea_state

SEA = WaveSystem(3, 10, 250, s=12)
SAVED = Path(__file__).parents[1] / "released" / "v1" / "seas.csv"
MOTIONS = ("heave_m", "roll_deg", "pitch_deg")


def measured(log):
    return {name: 2 * log[name].std() for name in MOTIONS}


def test_a_long_record_has_the_predicted_amplitudes():
    ship = replace(COASTER, sensor_position=(-20.0, 5.0, 0.0))
    log = shipbuoy.simulate(ship, SEA, heading_deg=17, speed_kn=8, duration="4h", rate_hz=1, seed=1)
    (row,) = shipbuoy.predict(SEA, ship, at_heading_deg=17, at_speed_kn=8, duration="10min")
    for name, amplitude in measured(log).items():
        assert row[name] == pytest.approx(amplitude, rel=0.06)
        assert row[f"{name}_90"][0] < row[name] < row[f"{name}_90"][1]
    # The median of the largest lies a little above its mode.
    crests = log.heave_m.to_numpy().reshape(-1, 600).max(axis=1)
    assert row["largest_heave_m"] == pytest.approx(np.median(crests), rel=0.1)


def test_in_long_waves_she_heaves_as_the_sea_and_pitches_only_along_it():
    swell = WaveSystem(2, 24, 90, s=200)
    head, beam = shipbuoy.predict(swell, COASTER, at_heading_deg=[90, 0], at_speed_kn=0)
    assert head["heave_m"] == pytest.approx(1.0, rel=0.05)  # half of Hs
    assert head["pitch_deg"] > 4 * beam["pitch_deg"]
    assert beam["roll_deg"] > 4 * head["roll_deg"]


@pytest.mark.parametrize("seed", range(4))
def test_a_sea_on_any_grid_keeps_its_height_and_direction(seed):
    rng = np.random.default_rng(seed)
    count, wave_from = rng.choice([16, 24, 36]), rng.uniform(0, 360)
    direction = rng.uniform(-7, 7) + np.arange(count) * math.tau / count
    sea = sea_state([WaveSystem(3, 10, wave_from)], np.geomspace(0.25, 3, 28), direction)
    cells = likely_seas(sea, SeaDoubt())[0]
    moved = SeaState(OMEGA, DIRECTIONS, cells / np.gradient(OMEGA)[:, None] / DIRECTIONS[1])
    assert moved.hs_m == pytest.approx(sea.hs_m, rel=1e-3)
    assert abs((moved.mean_from_deg - wave_from + 180) % 360 - 180) < 0.5


@pytest.fixture(scope="module")
def stiffer():
    """She rolls at 8.5 s, and her file says 11 s."""
    real = COASTER.with_roll_period(8.5)
    options = {"speed_kn": 6, "rate_hz": 1, "seed": 2}
    log = shipbuoy.simulate(real, SEA, heading_deg=290, duration="40min", **options)
    return log, next(iter(shipbuoy.predict(SEA, real, at_heading_deg=340, at_speed_kn=6)))


def test_a_log_predicts_with_the_ship_as_learnt_and_from_the_past_alone(stiffer):
    log, truth = stiffer
    first, last = shipbuoy.predict(log, COASTER, at_heading_deg=340, window="20min")
    assert last["speed_kn"] == pytest.approx(6)
    for name in MOTIONS:
        assert last[name] == pytest.approx(truth[name], rel=0.2)
        assert last[f"{name}_90"][0] < truth[name] < last[f"{name}_90"][1]
    assert list(shipbuoy.predict(log[:1200], COASTER, at_heading_deg=340, window="20min")) == [
        first
    ]


def test_saved_results_predict_as_the_estimates_do(stiffer, tmp_path):
    log, truth = stiffer
    seas = shipbuoy.estimate(log[:1200], COASTER)
    (fresh,) = shipbuoy.predict(seas, COASTER, at_heading_deg=340)
    assert fresh["roll_deg"] == pytest.approx(truth["roll_deg"], rel=0.25)
    for suffix, within in (("nc", 0.002), ("json", 0.2), ("csv", 0.2)):
        seas.save(path := tmp_path / f"seas.{suffix}")
        (row,) = shipbuoy.predict(path, COASTER, at_heading_deg=340)
        assert (row["start"], row["speed_kn"]) == (fresh["start"], fresh["speed_kn"])
        assert [row[n] for n in MOTIONS] == pytest.approx([fresh[n] for n in MOTIONS], rel=within)
        assert any("no spectrum" in text for text in row["warnings"]) == (suffix != "nc")


def test_a_window_without_a_sea_has_a_row_without_figures(stiffer):
    still = stiffer[0][:400].assign(heave_m=0.0, roll_deg=0.0, pitch_deg=0.0)
    found = shipbuoy.predict(still, COASTER, at_heading_deg=10)
    (row,) = found
    assert (row["quality"], row["roll_deg"], row["roll_deg_90"]) == ("unusable", None, None)
    assert "unusable" in str(found)
    assert np.isnan(found.to_xarray().roll_deg).all()


def test_a_forecast_is_less_sure_than_a_given_sea(tmp_path):
    path = tmp_path / "=forecast.csv"
    path.write_text("time,hs_m,tp_s,mean_from_deg\n2026-02-01T06:00Z,3,10,250\n")
    grid = {"at_heading_deg": [250, 340], "at_speed_kn": [0, 5, 10]}
    forecast = shipbuoy.predict(path, COASTER, **grid)
    given = shipbuoy.predict(replace(SEA, gamma=2), COASTER, **grid).to_dataframe()
    table = forecast.to_dataframe()
    assert table.heave_m.to_numpy() == pytest.approx(given.heave_m, rel=1e-3)
    assert (table.heave_m_90_high > given.heave_m_90_high).all()
    for suffix in ("nc", "json", "txt", "csv") * 2:
        forecast.save(tmp_path / f"motions.{suffix}")
    row = json.loads((tmp_path / "motions.json").read_text())[4]
    assert (row["start"], row["heading_deg"], row["speed_kn"]) == ("2026-02-01T06:00:00Z", 340, 5)
    with xr.open_dataset(tmp_path / "motions.nc") as saved:
        assert saved.roll_deg.sel(heading=340, speed=5).item() == pytest.approx(row["roll_deg"])
    with pytest.raises(InputError, match="would replace"):
        forecast.save(path)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"at_speed_kn": 70}, "outside her RAOs"),
        ({"at_heading_deg": math.nan}, "not a direction"),
        ({"at_heading_deg": "north"}, "not a number"),
        ({"at_heading_deg": range(360), "at_speed_kn": np.zeros(100)}, "pairs"),
        *(({"position": own}, "no place on earth") for own in ((91, 0), (60,), "60,3", 60)),
    ],
)
def test_refusals(options, words):
    with pytest.raises(InputError, match=words):
        shipbuoy.predict(SEA, COASTER, **options)


def test_predictions_are_not_taken_for_results_or_for_seas(tmp_path):
    path = str(tmp_path / "motions.nc")
    shipbuoy.predict(SEA, COASTER, at_heading_deg=0, at_speed_kn=0).save(path)
    for read in (
        read_reference,
        lambda p: read_results([p]),
        lambda p: shipbuoy.predict(p, COASTER),
    ):
        with pytest.raises(InputError, match="holds predictions, and no seas"):
            read(path)


def test_results_in_parquet_are_read_unless_they_unpack_beyond_the_limit(tmp_path, monkeypatch):
    path = tmp_path / "a.parquet"
    pd.read_csv(SAVED).assign(warnings="w" * 100_000).to_parquet(path)
    found, expected = (
        [row["heave_m"] for row in shipbuoy.predict(own, COASTER, at_heading_deg=0, at_speed_kn=0)]
        for own in (path, SAVED)
    )
    assert found == expected
    assert found[0] > 0
    monkeypatch.setattr(parquet, "MOST_COLUMN_BYTES", 100_000)
    with pytest.raises(InputError, match=r"column warnings.*may unpack"):
        shipbuoy.predict(path, COASTER)


@pytest.mark.parametrize(
    ("knots", "cause"), [(60.0, "Her speed of 60 kn is outside"), (None, "Her speed is not known")]
)
def test_a_speed_of_hers_that_cannot_be_used_is_told_of(knots, cause):
    window = replace(next(saved_estimates(str(SAVED), "csv")), speed_kn=knots)
    found = shipbuoy.predict(window, replace(COASTER, limits={"roll_deg": 8.0}), at_heading_deg=10)
    (row,) = found
    assert (row["roll_deg"], row["limit_share"]) == (None, None)
    assert row["warnings"][0].startswith(cause)
    assert set(str(found).splitlines()[2].split()) - {"010", "60.0"} == {"-"}


def test_start_and_end_pick_among_estimates_as_they_do_in_their_file():
    windows = list(saved_estimates(str(SAVED), "csv"))
    for span, count in (({"start": windows[1].start}, 1), ({"end": windows[0].end}, 2)):
        given, read = (
            list(shipbuoy.predict(own, COASTER, at_heading_deg=0, **span))
            for own in (windows, SAVED)
        )
        assert len(given) == count
        assert given == read


@pytest.mark.parametrize("name", ["007", "NA"])
def test_a_source_in_csv_keeps_a_name_that_looks_like_a_number_or_a_gap(tmp_path, name):
    pd.read_csv(SAVED).assign(source=name).to_csv(tmp_path / "seas.csv", index=False)
    found = shipbuoy.predict(tmp_path / "seas.csv", COASTER, at_heading_deg=0)
    assert set(found.to_dataframe().source) == {name}
