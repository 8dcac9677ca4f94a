"""The search for a free-form sea under the prior that real seas taught.

Near a fit, the likelihood is nearly Gaussian in the sea's parameters, so every member of the
climate can be weighed at once. The likeliest are then refined. They differ most in the waves that
she does not feel, and together they are the posterior.
"""

import copy
from dataclasses import dataclass

import numpy as np

from shipbuoy.arrays import Floats, Integers
from shipbuoy.estimation.forward import CELL_OMEGA, CELL_WIDTHS
from shipbuoy.methods.likelihood import freeform
from shipbuoy.methods.likelihood.climate import Climate, roughness
from shipbuoy.methods.likelihood.fit import Fit, descend
from shipbuoy.methods.likelihood.freeform_model import FreeFormModel
from shipbuoy.methods.likelihood.model import Model
from shipbuoy.methods.likelihood.prior import Group
from shipbuoy.methods.likelihood.wind import Factor
from shipbuoy.waves.sea_state import DIRECTIONS

# Fitted on `benchmarks/real_seas.py`.
_MEMBERS = 6
_STEPS = 1  # of each member's own fit
_ROUGHLY = 0.8  # nats that a step must promise
_TEMPER = 0.6  # members differ by more than five climates let the evidence say
_BLUNTNESS = (0.35, 0.1)  # for each unit of RAO error, and at the least

_OUT_OF_THE_RUNNING = 5.0  # nats behind the best member
_TELLING = 0.003  # the least information worth keeping, against that of the roughness


@dataclass(frozen=True, eq=False)
class RealSea:
    """A free-form sea that explains a window.

    Attributes:
        fit: Under one likely member, and with the likelihood of the fit that it started from.
        evidence: Over all members. It compares with the merit of that fit.
        factors: What the wind may say.
    """

    fit: Fit
    evidence: float
    climate: Climate
    factors: list[Factor]

    def posterior(self, most: int = _MEMBERS) -> tuple[list[Fit], Floats]:
        """Fits under the likeliest members, best first, and their probabilities."""
        model, widths = copy.copy(self.fit.model), self.fit.widths
        bluntness = max(_BLUNTNESS[0] * float(widths[Group.RAO]), _BLUNTNESS[1])
        model.reweigh(self.fit.x, self.fit.likelihood, bluntness)
        sharp = descend(model, self.fit.weighed_by(model), widths, steps=2, tolerance=_ROUGHLY)
        choices, _ = _choices(sharp, self.climate, self.factors)
        fits = [
            choice.fitted(model, self.climate, widths, steps=_STEPS)
            for choice in choices[:most]
            if choice.evidence > choices[0].evidence - _OUT_OF_THE_RUNNING
        ]
        fits.sort(key=_merit, reverse=True)
        chances = np.exp(_TEMPER * (np.array(list(map(_merit, fits))) - _merit(fits[0])))
        return fits, chances / chances.sum()


@dataclass(frozen=True, eq=False)
class _Choice:
    """A member and a factor, their evidence over that of a fit's own, and a start under them."""

    evidence: float
    member: Integers
    factor: Factor
    x: Floats

    def fitted(self, model: Model, climate: Climate, widths: Floats, steps: int) -> Fit:
        own = FreeFormModel(model, climate, self.member, self.factor)
        return descend(own, self.x, widths, steps, _ROUGHLY)


def fit_real_sea(start: Fit, climate: Climate, factors: list[Factor]) -> RealSea:
    """The free-form sea, from a fit of systems."""
    model, sea = start.model, as_free_form(start)
    first = _Choice(
        0.0, climate.nearest(sea), factors[0], np.append(start.x[: model.rao.stop], sea)
    )
    fit = first.fitted(model, climate, np.array([1, 1, start.likely_widths()[Group.RAO]]), steps=3)
    choices, others = _choices(fit, climate, factors)
    fit = choices[0].fitted(model, climate, fit.likely_widths(), steps=14)
    fit = descend(fit.model, fit, fit.likely_widths(), steps=3, tolerance=_ROUGHLY)
    return RealSea(fit, _merit(fit) + others, climate, factors)


def as_free_form(fit: Fit) -> Floats:
    """The free-form sea that is nearest to a fit's."""
    moments = fit.model.cells(fit.x, DIRECTIONS) @ np.exp(1j * np.outer(DIRECTIONS, range(3)))
    return freeform.from_moments(CELL_OMEGA, moments.T / CELL_WIDTHS)


def _merit(fit: Fit) -> float:
    assert isinstance(fit.model, FreeFormModel)
    return fit.evidence + fit.model.log_chance


def _choices(fit: Fit, climate: Climate, factors: list[Factor]) -> tuple[list[_Choice], float]:
    """The likely pairs of a member and a factor, best first, and the nats that all others add."""
    model = fit.model
    assert isinstance(model, FreeFormModel)
    sea = fit.x[model.rao.stop :]
    rows, values, yielding = _observations(fit, model.factor)
    found, totals, own = [], [], 0.0
    for factor in factors:
        members, evidence, seas, total = climate.likeliest(
            np.vstack([rows, factor.rows]), np.append(values, factor.values), model.member, _MEMBERS
        )
        evidence += factor.log_scale
        totals.append(total + factor.log_scale)
        own = evidence[0] if factor is model.factor else own
        steps = np.hstack([yielding[0] + (seas - sea) @ yielding[1:], seas - sea])
        steps /= np.maximum(np.abs(steps / fit.prior.stride).max(axis=1, keepdims=True) / 2, 1)
        found += [(evidence[i], members[i], factor, steps[i]) for i in range(1, len(members))]
    choices = [_Choice(e - own, member, factor, fit.x + step) for e, member, factor, step in found]
    choices.sort(key=lambda choice: -choice.evidence)
    return choices, float(np.logaddexp.reduce(totals)) - own - choices[0].evidence


def _observations(fit: Fit, factor: Factor) -> tuple[Floats, Floats, Floats]:
    """What the motions say of the sea near a fit, with the other parameters integrated out.

    Returns ``rows`` and ``values`` such that ``rows @ sea = values`` with unit errors, and how the
    other parameters yield: their step for the fit's sea, then its derivatives by the sea.
    """
    first = fit.model.rao.stop
    sea = fit.x[first:]
    gradient, curvature = fit.slopes
    given = np.column_stack([gradient[:first], curvature[:first, first:]])
    yielding = -np.linalg.solve(curvature[:first, :first], given).T
    precision = fit.prior.precision(fit.widths)[first:, first:]
    information = curvature[first:, first:] + yielding[1:] @ curvature[:first, first:]
    information -= precision + factor.rows.T @ factor.rows
    pull = gradient[first:] + yielding[0] @ curvature[:first, first:]
    pull -= precision @ (sea - fit.prior.mean[first:])
    pull -= (factor.rows @ sea - factor.values) @ factor.rows
    root = np.linalg.cholesky(roughness())
    sizes, vectors = np.linalg.eigh(root.T @ information @ root)
    kept = sizes > min(_TELLING, sizes[-1] / 2)
    directions = root @ vectors[:, kept] / np.sqrt(sizes[kept])
    rows = directions.T @ information
    return rows, rows @ sea - pull @ directions, yielding
