"""Figures and columns as plain text, which no terminal's width can cut off."""

import math
from collections.abc import Sequence

from shipbuoy.units import DAY
from shipbuoy.vessel.inertial import motion_of, order_of
from shipbuoy.vessel.raos.base import MOTIONS, ROTATIONS

WIDTH = 80
UNKNOWN = "-"


def printable(text: str) -> str:
    """Users' text with its control characters spelt out, so that a terminal only shows it."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def height(metres: float | None) -> str:
    """A wave height, in four characters."""
    if metres is None or not math.isfinite(metres):
        return UNKNOWN
    return f"{metres:.2f}" if metres < 9.995 else f"{metres:.1f}"


def period(seconds: float | None) -> str:
    """A period, to a tenth of a second."""
    return UNKNOWN if seconds is None or not math.isfinite(seconds) else f"{seconds:.1f}"


def bearing(degrees: float | None) -> str:
    """A direction in three digits, as it is written at sea."""
    if degrees is None or not math.isfinite(degrees):
        return UNKNOWN
    return f"{round(degrees) % 360:03d}"


def shown_unit(response: str) -> tuple[str, float]:
    """The unit in which people read a response, and the factor to it from SI."""
    motion, per = motion_of(response), ("", "/s", "/s²")[order_of(response)]
    unit = "deg" if motion in ROTATIONS else "m" if motion in (*MOTIONS, "air_gap") else "unit"
    return f"({unit}{per})" if per else unit, math.degrees(1) if motion in ROTATIONS else 1.0


def aligned(rows: Sequence[Sequence[str]], sides: str) -> list[str]:
    """A line per row. ``sides`` has ``<`` or ``>`` for each column's alignment.

    Columns are two spaces apart, or as many of them one space apart as it takes to fit `WIDTH`.
    Intervals, marked ``(``, close up first, since they belong to the figure before them.
    """
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    gaps = [0] + [2] * (len(sides) - 1)
    for column in sorted(range(1, len(sides)), key=lambda column: sides[column] != "("):
        if sum(widths) + sum(gaps) > WIDTH:
            gaps[column] = 1
    return [
        "".join(
            " " * gap + (cell.rjust(width) if side == ">" else cell.ljust(width))
            for cell, side, width, gap in zip(row, sides, widths, gaps, strict=True)
        ).rstrip()
        for row in rows
    ]


def listed(names: Sequence[str], most: int = 5) -> str:
    """The first few names, and how many more there are."""
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def joined(words: Sequence[str], joint: str) -> str:
    """Words as a sentence has them, with "and" or "or" before the last."""
    return f" {joint} ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))


def lapse(seconds: float) -> str:
    """A length of time, in a unit that suits it."""
    for unit, length in (("days", DAY), ("h", 3600), ("min", 60)):
        if seconds >= 2 * length:
            digits = int(unit != "min" and seconds < 10 * length)
            return f"{seconds / length:,.{digits}f}".removesuffix(".0") + f" {unit}"
    return f"{seconds:.0f} s"
