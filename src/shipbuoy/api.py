"""The public functions, and below them the internal ones that the commands share with them."""

from __future__ import annotations

import logging
import math
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import datetime, timedelta
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from shipbuoy.errors import InputError
from shipbuoy.logs.finding import find_logs
from shipbuoy.logs.plain import to_frame
from shipbuoy.logs.stream import Log, stream_windows
from shipbuoy.pipeline import Pipeline
from shipbuoy.results.estimate import Estimate
from shipbuoy.results.estimates import Estimates
from shipbuoy.simulation.track import Schedule
from shipbuoy.simulation.voyage import simulate_log
from shipbuoy.units import KNOT, seconds, unix
from shipbuoy.vessel.file import load_vessel
from shipbuoy.vessel.vessel import Vessel
from shipbuoy.voyage import tracked
from shipbuoy.waves.sea_state import SeaState
from shipbuoy.waves.system import WaveSystem

if TYPE_CHECKING:
    import pandas as pd

    from shipbuoy.prediction.predictions import Predictions
    from shipbuoy.prediction.sheets import Sheets

__all__ = ["estimate", "predict", "simulate"]

Moment: TypeAlias = str | datetime | None
Duration: TypeAlias = str | float | timedelta
Source: TypeAlias = (
    "Log | Estimate | WaveSystem | SeaState | Iterable[Log] | Iterable[Estimate | WaveSystem]"
)

_SPEED_LIMITS_KN = (-20.0, 80.0)

_logger = logging.getLogger(__name__)


def estimate(
    log: Log | Iterable[Log],
    vessel: Vessel | str | os.PathLike[str],
    *,
    method: str = "likelihood",
    options: Mapping[str, object] | None = None,
    window: Duration = "30min",
    step: Duration | None = None,
    speed_kn: float | None = None,
    start: Moment = None,
    end: Moment = None,
    join: bool = False,
    jobs: int = 1,
    track: bool = False,
) -> Estimates:
    """The sea state in each window of a motion log.

    Args:
        log: A log's path, a folder or a pattern of logs, or a DataFrame or an xarray Dataset with a
            log's columns. A Dataset is read as its NetCDF file would be. Several logs may be given
            in a list, and each is cut into windows separately.
        vessel: A vessel, or the path of her file.
        method: The estimator's name.
        options: The method's own settings, by name.
        window: How much of the log goes into an estimate: ``"30min"``, a timedelta or seconds.
        step: From one window's start to the next; by default, the window's length.
        speed_kn: The speed to assume where the log has none.
        start: Use only samples from this time on: ISO 8601 or a datetime, by default in UTC.
        end: Use only samples before this time.
        join: Whether to merge the logs by time into one record.
        jobs: How many processes share the windows.
        track: Whether each estimate also uses the windows before and after it, and learns the ship
            as she sails. It takes the default method, and one process.

    Raises:
        InputError: If a file or an argument cannot be used. Faulty signals raise nothing:
            they show in each estimate's ``quality`` and ``warnings``.
    """
    logs, ship = _as_logs(log), _as_vessel(vessel)
    settings = list((options or {}).values())  # an option may name a file
    logs = find_logs(logs, None if isinstance(vessel, Vessel) else vessel, map(str, settings))
    named = [*logs, vessel, *settings]
    return Estimates(
        stream_estimates(
            logs,
            ship,
            method=method,
            options=options,
            window=window,
            step=step,
            speed_kn=speed_kn,
            start=start,
            end=end,
            join=join,
            jobs=jobs,
            track=track,
        ),
        _read=[os.fspath(each) for each in named if isinstance(each, str | os.PathLike)],
    )


