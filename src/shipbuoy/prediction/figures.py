"""The figures that are predicted for a ship."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from weakref import WeakKeyDictionary

import numpy as np

from shipbuoy.arrays import Complexes, Floats
from shipbuoy.prediction.seaway import Seaway
from shipbuoy.prediction.statistics import statistic
from shipbuoy.units import GRAVITY
from shipbuoy.vessel.points import Point, Quantity, lacking, quantities
from shipbuoy.vessel.vessel import Vessel
from shipbuoy.waves.dispersion import wavenumber

# Heave, roll and pitch: the unit of each one's figures, and how many of it make an SI unit.
MAIN_MOTIONS = {each.signal: (each.unit, each.scale) for each in quantities((), ())}
# Many figures rest on one signal, so its moments are kept for as long as the seaway is.
_MOMENTS: WeakKeyDictionary[Seaway, dict[tuple[str, Point | None], list[Floats]]] = (
    WeakKeyDictionary()
)


@dataclass(frozen=True)
class Figure:
    """Something that is predicted, and that may have a limit.

    An amplitude is the significant one, twice the rms, unless its name says ``rms`` or ``largest``.

    Attributes:
        name: Its column, which ends in its unit.
        label, unit: For people. A response in the RAO table's own unit has none.
        compute: Its value for each member and heading. None where her RAOs lack what it needs.
        limit: In its unit.
        caveat: A sentence on what her RAOs or her file lack for it.
    """

    name: str
    label: str
    unit: str
    compute: Callable[[Seaway], Floats] | None
    limit: float | None = None
    caveat: str = ""


def figures_of(vessel: Vessel, duration: float) -> list[Figure]:
    """All that is predicted for her; ``duration`` is the span of the largest amplitudes."""
    figures = []
    for each in quantities(vessel.raos.responses, vessel.points):
        limit = vessel.limits.get(each.name)
        if lacking(each) and limit is None:
            continue
        obstacle = _obstacle(each, vessel)
        compute = None if obstacle else partial(_computed, each, duration)
        caveat = obstacle or _left_out(each, vessel) or (each.point.assumed if each.point else "")
        figures.append(Figure(each.name, each.label, each.unit, compute, limit, caveat))
    return figures


def _obstacle(quantity: Quantity, vessel: Vessel) -> str:
    """Why a quantity cannot be predicted, if so."""
    point, known = quantity.point, vessel.raos.responses
    if point is None:
        absent = quantity.signal not in known
        return f"Her RAOs have no {quantity.signal}, so it is not predicted." * absent
    if key := lacking(quantity):
        return f"The {quantity.label} is not judged; give {key} under [point.{point.name}]."
    if quantity.signal == "lateral":
        text = "Her RAOs have no roll, so no lateral acceleration is predicted."
        return "" if "roll" in known else text
    missing = " or ".join(motion for motion in _vertical(point) if motion not in known)
    what = f"nothing that rests on the vertical motion at the {point.name} is predicted"
    return f"Her RAOs have no {missing}, so {what}." * bool(missing)


def _left_out(quantity: Quantity, vessel: Vessel) -> str:
    """What a quantity is predicted without, if anything."""
    point = quantity.point
    if point is None or quantity.signal != "lateral":
        return ""
    yaws = point.position[0] and not vessel.follows_surface
    missing = [name for name in ("sway", "yaw")[: 2 if yaws else 1] if not vessel.raos.gives(name)]
    if not missing:
        return ""
    return f"Her RAOs have no {' or '.join(missing)}, so her lateral accelerations are rough."


def _computed(quantity: Quantity, duration: float, seaway: Seaway) -> Floats:
    kept, key = _MOMENTS.setdefault(seaway, {}), (quantity.signal, quantity.point)
    if key not in kept:
        transfer = _transfer(seaway, *key)
        orders = range(4 if quantity.point and quantity.signal == "vertical" else 2)
        kept[key] = [seaway.variance(transfer, seaway.encounter ** (2 * n)) for n in orders]
    return statistic(quantity, kept[key], duration)


def _vertical(point: Point) -> dict[str, float]:
    """What each motion that lifts a point is multiplied by."""
    x, y, _ = point.position
    return {name: arm for name, arm in {"heave": 1.0, "roll": y, "pitch": -x}.items() if arm}


def _transfer(seaway: Seaway, signal: str, point: Point | None) -> Complexes:
    if point is None:
        return seaway.at_sensor(signal)
    x, y, z = point.position
    if signal == "lateral":
        twice = -(seaway.encounter**2).astype(np.float32)
        sideways = _sum(seaway, {"sway": 1.0, "yaw": x, "roll": -z})
        return np.asarray(twice * sideways + GRAVITY * seaway.rao("roll"))
    vertical = _sum(seaway, _vertical(point))
    if signal == "vertical":
        return vertical
    path = x * np.cos(seaway.beta) + y * np.sin(seaway.beta)
    wave = np.exp(-1j * wavenumber(seaway.omega, seaway.vessel.depth) * path)
    return np.asarray(vertical - wave.astype(np.complex64))


def _sum(seaway: Seaway, arms: dict[str, float]) -> Complexes:
    gives = seaway.vessel.raos.gives
    return np.asarray(sum(arm * seaway.rao(name) for name, arm in arms.items() if gives(name)))
