"""Writing a calibrated vessel file, with the user's own lines and comments kept."""

import os
from collections.abc import Sequence
from pathlib import Path

import tomlkit

from shipbuoy.files import atomic_path
from shipbuoy.vessel.calibration import Calibration
from shipbuoy.vessel.file import read_text
from shipbuoy.vessel.loading import SAME_LOADING, separation
from shipbuoy.vessel.schema import FORMAT_VERSION

_Path = str | os.PathLike[str]


def write_calibrated(source: _Path, calibrations: Sequence[Calibration], target: _Path) -> None:
    """Copy a vessel file, with calibrations that replace any for the same loading."""
    document = tomlkit.parse(read_text(source))
    kept = [
        old.unwrap()
        for old in document.pop("calibration", [])
        if all(separation(old.get("draught_m"), c.draught_m) >= SAME_LOADING for c in calibrations)
    ]
    rao = document.get("rao", {})
    for key in ("file", "mesh"):
        if key in rao and not os.path.isabs(rao[key]):
            named = Path(source).parent / str(rao[key])
            rao[key] = Path(
                os.path.relpath(named.resolve(), Path(target).parent.resolve())
            ).as_posix()
    head = "" if "format_version" in document else f"format_version = {FORMAT_VERSION}\n"
    tables = [*kept, *(each.model_dump(exclude_none=True) for each in calibrations)]
    text = f"{head}{tomlkit.dumps(document).rstrip()}\n\n{tomlkit.dumps({'calibration': tables})}"
    with atomic_path(target) as scratch:
        scratch.write_text(text.replace("\r\n", "\n"), encoding="utf-8")
