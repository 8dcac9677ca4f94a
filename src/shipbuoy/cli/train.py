"""``shipbuoy train``."""

import math
from typing import Annotated

import typer

from shipbuoy.cli.options import Draught, VesselFile, needing_extra, open_vessel
from shipbuoy.cli.terminal import progress_bar, show


def train(
    vessel: VesselFile,
    min_speed: Annotated[
        float | None, typer.Option(metavar="KN", help="The lowest speed; by default, rest.")
    ] = None,
    max_speed: Annotated[
        float | None, typer.Option(metavar="KN", help="The highest speed; by default, her RAOs'.")
    ] = None,
    seas: Annotated[
        int | None,
        typer.Option(metavar="N", help="How many seas to simulate; by default, up to 600000."),
    ] = None,
    draught: Draught = None,
) -> None:
    """Train her network for --method learned, on simulated seas."""
    from shipbuoy.api import checked_speed
    from shipbuoy.methods.learned import keeping
    from shipbuoy.units import KNOT

    with needing_extra("learn"):
        from shipbuoy.methods.learned import training

    asked = [None if speed is None else checked_speed(speed) for speed in (min_speed, max_speed)]
    ship = open_vessel(vessel, draught)
    speeds = training.speeds_for(ship, *asked)
    keeping.make_room(ship)
    with progress_bar("Training") as progress:
        trained = training.train(ship, speeds, seas, progress)
    path = keeping.save(trained.network, ship)
    hs, tp, direction = trained.errors
    span = " to ".join(dict.fromkeys(f"{speed / KNOT:.3g}" for speed in speeds))
    show(
        f"Trained on {trained.seas:,} simulated seas at {span} kn, from "
        f"{', '.join(keeping.responses_of(ship))}.\n"
        f"On other simulated seas, with RAOs that are off, its median errors are {100 * hs:.0f} % "
        f"in Hs, {100 * tp:.0f} % in Tp and {math.degrees(direction):.0f}° in direction.\n"
        f"The network is kept as {path}. Use it with --method learned.\n"
    )
