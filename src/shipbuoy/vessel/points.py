"""Named places on board, and the quantities that may have a limit."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal

from shipbuoy.units import GRAVITY
from shipbuoy.vessel.raos.base import CORE_MOTIONS, MOTIONS, ROTATIONS

Statistic = Literal[
    "significant", "rms", "largest", "sickness", "slamming", "slams", "wetness", "wettings"
]


@dataclass(frozen=True)
class Point:
    """A place on board, in her present loading.

    Attributes:
        position: Metres forward, to port and up from the RAOs' motion point.
        freeboard, draught: Metres from the still water to the deck and to the bottom there.
        slam_velocity: In m/s; a bottom that meets the water faster than this slams.
        assumed: A sentence on what her file does not say of it.
    """

    name: str
    position: tuple[float, float, float]
    freeboard: float | None = None
    draught: float | None = None
    slam_velocity: float = 0.0
    assumed: str = ""


@dataclass(frozen=True)
class Quantity:
    """A statistic of a signal.

    Attributes:
        name: Its column, and its key under ``[limits]``.
        label, unit: For people.
        scale: Its units in one SI unit.
        signal: A response at the sensor. At a point, ``vertical`` or ``relative`` motion, or the
            ``lateral`` acceleration that is felt.
        order: How often the signal is differentiated first.
    """

    name: str
    label: str
    unit: str
    scale: float
    statistic: Statistic
    signal: str
    order: int = 0
    point: Point | None = None


# As each is written in a name: how it is shown, and how many make an SI unit.
_UNITS = {
    "": ("", 1.0),
    "m": ("m", 1.0),
    "deg": ("deg", math.degrees(1)),
    "m_s": ("m/s", 1.0),
    "g": ("g", 1 / GRAVITY),
    "pct": ("%", 100.0),
    "per_h": ("/h", 3600.0),
}
_AMPLITUDES: tuple[tuple[str, str, Statistic, str, int], ...] = (
    ("vertical_motion", "m", "significant", "vertical", 0),
    ("vertical_velocity", "m_s", "significant", "vertical", 1),
    ("vertical_acceleration", "g", "rms", "vertical", 2),
    ("lateral_acceleration", "g", "rms", "lateral", 0),
    ("relative_motion", "m", "significant", "relative", 0),
)
_EVENTS: tuple[tuple[str, str, Statistic, str, str], ...] = (
    ("motion_sickness", "pct", "sickness", "vertical", "motion sickness incidence"),
    ("slamming", "pct", "slamming", "relative", "chance of slamming"),
    ("slams", "per_h", "slams", "relative", "slams"),
    ("deck_wetness", "pct", "wetness", "relative", "chance of deck wetness"),
    ("deck_wettings", "per_h", "wettings", "relative", "deck wettings"),
)
# What a point needs for a statistic.
_NEEDS = {
    "slamming": "draught",
    "slams": "draught",
    "wetness": "freeboard",
    "wettings": "freeboard",
}


def quantities(responses: Iterable[str], points: Iterable[Point]) -> list[Quantity]:
    """Those of the main motions and her other responses, then those of each point."""
    own = (each for name in dict.fromkeys((*CORE_MOTIONS, *responses)) for each in _of(name))
    return [*own, *(each for point in points for each in _at(point))]


def lacking(quantity: Quantity) -> str | None:
    """The key that a quantity needs, and that its point does not have."""
    need = _NEEDS.get(quantity.statistic)
    return f"{need}_m" if need and getattr(quantity.point, need) is None else None


def _of(response: str) -> Iterator[Quantity]:
    unit = "deg" if response in ROTATIONS else "m" if response in MOTIONS else ""
    name, label = f"{response}_{unit}" if unit else response, response.replace("_", " ")
    yield Quantity(name, label, *_UNITS[unit], "significant", response)
    yield Quantity(f"largest_{name}", f"largest {label}", *_UNITS[unit], "largest", response)


def _at(point: Point) -> Iterator[Quantity]:
    where = f"at the {point.name.replace('_', ' ')}"
    for what, unit, statistic, signal, order in _AMPLITUDES:
        stem, label = f"{point.name}_{what}", f"{what.replace('_', ' ')} {where}"
        usual = (f"{stem}_rms", f"rms {label}") if statistic == "rms" else (stem, label)
        both: dict[Statistic, tuple[str, str]] = {
            statistic: usual,
            "largest": (f"largest_{stem}", f"largest {label}"),
        }
        for kind, (name, words) in both.items():
            yield Quantity(f"{name}_{unit}", words, *_UNITS[unit], kind, signal, order, point)
    for what, unit, statistic, signal, label in _EVENTS:
        name = f"{point.name}_{what}_{unit}"
        yield Quantity(name, f"{label} {where}", *_UNITS[unit], statistic, signal, point=point)
