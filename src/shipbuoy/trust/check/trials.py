"""Fitting the sampled windows under one setup after another.

Evidences must be comparable between setups. So every setup sees the same samples, legs, bands and
weights; the nugget is a share of each channel's own power; and rescaling pays its Jacobian.
"""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from shipbuoy.arrays import Floats
from shipbuoy.errors import UnusableWindowError
from shipbuoy.estimation import forward
from shipbuoy.logs.channels import channel_of
from shipbuoy.methods import find_method
from shipbuoy.methods.likelihood.fitting import (
    DIRECTION,
    LOG_HS,
    LOG_PEAK,
    NUGGET,
    USUAL_WIDTHS,
    Dictionary,
    Fit,
    Model,
    descend,
    mirror_systems,
)
from shipbuoy.motions.cross_spectra import leg_spectra
from shipbuoy.motions.legs import Course
from shipbuoy.motions.record import Record, regularise
from shipbuoy.trust.check.hypotheses import Setup, flipped
from shipbuoy.trust.check.physics import redeclared
from shipbuoy.trust.check.sample import Sample
from shipbuoy.units import wrap
from shipbuoy.vessel.raos.base import CORE_MOTIONS
from shipbuoy.vessel.vessel import Vessel

# Chosen by judgement; benchmarks/check.py measures the result.
_SECOND_SYSTEM = 6.0  # nats that it must promise
_SAME_SEA = math.radians(15)
_STEADY = math.radians(3)  # rms of the heading
_MOST_IMBALANCE = 10.0  # between responses' rms, each over what ordinary waves give


@dataclass(frozen=True)
class SeaFit:
    """The best sea for one window under one setup.

    Attributes:
        evidence: The log-probability of the logged numbers.
        hs, tp, direction: Of the sea; the direction is a compass one, in radians.
        systems: The parameters of each.
        x: The fit's parameters.
        thorough: Whether more starts and a second system were tried.
    """

    evidence: float
    hs: float
    tp: float
    direction: float
    systems: Floats
    x: Floats
    thorough: bool

    @property
    def shortest(self) -> tuple[float, float]:
        """The peak frequency and the direction of the system with the shortest waves."""
        if not len(self.systems):
            return 0.0, 0.0
        own = self.systems[np.argmax(self.systems[:, LOG_PEAK])]
        return math.exp(own[LOG_PEAK]), float(own[DIRECTION])


