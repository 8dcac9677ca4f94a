"""Cross-spectral matrices of a leg, averaged over bands of encounter frequency."""

from dataclasses import dataclass

import numpy as np
from scipy import fft

from shipbuoy.arrays import Complexes, Floats, Mask
from shipbuoy.motions.legs import Course, courses, split_legs
from shipbuoy.motions.record import Record
from shipbuoy.motions.resample import runs
from shipbuoy.units import TAU

_RAMP_SHARE = 0.04  # of an unbroken run, at each end
_RAMP_LIMITS = (12.0, 45.0)  # s
_FINEST_RESOLUTION = 1200.0  # s; shorter legs are padded, so that narrow bands are sampled


@dataclass(frozen=True, eq=False)
class LegSpectra:
    """One leg's spectra.

    Attributes:
        edges: Of the bands that the sample rate resolves, in rad/s, shape (b + 1,).
        matrices: R_ij = ⟨X_i X_j*⟩, one-sided and per rad/s, shape (b, n, n).
        bins: The independent frequencies in each band, shape (b,).
        leakage: How much of each true band's density shows in each measured one,
            shape (b, all bands).
        courses: How the ship sailed.
    """

    edges: Floats
    matrices: Complexes
    bins: Floats
    leakage: Floats
    courses: list[Course]


def leg_spectra(record: Record, edges: Floats, lowest: float = 0.0) -> list[LegSpectra]:
    """The spectra of each leg above ``lowest`` rad/s, from one lightly tapered FFT."""
    resolved = edges[(lowest <= edges) & (edges <= 0.9 * record.nyquist)]
    valid = record.valid
    spectra = []
    for leg in split_legs(record):
        taper = _taper(valid[leg], record.interval)
        size = fft.next_fast_len(max(len(taper), int(_FINEST_RESOLUTION / record.interval)), True)
        step = TAU / (size * record.interval)
        transform = fft.rfft(detrended(record.motions[:, leg]) * taper, size)
        transform = transform[:, : int(resolved[-1] / step) + 2].T
        periodogram = transform[:, :, None] * transform[:, None, :].conj()
        power = float(np.sum(taper**2))
        duration = power**2 / np.sum(taper**4) * record.interval
        spectra.append(
            LegSpectra(
                edges=resolved,
                matrices=_band_means(periodogram, step, resolved) * record.interval / np.pi / power,
                bins=np.diff(resolved) * duration / TAU,
                leakage=_leakage(taper, record.interval, resolved, edges),
                courses=courses(record.heading[leg], record.speed[leg], taper**2),
            )
        )
    return spectra


def detrended(motions: Floats) -> Floats:
    """The series less their list, trim and drift, with zero in the gaps."""
    valid = np.asarray(np.isfinite(motions).all(axis=0))
    terms = np.vander(np.linspace(-1, 1, len(valid))[valid], 3)
    values = motions[:, valid]
    result = np.zeros(motions.shape)
    result[:, valid] = values - np.linalg.solve(terms.T @ terms, terms.T @ values.T).T @ terms.T
    return result


def _taper(valid: Mask, interval: float) -> Floats:
    """One, with a cosine ramp at both ends of every unbroken run."""
    taper = np.zeros(len(valid))
    for start, end in runs(valid):
        length = (end - start) * interval
        ramp = min(float(np.clip(_RAMP_SHARE * length, *_RAMP_LIMITS)), length / 3)
        since = (np.arange(end - start) + 0.5) * interval
        inward = np.minimum(since, length - since) / ramp
        taper[start:end] = np.sin(np.minimum(inward, 1) * np.pi / 2) ** 2
    return taper


def _band_means(values: Complexes, step: float, edges: Floats) -> Complexes:
    """Means over bands of values at multiples of ``step``; a bin on an edge is shared."""
    bin_edges = (np.arange(len(values) + 1) - 0.5) * step
    overlap = np.diff(np.clip(bin_edges, edges[:-1, None], edges[1:, None]), axis=1)
    weights = overlap / np.diff(edges)[:, None]
    return np.asarray(np.tensordot(weights, values, 1))


def _leakage(taper: Floats, interval: float, measured: Floats, true: Floats) -> Floats:
    """The taper's spectral window, integrated over each pair of bands."""
    stride = max(int(0.5 / interval), 1)
    size = fft.next_fast_len(8 * (len(taper) // stride + 1), True)
    window = np.abs(fft.rfft(taper[::stride], size)) ** 2
    offset = np.arange(len(window)) * TAU / (size * stride * interval)
    # Integrate the window's tail twice from far away, where its values are small.
    beyond = np.cumsum(window[::-1])[::-1] - window / 2
    beyond /= 2 * beyond[0]
    twice = (np.cumsum(beyond[::-1])[::-1] - beyond / 2) * offset[1]
    distance = measured[:, None] - true
    integral = np.interp(np.abs(distance), offset, twice) + np.maximum(distance, 0)
    leakage = -np.diff(np.diff(integral, axis=0), axis=1) / np.diff(measured)[:, None]
    return np.asarray(np.where(leakage > 1e-10, leakage, 0))
