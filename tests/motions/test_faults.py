"""Each fault is put into a sound log, whose own samples are the truth."""

from contextlib import suppress
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from ships import COASTER, changed, estimate_of, record_of, rows

from shipbuoy.errors import UnusableWindowError
from shipbuoy.simulation.voyage import simulate_log
from shipbuoy.waves.system import WaveSystem

MOTIONS = ("heave", "roll", "pitch")


@cache
def sound(rate=5, wave_from=50, knots=5, s=10, noise=1, hs=3):
    sea = [WaveSystem(hs, 9, wave_from, s=s)]
    return simulate_log(
        COASTER, sea, speed_kn=knots, duration=900, rate_hz=rate, noise=noise, seed=3
    )


def kinds(record):
    return {note.kind: note.doubt for note in record.notes if note.kind}


def mended(log, heave):
    """The faults found, and the heave's rms error as a share of its own."""
    record, truth = record_of(changed(log, heave=heave)), record_of(log).motions[0]
    assert all("heave" in note.text for note in record.notes)
    return kinds(record), np.nanstd(record.motions[0] - truth) / np.nanstd(truth)


def rounded(log):
    digits = {"heave": 0.01, "roll": np.radians(0.01), "pitch": np.radians(0.1)}
    return changed(log, **{n: np.round(log.columns[n] / d) * d for n, d in digits.items()})


@pytest.mark.parametrize("rate", [1, 5, 50])
@pytest.mark.parametrize("noise", [0, 1])
@pytest.mark.parametrize(("wave_from", "knots"), [(50, 5), (180, 15)])
def test_sound_logs_are_left_alone(rate, noise, wave_from, knots):
    log = sound(rate, wave_from, knots, noise=noise)
    assert kinds(record_of(log)) == kinds(record_of(rounded(log))) == {}


@pytest.mark.parametrize("rate", [1, 5, 50])
@pytest.mark.parametrize("share", [0.002, 0.03])
def test_spikes_are_replaced(rate, share):
    log, rng = sound(rate), np.random.default_rng(0)
    heave = log.columns["heave"].copy()
    places = rng.choice(len(heave), round(share * len(heave)), replace=False)
    heave[places] += rng.choice([-8, 5, 999], len(places))
    found, error = mended(log, heave)
    assert found == {"spikes": False}
    assert error < 0.08


@pytest.mark.parametrize("rate", [1, 5, 50])
@pytest.mark.parametrize(("seconds", "kind"), [(3, "spikes"), (600, "steps")])
def test_a_burst_is_replaced_and_a_step_is_levelled(rate, seconds, kind):
    log = sound(rate)
    heave = log.columns["heave"].copy()
    heave[400 * rate : (400 + seconds) * rate] += 6
    found, error = mended(log, heave)
    assert found == {kind: False}
    assert error < (0.2 if rate == 1 else 0.05)


@pytest.mark.parametrize("rate", [1, 5, 50])
@pytest.mark.parametrize("low", [-1.8, -np.inf])
def test_light_clipping_is_restored(rate, low):
    log = sound(rate)
    heave = log.columns["heave"]
    clipped = np.clip(heave, low * heave.std(), 1.8 * heave.std())
    found, error = mended(log, clipped)
    assert found == {"clipping": False}
    assert error < 0.5 * np.std(clipped - heave) / heave.std()


@pytest.mark.parametrize(
    ("kind", "spoil"),
    [
        ("clipping", lambda x: np.clip(x, -0.5 * x.std(), 0.5 * x.std())),
        ("dead", np.zeros_like),
        ("dead", lambda x: 1e-3 * np.random.default_rng(0).normal(size=len(x))),
        ("dropouts", lambda x: np.where(np.arange(len(x)) < 500, x, np.nan)),
    ],
)
def test_a_ruined_channel_is_left_out(kind, spoil):
    record = record_of(changed(sound(), pitch=spoil(sound().columns["pitch"])))
    assert record.responses == ("heave", "roll")
    assert record.valid.all()
    assert kinds(record) == {kind: True}
    assert "pitch" in record.notes[0].text


