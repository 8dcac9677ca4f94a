"""What every source of outside seas gives, and the sea that a window met."""

from __future__ import annotations

import weakref
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import Protocol, TypeAlias

from shipbuoy.errors import InputError
from shipbuoy.units import utc
from shipbuoy.waves.sea_state import SeaState

QUANTITIES = ("hs_m", "tp_s", "mean_from_deg")
NEAR = 1800.0  # s; a sea holds this long before and after its time. Chosen
NEEDS_POSITION = (
    "It holds many places, and the log has no position. Add latitude and longitude to the log, "
    "or cut the file to the one place where she was."
)

Position: TypeAlias = tuple[float, float]  # degrees north and east


class Whereabouts(Protocol):
    """When, in Unix seconds, and where she was. A window and a record are such."""

    @property
    def start(self) -> float: ...
    @property
    def end(self) -> float: ...
    @property
    def position(self) -> Position | None: ...


@dataclass(frozen=True)
class Visit:
    """`Whereabouts` and nothing else."""

    start: float
    end: float
    position: Position | None = None


@dataclass(frozen=True)
class ReferenceSea:
    """Times are Unix seconds. What the reference does not give is None."""

    start: float
    end: float
    hs_m: float | None
    tp_s: float | None
    mean_from_deg: float | None


class Reference(ABC):
    """The seas of one file. ``matching`` is a sentence on how a window gets its sea."""

    name: str
    matching: str

    @abstractmethod
    def spans(self) -> list[tuple[float, float]]:
        """The start and end of each of its own times, in order. A moment ends as it starts."""

    @abstractmethod
    def seas(self, visits: Sequence[Whereabouts]) -> list[ReferenceSea | None]:
        """The sea of each visit, where it has one."""

    def sea_state(self, visit: Whereabouts) -> SeaState | None:
        """The directional spectrum of a visit, where it has one."""
        return None

    def why_not(self, visit: Whereabouts) -> str:
        """Why a visit gets no sea, and the mend. Like visits get the same words."""
        spans = self.spans()
        first, last = spans[0][0], max(end for _, end in spans)
        if first - NEAR <= (visit.start + visit.end) / 2 <= last + NEAR:
            return "It has no waves within half an hour of that time."
        return (
            f"Its seas are of {utc(first):%Y-%m-%d %H:%M} to {utc(last):%Y-%m-%d %H:%M} UTC. "
            "Check both clocks."
        )

    def hold(self, files: ExitStack) -> None:
        """Keep files open for as long as this lives."""
        weakref.finalize(self, files.close)


References: TypeAlias = Sequence[Reference | ReferenceSea]


def reference_for(references: References, visit: Whereabouts) -> ReferenceSea | None:
    """The sea that a window met, from files and from single seas."""
    seas = (each.seas([visit])[0] if isinstance(each, Reference) else each for each in references)
    return merged(filter(None, seas), visit)


def why_unused(references: References, visit: Whereabouts) -> str:
    """Why the references tell nothing of a window: it gets no sea, or no use of a direction."""
    if reference_for(references, visit):
        return "It gives only directions, and the log has no heading to compare them with."
    reasons = [each.why_not(visit) for each in references if isinstance(each, Reference)]
    return " ".join(reasons) or "Check both clocks."


def tells(sea: ReferenceSea | None, has_heading: bool) -> bool:
    """Whether a sea has a figure that a window's can be compared with."""
    if sea is None:
        return False
    return bool(sea.hs_m or sea.tp_s) or (has_heading and sea.mean_from_deg is not None)


def nearest_first(seas: Iterable[ReferenceSea], visit: Whereabouts) -> list[ReferenceSea]:
    """Those within `NEAR`, by how much they overlap the visit, and then by its middle."""
    start, end = visit.start, visit.end

    def apart(sea: ReferenceSea) -> tuple[float, float]:
        return max(sea.start, start) - min(sea.end, end), abs(sea.start + sea.end - start - end)

    return sorted((sea for sea in seas if apart(sea)[0] <= NEAR), key=apart)


def merged(seas: Iterable[ReferenceSea], visit: Whereabouts) -> ReferenceSea | None:
    """Each figure from the nearest sea that has it, since buoys spread them over several rows."""
    near = nearest_first(seas, visit)
    figures = [
        next((value for sea in near if (value := getattr(sea, name)) is not None), None)
        for name in QUANTITIES
    ]
    if all(figure is None for figure in figures):
        return None
    return ReferenceSea(near[0].start, near[0].end, *figures)


@contextmanager
def as_input_error(name: str) -> Iterator[None]:
    """The libraries raise errors of many classes for a file that is not as it seems."""
    try:
        yield
    except InputError:
        raise
    except (OSError, RuntimeError, ValueError, TypeError, LookupError, OverflowError) as error:
        cause = f"cannot be read as reference seas ({str(error)[:150]})"
        raise InputError(cause, "Check that it is whole.", name) from error
