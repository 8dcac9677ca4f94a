"""A window made ready for a method: evenly sampled, with the heading and speed at each sample."""

from dataclasses import dataclass

import numpy as np

from shipbuoy.arrays import Floats, Mask
from shipbuoy.errors import UnusableWindowError
from shipbuoy.motions.faults.changing import changing_sea
from shipbuoy.motions.faults.channel import LEAST_SAMPLES, Channel, ChannelError, clean_channel
from shipbuoy.motions.faults.dropouts import leave_out_gaps, sparse_channels
from shipbuoy.motions.faults.gravity import mounting
from shipbuoy.motions.faults.navigation import wild_angles, wild_speeds
from shipbuoy.motions.faults.spectral import spectral_faults
from shipbuoy.motions.log import GROUND_SPEED, MotionLog, Note
from shipbuoy.motions.resample import moving_mean, on_grid
from shipbuoy.motions.track import speed_from_positions
from shipbuoy.motions.wind import Passage, Wind, wind_of
from shipbuoy.motions.windows import Window
from shipbuoy.units import KNOT
from shipbuoy.vessel.inertial import split_sensor
from shipbuoy.vessel.raos.base import CORE_MOTIONS
from shipbuoy.vessel.vessel import AIR_GAP, SPEED_MARGIN, Vessel

# All chosen.
_LEAST_USABLE = 150.0  # s, or half of a shorter window
_ENOUGH_RESPONSES = 3
_SMOOTHING = 30.0  # s; takes the waves' own yawing and surging out of heading and speed
_LONGEST_NAVIGATION_GAP = 180.0  # s
_AT_REST = 0.15  # m/s; so small a speed is none in any unit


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
        wind: None where the log gives none that can be used.
        through_water: Whether the speed is known not to be over ground, which is logged beside it.
        position: Her latitude and longitude in degrees, if the log gives them.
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
    wind: Wind | None = None
    through_water: bool = False
    position: tuple[float, float] | None = None

    @property
    def end(self) -> float:
        """The Unix time at which it ends."""
        return self.start + len(self.speed) * self.interval

    @property
    def valid(self) -> Mask:
        """The samples at which every response has a value."""
        return np.asarray(np.isfinite(self.motions).all(axis=0))


@dataclass(frozen=True)
class RecordNeeds:
    """What a method needs of its record.

    Attributes:
        tones: Whether a pure tone may be a regular wave, so that it must stay.
        array: Whether an array's sensors are wanted even beside her own motions.
    """

    tones: bool = False
    array: bool = False


SPECTRAL_NEEDS = RecordNeeds()  # of a method that works on spectra


def regularise(
    window: Window,
    vessel: Vessel,
    assumed_speed: float | None = None,
    needs: RecordNeeds = SPECTRAL_NEEDS,
) -> Record:
    """The window's record, of the responses that the log and the vessel share."""
    notes = [*window.log.notes, *open_questions(window, vessel)]
    duration = window.end - window.start
    channels, left_out = _channels(window, vessel, needs, notes)
    intervals = {name: channel.interval for name, channel in channels.items()}
    fastest = min(intervals, key=intervals.__getitem__)
    interval, first = intervals[fastest], channels[fastest].time[0]
    grid = np.arange(first % interval, duration - interval / 100, interval)
    series = {
        name: on_grid(c.time, c.values, c.interval, grid, c.longest_fill)
        for name, c in channels.items()
    }
    left_out |= spectral_faults(series, interval, intervals, notes, needs.tones)
    left_out |= sparse_channels({n: v for n, v in series.items() if n not in left_out}, interval)
    series = {name: values for name, values in series.items() if name not in left_out}
    _report_left_out(left_out, len(series), notes)

    heading = _navigation(window, "heading", grid, notes)
    has_heading = heading is not None
    if heading is None:
        notes.append(Note("The log has no heading, so directions are relative to the bow only."))
        heading = np.zeros(len(grid))
    speed = _navigation(window, "speed", grid, notes)
    if speed is None and assumed_speed is None and not vessel.follows_surface:
        speed = speed_from_positions(
            window.log, window.start + grid, heading if has_heading else None
        )
        if speed is not None and speed.any():
            notes.append(
                Note("The log has no speed, so that over ground is taken from her positions.")
            )
    has_speed = speed is not None or assumed_speed is not None or vessel.follows_surface
    if speed is None:
        speed = np.full(len(grid), _assume_speed(vessel, assumed_speed, notes))
    count = round(_SMOOTHING / interval)
    smooth, speed = moving_mean(heading, count), moving_mean(speed, count)
    final_heading = _final_heading(heading, count)
    if vessel.follows_surface and np.abs(speed).max() < SPEED_MARGIN:
        smooth = _hold_axes(series, heading, smooth, final_heading)

    motions = np.array(list(series.values()))
    needed = min(_LEAST_USABLE, duration / 2) / interval
    leave_out_gaps(tuple(series), motions, needed, interval, notes)
    _drop_uncovered_speeds(motions, speed, vessel, needed, notes)
    if not needs.tones and (
        change := changing_sea(tuple(series), motions, smooth, speed, interval)
    ):
        notes.append(change)
    passage = Passage(
        window.start + grid, heading if has_heading else None, speed if has_speed else None
    )
    wind = wind_of(window, passage, vessel.anemometer_height, notes)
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
        wind=wind,
        through_water=_through_water(window.log),
        position=window.position,
    )


