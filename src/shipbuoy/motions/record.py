"""A window made ready for a method: evenly sampled, with the heading and speed at each sample."""

from dataclasses import dataclass

import numpy as np

from shipbuoy.arrays import Floats, Mask
from shipbuoy.errors import UnusableWindowError
from shipbuoy.motions.log import MotionLog, Note
from shipbuoy.motions.resample import moving_mean, on_grid, runs, sample_interval, thin
from shipbuoy.motions.windows import Window
from shipbuoy.units import KNOT
from shipbuoy.vessel.vessel import SPEED_MARGIN, Vessel

_SLOWEST_INTERVAL = 2.1  # s
_LEAST_USABLE = 150.0  # s, or half of a shorter window
_LEAST_COVER = 0.5  # of the best channel's samples
_SMOOTHING = 30.0  # s; takes the waves' own yawing and surging out of heading and speed
_LONGEST_NAVIGATION_GAP = 180.0  # s


@dataclass(frozen=True, eq=False)
class Record:
    """Evenly sampled motions.

    Attributes:
        start: The Unix time of the first sample.
        interval: Seconds between samples.
        nyquist: The highest frequency in rad/s that every channel holds.
        responses: Their names.
        motions: Shape (responses, samples), NaN in gaps.
        heading: In radians, smoothed and unwrapped; zero where the log has none.
        speed: In m/s, smoothed.
        has_heading: Whether directions can be given from north.
        final_heading: The ship's heading at the window's end.
        notes: What was assumed, mended or left out.
    """

    start: float
    interval: float
    nyquist: float
    responses: tuple[str, ...]
    motions: Floats
    heading: Floats
    speed: Floats
    has_heading: bool
    final_heading: float
    notes: tuple[Note, ...]

    @property
    def valid(self) -> Mask:
        """The samples at which every response has a value."""
        return np.asarray(np.isfinite(self.motions).all(axis=0))


def regularise(window: Window, vessel: Vessel, assumed_speed: float | None = None) -> Record:
    """The window's record, of the responses that the log and the vessel share."""
    notes = list(window.log.notes)
    duration = window.end - window.start
    channels = _channels(window, vessel, notes)
    intervals = {name: sample_interval(time) for name, (time, _) in channels.items()}
    fastest = min(intervals, key=intervals.__getitem__)
    interval, first = intervals[fastest], channels[fastest][0][0]
    grid = np.arange(first % interval, duration - interval / 100, interval)
    series = {name: on_grid(*channels[name], intervals[name], grid) for name in channels}
    _drop_sparse(series, notes)

    heading = _navigation(window, "heading", grid, notes)
    has_heading = heading is not None
    if heading is None:
        notes.append(Note("The log has no heading, so directions are relative to the bow only."))
        heading = np.zeros(len(grid))
    speed = _navigation(window, "speed", grid, notes)
    if speed is None:
        speed = np.full(len(grid), _assume_speed(vessel, assumed_speed, notes))
    count = round(_SMOOTHING / interval)
    smooth, speed = moving_mean(heading, count), moving_mean(speed, count)
    final_heading = _final_heading(heading, count)
    if vessel.follows_surface and np.abs(speed).max() < SPEED_MARGIN:
        smooth = _hold_axes(series, heading, smooth, final_heading)

    motions = np.array(list(series.values()))
    needed = min(_LEAST_USABLE, duration / 2) / interval
    _check_gaps(motions, needed, interval, notes)
    _drop_uncovered_speeds(motions, speed, vessel, needed, notes)
    return Record(
        start=window.start + float(grid[0]),
        interval=interval,
        nyquist=np.pi / max(intervals[name] for name in series),
        responses=tuple(series),
        motions=motions,
        heading=smooth,
        speed=speed,
        has_heading=has_heading,
        final_heading=final_heading,
        notes=tuple(notes),
    )


def _samples(log: MotionLog, name: str, origin: float) -> tuple[Floats, Floats]:
    values = log.columns.get(name, np.full(len(log.time), np.nan))
    present = np.isfinite(values)
    return log.time[present] - origin, values[present]


