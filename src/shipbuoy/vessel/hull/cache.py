"""Solved hulls on disk. The cache only saves time: whatever goes wrong with it, we solve anew."""

import hashlib
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import numpy as np

from shipbuoy.arrays import Floats
from shipbuoy.errors import InputError
from shipbuoy.files import atomic_path
from shipbuoy.vessel.hull.panels import Panels
from shipbuoy.vessel.hull.radiation import Radiation

_VERSION = 1  # raise it when the file's layout, the solver's settings or the mesh reader change


def folder() -> Path:
    """SHIPBUOY_CACHE, or else the user's cache folder on this system."""
    if chosen := os.environ.get("SHIPBUOY_CACHE"):
        return Path(chosen).expanduser()
    variable, usual = {
        "win32": ("LOCALAPPDATA", "~/AppData/Local"),
        "darwin": ("XDG_CACHE_HOME", "~/Library/Caches"),
    }.get(sys.platform, ("XDG_CACHE_HOME", "~/.cache"))
    return Path(os.environ.get(variable) or usual).expanduser() / "shipbuoy"


def key(shape: bytes | Floats, *numbers: float | None) -> str:
    """The file name for a hull's shape and the numbers that its solution depends on."""
    digest = hashlib.sha256(shape if isinstance(shape, bytes) else shape.tobytes())
    digest.update(np.array([np.inf if n is None else n for n in numbers], float).tobytes())
    return f"hull-v{_VERSION}-{digest.hexdigest()[:32]}.npz"


def fetch(name: str, solve: Callable[[], Radiation]) -> Radiation:
    """The stored solution, or else a new one, which is stored if it can be."""
    # The archive's checksums show damage, but NumPy and zipfile raise errors of many kinds for it.
    with suppress(Exception), (folder() / name).open("rb") as file, np.load(file) as stored:
        found = Radiation(Panels(stored["corners"]), stored["omega"], stored["potentials"])
        if found.potentials.shape == (len(found.omega), 6, len(found.panels.areas)):
            return found
    solved = solve()
    with suppress(OSError, RuntimeError, InputError):  # RuntimeError: the user has no home
        folder().mkdir(parents=True, exist_ok=True)
        with atomic_path(folder() / name) as path:
            np.savez(
                path,
                corners=solved.panels.corners,
                omega=solved.omega,
                potentials=solved.potentials,
            )
    return solved
