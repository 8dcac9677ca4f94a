"""What one window cannot tell, but a voyage can: the sensor's place, its filter, and the current.

The parameters are the sensor's shift forward and to port in m, the corner in rad/s of a heave
filter beyond any that is declared, and her speed through the water less that of the record, in m/s.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from shipbuoy.arrays import Floats
from shipbuoy.estimation import forward
from shipbuoy.estimation.forward import View
from shipbuoy.methods.likelihood import wishart
from shipbuoy.methods.likelihood.prior import Prior
from shipbuoy.units import KNOT
from shipbuoy.vessel.inertial import motion_of, order_of
from shipbuoy.vessel.vessel import HEAVE_FILTER_DAMPING, Vessel, heave_high_pass

SIZE = 4
SPEED_STEP = 0.8 * KNOT  # between the kernels of other speeds. Chosen: it shifts ω_e by half a band


@dataclass(frozen=True, eq=False)
class Installation:
    """What a voyage expects of the ship in one window.

    Attributes:
        prior: On those four parameters.
        steps: The fewest and the most steps of speed that her RAOs allow.
        roll_is_known: Whether the vessel has the roll period that earlier windows showed.
    """

    prior: Prior
    steps: tuple[int, int]
    roll_is_known: bool = False

    def speed_steps(self, offset: float) -> tuple[int, int, float]:
        """The two steps around an offset of speed, the nearest first, and the other's share."""
        low, high = self.steps
        place = min(max(offset / SPEED_STEP, low), high)
        below = max(min(math.floor(place), high - 1), low)
        above, share = min(below + 1, high), place - below
        return (below, above, share) if share < 0.5 else (above, below, 1 - share)


def faster(view: View, steps: int, vessel: Vessel, responses: tuple[str, ...]) -> View:
    """The same view, some steps of speed on."""
    return replace(view, kernel=forward.kernel(vessel, responses, view.speed + steps * SPEED_STEP))


class Sensor:
    """How a shift and a heave filter mix the scaled responses in each band."""

    def __init__(
        self, vessel: Vessel, responses: tuple[str, ...], scales: Floats, bands: Floats
    ) -> None:
        self._s = 1j * bands[:, None, None]
        motions = np.array([motion_of(name) for name in responses])
        logged = self._s ** np.array([order_of(name) for name in responses]) / scales
        logged *= np.array([vessel.as_logged(name, bands) for name in responses]).T[:, None]
        heave = (motions == "heave") & ["@" not in name for name in responses]
        self._filtered = (np.array(responses) == "heave")[:, None]
        self._levers = [
            sign * np.outer(heave, motions == angle) * logged.transpose(0, 2, 1) / logged
            for angle, sign in (("pitch", -1), ("roll", 1))
        ]

    def mixing(self, x: float, y: float, corner: float, waves: Floats) -> tuple[Floats, Floats]:
        """The map of packed spectra, and the mapped ``waves``' derivatives: (bands, n², 3)."""
        s, loss = self._s, 2 * HEAVE_FILTER_DAMPING * self._s
        stage = s**2 + corner * loss + corner**2
        filtered = np.where(self._filtered, heave_high_pass(corner, s.imag), 1)
        matrix = filtered * (
            np.eye(len(self._filtered)) + x * self._levers[0] + y * self._levers[1]
        )
        by_corner = -2 * (loss + 2 * corner) / stage * self._filtered * matrix
        changes = np.array([*(filtered * lever for lever in self._levers), by_corner])
        halves = changes @ wishart.unpack(waves) @ matrix.conj().transpose(0, 2, 1)
        slopes = 2 * wishart.pack(halves).transpose(1, 2, 0)  # packing keeps the Hermitian part
        return wishart.congruence(matrix).astype(np.float32), slopes
