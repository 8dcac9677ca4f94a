"""The share of her nearest limit, and the dangers, over all headings and speeds."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from shipbuoy.arrays import Floats
from shipbuoy.prediction.dangers import dangers_of
from shipbuoy.prediction.figures import MAIN_MOTIONS, Figure, figures_of
from shipbuoy.prediction.outlook import Outlook
from shipbuoy.prediction.prediction import DURATION, Prediction, every_heading, predicted
from shipbuoy.units import KNOT, TAU
from shipbuoy.vessel.tabulate import speeds_of

HEADING_STEP = 5  # degrees; derived: that of the seas' own grid
_MOST_SPEED_STEPS = 13  # chosen, for the time that they take
_SPEED_STEPS = (0.5, 1.0, 2.0, 5.0, 10.0)  # kn
_DOUBTFUL_SPREAD = 2.0  # how much wider the members of a doubtful estimate count; chosen


@dataclass(frozen=True, eq=False)
class Diagram(Prediction):
    """A prediction of her main motions and limited figures, on rising headings and speeds."""

    @property
    def motions(self) -> dict[str, Figure]:
        """Those of heave, roll and pitch that her RAOs have."""
        known = {each.name: each for each in self.figures if each.compute}
        names = {motion: f"{motion}_{unit}" for motion, (unit, _) in MAIN_MOTIONS.items()}
        return {motion: known[name] for motion, name in names.items() if name in known}

    @property
    def governing(self) -> list[list[Figure]] | None:
        """The figure that is nearest to its limit, or furthest over it."""
        if not self.limited:
            return None
        return [[self.limited[i] for i in row] for row in self._shares[:, 0].argmax(axis=0)]

    @cached_property
    def chance_within(self) -> Floats | None:
        """The share of the members that are within all limits; None without limits."""
        if not self.limited:
            return None
        best, members = self._shares[:, :1], self._shares[:, 1:]
        spread = 1.0 if self.outlook.quality == "good" else _DOUBTFUL_SPREAD
        # Each member is moved away from the best estimate, in logarithms.
        within = (members**spread <= best ** (spread - 1)).all(axis=0)
        return np.where(np.isnan(best).any(axis=(0, 1)), np.nan, within.mean(axis=0))

    @cached_property
    def _shares(self) -> Floats:
        """Shape (limited figures, members, speeds, headings)."""
        return np.array([self.members[each.name] / (each.limit or 1) for each in self.limited])

    def through(self, heading: float, speed: float) -> "Diagram":
        """The same with one more heading and speed, whose figures are interpolated."""
        headings = np.union1d(self.headings, [heading % TAU])
        speeds = np.union1d(self.speeds, [speed])
        around = _weights(headings, self.headings, TAU)
        along = _weights(speeds, self.speeds, None)
        members = {name: along.T @ values @ around for name, values in self.members.items()}
        dangers = dangers_of(self.outlook, headings, speeds)
        return Diagram(
            self.outlook, headings, speeds, self.duration, self.figures, members, dangers
        )


def diagram_of(outlook: Outlook, duration: float = DURATION) -> Diagram:
    """The diagram of an outlook. It holds NaN and no dangers where the sea is not known."""
    main = {f"{motion}_{unit}" for motion, (unit, _) in MAIN_MOTIONS.items()}
    figures = [f for f in figures_of(outlook.vessel, duration) if f.limit or f.name in main]
    whole = predicted(outlook, every_heading(HEADING_STEP), _speeds(outlook), duration, figures)
    return Diagram(
        outlook, whole.headings, whole.speeds, duration, whole.figures, whole.members, whole.dangers
    )


def _speeds(outlook: Outlook) -> Floats:
    """Round numbers of knots ahead, and the ends of her range, which takes in her own speed."""
    vessel = outlook.vessel
    known = list(speeds_of(vessel))
    if outlook.speed is not None and vessel.covers(outlook.speed):
        known.append(
            float(np.clip(math.ceil(outlook.speed / KNOT) * KNOT, *vessel.raos.speed_range))
        )
    high = max(known) / KNOT
    low = min(max(min(known) / KNOT, 0.0), high)
    step = next((s for s in _SPEED_STEPS if high - low <= _MOST_SPEED_STEPS * s), (high - low) / 10)
    inner = np.arange(math.ceil(low / step + 0.4), math.floor(high / step - 0.4) + 1) * step
    return np.asarray(np.unique([low, *inner, high]) * KNOT)


def _weights(new: Floats, old: Floats, period: float | None) -> Floats:
    """Those of linear interpolation, shape (old, new)."""
    return np.array([np.interp(new, old, row, period=period) for row in np.eye(len(old))])
