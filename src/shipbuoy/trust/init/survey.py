"""A first look at every numeric column of some tables, before anything is known of them."""

import math
import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain

import numpy as np
import pyarrow as pa

from shipbuoy.arrays import Complexes, Floats
from shipbuoy.errors import InputError
from shipbuoy.logs.backwards import oldest_first
from shipbuoy.logs.cells import CellReader
from shipbuoy.logs.channels import Channel
from shipbuoy.logs.columns import Layout
from shipbuoy.logs.faults import SilentFaults
from shipbuoy.logs.order import in_order
from shipbuoy.motions.log import MotionLog
from shipbuoy.motions.resample import moving_mean, sample_interval
from shipbuoy.motions.windows import Window, windows
from shipbuoy.tables.numbers import shown_mark, to_numbers
from shipbuoy.tables.opening import opened
from shipbuoy.tables.reading import table_in
from shipbuoy.tables.table import Cells, Label, Table, probe
from shipbuoy.tables.time_columns import is_time
from shipbuoy.trust.init.findings import Ask, Section
from shipbuoy.trust.init.names import suggestion
from shipbuoy.trust.init.timing import find_clock
from shipbuoy.units import TAU
from shipbuoy.vessel.conventions import Conventions

MOST_COLUMNS = 100  # of a table; those with telling names come first
MOST_STRETCHES = 24

# All chosen.
_STRETCH = 1800.0  # s
_FINEST = 0.5  # s between the samples that are kept
_STALE = 30.0  # s for which a slow column's value stands
_WAVE_BAND = (TAU / 25, TAU / 3)  # rad/s
_MEAN_SPAN = 60.0  # s


@dataclass(frozen=True, eq=False)
class Stretch:
    """Up to half an hour of one table: by label, its numbers at even steps of ``interval`` s."""

    start: float
    interval: float
    columns: dict[str, Floats]

    @cached_property
    def omega(self) -> Floats:
        """The frequencies of `waves`."""
        count = len(next(iter(self.columns.values())))
        return np.asarray(TAU * np.fft.rfftfreq(count, self.interval))

    def waves(self, values: Floats) -> Complexes:
        """The Fourier amplitudes of a series, with those outside the waves' band at zero."""
        inside = (self.omega > _WAVE_BAND[0]) & (self.omega < _WAVE_BAND[1])
        tapered = (values - self.mean(values)) * np.hanning(len(values))
        return np.asarray(np.fft.rfft(tapered) * inside / math.sqrt(len(values)))

    def mean(self, values: Floats) -> Floats:
        """A series without its waves."""
        return moving_mean(values, round(_MEAN_SPAN / self.interval))


