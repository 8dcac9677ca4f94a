"""The routes. ``docs/api.md`` documents them."""

import asyncio
import json
import math
import tempfile
from collections.abc import AsyncIterator
from datetime import datetime
from pathlib import Path
from threading import Lock
from typing import Annotated, Any

from fastapi import FastAPI, Header, HTTPException, Query, Request, Response
from fastapi.responses import JSONResponse, StreamingResponse
from fastapi.staticfiles import StaticFiles

from shipbuoy.arrays import Floats
from shipbuoy.live import views
from shipbuoy.live.guard import Guard
from shipbuoy.live.guidance import guidance
from shipbuoy.live.history import TimeQuery, history_routes
from shipbuoy.live.station import Station
from shipbuoy.store.store import Stored
from shipbuoy.units import unix
from shipbuoy.version import __version__
from shipbuoy.waves.sea_state import SeaState

MOST_ESTIMATES = 10_000  # in one answer
MOST_ALARMS = 10_000  # in one answer
MOST_SPECTRA = 200  # in one NetCDF file
MOST_STREAMS = 32
_STATUS_INTERVAL = 1.0  # s between status events; chosen

_Id = Annotated[int, Query(ge=0, lt=2**62, description="Only those with a higher id")]


def create_app(station: Station, token: str | None) -> FastAPI:
    """The API and the page of a running station."""
    # FastAPI's own documentation pages load their scripts from the internet.
    app = FastAPI(title="shipbuoy", version=__version__, docs_url=None, redoc_url=None)
    app.add_middleware(Guard, token=token)
    store, writing, streams = station.store, Lock(), set[object]()

    def latest() -> Stored:
        if station.estimator.latest is None:
            raise HTTPException(404, "There is no estimate yet.")
        return station.estimator.latest

    def latest_sea() -> tuple[SeaState, Floats | None]:
        """With its felt share."""
        estimate = store.with_sea(latest())
        if estimate.sea is None or estimate.relative_heading_deg is None:
            raise HTTPException(404, "The latest estimate has no directional spectrum.")
        return estimate.sea, estimate.felt_share

    @app.get("/api/estimates")
    def estimates(
        request: Request,
        start: TimeQuery = None,
        end: TimeQuery = None,
        after: _Id = 0,
        limit: Annotated[int, Query(ge=1, le=MOST_ESTIMATES)] = 1000,
    ) -> Response:
        """The estimates whose windows end after ``start`` and by ``end``, oldest first."""
        found = store.estimates(*_span(start, end), after, limit + 1)
        return _page(request, {each.id: each.result for each in found}, limit)

    @app.get("/api/alarms")
    def alarms(
        request: Request,
        start: TimeQuery = None,
        end: TimeQuery = None,
        after: _Id = 0,
        limit: Annotated[int, Query(ge=1, le=MOST_ALARMS)] = 1000,
    ) -> Response:
        """The alarms that stand; with ``start`` or ``end``, the stored ones of that span."""
        if start is None and end is None:
            found = [each for each in views.alarms(station) if each["id"] > after]
        else:
            found = [each.to_dict() for each in store.alarms(*_span(start, end), after, limit + 1)]
        return _page(request, {each["id"]: each for each in found}, limit)

    @app.get("/api/estimates/latest")
    def newest() -> dict[str, Any]:
        """The latest estimate, and whether it is ``stale``."""
        return latest().result | {"stale": station.is_stale}

    @app.get("/api/spectrum.nc")
    def netcdf(start: TimeQuery = None, end: TimeQuery = None) -> Response:
        """The latest estimate with its spectrum, or those of a time range, as NetCDF."""
        from shipbuoy.results.netcdf import write_netcdf

        found = (
            store.estimates(*_span(start, end), 0, MOST_SPECTRA + 1) if start or end else [latest()]
        )
        if not 0 < len(found) <= MOST_SPECTRA:
            raise HTTPException(422, f"Give a range that holds 1 to {MOST_SPECTRA} estimates.")
        try:
            with writing, tempfile.TemporaryDirectory() as folder:  # HDF5 is not thread-safe
                write_netcdf(list(map(store.with_sea, found)), path := Path(folder) / "sea.nc")
                content = path.read_bytes()
        except (OSError, ValueError) as error:
            raise HTTPException(507, "The file cannot be written. Is the disk full?") from error
        name = {"Content-Disposition": 'attachment; filename="spectrum.nc"'}
        return Response(content, headers=name, media_type="application/x-netcdf")

    @app.get("/api/health")
    def health() -> Response:
        """200 while all is well, and else 503."""
        report = views.health(station)
        return JSONResponse(report, 200 if report["ok"] else 503)

    @app.get("/api/guidance")
    def courses() -> dict[str, Any]:
        """The motions and dangers on each course and speed in the latest sea, and the advice."""
        result, outlook = latest().result, station.estimator.outlook
        if outlook is None or outlook.ensemble is None:
            raise HTTPException(404, "The latest estimate has no directional spectrum.")
        facts = {"end": result["end"], "quality": result["quality"], "stale": station.is_stale}
        now = {} if station.is_silent else dict(station.recorder.values)
        return guidance(outlook, now.get("heading"), now.get("speed")) | facts

    @app.get("/api/events")
    async def events(
        last_event_id: Annotated[int | None, Header(ge=0, lt=2**62)] = None,
    ) -> StreamingResponse:
        """Server-sent events: each new ``estimate``, and the ``status`` every second."""
        if len(streams) >= MOST_STREAMS:
            raise HTTPException(503, "Too many clients are listening.")
        newest = station.estimator.latest

        async def stream(sent: int) -> AsyncIterator[str]:
            streams.add(mark := object())
            try:
                yield "retry: 2000\n\n"
                while not station.stopping.is_set():
                    for each in await asyncio.to_thread(store.estimates, after=sent, limit=200):
                        sent = each.id
                        yield f"id: {sent}\nevent: estimate\ndata: {json.dumps(each.result)}\n\n"
                    yield f"event: status\ndata: {json.dumps(views.status(station))}\n\n"
                    await asyncio.sleep(_STATUS_INTERVAL)
            finally:
                streams.discard(mark)

        sent = last_event_id if last_event_id is not None else newest.id if newest else 0
        return StreamingResponse(stream(sent), media_type="text/event-stream")

    @app.get("/page/polar", include_in_schema=False)
    def polar() -> dict[str, Any]:
        return views.polar(*latest_sea())

    app.include_router(history_routes(store))
    app.mount("/", StaticFiles(directory=Path(__file__).with_name("page"), html=True))
    return app


def _page(request: Request, found: dict[int, dict[str, Any]], limit: int) -> Response:
    """The first of these objects by id, with a link to the rest if there are more."""
    headers = {}
    if len(found) > limit:
        onward = request.url.include_query_params(after=list(found)[limit - 1])
        headers["Link"] = f'<{onward.path}?{onward.query}>; rel="next"'
    return JSONResponse(list(found.values())[:limit], headers=headers)


def _span(start: datetime | None, end: datetime | None) -> tuple[float, float]:
    return unix(start) if start else -math.inf, unix(end) if end else math.inf
