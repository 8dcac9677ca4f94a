"""How a column's numbers become a channel of a log, and the columns' canonical names."""

from dataclasses import dataclass

import numpy as np

from shipbuoy.arrays import Floats
from shipbuoy.units import KNOT, TAU, wrap
from shipbuoy.vessel.conventions import UNITS, WIND_ANGLES, WIND_SPEEDS, Column, Conventions
from shipbuoy.vessel.inertial import ACCELERATIONS, RATES, split_sensor
from shipbuoy.vessel.raos.base import ROTATIONS

_LIMITS = {  # in SI units
    "surge": 1e8,
    "sway": 1e8,
    "heave": 500,
    "air_gap": 500,
    "roll": TAU,
    "pitch": TAU,
    "yaw": 2 * TAU,
    "heading": 2 * TAU,
    "speed": 90 * KNOT,
    **dict.fromkeys(ACCELERATIONS, 200.0),
    **dict.fromkeys(RATES, 12.0),
    **dict.fromkeys(("course", *WIND_ANGLES), TAU),
    **dict.fromkeys(WIND_SPEEDS, 75.0),
}


@dataclass(frozen=True)
class Channel:
    """A column's meaning.

    Attributes:
        name: In `MotionLog.columns`.
        scale: Turns the column's values into SI units and the canonical sign.
        limit: In the column's unit. A larger value is no measurement, but a code such as -999.
        wraps: Whether it is an angle of which some sensors write -1° as 359°.
    """

    name: str
    scale: float = 1.0
    limit: float = 1e30
    wraps: bool = False

    def converted(self, values: Floats) -> Floats:
        """The column's numbers in SI units; what is no measurement is missing."""
        scaled = np.where(np.abs(values) <= self.limit, values, np.nan) * self.scale
        if self.wraps:
            beyond = np.abs(scaled) > np.pi
            scaled[beyond] = wrap(scaled[beyond])
        return scaled


def channel_of(name: str, column: Column) -> Channel:
    """The meaning of a column that is declared, or canonical."""
    scale = column.scale(name)
    return Channel(name, scale, round(_LIMITS[name] / abs(scale), 6), name in ROTATIONS)


CANONICAL = {
    **{(own := Column.canonical(name)).column: channel_of(name, own) for name in UNITS},
    "draught_m": Channel("draught", 1.0, 50),
    "latitude_deg": Channel("latitude", np.pi / 180, 90),
    "longitude_deg": Channel("longitude", np.pi / 180, 360, wraps=True),
}
LABELS = {channel.name: label for label, channel in CANONICAL.items()}


def label_of(name: str, conventions: Conventions) -> str:
    """The name of a channel's column."""
    channel, sensor = split_sensor(name)
    if sensor:
        return f"{sensor}_{LABELS[channel]}"
    return (
        conventions.columns[name].column if name in conventions.columns else LABELS.get(name, name)
    )
