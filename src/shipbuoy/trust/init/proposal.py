"""From logs and a vessel without declarations to the lines of her file."""

import logging
import math
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain

import numpy as np

from shipbuoy.errors import InputError
from shipbuoy.logs import telegrams
from shipbuoy.logs.kinds import log_kind
from shipbuoy.logs.stream import stream_windows
from shipbuoy.references.sea import References, ReferenceSea, tells, why_unused
from shipbuoy.tables.opening import opened
from shipbuoy.threads import one_blas_thread
from shipbuoy.trust.check.findings import Finding
from shipbuoy.trust.check.ranking import period_finding
from shipbuoy.trust.check.sample import Sample, choose
from shipbuoy.trust.init import grounds
from shipbuoy.trust.init.findings import CERTAIN, STRONG, Ask, Clue, Key, Section
from shipbuoy.trust.init.roles import Roles, find_roles
from shipbuoy.trust.init.search import Search
from shipbuoy.trust.init.sizes import size_clues
from shipbuoy.trust.init.survey import Survey
from shipbuoy.trust.init.wind import wind_readings, wind_sections
from shipbuoy.trust.init.witnesses import witness_clues
from shipbuoy.vessel.conventions import Column
from shipbuoy.vessel.inertial import motion_of
from shipbuoy.vessel.raos.base import CORE_MOTIONS
from shipbuoy.vessel.raos.retuned import ANOTHER_PERIOD
from shipbuoy.vessel.vessel import Vessel

_Path = str | os.PathLike[str]

# All chosen.
_WINDOW = 1800.0  # s
_SIGHTING = 3600.0  # s from the log's start for which a direction that was seen holds
_SHARES = (0.15, 0.3)  # of the progress bar, after each reading of the logs
_USUAL_FITS = 30  # to a window
# What most logs do, in nats.
_CUSTOMS: tuple[tuple[str, Key, str, float], ...] = (
    ("roll", "positive", "starboard down", 1.5),
    ("roll_rate", "positive", "starboard down", 1.5),
    ("heading", "unit", "deg", 0.5),
    ("speed", "unit", "kn", 1.0),
)
_EITHER_WAY = (
    "Turning the signs of all three motions gives the same sea, so the data tell them only "
    "relative to each other."
)


@dataclass(frozen=True)
class Proposal:
    """What her file should say.

    Attributes:
        tables: The ``[log.…]`` tables by channel, and that of the time.
        roll_period: The lines to write, if her motions show a period that the file lacks.
        remarks: What else the user should know.
    """

    tables: dict[str, Section]
    roll_period: Finding | None
    remarks: tuple[str, ...]


