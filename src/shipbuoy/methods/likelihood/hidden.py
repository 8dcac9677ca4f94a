"""The highest sea that could hide from a ship that hardly moves."""

import numpy as np

from shipbuoy.estimation.forward import CELL_BETA, CELL_OMEGA
from shipbuoy.methods.likelihood.model import CELL_WIDTHS, Model
from shipbuoy.units import GRAVITY, TAU
from shipbuoy.waves.sea_state import BREAKING_STEEPNESS
from shipbuoy.waves.shapes import cos_2s, jonswap

_PERIODS = np.geomspace(1.8, 12, 40)
_DIRECTIONS = CELL_BETA[::3]
_S = 10.0  # the spreading of a wind sea near its peak (Mitsuyasu et al. 1975)
_RAO_ERROR = 2.0  # in power; RAOs are least sure in the waves that she hardly feels. Chosen


def highest_hidden(model: Model) -> float:
    """The Hs of the highest wind sea, from any side, that would move her no more than she moved."""
    spectra = np.array([jonswap(CELL_OMEGA, 1, period, 3.3) * CELL_WIDTHS for period in _PERIODS])
    by_leg = []
    for leg in model.legs:
        true = leg.separable(spectra, lambda toward: cos_2s(toward - _DIRECTIONS[:, None], _S))
        by_leg.append(leg.leaked(true[:, :, : model.count].real.swapaxes(0, 1)))
    widths = np.tile(np.diff(model.edges), len(model.legs)) * model.leg_shares
    octaves = np.floor(np.log2(model.bands))
    sums = (octaves == np.unique(octaves)[:, None]) * widths
    made = np.tensordot(sums, np.concatenate(by_leg), 1).clip(1e-30)  # (octaves, seas, responses)
    allowed = _RAO_ERROR * (sums @ model.measured[:, : model.count])[:, None] / made
    heights = np.sqrt(allowed.min(axis=(0, 2))).reshape(len(_PERIODS), -1).max(axis=1)
    return float(np.minimum(heights, BREAKING_STEEPNESS * GRAVITY * _PERIODS**2 / TAU).max())
