"""Turning a table's cells into times and SI values."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from pandas.api import types

from shipbuoy.arrays import Floats, Integers, Mask
from shipbuoy.errors import InputError
from shipbuoy.motions.formats.columns import Channel, Layout
from shipbuoy.motions.formats.faults import Faults
from shipbuoy.motions.formats.rows import Rows

_TIME_RANGE = (-2e9, 9e9)  # Unix seconds: 1906 to 2255
_EPOCH = pd.Timestamp(0, tz="UTC")
_SHORTEST_STAMP = len("20260131T120000")
_EMPTY = ("", "nan", "NaN", "NaT", "None", "<NA>")
_PROBE = 200  # cells that decide between seconds and ISO 8601


class CellReader:
    """Reads the blocks of one table. What is unreadable becomes missing, and is reported."""

    def __init__(self, layout: Layout, faults: Faults) -> None:
        self._layout, self._faults = layout, faults
        self._in_seconds: bool | None = None
        self._latest: float | None = None

    def read(self, cells: Mapping[int, pd.Series], lines: Integers, ragged: Integers) -> Rows:
        """A block's rows, from its cells by column. ``ragged`` lines were left out of it."""
        stamps = cells[self._layout.time]
        time = self._times(stamps)
        timed = (time > _TIME_RANGE[0]) & (time < _TIME_RANGE[1])
        if self._latest is None and not timed.any():
            self._refuse(stamps, lines, ragged)
        known = time[timed] if timed.any() else np.array([self._latest])

        def near(faulty: Integers) -> Floats:
            return np.asarray(known[np.maximum(np.searchsorted(lines[timed], faulty) - 1, 0)])

        shape = f"it does not have the header's {len(self._layout.labels)} cells, and is left out"
        self._faults.report(ragged, near(ragged), lambda _: shape)
        untimed = stamps[~timed]
        self._faults.report(
            lines[~timed],
            near(lines[~timed]),
            lambda i: f"{_shown(untimed.iloc[i])} is not a time, and its row is left out",
            self._layout.labels[self._layout.time],
        )
        self._latest = float(known[-1])
        rows = Rows(lines[timed], time[timed], {})
        for place, channel in self._layout.channels.items():
            label = self._layout.labels[place]
            rows.columns[channel.name] = self._values(cells[place][timed], channel, label, rows)
        return rows

    def _times(self, stamps: pd.Series) -> Floats:
        if types.is_timedelta64_dtype(stamps):
            return np.asarray(stamps.dt.as_unit("us").to_numpy() / np.timedelta64(1, "s"))
        if not types.is_datetime64_any_dtype(stamps):
            if self._in_seconds is None and len(given := stamps.dropna()):
                probe = given.iloc[:: max(len(given) // _PROBE, 1)]
                self._in_seconds = bool(np.isfinite(_numbers(probe)).mean() > 0.5)
            if self._in_seconds:
                return _numbers(stamps)
            text = stamps.astype(str)
            text = text.where(
                text.str.len() >= _SHORTEST_STAMP
            )  # pandas would take "2026" or "now"
            stamps = pd.to_datetime(text, format="ISO8601", utc=True, errors="coerce")
        moments = stamps.dt.tz_localize("UTC") if stamps.dt.tz is None else stamps
        microseconds = moments.dt.as_unit("us") - _EPOCH.as_unit("us")
        return np.asarray(microseconds.to_numpy() / np.timedelta64(1, "s"))

    def _values(self, cells: pd.Series, channel: Channel, label: str, rows: Rows) -> Floats:
        values = _numbers(cells)
        sound = np.abs(values) <= channel.limit
        faulty = _filled(cells, ~sound)

        def cause(index: int) -> str:
            kind = "a number" if np.isnan(values[faulty[index]]) else "a possible value"
            return f"{_shown(cells.iloc[faulty[index]])} is not {kind}, and is left out"

        self._faults.report(rows.line[faulty], rows.time[faulty], cause, label)
        return channel.converted(values)

    def _refuse(self, stamps: pd.Series, lines: Integers, ragged: Integers) -> None:
        source, unit = self._faults.source, self._faults.unit
        if len(ragged) > len(lines):
            raise InputError(
                f"the lines do not have the header's {len(self._layout.labels)} cells",
                "Put commas between cells, and write decimals with a point.",
                source,
                f"{unit} {ragged[0]}",
            )
        raise InputError(
            f"{_shown(stamps.iloc[0])} is not a time, and nor are those after it",
            "Write ISO 8601, such as 2026-01-31T12:00:00.2Z, or seconds (not milliseconds).",
            source,
            f"{unit} {lines[0]}, column time",
        )


def _numbers(cells: pd.Series) -> Floats:
    if not (types.is_float_dtype(cells) or types.is_integer_dtype(cells)):
        cells = pd.to_numeric(cells.astype(str), errors="coerce")
    return cells.to_numpy(float, na_value=np.nan)


def _filled(cells: pd.Series, among: Mask) -> Integers:
    """The indices of those cells that are not empty."""
    index = np.flatnonzero(among & cells.notna().to_numpy())
    return np.asarray(index[~cells.iloc[index].astype(str).str.strip().isin(_EMPTY).to_numpy()])


def _shown(cell: object) -> str:
    text = str(cell)
    return "an empty cell" if text in _EMPTY else repr(text[:40])
