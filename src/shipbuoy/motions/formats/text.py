"""Reading a text table in blocks, with each line's number."""

import csv
import io
import os
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TextIO

import numpy as np
import pandas as pd

from shipbuoy.arrays import Integers
from shipbuoy.errors import InputError

BLOCK_SIZE = 4_000_000  # characters
LONGEST_LINE = 1_000_000  # characters
MOST_COLUMNS = 10_000

_QUOTED = re.compile(r'"([^"\n]*)"')


@dataclass(frozen=True)
class Block:
    """Cells by column, their line numbers, and the lines that had too few or too many cells."""

    cells: dict[int, pd.Series]
    lines: Integers
    ragged: Integers


class TextTable:
    """A header line, then rows. Empty lines and those that start with # are passed over."""

    def __init__(self, file: TextIO, source: str, delimiter: str = ",") -> None:
        self._file, self._source, self._delimiter = file, source, delimiter
        self._line = 0
        text = "#"
        while text and _is_blank(text):
            text = self._rest_of_line(self._line + 1)
            self._line += 1
        if not text:
            raise InputError("is empty", "Check that it is the right file.", source)
        if "\0" in text or text.count(delimiter) >= MOST_COLUMNS:
            raise InputError(
                f"is not a text table of at most {MOST_COLUMNS:,} columns",
                "Unpack it or export it as CSV.",
                source,
            )
        self.header = self._cells(self._unquoted(text))

    def blocks(self, places: Sequence[int]) -> Iterator[Block]:
        """The cells of the columns at these places."""
        while text := self._file.read(BLOCK_SIZE):
            text += self._rest_of_line(self._line + text.count("\n") + 1)
            lines = self._unquoted(text).replace("\0", "?").removesuffix("\n").split("\n")
            numbers = self._line + 1 + np.arange(len(lines))
            self._line += len(lines)
            whole, ragged = self._sort_out(lines, numbers)
            if len(whole) or len(ragged):
                cells = self._parse([lines[index] for index in whole.tolist()], places)
                yield Block(cells, numbers[whole], numbers[ragged])

    def _sort_out(self, lines: list[str], numbers: Integers) -> tuple[Integers, Integers]:
        """The indices of the whole lines and of the ragged ones. Trailing delimiters are cut."""
        delimiter, wanted = self._delimiter, len(self.header) - 1
        counts = np.array([line.count(delimiter) for line in lines])
        for index in np.flatnonzero(counts > wanted).tolist():
            *cells, excess = lines[index].split(delimiter, wanted + 1)
            if not excess.strip(delimiter + " \t"):
                lines[index], counts[index] = delimiter.join(cells), wanted
        rows = np.ones(len(lines), bool)
        for index, line in enumerate(lines):
            if not line[:1].isdigit():
                blank = _is_blank(line.replace(delimiter, ""))
                rows[index] = not (blank or self._is_header(line, numbers[index]))
        return np.flatnonzero(rows & (counts == wanted)), np.flatnonzero(rows & (counts != wanted))

    def _is_header(self, line: str, number: int) -> bool:
        """Whether a line repeats the header, as in files that were joined."""
        cells = self._cells(line.lstrip("\ufeff"))
        if cells != self.header and len(set(cells) & set(self.header) - {""}) > 1:
            raise InputError(
                "a second header names other columns, or the same in another order",
                "Split the file there.",
                self._source,
                f"line {number}",
            )
        return cells == self.header

    def _parse(self, lines: list[str], places: Sequence[int]) -> dict[int, pd.Series]:
        if not lines:
            return {place: pd.Series([], dtype=float) for place in places}
        frame = pd.read_csv(
            io.BytesIO("\n".join(lines).encode()),
            sep=self._delimiter,
            header=None,
            usecols=list(places),
            quoting=csv.QUOTE_NONE,
            skipinitialspace=True,
            skip_blank_lines=False,
            low_memory=False,
        )
        return {place: frame[place] for place in places}

    def _cells(self, line: str) -> list[str]:
        return [
            cell.strip() for cell in line.rstrip(self._delimiter + " \n").split(self._delimiter)
        ]

    def _unquoted(self, text: str) -> str:
        """The text without quotes. None can span lines, so a stray one spoils only its cell."""
        return _QUOTED.sub(lambda match: match[1].replace(self._delimiter, ";"), text)

    def _rest_of_line(self, number: int) -> str:
        text = self._file.readline(LONGEST_LINE)
        if len(text) == LONGEST_LINE:
            raise InputError(
                f"is longer than {LONGEST_LINE:,} characters",
                "Give a CSV file with one sample to a line.",
                self._source,
                f"line {number}",
            )
        return text


@contextmanager
def open_text(path: str | os.PathLike[str]) -> Iterator[tuple[TextIO, Callable[[], float]]]:
    """A file in UTF-8 or UTF-16 with any line ends, and a function for the share of it read."""
    try:
        with open(path, "rb") as raw:
            size = os.fstat(raw.fileno()).st_size if raw.seekable() else 0
            encoding = "utf-16" if raw.peek(2)[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
            with io.TextIOWrapper(raw, encoding, errors="replace") as file:
                yield file, lambda: min(raw.tell() / size, 1.0) if size else 0.0
    except OSError as error:
        raise InputError(
            f"cannot be read ({error.strerror or error})", "Check the log's path.", path
        ) from error


def _is_blank(line: str) -> bool:
    return line.lstrip()[:1] in ("", "#")
