"""The plain RAO table: one CSV row for each speed, heading, frequency and response."""

import csv
import itertools
import math
import os
import re
from array import array
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from shipbuoy.arrays import Floats, Integers
from shipbuoy.errors import InputError
from shipbuoy.files import atomic_path
from shipbuoy.units import KNOT
from shipbuoy.vessel.conventions import TableConventions
from shipbuoy.vessel.formats.headings import all_round, on_circle
from shipbuoy.vessel.raos import MOTIONS, ROTATIONS
from shipbuoy.vessel.table import RaoTable

COLUMNS = ("speed_kn", "heading_deg", "omega_rad_s", "response", "amplitude", "phase_deg")
MOST_BYTES = 200_000_000
_RANGES = {
    "speed_kn": (-100.0, 100.0),
    "heading_deg": (-360.0, 720.0),
    "omega_rad_s": (0.0, 1000.0),  # the column may be declared to hold periods
    "amplitude": (0.0, 1e15),
    "phase_deg": (-1e6, 1e6),
}
_NAME = re.compile(r"\w[\w .\-/()\[\]]{0,63}")
_RESERVED = ("time", "heading", "speed", "draught", "latitude", "longitude")  # a log's columns

_Path = str | os.PathLike[str]


@dataclass(frozen=True)
class _Rows:
    """The file's rows: ``numbers`` has the columns of `_RANGES`, ``response`` indexes ``names``."""

    line: Integers
    numbers: Floats
    response: Integers
    names: tuple[str, ...]


def read_plain_table(
    path: _Path, depth: float | None = None, conventions: TableConventions | None = None
) -> RaoTable:
    """The table in a file, for water ``depth`` metres deep. Rows may come in any order."""
    try:
        if os.path.getsize(path) > MOST_BYTES:
            raise InputError(
                f"is larger than {MOST_BYTES // 10**6} MB, the limit for an RAO table",
                "Keep fewer speeds, headings or frequencies.",
                path,
            )
        with open(path, encoding="utf-8-sig", errors="replace", newline="") as file:
            rows = _read_rows(file, path)
    except OSError as error:
        raise InputError(
            f"cannot be read ({error.strerror or error})", "Check the RAO table's path.", path
        ) from error
    except csv.Error as error:
        raise InputError(f"is not CSV ({error})", "Give a plain RAO table.", path) from error
    return (conventions or TableConventions()).applied(_on_grid(rows, depth, path))