def open_questions(window: Window, vessel: Vessel) -> list[Note]:
    """What her file marks as unsure. It casts doubt where the channel bears on this window."""
    notes = []
    for name, text in vessel.conventions.unsure.items():
        values = window.log.samples(name)[1]
        matters = len(values) > 0 and (name != "speed" or np.median(np.abs(values)) > _AT_REST)
        notes.append(Note(f"{text} (See unsure under [log.{name}] in the vessel file.)", matters))
    return notes


def _from_start(window: Window, name: str) -> tuple[Floats, Floats]:
    time, values = window.log.samples(name)
    return time - window.start, values


def _through_water(log: MotionLog) -> bool:
    own, ground = (log.samples(name)[1] for name in ("speed", GROUND_SPEED))
    return bool(len(own) and len(ground) and not np.array_equal(own, ground))


def _has_values(log: MotionLog, name: str) -> bool:
    return name in log.columns and int(np.isfinite(log.columns[name]).sum()) >= LEAST_SAMPLES


def _channels(
    window: Window, vessel: Vessel, needs: RecordNeeds, notes: list[Note]
) -> tuple[dict[str, Channel], dict[str, Note]]:
    """Each response's sound samples, and why the other responses cannot be used."""
    channels, left_out, absent = {}, {}, []
    array = [n for n in vessel.usable if split_sensor(n)[1] and _has_values(window.log, n)]
    # On a rigid hull, an array says no more to a model than heave, roll and pitch do.
    own = all(any(_has_values(window.log, n) for n in vessel.choices(m)) for m in CORE_MOTIONS)
    for wanted in vessel.responses:
        if split_sensor(wanted)[1] and own and not needs.array:
            continue
        logged = (n for n in vessel.choices(wanted) if _has_values(window.log, n))
        name = next(logged, wanted)
        time, values = _from_start(window, name)
        if name not in window.log.columns:
            if name in (*CORE_MOTIONS, AIR_GAP) and not vessel.follows_surface and not array:
                absent.append(f"The log has no {name} column.")
        elif len(time) < LEAST_SAMPLES:
            text = f"The {name} has next to no values in this window."
            left_out[name] = Note(text, kind="dropouts")
        elif values.min() == values.max():
            left_out[name] = Note(f"The {name} never changes: check its sensor.", kind="dead")
        else:
            notes += mounting(window.log) if name == "acc_z" else []
            try:
                channels[name] = clean_channel(name, time, values)
            except ChannelError as fault:
                left_out[name] = Note(str(fault), kind=fault.kind)
            else:
                notes.extend(channels[name].notes)
    if not channels:
        if left_out and all(note.kind == "dead" for note in left_out.values()):
            raise UnusableWindowError(
                "The motions never change in this window: the sensor is stuck, "
                "or she lies in a flat calm or in port."
            )
        reasons = [*(note.text for note in left_out.values()), *absent]
        raise UnusableWindowError(" ".join(reasons) or "The window holds no motions.")
    notes.extend(Note(f"{reason} The estimate rests on the rest.") for reason in absent)
    return channels, left_out


def _report_left_out(left_out: dict[str, Note], remaining: int, notes: list[Note]) -> None:
    if not remaining:
        raise UnusableWindowError(" ".join(note.text for note in left_out.values()))
    doubt = remaining < _ENOUGH_RESPONSES
    for note in left_out.values():
        notes.append(Note(f"{note.text} It is left out.", doubt, kind=note.kind))


def _navigation(window: Window, name: str, grid: Floats, notes: list[Note]) -> Floats | None:
    time, values = _from_start(window, name)
    wild = (wild_angles if name == "heading" else wild_speeds)(time, values)
    if wild.any():
        text = f"The {name} is wild in {wild.sum()} of its samples, which are left out."
        notes.append(Note(text, bool(wild.mean() > 0.25), kind="navigation"))
        time, values = time[~wild], values[~wild]
    if len(time) == 0:
        return None
    gap = np.diff(time, prepend=0, append=grid[-1]).max()
    if gap > _LONGEST_NAVIGATION_GAP and len(time) < 0.9 * len(window.log.time):
        text = f"The {name} is missing for {gap / 60:.0f} minutes, and is taken as steady there."
        notes.append(Note(text, doubt=gap > grid[-1] / 2))
    if name == "heading" and np.ptp(values) >= np.pi:
        values = np.unwrap(values)
    return np.asarray(np.interp(grid, time, values))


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
    vectors = (("surge", "sway"), ("roll", "pitch"), ("roll_rate", "pitch_rate"))
    pairs = [pair for pair in vectors if any(name in series for name in pair)]
    if not all(name in series for pair in pairs for name in pair):
        return smooth
    for x, y in pairs:
        turned = (series[x] + 1j * series[y]) * np.exp(-1j * (heading - final))
        series[x], series[y] = turned.real, turned.imag
    return np.full(len(heading), final)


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
