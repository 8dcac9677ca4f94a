"""What is tracked, and how a window's own parameters follow from it.

The state is the sensor's shift and heave filter, the current to north and east, each RAO error
curve in each of some terms of heading and speed, the resonances' errors, and the free-form sea. A
window has one weight for each curve and one offset of speed. Its *tracked parameters* are those of
its model without the background, the nugget's slack and the incoherent shares.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from shipbuoy.arrays import Floats, Integers
from shipbuoy.estimation.forward import CELL_BETA
from shipbuoy.methods.likelihood import freeform
from shipbuoy.methods.likelihood.fit import Fit
from shipbuoy.methods.likelihood.installation import SIZE
from shipbuoy.methods.likelihood.model import Model
from shipbuoy.methods.likelihood.tracking.information import Information
from shipbuoy.results.ensemble import TERM_SIZES
from shipbuoy.vessel.calibration import TERMS, terms

SENSOR, CURRENT = slice(0, 3), slice(3, 5)
SEA = slice(-freeform.SIZE, None)  # in the state and in the tracked parameters alike
SPEED = SIZE - 1  # in the tracked parameters

# Fitted on `benchmarks/voyages.py`.
OWN_SHARE = 0.1  # of the variance of a window's RAO errors, which no other window shares
_OWN_RESONANCE = 0.2  # of the resonances' standard deviations, likewise
_OWN_ROLL = 0.01  # in ln period
_OWN_SPEED = 0.1  # m/s
ANY_ROLL = 0.3  # in ln period. Chosen
_FLAT, _EXACT = 1e4, 1e-5  # variances that say nothing, and all


@dataclass(frozen=True)
class Layout:
    """The responses whose errors are tracked, and the number of their curves and resonances."""

    motions: tuple[str, ...]
    curves: int
    resonances: int
    roll: int | None  # the place of roll's frequency among the resonances

    @classmethod
    def of(cls, model: Model) -> Layout:
        """That of a window."""
        errors = model.rao_error
        count, roll = errors.curves.stop, errors.roll_frequency
        resonances = errors.resonances.stop - count
        return cls(model.motions, count, resonances, None if roll is None else roll - count)

    @property
    def loading(self) -> slice:
        """The curves and the resonances in the state, which change with her loading."""
        return slice(CURRENT.stop, CURRENT.stop + self.curves * len(TERM_SIZES) + self.resonances)

    @property
    def natural(self) -> slice:
        """The resonances in the state."""
        return slice(self.loading.stop - self.resonances, self.loading.stop)

    @property
    def tracked_roll(self) -> int | None:
        """The place of roll's frequency among a window's tracked parameters."""
        return None if self.roll is None else SIZE + self.curves + self.roll

    @property
    def size(self) -> int:
        """Of the state."""
        return int(self.loading.stop) + freeform.SIZE


def tracked(model: Model) -> Integers:
    """The places of the tracked parameters among all of a free-form model's."""
    errors = np.arange(model.installed.start, model.rao.start + model.rao_error.shares.start)
    return np.append(errors, model.rao.stop + np.arange(freeform.SIZE))


def window_information(fit: Fit) -> Information:
    """What a window's motions alone say of its tracked parameters, near a fit."""
    kept = tracked(fit.model)
    rest = np.setdiff1d(np.arange(len(fit.x)), kept)
    matrix, gradient = fit.likelihood.fisher, fit.likelihood.gradient
    precision = fit.prior.sd[rest] ** -2
    cross = matrix[np.ix_(rest, kept)]
    yielding = np.linalg.solve(matrix[np.ix_(rest, rest)] + np.diag(precision), cross)
    pull = gradient[rest] + precision * (fit.x - fit.prior.mean)[rest]
    near = Information(
        matrix[np.ix_(kept, kept)] - cross.T @ yielding, pull @ yielding - gradient[kept]
    )
    return near.shifted(-fit.x[kept])


