"""From logs and a vessel to a verdict."""

import math
import os
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from shipbuoy.errors import UnusableWindowError
from shipbuoy.logs import telegrams, with_columns_of
from shipbuoy.logs.stream import stream_windows
from shipbuoy.methods.likelihood.fitting import Model, calm_height, misfit, search
from shipbuoy.motions.log import Note
from shipbuoy.references.sea import References, tells, why_unused
from shipbuoy.results.text import joined
from shipbuoy.threads import one_blas_thread
from shipbuoy.trust.check import heading, hypotheses, physics
from shipbuoy.trust.check.findings import Comparison, Diagnosis, Finding, Verdict
from shipbuoy.trust.check.hypotheses import Hypothesis, Setup
from shipbuoy.trust.check.other_loading import for_loading
from shipbuoy.trust.check.ranking import Ranked, rank
from shipbuoy.trust.check.sample import Sample, choose
from shipbuoy.trust.check.scoring import Scorer
from shipbuoy.trust.check.spectra import compare
from shipbuoy.trust.check.trials import Trials
from shipbuoy.vessel.conventions import UNITS
from shipbuoy.vessel.loading import SAME_LOADING, separation
from shipbuoy.vessel.vessel import Vessel

# Chosen by judgement; benchmarks/check.py measures the result.
MOST_ROUNDS = 3  # faults of the log that one run can find
_READING_SHARE = 0.3  # of the progress bar
_USUAL_FITS = 40  # to a window
_DISTINCT_EVIDENCE = 2.0  # nats
_LEAST_RIVAL = 0.02  # probability
_SURE = 10.0  # nats; a weaker cause may be the work of a faulty signal, and ranks after it
_HARMLESS = ("held", "vibration", "navigation")  # unless they make an estimate doubtful
_MOST_MISFIT = 2.5
_MOST_HS_RATIO = 1.5

_UNTESTED = (
    "The log is not tested against these RAOs, since it would be blamed for their fault. "
    "Mend the table, and run check again."
)


def check(
    logs: Sequence[str | os.PathLike[str]],
    vessel: Vessel,
    references: References = (),
    window: float = 1800.0,
    assumed_speed: float | None = None,
    progress: Callable[[float], None] = lambda share: None,
    join: bool = False,
    usual_draught: float | None = None,
) -> Diagnosis:
    """Test the RAOs against physics, and the logs against the RAOs.

    ``usual_draught`` is the one at the top of her file, to which the roll period there belongs.
    """
    vessel = with_columns_of(logs, telegrams.as_documented(logs, vessel))
    unconverted = replace(vessel, conventions=replace(vessel.conventions, as_logged=True))

    cut = stream_windows(
        logs, unconverted, window, join=join, progress=lambda done: progress(_READING_SHARE * done)
    )
    samples, count = choose(
        cut, references, lambda name: vessel.conventions.column(name).scale(name)
    )
    fits = 0

    def tick() -> None:
        nonlocal fits
        fits += 1
        progress(1 - (1 - _READING_SHARE) * math.exp(-fits / (_USUAL_FITS * len(samples))))

    with one_blas_thread():
        found = diagnose(samples, vessel, assumed_speed, tick)
    used = (tells(each.reference, "heading" in each.window.log.columns) for each in samples)
    if references and samples and not any(used):
        why = why_unused(references, samples[0].window)
        text = f"The reference is not used, since it tells nothing of the windows tested. {why}"
        found = replace(found, warnings=(Finding("no-reference", text), *found.warnings))
    given = vessel.loadings.draught if vessel.loadings else None
    draught = next(filter(None, (sample.window.draught for sample in samples)), given)
    if draught and separation(draught, usual_draught) > SAME_LOADING / 2:
        found = for_loading(found, draught)
    return replace(found, window_count=count)


def prepare(
    samples: Sequence[Sample],
    vessel: Vessel,
    assumed_speed: float | None = None,
    tick: Callable[[], None] = lambda: None,
) -> tuple[physics.TableCheck, Setup, Trials]:
    """What physics says of her table, the setup that follows, and the windows ready to fit."""
    table = physics.check_table(vessel)
    names = dict.fromkeys(n for sample in samples for n in sample.window.log.columns if n in UNITS)
    columns = tuple((name, vessel.conventions.column(name)) for name in names)
    setup = Setup(columns, table.conventions, vessel.sensor_position)
    # In the wrong unit, a channel may look dead or impossible, and a speed beyond the RAOs.
    others = hypotheses.alternatives(setup, vessel.responses, False, False)
    readings = [setup, *(h.setup for h in others if h.finding.cause == "wrong-units")]
    if turned := heading.other_unit(samples, setup):
        # Windows are cut into legs at her turns, which only the other unit may show.
        column = {"heading": dict(turned.setup.columns)["heading"]}
        readings = [reading.with_columns(column) for reading in readings]
    return table, setup, Trials(samples, vessel, readings, assumed_speed, tick)


