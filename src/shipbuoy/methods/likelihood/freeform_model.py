"""A window's likelihood with a free-form sea in place of the wave systems."""

import math
from collections.abc import Sequence

import numpy as np

from shipbuoy.arrays import Floats, Integers
from shipbuoy.estimation.forward import CELL_OMEGA, CELL_WIDTHS
from shipbuoy.methods.likelihood import freeform
from shipbuoy.methods.likelihood.climate import Climate, roughness
from shipbuoy.methods.likelihood.model import Model, Profile
from shipbuoy.methods.likelihood.prior import Prior
from shipbuoy.methods.likelihood.wind import Factor
from shipbuoy.units import GRAVITY

# The climate's shapes are free of scale, but the ocean is not. ln Hs and the level of the short
# waves each follow Student's t: a centre, a scale and the degrees of freedom. They are fitted on
# `benchmarks/real_seas.py`; the heavy tails let the motions overrule them.
_USUAL = np.array([(math.log(2.0), 0.45, 8), (math.log(0.0034 * GRAVITY**2), 0.65, 8)])
_SHORT_WAVES = (np.log(1.3) < freeform.LOG_OMEGA) & (np.log(2.6) > freeform.LOG_OMEGA)


class FreeFormModel(Model):
    """The measured spectra of ``model``, under one member of the climate and one wind factor.

    Attributes:
        log_chance: The prior probability of that member and factor.
    """

    shape_widths = ((1.0, 1.0),)
    # What other windows say of all parameters: rows and values, each with unit error.
    carried: tuple[Floats, Floats] | None = None

    def __init__(self, model: Model, climate: Climate, member: Integers, factor: Factor) -> None:
        vars(self).update(vars(model))
        self.member, self.factor = member, factor
        self.log_chance = float(climate.log_chances(member[None])[0]) + factor.log_scale
        (mean,), (modes,) = climate.gaussians(member[None])
        sea = Prior.from_covariance(mean, roughness() + modes.T @ modes, freeform.STRIDE)
        self._prior = self._still_prior + sea

    def systems(self, x: Floats) -> Floats:
        """There are none."""
        return super().systems(x[: self.rao.stop])

    def profiles(self, x: Floats) -> Sequence[Profile]:
        """The one sea on the kernel's cells."""
        return [freeform.profile(x[self.rao.stop :], CELL_OMEGA, CELL_WIDTHS)]

    def summary(self, x: Floats) -> tuple[Floats, Floats]:
        """ln Hs, ln Tp and the mean direction, and their derivatives by all parameters."""
        values, slopes = freeform.summary(x[self.rao.stop :], CELL_OMEGA, CELL_WIDTHS)
        return values, np.pad(slopes, [(0, 0), (self.rao.stop, 0)])

    def prior(self, x: Floats) -> Prior:
        """The same for any ``x``."""
        return self._prior

    def constraints(self, x: Floats) -> tuple[Floats, Floats]:
        """What else is known of the sea: misses in standard deviations, and their derivatives."""
        sea = x[self.rao.stop :]
        height, by_height = freeform.log_height(sea, CELL_OMEGA, CELL_WIDTHS)
        short = np.zeros(freeform.SIZE)
        short[freeform.LEVEL] = _SHORT_WAVES / _SHORT_WAVES.sum()
        saturation = short @ sea + 5 * freeform.LOG_OMEGA[_SHORT_WAVES].mean()  # ln S·ω⁵
        usual, rates = _student(np.array([height, saturation]), *_USUAL.T)
        misses = [usual, self.factor.rows @ sea - self.factor.values]
        rows = [np.array([by_height, short]) * rates[:, None], self.factor.rows]
        if (known := self.sea_state_prior) is not None:
            values, slopes = freeform.summary(sea, CELL_OMEGA, CELL_WIDTHS)
            misses.append(known.misses(values))
            rows.append(slopes / known.sd[:, None])
        rows = [np.hstack([np.zeros((sum(map(len, rows)), self.rao.stop)), np.concatenate(rows)])]
        if self.carried is not None:
            misses.append(self.carried[0] @ x - self.carried[1])
            rows.append(self.carried[0])
        return np.concatenate(misses), np.concatenate(rows)


def _student(
    value: Floats, centre: Floats, scale: Floats, freedom: Floats
) -> tuple[Floats, Floats]:
    """The normal deviate that costs as much as the value does under t, and its derivative."""
    z = (value - centre) / scale
    z = np.where(np.abs(z) < 1e-6, 1e-6, z)
    miss = np.sign(z) * np.sqrt((freedom + 1) * np.log1p(z**2 / freedom))
    return miss, (freedom + 1) * z / (freedom + z**2) / miss / scale
