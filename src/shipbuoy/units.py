"""Constants, the table of units, and conversions to the SI units and radians used inside."""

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
Z_90 = 1.645  # standard deviations from the middle of a normal 90 % interval to each end

DAY = 86400.0  # s
FOOT = 0.3048  # m
EARTH_RADIUS = 6_371_000.0  # m


class Units(dict[str, float]):
    """The units of one quantity: by each symbol, its factor to SI units and radians.

    The first is the unit of shipbuoy's own files. ``spellings`` gives the symbol for each way in
    which people write a unit, in lower case and with only its letters and digits.
    """

    def __init__(self, *rows: tuple[str, float, str]) -> None:
        super().__init__((symbol, factor) for symbol, factor, _ in rows)
        self.spellings = {word: symbol for symbol, _, words in rows for word in words.split()}

    def spellings_of(self, symbol: str) -> dict[str, str]:
        """The part of ``spellings`` that means one unit."""
        return {word: meant for word, meant in self.spellings.items() if meant == symbol}


LENGTH = Units(
    ("m", 1.0, "m meter meters metre metres"),
    ("cm", 0.01, "cm centimeter centimeters centimetre centimetres"),
    ("mm", 0.001, "mm millimeter millimeters millimetre millimetres"),
    ("ft", FOOT, "ft foot feet"),
)
MODEL_LENGTH = {**LENGTH, "km": 1000.0, "in": 0.0254}  # seakeeping programs also offer these
ANGLE = Units(
    ("deg", math.radians(1), "deg degree degrees degt degtrue degreetrue degreestrue"),
    ("rad", 1.0, "rad radian radians"),
)
SPEED = Units(
    ("kn", KNOT, "kn kt kts knot knots"),
    ("m/s", 1.0, "ms mps ms1 msec"),
    ("km/h", 1 / 3.6, "kmh kph kmph kmh1"),
)
WIND_SPEED = Units(
    ("m/s", 1.0, " ".join(SPEED.spellings_of("m/s"))),
    *((unit, SPEED[unit], " ".join(SPEED.spellings_of(unit))) for unit in ("kn", "km/h")),
    ("mph", 5280 * FOOT / 3600, "mph"),
)
ACCELERATION = Units(
    ("m/s2", 1.0, "ms2 mss mps2 msec2"),
    ("g", GRAVITY, "g"),
    ("mg", GRAVITY / 1000, "mg"),
    ("ft/s2", FOOT, "fts2"),
)
ANGULAR_RATE = Units(
    ("deg/s", math.radians(1), "degs degs1 dps degsec degrees1 degreess degreess1"),
    ("rad/s", 1.0, "rads rads1 radsec radians1 radianss"),
)
FREQUENCY = Units(("rad/s", 1.0, "rads rads1 radsec"), ("Hz", TAU, "hz"))
DURATION = Units(
    ("s", 1.0, "s sec secs second seconds"),
    ("ms", 1e-3, "ms msec millis milliseconds"),
    ("us", 1e-6, "us usec micros microseconds"),
    ("ns", 1e-9, "ns nanos nanoseconds"),
    ("min", 60.0, "min minutes"),
    ("h", 3600.0, "h hr hours"),
    ("days", DAY, "days"),
)

# How a duration may end in an argument, where "m" cannot mean metres.
_SUFFIXES = {"s": "s", "sec": "s", "m": "min", "min": "min", "h": "h", "hr": "h", "d": "days"}
_Angle = TypeVar("_Angle", float, Floats)


def wrap(angle: _Angle) -> _Angle:
    """The same angle in [-π, π)."""
    return (angle + math.pi) % TAU - math.pi


def wrap_degrees(angle: _Angle) -> _Angle:
    """The same angle in [-180°, 180°)."""
    return (angle + 180.0) % 360.0 - 180.0


def compass_degrees(angle: float) -> float:
    """An angle in radians as degrees in [0, 360)."""
    return math.degrees(angle) % 360 % 360  # a tiny negative angle first rounds to 360


def seconds(duration: str | float | timedelta) -> float:
    """A positive duration in seconds, from text such as ``30min``, a timedelta or seconds."""
    if isinstance(duration, timedelta):
        value = duration.total_seconds()
    elif isinstance(duration, str):
        match = re.fullmatch(r"\s*(\d+\.?\d*|\.\d+)\s*([a-z]+)\s*", duration.lower())
        if match is None or match[2] not in _SUFFIXES:
            raise InputError(
                f"{duration!r} is not a duration", "Write a number and a unit: 90s, 30min or 1.5h."
            )
        value = float(match[1]) * DURATION[_SUFFIXES[match[2]]]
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
