"""The Kalman filter, against simulated seas whose elevation is known."""

import math
from dataclasses import replace

import numpy as np
import pytest
from ships import BUOY, COASTER, angle_between, changed, estimate_of, record_of, rows

from shipbuoy.errors import InputError
from shipbuoy.methods.kalman.filter import WaveFilter
from shipbuoy.simulation.voyage import simulate_log
from shipbuoy.waves.system import WaveSystem

SEA = [WaveSystem(3, 11, 130, s=math.inf)]
RUN = {"duration": 600, "rate_hz": 2.5, "seed": 4, "speed_kn": 8}


def kalman(log, vessel=COASTER, **options):
    return estimate_of(log, vessel, "kalman", **options)


def follows(result, sea=SEA, **run):
    """The correlation with the true elevation, and the ratio to the record's true Hs."""
    truth = simulate_log(BUOY, sea, noise=0, **RUN | run)
    found = result._elevation
    true = np.interp(found.time, truth.time, truth.columns["heave"])
    return np.corrcoef(true, found.columns["elevation_m"])[0, 1], result.hs_m / (4 * true.std())


@pytest.fixture(scope="module")
def log():
    return simulate_log(COASTER, SEA, **RUN)


@pytest.mark.parametrize("source", ["file", "hull", "closed-form"])
def test_raos_from_particulars_make_it_doubtful(log, source):
    result = kalman(log, replace(COASTER, raos=replace(COASTER.raos, source=source)))
    assert result.quality == ("good" if source == "file" else "doubtful")


@pytest.mark.parametrize("wave_from", [130, 230, 320])
def test_finds_the_sea_and_its_elevation(wave_from):
    sea = [replace(SEA[0], from_deg=wave_from)]
    result = kalman(simulate_log(COASTER, sea, **RUN))
    correlation, ratio = follows(result, sea)
    assert correlation > 0.9
    assert ratio == pytest.approx(1, abs=0.15)
    assert result.tp_s == pytest.approx(11, abs=1.5)
    assert angle_between(result.mean_from_deg, wave_from) < 15


def test_pieces_equal_the_whole(log):
    record = record_of(log)
    outcomes = []
    for cuts in ([], [1, 2, 333, 334, 1001]):
        waves = WaveFilter(COASTER, record.responses, record.interval, learning=240)
        out = [
            waves.feed(record.motions[:, piece], record.heading[piece], record.speed[piece])
            for piece in np.split(np.arange(len(record.speed)), cuts)
        ]
        outcomes.append((np.vstack([*out, waves.flush()]), waves.variance(), *waves.forecast(9)))
    for whole, pieces in zip(*outcomes, strict=True):
        np.testing.assert_allclose(pieces, whole, atol=1e-9)


def test_a_gap_a_list_and_drift(log):
    motions = {name: log.columns[name].copy() for name in ("heave", "roll", "pitch")}
    motions["roll"] += np.radians(4)
    motions["heave"] += np.linspace(0, 0.5, len(log.time))
    for values in motions.values():
        values[700:800] = np.nan
    result = kalman(changed(log, **motions))
    assert follows(result)[1] == pytest.approx(1, abs=0.15)
    doubt = result.elevation.elevation_sd_m
    assert doubt[380] > 2 * doubt[200]
    assert result.forecast.roll_deg.mean() == pytest.approx(4, abs=1)


def test_a_turn_and_a_change_of_speed():
    run = {"heading_deg": [(0, 0), (250, 0), (350, 70)], "speed_kn": [(0, 8), (250, 8), (350, 3)]}
    result = kalman(simulate_log(COASTER, SEA, **RUN | run))
    assert follows(result, **run)[0] > 0.9
    assert angle_between(result.mean_from_deg, 130) < 15


@pytest.mark.parametrize(
    ("responses", "column"),
    [(("acc_z", "roll_rate", "pitch_rate"), "acc_z_m_s2"), (("heave", "air_gap"), "air_gap_m")],
)
def test_other_sensors_with_a_known_heading(responses, column):
    vessel = replace(COASTER, chosen_responses=responses, air_gap_position=(30, 0, 8))
    result = kalman(simulate_log(vessel, SEA, **RUN), vessel, relative_heading_deg=50)
    correlation, ratio = follows(result)
    assert correlation > 0.9
    assert ratio == pytest.approx(1, abs=0.15)
    assert column in result.forecast


def test_the_forecast_starts_true_and_grows_unsure(log):
    errors = []
    for end in (700, 1000, 1300):
        ahead = kalman(rows(log, slice(end)))._forecast
        assert 0 < ahead.time[0] - log.time[end - 1] < 1
        heave, doubt = ahead.columns["heave_m"], ahead.columns["heave_sd_m"]
        errors.append((heave - np.interp(ahead.time, log.time, log.columns["heave"]))[:5])
        assert doubt[-1] > 3 * doubt[0]
    assert np.sqrt(np.mean(np.square(errors))) < 0.4 * log.columns["heave"].std()


def test_a_bad_option_is_refused(log):
    with pytest.raises(InputError, match="forecast_s"):
        kalman(log, forecast_s=-1)
