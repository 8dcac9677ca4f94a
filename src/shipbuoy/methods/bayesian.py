"""The Bayesian method, after Nielsen (2017) §3.1 and Dirdal (2024) §3.1.1.

The directional spectrum is exp(x) on a grid, so it is never negative. Priors keep x smooth over
frequency and over direction, and low at the grid's ends (Dirdal's eq. 3.7). Their two weights are
those with the least ABIC, for the model linearised at its solution.
"""

import math
from dataclasses import dataclass

import numpy as np
from pydantic import Field
from scipy.linalg import cho_factor, cho_solve

from shipbuoy.arrays import Floats
from shipbuoy.estimation.equations import Equations
from shipbuoy.estimation.forward import CELL_OMEGA, CELL_WIDTHS
from shipbuoy.estimation.observed import Observed, from_cells
from shipbuoy.estimation.options import SpectralOptions
from shipbuoy.estimation.solution import Solution
from shipbuoy.estimation.verdict import calm_solution, judged
from shipbuoy.motions.record import Record, RecordNeeds
from shipbuoy.units import TAU
from shipbuoy.vessel.vessel import Vessel

NEEDS = RecordNeeds()

# `_TAIL` is that of the standard spectra, as in Bretschneider's. The rest are chosen by judgement;
# benchmarks/compare.py measures the result.
_LOWEST = 0.22  # rad/s
_TAIL = -5.0  # the slope of ln E over ln ω in waves too short for her to feel
_LOW_END = 10.0  # how far ln E at the lowest frequency lies below its peak
_START_WEIGHTS = (0.4, 0.1)
_WEIGHT_STEP = 2.5
_MOST_TRIALS = 7


class Options(SpectralOptions):
    """The settings of ``bayesian``."""

    frequencies: int = Field(24, ge=8, le=48, description="Of the grid")
    directions: int = Field(24, ge=8, le=36, description="Of the grid")
    frequency_smoothing: float | None = Field(
        None, gt=0, le=1e3, description="The weight of that prior; by default ABIC chooses it"
    )
    direction_smoothing: float | None = Field(
        None, gt=0, le=1e3, description="The weight of that prior; by default ABIC chooses it"
    )


@dataclass(frozen=True, eq=False)
class _Trial:
    weights: tuple[float, float]
    x: Floats
    abic: float


def solve(record: Record, vessel: Vessel, options: Options) -> Solution:
    """Estimate the sea in one record."""
    observed = Observed(record, vessel, options.analysis())
    if calm := calm_solution(observed):
        return calm
    directions = np.arange(options.directions) * TAU / options.directions
    top = 3.0 if vessel.follows_surface else float(np.clip(2.2 * vessel.hull_frequency, 1.2, 3))
    nodes = np.geomspace(_LOWEST, top, options.frequencies)
    problem = _Problem(Equations(observed, directions), nodes)
    given = (options.frequency_smoothing, options.direction_smoothing)
    start_weights = (given[0] or _START_WEIGHTS[0], given[1] or _START_WEIGHTS[1])
    x = problem.solve(start_weights, problem.start).x
    problem.weigh(problem.cells(x))
    best = _least_abic(
        problem, problem.solve(start_weights, x), [weight is None for weight in given]
    )
    return judged(observed, from_cells(problem.cells(best.x), directions))


def _least_abic(problem: "_Problem", best: _Trial, free: list[bool]) -> _Trial:
    """Step each free weight down, or else up, while ABIC falls."""
    trials = 0
    for axis in np.flatnonzero(free)[::-1]:
        for factor in (1 / _WEIGHT_STEP, _WEIGHT_STEP):
            before = best
            while trials < _MOST_TRIALS:
                u, v = np.multiply(best.weights, np.where(np.arange(2) == axis, factor, 1))
                trial, trials = problem.solve((u, v), best.x), trials + 1
                if trial.abic >= best.abic:
                    break
                best = trial
            if best is not before:
                break
    return best


