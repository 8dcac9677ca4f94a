"""What the network is told of a window: its cross-spectra, freed of their overall size."""

from dataclasses import dataclass

import numpy as np

from shipbuoy.arrays import Complexes, Floats, Mask
from shipbuoy.vessel.inertial import motion_of
from shipbuoy.vessel.raos.base import ANTISYMMETRIC

# All chosen. A floor under each spectrum hides the faint tails in which sensors differ most, and
# coherences fade out where a spectrum is faint. Both are in s/rad, times the response's variance.
_FLOOR, _FAINT = 2e-4, 0.01
_LEAST_LOOSE = (0.02, 0.003)  # under the logarithms of the incoherence, of a pair and of all
_ROLL_WEIGHT = 0.02  # in the size of her motions, since roll's RAO is the least certain


@dataclass(frozen=True, eq=False)
class Windows:
    """Any number of windows, simulated or measured.

    Attributes:
        responses: Their names.
        edges: Of the bands of encounter frequency, in rad/s.
        spectra: Of the responses over their usual RAOs, shape (windows, bands, n, n).
        present: Which responses each window has, shape (windows, n).
        speed: In m/s.
        duration: In seconds.
    """

    responses: tuple[str, ...]
    edges: Floats
    spectra: Complexes
    present: Mask
    speed: Floats
    duration: Floats

    @property
    def power(self) -> Floats:
        """The auto-spectra, shape (windows, bands, n)."""
        return np.asarray(np.diagonal(self.spectra, 0, 2, 3).real * self.present[:, None])

    @property
    def variance(self) -> Floats:
        """Of each response, shape (windows, n)."""
        return np.asarray(np.diff(self.edges) @ self.power + 1e-12)

    @property
    def size(self) -> Floats:
        """Four times the rms of her motions. The network gives Hs as a multiple of it."""
        weights = np.where(np.array(self.responses) == "roll", _ROLL_WEIGHT, 1) * self.present
        return np.asarray(4 * np.sqrt(np.average(self.variance, axis=1, weights=weights)))

    @property
    def sided(self) -> Mask:
        """Which responses change sign when the waves change side."""
        return np.array([motion_of(name) in ANTISYMMETRIC for name in self.responses])

    @property
    def hand(self) -> Floats:
        """−1 for the windows that the network sees mirrored, so that it learns one side only."""
        i, j = np.argmax(self.sided), np.argmin(self.sided)
        lead = self.spectra[:, :, i, j].imag @ np.diff(self.edges)
        return np.where(self.present[:, i] & self.present[:, j] & (i != j) & (lead < 0), -1.0, 1.0)

    def features(self) -> Floats:
        """Each band's spectra and coherences, then the sizes, the speed and the duration."""
        variance, size, hand = self.variance, self.size, self.hand
        shape = self.power / variance[:, None] + _FLOOR
        row, column = np.triu_indices(len(self.responses), 1)
        signs = np.where(self.sided, hand[:, None], 1) * self.present
        weights = signs[:, None] / np.sqrt((shape + _FAINT) * variance[:, None])
        coherence = self.spectra[:, :, row, column] * weights[:, :, row] * weights[:, :, column]
        # How far the responses are from being one motion tells the spread, and how sound she is.
        matrices = np.zeros_like(self.spectra) + np.eye(len(self.responses), dtype=np.float32)
        matrices[:, :, row, column], matrices[:, :, column, row] = coherence, coherence.conj()
        # The factors are chosen: each part varies by about one, or by more if it stands alone.
        parts = (
            np.log(shape) / 2,
            np.sqrt(shape) * 2,
            coherence.real * 2,
            coherence.imag * 2,
            np.log(1 + _LEAST_LOOSE[0] - np.abs(coherence) ** 2) * 0.7,
            np.log(np.abs(np.linalg.det(matrices)) + _LEAST_LOOSE[1]) * 0.6,
            np.log(4 * np.sqrt(variance) / size[:, None]) * self.present * 4,
            ~self.present * 3.0,
            np.log(size) * 3,
            self.speed,
            hand / 4,  # which matters only if her sensor is off her centreline
            np.log(self.duration),
        )
        return np.hstack([part.reshape(len(size), -1) for part in parts], dtype=np.float32)
