"""What each line of a reading rests on, and which lines the data leave open."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import get_args

from shipbuoy.results.text import joined
from shipbuoy.trust.check.hypotheses import Setup
from shipbuoy.trust.init.findings import SETTLED, Key, Question, Section
from shipbuoy.trust.init.search import Search
from shipbuoy.trust.init.sizes import IMPLAUSIBLE
from shipbuoy.vessel.conventions import SENSES, UNITS
from shipbuoy.vessel.inertial import motion_of
from shipbuoy.vessel.raos.base import CORE_MOTIONS

_KEYS: tuple[Key, ...] = get_args(Key)
_MANUAL = "the sensor's manual"


@dataclass(frozen=True)
class OpenLine:
    """A key of a channel with its possible values, the chosen one first."""

    channel: str
    key: Key
    values: tuple[str, ...]

    def question(self, search: Search) -> Question:
        """For someone who knows the log."""
        label = dict(search.best.columns)[self.channel].column
        texts = {
            "column": f"Which column holds her {_words(self.channel)}?",
            "unit": f"In which unit is the column {label!r}?",
            "positive": f"Which way is the column {label!r} positive?",
        }
        every = {"column": (), "unit": UNITS[self.channel], "positive": SENSES[self.channel]}
        return Question(texts[self.key], tuple(dict.fromkeys((*self.values, *every[self.key]))))


def open_lines(search: Search) -> list[OpenLine]:
    """The lines in which a reading that is nearly as well supported differs from the best."""
    best = dict(search.best.columns)

    def support(setup: Setup) -> float:
        return search.fits[setup] * search.tested + search.prior(setup, customs=False)

    values: dict[tuple[str, Key], list[str]] = {}
    level = max(map(support, {search.best, search.twin(search.best)} & set(search.fits)))
    close = [
        setup for setup in _rivals(search) if support(setup) + search.luck(setup) > level - SETTLED
    ]
    for rival in sorted(close, key=support, reverse=True):
        changes = _changes(search.best, rival)
        twin = search.twin(rival)
        if twin in close and len(_changes(search.best, twin)) < len(changes):
            continue
        for channel, key, value in changes:
            values.setdefault((channel, key), [getattr(best[channel], key)]).append(value)
    for clue in search.clues:
        if clue.nats < IMPLAUSIBLE and clue.holds_for(best[clue.channel]):
            values.setdefault((clue.channel, clue.key), [clue.value])
        own = best[clue.channel]
        if clue.nats > SETTLED and clue.column == own.column and not clue.holds_for(own):
            line = values.setdefault((clue.channel, clue.key), [getattr(own, clue.key)])
            line.append(clue.value)
    signed = sum(
        c.key == "positive" and c.nats > SETTLED for c in search.clues if _moves(c.channel)
    )
    for name in best if search.veers and signed < len(CORE_MOTIONS) else ():
        if motion_of(name) == "roll":  # a wrong side shows so, however well each window fits
            values.setdefault((name, "positive"), [best[name].positive, *SENSES[name]])
    return [OpenLine(*line, tuple(dict.fromkeys(own))) for line, own in values.items()]


def sections(search: Search, unsure: list[OpenLine]) -> dict[str, Section]:
    """The table of each channel."""
    found = {}
    for channel, column in search.best.columns:
        own = [line for line in unsure if line.channel == channel]
        found[channel] = section = Section(unsure=[_doubt(search, line) for line in own])
        for key in _KEYS:
            if key != "positive" or channel == "heading" or _moves(channel):
                is_open = any(line.key == key for line in own)
                section.lines[key] = getattr(column, key), _grounds(search, channel, key, is_open)
    return found


def _moves(channel: str) -> bool:
    return motion_of(channel) in CORE_MOTIONS


def _rivals(search: Search) -> list[Setup]:
    return [setup for setup in search.fits if search.best not in (setup, search.twin(setup))]


def _changes(best: Setup, rival: Setup) -> list[tuple[str, Key, str]]:
    """A channel that comes from another column differs only in that."""
    changes: list[tuple[str, Key, str]] = []
    for (channel, own), (_, other) in zip(best.columns, rival.columns, strict=True):
        keys = [key for key in _KEYS if getattr(own, key) != getattr(other, key)]
        changes += [(channel, k, getattr(other, k)) for k in keys[: 1 if "column" in keys else 3]]
    return changes


def _grounds(search: Search, channel: str, key: Key, is_open: bool) -> str:
    column = dict(search.best.columns)[channel]
    clues = [c for c in search.clues if (c.channel, c.key) == (channel, key) and c.text]
    texts = [clue.text for clue in clues if clue.holds_for(column)]
    if not is_open:
        texts += _of_fit(search, channel, key)
    text = "; ".join(dict.fromkeys(texts))
    text = f"A guess{'; ' * bool(text)}{text}" if is_open or not text else text
    return f"{text[0].upper()}{text[1:]}."


def _of_fit(search: Search, channel: str, key: Key) -> Iterator[str]:
    """What the motions add to a line."""
    clued = any(
        (clue.channel, clue.key) == (channel, key) and clue.nats > SETTLED for clue in search.clues
    )
    if clued or not search.tested:
        return
    if key != "positive" or motion_of(channel) != "roll":
        yield "this makes the motions fit a sea best"
    elif search.scorer.has_directions:
        yield "the waves then come from the reference's side"
    elif search.scorer.has_turn(search.best):
        yield "the waves then keep their direction through her turns"
    else:
        yield "the waves then come from the wind's side"


def _doubt(search: Search, line: OpenLine) -> str:
    """A sentence that says what is open, and one that says what would settle it."""
    name, (chosen, *others) = _words(line.channel), line.values
    at_sea = ["a log in waves that she feels"] * (not search.tested)
    if line.key == "column":
        rivals = joined([*map(repr, others)], "or")
        text = f"Her {name} is read from {chosen!r}, but may be in {rivals}."
        helps = [*at_sea, "the logger's manual"]
    elif line.key == "unit" and not others:
        text = f"The {name} is read in {chosen}, but has no usual size in any known unit."
        helps = ["the logger's manual"]
    elif line.key == "unit":
        text = f"The {name} is read in {chosen}, but may be in {joined(others, 'or')}."
        special = {"speed": "a log under way with her positions", "heading": "a log with a turn"}
        helps = [special.get(line.channel, "reference seas with heights (--reference)"), _MANUAL]
        helps = [*at_sea, *helps]
    else:
        text = f"The {name} is read with {chosen} as positive, but may have the other sign."
        if motion_of(line.channel) == "roll":
            text += " The waves would then come from her other side."
        helps = [
            *at_sea,
            "a log with turns of 40° to 140°",
            "a rough wave direction (--waves-from or --reference)",
            f"{_MANUAL} on all three signs",
        ]
    settle = joined(helps, "or")
    return f"{text} {settle[0].upper()}{settle[1:]} would settle it."


def _words(channel: str) -> str:
    return {"acc_z": "vertical acceleration"}.get(channel, channel.replace("_", " "))
