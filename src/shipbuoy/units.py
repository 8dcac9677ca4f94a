"""Constants, and conversions between users' units and the SI units and radians used inside."""

import math
import re
from datetime import UTC, datetime, timedelta
from typing import TypeVar

from shipbuoy.arrays import Floats
from shipbuoy.errors import InputError

GRAVITY = 9.80665  # m/s²
WATER_DENSITY = 1025.0  # kg/m³
KNOT = 1852 / 3600  # m/s
TAU = 2 * math.pi

_SECONDS = {"s": 1, "sec": 1, "m": 60, "min": 60, "h": 3600, "hr": 3600, "d": 86400}
_Angle = TypeVar("_Angle", float, Floats)


def wrap(angle: _Angle) -> _Angle:
    """The same angle in [-π, π)."""
    return (angle + math.pi) % TAU - math.pi


def compass_degrees(angle: float) -> float:
    """An angle in radians as degrees in [0, 360)."""
    return math.degrees(angle) % 360 % 360  # a tiny negative angle first rounds to 360


def seconds(duration: str | float | timedelta) -> float:
    """A positive duration in seconds, from text such as ``30min``, a timedelta or seconds."""
    if isinstance(duration, timedelta):
        value = duration.total_seconds()
    elif isinstance(duration, str):
        match = re.fullmatch(r"\s*(\d+\.?\d*|\.\d+)\s*([a-z]+)\s*", duration.lower())
        if match is None or match[2] not in _SECONDS:
            raise InputError(
                f"{duration!r} is not a duration", "Write a number and a unit: 90s, 30min or 1.5h."
            )
        value = float(match[1]) * _SECONDS[match[2]]
    else:
        value = float(duration)
    if not 0 < value < math.inf:
        raise InputError(f"the duration {duration!r} is not above zero", "Give one such as 30min.")
    return value


def unix(moment: str | datetime) -> float:
    """A datetime or ISO 8601 text as Unix seconds; without a zone it is UTC."""
    try:
        moment = datetime.fromisoformat(moment.strip()) if isinstance(moment, str) else moment
        return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
    except (ValueError, AttributeError):
        cause = f"{str(moment)[:60]!r} is not a time"
        raise InputError(cause, "Write it as 2026-01-31T12:00, in UTC.") from None


def utc(unix_time: float) -> datetime:
    """Unix seconds as a time in UTC, to the millisecond."""
    return datetime(1970, 1, 1, tzinfo=UTC) + timedelta(milliseconds=round(unix_time * 1000))


def iso(moment: datetime) -> str:
    """ISO 8601 in UTC, with milliseconds only where there are any."""
    precision = "milliseconds" if moment.microsecond else "seconds"
    return moment.astimezone(UTC).isoformat(timespec=precision).replace("+00:00", "Z")
