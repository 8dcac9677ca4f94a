"""What the report says of one vessel."""

import math
from collections import Counter
from collections.abc import Iterator
from functools import partial

import pandas as pd

from shipbuoy.references.sea import QUANTITIES
from shipbuoy.reports.voyage import plots
from shipbuoy.reports.voyage.limits import Limits, motions
from shipbuoy.reports.voyage.markup import (
    duration,
    hours_table,
    image,
    note,
    share,
    table,
    tag,
)
from shipbuoy.reports.voyage.reading import QUALITIES, WAVES
from shipbuoy.reports.voyage.statistics import agreement, profile, scatter_table
from shipbuoy.reports.voyage.time_axis import TimeAxis
from shipbuoy.results.text import lapse

SUMMARY = ("From, UTC", "To", "Windows", "Hours", "Good", "Mean good Hs, m", "Highest good Hs, m")
_MOST_WARNINGS = 15


def summary(windows: pd.DataFrame) -> list[str]:
    """The cells under `SUMMARY`."""
    hours, good = windows["hours"].sum(), windows[windows["quality"] == "good"]
    known = good.dropna(subset="hs_m")
    mean = (known["hs_m"] * known["hours"]).sum() / (known["hours"].sum() or math.nan)
    return [
        f"{windows['start'].min():%Y-%m-%d %H:%M}",
        f"{windows['end'].max():%Y-%m-%d %H:%M}",
        f"{len(windows):,}",
        duration(hours),
        share(good["hours"].sum() / hours),
        _number(mean, ".2f"),
        _number(good["hs_m"].max(), ".2f"),
    ]


def section(windows: pd.DataFrame, reference: str | None, limits: Limits) -> Iterator[str]:
    """Everything under a vessel's name. ``reference`` says what the reference is."""
    measured, axis = windows.dropna(subset="hs_m"), TimeAxis(windows)
    good, doubtful = (measured[measured["quality"] == kind] for kind in QUALITIES[:2])
    if measured.empty:
        yield tag("p", "No window is usable, so there are no wave figures.", class_="alert")
    else:
        if good.empty:
            text = "No window is good. All that follows rests on doubtful windows, whose figures "
            yield tag("p", f"{text}may be further off than their intervals say.", class_="alert")
        elif len(doubtful):
            text = (
                f"The tables of hours and the roses leave out {duration(doubtful['hours'].sum())} "
                f"doubtful hours, in which Hs reached {doubtful['hs_m'].max():.2f} m."
            )
            yield tag("p", text, class_="alert")
        yield tag("h3", "Sea state over time")
        if len(axis.pauses):
            yield note(
                f"The hatched bands are pauses without results, {lapse(axis.pauses.sum())} in all, "
                "which are cut out of the time axis."
            )
        names = [name for name in WAVES if windows[name].notna().any()]
        size = 10, 0.8 + 1.6 * len(names)
        yield image("Sea state over time", size, partial(plots.series, windows, names, axis))
        yield from _climate(*((doubtful, "doubtful") if good.empty else (good, "good")))
    yield from motions(windows, limits, axis)
    yield tag("h3", "Track")
    if len(placed := windows.dropna(subset=["latitude_deg", "longitude_deg"])):
        if len(placed) < len(windows):
            yield note(f"{len(placed):,} of {len(windows):,} windows have a position.")
        yield image("The track, coloured by Hs", (10, 5), partial(plots.track, placed))
    else:
        yield tag("p", "The results hold no positions, so there is no track.")
    if reference is not None:
        yield from _comparison(windows, reference)
    yield from _quality(windows)


def _climate(windows: pd.DataFrame, kind: str) -> Iterator[str]:
    yield tag("h3", "Hs–Tp scatter table")
    yield note(f"Hours of {kind} windows. A class holds its lower edge.")
    yield hours_table("Hs, m \\ Tp, s", scatter_table(windows))

    yield tag("h3", "Wave roses")
    if names := [name for name in WAVES[2:] if windows[name].notna().any()]:
        yield note(f"Where the waves came from, as a share of the {kind} hours with a direction.")
        size = 1.4 + 4.3 * len(names), 4.3
        yield image("Wave roses", size, partial(plots.roses, windows, names))
    for name, word in zip(WAVES[2:], ("true", "relative"), strict=True):
        if name not in names:
            yield tag("p", f"No {kind} window has a {word} direction, so there is no {word} rose.")

    yield tag("h3", "Operational profile")
    if len(known := windows.dropna(subset=["speed_kn", "relative_heading_deg"])):
        text = f"Hours of {kind} windows, in sectors of 45° with port and starboard together."
        if left := windows["hours"].drop(known.index).sum():
            text += f" Another {duration(left)} hours lack a speed or a direction."
        yield note(text)
        yield hours_table("Speed, kn, and seas \\ Hs, m", profile(known))
    else:
        text = f"No {kind} window has both a speed and a relative direction"
        yield tag("p", f"{text}, so there is no profile.")


def _comparison(windows: pd.DataFrame, reference: str) -> Iterator[str]:
    yield tag("h3", "Against the reference")
    yield note(reference)
    rows, names = [], []
    for name in QUANTITIES:
        angle = name.endswith("_deg")
        for kind in QUALITIES[:2]:
            own = windows[windows["quality"] == kind]
            if found := agreement(own[name].to_numpy(), own[f"reference_{name}"].to_numpy(), angle):
                digits = ".1f" if angle else ".2f"
                errors = f"{found.bias:+z{digits}}", f"{found.rmse:{digits}}"
                scatter = _number(found.scatter_index, ".3f")
                rows.append([plots.LABELS[name], kind, f"{found.count:,}", *errors, scatter])
                names.append(name)
    if not rows:
        text = "No usable window has a figure that the reference has too, so nothing is compared."
        yield tag("p", text, class_="alert")
        return
    yield table(["Quantity", "Windows", "Pairs", "Bias", "RMSE", "Scatter index"], rows)
    yield note(
        "Bias is estimate less reference. The scatter index is the standard deviation of the "
        "differences over the reference's mean."
    )
    names = list(dict.fromkeys(names))
    draw = partial(plots.against_reference, windows, names)
    yield image("Estimates against the reference", (3.33 * len(names), 3.7), draw)


def _quality(windows: pd.DataFrame) -> Iterator[str]:
    yield tag("h3", "Data quality")
    span = (windows["end"].max() - windows["start"].min()).total_seconds() / 3600
    rows, counts = [], {}
    for kind in QUALITIES:
        own = windows[windows["quality"] == kind]
        hours = own["hours"].sum()
        rows.append([kind, f"{len(own):,}", duration(hours), share(hours / span)])
        counts[kind] = Counter(
            text for texts in own["warnings"] if texts for text in dict.fromkeys(texts.split(" | "))
        )
    if (missing := span - windows["hours"].sum()) >= 0.05:
        rows.append(["no results", "", duration(missing), share(missing / span)])
    yield table(["Quality", "Windows", "Hours", "Share of the period"], rows)
    every = sum(counts.values(), Counter[str]())
    worst = sorted(every, key=lambda text: (counts["good"][text] - every[text], -every[text]))
    if worst:
        yield table(
            ["Warning, and the windows that have it", *QUALITIES],
            (
                [text[:1000], *(f"{counts[kind][text]:,}" for kind in QUALITIES)]
                for text in worst[:_MOST_WARNINGS]
            ),
        )
    if len(worst) > _MOST_WARNINGS:
        yield note(f"The results hold {len(worst) - _MOST_WARNINGS:,} more distinct warnings.")


def _number(value: float, form: str) -> str:
    return f"{value:{form}}" if math.isfinite(value) else "–"
