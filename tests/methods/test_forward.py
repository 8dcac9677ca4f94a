import numpy as np
import pytest
import waveresponse
from ships import BUOY, COASTER, record_of

from shipbuoy.estimation import forward
from shipbuoy.estimation.forward import BAND_EDGES, BANDS, CELL_BETA, CELL_EDGES, CELL_OMEGA
from shipbuoy.motions.cross_spectra import leg_spectra
from shipbuoy.motions.legs import Course
from shipbuoy.simulation.voyage import simulate_log
from shipbuoy.units import GRAVITY, KNOT
from shipbuoy.vessel.file import load_vessel
from shipbuoy.waves.shapes import cos_2s, jonswap
from shipbuoy.waves.system import WaveSystem

THREE = ("heave", "roll", "pitch")


def spectra(vessel, responses, speed, cells):
    scales = forward.response_scales(vessel, responses)
    return forward.kernel(vessel, responses, speed).cross_spectra(cells) * np.outer(scales, scales)


def cells(hs, tp, beta_deg, s):
    spreading = cos_2s(CELL_BETA - np.radians(beta_deg), s) * 2 * np.pi / len(CELL_BETA)
    return np.outer(jonswap(CELL_OMEGA, hs, tp) * np.diff(CELL_EDGES), spreading)


def one_wave(omega, beta_deg):
    sea = np.zeros((len(CELL_OMEGA), len(CELL_BETA)))
    index = np.argmin(np.abs(CELL_OMEGA - omega))
    sea[index, beta_deg // 5] = 1
    return CELL_OMEGA[index], sea


@pytest.mark.filterwarnings("ignore:The `:DeprecationWarning")
@pytest.mark.parametrize(
    ("name", "knots", "beta"), [("s175", 0, 130), ("s175", 20, 200), ("gunnerus", 10, 300)]
)
def test_waveresponse_gives_the_same_variances(data, name, knots, beta):
    vessel = load_vessel(data / "raos" / "tables" / f"{name}.toml")
    ours = np.diff(BAND_EDGES) @ np.diagonal(
        spectra(vessel, THREE, knots * KNOT, cells(3, 10, beta, 12)), 0, 1, 2
    )
    omega, headings = np.linspace(0.2, 3.0, 700), np.arange(0.0, 360, 2.5)
    axes = {"degrees": True, "clockwise": False, "waves_coming_from": False}
    density = np.outer(jonswap(omega, 3, 10), cos_2s(np.radians(headings - beta), 12) * np.pi / 180)
    wave = waveresponse.WaveSpectrum(omega, headings, density, **axes)
    raos = vessel.transfer(THREE, knots * KNOT, omega[:, None], np.radians(headings))
    theirs = [
        waveresponse.calculate_response(
            waveresponse.RAO(omega, headings, rao, **axes), wave, 0
        ).var()
        for rao in raos
    ]
    assert ours.real == pytest.approx(theirs, rel=0.03)  # the two sum over different grids


@pytest.mark.parametrize(("omega", "beta"), [(0.6, 180), (0.6, 0), (0.8, 60), (1.5, 0)])
def test_a_wave_lands_at_its_encounter_frequency(omega, beta):
    omega, sea = one_wave(omega, beta)
    power = spectra(BUOY, ("heave",), 10.0, sea)[:, 0, 0].real * np.diff(BAND_EDGES)
    expected = abs(omega - omega**2 / GRAVITY * 10 * np.cos(np.radians(beta)))
    assert power.sum() == pytest.approx(1, rel=1e-3)
    assert power @ BANDS == pytest.approx(expected, abs=0.015)


@pytest.mark.parametrize(("omega", "phase"), [(0.5, 90), (1.5, -90)])
def test_pitch_leads_heave_in_following_seas_and_lags_once_she_overtakes_them(omega, phase):
    matrices = spectra(BUOY, ("pitch", "heave"), 10.0, one_wave(omega, 0)[1])
    assert np.angle(matrices[:, 0, 1].sum(), deg=True) == pytest.approx(phase, abs=1)


@pytest.mark.parametrize("beta", [20, 140, 280])
def test_a_long_simulation_has_the_predicted_cross_spectra(beta):
    sea = WaveSystem(3, 9, 180 - beta, s=10)
    log = simulate_log(COASTER, [sea], speed_kn=15, duration=20_000, rate_hz=2, noise=0, seed=beta)
    (leg,) = leg_spectra(record_of(log), BAND_EDGES)
    model = spectra(COASTER, THREE, 15 * KNOT, cells(3, 9, beta, 10))[: len(leg.bins)]
    measured, model = (np.tensordot(np.diff(leg.edges), m, 1) for m in (leg.matrices, model))
    size = np.sqrt(np.outer(np.diag(model), np.diag(model)).real)
    assert np.abs((measured - model) / size).max() < 0.1


def test_a_turn_to_starboard_raises_beta():
    course = Course(0.0, 0.0, np.radians([-10.0, 30]), np.array([0.75, 0.25]))
    seen = forward.view(BUOY, ("heave",), course).weighted(one_wave(0.6, 90)[1]).sum(axis=0)
    assert {int(i) * 5: seen[i] for i in np.flatnonzero(seen)} == {80: 0.75, 120: 0.25}


@pytest.mark.parametrize("speed", [0.0, 8.0])
def test_the_kernel_s_three_forms_agree(speed):
    kernel, rng = (
        forward.kernel(COASTER, ("heave", "roll", "pitch"), speed),
        np.random.default_rng(0),
    )
    spectra, spreadings = rng.random((2, len(forward.CELL_OMEGA))), rng.random((3, 72))
    seas = np.einsum("sw,db->sdwb", spectra, spreadings).reshape(6, -1, 72)
    expected = np.tensordot(seas, kernel.dense(), 2)
    for found in (kernel.by_frequency(seas).sum(axis=1), kernel.separable(spectra, spreadings)):
        np.testing.assert_allclose(found, expected, atol=1e-5 * np.abs(expected).max())
