"""The waves measured directly, by a downward altimeter or air-gap radar (Dirdal 2024, §4.3.1).

The sensor's own rise and tilt are taken out with heave, roll and pitch, so no RAOs are needed.
"""

import math
from dataclasses import replace

import numpy as np
from pydantic import Field

from shipbuoy.arrays import Floats
from shipbuoy.errors import UnusableWindowError
from shipbuoy.estimation.forward import BAND_EDGES
from shipbuoy.estimation.observed import UNDER_WAY, spread_sea
from shipbuoy.estimation.options import SpectralOptions
from shipbuoy.estimation.solution import CALM_HS, Solution, calm
from shipbuoy.motions.cross_spectra import detrended, leg_spectra
from shipbuoy.motions.log import Note
from shipbuoy.motions.record import Record, RecordNeeds
from shipbuoy.results.estimate import Series
from shipbuoy.units import Z_90
from shipbuoy.vessel.vessel import AIR_GAP, Vessel

NEEDS = RecordNeeds()

_NEEDED = ("heave", "roll", "pitch", AIR_GAP)


class Options(SpectralOptions):
    """The settings of ``relative-wave``."""

    lowest_rad_s: float = Field(
        0.15, ge=0.07, le=1, description="Slower changes are taken for squat and drift, not waves"
    )


def surface(vessel: Vessel, heave: Floats, roll: Floats, pitch: Floats, gap: Floats) -> Floats:
    """The water's height under the sensor. Each sample stands alone, so pieces will do."""
    assert vessel.air_gap_position is not None
    x, y, z = np.subtract(vessel.air_gap_position, vessel.sensor_position)
    upright = np.cos(roll) * np.cos(pitch)
    return np.asarray(
        heave - x * np.sin(pitch) + y * np.sin(roll) * np.cos(pitch) + (z - gap) * upright
    )


def solve(record: Record, vessel: Vessel, options: Options) -> Solution:
    """Estimate the wave height in one record, and the period where she is at rest."""
    if missing := [name for name in _NEEDED if name not in record.responses]:
        raise UnusableWindowError(
            f"This method needs heave, roll, pitch and air_gap_m, but lacks {', '.join(missing)}. "
            "The sensor's place is air_gap_position_m under [sensor]."
        )
    elevation = surface(vessel, *(record.motions[record.responses.index(n)] for n in _NEEDED))[None]
    water = replace(record, responses=("elevation",), motions=elevation)
    legs = leg_spectra(water, BAND_EDGES, options.lowest_rad_s, options.analysis())
    spectrum = np.average(
        [leg.matrices[:, 0, 0].real for leg in legs], 0, [leg.bins[0] for leg in legs]
    )
    spectrum = np.convolve(np.pad(spectrum, 1, "edge"), [0.25, 0.5, 0.25], "valid")
    sea = spread_sea((legs[0].edges[1:] + legs[0].edges[:-1]) / 2, spectrum, 0.0, 0.0)
    if sea.hs_m < CALM_HS:
        return calm(sea.hs_m)
    variances = spectrum * np.diff(legs[0].edges)
    error = (
        Z_90 / 2 * math.sqrt(np.sum(variances**2 / sum(leg.bins for leg in legs))) / variances.sum()
    )
    at_rest = bool(np.abs(record.speed).max() < UNDER_WAY / 2)
    text = "One sensor gives no direction" + (
        "." if at_rest else ", and under way only the period as met."
    )
    time = record.start + np.arange(elevation.shape[1]) * record.interval
    level = np.where(record.valid, detrended(elevation)[0], np.nan)
    return Solution(
        sea,
        hs_90=(sea.hs_m * math.exp(-error), sea.hs_m * math.exp(error)),
        has_direction=False,
        has_period=at_rest,
        responses=_NEEDED,
        elevation=Series(time, {"elevation_m": level}),
        notes=(Note(text),),
    )
