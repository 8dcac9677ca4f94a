"""What the columns of a table mean, judged by their names."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

from shipbuoy.errors import InputError
from shipbuoy.motions.formats.faults import Faults
from shipbuoy.units import KNOT
from shipbuoy.vessel.raos import MOTIONS
from shipbuoy.vessel.vessel import Vessel

_DEGREE = math.radians(1)
_SUFFIX = r"[\s_(\[]+\S.*"


@dataclass(frozen=True)
class Channel:
    """A column's meaning.

    Attributes:
        name: In `MotionLog.columns`.
        scale: Turns the column's values into SI units and the canonical sign.
        limit: In the column's unit. A larger value is no measurement, but a code such as -999.
    """

    name: str
    scale: float = 1.0
    limit: float = 1e30


CANONICAL = {
    "surge_m": Channel("surge", 1.0, 1e8),
    "sway_m": Channel("sway", 1.0, 1e8),
    "heave_m": Channel("heave", 1.0, 500),
    "roll_deg": Channel("roll", _DEGREE, 360),
    "pitch_deg": Channel("pitch", _DEGREE, 360),
    "yaw_deg": Channel("yaw", _DEGREE, 720),
    "heading_deg": Channel("heading", _DEGREE, 720),
    "speed_kn": Channel("speed", KNOT, 90),
    "draught_m": Channel("draught", 1.0, 50),
}
LABELS = {channel.name: label for label, channel in CANONICAL.items()}


@dataclass(frozen=True)
class Layout:
    """A table's column ``labels``, and the places among them of its time and its channels."""

    labels: tuple[str, ...]
    time: int
    channels: dict[int, Channel]


def identify(header: Sequence[str], vessel: Vessel, faults: Faults) -> Layout:
    """The layout of a table with these column names. Columns of no use are passed over."""
    labels = tuple(label.strip() for label in header)
    lowered = [label.lower() for label in labels]
    found = ", ".join(repr(label[:40]) for label in labels[:30]) or "none"
    if lowered.count("time") != 1:
        raise InputError(
            f"needs exactly one column named time; its columns are {found}",
            "Start it with a line of names between commas, such as time,heave_m,roll_deg,"
            "pitch_deg,heading_deg,speed_kn; give time in ISO 8601 or in seconds.",
            faults.source,
        )
    extras = [name for name in vessel.raos.responses if name not in MOTIONS]
    channels = {
        place: CANONICAL[label] for place, label in enumerate(lowered) if label in CANONICAL
    }
    remarks = _add_extras(channels, labels, extras)
    names = [channel.name for channel in channels.values()]
    for name in dict.fromkeys(names):
        if names.count(name) > 1:
            twins = " and ".join(labels[p] for p, c in channels.items() if c.name == name)
            raise InputError(
                f"has more than one column for {name}: {twins}", "Keep one.", faults.source
            )
    if not set(names) & set(vessel.responses):
        wanted = ", ".join(LABELS.get(name, name) for name in vessel.responses)
        raise InputError(
            f"has no motion column that can be used; its columns are {found}",
            f"Name at least one of these, in the unit that the name says: {wanted}.",
            faults.source,
        )
    for name in (*vessel.responses, "heading", "speed"):
        if name in LABELS and name not in names:
            remarks += [
                f"The column {label[:40]!r} is left out: {name} is read only from {LABELS[name]}, "
                "so that its unit is never guessed."
                for place, label in enumerate(labels)
                if place not in channels and re.fullmatch(f"{name}({_SUFFIX})?", label, re.I)
            ][:1]
    for remark in remarks:
        faults.remark(remark)
    return Layout(labels, lowered.index("time"), channels)


def _add_extras(channels: dict[int, Channel], labels: Sequence[str], names: list[str]) -> list[str]:
    """Add the responses that are not motions, by their own name or else with a unit after it."""
    remarks = []
    for suffix in ("", _SUFFIX):
        taken = {channel.name for channel in channels.values()}
        for name in sorted((n for n in names if n not in taken), key=len, reverse=True):
            pattern = re.compile(re.escape(name) + suffix, re.I)
            for place, label in enumerate(labels):
                if place not in channels and pattern.fullmatch(label):
                    channels[place] = Channel(name)
                    if suffix:
                        remarks.append(
                            f"The column {label[:80]!r} is read as {name}; its unit is taken to "
                            "be that of the RAO table."
                        )
    return remarks
