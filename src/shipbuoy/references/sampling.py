"""Interpolation in a grid's time and space, reading only what lies near the track."""

import math
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from shipbuoy.arrays import Floats
from shipbuoy.references.places import EARTH_KM, NEAR_KM, on_sphere
from shipbuoy.references.variables import VERSIONS
from shipbuoy.units import wrap_degrees

_MOST_READ = 2_000_000  # values at once

Indexes = dict[str, NDArray[Any]]


@dataclass(frozen=True)
class Stencil:
    """For each window, its neighbours' indexes by dimension, and their weights."""

    indexes: Indexes
    weights: Floats

    def __mul__(self, other: "Stencil") -> "Stencil":
        own, others = self.weights.shape[1], other.weights.shape[1]
        indexes = {dim: np.repeat(at, others, axis=1) for dim, at in self.indexes.items()}
        indexes |= {dim: np.tile(at, own) for dim, at in other.indexes.items()}
        return Stencil(
            indexes, np.repeat(self.weights, others, axis=1) * np.tile(other.weights, own)
        )

    def read(self, variable: xr.DataArray) -> Floats:
        """Values by window and neighbour, then by the variable's other dimensions."""
        if VERSIONS in variable.dims:
            versions = (variable.isel({VERSIONS: n}) for n in range(variable.sizes[VERSIONS]))
            return reduce(self._or_else, map(self.read, versions))
        variable = variable.transpose(*self.indexes, ...)
        values = np.full((*self.weights.shape, *variable.shape[len(self.indexes) :]), np.nan)
        if (used := self.weights > 0).any():
            values[used] = _gather(variable, {dim: at[used] for dim, at in self.indexes.items()})
        return values

    @staticmethod
    def _or_else(first: Floats, second: Floats) -> Floats:
        given = np.isfinite(first).any(axis=tuple(range(2, first.ndim)), keepdims=True)
        return np.where(given, first, second)

    def mean(self, values: Floats) -> Floats:
        """Over the neighbours that have a value; NaN where land or ice has most of the weight."""
        weights = self.weights.reshape(self.weights.shape + (1,) * (values.ndim - 2))
        weights = weights * np.isfinite(values)
        total = weights.sum(axis=1)
        summed = (weights * np.where(np.isfinite(values), values, 0)).sum(axis=1)
        return np.asarray(summed / np.where(total >= 0.5, total, np.nan))


def between(dim: str | None, axis: Floats, at: Floats, widest: float, near: float) -> Stencil:
    """Linear weights across steps up to ``widest``; elsewhere a node that is ``near``, if any.

    An axis of one value need not be a dimension.
    """
    order = np.argsort(axis)
    axis = axis[order]
    above = np.searchsorted(axis, at)
    pair = np.clip(np.column_stack([above - 1, above]), 0, len(axis) - 1)
    distance = np.abs(axis[pair] - at[:, None])
    step = np.diff(axis[pair], axis=1)
    bridged = (step > 0) & (step <= widest)
    nearest = (np.arange(2) == distance.argmin(axis=1)[:, None]) & (distance <= near)
    weights = np.where(bridged, 1 - distance / np.where(bridged, step, 1), nearest)
    return Stencil({dim: order[pair]} if dim else {}, np.nan_to_num(weights))


def on_grid(
    latitudes: xr.DataArray, longitudes: xr.DataArray, latitude: Floats, longitude: Floats
) -> Stencil:
    """Bilinear weights, also across the seam of a grid that goes round the Earth."""
    rows, columns = np.ravel(latitudes.values), np.ravel(longitudes.values) % 360
    north, east = (str(axis.dims[0]) if axis.dims else None for axis in (latitudes, longitudes))
    near = 0.25  # degrees beyond the edge
    across = between(north, rows, latitude, 1.5 * spacing(rows), near)
    thrice = np.r_[columns - 360, columns, columns + 360]
    along = between(east, thrice, longitude % 360, 1.5 * spacing(columns), near)
    indexes = {dim: at % len(columns) for dim, at in along.indexes.items()}
    return across * Stencil(indexes, along.weights)


def at_stations(
    latitudes: xr.DataArray, longitudes: xr.DataArray, latitude: Floats, longitude: Floats
) -> Stencil:
    """The nearest station, if it is within `NEAR_KM`."""
    from scipy.spatial import KDTree

    stations = np.nan_to_num(on_sphere(latitudes.values, longitudes.values), nan=9)
    chord, index = KDTree(stations).query(np.nan_to_num(on_sphere(latitude, longitude)))
    weights = (chord * EARTH_KM <= NEAR_KM).astype(float)
    return Stencil({str(latitudes.dims[0]): index[:, None]}, weights[:, None])


def spacing(axis: Floats) -> float:
    """An axis's usual step in degrees."""
    return float(np.median(np.abs(wrap_degrees(np.diff(axis))))) if axis.size > 1 else 0.0


def _gather(variable: xr.DataArray, indexes: Indexes) -> Floats:
    """Read the box round the points, halving the points until it is small."""
    box = {dim: slice(int(at.min()), int(at.max()) + 1) for dim, at in indexes.items()}
    sides = {dim: side.stop - side.start for dim, side in box.items()}
    size = math.prod(sides.values())
    if size == 1 or size * math.prod(variable.shape[len(box) :]) <= _MOST_READ:
        within = tuple(at - box[dim].start for dim, at in indexes.items())
        return np.asarray(variable.isel(box).values[within], float)
    longest = max(sides, key=sides.__getitem__)
    lower = indexes[longest] < box[longest].start + sides[longest] // 2
    values = np.empty((len(lower), *variable.shape[len(box) :]))
    for half in (lower, ~lower):
        values[half] = _gather(variable, {dim: at[half] for dim, at in indexes.items()})
    return values
