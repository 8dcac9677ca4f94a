"""Ranking the causes: a quick fit of each, then a thorough one of those still in the running."""

import math
from dataclasses import dataclass, replace

import numpy as np

from shipbuoy.trust.check import heading, hypotheses, roll, tuning
from shipbuoy.trust.check.findings import Change, Finding
from shipbuoy.trust.check.hypotheses import Hypothesis, Setup
from shipbuoy.trust.check.scoring import Scorer
from shipbuoy.vessel.physics import table_of
from shipbuoy.vessel.raos.retuned import ANOTHER_PERIOD
from shipbuoy.vessel.vessel import Vessel

# Chosen by judgement; benchmarks/check.py measures the result.
FAR = (0.12, 0.25)  # of her length and her breadth
_PRUNING_MARGIN = 100.0  # nats behind the best on two windows; twice that on the first alone
_AT_REST = 0.2  # m/s; the unit of so small a speed does not matter
_FINALIST_MARGIN = 8.0  # tempered nats
_GARBLED = 40.0  # tempered nats
_MOST_FINALISTS = 4
_WORTH_A_HINT = 3.0  # nats
_SAME_PERIOD = 0.05  # in the logarithm
_SUREST_PERIOD = 3.0  # log-odds that the period's own deviation can give


@dataclass(frozen=True)
class Ranked:
    """A hypothesis with the nats that the data give it over all being well."""

    hypothesis: Hypothesis
    support: float
    probability: float

    @property
    def finding(self) -> Finding:
        """With its probability."""
        return replace(self.hypothesis.finding, probability=self.probability)


def rank(
    scorer: Scorer, setup: Setup, table_in_doubt: bool
) -> tuple[list[Ranked], list[Hypothesis]]:
    """The causes, the likeliest first; and changes worth making that are too small to be one."""
    trials = scorer.trials
    well = hypotheses.all_is_well(setup)
    others = list(
        hypotheses.alternatives(
            setup, trials.vessel.responses, table_in_doubt, scorer.has_directions
        )
    )
    if turned := heading.other_unit(trials.samples, setup):
        others.append(turned)
    limit = max(trials.imbalance(setup), 1.0) * 1.5
    field = [well, *(h for h in others if trials.imbalance(h.setup) < limit)]
    if all(np.abs(trials.records[i].speed).max() < _AT_REST for i in scorer.indices):
        field = [h for h in field if all(c.table != "log.speed" for c in h.finding.changes)]
    for index in scorer.indices[:2] if len(scorer.indices) > 2 else ():
        seen = scorer.indices[: scorer.indices.index(index) + 1]
        sums = [sum(trials.sea_fit(h.setup, i).evidence for i in seen) for h in field]
        field = [
            h
            for h, own in zip(field, sums, strict=True)
            if h is well or own > max(sums) - _PRUNING_MARGIN * (2 if len(seen) == 1 else 1)
        ]
    # No period or position makes up for motions of the wrong size, and they are slow to estimate.
    large, small = ([], []) if _is_garbled(scorer, setup, field) else _sized(scorer, setup)

    def merit(hypothesis: Hypothesis, thorough: bool = False) -> float:
        own, level = (scorer.score(s, thorough) for s in (hypothesis.setup, setup))
        return max(own, level + hypothesis.least_support) + hypothesis.prior

    # The sized causes have had several fits each, so the quick ones are not held against them.
    field.sort(key=merit, reverse=True)
    finalists = [h for h in field if merit(h) > merit(field[0]) - _FINALIST_MARGIN]
    finalists = finalists[:_MOST_FINALISTS]
    finalists += [h for h in large if merit(h) > merit(field[0]) - 2 * _FINALIST_MARGIN]
    finalists += [well] * (well not in finalists)
    merits = np.array([merit(h, thorough=True) for h in finalists])
    base = scorer.score(setup)
    # A ship that is a little off her file is still well, and must not lose to a false cause.
    gains = {h.setup: scorer.score(h.setup, True) - base for h in small if merit(h) > base}
    merits[finalists.index(well)] += sum(max(gains.get(h.setup, 0) + h.prior, 0) for h in small)
    # A period that the estimates show needs no other support.
    hints = [
        h
        for h in small
        if h.setup.roll_period != setup.roll_period or gains.get(h.setup, 0) > _WORTH_A_HINT
    ]
    merits = np.nan_to_num(merits, neginf=-1e12)
    chances = np.exp(merits - np.logaddexp.reduce(merits))
    level = merits[finalists.index(well)]
    ranked = [
        Ranked(h, float(own - h.prior - level), float(chance))
        for h, own, chance in zip(finalists, merits, chances, strict=True)
    ]
    return sorted(ranked, key=lambda r: -r.support - r.hypothesis.prior), hints


