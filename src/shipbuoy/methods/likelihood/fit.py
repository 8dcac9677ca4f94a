"""Damped Fisher scoring, and the evidence for a fit by Laplace's approximation."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np
from scipy.linalg.lapack import dposv, dpotrf, dpotri, dtrtrs

from shipbuoy.arrays import Floats
from shipbuoy.methods.likelihood import system
from shipbuoy.methods.likelihood.evaluation import Evaluation
from shipbuoy.methods.likelihood.model import Model
from shipbuoy.methods.likelihood.prior import Group, Prior

USUAL_WIDTHS = np.ones(3)


@dataclass(frozen=True, eq=False)
class Fit:
    """A point in parameter space, with the posterior's quadratic form around it."""

    model: Model
    x: Floats
    prior: Prior
    widths: Floats
    likelihood: Evaluation

    @cached_property
    def _offset(self) -> Floats:
        offset = self.x - self.prior.mean
        self.model.systems(offset)[:, system.DIRECTION] = 0
        return np.asarray(offset)

    @cached_property
    def _constraints(self) -> tuple[Floats, Floats]:
        return self.model.constraints(self.x)

    def weighed_by(self, model: Model) -> Fit:
        """The same point, once the model or a copy of it has been reweighed."""
        return replace(self, model=model, likelihood=model.weighed_anew(self.x, self.likelihood))

    def _cost_at(self, widths: Floats) -> float:
        excess, pull = self._constraints[0], self.prior.precision(widths) @ self._offset
        return float(self.likelihood.cost + excess @ excess / 2 + pull @ self._offset / 2)

    @cached_property
    def cost(self) -> float:
        """Minus the log-posterior."""
        return self._cost_at(self.widths)

    def quadratic(self, widths: Floats) -> tuple[Floats, Floats]:
        """The posterior's gradient and curvature under given prior widths."""
        fitted, (excess, slopes) = self.likelihood, self._constraints
        precision = self.prior.precision(widths)
        gradient = fitted.gradient + precision @ self._offset + excess @ slopes
        curvature = fitted.fisher + precision
        if len(excess):
            curvature += slopes.T @ slopes.copy()  # a copy, for which BLAS is the quicker
        return gradient, curvature

    @cached_property
    def slopes(self) -> tuple[Floats, Floats]:
        """The gradient and the curvature under the fit's own widths."""
        return self.quadratic(self.widths)

    @cached_property
    def covariance(self) -> Floats:
        """Of the parameters."""
        upper = dpotri(dpotrf(self.slopes[1])[0])[0]
        return np.asarray(upper + np.triu(upper, 1).T)

    @property
    def evidence(self) -> float:
        """The log-probability of the data, over all parameters and prior widths."""
        return float(np.logaddexp.reduce(self._by_widths[1]))

    def likely_widths(self) -> Floats:
        """The prior widths that the data favour: the posterior's root mean square."""
        widths, evidence = self._by_widths
        return np.asarray(np.sqrt(np.exp(evidence - self.evidence) @ widths**2))

    def evidence_at(self, widths: Floats) -> float:
        """The log-probability of the data under given prior widths."""
        gradient, curvature = self.quadratic(widths)
        factor, step, _ = dposv(curvature.T, gradient, lower=True, overwrite_a=True)
        occam = np.log(np.diagonal(factor)).sum() + self.prior.log_volume(widths)
        return float(-self._cost_at(widths) + gradient @ step / 2 - occam)

    @cached_property
    def _by_widths(self) -> tuple[Floats, Floats]:
        choices = list(product(self.model.shape_widths, self.model.rao_error.uncertainty.widths))
        widths = np.array([(1.0, shape[0], rao[0]) for shape, rao in choices])
        chances = [math.log(shape[1] * rao[1]) for shape, rao in choices]
        return widths, self._evidences(widths) + chances

    def _evidences(self, widths: Floats) -> Floats:
        """`evidence_at` each row of widths, with the parameters that none affects taken out once.

        What a further step would gain under the fit's own widths is not counted: where the
        iteration stopped short of it, the quadratic form has shown itself wrong.
        """
        prior, (gradient, curvature) = self.prior, self.slopes
        order = np.argsort(prior.group != Group.FIXED, kind="stable")
        first = np.count_nonzero(prior.group == Group.FIXED)
        factor = dpotrf(curvature.take(order, 0).take(order, 1).T, lower=True, overwrite_a=True)[0]
        step = dtrtrs(factor, gradient[order], lower=True)[0][first:]
        varied, root = order[first:], factor[first:, first:]
        sd = prior.sd[varied] * np.vstack([self.widths, widths])[:, prior.group[varied]]
        changes, offset = sd[1:] ** -2 - sd[0] ** -2, self._offset[varied]
        occam = np.log(np.diagonal(factor)[:first]).sum() + prior.log_volume(self.widths)
        evidence = -self.cost - occam - step @ step / 2 - changes @ offset**2 / 2
        evidence -= np.log(sd[1:] / sd[0]).sum(axis=1)
        reduced = root @ root.T
        for index, (change, pull) in enumerate(
            zip(changes, root @ step + changes * offset, strict=True)
        ):
            own, further, _ = dposv(reduced + np.diag(change), pull, lower=True)
            evidence[index] += pull @ further / 2 - np.log(own.diagonal()).sum()
        return np.asarray(evidence)


def descend(
    model: Model,
    start: Floats | Fit,
    widths: Floats = USUAL_WIDTHS,
    steps: int = 30,
    tolerance: float = 0.1,
) -> Fit:
    """Climb the posterior until a step promises less than ``tolerance`` nats."""
    if isinstance(start, Fit):
        fit = Fit(model, start.x, start.prior, widths, start.likelihood)
    else:
        fit = Fit(model, start, model.prior(start), widths, model.evaluate(start))
    prior = fit.prior
    damping = 0.5
    for _ in range(steps):
        gradient, curvature = fit.slopes
        step = _bounded_step(gradient, curvature, damping, prior.stride)
        promised = -(gradient @ step + step @ curvature @ step / 2)
        if not promised > tolerance:
            break
        try:
            trial = Fit(model, fit.x + step, prior, widths, model.evaluate(fit.x + step))
        except np.linalg.LinAlgError:
            trial = fit
        ratio = (fit.cost - trial.cost) / promised
        if ratio > 0:
            fit = trial
        if ratio > 0.6:
            damping /= 3
        elif not ratio > 0.25:
            damping = max(damping * 3, promised * (0.5 if ratio > 0 else 2), 1.0)
    return fit


def _bounded_step(gradient: Floats, curvature: Floats, damping: float, stride: Floats) -> Floats:
    """The Newton step, with more damping on each parameter that would outrun its stride."""
    drag = np.full(len(stride), damping)
    for _ in range(4):
        step = _damped_step(gradient, curvature, drag / stride**2)
        over = np.abs(step) / stride
        if over.max() <= 1.3:
            break
        drag = np.where(over > 1, (drag + 1) * 2 * over**2, drag)
    else:
        pull = np.abs(gradient) * stride
        drag = np.where(over > 1, np.maximum(drag, pull), drag)
        step = _damped_step(gradient, curvature, drag / stride**2)
    return np.asarray(step / max(np.max(np.abs(step) / stride) / 1.5, 1))


def _damped_step(gradient: Floats, curvature: Floats, drag: Floats) -> Floats:
    damped = curvature.copy()
    damped.flat[:: len(drag) + 1] += drag
    # The matrix is symmetric, so its transpose gives LAPACK its own order without a copy.
    return np.asarray(-dposv(damped.T, gradient, lower=True, overwrite_a=True)[1])
