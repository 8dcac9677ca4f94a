"""One window's likelihood, with analytic derivatives.

The parameter vector is the background's, the nugget's slack, the installation's if the ship is
tracked, the RAO error's, then each system's.
"""

import copy
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol, Self

import numpy as np

from shipbuoy.arrays import Complexes, Floats
from shipbuoy.estimation import forward
from shipbuoy.estimation.forward import CELL_OMEGA, CELL_WIDTHS, View
from shipbuoy.estimation.observed import Observed
from shipbuoy.methods.likelihood import system, wishart
from shipbuoy.methods.likelihood.background import Background
from shipbuoy.methods.likelihood.evaluation import Evaluation
from shipbuoy.methods.likelihood.installation import SIZE, SPEED_STEP, Installation, Sensor, faster
from shipbuoy.methods.likelihood.prior import Group, Prior
from shipbuoy.methods.likelihood.rao_error import Factors, rao_error
from shipbuoy.methods.likelihood.sea_state_prior import SeaStatePrior
from shipbuoy.motions.record import Record
from shipbuoy.vessel.inertial import motion_of
from shipbuoy.vessel.vessel import Vessel

# Fitted on `benchmarks/accuracy.py` and `imperfect.py`.
NUGGET = 0.03  # of each response's power
_FAINT = 0.01  # of a response's peak; the nugget never falls far below that of such a band
_SLACK = 0.6  # how far the logarithm of the model's nugget may stray from the measured one's
_BAND_ERROR = 1 / 40  # the relative variance of the model's own error in one band
_HALF_GAIN = 0.5  # the hull's power gain at which that error has doubled
_LEAST_GAIN = 0.02


class Profile(Protocol):
    """A sea or a wave system, as fields over frequency: ln variance, then the shape."""

    @property
    def variance(self) -> Floats:
        """In each frequency cell."""

    @property
    def slopes(self) -> Floats:
        """The fields' derivatives, shape (parameters, fields, ω)."""

    def chained(self, by_field: Floats) -> Floats:
        """Derivatives by the fields, shape (fields, ω, k), as ones by the parameters."""

    def cells(self, wave_from: Floats) -> Floats:
        """The variance in each cell, and its derivatives by the shape: (fields, ω, θ)."""


@dataclass(frozen=True, eq=False)
class Leg:
    """The courses of a leg, and the leakage that takes their spectra to its measured bands."""

    views: list[View]
    leakage: Floats

    def leaked(self, spectra: Floats) -> Floats:
        """True spectra as they are measured: shape (all bands, ...) to (bands, ...)."""
        flat = self.leakage @ spectra.reshape(len(spectra), -1)
        return np.asarray(flat.reshape(-1, *spectra.shape[1:]))

    def separable(self, spectra: Floats, spreading: Callable[[Floats], Floats]) -> Complexes:
        """`Kernel.separable` over all courses. ``spreading`` weighs compass directions."""
        parts = []
        for view in self.views:
            weights = spreading(view.wave_from)
            weights = view.weighted(weights / weights.sum(axis=1, keepdims=True))
            parts.append(view.kernel.separable(spectra, weights))
        return sum(parts[1:], parts[0])


