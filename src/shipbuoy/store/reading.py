"""Opening a store only to read it, whether or not a server is writing it."""

import os
import shutil
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path, PurePath
from urllib.parse import quote

from shipbuoy.errors import InputError
from shipbuoy.store.format import check_version

_NO_INDEX = (sqlite3.SQLITE_READONLY, sqlite3.SQLITE_CANTOPEN)


@contextmanager
def reading(path: str) -> Iterator[sqlite3.Connection]:
    """A connection that cannot write.

    SQLite reads a store through an index file beside it, which a server removes as it stops. Where
    that cannot be made anew, the store is read as a file that nothing changes.
    """
    file = Path(path).resolve()
    with ExitStack() as stack:

        def connect(to: Path, option: str) -> sqlite3.Connection:
            store = stack.enter_context(closing(sqlite3.connect(uri_of(to, option), uri=True)))
            check_version(store, path)
            return store

        try:
            store = connect(file, "mode=ro")
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode & 0xFF not in _NO_INDEX:
                raise
            journal = Path(f"{file}-wal")
            if journal.exists() and journal.stat().st_size:  # it holds the latest records
                folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
                for each in (file, journal):
                    shutil.copyfile(each, folder / each.name)
                store = connect(folder / file.name, "mode=ro")
            else:
                stack.enter_context(_unchanged(path))
                store = connect(file, "mode=ro&immutable=1")
        yield store


def unreadable(path: str, error: Exception) -> InputError:
    """What to raise for a store that SQLite, or a block's decoder, has failed on."""
    mend = "Check that it is whole, and copy it together with any -wal file."
    return InputError(f"cannot be read as a store ({error})", mend, path)


def uri_of(path: PurePath, options: str) -> str:
    """An absolute path for SQLite, which takes no host: that of a UNC path stays in the path."""
    text = quote(os.fsencode(path.as_posix()), safe="/:")
    return f"file://{'' if text.startswith('/') else '/'}{text}?{options}"


@contextmanager
def _unchanged(path: str) -> Iterator[None]:
    before = os.stat(path).st_mtime_ns
    yield
    if os.stat(path).st_mtime_ns != before:
        raise InputError("a server began to write it while it was read", "Try again.", path)
