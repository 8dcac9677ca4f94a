"""``shipbuoy estimate``."""

from dataclasses import replace
from typing import Annotated

import typer

from shipbuoy.cli.options import (
    AssumedSpeed,
    Draught,
    End,
    Join,
    MethodName,
    MethodOptions,
    PlotFile,
    Start,
    Step,
    TextFormat,
    Track,
    VesselFile,
    WindowLength,
    choose_format,
    method_options,
    open_vessel,
)
from shipbuoy.cli.outputs import check_csv_names, check_outputs
from shipbuoy.cli.terminal import BAD_INPUT, print_message, progress_bar, show, was_told
from shipbuoy.errors import InputError


def estimate(
    logs: Annotated[
        list[str],
        typer.Argument(metavar="LOG...", help="Motion logs, folders or patterns."),
    ],
    vessel: VesselFile,
    method: MethodName = "likelihood",
    option: MethodOptions = None,
    window: WindowLength = "30min",
    step: Step = None,
    speed: AssumedSpeed = None,
    start: Start = None,
    end: End = None,
    draught: Draught = None,
    join: Join = False,
    text_format: TextFormat = None,
    output: Annotated[
        str | None,
        typer.Option(metavar="FILE", help="Write a .json, .csv, .txt or .nc (with spectra)."),
    ] = None,
    plot: PlotFile = None,
    elevation: Annotated[
        str | None,
        typer.Option(
            metavar="FILE.csv", help="Write the waves' elevation, if the method gives it."
        ),
    ] = None,
    forecast: Annotated[
        str | None, typer.Option(metavar="FILE.csv", help="Write kalman's forecast of her motions.")
    ] = None,
    jobs: Annotated[int, typer.Option(metavar="N", help="Processes that share the work.")] = 1,
    track: Track = False,
) -> None:
    """Estimate the sea state in each window of motion logs."""
    from shipbuoy.api import stream_estimates
    from shipbuoy.logs.finding import find_logs
    from shipbuoy.results.estimates import Estimates
    from shipbuoy.results.output import TEXT_FORMATS, write, write_series
    from shipbuoy.results.table import warning_digest

    options = method_options(option)
    named = [*map(str, options.values())]  # an option may name a file
    logs = find_logs(logs, vessel, named)
    check_outputs(output, plot, [*logs, *named], vessel=vessel, more=(elevation, forecast))
    check_csv_names(elevation, forecast)
    chosen = choose_format(output, text_format)
    failures = []

    def report(error: InputError) -> None:
        failures.append(error)
        print_message("error", str(error))

    ship = open_vessel(vessel, draught)
    with progress_bar("Estimating") as progress:
        stream = stream_estimates(
            logs,
            ship,
            method=method,
            options=options,
            window=window,
            step=step,
            speed_kn=speed,
            start=start,
            end=end,
            join=join,
            jobs=jobs,
            track=track,
            progress=progress,
            on_error=report,
        )
        if chosen != "netcdf" and plot is None:  # spectra are nearly all of an estimate's memory
            stream = (replace(each, sea=None, _spectra=None) for each in stream)
        if elevation is None:
            stream = (replace(each, _elevation=None) for each in stream)
        estimates = Estimates(stream)

    if estimates or len(failures) < len(logs):
        if output is None:
            show(TEXT_FORMATS[chosen](estimates))
        else:
            write(estimates, output, chosen)
        for warning in warning_digest(estimates, was_told):
            print_message("warning", warning)
        if plot is not None:
            estimates.plot(plot)
        for kind, path in (("elevation", elevation), ("forecast", forecast)):
            if path is not None and not write_series(estimates, kind, path):
                print_message(
                    "warning", f"No window gave any {kind} by {method}, so {path} is not written."
                )
    if failures:
        raise typer.Exit(BAD_INPUT)
