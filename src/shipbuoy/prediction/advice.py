"""The smallest change of course or speed that brings her within limits and clear of dangers."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from shipbuoy.arrays import Floats, Mask
from shipbuoy.prediction.dangers import DANGERS, dangers_of
from shipbuoy.prediction.diagram import Diagram
from shipbuoy.results.text import joined
from shipbuoy.units import GRAVITY, KNOT, TAU
from shipbuoy.vessel.vessel import SPEED_MARGIN

# All chosen. A change is weighed in degrees of course.
_PER_KNOT_SLOWER, _PER_KNOT_FASTER = 6.0, 15.0
_PER_DOUBT = 40.0  # times the chance of being over a limit after all
# A figure from a few minutes scatters, so an alarm seldom stands at this share of a limit, and
# nearly always at the limit (`benchmarks/alarms.py`). The cost rises from the one to the other.
_QUIET_SHARE, _AT_LIMIT = 0.8, 90.0
_ROUGH_TURN = 30.0  # for a turn through worse headings
_MOST_FASTER = 3 * KNOT  # her reserve of power is not known
_STEERAGE_FROUDE_NUMBER = 0.06
_AT_REST = 1 * KNOT  # a slower ship is taken to keep station, and is only turned
_ROOM_TURN, _ROOM_SPEED = math.radians(10), 1 * KNOT  # to be clear of dangers on each side
_IN_DANGER, _BESIDE_DANGER = 2.0, 1.25  # factors on the share, in seeking the least bad
_WORTH_IT = 1.05  # shares within this factor are as good as each other
_WORSE = 1.15  # the factor on her share at which a turn's headings are worse
_NO_TURN, _NO_SPEED = math.radians(2.5), 0.5 * KNOT  # changes too small to order

Kind = Literal["hold", "change", "least-bad"]
_Cell = tuple[int, int]  # a speed's row and a heading's column


@dataclass(frozen=True)
class Advice:
    """What to steer, in radians and m/s, and what to expect there.

    Attributes:
        share, chance_within: As in `Diagram`; None without limits.
        text: For the bridge.
    """

    kind: Kind
    heading: float
    speed: float
    share: float | None
    chance_within: float | None
    text: str

    def to_dict(self) -> dict[str, str | float | None]:
        """Its object in JSON, in degrees and knots."""
        return {
            "kind": self.kind,
            "heading_deg": round(math.degrees(self.heading), 1) % 360,
            "speed_kn": round(self.speed / KNOT, 1),
            "share": self.share and round(self.share, 3),
            "chance_within": self.chance_within and round(self.chance_within, 2),
            "text": self.text,
        }


def advise(diagram: Diagram, heading: float | None, speed: float | None) -> Advice | None:
    """The advice from a heading in radians and a speed in m/s.

    It is None where either is not known, or the sea is not, or the speed is off the diagram.
    """
    if diagram.outlook.ensemble is None or heading is None or speed is None:
        return None
    slowest, fastest = diagram.speeds[0] - SPEED_MARGIN, diagram.speeds[-1] + SPEED_MARGIN
    if not (math.isfinite(heading) and slowest <= speed <= fastest):
        return None
    choices = _Choices(diagram.through(heading, speed), heading % TAU, speed)
    kind, cell = choices.best()
    share, chance = (
        None if values is None else float(values[cell])
        for values in (choices.diagram.share, choices.diagram.chance_within)
    )
    text = f"{_order(choices, kind, cell)} {_outcome(choices, kind, cell)}"
    there = choices.diagram.headings[cell[1]], choices.diagram.speeds[cell[0]]
    return Advice(kind, float(there[0]), float(there[1]), share, chance, text)


class _Choices:
    """The cells of a diagram, as seen from the one that she is in."""

    def __init__(self, diagram: Diagram, heading: float, speed: float) -> None:
        self.diagram, self.speed = diagram, speed
        self.turns = (diagram.headings - heading + math.pi) % TAU - math.pi  # to starboard
        self.here = int(np.abs(diagram.speeds - speed).argmin()), int(np.abs(self.turns).argmin())
        self.dangers = np.sum(list(diagram.dangers.values()), axis=0)
        share = diagram.share
        self.share = np.zeros(self.dangers.shape) if share is None else share

    def best(self) -> tuple[Kind, _Cell]:
        """The cell to make for."""
        sound = (self.share <= 1) & (self.dangers == 0)
        if sound[self.here]:
            return "hold", self.here
        if (wanted := sound & self._allowed & ~self._near_danger).any():
            return "change", self._cheapest(wanted)
        near = np.where(self._near_danger, _BESIDE_DANGER, 1.0)
        badness = np.maximum(self.share, 1) * np.maximum(_IN_DANGER**self.dangers, near)
        least = badness[self._allowed].min()
        return "least-bad", self._cheapest(self._allowed & (badness <= _WORTH_IT * least))

    def standing(self, cell: _Cell) -> list[str]:
        """The labels of a cell's dangers."""
        return [DANGERS[name].label for name, mask in self.diagram.dangers.items() if mask[cell]]

    def on_the_way(self, cell: _Cell) -> str:
        """What the turn to a cell passes through at its speed, if that is worse than either end."""
        row, turn = cell[0], self.turns[cell[1]]
        passed = (self.turns * turn > 0) & (np.abs(self.turns) < abs(turn))
        worse = []
        peak = self.share[row, passed].max(initial=0)
        if peak > max(_WORSE * max(self.share[self.here], self.share[cell]), 1):
            worse.append(f"motions of {peak:.0%} of her limit")
        dangers = [
            DANGERS[name].label
            for name, mask in self.diagram.dangers.items()
            if mask[row, passed].any() and not (mask[self.here] or mask[cell])
        ]
        return joined(worse + _risk(dangers), "and")

    def _cheapest(self, wanted: Mask) -> _Cell:
        if wanted[self.here]:
            return self.here
        knots = (self.diagram.speeds[:, None] - self.speed) / KNOT
        cost = np.degrees(np.abs(self.turns))
        cost = cost + np.maximum(-_PER_KNOT_SLOWER * knots, _PER_KNOT_FASTER * knots)
        cost += np.interp(self.share, [_QUIET_SHARE, 1], [0, _AT_LIMIT])
        if self.diagram.chance_within is not None:
            cost += _PER_DOUBT * (1 - self.diagram.chance_within)
        near = wanted & (cost <= cost[wanted].min() + _ROUGH_TURN)
        cells = [(int(row), int(column)) for row, column in np.argwhere(near)]
        return min(cells, key=lambda cell: cost[cell] + _ROUGH_TURN * bool(self.on_the_way(cell)))

    @cached_property
    def _allowed(self) -> Mask:
        speeds, length = self.diagram.speeds, self.diagram.outlook.vessel.length
        steerage = min(_STEERAGE_FROUDE_NUMBER * math.sqrt(GRAVITY * length), self.speed)
        rows = (speeds >= steerage) & (speeds <= self.speed + _MOST_FASTER + 1e-9)
        rows &= (np.abs(speeds - self.speed) >= _NO_SPEED - 1e-9) & (self.speed >= _AT_REST)
        columns = np.abs(self.turns) >= _NO_TURN
        rows[self.here[0]] = columns[self.here[1]] = True
        return np.outer(rows, columns)

    @cached_property
    def _near_danger(self) -> Mask:
        """Where a little yawing or a little more or less speed would bring a danger."""
        own, shifts = self.diagram, np.linspace(-1, 1, 5)
        headings: Floats = np.add.outer(_ROOM_TURN * shifts, own.headings).ravel()
        speeds: Floats = np.add.outer(_ROOM_SPEED * shifts[::2], own.speeds).ravel()
        found = np.array(list(dangers_of(own.outlook, headings, speeds).values()))
        found = found.reshape(-1, len(own.speeds), len(shifts), len(own.headings))
        return np.asarray(found.any(axis=(0, 2)))


