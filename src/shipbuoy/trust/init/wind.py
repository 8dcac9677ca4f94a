"""Whether the wind in a table is true or apparent, and its units."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from shipbuoy.motions.log import WIND_PAIRS
from shipbuoy.motions.wind import true_wind
from shipbuoy.trust.check.heading import CIRCLE
from shipbuoy.trust.init.findings import Ask, Question, Section
from shipbuoy.trust.init.names import SOME_WIND_ANGLE, SOME_WIND_SPEED
from shipbuoy.trust.init.roles import Roles
from shipbuoy.trust.init.survey import Survey
from shipbuoy.vessel.conventions import SENSES, Column

_KINDS = dict(
    zip(
        WIND_PAIRS,
        ("true, from north", "apparent, from the bow", "true, from the bow"),
        strict=True,
    )
)
# Chosen. A rival's true wind must scatter this many times as much, and by this share more.
_CLEARLY = (1.5, 0.03)


@dataclass(frozen=True)
class WindReading:
    """One way to read a speed and an angle, as the channels of ``pair``."""

    pair: tuple[str, str]
    speed: Column
    angle: Column

    @property
    def columns(self) -> dict[str, Column]:
        """By channel."""
        return dict(zip(self.pair, (self.speed, self.angle), strict=True))


def wind_readings(survey: Survey, roles: Roles) -> list[WindReading]:
    """All that the names allow, of the best pair of columns."""
    found = []
    for pair in WIND_PAIRS:
        speeds, angles = (
            roles.named(pair[0], SOME_WIND_SPEED),
            roles.named(pair[1], SOME_WIND_ANGLE),
        )
        if not speeds or not angles:
            continue
        in_degrees = max(map(abs, survey.ranges[angles[0]])) > CIRCLE
        unit = roles.names[angles[0]].unit or ("deg" if in_degrees else "rad")
        angle = Column(angles[0], unit, SENSES[pair[1]][0])
        said = roles.names[speeds[0]].unit
        for unit in [said] if said else ["m/s", "kn", "km/h"]:
            found.append(WindReading(pair, Column(speeds[0], unit, "always"), angle))
    labels = [(own.speed.column, own.angle.column) for own in found]
    return [own for own, used in zip(found, labels, strict=True) if used == labels[0]]


def wind_sections(
    readings: list[WindReading], survey: Survey, ship: Mapping[str, Column], ask: Ask
) -> dict[str, Section]:
    """The tables of the wind. If it stays unsure they are comments, as estimates can do without."""
    if not readings:
        return {}
    why = "The names and the angle's range say so."
    if len(readings) > 1:
        scatters = np.array([_scatter(own, survey, ship) for own in readings])
        least = scatters.min()
        close = scatters <= max(_CLEARLY[0] * least, least + _CLEARLY[1])
        readings = [own for own, kept in zip(readings, close, strict=True) if kept]
        why = "No other reading keeps the true wind steady through her turns."
    if len(readings) > 1:
        choices = {f"{_KINDS[own.pair]}, in {own.speed.unit}": own for own in readings}
        labels = f"{readings[0].speed.column!r} and {readings[0].angle.column!r}"
        if answer := ask(Question(f"What wind is in {labels}?", tuple(choices))):
            readings, why = [choices[answer]], "You said so."
        else:
            why = (
                f"The wind is left out, since it may be {'; or '.join(choices)}. To use it, mend "
                "these lines and remove their #."
            )
    return {
        name: Section(
            {"column": (column.column, ""), "unit": (column.unit, "")},
            remark=why * (column is readings[0].speed),
            in_use=len(readings) == 1,
        )
        for name, column in readings[0].columns.items()
    }


def _scatter(reading: WindReading, survey: Survey, ship: Mapping[str, Column]) -> float:
    """The rms change of the true wind within an hour, as a share of it."""
    columns = {name: ship[name] for name in ("heading", "speed") if name in ship} | reading.columns
    winds = []
    for each in survey.holding(*(column.column for column in columns.values())):
        own = {n: each.columns[c.column] * c.scale(n) for n, c in columns.items()}
        speed, angle = (own[name] for name in reading.pair)
        heading = own.get("heading", 0 * speed) * (reading.pair[1] != "wind_from")
        way = own.get("speed", 0 * speed) * (reading.pair[0] != "wind_speed")
        wind = true_wind(speed * np.exp(1j * angle), heading, way * np.exp(1j * heading))
        winds.append(each.mean(wind.real) + 1j * each.mean(wind.imag))
    hours = [np.concatenate(two) for two in pairwise(winds)] or winds
    shares = [np.var(hour) / (np.mean(np.abs(hour) ** 2) + 1e-9) for hour in hours]
    return math.sqrt(np.mean(shares)) if shares else 0.0
