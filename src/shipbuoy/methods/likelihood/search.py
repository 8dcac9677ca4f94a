"""The search for the likeliest sea: several starts, then more systems while evidence grows."""

from itertools import product

import numpy as np

from shipbuoy.arrays import Floats
from shipbuoy.methods.likelihood import system
from shipbuoy.methods.likelihood.fit import Fit, descend
from shipbuoy.methods.likelihood.model import Model
from shipbuoy.methods.likelihood.prior import Group
from shipbuoy.methods.likelihood.sea_state_prior import SeaStatePrior
from shipbuoy.methods.likelihood.starts import Dictionary
from shipbuoy.units import wrap

# All fitted on `benchmarks/accuracy.py` and `imperfect.py`, for the fewest steps at the same error.
_STIFF = np.array([1.0, 0.3, 0.7])  # prior widths while the first starts compete
_STRAINED = 1.6  # prior widths beyond this hint at a wrong peak, or at too few systems
_ROLL_STEP = 0.22  # between starts, in ln period
_MOST_SYSTEMS = 3

# In nats.
_SYSTEM_COST = 2.0  # what a further system must earn beyond what its own prior charges
_LEAST_PROMISE = 3.0  # a system that promises less is not tried
_CLOSE_ENTRY = 80.0  # behind the dictionary's best; the rest are tried only if the fit strains
_IN_THE_RUNNING = 25.0  # behind the best start
_ROUGHLY = 0.25  # that a step must promise, until a fit is polished
_RIVAL = 8.0  # behind the best fit


class Search:
    """The fits of one system, and of more once it has grown. ``fits`` has the best first."""

    def __init__(self, model: Model) -> None:
        self.dictionary = Dictionary(model)
        self.fits = _one_system(model, self.dictionary)
        self._grown = False

    @property
    def promise(self) -> float:
        """The nats that a further system promises."""
        return self.dictionary.further_systems(self.fits[0], 1)[0][0]

    def grow(self) -> bool:
        """Add systems while the evidence grows. Returns whether this call added any."""
        first = self.fits[0]
        while not self._grown and len(first.model.systems(self.fits[0].x)) < _MOST_SYSTEMS:
            best = self.fits[0]
            starts = [
                np.append(best.x, own)
                for promise, own in self.dictionary.further_systems(best, 2)
                if promise > _LEAST_PROMISE
            ]
            if best.widths[Group.SHAPE] > _STRAINED:
                starts.append(_with_reflection(best))
            self.fits = _challenge(self.fits, starts)
            self._grown = self.fits[0] is best
        self._grown = True
        return self.fits[0] is not first

    def polished(self) -> list[Fit]:
        """The best fit and its close rivals, converged under the prior widths that they favour."""
        close = [fit for fit in self.fits[:3] if merit(fit) > merit(self.fits[0]) - _RIVAL]
        return _ranked([descend(f.model, f, f.likely_widths(), tolerance=0.03) for f in close])


def search(model: Model, grow: bool = True) -> list[Fit]:
    """The best fit, then the other local optima."""
    found = Search(model)
    if grow:
        found.grow()
    return found.polished()


def _one_system(model: Model, dictionary: Dictionary) -> list[Fit]:
    still = model.still_water()
    scored = dictionary.scored_systems(4)
    starts = [np.append(still, own) for _, own in scored]
    close = sum(score > scored[0][0] - _CLOSE_ENTRY for score, _ in scored[:3])
    fits = _race(model, starts[: max(close, 1)], _STIFF)
    if model.sea_state_prior is not None:
        fits = _race(
            model,
            [*(fit.x for fit in fits), *_at_outside_sea(fits[0], model.sea_state_prior)],
            _STIFF,
        )
    if others := _other_roll_periods(fits[0]):
        fits = _race(model, [*(fit.x for fit in fits), *others], _STIFF)[:3]
    model.reweigh(fits[0].x, fits[0].likelihood)
    fits = _ranked(
        [_eased(descend(model, fit.weighed_by(model), tolerance=_ROUGHLY)) for fit in fits]
    )
    if fits[0].widths[Group.RAO] > _STRAINED:
        starts = [_reversed(fits[0]), *starts[1:]]
        if model.under_way:  # Doppler makes a long-crested sea look nothing like a wide one
            starts += [np.append(still, own) for own in Dictionary(model, 150, 10).first_systems(2)]
        fits = _challenge(fits, starts)
    return fits


def search_from(model: Model, seas: list[Floats], widths: Floats) -> Fit:
    """A quick fit from the best of some systems' parameters."""
    still = model.still_water()
    fit = _race(model, [np.append(still, sea) for sea in seas], widths)[0]
    fit = descend(model, fit, widths, tolerance=0.5)
    return descend(model, fit, fit.likely_widths(), tolerance=0.5)


