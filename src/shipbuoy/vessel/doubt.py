"""How far each source of RAOs is trusted."""

from dataclasses import dataclass

import numpy as np

from shipbuoy.arrays import Floats
from shipbuoy.vessel.resonance import hull_frequency
from shipbuoy.vessel.vessel import Vessel


@dataclass(frozen=True)
class Doubt:
    """Standard deviations of the RAOs' errors, as shares of the value.

    Attributes:
        gain: Of each response's gain, and of its phase in radians, in waves as long as the hull.
        shared_gain: The same for a gain that all responses share, which a log cannot show.
        roll_gain: Of roll's gain in any wave; GM alone moves it.
        period: Of the natural periods of heave and pitch.
        roll_period: Of the natural period of roll.
        damping: Of the damping of heave and pitch.
        roll_damping: Of the damping of roll.
        incoherence: The usual share of a response's power that the others do not explain.
        widths: Factors on all of these, each with its prior probability; evidence picks one.
    """

    gain: float = 0.15
    shared_gain: float = 0.04
    roll_gain: float = 0.04
    period: float = 0.05
    roll_period: float = 0.1
    damping: float = 0.2
    roll_damping: float = 0.4
    incoherence: float = 0.002
    widths: tuple[tuple[float, float], ...] = ((0.12, 0.3), (0.4, 0.1), (1.0, 0.5), (2.0, 0.1))


_BY_SOURCE = {
    "file": Doubt(),
    "surface-follower": Doubt(widths=((0.3, 0.3), (1.0, 0.4), (2.5, 0.3))),
    "closed-form": Doubt(
        0.3, 0.25, 0.3, 0.1, 0.12, 0.4, 0.5, 0.02, ((0.2, 0.01), (1.0, 0.7), (1.8, 0.29))
    ),
}

_CURVE_CENTRES = np.linspace(-0.6, 0.6, 5)  # in ln(ω/ω_hull)
_LARGEST_GROWTH = 1.5
_BUOY_FREQUENCY = 0.9  # rad/s; the middle of the waves that a buoy measures


def doubt_of(vessel: Vessel) -> Doubt:
    """The doubt that the vessel's RAOs deserve."""
    return _BY_SOURCE[vessel.raos.source]


def smooth_curves(
    vessel: Vessel, responses: tuple[str, ...], omega: Floats
) -> tuple[Floats, Floats]:
    """Curves whose sum with standard normal weights is a likely error in ln gain or in phase.

    Returns each response's own, with shape (responses, curves, ω), and the shared ones.
    """
    doubt = doubt_of(vessel)
    if vessel.follows_surface:
        # A buoy heaves with the water, but its mooring and filters colour its other motions.
        bells = _bells(np.log(omega / _BUOY_FREQUENCY) / 2)
        sizes = [0.01 if name == "heave" else doubt.gain for name in responses]
        return np.multiply.outer(sizes, bells), 0.01 * bells
    ratio = omega / hull_frequency(vessel)
    bells = _bells(np.log(ratio))
    growth = np.minimum(ratio**2, _LARGEST_GROWTH)  # the hull's length over the wave's
    own = [
        bells * np.hypot(doubt.gain * growth, doubt.roll_gain if name == "roll" else 0.01)
        for name in responses
    ]
    return np.array(own), bells * growth * doubt.shared_gain


def _bells(u: Floats) -> Floats:
    spacing = _CURVE_CENTRES[1] - _CURVE_CENTRES[0]
    u = np.clip(u, _CURVE_CENTRES[0] - spacing, _CURVE_CENTRES[-1] + spacing)
    bells = np.exp(-0.5 * ((u - _CURVE_CENTRES[:, None]) / (0.75 * spacing)) ** 2)
    return np.asarray(bells / np.linalg.norm(bells, axis=0))
