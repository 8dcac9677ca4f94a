"""Results of every kind as one table, with a row per window."""

import json
import sqlite3
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow
import pyarrow.parquet as pq

from shipbuoy.errors import InputError
from shipbuoy.prediction.figures import MAIN_MOTIONS
from shipbuoy.results import parquet
from shipbuoy.results.netcdf import holds_estimates
from shipbuoy.results.rows import TIMES, as_text
from shipbuoy.store import format as store_format
from shipbuoy.store.reading import reading
from shipbuoy.tables.netcdf import is_netcdf, open_dataset
from shipbuoy.tables.opening import HEAD_SIZE, encoding_of

QUALITIES = ("good", "doubtful", "unusable")
WAVES = ("hs_m", "tp_s", "mean_from_deg", "relative_heading_deg")
MOST_WINDOWS = 5_000_000
MOST_TEXT_BYTES = 1_000_000_000

_BOUNDS = ("_90_low", "_90_high")
_RANGES = {
    name + part: limits
    for name, limits in zip(WAVES, [(0, 1e6), (0, 1e6), (-360, 360), (-360, 360)], strict=True)
    for part in ("", *_BOUNDS)
} | {"speed_kn": (-1e6, 1e6), "latitude_deg": (-90, 90), "longitude_deg": (-360, 360)}
_RANGES |= {f"significant_{name}_{unit}": (0, 1e6) for name, (unit, _) in MAIN_MOTIONS.items()}
_TEXTS = ("vessel", "source", "method", "quality", "warnings")
_COLUMNS = [*TIMES, *_TEXTS, *_RANGES]
_MEND = "Name a .json, .csv or .nc of shipbuoy estimate, a store of serve, or a fleet's folder."


def read_results(paths: Sequence[str]) -> pd.DataFrame:
    """Each distinct window once, by its start. Unusable ones have no wave figures."""
    frames, count = [], 0
    for path in paths:
        try:
            frame = _read(path)
            count += len(frame)
            _check_count(count, path)
            if len(frame):
                frames.append(_checked(frame, path))
        except InputError:
            raise
        except (OSError, sqlite3.Error, pyarrow.ArrowException, ValueError) as error:
            reason = getattr(error, "strerror", None) or str(error).strip()[:150]
            raise InputError(f"cannot be read as results ({reason})", _MEND, path) from error
        except (TypeError, OverflowError, RecursionError) as error:
            raise InputError("is not laid out as results are", _MEND, path) from error
    if not frames:
        raise InputError("holds no windows", "Report once there are estimates.", paths[0])
    windows = pd.concat(frames).drop_duplicates(["vessel", "source", "method", *TIMES], keep="last")
    return windows.sort_values(list(TIMES), kind="stable").reset_index(drop=True)


def is_store(path: str) -> bool:
    """Whether results are a store of ``serve``."""
    if not Path(path).is_file():
        return False
    with open(path, "rb") as file:
        return file.read(len(store_format.MARK)) == store_format.MARK


def _read(path: str) -> pd.DataFrame:
    if Path(path).is_dir():
        files = sorted(f for f in Path(path).glob("*.parquet") if f.name[0] not in "._")
        if not files:
            raise InputError("is a folder without .parquet files", _MEND, path)
        return pd.concat(map(_parquet, files), ignore_index=True)
    with open(path, "rb") as file:
        head = file.read(HEAD_SIZE)
    if is_store(path):
        return _store(path)
    if head.startswith(b"PAR1"):
        return _parquet(Path(path))
    if is_netcdf(path):
        return _netcdf(path)
    if Path(path).stat().st_size > MOST_TEXT_BYTES:
        raise InputError("is larger than 1 GB", "Split it into several files.", path)
    encoding = encoding_of(head)
    if head.decode(encoding, "replace").lstrip().startswith(("[", "{")):
        return _objects(json.loads(Path(path).read_text(encoding)), path)
    return pd.read_csv(
        path, dtype=str, keep_default_na=False, na_values=[""], index_col=False, encoding=encoding
    )


