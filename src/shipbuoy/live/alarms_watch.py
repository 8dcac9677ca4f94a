"""Checking the latest samples for alarms, apart from the estimates and from the disk."""

import logging
import math
import threading
from collections import deque
from collections.abc import Callable

from shipbuoy.live.alarms import Alarms, Key, Reading
from shipbuoy.live.alarms_readings import (
    SPAN,
    danger_readings,
    limit_readings,
    limited,
    predicted_readings,
    unmeasured,
)
from shipbuoy.live.schedule import SET_BACK, in_order, unbroken
from shipbuoy.motions.log import MotionLog, concatenate
from shipbuoy.motions.windows import LONGEST_GAP, Window, cut
from shipbuoy.prediction.outlook import Outlook
from shipbuoy.store.store import Store
from shipbuoy.vessel.vessel import Vessel

INTERVAL = 10.0  # s of the samples' clock between checks; chosen
_POLL = 0.25  # s; chosen
_MOST_WAITING = 500  # pieces
_MOST_HELD = 200_000  # samples, should a stuck clock never reach the next check

_logger = logging.getLogger(__name__)


class Watch:
    """Checks at each whole `INTERVAL` of the samples' clock, however they are cut into pieces.

    Attributes:
        waiting: The pieces that the recorder has handed over.
        unjudged: The standing alarms that the latest check had no reading of.
        fault: Why the latest check failed; empty if it did not.
    """

    def __init__(
        self,
        vessel: Vessel,
        store: Store,
        outlook: Callable[[], Outlook | None],
        freshness: float,
        tell: Callable[[str], None],
    ) -> None:
        """``outlook`` gives the latest, which counts for ``freshness`` seconds past its end."""
        self._vessel, self._outlook, self._freshness = vessel, outlook, freshness
        self._figures = limited(vessel)
        limits = {name: figure.limit or 0.0 for name, figure in self._figures.items()}
        if labels := ", ".join(f.label for f in unmeasured(vessel).values() if not f.compute):
            tell(f"note: These are neither measured nor predicted, and raise no alarm: {labels}.")
        self.alarms = Alarms(store, limits, tell)
        self.waiting: deque[MotionLog] = deque(maxlen=_MOST_WAITING)
        self.unjudged = {alarm.id for alarm in self.alarms.standing}
        self.fault = ""
        self._stop = threading.Event()
        self._held: MotionLog | None = None
        self._last = -math.inf  # the time of the latest motion sample
        self._due = math.inf
        self._window: Window | None = None  # of the latest check
        self._measured: dict[Key, Reading] = {}
        self._judged_by: Outlook | None = None

    def run(self, stop: threading.Event) -> None:
        """Check until told to stop."""
        self._stop = stop
        while not stop.wait(_POLL):
            self.catch_up()
        self.alarms.save(everything=True)

    def catch_up(self) -> None:
        """Check what waits, and the latest window again if there is a new estimate."""
        while self.waiting and not self._stop.is_set():
            for run in unbroken(self.waiting.popleft()):
                self._push(run)
        if self._window and self._outlook() is not self._judged_by:
            self._check(self._window)
        self.alarms.save()

    def _push(self, run: MotionLog) -> None:
        times = run.motion_times()
        if len(times) and not -SET_BACK <= times[0] - self._last <= LONGEST_GAP:
            self._held = self._window = None
            self._due = (times[0] // INTERVAL + 1) * INTERVAL
            self.alarms.forget_times()
        if len(times):
            self._last = float(times[-1])
        elif abs(run.time[-1] - self._last) > LONGEST_GAP:
            return  # navigation while the motion sensor is silent
        held = in_order(concatenate([self._held, run] if self._held else [run]))
        while self._due <= self._last and not self._stop.is_set():
            self._check(cut(held, max(self._due - SPAN, held.time[0]), float(self._due)))
            self._due += INTERVAL
        kept = held.between(self._due - SPAN - INTERVAL, self._last + LONGEST_GAP)
        self._held = kept if len(kept.time) < _MOST_HELD else None

    def _check(self, window: Window) -> None:
        self._judged_by = outlook = self._outlook()
        failed = False
        if window is not self._window:
            self._window, self._measured = window, {}
            try:
                self._measured = limit_readings(window, self._vessel, self._figures)
            except Exception as error:  # no kind of alarm may take the others with it
                failed = self._fail(error)
        readings = dict(self._measured)
        age = window.end - outlook.end.timestamp() if outlook and outlook.end else math.inf
        if outlook and outlook.quality != "unusable" and -2 * INTERVAL < age < self._freshness:
            for read in (danger_readings, predicted_readings):
                try:
                    readings |= read(window, outlook)
                except Exception as error:
                    failed = self._fail(error)
        if not failed:
            self.fault = ""
        self.alarms.judge(window.end, readings)
        self.unjudged = {a.id for a in self.alarms.standing if (a.code, a.response) not in readings}

    def _fail(self, error: Exception) -> bool:
        _logger.exception("A check for alarms failed.")
        self.fault = type(error).__name__
        return True
