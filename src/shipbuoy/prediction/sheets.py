"""A run's sheets, as the text, files and diagram that the command and `Predictions` give."""

from __future__ import annotations

import json
import os
import textwrap
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from shipbuoy.arrays import Floats
from shipbuoy.errors import InputError
from shipbuoy.files import atomic_path
from shipbuoy.prediction.advice import advise
from shipbuoy.prediction.diagram import Diagram, diagram_of
from shipbuoy.prediction.outlook import Outlook
from shipbuoy.prediction.rows import Sheet, sheet_of
from shipbuoy.prediction.table import table
from shipbuoy.results.rows import TIMES, as_csv, as_text
from shipbuoy.results.text import WIDTH, printable

if TYPE_CHECKING:
    import xarray as xr
    from matplotlib.figure import Figure

TEXTS = ("source", "dangers", "quality", "warnings")

_FIRST_COLUMNS = ("source", *TIMES, "heading_deg", "speed_kn")


class Sheets:
    """The predictions in some outlooks, on the same headings and at the same speeds.

    Attributes:
        each: A sheet for each outlook.
        duration: The seconds in which the largest amplitudes are to be expected.
        read: The files that they come from, which no result may replace.
    """

    def __init__(
        self,
        outlooks: Iterable[Outlook],
        headings: Floats | None,
        speeds: Floats | None,
        duration: float,
        read: Iterable[str] = (),
    ) -> None:
        self.duration, self.read = duration, tuple(map(os.path.abspath, read))
        self.each: list[Sheet] = []
        self._latest: Outlook | None = None
        for outlook in outlooks:
            self.each.append(sheet_of(outlook, headings, speeds, duration))
            self._latest = outlook if outlook.ensemble else self._latest
        if self._latest is None or headings is None or speeds is None:
            return
        if self._latest.heading is None and len(headings) == len(speeds) == 1:  # taken for hers
            self._latest = replace(self._latest, heading=float(headings[0]), speed=float(speeds[0]))

    def rows(self) -> Iterator[dict[str, Any]]:
        """As the JSON output has them."""
        return (row for sheet in self.each for row in sheet.rows())

    def columns(self) -> list[str]:
        """Those of the CSV output."""
        return list(next(map(_flat, self.rows()), _FIRST_COLUMNS))

    def flat_rows(self) -> Iterator[list[Any]]:
        """The cells under `columns`."""
        return (list(_flat(row).values()) for row in self.rows())

    def warnings(self) -> list[str]:
        """Each once, those of the worst windows first."""
        sheets = sorted(self.each, key=lambda sheet: sheet.quality == "good")
        return list(dict.fromkeys(text for sheet in sheets for text in sheet.warnings))

    def text(self, text_format: str) -> str:
        """As ``json``, as ``csv``, or as a ``table`` that ends with the advice."""
        if text_format == "json":
            return "[\n" + ",\n".join(map(json.dumps, self.rows())) + "\n]\n"
        if text_format == "csv":
            return as_csv(self.columns(), self.flat_rows())
        return table(self.each, self.duration) + self._advice()

    def dataset(self) -> xr.Dataset:
        """As the NetCDF output has them."""
        from shipbuoy.prediction.dataset import to_dataset

        return to_dataset(self.each, self.duration)

    def write(self, path: str | os.PathLike[str], file_format: str) -> None:
        """Write a file. A table takes its warnings along, as the other formats do."""
        with atomic_path(path) as scratch:
            if file_format == "netcdf":
                self.dataset().to_netcdf(scratch, engine="h5netcdf")
                return
            text = self.text(file_format)
            if file_format == "table":
                text += "".join(f"\n{warning}\n" for warning in self.warnings())
            scratch.write_text(text, encoding="utf-8", newline="")

    def plot(self, path: str | os.PathLike[str] | None) -> Figure:
        """The diagram of the latest window with a sea."""
        from shipbuoy.prediction.diagram_plot import plot_diagram

        if self._diagram is None:
            raise InputError("no window has a sea to draw", "See the warnings.", path)
        return plot_diagram(self._diagram, path)

    @cached_property
    def _diagram(self) -> Diagram | None:
        return diagram_of(self._latest, self.duration) if self._latest else None

    def _advice(self) -> str:
        """For her course in the latest window, if that has a sea."""
        latest = self._latest
        if latest is None or latest.heading is None or latest.end != self.each[-1].end:
            return ""
        advice = self._diagram and advise(self._diagram, latest.heading, latest.speed)
        return f"\n{textwrap.fill(printable(f'Advice: {advice.text}'), WIDTH)}\n" if advice else ""


def _flat(row: dict[str, Any]) -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for name, value in row.items():
        if name.endswith("_90"):
            flat[f"{name}_low"], flat[f"{name}_high"] = value or (None, None)
        else:
            flat[name] = as_text(value) if name in TEXTS else value
    return flat