def _parquet(path: Path) -> pd.DataFrame:
    _check_count(pq.read_metadata(path).num_rows, str(path))
    return parquet.read(path, _COLUMNS)


def _store(path: str) -> pd.DataFrame:
    with reading(path) as store:
        _check_count(store.execute("SELECT count(*) FROM estimates").fetchone()[0], path)
        rows = store.execute("SELECT result FROM estimates ORDER BY id")
        return _objects((json.loads(result) for (result,) in rows), path)


def _objects(objects: Iterable[Any], path: str) -> pd.DataFrame:
    rows = []
    for number, window in enumerate(objects, start=1):
        if not isinstance(window, dict) or not {*TIMES, "hs_m", "quality"} <= window.keys():
            raise InputError("is not a window's result", _MEND, path, f"item {number}")
        for name in WAVES:
            ends = window.get(f"{name}_90") or (None, None)
            window[name + _BOUNDS[0]], window[name + _BOUNDS[1]] = ends
        window["warnings"] = as_text(window.get("warnings") or "")
        rows.append([window.get(name) for name in _COLUMNS])
    return pd.DataFrame(rows, columns=_COLUMNS)


def _netcdf(path: str) -> pd.DataFrame:
    with open_dataset(path) as dataset:
        if not holds_estimates(dataset, path):
            mend = "A hindcast goes after --reference."
            raise InputError("is NetCDF, but not results of shipbuoy", mend, path)
        columns = {name: dataset[name].values for name in _COLUMNS if name in dataset}
        for name in WAVES:
            if f"{name}_90" in dataset:
                ends = dataset[f"{name}_90"].values.T
                columns[name + _BOUNDS[0]], columns[name + _BOUNDS[1]] = ends
    return pd.DataFrame(columns)


def _check_count(count: int, path: str) -> None:
    if count > MOST_WINDOWS:
        cause = f"brings the report to more than {MOST_WINDOWS:,} windows"
        raise InputError(cause, "Report on fewer vessels or a shorter time.", path)


def _checked(given: pd.DataFrame, path: str) -> pd.DataFrame:
    for name in (*TIMES, "hs_m", "quality"):
        if name not in given:
            raise InputError(f"has no column {name}, so it is not results", _MEND, path)
    given = given.reindex(columns=_COLUMNS).reset_index(drop=True)
    frame = pd.DataFrame(index=given.index)

    def refuse(bad: "pd.Series[bool]", name: str, wanted: str) -> None:
        if bad.any():
            row = int(bad.to_numpy().argmax())
            cause = f"{name} is {str(given[name].iloc[row])[:60]!r}, which is not {wanted}"
            raise InputError(cause, "Mend it, or estimate again.", path, f"window {row + 1}")

    for name in TIMES:
        time = pd.to_datetime(given[name], format="ISO8601", utc=True, errors="coerce")
        refuse(time.isna(), name, "a time in ISO 8601")
        frame[name] = time.dt.tz_localize(None).astype("datetime64[ns]")
    refuse(frame["end"] <= frame["start"], "end", "after the start")
    for name in _TEXTS:
        texts = given[name].astype(object)
        frame[name] = texts.where(texts.notna(), "").map(lambda text: as_text(str(text)))
    refuse(~frame["quality"].isin(QUALITIES), "quality", "good, doubtful or unusable")
    for name, (low, high) in _RANGES.items():
        frame[name] = pd.to_numeric(given[name], errors="coerce").astype(float)
        bad = given[name].notna() & ~frame[name].between(low, high)
        refuse(bad, name, f"a number from {low:,.0f} to {high:,.0f}")
    waves = [name for name in _RANGES if name.startswith(WAVES)]
    frame.loc[frame["quality"] == "unusable", waves] = np.nan
    return frame