def propose(
    logs: Sequence[_Path],
    vessel: Vessel,
    references: References = (),
    waves_from_deg: float | None = None,
    join: bool = False,
    assumed_speed: float | None = None,
    ask: Ask = lambda question: None,
    progress: Callable[[float], None] = lambda share: None,
) -> Proposal:
    """Find the logs' columns, units and signs, and her roll period.

    ``waves_from_deg`` is a rough direction of the waves in the logs' first hour.
    """
    tables = [path for path in logs if _is_table(path)]
    survey = Survey()
    shares = np.zeros(len(tables))

    def surveyed(index: int, share: float) -> None:
        shares[index] = share
        progress(_SHARES[0] * shares.mean())

    for index, path in enumerate(tables):
        survey.add(path, vessel.conventions, ask, partial(surveyed, index))
    roles = find_roles(survey, tuple(n for n in CORE_MOTIONS if n in vessel.raos.responses), ask)
    clues = [*roles.clues, *witness_clues(survey, roles)]
    columns = {n: replace(Column.canonical(n), column=text) for n, text in roles.labels.items()}
    sent = telegrams.as_documented([path for path in logs if path not in tables], vessel)
    documented = {n: c for n, c in sent.conventions.columns.items() if n not in columns}
    if len(tables) == len(logs) and not any(motion_of(name) in CORE_MOTIONS for name in columns):
        raise _no_motions(survey, logs)
    winds = wind_readings(survey, roles)
    sure_wind = winds[0].columns if len(winds) == 1 else {}

    vessel = _reading(vessel, survey.time, columns | documented | sure_wind)
    with _readers_silent():
        samples = _samples(logs, vessel, references, waves_from_deg, join, progress)
    for name in (*CORE_MOTIONS, "heading", "speed") if len(tables) < len(logs) else ():
        if name not in columns and any(len(s.window.log.samples(name)[0]) for s in samples):
            columns[name] = vessel.conventions.column(name)
            clues += _as_sent(name, columns[name], name in documented or name not in CORE_MOTIONS)
    clues += _from_numbers(samples, columns)

    fits = 0

    def tick() -> None:
        nonlocal fits
        fits += 1
        progress(1 - (1 - _SHARES[1]) * math.exp(-fits / (_USUAL_FITS * len(samples))))

    with one_blas_thread():
        search = Search(samples, vessel, columns | sure_wind, clues, assumed_speed, tick)
        unsure = _settle(search, ask)
    found = _sections(search, unsure, roles, documented)
    found = {name: section for name, section in found.items() if name not in sure_wind}
    found |= wind_sections(winds, survey, dict(search.best.columns), ask)
    period = _roll_period(search)
    return Proposal(
        {"time": survey.time} | found,
        period,
        (*_unused(references, samples), *_remarks(search, columns, period)),
    )


def _is_table(path: _Path) -> bool:
    if os.path.exists(path) and not os.path.isfile(path):
        raise InputError("is not a file, and init reads it twice", "Save it as a file.", path)
    with opened(path) as source:
        if (kind := log_kind(source)) == "store":
            cause = "is a store, whose samples already have shipbuoy's units and signs"
            raise InputError(cause, "Give a log as the sensor sent it, or run check.", path)
        return kind == "table"


def _no_motions(survey: Survey, logs: Sequence[_Path]) -> InputError:
    found = ", ".join(repr(text[:40]) for text in list(survey.labels)[:30]) or "none"
    return InputError(
        f"no column is named or swings like heave, roll or pitch; those with numbers are {found}",
        "Give a log from the open sea, with a line of names at its top.",
        logs[0],
    )


def _reading(vessel: Vessel, time: Section, columns: Mapping[str, Column]) -> Vessel:
    """The vessel whose logs give these columns' numbers as they stand."""
    own = vessel.conventions
    said = {key: str(value) for key, (value, _) in time.lines.items()}
    clock = replace(
        own.clock, order=said.get("order", own.clock.order), unit=said.get("unit", own.clock.unit)
    )
    labels = (said["column"],) if "column" in said else own.time_columns
    conventions = replace(
        own, columns={**own.columns, **columns}, as_logged=True, clock=clock, time_columns=labels
    )
    return replace(vessel, conventions=conventions)


@contextmanager
def _readers_silent() -> Iterator[None]:
    """They would ask for the very lines that are being found."""
    logger = logging.getLogger("shipbuoy.logs")
    level = logger.level
    logger.setLevel(logging.ERROR)
    try:
        yield
    finally:
        logger.setLevel(level)


def _samples(
    logs: Sequence[_Path],
    vessel: Vessel,
    references: References,
    waves_from_deg: float | None,
    join: bool,
    progress: Callable[[float], None],
) -> list[Sample]:
    low, high = _SHARES
    cut = stream_windows(
        logs, vessel, _WINDOW, join=join, progress=lambda own: progress(low + (high - low) * own)
    )
    if (first := next(cut, None)) is None:
        mend = "Give a longer log; two hours with a turn or two are best."
        raise InputError("holds less than 5 minutes of motions", mend, logs[0])
    if waves_from_deg is not None:
        seen = ReferenceSea(first.start, first.start + _SIGHTING, None, None, waves_from_deg)
        references = [seen, *references]
    scale = vessel.conventions.column
    return choose(chain([first], cut), references, lambda name: scale(name).scale(name))[0]


