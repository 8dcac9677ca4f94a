"""What the last minutes say of measured limits, and the latest estimate of the rest and dangers."""

import math
import re
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from shipbuoy.arrays import Floats
from shipbuoy.live.alarms import Key, Reading, amount
from shipbuoy.motions.faults.navigation import wild_angles, wild_speeds
from shipbuoy.motions.windows import Window
from shipbuoy.prediction.dangers import DANGERS, dangers_of
from shipbuoy.prediction.figures import MAIN_MOTIONS, Figure, figures_of
from shipbuoy.prediction.measured import measured_figures
from shipbuoy.prediction.outlook import Outlook
from shipbuoy.prediction.prediction import DURATION, predicted
from shipbuoy.store.alarms import LIMIT, PREDICTED
from shipbuoy.units import KNOT
from shipbuoy.vessel.points import quantities
from shipbuoy.vessel.vessel import Vessel

# All chosen.
SPAN = 180.0  # s; a motion of twice its limit takes a third of this to be well over it
_WELL_WITHIN, _WELL_BEYOND = 0.75, 1.15  # of a limit
_LEAST_COVER = 40.0  # s of samples
_LONGEST_COVERED_GAP = 5.0  # s
_SMOOTHING = 30.0  # s; takes the waves' own yawing and surging out of heading and speed
_STEADY_AGO = (0.0, 15.0, 30.0)  # s; what she only turns through raises nothing
_HEADING_MARGIN, _SPEED_MARGIN = math.radians(5), 0.5 * KNOT

_UNIT = re.compile(r"_(m_s|per_h|[a-z]+)$")


class _Cover(NamedTuple):
    """The seconds in which a motion's samples came, and those in which its value changed."""

    heard: float
    changing: float


def limited(vessel: Vessel) -> dict[str, Figure]:
    """The figures that have a limit, by their name without its unit."""
    return {
        _UNIT.sub("", figure.name) if figure.unit else figure.name: figure
        for figure in figures_of(vessel, DURATION)
        if figure.limit is not None
    }


def unmeasured(vessel: Vessel) -> dict[str, Figure]:
    """Those of `limited` that need more than heave, roll and pitch, such as slamming."""
    names = {
        each.name
        for each in quantities(vessel.raos.responses, vessel.points)
        if each.signal not in (*MAIN_MOTIONS, "vertical", "lateral")
    }
    return {response: each for response, each in limited(vessel).items() if each.name in names}


def limit_readings(
    window: Window, vessel: Vessel, figures: Mapping[str, Figure]
) -> dict[Key, Reading]:
    """A reading for each of the figures that the window's samples give."""
    covers = {motion: _cover(*window.log.samples(motion)) for motion in MAIN_MOTIONS}
    covers = {motion: cover for motion, cover in covers.items() if cover.heard >= _LEAST_COVER}
    if not (figures and covers):
        return {}
    heave, roll, pitch = (window.log.columns[m] if m in covers else None for m in MAIN_MOTIONS)
    values = measured_figures(window.log.time, heave, roll, pitch, vessel)
    readings: dict[Key, Reading] = {}
    for response, figure in figures.items():
        if math.isfinite(value := values.get(figure.name, math.nan)):
            cover = covers.get(response.removeprefix("largest_"), max(covers.values()))
            readings[LIMIT, response] = _reading(response, figure, value, cover)
    return readings


def _reading(response: str, figure: Figure, value: float, cover: _Cover) -> Reading:
    limit, is_enough = figure.limit or math.inf, cover.heard >= SPAN / 2
    # A few waves may be a group of high ones, so at first the time without samples counts as calm.
    share = value / limit * math.sqrt(min(cover.heard / (SPAN / 2), 1))
    # A value that never changes may be a frozen sensor's, so it gives no margin.
    is_well_clear = cover.changing >= SPAN / 2 and share < _WELL_WITHIN
    label = f"significant {response}" if response in MAIN_MOTIONS else figure.label
    verdicts = share > 1, share > _WELL_BEYOND, is_enough and share <= 1, is_well_clear
    return _of_figure(f"The {label} has reached", figure, value, verdicts)


def _of_figure(
    opening: str, figure: Figure, value: float, verdicts: tuple[bool, bool, bool, bool]
) -> Reading:
    value, limit, unit = float(f"{value:.3g}"), figure.limit or math.inf, figure.unit
    text = f"{opening} {amount(value, unit)}; its limit is {amount(limit, unit)}."
    return Reading(text, *verdicts, value, limit, unit)


def predicted_readings(window: Window, outlook: Outlook) -> dict[Key, Reading]:
    """A reading for each limit that is not measured, from its best estimate as she is sailing."""
    figures, course = unmeasured(outlook.vessel), _course(window, outlook)
    if not figures or course is None:
        return {}
    headings, speeds = course
    found = predicted(outlook, headings, speeds[:1], figures=list(figures.values()))
    readings: dict[Key, Reading] = {}
    for response, figure in figures.items():
        values = found.value(figure.name)[0]
        now, *before = (values / (figure.limit or math.inf)).tolist()
        if math.isfinite(now):
            verdicts = now > 1, min(now, *before) > _WELL_BEYOND, now <= 1, now < _WELL_WITHIN
            opening = f"The prediction for the {figure.label} has reached"
            readings[PREDICTED, response] = _of_figure(opening, figure, values[0], verdicts)
    return readings


def danger_readings(window: Window, outlook: Outlook) -> dict[Key, Reading]:
    """A reading for each danger, or none if her present heading or speed is not known."""
    if (course := _course(window, outlook)) is None:
        return {}
    headings, speeds = course
    count, around = len(_STEADY_AGO), np.array([-1, 1])
    headings = np.append(headings, headings[0] + _HEADING_MARGIN * around) % math.tau
    speeds = np.maximum(np.append(speeds, speeds[0] + _SPEED_MARGIN * around), 0)
    return {
        (name, None): Reading(
            DANGERS[name].text,
            bool(stands[0, 0]),
            bool(stands.diagonal()[:count].all()),
            not stands[0, 0],
            not stands.any(),
        )
        for name, stands in dangers_of(outlook, headings, speeds).items()
    }


def _course(window: Window, outlook: Outlook) -> tuple[Floats, Floats] | None:
    """Her headings and speeds at `_STEADY_AGO`, if both are known."""
    headings = _smoothed(window, "heading") if outlook.from_north else np.zeros(len(_STEADY_AGO))
    speeds = _smoothed(window, "speed")
    if speeds is None and outlook.speed is not None:
        speeds = np.full(len(_STEADY_AGO), outlook.speed)
    return None if headings is None or speeds is None else (headings, speeds)


def _cover(time: Floats, values: Floats) -> _Cover:
    both = time, time[1:][values[1:] != values[:-1]]
    return _Cover(*(float(np.minimum(np.diff(own), _LONGEST_COVERED_GAP).sum()) for own in both))


def _smoothed(window: Window, name: str) -> Floats | None:
    """Her mean heading or speed up to each of `_STEADY_AGO`. A slow sender's last value holds."""
    time, values = window.log.samples(name)
    sound = ~(wild_angles if name == "heading" else wild_speeds)(time, values)
    if not sound.any():
        return None
    time, values = time[sound], np.unwrap(values[sound]) if name == "heading" else values[sound]
    moments = window.end - np.add.outer(_STEADY_AGO, np.arange(_SMOOTHING))
    return np.asarray(np.interp(moments, time, values).mean(axis=1))