@dataclass
class Survey:
    """The tables' columns, by label.

    Attributes:
        ranges: The lowest and the highest of each, without stray values.
        stretches: Some half hours, evenly spread through the tables.
        time: What the vessel file must say of their clock.
    """

    labels: dict[str, Label] = field(default_factory=dict)
    ranges: dict[str, tuple[float, float]] = field(default_factory=dict)
    stretches: list[Stretch] = field(default_factory=list)
    time: Section = field(default_factory=Section)
    _stride: int = 1
    _seen: int = 0

    def add(
        self,
        path: str | os.PathLike[str],
        given: Conventions,
        ask: Ask,
        progress: Callable[[float], None],
    ) -> None:
        """Read one more table."""
        with opened(path) as source, table_in(source, _tells) as table:
            pieces = self._pieces(table, source.name, given, ask)
            for window in windows(pieces, _STRETCH, None):
                progress(source.share_read())
                if self._seen % self._stride == 0 and (stretch := _stretch(window)):
                    self.stretches.append(stretch)
                self._seen += 1
                if len(self.stretches) > MOST_STRETCHES:
                    self.stretches, self._stride = self.stretches[::2], 2 * self._stride

    def holding(self, *labels: str) -> list[Stretch]:
        """The stretches that have all these columns."""
        return [each for each in self.stretches if all(label in each.columns for label in labels)]

    def swings(self, label: str) -> bool:
        """Whether a column swings about a steady mean at the periods of waves, as a motion does."""
        if not (stretches := self.holding(label)):
            return False
        means = np.concatenate([each.mean(each.columns[label]) for each in stretches])
        values = np.concatenate([each.columns[label] for each in stretches])
        swing = np.median(np.abs(values - means))
        if not swing or np.median(np.abs(means - np.median(means))) > swing:
            return False
        own = max(stretches, key=lambda each: np.median(np.abs(np.diff(each.columns[label]))))
        power = np.abs(own.waves(own.columns[label])) ** 2
        if len(power := power[power > 0]) < 12:
            return False
        bands = [part.mean() for part in np.array_split(power, 12)]
        return bool(max(bands) > 8 * min(bands) and abs(np.median(means)) < 30 * swing)

    def likeness(self, label: str, other: str, order: int) -> tuple[float, float]:
        """The correlation of ``other`` with a column's derivative of some order, and its gain."""
        own, theirs = [np.zeros(1, complex)], [np.zeros(1, complex)]
        for each in self.holding(label, other):
            own.append(each.waves(each.columns[label]) * (1j * each.omega) ** order)
            theirs.append(each.waves(each.columns[other]))
        a, b = np.concatenate(own), np.concatenate(theirs)
        sizes = float(np.linalg.norm(a)), float(np.linalg.norm(b))
        if not all(sizes):
            return 0.0, 0.0
        product = complex(np.vdot(a, b))
        return product.real / (sizes[0] * sizes[1]), abs(product) / sizes[0] ** 2

    def _pieces(
        self, table: Table, source: str, given: Conventions, ask: Ask
    ) -> Iterator[MotionLog]:
        header = table.header
        by_promise = sorted(range(len(header)), key=lambda place: not _tells(header[place].text))
        blocks = table.blocks(sorted(by_promise[:MOST_COLUMNS]))
        if (first := next(blocks, None)) is None:
            raise InputError("has no rows of samples", "Check that it is whole.", source)
        texts = tuple(label.text for label in header)
        time = find_clock(header, first, given, self.time, ask)
        if time is None and given.rate_hz is None:
            raise InputError(
                f"has no clock among its columns, {', '.join(repr(t[:40]) for t in texts[:30])}",
                "Start it with a line of names, one of them time; or give its sample rate with "
                "--rate.",
                source,
            )
        channels = {
            place: Channel(f"#{place}")
            for place, cells in sorted(first.cells.items())
            if place not in (time.places if time else ()) and texts[place].strip()
            if texts[place] not in texts[:place] and _may_be_numbers(cells)
        }
        faults = SilentFaults(source, table.unit)
        reader = CellReader(Layout(texts, time, channels, {}), given, faults, table.decimal)
        for rows in in_order(oldest_first(map(reader.read, chain([first], blocks))), faults):
            for place in channels:
                self._widen(header[place], rows.columns[f"#{place}"])
            yield MotionLog(
                source, rows.time, {f"#{texts[p]}": rows.columns[f"#{p}"] for p in channels}
            )

    def _widen(self, label: Label, values: Floats) -> None:
        is_code = np.abs(np.abs(values) - 999.5) <= 0.6  # such as -999 or 999.9, for no value
        if len(values := values[np.isfinite(values) & ~is_code]):
            low, high = np.quantile(values, [0.005, 0.995]).tolist()
            known = self.ranges.get(label.text, (low, high))
            self.ranges[label.text] = min(low, known[0]), max(high, known[1])
            self.labels.setdefault(label.text, label)


def _tells(text: str) -> bool:
    """Whether a cell may be a name in the header. Symbols also stand among units and in titles."""
    return is_time(text) or bool((said := suggestion(Label(text))) and said.plain)


def _may_be_numbers(cells: Cells) -> bool:
    if not (texts := probe(cells)):
        return True
    return bool(np.isfinite(to_numbers(pa.array(texts), shown_mark(texts) or ".")).mean() > 0.5)


def _stretch(window: Window) -> Stretch | None:
    """Each column's nearest samples; averaging would spoil an angle that wraps."""
    log = window.log
    interval = max(_FINEST, sample_interval(log.time))
    grid = np.arange(log.time[0], log.time[-1], interval)
    columns = {}
    for name in log.columns:
        time, values = log.samples(name)
        if len(time) > 1 and len(grid) > 3:
            nearest = np.searchsorted((time[1:] + time[:-1]) / 2, grid)
            if np.mean(np.abs(time[nearest] - grid) < _STALE) > 0.5:
                low, high = np.quantile(values, [0.001, 0.999])
                columns[name[1:]] = np.clip(values[nearest], low, high)
    return Stretch(float(grid[0]), interval, columns) if columns else None