class Trials:
    """The windows that can be used, and the seas fitted to them so far."""

    def __init__(
        self,
        samples: Sequence[Sample],
        vessel: Vessel,
        readings: Sequence[Setup],
        assumed_speed: float | None,
        tick: Callable[[], None] = lambda: None,
    ) -> None:
        """Each window is made ready under the first of ``readings`` that keeps most of it."""
        self.vessel, self._assumed_speed, self._tick = vessel, assumed_speed, tick
        self._logged = {
            vessel.conventions.column(name).column.lower(): name for name, _ in readings[0].columns
        }
        self._vessels: dict[tuple[object, ...], Vessel] = {}
        self._sea_fits: dict[tuple[Setup, int], SeaFit] = {}
        self._roll_periods: dict[tuple[Setup, int], tuple[float, float] | None] = {}
        self.samples: list[Sample] = []
        self.records: list[Record] = []
        self._readings: list[Setup] = []
        self.refusals: list[str] = []
        for sample in samples:
            self._admit(sample, readings)

    def _admit(self, sample: Sample, readings: Sequence[Setup]) -> None:
        best: tuple[float, Record, Setup] | None = None
        whole = len(set(sample.window.log.responses) & set(self.vessel.responses))
        reasons = []
        for reading in readings:
            try:
                record = self.regularised(sample, reading)
            except UnusableWindowError as reason:
                reasons.append(str(reason))
                continue
            kept = len(record.responses) * float(record.valid.mean())
            if best is None or kept > 1.1 * best[0]:
                best = kept, record, reading
            if best[0] > 0.9 * whole:
                break
        if best is None:
            self.refusals.append(reasons[0])
        else:
            self.samples.append(sample)
            self.records.append(best[1])
            self._readings.append(best[2])

    def regularised(self, sample: Sample, setup: Setup) -> Record:
        """The record that an estimate would get under a setup."""
        log = sample.window.log
        columns = {
            name: own for name, own in log.columns.items() if name not in dict(setup.columns)
        }
        for name, column in setup.columns:
            if (values := log.columns.get(self._logged[column.column.lower()])) is not None:
                columns[name] = channel_of(name, column).converted(values)
        window = replace(sample.window, log=replace(log, columns=columns))
        return regularise(window, self.vessel_for(setup, sample), self._assumed_speed)

    def vessel_for(self, setup: Setup, sample: Sample) -> Vessel:
        """The vessel under a setup, at a window's draught."""
        loaded = self.vessel
        if loaded.loadings is not None and (draught := sample.window.draught) is not None:
            loaded = loaded.loadings(draught)
        key = (loaded, setup.table, setup.position)
        if key not in self._vessels:
            vessel = redeclared(loaded, setup.table)
            if setup.position != self.vessel.sensor_position:
                vessel = replace(vessel, sensor_position=setup.position)
            self._vessels[key] = vessel
        vessel = self._vessels[key]
        return vessel.with_roll_period(setup.roll_period) if setup.roll_period else vessel

    def roll_period(self, setup: Setup, index: int) -> tuple[float, float] | None:
        """The period that an estimate of a window gives, and the deviation of its logarithm."""
        key, sample = (replace(setup, reference_to=False), index), self.samples[index]
        if key not in self._roll_periods:
            try:
                record, vessel = self.regularised(sample, setup), self.vessel_for(setup, sample)
                shown = find_method("likelihood").solve(record, vessel).roll_period
            except (UnusableWindowError, np.linalg.LinAlgError):
                shown = None
            self._roll_periods[key] = shown
            self._tick()
        return self._roll_periods[key]

    def _motions(self, setup: Setup, index: int) -> tuple[Floats, float] | None:
        """The record's motions as a setup reads them, and ln of the Jacobian."""
        record, new = self.records[index], dict(setup.columns)
        old = {c.column.lower(): (name, c.scale(name)) for name, c in self._readings[index].columns}
        motions, jacobian = record.motions.copy(), 0.0
        for row, name in enumerate(record.responses):
            if name in new:
                source, scale = old[new[name].column.lower()]
                if source not in record.responses:
                    return None
                factor = new[name].scale(name) / scale
                motions[row] = record.motions[record.responses.index(source)] * factor
                jacobian += math.log(abs(factor))
        return motions, jacobian

    def imbalance(self, setup: Setup) -> float:
        """How unlike a ship's the sizes of the motions are; above 1 is unheard of."""
        found = []
        for index, sample in enumerate(self.samples):
            if (read := self._motions(setup, index)) is None:
                return math.inf
            vessel = self.vessel_for(setup, sample)
            sizes = np.nanstd(read[0], axis=1) + 1e-30
            sizes /= forward.response_scales(vessel, self.records[index].responses)
            found.append(sizes.max() / sizes.min())
        return float(np.median(found)) / _MOST_IMBALANCE

    def factor(self, name: str, setup: Setup, index: int) -> float:
        """What the record's speed or heading is multiplied by under a setup."""
        new, old = (dict(s.columns).get(name) for s in (setup, self._readings[index]))
        logged = self.samples[index].window.log.columns.get(name, np.empty(0))
        if new is None or old is None or not np.isfinite(logged).any():
            return 1.0
        return new.scale(name) / old.scale(name)

    def heading(self, setup: Setup, index: int) -> Floats:
        """The record's heading as a setup reads it."""
        return self.records[index].heading * self.factor("heading", setup, index)

    def model(self, setup: Setup, index: int) -> tuple[Model, float]:
        """A window's model, and what makes its evidence that of the logged numbers."""
        read = self._motions(setup, index)
        assert read is not None
        record = replace(self.records[index], motions=read[0])
        vessel = self.vessel_for(setup, self.samples[index])
        model = Model(record, vessel)
        faster, turned = (self.factor(name, setup, index) for name in ("speed", "heading"))
        if (faster, turned) != (1, 1):
            model.heading *= turned
            model.legs = [
                replace(
                    leg,
                    views=[
                        forward.view(
                            vessel,
                            record.responses,
                            Course(
                                c.speed * faster, c.heading * turned, c.yawing * turned, c.weights
                            ),
                        )
                        for c in spectra.courses
                    ],
                )
                for leg, spectra in zip(
                    model.legs, leg_spectra(record, forward.BAND_EDGES), strict=True
                )
            ]
        power = model.measured[:, : model.count].reshape(len(model.legs), -1, model.count)
        padded = np.pad(power, [(0,), (1,), (0,)], "edge")
        power = ((padded[:, 2:] + padded[:, 1:-1] + padded[:, :-2]) / 3).reshape(-1, model.count)
        model.nugget = np.zeros_like(model.measured)
        model.nugget[:, : model.count] = NUGGET * power + 1e-8 * power.mean(axis=0) + 1e-30
        return model, 2 * float(model.weights.sum() * (read[1] - np.log(model.scales).sum()))

    def sea_fit(self, setup: Setup, index: int, thorough: bool = False) -> SeaFit:
        """The best sea known, after at least as much search as is asked for."""
        key = (replace(setup, reference_to=False), index)
        known = self._sea_fits.get(key)
        if known is None or (thorough and not known.thorough):
            try:
                known = self._search(setup, index, known, thorough)
            except np.linalg.LinAlgError:
                known = SeaFit(-math.inf, 1.0, 10.0, 0.0, np.empty(0), np.empty(0), True)
            self._sea_fits[key] = known
            self._tick()
        return known

    def share_seas(self, setup: Setup, indices: Sequence[int]) -> None:
        """Start each window from its neighbours' seas too, which frees one from a wrong optimum."""
        forwards = list(pairwise(indices))
        for source, index in (*forwards, *(pair[::-1] for pair in forwards[::-1])):
            known, other = self.sea_fit(setup, index), self.sea_fit(setup, source)
            if not len(other.x) or abs(wrap(known.direction - other.direction)) < _SAME_SEA:
                continue
            model, jacobian = self.model(setup, index)
            with suppress(np.linalg.LinAlgError):
                start = np.append(model.still_water(), other.systems)
                found = _sea_fit(descend(model, start, steps=12, tolerance=0.5), jacobian, True)
                if found.evidence > known.evidence:
                    self._sea_fits[replace(setup, reference_to=False), index] = found

    def fit(self, setup: Setup, index: int) -> Fit | None:
        """The fit behind a `SeaFit`, if there is one. Fits are too large to keep."""
        x = self.sea_fit(setup, index).x
        return descend(self.model(setup, index)[0], x, steps=0) if len(x) else None

    def _mirror_twin(self, setup: Setup, index: int) -> Setup | None:
        """The setup whose sea is this one's mirror image, if that one is to be fitted for both.

        On a steady heading, a flipped roll is exactly the sea from the other side, and flipping
        all three motions changes nothing. Separate fits would tell such twins apart by chance.
        """
        record, new, old = (
            self.records[index],
            dict(setup.columns),
            dict(self._readings[index].columns),
        )
        steady = np.std(self.heading(setup, index)) < _STEADY
        if not steady or set(record.responses) != set(CORE_MOTIONS) or setup.position[1]:
            return None
        heave, roll, pitch = (new[name].positive != old[name].positive for name in CORE_MOTIONS)
        if heave == roll:
            return None
        twin = {name: replace(new[name], positive=old[name].positive) for name in CORE_MOTIONS}
        return setup.with_columns(
            twin | ({"pitch": flipped("pitch", twin["pitch"])} if heave != pitch else {})
        )

    def _search(self, setup: Setup, index: int, known: SeaFit | None, thorough: bool) -> SeaFit:
        model, jacobian = self.model(setup, index)
        twin = self._mirror_twin(setup, index)
        if twin is not None and len(x := self.sea_fit(twin, index, thorough).x.copy()):
            mirror_systems(model.systems(x), model.heading)
            best = descend(model, x, steps=0)
        else:
            best = _best_fit(model, None if known is None else known.x, thorough)
        return _sea_fit(best, jacobian, thorough)


