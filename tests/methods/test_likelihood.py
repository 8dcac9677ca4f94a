from dataclasses import replace

import numpy as np
import pytest
from ships import BUOY, COASTER, PARTICULARS, angle_between, changed, estimate_of, record_of, rows

from shipbuoy.methods.likelihood import system, wishart
from shipbuoy.methods.likelihood.model import Model
from shipbuoy.methods.likelihood.search import search
from shipbuoy.simulation.voyage import simulate_log
from shipbuoy.vessel.raos.base import SurfaceFollower
from shipbuoy.vessel.vessel import Vessel
from shipbuoy.waves.system import WaveSystem

SEA = WaveSystem(3, 10, 250)


def sail(sea=(SEA,), vessel=COASTER, **options):
    return simulate_log(
        vessel, list(sea), **{"rate_hz": 2, "seed": 1, "heading_deg": 200} | options
    )


def assert_right(result, sea=SEA, hs=0.13, direction=6):
    assert result.hs_m == pytest.approx(sea.hs_m, rel=hs)
    assert result.tp_s == pytest.approx(sea.tp_s, rel=0.06)
    assert angle_between(result.mean_from_deg, sea.from_deg) < direction


@pytest.mark.parametrize("knots", [0, 15])
@pytest.mark.parametrize("heading", [250, 200, 110, 70, 340])
def test_any_speed_and_heading(knots, heading):
    result = estimate_of(sail(heading_deg=heading, speed_kn=knots, background=1, seed=heading))
    assert_right(result)
    assert angle_between(result.relative_heading_deg, heading + 180 - 250) < 6
    assert (result.quality, len(result.systems)) == ("good", 1)


def test_the_intervals_hold_the_truth_nine_times_in_ten():
    rng = np.random.default_rng(0)
    intervals = []
    for seed in range(20):
        sea = WaveSystem(rng.uniform(1.5, 5), rng.uniform(8, 14), rng.uniform(0, 360))
        result = estimate_of(sail([sea], speed_kn=10 * (seed % 2), background=1, seed=seed))
        turned = (np.subtract(result.mean_from_deg_90, sea.from_deg) + 180) % 360 - 180
        intervals.append(
            [np.divide(result.hs_m_90, sea.hs_m), np.divide(result.tp_s_90, sea.tp_s), turned]
        )
    low, high = np.moveaxis(intervals, 2, 0)
    # True 90 % intervals hold fewer than 15 of 20 about once in a hundred trials.
    assert ((low < [1, 1, 0]) & (high > [1, 1, 0])).sum(axis=0).min() >= 15
    # Nor may they hold by being too wide to be of use.
    assert (np.median(high - low, axis=0) < [0.5, 0.3, 40]).all()


def test_wind_sea_and_swell_come_apart():
    swell, wind = WaveSystem(3, 14, 300, s=30), WaveSystem(2, 7, 170, s=8)
    result = estimate_of(sail([swell, wind], speed_kn=8))
    assert [found.kind for found in result.systems] == ["swell", "wind sea"]
    for found, truth in zip(result.systems, (swell, wind), strict=True):
        assert_right(found, truth, hs=0.15, direction=10)


def test_a_turn_and_a_change_of_speed_inside_the_window():
    heading, speed = [(600, 200), (760, 310)], [(1100, 5), (1300, 14)]
    result = estimate_of(sail(heading_deg=heading, speed_kn=speed))
    assert_right(result)
    assert angle_between(result.relative_heading_deg, 310 + 180 - 250) < 6


def test_a_long_crested_sea_is_not_underrated():
    sea = replace(SEA, s=np.inf)
    ratios = [estimate_of(sail([sea], seed=seed)).hs_m / 3 for seed in range(5)]
    assert np.mean(ratios) == pytest.approx(1, abs=0.07)


def test_a_sensor_at_the_bow():
    vessel = replace(COASTER, sensor_position=(30.0, -4.0, 6.0))
    assert_right(estimate_of(sail(vessel=vessel, speed_kn=10), vessel))


def test_a_response_of_any_name_and_size_is_used():
    values = COASTER.raos.values
    table = replace(
        COASTER.raos,
        values={"moment": 4e9 * values["pitch"]}
        | {name: values[name] for name in ("heave", "roll")},
    )
    vessel = Vessel("", table, PARTICULARS)
    result = estimate_of(sail(vessel=vessel), vessel)
    assert_right(result)
    assert "moment" in result.responses


def test_a_spinning_buoy():
    tilting = Vessel("", SurfaceFollower(), chosen_responses=("heave", "roll", "pitch"))
    log = sail(vessel=tilting, heading_deg=0, noise=0.1)
    heading = np.cumsum(np.random.default_rng(0).normal(0.02, 0.05, len(log.time)))
    tilt = (log.columns["roll"] + 1j * log.columns["pitch"]) * np.exp(1j * heading)
    spun = changed(log, roll=tilt.real, pitch=tilt.imag, heading=heading % (2 * np.pi))
    assert_right(estimate_of(spun, tilting))


def test_without_a_heading_only_the_relative_direction_is_given():
    result = estimate_of(changed(sail(), heading=None))
    assert (
        result.mean_from_deg is result.mean_from_deg_90 is result.systems[0].mean_from_deg is None
    )
    assert angle_between(result.relative_heading_deg, 130) < 6
    assert "no heading" in " ".join(result.warnings)


