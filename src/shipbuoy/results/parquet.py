"""Results in Parquet, whose version a file keeps in its metadata."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from shipbuoy.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

MOST_COLUMN_BYTES = 1_000_000_000  # unpacked
FORMAT_VERSION = 1
VERSION_KEY = b"shipbuoy_format_version"


def check_version(metadata: Mapping[bytes, bytes] | None, path: str | os.PathLike[str]) -> None:
    """Refuse a file that a later release wrote. One that a user saved has no version."""
    version = (metadata or {}).get(VERSION_KEY, b"1")
    if not version.isdigit() or len(version) > 9:
        cause = f"{version[:60].decode(errors='replace')!r} is not a format's version"
        raise InputError(cause, "Remove the file, and estimate again.", path, VERSION_KEY.decode())
    if int(version) > FORMAT_VERSION:
        cause = f"is of a newer format, and this shipbuoy reads version {FORMAT_VERSION}"
        raise InputError(cause, "Upgrade shipbuoy.", path)


def holds_estimates(path: str) -> bool:
    """Whether a Parquet file is the output of a fleet."""
    import pyarrow
    import pyarrow.parquet as pq

    try:
        return {"start", "method", "hs_m", "quality"} <= set(pq.read_schema(path).names)
    except (OSError, pyarrow.ArrowException):
        return False


def read(path: str | os.PathLike[str], columns: Sequence[str]) -> pd.DataFrame:
    """Those of the columns that the file has."""
    import pandas as pd
    import pyarrow.parquet as pq

    from shipbuoy.tables.parquet_sizes import has_longer_cells

    metadata = pq.read_metadata(path)
    check_version(metadata.metadata, path)
    names = [name for name in columns if name in metadata.schema.names]
    longest = MOST_COLUMN_BYTES // max(metadata.num_rows, 1)
    with open(path, "rb") as file:
        for name in names:
            if has_longer_cells(file, metadata, name, longest):
                cause = "may unpack to more than 1 GB, the limit"
                raise InputError(cause, "Split it into several files.", path, f"column {name}")
    return pd.read_parquet(path, columns=names)