class _Problem:
    """min ‖A·exp(x) − b‖² + u²‖D_ω x‖² + v²‖D_θ x‖² + ‖ends‖², with x over (ω, θ) nodes."""

    def __init__(self, equations: Equations, nodes: Floats) -> None:
        self._equations = equations
        count, turns = len(nodes), len(equations.directions)
        hats = [np.interp(np.log(CELL_OMEGA), np.log(nodes), hat, 0) for hat in np.eye(count)]
        tail = np.minimum((CELL_OMEGA / nodes[-1]) ** _TAIL, 1)
        self._to_cells = np.transpose(hats) * (tail * CELL_WIDTHS * TAU / turns)[:, None]
        matrix = equations.matrix.reshape(-1, len(CELL_OMEGA), turns)
        self._matrix = (self._to_cells.T @ matrix).reshape(len(matrix), -1)
        self.weigh(None)

        step = math.log(nodes[1] / nodes[0])
        ring = 2 * np.eye(turns) - np.roll(np.eye(turns), 1, 0) - np.roll(np.eye(turns), -1, 0)
        second_differences = np.diff(np.eye(count), 2, axis=0)
        self._smoothness = (
            np.kron(second_differences.T @ second_differences, np.eye(turns)),
            np.kron(np.eye(count), ring @ ring),
        )

        self.start = self._first_guess(nodes)
        # The lowest frequency holds next to nothing, and the highest ones fall as a tail does.
        slopes = np.diff(np.eye(count), axis=0)[-count // 3 :]
        ends = np.kron(np.vstack([0.3 * np.eye(count)[:1], 2 * slopes]), np.eye(turns))
        goals = np.repeat(
            [0.3 * (self.start.max() - _LOW_END), *[2 * _TAIL * step] * len(slopes)], turns
        )
        self._ends, self._ends_pull = ends.T @ ends, ends.T @ goals
        self._ends_constant = float(goals @ goals)

    def _first_guess(self, nodes: Floats) -> Floats:
        """The broad, smooth sea that fits best; exp(x) cannot recover from a start far too low."""
        directions = self._equations.directions
        ratio = np.log(nodes / np.geomspace(0.35, 1.6, 8)[:, None])
        spectra = -np.logaddexp(-12 * ratio, -_TAIL * ratio)
        spreadings = 3 * np.cos(directions - directions[:, None])
        guesses = (spectra[:, None, :, None] + spreadings[:, None]).reshape(-1, self._rows.shape[1])
        columns = np.exp(guesses) @ self._rows.T
        norms = np.linalg.norm(columns, axis=1) + 1e-30
        best = int(np.argmax(columns @ self._measured / norms))
        level = columns[best] @ self._measured / norms[best] ** 2
        return np.asarray(guesses[best] + math.log(max(level, 1e-12)))

    def cells(self, x: Floats) -> Floats:
        """The variance in the kernel's cells."""
        return np.asarray(self._to_cells @ np.exp(x).reshape(len(self._to_cells.T), -1))

    def weigh(self, cells: Floats | None) -> None:
        """Divide each equation by its chance error."""
        errors = self._equations.deviations(cells).ravel()
        self._rows = self._matrix / errors[:, None]
        self._measured = self._equations.measured.ravel() / errors

    def solve(self, weights: tuple[float, float], x: Floats) -> _Trial:
        """Gauss-Newton steps from ``x``, then ABIC = N ln J − ln det Λ + ln det(AᵀA + Λ)."""
        precision = self._ends + weights[0] ** 2 * self._smoothness[0]
        precision = precision + weights[1] ** 2 * self._smoothness[1]

        def cost(x: Floats) -> float:
            misfit = self._rows @ np.exp(x) - self._measured
            prior = x @ precision @ x - 2 * self._ends_pull @ x + self._ends_constant
            return float(misfit @ misfit + prior)

        least = cost(x)
        for _ in range(25):
            jacobian = self._rows * np.exp(x)
            factor = cho_factor(jacobian.T @ jacobian + precision, check_finite=False)
            misfit = jacobian.sum(axis=1) - self._measured
            step = -cho_solve(
                factor, misfit @ jacobian + precision @ x - self._ends_pull, check_finite=False
            )
            step /= max(np.abs(step).max() / 5, 1)
            lengths = 0.6 ** np.arange(8)
            costs = [cost(x + length * step) for length in lengths]
            gain = least - min(costs)
            if gain > 0:
                x, least = x + lengths[np.argmin(costs)] * step, min(costs)
            if gain < 1e-3 * least:
                break
        prior_factor = cho_factor(precision, check_finite=False)
        log_dets = [2 * np.log(np.diagonal(each[0])).sum() for each in (factor, prior_factor)]
        return _Trial(weights, x, len(self._measured) * math.log(least) + log_dets[0] - log_dets[1])