def diagnose(
    samples: Sequence[Sample],
    vessel: Vessel,
    assumed_speed: float | None = None,
    tick: Callable[[], None] = lambda: None,
) -> Diagnosis:
    """The verdict on windows whose numbers are as they were logged."""
    table, setup, trials = prepare(samples, vessel, assumed_speed, tick)
    testable = range(len(trials.samples) if table.is_usable else 0)
    indices = [i for i in testable if not is_calm(trials, setup, i)]
    scorer = Scorer(trials, indices)
    causes: list[Finding] = []
    rounds: list[list[Ranked]] = []
    hints: list[Hypothesis] = []
    while indices and len(causes) < MOST_ROUNDS:
        ranked, hints = rank(scorer, setup, not table.settled)
        rounds.append(ranked)
        if ranked[0].hypothesis.setup == setup:
            break
        causes.append(ranked[0].finding)
        setup, hints = ranked[0].hypothesis.setup, []

    signal_faults, signal_warnings = _signals(trials, setup)
    stated: tuple[list[Finding], list[Finding]] = [], []
    if setup.roll_period is None and table.is_usable:
        stated = physics.stated_roll_period(physics.redeclared(vessel, setup.table))
    periods = (hint.setup.roll_period for hint in hints)
    mended = replace(setup, roll_period=next(filter(None, periods), setup.roll_period))
    unexplained = [] if signal_faults or not indices else _unexplained(scorer, mended)
    sure = bool(rounds) and rounds[0][0].support > _SURE
    in_log = [*causes, *signal_faults] if sure else [*signal_faults, *causes]
    faults = [*table.faults, *in_log, *stated[0], *unexplained]
    warnings = [*table.warnings, *stated[1], *signal_warnings]
    warnings += [hint.finding for hint in hints]
    warnings += [Finding("unusable", reason) for reason in dict.fromkeys(trials.refusals)]
    warnings += physics.array_findings(vessel)
    if vessel.calibration is not None and any(fault.changes for fault in faults):
        text = "Her calibration was made with these faults: remove it, and calibrate again."
        warnings.insert(0, Finding("stale-calibration", text))

    verdict: Verdict = "fail" if faults else "pass" if indices else "undecided"
    rivals = [r for r in (rounds[0][1:] if rounds else ()) if r.probability > _LEAST_RIVAL]
    given = Setup(
        tuple((name, vessel.conventions.column(name)) for name, _ in setup.columns),
        vessel.conventions.table,
        vessel.sensor_position,
    )
    return Diagnosis(
        vessel.name,
        verdict,
        tuple(faults),
        tuple(rival.finding for rival in rivals),
        tuple(_open_questions(scorer, rounds, len(samples)) if table.is_usable else [_UNTESTED]),
        tuple(warnings),
        len(samples),
        tuple(_comparisons(trials, indices, given, mended)),
    )


def is_calm(trials: Trials, setup: Setup, index: int) -> bool:
    """Whether a window holds no waves to test with."""
    if (fit := trials.fit(setup, index)) is None:
        return True
    try:
        return calm_height(fit) is not None
    except UnusableWindowError:
        return False  # motion unlike waves is what a fault looks like


def _signals(trials: Trials, setup: Setup) -> tuple[list[Finding], list[Finding]]:
    """Faults and warnings from what an estimate would say of each window, the gravest first."""
    counts: Counter[str] = Counter()
    worst: dict[str, Note] = {}
    remarks: dict[str, None] = {}
    for sample in trials.samples:
        try:
            notes = trials.regularised(sample, setup).notes
        except UnusableWindowError as reason:
            remarks[str(reason)] = None
            continue
        counts.update(list(dict.fromkeys(note.kind for note in notes if note.kind)))
        for note in notes:
            if note.kind and (note.kind not in worst or note.doubt > worst[note.kind].doubt):
                worst[note.kind] = note
        remarks |= {note.text: None for note in notes if note.doubt and not note.kind}
    faults: list[Finding] = []
    warnings = [Finding("log", text) for text in list(remarks)[:3]]
    total = len(trials.samples)
    for kind in sorted(counts, key=lambda kind: (not worst[kind].doubt, -counts[kind])):
        count, note = counts[kind], worst[kind]
        text = note.text if total == 1 else f"In {count} of {total} windows: {note.text}"
        common = count / total >= (0.25 if note.doubt else 0.5)
        harmless = kind == "changing sea" or (kind in _HARMLESS and not note.doubt)
        finding = Finding(kind.replace(" ", "-"), text)
        (faults if common and not harmless else warnings).append(finding)
    return faults, warnings


