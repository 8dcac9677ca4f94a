"""The routes that look back: the page's trends, and the estimates of a span as CSV."""

import asyncio
from collections.abc import AsyncIterator
from datetime import datetime
from typing import Annotated, Any

from fastapi import APIRouter, HTTPException, Query
from fastapi.responses import JSONResponse, StreamingResponse

from shipbuoy.results.estimate import from_dict
from shipbuoy.results.rows import to_csv
from shipbuoy.store.by_time import batches, sampled
from shipbuoy.store.store import Store
from shipbuoy.units import DAY, unix

MOST_DAYS = 92  # in one trend or file
MOST_EXPORTS = 2  # at once
_SLOTS = 480  # of a trend, which shows one estimate of each; chosen
_HEADER = to_csv([])
_TREND_FIELDS = (
    *("end", "quality", "heading_deg", "speed_kn", "wind_speed_m_s"),
    *("hs_m", "hs_m_90", "tp_s", "tp_s_90", "mean_from_deg", "roll_period_s", "roll_period_s_90"),
    *("significant_roll_deg", "significant_pitch_deg", "significant_heave_m"),
)

TimeQuery = Annotated[datetime | None, Query(description="ISO 8601; UTC unless it says otherwise")]


def history_routes(store: Store) -> APIRouter:
    """Their work is bounded by the span that is asked for, whatever the size of the store."""
    router, exports = APIRouter(), set[object]()

    def ending(end: datetime | None) -> float:
        if end is not None:
            return unix(end)
        if (latest := store.latest()) is None:
            raise HTTPException(404, "There is no estimate yet.")
        return latest.end

    @router.get("/page/trend", include_in_schema=False)
    def trend(
        hours: Annotated[float, Query(ge=0.1, le=24 * MOST_DAYS)] = 6, end: TimeQuery = None
    ) -> JSONResponse:
        last = ending(end)
        first, slot = last - 3600 * hours, 3600 * hours / _SLOTS
        points = [
            {name: result.get(name) for name in _TREND_FIELDS}
            for result in sampled(store.path, first, last, slot)
        ]
        return JSONResponse({"start": first, "end": last, "slot_s": slot, "points": points})

    @router.get("/api/estimates.csv", response_class=StreamingResponse)
    def export(start: TimeQuery = None, end: TimeQuery = None) -> StreamingResponse:
        """The estimates whose windows end after ``start`` and by ``end``; by default, a day's."""
        last = ending(end)
        first = last - DAY if start is None else unix(start)
        if not 0 < last - first <= MOST_DAYS * DAY:
            raise HTTPException(422, f"Give a start up to {MOST_DAYS} days before the end.")
        if len(exports) >= MOST_EXPORTS:
            raise HTTPException(503, "Other files are being exported. Try again shortly.")

        async def stream() -> AsyncIterator[str]:
            exports.add(mark := object())
            try:
                yield _HEADER
                pieces = map(_rows, batches(store.path, first, last))
                while piece := await asyncio.to_thread(next, pieces, ""):
                    yield piece
            finally:
                exports.discard(mark)

        name = {"Content-Disposition": 'attachment; filename="sea-state.csv"'}
        return StreamingResponse(stream(), headers=name, media_type="text/csv")

    return router


def _rows(results: list[dict[str, Any]]) -> str:
    return to_csv(list(map(from_dict, results))).removeprefix(_HEADER)