def _order(choices: _Choices, kind: Kind, cell: _Cell) -> str:
    """The first sentence: what to do, and why."""
    diagram, here = choices.diagram, choices.here
    turn, speed = choices.turns[cell[1]], diagram.speeds[cell[0]]
    steps = []
    if cell[0] != here[0]:
        verb = "slow" if speed < choices.speed else "increase"
        steps.append(f"{verb} to {round(speed / KNOT, 1):g} kn")
    if cell[1] != here[1]:
        side = "starboard" if turn > 0 else "port"
        course = f", to {round(math.degrees(diagram.headings[cell[1]])) % 360:03d}°"
        course *= diagram.outlook.from_north
        steps.append(f"alter {math.degrees(abs(turn)):.0f}° to {side}{course}")
    order = " and ".join(steps) or "hold course and speed"
    if passed := choices.on_the_way(cell):
        order += f"; the turn passes through {passed}"
    if kind == "hold":
        return f"{order.capitalize()}."
    faults = _risk(choices.standing(here))
    if choices.share[here] > 1:
        faults.insert(0, _load(choices, here))
    if kind == "change":
        return f"To avoid {joined(faults, 'and')}, {order}."
    wanted = (
        "clearly within limits and free of danger" if diagram.limited else "well clear of danger"
    )
    return f"No course or speed within reach is {wanted}; the least bad is to {order}."


