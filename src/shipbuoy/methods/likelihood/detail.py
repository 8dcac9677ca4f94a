"""The last step of a fit: its level, and the detail that smooth systems cannot hold.

The likelihood weighs all eigenvalues alike, so whatever keeps the model less coherent than the
ship, such as a long-crested sea, pulls the variance down. It also weighs all bands alike, while
Hs and the mean direction hang on the few near the peak. One linear step mends both: it matches
each band's main motion by a common level, and by narrow bumps in each system's variance and
direction, which are as free as the evidence found the spectrum rough.
"""

from dataclasses import dataclass, replace

import numpy as np

from shipbuoy.arrays import Floats
from shipbuoy.estimation.forward import CELL_OMEGA, CELL_WIDTHS
from shipbuoy.methods.likelihood import system, wishart
from shipbuoy.methods.likelihood.fit import Fit
from shipbuoy.methods.likelihood.model import NUGGET
from shipbuoy.methods.likelihood.prior import Group

# Fitted on `benchmarks/accuracy.py`.
_CENTRES = np.arange(np.log(0.25), np.log(2.6), 0.075)  # in ln ω
_WIDTH = 0.05
_ROUGHNESS = (0.12, 0.06)  # of ln variance and of direction, at the usual width of the priors
_BLUNT = 1.0  # the nugget, as a share of each response's power
_LEVELS = (0.6, 1.8)


@dataclass(frozen=True, eq=False)
class Detail:
    """The factor on all variance, and the bumps' heights with shape (systems, 2, bumps)."""

    level: float
    bumps: Floats

    def profiles(self, fit: Fit, omega: Floats, widths: Floats) -> list[system.Profile]:
        """The fit's systems with this detail, on frequency cells."""
        found = []
        for own, heights in zip(fit.model.systems(fit.x), self.bumps, strict=True):
            smooth = system.profile(own, omega, widths)
            rise, turn = heights @ _bells(omega)
            variance = smooth.variance * self.level * np.maximum(1 + rise, 0.1)
            found.append(replace(smooth, variance=variance, direction=smooth.direction + turn))
        return found


def fit_detail(fit: Fit) -> Detail:
    """The detail that the fit's residuals ask for."""
    model, fitted = fit.model, fit.likelihood
    sizes = np.array(_ROUGHNESS) * fit.widths[Group.SHAPE]
    shapes: Floats = np.zeros((2, len(_CENTRES), 3, len(CELL_OMEGA)))
    shapes[0, :, 0], shapes[1, :, 1] = np.multiply.outer(sizes, _bells(CELL_OMEGA))
    shapes = shapes.reshape(-1, *shapes.shape[2:])
    bumpy = [
        replace(system.profile(own, CELL_OMEGA, CELL_WIDTHS), slopes=shapes)
        for own in model.systems(fit.x)
    ]
    slopes = model.wave_spectra(fit.x, bumpy)[1][..., len(model.rao_error.prior) :]

    total = fitted.waves + fitted.background
    whitening = wishart.whitening(total + model.nugget * (_BLUNT / NUGGET))[1]
    columns = np.dstack([model.measured - total, fitted.waves, slopes])
    whitened = (whitening * np.sqrt(model.weights)[:, None, None]).swapaxes(1, 2) @ columns
    rows = whitened.reshape(-1, columns.shape[2]).T
    residual, jacobian = rows[0], rows[1:]
    step = np.linalg.solve(jacobian @ jacobian.T + np.eye(len(jacobian)), jacobian @ residual)
    bumps = step[1:].reshape(len(bumpy), 2, -1) * sizes[:, None]
    return Detail(float(np.clip(1 + step[0], *_LEVELS)), bumps)


def fit_level(fit: Fit) -> float:
    """The level alone, for a sea that has its own detail. Bands count by their variance."""
    model, fitted = fit.model, fit.likelihood
    total = fitted.waves + fitted.background
    whitening = wishart.whitening(total + model.nugget_for(total) * (_BLUNT / NUGGET))[1]
    residual, waves = (np.stack([model.measured - total, fitted.waves], 1) @ whitening).swapaxes(
        0, 1
    )
    widths = np.tile(np.diff(model.edges), len(model.legs)) * model.leg_shares
    weighted = waves * (fitted.waves[:, : model.count].sum(axis=1) * widths)[:, None]
    return float(np.clip(1 + np.sum(weighted * residual) / np.sum(weighted * waves), *_LEVELS))


def _bells(omega: Floats) -> Floats:
    distance = (np.log(omega) - _CENTRES[:, None]) / _WIDTH
    return np.asarray(np.exp(-0.5 * np.minimum(distance**2, 40)))
