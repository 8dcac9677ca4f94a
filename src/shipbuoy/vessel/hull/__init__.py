"""RAOs by the panel method, on a hull shaped from the main particulars or on the user's mesh."""

from pathlib import Path

from shipbuoy.errors import InputError
from shipbuoy.vessel.hull import cache, mesh_file
from shipbuoy.vessel.hull.form import generic_hull
from shipbuoy.vessel.hull.motions import HullRaos
from shipbuoy.vessel.hull.radiation import solve, solved_depth
from shipbuoy.vessel.particulars import Particulars

__all__ = ["HullRaos", "hull_raos"]

_LEAST_DEPTH = 1.1  # in draughts


def hull_raos(particulars: Particulars, depth: float | None, mesh: Path | None = None) -> HullRaos:
    """Heave, roll and pitch about midships on the waterline, at any speed.

    The first call for a hull and depth takes some seconds, and later ones read the cache.
    """
    if depth is not None and depth < _LEAST_DEPTH * particulars.draught:
        raise InputError(
            f"a depth of {depth:g} m leaves too little water under a draught of "
            f"{particulars.draught:g} m for the hull model",
            f"Give a depth of at least {_LEAST_DEPTH:g} draughts, or an RAO file.",
        )
    length = particulars.length
    bed = solved_depth(depth, length)
    if mesh is None:
        panels = generic_hull(particulars)
        key = cache.key(panels.corners.round(4) + 0.0, length, bed)
        radiation = cache.fetch(key, lambda: solve(panels, length, bed))
    else:
        # The key holds all that the mesh is checked against, so that no check is skipped.
        sizes = (length, particulars.breadth, particulars.draught, particulars.block_coefficient)
        key = cache.key(mesh_file.content(mesh), *sizes, bed)
        radiation = cache.fetch(key, lambda: solve(mesh_file.read(mesh, particulars), length, bed))
    return HullRaos(radiation, particulars, depth)
