"""From an encounter spectrum to the waves' own frequencies (Bågfeldt 2018, eq. 2.28 and §3.8)."""

import numpy as np

from shipbuoy.arrays import Floats
from shipbuoy.estimation.forward import CELL_OMEGA, CELL_WIDTHS, Kernel
from shipbuoy.waves.shapes import bretschneider

# Chosen by judgement; benchmarks/bagfeldt_grid.py measures the result.
_PERIODS = np.geomspace(3, 22, 100)
_SHAPES = np.array([bretschneider(CELL_OMEGA, 1, tp) * CELL_WIDTHS for tp in _PERIODS])
_USUAL_PERIOD = 10.0  # s


def doppler_shares(kernel: Kernel, spreading: Floats) -> Floats:
    """The share of each wave frequency's variance that is met in each band: (all bands, ω)."""
    return np.asarray(kernel.doppler @ np.kron(np.eye(len(CELL_OMEGA)), spreading[:, None]))


def fitted_shape(kernel: Kernel, spreading: Floats, power: Floats, leakage: Floats) -> Floats:
    """The Bretschneider spectrum, as variance in cells, that gives spectra most like ``power``.

    The thesis fits the estimated encounter spectrum. In following seas that is a blend of three
    waves' RAOs, so the responses' own spectra, shape (responses, bands), are fitted here.
    """
    true = kernel.separable(_SHAPES, spreading[None])[:, :, : len(power)].real.swapaxes(1, 2)
    models, measured = np.sqrt(np.maximum(true @ leakage.T, 0)), np.sqrt(power)
    overlap = np.einsum("srb,rb->sr", models, measured) / (np.linalg.norm(models, axis=2) + 1e-30)
    return np.asarray(_SHAPES[np.argmax((overlap**2).sum(axis=1))])


def completed(encountered: Floats, reached: Floats, shape_encountered: Floats) -> Floats:
    """The variance in each band, with a fitted shape's where the iteration did not reach."""
    level = encountered.sum() / max(float(shape_encountered @ reached), 1e-30)
    return np.asarray(encountered + level * shape_encountered * np.clip(1 - reached, 0, 1))


def transformed(encountered: Floats, shares: Floats, shape: Floats | None = None) -> Floats:
    """The variance in each cell, by Nielsen (2017), eqs. 11 to 14.

    Waves that share an encounter frequency divide its variance as a standard spectrum would.
    """
    if shape is None:
        shape = _SHAPES[np.searchsorted(_PERIODS, _USUAL_PERIOD)]
    parts = shares * (shape + 1e-4 * shape.max() * CELL_WIDTHS)
    return np.asarray(encountered @ (parts / (parts.sum(axis=1, keepdims=True) + 1e-30)))
