"""The sensor's position that fits best.

The search starts from the best of a coarse grid and takes a few steps that all windows share,
with every window's own parameters free to give way.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from shipbuoy.arrays import Floats
from shipbuoy.methods.likelihood.fitting import Fit, pack, unpack
from shipbuoy.trust.check.hypotheses import Setup
from shipbuoy.trust.check.scoring import Scorer
from shipbuoy.vessel.vessel import Vessel

# Chosen by judgement; benchmarks/check.py measures the result.
_LENGTH_GRID = (-0.3, 0.3)  # of her length
_STEPS = 3


def hull_size(vessel: Vessel) -> tuple[float, float]:
    """Her length and breadth, from her RAOs if the file does not give them."""
    hull = vessel.particulars
    return vessel.length, hull.breadth if hull else vessel.length / 5


def best_position(scorer: Scorer, setup: Setup) -> Setup | None:
    """The setup with the sensor where her heave fits best; None if the log cannot tell."""
    trials = scorer.trials
    shared = set.intersection(*(set(trials.records[i].responses) for i in scorer.indices))
    if trials.vessel.follows_surface or not {"heave", "pitch"} <= shared:
        return None
    length, breadth = hull_size(trials.vessel)
    here = np.array(setup.position[:2])

    def at(change: Floats) -> Setup:
        reach = np.array([0.6 * length, 0.6 * breadth])
        x, y = np.clip(here + change, -reach, reach).round(1).tolist()
        return (
            replace(setup, position=(x + 0.0, y + 0.0, setup.position[2]))
            if change.any()
            else setup
        )

    def slopes(fit: Fit) -> Floats:
        model, waves = fit.model, unpack(fit.likelihood.waves)
        heave = model.responses.index("heave")
        rows = []
        for name, sign in (("pitch", -1), ("roll", 1)):
            lever = np.zeros((model.count, model.count))
            if name in shared:
                own = model.responses.index(name)
                lever[heave, own] = sign * model.scales[own] / model.scales[heave]
            change = pack(lever @ waves + waves @ lever.T)
            rows.append((change[:, None] @ fit.likelihood.whitening).ravel())
        return np.array(rows)

    starts = [np.zeros(2), *(np.array([share * length - here[0], 0]) for share in _LENGTH_GRID)]
    spread = np.array([0.3 * length, 0.25 * breadth])
    return _climb(scorer, at, slopes, starts, spread, 4 * spread)


def _climb(
    scorer: Scorer,
    at: Callable[[Floats], Setup],
    slopes: Callable[[Fit], Floats],
    starts: list[Floats],
    spread: Floats,
    reach: Floats,
) -> Setup:
    """``slopes`` gives a fit's whitened derivatives; ``spread`` is the prior's deviation."""

    def merit(change: Floats) -> float:
        return scorer.score(at(change)) - float(np.sum((change / spread) ** 2)) / 2

    best = max(starts, key=merit)
    for _ in range(_STEPS):
        pull, curvature = -best / spread**2, np.diag(spread**-2.0)
        for index in scorer.indices:
            if (fit := scorer.trials.fit(at(best), index)) is None:
                continue
            rows, fitted = slopes(fit), fit.likelihood
            overlap = rows @ fitted.jacobian.T
            sensitivity = overlap @ fit.covariance
            gradient = rows @ fitted.residual.ravel() + sensitivity @ fit.slopes[0]
            pull = pull + scorer.temper * gradient
            curvature = curvature + scorer.temper * (rows @ rows.T - sensitivity @ overlap.T)
        step = np.clip(np.linalg.solve(curvature, pull), -spread, spread)
        trial = np.clip(best + step, -reach, reach)
        if step @ pull / 2 < 0.1 or not merit(trial) > merit(best):
            break
        best = trial
    return at(best)
