"""Which kind of log a file is, by how it starts."""

from typing import Literal

from shipbuoy.logs import telegrams
from shipbuoy.store.format import MARK as STORE_MARK
from shipbuoy.tables.opening import Source


def log_kind(source: Source) -> Literal["store", "telegrams", "table"]:
    """What is neither of the others counts as a table, whose reader says why it is none."""
    if source.head.startswith(STORE_MARK):
        return "store"
    return "telegrams" if source.kind == "text" and telegrams.recognises(source.head) else "table"
