"""A vessel's RAOs at her sensor, as a summary and as a plot."""

import os

import numpy as np

from shipbuoy.arrays import Complexes
from shipbuoy.results.text import aligned, printable, shown_unit
from shipbuoy.units import KNOT, TAU
from shipbuoy.vessel.raos.table import RaoTable
from shipbuoy.vessel.vessel import Vessel

_ORIGINS = {
    "file": "from a file",
    "hull": "computed for a hull of her particulars",
    "closed-form": "from closed forms",
    "surface-follower": "of a surface follower",
}
_HEADINGS = {
    180: ("head", "#0a2c4d"),
    135: ("starboard bow", "#2b83ba"),
    90: ("starboard beam", "#2a9d78"),
    45: ("starboard quarter", "#d9820b"),
    0: ("following", "#b8372e"),
}
_MOST_PLOTTED = 8  # responses
_NO_PHASE = 0.05  # of the largest amplitude; below it, the phase is only clutter; chosen


def rao_summary(vessel: Vessel, table: RaoTable) -> str:
    """What the RAOs cover, and where each response is largest at each speed."""
    rows = [["Response", "Used", "Speed kn", "Largest", "", "at period s", "heading deg"]]
    for name in table.responses:
        unit, factor = shown_unit(name)
        for speed, values in zip(table.speeds, np.abs(table.values[name]), strict=True):
            # Rounding lets the starboard side win the tie with its mirror image.
            peak = np.argmax((values / (values.max() or 1)).round(6))
            frequency, heading = np.unravel_index(peak, values.shape)
            rows.append(
                [
                    printable(name),
                    "yes" if name in vessel.responses else "no",
                    f"{speed / KNOT:.1f}",
                    f"{values.max() * factor:#.3g}".rstrip("."),
                    f"{unit}/m",
                    f"{TAU / table.omega[frequency]:.1f}",
                    f"{np.degrees(table.headings[heading]):.0f}",
                ]
            )
    x, y, z = vessel.sensor_position
    lines = [
        f"{printable(vessel.name)}: RAOs {_ORIGINS[vessel.raos.source]}",
        f"{len(table.omega)} frequencies from {table.omega[0]:.2f} to {table.omega[-1]:.2f} rad/s, "
        f"{len(table.headings)} headings",
        f"At the sensor: {x:g} m forward, {y:g} m to port and {z:g} m up from the motion point",
        "",
        *aligned(rows, "<<>>(>>"),
    ]
    return "\n".join(lines) + "\n"


def plot_raos(vessel: Vessel, table: RaoTable, speed: float, path: str | os.PathLike[str]) -> None:
    """Amplitude and phase over wave frequency at one speed (m/s), the responses in use first."""
    from shipbuoy.results.figures import GREY, new_figure, short_name
    from shipbuoy.results.frequency_axis import frequency_axis

    names = sorted(table.responses, key=lambda name: name not in vessel.responses)[:_MOST_PLOTTED]
    omega = np.linspace(table.omega[0], table.omega[-1], 600)
    raos = vessel.transfer(names, speed, omega[None, :], np.radians(list(_HEADINGS))[:, None])
    felt = np.abs(raos) >= _NO_PHASE * np.abs(raos).max(axis=(1, 2), keepdims=True)
    reach = min(1.25 * omega[felt.any(axis=(0, 1))].max(), omega[-1])
    hertz = omega / TAU
    with new_figure(path, (11.5, 1.4 + 1.9 * len(names))) as figure:
        rows = figure.subplots(len(names), 2, sharex=True, squeeze=False)
        for (amplitude, phase), name, rao in zip(rows, names, raos, strict=True):
            unit, factor = shown_unit(name)
            for values, (beta, (words, colour)) in zip(rao, _HEADINGS.items(), strict=True):
                label = f"{beta}° {words}"
                line = "--" if beta < 90 else "-"  # at rest, they can hide those from ahead
                amplitude.plot(hertz, np.abs(values) * factor, line, color=colour, label=label)
                phase.plot(hertz, _phase(values, np.abs(rao).max()), line, color=colour)
            amplitude.set_title(
                short_name(name) + ("" if name in vessel.responses else " (unused)")
            )
            amplitude.set(ylabel=f"Amplitude ({unit}/m)", ylim=(0, None))
            phase.set(ylabel="Phase lead (°)", ylim=(-190, 190), yticks=range(-180, 181, 90))
        rows[0, 1].set_title(
            f"where the amplitude is over {_NO_PHASE:.0%} of the largest", size=9, weight="normal"
        )
        for column in rows.T:
            frequency_axis(list(column), "Wave", reach / TAU)
        figure.align_ylabels()
        title = f"{short_name(vessel.name)} at {speed / KNOT:.3g} kn: RAOs at the sensor"
        figure.suptitle(title, x=0.012, ha="left", size=14, weight="bold")
        handles, labels = rows[0, 0].get_legend_handles_labels()
        figure.legend(handles, labels, loc="outside lower center", ncols=5, labelcolor=GREY)


def _phase(values: Complexes, largest: float) -> Complexes:
    """In degrees, with breaks where it wraps or where there is no response to have one."""
    degrees = np.angle(values * np.exp(-1e-6j), deg=True)  # a steady 180° must not flicker
    jumps = np.abs(np.diff(degrees, prepend=degrees[0])) > 150
    return np.where(jumps | (np.abs(values) <= _NO_PHASE * largest), np.nan, degrees)
