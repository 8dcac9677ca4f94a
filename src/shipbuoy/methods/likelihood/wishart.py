"""Algebra of the complex Wishart likelihood, Σ ν (log det M + tr M⁻¹R).

A Hermitian n × n matrix is packed as n² reals: the diagonal, then √2 times the real and the
imaginary part of each entry above it. The dot product of two packed matrices is then tr AB.
"""

import math
from functools import cache

import numpy as np

from shipbuoy.arrays import Complexes, Floats
from shipbuoy.estimation.forward import pairs

ROOT_2 = math.sqrt(2)


@cache
def _basis(count: int) -> Complexes:
    """The flattened matrix that each packed real stands for, shape (n², n²)."""
    basis = np.zeros((count**2, count, count), complex)
    for pair, (row, column) in enumerate(zip(*pairs(count), strict=True)):
        if row == column:
            basis[pair, row, row] = 1
        else:
            both = slice(2 * pair - count, 2 * pair - count + 2)
            basis[both, row, column] = np.array([1, 1j]) / ROOT_2
            basis[both, column, row] = np.array([1, -1j]) / ROOT_2
    return basis.reshape(count**2, -1)


def pack(matrices: Complexes) -> Floats:
    """Shape (..., n, n) to (..., n²)."""
    flat = matrices.reshape(*matrices.shape[:-2], -1)
    return np.asarray((flat @ _basis(matrices.shape[-1]).conj().T).real)


def unpack(packed: Floats) -> Complexes:
    """Shape (..., n²) to (..., n, n)."""
    count = math.isqrt(packed.shape[-1])
    return np.asarray((packed @ _basis(count)).reshape(*packed.shape[:-1], count, count))


def congruence(matrices: Complexes) -> Floats:
    """For each band's matrix T, the W for which X @ W is TXTᴴ."""
    # Here and below the bands lie last, since NumPy is slow along axes of three or four.
    flipped, basis = np.ascontiguousarray(matrices.T), _basis(matrices.shape[-1])
    both = flipped[:, None, :, None] * flipped.conj()[:, None, :]
    mapped = basis.conj() @ (basis @ both.reshape(len(basis), -1)).reshape(*basis.shape, -1)
    return np.ascontiguousarray(mapped.real.transpose(2, 0, 1))


def whitening(model: Floats) -> tuple[Floats, Floats]:
    """For each band, log det M and the W for which X @ W is L⁻¹XL⁻ᴴ, where M = LLᴴ.

    Gaussian elimination takes [M | I] to √D [Lᴴ | L⁻¹], where D holds the pivots.
    """
    count = math.isqrt(model.shape[1])
    rows = np.empty((count, 2 * count, len(model)), complex)
    rows[:, :count], rows[:, count:] = unpack(model).transpose(1, 2, 0), np.eye(count)[:, :, None]
    for k in range(count):
        if not rows[k, k].real.min() > 0:
            raise np.linalg.LinAlgError("The model's spectra are not positive definite.")
        if k + 1 < count:
            rows[k + 1 :] -= (rows[k + 1 :, k] / rows[k, k].real)[:, None] * rows[k]
    pivots = rows.diagonal().real
    return np.log(pivots).sum(axis=1), congruence(
        (rows[:, count:] * pivots.T[:, None] ** -0.5).transpose(2, 0, 1)
    )


def costs(models: Floats, measured: Floats) -> Floats:
    """log det M + tr M⁻¹R for very many models: both with shape (n², ...).

    This is Gaussian elimination on whole arrays, which beats LAPACK by far on tiny matrices.
    """
    count = math.isqrt(len(models))
    model, data = _entries(models, count), _entries(measured.astype(models.dtype), count)
    total = np.zeros(models.shape[1:], models.dtype)
    for k in range(count):
        pivot = np.maximum(model[k, k], 1e-30)
        total += np.log(pivot) + data[k, k] / pivot
        ratio = {j: model[k, j] * (1 / pivot) for j in range(k + 1, count)}
        for i in ratio:
            back = ratio[i].conj()
            rest = data[k, i].conj() - back * data[k, k]
            for j in range(i, count):
                less_model, less_data = back * model[k, j], back * data[k, j] + rest * ratio[j]
                model[i, j] = model[i, j] - (less_model.real if i == j else less_model)
                data[i, j] = data[i, j] - (less_data.real if i == j else less_data)
    return total


def _entries(packed: Floats, count: int) -> dict[tuple[int, int], Complexes]:
    upper = (packed[count::2] + 1j * packed[count + 1 :: 2]) * (1 / ROOT_2)
    return dict(zip(zip(*pairs(count), strict=True), [*packed[:count], *upper], strict=True))
