"""Fitting each window of a voyage under what the others say."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from shipbuoy.arrays import Floats, Integers
from shipbuoy.estimation.solution import Solution
from shipbuoy.methods.likelihood import climate, verdict
from shipbuoy.methods.likelihood.alone import posterior_alone
from shipbuoy.methods.likelihood.detail import fit_level
from shipbuoy.methods.likelihood.examination import Examination, Findings, conclude, examine
from shipbuoy.methods.likelihood.fit import Fit, descend
from shipbuoy.methods.likelihood.freeform_model import FreeFormModel
from shipbuoy.methods.likelihood.freeform_posterior import posterior_of_real_sea
from shipbuoy.methods.likelihood.model import Model
from shipbuoy.methods.likelihood.options import Options
from shipbuoy.methods.likelihood.prior import Group
from shipbuoy.methods.likelihood.real_sea import RealSea
from shipbuoy.methods.likelihood.sea_state_prior import SeaStatePrior
from shipbuoy.methods.likelihood.tracking import saving
from shipbuoy.methods.likelihood.tracking.chain import Chain, Message, Sighting, prior_of
from shipbuoy.methods.likelihood.tracking.draws import ensemble_of
from shipbuoy.methods.likelihood.tracking.information import Information
from shipbuoy.methods.likelihood.tracking.ship import TrackedShip, as_expected, installation_notes
from shipbuoy.methods.likelihood.tracking.state import SEA, Link, tracked, window_information
from shipbuoy.methods.likelihood.wind import wind_factors
from shipbuoy.motions.log import Note
from shipbuoy.motions.record import Record
from shipbuoy.vessel.vessel import Vessel

_UNSOUND = 1.6  # the strain beyond which a window teaches nothing. Chosen
_MORE_HS = 0.04  # in ln Hs, for each unit of RAO error. Fitted on `benchmarks/voyages.py`
_OTHER_ROLL = 0.05  # in ln period; the RAOs are then retuned. Chosen


@dataclass(frozen=True, eq=False)
class _Window:
    """All that a new fit of a window needs. It holds no kernel, so that many can be kept.

    Attributes:
        x: The parameters of its latest fit, on ``ship``.
        member: Of the climate, in that fit.
        weights: Of the bands, as is ``nugget``.
        variance: The logarithm of the sea's, as the window alone shows it.
        sound: Whether it may teach the others.
        past: What the earlier windows say of it, but not of the state.
    """

    ship: TrackedShip
    findings: Findings
    outside: SeaStatePrior | None
    x: Floats
    member: Integers
    weights: Floats
    nugget: Floats
    variance: float
    sound: bool
    seen: Sighting
    past: Message | None = None


Step = _Window | Solution


class Track:
    """One voyage. `follow` and `solve` use the past alone; `hindsight` adds what came after."""

    def __init__(self, options: Options, saved: str | None = None) -> None:
        self._options, self._chain = options, Chain(saving.loaded(saved))

    def saved(self) -> str:
        """What a new track needs to go on from here. It changes once in a window's length."""
        return saving.dumped(self._chain.memories)

    def solve(self, record: Record, vessel: Vessel) -> Solution:
        """The sea in the next window, with what is needed to predict her motions in it."""
        window = self._examined(record, vessel)
        if isinstance(window, Solution):
            return window
        return _told(window, self._chain, window.seen, foresee=True)

    def follow(self, record: Record, vessel: Vessel) -> Step:
        """Take in the next window, and give what `hindsight` needs of it."""
        window = self._examined(record, vessel)
        if isinstance(window, Solution):
            return window
        message = self._chain.message(window.seen)
        window = _noting(replace(window, past=replace(message, state=Information.none(0))), message)
        if window.sound and self._chain.takes(window.seen.span[0]):
            window, real = _refitted(window, message.window, message.width)
            window = _sighted(window, real.posterior(1)[0][0])
            self._chain.remember(window.seen, message)
        return window

    @staticmethod
    def hindsight(steps: list[Step], count: int) -> list[Solution]:
        """The solutions of the first few steps, given them all."""
        chain, solutions = Chain(), []
        for index, step in reversed(list(enumerate(steps))):
            if isinstance(step, Solution):
                chain.becalm()
                solutions.append(step)
            elif index < count:
                solutions.append(_told(step, chain, step.seen.backwards()))
            elif step.sound and chain.takes(-step.seen.span[1]):
                chain.remember(step.seen.backwards(), chain.message(step.seen.backwards()))
        return solutions[::-1][:count]

    def _examined(self, record: Record, vessel: Vessel) -> Step:
        """The window as it fits by itself, on the ship as she is expected to be."""
        if vessel.follows_surface:
            return _alone(examine(record, vessel, self._options))
        ship, installation = as_expected(record, vessel, self._chain.before(record.start))
        found = examine(ship.record, ship.vessel, self._options, installation)
        if isinstance(found, Solution):
            self._chain.becalm()
            return found
        fit, findings = found.rivals.real.fit, found.findings
        model = fit.model
        assert isinstance(model, FreeFormModel)
        if model.responses != record.responses:
            kept = [record.responses.index(name) for name in model.responses]
            record = replace(record, responses=model.responses, motions=record.motions[kept])
        ship = replace(ship, record=record, vessel=found.vessel)
        sd = np.append(ship.sd, model.rao_error.prior.sd[: model.rao_error.shares.start])
        link = Link.of(fit, sd, ship.feels_current)
        nothing = Information.none(len(tracked(model)))
        span = record.start, record.start + record.motions.shape[1] * record.interval
        draught = vessel.particulars.draught if vessel.particulars else 0.0
        seen = Sighting(span, link, nothing, fit.x[SEA], float(fit.widths[Group.RAO]), 0.0, draught)
        doubts = any(note.doubt for note in (*findings.faults, *record.notes))
        sound = not doubts and verdict.strain(fit) < _UNSOUND
        findings = replace(findings, strains=tuple(verdict.strains(fit)))
        fitted = fit.x, model.member, model.weights, model.nugget
        variance = _log_variance(fit) + math.log(fit_level(fit))
        window = _Window(ship, findings, model.sea_state_prior, *fitted, variance, sound, seen)
        return _sighted(window, fit)


