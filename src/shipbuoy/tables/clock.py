"""What a user may declare about a table's times."""

from dataclasses import dataclass

ORDERS = ("day first", "month first")
SECONDS = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "min": 60.0, "h": 3600.0, "days": 86400.0}
TIME_UNITS = (*SECONDS, "spreadsheet days")
FASTEST_RATE = 2000.0  # Hz


@dataclass(frozen=True)
class Clock:
    """None is not declared.

    Attributes:
        order: One of `ORDERS`, for dates such as 01/02/2026.
        unit: One of `TIME_UNITS`, for times that are numbers.
        utc_offset: Seconds by which dates and times without a zone are ahead of UTC.
    """

    order: str | None = None
    unit: str | None = None
    utc_offset: float | None = None