def test_without_a_speed_the_assumption_is_told():
    result = estimate_of(changed(sail(), speed=None))
    assert result.quality == "doubtful"
    assert "0 kn is assumed" in result.warnings[0]


def test_without_roll_the_side_is_not_guessed():
    result = estimate_of(changed(sail(speed_kn=10), roll=None))
    assert result.hs_m == pytest.approx(3, rel=0.15)
    assert result.mean_from_deg is result.relative_heading_deg is None
    assert "which side" in " ".join(result.warnings)
    assert "no roll column" in " ".join(result.warnings)


def test_heave_alone_gives_a_buoy_height_and_period():
    result = estimate_of(changed(sail(vessel=BUOY), surge=None, sway=None), BUOY)
    assert (result.hs_m, result.tp_s) == pytest.approx((3, 10), rel=0.1)
    assert (result.mean_from_deg, result.quality) == (None, "good")


@pytest.mark.parametrize(("background", "knots"), [(0, 0), (1, 0), (1, 12)])
def test_a_flat_calm_is_reported_as_such(background, knots):
    result = estimate_of(sail([], background=background, speed_kn=knots))
    assert result.hs_m < 0.15
    assert result.tp_s is result.mean_from_deg is None
    assert "flat calm" in result.warnings[0]


def test_loud_noise_is_no_sea():
    assert estimate_of(sail([], noise=150)).quality == "unusable"


def test_a_speed_outside_the_table_is_named_and_the_rest_is_used():
    log = sail(speed_kn=10)
    assert (
        "outside the RAO table"
        in estimate_of(changed(log, speed=log.columns["speed"] * 3)).warnings[0]
    )
    partly = estimate_of(changed(log, speed=np.where(np.arange(3600) < 600, 15, 5.144)))
    assert_right(partly)
    assert "left out" in " ".join(partly.warnings)


def test_gaps_list_trim_and_drift_change_little():
    log = sail(speed_kn=10, rate_hz=1)
    rng = np.random.default_rng(2)
    drift = np.linspace(0, 1, 1800)
    worn = changed(
        log,
        **{
            name: log.columns[name] + offset * (1 + drift)
            for name, offset in {"heave": 0.5, "roll": 0.05, "pitch": -0.02}.items()
        },
    )
    kept = (rng.random(1800) > 0.1) & ~((drift > 0.5) & (drift < 0.54))
    clean, result = estimate_of(log), estimate_of(rows(worn, kept))
    assert result.hs_m == pytest.approx(clean.hs_m, rel=0.04)
    assert angle_between(result.mean_from_deg, clean.mean_from_deg) < 2


def test_the_gradient_is_that_of_the_cost():
    model = Model(record_of(sail(speed_kn=10, heading_deg=[(800, 200), (900, 260)])), COASTER)
    x = np.concatenate(
        [model.still_water(), system.start_system(3, 0.6, 4.3), system.start_system(1, 0.8, 1)]
    )
    rng = np.random.default_rng(0)
    scale = np.minimum(model.prior(x).sd, 1)
    x += 0.1 * scale * rng.normal(size=len(x))
    gradient = model.evaluate(x).gradient
    for step in np.diag(scale * 0.02):
        change = model.evaluate(x + step).cost - model.evaluate(x - step).cost
        assert change / 2 == pytest.approx(gradient @ step, rel=0.03, abs=2e-3)


@pytest.mark.parametrize("count", [1, 2, 3, 5])
def test_packed_algebra_equals_the_plain_one(count):
    rng = np.random.default_rng(count)
    roots = rng.normal(size=(2, 4, count, 9)) + 1j * rng.normal(size=(2, 4, count, 9))
    model, data = roots @ roots.conj().swapaxes(-1, -2)
    plain = np.linalg.slogdet(model)[1] + np.trace(np.linalg.solve(model, data), 0, 1, 2).real
    log_det, whitening = wishart.whitening(wishart.pack(model))
    trace = (wishart.pack(data)[:, None] @ whitening)[:, 0, :count].sum(axis=1)
    assert log_det + trace == pytest.approx(plain)
    assert wishart.costs(wishart.pack(model).T, wishart.pack(data).T) == pytest.approx(plain)


def test_the_evidence_over_all_widths_is_the_sum_over_each():
    model = Model(record_of(sail(speed_kn=10, background=1)), COASTER)
    fit = search(model, grow=False)[0]
    gradient, curvature = fit.slopes
    each = [
        fit.evidence_at(np.array([1, shape, rao])) + np.log(one * other)
        for shape, one in model.shape_widths
        for rao, other in model.rao_error.uncertainty.widths
    ]
    unearned = gradient @ np.linalg.solve(curvature, gradient) / 2
    assert fit.evidence == pytest.approx(np.logaddexp.reduce(each) - unearned, abs=1e-6)


def test_a_fit_that_is_weighed_anew_is_as_one_evaluated_anew():
    model = Model(record_of(sail(background=1)), COASTER)
    fit = search(model, grow=False)[0]
    model.reweigh(fit.x, fit.likelihood, bluntness=0.2)
    reused, fresh = fit.weighed_by(model).likelihood, model.evaluate(fit.x)
    assert reused.cost == pytest.approx(fresh.cost)
    assert reused.cost != pytest.approx(fit.likelihood.cost)
    np.testing.assert_allclose(reused.fisher, fresh.fisher)
