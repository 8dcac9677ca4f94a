"""Reading estimates back from the files that shipbuoy wrote."""

import io
import json
import math
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from shipbuoy.errors import InputError
from shipbuoy.results import parquet
from shipbuoy.results.estimate import SYSTEM_FIELDS, Estimate, from_dict
from shipbuoy.results.rows import FIELDS, SYSTEM_SLOTS, TIMES, flat_columns
from shipbuoy.tables.netcdf import is_netcdf, open_dataset
from shipbuoy.tables.opening import encoding_of, opened
from shipbuoy.units import TAU, iso, unix, utc
from shipbuoy.waves.sea_state import SeaState

MOST_BYTES = 200_000_000  # of a file without spectra, which is read whole

_JSON = re.compile(r'\s*[\[{](?s:.{0,5000})"start"\s*:(?s:.{0,500})"method"\s*:')
_CSV = re.compile(r"[^\n]*\bsource\W+start\W+end\W+method\b")


def kind_of(path: str) -> str | None:
    """The format of a file of estimates; None for any other file."""
    with opened(path) as source:
        start = source.head.decode(encoding_of(source.head), "replace")
        if source.kind == "text":
            return "json" if _JSON.match(start) else "csv" if _CSV.match(start) else None
        if source.kind == "parquet" and source.in_place:
            return "parquet" if parquet.holds_estimates(path) else None
    if not is_netcdf(path):
        return None
    from shipbuoy.results.netcdf import holds_estimates

    with open_dataset(path) as dataset:
        return "netcdf" if holds_estimates(dataset, path) else None


def saved_estimates(path: str, kind: str) -> Iterator[Estimate]:
    """``kind`` is what `kind_of` gave. Only the estimates of a NetCDF file have their spectra."""
    try:
        yield from _from_netcdf(path) if kind == "netcdf" else map(from_dict, _objects(path, kind))
    except InputError:
        raise
    except (OSError, ValueError, TypeError, LookupError, AttributeError, RecursionError) as error:
        cause = f"cannot be read as results of shipbuoy estimate ({str(error)[:150]})"
        raise InputError(cause, "Check that it is whole, or estimate again.", path) from error


def _objects(path: str, kind: str) -> list[dict[str, Any]]:
    import pandas as pd

    with opened(path) as source:
        if len(content := source.file.read(MOST_BYTES + 1)) > MOST_BYTES:
            raise InputError("is larger than 200 MB", "Split it into several files.", path)
    if kind == "parquet":
        return list(map(_nested, parquet.read(path, flat_columns()).to_dict("records")))
    text = content.decode(encoding_of(content))
    if kind == "json":
        found = json.loads(text)
        return found if isinstance(found, list) else [found]
    table = pd.read_csv(io.StringIO(text), converters={"source": str})  # it may be 007 or NA
    return list(map(_nested, table.to_dict("records")))


def _nested(flat: dict[Any, Any]) -> dict[str, Any]:
    """A row of a table as the JSON has it."""
    row: dict[str, Any] = {
        k: None if isinstance(v, float) and math.isnan(v) else v for k, v in flat.items()
    }
    for name in FIELDS:
        if name.endswith("_90") and row.get(f"{name}_low") is not None:
            row[name] = [row[f"{name}_low"], row[f"{name}_high"]]
    for name in TIMES:
        row[name] = iso(utc(unix(row[name])))
    for name in ("responses", "warnings"):
        row[name] = row[name].split(" | ") if row.get(name) else []
    slots = (
        {part: row.get(f"system{slot}_{part}") for part in SYSTEM_FIELDS}
        for slot in range(1, SYSTEM_SLOTS + 1)
    )
    return row | {"systems": [system for system in slots if system["hs_m"]]}


def _from_netcdf(path: str) -> Iterator[Estimate]:
    with open_dataset(path) as dataset:
        columns: dict[str, list[Any]] = {}
        for name in (name for name in FIELDS if name in dataset):
            values = dataset[name].values
            if name.endswith("_90"):
                columns[f"{name}_low"], columns[f"{name}_high"] = values.T.tolist()
            else:
                columns[name] = (values.astype("M8[ms]") if name in TIMES else values).tolist()
        for part in SYSTEM_FIELDS:
            for slot, values in enumerate(dataset[f"system_{part}"].values.T.tolist(), 1):
                columns[f"system{slot}_{part}"] = values
        omega, direction = TAU * dataset["freq"].values, np.radians(dataset["dir"].values)
        for index, row in enumerate(zip(*columns.values(), strict=True)):
            estimate = from_dict(_nested(dict(zip(columns, row, strict=True))))
            if estimate.relative_heading_deg is not None and estimate.hs_m is not None:
                name = "efth_from_bow" if estimate.mean_from_deg is None else "efth"
                density = dataset[name][index].values * math.degrees(1) / TAU
                known = estimate.systems if name == "efth" else ()
                estimate = replace(estimate, sea=SeaState(omega, direction, density, known))
            yield estimate
