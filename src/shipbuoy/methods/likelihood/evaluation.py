"""A window's likelihood at one point, and its derivatives once they are asked for."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from shipbuoy.arrays import Floats

# Derivatives are in single precision.
_ROUNDING = 2e-6  # of a curvature; so much is added, which keeps their matrix positive
_LEAST_SLOPE = np.float32(1e-15)  # is added to all, since subnormal products are slow


@dataclass(frozen=True, eq=False)
class Evaluation:
    """The likelihood at one point. Bands run through all legs; matrices are packed.

    Attributes:
        cost: Minus the log-likelihood.
        waves: The wave-made part of the model, shape (bands, n²).
        background: The rest of it, without the nugget.
        whitening: Takes a change of the model to the units of ``residual``, (bands, n², n²).
        residual: Measured less model, in standard deviations, shape (bands, n²).
        slopes: The model's derivatives, shape (bands, n², parameters).
    """

    cost: float
    waves: Floats
    background: Floats
    whitening: Floats
    residual: Floats
    slopes: Floats

    @cached_property
    def jacobian(self) -> Floats:
        """Those derivatives in the units of ``residual``, shape (parameters, bands × n²)."""
        whitened = self.whitening.swapaxes(1, 2) @ self.slopes
        whitened += _LEAST_SLOPE
        return np.asarray(whitened.reshape(-1, whitened.shape[2]).T)

    @cached_property
    def gradient(self) -> Floats:
        """Of the cost."""
        return -(self.jacobian @ self.residual.ravel().astype(np.float32)).astype(float)

    @cached_property
    def fisher(self) -> Floats:
        """The expected curvature of the cost."""
        fisher = (self.jacobian @ self.jacobian.T).astype(float)
        fisher.flat[:: len(fisher) + 1] *= 1 + _ROUNDING
        return np.asarray(fisher)