def _outcome(choices: _Choices, kind: Kind, cell: _Cell) -> str:
    """The second sentence: what to expect then, and how sure that is."""
    diagram, outlook = choices.diagram, choices.diagram.outlook
    standing, doubtful = choices.standing(cell), outlook.quality != "good"
    if diagram.chance_within is None:
        text = "She has no limits set, so only the dangers are judged"
        text += (
            f": a risk of {joined(standing, 'and')} remains"
            if standing
            else ", and none is foreseen"
        )
        text += _least_roll(diagram, cell) if kind == "hold" else ""
    else:
        text = f"Expect {joined([_load(choices, cell), *_risk(standing)], 'and')}, with "
        text += (
            f"{_odds(float(diagram.chance_within[cell]), doubtful)} of keeping within all limits"
        )
    if doubtful:
        text += "; the estimate is doubtful, so check it against the sea"
    elif outlook.vessel.roll_is_guessed:
        text += "; her roll period is only guessed"
    return f"{text}."


def _load(choices: _Choices, cell: _Cell) -> str:
    governing = choices.diagram.governing
    assert governing is not None
    return f"{governing[cell[0]][cell[1]].label} at {choices.share[cell]:.0%} of its limit"


def _odds(chance: float, doubtful: bool) -> str:
    """In tenths, since the members tell no more."""
    tenths = round(10 * chance)
    if tenths == 0:
        return "little chance"
    if doubtful:
        return "a fair chance" if tenths >= 7 else "only some chance"
    return "a chance of over 90%" if tenths == 10 else f"a chance of about {tenths}0%"


def _least_roll(diagram: Diagram, cell: _Cell) -> str:
    """A clause on the nearest heading, clear of dangers, that takes most off her roll."""
    if "roll" not in diagram.motions or not diagram.outlook.from_north:
        return ""
    row, here = cell
    clear = ~np.any([mask[row] for mask in diagram.dangers.values()], axis=0)
    roll = np.where(clear, diagram.value(diagram.motions["roll"].name)[row], np.inf)
    nearness = np.cos(diagram.headings - diagram.headings[here])
    best = int(np.where(roll <= _WORTH_IT * roll.min(), nearness, -2).argmax())
    if roll[here] - roll[best] < 1:  # a degree is not worth a word
        return ""
    course = round(math.degrees(diagram.headings[best])) % 360
    return f"; on {course:03d}° she would roll {roll[best]:.1f}° instead of {roll[here]:.1f}°"


def _risk(labels: list[str]) -> list[str]:
    return [f"a risk of {joined(labels, 'and')}"] if labels else []
