"""Reading motion logs.

A format yields `Rows` in the file's order and reports what it cannot read to `Faults`. Putting
them in time order is common to all formats.
"""

from __future__ import annotations

import logging
import os
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

from shipbuoy.errors import InputError
from shipbuoy.motions.formats.faults import Faults
from shipbuoy.motions.formats.order import in_order
from shipbuoy.motions.formats.rows import Rows
from shipbuoy.motions.log import MotionLog
from shipbuoy.vessel.vessel import Vessel

if TYPE_CHECKING:
    import pandas as pd

_logger = logging.getLogger(__name__)


def read_log(
    log: str | os.PathLike[str] | pd.DataFrame,
    vessel: Vessel,
    progress: Callable[[float], None] | None = None,
    *,
    partial: bool = False,
) -> Iterator[MotionLog]:
    """A file or a DataFrame as pieces in time order. ``progress`` is told the share read.

    A ``partial`` log is one of several to be joined, and need not hold motions.
    """
    import pandas as pd

    from shipbuoy.motions.formats import plain

    tell = progress or (lambda share: None)
    if isinstance(log, pd.DataFrame):
        faults = Faults("DataFrame", "row")
        blocks = plain.read_frame(log, vessel, faults, tell, partial)
    elif isinstance(log, str | os.PathLike):
        faults = Faults(os.fspath(log), "line")
        blocks = _read_file(log, vessel, faults, tell, partial)
    else:
        raise InputError(f"a {type(log).__name__} is not a log", "Give a path or a DataFrame.")
    has_rows = has_motions = False
    for rows in in_order(blocks, faults):
        piece = MotionLog(faults.source, rows.time, rows.columns, faults.take_notes())
        has_rows, has_motions = True, has_motions or len(piece.motion_times()) > 0
        yield piece
    if not has_rows:
        raise InputError("has no rows of samples", "Check that it is whole.", faults.source)
    if not has_motions and not partial:
        _logger.warning("%s: its motion columns hold no values.", faults.source)
    faults.sum_up()
    tell(1.0)


def _read_file(
    path: str | os.PathLike[str],
    vessel: Vessel,
    faults: Faults,
    progress: Callable[[float], None],
    partial: bool,
) -> Iterator[Rows]:
    from shipbuoy.motions.formats import plain
    from shipbuoy.tables.opening import opened

    with opened(path) as source:
        try:
            from shipbuoy.motions.formats import telegrams

            recognised = telegrams.recognises(source.head)
        except (ImportError, AttributeError):
            recognised = False
        if recognised:
            for rows in telegrams.read(source.file, vessel, faults):
                progress(source.share_read())
                yield rows
            return
    yield from plain.read_file(path, vessel, faults, progress, partial)