@dataclass(frozen=True, eq=False)
class Link:
    """How one window's tracked parameters follow from the state.

    Attributes:
        layout: The window's own.
        weights: Of each curve's terms, for the waves that she met; shape (curves, terms).
        heading: Hers, or None where the window says nothing of the current.
        sd: The usual size of the tracked parameters of the ship.
    """

    layout: Layout
    weights: Floats
    heading: float | None
    sd: Floats

    @classmethod
    def of(cls, fit: Fit, sd: Floats, feels_current: bool) -> Link:
        """From a fit of the window."""
        model, sums = fit.model, []
        own = [TERMS.index(name) for name in TERM_SIZES]
        for leg, share in zip(model.legs, model.leg_shares[:: len(model.edges) - 1], strict=True):
            for view in leg.views:
                felt = view.weighted(model.cells(fit.x, view.wave_from)) * view.kernel.gain**0.5
                sums.append(share * felt @ terms(view.speed, CELL_BETA)[own].T)
        weights = model.rao_error.reach @ np.sum(sums, axis=0) * list(TERM_SIZES.values())
        weights /= np.linalg.norm(weights, axis=1, keepdims=True) + 1e-30
        return cls(Layout.of(model), weights, model.heading if feels_current else None, sd)

    @cached_property
    def loading(self) -> slice:
        """The curves and the resonances among the tracked parameters."""
        return slice(SIZE, len(self.sd))

    def usual(self, width: float) -> Floats:
        """``sd``, for RAO errors of a size. The roll period may be far from the one given."""
        sizes = self.sd.copy()
        sizes[self.loading] *= width
        if (roll := self.layout.tracked_roll) is not None:
            sizes[roll] = ANY_ROLL
        return sizes

    def to_state(self, window: Information, layout: Layout, width: float) -> Information:
        """What the window says of the state. ``width`` is the size of the RAOs' errors."""
        mapping, own, _ = self._parts(layout, width)
        return window.blurred(np.diag(own)).mapped(mapping)

    def to_window(self, state: Information, layout: Layout, width: float) -> Information:
        """What is known of the state, as a likelihood of the window's tracked parameters."""
        mapping, own, variances = self._parts(layout, width)
        spread = mapping * variances
        gain = spread.T / ((spread * mapping).sum(axis=1) + own)
        left = np.diag(variances) - gain @ spread
        left[SEA, SEA] = 0
        return state.blurred(left).mapped(gain)

    def state_given(self, x: Floats, known: Information, width: float) -> tuple[Floats, Floats]:
        """The state's mean for each row of tracked parameters, and a root of its covariance."""
        mapping, own, variances = self._parts(self.layout, width)
        weighted = mapping.T / np.maximum(own, _EXACT)
        covariance = np.linalg.inv(known.matrix + np.diag(1 / variances) + weighted @ mapping)
        root = np.linalg.cholesky((covariance + covariance.T) / 2)
        return (known.vector + x @ weighted.T) @ covariance, root

    def _parts(self, layout: Layout, width: float) -> tuple[Floats, Floats, Floats]:
        """The map from the state, the variance of what it leaves, and the state's own variance."""
        mapping = np.zeros((len(self.sd) + freeform.SIZE, layout.size))
        mapping[SEA, SEA] = np.eye(freeform.SIZE)
        own, variances = np.append(self.sd**2, np.zeros(freeform.SIZE)), np.full(layout.size, _FLAT)
        own[self.loading] *= width**2
        variances[CURRENT] = self.sd[SPEED] ** 2
        variances[layout.loading.start : layout.natural.start] = width**2
        if self.heading is not None:
            mapping[SPEED, CURRENT] = -np.cos(self.heading), -np.sin(self.heading)
            own[SPEED] = _OWN_SPEED**2
        if layout == self.layout:
            curves = SIZE + np.arange(layout.curves)
            columns = layout.loading.start + np.arange(self.weights.size).reshape(len(curves), -1)
            mapping[curves[:, None], columns] = self.weights * np.sqrt(1 - OWN_SHARE)
            own[curves] *= OWN_SHARE
            natural = slice(SIZE + layout.curves, len(self.sd))
            mapping[natural, layout.natural] = np.eye(layout.resonances)
            own[natural] *= _OWN_RESONANCE**2
            if layout.tracked_roll is not None:
                own[layout.tracked_roll] = _OWN_ROLL**2
            mapping[SENSOR, SENSOR], own[SENSOR] = np.eye(SENSOR.stop), 0
        return mapping, own, variances
