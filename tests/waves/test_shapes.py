import numpy as np
import pytest
import waveresponse
from hypothesis import given
from hypothesis import strategies as st

from shipbuoy.errors import InputError
from shipbuoy.waves import shapes
from shipbuoy.waves.system import WaveSystem

OMEGA = np.geomspace(0.05, 300, 6000)


@given(
    st.sampled_from(["jonswap", "bretschneider", "ochi-hubble"]),
    st.floats(0.1, 20),
    st.floats(2, 25),
    st.floats(1, 10),
)
def test_spectra_integrate_to_hs_and_peak_at_tp(shape, hs, tp, peakedness):
    system = WaveSystem(hs, tp, 0, shape=shape, gamma=peakedness, sharpness=peakedness)
    density = system.spectrum(OMEGA)
    assert 4 * np.sqrt(np.trapezoid(density, OMEGA)) == pytest.approx(hs, rel=1e-3)
    assert 2 * np.pi / OMEGA[density.argmax()] == pytest.approx(tp, rel=2e-3)


@pytest.mark.parametrize(
    ("ours", "theirs", "extra"),
    [
        (shapes.bretschneider, waveresponse.ModifiedPiersonMoskowitz, ()),
        (shapes.jonswap, waveresponse.JONSWAP, (3.3,)),
        (shapes.ochi_hubble, waveresponse.OchiHubble, (2.5,)),
    ],
)
def test_shapes_agree_with_waveresponse(ours, theirs, extra):
    omega = np.linspace(0.35, 3, 200)
    _, expected = theirs(omega, freq_hz=False)(3.0, 10.0, *extra)
    np.testing.assert_allclose(ours(omega, 3.0, 10.0, *extra), expected, rtol=5e-3)


@given(st.floats(0.5, 300))
def test_spreading_has_unit_area_and_the_known_first_moment(s):
    offset = np.linspace(-np.pi, np.pi, 4001)
    spreading = shapes.cos_2s(offset, s)
    assert np.trapezoid(spreading, offset) == pytest.approx(1, rel=1e-4)
    assert np.trapezoid(spreading * np.cos(offset), offset) == pytest.approx(s / (s + 1), rel=1e-4)


def test_mitsuyasu_spreading_is_narrowest_at_the_peak():
    assert shapes.mitsuyasu([0.5, 1, 4], 32) == pytest.approx([1, 32, 1])


@pytest.mark.parametrize("bad", [{"hs_m": -1}, {"tp_s": np.nan}, {"shape": "box"}, {"gamma": 0}])
def test_impossible_systems_are_refused(bad):
    with pytest.raises(InputError, match=next(iter(bad))):
        WaveSystem(**{"hs_m": 2, "tp_s": 9, "from_deg": 0} | bad)
