"""The governing equations b = A·f of Nielsen (2017), eq. 3, for the least-squares methods.

b holds the real and imaginary parts of the measured cross-spectra, and f the sea's variance in
cells of frequency and compass direction. All legs of a record share one f.
"""

import numpy as np

from shipbuoy.arrays import Complexes, Floats
from shipbuoy.estimation.forward import CELL_OMEGA, pairs
from shipbuoy.estimation.observed import Observed, turning

# Chosen by judgement; benchmarks/compare.py measures the result.
_FLOOR = 0.02  # of each response's peak; what is fainter may be noise or background
_SHARED_FLOOR = 0.004  # of the largest response's peak, for one that hardly moves
_MODEL_ERROR = 1 / 40  # relative variance in one band


class Equations:
    """Attributes:
    matrix: A, shape (legs, bands, n², ω, directions).
    measured: b, shape (legs, bands, n²).
    """

    def __init__(self, observed: Observed, directions: Floats) -> None:
        self.observed, self.directions = observed, directions
        self.count = len(observed.responses)
        self.measured = self._reals(observed.measured[..., *pairs(self.count)])
        by_leg = []
        for leg, views in zip(observed.legs, observed.views, strict=True):
            parts = []
            for view in views:
                spread = turning(directions, view.wave_from)
                spread = view.weighted(spread / spread.sum(axis=1, keepdims=True))
                seas = np.broadcast_to(
                    spread[:, None], (len(spread), len(CELL_OMEGA), len(spread.T))
                )
                parts.append(view.kernel.by_frequency(seas))
            true = self._reals(np.sum(parts, axis=0).swapaxes(0, 1)).transpose(2, 3, 0, 1)
            by_leg.append(np.tensordot(leg.leakage.astype(np.float32), true, 1))
        self.matrix = np.array(by_leg)

    def predicted(self, cells: Floats) -> Floats:
        """A·f, in the shape of ``measured``."""
        return np.tensordot(self.matrix, cells.astype(np.float32), 2)

    def deviations(self, cells: Floats | None = None) -> Floats:
        """Each equation's chance error, for the spectra of a fitted sea or else as measured."""
        power = np.pad(self.measured[..., : self.count], [(0,), (1,), (0,)], "edge")
        power = (power[:, 2:] + power[:, 1:-1] + power[:, :-2]) / 3
        if cells is not None:  # where the sea leaves motion unexplained, the measured size stands
            power = np.maximum(self.predicted(cells)[..., : self.count], power / 3)
        peaks = power.max(axis=(0, 1))
        power = power + _FLOOR * peaks + _SHARED_FLOOR * peaks.max()
        row, column = pairs(self.count)
        products = power[..., row] * power[..., column]
        cross = products[..., self.count :] / 2
        variance = np.concatenate([products[..., : self.count], cross, cross], axis=-1)
        bins = np.array([leg.bins for leg in self.observed.legs])
        return np.asarray(np.sqrt(variance * (1 / bins + _MODEL_ERROR)[..., None]))

    def _reals(self, entries: Complexes) -> Floats:
        """Distinct entries on the last axis, as the powers, then real and imaginary parts."""
        return np.concatenate([entries.real, entries[..., self.count :].imag], axis=-1)
