"""A time axis from which the long pauses between windows are cut."""

from bisect import bisect, insort
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter, date2num
from matplotlib.patches import Rectangle

from shipbuoy.arrays import Floats
from shipbuoy.reports.voyage.statistics import hours, seconds
from shipbuoy.results.figures import GREY
from shipbuoy.results.text import lapse
from shipbuoy.units import DAY

MOST_CUTS = 40

# All chosen.
_LEAST_STEPS = 3  # a pause is long if it outlasts so many usual steps from window to window,
_LEAST_SHARE = 0.03  # and this share of the time that the windows cover
_CUT_WIDTH, _ALL_CUTS_WIDTH = 0.015, 0.2  # as shares of the time that is shown
_LABEL_ROOM, _LAPSE_ROOM = 0.1, 0.06  # as shares of the axis
_TICK_STEPS = 60 * np.array([1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720, 1440])  # s


class TimeAxis:
    """Time runs at one rate within the stretches, and each pause between them is a narrow band.

    Attributes:
        stretches: The start and end of each in Unix seconds, shape (n, 2).
    """

    def __init__(self, windows: pd.DataFrame) -> None:
        start, end = seconds(windows["start"]), seconds(windows["end"])
        reached = np.maximum.accumulate(end)
        pauses, steps = start[1:] - reached[:-1], np.diff(start)
        # A logger that records for a while every few hours makes no pause.
        usual = max(np.median(end - start), np.median(steps) if len(steps) > 3 else 0)
        least = max(_LEAST_STEPS * usual, _LEAST_SHARE * 3600 * hours(windows).sum())
        longest = np.argsort(-pauses, kind="stable")[:MOST_CUTS]
        cuts = np.sort(longest[pauses[longest] > least])
        self.stretches = np.column_stack([start[np.r_[0, cuts + 1]], reached[np.r_[cuts, -1]]])
        lengths = np.diff(self.stretches.ravel())
        lengths[1::2] = lengths[::2].sum() * min(_CUT_WIDTH, _ALL_CUTS_WIDTH / max(len(cuts), 1))
        epoch = date2num(np.datetime64(0, "s"))  # type: ignore[no-untyped-call]
        self._places = epoch + np.r_[start[0], lengths].cumsum() / DAY

    @property
    def pauses(self) -> Floats:
        """The seconds that each cut stands for."""
        return np.asarray(self.stretches[1:, 0] - self.stretches[:-1, 1])

    def place(self, time: Floats) -> Floats:
        """Where Unix times lie on the axis."""
        return np.asarray(np.interp(time, self.stretches.ravel(), self._places))

    def draw(self, panels: Sequence[Axes]) -> None:
        """Set the axis of panels that share it, one above the other."""
        top, bottom = panels[0], panels[-1]
        bottom.set(xlim=self._places[[0, -1]], xlabel="UTC")
        if len(self.stretches) == 1:
            locator = AutoDateLocator()  # type: ignore[no-untyped-call]
            bottom.xaxis.set_major_locator(locator)
            bottom.xaxis.set_major_formatter(ConciseDateFormatter(locator))  # type: ignore[no-untyped-call]
            return
        times, labels = self.ticks()
        bottom.set_xticks(self.place(times), labels)
        bands = self._places[1:-1].reshape(-1, 2)
        for axes in panels:
            for left, right in bands:
                band = Rectangle((left, 0), right - left, 1, transform=axes.get_xaxis_transform())
                band.set(fc="white", ec="#aab3bb", hatch="////", lw=0.5, label="pause, cut out")
                axes.add_patch(band)
        middles = bands.mean(axis=1)
        for n in self._apart(middles, np.argsort(-self.pauses), _LAPSE_ROOM):
            text, above = lapse(self.pauses[n]), top.get_xaxis_transform()
            top.text(middles[n], 1.02, text, transform=above, ha="center", size=8, color=GREY)

    def ticks(self) -> tuple[Floats, list[str]]:
        """Round times and their labels. Each stretch has one with its date, as room allows."""
        lengths = np.diff(self.stretches)[:, 0]
        least = _LABEL_ROOM * DAY * np.ptp(self._places)
        step = _round_step(least)
        firsts, others = [], []
        lengths[0] = np.inf  # the first one comes first, and then the longest
        for start, end in self.stretches[np.argsort(-lengths, kind="stable")]:
            own = np.arange(np.ceil(start / step) * step, end + 1, step)
            firsts.append(own[0] if len(own) and step < DAY else start)
            others += list(own)
        times = np.array([*firsts, *others])
        times = np.sort(times[self._apart(self.place(times), range(len(times)), _LABEL_ROOM)])
        labels, said = [], ""
        for time in pd.to_datetime(times, unit="s"):
            day = f"{time.day} {time:%b}"
            upper, lower = (
                (day, f"{time:%Y}") if step >= DAY else (f"{time:%H:%M}", f"{day} {time:%Y}")
            )
            labels.append(upper if lower == said else f"{upper}\n{lower}")
            said = lower
        return times, labels

    def _apart(self, places: Floats, order: Iterable[int], room: float) -> list[int]:
        """Those of the places that leave room for the ones before them in the order."""
        taken: list[float] = []
        chosen, least = [], 0.999 * room * np.ptp(self._places)
        for n in order:
            at = bisect(taken, places[n])
            if all(abs(places[n] - other) >= least for other in taken[max(at - 1, 0) : at + 1]):
                insort(taken, places[n])
                chosen.append(n)
        return chosen


def _round_step(least: float) -> float:
    if least > DAY:
        return float(np.ceil(least / DAY) * DAY)
    return float(_TICK_STEPS[np.searchsorted(_TICK_STEPS, least)])
