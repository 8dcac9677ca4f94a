"""The motions in a store that ``shipbuoy serve`` wrote, read as a log."""

import sqlite3
import zlib
from collections.abc import Callable, Iterator

import numpy as np

from shipbuoy.errors import InputError
from shipbuoy.logs.faults import Faults
from shipbuoy.logs.rows import Rows
from shipbuoy.motions.log import Note, concatenate
from shipbuoy.store.format import unpack
from shipbuoy.store.reading import reading, unreadable

_BATCH = 2000  # blocks


def read(
    path: str, faults: Faults, span: tuple[float, float], progress: Callable[[float], None]
) -> Iterator[Rows]:
    """The samples in the order of their arrival. The server may go on writing meanwhile."""
    try:
        with reading(path) as store:
            first, last = store.execute(
                "SELECT min(id), max(id) FROM motions WHERE end >= ? AND start < ?", span
            ).fetchone()
            reported: set[Note] = set()
            for low in range(first, last + 1, _BATCH) if first is not None else ():
                blocks = store.execute(
                    "SELECT names, samples, notes FROM motions WHERE id BETWEEN ? AND ? "
                    "ORDER BY id",
                    (low, min(low + _BATCH - 1, last)),
                ).fetchall()
                if blocks:
                    piece = concatenate([unpack(path, *block) for block in blocks])
                    for note in piece.notes:
                        if note not in reported:
                            reported.add(note)
                            faults.remark(note.text)
                    progress(min((low + _BATCH - first) / (last + 1 - first), 1))
                    yield Rows(np.full(len(piece.time), low), piece.time, piece.columns)
    except InputError:
        raise
    except (sqlite3.Error, zlib.error, ValueError) as error:
        raise unreadable(path, error) from error
