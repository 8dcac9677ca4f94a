"""Estimates as JSON objects, and as the flat rows of CSV files and DataFrames."""

from __future__ import annotations

import csv
import io
import json
import math
from collections.abc import Container, Iterable, Sequence
from dataclasses import fields
from itertools import chain
from typing import TYPE_CHECKING, Any

from shipbuoy.results.estimate import SYSTEM_FIELDS, Estimate

if TYPE_CHECKING:
    import pandas as pd

FIELDS = tuple(field.name for field in fields(Estimate) if field.compare)
TIMES = ("start", "end")
TEXTS = ("source", "method", "responses", "quality", "warnings")
SYSTEM_SLOTS = 4  # every file has this many, so that files stack

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def as_object(estimate: Estimate) -> dict[str, Any]:
    """The window's fields, with None for any number that is not finite."""
    return {name: _strict(value) for name, value in estimate.to_dict().items()}


def as_text(value: str | list[str]) -> str:
    """A text field as one string that UTF-8 can hold, whatever bytes a file's name had."""
    text = value if isinstance(value, str) else " | ".join(value)
    return text.encode(errors="backslashreplace").decode()


def to_json(estimates: Sequence[Estimate]) -> str:
    """One array, with each window's object on a line of its own."""
    lines = (json.dumps(as_object(estimate), allow_nan=False) for estimate in estimates)
    return "[\n" + ",\n".join(lines) + "\n]\n" if estimates else "[]\n"


def to_csv(estimates: Sequence[Estimate]) -> str:
    """Flat rows."""
    return as_csv(flat_columns(), map(_row, estimates))


def as_csv(columns: Sequence[str], rows: Iterable[Iterable[Any]]) -> str:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(
        (f"'{c}" if isinstance(c, str) and c.startswith(_FORMULA_STARTS) else c for c in row)
        for row in chain([columns], rows)
    )
    return text.getvalue()


def to_dataframe(estimates: Sequence[Estimate]) -> pd.DataFrame:
    """Flat rows."""
    kinds = [name for name in flat_columns() if name.endswith("_kind")]
    return as_frame(flat_columns(), map(_row, estimates), (*TEXTS, *kinds))


def as_frame(
    columns: Sequence[str], rows: Iterable[Sequence[Any]], texts: Container[str]
) -> pd.DataFrame:
    """Times are in UTC, and all else but ``texts`` is floats, even where no number is known."""
    import pandas as pd

    frame = pd.DataFrame(list(rows), columns=list(columns))
    for name in columns:
        if name in TIMES:
            frame[name] = pd.to_datetime(frame[name], format="ISO8601", utc=True)
        elif name not in texts:
            frame[name] = frame[name].astype(float)
    return frame


def flat_columns() -> list[str]:
    """The names of a flat row's cells."""
    columns = []
    for name in FIELDS:
        if name == "systems":
            slots = range(1, SYSTEM_SLOTS + 1)
            columns += [f"system{slot}_{part}" for slot in slots for part in SYSTEM_FIELDS]
        else:
            columns += [f"{name}_low", f"{name}_high"] if name.endswith("_90") else [name]
    return columns


def _strict(value: Any) -> Any:
    if isinstance(value, list):
        return [_strict(item) for item in value]
    if isinstance(value, dict):
        return {name: _strict(item) for name, item in value.items()}
    if value is None or isinstance(value, str):
        return value
    return float(value) if math.isfinite(value) else None


def _row(estimate: Estimate) -> list[Any]:
    row = []
    for name, value in as_object(estimate).items():
        if name == "systems":
            systems = (value + [{}] * SYSTEM_SLOTS)[:SYSTEM_SLOTS]
            row += [system.get(part) for system in systems for part in SYSTEM_FIELDS]
        elif name.endswith("_90"):
            row += value or [None, None]
        else:
            row.append(as_text(value) if name in TEXTS else value)
    return row
