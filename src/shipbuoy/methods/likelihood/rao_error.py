"""How the ship's real response may differ from her RAOs.

Each response has a smooth error in gain and phase over wave frequency, an error in its natural
frequency and damping over encounter frequency, and a share that is incoherent with the others.
"""

import math
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np

from shipbuoy.arrays import Complexes, Floats
from shipbuoy.estimation.forward import BAND_EDGES, BANDS, CELL_OMEGA, channels, pairs
from shipbuoy.methods.likelihood.prior import Group, Prior
from shipbuoy.methods.likelihood.wishart import ROOT_2
from shipbuoy.vessel.raos.resonance import Resonance, resonances
from shipbuoy.vessel.uncertainty import rao_uncertainty, smooth_curves
from shipbuoy.vessel.vessel import Vessel

_MOST_INCOHERENT = 0.45  # chosen; of the power, near the cell and blurred each
_BAND_DAMPING = 0.3 * np.diff(BAND_EDGES) / BANDS  # what taking a band's mean adds to a damping


@dataclass(frozen=True, eq=False)
class Factors:
    """What multiplies each pair of responses.

    Attributes:
        gains: Shape (ω, bands, pairs).
        resonance_slopes: Derivatives of ln ``gains``, shape (parameters, bands, pairs).
        packing: Takes the kernel's complex pairs to packed matrices, shape (n², 2 × pairs).
        packing_slopes: Its derivatives by the incoherent shares.
    """

    gains: Complexes
    resonance_slopes: Complexes
    packing: Floats
    packing_slopes: Floats

    def packed(self, spectra: Complexes) -> Floats:
        """The kernel's entries as packed matrices: shape (k, bands, pairs) to (bands, n², k)."""
        return np.asarray(self.packing @ spectra.view(np.float32).transpose(1, 2, 0))


