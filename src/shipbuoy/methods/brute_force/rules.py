"""Bågfeldt's correction rules (§3.7), learnt for any vessel and speed from simulated spectra.

As in the thesis, a speed has at most five rules for the heading, each of which takes β₀, β₂ or
their mean, and five for the height, each of which takes the mean of two pairs or more. A height
rule here also has a factor, which makes up for the waves that those pairs do not feel.
"""

from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import combinations

import numpy as np

from shipbuoy import cache
from shipbuoy.arrays import Complexes, Floats, Integers
from shipbuoy.estimation import forward
from shipbuoy.estimation.forward import BAND_EDGES, CELL_BETA, CELL_OMEGA, CELL_WIDTHS
from shipbuoy.methods.brute_force.steps import SPEED_STEP, Candidates, Options, candidates, tables
from shipbuoy.units import TAU, wrap
from shipbuoy.vessel.vessel import Vessel
from shipbuoy.waves.shapes import cos_2s, jonswap

_VERSION = 1
_MOST_RULES = 5  # Bågfeldt (2018), §3.7.1 and §3.7.2
# Chosen by judgement; benchmarks/bagfeldt_grid.py measures the result.
_SEAS = 600
_DURATION = 1800.0  # s
_NOISE = 1e-5  # of the scaled responses' spectra, in a sea of 1 m


@dataclass(frozen=True, eq=False)
class Rules:
    """One entry for each heading from following to head seas.

    Attributes:
        blend: By β₀: the share of β₂ in the final heading.
        weights: By the final heading: each pair's weight in Hs, shape (headings, pairs).
    """

    blend: Floats
    weights: Floats


def heading(found: Candidates, blend: float) -> float:
    """β₀ on the side of β₂, blended with β₂."""
    beta2 = wrap(found.beta2)
    return float(np.copysign(found.beta0 + blend * (abs(beta2) - found.beta0), beta2))


def index_of(beta: float, options: Options) -> int:
    """The place among the tried headings of β or its mirror image."""
    return int(np.argmin(np.abs(options.headings() - abs(wrap(beta)))))


@lru_cache(maxsize=64)
def rules_for(
    vessel: Vessel, responses: tuple[str, ...], speed_steps: int, options: Options
) -> Rules:
    """The rules at a speed. They are kept on disk, under a key of all that they depend on."""
    own = tables(vessel, responses, speed_steps, options)
    settings = options.model_dump_json(include={"gain", "tolerance", "most_iterations"})
    key = cache.key("brute-force", _VERSION, np.round(own, 5) + 0.0, speed_steps, settings)
    learn = partial(_learn, vessel, responses, speed_steps, options)
    return Rules(*cache.fetch(key, ("blend", "weights"), learn))


def _learn(
    vessel: Vessel, responses: tuple[str, ...], speed_steps: int, options: Options
) -> tuple[Floats, Floats]:
    """The fields of `Rules`."""
    rng = np.random.default_rng(0)
    own = tables(vessel, responses, speed_steps, options)
    kernel = forward.kernel(vessel, responses, speed_steps * SPEED_STEP)
    truth = (np.arange(_SEAS) + 0.5) * np.pi / _SEAS
    found = [candidates(_simulated(kernel, beta, rng), own, BAND_EDGES, options) for beta in truth]
    count = len(options.headings())

    blends = np.array([0, 0.5, 1])
    errors = np.abs(
        wrap(np.array([[heading(f, b) for b in blends] for f in found]) - truth[:, None])
    )
    beta0_indices = np.array([index_of(f.beta0, options) for f in found])
    blend = blends[_sectors(beta0_indices, errors, count)]

    final_indices = np.array(
        [index_of(heading(f, blend[i]), options) for f, i in zip(found, beta0_indices, strict=True)]
    )
    heights = np.array([f.heights[:, i] for f, i in zip(found, final_indices, strict=True)])
    pairs = np.arange(heights.shape[1])
    sets = [
        chosen
        for size in range(2, min(len(pairs), 6) + 1)
        for chosen in combinations(pairs[:10], size)
    ]
    means = np.array([np.isin(pairs, chosen) / len(chosen) for chosen in sets])
    choices = np.concatenate([factor * means for factor in np.geomspace(0.6, 2, 21)])
    return blend, choices[_sectors(final_indices, np.abs(heights @ choices.T - 1), count)]


def _simulated(kernel: forward.Kernel, beta: float, rng: np.random.Generator) -> Complexes:
    """The pairs that half an hour in an ordinary sea of 1 m might give, with its chance errors."""
    spectrum = jonswap(CELL_OMEGA, 1, rng.uniform(8, 14), float(rng.choice([1, 1, 2, 3.3])))
    spread = cos_2s(CELL_BETA - beta, np.exp(rng.uniform(np.log(12), np.log(80))))
    matrices = kernel.cross_spectra(np.outer(spectrum * CELL_WIDTHS, spread / spread.sum()))
    count = matrices.shape[1]
    size = np.trace(matrices, 0, 1, 2).real[:, None, None]
    roots = np.linalg.cholesky(matrices + (_NOISE + 1e-5 * size) * np.eye(count))
    bins = np.minimum(np.diff(BAND_EDGES) * _DURATION / TAU, 16).round()[:, None, None]
    draws = rng.normal(size=(len(roots), count, 16, 2)) @ [1, 1j] * (np.arange(16) < bins)
    samples = roots @ draws
    measured = samples @ samples.conj().swapaxes(1, 2) / (2 * bins)
    return np.asarray(measured[:, *forward.pairs(count)].T)


def _sectors(places: Integers, errors: Floats, count: int) -> Integers:
    """For each of ``count`` headings, the choice that gives the least error in five sectors."""
    by_heading = np.zeros((count + 1, errors.shape[1]))
    np.add.at(by_heading, places + 1, np.minimum(errors, 1.5))
    before = np.cumsum(by_heading, axis=0)
    best: dict[int, tuple[float, list[int]]] = {0: (0.0, [])}  # up to each heading
    for _ in range(_MOST_RULES):
        for end in range(count, 0, -1):
            for start in [start for start in best if start < end]:
                sector = before[end] - before[start]
                choice = int(np.argmin(sector))
                total = best[start][0] + float(sector[choice])
                if end not in best or total < best[end][0] - 1e-9:
                    best[end] = (total, best[start][1] + [choice] * (end - start))
    return np.array(best[count][1])