def _misfit(trials: Trials, setup: Setup, index: int) -> float:
    """That of the quick fit if it is small, and else that of the estimator's own search."""
    fit, sample = trials.fit(setup, index), trials.samples[index]
    if fit is not None and (quick := misfit(fit)) < _MOST_MISFIT:
        return quick
    try:
        model = Model(trials.regularised(sample, setup), trials.vessel_for(setup, sample))
        return misfit(search(model)[0])
    except (UnusableWindowError, np.linalg.LinAlgError):
        return math.inf


def explains(scorer: Scorer, setup: Setup) -> bool:
    """Whether some sea explains the motions of most windows."""
    misfits = [_misfit(scorer.trials, setup, index) for index in scorer.indices]
    return bool(np.median(misfits) <= _MOST_MISFIT)


def _unexplained(scorer: Scorer, setup: Setup) -> list[Finding]:
    """What is still wrong under the best setup."""
    trials = scorer.trials
    if not explains(scorer, setup):
        text = (
            "No sea explains the motions well, under any cause that was tried. Check that the "
            "RAOs are this ship's, and that no stabiliser or filter acts on the motions."
        )
        return [Finding("unexplained", text)]
    ratios = [
        trials.sea_fit(setup, index).hs / sea.hs_m
        for index, sea in scorer.references.items()
        if sea.hs_m
    ]
    if ratios and abs(math.log(ratio := float(np.median(ratios)))) > math.log(_MOST_HS_RATIO):
        text = (
            f"The motions ask for waves {ratio:.2f} times as high as the references, and no cause "
            "that was tried explains it. Check the references' unit and times and her particulars; "
            "shipbuoy calibrate can learn a gain."
        )
        return [Finding("unexplained", text)]
    return []


def _open_questions(scorer: Scorer, rounds: list[list[Ranked]], count: int) -> Iterator[str]:
    if not rounds:
        yield (
            "The log is not tested: "
            + (
                "no window has usable motions in waves."
                if count
                else "it has no 5 minutes of motions."
            )
            + " Give a log from the open sea, in waves that she feels."
        )
        return
    best = rounds[0][0]
    close = [r for r in rounds[0][1:] if r.support > best.support - _DISTINCT_EVIDENCE]
    close += [r for r in rounds[-1][1:] if len(rounds) > 1 and r.support > -_DISTINCT_EVIDENCE]
    names = dict.fromkeys(_short(r.hypothesis.finding) for r in close)
    names.pop(_short(best.hypothesis.finding), None)
    if not names:
        return
    records = [scorer.trials.records[i] for i in scorer.indices]
    helps = ["a log with a turn of 40° to 140°"] * (
        not scorer.has_turn(rounds[-1][0].hypothesis.setup)
    )
    helps += ["reference seas with directions (--reference)"] * (not scorer.has_directions)
    if all(np.abs(record.speed).max() < 2 for record in records):
        helps += ["a log under way"] * scorer.trials.vessel.covers(3.0)
    if not all(record.has_heading for record in records):
        helps = ["a log with her heading, and a turn or reference seas"]
    doubts = joined(list(names), "or")
    help_text = joined(helps, "or") or "windows in other seas, on other headings"
    yield f"These data cannot rule out {doubts}. What would decide it: {help_text}."


def _short(finding: Finding) -> str:
    if finding.cause.startswith("flipped-"):
        return f"a flipped {finding.cause.removeprefix('flipped-')}"
    if finding.cause == "wrong-units":
        change = finding.changes[0]
        return f"{change.table.removeprefix('log.')} in {change.value}"
    return {
        "none": "that all is well",
        "roll-period": "a wrong roll period",
        "sensor-position": "a sensor far from the motion point",
        "reference-to-for-from": "reversed reference directions",
    }.get(finding.cause, finding.cause.replace("-", " "))


def _comparisons(
    trials: Trials, indices: list[int], given: Setup, mended: Setup
) -> Iterator[Comparison]:
    for index in indices:
        after = compare(trials, mended, index)
        before = after if given == mended else compare(trials, given, index)
        if before is not None:
            differs = after is not None and not all(
                np.allclose(getattr(before, part), getattr(after, part), 0.01, 0)
                for part in ("measured", "expected")
            )  # a sign does not show in a power spectrum
            yield replace(before, mended=after) if differs else before
