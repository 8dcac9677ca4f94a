"""The layout of a table, judged by its columns' names, and what it lacks."""

import re
from collections.abc import Sequence, Set
from dataclasses import dataclass, replace
from itertools import product

from shipbuoy.errors import InputError
from shipbuoy.logs.aliases import CHANNELS, VAGUE
from shipbuoy.logs.channels import LABELS, Channel, channel_of, label_of
from shipbuoy.logs.faults import Faults
from shipbuoy.logs.matching import RUN_INIT, Matching, places_of
from shipbuoy.motions.log import FOR_WIND, GROUND_SPEED, WIND, WIND_PAIRS
from shipbuoy.tables.names import squashed
from shipbuoy.tables.table import Knows, Label
from shipbuoy.tables.time_columns import TimeColumns, described, find_time, is_time
from shipbuoy.vessel.conventions import UNITS, Column, Conventions
from shipbuoy.vessel.inertial import motion_of, split_sensor
from shipbuoy.vessel.raos.base import MOTIONS
from shipbuoy.vessel.vessel import Vessel

_WIND_LIKE = re.compile(r"wind(?!ow|lass|ing).*(speed|spd|dir|angle|from)")
_SUFFIX = r"[\s_(\[]+\S.*"


@dataclass(frozen=True)
class Layout:
    """A table's columns.

    Attributes:
        labels: Their names.
        time: None if rows are timed by the declared rate.
        channels: By place.
        columns: The channels that a vessel file can declare, as it would declare them.
    """

    labels: tuple[str, ...]
    time: TimeColumns | None
    channels: dict[int, Channel]
    columns: dict[str, Column]


def knows(vessel: Vessel) -> Knows:
    """Tells the names by which her logs' header is found."""
    conventions = vessel.conventions
    declared = (*conventions.time_columns, *(own.column for own in conventions.columns.values()))
    own = {label.lower() for label in (*declared, *vessel.raos.responses)}
    return lambda text: text.lower() in own or _leads_to_motions(text) or is_time(text)


def _leads_to_motions(text: str) -> bool:
    """Wind does not count, or a sheet of weather could be chosen before that of the motions."""
    meaning = CHANNELS.read(Label(text))
    return meaning is not None and meaning.quantity not in (*FOR_WIND, *VAGUE.values())


def identify(header: Sequence[Label], vessel: Vessel, faults: Faults, partial: bool) -> Layout:
    """The layout of a table with these column names. Columns of no use are passed over."""
    labels = tuple(label.text for label in header)
    found = ", ".join(repr(label[:40]) for label in labels[:30]) or "none"
    time = _time(header, vessel.conventions, faults.source, found)
    matching = Matching(header, vessel, faults.source, partial)
    claimed = {own.column.lower() for own in vessel.conventions.columns.values()}
    for name in dict.fromkeys((*vessel.conventions.columns, *LABELS, GROUND_SPEED)):
        declared = vessel.conventions.columns.get(name)
        if declared or LABELS.get(name) not in claimed:
            matching.add(name)
    channels, remarks = matching.channels, matching.remarks
    extras = [name for name in vessel.raos.responses if name not in MOTIONS]
    channels |= _array_channels(labels, vessel)
    remarks += _add_extras(channels, labels, extras)
    names = {channel.name for channel in channels.values()}
    if len(names) < len(channels):
        raise InputError(
            f"has more than one column for a response: {found}", "Keep one.", faults.source
        )
    if GROUND_SPEED in names:
        remarks = [
            text for text in remarks if "[log.speed] asks" not in text or "speed_kn" not in text
        ]

    lines = {}
    for name in (*vessel.usable, "heading", "speed"):
        if name in UNITS and not {name, motion_of(name)} & names:
            similar = (
                label
                for place, label in enumerate(labels)
                if place not in channels and not CHANNELS.knows(label)
                if name not in vessel.conventions.columns
                if re.fullmatch(f"{name}({_SUFFIX})?", label, re.I)
            )
            if label := matching.unitless.get(name) or next(similar, ""):
                units = " or ".join(f'"{unit}"' for unit in UNITS[name])
                lines[label[:60]] = f'column = "{label[:60]}" and unit = {units} under [log.{name}]'
    unused_wind = _unused_wind(header, channels, partial)
    if not (names or unused_wind if partial else names & set(vessel.usable)):
        advice = "; ".join(lines.values()) or "their column and unit, under [log.heave] and so on"
        wanted = ", ".join(label_of(name, vessel.conventions) for name in vessel.responses)
        raise InputError(
            f"has no motion column that can be used; its columns are {found}",
            f"{RUN_INIT} Or name at least one of these, in the unit that the name says: {wanted}. "
            f"Or add to the vessel file {advice}.",
            faults.source,
        )
    remarks += [
        f"The column {label!r} is left out, since its unit is not clear and is never guessed. "
        f"To use it, run shipbuoy init, or add {line} in the vessel file."
        for label, line in lines.items()
    ]
    for remark in (*remarks, *unused_wind):
        faults.remark(remark)
    return Layout(labels, time, dict(sorted(channels.items())), matching.columns)


