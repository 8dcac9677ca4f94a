"""The ways in which a log and a vessel file may be at odds, each with its prior odds."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import combinations

from shipbuoy.trust.check.findings import Change, Finding
from shipbuoy.trust.check.physics import differences
from shipbuoy.vessel.conventions import SENSES, TABLE_WORDS, UNITS, Column, TableConventions
from shipbuoy.vessel.raos.base import CORE_MOTIONS

# The priors are chosen by judgement, not counted from real installations.
# They are log-odds against all being well. Heave down and pitch bow up are what most sensors
# send, while all agree on roll.
_FLIP = {"heave": -2.4, "pitch": -2.7, "roll": -3.0}
_OTHER_FLIP = -4.0
_SWAP, _UNIT, _TABLE, _REFERENCE = -4.0, -4.0, -3.5, -5.0
ROLL_PERIOD, POSITION = -2.0, -3.0
POSITION_ON_A_MODEL = -6.0  # a generic hull errs in the phase of heave to pitch, as a lever does

_UNIT_NAMES = {
    "m": "metres",
    "cm": "centimetres",
    "mm": "millimetres",
    "ft": "feet",
    "deg": "degrees",
    "rad": "radians",
    "kn": "knots",
}


@dataclass(frozen=True)
class Setup:
    """One way to read the log, the RAOs and the references.

    Attributes:
        columns: Each channel that the log has, and how it is read.
        table: How the RAO table is read.
        position: The sensor's.
        roll_period: In seconds, where the RAOs' own is not kept.
        reference_to: Whether the references give the direction that waves go to.
    """

    columns: tuple[tuple[str, Column], ...]
    table: TableConventions
    position: tuple[float, float, float]
    roll_period: float | None = None
    reference_to: bool = False

    def with_columns(self, changed: Mapping[str, Column]) -> "Setup":
        """The same, with some channels read otherwise."""
        return replace(self, columns=tuple((n, changed.get(n, c)) for n, c in self.columns))


@dataclass(frozen=True)
class Hypothesis:
    """A setup, the finding that it would be, and its prior log-odds.

    ``least_support`` is what the data are known to give it over all being well, in nats.
    """

    setup: Setup
    finding: Finding
    prior: float
    least_support: float = -math.inf


def all_is_well(setup: Setup) -> Hypothesis:
    """That nothing needs to change."""
    return Hypothesis(setup, Finding("none", "All is well."), 0.0)


def alternatives(
    setup: Setup, responses: tuple[str, ...], table_in_doubt: bool, has_directions: bool
) -> Iterator[Hypothesis]:
    """Every discrete change of one thing."""
    columns = dict(setup.columns)
    motions = [name for name in responses if name in columns and name in SENSES]

    def of(cause: str, text: str, prior: float, changed: dict[str, Column]) -> Hypothesis:
        changes = [
            Change(f"log.{name}", key, value)
            for name, new in changed.items()
            for key, value in vars(new).items()
            if value != getattr(columns[name], key) or new.column != columns[name].column
        ]
        return Hypothesis(setup.with_columns(changed), Finding(cause, text, tuple(changes)), prior)

    for name in motions if len(motions) > 1 else ():
        changed = {name: flipped(name, columns[name])}
        old, new = columns[name].positive, changed[name].positive
        text = f"The {name} has the wrong sign: the log counts {new} as positive, not {old}."
        yield of(f"flipped-{name}", text, _FLIP.get(name, _OTHER_FLIP), changed)

    for pair in [*combinations(CORE_MOTIONS, 2), ("surge", "sway")]:
        if set(pair) <= set(motions):
            changed = {}
            for name, other in (pair, pair[::-1]):
                unit = columns[other if UNITS[other] is UNITS[name] else name].unit
                changed[name] = replace(columns[name], column=columns[other].column, unit=unit)
            text = f"The {pair[0]} and the {pair[1]} are in each other's columns."
            yield of("swapped-channels", text, _SWAP - 2 * ("heave" in pair), changed)

    groups = [("roll", "pitch"), ("surge", "sway", "heave")]
    together = [tuple(name for name in group if name in motions) for group in groups]
    alone = [(name,) for name in (*motions, "speed") if name in columns]
    for names in dict.fromkeys([*filter(None, together), *alone]):
        for unit in UNITS[names[0]]:
            if all(columns[name].unit != unit for name in names):
                new, old = (_UNIT_NAMES.get(u, u) for u in (unit, columns[names[0]].unit))
                verb = "is" if len(names) == 1 else "are"
                text = f"The {' and '.join(names)} {verb} logged in {new}, not {old}."
                changed = {name: replace(columns[name], unit=unit) for name in names}
                yield of("wrong-units", text, _UNIT, changed)

    for key in ("phase", "heading") if table_in_doubt else ():
        word = _other(TABLE_WORDS[key], getattr(setup.table, key))
        table = (
            replace(setup.table, phase=word)
            if key == "phase"
            else replace(setup.table, heading=word)
        )
        yield Hypothesis(replace(setup, table=table), differences(setup.table, table)[0], _TABLE)

    if has_directions and not setup.reference_to:
        text = (
            "The reference directions are opposite to the waves that the log shows. If they say "
            "where waves go to, add 180° to mean_from_deg; else check the heading."
        )
        finding = Finding("reference-to-for-from", text)
        yield Hypothesis(replace(setup, reference_to=True), finding, _REFERENCE)


def flipped(name: str, column: Column) -> Column:
    """A channel with the other sign."""
    return replace(column, positive=_other(SENSES[name], column.positive))


def _other(words: tuple[str, ...], word: str) -> str:
    return words[1 - words.index(word)]
