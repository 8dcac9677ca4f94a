"""How far each source of RAOs is trusted."""

import math
from dataclasses import dataclass, replace

import numpy as np

from shipbuoy.arrays import Complexes, Floats
from shipbuoy.vessel.raos.retuned import RetunedRoll
from shipbuoy.vessel.vessel import AIR_GAP, Vessel


@dataclass(frozen=True)
class RaoUncertainty:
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
        hs: Of Hs itself, from errors that no window can show.
        widths: Factors on the RAOs' errors, each with its prior probability; evidence picks one.
    """

    gain: float = 0.15
    shared_gain: float = 0.04
    roll_gain: float = 0.04
    period: float = 0.05
    roll_period: float = 0.1
    damping: float = 0.2
    roll_damping: float = 0.4
    incoherence: float = 0.002
    hs: float = 0.0
    widths: tuple[tuple[float, float], ...] = ((0.12, 0.3), (0.4, 0.1), (1.0, 0.5), (2.0, 0.1))


# Those of a file are chosen, at the size of "off as in service" in `benchmarks/wrong_raos.py`.
# Those of the models are fitted to the sample ships on `benchmarks/imperfect.py`.
_BY_SOURCE = {
    "file": RaoUncertainty(),
    "surface-follower": RaoUncertainty(
        0.25, widths=((0.1, 0.2), (0.4, 0.3), (1.0, 0.3), (2.0, 0.2))
    ),
    "hull": RaoUncertainty(
        shared_gain=0.08,
        roll_gain=0.45,
        period=0.06,
        roll_period=0.08,
        damping=0.25,
        roll_damping=0.6,
        incoherence=0.01,
        hs=0.02,
        widths=((0.4, 0.15), (1.0, 0.65), (1.8, 0.2)),
    ),
    "closed-form": RaoUncertainty(
        gain=0.3,
        shared_gain=0.25,
        roll_gain=0.45,
        period=0.1,
        damping=0.4,
        roll_damping=0.6,
        incoherence=0.02,
        hs=0.05,
        widths=((0.2, 0.01), (1.0, 0.7), (1.8, 0.29)),
    ),
}

# All chosen.
_ROLL_FROM_GM, _GUESSED_ROLL = 0.15, 0.3  # of a roll period that the user did not give
_CURVE_CENTRES = np.linspace(-0.6, 0.6, 5)  # in ln(ω/ω_hull)
_DISTURBANCE = 0.07  # of the waves under a relative-wave sensor, by the hull's own
_LARGEST_GROWTH = 1.5
# A phase of 90° leaves the waves' sense open, so only its smoothness can settle that.
_BUOY_CENTRES = [np.linspace(np.log(0.25), np.log(3.0), count) for count in (9, 4)]


def roll_is_unfounded(vessel: Vessel) -> bool:
    """Whether her roll period is guessed without even a GM to go by."""
    hull = vessel.particulars
    return vessel.roll_is_guessed and hull is not None and hull.gm is None


def rao_uncertainty(vessel: Vessel) -> RaoUncertainty:
    """How far the vessel's RAOs may be off."""
    uncertainty = _BY_SOURCE[vessel.raos.source]
    if isinstance(raos := vessel.raos, RetunedRoll):
        # Another GM also moves the waves' lever on her, which retuning leaves as it was.
        moved = math.log(raos.new.omega / raos.old.omega)
        uncertainty = replace(uncertainty, roll_gain=math.hypot(uncertainty.roll_gain, moved))
    if (learnt := vessel.calibration) is not None:
        left = learnt.remaining_rao_error
        widths = ((left / 2, 0.25), (left, 0.5), (2.5 * left, 0.2), (max(2, 4 * left), 0.05))
        return replace(uncertainty, hs=learnt.remaining_hs_error, widths=widths)
    if (hull := vessel.particulars) is None:
        return uncertainty
    if roll_is_unfounded(vessel):
        return replace(uncertainty, roll_period=_GUESSED_ROLL)
    period = _ROLL_FROM_GM if vessel.roll_is_guessed else uncertainty.roll_period
    return replace(uncertainty, roll_period=math.hypot(period, hull.roll_drift))


def smooth_curves(
    vessel: Vessel, responses: tuple[str, ...], omega: Floats
) -> tuple[Floats, Complexes]:
    """Curves whose sum with standard normal weights is a likely error in the RAOs' logarithm.

    Returns the curves, shape (k, ω), and how each acts on each response, shape (k, responses):
    1 for its gain, i for its phase, and 0 for not at all.
    """
    uncertainty = rao_uncertainty(vessel)
    sets: list[tuple[Floats, tuple[str, ...], complex]] = []
    if vessel.follows_surface:
        # A buoy heaves with the water, but its mooring and filters colour its other motions.
        # Being round, it does so alike in surge and sway, and in roll and pitch.
        gain, phase = (_bells(np.log(omega), centres) for centres in _BUOY_CENTRES)
        delay = np.clip(omega, 0.5, 2.0)  # the phase of a lag grows with frequency
        for alike in (("surge", "sway"), ("roll", "pitch")):
            if set(alike) & set(responses):
                sets += [
                    (uncertainty.gain * gain, alike, 1),
                    (uncertainty.gain * delay * phase, alike, 1j),
                ]
        sets.append((0.01 * np.ones((1, len(omega))), responses, 1))
    else:
        ratio = omega / vessel.hull_frequency
        bells = _bells(np.log(ratio), _CURVE_CENTRES)
        growth = np.minimum(ratio**2, _LARGEST_GROWTH)  # the hull's length over the wave's
        hull = tuple(name for name in dict.fromkeys(responses) if name != AIR_GAP)
        for name in hull:
            size = np.hypot(
                uncertainty.gain * growth, uncertainty.roll_gain if name == "roll" else 0.01
            )
            sets += [(size * bells, (name,), part) for part in (1, 1j)]
        sets.append((uncertainty.shared_gain * growth * bells, hull, 1))
        if AIR_GAP in responses:
            sets += [(_DISTURBANCE * bells, (AIR_GAP,), part) for part in (1, 1j)]
    actions = [
        part * np.isin(responses, names) for curves, names, part in sets for _ in range(len(curves))
    ]
    return np.vstack([curves for curves, _, _ in sets]), np.array(actions, complex)


def _bells(u: Floats, centres: Floats) -> Floats:
    spacing = centres[1] - centres[0]
    u = np.clip(u, centres[0] - spacing, centres[-1] + spacing)
    bells = np.exp(-0.5 * ((u - centres[:, None]) / (0.75 * spacing)) ** 2)
    return np.asarray(bells / np.linalg.norm(bells, axis=0))
