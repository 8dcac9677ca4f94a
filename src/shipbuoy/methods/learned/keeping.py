"""Where a vessel's network is kept: in the cache folder, under a name that her RAOs give it."""

import os
import tempfile
from dataclasses import fields
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from shipbuoy import cache
from shipbuoy.arrays import Floats
from shipbuoy.errors import InputError
from shipbuoy.files import atomic_path
from shipbuoy.methods.learned.network import Network
from shipbuoy.vessel.inertial import split_sensor
from shipbuoy.vessel.uncertainty import rao_uncertainty
from shipbuoy.vessel.vessel import Vessel

# Raise it when the features, the answers, the file's layout or the training change.
VERSION = 2

_MOST_RESPONSES = 6  # chosen: the features grow with the square of their number
_OMEGA, _BETA = np.geomspace(0.25, 2.5, 24)[:, None], np.radians([40.0, 100.0, 160.0, 230.0])
_SPEEDS = (0.0, 5.0, 10.0)  # m/s
_TRAIN = "Run: shipbuoy train --vessel V.toml, with her file and any --draught that is given here."


def responses_of(vessel: Vessel) -> tuple[str, ...]:
    """Those that her network is told. An array's sensors are not."""
    return tuple(n for n in vessel.responses if not split_sensor(n)[1])[:_MOST_RESPONSES]


@lru_cache(maxsize=32)
def rao_sample(vessel: Vessel) -> Floats:
    """Her RAOs at the sensor in a few waves and at a few speeds, shape (responses, values)."""
    names, speeds = responses_of(vessel), np.unique(np.clip(_SPEEDS, *vessel.raos.speed_range))
    raos = np.stack([vessel.transfer(names, float(s), _OMEGA, _BETA) for s in speeds], axis=1)
    return np.ascontiguousarray(raos.reshape(len(names), -1), complex).view(float)


def path_of(vessel: Vessel) -> Path:
    """The file of her network, whether it is there or not."""
    return cache.folder() / _name(vessel)


@lru_cache(maxsize=32)
def _name(vessel: Vessel) -> str:
    # Coarsely rounded, so that another machine's arithmetic gives the same name.
    sample = rao_sample(vessel)
    sizes = np.abs(sample).max(axis=1, keepdims=True) + 1e-30
    rounded = np.round(100 * np.hstack([sample / sizes, np.log(sizes)])).astype("<i4").tobytes()
    trust = rao_uncertainty(vessel)
    facts = (*responses_of(vessel), vessel.raos.source, f"{trust.roll_period:.2f} {trust.hs:.3f}")
    return cache.key(
        "network", VERSION, rounded, *facts, *np.round(vessel.raos.speed_range, 2).tolist()
    )


def make_room(vessel: Vessel) -> None:
    """Refuse a cache folder in which her network could not be kept."""
    folder = path_of(vessel).parent
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=folder):
            pass
    except OSError as error:
        mend = "Set SHIPBUOY_CACHE to a folder that is writable."
        raise InputError(f"cannot hold the network ({error.strerror})", mend, folder) from error


def save(network: Network, vessel: Vessel) -> Path:
    """Keep her network, in place of any earlier one."""
    arrays: dict[str, Any] = {}
    for name, value in vars(network).items():
        layered = isinstance(value, list)
        arrays |= {f"{name}.{i}": own for i, own in enumerate(value)} if layered else {name: value}
    make_room(vessel)
    with atomic_path(path_of(vessel)) as scratch:
        np.savez(scratch, allow_pickle=False, **arrays)
    return path_of(vessel)


def find(vessel: Vessel) -> Path:
    """The file of her network. At a draught that has none, it is that of her usual draught."""
    path = path_of(vessel)
    if not os.path.isfile(path) and vessel.loadings is not None:
        path = path_of(vessel.loadings())
    if not os.path.isfile(path):
        raise InputError(
            f"the method learned has no network for {vessel.name} in {path.parent}: none was "
            "trained, or her RAOs, her sensor or shipbuoy's version have changed since",
            _TRAIN,
        )
    return path


def load(vessel: Vessel) -> Network:
    """Her network, which is read again if it has been trained anew."""
    path = find(vessel)
    return _read(path, path.stat().st_mtime_ns)


@lru_cache(maxsize=8)
def _read(path: Path, _changed: int) -> Network:
    try:
        with path.open("rb") as file, np.load(file) as stored:
            arrays: dict[str, Any] = {}
            for name in (field.name for field in fields(Network)):
                layers = [stored[key] for key in sorted(stored) if key.startswith(f"{name}.")]
                arrays[name] = layers or stored[name]
    except Exception as error:  # NumPy and zipfile raise errors of many kinds for damage
        raise InputError("this network is damaged or cannot be read", _TRAIN, path) from error
    return Network(**arrays)
