"""The figures of one outlook over headings and speeds."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from shipbuoy.arrays import Floats, Mask
from shipbuoy.errors import InputError
from shipbuoy.prediction.dangers import dangers_of
from shipbuoy.prediction.figures import Figure, figures_of
from shipbuoy.prediction.outlook import Outlook
from shipbuoy.prediction.seaway import Seaway
from shipbuoy.results.ensemble import MEMBERS
from shipbuoy.threads import one_blas_thread
from shipbuoy.units import KNOT
from shipbuoy.vessel.tabulate import speeds_of
from shipbuoy.vessel.vessel import Vessel

DURATION = 3 * 3600.0  # s; the customary span of a short-term extreme
_MOST_SPEEDS = 8  # chosen


@dataclass(frozen=True, eq=False)
class Prediction:
    """Its arrays have shape (speeds, headings), and hold NaN for what is not known.

    Attributes:
        headings, speeds: In radians and m/s.
        duration: The seconds in which the largest amplitudes are to be expected.
        members: Each figure by name, with the members on a first axis.
        dangers: By name, where each stands.
    """

    outlook: Outlook
    headings: Floats
    speeds: Floats
    duration: float
    figures: tuple[Figure, ...]
    members: dict[str, Floats]
    dangers: dict[str, Mask]

    def value(self, name: str) -> Floats:
        """A figure's best estimate."""
        return np.asarray(self.members[name][0])

    def interval(self, name: str) -> tuple[Floats, Floats]:
        """A figure's 90 % interval, which holds its best estimate."""
        low, high = np.quantile(self.members[name][1:], [0.05, 0.95], axis=0, method="weibull")
        return np.minimum(low, self.value(name)), np.maximum(high, self.value(name))

    @cached_property
    def limited(self) -> tuple[Figure, ...]:
        """The figures that have a limit, and can be predicted."""
        return tuple(each for each in self.figures if each.limit and each.compute)

    @property
    def share(self) -> Floats | None:
        """The best estimate of the largest figure over its limit; None without limits."""
        shares = [self.value(each.name) / each.limit for each in self.limited if each.limit]
        return np.max(shares, axis=0) if shares else None

    @property
    def warnings(self) -> tuple[str, ...]:
        """Those of the sea, and what her RAOs lack."""
        caveats = (each.caveat for each in self.figures if each.caveat)
        return tuple(dict.fromkeys((*self.outlook.warnings, *caveats)))


def every_heading(step_deg: float) -> Floats:
    """The whole circle, in radians."""
    return np.asarray(np.radians(np.arange(0.0, 360.0, step_deg)))


def usual_speeds(vessel: Vessel) -> Floats:
    """A few speeds ahead that her RAOs cover, in m/s."""
    speeds = speeds_of(vessel)
    speeds = speeds[speeds >= min(0, speeds.max())]
    picked = np.linspace(0, len(speeds) - 1, min(len(speeds), _MOST_SPEEDS))
    return np.asarray(speeds[np.round(picked).astype(int)])


def check_speeds(vessel: Vessel, speeds: Sequence[float] | Floats) -> None:
    """Refuse a speed in m/s that her RAOs do not cover."""
    for speed in speeds:
        if not (math.isfinite(speed) and vessel.covers(speed)):
            low, high = (limit / KNOT for limit in vessel.raos.speed_range)
            raise InputError(
                f"the speed of {speed / KNOT:g} kn is outside her RAOs' {low:.3g} to {high:.3g} kn",
                "Choose a speed within them.",
            )


def predicted(
    outlook: Outlook,
    headings: Floats,
    speeds: Floats,
    duration: float = DURATION,
    figures: Sequence[Figure] | None = None,
) -> Prediction:
    """Her figures, by default all of them, on these headings and at these speeds."""
    figures = tuple(figures_of(outlook.vessel, duration) if figures is None else figures)
    shape = (MEMBERS, len(speeds), len(headings))
    members = {each.name: np.full(shape, np.nan) for each in figures}
    if outlook.ensemble is None:
        return Prediction(outlook, headings, speeds, duration, figures, members, {})
    with one_blas_thread():
        for row, speed in enumerate(speeds):
            if outlook.vessel.covers(speed):
                seaway = Seaway(outlook.ensemble, float(speed), headings)
                for each in figures:
                    if each.compute is not None:
                        members[each.name][:, row] = each.compute(seaway)
    dangers = dangers_of(outlook, headings, speeds)
    return Prediction(outlook, headings, speeds, duration, figures, members, dangers)
