"""Reading motion logs.

A format yields `Rows` in the file's order and reports what it cannot read to `Faults`. Putting
them in time order is common to all formats.
"""

from __future__ import annotations

import logging
import math
import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, suppress
from dataclasses import replace
from typing import TYPE_CHECKING

from shipbuoy.arrays import Floats
from shipbuoy.errors import InputError
from shipbuoy.logs.faults import Faults, SilentFaults
from shipbuoy.logs.order import in_order
from shipbuoy.logs.rows import Rows
from shipbuoy.motions.log import NAVIGATION, MotionLog
from shipbuoy.tables.clock import FASTEST_RATE
from shipbuoy.tables.opening import opened
from shipbuoy.vessel.conventions import Column
from shipbuoy.vessel.vessel import Vessel

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr

ALWAYS = (-math.inf, math.inf)

_logger = logging.getLogger(__name__)


def read_log(
    log: str | os.PathLike[str] | pd.DataFrame | xr.Dataset,
    vessel: Vessel,
    progress: Callable[[float], None] | None = None,
    *,
    partial: bool = False,
    span: tuple[float, float] = ALWAYS,
) -> Iterator[MotionLog]:
    """A file, DataFrame or Dataset as pieces in time order. ``progress`` is told the share read.

    A ``partial`` log is one of several to be joined, and need not hold motions. Only samples
    within ``span``, in Unix seconds, are given.
    """
    on_progress = progress or (lambda share: None)
    if isinstance(log, str | os.PathLike):
        faults = Faults(os.fspath(log), "line")
        blocks = _read_file(log, vessel, faults, on_progress, partial, span)
    else:
        faults = Faults(type(log).__name__, "row")
        blocks = _read_frame(log, vessel, faults, partial)
    has_rows = has_motions = False
    for rows in in_order(blocks, faults):
        _check_rate(rows, faults)
        columns = _of_sensor(rows.columns, faults.source, vessel) if partial else rows.columns
        piece = MotionLog(faults.source, rows.time, columns, faults.take_notes())
        has_motions = has_motions or len(piece.motion_times()) > 0
        if len((piece := piece.between(*span)).time):
            has_rows = True
            yield piece
    if not has_rows and span != ALWAYS:
        _logger.warning("%s has no samples in the time range.", faults.source)
    elif not has_rows:
        raise InputError("has no rows of samples", "Check that it is whole.", faults.source)
    elif not has_motions and not partial:
        _logger.warning("%s: its motion columns hold no values.", faults.source)
    faults.sum_up()
    on_progress(1.0)


def _of_sensor(columns: dict[str, Floats], source: str, vessel: Vessel) -> dict[str, Floats]:
    """A joined file whose name holds that of an array's sensor gives that sensor's channel."""
    stem = os.path.basename(source).lower()
    named = [name for name in vessel.imus if name.lower() in stem]
    if not named:
        return columns
    sensor = max(named, key=len)
    own = {f"{n}@{sensor}": columns[n] for n in ("acc_z", "heave") if n in columns}
    return own | {n: v for n, v in columns.items() if n in NAVIGATION or "@" in n}


def with_columns_of(logs: Iterable[str | os.PathLike[str]], vessel: Vessel) -> Vessel:
    """The vessel as if her file declared the columns that these logs agree on.

    Advice on a column such as ``ROLL_RAD`` must start from the unit and sign that its name gives.
    """
    from shipbuoy.logs import columns
    from shipbuoy.logs.kinds import log_kind
    from shipbuoy.tables.reading import table_in

    found: dict[str, set[Column]] = {}
    for path in filter(os.path.isfile, logs):  # a pipe can be read only once
        with opened(path) as source:
            if log_kind(source) != "table":
                return vessel
            with table_in(source, columns.knows(vessel)) as table:
                layout = columns.identify(table.header, vessel, SilentFaults(source.name, ""), True)
        for name, column in layout.columns.items():
            found.setdefault(name, set()).add(column)
    own = vessel.conventions
    agreed = {
        name: column
        for name, (column, *others) in found.items()
        if not others and column != own.column(name)
    }
    omitted = frozenset(pair for pair in own.omitted if pair[0] not in agreed)
    return replace(
        vessel, conventions=replace(own, columns={**own.columns, **agreed}, omitted=omitted)
    )


def is_log(path: str, vessel: Vessel, partial: bool = False) -> bool:
    """Whether a file starts as a log of hers does."""
    from shipbuoy.logs import columns
    from shipbuoy.logs.kinds import log_kind
    from shipbuoy.tables.reading import table_in

    with opened(path) as source, suppress(InputError):
        if log_kind(source) == "table":
            with table_in(source, columns.knows(vessel)) as table:
                columns.identify(table.header, vessel, SilentFaults(path, ""), partial)
        return True
    return False


def _read_frame(frame: object, vessel: Vessel, faults: Faults, partial: bool) -> Iterator[Rows]:
    import pandas as pd

    from shipbuoy.logs import columns, plain
    from shipbuoy.tables.columnar import FrameTable

    if isinstance(frame, pd.DataFrame):
        return plain.read_table(FrameTable(frame), vessel, faults, partial)
    import xarray as xr

    from shipbuoy.tables.dataset import dataset_table

    if not isinstance(frame, xr.Dataset):
        mend = "Give a path, a DataFrame or an xarray Dataset."
        raise InputError(f"a {type(frame).__name__} is not a log", mend)
    table = dataset_table(frame, faults.source, columns.knows(vessel))
    return plain.read_table(table, vessel, faults, partial)


def _read_file(
    path: str | os.PathLike[str],
    vessel: Vessel,
    faults: Faults,
    progress: Callable[[float], None],
    partial: bool,
    span: tuple[float, float],
) -> Iterator[Rows]:
    from shipbuoy.logs import black_box, columns, plain, telegrams
    from shipbuoy.logs.kinds import log_kind
    from shipbuoy.tables.reading import table_in

    with opened(path) as source, ExitStack() as stack:
        if (kind := log_kind(source)) == "store":
            yield from black_box.read(source.name, faults, span, progress)
            return
        if kind == "telegrams":
            blocks = telegrams.read(source.file, vessel, faults, partial)
        else:
            table = stack.enter_context(table_in(source, columns.knows(vessel)))
            blocks = plain.read_table(table, vessel, faults, partial)
        for rows in blocks:
            progress(source.share_read())
            yield rows


def _check_rate(rows: Rows, faults: Faults) -> None:
    """Refuse a rate at which a window would not fit in memory."""
    count = len(rows) // 2
    middle = rows.time[count // 2 :][:count]
    if count and count > 1.05 * FASTEST_RATE * (middle[-1] - middle[0] + 1):
        raise InputError(
            f"has more than {FASTEST_RATE:,.0f} rows to a second, the limit",
            'Check that its clock runs. If it does not count seconds, add unit = "days" or the '
            "like under [log.time] in the vessel file.",
            faults.source,
        )
