"""A motion log, or a piece of one, in SI units and the canonical signs."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from shipbuoy.arrays import Floats

GROUND_SPEED = "ground_speed"  # it also stands in for a speed that the log lacks
TRUE_WIND = ("wind_speed", "wind_from")
# Speeds with their angles, the best first. All but the first angle count from the bow.
WIND_PAIRS = (
    TRUE_WIND,
    ("apparent_wind_speed", "apparent_wind"),
    ("wind_speed", "true_wind_angle"),
)
WIND = tuple(dict.fromkeys(name for pair in WIND_PAIRS for name in pair))
FOR_WIND = (*WIND, "course")  # the columns that serve nothing else
NAVIGATION = ("heading", "speed", "draught", "latitude", "longitude", GROUND_SPEED, *FOR_WIND)


@dataclass(frozen=True)
class Note:
    """A sentence for the user.

    Attributes:
        text: The sentence.
        doubt: Whether it makes an estimate doubtful.
        time: The Unix time that it concerns; None is the whole log.
        kind: The fault that it reports, for programs to read, such as "spikes"; else empty.
    """

    text: str
    doubt: bool = False
    time: float | None = None
    kind: str = ""


@dataclass(frozen=True, eq=False)
class MotionLog:
    """Samples as they were logged.

    Attributes:
        source: The log's name, as the user gave it.
        time: Unix seconds, never falling, shape (n,). They need not be evenly spaced.
        columns: Each of shape (n,), with NaN where a sample is missing. Responses go by their
            RAO's name (``heave`` in m, ``roll`` in rad); the rest are `NAVIGATION`, in rad and m/s.
        notes: What the reader assumed or dropped.
    """

    source: str
    time: Floats
    columns: dict[str, Floats]
    notes: tuple[Note, ...] = ()

    @property
    def responses(self) -> tuple[str, ...]:
        """The names of the columns that are not navigation."""
        return tuple(name for name in self.columns if name not in NAVIGATION)

    def samples(self, name: str) -> tuple[Floats, Floats]:
        """The times and the values that a column has. One that the log lacks has none."""
        if (values := self.columns.get(name)) is None:
            return np.empty(0), np.empty(0)
        present = np.isfinite(values)
        return self.time[present], values[present]

    def motion_times(self) -> Floats:
        """The times at which any response has a value."""
        present = np.zeros(len(self.time), bool)
        for name in self.responses:
            present |= np.isfinite(self.columns[name])
        return np.asarray(self.time[present])

    def between(self, start: float, end: float) -> MotionLog:
        """The samples from ``start`` up to but not including ``end``, with their notes."""
        rows = slice(*np.searchsorted(self.time, [start, end]))
        return replace(
            self,
            time=self.time[rows],
            columns={name: values[rows] for name, values in self.columns.items()},
            notes=tuple(n for n in self.notes if n.time is None or start <= n.time < end),
        )


def concatenate(pieces: Sequence[MotionLog]) -> MotionLog:
    """Pieces that follow one another, as one log. A column that a piece lacks is missing there."""
    names = dict.fromkeys(name for piece in pieces for name in piece.columns)
    columns = {
        name: np.concatenate(
            [
                piece.columns[name] if name in piece.columns else np.full(len(piece.time), np.nan)
                for piece in pieces
            ]
        )
        for name in names
    }
    notes = tuple(dict.fromkeys(note for piece in pieces for note in piece.notes))
    return MotionLog(pieces[0].source, np.concatenate([p.time for p in pieces]), columns, notes)
