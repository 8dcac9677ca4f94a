"""The JSON that CANboat's analyzer and canboatjs write. What is malformed raises ValueError."""

import math
import re
from typing import Any

from shipbuoy.logs.telegrams.fields import finite
from shipbuoy.logs.telegrams.nmea2000.pgns import ANGLES, LAYOUTS
from shipbuoy.logs.telegrams.reading import Values
from shipbuoy.logs.telegrams.sentences import midnight
from shipbuoy.units import DAY

_LOOKUPS = {
    "true": 0,
    "magnetic": 1,
    "true (ground referenced to north)": 0,
    "magnetic (ground referenced to magnetic north)": 1,
    "apparent": 2,
    "true (boat referenced)": 3,
    "true (water referenced)": 4,
    "no gnss": 0,
    "manual input": 7,
    "simulate mode": 8,
}
_DATE = re.compile(r"(\d{4})[-.](\d\d)[-.](\d\d)", re.ASCII)
_TIME = re.compile(r"(\d\d):(\d\d):(\d\d(?:\.\d+)?)", re.ASCII)
_MOST_RADIANS = {"roll": 1.0, "pitch": 1.0}  # chosen; a turn for the other angles
_SURE = 50  # messages that it takes to outvote a settled unit; chosen


def unwrapped(record: dict[str, Any]) -> dict[str, Any]:
    """With ``-camel``, a record stands under its message's name."""
    inner = next(iter(record.values())) if len(record) == 1 else None
    return inner if isinstance(inner, dict) and "pgn" in inner else record


class Analyzer:
    """Reads one stream's records.

    Attributes:
        inferred: The unit of angles, if no first line states it and the numbers had to show it.
    """

    def __init__(self) -> None:
        self._stated: str | None = None
        self._votes = 0  # for degrees
        self.inferred = ""

    def banner(self, record: dict[str, Any]) -> None:
        """Take the line that the analyzer starts with."""
        self._stated = {"si": "radians", "std": "degrees"}.get(str(record["units"]))

    def fields(self, pgn: int, written: Any) -> Values:
        """As `pgns.unpack` gives them."""
        if not isinstance(written, dict):
            raise ValueError("no fields")
        layout, fields = LAYOUTS[pgn], {}
        for key, item in written.items():
            name = re.sub("[^a-z]", "", key.lower())
            if name not in layout:
                continue
            if isinstance(item, dict):  # with -nv, a number and its meaning
                item = item.get("name" if name in ("date", "time") else "value")
            if layout[name].mask and isinstance(item, str):
                fields[name] = float(_LOOKUPS.get(item.lower(), -1))
            elif item is not None and item not in ("Unknown", "ERROR"):
                fields[name] = _number(name, item)
        angles = {name: fields[name] for name in ANGLES if fields.get(name)}
        if angles and (self._stated or self._infer(angles)) == "degrees":
            fields |= {name: math.radians(angle) for name, angle in angles.items()}
        return fields

    def _infer(self, angles: Values) -> str:
        """CANboat writes degrees with one decimal, and radians with four.

        Each message votes by its decimals. An angle too large for radians settles the unit at
        once, but where radians are settled it takes two, since the first may be garbled.
        """
        if any(abs(v) > _MOST_RADIANS.get(name, 2.1 * math.pi) for name, v in angles.items()):
            self._votes = max(self._votes, 0) + _SURE if self._votes > -_SURE else 1 - _SURE // 2
        else:
            self._votes += -1 if any(round(v, 2) != v for v in angles.values()) else 1
        self._votes = min(max(self._votes, -_SURE), _SURE)
        self.inferred = "degrees" if self._votes > 0 else "radians"
        return self.inferred


def _number(name: str, item: Any) -> float:
    if name == "date" and (day := _DATE.fullmatch(str(item))):
        return midnight(*map(int, day.groups())) / DAY
    if name == "time" and (clock := _TIME.fullmatch(str(item))):
        return int(clock[1]) * 3600 + int(clock[2]) * 60 + float(clock[3])
    return finite(item)
