"""The prior on a free-form sea, learnt from real ones by `benchmarks/fit_climate.py`.

It is a mixture of Gaussians. Each component is a kind of sea in Froude-free terms, and is laid on
every peak frequency, on every direction and on both hands. One such Gaussian is a *member*, and is
named by four indices: component, peak, mirrored and turn.
"""

import math
from functools import cache
from importlib.resources import files

import numpy as np
from scipy.linalg import solve_triangular

from shipbuoy.arrays import Floats, Integers
from shipbuoy.methods.likelihood import freeform
from shipbuoy.methods.likelihood.freeform import FIELD, LOG_OMEGA, NODE, STEP
from shipbuoy.units import GRAVITY, TAU

OFFSETS = np.arange(-16, 25)  # the nodes that a component has, counted from its peak
_PEAKS = np.arange(4, 37)
_TURNS = np.arange(18) * TAU / 18
_USUAL_PEAK = (math.log(0.7), 0.45)  # the mean and standard deviation of ln ω_p. Chosen
_SKIRTS = (0.5, 0.9)  # the same for the last field, which buoys do not measure. Chosen
_FARTHEST_PEAK = 9  # in nodes from a fit's; members beyond it are not looked at
_EACH = 4  # members of each component whose evidence is worked out in full
# Standard deviations of each field's narrow and broad detail, and their lengths in ln ω. Fitted on
# `benchmarks/real_seas.py`.
_NARROW, _NARROW_LENGTH = (0.2, 0.24, 0.24, 0.4, 0.4, _SKIRTS[1]), 0.12
_BROAD, _BROAD_LENGTH = (0.25, 0.2, 0.2, 0.2, 0.2, 0.0), 0.4


@cache
def roughness() -> Floats:
    """The covariance of what the components leave out: narrow detail, and other seas' ways."""
    distance = (NODE[:, None] - NODE) * STEP
    both = np.array(_NARROW)[FIELD] ** 2 * np.exp(-np.abs(distance) / _NARROW_LENGTH)
    both += np.array(_BROAD)[FIELD] ** 2 * np.exp(-0.5 * (distance / _BROAD_LENGTH) ** 2)
    return np.asarray((FIELD[:, None] == FIELD) * both)


