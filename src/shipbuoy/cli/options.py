"""Options that several commands share, and what they do with them."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from shipbuoy.cli.terminal import print_message
from shipbuoy.errors import InputError
from shipbuoy.methods import METHOD_NAMES

if TYPE_CHECKING:
    from shipbuoy.vessel.vessel import Vessel


class Format(StrEnum):
    TABLE = "table"
    JSON = "json"
    CSV = "csv"


VesselFile = Annotated[str, typer.Option("--vessel", metavar="V.toml", help="The vessel file.")]
Draught = Annotated[
    float | None,
    typer.Option("--draught", metavar="M", help="Her draught, if it is not the vessel file's."),
]
Track = Annotated[
    bool, typer.Option("--track", help="Use the windows before and after, and learn the ship.")
]
Join = Annotated[
    bool, typer.Option("--join", help="Merge the logs by time: in sequence, or one per sensor.")
]
WindowLength = Annotated[
    str, typer.Option("--window", metavar="DURATION", help="How much goes into each estimate.")
]
Step = Annotated[
    str | None,
    typer.Option("--step", metavar="DURATION", help="Between windows; by default, one window."),
]
AssumedSpeed = Annotated[
    float | None,
    typer.Option("--speed", metavar="KN", help="The speed to assume where a log has none."),
]
Start = Annotated[
    str | None, typer.Option("--start", metavar="TIME", help="Use only data from this UTC time on.")
]
End = Annotated[
    str | None, typer.Option("--end", metavar="TIME", help="Use only data before this UTC time.")
]
TextFormat = Annotated[
    Format | None, typer.Option("--format", help="How to print results; by default, a table.")
]
ReferenceSeas = Annotated[
    str | None,
    typer.Option("--reference", metavar="FILE", help="Outside seas: a table, a grid or spectra."),
]
MethodName = Annotated[
    str, typer.Option("--method", metavar="NAME", help=f"One of: {', '.join(METHOD_NAMES)}.")
]
MethodOptions = Annotated[
    list[str] | None,
    typer.Option("--option", metavar="KEY=VALUE", help="A setting of the method; may be repeated."),
]
PlotFile = Annotated[
    str | None, typer.Option("--plot", metavar="FILE", help="Draw a .png, .svg or .pdf.")
]


def open_vessel(path: str, draught: float | None = None) -> Vessel:
    """Load a vessel, and say what was assumed about her."""
    from shipbuoy.vessel.file import load_vessel

    vessel = load_vessel(path, draught_m=draught)
    for note in vessel.notes:
        print_message("note", note)
    return vessel


@contextmanager
def needing_extra(name: str) -> Iterator[None]:
    """A context in which a missing package is told as the extra that brings it."""
    try:
        yield
    except ModuleNotFoundError as error:
        mend = f'In the folder of shipbuoy, run: pip install ".[{name}]"'
        cause = f"this command needs the extra {name!r} (there is no module {error.name})"
        raise InputError(cause, mend) from None


def method_options(given: list[str] | None) -> dict[str, object]:
    """The ``--option`` settings by name."""
    options: dict[str, object] = {}
    for text in given or []:
        key, equals, value = text.partition("=")
        if not equals:
            raise InputError(f"--option {text[:60]!r} has no value", "Write it as KEY=VALUE.")
        options[key.strip()] = value.strip()
    return options


def choose_format(output: str | None, asked: Format | None) -> str:
    """That of the output's suffix, or else the one that is asked for."""
    from shipbuoy.results.output import format_of

    if output is None or not Path(output).suffix:
        return asked or Format.TABLE
    chosen = format_of(output, asked)
    if asked not in (None, chosen):
        print_message(
            "note", f"{output} is written as {chosen}, as its suffix says, and not as {asked}."
        )
    return chosen