def _as_sent(name: str, column: Column, signed: bool) -> Iterator[Clue]:
    text = "the telegram's specification"
    yield Clue(name, column.column, "column", column.column, CERTAIN, text)
    yield Clue(name, column.column, "unit", column.unit, CERTAIN, text)
    if signed:
        nats = STRONG if name in CORE_MOTIONS else CERTAIN
        yield Clue(name, column.column, "positive", column.positive, nats, text)


def _from_numbers(samples: Sequence[Sample], columns: Mapping[str, Column]) -> Iterator[Clue]:
    """The clues of sizes and customs, for each column that each channel may be in."""
    motions = [name for name in columns if motion_of(name) in CORE_MOTIONS]
    for channel in columns:
        for holder in motions if channel in motions else [channel]:
            label = columns[holder].column
            logged = [each.window.log.samples(holder)[1] for each in samples]
            yield from size_clues(channel, label, logged)
            for name, key, value, nats in _CUSTOMS:
                if name == channel:
                    yield Clue(channel, label, key, value, nats, customary=True)


def _settle(search: Search, ask: Ask) -> list[grounds.OpenLine]:
    """Search, and ask of each open line once. Returns those that stay open."""
    asked: set[tuple[str, Key]] = set()
    answered: set[tuple[str, Key]] = set()
    while True:
        search.run()
        unsure = [
            own for own in grounds.open_lines(search) if (own.channel, own.key) not in answered
        ]
        for line in unsure:
            if (line.channel, line.key) in asked:
                continue
            asked.add((line.channel, line.key))
            if answer := ask(line.question(search)):
                label = (
                    answer
                    if line.key == "column"
                    else dict(search.best.columns)[line.channel].column
                )
                search.clues.append(
                    Clue(line.channel, label, line.key, answer, CERTAIN, "you said so")
                )
                answered.add((line.channel, line.key))
                break
        else:
            return unsure


def _sections(
    search: Search, unsure: list[grounds.OpenLine], roles: Roles, documented: Mapping[str, Column]
) -> dict[str, Section]:
    """Without the channels of telegrams that are read as documented."""
    found = grounds.sections(search, unsure)
    for channel, text in roles.unsure.items():
        found[channel].unsure.insert(0, text)
    for channel, column in search.best.columns:
        if channel not in roles.labels:
            usual = column == documented.get(channel) or channel not in CORE_MOTIONS
            lines = found[channel].lines
            found[channel].lines = {} if usual else {"positive": lines["positive"]}
    anchored = search.prior(search.best, False) - search.prior(search.twin(search.best), False)
    if anchored < STRONG / 2:
        next(iter(found.values())).remark = _EITHER_WAY
    return found


def _roll_period(search: Search) -> Finding | None:
    vessel, found = search.trials.vessel, search.best.roll_period
    if found is None or vessel.roll_period is None or not search.tested:
        return None
    if not vessel.roll_is_guessed and abs(math.log(found / vessel.roll_period)) < ANOTHER_PERIOD:
        return None
    return period_finding(vessel, found, vessel.roll_period)


def _unused(references: References, samples: Sequence[Sample]) -> Iterator[str]:
    used = (tells(each.reference, "heading" in each.window.log.columns) for each in samples)
    if references and not any(used):
        yield f"The reference is not used. {why_unused(references, samples[0].window)}"


def _remarks(
    search: Search, columns: Mapping[str, Column], period: Finding | None
) -> Iterator[str]:
    if not search.tested:
        yield (
            "No sea explains these motions, or she hardly moved, so the lines rest on names and "
            "sizes alone. Check her particulars, and run init on a log from the open sea."
        )
    elif period is None and search.trials.vessel.roll_is_guessed:
        yield "Her motions show no roll period. Give roll_period_s or gm_m if you know one."
    lacking = [
        name for name in (*CORE_MOTIONS, "heading", "speed") if name not in map(motion_of, columns)
    ]
    if lacking:
        yield f"No column was found for her {' or '.join(lacking)}."
