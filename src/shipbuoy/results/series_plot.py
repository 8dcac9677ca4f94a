"""Height, period and direction over time."""

import os
from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Any

import numpy as np
from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.figure import SubFigure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from shipbuoy.arrays import Floats, Mask
from shipbuoy.results.estimate import Estimate
from shipbuoy.results.figures import AMBER, INK, RED, SEA, short_name
from shipbuoy.units import wrap_degrees
from shipbuoy.waves.sea_state import SeaState

_LOG_COLOURS = (SEA, "#2a9d78", "#7d55a8", "#5b6770")
_CROWDED = 150  # windows; chosen
_MOST_TIME_SPANS = 3
_LONG_PAUSE = 1.0  # days; chosen


def draw_series(panel: SubFigure, estimates: Sequence[Estimate], truth: SeaState | None) -> None:
    """Each window at its middle, with its 90 % interval. Long pauses are cut out of the axis."""
    labels = {"hs_m": "Hs (m)", "tp_s": "Tp (s)"}
    if any(estimate.mean_from_deg is not None for estimate in estimates):
        labels["mean_from_deg"] = "From (°)"
    else:
        labels["relative_heading_deg"] = "Relative (°)"
    spells = _time_spans(estimates)
    lengths = np.array([end - start for start, end in spells])
    widths = np.maximum(lengths / lengths.sum(), 0.25)
    grid = panel.subplots(
        len(labels), len(spells), sharex="col", sharey="row", squeeze=False, width_ratios=widths
    )
    for row, (name, label) in zip(grid, labels.items(), strict=True):
        for axes in row:
            _draw_field(axes, estimates, name, truth)
        row[0].set_ylabel(label)
        _scale(row[0], name, any(getattr(estimate, name) is not None for estimate in estimates))
    for axes, spell, width in zip(grid[-1], spells, widths / widths.sum(), strict=True):
        _time_axis(axes, spell, most_ticks=max(round(14 * width), 6))
    grid[0, 0].set_title("All windows, with 90 % intervals")
    panel.legend(*grid[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=7)
    panel.align_ylabels()


def _draw_field(
    axes: Axes, estimates: Sequence[Estimate], name: str, truth: SeaState | None
) -> None:
    time = _days([e.start + (e.end - e.start) / 2 for e in estimates])
    quality = np.array([estimate.quality for estimate in estimates])
    value, low, high = _values(estimates, name)
    size = 5.0 if len(estimates) < _CROWDED else 2.0
    for (label, member), colour in zip(_groups(estimates), _LOG_COLOURS, strict=False):
        axes.vlines(time[member], low[member], high[member], colour, linewidth=size / 2, alpha=0.35)
        axes.plot(time[member], value[member], "o", color=colour, ms=size, label=label)
    if (doubtful := quality == "doubtful").any():
        ring: dict[str, Any] = {"ms": 2 * size, "mfc": "none", "mec": AMBER, "mew": size / 4}
        axes.plot(time[doubtful], value[doubtful], "o", label="doubtful", **ring)
    if (unusable := quality == "unusable").any():
        foot, place = np.full(unusable.sum(), 0.06), axes.get_xaxis_transform()
        axes.plot(time[unusable], foot, "x", color=RED, transform=place, label="unusable")
    if truth is not None:
        true = getattr(truth, name)
        if name.endswith("_deg") and np.isfinite(value).any():
            true += 360 * round((np.nanmean(value) - true) / 360)
        axes.axhline(true, color=INK, linewidth=1, linestyle="--", label="truth")


def _groups(estimates: Sequence[Estimate]) -> list[tuple[str, Mask]]:
    """A few logs are told apart by colour; many are taken for one voyage."""
    sources = [estimate.source for estimate in estimates]
    names = list(dict.fromkeys(sources))
    if not 1 < len(names) <= len(_LOG_COLOURS):
        return [("estimate", np.ones(len(estimates), bool))]
    labels = [os.path.basename(name) for name in names]
    if len(set(labels)) < len(names):
        labels = names
    # The space keeps Matplotlib from hiding a name that starts with an underscore.
    return [
        (f" {short_name(label, 20)}", np.array(sources) == name)
        for name, label in zip(names, labels, strict=True)
    ]


def _time_spans(estimates: Sequence[Estimate]) -> list[tuple[float, float]]:
    """The stretches of time to show, parted by pauses far longer than all windows together."""
    starts = np.sort(_days([estimate.start for estimate in estimates]))
    ends = np.sort(_days([estimate.end for estimate in estimates]))
    pauses = starts[1:] - ends[:-1]
    longest = np.argsort(-pauses)[: _MOST_TIME_SPANS - 1]
    cuts = np.sort(longest[pauses[longest] > max(3 * np.sum(ends - starts), _LONG_PAUSE)])
    return list(zip(starts[np.append(0, cuts + 1)], ends[np.append(cuts, -1)], strict=True))


def _time_axis(axes: Axes, spell: tuple[float, float], most_ticks: int) -> None:
    margin = 0.02 * (spell[1] - spell[0])
    axes.set(xlim=(spell[0] - margin, spell[1] + margin), xlabel="UTC")
    locator = dates.AutoDateLocator(UTC, most_ticks // 3, most_ticks)  # type: ignore[no-untyped-call]
    formatter = dates.ConciseDateFormatter(locator, UTC)  # type: ignore[no-untyped-call]
    axes.xaxis.set(major_locator=locator, major_formatter=formatter)


def _days(moments: list[datetime]) -> Floats:
    return np.asarray(dates.date2num(moments))  # type: ignore[no-untyped-call]


def _values(estimates: Sequence[Estimate], name: str) -> tuple[Floats, Floats, Floats]:
    """A field and its interval's ends. Directions are centred, so that north splits no sea."""
    value = np.array([getattr(estimate, name) for estimate in estimates], float)
    ends = [getattr(estimate, f"{name}_90") or (None, None) for estimate in estimates]
    low, high = np.array(ends, float).T
    if not name.endswith("_deg"):
        return value, low, high
    centre = np.angle(np.nansum(np.exp(1j * np.radians(value))), deg=True)
    centred = wrap_degrees(value - centre) + centre
    return centred, centred - (value - low) % 360, centred + (high - value) % 360


def _scale(axes: Axes, name: str, has_values: bool) -> None:
    """Wide enough that a steady sea looks steady."""
    low, high = axes.get_ylim()
    if not has_values:
        axes.set_yticks([])
    elif name == "hs_m":
        axes.set_ylim(0, 1.15 * high)
    elif name == "tp_s":
        axes.set_ylim(max(low - 1, 0), high + 1)
    else:
        axes.set_ylim(low - 15, high + 15)
        axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 1.5, 2, 3, 6, 10]))
        axes.yaxis.set_major_formatter(FuncFormatter(lambda angle, _: f"{round(angle) % 360:03d}"))
