from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest
from ships import BUOY, COASTER, PARTICULARS, angle_between, changed, estimate_of

import shipbuoy
from shipbuoy.cli import main
from shipbuoy.estimation import residual
from shipbuoy.estimation.forward import BAND_EDGES, BANDS, CELL_BETA, CELL_EDGES, CELL_OMEGA, kernel
from shipbuoy.methods.brute_force import absolute, rules
from shipbuoy.simulation.voyage import simulate_log
from shipbuoy.vessel.raos.closed_form import ClosedForm
from shipbuoy.vessel.vessel import Vessel
from shipbuoy.waves.shapes import bretschneider
from shipbuoy.waves.system import WaveSystem

FREE_HEADING = ["parametric", "bayesian", "moments"]  # the others try headings 5° apart
SPECTRAL = ["iterative", "brute-force", *FREE_HEADING]
TM01 = 7.72  # s, of a Bretschneider spectrum with a Tp of 10 s


def sail(wave_from, speed=10, vessel=COASTER, s=35, **options):
    sea = WaveSystem(3, 10, wave_from, shape="bretschneider", s=s)
    options = {"heading_deg": 40, "rate_hz": 2, "seed": wave_from} | options
    return simulate_log(vessel, [sea], speed_kn=speed, **options)


@cache
def from_every_quarter(knots):
    """Ten records of one sea, two from each direction. At rest it is long-crested."""
    return [
        (wave_from, sail(wave_from, knots, s=35 if knots else np.inf, seed=wave_from + repeat))
        for wave_from in (40, 100, 170, 260, 340)
        for repeat in range(2)
    ]


def errors(records, vessel=COASTER, **options):
    """Each record's absolute errors: shares of Hs and the periods, and degrees."""
    rows = []
    for wave_from, log in records:
        result = estimate_of(log, vessel, **options)
        assert result.method == options["method"]
        shares = np.divide([result.hs_m, result.tp_s, result.tm01_s], [3, 10, TM01]) - 1
        rows.append([*np.abs(shares), angle_between(result.mean_from_deg, wave_from)])
    return pd.DataFrame(rows, columns=["hs", "tp", "tm01", "direction"])


# One record's own Hs scatters by some 3 %, so the figures of docs/methods.md are for the mean.
@pytest.mark.parametrize(
    ("method", "hs"),
    [("parametric", 0.05), ("bayesian", 0.05), ("moments", 0.05), ("brute-force", 0.07)],
)
def test_each_method_finds_the_sea_from_every_quarter(method, hs):
    off = errors(from_every_quarter(10), method=method)
    assert off.hs.mean() < hs
    assert off.direction.mean() < 2
    assert max(off.tp.mean(), off.tm01.mean()) < 0.08
    assert off.hs.max() < 0.2
    assert off.direction.max() < 6


def test_iterative_meets_its_papers_figures_on_its_papers_ship(data):
    """Brodtkorb et al. (2018), §6.1: Hs within 0.25 m of 2 m, and ω_p within 0.1 rad/s."""
    gunnerus = shipbuoy.load_vessel(data / "raos" / "tables" / "gunnerus.toml")
    off = []
    for wave_from in range(0, 360, 30):
        sea = WaveSystem(2, 2 * np.pi / 0.523, wave_from, s=np.inf)
        log = simulate_log(gunnerus, [sea], rate_hz=2, seed=wave_from)
        result = estimate_of(log, gunnerus, method="iterative")
        assert 2 * np.pi / result.tp_s == pytest.approx(0.523, abs=0.1)
        off.append((abs(result.hs_m - 2), angle_between(result.mean_from_deg, wave_from)))
    hs, direction = np.mean(off, axis=0)
    assert hs < 0.05 * 2
    assert direction < 2
    assert np.max(off, axis=0)[0] < 0.25


def test_iterative_finds_only_the_waves_that_a_larger_ship_feels():
    off = errors(from_every_quarter(0), method="iterative")
    assert off.hs.mean() < 0.12
    assert off.tp.mean() < 0.08
    assert off.direction.max() < 5.5  # one step of its headings