@pytest.mark.parametrize("zero", [False, True])
def test_a_stuck_stretch_costs_its_time_and_not_the_channel(zero):
    log = rounded(sound())
    roll = log.columns["roll"].copy()
    roll[1000:2500] = 0 if zero else roll[1000]
    record = record_of(changed(log, roll=roll))
    assert record.responses == MOTIONS
    assert record.valid.mean() == pytest.approx(2 / 3, abs=0.005)
    assert kinds(record) == {"stuck": False, "dropouts": False}


@pytest.mark.parametrize("sensor_hz", [1, 2, 3.3])
def test_a_held_value_is_a_slower_channel(sensor_hz):
    log = sound()
    index = np.ceil(np.floor(np.arange(len(log.time)) * sensor_hz / 5) * 5 / sensor_hz - 1e-9)
    record = record_of(changed(log, heave=log.columns["heave"][index.astype(int)]))
    assert kinds(record) == {"held": False}
    assert record.nyquist == pytest.approx(np.pi * sensor_hz, rel=0.03)
    assert np.nanstd(record.motions[0] - log.columns["heave"]) < 0.06 * log.columns["heave"].std()


def test_neither_of_two_equal_channels_is_trusted():
    record = record_of(changed(sound(), pitch=sound().columns["roll"]))
    assert (record.responses, kinds(record)) == (("heave",), {"duplicate": True})


def test_constant_channels_name_both_causes():
    still = np.ones(len(sound().time))
    with pytest.raises(UnusableWindowError, match=r"stuck.*flat calm or in port"):
        record_of(changed(sound(), **dict.fromkeys(MOTIONS, still)))


@pytest.mark.parametrize("wave_from", [0, 90])
def test_a_response_that_long_crested_waves_leave_at_rest_is_sound(wave_from):
    assert record_of(sound(wave_from=wave_from, s=np.inf)).responses == MOTIONS


def test_noise_in_every_channel_is_a_calm():
    result = estimate_of(rounded(sound(hs=0.002)))
    assert "flat calm" in result.warnings[0]


def test_folded_vibration_is_taken_out():
    log = sound()
    found, error = mended(log, log.columns["heave"] + np.sin(1.37 * (log.time - log.time[0])))
    assert found == {"vibration": False}
    assert error < 0.03


def test_motions_near_the_nyquist_frequency_are_doubted():
    log = sound(wave_from=0, knots=15)
    assert kinds(record_of(rows(log, slice(None, None, 10)))) == {"aliasing": True}


def test_a_rising_sea_is_doubted_but_a_turn_is_not():
    log = sound()
    gain = np.linspace(1, 2.5, len(log.time))
    rising = changed(log, **{name: gain * log.columns[name] for name in MOTIONS})
    assert kinds(record_of(rising)) == {"changing sea": True}
    heading = [(0, 0), (400, 0), (500, 90)]
    turning = simulate_log(
        COASTER, [WaveSystem(3, 9, 0, s=50)], heading_deg=heading, duration=900, seed=1
    )
    assert kinds(record_of(turning)) == {}


@settings(derandomize=True, deadline=None, max_examples=20)
@given(st.floats(0, 6.28), st.floats(0.5, 5.7), st.integers(0, 4497))
def test_wild_navigation_is_no_turn(course, error, place):
    heading, speed = np.full(4500, course), np.full(4500, 2.5)
    heading[place : place + 2] += [error, np.pi]
    speed[place] = 52.6
    record = record_of(changed(sound(), heading=heading % (2 * np.pi), speed=speed))
    assert record.heading == pytest.approx(course, abs=1e-6)
    assert record.speed == pytest.approx(2.5)


@settings(derandomize=True, deadline=None, max_examples=60)
@given(
    st.integers(30, 1500),
    st.lists(
        st.tuples(
            st.integers(0, 1500),
            st.integers(1, 1500),
            st.sampled_from([0, 1, np.nan, np.inf, 1e300, -9999]),
        ),
        max_size=5,
    ),
)
def test_any_damage_gives_a_record_or_a_reason(count, damage):
    log = rows(sound(), slice(count))
    columns = {name: log.columns[name].copy() for name in MOTIONS}
    for start, length, value in damage:
        for name in MOTIONS[: start % 3 + 1]:
            columns[name][start : start + length] = value
    with suppress(UnusableWindowError):
        assert record_of(changed(log, **columns)).valid.any()
