"""Reference sea states from a buoy, a radar or a hindcast."""

import csv
import math
import os
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime

from shipbuoy.errors import InputError

MOST_BYTES = 100_000_000
_RANGES = {"hs_m": (0.0, 30.0), "tp_s": (0.5, 40.0), "mean_from_deg": (-360.0, 360.0)}
_NEAR = 1800.0  # s; a reference that is a moment, not a span, holds this long on either side
_HEADER = "Its first line must be start,end,hs_m,tp_s,mean_from_deg."


@dataclass(frozen=True)
class ReferenceSea:
    """Times are Unix seconds. What the reference does not give is None."""

    start: float
    end: float
    hs_m: float | None
    tp_s: float | None
    mean_from_deg: float | None


def read_reference(path: str | os.PathLike[str]) -> list[ReferenceSea]:
    """The rows of a CSV file with ``start,end,hs_m,tp_s,mean_from_deg``, in time order."""
    try:
        if os.path.getsize(path) > MOST_BYTES:
            raise InputError("is larger than 100 MB", "Keep only the voyage's rows.", path)
        with open(path, encoding="utf-8-sig", errors="replace", newline="") as file:
            rows = csv.DictReader(file, skipinitialspace=True)
            missing = [n for n in ("start", "end", "hs_m") if n not in (rows.fieldnames or ())]
            if missing:
                raise InputError(f"has no column {missing[0]}", _HEADER, path)
            seas = [_sea(row, path, f"line {rows.line_num}") for row in rows]
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror})", "Check its path.", path) from error
    except csv.Error as error:
        raise InputError(f"is not CSV ({error})", _HEADER, path) from error
    if not seas:
        raise InputError("has no rows of sea states", "Check that it is whole.", path)
    return sorted(seas, key=lambda sea: sea.start)


def reference_for(seas: Sequence[ReferenceSea], start: float, end: float) -> ReferenceSea | None:
    """The reference that overlaps a window most, or else one within half an hour of it."""
    best = max(seas, key=lambda sea: min(sea.end, end) - max(sea.start, start), default=None)
    if best is None or min(best.end, end) - max(best.start, start) < -_NEAR:
        return None
    return best


def _sea(row: dict[str, str | None], path: str | os.PathLike[str], place: str) -> ReferenceSea:
    times = []
    for name in ("start", "end"):
        cell = (row[name] or "").strip()
        try:
            moment = datetime.fromisoformat(cell)
        except ValueError:
            mend = "Write it as 2026-01-31T12:00:00Z."
            raise InputError(f"the {name} {cell[:40]!r} is no time", mend, path, place) from None
        times.append(moment.replace(tzinfo=moment.tzinfo or UTC).timestamp())
    if times[1] < times[0]:
        raise InputError("it ends before it starts", "Swap the two.", path, place)
    values: list[float | None] = []
    for name, (low, high) in _RANGES.items():
        cell = (row.get(name) or "").strip()
        try:
            value = float(cell or "nan")
        except ValueError:
            value = math.inf
        if not (math.isnan(value) or low <= value <= high):
            mend = f"Give a number from {low:g} to {high:g}, or leave the cell empty."
            raise InputError(f"{name} is {cell[:40]!r}", mend, path, place)
        values.append(None if math.isnan(value) else value)
    return ReferenceSea(times[0], times[1], values[0], values[1], values[2])
