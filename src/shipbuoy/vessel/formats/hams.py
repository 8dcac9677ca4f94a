"""HAMS writes its motions in WAMIT's and HydroStar's layouts, but not in their conventions.

Its ``.4`` is scaled like a force, by ρgL² or for rotations by ρgL³, and its phases are 90° ahead.
Its ``Motion_N.rao`` names the components 11 to 66, and holds rad/m under the label deg/m.
"""

from dataclasses import replace

import numpy as np

from shipbuoy.errors import InputError
from shipbuoy.vessel.formats import long_waves
from shipbuoy.vessel.formats.native import Native, motion_point
from shipbuoy.vessel.raos.base import ROTATIONS

COMPONENTS = ("11", "22", "33", "44", "55", "66")
_RHO_G = 1025 * 9.80665  # cited: what HAMS's files state
_MOST_SCALED = 0.01  # m/m, which is a motion of 100 m/m divided by ρg; chosen


def is_scaled(native: Native) -> bool:
    """Whether a ``.4`` is HAMS's, in which no translation comes near a free body's."""
    sizes = [np.abs(value) for name, value in native.values.items() if name not in ROTATIONS]
    moves = any((size >= _MOST_SCALED).any() for size in sizes)
    return "heave" in native.values and not moves and bool((np.array(sizes) > 0).any())


def unscaled(native: Native, length: float) -> Native:
    """The motions in a ``.4``, for the run's reference length."""
    values = {
        name: -1j * value * _RHO_G * length ** (3 if name in ROTATIONS else 2)
        for name, value in native.values.items()
    }
    return replace(native, values=values)


def confirmed(native: Native, length: float) -> Native:
    """An `unscaled` table, if its heave bears the scale out: nothing else in a ``.4`` does."""
    longest = next(iter(long_waves.heave(native)), 0.0)
    if not (0.7 < longest < 1.5 and long_waves.rises(native)):
        raise InputError(
            "has motions far too small for WAMIT's. HAMS divides its .4 by ρg and a length "
            f"squared, but with {length:g} m for that length, heave ({longest:.2g} m/m) still "
            "does not follow the longest wave",
            "Name HAMS's Hydrostar_format/Motion_3.rao in its place, or give the run's "
            "Reference_body_length as ulen_m under [rao].",
        )
    note = (
        f"The RAO file is read as HAMS's, divided by ρg with a reference length of {length:g} m. "
        "It states no depth and has no end mark; the run's Motion_3.rao has both."
    )
    return leading(replace(native, notes=(note, motion_point("the run's rotation centre"))))


def leading(native: Native) -> Native:
    """With phases that lead, as HAMS's own do, whatever was done to the file since."""
    if not long_waves.lags(native):
        return native
    note = "The RAO file's phases are read as lags, or she would not follow long waves."
    values = {name: value.conj() for name, value in native.values.items()}
    return replace(native, values=values, notes=(*native.notes, note))
