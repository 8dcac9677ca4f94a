"""The centre of the free-form posterior, and its intervals, from draws."""

import math

import numpy as np
from scipy.linalg.lapack import dpotrf, dtrtrs

from shipbuoy.arrays import Floats
from shipbuoy.methods.likelihood import freeform
from shipbuoy.methods.likelihood.detail import fit_level
from shipbuoy.methods.likelihood.fit import Fit
from shipbuoy.methods.likelihood.posterior import Posterior, bounded, felt_by, intervals
from shipbuoy.methods.likelihood.prior import Group
from shipbuoy.units import TAU, wrap
from shipbuoy.waves.partition import watershed
from shipbuoy.waves.sea_state import DIRECTIONS, OMEGA, Partition, SeaState, peak_frequency

_WIDTHS = np.gradient(OMEGA)
_DRAWS, _AVERAGED = 400, 60
_NEAR = math.radians(40)  # draws further from the median direction belong to another peak
# The blur in ln ω and in direction, before the sea is split into systems.
_ALONG, _ACROSS = (
    np.exp(-0.5 * np.minimum(distance**2, 60))
    for distance in (
        np.log(OMEGA[:, None] / OMEGA) / 0.05,
        wrap(DIRECTIONS[:, None] - DIRECTIONS) / math.radians(14),
    )
)

# What Laplace's approximation and five climates leave out, as standard deviations: always, for
# each unit of the variance that she does not feel, and for each unit of RAO error. Fitted on
# `benchmarks/real_seas.py`.
_MORE_HS = (0.012, 0.07, 0.04)  # in ln Hs
_MORE_DIRECTION = np.radians([1.5, 14.0, 2.5])
_MORE_TP = 0.015
_DEVIATES = np.linspace(-3, 3, 19)  # each draw is spread over these, since chance would add noise


def posterior_of_real_sea(
    judged: Fit, fits: list[Fit], chances: Floats, level: float | None = None, more_hs: float = 0.0
) -> Posterior:
    """The mean shape of the likely seas, at their median height.

    The verdict goes by ``judged``. A ``level`` stands in for the fit's own, and ``more_hs`` is a
    further standard deviation of ln Hs.
    """
    x, level = _draws(fits, chances), level or fit_level(fits[0])
    spectra, shape = freeform.fields(x, OMEGA)
    variance = spectra @ _WIDTHS
    resultants = (spectra * freeform.first_moment(shape)) @ _WIDTHS
    hs, direction = 4 * np.sqrt(level * variance), np.angle(resultants)
    apart = np.abs(direction[:, None] - direction)
    apart = np.minimum(apart, TAU - apart)
    near = np.flatnonzero(apart[np.argmin(apart @ np.abs(resultants))] < _NEAR)
    some = near[np.linspace(0, len(near) - 1, _AVERAGED).astype(int)]
    shares = spectra / variance[:, None]
    spreading = np.einsum(
        "sw,swd->wd", shares[some], freeform.spreading(shape[:, some], DIRECTIONS)
    )
    spectrum = shares[near].mean(axis=0) * np.median(hs) ** 2 / 16
    density = spreading * (spectrum / spreading.sum(axis=1) * len(DIRECTIONS) / TAU)[:, None]
    sea = SeaState(OMEGA, DIRECTIONS, density.astype(np.float32), _systems(density))

    model = fits[0].model
    felt, unseen = felt_by(model, sea)
    sizes = np.array([1, unseen, fits[0].widths[Group.RAO]])
    more_hs = math.hypot(
        *sizes * _MORE_HS, more_hs, math.log(level) / 2, model.rao_error.uncertainty.hs
    )
    more = [
        bounded(more_hs, model, 0),
        _MORE_TP,
        bounded(math.hypot(*sizes * _MORE_DIRECTION), model, 2),
    ]
    extra = np.multiply.outer(more, _DEVIATES)[:, :, None]
    periods = TAU / peak_frequency(OMEGA, spectra)
    draws = np.array([hs * np.exp(extra[0]), periods * np.exp(extra[1]), direction + extra[2]])
    weights = np.repeat(np.exp(-(_DEVIATES**2) / 2), len(x))
    return Posterior(judged, level, sea, felt, *intervals(sea, draws.reshape(3, -1), weights))


def _draws(fits: list[Fit], chances: Floats) -> Floats:
    """Seas from each fit's Gaussian, in opposite pairs, and as many as its probability earns."""
    pairs = np.diff(np.round(np.cumsum(chances) * _DRAWS / 2), prepend=0).astype(int)
    rng, first, seas = np.random.default_rng(0), fits[0].model.rao.stop, []
    for fit, count in zip(fits, pairs, strict=True):
        if not count:
            continue
        # The last block of the curvature's factor is that of the sea alone.
        root = dpotrf(fit.slopes[1].T, lower=True)[0][first:, first:]
        normal = rng.standard_normal((count, freeform.SIZE))
        changes = dtrtrs(root, normal.T, lower=True, trans=1)[0].T
        seas += [fit.x[first:] + changes, fit.x[first:] - changes]
    return np.vstack(seas)


def _systems(density: Floats) -> tuple[Partition, ...]:
    """The basins of the density over ln ω, in which a wind sea stands out beside a swell.

    It is blurred first, since maximum entropy often splits one peak in two.
    """
    basins = watershed(_ALONG @ (density * OMEGA[:, None]) @ _ACROSS, _WIDTHS / OMEGA)
    return tuple(SeaState(OMEGA, DIRECTIONS, density * basin).as_partition() for basin in basins)
