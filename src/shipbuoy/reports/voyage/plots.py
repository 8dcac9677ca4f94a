"""The report's figures."""

from typing import Any

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, PercentFormatter

from shipbuoy.arrays import Floats
from shipbuoy.reports.voyage.statistics import classes, from_bow, rose, seconds
from shipbuoy.reports.voyage.time_axis import TimeAxis
from shipbuoy.results.figures import AMBER, GREY, INK, PALE, RED, SEA
from shipbuoy.units import wrap_degrees

LABELS = {
    "hs_m": "Hs, m",
    "tp_s": "Tp, s",
    "mean_from_deg": "Waves from, °",
    "relative_heading_deg": "Rel. heading, °",
}
_HEIGHTS = "viridis_r"
_SIDES = {
    "mean_from_deg": ("From true north", ["N", "NE", "E", "SE", "S", "SW", "W", "NW"]),
    "relative_heading_deg": ("From the bow", ["Head", "", "Stbd", "", "Following", "", "Port", ""]),
}


def series(windows: pd.DataFrame, names: list[str], axis: TimeAxis, figure: Figure) -> None:
    """Each quantity over time, with its intervals and the reference."""
    time = _middles(windows, axis)
    quality, size = windows["quality"].to_numpy(), _dot(windows)
    panels = figure.subplots(len(names), sharex=True, squeeze=False)[:, 0]
    for axes, name in zip(panels, names, strict=True):
        low, high = (windows[f"{name}_90_{end}"].to_numpy() for end in ("low", "high"))
        spans = [(low, high)]
        if name.endswith("_deg"):
            high = np.where(high < low, high + 360, high)
            spans = [(low, high), (low - 360, np.where(high > 360, high - 360, np.nan))]
            axes.set(ylim=(0, 360), yticks=range(0, 361, 90))
        for bottom, top in spans:
            if np.isfinite(top).any():
                bars = np.column_stack([bottom, top, np.full(len(top), np.nan)]).ravel()
                for first in range(0, len(bars), 3000):  # long paths overflow the renderer
                    part = slice(first, first + 3000)
                    at = np.repeat(time[first // 3 : first // 3 + 1000], 3)
                    axes.plot(at, bars[part], c=PALE, lw=size / 1.5, label="90 % interval")
        if (key := f"reference_{name}") in windows and windows[key].notna().any():
            axes.plot(time, windows[key], "_", c=INK, ms=1.6 * size, mew=0.8, label="reference")
        _dots(axes, time, windows[name].to_numpy(), quality, size)
        if (lost := time[quality == "unusable"]).size:
            style: Any = {"transform": axes.get_xaxis_transform(), "clip_on": False}
            axes.plot(lost, np.zeros(len(lost)), "x", c=RED, ms=4, label="unusable", **style)
        axes.set_ylabel(LABELS[name])
    panels[0].set_ylim(0, 1.05 * panels[0].get_ylim()[1])
    axis.draw(list(panels))
    _legend(figure, size)


def motions(
    windows: pd.DataFrame,
    columns: dict[str, tuple[str, float | None]],
    axis: TimeAxis,
    figure: Figure,
) -> None:
    """Measured motions over time. Each column comes with its label and its limit."""
    time, size = _middles(windows, axis), _dot(windows)
    panels = figure.subplots(len(columns), sharex=True, squeeze=False)[:, 0]
    for axes, (column, (label, limit)) in zip(panels, columns.items(), strict=True):
        values = windows[column].to_numpy()
        _dots(axes, time, values, windows["quality"].to_numpy(), size)
        top = 1.12 * max(np.nanmax(values), limit or 0) or 1
        if limit is not None:
            axes.axhline(limit, c=RED, lw=1, label="limit")
            axes.axhspan(limit, top, color=RED, alpha=0.07, lw=0, zorder=0)
        axes.set(ylabel=label, ylim=(0, top))
    axis.draw(list(panels))
    _legend(figure, size)


def roses(windows: pd.DataFrame, names: list[str], figure: Figure) -> None:
    """The share of time by where the waves come from, stacked by height."""
    heights = classes(windows["hs_m"], 0.5, 8)
    colours = matplotlib.colormaps[_HEIGHTS](np.linspace(0.05, 0.95, len(heights.categories)))
    for place, name in enumerate(names, start=1):
        axes: Any = figure.add_subplot(1, len(names), place, projection="polar")
        known = windows[name].notna().to_numpy()
        bearing = windows[name].to_numpy()[known]
        bearing = bearing if name == "mean_from_deg" else from_bow(bearing)
        shares = rose(windows[known], bearing, heights[known])
        angles, below = np.radians(np.arange(16) * 22.5), shares.cumsum(axis=0) - shares
        for share, base, colour, label in zip(
            shares, below, colours, heights.categories, strict=True
        ):
            axes.bar(angles, share, 0.35, base, color=colour, label=label if place == 1 else None)
        axes.set(theta_direction=-1, theta_offset=np.pi / 2, title=_SIDES[name][0])
        axes.set_ylim(0, 1.05 * shares.sum(axis=0).max() or 1)
        axes.set_xticks(angles[::2], _SIDES[name][1])
        axes.set_rlabel_position(22.5 * np.roll(shares.sum(axis=0), -1)[::2].argmin() * 2 + 22.5)
        axes.yaxis.set_major_locator(MaxNLocator(4, integer=True, prune="lower"))
        axes.yaxis.set_major_formatter(PercentFormatter(decimals=0))
        axes.set_axisbelow(False)
        axes.grid(color=GREY, alpha=0.25)
        for ring in axes.get_yticklabels():
            ring.set_bbox({"facecolor": "white", "alpha": 0.8, "linewidth": 0, "pad": 1})
    figure.legend(title="Hs, m", loc="outside right center")


def track(windows: pd.DataFrame, figure: Figure) -> None:
    """Positions, coloured by the height of good windows."""
    axes, size = figure.subplots(), _dot(windows) + 1.5
    north, east = windows["latitude_deg"].to_numpy(), windows["longitude_deg"].to_numpy() % 360
    ordered = np.sort(east)  # the map is cut in the widest gap, so that no crossing is torn
    west = ordered[(np.diff(ordered, append=ordered[0] + 360).argmax() + 1) % len(east)]
    east = west + (east - west) % 360
    quality, height = windows["quality"].to_numpy(), windows["hs_m"].to_numpy()
    if (good := np.flatnonzero((quality == "good") & np.isfinite(height))).size:
        good = good[height[good].argsort()]
        dots = axes.scatter(
            east[good], north[good], size**2, height[good], cmap=_HEIGHTS, vmin=0, lw=0, zorder=3
        )
        figure.colorbar(dots, label="Hs of good windows, m", aspect=30)
    for kind, marker, colour in (("doubtful", "o", AMBER), ("unusable", "x", RED)):
        if (own := quality == kind).any():
            axes.plot(east[own], north[own], marker, c=colour, mfc="none", ms=size, label=kind)
    for index, word in ((0, "first"), (-1, "last"))[: len(east)]:
        place = east[index], north[index]
        axes.annotate(word, place, (6, 6), textcoords="offset points", weight="bold")
    axes.update_datalim([(east[0] + d, north[0] + d) for d in (-0.01, 0.01)])
    axes.set_aspect(1 / max(np.cos(np.radians(north.mean())), 0.1), adjustable="datalim")
    axes.xaxis.set_major_formatter(FuncFormatter(lambda x, _: _place(wrap_degrees(x), "WE")))
    axes.yaxis.set_major_formatter(FuncFormatter(lambda y, _: _place(y, "SN") * int(abs(y) <= 90)))
    _legend(figure, size)


def against_reference(windows: pd.DataFrame, names: list[str], figure: Figure) -> None:
    """Estimates over the reference."""
    panels, size = figure.subplots(1, len(names), squeeze=False)[0], _dot(windows)
    for axes, name in zip(panels, names, strict=True):
        reference, found = windows[f"reference_{name}"].to_numpy(), windows[name].to_numpy()
        top = 1.05 * np.nanmax([reference, found]) or 1
        if name.endswith("_deg"):
            top, reference = 360, reference % 360
            axes.set(xticks=range(0, 361, 90), yticks=range(0, 361, 90))
        axes.plot([0, top], [0, top], c=GREY, lw=0.8)
        _dots(axes, reference, found, windows["quality"].to_numpy(), size)
        axes.set(xlim=(0, top), ylim=(0, top), aspect=1, title=LABELS[name])
        axes.set(xlabel="Reference", ylabel="Estimate")
    _legend(figure, size)


def _middles(windows: pd.DataFrame, axis: TimeAxis) -> Floats:
    return axis.place((seconds(windows["start"]) + seconds(windows["end"])) / 2)


def _dot(windows: pd.DataFrame) -> float:
    return float(np.clip(60 / np.sqrt(len(windows)), 1.5, 5))


def _dots(axes: Axes, x: Any, y: Floats, quality: Any, size: float) -> None:
    for kind, colour, face in (("good", SEA, SEA), ("doubtful", AMBER, "none")):
        if (own := quality == kind).any():
            axes.plot(x[own], y[own], "o", c=colour, mfc=face, ms=size, mew=size / 5, label=kind)


def _legend(figure: Figure, size: float) -> None:
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
    if entries:
        legend = figure.legend(entries.values(), entries, loc="outside upper right", ncols=6)
        for handle in legend.get_lines():
            handle.set(markersize=max(size, 6), markeredgewidth=1.2, linewidth=4)


def _place(degrees: float, sides: str) -> str:
    degrees = round(degrees, 4)
    return f"{abs(degrees):g}°{sides[int(degrees > 0)] if degrees % 180 else ''}"
