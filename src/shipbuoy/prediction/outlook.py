"""The sea and the ship as they are known at one moment."""

import math
from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np

from shipbuoy.arrays import Floats
from shipbuoy.prediction.seaway import Seaway
from shipbuoy.results.ensemble import (
    MEMBERS,
    TERM_SIZES,
    Ensemble,
    ShipErrors,
    deviates,
    leftover_gains,
)
from shipbuoy.results.estimate import Estimate, Interval, Quality
from shipbuoy.units import KNOT, TAU, Z_90
from shipbuoy.vessel.raos.resonance import resonances
from shipbuoy.vessel.uncertainty import rao_uncertainty, smooth_curves
from shipbuoy.vessel.vessel import Vessel
from shipbuoy.waves.sea_state import DIRECTIONS, OMEGA, Partition, SeaState

_NO_DIRECTION = "The waves' direction is not known, so no motions can be predicted."
_FROM_THE_BOW = "The log has no heading, so headings count clockwise from her bow."


@dataclass(frozen=True)
class SeaDoubt:
    """Standard deviations of a sea's ln Hs, ln Tp and direction in radians."""

    hs: float = 0.0
    tp: float = 0.0
    direction: float = 0.0


# Chosen, at the size that wave models and wave radars are usually off.
FORECAST = SeaDoubt(0.13, 0.07, math.radians(15))
# Chosen. An estimate's own errors largely offset those of the RAOs that it was made with.
_LEAST_OF_ESTIMATE = SeaDoubt(0.05, 0.02, math.radians(4))
# Fitted on `benchmarks/predictions.py`, for heave or pitch and for roll: the share of a motion's
# error that stays on other headings, and the deviation that the other errors leave out.
_KEPT, _LEFTOVER = (0.6, 0.25), (0.09, 0.26)
_MOST_OFF = 3.0  # chosen


@dataclass(frozen=True, eq=False)
class Outlook:
    """One window, one time of a forecast, or one given sea.

    Attributes:
        vessel: At her draught then, and with her roll period as it was measured.
        ensemble: None where the sea is not known.
        heading, speed: Hers, in radians and m/s; None where the source does not have her.
        from_north: False where directions count from her bow.
        systems: The wave systems.
        roll_period_90: The interval of a roll period that was measured; else None.
    """

    source: str
    start: datetime | None
    end: datetime | None
    vessel: Vessel
    ensemble: Ensemble | None
    heading: float | None = None
    speed: float | None = None
    from_north: bool = True
    systems: tuple[Partition, ...] = ()
    roll_period: float | None = None
    roll_period_90: Interval | None = None
    quality: Quality = "good"
    warnings: tuple[str, ...] = ()


def of_sea(
    sea: SeaState,
    vessel: Vessel,
    doubt: SeaDoubt,
    source: str,
    span: tuple[datetime, datetime] | None,
) -> Outlook:
    """For a sea that was given, and the ship as her file has her."""
    start, end = span or (None, None)
    ensemble = Ensemble(likely_seas(sea, doubt), likely_ships(vessel))
    return Outlook(
        source,
        start,
        end,
        vessel,
        ensemble,
        systems=sea.systems,
        roll_period=vessel.roll_period,
        warnings=vessel.notes,
    )


def of_estimate(estimate: Estimate, vessel: Vessel) -> Outlook:
    """For a window. A tracked one brings the ship as she was learnt; any other, her roll period."""
    ensemble, sea, warnings = estimate._ensemble, estimate.sea, estimate.warnings
    period, ends = estimate.roll_period_s, estimate.roll_period_s_90
    if ensemble is not None:
        vessel = ensemble.ship.vessel
    elif period is not None:
        vessel = vessel.with_roll_period(period)
    systems = estimate.systems
    if sea is None or estimate.relative_heading_deg is None:
        ensemble, warnings = None, (*[_NO_DIRECTION] * (sea is not None), *warnings)
    elif ensemble is None:
        measured = None if period is None or ends is None else (period, _deviation(ends))
        ensemble = Ensemble(likely_seas(sea, _doubt_of(estimate)), likely_ships(vessel, measured))
        ensemble = _as_measured(ensemble, estimate)
    from_north = estimate.heading_deg is not None
    if ensemble is not None and sea is not None and not from_north:
        systems, warnings = sea.systems, (_FROM_THE_BOW, *warnings)
    return Outlook(
        estimate.source,
        estimate.start,
        estimate.end,
        vessel,
        ensemble,
        math.radians(estimate.heading_deg or 0.0),
        None if estimate.speed_kn is None else estimate.speed_kn * KNOT,
        from_north,
        systems,
        period or vessel.roll_period,
        ends,
        "unusable" if ensemble is None else estimate.quality,
        warnings,
    )


