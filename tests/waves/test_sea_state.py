import numpy as np
import pytest
import wavespectra
from hypothesis import given
from hypothesis import strategies as st

from shipbuoy.errors import InputError
from shipbuoy.waves.sea_state import DIRECTIONS, OMEGA, SeaState
from shipbuoy.waves.system import WaveSystem, sea_state

WIND_SEA = WaveSystem(2.0, 6.5, 355, spreading="mitsuyasu")
SWELL = WaveSystem(3.0, 14.0, 240, gamma=6, s=40)


def apart(a, b):
    return abs((a - b + 180) % 360 - 180)


def unlabelled(*systems):
    return SeaState(OMEGA, DIRECTIONS, sea_state(systems).density)


@given(st.floats(0.2, 15), st.floats(6, 20), st.floats(0, 360), st.floats(2, 80))
def test_a_system_gives_back_its_parameters(hs, tp, direction, s):
    sea = unlabelled(WaveSystem(hs, tp, direction, s=s))
    assert sea.hs_m == pytest.approx(hs, rel=5e-3)
    assert sea.tp_s == pytest.approx(tp, rel=5e-3)
    assert apart(sea.mean_from_deg, direction) < 0.01
    assert apart(sea.peak_from_deg, direction) < 0.01
    assert sea.spread_deg == pytest.approx(np.degrees(np.sqrt(2 / (s + 1))), rel=1e-3)
    assert len(sea.systems) == 1


def test_bretschneider_period_ratios_on_uneven_bands():
    omega = np.append(np.linspace(0.2, 1, 80), np.geomspace(1.02, 60, 300))
    sea = sea_state([WaveSystem(3, 10, 0, shape="bretschneider")], omega)
    assert (sea.hs_m, sea.tz_s, sea.tm01_s) == pytest.approx((3, 7.104, 7.718), rel=1e-3)


@pytest.mark.parametrize("systems", [[WIND_SEA], [SWELL], [WIND_SEA, SWELL]])
def test_parameters_agree_with_wavespectra(systems):
    sea = sea_state(systems)
    spec = wavespectra.SpecArray(sea.to_xarray().efth)
    assert sea.hs_m == pytest.approx(float(spec.hs(tail=False)), rel=1e-4)
    assert sea.tp_s == pytest.approx(float(spec.tp()), rel=1e-4)
    assert sea.tz_s == pytest.approx(float(spec.tm02()), rel=1e-4)
    assert sea.tm01_s == pytest.approx(float(spec.tm01()), rel=1e-4)
    assert sea.spread_deg == pytest.approx(float(spec.dspr()), rel=1e-3)
    assert apart(sea.peak_from_deg, float(spec.dpm())) < 0.01
    sine, cosine = (float((moment * spec.df).sum()) for moment in spec.momd(1))
    assert apart(sea.mean_from_deg, 270 - np.degrees(np.arctan2(sine, cosine))) < 0.01


def test_partitions_agree_with_their_makers_and_with_wavespectra():
    sea = unlabelled(WIND_SEA, SWELL)
    theirs = wavespectra.SpecArray(sea.to_xarray().efth).partition.ptm3(parts=2).spec
    assert [system.kind for system in sea.systems] == ["swell", "wind sea"]
    for found, made, hs in zip(sea.systems, [SWELL, WIND_SEA], theirs.hs().values, strict=True):
        assert found.hs_m == pytest.approx(made.hs_m, rel=0.02)
        assert found.hs_m == pytest.approx(hs, rel=0.02)
        assert found.tp_s == pytest.approx(made.tp_s, rel=0.01)
        assert apart(found.mean_from_deg, made.from_deg) < 2


def test_a_rough_spectrum_is_not_split_by_its_noise():
    rough = sea_state([SWELL]).density * np.random.default_rng(0).gamma(50, 1 / 50, (127, 72))
    assert len(SeaState(OMEGA, DIRECTIONS, rough).systems) == 1


def test_a_flat_calm_has_no_height_period_or_systems():
    calm = sea_state([])
    assert (calm.hs_m, calm.systems) == (0, ())
    assert np.isnan([calm.tz_s, calm.tm01_s]).all()


@pytest.mark.parametrize(
    ("omega", "direction", "level"),
    [
        (OMEGA, np.roll(DIRECTIONS, 1), 1),
        (OMEGA, np.linspace(0, 2 * np.pi, 73), 1),
        (OMEGA, np.degrees(DIRECTIONS), 1),
        (OMEGA[::-1], DIRECTIONS, 1),
        (OMEGA, DIRECTIONS, np.nan),
    ],
)
def test_a_grid_that_would_give_a_wrong_height_is_refused(omega, direction, level):
    with pytest.raises(InputError):
        SeaState(omega, direction, np.full((len(omega), len(direction)), level))