def lacking(names: Set[str], vessel: Vessel) -> list[str]:
    """What joined logs lack, which hold these channels between them."""
    held = {split_sensor(name)[0] for name in names}
    return [
        f"No joined log has the column {own.column!r}, which [log.{name}] asks for."
        for name, own in vessel.conventions.columns.items()
        if name not in held
    ] + _half_wind(held)


def _half_wind(names: Set[str]) -> list[str]:
    whole = any(names >= set(pair) for pair in WIND_PAIRS)
    half = not whole and bool(names & set(WIND) - {"wind_speed"})
    return ["The wind is left out, since it needs both a speed and an angle."] * half


def _unused_wind(header: Sequence[Label], channels: dict[int, Channel], partial: bool) -> list[str]:
    """How to declare the columns that seem to hold wind, unless a whole wind was found."""
    names = {channel.name for channel in channels.values()}
    if any(names.issuperset(pair) for pair in WIND_PAIRS):
        return []
    left = [
        repr(label.text[:60])
        for place, label in enumerate(header)
        if place not in channels
        if _WIND_LIKE.search(squashed(label.text))
        or ((meaning := CHANNELS.read(label)) and meaning.quantity in (*WIND, *VAGUE.values()))
    ]
    if not left:
        return [] if partial else _half_wind(names)
    return [
        f"The wind in {' and '.join(left[:4])} is left out, since its unit, and whether it is true "
        'or apparent, are never guessed. To use it, add column = "its name" and a unit such as '
        '"kn", "m/s" or "deg" in the vessel file: under [log.wind_speed] and [log.wind_from] for '
        "true wind, or [log.apparent_wind_speed] and [log.apparent_wind] for wind as met on board."
    ]


def _time(
    header: Sequence[Label], conventions: Conventions, source: str, found: str
) -> TimeColumns | None:
    places = [places_of(header, text) for text in conventions.time_columns]
    if places and all(places):
        return described(header, [named[0] for named in places], conventions.clock)
    if len(places_of(header, "time")) > 1:
        raise InputError("has more than one column named time", "Keep one.", source)
    if places and not places_of(header, "time"):
        cause = f"lacks a column that [log.time] asks for; its columns are {found}"
        raise InputError(cause, "Mend the name in the vessel file.", source)
    time = find_time(header, conventions.clock)
    if time is None and conventions.rate_hz is None:
        raise InputError(
            f"needs a column named time; its columns are {found}",
            f"{RUN_INIT} Or start it with a line of names, such as time,heave_m,roll_deg,pitch_deg,"
            'heading_deg,speed_kn. Or add column = "its name", or rate_hz = 10 if it has no clock, '
            "under [log.time] in the vessel file.",
            source,
        )
    return time


def _array_channels(labels: Sequence[str], vessel: Vessel) -> dict[int, Channel]:
    """Columns such as ``bow_acc_z_g`` or ``bow_heave_m``, for the sensors of an array."""
    known = {}
    for sensor, name in product(vessel.imus, ("acc_z", "heave")):
        for unit in UNITS[name]:
            column = Column(f"{sensor}_{name}_{unit}".replace("/", "_"), unit, "up")
            known[column.column.lower()] = replace(
                channel_of(name, column), name=f"{name}@{sensor}"
            )
    return {p: known[label.lower()] for p, label in enumerate(labels) if label.lower() in known}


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
