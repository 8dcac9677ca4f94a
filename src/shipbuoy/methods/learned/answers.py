"""What the network answers, and the sea that an answer stands for.

An answer holds ln(Hs / the size of her motions), ln of the mean frequency, the sea's mean resultant
as seen from her bow, the root of each frequency's share of the variance, and that root times the
first circular moment at every other frequency. It is mirrored with its window.
"""

import numpy as np

from shipbuoy.arrays import Complexes, Floats
from shipbuoy.methods.learned.features import Windows
from shipbuoy.units import TAU, wrap
from shipbuoy.waves.sea_state import DIRECTIONS, OMEGA, Partition, SeaState, peak_frequency
from shipbuoy.waves.shapes import cos_2s

_NODES = np.geomspace(0.22, 3.0, 29)  # rad/s; 10 % apart, as the bands of the features are
_SHARES = slice(4, 4 + len(_NODES))
# How much each part counts in training. Chosen: Hs comes first, then the direction.
_WEIGHTS = np.concatenate([[9.0, 5.0, 3.5, 3.5], np.full(len(_NODES), 2.0), np.full(30, 1.0)])
GROUPS = ((slice(0, 1), 1.8), (slice(1, 2), 0.5), (slice(2, 4), 0.5), (slice(4, None), 0.5))
_LONGEST_MOMENT = 0.98  # derived: as narrow as the 5° cells can show


def answers_for(omega: Floats, variance: Floats, moment: Complexes, windows: Windows) -> Floats:
    """The right answers for seas with this variance and first moment in cells at ``omega``."""
    total = variance.sum(axis=1)
    shares = variance / total[:, None]
    pulls = shares * (moment.real + 1j * windows.hand[:, None] * moment.imag)
    fine, coarse = _hats(_NODES, omega), _hats(_NODES[::2], omega)
    turning = pulls @ coarse / np.sqrt(shares @ coarse + 1e-9)
    resultant = pulls.sum(axis=1)
    parts = [np.log(4 * np.sqrt(total) / windows.size), np.log(shares @ omega), resultant.real]
    parts += [resultant.imag, np.sqrt(shares @ fine), turning.real, turning.imag]
    return np.asarray(np.column_stack(parts) * _WEIGHTS, np.float32)


def log_heights(answers: Floats) -> Floats:
    """The first of the `figures` alone."""
    return np.asarray(answers[:, 0] / _WEIGHTS[0])


def figures(answers: Floats) -> Floats:
    """ln(Hs / size), ln Tp and the direction from her bow, shape (answers, 3)."""
    plain = answers / _WEIGHTS
    period = TAU / peak_frequency(OMEGA, _spectra(plain))
    return np.column_stack([plain[:, 0], np.log(period), np.arctan2(plain[:, 3], plain[:, 2])])


def misses(true: Floats, found: Floats) -> Floats:
    """By how much the true `figures` exceed those that were found."""
    return np.column_stack([true[:, :2] - found[:, :2], wrap(true[:, 2] - found[:, 2])])


def sea_of(answer: Floats, size: float, hand: float, heading: float) -> SeaState:
    """The sea of one answer, with cos-2s spreading, for a window of this size and hand."""
    plain = answer / _WEIGHTS
    hs, spectrum = size * float(np.exp(plain[0])), _spectra(plain[None])[0]
    real, imaginary = plain[_SHARES.stop :].reshape(2, -1)
    shares = np.maximum(plain[_SHARES], 0) ** 2 @ _hats(_NODES[::2], _NODES)
    moment = _hats(_NODES[::2], OMEGA) @ ((real + 1j * imaginary) / np.sqrt(shares + 1e-3))
    length = np.minimum(np.abs(moment), _LONGEST_MOMENT)
    # The whole sea's direction is answered best, so the directions by frequency are turned to it.
    own = (spectrum * np.gradient(OMEGA) * length) @ np.exp(1j * np.angle(moment))
    from_bow = np.arctan2(plain[3], plain[2]) + np.angle(moment) - np.angle(own)
    wave_from = heading + hand * from_bow
    spreading = cos_2s(DIRECTIONS - wave_from[:, None], (length / (1 - length))[:, None])
    density = spreading * (spectrum * hs**2 / 16 / TAU / spreading.mean(axis=1))[:, None]
    sea = SeaState(OMEGA, DIRECTIONS, density.astype(np.float32))
    return SeaState(OMEGA, DIRECTIONS, sea.density, (Partition(hs, sea.tp_s, sea.mean_from_deg),))


def _spectra(plain: Floats) -> Floats:
    """Frequency spectra of unit variance on `OMEGA`, tilted to the answered mean frequency."""
    step = np.log(_NODES[1] / _NODES[0])
    bells = np.exp(-0.5 * np.minimum((np.log(_NODES[:, None] / OMEGA) / (0.6 * step)) ** 2, 100))
    shares = (np.maximum(plain[:, _SHARES], 1e-4) @ bells) ** 2
    for _ in range(3):  # Newton's steps
        shares /= shares.sum(axis=1, keepdims=True)
        mean = shares @ OMEGA
        slope = shares @ (OMEGA * np.log(OMEGA)) / mean - shares @ np.log(OMEGA)
        shares *= OMEGA ** np.clip((plain[:, 1] - np.log(mean)) / slope, -0.5, 0.5)[:, None]
    return np.asarray(shares / shares.sum(axis=1, keepdims=True) / np.gradient(OMEGA))


def _hats(nodes: Floats, omega: Floats) -> Floats:
    """The weights of linear interpolation in ln ω, shape (ω, nodes)."""
    place = np.interp(np.log(omega), np.log(nodes), np.arange(len(nodes)))
    return np.asarray(np.maximum(1 - np.abs(place[:, None] - np.arange(len(nodes))), 0))
