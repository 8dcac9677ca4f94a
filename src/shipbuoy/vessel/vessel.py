"""The vessel, and the responses that her sensor sees."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property, lru_cache
from typing import Protocol

import numpy as np

from shipbuoy.arrays import Complexes, Floats
from shipbuoy.units import GRAVITY, KNOT, TAU
from shipbuoy.vessel.calibration import Calibration
from shipbuoy.vessel.conventions import Conventions
from shipbuoy.vessel.inertial import (
    GRAVITY_TILT,
    INERTIAL,
    STAND_INS,
    motion_of,
    order_of,
    split_sensor,
)
from shipbuoy.vessel.particulars import Particulars
from shipbuoy.vessel.points import Point
from shipbuoy.vessel.raos.base import Raos
from shipbuoy.vessel.raos.resonance import hull_frequency_of
from shipbuoy.vessel.raos.retuned import natural_roll_period, retuned_roll
from shipbuoy.waves.dispersion import encounter_frequency, wavenumber

SPEED_MARGIN = 1.0 * KNOT  # how far beyond their speeds RAOs are still used; chosen
AIR_GAP = "air_gap"  # the distance from a downward altimeter or radar to the water
HEAVE_FILTER_DAMPING = 0.705  # of critical; chosen: close to Butterworth's, as is usual
ROLL_STEP = 0.04  # in ln period; periods within one step share their RAOs and kernels; chosen
_STEERED = ("surge", "sway", "yaw")


class ByDraught(Protocol):
    """Gives one ship in any of her loading conditions; ``draught`` is her usual one."""

    draught: float | None

    def __call__(self, draught: float | None = None) -> Vessel:
        """The vessel at a draught, with the calibration that is nearest to it."""

    def uncalibrated(self, draught: float | None) -> Vessel:
        """The vessel at exactly this draught, as her file gives her."""


@dataclass(frozen=True, eq=False)
class Vessel:
    """A ship or a buoy. Make one with `load_vessel`. Only her ``name`` is public.

    Attributes:
        name: As the user wrote it.
        raos: At the motion point.
        particulars: None for a surface follower, or where an RAO file comes without them.
        sensor_position: Metres forward, to port and up from the motion point.
        depth: The water depth in metres; None is deep water.
        chosen_responses: The responses that the user wants used; None leaves it to us.
        notes: Sentences on what was assumed about her.
        sensor_delays: Seconds by which each response is logged late.
        air_gap_position: Of a relative-wave sensor, counted like ``sensor_position``.
        imus: The positions of an array's sensors, by name.
        limits: What she should not exceed, by the names and in the units of `quantities`.
        calibration: The one that ``raos`` and the sensor already hold.
        loadings: Gives her at another draught.
        conventions: What her file declares about her logs and her RAO table.
        anemometer_height: Metres above the sea at which her logs' wind holds.
        heave_filter: The corner in rad/s of the high-pass filter on her logged heave; 0 is none.
        points: The places on board for which figures are predicted.
    """

    name: str
    raos: Raos
    particulars: Particulars | None = None
    sensor_position: tuple[float, float, float] = (0.0, 0.0, 0.0)
    depth: float | None = None
    chosen_responses: tuple[str, ...] | None = None
    notes: tuple[str, ...] = ()
    sensor_delays: Mapping[str, float] = field(default_factory=dict)
    air_gap_position: tuple[float, float, float] | None = None
    imus: Mapping[str, tuple[float, float, float]] = field(default_factory=dict)
    limits: Mapping[str, float] = field(default_factory=dict)
    calibration: Calibration | None = None
    loadings: ByDraught | None = None
    conventions: Conventions = field(default_factory=Conventions)
    anemometer_height: float = 10.0
    heave_filter: float = 0.0
    points: tuple[Point, ...] = ()

    def __repr__(self) -> str:
        return f"Vessel({self.name!r})"

    @property
    def follows_surface(self) -> bool:
        """Whether she is a buoy, or a craft that moves like one."""
        return self.raos.source == "surface-follower"

    @property
    def hull_frequency(self) -> float:
        """The frequency in rad/s of a wave as long as the hull."""
        if self.particulars is None:
            return hull_frequency_of(self.raos)
        return float(np.sqrt(TAU * GRAVITY / self.particulars.length))

    @property
    def length(self) -> float:
        """In metres. Without particulars, it is the length that her heave RAO suggests."""
        if self.particulars is None:
            return TAU * GRAVITY / self.hull_frequency**2
        return self.particulars.length

    @cached_property
    def roll_period(self) -> float | None:
        """The natural period of her RAOs' roll in seconds; None if they have none."""
        return natural_roll_period(self.raos)

    @property
    def roll_is_guessed(self) -> bool:
        """Whether she is a model whose roll period was neither given nor learnt."""
        modelled = self.raos.source != "file" and self.calibration is None
        return modelled and self.particulars is not None and self.particulars.roll_period is None

    def with_roll_period(self, period: float) -> Vessel:
        """The same ship with another natural roll period, to within half of `ROLL_STEP`."""
        if self.roll_period is None:
            return self
        if abs(math.log(period / self.roll_period)) <= ROLL_STEP / 2 and not self.roll_is_guessed:
            return self
        return _at_roll_step(self, round(math.log(period) / ROLL_STEP))

    @property
    def responses(self) -> tuple[str, ...]:
        """The responses to estimate from: by default, none that steering or thrusters disturb."""
        array = (f"acc_z@{name}" for name in self.imus)
        if self.chosen_responses is not None:
            return (*self.chosen_responses, *array)
        own = (name for name in self.raos.responses if self.follows_surface or name not in _STEERED)
        return (*own, *[AIR_GAP] * (self.air_gap_position is not None), *array)

    @property
    def usable(self) -> tuple[str, ...]:
        """Those responses, and the raw IMU channels that can stand in for them."""
        return tuple(dict.fromkeys(n for name in self.responses for n in self.choices(name)))

    def choices(self, name: str) -> tuple[str, ...]:
        """A response, then what can stand in for it."""
        if sensor := split_sensor(name)[1]:
            return name, f"heave@{sensor}"
        if self.chosen_responses is not None:
            return (name,)
        # A surface follower stays square to apparent gravity, so it feels no horizontal force.
        blind = GRAVITY_TILT if self.follows_surface else {}
        known = measurable(self.raos)
        return (name, *(n for n in STAND_INS.get(name, ()) if n in known and n not in blind))

    def covers(self, speed: float) -> bool:
        """Whether the RAOs hold at a speed in m/s."""
        low, high = self.raos.speed_range
        return low - SPEED_MARGIN <= speed <= high + SPEED_MARGIN

    def levers(self, name: str, sensor: str | None = None) -> dict[str, float]:
        """The metres that each rotation adds to a response at the sensor, per radian."""
        x, y, z = self.imus[sensor] if sensor else self.sensor_position
        levers = {
            "surge": {"pitch": z, "yaw": -y},
            "sway": {"yaw": x, "roll": -z},
            "heave": {"roll": y, "pitch": -x},
        }
        return levers.get(name, {})

    def as_logged(self, name: str, encounter: Floats) -> Complexes:
        """What the sensor's delay and heave filter multiply a response by, at signed frequencies.

        Raw accelerations are not filtered, and nor is the heave of an array's sensors.
        """
        factor = np.exp(-1j * self.sensor_delays.get(motion_of(name), 0.0) * encounter)
        if name == "heave" and self.heave_filter:
            factor = factor * heave_high_pass(self.heave_filter, encounter)
        return np.asarray(factor)

    def transfer(
        self, responses: Sequence[str], speed: float, omega: Floats, beta: Floats
    ) -> Complexes:
        """RAOs at the sensor, shape (responses, *shape of ``omega`` and ``beta`` broadcast)."""
        at_point = cache(lambda part: self.raos.response(part, speed, omega, beta))
        encounter = encounter_frequency(omega, beta, speed, self.depth)
        raos = []
        for name in responses:
            if name == AIR_GAP and self.air_gap_position is not None:
                x, y, _ = self.air_gap_position
                path = x * np.cos(beta) + y * np.sin(beta)
                wave = np.exp(-1j * wavenumber(omega, self.depth) * path)
                raos.append(at_point("heave") + y * at_point("roll") - x * at_point("pitch") - wave)
                continue
            motion = name if name in self.raos.responses else motion_of(name)
            rao = at_point(motion)
            for part, arm in self.levers(motion, split_sensor(name)[1]).items():
                if arm and part in self.raos.responses:
                    rao = rao + arm * at_point(part)
            if motion != name:
                rao = rao * (1j * encounter) ** order_of(name)
                if name in GRAVITY_TILT:
                    angle, sign = GRAVITY_TILT[name]
                    rao = rao + sign * GRAVITY * at_point(angle)
            if self.sensor_delays or self.heave_filter:
                rao = rao * self.as_logged(name, encounter)
            raos.append(rao)
        return np.array(raos)


def heave_high_pass(corner: float, encounter: Floats) -> Complexes:
    """A motion sensor's heave filter, s⁴/(s² + 1.41·ω_c·s + ω_c²)², at s = i·ω_e."""
    s = 1j * encounter
    return np.asarray((s**2 / (s**2 + 2 * HEAVE_FILTER_DAMPING * corner * s + corner**2)) ** 2)


@lru_cache(maxsize=32)
def _at_roll_step(vessel: Vessel, step: int) -> Vessel:
    period, hull = math.exp(step * ROLL_STEP), vessel.particulars
    return replace(
        vessel,
        raos=retuned_roll(vessel.raos, period, vessel.depth),
        particulars=hull
        and replace(hull, gm=hull.gm_at(period), roll_period=period, roll_drift=0.0),
    )


def measurable(raos: Raos) -> tuple[str, ...]:
    """The RAOs' own responses, and the raw IMU channels that follow from them."""
    derived = (
        name
        for name, motion in INERTIAL.items()
        if {motion, GRAVITY_TILT.get(name, (motion,))[0]} <= set(raos.responses)
    )
    return tuple(dict.fromkeys((*raos.responses, *derived)))