def _alone(found: Examination | Solution) -> Solution:
    return (
        found if isinstance(found, Solution) else conclude(posterior_alone(found), found.findings)
    )


def _told(window: _Window, chain: Chain, seen: Sighting, foresee: bool = False) -> Solution:
    """The solution under a chain's message and any from the past. The chain then remembers it."""
    message, past = chain.message(seen), window.past
    told, width, levels = message.window, message.width, message.levels
    if past is None:
        window = _noting(window, message)
    else:
        told, width, levels = told + past.window, (width + past.width) / 2, levels + past.levels
    window, real = _refitted(window, told, width)
    fits, chances = real.posterior()
    # RAO errors of a kind that the model lacks mislead the joint fit more than each window's own.
    # So its height is scaled to agree with theirs on average.
    level = math.exp(np.mean([*levels, window.seen.level]))
    if window.sound:
        chain.remember(replace(_sighted(window, fits[0]).seen, span=seen.span), message)
    fit, ship = fits[0], window.ship
    own = fit.model.installed
    learnt = installation_notes(fit.x[own], np.sqrt(np.diagonal(fit.covariance)[own]), ship)
    findings = replace(window.findings, remarks=(*window.findings.remarks, *learnt))
    posterior = posterior_of_real_sea(real.fit, fits, chances, level, _MORE_HS * width)
    solution = conclude(posterior, findings)
    if not foresee:
        return solution
    return replace(solution, ensemble=ensemble_of(fits, chances, ship, seen.link, message))


def _log_variance(fit: Fit) -> float:
    return 2 * float(fit.model.summary(fit.x)[0][0])


def _noting(window: _Window, message: Message) -> _Window:
    if not message.new_loading:
        return window
    note = Note("Her response has changed, as with a new loading, and is learnt afresh.")
    findings = replace(window.findings, remarks=(*window.findings.remarks, note))
    return replace(window, findings=findings)


def _sighted(window: _Window, fit: Fit) -> _Window:
    """The window with what it says near a new fit."""
    assert isinstance(fit.model, FreeFormModel)
    offsets = window.ship.offsets(window.seen.link.layout, len(window.seen.information.vector))
    information = window_information(fit).shifted(-offsets)
    seen = replace(window.seen, information=information, sea=fit.x[SEA])
    return replace(window, x=fit.x, member=fit.model.member, seen=seen)


def _refitted(window: _Window, told: Information, width: float) -> tuple[_Window, RealSea]:
    """The window's fit under what others say of its tracked parameters."""
    seen, layout, size = window.seen, window.seen.link.layout, len(told.vector)
    known = prior_of(seen) + seen.information + told
    mean = np.linalg.solve(known.matrix, known.vector)
    before = window.ship.offsets(layout, size)
    roll, ship = layout.tracked_roll, window.ship
    if roll is not None and abs(mean[roll] - before[roll]) > _OTHER_ROLL:
        ship = ship.retuned(float(mean[roll]))
    offsets, prior = ship.offsets(layout, size), climate.shipped()

    plain = Model(ship.record, ship.vessel, window.outside, ship.installation())
    if plain.weights.shape == window.weights.shape:
        plain.weights, plain.nugget = window.weights, window.nugget
    factors = wind_factors(ship.record.wind, prior)
    model = FreeFormModel(plain, prior, window.member, factors[0])
    kept, x = tracked(model), window.x.copy()
    x[kept] += before - offsets
    rows, values = told.shifted(offsets).rows(
        np.append(seen.link.sd, np.ones(size - len(seen.link.sd)))
    )
    model.carried = rows @ np.eye(len(x))[kept], values
    fit = descend(model, x, np.array([1, 1, width]), steps=6, tolerance=0.5)
    seen = replace(seen, level=window.variance - _log_variance(fit))
    return replace(window, ship=ship, seen=seen), RealSea(fit, 0.0, prior, factors)
