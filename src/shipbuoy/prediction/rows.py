"""Predictions as rows, one for each window, heading and speed."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import numpy as np

from shipbuoy.arrays import Floats
from shipbuoy.errors import InputError
from shipbuoy.prediction.figures import Figure
from shipbuoy.prediction.outlook import Outlook
from shipbuoy.prediction.prediction import check_speeds, every_heading, predicted, usual_speeds
from shipbuoy.results.estimate import Quality
from shipbuoy.units import KNOT, compass_degrees, iso
from shipbuoy.vessel.vessel import Vessel

MOST_CELLS = 20_000  # headings times speeds
_HEADING_STEP = 30.0  # degrees, where none are asked for; chosen


@dataclass(frozen=True, eq=False)
class Sheet:
    """One window's prediction without its members. Arrays have shape (speeds, headings).

    Attributes:
        values: For each figure, its best estimate and its interval's ends, on a first axis.
        share: That of the nearest limit; None if she has no limits.
    """

    source: str
    start: datetime | None
    end: datetime | None
    quality: Quality
    warnings: tuple[str, ...]
    headings_deg: list[float]
    speeds_kn: list[float]
    figures: tuple[Figure, ...]
    values: dict[str, Floats]
    share: Floats | None
    dangers: list[list[list[str]]]

    def rows(self) -> Iterator[dict[str, Any]]:
        """As the JSON output has them."""
        start, end = (None if moment is None else iso(moment) for moment in (self.start, self.end))
        for column, heading in enumerate(self.headings_deg):
            for row, speed in enumerate(self.speeds_kn):
                cells: dict[str, Any] = {"source": self.source, "start": start, "end": end}
                cells |= {"heading_deg": _plain(heading), "speed_kn": _plain(speed)}
                for name, values in self.values.items():
                    value, *ends = map(_plain, values[:, row, column])
                    cells |= {name: value, f"{name}_90": None if value is None else ends}
                share = None if self.share is None else _plain(self.share[row, column])
                cells |= {"limit_share": share, "dangers": self.dangers[row][column]}
                yield cells | {"quality": self.quality, "warnings": list(self.warnings)}


def asked_grid(
    vessel: Vessel,
    headings_deg: float | Iterable[float] | None,
    speeds_kn: float | Iterable[float] | None,
) -> tuple[Floats | None, Floats | None]:
    """The headings in radians and the speeds in m/s that a user asks for, if they can be used."""
    headings, speeds = _numbers(headings_deg), _numbers(speeds_kn)
    if headings is not None and not np.all(np.abs(headings) <= 360):
        raise InputError("a heading is not a direction", "Give 0 to 360 degrees.")
    if math.prod(len(own) for own in (headings, speeds) if own is not None) > MOST_CELLS:
        raise InputError(
            f"over {MOST_CELLS:,} pairs of heading and speed are asked for", "Ask for fewer."
        )
    if speeds is not None:
        check_speeds(vessel, speeds := speeds * KNOT)
    return None if headings is None else np.radians(headings), speeds


def _numbers(given: float | Iterable[float] | None) -> Floats | None:
    try:
        values = [] if given is None else list(given) if isinstance(given, Iterable) else [given]
        numbers = np.array([given] if isinstance(given, str) else values, float).ravel()
    except (ValueError, TypeError):
        raise InputError(f"{str(given)[:60]!r} is not a number or a list of them") from None
    return numbers if len(numbers) else None


def sheet_of(
    outlook: Outlook, headings: Floats | None, speeds: Floats | None, duration: float
) -> Sheet:
    """On headings in radians and at speeds in m/s. Beside one of the two, the other is hers.

    Where neither is given, or the source does not have her, a usual range stands in.
    """
    hers, drift = headings is not None or speeds is not None, 0.0
    if headings is None:
        known = hers and outlook.heading is not None
        headings = np.array([outlook.heading]) if known else every_heading(_HEADING_STEP)
    if speeds is None and hers and outlook.heading is not None:
        speeds = np.array([math.nan if outlook.speed is None else outlook.speed])
        drift = outlook.ensemble.ship.speed if outlook.ensemble else 0.0
    elif speeds is None:
        speeds = usual_speeds(outlook.vessel)
    found = predicted(outlook, headings, speeds + drift, duration)
    uncovered = [speed for speed in found.speeds if not outlook.vessel.covers(speed)]
    lacks = [_no_figures_at(speed) for speed in uncovered if outlook.ensemble]
    return Sheet(
        outlook.source,
        outlook.start,
        outlook.end,
        outlook.quality,
        (*lacks, *found.warnings),
        [compass_degrees(heading) for heading in headings],
        (speeds / KNOT).tolist(),
        found.figures,
        {name: np.array([found.value(name), *found.interval(name)]) for name in found.members},
        found.share,
        [
            [[n for n, at in found.dangers.items() if at[i, j]] for j in range(len(headings))]
            for i in range(len(speeds))
        ],
    )


def _no_figures_at(speed: float) -> str:
    cause = "is not known" if math.isnan(speed) else f"of {speed / KNOT:.3g} kn is outside her RAOs"
    return f"Her speed {cause}, so no motions are predicted; ask for a speed that her RAOs cover."


def _plain(value: float) -> float | None:
    return float(f"{value:.6g}") if math.isfinite(value) else None
