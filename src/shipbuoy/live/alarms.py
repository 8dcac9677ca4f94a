"""When an alarm starts and ends. ``docs/alarms.md`` has the rules in words."""

import math
import sqlite3
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from shipbuoy.store.alarms import LIMIT, Alarm
from shipbuoy.store.store import Store
from shipbuoy.units import iso, utc

# All chosen, in seconds of the samples' clock.
_WELL_OVER = 10.0  # a glitch cannot be told from motion until samples follow it
_JUST_OVER = 120.0  # a group of high waves passes sooner
_WELL_CLEAR = 120.0
_JUST_CLEAR = 900.0
_LAPSES = 300.0  # for an alarm that needs an estimate, and has none
_LONGEST_BREAK = 600.0  # an alarm is not taken to have stood through a longer one
_SAVE_INTERVAL = 60.0

Key = tuple[str, str | None]  # a code and a response


@dataclass(frozen=True)
class Reading:
    """What one check says of one limit or danger.

    Attributes:
        is_over, is_well_over: Whether it speaks for an alarm, and whether by a margin.
        is_clear, is_well_clear: The same against one. With few samples, it may say neither.
    """

    text: str
    is_over: bool
    is_well_over: bool
    is_clear: bool
    is_well_clear: bool
    value: float | None = None
    limit: float | None = None
    unit: str | None = None


class Alarms:
    """One thread judges and saves; any may read ``standing``.

    The alarms that the store has open are taken up again, unless their limit has changed.
    """

    def __init__(
        self, store: Store, limits: Mapping[str, float], tell: Callable[[str], None]
    ) -> None:
        self._store, self._tell = store, tell
        self.store_fault = ""
        self._last_id = store.last_alarm_id()
        self._open: dict[Key, Alarm] = {}
        self._unsaved: dict[int, Alarm] = {}
        self._since: dict[tuple[Key, str], float] = {}  # when each state began
        for alarm in store.open_alarms():
            if alarm.response and limits.get(alarm.response) != alarm.limit:
                self._close(alarm, alarm.judged, "Its limit has changed.")
            else:
                self._open[alarm.code, alarm.response] = alarm
                self._say("resumed", alarm, alarm.text)
        self.standing = tuple(self._open.values())

    def judge(self, now: float, readings: Mapping[Key, Reading]) -> None:
        """Take one check. What has no reading cannot be judged now."""
        for key in dict.fromkeys([*self._open, *readings]):
            self._judge(key, now, readings.get(key))
        self.standing = tuple(sorted(self._open.values(), key=lambda alarm: alarm.id))

    def forget_times(self) -> None:
        """Start counting afresh, after a gap or a jump of the clock."""
        self._since.clear()

    def save(self, everything: bool = False) -> None:
        """Store what has changed. While the store cannot be written, it waits."""
        if everything:
            self._unsaved |= {alarm.id: alarm for alarm in self.standing}
        if self._unsaved:
            try:
                self._store.save_alarms(self._unsaved.values())
            except sqlite3.Error as error:
                self.store_fault = str(error)
            else:
                self.store_fault, self._unsaved = "", {}

    def _judge(self, key: Key, now: float, reading: Reading | None) -> None:
        def lasted(state: str, holds: bool) -> float:
            if holds:
                return now - self._since.setdefault((key, state), now)
            self._since.pop((key, state), None)
            return -math.inf

        alarm, is_measured = self._open.get(key), key[0] == LIMIT
        unknown = lasted("unknown", reading is None)
        over = lasted("over", reading is not None and reading.is_over)
        well_over = lasted("well over", reading is not None and reading.is_well_over)
        clear = lasted("clear", reading is not None and reading.is_clear)
        well_clear = lasted("well clear", reading is not None and reading.is_well_clear)
        if reading is None:
            if alarm and not is_measured and unknown >= _LAPSES:
                self._close(alarm, alarm.judged, "There is no estimate to judge it by.")
            return
        raises = well_over >= (_WELL_OVER if is_measured else 0) or over >= _JUST_OVER
        if alarm and not -_SAVE_INTERVAL <= now - alarm.judged <= _LONGEST_BREAK:
            if not (raises or reading.is_clear):
                return
            self._close(alarm, alarm.judged, "It could not be judged after that.")
            alarm = None
        if alarm is None:
            if raises:
                self._start(key, now, reading)
        elif well_clear >= _WELL_CLEAR or clear >= _JUST_CLEAR:
            self._close(_updated(alarm, now, reading), max(now, alarm.judged), "")
        else:
            self._open[key] = _updated(alarm, now, reading)
            if now // _SAVE_INTERVAL != alarm.judged // _SAVE_INTERVAL:
                self._unsaved[alarm.id] = self._open[key]

    def _start(self, key: Key, now: float, reading: Reading) -> None:
        # From the computer's clock, so that a screen never takes the first alarm of a new store
        # for one that it has acknowledged.
        self._last_id = max(self._last_id + 1, int(1000 * time.time()))
        new = Alarm(self._last_id, *key, "", now, None, now, limit=reading.limit, unit=reading.unit)
        self._open[key] = self._unsaved[new.id] = alarm = _updated(new, now, reading)
        self._say("started", alarm, alarm.text)

    def _close(self, alarm: Alarm, end: float, why: str) -> None:
        self._open.pop((alarm.code, alarm.response), None)
        self._unsaved[alarm.id] = replace(alarm, end=end)
        peak = "" if alarm.peak is None else f"Its peak was {amount(alarm.peak, alarm.unit)}."
        self._say("ended", alarm, f"It stood until {iso(utc(end))}. {why or peak}")

    def _say(self, event: str, alarm: Alarm, text: str) -> None:
        name = " ".join(filter(None, (alarm.code, alarm.response)))
        self._tell(f"alarm {event}: {name}: {text}".rstrip())


def amount(value: float, unit: str | None) -> str:
    """A figure with its unit, in letters that any journal shows."""
    return f"{value:g} {unit or ''}".rstrip()


def _updated(alarm: Alarm, now: float, reading: Reading) -> Alarm:
    """Its text is that of its peak, which stays true while the motion eases."""
    value, judged = reading.value, max(now, alarm.judged)
    if value is not None and alarm.peak is not None and value <= alarm.peak:
        return replace(alarm, judged=judged, value=value)
    return replace(alarm, judged=judged, value=value, peak=value, text=reading.text)
