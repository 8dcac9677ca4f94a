"""The vessel, and the responses that her sensor sees."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from shipbuoy.arrays import Complexes, Floats
from shipbuoy.units import KNOT
from shipbuoy.vessel.conventions import Conventions
from shipbuoy.vessel.particulars import Particulars
from shipbuoy.vessel.raos import Raos
from shipbuoy.waves.dispersion import encounter_frequency

if TYPE_CHECKING:
    from shipbuoy.vessel.calibration import Calibration
    from shipbuoy.vessel.loading import Loadings

SPEED_MARGIN = 1.0 * KNOT  # how far beyond their speeds RAOs are still used
_STEERED = ("surge", "sway", "yaw")


@dataclass(frozen=True, eq=False)
class Vessel:
    """A ship or a buoy. Make one with `load_vessel`; only ``name`` is public.

    Attributes:
        name: As the user wrote it.
        raos: At the motion point.
        particulars: None for a surface follower, or where an RAO file comes without them.
        sensor_position: Metres forward, to port and up from the motion point.
        depth: The water depth in metres; None is deep water.
        chosen_responses: The responses that the user wants used; None leaves it to us.
        notes: Sentences on what was assumed about her.
        sensor_delays: Seconds by which each response is logged late.
        calibration: The one that ``raos`` and the sensor already hold.
        loadings: Gives her at another draught.
        conventions: What her file declares about her logs and her RAO table.
    """

    name: str
    raos: Raos
    particulars: Particulars | None = None
    sensor_position: tuple[float, float, float] = (0.0, 0.0, 0.0)
    depth: float | None = None
    chosen_responses: tuple[str, ...] | None = None
    notes: tuple[str, ...] = ()
    sensor_delays: Mapping[str, float] = field(default_factory=dict)
    calibration: Calibration | None = None
    loadings: Loadings | None = None
    conventions: Conventions = field(default_factory=Conventions)

    def __repr__(self) -> str:
        return f"Vessel({self.name!r})"

    @property
    def follows_surface(self) -> bool:
        """Whether she is a buoy, or a craft that moves like one."""
        return self.raos.source == "surface-follower"

    @property
    def responses(self) -> tuple[str, ...]:
        """The responses to estimate from: by default, none that steering or thrusters disturb."""
        if self.chosen_responses is not None:
            return self.chosen_responses
        if self.follows_surface:
            return self.raos.responses
        return tuple(name for name in self.raos.responses if name not in _STEERED)

    def covers(self, speed: float) -> bool:
        """Whether the RAOs hold at a speed in m/s."""
        low, high = self.raos.speed_range
        return low - SPEED_MARGIN <= speed <= high + SPEED_MARGIN

    def levers(self, name: str) -> dict[str, float]:
        """The metres that each rotation adds to a response at the sensor, per radian."""
        x, y, z = self.sensor_position
        levers = {
            "surge": {"pitch": z, "yaw": -y},
            "sway": {"yaw": x, "roll": -z},
            "heave": {"roll": y, "pitch": -x},
        }
        return levers.get(name, {})

    def transfer(
        self, responses: Sequence[str], speed: float, omega: Floats, beta: Floats
    ) -> Complexes:
        """RAOs at the sensor, shape (responses, *shape of ``omega`` and ``beta`` broadcast)."""
        terms = [
            {
                part: arm
                for part, arm in {name: 1.0, **self.levers(name)}.items()
                if part == name or (arm and part in self.raos.responses)
            }
            for name in responses
        ]
        needed = {part for term in terms for part in term}
        at_point = {part: self.raos.response(part, speed, omega, beta) for part in needed}
        raos = np.array([sum(arm * at_point[part] for part, arm in term.items()) for term in terms])
        for name, rao in zip(responses, raos, strict=True):
            if delay := self.sensor_delays.get(name):
                rao *= np.exp(-1j * delay * encounter_frequency(omega, beta, speed, self.depth))
        return raos
