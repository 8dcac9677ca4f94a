"""The estimation methods.

Each is a module or a package with an ``Options`` class and ``solve(record, vessel, options)``.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING

from shipbuoy.errors import InputError

if TYPE_CHECKING:
    from shipbuoy.methods.solution import Solution
    from shipbuoy.motions.record import Record, Wishes
    from shipbuoy.vessel.vessel import Vessel

METHOD_NAMES = (
    "likelihood",
    "iterative",
    "brute-force",
    "parametric",
    "bayesian",
    "moments",
    "kalman",
    "stepwise",
    "ptpd",
    "relative-wave",
)


def find_method(
    name: str, options: Mapping[str, object] | None = None
) -> Callable[[Record, Vessel], Solution]:
    """A method with its options checked and filled in. Its module is imported only now."""
    from shipbuoy.methods.options import checked

    if name not in METHOD_NAMES:
        raise InputError(f"there is no method {name!r}", f"Choose from {', '.join(METHOD_NAMES)}.")
    module = import_module(f"shipbuoy.methods.{name.replace('-', '_')}")
    return partial(module.solve, options=checked(module.Options, name, options or {}))


def wishes_of(name: str) -> Wishes:
    """What a method wants of its records."""
    from shipbuoy.motions.record import Wishes

    return Wishes(tones=name in ("kalman", "stepwise", "ptpd"), array=name == "ptpd")
