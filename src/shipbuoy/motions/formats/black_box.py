"""The motions in a store that ``shipbuoy serve`` wrote, read as a log."""

import json
import sqlite3
import zlib
from collections.abc import Callable, Iterator
from contextlib import closing
from pathlib import Path

import numpy as np

from shipbuoy.arrays import Floats
from shipbuoy.errors import InputError
from shipbuoy.motions.formats.faults import Faults
from shipbuoy.motions.formats.rows import Rows
from shipbuoy.motions.log import MotionLog, Note, concatenate

MARK = b"SQLite format 3\0"
APPLICATION_ID = 0x53425559  # "SBUY"
VERSION = 1
_BATCH = 2000  # blocks


def pack(time: Floats, columns: dict[str, Floats]) -> tuple[str, bytes]:
    """A block's column names, and its little-endian doubles column by column, the time first."""
    samples = np.array([time, *columns.values()], "<f8")
    return json.dumps(list(columns)), zlib.compress(samples.tobytes(), 1)


def unpack(source: str, names: str, samples: bytes, notes: str) -> MotionLog:
    """A block as a piece of a log."""
    labels = json.loads(names)
    time, *columns = np.frombuffer(zlib.decompress(samples), "<f8").reshape(len(labels) + 1, -1)
    told = tuple(map(Note, json.loads(notes)))
    return MotionLog(source, time, dict(zip(labels, columns, strict=True)), told)


def check_version(connection: sqlite3.Connection, path: str) -> None:
    """Refuse a database that is not a store, or that a later release wrote."""
    if connection.execute("PRAGMA application_id").fetchone()[0] != APPLICATION_ID:
        raise InputError("is a database, but not a store of shipbuoy", "Name another file.", path)
    if connection.execute("PRAGMA user_version").fetchone()[0] > VERSION:
        raise InputError("is a store of a newer format", "Upgrade shipbuoy.", path)


def read(
    path: str, faults: Faults, span: tuple[float, float], progress: Callable[[float], None]
) -> Iterator[Rows]:
    """The samples in the order of their arrival. The server may go on writing meanwhile."""
    try:
        with closing(
            sqlite3.connect(f"{Path(path).resolve().as_uri()}?mode=ro", uri=True)
        ) as store:
            check_version(store, path)
            first, last = store.execute(
                "SELECT min(id), max(id) FROM motions WHERE end >= ? AND start < ?", span
            ).fetchone()
            told: set[Note] = set()
            for low in range(first, last + 1, _BATCH) if first is not None else ():
                blocks = store.execute(
                    "SELECT names, samples, notes FROM motions WHERE id BETWEEN ? AND ? "
                    "ORDER BY id",
                    (low, min(low + _BATCH - 1, last)),
                ).fetchall()
                if blocks:
                    piece = concatenate([unpack(path, *block) for block in blocks])
                    for note in piece.notes:
                        if note not in told:
                            told.add(note)
                            faults.remark(note.text)
                    progress(min((low + _BATCH - first) / (last + 1 - first), 1))
                    yield Rows(np.full(len(piece.time), low), piece.time, piece.columns)
    except InputError:
        raise
    except (sqlite3.Error, zlib.error, ValueError) as error:
        mend = "Copy it together with its -wal file, into a folder that can be written."
        raise InputError(f"cannot be read as a store ({error})", mend, path) from error
