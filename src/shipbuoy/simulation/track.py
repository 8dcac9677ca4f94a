"""A ship's heading and speed over time."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from shipbuoy.arrays import Floats
from shipbuoy.errors import InputError
from shipbuoy.units import KNOT

Schedule: TypeAlias = float | Sequence[tuple[float, float]]


@dataclass(frozen=True)
class Track:
    """Heading (rad, unwrapped), speed (m/s) and position (m) at evenly spaced times (s)."""

    time: Floats
    heading: Floats
    speed: Floats
    north: Floats
    east: Floats


def sail(time: Floats, heading_deg: Schedule, speed_kn: Schedule) -> Track:
    """The track for a heading and a speed that are constant, or linear between (s, value) points.

    Between two points she turns the shorter way round.
    """
    at, headings = _points(heading_deg, "heading")
    heading = np.interp(time, at, np.unwrap(np.radians(headings)))
    speed = np.interp(time, *_points(speed_kn, "speed")) * KNOT
    velocity = speed * np.exp(1j * heading)
    position = np.append(0, np.cumsum((velocity[1:] + velocity[:-1]) / 2 * np.diff(time)))
    return Track(time, heading, speed, position.real, position.imag)


def _points(schedule: Schedule, name: str) -> tuple[Floats, Floats]:
    points = np.asarray(schedule, dtype=float)
    if points.ndim == 0:
        points = np.array([[0.0, points]])
    shaped = points.ndim == 2 and points.shape[1] == 2 and len(points) > 0
    if not shaped or not np.isfinite(points).all() or np.any(np.diff(points[:, 0]) <= 0):
        raise InputError(
            f"the {name} is neither a number nor a schedule",
            "Give a number, or (seconds, value) pairs with rising times.",
        )
    return points[:, 0], points[:, 1]