def _as_measured(ensemble: Ensemble, estimate: Estimate) -> Ensemble:
    """With each member drawn towards the motions that she had, which are all that results keep."""
    ship, speed = ensemble.ship, (estimate.speed_kn or 0.0) * KNOT
    if not ship.vessel.covers(speed):
        return ensemble
    seaway = Seaway(ensemble, speed, np.radians([estimate.heading_deg or 0.0]))
    gains = leftover_gains(np.random.default_rng(2), ship.motions, *_LEFTOVER)
    for name, measured in (
        ("heave", estimate.significant_heave_m),
        ("roll", math.radians(estimate.significant_roll_deg or 0)),
        ("pitch", math.radians(estimate.significant_pitch_deg or 0)),
    ):
        if measured and name in gains and name in estimate.responses:
            expected = 2 * np.sqrt(seaway.variance(seaway.at_sensor(name))[:, 0]) + 1e-9
            ratio = np.clip(measured / expected, 1 / _MOST_OFF, _MOST_OFF)
            gains[name] *= ratio ** _KEPT[name == "roll"]
    return replace(ensemble, ship=replace(ship, gains=gains))


def _deviation(ends: Interval) -> float:
    return math.log(ends[1] / max(ends[0], ends[1] / 10)) / (2 * Z_90)


def _doubt_of(estimate: Estimate) -> SeaDoubt:
    least, turned = _LEAST_OF_ESTIMATE, estimate.relative_heading_deg_90
    if estimate.hs_m_90 is None or estimate.tp_s_90 is None or turned is None:
        return FORECAST
    direction = math.radians((turned[1] - turned[0]) % 360) / (2 * Z_90)
    return SeaDoubt(
        math.hypot(least.hs, _deviation(estimate.hs_m_90) / 2),
        math.hypot(least.tp, _deviation(estimate.tp_s_90) / 2),
        math.hypot(least.direction, direction),
    )


def likely_seas(sea: SeaState, doubt: SeaDoubt) -> Floats:
    """The variance in each cell, for the sea made higher, longer and turned at random."""
    draws = deviates(np.random.default_rng(0), 3) * [doubt.hs, doubt.tp, doubt.direction]
    step = TAU / len(sea.direction)
    variance = sea.density * np.gradient(sea.omega)[:, None] * step
    seas = np.empty((MEMBERS, len(OMEGA), len(DIRECTIONS)), np.float32)
    for member, (height, period, turn) in enumerate(draws):
        along = _overlaps(_edges(OMEGA), _edges(sea.omega) * math.exp(-period))
        edges = _edges(sea.direction) + (turn - sea.direction[0]) % TAU + sea.direction[0] % TAU
        around = sum(_overlaps(_edges(DIRECTIONS) + n * TAU, edges) for n in range(-1, 4))
        seas[member] = math.exp(2 * height) * along @ variance @ np.transpose(around)
    return seas


def _edges(centres: Floats) -> Floats:
    padded = np.pad(centres, 1, "reflect", reflect_type="odd")
    return np.asarray((padded[1:] + padded[:-1]) / 2)


def _overlaps(new: Floats, old: Floats) -> Floats:
    """The share of each old cell that lies in each new one, shape (new, old)."""
    return np.asarray(np.diff(np.clip((new[:, None] - old[:-1]) / np.diff(old), 0, 1), axis=0))


def likely_ships(vessel: Vessel, roll: tuple[float, float] | None = None) -> ShipErrors:
    """Errors of the usual size. ``roll`` is a measured period, and the deviation of its ln."""
    rng, doubt = np.random.default_rng(1), rao_uncertainty(vessel)
    width = math.sqrt(sum(chance * own**2 for own, chance in doubt.widths))
    motions = vessel.raos.responses
    count = len(smooth_curves(vessel, motions, OMEGA)[0])
    shifts = {}
    for name in resonances(vessel.raos, float(np.clip(0, *vessel.raos.speed_range))):
        rolls = name == "roll"
        sizes = (doubt.roll_period, doubt.roll_damping) if rolls else (doubt.period, doubt.damping)
        noise = deviates(rng, 2)
        shifts[name] = width * noise * sizes
        if rolls and roll is not None and vessel.roll_period:
            shifts[name][:, 0] = math.log(vessel.roll_period / roll[0]) + roll[1] * noise[:, 0]
    curves = width * deviates(rng, count, len(TERM_SIZES))
    return ShipErrors(vessel, motions, curves, shifts, np.zeros((MEMBERS, 2)), {})
