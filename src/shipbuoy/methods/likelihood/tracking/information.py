"""Gaussian likelihoods in information form, which may say nothing at all of some directions."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from shipbuoy.arrays import Floats, Integers

_TELLING = 1e-3  # the least information worth a row, against that of a prior


@dataclass(frozen=True, eq=False)
class Information:
    """The likelihood exp(vector·s − s·matrix·s/2) of some unknowns s, up to a factor."""

    matrix: Floats
    vector: Floats

    @classmethod
    def none(cls, size: int) -> Information:
        """That of no data."""
        return cls(np.zeros((size, size)), np.zeros(size))

    def __add__(self, other: Information) -> Information:
        return Information(self.matrix + other.matrix, self.vector + other.vector)

    def __mul__(self, weight: float) -> Information:
        return Information(self.matrix * weight, self.vector * weight)

    def shifted(self, offset: Floats) -> Information:
        """On u, where s = u + offset."""
        return Information(self.matrix, self.vector - self.matrix @ offset)

    def mapped(self, mapping: Floats) -> Information:
        """On u, where s = mapping @ u."""
        return Information(mapping.T @ self.matrix @ mapping, self.vector @ mapping)

    def blurred(self, covariance: Floats) -> Information:
        """On u, where s is u plus Gaussian noise."""
        own = np.flatnonzero(np.diagonal(covariance))
        noise, cross = covariance[np.ix_(own, own)], self.matrix[own]
        gain = np.linalg.solve(np.eye(len(own)) + noise @ cross[:, own], noise @ cross)
        matrix = self.matrix - cross.T @ gain
        return Information((matrix + matrix.T) / 2, self.vector - self.vector[own] @ gain)

    def without(self, which: Integers | slice, mean: Floats, covariance: Floats) -> Information:
        """With some unknowns integrated out under a Gaussian, so that it says nothing of them."""
        offset, noise = np.zeros(len(self.vector)), np.zeros_like(self.matrix)
        index = np.arange(len(offset))[which]
        offset[index], noise[np.ix_(index, index)] = mean, covariance
        rest, kept = self.shifted(offset).blurred(noise), np.ones(len(offset))
        kept[index] = 0
        return Information(rest.matrix * np.outer(kept, kept), rest.vector * kept)

    def marginal(self, index: int) -> tuple[float, float]:
        """The mean and the variance of one unknown of a proper Gaussian."""
        column = np.linalg.solve(self.matrix, np.eye(len(self.vector))[index])
        return float(column @ self.vector), float(column[index])

    def log_integral(self) -> float:
        """Of a proper Gaussian, apart from the powers of 2π."""
        solved = np.linalg.solve(self.matrix, self.vector)
        return float(self.vector @ solved - np.linalg.slogdet(self.matrix)[1]) / 2

    def rows(self, scale: Floats) -> tuple[Floats, Floats]:
        """The same as ``rows @ s = values`` with unit errors; ``scale`` is the unknowns' size."""
        sizes, vectors = np.linalg.eigh(self.matrix * np.outer(scale, scale))
        root, vectors = np.sqrt(sizes[sizes > _TELLING]), vectors[:, sizes > _TELLING]
        return (vectors * root).T / scale, (self.vector * scale) @ vectors / root