def _channels(
    window: Window, vessel: Vessel, notes: list[Note]
) -> dict[str, tuple[Floats, Floats]]:
    """The times and values of each response that is sampled often enough."""
    channels = {}
    reasons = []
    for name in vessel.responses:
        time, values = _samples(window.log, name, window.start)
        if len(time) < 30:
            if name in window.log.columns:
                reasons.append(f"The {name} has next to no values in this window.")
            elif name in ("heave", "roll", "pitch") and not vessel.follows_surface:
                reasons.append(f"The log has no {name} column.")
        elif (interval := sample_interval(time)) > _SLOWEST_INTERVAL:
            reasons.append(
                f"The {name} is sampled every {interval:.3g} s, too slowly to show waves: "
                "log it at 1 Hz or more."
            )
        else:
            channels[name] = thin(time, values)
    if not channels:
        raise UnusableWindowError(" ".join(reasons) or "The window holds no motions.")
    notes.extend(Note(f"{reason} The estimate rests on the rest.") for reason in reasons)
    return channels


def _drop_sparse(series: dict[str, Floats], notes: list[Note]) -> None:
    """Leave out a channel whose gaps would cost more of the others than it adds."""
    cover = {name: float(np.isfinite(values).mean()) for name, values in series.items()}
    for name, share in cover.items():
        if share < _LEAST_COVER * max(cover.values()):
            del series[name]
            notes.append(Note(f"The {name} covers only {share:.0%} of the window and is left out."))


def _navigation(window: Window, name: str, grid: Floats, notes: list[Note]) -> Floats | None:
    time, values = _samples(window.log, name, window.start)
    if len(time) == 0:
        return None
    gap = np.diff(time, prepend=0, append=grid[-1]).max()
    if gap > _LONGEST_NAVIGATION_GAP and len(time) < 0.9 * len(window.log.time):
        text = f"The {name} is missing for {gap / 60:.0f} minutes, and is taken as steady there."
        notes.append(Note(text, doubt=gap > grid[-1] / 2))
    return np.asarray(np.interp(grid, time, np.unwrap(values) if name == "heading" else values))


def _assume_speed(vessel: Vessel, given: float | None, notes: list[Note]) -> float:
    if given is not None:
        notes.append(Note(f"The log has no speed; {given / KNOT:g} kn is assumed, as given."))
        return given
    low, high = vessel.raos.speed_range
    speed = float(np.clip(0, low, high))
    text = f"The log has no speed, so {speed / KNOT:.3g} kn is assumed."
    if vessel.follows_surface or low == high:
        notes.append(Note(text))
    else:
        notes.append(Note(f"{text} If she was under way, give her speed with --speed.", True))
    return speed


def _final_heading(heading: Floats, count: int) -> float:
    """The end of a line through the last headings, which follows a turn but not the yawing."""
    tail = heading[-max(count, 2) :]
    return float(np.polyfit(np.arange(1 - len(tail), 1), tail, 1)[1])


def _hold_axes(series: dict[str, Floats], heading: Floats, smooth: Floats, final: float) -> Floats:
    """Turn a spinning buoy's horizontal motions into fixed axes, and return their heading."""
    pairs = [p for p in (("surge", "sway"), ("roll", "pitch")) if any(n in series for n in p)]
    if not all(name in series for pair in pairs for name in pair):
        return smooth
    for x, y in pairs:
        turned = (series[x] + 1j * series[y]) * np.exp(-1j * (heading - final))
        series[x], series[y] = turned.real, turned.imag
    return np.full(len(heading), final)


def _check_gaps(motions: Floats, needed: float, interval: float, notes: list[Note]) -> None:
    valid = np.asarray(np.isfinite(motions).all(axis=0))
    for start, end in runs(valid):
        if (end - start) * interval < 20:  # shorter than a long wave
            valid[start:end] = False
    motions[:, ~valid] = np.nan
    if valid.sum() < needed:
        raise UnusableWindowError(
            f"Gaps leave only {valid.sum() * interval:.0f} s of unbroken motions in this window."
        )
    if valid.mean() < 0.97:
        notes.append(Note(f"Gaps take up {1 - valid.mean():.0%} of the window."))


def _drop_uncovered_speeds(
    motions: Floats, speed: Floats, vessel: Vessel, needed: float, notes: list[Note]
) -> None:
    low, high = vessel.raos.speed_range
    excess = np.maximum(low - speed, speed - high)
    outside = excess > SPEED_MARGIN
    if not outside.any():
        return
    span = f"{low / KNOT:.3g} kn" if low == high else f"{low / KNOT:.3g} to {high / KNOT:.3g} kn"
    text = (
        f"The speed of {np.median(speed[outside]) / KNOT:.0f} kn is outside the RAO table, "
        f"which covers {span}"
    )
    motions[:, outside] = np.nan
    if np.isfinite(motions[0]).sum() < needed:
        raise UnusableWindowError(f"{text}. Add RAOs for that speed.")
    notes.append(Note(f"{text}; {outside.mean():.0%} of the window is left out."))
