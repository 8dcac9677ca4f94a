"""The outlooks of a log, a store, saved results, a forecast or a given sea."""

from __future__ import annotations

import math
import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from shipbuoy.errors import InputError
from shipbuoy.logs import ALWAYS, is_log
from shipbuoy.logs.stream import Log, stream_windows
from shipbuoy.pipeline import Pipeline
from shipbuoy.prediction.outlook import FORECAST, Outlook, SeaDoubt, of_estimate, of_sea
from shipbuoy.references import read_reference
from shipbuoy.references.sea import Position, Reference, Visit
from shipbuoy.results.estimate import Estimate
from shipbuoy.results.saved import kind_of, saved_estimates
from shipbuoy.tables.netcdf import is_netcdf
from shipbuoy.units import utc
from shipbuoy.vessel.vessel import Vessel
from shipbuoy.voyage import from_the_past
from shipbuoy.waves.sea_state import SeaState
from shipbuoy.waves.system import WaveSystem, sea_state

_GAMMA, _S = 2.0, 12.0  # of a system that is known by three figures; chosen, as usual at sea
_BY_FIGURES = (
    "The source has no spectrum, so each wave system is taken to be an ordinary JONSWAP sea. "
    "A NetCDF file with spectra gives better predictions."
)


@dataclass(frozen=True)
class SourceOptions:
    """How sources are read: logs by all but ``position``, which picks a forecast's place."""

    window: float = 1800.0
    step: float | None = None
    assumed_speed: float | None = None
    join: bool = False
    span: tuple[float, float] = ALWAYS
    position: Position | None = None

    def holds(self, start: float, end: float) -> bool:
        """Whether a window or a moment lies in the span."""
        return self.span[0] <= start < self.span[1] and end <= self.span[1]

    def within(self, estimates: Iterable[Estimate]) -> Iterator[Estimate]:
        """Those whose windows lie in the span."""
        return (e for e in estimates if self.holds(e.start.timestamp(), e.end.timestamp()))


def of_given(sea: SeaState | Sequence[WaveSystem], vessel: Vessel) -> Outlook:
    """A sea that the user gives is taken as exact."""
    return of_sea(
        sea if isinstance(sea, SeaState) else sea_state(sea), vessel, SeaDoubt(), "sea", None
    )


def of_estimates(estimates: Iterable[Estimate], vessel: Vessel) -> Iterator[Outlook]:
    """One that has lost its spectrum gets one from its wave systems."""
    for each in estimates:
        if each.sea is None and each.relative_heading_deg is not None and each.hs_m and each.tp_s:
            systems = [(s.hs_m, s.tp_s, s.mean_from_deg) for s in each.systems]
            if each.mean_from_deg is None or not systems:
                wave_from = (each.heading_deg or 0.0) + 180 - each.relative_heading_deg
                systems = [(each.hs_m, each.tp_s, wave_from)]
            sea = _by_figures([(hs, tp, direction or 0.0) for hs, tp, direction in systems])
            each = replace(each, sea=sea, warnings=(_BY_FIGURES, *each.warnings))
        yield of_estimate(each, vessel)


def outlooks(
    sources: Sequence[Log],
    vessel: Vessel,
    options: SourceOptions,
    progress: Callable[[float], None] = lambda share: None,
) -> Iterator[Outlook]:
    """Those of files of seas come first, and then those of the logs."""
    logs = []
    for source in sources:
        if not isinstance(source, str | os.PathLike) or not os.path.isfile(source):
            logs.append(source)
        elif kind := kind_of(path := os.fspath(source)):
            yield from of_estimates(options.within(saved_estimates(path, kind)), vessel)
        elif forecast := _forecast(path, vessel, options.join):
            yield from _of_forecast(forecast, vessel, options)
        else:
            logs.append(source)
    cut = stream_windows(
        logs, vessel, options.window, options.step, options.join, progress, None, options.span
    )
    pipeline = Pipeline(vessel, assumed_speed=options.assumed_speed)
    yield from of_estimates(from_the_past(pipeline, cut), vessel)


def _forecast(path: str, vessel: Vessel, partial: bool) -> Reference | None:
    """None for a log. A text that is neither is left for the logs' reader to refuse."""
    if is_log(path, vessel, partial):
        return None
    try:
        return read_reference(path)
    except InputError:
        if is_netcdf(path) or not path.lower().endswith((".csv", ".xlsx", ".parquet", ".log")):
            raise
        return None


def _of_forecast(forecast: Reference, vessel: Vessel, options: SourceOptions) -> Iterator[Outlook]:
    visits = [Visit(*span, options.position) for span in forecast.spans() if options.holds(*span)]
    found = False
    for visit in visits:
        sea = forecast.sea_state(visit)
        own = None if sea else forecast.seas([visit])[0]
        notes = [_BY_FIGURES] * (sea is None)
        if own and own.hs_m and own.tp_s and own.mean_from_deg is not None:
            sea = _by_figures([(own.hs_m, own.tp_s, own.mean_from_deg)])
        if sea is not None:
            found = True
            outlook = of_sea(
                sea, vessel, FORECAST, forecast.name, (utc(visit.start), utc(visit.end))
            )
            yield replace(outlook, warnings=(*notes, *outlook.warnings))
    if visits and not found:
        mend = "If it holds many places, give one that is at sea with --position LAT,LON."
        cause = "gives neither a spectrum, nor a height with a period and a direction"
        raise InputError(cause, mend, forecast.name)


def _by_figures(systems: Iterable[tuple[float, float, float]]) -> SeaState:
    return sea_state(
        WaveSystem(hs, tp, wave_from % 360, gamma=_GAMMA, s=_S)
        for hs, tp, wave_from in systems
        if math.isfinite(hs + tp + wave_from)
    )
