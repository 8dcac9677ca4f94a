"""Splitting a directional spectrum into its wave systems."""

from functools import lru_cache

import numpy as np

from shipbuoy.arrays import Floats, Integers, Mask

_STEPS = [(row, column) for row in (0, -1, 1) for column in (0, -1, 1)]
# Chosen by judgement.
_LEAST_SHARE = 0.02  # of the variance
_SHALLOW_SADDLE = 0.65  # of the lower peak
_MOST_SYSTEMS = 4


def watershed(density: Floats, widths: Floats) -> list[Mask]:
    """One mask per system, which together cover the spectrum.

    Each cell belongs to the peak that steepest ascent leads to. Small basins, and those behind a
    shallow saddle, then join the neighbour with which they share the highest saddle.
    """
    energy = density * widths[:, None]
    if energy.sum() <= 0:
        return []
    neighbours, height = _neighbours(*density.shape), density.ravel()
    order = np.argsort(height, kind="stable")  # breaks ties, so plateaus drain
    rank = np.empty_like(order)
    rank[order] = np.arange(len(order))
    basin = order[rank[neighbours].max(axis=0)]
    while not np.array_equal(basin[basin], basin):
        basin = basin[basin]
    # Only the steps from one basin to another matter from here on.
    step, start = np.nonzero(basin[neighbours] != basin)
    crossings = np.array([start, neighbours[step, start]])
    while _merge_one(basin, crossings, height, energy.ravel() / energy.sum()):
        pass
    return [(basin == peak).reshape(density.shape) for peak in _peaks(basin)]


@lru_cache(maxsize=4)
def _neighbours(frequencies: int, directions: int) -> Integers:
    """Each cell itself and the eight around it, shape (9, cells)."""
    rows = np.arange(frequencies)
    cells = np.arange(frequencies * directions).reshape(frequencies, directions)
    return np.stack(
        [np.roll(cells[np.clip(rows + i, 0, rows[-1])], j, 1).ravel() for i, j in _STEPS]
    )


def _peaks(basin: Integers) -> Integers:
    return np.flatnonzero(basin == np.arange(len(basin)))


def _merge_one(basin: Integers, crossings: Integers, height: Floats, share: Floats) -> bool:
    """Join the smallest basin that is no system to its neighbour, in place."""
    peaks, (left, entered) = _peaks(basin), basin[crossings]
    shares, saddles = np.bincount(basin, share)[peaks], height[crossings].min(axis=0)
    for index in np.argsort(shares)[:-1]:
        peak = peaks[index]
        passes = np.where((left == peak) & (entered != peak), saddles, -1.0)
        other = entered[np.argmax(passes)]
        shallow = passes.max() > _SHALLOW_SADDLE * min(height[peak], height[other])
        if shallow or shares[index] < _LEAST_SHARE or len(peaks) > _MOST_SYSTEMS:
            basin[(basin == peak) | (basin == other)] = (
                peak if height[peak] > height[other] else other
            )
            return True
    return False
