"""A sheet of an xlsx workbook, row by row."""

import datetime
import itertools
import zipfile
from collections.abc import Iterator, Sequence
from typing import Any, BinaryIO

import numpy as np
import pyarrow as pa

from shipbuoy.errors import InputError
from shipbuoy.tables import header
from shipbuoy.tables.table import (
    BLOCK_ROWS,
    MOST_COLUMNS,
    MOST_TITLE_LINES,
    Block,
    Cells,
    Knows,
)

MOST_SHEET_BYTES = 1_000_000_000  # unpacked
MOST_OTHER_BYTES = 64_000_000  # of the shared texts and all else that is held in memory
MOST_PACKING = 100  # times, for a part of over 10 MB
_MOST_ROWS, _MOST_SHEETS = 1_048_576, 20


class SheetTable:
    """The sheet whose header has the most known names."""

    unit = "row"
    decimal: str | None = "."

    def __init__(self, file: BinaryIO, source: str, knows: Knows) -> None:
        import openpyxl

        _check_size(file, source)
        self._source = source
        book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
        found = []
        for sheet in book.worksheets[:_MOST_SHEETS]:
            sheet.reset_dimensions()
            top = enumerate(itertools.islice(sheet.values, MOST_TITLE_LINES + 1))
            if best := header.find_header(header.candidate(i, _texts(r), knows) for i, r in top):
                found.append((best, sheet))
        if not found:
            raise InputError("is empty", "Check that it is the right file.", source)
        best, self._sheet = max(found, key=lambda pair: pair[0].known)
        self._names, self._start = best.cells[:MOST_COLUMNS], best.index + 1
        top_rows = [_texts(row) for row in itertools.islice(self._sheet.values, self._start + 1)]
        units = top_rows[-1] if len(top_rows) > self._start else []
        if header.has_numbers(units):
            units = []
        self._above = [*top_rows[: self._start], units, []]
        self.header = header.labelled(self._names, units)

    def blocks(self, places: Sequence[int]) -> Iterator[Block]:
        """The cells of the columns at these places."""
        rows = (
            (number, [row[place] if place < len(row) else None for place in places])
            for number, row in enumerate(itertools.islice(self._sheet.values, _MOST_ROWS), 1)
            if number > self._start and self._is_row(row, number)
        )
        while some := list(itertools.islice(rows, BLOCK_ROWS)):
            columns = zip(*(cells for _, cells in some), strict=True)
            cells = dict(zip(places, map(_column, columns), strict=True))
            yield Block(cells, np.array([number for number, _ in some]))

    def _is_row(self, row: Sequence[Any], number: int) -> bool:
        if any(isinstance(cell, int | float) for cell in row):
            return True
        cells = _texts(row)
        if cells in self._above or cells[0].startswith("#"):
            return False
        if len(set(cells) & set(self._names) - {""}) > 1:
            cause = "a second header names other columns, or the same in another order"
            raise InputError(cause, "Split the sheet there.", self._source, f"row {number}")
        return True


def _check_size(file: BinaryIO, source: str) -> None:
    parts = zipfile.ZipFile(file).infolist()
    if not any(part.filename.startswith("xl/") for part in parts):
        raise InputError("is an archive, not a workbook", "Unpack it, or save as xlsx.", source)
    sheets = sum(p.file_size for p in parts if p.filename.startswith("xl/worksheets/"))
    others = sum(p.file_size for p in parts if not p.filename.startswith("xl/media/")) - sheets
    packed = any(p.file_size > max(10**7, MOST_PACKING * p.compress_size) for p in parts)
    if sheets > MOST_SHEET_BYTES or others > MOST_OTHER_BYTES or packed:
        raise InputError("unpacks to more than the limit for a workbook", "Save it as CSV.", source)


def _texts(row: Sequence[Any]) -> list[str]:
    return header.trimmed(["" if cell is None else str(cell).strip() for cell in row])


def _column(cells: Sequence[Any]) -> Cells:
    kinds = set(map(type, cells)) - {type(None)}
    if kinds <= {int, float}:
        return pa.array([None if cell is None else float(cell) for cell in cells], pa.float64())
    if kinds in ({datetime.datetime}, {datetime.timedelta}):
        return pa.array(cells)
    return pa.array([None if cell is None else str(cell) for cell in cells], pa.string())
