"""A sea of any shape: its density and its directional distribution at each frequency.

The fields are given at nodes that are evenly spaced in ln ω. The first is ln S. The next four are
two complex numbers that set the maximum-entropy distribution of Lygre and Krogstad (1986): the
first circular moment c₁, with its length stretched by artanh so that any value is allowed, and
likewise the second reflection coefficient, less the part that usually goes with c₁². The last field
is one number for the whole sea. It carries the reflection coefficients on to higher orders, which
thins the distribution's skirts as in a wave model's spectra.

Parameters lie on the last axis of ``x``, so that most functions here serve many seas at once.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from shipbuoy.arrays import Complexes, Floats, Mask
from shipbuoy.units import TAU

STEP = 0.08  # in ln ω. Chosen: the resolution of a buoy's spectrum near a swell's peak
LOG_OMEGA = math.log(0.18) + STEP * np.arange(40)
# The nodes that each field has, as indices of `LOG_OMEGA`.
_ALL, _COARSE, _COARSER = np.arange(40), np.arange(3, 38, 2), np.arange(4, 38, 3)
_NODES = (_ALL, _COARSE, _COARSE, _COARSER, _COARSER, np.array([20]))
FIELDS = len(_NODES)
NODE = np.concatenate(_NODES)
FIELD = np.repeat(np.arange(FIELDS), [len(nodes) for nodes in _NODES])
SIZE = len(NODE)
LEVEL, SKIRTS = np.flatnonzero(FIELD == 0), np.flatnonzero(FIELD == FIELDS - 1)
PLACES = tuple(slice(*np.searchsorted(FIELD, [field, field + 1])) for field in range(FIELDS))
STRIDE = np.where(FIELD == 0, 1.2, 0.6)  # the farthest that one step of a fit may go

_LONGEST = (0.995, 0.9)  # of the two coefficients. Derived: as narrow as the 5° cells can show
_USUAL_SECOND = -0.9  # times c₁². Fitted to the climates of `benchmarks/climates.py`
_ORDER = 5  # of the last reflection coefficient
_THINNEST = 0.85  # the largest ratio of one coefficient to the one before. Chosen
_NUDGE = 1e-5
_FLOOR = 1e-12


@dataclass(frozen=True, eq=False)
class Profile:
    """The sea over frequency.

    Attributes:
        variance: In each frequency cell.
        shape: The directional fields, shape (5, ω).
        slopes: Derivatives of ln variance and of those five, shape (parameters, 6, ω).
    """

    variance: Floats
    shape: Floats
    slopes: Floats

    def chained(self, by_field: Floats) -> Floats:
        """Derivatives by the fields, shape (6, ω, k), as ones by the parameters."""
        slopes = self.slopes
        return np.concatenate(
            [slopes[own, i].astype(np.float32) @ by_field[i] for i, own in enumerate(PLACES)]
        )

    def cells(self, wave_from: Floats) -> Floats:
        """The variance in each cell, and its derivatives by the directional fields: (6, ω, θ)."""
        polynomials = _polynomial(_nudged(self.shape))
        polynomials[:, 1:] = (polynomials[:, 1:] - polynomials[:, :1]) * (-2 / _NUDGE)
        real, imaginary = _on_circle(polynomials, wave_from)
        out = real * real[0] + imaginary * imaginary[0]
        spreading = 1 / (out[0] + _FLOOR)
        out[1:] *= spreading
        spreading /= spreading.sum(axis=1, keepdims=True)
        out[1:] -= np.einsum("kwd,wd->kw", out[1:], spreading)[:, :, None]
        out[0] = spreading * self.variance.astype(np.float32)[:, None]
        out[1:] *= out[0]
        return np.asarray(out)


def profile(x: Floats, omega: Floats, widths: Floats) -> Profile:
    """The sea with parameters ``x``, on frequency cells."""
    density, shape = fields(x, omega)
    return Profile(density * widths, shape, basis(omega))


def fields(x: Floats, omega: Floats) -> tuple[Floats, Floats]:
    """The frequency spectrum, shape (..., ω), and the directional fields, shape (5, ..., ω)."""
    values = np.array([x[..., own] @ rows for own, rows in _field_bases(_key(omega))])
    return np.exp(np.clip(values[0], -30, 8)), values[1:]


def basis(omega: Floats) -> Floats:
    """The map from the parameters to the fields, shape (parameters, 6, ω)."""
    return _basis(_key(omega))


def _key(omega: Floats) -> bytes:
    return np.asarray(omega, float).tobytes()


@lru_cache(maxsize=4)
def _field_bases(omega: bytes) -> list[tuple[slice, Floats]]:
    """Each field's own parameters and its part of `basis`; the rest of that is zero."""
    whole = _basis(omega)
    return [(own, whole[own, field].copy()) for field, own in enumerate(PLACES)]