class RaoError:
    """Parameters: the smooth curves' weights, the resonances, and the incoherent shares."""

    def __init__(self, vessel: Vessel, responses: tuple[str, ...], speed: float) -> None:
        self.uncertainty = uncertainty = rao_uncertainty(vessel)
        self._count = count = len(responses)
        self._row, self._column = row, column = pairs(count)
        curves, actions = smooth_curves(vessel, responses, CELL_OMEGA)
        self._curves = curves.astype(np.float32)
        self.reach = curves**2  # how much each curve acts on each cell frequency
        self._actions = (actions[:, row] + actions[:, column].conj()).astype(np.complex64)
        self._band_actions = np.repeat(self._actions[:, None], len(BANDS), 1)

        found = resonances(vessel.raos, speed)
        self._resonant = np.array([i for i, name in enumerate(responses) if name in found], int)
        self.resonant = names = [responses[i] for i in self._resonant]
        self._nominal = np.array([(found[n].omega, found[n].damping) for n in names]).reshape(-1, 2)
        self._nominal_stiffness = band_stiffness(*self._nominal.T)[0]
        # From the real and imaginary part of a change in each resonant response, to each pair's.
        in_row, in_column = (1.0 * (own == self._resonant[:, None]) for own in (row, column))
        parts = np.stack([in_row + in_column, 1j * (in_row - in_column)], 1)
        self._to_pairs = parts.astype(np.complex64).view(np.float32)

        curve_count = len(curves)
        self.curves = slice(0, curve_count)
        self.resonances = slice(curve_count, curve_count + 2 * len(names))
        self.shares = slice(self.resonances.stop, None)
        self.roll_frequency = curve_count + names.index("roll") if "roll" in names else None
        self.roll_period = vessel.roll_period
        self.prior = Prior.of(
            *[(0.0, 1.0, 2.5, Group.RAO)] * curve_count,
            *[
                (0.0, uncertainty.roll_period, 0.08, Group.RAO)
                if name == "roll"
                else (0.0, uncertainty.period, 0.08, Group.RAO)
                for name in names
            ],
            *[
                (
                    0.0,
                    uncertainty.roll_damping if name == "roll" else uncertainty.damping,
                    0.4,
                    Group.RAO,
                )
                for name in names
            ],
            *[(math.log(uncertainty.incoherence / _MOST_INCOHERENT), 1.5, 1.5, Group.FIXED)]
            * (2 * count),
        )

    def factors(self, x: Floats) -> Factors:
        """The factors for parameters ``x``."""
        log_gain = self._curves.T @ (self._actions * x[self.curves, None].astype(np.float32))
        over_waves = np.exp(log_gain.real) * (np.cos(log_gain.imag) + 1j * np.sin(log_gain.imag))

        stiffness, log_slopes = band_stiffness(*self._shifted(x))
        ratio = np.ones((self._count, len(BANDS)), np.complex64)
        ratio[self._resonant] = self._nominal_stiffness / stiffness
        gains = np.repeat(over_waves[:, None], len(BANDS), 1)
        gains *= np.ascontiguousarray((ratio[self._row] * ratio[self._column].conj()).T)
        slopes = (-log_slopes).astype(np.complex64)[..., None].view(np.float32) @ self._to_pairs
        return Factors(
            gains,
            slopes.view(np.complex64).reshape(-1, *gains.shape[1:]),
            *self._packing(x[self.shares]),
        )

    def incoherent_shares(self, x: Floats) -> Floats:
        """The share of each response's power that the others do not explain."""
        shares = _MOST_INCOHERENT / (1 + np.exp(-x[self.shares].reshape(2, -1)))
        return np.asarray(shares.sum(axis=0))

    def fitted_resonances(self, x: Floats) -> dict[str, Resonance]:
        """The natural frequencies and dampings for parameters ``x``."""
        return dict(zip(self.resonant, map(Resonance, *self._shifted(x)), strict=True))

    def _shifted(self, x: Floats) -> Floats:
        return np.asarray(self._nominal.T * np.exp(x[self.resonances].reshape(2, -1)))

    def curve_slopes(self, by_frequency: Complexes) -> Complexes:
        """Derivatives by the curves, from the spectra's parts with shape (ω, bands, pairs)."""
        shape = by_frequency.shape[1:]
        flat = by_frequency.reshape(len(by_frequency), -1).view(np.float32)
        parts = (self._curves @ flat).view(np.complex64).reshape(-1, *shape)
        return np.asarray(parts * self._band_actions)

    def _packing(self, x: Floats) -> tuple[Floats, Floats]:
        """Incoherence takes from the cross-spectra and keeps the power, so it leaves Hs alone."""
        fraction = 1 / (1 + np.exp(-x.reshape(2, -1)))
        shares = _MOST_INCOHERENT * fraction
        rates = shares * (1 - fraction)
        coherent = 1 - shares[0] - shares[1]
        powers, blurring, crossing, involved = _packing_parts(self._count)
        kept = crossing * np.exp(np.log(coherent) @ involved)
        packing = powers + kept + blurring.transpose(1, 2, 0) @ shares[1]
        slopes = ((-rates / coherent)[:, :, None] * involved)[:, :, None] * kept
        slopes[1] += rates[1, :, None, None] * blurring
        return packing.astype(np.float32), slopes.reshape(-1, *packing.shape).astype(np.float32)


@cache
def _packing_parts(count: int) -> tuple[Floats, Floats, Floats, Floats]:
    """The packing of the powers, its change if one is blurred, and that of the cross-spectra.

    The last array is each response's exponent in each of the kernel's reals.
    """
    own, place, (row, column) = np.arange(count), channels(count), pairs(count)
    powers, crossing = np.zeros((2, count**2, 2 * len(row)))
    blurring = np.zeros((count, *powers.shape))
    powers[own, place.power] = 1
    blurring[own, own, place.power], blurring[own, own, place.blurred_power] = -1, 1
    crossing[np.arange(count, count**2), place.cross] = ROOT_2
    involved = (row == own[:, None]) / 2 + (column == own[:, None]) / 2
    return powers, blurring, crossing, np.repeat(involved, 2, axis=1)


def band_stiffness(omega: Floats, damping: Floats) -> tuple[Complexes, Complexes]:
    """1 − r² + 2iζr in each band, and the derivatives of its ln by ln ω_n and ln ζ."""
    ratio = BANDS / omega[:, None]
    smeared = np.sqrt(damping[:, None] ** 2 + _BAND_DAMPING**2)
    loss = 2j * smeared * ratio
    stiffness = 1 - ratio**2 + loss
    slopes = np.array([2 * ratio**2 - loss, loss * (damping[:, None] / smeared) ** 2])
    return stiffness, slopes / stiffness


@lru_cache(maxsize=64)
def rao_error(vessel: Vessel, responses: tuple[str, ...], speed: int) -> RaoError:
    """The error model at a speed in whole m/s."""
    return RaoError(vessel, responses, speed)
