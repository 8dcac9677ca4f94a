"""The wind seas that could hide from a ship, since they would move her no more than she moved."""

import numpy as np

from shipbuoy.estimation.felt import felt_gain
from shipbuoy.estimation.forward import CELL_BETA, CELL_EDGES, CELL_OMEGA
from shipbuoy.estimation.observed import Observed
from shipbuoy.units import GRAVITY, TAU
from shipbuoy.waves.sea_state import BREAKING_STEEPNESS
from shipbuoy.waves.shapes import cos_2s, jonswap

_PERIODS = np.geomspace(2, 12, 18)
_DIRECTIONS = CELL_BETA[::6]
_SPECTRA = np.array([jonswap(CELL_OMEGA, 1, tp, 3.3) * np.diff(CELL_EDGES) for tp in _PERIODS])
_BREAKING_HS = BREAKING_STEEPNESS * GRAVITY * _PERIODS**2 / TAU
_S = 10.0  # the spreading of a wind sea near its peak (Mitsuyasu et al. 1975)
_RAO_ERROR = 2.0  # in power; RAOs are least sure in the waves that she hardly feels. Chosen


def hidden_height(observed: Observed) -> float:
    """The greatest height of unfelt waves that a wind sea, from any side, could have held.

    Such a sea does not break, and in no octave gives a response more power than was measured.
    """
    count = len(observed.responses)
    made = np.zeros((len(_PERIODS) * len(_DIRECTIONS), count, len(observed.bands)))
    unfelt = np.zeros((len(_PERIODS), len(_DIRECTIONS)))
    for leg, views, share in zip(observed.legs, observed.views, observed.shares, strict=True):
        for view in views:
            spreading = cos_2s(view.wave_from - _DIRECTIONS[:, None], _S)
            spreading = view.weighted(spreading / spreading.sum(axis=1, keepdims=True))
            power = view.kernel.separable(_SPECTRA, spreading)[:, :, :count].real
            made += share * np.tensordot(power, leg.leakage, (1, 1))
            unfelt += share * _SPECTRA @ (1 - felt_gain(view)) @ spreading.T
    octaves = np.floor(np.log2(observed.bands))
    sums = (octaves[:, None] == np.unique(octaves)) * np.diff(observed.edges)[:, None]
    allowed = _RAO_ERROR * observed.power(observed.measured).T @ sums / (made @ sums).clip(1e-30)
    heights = np.sqrt(allowed.min(axis=(1, 2)).clip(0)).reshape(unfelt.shape)
    return float((np.minimum(heights, _BREAKING_HS[:, None]) * 4 * np.sqrt(unfelt)).max())
