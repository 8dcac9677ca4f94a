"""Learning one loading condition from many windows at once.

Gauss-Newton steps on the ship's unknowns alternate with refitting each window's own sea. A quarter
of the windows is held out at first, to measure the gain on windows that were not fitted.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from shipbuoy.arrays import Floats
from shipbuoy.errors import InputError, UnusableWindowError
from shipbuoy.methods.likelihood.fitting import (
    Fit,
    Group,
    Model,
    bend,
    calm_height,
    descend,
    fit_detail,
    misfit,
    readings,
    search,
)
from shipbuoy.motions.record import Record
from shipbuoy.references.sea import ReferenceSea
from shipbuoy.trust.calibration.held_out import distinct, hold_out
from shipbuoy.trust.calibration.information import (
    WindowInformation,
    spectra_slopes,
    window_information,
)
from shipbuoy.trust.calibration.unknowns import Unknowns
from shipbuoy.units import wrap
from shipbuoy.vessel.calibration import Calibration
from shipbuoy.vessel.loading import calibrated
from shipbuoy.vessel.uncertainty import rao_uncertainty
from shipbuoy.vessel.vessel import Vessel

# Chosen by judgement; benchmarks/imperfect.py measures the result.
FEWEST_WINDOWS = 4
_ROUNDS = 3  # before the held-out windows join
_TEMPER = 0.75  # windows share the model's own errors, so together they know less than they claim
_START_WIDTHS = np.array([1.0, 0.7, 0.4])  # of the priors that are left to each window
_LEAST_RAO_ERROR, _LEAST_SHAPE = 0.12, 0.08
_UNUSUAL_SHAPE_WIDTH = 1.2
_REFIT_RAO_WIDTH = 0.8  # a window that needs more of the RAOs' uncertainty is searched afresh
_REFERENCE_SD = np.array([0.1, 0.05, math.radians(10)])  # ln Hs, ln Tp, direction
_LONGEST_STEP = 2.5  # prior standard deviations


@dataclass(frozen=True)
class CalibrationWindow:
    """A window, and the reference sea that goes with it."""

    record: Record
    reference: ReferenceSea | None = None


@dataclass(frozen=True)
class Scores:
    """How well RAOs serve a set of windows. The errors are against references, or NaN.

    Attributes:
        mismatch: How far the RAOs had to be bent to fit a window, as a mean share.
        hs_error: The mean absolute share.
        direction_error: The mean absolute error in radians.
    """

    mismatch: float
    hs_error: float
    direction_error: float


@dataclass(frozen=True)
class CalibrationResult:
    """A calibration, and its scores on the ``held_out`` windows before it had seen them."""

    base: Vessel
    calibration: Calibration
    held_out: int
    before: Scores
    after: Scores


@dataclass(frozen=True, eq=False)
class _Fitted:
    """A window under the present RAOs; ``residuals`` is its reference less its fit, or NaN."""

    measurement: CalibrationWindow
    fit: Fit
    readings: Floats
    residuals: Floats


def learn(
    base: Vessel,
    measurements: Sequence[CalibrationWindow],
    draught: float | None = None,
    progress: Callable[[float], None] = lambda share: None,
) -> CalibrationResult:
    """Calibrate an uncalibrated vessel on windows from one loading condition."""
    windows = []
    for index, measurement in enumerate(measurements):
        progress(0.45 * index / len(measurements))
        if _has_waves(fit := _searched(measurement, base)):
            windows.append(_compared(measurement, fit))
    records = [window.measurement.record for window in windows]
    if len(different := distinct(records)) < FEWEST_WINDOWS:
        raise InputError(
            f"too few sound windows with waves in them were found ({len(different)}"
            f"{', without those that repeat another' * (len(different) < len(windows))})",
            f"Calibration needs {FEWEST_WINDOWS}, and does well with 48 on varied headings. "
            "Run shipbuoy check if there should be more.",
        )
    scored, fitted = hold_out(records, different)
    twins = [window for i, window in enumerate(windows) if i not in (*scored, *fitted)]
    held, windows = [windows[i] for i in scored], [windows[i] for i in fitted]
    before = _scores(held)

    logged = {name for window in windows for name in window.fit.model.motions}
    responses = tuple(name for name in base.raos.responses if name in logged)
    unknowns = Unknowns(
        base, responses, float(np.mean([each.record.speed.mean() for each in measurements]))
    )
    z, vessel, pooled = np.zeros(len(unknowns.sd)), base, _START_WIDTHS
    for done in range(_ROUNDS):
        progress(0.45 + 0.45 * done / _ROUNDS)
        z, _ = _step(unknowns, z, _information(windows, vessel, unknowns, pooled, done > 0))
        vessel = calibrated(base, unknowns.calibration(z, pooled[Group.RAO]))
        windows = [_refitted(window, vessel, pooled, done == 0) for window in windows]
        pooled = _pooled(windows, pooled)
    progress(0.9)
    held, twins = (
        [_compared(window.measurement, _searched(window.measurement, vessel)) for window in part]
        for part in (held, twins)
    )
    windows += held + twins
    pooled = _pooled(windows, pooled)
    information = _information(windows, vessel, unknowns, pooled, True)
    z, covariance = _step(unknowns, z, information)
    hs_variance = np.mean([each.hs_slopes @ covariance @ each.hs_slopes for each in information])
    calibration = unknowns.calibration(
        z,
        pooled[Group.RAO],
        draught_m=draught,
        windows=len(windows),
        references=sum(bool(np.isfinite(window.residuals).any()) for window in windows),
        remaining_hs_error=round(math.sqrt(hs_variance), 4),
    )
    return CalibrationResult(base, calibration, len(held), before, _scores(held))


def _searched(measurement: CalibrationWindow, vessel: Vessel) -> Fit:
    return search(Model(measurement.record, vessel))[0]


def _has_waves(fit: Fit) -> bool:
    try:
        return calm_height(fit) is None
    except UnusableWindowError:
        return False


def _refitted(window: _Fitted, vessel: Vessel, pooled: Floats, may_search: bool) -> _Fitted:
    """The window under corrected RAOs, from where its last fit ended."""
    model, x = Model(window.measurement.record, vessel), window.fit.x.copy()
    x[model.rao] = model.rao_error.prior.mean
    model.reweigh(x, model.evaluate(x))
    fit = descend(model, x, _widths(window.fit, pooled), steps=12, tolerance=0.05)
    if may_search and fit.likely_widths()[Group.RAO] > max(_REFIT_RAO_WIDTH, 2 * pooled[Group.RAO]):
        fit = _searched(window.measurement, vessel)
    return _compared(window.measurement, fit)


def _widths(fit: Fit, pooled: Floats) -> Floats:
    """The pooled widths, but a window's own for its shape if its sea is far from the usual."""
    own = fit.likely_widths()[Group.SHAPE]
    return np.array(
        [1, own if own > _UNUSUAL_SHAPE_WIDTH else pooled[Group.SHAPE], pooled[Group.RAO]]
    )