def _is_garbled(scorer: Scorer, setup: Setup, field: list[Hypothesis]) -> bool:
    """Whether another unit or column explains the log far better, as no position could."""
    others = [h for h in field if h.finding.cause in ("wrong-units", "swapped-channels")]
    best = max(others, key=lambda h: scorer.score(h.setup), default=None)
    if best is None or not scorer.score(best.setup) > scorer.score(setup) + _GARBLED:
        return False
    # Near her bow or her stern, a sensor heaves about as much as if it logged feet.
    of_heave = all(change.table == "log.heave" for change in best.finding.changes)
    return not of_heave or scorer.trials.imbalance(setup) > 1


def _sized(scorer: Scorer, setup: Setup) -> tuple[list[Hypothesis], list[Hypothesis]]:
    """The best roll period and position: those far enough off to be a fault, and the rest."""
    vessel = scorer.trials.vessel
    large: list[Hypothesis] = []
    small: list[Hypothesis] = []
    if (best := roll.best_period(scorer, setup)) is not None:
        (tuned, deviation), given = best, roll.given_period(scorer, setup)
        assert given is not None
        assert tuned.roll_period is not None
        loaded = scorer.trials.vessel_for(setup, scorer.trials.samples[scorer.indices[0]])
        guessed, off = loaded.roll_is_guessed, abs(math.log(tuned.roll_period / given))
        finding = period_finding(loaded, tuned.roll_period, given)
        if off > ANOTHER_PERIOD and not guessed:
            # 1.7 z is the log-odds of a normal deviate z, near enough.
            odds = min(1.7 * (off - ANOTHER_PERIOD) / deviation, _SUREST_PERIOD)
            large.append(
                Hypothesis(tuned, finding, hypotheses.ROLL_PERIOD, odds - hypotheses.ROLL_PERIOD)
            )
        elif guessed or off > max(_SAME_PERIOD, 2 * deviation):
            small.append(Hypothesis(tuned, finding, hypotheses.ROLL_PERIOD))
    if (moved := tuning.best_position(scorer, setup)) not in (None, setup):
        assert moved is not None
        shift = np.subtract(moved.position, setup.position)[:2] / tuning.hull_size(vessel)
        prior = hypotheses.POSITION if table_of(vessel) else hypotheses.POSITION_ON_A_MODEL
        (large if np.any(np.abs(shift) > FAR) else small).append(
            Hypothesis(moved, _position_finding(vessel, moved), prior)
        )
    return large, small


def period_finding(vessel: Vessel, found: float, given: float) -> Finding:
    """That she rolls at another period than her RAOs' ``given`` one, with the lines to write."""
    found = round(found, 1)
    changes = [Change("", "roll_period_s", found)]
    text = f"Her roll period is about {found:.1f} s, "
    text += (
        f"and {given:.1f} s was guessed."
        if vessel.roll_is_guessed
        else f"but the RAOs have {given:.1f} s."
    )
    if vessel.particulars and (gm := vessel.particulars.gm_at(found)):
        text += f" By the file's GM and period, that is a GM of {gm:.2f} m."
        changes.append(Change("", "gm_m", round(gm, 2)))
    if table_of(vessel) is not None:
        changes.append(Change("rao", "retune_roll", True))
    return _unless_calibrated(vessel, Finding("roll-period", text, tuple(changes)))


def _position_finding(vessel: Vessel, moved: Setup) -> Finding:
    x, y, z = moved.position
    text = (
        f"The sensor seems to be {abs(x):.0f} m {'aft' if x < 0 else 'forward'} of the RAOs' "
        f"motion point and {abs(y):.0f} m to {'starboard' if y < 0 else 'port'}, so that its heave "
        "holds some of her pitch and roll. Measure its place if you can."
    )
    finding = Finding("sensor-position", text, (Change("sensor", "position_m", [x, y, z]),))
    return _unless_calibrated(vessel, finding)


def _unless_calibrated(vessel: Vessel, finding: Finding) -> Finding:
    """A calibration holds its own roll period and position, which no other line overrides."""
    if vessel.calibration is None:
        return finding
    return Finding(finding.cause, f"{finding.text} Run shipbuoy calibrate again.")
