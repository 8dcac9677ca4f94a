"""What every source of RAOs offers, and the limits that all of them share in long waves."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Literal

import numpy as np

from shipbuoy.arrays import Complexes, Floats
from shipbuoy.waves.dispersion import wavenumber

MOTIONS = ("surge", "sway", "heave", "roll", "pitch", "yaw")
CORE_MOTIONS = ("heave", "roll", "pitch")  # those that a motion sensor gives
ROTATIONS = ("roll", "pitch", "yaw")
ANTISYMMETRIC = ("sway", "roll", "yaw")  # these change sign when the waves change side

Source = Literal["file", "hull", "closed-form", "surface-follower"]


class Raos(ABC):
    """Complex responses per metre of wave amplitude, in m/m and rad/m, at the motion point."""

    source: Source
    responses: tuple[str, ...]
    # Motions that `response` gives too, for predictions alone: no estimate or table holds them.
    unlisted: tuple[str, ...] = ()
    speed_range: tuple[float, float] = (-math.inf, math.inf)  # m/s
    mesh_sha256: str | None = None  # of the user's mesh, if they were computed on one
    # Whoever changes what a model gives raises this in its class. Calibrations of version 1 were
    # learnt on revision 1, and have no other way to tell a changed model from a changed ship.
    revision = 1
    # Computes them as before a change of form, for the calibrations that were learnt on that.
    former: "Callable[[], Raos] | None" = None

    @abstractmethod
    def response(self, name: str, speed: float, omega: Floats, beta: Floats) -> Complexes:
        """One RAO at a speed (m/s), for wave frequencies and headings that broadcast together."""

    def gives(self, name: str) -> bool:
        """Whether `response` knows the name."""
        return name in self.responses or name in self.unlisted

    def known_resonances(self) -> dict[str, tuple[float, float]]:
        """The natural frequency and damping of responses for which they need not be read off."""
        return {}

    def with_roll_period(self, period: float) -> "Raos":
        """A model's RAOs for the same hull with another roll period; a table's stay as they are."""
        return self


def long_wave_limit(name: str, omega: Floats, beta: Floats, depth: float | None) -> Complexes:
    """The response of a body that moves with the water's surface; zero for any but a motion."""
    k = wavenumber(omega, depth)
    orbit = 1.0 if depth is None else 1 / np.tanh(k * depth)
    limit: Complexes | complex
    match name:
        case "surge":
            limit = -1j * orbit * np.cos(beta)
        case "sway":
            limit = -1j * orbit * np.sin(beta)
        case "heave":
            limit = 1
        case "roll":
            limit = -1j * k * np.sin(beta)
        case "pitch":
            limit = 1j * k * np.cos(beta)
        case _:
            limit = 0
    return np.asarray(limit + np.zeros(np.broadcast_shapes(k.shape, np.shape(beta)), complex))


class SurfaceFollower(Raos):
    """A buoy, or a craft so small that every wave is long."""

    source = "surface-follower"
    responses = ("surge", "sway", "heave", "roll", "pitch")

    def __init__(self, depth: float | None = None) -> None:
        self.depth = depth

    def response(self, name: str, speed: float, omega: Floats, beta: Floats) -> Complexes:
        return long_wave_limit(name, omega, beta, self.depth)
