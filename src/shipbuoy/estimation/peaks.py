"""Least-squares fits of a few parametric peaks to linear equations, with a global search.

A peak's parameters are ln steepness, ln Tp, its direction, ln s and the logarithm of a shape
parameter. Steepness in place of Hs lets a plain bound keep out seas that cannot stand.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares

from shipbuoy.arrays import Floats
from shipbuoy.estimation.forward import CELL_OMEGA, CELL_WIDTHS
from shipbuoy.estimation.observed import from_cells
from shipbuoy.units import GRAVITY, TAU, wrap
from shipbuoy.waves.sea_state import BREAKING_STEEPNESS, SeaState

DIRECTIONS = np.radians(np.arange(0.0, 360.0, 10.0))

# Chosen by judgement; benchmarks/compare.py measures the result.
_STEEPNESS = (1e-4, 1.04 * BREAKING_STEEPNESS)  # a hard bound, so just beyond the limit
_PERIODS = np.geomspace(3.5, 22, 17)
_S_RANGE = (1.0, 120.0)
_USUAL_S = 15.0
_DIFFERENCE_STEP = 1e-3


@dataclass(frozen=True)
class PeakShape:
    """The shape of a method's peaks.

    Attributes:
        spectrum: From ω, Hs, Tp and the shape parameter to a frequency spectrum.
        exponent: From ω/ω_p and s to the spreading exponent at each frequency.
        shapes: The shape parameter's lowest, usual and highest value.
        prior_weights: They hold ln s and ln shape near their usual values, where the equations
            cannot tell them.
    """

    spectrum: Callable[[Floats, float, float, float], Floats]
    exponent: Callable[[Floats, float], Floats]
    shapes: tuple[float, float, float]
    prior_weights: tuple[float, float]

    def cells(self, peak: Floats) -> Floats:
        """One peak's variance in each cell, shape (ω, directions)."""
        steep, tp, _, s, shape = np.exp(peak * [1, 1, 0, 1, 1]).tolist()
        variance = self.spectrum(CELL_OMEGA, steep * GRAVITY * tp**2 / TAU, tp, shape)
        log_cos = np.log(np.cos((DIRECTIONS - peak[2]) / 2) ** 2 + 1e-9)
        spreading = np.exp(np.outer(self.exponent(CELL_OMEGA * tp / TAU, s), log_cos))
        cells = spreading * (variance * CELL_WIDTHS / spreading.sum(axis=1))[:, None]
        return np.where(cells > 1e-15, cells, 0).astype(np.float32)

    def total(self, peaks: Floats) -> Floats:
        """The cells of all peaks together."""
        return np.asarray(np.sum([self.cells(peak) for peak in peaks], axis=0))

    def sea(self, peaks: Floats) -> SeaState:
        """The sea, with each peak as one of its systems."""
        systems = tuple(from_cells(self.cells(peak), DIRECTIONS).as_partition() for peak in peaks)
        return from_cells(self.total(peaks), DIRECTIONS, systems)


@dataclass(frozen=True, eq=False)
class Peaks:
    """Parameters with shape (peaks, 5), and their sum of squares."""

    parameters: Floats
    cost: float


