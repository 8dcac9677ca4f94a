"""The ship on which a tracked window is fitted: as given, but for what the voyage has taught."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from shipbuoy.arrays import Floats
from shipbuoy.methods.likelihood.installation import SIZE, SPEED_STEP, Installation
from shipbuoy.methods.likelihood.prior import Group, Prior
from shipbuoy.methods.likelihood.tracking.chain import Memory, expected
from shipbuoy.methods.likelihood.tracking.state import ANY_ROLL, CURRENT, SENSOR, SPEED, Layout
from shipbuoy.motions.log import Note
from shipbuoy.motions.record import Record
from shipbuoy.units import KNOT
from shipbuoy.vessel.vessel import SPEED_MARGIN, Vessel

# Standard deviations, all chosen.
_POSITION = np.array([0.15, 0.02])  # forward and to port, in ship lengths
_CALIBRATED = 0.2  # of those, once `calibrate` has placed the sensor
_FILTER = 0.05  # rad/s
_CURRENT = 0.6  # m/s
_LEAST_SHARE = 0.15  # of each of these, with which a window's first search begins
_KNOWN_ROLL = 0.05  # in ln period

_MOST_STEPS = 6  # of speed
_UNDER_WAY = 1.5  # m/s; a slower ship need not move along her heading through the water
_WORTH_TELLING = 3.0  # standard deviations


@dataclass(frozen=True, eq=False)
class TrackedShip:
    """A record, the vessel as she is given, and the same with the roll period as learnt."""

    record: Record
    given: Vessel
    vessel: Vessel

    @property
    def speed_steps(self) -> tuple[int, int]:
        """How far her speed through the water may be from the logged one."""
        speed, (low, high) = self.record.speed, self.given.raos.speed_range
        if self.record.through_water or not self.record.has_heading or speed.mean() < _UNDER_WAY:
            return 0, 0
        room = np.array([speed.min() - max(low, 0), high - speed.max()]) + SPEED_MARGIN
        slower, faster = np.clip(room / SPEED_STEP, 0, _MOST_STEPS).astype(int)
        return (-int(slower), int(faster)) if high > low else (0, 0)

    @property
    def feels_current(self) -> bool:
        """Whether her speed may be over ground, and the RAOs hold at other speeds too."""
        return self.speed_steps != (0, 0)

    @property
    def sd(self) -> Floats:
        """The usual size of the installation's parameters."""
        share = 1 if self.given.calibration is None else _CALIBRATED
        return np.array([*(_POSITION * self.given.length * share), _FILTER * share, _CURRENT])

    def installation(self, mean: Floats | None = None, sd: Floats | None = None) -> Installation:
        """With the usual prior, or with another."""
        mean, sd = np.zeros(SIZE) if mean is None else mean, self.sd if sd is None else sd
        return Installation(Prior(mean, sd, self.sd, np.full(SIZE, Group.FIXED)), self.speed_steps)

    def offsets(self, layout: Layout, count: int) -> Floats:
        """What takes a fit's tracked parameters to those counted from the ship as given."""
        offsets, roll = np.zeros(count), layout.tracked_roll
        if roll is not None and self.vessel.roll_period and self.given.roll_period:
            offsets[roll] = math.log(self.given.roll_period / self.vessel.roll_period)
        return offsets

    def retuned(self, error: float) -> TrackedShip:
        """With another error in ln of the roll's natural frequency."""
        if self.given.roll_period is None:
            return self
        period = self.given.roll_period * math.exp(-error)
        return replace(self, vessel=self.given.with_roll_period(period))


def as_expected(
    record: Record, vessel: Vessel, memory: Memory | None
) -> tuple[TrackedShip, Installation]:
    """The ship that a memory expects, and a prior for the first search of her next window."""
    ship = TrackedShip(record, vessel, vessel)
    if memory is None:
        return ship, ship.installation()
    layout = memory.layout
    sizes = np.full(layout.loading.stop, memory.width)
    sizes[SENSOR], sizes[CURRENT], sizes[layout.natural] = ship.sd[SENSOR], ship.sd[SPEED], ANY_ROLL
    mean, sd = expected(memory, sizes)
    heading = record.heading.mean()
    ahead = np.array([math.cos(heading), math.sin(heading)]) * ship.feels_current
    speed = -float(ahead @ mean[CURRENT])
    known = layout.roll is not None and sd[layout.natural][layout.roll] < _KNOWN_ROLL
    if known:
        ship = ship.retuned(float(mean[layout.natural][layout.roll]))
    sd = np.maximum([*sd[SENSOR], sd[CURRENT].max()], _LEAST_SHARE * ship.sd)
    installation = ship.installation(np.append(mean[SENSOR], speed), sd)
    return ship, replace(installation, roll_is_known=bool(known))


def installation_notes(mean: Floats, sd: Floats, ship: TrackedShip) -> list[Note]:
    """A note for each error of the installation that the voyage has shown beyond doubt."""
    x, _, corner, speed = mean * (np.abs(mean) > np.maximum(_WORTH_TELLING * sd, ship.sd / 2))
    notes = []
    if x:
        notes.append(
            f"The sensor seems to sit about {float(f'{abs(x):.1g}'):g} m further "
            f"{'forward' if x > 0 else 'aft'} than the vessel file says, which is allowed for."
        )
    if corner > 0:
        notes.append(
            "The heave leads as through a motion sensor's high-pass filter, which is allowed for. "
            "Declare the filter in the vessel file."
        )
    if speed:
        notes.append(
            f"She seems to make about {max(abs(speed) / KNOT, 1):.0f} kn "
            f"{'more' if speed > 0 else 'less'} through the water than is logged, as in a current, "
            "which is allowed for."
        )
    return [Note(text) for text in notes]
