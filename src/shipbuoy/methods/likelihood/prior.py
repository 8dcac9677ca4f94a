"""Gaussian priors on blocks of parameters."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from shipbuoy.arrays import Floats, Integers


class Group(IntEnum):
    """Which width, chosen by evidence, multiplies a parameter's standard deviation."""

    FIXED = 0
    SHAPE = 1
    RAO = 2


@dataclass(frozen=True, eq=False)
class Prior:
    """Independent priors; ``stride`` is the farthest that one step may move each parameter."""

    mean: Floats
    sd: Floats
    stride: Floats
    group: Integers

    @classmethod
    def of(cls, *rows: tuple[float, float, float, Group]) -> Prior:
        """From a (mean, sd, stride, group) for each parameter."""
        mean, sd, stride, group = np.array(rows, dtype=float).T
        return cls(mean, sd, stride, group.astype(int))

    def __len__(self) -> int:
        return len(self.mean)

    def __add__(self, other: Prior) -> Prior:
        return Prior(*map(np.append, vars(self).values(), vars(other).values()))

    def precision(self, widths: Floats) -> Floats:
        """1/variance, given the width of each group."""
        return np.asarray((self.sd * widths[self.group]) ** -2)
