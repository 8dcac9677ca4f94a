"""Alarms as the store keeps them."""

import math
import sqlite3
from dataclasses import dataclass, fields
from typing import Any

from shipbuoy.store.reading import reading, unreadable
from shipbuoy.units import iso, utc

# The codes of a measured and of a predicted figure over its limit. A danger's code is its name.
LIMIT, PREDICTED = "limit", "predicted-limit"
_FIRST_VERSION = 3  # of the stores that hold alarms


@dataclass(frozen=True)
class Alarm:
    """One alarm. Its times are Unix seconds by the samples' clock.

    Attributes:
        id: It rises from one alarm to the next, and no other store has it.
        response: What is over its limit, such as ``pitch``. A danger has none, and no figures.
        end: None while it stands, and where the server was stopped meanwhile.
        judged: When it was last judged. One without an end is known to have stood until then.
        value, peak: The latest figure and the highest, in ``unit``.
    """

    id: int
    code: str
    response: str | None
    text: str
    start: float
    end: float | None
    judged: float
    value: float | None = None
    limit: float | None = None
    unit: str | None = None
    peak: float | None = None

    def to_dict(self) -> dict[str, Any]:
        """As the API gives it."""
        shown = {name: value for name, value in vars(self).items() if name != "judged"}
        end = None if self.end is None else iso(utc(self.end))
        return shown | {"start": iso(utc(self.start)), "end": end}


_COLUMNS = ", ".join(f'"{field.name}"' for field in fields(Alarm))
SAVE = f"REPLACE INTO alarms ({_COLUMNS}) VALUES ({', '.join('?' * len(fields(Alarm)))})"
OPEN = f"SELECT {_COLUMNS} FROM alarms WHERE end IS NULL ORDER BY id"
OF_SPAN = (
    f"SELECT {_COLUMNS} FROM alarms WHERE (end IS NULL OR end > ?) AND start <= ? AND id > ? "
    "ORDER BY id LIMIT ?"
)


def read_alarms(path: str, start: float = -math.inf, end: float = math.inf) -> list[Alarm]:
    """The alarms of a store that stood in a span, oldest first. It needs no right to write."""
    try:
        with reading(path) as store:
            if store.execute("PRAGMA user_version").fetchone()[0] < _FIRST_VERSION:
                return []
            return [Alarm(*row) for row in store.execute(OF_SPAN, (start, end, 0, -1))]
    except sqlite3.Error as error:
        raise unreadable(path, error) from error
