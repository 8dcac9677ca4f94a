"""The plain log: a time and named columns, in a table of any kind."""

from __future__ import annotations

import os
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from shipbuoy.arrays import Floats
from shipbuoy.files import atomic_path
from shipbuoy.logs.backwards import oldest_first
from shipbuoy.logs.cells import CellReader
from shipbuoy.logs.channels import label_of
from shipbuoy.logs.columns import identify
from shipbuoy.logs.faults import Faults
from shipbuoy.logs.rows import Rows
from shipbuoy.motions.log import MotionLog
from shipbuoy.tables.table import Table
from shipbuoy.vessel.conventions import UNITS, Conventions
from shipbuoy.vessel.vessel import Vessel

if TYPE_CHECKING:
    import pandas as pd

_WRITTEN_ROWS = 100_000  # at a time


def read_table(table: Table, vessel: Vessel, faults: Faults, partial: bool) -> Iterator[Rows]:
    """A table's rows, block by block."""
    faults.unit = table.unit
    layout = identify(table.header, vessel, faults, partial)
    reader = CellReader(layout, vessel.conventions, faults, table.decimal)
    places = [*(layout.time.places if layout.time else ()), *layout.channels]
    return oldest_first(map(reader.read, table.blocks(list(dict.fromkeys(places)))))


def to_frame(log: MotionLog, conventions: Conventions | None = None) -> pd.DataFrame:
    """The log in the plain log's columns and units, or as declared, with ``time`` in UTC."""
    import pandas as pd

    return pd.DataFrame(
        {"time": pd.to_datetime(_moments(log.time), utc=True), **_columns(log, conventions)}
    )


def write_plain_log(
    log: MotionLog, path: str | os.PathLike[str], conventions: Conventions | None = None
) -> None:
    """Write a CSV file with ISO 8601 times and values to seven digits."""
    import pandas as pd

    moments, columns = _moments(log.time), _columns(log, conventions)
    if np.all(moments.astype(np.int64) % 1000 == 0):
        moments = moments.astype("datetime64[ms]")
    with atomic_path(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
        for start in range(0, max(len(moments), 1), _WRITTEN_ROWS):
            rows = slice(start, start + _WRITTEN_ROWS)
            time = np.datetime_as_string(moments[rows], timezone="UTC")
            pd.DataFrame({"time": time} | {k: v[rows] for k, v in columns.items()}).to_csv(
                file, header=start == 0, index=False, float_format="%.7g", lineterminator="\n"
            )


def _moments(time: Floats) -> Floats:
    return np.round(time * 1e6).astype(np.int64).astype("datetime64[us]")


def _columns(log: MotionLog, conventions: Conventions | None) -> dict[str, Floats]:
    own = conventions or Conventions()
    return {label_of(name, own): values / _scale(name, own) for name, values in log.columns.items()}


def _scale(name: str, conventions: Conventions) -> float:
    if name in UNITS:
        return conventions.column(name).scale(name)
    return np.pi / 180 if name in ("latitude", "longitude") else 1.0
