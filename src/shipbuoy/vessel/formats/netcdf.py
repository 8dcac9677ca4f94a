"""Named variables of a NetCDF file.

The HDF5 library can hang or crash on a damaged file, so this module runs itself as a script to
do the reading, and imports nothing of the package at its top.
"""

import io
import math
import subprocess
import sys
from collections.abc import Collection
from typing import Any

import numpy as np

MOST_BYTES = 100_000_000  # of the variables, unpacked
MOST_SECONDS = 20.0
_TOO_LARGE = 3  # an exit status


def variables(raw: bytes, names: Collection[str]) -> dict[str, tuple[tuple[str, ...], Any]]:
    """The dimensions and values of those variables that the file has."""
    from shipbuoy.errors import InputError
    from shipbuoy.vessel.formats.content import AGAIN, too_large

    damaged = InputError("is a NetCDF file that is cut off or damaged", AGAIN)
    command = [sys.executable, "-P", __file__, *names]
    try:
        done = subprocess.run(command, input=raw, capture_output=True, timeout=MOST_SECONDS)
    except subprocess.TimeoutExpired:
        raise damaged from None
    if done.returncode:
        raise too_large(f"{MOST_BYTES // 10**6} MB") if done.returncode == _TOO_LARGE else damaged
    with np.load(io.BytesIO(done.stdout)) as found:
        return {n: (tuple(found[f"{n}.axes"].tolist()), found[n]) for n in names if n in found}


def _extract(raw: bytes, names: list[str]) -> dict[str, Any]:
    file: Any
    if raw.startswith(b"CDF"):
        from scipy.io import netcdf_file

        file = netcdf_file(io.BytesIO(raw))
    else:
        import h5netcdf  # type: ignore[import-untyped, unused-ignore]

        file = h5netcdf.File(io.BytesIO(raw), "r", phony_dims="access")
    found: dict[str, Any] = {}
    room = MOST_BYTES
    for name in set(names) & set(file.variables):
        variable = file.variables[name]
        size = max(math.prod(variable.shape), math.prod(getattr(variable, "chunks", None) or ()))
        dtype = np.dtype(getattr(variable, "dtype", float))
        if (room := room - size * (1000 if dtype.kind in "OU" else max(dtype.itemsize, 8))) < 0:
            sys.exit(_TOO_LARGE)
        values, axes = np.asarray(variable[...]), list(variable.dimensions)
        if values.dtype == "S1" and values.ndim == 2:  # text, letter by letter
            values, axes = np.array([b"".join(row) for row in values]), axes[:1]
        if values.dtype.kind in "OS":
            words = [word.decode() if isinstance(word, bytes) else word for word in values.flat]
            values = np.array([word[:200] for word in words]).reshape(values.shape)
        found[name], found[f"{name}.axes"] = values, np.array(axes, str)
    return found


if __name__ == "__main__":
    _packed = io.BytesIO()
    np.savez(_packed, **_extract(sys.stdin.buffer.read(), sys.argv[1:]))
    sys.stdout.buffer.write(_packed.getvalue())