def merit(fit: Fit) -> float:
    """The log-probability of a fit, up to a constant."""
    return fit.evidence - _SYSTEM_COST * len(fit.model.systems(fit.x))


def _challenge(fits: list[Fit], starts: list[Floats]) -> list[Fit]:
    """The fits so far and those from new starts, best first."""
    model, widths = fits[0].model, fits[0].widths
    fresh = [
        _eased(descend(model, fit, widths, tolerance=_ROUGHLY))
        for fit in _race(model, starts, widths)[:2]
        if not any(_alike(fit, old) for old in fits)
    ]
    return _ranked([*fits, *fresh])


def _race(model: Model, starts: list[Floats], widths: Floats) -> list[Fit]:
    """A few steps from each start; those that fall far behind, or meet a better one, drop out."""
    fits = [descend(model, x, widths, steps=4, tolerance=1.0) for x in starts]
    fits.sort(key=lambda fit: fit.cost)
    return _distinct([fit for fit in fits if fit.cost < fits[0].cost + _IN_THE_RUNNING])


def _ranked(fits: list[Fit]) -> list[Fit]:
    return _distinct(sorted(fits, key=merit, reverse=True))


def _distinct(fits: list[Fit]) -> list[Fit]:
    return [fit for i, fit in enumerate(fits) if not any(_alike(fit, f) for f in fits[:i])]


def _alike(a: Fit, b: Fit) -> bool:
    if len(a.x) != len(b.x):
        return False
    roll = a.model.rao_error.roll_frequency
    if roll is not None and abs((a.x - b.x)[a.model.rao][roll]) > _ROLL_STEP / 2:
        return False
    difference = a.model.systems(a.x) - b.model.systems(b.x)
    return bool(
        np.all(np.abs(wrap(difference[:, system.DIRECTION])) < 0.25)
        and np.all(np.abs(difference[:, system.LOG_PEAK]) < 0.12)
    )


def _eased(fit: Fit) -> Fit:
    """Refit with wider priors where the data strain against the usual ones."""
    widths = np.maximum(fit.likely_widths(), 1)
    if np.abs(np.log(widths / fit.widths)).max() < 0.25:
        return fit
    return descend(fit.model, fit, widths, tolerance=_ROUGHLY)


def _reversed(fit: Fit) -> Floats:
    """A start with the waves running the other way, and the RAOs as they were given."""
    x = fit.x.copy()
    x[fit.model.rao] = fit.model.rao_error.prior.mean
    fit.model.systems(x)[:, system.DIRECTION] += np.pi
    return x


def _at_outside_sea(fit: Fit, sea_state_prior: SeaStatePrior) -> list[Floats]:
    """Starts at an outside sea, and on the other side, which it may be needed to tell."""
    told, mirrored = fit.x.copy(), fit.x.copy()
    own = fit.model.systems(told)[0]
    places = np.array([system.LOG_HS, system.LOG_PEAK, system.DIRECTION])
    values = sea_state_prior.values * [1, -1, 1] + [0, np.log(2 * np.pi), 0]
    own[places] = np.where(np.isfinite(sea_state_prior.sd), values, own[places])
    system.mirror_systems(fit.model.systems(mirrored), fit.model.heading)
    return [told, mirrored]


def _other_roll_periods(fit: Fit) -> list[Floats]:
    """Starts across a roll period that is poorly known, with the waves on either side.

    Roll changes sign through its resonance, so a wrong period passes for the wrong side.
    """
    model = fit.model
    sd, index = model.rao_error.uncertainty.roll_period, model.rao_error.roll_frequency
    if index is None or sd < _ROLL_STEP / 2:
        return []
    count = round(2 * sd / _ROLL_STEP)
    trials = []
    for shift, mirrored in product(np.arange(-count, count + 1) * _ROLL_STEP, (False, True)):
        x = fit.x.copy()
        x[model.rao] = model.rao_error.prior.mean
        x[model.rao.start + index] = shift
        if mirrored:
            system.mirror_systems(model.systems(x), model.heading)
        trials.append(descend(model, x, _STIFF, steps=1))
    return [trial.x for trial in sorted(trials, key=lambda trial: trial.cost)[:3]]


def _with_reflection(fit: Fit) -> Floats:
    """A start with a smaller twin of the largest system, running against it."""
    systems = fit.model.systems(fit.x)
    twin = systems[np.argmax(systems[:, system.LOG_HS])].copy()
    twin[system.LOG_HS] -= 1
    twin[system.DIRECTION] += np.pi
    return np.append(fit.x, twin)
