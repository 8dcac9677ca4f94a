"""Predictions as text for a terminal."""

import math
from collections.abc import Iterator, Sequence

from shipbuoy.prediction.figures import Figure
from shipbuoy.prediction.rows import Sheet
from shipbuoy.results.text import UNKNOWN, aligned, bearing, printable

_ACROSS = 3  # figures side by side


def table(sheets: Sequence[Sheet], duration: float) -> str:
    """A block for each window."""
    if not sheets:
        return "No windows.\n"
    lines = [line for sheet in sheets for line in (*_block(sheet), "")]
    span = f"{duration / 3600:g} h" if duration >= 3600 else f"{duration / 60:g} min"
    lines.append("Amplitudes are significant ones, twice the rms, with their 90 % intervals.")
    lines.append(f"max: the most probable largest amplitude in {span}.")
    if any(sheet.share is not None for sheet in sheets):
        lines.append("Limit: the share of the nearest limit.")
    return "".join(f"{printable(line)}\n" for line in lines)


def _block(sheet: Sheet) -> Iterator[str]:
    when = "" if sheet.start is None else f", {sheet.start:%Y-%m-%d %H:%M}"
    if sheet.end is not None and sheet.end != sheet.start:
        when += f" to {sheet.end:%H:%M}"
    quality = f": {sheet.quality}" * (sheet.quality != "good")
    yield f"{sheet.source}{when}{' UTC' * bool(when)}{quality}"
    shown = [f for f in sheet.figures if f.compute and not f.name.startswith("largest_")]
    if sheet.quality == "unusable":
        return
    yield from _part(sheet, shown[:_ACROSS], verdict=True)
    for first in range(_ACROSS, len(shown), _ACROSS - 1):
        yield from ("", *_part(sheet, shown[first : first + _ACROSS - 1], verdict=False))


def _part(sheet: Sheet, figures: Sequence[Figure], verdict: bool) -> list[str]:
    rows, sides = [["Hdg", "kn"]], ">>"
    places = [(i, j) for j in range(len(sheet.headings_deg)) for i in range(len(sheet.speeds_kn))]
    rows += [[bearing(sheet.headings_deg[j]), _known(sheet.speeds_kn[i], ".1f")] for i, j in places]

    def add(title: str, side: str, cells: list[str]) -> None:
        nonlocal sides
        sides += side
        for row, cell in zip(rows, (title, *cells), strict=True):
            row.append(cell)

    for each in figures:
        values = [sheet.values[each.name][:, i, j] for i, j in places]
        title = f"{each.label[:1].upper()}{each.label[1:]} {each.unit}".strip()
        first, _, rest = title.partition(" ") if verdict else (title, "", "90 %")
        add(first, ">", [_number(value) for value, _, _ in values])
        add(rest, "(", [_interval(low, high) for _, low, high in values])
        if (largest := sheet.values.get(f"largest_{each.name}")) is not None:
            add("max", ">", [_number(largest[0, i, j]) for i, j in places])
    if verdict and sheet.share is not None:
        add("Limit", ">", [_known(sheet.share[i, j], ".0%") for i, j in places])
    if verdict and any(sheet.dangers[i][j] for i, j in places):
        add("Dangers", "<", [", ".join(sheet.dangers[i][j]) for i, j in places])
    return aligned(rows, sides)


def _known(value: float, style: str) -> str:
    return format(value, style) if math.isfinite(value) else UNKNOWN


def _interval(low: float, high: float) -> str:
    return f"{_number(low)}-{_number(high)}" if math.isfinite(low) else UNKNOWN


def _number(value: float) -> str:
    if not math.isfinite(value):
        return UNKNOWN
    if value >= 1e5:
        return f"{value:.2e}"
    return f"{value:.{0 if value >= 9.95 else 1 if value >= 0.995 else 2 if value >= 0.01 else 3}f}"
