"""What the columns of a table mean, judged by their names."""

import difflib
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from shipbuoy.arrays import Floats
from shipbuoy.errors import InputError
from shipbuoy.motions.formats.faults import Faults
from shipbuoy.units import KNOT, TAU, wrap
from shipbuoy.vessel.conventions import SENSES, UNITS, Column, Conventions
from shipbuoy.vessel.inertial import ACCELERATIONS, RATES
from shipbuoy.vessel.raos import MOTIONS, ROTATIONS
from shipbuoy.vessel.vessel import Vessel

_LIMITS = {  # in SI units
    "surge": 1e8,
    "sway": 1e8,
    "heave": 500,
    "roll": TAU,
    "pitch": TAU,
    "yaw": 2 * TAU,
    "heading": 2 * TAU,
    "speed": 90 * KNOT,
    **dict.fromkeys(ACCELERATIONS, 200.0),
    **dict.fromkeys(RATES, 12.0),
}
_SUFFIX = r"[\s_(\[]+\S.*"


@dataclass(frozen=True)
class Channel:
    """A column's meaning.

    Attributes:
        name: In `MotionLog.columns`.
        scale: Turns the column's values into SI units and the canonical sign.
        limit: In the column's unit. A larger value is no measurement, but a code such as -999.
        wraps: Whether it is an angle of which some sensors write -1° as 359°.
    """

    name: str
    scale: float = 1.0
    limit: float = 1e30
    wraps: bool = False

    def converted(self, values: Floats) -> Floats:
        """The column's numbers in SI units; what is no measurement is missing."""
        scaled = np.where(np.abs(values) <= self.limit, values, np.nan) * self.scale
        return np.where(np.abs(scaled) > np.pi, wrap(scaled), scaled) if self.wraps else scaled


def channel_of(name: str, column: Column) -> Channel:
    """The meaning of a column that is declared, or canonical."""
    scale = column.scale(name)
    return Channel(name, scale, round(_LIMITS[name] / abs(scale), 6), name in ROTATIONS)


CANONICAL = {
    **{(own := Column.canonical(name)).column: channel_of(name, own) for name in UNITS},
    "draught_m": Channel("draught", 1.0, 50),
}
LABELS = {channel.name: label for label, channel in CANONICAL.items()}


@dataclass(frozen=True)
class Layout:
    """A table's column ``labels``, and the places among them of its time and its channels."""

    labels: tuple[str, ...]
    time: int
    channels: dict[int, Channel]


def identify(header: Sequence[str], vessel: Vessel, faults: Faults, partial: bool) -> Layout:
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
    meanings = _meanings(vessel.conventions)
    channels = {place: meanings[label] for place, label in enumerate(lowered) if label in meanings}
    remarks = _add_extras(channels, labels, extras) + _on_declared(vessel.conventions, labels)
    names = [channel.name for channel in channels.values()]
    for name in dict.fromkeys(names):
        if names.count(name) > 1:
            twins = " and ".join(labels[p] for p, c in channels.items() if c.name == name)
            raise InputError(
                f"has more than one column for {name}: {twins}", "Keep one.", faults.source
            )
    if not (names if partial else set(names) & set(vessel.usable)):
        wanted = ", ".join(label_of(name, vessel.conventions) for name in vessel.responses)
        raise InputError(
            f"has no motion column that can be used; its columns are {found}",
            f"Name at least one of these, in the unit that the name says: {wanted}. "
            "Or declare the columns in the vessel file, under [log.heave] and so on.",
            faults.source,
        )
    for name in (*vessel.responses, "heading", "speed"):
        if (
            name in LABELS
            and name not in names
            and label_of(name, vessel.conventions) == LABELS[name]
        ):
            remarks += [
                f"The column {label[:40]!r} is left out: {name} is read only from {LABELS[name]}, "
                f"so that its unit is never guessed. To use it, give its column and unit under "
                f"[log.{name}] in the vessel file."
                for place, label in enumerate(labels)
                if place not in channels and re.fullmatch(f"{name}({_SUFFIX})?", label, re.I)
            ][:1]
    for remark in remarks:
        faults.remark(remark)
    return Layout(labels, lowered.index("time"), channels)


def label_of(name: str, conventions: Conventions) -> str:
    """The name of a channel's column."""
    return (
        conventions.columns[name].column if name in conventions.columns else LABELS.get(name, name)
    )


def _meanings(conventions: Conventions) -> dict[str, Channel]:
    """By the column's name in lower case. A declaration overrides what a canonical name says."""
    declared = conventions.columns
    meanings = {label: own for label, own in CANONICAL.items() if own.name not in declared}
    meanings |= {own.column.lower(): channel_of(name, own) for name, own in declared.items()}
    if conventions.as_logged:
        return {
            label: Channel(own.name) if own.name in UNITS else own
            for label, own in meanings.items()
        }
    return meanings


def _on_declared(conventions: Conventions, labels: Sequence[str]) -> list[str]:
    """Remarks on declared columns that are missing, or whose sign is assumed."""
    remarks = []
    lowered = {label.lower(): label for label in labels}
    for name, own in conventions.columns.items():
        if own.column.lower() not in lowered:
            near = difflib.get_close_matches(own.column.lower(), [k[:200] for k in lowered], 1)
            hint = f" Did you mean {near[0][:40]!r}?" if near else ""
            remarks.append(f"There is no column {own.column!r}, which [log.{name}] asks for.{hint}")
        elif name in conventions.unsigned:
            remarks.append(
                f"The column {own.column!r} is read as {name}, with {SENSES[name][0]} taken as "
                f"positive; declare its sign as positive = ... under [log.{name}]."
            )
    return remarks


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