def _sea_fit(fit: Fit, jacobian: float, thorough: bool) -> SeaFit:
    systems = fit.model.systems(fit.x)
    energy = np.exp(2 * systems[:, LOG_HS])
    return SeaFit(
        _evidence(fit) + jacobian,
        math.sqrt(energy.sum()),
        math.tau / math.exp(systems[np.argmax(energy), LOG_PEAK]),
        float(fit.model.summary(fit.x)[0][2]),
        systems,
        fit.x,
        thorough,
    )


def _best_fit(model: Model, known: Floats | None, thorough: bool) -> Fit:
    dictionary = Dictionary(model)
    owns = dictionary.first_systems(3 if thorough else 1)
    starts = [np.append(model.still_water(), own) for own in owns]
    if known is not None:
        starts[0] = known
    fits = [descend(model, x, steps=3 if thorough else 8, tolerance=1.0) for x in starts]
    best = min(fits, key=lambda fit: fit.cost)
    if not thorough:
        return best
    best = descend(model, best, steps=15, tolerance=0.2)
    promise, own = dictionary.further_systems(best, 1)[0]
    if promise < _SECOND_SYSTEM:
        return best
    return max(best, descend(model, np.append(best.x, own), steps=12, tolerance=0.3), key=_evidence)


def _evidence(fit: Fit) -> float:
    """Under the usual prior widths, since wider ones would absorb a fault."""
    gradient, curvature = fit.quadratic(USUAL_WIDTHS)
    promised = float(gradient @ np.linalg.solve(curvature, gradient)) / 2
    evidence = fit.evidence_at(USUAL_WIDTHS) - promised + min(promised, 1.0)
    return evidence if math.isfinite(evidence) else -math.inf
