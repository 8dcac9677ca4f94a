"""The learned method, with a network that is trained on few seas at one speed."""

import json
import os
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from aboard import vessel_file
from ships import COASTER, angle_between, changed, estimate_of, record_of, rows

import shipbuoy
from shipbuoy.cli import main
from shipbuoy.errors import InputError
from shipbuoy.fleet.file import Ship
from shipbuoy.fleet.jobs import Settings, jobs_of, work
from shipbuoy.methods.learned import answers, doubts, examples, keeping, measuring, training
from shipbuoy.methods.learned.features import Windows
from shipbuoy.pipeline import Pipeline
from shipbuoy.simulation.voyage import simulate_log
from shipbuoy.units import KNOT
from shipbuoy.waves.sea_state import DIRECTIONS, OMEGA
from shipbuoy.waves.system import WaveSystem, sea_state

SPEED = 6 * KNOT
SEA = WaveSystem(3, 10, 250, s=15)


def log_of(sea=SEA, **options):
    usual = {"heading_deg": 290, "speed_kn": 6, "rate_hz": 2, "background": 1, "seed": 1}
    return simulate_log(COASTER, [sea], **usual | options)


def learned(log, vessel=COASTER):
    return estimate_of(log, vessel, "learned")


@pytest.fixture(scope="module")
def network():
    network = training.train(COASTER, (SPEED, SPEED), 10_000).network
    keeping.save(network, COASTER)
    return network


@pytest.fixture(scope="module")
def log():
    return log_of()


def command(line):
    with pytest.raises(SystemExit) as ended:
        main(line.split())
    return ended.value.code or 0


# One test, so that the network is trained in one process only.
def test_a_trained_network(network, log):
    finds_seas_from_either_side()
    knows_what_it_was_not_trained_for(log)
    knows_faulty_motions(log)
    holds_its_sea_against_her_heave(network, log)
    integrates_a_raw_imu(log)


def finds_seas_from_either_side():
    held = []
    for wave_from in (250, 330, 60, 160):
        result = learned(log_of(replace(SEA, from_deg=wave_from)))
        assert result.hs_m == pytest.approx(3, rel=0.2)
        assert result.tp_s == pytest.approx(10, rel=0.15)
        assert angle_between(result.mean_from_deg, wave_from) < 30
        assert not any("trained" in text or "at odds" in text for text in result.warnings)
        low, high = result.mean_from_deg_90
        held += [
            result.hs_m_90[0] < 3 < result.hs_m_90[1],
            result.tp_s_90[0] < 10 < result.tp_s_90[1],
        ]
        held.append((wave_from - low) % 360 < (high - low) % 360)
    assert np.mean(held) > 0.8


def knows_what_it_was_not_trained_for(log):
    turn = [(0, 290), (1100, 290), (1200, 20)]
    unlike = {
        "She turned": log_of(heading_deg=turn),
        "outside the 6 to 6 kn": changed(log, speed=2 * log.columns["speed"]),
        "trained with roll": changed(log, roll=None),
        "only in seas of 1.0 to": log_of(replace(SEA, hs_m=0.6)),
        "5 to 60 minutes": rows(log, slice(400)),
        "1 Hz or more": rows(log, slice(None, None, 3)),
    }
    results = {words: learned(own) for words, own in unlike.items()}
    for words, result in results.items():
        assert result.quality == "doubtful"
        assert words in " ".join(result.warnings)
    assert angle_between(results["She turned"].mean_from_deg, 250) < 30
    assert results["trained with roll"].mean_from_deg is None
    assert learned(log).felt_hs_m == pytest.approx(SEA.hs_m, rel=0.25)
    assert "flat calm" in learned(log_of(replace(SEA, hs_m=0.02))).warnings[0]


def knows_faulty_motions(log):
    heave, roll, pitch = (log.columns[name] for name in ("heave", "roll", "pitch"))
    for faulty in (
        changed(log, heave=heave / 0.3048),
        changed(log, pitch=pitch / 57.3, roll=roll / 57.3),
    ):
        warnings = " ".join(learned(faulty).warnings)
        assert "unlike those that the network" in warnings or "at odds" in warnings


def holds_its_sea_against_her_heave(network, log):
    window, _ = measuring.window_of(record_of(log), COASTER, network)
    for factor, at_odds in ((1, False), (0.66, True), (1.5, True)):
        sea = sea_state([replace(SEA, hs_m=3 * factor)])
        assert bool(doubts.against_heave(network, window, sea, np.radians(290), COASTER)) == at_odds


def integrates_a_raw_imu(log):
    def derivative(name, order):
        values = log.columns[name]
        omega = 2 * np.pi * np.fft.rfftfreq(len(values), 0.5)
        return np.fft.irfft(np.fft.rfft(values) * (1j * omega) ** order)

    raw = {"acc_z": derivative("heave", 2) + 9.81, "pitch_rate": derivative("pitch", 1)}
    result, plain = learned(changed(log, heave=None, pitch=None, **raw)), learned(log)
    assert result.responses == ("acc_z", "roll", "pitch_rate")
    assert result.hs_m == pytest.approx(plain.hs_m, rel=0.05)
    assert angle_between(result.mean_from_deg, plain.mean_from_deg) < 5


