"""Standard spectra, in m²·s/rad over ω, and directional spreading, in 1/rad."""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from shipbuoy.arrays import Floats
from shipbuoy.units import TAU


def ochi_hubble(omega: ArrayLike, hs: float, tp: float, sharpness: float) -> Floats:
    """One Ochi-Hubble peak with shape parameter λ (Nielsen and Iseki 2011, eq. 1)."""
    peak = TAU / tp
    ratio = np.maximum(np.asarray(omega, dtype=float) / peak, 1e-3)
    rate = sharpness + 0.25
    log_shape = sharpness * math.log(rate) - math.lgamma(sharpness)
    log_density = log_shape - rate * (4 * np.log(ratio) + ratio**-4)
    return np.asarray(hs**2 / (4 * peak) * np.exp(log_density))


def bretschneider(omega: ArrayLike, hs: float, tp: float) -> Floats:
    """The two-parameter Pierson-Moskowitz spectrum."""
    return ochi_hubble(omega, hs, tp, 1.0)


def jonswap(omega: ArrayLike, hs: float, tp: float, gamma: float = 3.3) -> Floats:
    """The JONSWAP spectrum, scaled so that 4√m₀ is ``hs``."""
    enhancement = gamma ** peak_bell(np.asarray(omega, dtype=float) * tp / TAU)
    return np.asarray(bretschneider(omega, hs, tp) * enhancement / _mean_enhancement(gamma))


def peak_width(ratio: Floats) -> Floats:
    """JONSWAP's σ at ω/ω_p."""
    return np.where(ratio <= 1, 0.07, 0.09)


def peak_bell(ratio: Floats) -> Floats:
    """The power to which JONSWAP raises γ at ω/ω_p."""
    return np.asarray(np.exp(-0.5 * ((ratio - 1) / peak_width(ratio)) ** 2))


@lru_cache(maxsize=256)
def _mean_enhancement(gamma: float) -> float:
    ratio = np.linspace(0.5, 1.7, 601)
    excess = 16 * bretschneider(ratio, 1.0, TAU) * (gamma ** peak_bell(ratio) - 1)
    return 1 + float(np.trapezoid(excess, ratio))


def cos_2s(offset: ArrayLike, s: ArrayLike) -> Floats:
    """The spreading A(s)·cos^2s(Δθ/2) at an offset Δθ from the mean direction."""
    s = np.asarray(s, dtype=float)
    lgamma = np.vectorize(math.lgamma)
    scale = np.exp(lgamma(s + 1) - lgamma(s + 0.5)) / (2 * math.sqrt(math.pi))
    return np.asarray(scale * np.abs(np.cos(np.asarray(offset) / 2)) ** (2 * s))


def mitsuyasu(ratio: ArrayLike, s_max: float) -> Floats:
    """The s of a sea that spreads more away from its peak, at ω/ω_p (Goda and Suzuki's form)."""
    ratio = np.asarray(ratio, dtype=float)
    return np.asarray(s_max * ratio ** np.where(ratio <= 1, 5.0, -2.5))
