"""The search for the likeliest sea: several starts, then more systems while evidence grows."""

import numpy as np

from shipbuoy.arrays import Floats
from shipbuoy.methods.likelihood import system
from shipbuoy.methods.likelihood.fit import Fit, descend
from shipbuoy.methods.likelihood.model import Model
from shipbuoy.methods.likelihood.starts import Dictionary
from shipbuoy.units import wrap

MOST_SYSTEMS = 3
SYSTEM_COST = 1.0  # nats that a further system must earn beyond what its own prior charges

_STIFF = np.array([1.0, 0.3, 0.7])  # prior widths while the starts compete
_LEAST_PROMISE = 3.0  # nats; a system that promises less is not tried
_IN_THE_RUNNING = 25.0  # nats behind the best start


def search(model: Model) -> list[Fit]:
    """The best fit, then its rivals."""
    dictionary = Dictionary(model)
    still = model.still_water()
    starts = [np.append(still, own) for own in dictionary.first_systems(3)]
    fits = _race(model, starts, _STIFF)
    model.reweigh(fits[0].x, fits[0].likelihood)
    fits = sorted((descend(model, fit.x) for fit in fits), key=merit, reverse=True)
    while len(model.systems(fits[0].x)) < MOST_SYSTEMS:
        best = fits[0]
        starts = [
            _with_system(best, own)
            for promise, own in dictionary.further_systems(best, 2)
            if promise > _LEAST_PROMISE
        ]
        richer = [descend(model, fit) for fit in _race(model, starts, best.widths)]
        fits = sorted([*fits, *richer], key=merit, reverse=True)
        if fits[0] is best:
            break
    settled = [
        descend(model, fit, fit.likely_widths(), tolerance=0.02)
        for fit in fits
        if merit(fit) > merit(fits[0]) - 8
    ]
    return sorted(settled, key=merit, reverse=True)


def merit(fit: Fit) -> float:
    """The log-probability of a fit, up to a constant."""
    return fit.evidence - SYSTEM_COST * len(fit.model.systems(fit.x))


def _race(model: Model, starts: list[Floats], widths: Floats) -> list[Fit]:
    """A few steps from each start; those that fall far behind, or meet a better one, drop out."""
    fits = [descend(model, x, widths, steps=4, tolerance=1.0) for x in starts]
    kept: list[Fit] = []
    for fit in sorted(fits, key=lambda fit: fit.cost):
        if not kept or (
            fit.cost < kept[0].cost + _IN_THE_RUNNING and not any(_alike(fit, k) for k in kept)
        ):
            kept.append(fit)
    return kept


def _alike(a: Fit, b: Fit) -> bool:
    difference = a.model.systems(a.x) - b.model.systems(b.x)
    return bool(
        np.all(np.abs(wrap(difference[:, system.DIRECTION])) < 0.35)
        and np.all(np.abs(difference[:, system.LOG_PEAK]) < 0.15)
    )


def _with_system(fit: Fit, own: Floats) -> Floats:
    """The fit's parameters and one more system, with the strain that stood in for it eased."""
    x = fit.x.copy()
    return np.append(x, own)
