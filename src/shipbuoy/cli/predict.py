"""``shipbuoy predict``."""

from typing import Annotated

import typer

from shipbuoy.cli.options import (
    AssumedSpeed,
    Draught,
    End,
    Join,
    PlotFile,
    Start,
    Step,
    TextFormat,
    VesselFile,
    WindowLength,
    choose_format,
    open_vessel,
)
from shipbuoy.cli.outputs import check_outputs
from shipbuoy.cli.terminal import print_message, progress_bar, show, was_told
from shipbuoy.errors import InputError

_MOST_WARNINGS = 10


def predict(
    vessel: VesselFile,
    sources: Annotated[
        list[str] | None,
        typer.Argument(metavar="SOURCE...", help="Logs, a store, results or a wave forecast."),
    ] = None,
    sea: Annotated[
        list[str] | None,
        typer.Option(metavar="hs=3,tp=10,from=250", help="In place of SOURCE; may be repeated."),
    ] = None,
    at_heading: Annotated[
        list[float] | None, typer.Option(metavar="DEG", help="From true north; may be repeated.")
    ] = None,
    at_speed: Annotated[
        list[float] | None, typer.Option(metavar="KN", help="Through the water; may be repeated.")
    ] = None,
    duration: Annotated[
        str, typer.Option("--duration", metavar="DURATION", help="For the largest amplitudes.")
    ] = "3h",
    window: WindowLength = "30min",
    step: Step = None,
    speed: AssumedSpeed = None,
    start: Start = None,
    end: End = None,
    position: Annotated[
        str | None, typer.Option(metavar="LAT,LON", help="Her place in a forecast of many.")
    ] = None,
    draught: Draught = None,
    join: Join = False,
    text_format: TextFormat = None,
    output: Annotated[
        str | None, typer.Option(metavar="FILE", help="Write a .json, .csv, .txt or .nc.")
    ] = None,
    plot: PlotFile = None,
) -> None:
    """Predict her motions and dangers on any headings and at any speeds."""
    from shipbuoy.api import predicted_sheets
    from shipbuoy.cli.specs import parse_position, parse_sea
    from shipbuoy.logs.finding import find_logs

    if bool(sources) == bool(sea):
        raise InputError(
            "both SOURCE and --sea are given" if sea else "there is no sea to predict in",
            "Name a log, results or a forecast; or else give --sea hs=3,tp=10,from=250.",
        )
    files = find_logs(sources or [], vessel)
    check_outputs(output, plot, files, vessel=vessel)
    chosen = choose_format(output, text_format)
    source = [parse_sea(text) for text in sea] if sea else files
    place = None if position is None else parse_position(position)
    ship = open_vessel(vessel, draught)
    with progress_bar("Predicting") as progress:
        sheets = predicted_sheets(
            source,
            ship,
            at_heading_deg=at_heading,
            at_speed_kn=at_speed,
            duration=duration,
            window=window,
            step=step,
            speed_kn=speed,
            start=start,
            end=end,
            join=join,
            position=place,
            progress=progress,
        )
    if output is None:
        show(sheets.text(chosen))
    else:
        sheets.write(output, chosen)
    warnings = [text for text in sheets.warnings() if not was_told(text)]
    for text in warnings[:_MOST_WARNINGS]:
        print_message("warning", text)
    if (more := len(warnings) - _MOST_WARNINGS) > 0:
        print_message("warning", f"{more:,} more are not shown. JSON and CSV hold them all.")
    if plot is not None:
        sheets.plot(plot)