@pytest.mark.parametrize("method", SPECTRAL)
def test_each_method_takes_autoregressive_spectra_and_a_turn(method):
    turn = [(800, 40), (860, 350)]
    records = [(120, sail(120, 0, heading_deg=turn, seed=seed)) for seed in range(120, 123)]
    off = errors(records, method=method, spectra="autoregressive").mean()
    assert off.hs < (0.12 if method == "iterative" else 0.05)
    assert off.direction < (2.5 if method in FREE_HEADING else 5)


def test_uncorrected_brute_force_is_as_the_thesis_found_it():
    """Bågfeldt (2018), Tables 3.6 and 3.7, at 10.7 kn in seas of 4 m on average.

    Without rules he is off by 1.14 m and 14.6°, and the rules more than halve the error in Hs.
    """
    plain = errors(from_every_quarter(10), method="brute-force", rules=False).mean()
    ruled = errors(from_every_quarter(10), method="brute-force").mean()
    assert plain.hs < 1.14 / 4
    assert plain.direction < 14.6
    assert ruled.hs < plain.hs / 2


def test_refinement_mends_the_period_in_following_seas_and_leaves_the_height():
    """Bågfeldt (2018), §3.8. The transform conserves energy (eq. 2.24), however it is made."""
    following = [record for record in from_every_quarter(10) if record[0] in (170, 260)]
    plain = errors(following, method="brute-force", refine=False)
    refined = errors(following, method="brute-force")
    np.testing.assert_allclose(plain.hs, refined.hs, atol=0.005)
    np.testing.assert_allclose(plain.direction, refined.direction, atol=0.01)
    assert refined.tp.mean() < plain.tp.mean() < 1.7 / 11  # his scatter in Tp at 10.7 kn
    assert refined.tm01.mean() < plain.tm01.mean()


def test_parametric_fits_all_three_peaks_as_the_paper_does():
    """Nielsen and Iseki (2011): three peaks (eq. 1), which conserve each response's variance."""
    heights = []
    for wave_from, log in from_every_quarter(10)[::3]:
        result = estimate_of(log, method="parametric", peak_worth=0)
        assert len(result.systems) == 3
        assert angle_between(result.mean_from_deg, wave_from) < 6
        spectra = result._spectra
        measured, fitted = np.trapezoid([spectra.measured, spectra.fitted], spectra.omega)
        np.testing.assert_allclose(fitted, measured, rtol=0.1)
        heights.append(result.hs_m)
    assert np.mean(heights) == pytest.approx(3, rel=0.05)
    assert len(estimate_of(log, method="parametric").systems) < 3


@pytest.mark.parametrize("method", SPECTRAL)
def test_each_method_reports_a_calm(method):
    result = estimate_of(simulate_log(COASTER, [], rate_hz=2, background=1, seed=0), method=method)
    assert (result.hs_m < 0.15, result.tp_s, result.quality) == (True, None, "doubtful")


@pytest.mark.parametrize("method", ["parametric", "moments"])
def test_wind_sea_and_swell_come_apart(method):
    seas = [WaveSystem(3, 14, 300, s=25), WaveSystem(2, 7.5, 80, s=10)]
    result = estimate_of(simulate_log(COASTER, seas, speed_kn=8, rate_hz=2, seed=2), method=method)
    for found, truth in zip(result.systems, seas, strict=False):
        assert (found.hs_m, found.tp_s) == pytest.approx((truth.hs_m, truth.tp_s), rel=0.2)
        assert angle_between(found.mean_from_deg, truth.from_deg) < 15
    assert len(result.systems) >= 2


@pytest.mark.parametrize("turn_at", [60, 140, 210, 300, 380])
def test_iterative_keeps_its_side_through_a_turn(turn_at):
    heading = [(turn_at, 60), (turn_at + 20, 30)]
    log = sail(0, 0, s=np.inf, heading_deg=heading, duration=420, seed=turn_at)
    assert angle_between(estimate_of(log, method="iterative").mean_from_deg, 0) < 5.5


def test_methods_say_when_their_assumptions_fail():
    under_way = estimate_of(sail(60), method="iterative")
    assert (under_way.quality, "at rest" in " ".join(under_way.warnings)) == ("doubtful", True)
    no_roll = changed(sail(100), roll=None)
    assert "needs heave, roll and pitch" in estimate_of(no_roll, method="brute-force").warnings[0]
    assert estimate_of(no_roll, method="parametric").mean_from_deg is None


