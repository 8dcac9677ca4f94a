"""What the sizes of a column's numbers say of its unit."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from shipbuoy.arrays import Floats
from shipbuoy.results.text import joined
from shipbuoy.trust.check.heading import CIRCLE, UNWOUND, swing
from shipbuoy.trust.init.findings import STRONG, Clue
from shipbuoy.units import GRAVITY, KNOT
from shipbuoy.vessel.conventions import UNITS

IMPLAUSIBLE = -5.0  # nats

# All chosen. In SI units: the usual range of the rms at sea, and the coarsest step of a sensor.
_DEGREE = math.radians(1)
_SWINGS = {
    "heave": (0.05, 3.0, 0.11),
    "acc_z": (0.03, 3.0, 0.2),
    **dict.fromkeys(("roll", "pitch"), (0.1 * _DEGREE, 10 * _DEGREE, 0.3 * _DEGREE)),
    **dict.fromkeys(("roll_rate", "pitch_rate"), (0.05 * _DEGREE, 8 * _DEGREE, 0.3 * _DEGREE)),
}
_FASTEST = 45 * KNOT
_LEAST_YAW, _MOST_YAW = 0.03, 0.09  # of a ship in waves, in degrees and in radians


def size_clues(channel: str, label: str, windows: Sequence[Floats]) -> Iterator[Clue]:
    """From a column's numbers in each of some windows, if it is read as this channel."""
    if not (windows := [values for values in windows if len(values)]):
        return
    if channel == "heading":
        yield from _heading(label, windows)
    elif channel == "speed":
        fastest = max(abs(float(np.median(values))) for values in windows)
        for unit, factor in UNITS[channel].items():
            if fastest * factor > _FASTEST:
                yield Clue(channel, label, "unit", unit, -STRONG)
    else:
        yield from _motion(channel, label, windows)


def _motion(channel: str, label: str, windows: Sequence[Floats]) -> Iterator[Clue]:
    low, high, coarsest = _SWINGS[channel]
    rms = 1.48 * float(np.median([np.median(np.abs(v - np.median(v))) for v in windows])) + 1e-30
    steps = np.diff(np.unique(windows[0]))
    step = float(np.median(steps)) if len(steps) > 2 else 1e-30
    nats = {
        unit: -8 * max(math.log(rms * factor / high), 0)
        - max(math.log(low / (rms * factor)), 0)  # she may lie in a calm
        - 4 * max(math.log(step * factor / coarsest), 0)
        for unit, factor in UNITS[channel].items()
    }
    usual = [unit for unit, own in nats.items() if own > -1]
    text = f"it swings by {rms:.2g} rms, as is usual at sea only in {joined(usual, 'or')}"
    for unit, own in nats.items():
        telling = unit in usual and len(usual) < len(nats)
        yield Clue(channel, label, "unit", unit, own, text * telling)
    if channel == "acc_z":
        yield from _gravity(label, float(np.median(np.concatenate(windows))))


def _gravity(label: str, level: float) -> Iterator[Clue]:
    for unit, factor in UNITS["acc_z"].items():
        if abs(abs(level) * factor / GRAVITY - 1) < 0.1:
            text = f"gravity shows as {level:.3g}"
            yield Clue("acc_z", label, "unit", unit, 2 * STRONG, text)
            yield Clue("acc_z", label, "positive", "up" if level > 0 else "down", STRONG, text)


def _heading(label: str, windows: Sequence[Floats]) -> Iterator[Clue]:
    low, high = np.quantile(np.concatenate(windows), [0.005, 0.995])
    text = f"it runs from {low:.3g} to {high:.3g}"
    if (largest := max(-low, high)) > CIRCLE:  # one that counts her turns goes on beyond a circle
        yield Clue("heading", label, "unit", "deg", 30 if largest > UNWOUND else 5, text)
    elif high > low:
        yaws = [swing(values, len(values) // 60) for values in windows]  # 30 s of half an hour
        if (yaw := np.median(yaws)) > _MOST_YAW:
            yield Clue("heading", label, "unit", "deg", STRONG, "in radians, she would yaw wildly")
            return
        # Few ships head within 6° of north for a whole log, and none that alter course.
        yield Clue("heading", label, "unit", "rad", 2 * STRONG if high - low > 0.5 else 3, text)
        if 1e-6 < yaw < _LEAST_YAW:
            yield Clue("heading", label, "unit", "rad", 2, "in degrees, she would hardly yaw")