def predict(
    source: Source,
    vessel: Vessel | str | os.PathLike[str],
    *,
    at_heading_deg: float | Iterable[float] | None = None,
    at_speed_kn: float | Iterable[float] | None = None,
    duration: Duration = "3h",
    window: Duration = "30min",
    step: Duration | None = None,
    speed_kn: float | None = None,
    start: Moment = None,
    end: Moment = None,
    join: bool = False,
    position: tuple[float, float] | None = None,
) -> Predictions:
    """Her motions and dangers on any headings and at any speeds, in each sea of a source.

    Args:
        source: One or several logs or stores, which are tracked from the past alone; estimates, or
            their files; a file of forecast seas; or a `SeaState` or wave systems.
        vessel: A vessel, or the path of her file.
        at_heading_deg: One or several headings, clockwise from true north.
        at_speed_kn: One or several speeds through the water. If only headings or only speeds are
            given, the other is her own in each window. If neither is given, or the source does not
            record her own, a usual range is used.
        duration: The time in which the largest amplitudes are to be expected.
        window: As for `estimate`.
        step: As for `estimate`.
        speed_kn: As for `estimate`.
        start: As for `estimate`.
        end: As for `estimate`.
        join: As for `estimate`.
        position: Her position in degrees north and east, for a forecast that covers many places.

    Raises:
        InputError: If a file or an argument cannot be used.
    """
    from shipbuoy.prediction.predictions import Predictions

    sheets = predicted_sheets(
        source,
        _as_vessel(vessel),
        at_heading_deg=at_heading_deg,
        at_speed_kn=at_speed_kn,
        duration=duration,
        window=window,
        step=step,
        speed_kn=speed_kn,
        start=start,
        end=end,
        join=join,
        position=position,
        vessel_file=None if isinstance(vessel, Vessel) else os.fspath(vessel),
    )
    return Predictions(sheets)


def simulate(
    vessel: Vessel | str | os.PathLike[str],
    sea: WaveSystem | Iterable[WaveSystem] | SeaState,
    *,
    heading_deg: Schedule = 0.0,
    speed_kn: Schedule = 0.0,
    wind_speed_m_s: Schedule | None = None,
    wind_from_deg: Schedule | None = None,
    duration: Duration = "30min",
    rate_hz: float = 5.0,
    noise: float = 1.0,
    background: float = 0.0,
    seed: int | None = None,
) -> pd.DataFrame:
    """The log that a vessel's sensor would write in a sea, in the plain log's columns.

    Args:
        vessel: A vessel, or the path of her file.
        sea: One or more wave systems, or a directional spectrum.
        heading_deg: Clockwise from north: a number, or (seconds, value) points to steer between.
        speed_kn: Her speed through the water, as a number or such points.
        wind_speed_m_s: The true wind at 10 m to log, as a number or such points. It makes no waves.
        wind_from_deg: Where it comes from, clockwise from north.
        duration: ``"30min"``, a timedelta or seconds.
        rate_hz: Samples per second.
        noise: White sensor noise; 1 is that of a good motion sensor.
        background: Motion that no wave made; 1 is that of a research vessel under way.
        seed: The same seed gives the same log.
    """
    if not isinstance(sea, SeaState):
        sea = list(sea) if isinstance(sea, Iterable) else [sea]
        if not all(isinstance(system, WaveSystem) for system in sea):
            raise InputError(
                "the sea is neither wave systems nor a sea state",
                "Give one such as WaveSystem(hs_m=3, tp_s=10, from_deg=250).",
            )
    ship = _as_vessel(vessel)
    log = simulate_log(
        ship,
        sea,
        heading_deg=heading_deg,
        speed_kn=checked_speeds(speed_kn),
        wind_speed_m_s=wind_speed_m_s,
        wind_from_deg=wind_from_deg,
        duration=seconds(duration),
        rate_hz=rate_hz,
        noise=noise,
        background=background,
        seed=seed,
    )
    return to_frame(log, ship.conventions)


def stream_estimates(
    logs: Sequence[Log],
    vessel: Vessel,
    *,
    method: str,
    window: Duration,
    step: Duration | None,
    speed_kn: float | None,
    jobs: int,
    start: Moment = None,
    end: Moment = None,
    join: bool = False,
    track: bool = False,
    options: Mapping[str, object] | None = None,
    progress: Callable[[float], None] = lambda share: None,
    on_error: Callable[[InputError], None] | None = None,
) -> Iterator[Estimate]:
    """The estimates of `estimate`, one by one.

    ``progress`` is told the share that is done. With ``on_error``, a log that cannot be read is
    handed to it, and the rest go on.
    """
    length, stride = seconds(window), None if step is None else seconds(step)
    if not isinstance(jobs, int | np.integer) or jobs < 1:
        raise InputError(f"{jobs!r} jobs cannot do the work", "Give a whole number from 1 up.")
    assumed = None if speed_kn is None else checked_speed(speed_kn)
    pipeline = Pipeline(vessel, method, assumed, dict(options or {}))
    cut = stream_windows(logs, vessel, length, stride, join, progress, on_error, _span(start, end))
    if track:
        return tracked(pipeline, cut)
    return pipeline.run(cut, min(int(jobs), os.cpu_count() or 1))


