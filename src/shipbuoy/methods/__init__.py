"""The estimation methods, each a function from a record and a vessel to a solution."""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING

from shipbuoy.errors import InputError

if TYPE_CHECKING:
    from shipbuoy.methods.solution import Solution
    from shipbuoy.motions.record import Record
    from shipbuoy.vessel.vessel import Vessel

METHOD_NAMES = ("likelihood",)


def find_method(name: str) -> Callable[[Record, Vessel], Solution]:
    """The ``solve`` function of the method's module, which is imported only now."""
    if name not in METHOD_NAMES:
        raise InputError(f"there is no method {name!r}", f"Choose from {', '.join(METHOD_NAMES)}.")
    module = import_module(f"shipbuoy.methods.{name.replace('-', '_')}")
    solve: Callable[[Record, Vessel], Solution] = module.solve
    return solve
