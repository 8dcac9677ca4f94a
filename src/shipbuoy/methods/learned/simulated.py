"""All of a vessel's examples, simulated on several threads and gathered for training."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from shipbuoy.arrays import Floats
from shipbuoy.methods.learned.answers import log_heights
from shipbuoy.methods.learned.examples import examples, lots
from shipbuoy.methods.learned.keeping import responses_of
from shipbuoy.methods.learned.spoiling import spoiled
from shipbuoy.vessel.vessel import Vessel

# Both chosen.
_MOST_THREADS = 4
_SPOILED = 5  # one batch in so many is also spoiled


@dataclass(frozen=True, eq=False)
class Simulated:
    """All windows' features and right answers.

    Attributes:
        features: In half precision, to save memory.
        faulty: The same for some that were spoiled.
        ranges: The lowest and highest of each feature.
    """

    features: Floats
    answers: Floats
    hs: Floats
    faulty: Floats
    ranges: Floats


def simulated(
    vessel: Vessel, speeds: tuple[float, float], seas: int, progress: Callable[[float], None]
) -> Simulated:
    """At least so many seas. Each lot has its own seed, so the threads change nothing."""
    work, responses = lots(speeds, seas), responses_of(vessel)
    ends = np.cumsum([count for _, count in work])

    def lot_of(index: int) -> tuple[Floats, ...]:
        rng, faulty = np.random.default_rng(index), []
        batches: list[tuple[Floats, Floats, Floats]] = []
        for windows, right in examples(vessel, responses, speeds, work[index], rng):
            if len(batches) % _SPOILED == 0:
                faulty.append(spoiled(windows, rng).features())
            hs = windows.size * np.exp(log_heights(right))
            batches.append((windows.features(), right, hs))
        own, right, hs = map(np.concatenate, zip(*batches, strict=True))
        ranges = np.array([own.min(axis=0), own.max(axis=0)])
        return own, right, hs, np.concatenate(faulty, dtype=np.float16), ranges

    rest: list[list[Floats]] = []
    with ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_THREADS)) as pool:
        for end, (own, *others) in zip(ends, pool.map(lot_of, range(len(work))), strict=True):
            if not rest:
                features = np.empty((ends[-1], own.shape[1]), np.float16)
            features[end - len(own) : end] = own
            rest.append(others)
            progress(end / ends[-1])
    answers, hs, faulty, ranges = map(np.concatenate, zip(*rest, strict=True))
    return Simulated(features, answers, hs, faulty, np.array([ranges.min(0), ranges.max(0)]))