def _pooled(windows: list[_Fitted], widths: Floats) -> Floats:
    """The freedom of shape, and the share of the RAOs' uncertainty, that the windows need."""
    widths = widths.copy()
    for group, least in ((Group.RAO, _LEAST_RAO_ERROR), (Group.SHAPE, _LEAST_SHAPE)):
        choices = np.tile(widths, (8, 1))
        choices[:, group] = np.geomspace(least, 2, 8)
        evidence = np.array([[w.fit.evidence_at(c) for c in choices] for w in windows])
        evidence -= evidence.max(axis=1, keepdims=True)
        widths = choices[np.argmax(np.maximum(evidence, -8).sum(axis=0))]  # no window has a veto
    return widths


def _compared(measurement: CalibrationWindow, fit: Fit) -> _Fitted:
    values, slopes = readings(fit, fit_detail(fit))
    residuals = np.full(3, np.nan)
    if (sea := measurement.reference) is not None:
        if sea.hs_m:
            residuals[0] = math.log(sea.hs_m) - values[0]
        if sea.tp_s:
            residuals[1] = math.log(sea.tp_s) - values[1]
        if sea.mean_from_deg is not None and measurement.record.has_heading:
            residuals[2] = wrap(math.radians(sea.mean_from_deg) - values[2])
    return _Fitted(measurement, fit, slopes, residuals)


def _information(
    windows: list[_Fitted],
    vessel: Vessel,
    unknowns: Unknowns,
    pooled: Floats,
    settled: bool,
) -> list[WindowInformation]:
    """Each window's information. Misfits count for less, and so do references far from the rest."""
    residuals = np.array([window.residuals for window in windows])
    usual, scatter = np.zeros(3), _REFERENCE_SD.copy()
    for index, column in enumerate(residuals.T):
        if len(known := column[np.isfinite(column)]):
            usual[index] = np.median(known)
            spread = 1.48 * np.median(np.abs(known - usual[index]))
            blend = len(known) / (len(known) + 10) if settled else 0
            scatter[index] = math.sqrt(blend * spread**2 + (1 - blend) * scatter[index] ** 2)
    found = []
    for window, residual in zip(windows, residuals, strict=True):
        weight = _TEMPER / max(misfit(window.fit), 1) ** 2
        sd = scatter * np.maximum(np.abs(residual - usual) / scatter / 2.5, 1) ** 2
        sd = np.where(np.isfinite(residual), sd * math.sqrt(weight), np.inf)  # its weight is whole
        slopes = spectra_slopes(window.fit, vessel, unknowns)
        widths = _widths(window.fit, pooled)
        own = window_information(
            window.fit, widths, slopes, window.readings, np.nan_to_num(residual), sd
        )
        found.append(
            WindowInformation(weight * own.gradient, weight * own.curvature, own.hs_slopes)
        )
    return found


def _step(
    unknowns: Unknowns, z: Floats, information: list[WindowInformation]
) -> tuple[Floats, Floats]:
    """The next unknowns and their covariance, under the prior width with the best evidence."""
    curvature = np.sum([each.curvature for each in information], axis=0)
    pull = curvature @ z - np.sum([each.gradient for each in information], axis=0)
    options = []
    for width, chance in rao_uncertainty(unknowns.base).widths:
        precision = np.where(unknowns.is_curve, width, max(width, 0.5)) ** -2.0
        total = curvature + np.diag(precision)
        goal = np.linalg.solve(total, pull)
        occam = np.linalg.slogdet(total)[1] - np.log(precision).sum()
        options.append((math.log(chance) + (pull @ goal - occam) / 2, goal, total))
    _, goal, total = max(options, key=lambda option: option[0])
    step = goal - z
    return z + step / max(np.abs(step).max() / _LONGEST_STEP / 2, 1), np.linalg.inv(total)


def _scores(windows: list[_Fitted]) -> Scores:
    def mean(values: Floats) -> float:
        known = values[np.isfinite(values)]
        return float(np.abs(known).mean()) if len(known) else math.nan

    residuals = np.array([window.residuals for window in windows])
    return Scores(
        float(np.mean([bend(window.fit, with_roll=True) for window in windows])),
        mean(np.expm1(-residuals[:, 0])),
        mean(residuals[:, 2]),
    )