@pytest.mark.parametrize("method", SPECTRAL)
def test_a_guessed_roll_period_makes_each_method_doubtful(method):
    guessed = replace(PARTICULARS, gm=None, roll_period=None)
    given = replace(guessed, roll_period=guessed.natural_roll_period)
    ships = [Vessel("", ClosedForm(hull), hull) for hull in (given, guessed)]
    log = sail(100, 0, ships[0], s=np.inf, duration=900)
    results = [estimate_of(log, ship, method) for ship in ships]
    assert [result.quality for result in results] == ["good", "doubtful"]
    assert "roll_period_s" in results[1].warnings[0]


@pytest.mark.parametrize("method", ["iterative", "brute-force"])
def test_an_option_fixes_the_direction(method):
    result = estimate_of(sail(100, 0), method=method, relative_heading_deg=135)
    assert result.relative_heading_deg == pytest.approx(135, abs=0.5)


@pytest.mark.parametrize("gain", [0.3, 0.9])
def test_the_closed_form_equals_the_papers_iteration(gain):
    rng = np.random.default_rng(0)
    measured, products = rng.uniform(0.01, 1, (2, 2, 3, 20))
    options = residual.ResidualOptions(gain=gain, tolerance=1e-9, most_iterations=7)
    spectrum = np.zeros_like(measured)
    for _ in range(7):
        step = gain * 2 / products.max(axis=(1, 2), keepdims=True)
        spectrum += step * (measured - products * spectrum)
    assert residual.iterate(measured, products, np.ones(20), options)[0] == pytest.approx(spectrum)


def test_the_transform_undoes_the_doppler_shift_in_following_seas():
    spreading = np.eye(len(CELL_BETA))[2]
    own = kernel(BUOY, ("heave",), 6.0)
    shares = absolute.doppler_shares(own, spreading)
    true = bretschneider(CELL_OMEGA, 3, 12) * np.diff(CELL_EDGES)
    power = (shares @ true / np.diff(BAND_EDGES))[None]
    shape = absolute.fitted_shape(own, spreading, power, np.eye(len(BANDS)))
    back = absolute.transformed(shares @ true, shares, shape)
    assert np.abs(back - true).sum() < 0.1 * true.sum()


def test_rules_keep_to_five_sectors_and_are_cached_on_disk(monkeypatch):
    arguments = (replace(COASTER), ("heave", "roll", "pitch"), 20, rules.Options())
    learnt = rules.rules_for(*arguments)
    assert np.count_nonzero(np.diff(learnt.blend)) <= 4
    assert np.count_nonzero(np.diff(learnt.weights, axis=0).any(axis=1)) <= 4
    assert np.count_nonzero(learnt.weights, axis=1).min() >= 2
    monkeypatch.setattr(rules, "_learn", lambda *_: pytest.fail("learnt again"))
    again = rules.rules_for(replace(COASTER), *arguments[1:])
    np.testing.assert_array_equal(again.weights, learnt.weights)


@pytest.mark.parametrize(
    ("option", "message"),
    [("peak=2", "Did you mean peaks"), ("peaks=7", "cannot be '7'"), ("peaks", "KEY=VALUE")],
)
def test_a_wrong_option_is_refused_before_any_work(tmp_path, capsys, option, message):
    (tmp_path / "v.toml").write_text('[rao]\nmodel = "surface-follower"\n')
    words = ["estimate", "lost.csv", "--vessel", str(tmp_path / "v.toml"), "--method", "parametric"]
    with pytest.raises(SystemExit, match="2"):
        main([*words, "--option", option])
    assert message in capsys.readouterr().err


@pytest.mark.parametrize("method", SPECTRAL)
def test_each_method_runs_on_a_real_buoy(data, method):
    log = pd.read_csv(data / "measured" / "cdip067" / "log.csv")
    window = log[log.time.between("2022-01-02T01:00", "2022-01-02T01:29")]
    (result,) = shipbuoy.estimate(window, BUOY, method=method)
    assert result.hs_m == pytest.approx(4 * window.heave_m.std(), rel=0.2)
    assert angle_between(result.mean_from_deg, 310) < 25  # the operator's mean direction
