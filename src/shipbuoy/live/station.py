"""The running station: its threads, and what they say of their health."""

import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Literal

from shipbuoy.live.alarms_watch import Watch
from shipbuoy.live.estimator import Estimator
from shipbuoy.live.inputs import Inbox, Input
from shipbuoy.live.journal import Journal
from shipbuoy.live.recorder import Recorder
from shipbuoy.live.send import Output
from shipbuoy.pipeline import Pipeline
from shipbuoy.results.text import lapse
from shipbuoy.store.store import Store

SILENCE = 8.0  # s without motions; chosen
_OVERDUE = 60.0  # s past the step, by which an estimate is overdue; chosen
_JUMP_SHOWN = 30.0  # s; chosen
_DROPS_SHOWN = 30.0  # s; chosen
_JOURNAL_POLL = 0.5  # s; chosen
_MOST_DROPPED_SHARE = 0.2  # of the lines and telegrams; chosen


@dataclass(frozen=True)
class Condition:
    """Something wrong, or worth knowing. ``code`` is for programs."""

    code: str
    level: Literal["fault", "notice"]
    text: str


class Station:
    """Inputs feed the recorder, which writes the store, from which the estimator reads.

    The recorder feeds the watch directly, so that neither a slow fit nor a full disk delays alarms.
    """

    def __init__(
        self,
        pipeline: Pipeline,
        inputs: Sequence[Input],
        store: Store,
        window: float,
        step: float,
        keep: float,
        track: bool = False,
        outputs: Sequence[Output] = (),
    ) -> None:
        self.vessel, self.inputs, self.store, self.step = pipeline.vessel, inputs, store, step
        self.outputs = outputs
        self._inbox = Inbox()
        self.journal = Journal()
        self.estimator = Estimator(store, pipeline, window, step, keep, track)
        self.watch = Watch(
            self.vessel, store, lambda: self.estimator.outlook, step + _OVERDUE, self.journal.tell
        )
        self.recorder = Recorder(self._inbox, store, self.vessel, self.watch.waiting.append)
        self.stopping = threading.Event()
        self._threads: list[threading.Thread] = []
        self._drops = (0, -_DROPS_SHOWN)  # their count, and when it last rose

    @contextmanager
    def running(self) -> Iterator[None]:
        """A context in which the threads run. At its end, all that was received is recorded."""
        jobs: dict[str, Callable[[threading.Event], None]] = {
            **{f"input {each.name}": partial(each.run, self._inbox) for each in self.inputs},
            "recorder": self.recorder.run,
            "estimator": self.estimator.run,
            "alarm watch": self.watch.run,
            "journal": self._keep_journal,
        }
        for each in self.outputs:
            jobs[f"output {each.name}"] = partial(
                each.run, lambda: (self.is_stale, self.estimator.latest)
            )
        self._threads = [
            threading.Thread(target=self._run, args=(name, job), name=name, daemon=True)
            for name, job in jobs.items()
        ]
        for thread in self._threads:
            thread.start()
        try:
            yield
        finally:
            self.stopping.set()
            for thread in self._threads:
                thread.join(10)
            self.store.close()
            if not any(thread.is_alive() for thread in self._threads if thread.name == "journal"):
                self.journal.write()

    def _run(self, name: str, job: Callable[[threading.Event], None]) -> None:
        try:
            job(self.stopping)
        except Exception:
            self.journal.tell(f"fault started: stopped: The {name} has stopped.")
            raise

    def _keep_journal(self, stop: threading.Event) -> None:
        began, is_last = time.monotonic(), False
        while not is_last:
            is_last, now = stop.wait(_JOURNAL_POLL), time.monotonic()
            untold = {"stopped", "input"}  # these are told by name
            if self.recorder.moved is None and now - began < SILENCE:
                untold.add("silent")
            faults = {f"input {each.name}": f"{each.fault}." for each in self.inputs if each.fault}
            faults |= {f"output {o.name}": f"{o.fault}." for o in self.outputs if o.fault}
            for each in self.conditions():
                if each.level == "fault" and each.code not in untold:
                    faults[each.code] = each.text
            self.journal.follow(faults, now, is_last)
            self.journal.write()

    @property
    def broken(self) -> list[str]:
        """The threads that have ended by themselves, which only a restart mends."""
        return [] if self.stopping.is_set() else [t.name for t in self._threads if not t.is_alive()]

    @property
    def is_silent(self) -> bool:
        """Whether no motions are coming in."""
        moved = self.recorder.moved
        return moved is None or time.monotonic() - moved > SILENCE

    @property
    def is_stale(self) -> bool:
        """Whether the latest estimate is not of the present sea."""
        latest, now = self.estimator.latest, self.recorder.latest
        if latest is None or now is None or self.is_silent:
            return True
        return not -SILENCE < now - latest.end < self.step + _OVERDUE

    def conditions(self) -> list[Condition]:
        """What is wrong now, the gravest first. Each ends by itself when its cause does."""
        recorder, now = self.recorder, time.monotonic()
        faults = [("stopped", f"The {name} has stopped: restart shipbuoy.") for name in self.broken]
        notices = []
        fault = recorder.store_fault or self.estimator.store_fault or self.watch.alarms.store_fault
        if fault:
            text = (
                f"The store cannot be written ({fault}). Is the disk full? Estimates wait for it."
            )
            faults.append(("store", text))
        if self.watch.fault:
            text = f"The check for alarms fails ({self.watch.fault}); please report this."
            faults.append(("alarms", text))
        if recorder.moved is None:
            faults.append(("silent", "No motions have arrived yet."))
        elif self.is_silent:
            faults.append(("silent", f"No motions for {lapse(now - recorder.moved)}."))
        faults += [("input", f"{each.name}: {each.fault}.") for each in self.inputs if each.fault]
        dropped, read = recorder.garbage
        if dropped >= 3 and dropped > _MOST_DROPPED_SHARE * (dropped + read):
            share = dropped / (dropped + read)
            text = f"{share:.0%} of the input is garbled. Check the cable and the baud rate."
            faults.append(("garbage", text))
        drops = sum(each.dropped for each in self.inputs) + recorder.lost
        if drops > self._drops[0]:
            self._drops = drops, now
        if drops and now - self._drops[1] < _DROPS_SHOWN:
            faults.append(("overflow", "More arrives than can be kept, and some of it is lost."))
        if recorder.jumped and now - recorder.jumped[0] < _JUMP_SHOWN:
            step = recorder.jumped[1]
            way = "ahead" if step > 0 else "back"
            faults.append(("clock", f"The sensors' clock jumped {way} by {lapse(abs(step))}."))
        if recorder.new_day and now - recorder.new_day[0] < _JUMP_SHOWN:
            notices.append(("midnight", f"The date has changed to {recorder.new_day[1]} (UTC)."))
        due = self.estimator.schedule.due
        if self.is_stale and not self.is_silent and recorder.latest is not None:
            wait = None if due is None else due - recorder.latest
            if wait is not None and wait < -_OVERDUE and not fault:
                notices.append(("behind", f"The estimates are {lapse(-wait)} behind."))
            elif wait is not None and wait > 0:
                notices.append(("gathering", f"Gathering motions: an estimate in {lapse(wait)}."))
        notices += [
            ("output", f"Not sent to {o.name}: {o.fault}.") for o in self.outputs if o.fault
        ]
        return [
            *(Condition(code, "fault", text) for code, text in faults),
            *(Condition(code, "notice", text) for code, text in notices),
        ]
