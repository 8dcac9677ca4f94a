"""``shipbuoy check``."""

from enum import StrEnum
from typing import Annotated

import typer

from shipbuoy.cli.options import (
    AssumedSpeed,
    Draught,
    Join,
    PlotFile,
    ReferenceSeas,
    VesselFile,
    WindowLength,
    open_vessel,
)
from shipbuoy.cli.outputs import check_outputs
from shipbuoy.cli.terminal import print_message, progress_bar, show, was_told


class FindingsFormat(StrEnum):
    TABLE = "table"
    JSON = "json"


def check(
    logs: Annotated[list[str], typer.Argument(metavar="LOG...", help="Motion logs of one ship.")],
    vessel: VesselFile,
    reference: ReferenceSeas = None,
    window: WindowLength = "30min",
    speed: AssumedSpeed = None,
    draught: Draught = None,
    join: Join = False,
    text_format: Annotated[
        FindingsFormat, typer.Option("--format", help="How to print the findings.")
    ] = FindingsFormat.TABLE,
    plot: PlotFile = None,
) -> None:
    """Test the RAOs against physics and the logs against the RAOs, and say what to change."""
    from shipbuoy.api import checked_speed
    from shipbuoy.logs.finding import find_logs
    from shipbuoy.references import read_reference
    from shipbuoy.reports.check import as_json, as_text
    from shipbuoy.trust.check import diagnosis
    from shipbuoy.units import seconds
    from shipbuoy.vessel.file import read_toml
    from shipbuoy.vessel.schema import validate

    logs = find_logs(logs, vessel, [reference])
    check_outputs(None, plot, [*logs, *filter(None, [reference])], vessel=vessel)
    length, assumed = seconds(window), None if speed is None else checked_speed(speed)
    seas = [] if reference is None else [read_reference(reference)]
    ship = open_vessel(vessel, draught)
    usual = validate(read_toml(vessel), vessel).draught_m
    with progress_bar("Checking") as progress:
        found = diagnosis.check(logs, ship, seas, length, assumed, progress, join, usual)
    show(as_json(found) if text_format == FindingsFormat.JSON else as_text(found, vessel, was_told))
    if plot is not None and not found.comparisons:
        print_message("warning", f"No window could be fitted, so {plot} is not written.")
    elif plot is not None:
        from shipbuoy.reports.check_plot import plot_comparisons

        plot_comparisons(found, plot)
