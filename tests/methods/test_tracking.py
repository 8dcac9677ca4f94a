"""Following a voyage: its algebra, what it learns, and when it starts afresh."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from ships import COASTER, PARTICULARS, angle_between, record_of

import shipbuoy
from shipbuoy.methods.likelihood import system
from shipbuoy.methods.likelihood.model import Model
from shipbuoy.methods.likelihood.tracking.information import Information
from shipbuoy.methods.likelihood.tracking.ship import TrackedShip
from shipbuoy.motions.log import concatenate
from shipbuoy.motions.windows import cut, windows
from shipbuoy.pipeline import Pipeline
from shipbuoy.simulation.voyage import START, simulate_log
from shipbuoy.units import KNOT
from shipbuoy.voyage import Voyage, tracked
from shipbuoy.waves.identity import Identities
from shipbuoy.waves.sea_state import Partition
from shipbuoy.waves.system import WaveSystem

SEA = WaveSystem(2.5, 9, 250, gamma=2, s=12)
LEG = 900.0
HEADINGS = (200, 280, 350, 60, 130, 220)


def legs(seas, ships=None, current=0j, knots=10):
    """A log with one steady leg for each sea. Its speed is over ground."""
    pieces = []
    for index, sea in enumerate(seas):
        options = {"heading_deg": HEADINGS[index % 6], "start": START + index * LEG, "seed": index}
        ship = ships[index] if ships else COASTER
        piece = simulate_log(ship, [sea], speed_kn=knots, duration=LEG, rate_hz=2, **options)
        piece.columns["speed"] += (current * np.exp(-1j * piece.columns["heading"])).real
        pieces.append(piece)
    return concatenate(pieces)


def from_the_past(log):
    return list(map(Voyage(Pipeline(COASTER)).estimate, windows([log], LEG, None)))


def half_width(result):
    return (result.hs_m_90[1] - result.hs_m_90[0]) / 2


@given(st.integers(0, 999))
def test_information_agrees_with_a_kalman_filter(seed):
    rng = np.random.default_rng(seed)
    rows, values, root = rng.normal(size=(2, 4)), rng.normal(size=2), rng.normal(size=(4, 4))
    noise, mapping, offset = root @ root.T, rng.normal(size=(4, 3)), rng.normal(size=4)
    found = Information(rows.T @ rows, values @ rows).blurred(noise).shifted(offset).mapped(mapping)
    weight = np.linalg.inv(np.eye(2) + rows @ noise @ rows.T)
    assert found.matrix == pytest.approx((rows @ mapping).T @ weight @ rows @ mapping)
    assert found.vector == pytest.approx((values - rows @ offset) @ weight @ rows @ mapping)
    again, data = found.rows(np.full(3, 100.0))
    assert again.T @ again == pytest.approx(found.matrix, abs=1e-6)
    assert data @ again == pytest.approx(found.vector, abs=1e-3)


def test_the_installation_moves_the_spectra_as_another_vessel_would():
    log = legs([SEA])
    record = record_of(log)
    other = replace(COASTER, sensor_position=(-20.0, 2.0, 0.0), heave_filter=0.08)
    sea = system.start_system(2.5, 0.7, 4.4)
    plain = Model(replace(record, speed=record.speed + 1.6 * KNOT), other)
    model = Model(record, COASTER, None, TrackedShip(record, COASTER, COASTER).installation())
    x = np.append(model.still_water(), sea)
    x[model.installed] = -20, 2, 0.08, 1.6 * KNOT
    found, wanted = (
        m.matrices(m.evaluate(own).waves) * np.outer(m.scales, m.scales)
        for m, own in ((model, x), (plain, np.append(plain.still_water(), sea)))
    )
    assert np.abs(found - wanted)[:, 0].max() < 0.03 * np.abs(wanted[:, 0]).max()
    x[model.installed.stop - 1] -= 0.1
    gradient = model.evaluate(x).gradient
    for step in np.diag([0.3, 0.1, 0.003, 0.02]):
        step = np.pad(step, (model.installed.start, len(x) - model.installed.stop))
        change = model.evaluate(x + step).cost - model.evaluate(x - step).cost
        assert change / 2 == pytest.approx(gradient @ step, rel=0.03)


def test_hindsight_halves_the_scatter_of_a_steady_sea():
    cuts = list(windows([legs([SEA] * 6)], LEG, None))
    alone, joined = list(Pipeline(COASTER).run(cuts)), list(tracked(Pipeline(COASTER), cuts))
    assert np.std([r.hs_m for r in joined]) < np.std([r.hs_m for r in alone]) / 2
    assert np.mean([r.hs_m for r in joined]) == pytest.approx(SEA.hs_m, rel=0.07)
    assert angle_between(np.array([r.mean_from_deg for r in joined]), 250).max() < 4
    assert [r.start for r in joined] == [r.start for r in alone]
    assert {r.systems[0].id for r in joined} == {1}
    assert "id" not in alone[0].to_dict()["systems"][0]


def test_the_sensor_its_filter_and_the_current_are_learnt():
    real = replace(COASTER, sensor_position=(-0.3 * PARTICULARS.length, 0, 0), heave_filter=0.08)
    last = from_the_past(legs([SEA] * 6, [real] * 6, current=2 * KNOT * np.exp(4j)))[-1]
    assert (last.quality, last.hs_m) == ("good", pytest.approx(SEA.hs_m, rel=0.1))
    assert last.tp_s == pytest.approx(SEA.tp_s, abs=0.3)
    assert angle_between(last.mean_from_deg, 250) < 5
    for words in ("further aft", "high-pass filter", "kn less through the water"):
        assert words in " ".join(last.warnings)


@pytest.mark.parametrize("change", [{"hs_m": 5, "tp_s": 11}, {"from_deg": 310}])
def test_a_front_is_followed_at_once(change):
    new = replace(SEA, **change)
    cuts = windows([legs([SEA, SEA, new, new])], LEG, None)
    for result, sea in zip(tracked(Pipeline(COASTER), cuts), [SEA, SEA, new, new], strict=True):
        assert result.hs_m == pytest.approx(sea.hs_m, rel=0.15)
        assert angle_between(result.mean_from_deg, sea.from_deg) < 10


def test_a_step_in_the_roll_period_is_seen():
    tender = COASTER.with_roll_period(1.15 * COASTER.roll_period)
    results = from_the_past(legs([SEA] * 6, [COASTER] * 3 + [tender] * 3))
    assert results[2].roll_period_s == pytest.approx(COASTER.roll_period, rel=0.03)
    assert results[-1].roll_period_s == pytest.approx(tender.roll_period, rel=0.03)


@pytest.mark.parametrize("factor", [1.12, 1 / 1.12])
def test_a_new_roll_period_is_followed_though_no_one_window_shows_it_clearly(factor):
    given = COASTER.with_roll_period(16)
    changed = given.with_roll_period(16 * factor)
    off_the_bow = [110] * 3 + [25] * 4  # she hardly rolls once her period has changed
    seas = [replace(SEA, from_deg=(HEADINGS[i % 6] + a) % 360) for i, a in enumerate(off_the_bow)]
    log = legs(seas, [given] * 3 + [changed] * 4)
    *_, last = map(Voyage(Pipeline(given)).estimate, windows([log], LEG, None))
    assert last.roll_period_s == pytest.approx(changed.roll_period, rel=0.05)


def test_overlapping_windows_count_no_sample_twice():
    log, voyage, plain = legs([SEA] * 2), Voyage(Pipeline(COASTER)), Voyage(Pipeline(COASTER))
    starts = START + np.array([0, 300, 600, 900])
    results = [voyage.estimate(cut(log, start, start + LEG)) for start in starts]
    apart = [plain.estimate(cut(log, start, start + LEG)) for start in starts[[0, 3]]]
    assert results[-1] == replace(apart[-1], systems=results[-1].systems)
    assert (
        results[1].hs_m == Voyage(Pipeline(COASTER)).estimate(cut(log, *starts[1] + [0, LEG])).hs_m
    )


def test_a_saved_voyage_goes_on_as_if_unbroken(caplog):
    first, second = windows([legs([SEA] * 2)], LEG, None)
    voyage = Voyage(Pipeline(COASTER))
    voyage.estimate(first)
    saved = voyage.saved()
    unbroken, fresh = voyage.estimate(second), Voyage(Pipeline(COASTER)).estimate(second)
    assert Voyage(Pipeline(COASTER), saved).estimate(second).hs_m == pytest.approx(unbroken.hs_m)
    assert unbroken.hs_m != pytest.approx(fresh.hs_m)
    moved = Pipeline(replace(COASTER, sensor_position=(0.01, 0, 0)))
    assert Voyage(moved, saved).estimate(second).hs_m == pytest.approx(fresh.hs_m, rel=1e-3)
    assert Voyage(Pipeline(COASTER), saved | {"track": "{"}).estimate(second).hs_m == fresh.hs_m
    assert "learnt afresh" in caplog.text


def test_a_calm_and_an_unusable_window_keep_their_places():
    log = legs([SEA, replace(SEA, hs_m=0.001), SEA, SEA])
    for name in ("heave", "roll", "pitch"):
        log.columns[name][3600:5400] = 0
    results = list(tracked(Pipeline(COASTER), windows([log], LEG, None)))
    assert [r.quality for r in results] == ["good", "doubtful", "unusable", "good"]
    assert results[1].hs_m < 0.15
    assert results[3].hs_m == pytest.approx(SEA.hs_m, rel=0.15)


def test_systems_keep_their_number_and_kind():
    names = Identities()
    swell, wind = Partition(2, 13, 300), Partition(1.6, 7, 170)
    assert [s.id for s in names.named((swell, wind), 0)] == [1, 2]
    older = replace(wind, hs_m=2.2, tp_s=8.5)
    assert (wind.kind, older.kind) == ("wind sea", "swell")
    later = names.named((older, swell, Partition(1, 5, 20)), 1800)
    assert [(s.id, s.kind) for s in later] == [(2, "wind sea"), (1, "swell"), (3, "wind sea")]
    assert names.named((older,), 5400)[0].kind == "swell"


def test_only_the_default_method_tracks():
    log = shipbuoy.simulate(COASTER, SEA, duration=600, rate_hz=2, seed=1)
    with pytest.raises(shipbuoy.InputError, match="cannot follow a voyage"):
        shipbuoy.estimate(log, COASTER, method="moments", track=True)
    assert len(shipbuoy.estimate([log, log], COASTER, track=True)) == 2


def test_gunnerus_is_no_worse_when_tracked(data, tmp_path):
    vessel = tmp_path / "vessel.toml"
    vessel.write_text(
        "length_m = 33.9\nbreadth_m = 9.6\ndraught_m = 2.7\nblock_coefficient = 0.6\n"
    )
    log = data / "measured" / "gunnerus" / "log.csv"
    results = shipbuoy.estimate(log, vessel, window="18min", track=True)
    assert np.mean([abs(r.hs_m / 0.69 - 1) for r in results]) < 0.06
    assert angle_between(np.array([r.mean_from_deg for r in results]), 326).mean() < 9
    assert [r.roll_period_s for r in results] == pytest.approx([6.1] * 4, rel=0.05)