@lru_cache(maxsize=4)
def _basis(omega: bytes) -> Floats:
    """Cubic convolution (Keys 1981) between the nodes; beyond them, the nearest holds."""
    place = (np.log(np.frombuffer(omega)) - LOG_OMEGA[0]) / STEP
    out = np.zeros((SIZE, FIELDS, len(place)))
    out[SKIRTS, -1] = 1
    for field, nodes in enumerate(_NODES[:-1]):
        own = np.clip((place - nodes[0]) / (nodes[1] - nodes[0]), 0, len(nodes) - 1)
        d = np.abs(own - np.arange(-1, len(nodes) + 1)[:, None])
        near, far = (1.5 * d - 2.5) * d**2 + 1, -0.5 * (d - 1) * (d - 2) ** 2 * (d < 2)
        weights = np.where(d < 1, near, far)
        weights[[1, -2]] += weights[[0, -1]]
        out[field == FIELD, field] = weights[1:-1]
    return out


def first_moment(shape: Floats) -> Complexes:
    """c₁, the mean of e^{iθ}, for directional fields with shape (5, ...)."""
    return _squeezed(shape[0] + 1j * shape[1], _LONGEST[0])


def spreading(shape: Floats, wave_from: Floats) -> Floats:
    """Each direction's share of the variance: shape (5, ...) to (..., θ)."""
    parts = _on_circle(_polynomial(shape), wave_from)
    density, imaginary = np.square(parts, out=parts)
    density += imaginary
    density += _FLOOR
    np.reciprocal(density, out=density)
    density /= density @ np.ones((len(wave_from), 1), np.float32)
    return np.asarray(density)


def summary(x: Floats, omega: Floats, widths: Floats) -> tuple[Floats, Floats]:
    """One sea's ln Hs, ln Tp and mean direction, and their derivatives with shape (3, x).

    The peak is a mean weighted by S⁴ (Young 1995), since the highest point has no derivative.
    """
    density, shape = fields(x, omega)
    variance = density * widths
    pulls = variance * first_moment(_nudged(shape))
    pulls[1:] = (pulls[1:] - pulls[0]) / _NUDGE
    resultant = pulls[0].sum() + _FLOOR
    weights = (density / density.max()) ** 4 * widths
    peak = np.average(np.log(omega), weights=weights)
    slopes = np.zeros((3, FIELDS, len(omega)))
    slopes[0, 0] = variance / variance.sum() / 2
    slopes[1, 0] = -4 * weights / weights.sum() * (np.log(omega) - peak)
    slopes[2] = (pulls / resultant).imag
    values = [math.log(16 * variance.sum()) / 2, math.log(TAU) - peak, np.angle(resultant)]
    return np.array(values), slopes.reshape(3, -1) @ basis(omega).reshape(SIZE, -1).T


def log_height(x: Floats, omega: Floats, widths: Floats) -> tuple[float, Floats]:
    """The first figure of `summary` alone, and its derivatives."""
    own, rows = _field_bases(_key(omega))[0]
    variance = np.exp(np.clip(x[own] @ rows, -30, 8)) * widths
    slopes = np.zeros(SIZE)
    slopes[own] = rows @ variance / variance.sum() / 2
    return math.log(16 * variance.sum()) / 2, slopes


