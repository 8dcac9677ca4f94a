"""Seas to train on, drawn from the default method's prior."""

import math

import numpy as np

from shipbuoy.arrays import Floats
from shipbuoy.methods.likelihood.fitting import climate, freeform
from shipbuoy.units import GRAVITY, TAU
from shipbuoy.vessel.vessel import Vessel

# The prior's shapes are free of scale, so draws are kept by their ln Hs and by the level of their
# short waves, ln S·ω⁵. Each follows Student's t: a centre, a scale and the degrees of freedom.
# They are near the default method's. There are more storms, since a network extrapolates badly,
# and the level is fitted for no bias on the long ships of `benchmarks/learned.py`.
_USUAL = np.array([(math.log(2.1), 0.5, 6), (math.log(0.005 * GRAVITY**2), 0.65, 8)])
_SHORT_WAVES = (1.3, 2.6)  # rad/s
_HEIGHTS = (0.2, 16.0)  # m; chosen
# Those two make low seas too rare for a small ship, which feels them and often sails in shelter. So
# a share of her seas is lowered, to between so many times their height. The share falls as the
# square of her length beyond that of a small ship. All chosen.
_SHELTERED, _LOWERED, _SMALL_SHIP = 0.07, (0.15, 0.6), 50.0
_DRAWS = 6  # for each sea that is kept; chosen


def draw_seas(vessel: Vessel, count: int, rng: np.random.Generator) -> Floats:
    """The parameters of free-form seas, from any side and of either hand."""
    members, chances = climate.shipped().from_north()
    means, modes = climate.shipped().gaussians(members)
    rough = np.linalg.cholesky(climate.roughness()).T.astype(np.float32)
    omega = np.exp(freeform.LOG_OMEGA)
    short = (_SHORT_WAVES[0] < omega) & (omega < _SHORT_WAVES[1])
    kept = []
    for number, mean, own in zip(
        rng.multinomial(_DRAWS * count, chances), means, modes, strict=True
    ):
        root = np.vstack([own, rough], dtype=np.float32)
        seas = mean.astype(np.float32) + rng.standard_normal((number, len(root)), np.float32) @ root
        level = seas[:, freeform.LEVEL]
        hs = 4 * np.sqrt(np.exp(level) @ omega * freeform.STEP)
        saturation = (level + 5 * freeform.LOG_OMEGA)[:, short].mean(axis=1)
        z = (np.column_stack([np.log(hs), saturation]) - _USUAL[:, 0]) / _USUAL[:, 1]
        chance = ((1 + z**2 / _USUAL[:, 2]) ** (-(_USUAL[:, 2] + 1) / 2)).prod(axis=1)
        kept.append(seas[(rng.random(number) < chance) & (_HEIGHTS[0] < hs) & (hs < _HEIGHTS[1])])
    pool = np.vstack(kept)
    seas = pool[np.resize(rng.permutation(len(pool)), count)]
    share = _SHELTERED * min(_SMALL_SHIP / vessel.length, 1) ** 2
    sheltered = np.flatnonzero(rng.random(count) < share)
    seas[sheltered[:, None], freeform.LEVEL] += 2 * np.log(
        rng.uniform(*_LOWERED, (len(sheltered), 1))
    )
    seas[::2] = freeform.turned(seas[::2], 0.0, mirrored=True)
    return freeform.turned(seas, rng.uniform(0, TAU, (count, 1)))