def write_plain_table(table: RaoTable, path: _Path) -> None:
    """Write a table so that `read_plain_table` gives it back, to six digits."""
    with atomic_path(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
        file.write(",".join(COLUMNS) + "\n")
        values = np.stack([v / _unit(name) for name, v in table.values.items()], axis=-1)
        values = values.transpose(0, 2, 1, 3).ravel()
        keys = itertools.product(
            *(
                [f"{number:.8g}" for number in axis]
                for axis in (table.speeds / KNOT, np.degrees(table.headings), table.omega)
            ),
            table.responses,
        )
        amplitudes, phases = np.abs(values).tolist(), np.angle(values, deg=True).tolist()
        for key, amplitude, phase in zip(keys, amplitudes, phases, strict=True):
            file.write(f"{','.join(key)},{amplitude:.6g},{phase if amplitude else 0:.6g}\n")


def _unit(name: str) -> float:
    return math.radians(1) if name in ROTATIONS else 1.0


def _read_rows(file: Iterable[str], path: _Path) -> _Rows:
    reader = csv.reader(file)
    filled = (row for row in reader if any(row) and not row[0].startswith("#"))
    header = [cell.strip().lower() for cell in next(filled, [])]
    if wrong := [name for name in COLUMNS if header.count(name) != 1]:
        raise InputError(
            f"needs exactly one column named {' and one named '.join(wrong)}; "
            f"its header is {','.join(header)[:120]!r}",
            f"A plain RAO table starts with the line {','.join(COLUMNS)}.",
            path,
        )
    places = [header.index(name) for name in _RANGES]
    name_place = header.index("response")
    numbers, lines, responses = array("d"), array("q"), array("q")
    names: dict[str, int] = {}
    spellings: dict[str, int] = {}
    for row in filled:
        if len(row) != len(header):
            raise InputError(
                f"has {len(row)} cells, and the header has {len(header)}",
                "Mend the line; decimals take a point.",
                path,
                f"line {reader.line_num}",
            )
        for column in places:
            try:
                numbers.append(float(row[column]))
            except ValueError:
                place = f"line {reader.line_num}, column {header[column]}"
                cause = f"{row[column][:40]!r} is not a number"
                raise InputError(cause, "Mend the cell.", path, place) from None
        if (spelling := row[name_place]) not in spellings:
            name = _response_name(spelling, path, reader.line_num)
            spellings[spelling] = names.setdefault(name, len(names))
        responses.append(spellings[spelling])
        lines.append(reader.line_num)
    table = np.array(numbers).reshape(-1, len(places))
    for (name, (low, high)), values in zip(_RANGES.items(), table.T, strict=True):
        if len(bad := np.flatnonzero(~((values >= low) & (values <= high)))):
            raise InputError(
                f"{values[bad[0]]:g} is not between {low:g} and {high:g}",
                "Mend the cell, and check the column's unit.",
                path,
                f"line {lines[bad[0]]}, column {name}",
            )
    waves = table[:, 2] > 0  # at zero frequency the long-wave limits hold anyway
    return _Rows(np.array(lines)[waves], table[waves], np.array(responses)[waves], tuple(names))


def _response_name(cell: str, path: _Path, line: int) -> str:
    name = cell.strip()
    if not _NAME.fullmatch(name) or name.lower() in _RESERVED:
        raise InputError(
            f"{name[:80]!r} cannot name a response",
            f"Use {', '.join(MOTIONS)}, or a name of up to 64 letters, digits and underscores "
            f"other than {', '.join(_RESERVED)}.",
            path,
            f"line {line}, column response",
        )
    return name.lower() if name.lower() in MOTIONS else name


def _on_grid(rows: _Rows, depth: float | None, path: _Path) -> RaoTable:
    speed, heading, frequency, amplitude, phase = rows.numbers.T
    turned = on_circle(heading)
    axes, indices = zip(
        *(np.unique(column, return_inverse=True) for column in (speed, frequency, turned)),
        strict=True,
    )
    speeds, omega, degrees = axes
    if len(omega) < 2:
        raise InputError(
            f"has {len(omega)} frequencies above zero",
            "Give rows for frequencies that cover the waves, about 0.2 to 2 rad/s.",
            path,
        )
    value = amplitude * np.exp(1j * np.radians(phase))
    # Sorted by cell, and within a cell with 0° before its repeat as 360°.
    order = np.lexsort((heading, np.abs(heading - turned), *indices[::-1], rows.response))
    cells = np.stack([rows.response, *indices])[:, order]
    repeat = np.append(False, (np.diff(cells) == 0).all(axis=0))
    clash = repeat[1:] & (np.diff(heading[order]) == 0) & (np.diff(value[order]) != 0)
    if clash.any():
        first, second = rows.line[order[np.argmax(clash) + np.arange(2)]]
        raise InputError(
            f"gives another value for the speed, heading, frequency and response of line {first}",
            "Keep one of the two.",
            path,
            f"line {second}",
        )
    shape = (len(rows.names), *map(len, axes))
    if lacking := math.prod(shape) - np.count_nonzero(~repeat):
        r, s, n, m = _first_hole(cells[:, ~repeat], shape)
        raise InputError(
            f"has no row for {rows.names[r]} at {speeds[s]:g} kn, heading {degrees[m]:g}° and "
            f"{omega[n]:.8g} rad/s ({lacking:,} missing in all)",
            "Give every response at every speed, heading and frequency that the table names.",
            path,
        )
    grid = value[order[~repeat]].reshape(shape)
    values = {name: part * _unit(name) for name, part in zip(rows.names, grid, strict=True)}
    headings, values, notes = all_round(degrees, values, path)
    return RaoTable(speeds * KNOT, omega, headings, values, depth, notes=notes)


def _first_hole(cells: Integers, shape: tuple[int, ...]) -> list[int]:
    """The first index of a grid that the sorted, distinct ``cells`` leave out."""
    count, digits = np.arange(cells.shape[1] + 1), []
    for size in reversed(shape):
        count, digit = np.divmod(count, size)
        digits.append(digit)
    expected = np.array(digits[::-1])
    differs = np.append((expected[:, :-1] != cells).any(axis=0), True)
    return [int(index) for index in expected[:, np.argmax(differs)]]
