"""When a window is unlike those that the network was trained on, or its answer says little.

Each function returns sentences, any of which makes the estimate doubtful.
"""

import math
from functools import lru_cache

import numpy as np

from shipbuoy.arrays import Floats
from shipbuoy.estimation.observed import UNDER_WAY
from shipbuoy.methods.learned.features import Windows
from shipbuoy.methods.learned.keeping import rao_sample
from shipbuoy.methods.learned.network import Network, run
from shipbuoy.motions.record import Record
from shipbuoy.units import KNOT, wrap
from shipbuoy.vessel.vessel import SPEED_MARGIN, Vessel
from shipbuoy.waves.dispersion import relative_heading
from shipbuoy.waves.sea_state import BREAKING_STEEPNESS, DIRECTIONS, OMEGA, SeaState, steepness

# All chosen.
_STEADY_HEADING, _STEADY_SPEED = math.radians(10), 0.5  # rms, the latter in m/s
_DURATION_MARGIN = 1.2
_OTHER_RAOS = 0.15  # rms, as a share of a response's own
_MOST_OUTSIDE = 2  # features
_OTHER_HEAVE, _SLOW_HEAVE = 1.3, 0.2  # a factor, and then the m that no wave need have made
_WIDEST_HS, _WIDEST_DIRECTION = 0.3, math.radians(25)  # half an interval, as in the default method
_FOLLOWING, _HIGH_SEA = math.radians(55), 2.5  # off the stern, and in m
_STEEPEST = 1.2 * BREAKING_STEEPNESS

# In m. Chosen: in the one real sea below it, networks are up to 19 % high, beyond their intervals.
_LOWEST_SEA = 1.0

_USE_DEFAULT = "Use the default method here."


def unsteady(record: Record) -> str | None:
    """Whether she turned or changed her speed."""
    valid = record.valid
    turned = record.heading[valid].std() > _STEADY_HEADING
    if not turned and record.speed[valid].std() <= _STEADY_SPEED:
        return None
    return (
        f"She {'turned' if turned else 'changed speed'}, and the network was trained on steady "
        f"courses, so only her longest leg is used. {_USE_DEFAULT}"
    )


def untrained(network: Network, window: Windows, record: Record, vessel: Vessel) -> list[str]:
    """What it was not trained for: her responses, speed, draught, or the window's samples."""
    reasons, valid = [], record.valid
    if missing := [
        n for n, has in zip(window.responses, window.present[0], strict=True) if not has
    ]:
        reasons.append(
            f"The network was trained with {' and '.join(missing)}, which this window lacks."
        )
    if abs(record.speed[valid].mean() - window.speed[0]) > SPEED_MARGIN:
        low, high = network.speeds / KNOT
        reasons.append(
            f"Her speed is outside the {low:.3g} to {high:.3g} kn that the network was trained "
            "for. Train it again with --min-speed and --max-speed."
        )
    if abs(math.log(valid.sum() * record.interval / window.duration[0])) > math.log(
        _DURATION_MARGIN
    ):
        low, high = network.durations / 60
        reasons.append(
            f"The network was trained on {low:g} to {high:g} minutes of steady motions, and this "
            "window holds more or less than that."
        )
    if 0.9 * record.nyquist < network.edges[-1]:
        reasons.append("The network was trained on logs of 1 Hz or more, and this one is slower.")
    own = rao_sample(vessel)
    if own.shape != network.raos.shape or np.any(
        np.linalg.norm(own - network.raos, axis=1) > _OTHER_RAOS * np.linalg.norm(own, axis=1)
    ):
        reasons.append(
            "At this draught her RAOs are not those that the network was trained for. Train one "
            "for it with --draught."
        )
    return reasons


def unfamiliar(network: Network, features: Floats, hs: float) -> list[str]:
    """Whether the spectra, or the height that is read from them, are unlike those in training."""
    reasons = []
    outside = np.count_nonzero((features < network.ranges[0]) | (features > network.ranges[1]))
    strangeness = run(network.judge_layers, features)[0].item()
    if outside > _MOST_OUTSIDE or strangeness > network.strangest:
        reasons.append(
            "These motions are unlike those that the network was trained on. Use the default "
            "method here, and run shipbuoy check if it happens often."
        )
    low, high = max(network.heights[0], _LOWEST_SEA), network.heights[1]
    if not low <= hs <= high:
        reasons.append(
            f"The network can be trusted only in seas of {low:.1f} to {high:.0f} m. {_USE_DEFAULT}"
        )
    return reasons


def overtaken(sea: SeaState, heading: float, speed: float) -> list[str]:
    """Whether she runs before a high sea, which the network may take for a longer, lower one."""
    off_stern = abs(wrap(math.radians(sea.mean_from_deg) - heading - math.pi))
    if speed < UNDER_WAY or off_stern > _FOLLOWING or sea.hs_m < _HIGH_SEA:
        return []
    return [f"The network can much underrate a high following sea. {_USE_DEFAULT}"]


def against_heave(
    network: Network, window: Windows, sea: SeaState, heading: float, vessel: Vessel
) -> list[str]:
    """Whether the sea would, by her RAOs, make her heave much more or less than she did."""
    if "heave" not in window.responses:
        return []
    index = window.responses.index("heave")
    measured = 4 * math.sqrt(window.variance[0, index]) * network.scales[index]
    gain = _heave_power(vessel, round(window.speed[0]))
    headings = np.round(relative_heading(DIRECTIONS, heading) / DIRECTIONS[1]).astype(int)
    heave = sea.density * gain[:, headings % len(DIRECTIONS)]
    expected = SeaState(OMEGA, DIRECTIONS, heave).hs_m
    low, high = sorted((measured, expected))
    if not window.present[0, index] or high < _OTHER_HEAVE * low + _SLOW_HEAVE:
        return []
    return [f"The network's sea is at odds with how much she heaved. {_USE_DEFAULT}"]


@lru_cache(maxsize=64)
def _heave_power(vessel: Vessel, speed: int) -> Floats:
    """At a speed in whole m/s, over `OMEGA` and the relative headings of `DIRECTIONS`."""
    return np.asarray(np.abs(vessel.transfer(["heave"], speed, OMEGA[:, None], DIRECTIONS)[0]) ** 2)


def uncertain(sea: SeaState, hs_ends: Floats, direction_ends: Floats | None) -> list[str]:
    """Whether an interval, in ln Hs or in radians, is too wide, or the sea too steep."""
    reasons = []
    if np.ptp(np.exp(hs_ends)) / 2 > _WIDEST_HS:
        reasons.append(f"The wave height is known no better than ±{_WIDEST_HS:.0%}.")
    if direction_ends is not None and np.ptp(direction_ends) / 2 > _WIDEST_DIRECTION:
        reasons.append(
            f"The direction is known no better than ±{math.degrees(_WIDEST_DIRECTION):.0f}°."
        )
    if steepness(sea.hs_m, sea.tp_s) > _STEEPEST:
        reasons.append("The motions ask for a sea steeper than waves can stand.")
    return reasons
