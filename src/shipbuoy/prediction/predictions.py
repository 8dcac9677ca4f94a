"""What `predict` returns."""

from __future__ import annotations

import os
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from shipbuoy.prediction.sheets import TEXTS, Sheets
from shipbuoy.prediction.table import table
from shipbuoy.results.guard import check_replaceable
from shipbuoy.results.output import format_of
from shipbuoy.results.rows import as_frame

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr
    from matplotlib.figure import Figure

_MOST_IN_REPR = 3


class Predictions:
    """Her predicted motions, as `predict` returns them.

    Iterating gives a dict for each window, heading and speed, as in the JSON output. It prints as
    a table.
    """

    def __init__(self, sheets: Sheets) -> None:
        self._sheets = sheets

    def __iter__(self) -> Iterator[dict[str, Any]]:
        return self._sheets.rows()

    def __len__(self) -> int:
        return sum(len(sheet.headings_deg) * len(sheet.speeds_kn) for sheet in self._sheets.each)

    def __str__(self) -> str:
        return self._sheets.text("table").rstrip()

    def __repr__(self) -> str:
        more = len(self._sheets.each) - _MOST_IN_REPR
        text = table(self._sheets.each[:_MOST_IN_REPR], self._sheets.duration).rstrip()
        return text if more <= 0 else f"{text}\n... and {more:,} more windows"

    def to_dataframe(self) -> pd.DataFrame:
        """The rows, with the columns of the CSV output. What is not known is NaN."""
        return as_frame(self._sheets.columns(), self._sheets.flat_rows(), TEXTS)

    def to_xarray(self) -> xr.Dataset:
        """Each figure over ``time``, ``heading`` and ``speed``, as in the NetCDF output."""
        return self._sheets.dataset()

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a ``.json``, ``.csv``, ``.nc`` or ``.txt`` file, but never over a log."""
        file_format = format_of(path)
        check_replaceable(path, self._sheets.read)
        self._sheets.write(path, file_format)

    def plot(self, path: str | os.PathLike[str] | None = None) -> Figure:
        """The diagram over all headings and speeds, for the latest window with a sea."""
        if path is not None:
            check_replaceable(path, self._sheets.read)
        return self._sheets.plot(path)
