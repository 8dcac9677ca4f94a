"""What to do, and what to tell, when two sources of one quantity disagree."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from shipbuoy.logs.telegrams.reading import Reading, remember
from shipbuoy.logs.telegrams.sources import COMPASS_CLASSES, Choice, Source
from shipbuoy.units import wrap_degrees

UNDER_WAY = 3.0  # kn over ground, above which her course tells of her heading; chosen

_RECENT = 3.0  # s within which two sources' values are of one moment; chosen
_APART = 15.0  # degrees between two headings that disagree; chosen
_FAR_APART = 25.0  # degrees, beyond which a direction is not called good; chosen
_OFF_COURSE = 45.0  # degrees; more than leeway and current give under way; chosen
_LASTING = 3  # readings, and seconds; chosen
_LONG_ZERO = 30.0  # s; chosen
_COMPARED = 30.0  # s over which two attitudes are compared; chosen
_LEAST_PAIRS = 20  # chosen
_OFFSET = 2.0  # degrees between two mean angles that disagree; chosen
_NOISE = 0.2  # degrees; chosen
# Their only business is the heading, or they mark one that is missing, so a zero may be north.
_MEAN_ZERO = ("KMB", "THS", "HDT", "HDG", "PGN 127250", "Signal K heading")

Tell = Callable[[str], None]


@dataclass(slots=True)
class _Quarrel:
    """Two headings: since when and in how many readings they differ, and what they were then."""

    since: float
    first: tuple[float, float]
    count: int = 0


class Compasses:
    """Distrusts a heading that is a placeholder, or that another source contradicts."""

    def __init__(self, choice: Choice, tell: Tell) -> None:
        self._choice, self._tell = choice, tell
        self._quarrels: dict[tuple[str, str], _Quarrel] = {}
        self._course: float | None = None
        self._ground_speed = 0.0
        self._unsettled_until = -math.inf

    def follow_track(self, reading: Reading) -> None:
        """Take any reading, for her course and speed over ground."""
        self._course = reading.values.get("course") or self._course  # zero may be a placeholder
        self._ground_speed = reading.values.get("ground_speed", self._ground_speed)

    def compare(self, now: float) -> None:
        """Follow a reading that the choice has received."""
        used, other = self._choice.current, self._choice.heard
        if used is None or other is None or other is used or now - used.last_received > _RECENT:
            return
        pair, headings = (str(used), str(other)), (_heading(used), _heading(other))
        if _between(*headings) <= _APART:
            self._quarrels.pop(pair, None)
            other.distrusted = False
            return
        quarrel = self._quarrels.get(pair) or _Quarrel(now, headings)
        remember(self._quarrels, pair, quarrel)
        quarrel.count += 1
        if min(quarrel.count, now - quarrel.since) >= _LASTING:
            self._settle(used, other, quarrel, now)

    def trusts(self, source: Source, now: float) -> bool:
        """Whether the source in use is to be believed."""
        if not source.blank:
            return now > self._unsettled_until
        if source.kind not in _MEAN_ZERO or (self._off_course(source) or 0) > _OFF_COURSE:
            self._tell(
                f"The heading of {source} is exactly zero, and is left out as a placeholder."
            )
            return False
        if now - source.first_received > _LONG_ZERO:
            self._tell(
                f"The heading of {source} stays exactly zero. If that is a placeholder, "
                "only the waves' direction from the bow holds."
            )
        return True

    def _settle(self, used: Source, other: Source, quarrel: _Quarrel, now: float) -> None:
        start = f"The headings of {used} and {other} disagree"
        if other.blank or other.distrusted:
            return
        turns = [
            _between(_heading(s), h) for s, h in zip((used, other), quarrel.first, strict=True)
        ]
        for (wrong, right), (own_turn, turn) in (
            ((used, other), turns),
            ((other, used), turns[::-1]),
        ):
            off, right_off = self._off_course(wrong), self._off_course(right)
            stuck = own_turn == 0 and turn > _APART
            if stuck or (
                off is not None and right_off is not None and right_off <= _APART < _FAR_APART < off
            ):
                wrong.distrusted = True
                why = "stands still while she turns" if stuck else "is far from her course"
                self._tell(f"The heading of {wrong} {why}, so that of {right} is used.")
                return
        peers = COMPASS_CLASSES[other.kind] <= COMPASS_CLASSES[used.kind]
        if peers and _between(_heading(used), _heading(other)) > _FAR_APART:
            self._unsettled_until = now + 2 * _RECENT
            self._tell(
                f"{start} by over {_FAR_APART:.0f}°, and nothing shows which is right, so the "
                "heading is left out there. Take the wrong one off the input."
            )
        else:
            self._tell(f"{start} by over {_APART:.0f}°; the first is used.")

    def _off_course(self, source: Source) -> float | None:
        if self._course is None or self._ground_speed <= UNDER_WAY:
            return None
        return _between(_heading(source), self._course)


@dataclass(slots=True)
class _Pairs:
    """By angle, what two sensors sent at the same moments."""

    since: float
    counts: tuple[int, int] = (0, 0)  # of their readings, at the latest pair
    angles: dict[str, list[tuple[float, float]]] = field(default_factory=dict)
    told: bool = False


class Attitudes:
    """Tells when another sensor's roll or pitch is not that of the one in use."""

    def __init__(self, choice: Choice, tell: Tell) -> None:
        self._choice, self._tell = choice, tell
        self._pairs: dict[tuple[str, str], _Pairs] = {}

    def compare(self, now: float) -> None:
        """Follow a reading that the choice has received."""
        used, heard = self._choice.current, self._choice.heard
        if used is None or heard is None:
            return
        for other in self._choice.others() if heard is used else (heard,):
            key = str(used), str(other)
            pairs = self._pairs.get(key) or _Pairs(now)
            remember(self._pairs, key, pairs)
            # A pair is made when the slower of the two has spoken, so that both are fresh.
            fresh = used.count != pairs.counts[0] and other.count != pairs.counts[1]
            if pairs.told or other.blank or not fresh:
                continue
            pairs.counts = used.count, other.count
            for name in used.latest.keys() & other.latest.keys() & {"roll", "pitch"}:
                pairs.angles.setdefault(name, []).append((used.latest[name], other.latest[name]))
            size = max(map(len, pairs.angles.values()), default=0)
            if size >= _LEAST_PAIRS and (
                now - pairs.since >= _COMPARED or size >= 100 * _LEAST_PAIRS
            ):
                self._judge(pairs, *key)
                pairs.since, pairs.angles = now, {}

    def _judge(self, pairs: _Pairs, used: str, other: str) -> None:
        found = [
            f"{name} {how}"
            for name in ("roll", "pitch")
            if len(angles := pairs.angles.get(name, [])) >= _LEAST_PAIRS
            and (how := _unlike(angles))
        ]
        if found:
            pairs.told = True
            self._tell(
                f"Two motion sensors disagree: {used} is used, and in {other} the "
                f"{' and the '.join(found)}. Run shipbuoy check; to use the other, take the "
                "first off the input."
            )


def _unlike(angles: list[tuple[float, float]]) -> str:
    """How the second series differs from the first; empty if it does not."""
    one, two = np.transpose(angles)
    spread, apart = max(one.std(), two.std()), (two - one).std()
    if spread > _NOISE and (two + one).std() < 0.5 * apart:
        return "has the opposite sign"
    if apart > max(_NOISE, 0.7 * spread):
        return f"differs by {apart:.1f}° rms"
    offset = abs((two - one).mean())
    return f"is offset by {offset:.1f}°" if offset > _OFFSET else ""


def _heading(source: Source) -> float:
    return source.latest["heading"]


def _between(one: float, other: float) -> float:
    return abs(wrap_degrees(one - other))
