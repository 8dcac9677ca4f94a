"""Her way over ground, from her positions."""

import numpy as np

from shipbuoy.arrays import Complexes, Floats
from shipbuoy.motions.log import MotionLog
from shipbuoy.units import EARTH_RADIUS, KNOT

# All chosen.
_BASELINE = 120.0  # s; long enough for the waves and a receiver's noise not to show
_KEEPING_STATION = 0.5 * KNOT
_FASTEST = 60 * KNOT
_LONGEST_GAP = 600.0  # s


def ground_velocity(time: Floats, latitude: Floats, longitude: Floats) -> Complexes:
    """North + i·east in m/s at each of some fixes, whose angles are in radians."""
    before = np.minimum(np.searchsorted(time, time - _BASELINE / 2), np.arange(len(time)) - 1)
    after = np.maximum(np.searchsorted(time, time + _BASELINE / 2) - 1, np.arange(len(time)) + 1)
    before, after = np.maximum(before, 0), np.minimum(after, len(time) - 1)
    east = (np.unwrap(longitude)[after] - np.unwrap(longitude)[before]) * np.cos(latitude)
    way = EARTH_RADIUS * (latitude[after] - latitude[before] + 1j * east)
    return np.asarray(way / np.maximum(time[after] - time[before], 1e-3))


def speed_from_positions(log: MotionLog, time: Floats, heading: Floats | None) -> Floats | None:
    """Her speed ahead at some Unix times, or None if the log's positions do not give it."""
    if not {"latitude", "longitude"} <= set(log.columns):
        return None
    latitude, longitude = log.columns["latitude"], log.columns["longitude"]
    fixed = np.isfinite(latitude + longitude) & ((latitude != 0) | (longitude != 0))
    fixes, latitude, longitude = log.time[fixed], latitude[fixed], longitude[fixed]
    # A logger repeats a slow receiver's last fix, and a position that never changes was typed.
    fresh = np.append(True, (np.diff(latitude) != 0) | (np.diff(longitude) != 0))[: len(fixes)]
    if fresh.sum() < 3:
        return None
    velocity = ground_velocity(fixes[fresh], latitude[fresh], longitude[fresh])
    sound = np.abs(velocity) < _FASTEST
    fixes, velocity = fixes[fresh][sound], velocity[sound]
    if np.diff(fixes, prepend=time[0], append=time[-1]).max() > _LONGEST_GAP or not sound.any():
        return None
    if heading is None:
        speed = np.interp(time, fixes, np.abs(velocity))
    else:
        ahead = velocity * np.exp(-1j * np.interp(fixes, time, heading))
        speed = np.interp(time, fixes, ahead.real)
    return np.asarray(speed * (np.abs(speed).mean() > _KEEPING_STATION))
