"""Whether the heading is logged in the other unit, as far as its own numbers can tell."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from shipbuoy.arrays import Floats
from shipbuoy.motions.resample import moving_mean
from shipbuoy.trust.check.findings import Change, Finding
from shipbuoy.trust.check.hypotheses import Hypothesis, Setup
from shipbuoy.trust.check.sample import Sample

CIRCLE = 6.3  # the largest heading in radians
UNWOUND = 4 * CIRCLE  # chosen: not even a heading that counts her turns goes beyond it in radians

# All chosen by judgement. Priors are log-odds against all being well: a ship that heads within 6°
# of north is about as rare as a log in radians, so the range alone leaves it open.
_OPEN, _SHOWN = -1.5, 5.0
_YAW_SPAN = 30.0  # s
_MOST_YAW = math.radians(5)  # the median; no ship yaws more in waves
_LEAST_YAW = 0.03  # of her roll or pitch, whichever is less; no ship in waves yaws less


def other_unit(samples: Sequence[Sample], setup: Setup) -> Hypothesis | None:
    """That the heading is in the unit that a setup does not give it; None if it cannot be."""
    column = dict(setup.columns).get("heading")
    logged = [
        own for sample in samples if len((own := sample.window.log.samples("heading"))[0]) > 1
    ]
    if column is None or not logged:
        return None
    low, high = min(v.min() for _, v in logged), max(v.max() for _, v in logged)
    largest, numbers = max(-low, high), f"Its numbers run from {low:.3g} to {high:.3g}"
    if column.unit == "rad":
        if largest <= CIRCLE:
            return None
        unit, shown = "deg", largest > UNWOUND
        text = f"The heading is logged in degrees, not radians. {numbers}."
    else:
        yaw = float(np.median([_yaw(*own) for own in logged]))
        if not 0 < largest <= CIRCLE or yaw > _MOST_YAW:
            return None
        unit, shown = "rad", 0 < yaw < _LEAST_YAW * _tilt(samples, setup)
        if low == high and float(round(low, 1)) == low:
            return None  # a round number that never changes was typed, not measured
        steady = ", and no ship in waves holds her heading so still" * shown
        text = f"The heading is logged in radians, not degrees. {numbers}{steady}."
    finding = Finding("wrong-units", text, (Change("log.heading", "unit", unit),))
    changed = setup.with_columns({"heading": replace(column, unit=unit)})
    return Hypothesis(changed, finding, _SHOWN if shown else _OPEN)


def swing(heading: Floats, count: int) -> float:
    """The median distance of a heading's numbers from their mean over ``count`` samples."""
    return float(np.median(np.abs(heading - moving_mean(heading, max(count, 3)))))


def _yaw(time: Floats, heading: Floats) -> float:
    """How far the logged numbers usually swing about her course; zero if they do not swing."""
    if np.mean(np.diff(heading) != 0) < 0.2:
        return 0.0
    count = round(_YAW_SPAN * len(time) / max(float(np.ptp(time)), _YAW_SPAN))
    return round(swing(heading, count), 9)  # a steady turn leaves rounding errors


def _tilt(samples: Sequence[Sample], setup: Setup) -> float:
    """The usual size in degrees of her roll or her pitch, whichever is less; zero without both."""
    sizes = []
    for name, column in setup.columns:
        if name in ("roll", "pitch"):
            logged = [
                values for sample in samples if len(values := sample.window.log.samples(name)[1])
            ]
            swings = [np.median(np.abs(values - np.median(values))) for values in logged]
            sizes.append(math.degrees(abs(column.scale(name)) * np.median(swings or [0.0])))
    return min(sizes, default=0.0)
