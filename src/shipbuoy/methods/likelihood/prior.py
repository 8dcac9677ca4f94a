"""Gaussian priors on blocks of parameters."""

from __future__ import annotations

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property

import numpy as np
from scipy.linalg.lapack import dpotrf, dtrtri

from shipbuoy.arrays import Floats, Integers


class Group(IntEnum):
    """Which width, chosen by evidence, multiplies a parameter's standard deviation."""

    FIXED = 0
    SHAPE = 1
    RAO = 2


@dataclass(frozen=True, eq=False)
class Prior:
    """A Gaussian prior.

    Attributes:
        stride: The farthest that one step may move each parameter.
        correlated: The precision of the last parameters, which no width changes. All others are
            independent.
        narrowing: Half the log-determinant of their correlation matrix.
    """

    mean: Floats
    sd: Floats
    stride: Floats
    group: Integers
    correlated: Floats | None = None
    narrowing: float = 0.0

    @classmethod
    def of(cls, *rows: tuple[float, float, float, Group]) -> Prior:
        """From a (mean, sd, stride, group) for each parameter."""
        mean, sd, stride, group = np.array(rows, dtype=float).T
        return cls(mean, sd, stride, group.astype(int))

    @classmethod
    def from_covariance(cls, mean: Floats, covariance: Floats, stride: Floats) -> Prior:
        """Of correlated parameters, all in the group `Group.FIXED`."""
        sd, factor = np.sqrt(np.diagonal(covariance)), dpotrf(covariance.T, lower=True)[0]
        root = dtrtri(factor, lower=True)[0]
        narrowing = float(np.log(np.diagonal(factor) / sd).sum())
        return cls(mean, sd, stride, np.full(len(mean), Group.FIXED), root.T @ root, narrowing)

    def __len__(self) -> int:
        return len(self.mean)

    def __add__(self, other: Prior) -> Prior:
        assert self.correlated is None
        names = ("mean", "sd", "stride", "group")
        mean, sd, stride, group = (np.append(getattr(self, n), getattr(other, n)) for n in names)
        return Prior(mean, sd, stride, group, other.correlated, other.narrowing)

    def precision(self, widths: Floats) -> Floats:
        """The inverse of the covariance matrix, given the width of each group."""
        key = widths.tobytes()
        if key not in self._latest:
            sd = self.sd * widths[self.group]
            matrix = np.diag(sd**-2)
            if self.correlated is not None:
                last = slice(len(sd) - len(self.correlated), None)
                matrix[last, last] = self.correlated
            self._latest.clear()
            self._latest[key] = matrix
        return self._latest[key]

    @cached_property
    def _latest(self) -> dict[bytes, Floats]:
        """A descent asks for the same widths at every step."""
        return {}

    def log_volume(self, widths: Floats) -> float:
        """Half the log-determinant of the covariance matrix."""
        return float(np.log(self.sd * widths[self.group]).sum() + self.narrowing)