@pytest.mark.parametrize("side", [1, -1])
def test_an_answer_gives_back_its_sea(side):
    sea = sea_state([WaveSystem(3, 11, 70 * side % 360, s=20), WaveSystem(1.5, 5, 20 * side % 360)])
    spectra = np.array([[[[1, 0.5j * side], [-0.5j * side, 1]]]])
    one = np.ones(1)
    window = Windows(("heave", "roll"), np.arange(2.0), spectra, np.ones((1, 2), bool), one, one)
    variance = sea.spectrum * np.gradient(OMEGA)
    moment = sea.density @ np.exp(1j * DIRECTIONS) / (sea.density.sum(axis=1) + 1e-30)
    (answer,) = answers.answers_for(OMEGA, variance[None], moment[None], window)
    found = answers.sea_of(answer, window.size[0], window.hand[0], np.radians(100))
    assert (found.hs_m, found.tm01_s) == pytest.approx((sea.hs_m, sea.tm01_s), rel=0.005)
    assert (found.tp_s, found.tz_s) == pytest.approx((sea.tp_s, sea.tz_s), rel=0.05)
    assert angle_between(found.mean_from_deg, sea.mean_from_deg + 100) < 0.5
    assert found.spread_deg == pytest.approx(sea.spread_deg, abs=3)


@pytest.mark.parametrize("duration", [300.0, 1800.0])
def test_drawn_spectra_scatter_as_those_of_real_records(duration):
    true = np.array([[2, 0.6 + 0.8j, 0], [0.6 - 0.8j, 1, 0.3], [0, 0.3, 1]])
    flat = np.broadcast_to(true[:, :, None], (1500, 3, 3, len(examples.BANDS)))
    drawn = examples._measured(flat, duration, np.random.default_rng(0))[:, 2:9]
    np.testing.assert_allclose(drawn.mean(axis=(0, 1)), true, atol=0.05)
    bins = np.diff(examples.EDGES)[2] * duration / (2 * np.pi)  # less a few, for the taper
    np.testing.assert_allclose(drawn[:, :, 1, 1].real.var(), 1 / bins, rtol=0.15)


@pytest.mark.parametrize(("speeds", "count"), [((0.0, 0.0), 2001), ((2.0, 12.0), 600_000)])
def test_the_lots_cover_her_speeds_and_the_seas_asked_for(speeds, count):
    own, counts = np.array(examples.lots(speeds, count)).T
    assert (own.min(), own.max()) == speeds
    assert count <= counts.sum() < count + 250


@pytest.mark.parametrize(
    ("hs", "heading", "speed", "doubted"),
    [
        (4, 60, 5, True),
        (4, 160, 5, False),
        (4, 250, 5, False),
        (4, 60, 0, False),
        (2, 60, 5, False),
    ],
)
def test_a_high_following_sea_is_doubted_under_way(hs, heading, speed, doubted):
    sea = sea_state([replace(SEA, hs_m=hs)])
    assert bool(doubts.overtaken(sea, np.radians(heading), speed)) == doubted


def test_a_network_belongs_to_her_raos_and_her_sensor():
    others = (
        replace(COASTER, sensor_position=(5.0, 0, 0)),
        replace(COASTER, heave_filter=0.08),
        replace(COASTER, chosen_responses=("heave", "roll")),
        COASTER.with_roll_period(14),
    )
    assert len({keeping.path_of(vessel) for vessel in (COASTER, *others)}) == 5
    assert keeping.path_of(replace(COASTER, name="renamed")) == keeping.path_of(COASTER)
    with pytest.raises(InputError, match="shipbuoy train"):
        Pipeline(others[0], "learned")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SHIPBUOY_CACHE", str(tmp_path / "cache"))
    (tmp_path / "ship.toml").write_text(vessel_file())
    return tmp_path


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--seas 10", "Give 2,000 to"),
        ("--min-speed 9 --max-speed 3", "Swap the two"),
        ("--max-speed nan", "no ship sails"),
    ],
)
def test_train_refuses_bad_options(folder, capsys, options, words):
    assert command(f"train --vessel ship.toml {options}") == 2
    assert words in capsys.readouterr().err


def test_train_refuses_a_cache_that_cannot_be_written(folder, capsys):
    (folder / "cache").touch()
    assert command("train --vessel ship.toml") == 2
    assert "SHIPBUOY_CACHE" in capsys.readouterr().err


def test_from_train_to_estimate_and_fleet(folder, capsys):
    log = shipbuoy.simulate("ship.toml", SEA, duration=600, rate_hz=2, seed=1)
    log.to_csv("log.csv", index=False)
    estimate = "estimate log.csv --vessel ship.toml --method learned --format json"
    assert command(estimate) == 2
    assert "shipbuoy train" in capsys.readouterr().err
    assert command("train --vessel ship.toml --seas 2000 --max-speed 0") == 0
    assert "2,000 simulated seas at 0 kn" in capsys.readouterr().out

    barred = "sys.modules['jax'] = sys.modules['shipbuoy.methods.likelihood'] = None"
    code = f"import sys; {barred}; from shipbuoy.cli import main; main()"
    done = subprocess.run([sys.executable, "-c", code, *estimate.split()], capture_output=True)
    (result,) = json.loads(done.stdout)
    assert result["hs_m"] == pytest.approx(3, rel=0.35)

    (deep,) = shipbuoy.estimate(log.assign(draught_m=8.0), "ship.toml", method="learned")
    assert "At this draught" in " ".join(deep.warnings)

    fleet = Ship(folder, "ship.toml", "log.csv"), Settings("learned", (), None, 1800.0, None)
    (job,), _ = jobs_of(*fleet)
    (folder / "part").write_bytes(work(job).content)
    assert pd.read_parquet("part").hs_m.item() == pytest.approx(result["hs_m"], rel=1e-3)
    (kept,) = (folder / "cache").glob("network-*")
    os.utime(kept, (1, 1))  # as if trained anew
    assert jobs_of(*fleet)[0][0].fingerprint != job.fingerprint

    kept.write_bytes(kept.read_bytes()[:5000])
    assert command(estimate) == 2
    assert "damaged" in capsys.readouterr().err
