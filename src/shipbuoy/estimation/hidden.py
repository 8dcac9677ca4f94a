"""The wind seas that could hide from a ship, since they would move her no more than she moved."""

import numpy as np

from shipbuoy.arrays import Floats
from shipbuoy.estimation.felt import felt_gain
from shipbuoy.estimation.forward import CELL_BETA, CELL_OMEGA, CELL_WIDTHS
from shipbuoy.estimation.observed import Observed
from shipbuoy.units import GRAVITY, TAU
from shipbuoy.waves.sea_state import BREAKING_STEEPNESS
from shipbuoy.waves.shapes import cos_2s, jonswap

_S = 10.0  # the spreading of a wind sea near its peak (Mitsuyasu et al. 1975)
_RAO_ERROR = 2.0  # in power; RAOs are least sure in the waves that she hardly feels. Chosen


class WindSeas:
    """Seas of 1 m, one for each peak period and direction.

    Attributes:
        spectra: For each period, the variance in the cells of a kernel's frequencies.
    """

    def __init__(self, periods: Floats, directions: Floats) -> None:
        self.periods, self.directions = periods, directions
        self.spectra = CELL_WIDTHS * [jonswap(CELL_OMEGA, 1, tp, 3.3) for tp in periods]

    def spreadings(self, wave_from: Floats) -> Floats:
        """A row for each of the seas' directions, not yet scaled to a sum of one."""
        return cos_2s(wave_from - self.directions[:, None], _S)

    def highest(self, made: Floats, measured: Floats, bands: Floats, widths: Floats) -> Floats:
        """How high each sea could have been, shape (periods, directions).

        It does not break, and in no octave gives a response more power than was measured.

        Args:
            made: The responses' spectra in these seas, shape (seas, responses, bands).
            measured: Shape (responses, bands).
            bands: Their frequencies.
            widths: Their weights in a sum over frequency.
        """
        octaves = np.floor(np.log2(bands))
        sums = (octaves[:, None] == np.unique(octaves)) * widths[:, None]
        allowed = _RAO_ERROR * measured @ sums / (made @ sums).clip(1e-30)
        heights = np.sqrt(allowed.min(axis=(1, 2)).clip(0)).reshape(len(self.periods), -1)
        breaking = BREAKING_STEEPNESS * GRAVITY * self.periods**2 / TAU
        return np.asarray(np.minimum(heights, breaking[:, None]))


_SEAS = WindSeas(np.geomspace(2, 12, 18), CELL_BETA[::6])  # coarse, since every window is tested


def hidden_height(observed: Observed) -> float:
    """The greatest height of unfelt waves that a wind sea, from any side, could have held."""
    count, spectra = len(observed.responses), _SEAS.spectra
    unfelt = np.zeros((len(_SEAS.periods), len(_SEAS.directions)))
    made = np.zeros((unfelt.size, count, len(observed.bands)))
    for leg, views, share in zip(observed.legs, observed.views, observed.shares, strict=True):
        for view in views:
            spreading = _SEAS.spreadings(view.wave_from)
            spreading = view.weighted(spreading / spreading.sum(axis=1, keepdims=True))
            power = view.kernel.separable(spectra, spreading)[:, :, :count].real
            made += share * np.tensordot(power, leg.leakage, (1, 1))
            unfelt += share * spectra @ (1 - felt_gain(view)) @ spreading.T
    measured = observed.power(observed.measured).T
    heights = _SEAS.highest(made, measured, observed.bands, np.diff(observed.edges))
    return float((heights * 4 * np.sqrt(unfelt)).max())
