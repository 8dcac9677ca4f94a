"""The plain log: a time and named columns, in a CSV file or a DataFrame."""

import os
from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

from shipbuoy.arrays import Floats
from shipbuoy.files import atomic_path
from shipbuoy.motions.formats.cells import CellReader
from shipbuoy.motions.formats.columns import identify, label_of
from shipbuoy.motions.formats.faults import Faults
from shipbuoy.motions.formats.rows import Rows
from shipbuoy.motions.formats.text import TextTable, open_text
from shipbuoy.motions.log import MotionLog
from shipbuoy.vessel.conventions import UNITS, Conventions
from shipbuoy.vessel.vessel import Vessel

_WRITTEN_ROWS = 100_000  # at a time


def read_file(
    path: str | os.PathLike[str],
    vessel: Vessel,
    faults: Faults,
    progress: Callable[[float], None],
    partial: bool,
) -> Iterator[Rows]:
    """A CSV file's rows, block by block."""
    with open_text(path) as (file, share_read):
        table = TextTable(file, faults.source)
        layout = identify(table.header, vessel, faults, partial)
        reader = CellReader(layout, faults)
        for block in table.blocks([layout.time, *layout.channels]):
            progress(share_read())
            yield reader.read(block.cells, block.lines, block.ragged)


def read_frame(
    frame: pd.DataFrame,
    vessel: Vessel,
    faults: Faults,
    progress: Callable[[float], None],
    partial: bool,
) -> Iterator[Rows]:
    """A DataFrame's rows, counted from 0."""
    labels = [str(label) for label in frame.columns]
    cells = [frame.iloc[:, place].reset_index(drop=True) for place in range(len(labels))]
    if "time" not in (label.strip().lower() for label in labels):
        dated = [p for p, column in enumerate(cells) if column.dtype.kind == "M"]
        if frame.index.dtype.kind in "Mm" or str(frame.index.name).lower() == "time":
            labels.append("time")
            cells.append(pd.Series(frame.index))
        elif len(dated) == 1:
            labels[dated[0]] = "time"
    reader = CellReader(identify(labels, vessel, faults, partial), faults)
    progress(0.0)
    if len(frame):
        yield reader.read(dict(enumerate(cells)), np.arange(len(frame)), np.arange(0))


def to_frame(log: MotionLog, conventions: Conventions | None = None) -> pd.DataFrame:
    """The log in the plain log's columns and units, or as declared, with ``time`` in UTC."""
    return pd.DataFrame(
        {"time": pd.to_datetime(_moments(log.time), utc=True), **_columns(log, conventions)}
    )


def write_plain_log(
    log: MotionLog, path: str | os.PathLike[str], conventions: Conventions | None = None
) -> None:
    """Write a CSV file with ISO 8601 times and values to seven digits."""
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
    return {
        label_of(name, own): values / (own.column(name).scale(name) if name in UNITS else 1)
        for name, values in log.columns.items()
    }