def predicted_sheets(
    source: Source,
    vessel: Vessel,
    *,
    at_heading_deg: float | Iterable[float] | None,
    at_speed_kn: float | Iterable[float] | None,
    duration: Duration,
    window: Duration,
    step: Duration | None,
    speed_kn: float | None,
    start: Moment,
    end: Moment,
    join: bool,
    position: tuple[float, float] | None,
    vessel_file: str | None = None,
    progress: Callable[[float], None] = lambda share: None,
) -> Sheets:
    """What `predict` gives. ``progress`` is told the share of the logs that is done."""
    import pandas as pd
    import xarray as xr

    from shipbuoy.prediction import sources
    from shipbuoy.prediction.rows import asked_grid
    from shipbuoy.prediction.sheets import Sheets

    grid = *asked_grid(vessel, at_heading_deg, at_speed_kn), seconds(duration)
    options = sources.SourceOptions(
        seconds(window),
        None if step is None else seconds(step),
        None if speed_kn is None else checked_speed(speed_kn),
        join,
        _span(start, end),
        None if position is None else _checked_position(position),
    )
    if isinstance(source, SeaState):
        return Sheets([sources.of_given(source, vessel)], *grid)
    single = isinstance(source, str | pd.DataFrame | xr.Dataset) or not isinstance(source, Iterable)
    items: list[Any] = [source] if single else list(source)  # type: ignore[arg-type]
    if items and all(isinstance(each, WaveSystem) for each in items):
        return Sheets([sources.of_given(items, vessel)], *grid)
    if items and all(isinstance(each, Estimate) for each in items):
        return Sheets(sources.of_estimates(options.within(items), vessel), *grid)
    files = find_logs(_as_logs(items), vessel_file)
    read = [
        os.fspath(each) for each in (*files, vessel_file) if isinstance(each, str | os.PathLike)
    ]
    return Sheets(sources.outlooks(files, vessel, options, progress), *grid, read)


def _span(start: Moment, end: Moment) -> tuple[float, float]:
    span = (-math.inf if start is None else unix(start), math.inf if end is None else unix(end))
    if span[0] >= span[1]:
        raise InputError("the end is not after the start", "Swap the two.")
    return span


def _checked_position(position: tuple[float, float]) -> tuple[float, float]:
    with suppress(TypeError, ValueError):
        north, east = position
        if abs(north) <= 90 and abs(east) <= 360:
            return north, east
    raise InputError(f"{position} is no place on earth", "Give degrees north, then east.")


def checked_speed(speed_kn: float) -> float:
    """A speed that the user gave in knots, in m/s."""
    low, high = _SPEED_LIMITS_KN
    if not low <= speed_kn <= high:
        raise InputError(f"no ship sails at {speed_kn:g} kn", f"Give {low:g} to {high:g} kn.")
    return speed_kn * KNOT


def checked_speeds(schedule: Schedule) -> Schedule:
    """The same schedule of speeds in knots, if a ship could sail it."""
    for point in schedule if isinstance(schedule, Iterable) else [schedule]:
        checked_speed(float(np.ravel(point)[-1]))
    return schedule


def _as_logs(log: Log | Iterable[Log]) -> list[Log]:
    if isinstance(log, str | os.PathLike):
        return [log]
    import pandas as pd
    import xarray as xr

    single = (str, os.PathLike, pd.DataFrame, xr.Dataset)
    logs = list(log) if isinstance(log, Iterable) and not isinstance(log, single) else [log]
    checked: list[Log] = [item for item in logs if isinstance(item, single)]
    if len(checked) < len(logs):
        raise InputError(
            f"a {type(log).__name__} like this is not a log",
            "Give a path, a DataFrame, an xarray Dataset or a list of them.",
        )
    if not checked:
        raise InputError("the list of logs is empty", "Check the pattern that was to find them.")
    return checked


def _as_vessel(vessel: Vessel | str | os.PathLike[str]) -> Vessel:
    if not isinstance(vessel, Vessel | str | os.PathLike):
        raise InputError(
            f"a {type(vessel).__name__} is not a vessel", "Give the path of a vessel file."
        )
    loaded = vessel if isinstance(vessel, Vessel) else load_vessel(vessel)
    for note in loaded.notes:
        _logger.warning("%s", note)
    return loaded
