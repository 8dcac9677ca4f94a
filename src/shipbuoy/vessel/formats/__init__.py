"""Readers of RAO files."""

from pathlib import Path

from shipbuoy.vessel.conventions import TableConventions
from shipbuoy.vessel.formats.options import FileOptions
from shipbuoy.vessel.formats.plain import read_plain_table
from shipbuoy.vessel.table import RaoTable


def read_rao_file(
    path: Path, depth: float | None, conventions: TableConventions, options: FileOptions
) -> RaoTable:
    """The RAOs in a file of any supported format, in the canonical convention."""
    return read_plain_table(path, depth, conventions)
