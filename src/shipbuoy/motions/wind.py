"""The true wind over a window, from whichever kind of wind the log holds.

A velocity is a complex number, north + i·east. That of a wind points to where it comes from.
"""

import math
from dataclasses import dataclass

import numpy as np

from shipbuoy.arrays import Complexes, Floats
from shipbuoy.motions.faults.anemometer import stuck, wild_winds
from shipbuoy.motions.faults.navigation import wild_speeds
from shipbuoy.motions.log import GROUND_SPEED, WIND_PAIRS, MotionLog, Note
from shipbuoy.motions.windows import Window
from shipbuoy.units import TAU

_STANDARD_HEIGHT = 10.0  # m
_KARMAN = 0.4
_NEAR = 60.0  # s within which the values of two columns belong together; chosen


@dataclass(frozen=True)
class Wind:
    """The true wind at 10 m over one window.

    Attributes:
        speed: Its mean, in m/s.
        direction: Where it comes from, in radians clockwise from north.
        steadiness: The resultant length of its direction, from 0 to 1. It is also 0 where the
            direction is not known in the frame of the record's heading.
        rise: The mean speed of the window's last third less that of its first third, in m/s.
        from_north: False where ``direction`` counts from the bow, or is not known.
    """

    speed: float
    direction: float
    steadiness: float = 1.0
    rise: float = 0.0
    from_north: bool = True


@dataclass(frozen=True, eq=False)
class Passage:
    """Her heading in radians, unwrapped, and her speed in m/s, at Unix times; None if not known."""

    time: Floats
    heading: Floats | None
    speed: Floats | None


def true_wind(apparent: Complexes, heading: Floats, velocity: Complexes) -> Complexes:
    """From the wind as met on board, whose real part is from ahead, and her own velocity."""
    return np.asarray(apparent * np.exp(1j * heading) - velocity)


def at_ten_metres(speed: float, height: float) -> float:
    """The speed at 10 m of a wind that has this one at a height."""
    reduced = speed
    for _ in range(8):
        reduced = speed / float(profile(reduced, height))
    return reduced


def profile(speed: float | Floats, height: float) -> Floats:
    """The ratio of the wind at a height to its ``speed`` at 10 m.

    The profile is neutral and logarithmic, with the drag coefficient of Large and Pond (1981).
    """
    drag = 1e-3 * np.maximum(1.2, 0.49 + 0.065 * np.minimum(speed, 25.0))  # theirs ends at 25 m/s
    return np.asarray(1 + np.sqrt(drag) / _KARMAN * math.log(height / _STANDARD_HEIGHT))


def wind_of(window: Window, passage: Passage, height: float, notes: list[Note]) -> Wind | None:
    """From the first of `WIND_PAIRS` that can be used, and else from a true wind's speed alone."""
    faults: list[str] = []
    for speed_name, angle_name in (*WIND_PAIRS, ("wind_speed", "")):
        time, speed, angle = _readings(window.log, speed_name, angle_name)
        if not len(time):
            continue
        if not angle_name and faults:
            break  # it comes from the same anemometer
        on_board, apparent = angle_name not in ("wind_from", ""), speed_name != "wind_speed"
        heading = np.zeros(len(time))
        if passage.heading is not None:
            heading = np.interp(time, passage.time, passage.heading)
        velocity = _velocity(window.log, passage, time, heading) if apparent else None
        if apparent and velocity is None:
            faults.append("The apparent wind cannot be made true without her speed")
        elif fault := stuck(speed, angle if on_board else None, heading, velocity):
            faults.append(fault)
        else:
            wind = speed * np.exp(1j * angle)
            if on_board:
                wind = true_wind(wind, heading, 0 * wind if velocity is None else velocity)
            has_heading = passage.heading is not None
            return _mean(
                (time - window.start) / (window.end - window.start),
                wind,
                height,
                in_frame=bool(angle_name) and (has_heading or on_board),
                from_north=bool(angle_name) and (has_heading or not on_board),
            )
    if faults:
        notes.append(Note(f"{faults[0]}, so the wind is left out.", kind="wind"))
    return None


def _mean(place: Floats, wind: Complexes, height: float, in_frame: bool, from_north: bool) -> Wind:
    """``place`` runs from 0 to 1 through the window."""
    speed, resultant = np.abs(wind), complex(wind.mean())
    mean = float(speed.mean())
    thirds = speed[place < 1 / 3], speed[place >= 2 / 3]
    ends = [at_ten_metres(float(third.mean()), height) for third in thirds if len(third)]
    rise = ends[-1] - ends[0] if ends else 0.0
    steadiness = min(abs(resultant) / mean, 1.0) if in_frame and mean else 0.0
    direction = float(np.angle(resultant)) % TAU % TAU
    return Wind(at_ten_metres(mean, height), direction, steadiness, rise, from_north)


def _readings(log: MotionLog, speed_name: str, angle_name: str) -> tuple[Floats, Floats, Floats]:
    """The times, speeds and angles of a pair's sound samples. Without a name, angles are zero."""
    time, speed = log.samples(speed_name)
    sound = ~wild_winds(speed)
    time, speed = time[sound], speed[sound]
    angle = _nearest(*log.samples(angle_name), time) if angle_name else np.zeros(len(time))
    paired = np.isfinite(angle)
    return time[paired], speed[paired], angle[paired]


def _velocity(log: MotionLog, passage: Passage, time: Floats, heading: Floats) -> Complexes | None:
    """Hers over ground, as far as the log tells it; else she goes where she heads."""
    if passage.speed is None:
        return None
    at, ground = log.samples(GROUND_SPEED)
    sound = ~wild_speeds(at, ground)
    ground = _nearest(at[sound], ground[sound], time)
    speed = np.where(np.isfinite(ground), ground, np.interp(time, passage.time, passage.speed))
    course = _nearest(*log.samples("course"), time)
    known = np.isfinite(course) & (passage.heading is not None)
    return np.where(known, np.abs(speed) * np.exp(1j * course), speed * np.exp(1j * heading))


def _nearest(time: Floats, values: Floats, wanted: Floats) -> Floats:
    """The value nearest to each wanted time; NaN where none is near."""
    if not len(time):
        return np.full(len(wanted), np.nan)
    index = np.searchsorted((time[1:] + time[:-1]) / 2, wanted)
    return np.where(np.abs(time[index] - wanted) <= _NEAR, values[index], np.nan)