class PeakSearch:
    """Fits peaks to rows whose errors are about 1: ``matrix`` has shape (rows, ω, directions)."""

    def __init__(self, family: PeakShape, matrix: Floats, measured: Floats) -> None:
        self.family, self.measured = family, measured
        self._matrix = np.ascontiguousarray(matrix.reshape(len(matrix), -1).T, np.float32)
        self._usual = np.log([_USUAL_S, family.shapes[1]])

    def best(self, most: int, worth: float, starts: int = 3, split: float | None = None) -> Peaks:
        """Up to ``most`` peaks; each must lower the sum of squares by ``worth`` chance errors.

        With a period to ``split`` at, two peaks lie on either side of it.
        """
        grid = np.array(
            [
                (math.log(0.01), math.log(tp), direction, *self._usual)
                for tp in _PERIODS
                for direction in DIRECTIONS[::2]
            ]
        )
        columns = self._columns(list(grid))
        best = Peaks(np.empty((0, 5)), float(self.measured @ self.measured))
        for count in range(1, most + 1):
            trials = self._added(best.parameters, grid, columns, starts)
            if count == 2:
                trials += self._pairs(grid, columns, starts, split)
            found = min((self.polish(x, split, 12) for x in trials), key=lambda fit: fit.cost)
            found = self.polish(found.parameters, split)
            scatter = max(found.cost / max(len(self.measured) - 5 * count, 1), 1)
            if count > 1 and best.cost - found.cost < worth * scatter:
                break
            best = found
        return best

    def polish(self, start: Floats, split: float | None = None, steps: int = 40) -> Peaks:
        """The nearest least-squares solution."""
        start = start[np.argsort(start[:, 1])]
        limits = np.log([_STEEPNESS, (2.5, 25), (1, 1), _S_RANGE, self.family.shapes[::2]]).T
        low, high = np.repeat(limits[:, None], len(start), axis=1)
        low[:, 2], high[:, 2] = -np.inf, np.inf
        if split is not None and len(start) == 2:
            high[0, 1] = low[1, 1] = math.log(split)
        prior_weights = np.diag(np.tile([0, 0, 0, *self.family.prior_weights], len(start)))
        prior_weights = prior_weights[prior_weights.any(axis=1)]
        usual = np.tile([0, 0, 0, *self._usual], len(start))

        def residuals(x: Floats) -> Floats:
            model = self.family.total(x.reshape(-1, 5)).ravel() @ self._matrix
            return np.append(model - self.measured, prior_weights @ (x - usual))

        def jacobian(x: Floats) -> Floats:
            slopes = []
            for peak in x.reshape(-1, 5):
                cells = self.family.cells(peak)
                perturbed = [
                    self.family.cells(peak + step) for step in _DIFFERENCE_STEP * np.eye(5)[1:]
                ]
                slopes += [2 * cells, *((each - cells) / _DIFFERENCE_STEP for each in perturbed)]
            return np.vstack([(np.reshape(slopes, (len(x), -1)) @ self._matrix).T, prior_weights])

        x = np.clip(start, low + 1e-3, high - 1e-3).ravel()
        scale = np.tile([0.3, 0.1, 0.3, 0.7, 0.5], len(start))
        bounds = (low.ravel(), high.ravel())
        fit = least_squares(
            residuals, x, jacobian, bounds, x_scale=scale, ftol=2e-3, max_nfev=steps
        )
        return Peaks(fit.x.reshape(-1, 5), 2 * float(fit.cost))

    def _columns(self, peaks: list[Floats]) -> Floats:
        cells = np.array([self.family.cells(peak).ravel() for peak in peaks], np.float32)
        return np.asarray(cells.reshape(len(peaks), len(self._matrix)) @ self._matrix, float)

    def _added(self, peaks: Floats, grid: Floats, columns: Floats, count: int) -> list[Floats]:
        """Starts with one more peak from the grid, while the others give way in size."""
        basis = np.linalg.qr(self._columns(list(peaks)).T)[0]
        rest = columns - columns @ basis @ basis.T
        score, norm = rest @ self.measured, (rest**2).sum(axis=1) + 1e-30
        factor = np.clip(score / norm, 1e-3, (_STEEPNESS[1] / 0.01) ** 2)
        gain = 2 * factor * score - factor**2 * norm
        starts = []
        for _ in range(count):
            index = int(np.argmax(gain))
            starts.append(np.vstack([peaks, _scaled(grid[index], factor[index])]))
            gain[_near(grid, index)] = -np.inf
        return starts

    def _pairs(
        self, grid: Floats, columns: Floats, count: int, split: float | None
    ) -> list[Floats]:
        """Starts from the pairs of grid peaks that fit best together."""
        gram, score = columns @ columns.T, columns @ self.measured
        norm = np.diagonal(gram)
        factors = (norm * score[:, None] - gram * score) / (
            np.outer(norm, norm) * 1.001 - gram**2 + 1e-30
        )
        factors = np.clip(factors, 1e-3, (_STEEPNESS[1] / 0.01) ** 2)
        half = (
            2 * factors * score[:, None] - factors**2 * norm[:, None] - factors * factors.T * gram
        )
        gain = np.where(np.triu(np.ones(gram.shape), 1), half + half.T, -np.inf)
        if split is not None:
            longer = grid[:, 1] > math.log(split)
            gain[longer[:, None] == longer] = -np.inf
        starts = []
        for _ in range(count):
            i, j = (int(index) for index in np.unravel_index(np.argmax(gain), gain.shape))
            starts.append(
                np.array([_scaled(grid[i], factors[i, j]), _scaled(grid[j], factors[j, i])])
            )
            gain[np.ix_(_near(grid, i), _near(grid, j))] = -np.inf
        return starts


def _scaled(peak: Floats, factor: float) -> Floats:
    """The peak with its variance multiplied."""
    return np.asarray(peak + np.eye(5)[0] * math.log(factor) / 2)


def _near(grid: Floats, index: int) -> Floats:
    offset = grid - grid[index]
    return np.asarray((np.abs(offset[:, 1]) < 0.25) & (np.abs(wrap(offset[:, 2])) < 0.75))