def shape_of(c1: Complexes, c2: Complexes) -> Floats:
    """The first four directional fields that have these circular moments, as near as they can."""
    second = (c2 - c1**2) / (1 - np.abs(c1) ** 2 + 1e-9)
    one = _stretched(c1, _LONGEST[0], 0.995)
    two = _stretched(second, _LONGEST[1], 0.95) - _USUAL_SECOND * c1**2
    return np.array([one.real, one.imag, two.real, two.imag])


def from_moments(omega: Floats, moments: Complexes) -> Floats:
    """The sea that is nearest to one with S, S·c₁ and S·c₂ as given, shape (3, ω)."""
    density = moments[0].real + 1e-4 * moments[0].real.max() * np.minimum(omega**-5, 1)
    given = [np.log(density), *shape_of(*(0.97 * moments[1:] / density))]
    x = np.zeros(SIZE)
    for field, values in enumerate(given):
        x[field == FIELD] = np.interp(LOG_OMEGA[_NODES[field]], np.log(omega), values)
    return x


def turned(x: Floats, angle: Floats | float, mirrored: Mask | bool = False) -> Floats:
    """The seas, mirrored about north if asked, then turned clockwise."""
    out = np.array(np.broadcast_to(x, np.broadcast_shapes(x.shape, np.shape(angle))))
    for order, (real, imaginary) in enumerate((PLACES[1:3], PLACES[3:5]), 1):
        cos, sin = np.cos(order * angle, dtype=x.dtype), np.sin(order * angle, dtype=x.dtype)
        across = x[..., imaginary] * np.where(mirrored, -1, 1).astype(x.dtype)
        out[..., real] = x[..., real] * cos - across * sin
        out[..., imaginary] = x[..., real] * sin + across * cos
    return out


def _nudged(shape: Floats) -> Floats:
    """The fields as they are, then with each one nudged: shape (5, ...) to (5, 6, ...)."""
    nudges = _NUDGE * np.eye(FIELDS)[1:]
    return np.asarray(shape[:, None] + nudges.reshape(*nudges.shape, *[1] * (shape.ndim - 1)))


def _squeezed(value: Complexes, longest: float) -> Complexes:
    length = np.abs(value) + _FLOOR
    return np.asarray(value * (longest * np.tanh(length) / length))


def _stretched(value: Complexes, longest: float, most: float) -> Complexes:
    length = np.abs(value) + _FLOOR
    return np.asarray(value * (np.arctanh(np.minimum(length / longest, most)) / length))


def _polynomial(shape: Floats) -> Complexes:
    """The coefficients of A, where the distribution is 1/|A(e^{−iθ})|², by Levinson's recursion."""
    c1 = first_moment(shape)
    reflection = _squeezed(shape[2] + 1j * shape[3] + _USUAL_SECOND * c1**2, _LONGEST[1])
    ratio = -_THINNEST * np.tanh(shape[4]) * c1
    a = np.zeros((_ORDER + 1, *c1.shape), complex)
    a[0], a[1] = 1, -c1
    for order in range(2, _ORDER + 1):
        a[1 : order + 1] -= reflection * a[order - 1 :: -1].conj()
        reflection = reflection * ratio
    return a


def _on_circle(polynomials: Complexes, angle: Floats) -> Floats:
    """The real and the imaginary part of A, in single precision: shape (2, ..., θ)."""
    parts = np.concatenate([polynomials.real, polynomials.imag], dtype=np.float32)
    values = parts.reshape(len(parts), -1).T @ _powers(_key(angle))
    return np.asarray(values.reshape(2, *polynomials.shape[1:], len(angle)))


@lru_cache(maxsize=8)
def _powers(angle: bytes) -> Floats:
    powers = np.exp(-1j * np.outer(np.arange(_ORDER + 1), np.frombuffer(angle)))
    both = np.concatenate([powers, 1j * powers])
    return np.array([both.real, both.imag], np.float32)
