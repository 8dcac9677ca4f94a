"""Telling which wave system of one window is which of the window before."""

import math
from dataclasses import dataclass, field, replace

from shipbuoy.units import wrap_degrees
from shipbuoy.waves.sea_state import Partition

# All chosen.
_ALIKE = (0.25, 40.0)  # in ln Tp and in degrees
_LONGEST_ABSENCE = 2 * 3600.0  # s
_CHANGE_OF_KIND = 3600.0  # s for which a system must seem to be of the other kind


@dataclass(frozen=True)
class Known:
    """A system as it was last seen, and when it last seemed to be of its kind."""

    id: int
    tp_s: float
    from_deg: float | None
    kind: str
    seen: float
    confirmed: float

    def distance(self, system: Partition) -> float:
        """Under 1, the system is this one."""
        turn = 0.0
        if self.from_deg is not None and system.mean_from_deg is not None:
            turn = wrap_degrees(system.mean_from_deg - self.from_deg)
        return math.hypot(math.log(system.tp_s / self.tp_s) / _ALIKE[0], turn / _ALIKE[1])


@dataclass
class Identities:
    """The systems of a voyage, which are numbered from 1 as they appear."""

    known: list[Known] = field(default_factory=list)
    count: int = 0

    def named(self, systems: tuple[Partition, ...], time: float) -> tuple[Partition, ...]:
        """The next window's systems, each with its number and its lasting kind."""
        free = [old for old in self.known if abs(time - old.seen) < _LONGEST_ABSENCE]
        found = []
        for system in systems:  # the largest chooses first
            old = min(free, key=lambda old: old.distance(system), default=None)
            if old is None or old.distance(system) > 1:
                self.count += 1
                old = Known(self.count, 0, None, system.kind, time, time)
            else:
                free.remove(old)
            if system.kind == old.kind or time - old.confirmed > _CHANGE_OF_KIND:
                old = replace(old, kind=system.kind, confirmed=time)
            found.append(replace(old, tp_s=system.tp_s, from_deg=system.mean_from_deg, seen=time))
        self.known = found + free
        return tuple(
            replace(system, known_kind=own.kind, id=own.id)
            for system, own in zip(systems, found, strict=True)
        )
