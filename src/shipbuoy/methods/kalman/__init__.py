"""Kalman filtering of wave components (Nielsen 2017, §4.1), with elevation and forecast."""

import math
from dataclasses import replace

import numpy as np
from pydantic import Field

from shipbuoy.arrays import Floats
from shipbuoy.estimation import options as base
from shipbuoy.estimation.observed import Observed, from_cells
from shipbuoy.estimation.solution import Solution
from shipbuoy.estimation.verdict import calm_solution, judged
from shipbuoy.methods.kalman.filter import WaveFilter
from shipbuoy.methods.kalman.prior import WAVE_FROM
from shipbuoy.motions.log import Note
from shipbuoy.motions.record import Record, RecordNeeds
from shipbuoy.results.estimate import Series
from shipbuoy.vessel.inertial import motion_of, order_of, split_sensor
from shipbuoy.vessel.vessel import Vessel
from shipbuoy.waves.dispersion import relative_heading

NEEDS = RecordNeeds(tones=True)

__all__ = ["NEEDS", "Options", "solve"]

_ANGLES = ("roll", "pitch", "yaw")
# Chosen by judgement.
_MOSTLY_UNKNOWN = 0.6  # of the elevation's variance


class Options(base.Options):
    """The settings of ``kalman``."""

    relative_heading_deg: float | None = Field(
        None, ge=-360, le=360, description="β at the window's end, if known; implies long crests"
    )
    directions: int = Field(4, ge=1, le=12, description="Wave components to each frequency")
    learning_s: float = Field(
        600, ge=120, le=3600, description="The warm-up, and how often the prior is learnt anew"
    )
    forecast_s: float = Field(30, ge=0, le=300, description="How far the motions are forecast")


def solve(record: Record, vessel: Vessel, options: Options) -> Solution:
    """Estimate the sea in one record."""
    observed = Observed(record, vessel)
    if calm := calm_solution(observed):
        return calm
    known, wave_from = options.relative_heading_deg, None
    if known is not None:
        wave_from = float(relative_heading(math.radians(known), record.final_heading))
    waves = WaveFilter(
        vessel,
        record.responses,
        record.interval,
        wave_from=wave_from,
        directions=options.directions,
        learning=options.learning_s,
    )
    step, interval = waves.sensors.step, waves.sensors.interval
    offset = len(record.speed) % step  # so that the forecast starts from the very last sample
    fed = waves.feed(record.motions[:, offset:], record.heading[offset:], record.speed[offset:])
    elevation, sd = np.vstack([fed, waves.flush()]).T
    time = record.start + (offset + (step - 1) / 2) * record.interval
    times = time + interval * np.arange(len(elevation))
    variance = waves.variance()
    sea = from_cells(variance, WAVE_FROM)
    notes = []
    if np.nanmedian(sd) ** 2 > _MOSTLY_UNKNOWN * variance.sum():
        text = (
            "She hardly feels most of these waves, so the elevation misses them "
            "and the wave height rests on a standard spectrum's shape."
        )
        notes.append(Note(text, doubt=True))
    if vessel.raos.source in ("hull", "closed-form") and vessel.calibration is None:
        text = (
            "The Kalman filter takes the RAOs and their phases as exact, and RAOs from particulars "
            "are rough: the height, the direction, the elevation and the forecast may be far off."
        )
        notes.append(Note(text, doubt=True))
    return replace(
        judged(observed, sea, notes, has_spread=known is None),
        elevation=Series(times, {"elevation_m": elevation, "elevation_sd_m": sd}),
        forecast=_forecast(waves, float(times[-1]), options.forecast_s),
    )


def _forecast(waves: WaveFilter, last: float, seconds: float) -> Series | None:
    count = math.ceil(seconds / waves.sensors.interval)
    if not count:
        return None
    columns: dict[str, Floats] = {}
    means, sds = waves.forecast(count)
    for name, mean, sd in zip(waves.sensors.responses, means.T, sds.T, strict=True):
        channel, sensor = split_sensor(name)
        angle = motion_of(name) in _ANGLES
        unit = ("deg" if angle else "m") + ("", "_s", "_s2")[order_of(name)]
        stem = f"{sensor}_{channel}" if sensor else channel
        factor = math.degrees(1) if angle else 1.0
        columns |= {f"{stem}_{unit}": mean * factor, f"{stem}_sd_{unit}": sd * factor}
    return Series(last + waves.sensors.interval * np.arange(1, count + 1), columns)
