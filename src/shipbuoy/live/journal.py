"""A line on standard error for the start and the end of each alarm and fault."""

import contextlib
import sys
import time
from collections import deque

from shipbuoy.results.text import lapse, printable
from shipbuoy.units import iso, utc

_MOST_WAITING = 10_000  # lines
_FAULT_LINGERS = 3.0  # s, chosen; a fault that is back so soon has not ended


class Journal:
    """Any thread may tell it something, and never waits: only `write` touches the stream.

    It does not go through `logging`, since the command shows each logged note only once.
    """

    def __init__(self) -> None:
        self._waiting: deque[str] = deque(maxlen=_MOST_WAITING)
        self._faults: dict[str, tuple[float, float]] = {}  # when each was first and last seen

    def tell(self, text: str) -> None:
        """Add a line, with the computer's time."""
        self._waiting.append(f"{iso(utc(int(time.time())))} {printable(text)}\n")

    def follow(self, faults: dict[str, str], now: float, is_last: bool = False) -> None:
        """Tell which faults have started or ended, given the texts of those that stand by name."""
        for name, text in faults.items():
            if name not in self._faults:
                self.tell(f"fault started: {name}: {text}")
            self._faults[name] = self._faults.get(name, (now,))[0], now
        for name, (first, last) in list(self._faults.items()):
            if name not in faults and (is_last or now - last > _FAULT_LINGERS):
                self.tell(f"fault ended: {name}: It stood for {lapse(last - first)}.")
                del self._faults[name]

    def write(self) -> None:
        """Write what waits. A stream that is closed or full must not stop the server."""
        while self._waiting:
            line = self._waiting.popleft()
            with contextlib.suppress(OSError, ValueError, AttributeError):
                sys.stderr.write(line)
                sys.stderr.flush()
