"""Height, period and direction over time."""

from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Any

import numpy as np
from matplotlib import dates
from matplotlib.axes import Axes
from matplotlib.figure import SubFigure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from shipbuoy.arrays import Floats
from shipbuoy.reports.figures import AMBER, INK, RED, SEA, short_name
from shipbuoy.results import Estimate
from shipbuoy.waves.sea_state import SeaState

_LOG_COLOURS = (SEA, "#2a9d78", "#7d55a8", "#5b6770")
_CROWDED = 150  # windows


def draw_series(panel: SubFigure, estimates: Sequence[Estimate], truth: SeaState | None) -> None:
    """Each window at its middle, with its 90 % interval."""
    compass = any(estimate.mean_from_deg is not None for estimate in estimates)
    direction = "mean_from_deg" if compass else "relative_heading_deg"
    labels = {
        "hs_m": "Hs (m)",
        "tp_s": "Tp (s)",
        direction: "From (°)" if compass else "Relative (°)",
    }
    rows = panel.subplots(len(labels), sharex=True, squeeze=False)[:, 0]
    time = _days([e.start + (e.end - e.start) / 2 for e in estimates])
    quality = np.array([estimate.quality for estimate in estimates])
    sources = list(dict.fromkeys(estimate.source for estimate in estimates))
    source = np.array([estimate.source for estimate in estimates])
    # A few logs are told apart by colour; many are taken for one voyage.
    groups = {"estimate": np.ones(len(estimates), bool)}
    if 1 < len(sources) <= len(_LOG_COLOURS):
        groups = {name: source == name for name in sources}
    size = 5.0 if len(estimates) < _CROWDED else 2.0

    for axes, (name, label) in zip(rows, labels.items(), strict=True):
        value, low, high = _values(estimates, name)
        for (group, member), colour in zip(groups.items(), _LOG_COLOURS, strict=False):
            axes.vlines(
                time[member], low[member], high[member], colour, linewidth=size / 2, alpha=0.35
            )
            dots: dict[str, Any] = {"marker": "o", "linestyle": "", "color": colour, "ms": size}
            axes.plot(time[member], value[member], label=f" {short_name(group, 28)}", **dots)
        if (doubtful := quality == "doubtful").any():
            ring: dict[str, Any] = {"ms": 2 * size, "mfc": "none", "mec": AMBER, "mew": size / 4}
            axes.plot(time[doubtful], value[doubtful], "o", label="doubtful", **ring)
        if (unusable := quality == "unusable").any():
            foot, place = np.full(unusable.sum(), 0.06), axes.get_xaxis_transform()
            axes.plot(time[unusable], foot, "x", color=RED, transform=place, label="unusable")
        if truth is not None:
            true = getattr(truth, name)
            if name == direction and np.isfinite(value).any():
                true += 360 * round((np.nanmean(value) - true) / 360)
            axes.axhline(true, color=INK, linewidth=1, linestyle="--", label="truth")
        axes.set_ylabel(label)
        _scale(axes, name, bool(np.isfinite(value).any()))

    rows[0].set_title("All windows, with 90 % intervals")
    rows[0].legend(loc="lower right", bbox_to_anchor=(1, 0.97), ncols=7, handletextpad=0.3)
    rows[-1].set_xlim(
        *_days([min(e.start for e in estimates), max(e.end for e in estimates)]).tolist()
    )
    locator = dates.AutoDateLocator(tz=UTC)  # type: ignore[no-untyped-call]
    rows[-1].xaxis.set_major_locator(locator)
    rows[-1].xaxis.set_major_formatter(dates.ConciseDateFormatter(locator, tz=UTC))  # type: ignore[no-untyped-call]
    rows[-1].set_xlabel("UTC")
    panel.align_ylabels()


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
    centred = (value - centre + 180) % 360 - 180 + centre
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
        axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 1.5, 3, 4.5, 9, 10]))
        axes.yaxis.set_major_formatter(FuncFormatter(lambda angle, _: f"{round(angle) % 360:03d}"))
