"""The dangers that linear theory misses, after IMO MSC.1/Circ.1228 (2007), section 4.2.

``docs/advice.md`` says which thresholds are the circular's, and which are ours.
"""

import math
from dataclasses import dataclass

import numpy as np

from shipbuoy.arrays import Floats, Mask
from shipbuoy.prediction.outlook import Outlook
from shipbuoy.units import KNOT, TAU, wrap_degrees
from shipbuoy.waves.dispersion import encounter_frequency, relative_heading, wavenumber
from shipbuoy.waves.sea_state import Partition

# Cited from the circular. Heights and wave lengths are in ship lengths.
_SURFING_SPEED = 1.8 * KNOT  # per √m of her length
_SURFING_SECTOR = math.radians(45)  # either side of astern
_HIGH_WAVES_LENGTH, _HIGH_WAVES_HEIGHT = 0.8, 0.04
_HIGH_WAVES_PERIODS = (1.8, 3.0)  # encounter periods, in wave periods

# Chosen, where the circular gives no figure.
_NEAR = 0.15  # "nearly equal", as a share of the roll period
_WIDEST_INTERVAL = 1.25  # a roll period's interval counts up to this factor either way
_BEAM_SECTOR = math.radians(20)  # either side of the beam, where no crest runs along the hull
_LEAST_HEIGHT = 0.01  # ship lengths
_SLIGHT_SEA = 1.5  # m; lower seas matter only to a craft for which they are high waves
_LEAST_ROLLING_LENGTH = 0.25  # ship lengths, or about two breadths
_LEAST_LIFTING_LENGTH = 0.5  # ship lengths; shorter waves cancel along the hull
_LEAST_STEEPNESS = 0.008  # Hs over the wave length; she rides a gentler swell as if it were flat
_ALIKE_DEG, _ALIKE_PERIOD = 30.0, 1.25  # systems as close as this act as one


@dataclass(frozen=True)
class Danger:
    """A danger in plain words: its ``label`` and ``meaning``, and a sentence on what to do."""

    label: str
    meaning: str
    remedy: str

    @property
    def text(self) -> str:
        """All of it, for the bridge."""
        return f"Risk of {self.label}: {self.meaning} {self.remedy}"


DANGERS = {
    "synchronous-roll": Danger(
        "synchronous roll",
        "she meets the waves at her own roll period.",
        "Alter course or speed to change the encounter period.",
    ),
    "parametric-roll": Danger(
        "parametric roll",
        "she meets the waves once or twice in each roll, and heavy rolling can start suddenly.",
        "Alter course or speed to change the encounter period, and keep steerage way.",
    ),
    "surf-riding": Danger(
        "surf-riding and broaching",
        "a wave from astern can carry her along and swing her beam-on.",
        "Reduce speed, or alter course away from the following sea.",
    ),
    "successive-high-waves": Danger(
        "successive high waves",
        "she keeps pace with the groups of high waves from astern.",
        "Reduce speed or alter course.",
    ),
}


def dangers_of(outlook: Outlook, headings: Floats, speeds: Floats) -> dict[str, Mask]:
    """By name, where each danger stands: shape (speeds, headings), which are in m/s and radians.

    A danger stands where any wave system raises it. A buoy has none.
    """
    found = {name: np.zeros((len(speeds), len(headings)), bool) for name in DANGERS}
    if outlook.vessel.follows_surface:
        return found
    for system in outlook.systems:
        if system.mean_from_deg is not None:
            beta = relative_heading(math.radians(system.mean_from_deg), headings)
            height = math.hypot(*(each.hs_m for each in outlook.systems if _alike(each, system)))
            for row, speed in enumerate(speeds):
                for name, stands in _judged(outlook, height, system.tp_s, beta, speed).items():
                    found[name][row] |= stands
    return found


def _alike(one: Partition, other: Partition) -> bool:
    """An estimate may split one train of waves in two, each too low to count."""
    if one.mean_from_deg is None or other.mean_from_deg is None:
        return False
    apart = abs(wrap_degrees(one.mean_from_deg - other.mean_from_deg))
    return apart <= _ALIKE_DEG and 1 / _ALIKE_PERIOD <= one.tp_s / other.tp_s <= _ALIKE_PERIOD


def _judged(
    outlook: Outlook, height: float, period: float, beta: Floats, speed: float
) -> dict[str, Mask]:
    """The dangers that one system is high and long enough for, by relative heading."""
    length, depth, omega = outlook.vessel.length, outlook.vessel.depth, TAU / period
    if height < max(_LEAST_HEIGHT * length, min(_SLIGHT_SEA, _HIGH_WAVES_HEIGHT * length)):
        return {}
    wave_length = TAU / float(wavenumber(omega, depth))
    encounter = encounter_frequency(omega, beta, speed, depth)
    astern = np.cos(beta).round(12)  # the circular's cos(180° − α)
    synchronous = _near_roll_period(outlook, encounter)
    found = {}
    if wave_length >= _LEAST_ROLLING_LENGTH * length:
        found["synchronous-roll"] = synchronous
    if wave_length >= _LEAST_LIFTING_LENGTH * length and height >= _LEAST_STEEPNESS * wave_length:
        tuned = synchronous | _near_roll_period(outlook, encounter / 2)
        found["parametric-roll"] = tuned & (np.abs(astern) >= math.sin(_BEAM_SECTOR))
        fast = speed * astern > _SURFING_SPEED * math.sqrt(length)
        found["surf-riding"] = fast & (astern > round(math.cos(_SURFING_SECTOR), 12))
    if wave_length > _HIGH_WAVES_LENGTH * length and height > _HIGH_WAVES_HEIGHT * length:
        least, most = _HIGH_WAVES_PERIODS
        found["successive-high-waves"] = (least * encounter <= omega) & (omega <= most * encounter)
    return found


def _near_roll_period(outlook: Outlook, frequency: Floats) -> Mask:
    """Whether each signed frequency is nearly that of any roll period that she may have."""
    hull = outlook.vessel.particulars
    period = outlook.roll_period or (hull and hull.roll_period)
    if not period:
        return np.zeros(frequency.shape, bool)
    stated = (hull and hull.roll_period) or period  # an RAO table may be for another loading
    low, high = outlook.roll_period_90 or sorted((period, stated))
    shortest = (1 - _NEAR) * max(low, period / _WIDEST_INTERVAL)
    longest = (1 + _NEAR) * min(high, period * _WIDEST_INTERVAL)
    return np.asarray((np.abs(frequency) >= TAU / longest) & (np.abs(frequency) <= TAU / shortest))
