"""Distances on the Earth."""

import numpy as np
from numpy.typing import ArrayLike

from shipbuoy.arrays import Floats
from shipbuoy.units import EARTH_RADIUS

NEAR_KM = 50.0  # within which a station's sea is hers. Chosen
EARTH_KM = EARTH_RADIUS / 1000


def on_sphere(latitude: ArrayLike, longitude: ArrayLike) -> Floats:
    """Unit vectors along a last axis, from degrees."""
    north, east = np.radians(latitude), np.radians(longitude)
    radius = np.cos(north)
    return np.stack([radius * np.cos(east), radius * np.sin(east), np.sin(north)], axis=-1)


def kilometres(latitudes: Floats, longitudes: Floats, latitude: float, longitude: float) -> Floats:
    """The chords from many places to one."""
    chords = on_sphere(latitudes, longitudes) - on_sphere(latitude, longitude)
    return np.asarray(EARTH_KM * np.linalg.norm(chords, axis=-1))
