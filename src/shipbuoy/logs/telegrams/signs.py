"""From the numbers that motion telegrams send to SI units and the canonical signs."""

from dataclasses import replace

from shipbuoy.logs.telegrams.sources import HEAVE_ALONE, WITH_HEAVE
from shipbuoy.motions.log import FOR_WIND, GROUND_SPEED
from shipbuoy.units import KNOT
from shipbuoy.vessel.conventions import SENSES, Column, Conventions
from shipbuoy.vessel.raos.base import CORE_MOTIONS

CHANNELS = (*CORE_MOTIONS, "heading", "speed")

_HEAVE = {"TSS1": "up", "EM3000": "up", "PSXN,23": "down", "KMB": "down", "PHLIN": "up"}
_UNSIGNED_ANGLES = ("PFEC,GPatt", "XDR heel")  # no document gives their signs
_OWNERS = {Column.canonical(name).column: name for name in CORE_MOTIONS}


def documented(kind: str, name: str) -> Column:
    """A channel as a kind of telegram sends it; where no document says, as the plain log."""
    column = Column.canonical(name)
    if name == "pitch" and kind not in _UNSIGNED_ANGLES:
        return replace(column, positive="bow up")
    return replace(column, positive=_HEAVE.get(kind, "up")) if name == "heave" else column


def carried(kind: str) -> tuple[str, ...]:
    """The motions that a kind of motion telegram sends."""
    if kind in WITH_HEAVE:
        return CORE_MOTIONS
    return ("heave",) if kind in HEAVE_ALONE else ("roll", "pitch")


def is_declared(name: str, conventions: Conventions) -> bool:
    """Whether the vessel file gives a channel's sign."""
    return name in conventions.columns and (name, "positive") not in conventions.omitted


def in_force(kind: str, name: str, conventions: Conventions) -> Column:
    """A channel as it is read. The unit of a table's own column says nothing of telegrams."""
    column, own = documented(kind, name), conventions.columns.get(name)
    if own is None:
        return column
    label = own.column.lower()
    if label == column.column or (name in CORE_MOTIONS and label in _OWNERS):
        column = replace(column, column=label, unit=own.unit)
    return replace(column, positive=own.positive) if is_declared(name, conventions) else column


def conversions(kind: str, conventions: Conventions) -> dict[str, tuple[str, float]]:
    """By channel, the name of its value in a reading, and the factor."""
    found = {}
    for name in CHANNELS:
        column = in_force(kind, name, conventions)
        factor = column.scale(name)
        if conventions.as_logged:  # the numbers that a column so declared would hold
            factor /= conventions.column(name).scale(name)
        found[name] = _OWNERS.get(column.column, name), factor
    for name in () if conventions.as_logged else unsigned(kind, conventions):
        del found[name]
    return found


def wind_factors(conventions: Conventions) -> dict[str, float]:
    """For the wind, and her course and speed over ground. Their sentences fix their signs."""
    factors = {name: Column.canonical(name).scale(name) for name in FOR_WIND}
    if conventions.as_logged:
        return {name: own / conventions.column(name).scale(name) for name, own in factors.items()}
    return factors | {GROUND_SPEED: KNOT}


def unsigned(kind: str, conventions: Conventions) -> tuple[str, ...]:
    """The motions whose sign neither a document nor the vessel file gives."""
    return tuple(
        name
        for name in carried(kind)
        if (kind not in _HEAVE if name == "heave" else kind in _UNSIGNED_ANGLES)
        and not is_declared(name, conventions)
    )


def how_to_declare(name: str) -> str:
    """The mend for a motion without a sign."""
    one, other = SENSES[name]
    return (
        f'Declare positive = "{one}" or "{other}" under [log.{name}] in the vessel file; '
        f"shipbuoy check takes it as {one}, and says if it is not."
    )


def remarks(kind: str, conventions: Conventions) -> list[str]:
    """What the user must know of how a kind of motion telegram is read."""
    found = []
    for name in unsigned(kind, conventions):
        why = (
            "The heave of $PASHR is up on some sensors and down on others"
            if kind == "PASHR"
            else f"No document fixes the sign of the {name} in {kind}"
        )
        found.append(f"{why}, so estimates leave it out. {how_to_declare(name)}")
    for name in carried(kind):
        if name in unsigned(kind, Conventions()):
            continue
        usual, used = documented(kind, name), in_force(kind, name, conventions)
        if used != usual:
            found.append(
                f"The {name} is read in {used.unit} with {used.positive} positive, as [log.{name}] "
                f"declares; {kind} is documented as {usual.unit} with {usual.positive} positive."
            )
    return found