class Climate:
    """The mixture.

    Args:
        weights: Of the components. The first is one Gaussian for all seas, and has no hand.
        means: Their fields at `OFFSETS`, shape (components, 5, offsets).
        modes: Their principal modes, each of one standard deviation: (components, k, 5, offsets).
        wind: The arrays that `wind.py` reads.
    """

    def __init__(self, weights: Floats, means: Floats, modes: Floats, **wind: Floats) -> None:
        self.wind = wind
        means = np.pad(means.astype(float), [(0, 0), (0, 1), (0, 0)], constant_values=_SKIRTS[0])
        modes = np.pad(modes.astype(np.float32), [(0, 0), (0, 0), (0, 1), (0, 0)])
        offset = NODE - _PEAKS[:, None]
        place = np.clip(offset - OFFSETS[0], 0, len(OFFSETS) - 1)
        beyond = np.maximum(offset - OFFSETS[-1], 0) * 5 + np.maximum(OFFSETS[0] - offset, 0) * 2
        scale = 2 * math.log(GRAVITY) - 5 * LOG_OMEGA[_PEAKS, None] - STEP * beyond
        self._means = means[:, FIELD, place] + scale * (FIELD == 0)  # (components, peaks, x)
        self._modes = np.ascontiguousarray(modes[:, :, FIELD, place].transpose(0, 2, 1, 3))
        peaks = np.exp(-0.5 * ((LOG_OMEGA[_PEAKS] - _USUAL_PEAK[0]) / _USUAL_PEAK[1]) ** 2)
        chances = np.outer(weights / weights.sum(), peaks / peaks.sum()) / (2 * len(_TURNS))
        chances[0] *= 2
        self._log_chances = np.log(chances)

    def log_chances(self, members: Integers) -> Floats:
        """The prior probability of each member."""
        return np.asarray(self._log_chances[members[:, 0], members[:, 1]])

    def from_north(self) -> tuple[Integers, Floats]:
        """The members that are neither turned nor mirrored, and the probability of each kind."""
        members = np.array([(*own, 0, 0) for own in np.ndindex(self._log_chances.shape)])
        chances = np.exp(self.log_chances(members)) / np.where(members[:, 0] == 0, 2, 1)
        return members, chances / chances.sum()

    def gaussians(self, members: Integers) -> tuple[Floats, Floats]:
        """Each member's mean, and the modes whose outer product is added to the `roughness`."""
        component, peak, mirrored, turn = members.T
        angle, hand = _TURNS[turn, None], mirrored[:, None] == 1
        return (
            freeform.turned(self._means[component, peak], angle, hand),
            freeform.turned(self._modes[component, peak], angle[:, None], hand[:, None]),
        )

    def nearest(self, x: Floats) -> Integers:
        """The member of the first component that has a sea's peak and direction."""
        density, shape = freeform.fields(x, np.exp(LOG_OMEGA))
        weights = (density * np.exp(LOG_OMEGA)) ** 2
        peak = np.average(np.arange(len(LOG_OMEGA)), weights=weights) - _PEAKS[0]
        turn = np.angle(weights @ freeform.first_moment(shape)) / _TURNS[1]
        return np.array([0, np.clip(round(peak), 0, len(_PEAKS) - 1), 0, round(turn) % len(_TURNS)])

    def likeliest(
        self, rows: Floats, values: Floats, near: Integers, count: int
    ) -> tuple[Integers, Floats, Floats, float]:
        """So many members as best explain ``rows @ x = values``, each with unit error.

        Returns ``near`` and then those members, with their log-evidence and posterior means.
        The last value is the log-evidence of the whole mixture.
        """
        factor = np.linalg.cholesky(np.eye(len(rows)) + rows @ roughness() @ rows.T)
        rows, values = (solve_triangular(factor, a, lower=True) for a in (rows, values))
        members = np.vstack([near, self._short_list(rows, values, near)])
        means, modes = self.gaussians(members)
        misses = (values - means @ rows.T).astype(np.float32)
        seen = (modes.reshape(-1, freeform.SIZE) @ rows.T.astype(np.float32)).reshape(
            len(modes), -1, len(rows)
        )
        # With the miss as a last row, the last pivot's square is 1 more than the misfit left.
        both = np.concatenate([seen, misses[:, None]], axis=1, dtype=float)
        inner = np.eye(both.shape[1]) + both @ both.swapaxes(1, 2)
        pivots = np.linalg.cholesky(inner).diagonal(0, 1, 2)
        evidence = self.log_chances(members) - (pivots[:, -1] ** 2 - 1) / 2
        evidence -= np.log(pivots[:, :-1]).sum(axis=1) + np.log(np.diagonal(factor)).sum()
        best = np.append(0, 1 + np.argsort(-evidence[1:])[:count])
        amounts = np.linalg.solve(inner[best, :-1, :-1], inner[best, :-1, -1:]).swapaxes(1, 2)
        left = misses[best] - (amounts @ seen[best])[:, 0]
        x = means[best] + (amounts @ modes[best])[:, 0] + left @ rows @ roughness()
        return members[best], evidence[best], x, float(np.logaddexp.reduce(evidence[1:]))

    def _short_list(self, rows: Floats, values: Floats, near: Integers) -> Integers:
        """The best few of each component, as if all had the covariance of ``near``."""
        seen = self.gaussians(near[None])[1][0] @ rows.T
        metric = np.linalg.inv(np.linalg.cholesky(np.eye(len(rows)) + 0.6 * seen.T @ seen))
        # The rows are turned back, which is the same as to turn the seas forwards.
        back = freeform.turned((metric @ rows).astype(np.float32), -_TURNS[:, None, None])
        back = np.array([back, freeform.turned(back, 0.0, True)])
        peaks = np.flatnonzero(np.abs(np.arange(len(_PEAKS)) - near[1]) <= _FARTHEST_PEAK)
        means = self._means[:, peaks].reshape(-1, freeform.SIZE).astype(np.float32)
        miss = (means @ back.reshape(-1, freeform.SIZE).T).reshape(-1, len(rows))
        miss -= (metric @ values).astype(np.float32)
        costs = np.einsum("mr,mr->m", miss, miss).reshape(-1, len(peaks), 2, len(_TURNS)) / 2
        costs -= self._log_chances[:, peaks, None, None]
        costs[0, :, 1] = np.inf
        best = np.argpartition(costs.reshape(len(costs), -1), _EACH, axis=1)[:, :_EACH]
        peak, mirrored, turn = np.unravel_index(best.ravel(), costs.shape[1:])
        return np.array([np.repeat(np.arange(len(costs)), _EACH), peaks[peak], mirrored, turn]).T


@cache
def shipped() -> Climate:
    """The prior that comes with the package."""
    with (files(__package__) / "climate.npz").open("rb") as file:
        return Climate(**np.load(file))
