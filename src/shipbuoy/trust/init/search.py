"""The reading of the log that the clues and the motions' fit support best, and its rivals."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import permutations, product

import numpy as np

from shipbuoy.trust.check import roll
from shipbuoy.trust.check.diagnosis import explains, is_calm
from shipbuoy.trust.check.hypotheses import Setup, flipped
from shipbuoy.trust.check.sample import Sample
from shipbuoy.trust.check.scoring import Scorer
from shipbuoy.trust.check.trials import Trials
from shipbuoy.trust.init.findings import Clue
from shipbuoy.vessel.conventions import SENSES, UNITS, Column
from shipbuoy.vessel.inertial import motion_of
from shipbuoy.vessel.raos.base import CORE_MOTIONS
from shipbuoy.vessel.vessel import Vessel

# In nats, and chosen by judgement; benchmarks/init.py measures the result.
_TRIED = 14.0  # a reading that the clues put further behind is not fitted
_MIXED_ANGLES = 3.0  # against roll and pitch having different units
_PRUNED = 100.0  # untempered, on two windows; twice that on the first alone
_FINALIST = _MOST_LUCK = 25.0
_MOST_FINALISTS = 4
_ENOUGH_WINDOWS = 3  # for one to be spared
_MOST_IMBALANCE = 4.0


class Search:
    """Ranks the ways to read some channels. ``clues`` may grow between calls of `run`.

    Attributes:
        best: The reading, with the roll period if the motions show one.
        fits: For the best and its rivals, the tempered evidence of the motions.
        tested: Whether the motions hold waves, and a sea explains them under the best reading.
    """

    def __init__(
        self,
        samples: Sequence[Sample],
        vessel: Vessel,
        columns: Mapping[str, Column],
        clues: list[Clue],
        assumed_speed: float | None = None,
        tick: Callable[[], None] = lambda: None,
    ) -> None:
        self.clues = clues
        self._motions = tuple(name for name in columns if motion_of(name) in CORE_MOTIONS)
        start = Setup(tuple(columns.items()), vessel.conventions.table, vessel.sensor_position)
        start = max(self._signs(start), key=self.prior)
        likeliest = sorted(self._units(start), key=self.prior, reverse=True)
        self.best = likeliest[0]
        # In the wrong unit, a channel may look dead or impossible, and a speed beyond the RAOs.
        readings = [
            self._fitted(own)
            for setup in likeliest[:6]
            for own in self._varied(setup, {"speed": "unit"})
        ]
        vessel = replace(vessel, chosen_responses=self._motions)
        self.trials = Trials(samples, vessel, readings, assumed_speed, tick)
        self.scorer = Scorer(self.trials, range(len(self.trials.samples)))
        self.fits: dict[Setup, float] = {}
        self.tested = False

    def prior(self, setup: Setup, customs: bool = True) -> float:
        """What the clues give a reading."""
        columns = dict(setup.columns)
        units = {c.unit for name, c in columns.items() if motion_of(name) in ("roll", "pitch")}
        return -_MIXED_ANGLES * (len({unit[:3] for unit in units}) > 1) + sum(
            clue.nats
            for clue in self.clues
            if (customs or not clue.customary) and clue.holds_for(columns[clue.channel])
        )

    def run(self) -> None:
        """Find the best reading and its rivals."""
        everywhere = self.scorer
        self.best, self.tested = replace(self.best, roll_period=None), False
        if everywhere.indices:
            self._climb(Scorer(self.trials, everywhere.indices[:2]))
            wavy = [i for i in everywhere.indices if not is_calm(self.trials, self._best_fitted, i)]
            if wavy:
                self.scorer = Scorer(self.trials, wavy)
                self._fit()
                return
        self.fits = dict.fromkeys(
            self._likely([*self._units(self.best), *self._signs(self.best)]), 0
        )
        self.best = max(self.fits, key=self.prior)

    @property
    def veers(self) -> bool:
        """Whether the waves keep changing their direction under the best reading."""
        return self.tested and self.scorer.steadiness(self._best_fitted) < 0

    def luck(self, rival: Setup) -> float:
        """What the best reading gains on a rival in its one best window, which may be a fluke."""
        if not self.tested or len(self.scorer.indices) < _ENOUGH_WINDOWS:
            return 0.0
        best, other = self._best_fitted, self._fitted(rival)
        fit = self.trials.sea_fit
        gains = [fit(best, i).evidence - fit(other, i).evidence for i in self.scorer.indices]
        return min(self.scorer.temper * max(*gains, 0.0), _MOST_LUCK)

    def twin(self, setup: Setup) -> Setup:
        """With the signs of all motions turned, which gives the same sea."""
        columns = dict(setup.columns)
        return setup.with_columns({name: flipped(name, columns[name]) for name in self._motions})

    @property
    def _best_fitted(self) -> Setup:
        return self._fitted(self.best)

    def _fitted(self, setup: Setup) -> Setup:
        """One of each pair of twins is fitted for both."""
        name = self._motions[0]
        return setup if dict(setup.columns)[name].positive == SENSES[name][0] else self.twin(setup)

    def _fit(self) -> None:
        """A wrong roll period turns the phase of roll as a wrong sign does, so it is found first.

        If the reading then changes, the period was read off other motions, and all is done again.
        """
        for _ in range(2):
            found = roll.best_period(self.scorer, replace(self._best_fitted, roll_period=None))
            before = replace(self.best, roll_period=found[0].roll_period if found else None)
            self.best = before
            self._rank()
            if _sizes_of(self.best) == _sizes_of(before):
                break
        self.tested = explains(self.scorer, self._best_fitted)

    def _rank(self) -> None:
        """Score the readings by quick fits, and then the few best by full ones."""
        quick = self._climb(self.scorer)
        # A quick fit tells the side least surely, so the other side is always fitted in full.
        rolls = {name: "positive" for name in self._motions if motion_of(name) == "roll"}
        sides = self._likely(self._varied(self.best, rolls))
        quick |= {setup: self.scorer.score(self._fitted(setup)) for setup in sides}
        ranked = sorted(quick, key=lambda setup: quick[setup] + self.prior(setup), reverse=True)
        full = self._full_scores([*sides, *self._contenders(ranked, quick)])
        # The others stay as far behind the best full fit as they were behind the best quick one.
        best_quick = quick[ranked[0]] + self.prior(ranked[0])
        best_full = max(
            score + self.prior(either)
            for setup, score in full.items()
            for either in (setup, self.twin(setup))
        )
        gain = best_full - best_quick
        self.fits = {setup: full.get(self._fitted(setup), quick[setup] + gain) for setup in ranked}
        self.best = max(self.fits, key=lambda setup: self.fits[setup] + self.prior(setup))

    def _contenders(self, ranked: list[Setup], scores: Mapping[Setup, float]) -> list[Setup]:
        """Those that are near enough to the first to pass it, if customs count for nothing."""
        support = {setup: scores[setup] + self.prior(setup, customs=False) for setup in ranked}
        return [setup for setup in ranked if support[setup] > support[ranked[0]] - _FINALIST]

    def _full_scores(self, setups: list[Setup]) -> dict[Setup, float]:
        """Of the first few, one of each pair of twins. One without a rival keeps its quick fit."""
        finalists = list(dict.fromkeys(map(self._fitted, setups)))[:_MOST_FINALISTS]
        if len(finalists) > 1:
            for setup in finalists:
                self.scorer.score(setup, thorough=True)
                self.trials.share_seas(setup, self.scorer.indices)
        return {setup: self.scorer.score(setup) for setup in finalists}

    def _climb(self, scorer: Scorer) -> dict[Setup, float]:
        """Change one group of lines at a time until none gains. Returns the readings scored."""
        scores: dict[Setup, float] = {}
        for again in range(3):
            start = self.best
            for group in (self._units, self._signs):
                field = self._surviving([self.best, *self._likely(group(self.best))], scorer)
                scores |= {setup: scorer.score(self._fitted(setup)) for setup in field}
                self.best = max(scores, key=lambda setup: scores[setup] + self.prior(setup))
            if _sizes_of(self.best) == _sizes_of(start) and (self.best == start or again):
                break
        return scores

    def _likely(self, setups: Iterable[Setup]) -> list[Setup]:
        priors = {setup: self.prior(setup) for setup in setups}
        return [setup for setup, own in priors.items() if own > max(priors.values()) - _TRIED]

    def _surviving(self, field: list[Setup], scorer: Scorer) -> list[Setup]:
        """Without the readings that the motions' sizes or the first windows rule out."""
        imbalances = {setup: self.trials.imbalance(setup) for setup in field}
        limit = _MOST_IMBALANCE * max(min(imbalances.values()), 1.0)
        field = [s for s, own in imbalances.items() if own < limit and math.isfinite(own)]
        for count in range(1, min(len(scorer.indices), 3)):
            sums = np.array(
                [
                    self.prior(setup) / scorer.temper
                    + sum(
                        self.trials.sea_fit(self._fitted(setup), index).evidence
                        for index in scorer.indices[:count]
                    )
                    for setup in field
                ]
            )
            close = sums >= sums.max() - _PRUNED * 2 / count
            field = [setup for setup, kept in zip(field, close, strict=True) if kept]
        return field

    def _units(self, setup: Setup) -> Iterator[Setup]:
        """Each way to deal the columns out among the motions, in each of their units."""
        columns = dict(setup.columns)
        labels = [columns[name].column for name in self._motions]
        nameless = not any(c.key == "column" and c.nats > _TRIED for c in self._clues_on("pitch"))
        for dealt in permutations(labels):
            changed = zip(self._motions, dealt, strict=True)
            own = setup.with_columns({n: replace(columns[n], column=text) for n, text in changed})
            for each in self._varied(own, dict.fromkeys(self._motions, "unit")):
                yield from self._varied(each, {"pitch": "positive"} if nameless else {})

    def _signs(self, setup: Setup) -> Iterator[Setup]:
        """Each sign, and each unit of her speed and her heading."""
        # A heading that counts the other way is the mirror image of everything but the compass.
        mirrored = any(c.key == "positive" and not c.customary for c in self._clues_on("heading"))
        signed = (*self._motions, *["heading"] * mirrored)
        for own in self._varied(setup, dict.fromkeys(signed, "positive")):
            yield from self._varied(own, {"speed": "unit", "heading": "unit"})

    def _clues_on(self, channel: str) -> Iterator[Clue]:
        return (clue for clue in self.clues if clue.channel == channel)

    @staticmethod
    def _varied(setup: Setup, keys: Mapping[str, str]) -> Iterator[Setup]:
        """With each value of one key of each of some channels; the reading itself comes first."""
        options = [
            [
                (name, replace(column, **{keys[name]: value}))
                for value in dict.fromkeys(
                    (
                        getattr(column, keys[name]),
                        *(UNITS if keys[name] == "unit" else SENSES)[name],
                    )
                )
            ]
            for name, column in setup.columns
            if name in keys
        ]
        return (setup.with_columns(dict(changed)) for changed in product(*options))


def _sizes_of(setup: Setup) -> list[tuple[str, str]]:
    return [(column.column, column.unit) for _, column in setup.columns]
