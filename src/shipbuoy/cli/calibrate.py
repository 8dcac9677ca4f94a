"""``shipbuoy calibrate``."""

from typing import Annotated

import typer

from shipbuoy.cli.options import (
    AssumedSpeed,
    Draught,
    Join,
    ReferenceSeas,
    VesselFile,
    WindowLength,
    open_vessel,
)
from shipbuoy.cli.outputs import check_outputs
from shipbuoy.cli.terminal import print_message, progress_bar, show
from shipbuoy.errors import InputError


def calibrate(
    logs: Annotated[
        list[str], typer.Argument(metavar="LOG...", help="Motion logs from many seas and headings.")
    ],
    vessel: VesselFile,
    output: Annotated[
        str, typer.Option(metavar="TUNED.toml", help="The calibrated vessel file to write.")
    ],
    reference: ReferenceSeas = None,
    window: WindowLength = "30min",
    speed: AssumedSpeed = None,
    draught: Draught = None,
    join: Join = False,
) -> None:
    """Learn the ship's real response from her logs, and write a calibrated vessel file."""
    from shipbuoy.api import checked_speed
    from shipbuoy.logs.finding import find_logs
    from shipbuoy.logs.stream import stream_windows
    from shipbuoy.references import read_reference
    from shipbuoy.references.sea import tells, why_unused
    from shipbuoy.reports.calibration import describe
    from shipbuoy.threads import one_blas_thread
    from shipbuoy.trust.calibration.learn import FEWEST_WINDOWS, learn
    from shipbuoy.trust.calibration.selection import by_loading
    from shipbuoy.trust.calibration.writing import write_calibrated
    from shipbuoy.units import seconds

    logs = find_logs(logs, vessel, [reference])
    read = [*logs, *filter(None, [reference])]
    check_outputs(output, None, read, vessel=vessel, rewrites_vessel=True)
    ship = open_vessel(vessel, draught)
    assert ship.loadings is not None
    seas = [read_reference(reference)] if reference else []
    assumed = None if speed is None else checked_speed(speed)
    cut = stream_windows(logs, ship, seconds(window), None, join)
    with one_blas_thread():
        loadings = by_loading(cut, ship, seas, assumed)
        sound = [each for _, windows in loadings for each in windows]
        if seas and sound and not any(tells(w.reference, w.record.has_heading) for w in sound):
            why = why_unused(seas, sound[0].record)
            raise InputError("no reference sea falls on a sound window", why, reference)
        enough = [loading for loading in loadings if len(loading[1]) >= FEWEST_WINDOWS]
        if enough and len(enough) < len(loadings):
            print_message(
                "note", f"Loadings with fewer than {FEWEST_WINDOWS} windows are left out."
            )
        outcomes = []
        for own, windows in enough or loadings or [(None, [])]:
            with progress_bar("Calibrating") as progress:
                outcomes.append(learn(ship.loadings.uncalibrated(own), windows, own, progress))
    write_calibrated(vessel, [outcome.calibration for outcome in outcomes], output)
    show("\n".join(map(describe, outcomes)))