class Model:
    """The measured spectra of a record, and what is needed to predict them."""

    # Factors on the sea's freedom of shape, each with its prior probability. Chosen.
    shape_widths: tuple[tuple[float, float], ...] = (
        (0.3, 0.4),
        (1.0, 0.35),
        (2.0, 0.2),
        (3.5, 0.05),
    )

    def __init__(
        self,
        record: Record,
        vessel: Vessel,
        sea_state_prior: SeaStatePrior | None = None,
        installation: Installation | None = None,
    ) -> None:
        self.sea_state_prior, self.installation = sea_state_prior, installation
        self.responses = record.responses
        self.motions = tuple(map(motion_of, record.responses))
        self.follows_surface = vessel.follows_surface
        self.heading = float(record.heading.mean())
        self.count = count = len(record.responses)
        observed = Observed(record, vessel)
        self.scales, self.under_way, spectra = observed.scales, observed.under_way, observed.legs
        self.legs = [
            Leg(views, leg.leakage.astype(np.float32))
            for views, leg in zip(observed.views, spectra, strict=True)
        ]
        self.edges = observed.edges
        self.bands = np.tile(observed.bands, len(spectra))
        self.bins = np.concatenate([leg.bins for leg in spectra])
        self.leg_shares = np.repeat(observed.shares, len(observed.bands))
        self.weights = 1 / (1 / self.bins + _BAND_ERROR)
        self.measured = wishart.pack(np.concatenate(observed.measured))

        power = self.measured[:, :count]
        variance = self.over_legs(power).T @ np.diff(self.edges)
        power = power + 1e-9 * variance + 1e-16
        self.background = Background(
            record.responses, self.scales, self.bands, power, np.sqrt(variance)
        )
        self.rao_error = rao_error(vessel, self.motions, round(record.speed.mean()))
        self._slack = slice(len(self.background.prior), len(self.background.prior) + count)
        self.installed = slice(self._slack.stop, self._slack.stop + SIZE * bool(installation))
        self.rao = slice(self.installed.stop, self.installed.stop + len(self.rao_error.prior))
        slack = Prior.of(*[(0.0, _SLACK, 0.7, Group.FIXED)] * count)
        self._still_prior = self.background.prior + slack
        if installation is not None:
            self._still_prior += installation.prior
            self._vessel, self._legs_by_step = vessel, {0: self.legs}
            self._sensor = Sensor(vessel, record.responses, self.scales, self.bands)
        self._still_prior += self.rao_error.prior
        self._floor = 1e-9 * variance + 1e-16
        flat = np.outer(CELL_WIDTHS * CELL_OMEGA**-3, np.ones(len(forward.CELL_BETA)))
        all_round = [
            leg.leakage @ np.diagonal(leg.views[0].kernel.cross_spectra(flat), 0, 1, 2).real
            for leg in self.legs
        ]
        self._isotropic = np.maximum(np.concatenate(all_round), 0) + 1e-30
        self.nugget = self.nugget_for(self._smoothed(power))

    def with_signs(self, signs: Floats) -> Self:
        """The model of the same record, with each response multiplied by 1 or −1."""
        other = copy.copy(self)
        other.measured = wishart.pack(wishart.unpack(self.measured) * np.outer(signs, signs))
        return other

    def over_legs(self, values: Floats) -> Floats:
        """The mean over the legs, by their length: shape (bands of all legs, k) to (bands, k)."""
        weighted = values * self.leg_shares[:, None]
        return np.asarray(weighted.reshape(len(self.legs), -1, values.shape[1]).sum(axis=0))

    def matrices(self, packed: Floats) -> Complexes:
        """Packed spectra as Hermitian matrices, averaged over the legs."""
        return wishart.unpack(self.over_legs(packed))

    def systems(self, x: Floats) -> Floats:
        """A view of the systems' parameters, shape (systems, system.SIZE)."""
        return x[self.rao.stop :].reshape(-1, system.SIZE)

    def profiles(self, x: Floats) -> Sequence[Profile]:
        """Each system on the kernel's cells."""
        return [system.profile(own, CELL_OMEGA, CELL_WIDTHS) for own in self.systems(x)]

    def summary(self, x: Floats) -> tuple[Floats, Floats]:
        """ln Hs, ln Tp and the mean direction, and their derivatives by all parameters."""
        profiles = [system.profile(own, CELL_OMEGA, CELL_WIDTHS) for own in self.systems(x)]
        values, slopes = system.summary(profiles, CELL_OMEGA, CELL_WIDTHS)
        return values, np.pad(slopes, [(0, 0), (self.rao.stop, 0)])

    def prior(self, x: Floats) -> Prior:
        """The prior for as many systems as ``x`` holds."""
        return sum([system.PRIOR] * len(self.systems(x)), self._still_prior)

    def constraints(self, x: Floats) -> tuple[Floats, Floats]:
        """What else is known of the sea: misses in standard deviations, and their derivatives."""
        misses, slopes = [np.empty(0)], [np.empty((0, len(x)))]
        for index, own in enumerate(self.systems(x)):
            excess, own_slopes = system.barriers(own)
            if excess.any():
                first = self.rao.stop + index * system.SIZE
                misses.append(excess)
                slopes.append(np.zeros((len(excess), len(x))))
                slopes[-1][:, first : first + system.SIZE] = own_slopes
        if (known := self.sea_state_prior) is not None and len(x) > self.rao.stop:
            values, by_parameter = self.summary(x)
            misses.append(known.misses(values))
            slopes.append(by_parameter / known.sd[:, None])
        return np.concatenate(misses), np.concatenate(slopes)

    def cells(self, x: Floats, wave_from: Floats) -> Floats:
        """The sea's variance in each cell, shape (ω, θ)."""
        return _cells(self.profiles(x), wave_from)

    def still_water(self) -> Floats:
        """Starting parameters with no wave system."""
        return np.append(self.background.start, self._still_prior.mean[self._slack.start :])

    def _wave_variance(self, x: Floats) -> Floats:
        """The waves' variance in each band, and the same times the ship's gain: (2, bands)."""
        by_leg = []
        for leg in self.legs:
            encountered = np.zeros((len(forward.BANDS), 2))
            for view in leg.views:
                sea = view.weighted(self.cells(x, view.wave_from))
                encountered += view.kernel.doppler @ np.stack(
                    [sea, sea * view.kernel.gain], 2
                ).reshape(-1, 2)
            by_leg.append(leg.leakage @ encountered)
        return np.concatenate(by_leg).T

    def reweigh(self, x: Floats, fitted: Evaluation, bluntness: float = 1.0) -> None:
        """Weigh down the bands whose waves the hull hardly feels, for the sea of ``x``.

        There the RAO is a small difference of large terms, and its error would inflate Hs.
        ``bluntness`` scales this allowance and the nugget; RAOs that prove exact need less of both.
        """
        present, felt = self._wave_variance(x)
        gain = np.maximum((felt + 1e-12) / (present + 1e-12), _LEAST_GAIN)
        self.weights = 1 / (1 / self.bins + _BAND_ERROR * (1 + bluntness * _HALF_GAIN / gain))
        self.nugget = self.nugget_for(fitted.waves + fitted.background, bluntness)

    def evaluate(self, x: Floats) -> Evaluation:
        """The likelihood and its derivatives."""
        slopes = np.zeros((len(self.bands), self.count**2, len(x)), np.float32)
        background, slopes[..., : self._slack.start] = self.background.spectra(
            x[: self._slack.start]
        )
        if len(x) == self.rao.stop:
            waves = np.zeros_like(self.nugget)
        elif self.installation is not None:
            waves = self._as_installed(x, slopes, self.installation)
        else:
            waves, slopes[..., self.rao.start :] = self.wave_spectra(x, self.profiles(x))
        return self._compared(x, waves, background, slopes)

    def weighed_anew(self, x: Floats, earlier: Evaluation) -> Evaluation:
        """An evaluation at ``x`` from before `reweigh`, under the present weights and nugget."""
        return self._compared(x, earlier.waves, earlier.background, earlier.slopes.copy())

    def _compared(self, x: Floats, waves: Floats, background: Floats, slopes: Floats) -> Evaluation:
        """The nugget's ``slopes`` are filled in."""
        own, nugget = np.arange(self.count), self.nugget.copy()
        nugget[:, : self.count] *= np.exp(x[self._slack])
        slopes[:, own, self._slack.start + own] = nugget[:, : self.count]
        log_det, whitening = wishart.whitening(waves + background + nugget)
        whitened = ((self.measured + self.nugget)[:, None] @ whitening)[:, 0]
        cost = self.weights @ (log_det + whitened[:, : self.count].sum(axis=1))
        root = np.sqrt(self.weights)[:, None]
        whitened[:, : self.count] -= 1
        whitening = (whitening * root[:, :, None]).astype(np.float32)
        return Evaluation(float(cost), waves, background, whitening, whitened * root, slopes)

    def _as_installed(self, x: Floats, slopes: Floats, installation: Installation) -> Floats:
        """The wave-made spectra at her true speed and sensor. Their ``slopes`` are filled in."""
        ahead, to_port, corner, speed = x[self.installed]
        nearest, other, share = installation.speed_steps(speed)
        profiles, by_speed = self.profiles(x), self.installed.stop - 1
        waves, slopes[..., self.rao.start :] = self.wave_spectra(
            x, profiles, self._legs_at(nearest)
        )
        if other != nearest:
            change = self._waves_on(self._legs_at(other), x, profiles) - waves
            slopes[..., by_speed] = change / (other - nearest) / SPEED_STEP
            waves = waves + share * change
        mixing, by_sensor = self._sensor.mixing(ahead, to_port, corner, waves)
        slopes[..., by_speed:] = mixing.swapaxes(1, 2) @ slopes[..., by_speed:]
        slopes[..., self.installed.start : by_speed] = by_sensor
        return np.asarray((waves[:, None] @ mixing)[:, 0])

    def _legs_at(self, step: int) -> list[Leg]:
        """The legs, if she were some steps of speed faster."""
        if step not in self._legs_by_step:
            self._legs_by_step[step] = [
                Leg([faster(v, step, self._vessel, self.responses) for v in leg.views], leg.leakage)
                for leg in self.legs
            ]
        return self._legs_by_step[step]

    def waves(self, x: Floats) -> Floats:
        """The wave-made spectra alone."""
        if self.installation is not None:
            return self.evaluate(x).waves
        return self._waves_on(self.legs, x, self.profiles(x))

    def _waves_on(self, legs: list[Leg], x: Floats, profiles: Sequence[Profile]) -> Floats:
        factors, by_leg = self.rao_error.factors(x[self.rao]), []
        for leg in legs:
            parts = [
                view.kernel.by_frequency(view.weighted(_cells(profiles, view.wave_from))[None])
                for view in leg.views
            ]
            spectra = (sum(parts[1:], parts[0]) * factors.gains).sum(axis=1)
            by_leg.append(leg.leaked(factors.packed(spectra))[..., 0])
        return np.concatenate(by_leg, dtype=float)

    def wave_spectra(
        self, x: Floats, profiles: Sequence[Profile], legs: list[Leg] | None = None
    ) -> tuple[Floats, Floats]:
        """The wave-made spectra, and their derivatives by the RAO error and along the profiles'
        slopes, shape (bands, n², parameters)."""
        factors, by_leg = self.rao_error.factors(x[self.rao]), []
        shares = slice(1 + self.rao_error.shares.start, 1 + len(self.rao_error.prior))
        for leg in legs or self.legs:
            stack = self._stack(leg.views[0], profiles, factors)
            for view in leg.views[1:]:
                stack += self._stack(view, profiles, factors)
            packed = factors.packed(stack)
            packed[..., shares] = (factors.packing_slopes @ stack[0].view(np.float32).T).T
            by_leg.append(leg.leaked(packed))
        both = by_leg[0] if len(by_leg) == 1 else np.concatenate(by_leg)
        return both[..., 0].astype(float), both[..., 1:]

    def _stack(self, view: View, profiles: Sequence[Profile], factors: Factors) -> Complexes:
        """One course's spectra, then their derivatives; those by the incoherent shares are zero."""
        seas = np.concatenate([profile.cells(view.wave_from) for profile in profiles])
        parts = view.kernel.by_frequency(view.weighted(seas))
        parts *= factors.gains
        parts = parts.reshape(len(profiles), -1, *parts.shape[1:])
        by_frequency = sum(parts[1:, 0], parts[0, 0])
        total = by_frequency.sum(axis=0)
        by_field = parts.reshape(*parts.shape[:3], -1).view(np.float32)
        by_system = (profile.chained(own) for profile, own in zip(profiles, by_field, strict=True))
        return np.concatenate(
            [
                total[None],
                self.rao_error.curve_slopes(by_frequency),
                total * factors.resonance_slopes,
                np.zeros((len(factors.packing_slopes), *total.shape), np.complex64),
                *(own.view(np.complex64).reshape(-1, *total.shape) for own in by_system),
            ]
        )

    def _smoothed(self, power: Floats) -> Floats:
        padded = np.pad(power.reshape(len(self.legs), -1, self.count), [(0,), (1,), (0,)], "edge")
        return np.asarray((padded[:, 2:] + padded[:, 1:-1] + padded[:, :-2]) / 3).reshape(
            power.shape
        )

    def nugget_for(self, spectra: Floats, bluntness: float = 1.0) -> Floats:
        """Each response's power, blended with what it would be in as high a sea from all round.

        A small share of this, the nugget, is added to the measured and the model matrices alike.
        The fit stays unbiased, but stops hanging on eigenvalues too small for any RAO to get
        right, such as that of roll in long-crested head seas. The model's nugget has some slack,
        or a sea more coherent than the cells can show would be matched by lowering Hs.
        """
        power = spectra[:, : self.count]
        isotropic = self._isotropic
        level = np.median(power / isotropic, axis=1, keepdims=True)
        usual = (power + np.minimum(isotropic * level, power.sum(axis=1, keepdims=True))) / 2
        nugget = np.zeros_like(self.measured)
        root = math.sqrt(bluntness)
        nugget[:, : self.count] = NUGGET * root * (usual + _FAINT * root * usual.max(axis=0))
        nugget[:, : self.count] += self._floor
        return nugget


def _cells(profiles: Sequence[Profile], wave_from: Floats) -> Floats:
    return np.asarray(np.sum([profile.cells(wave_from)[0] for profile in profiles], axis=0))
