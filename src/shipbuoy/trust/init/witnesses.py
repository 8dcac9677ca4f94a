"""What redundant columns say of the motions, the heading and the speed."""

import math
from collections.abc import Iterator

import numpy as np

from shipbuoy.arrays import Complexes
from shipbuoy.motions.track import ground_velocity
from shipbuoy.trust.check.heading import CIRCLE
from shipbuoy.trust.init.findings import STRONG, Clue
from shipbuoy.trust.init.roles import Roles
from shipbuoy.trust.init.survey import Stretch, Survey
from shipbuoy.units import ACCELERATION, ANGULAR_RATE, GRAVITY, LENGTH, SPEED
from shipbuoy.vessel.conventions import SENSES, UNITS
from shipbuoy.vessel.raos.base import CORE_MOTIONS

# All chosen.
_ALIKE = 0.7  # the correlation of a motion with its witness
_SAME_SIZE = math.log(1.3)  # units differ by a factor of 1.85 or more
_UNDER_WAY = 1.5  # m/s
_ON_COURSE = 0.93  # the mean cosine of her drift angle
_RIGHT_HANDED = 2.0  # nats; too few to settle a sign alone


def witness_clues(survey: Survey, roles: Roles) -> Iterator[Clue]:
    """From heights, vertical velocities and accelerations, rates, and her positions."""
    motions = [label for channel, label in roles.labels.items() if channel in CORE_MOTIONS]
    for label in motions if "heave" in roles.labels else ():
        # In long waves, pitch looks like a vertical velocity; a named one is no heave.
        if label == roles.labels["heave"] or label not in roles.names:
            yield from _of_heave(survey, roles, label)
    yield from _of_angles(survey, roles)
    yield from _of_track(survey, roles)


def _unit_clues(channel: str, label: str, factor: float, nats: float, text: str) -> Iterator[Clue]:
    """For the unit that is ``factor`` SI units large."""
    for unit, own in UNITS[channel].items():
        if factor > 0 and abs(math.log(own / factor)) < _SAME_SIZE:
            yield Clue(channel, label, "unit", unit, nats, text)


def _of_heave(survey: Survey, roles: Roles, label: str) -> Iterator[Clue]:
    kinds = (("height", 0, LENGTH), ("vertical_velocity", 1, SPEED), ("acc_z", 2, ACCELERATION))
    for quantity, order, units in kinds:
        for witness in roles.named(quantity)[:2]:
            likeness, gain = survey.likeness(label, witness, order)
            if abs(likeness) < _ALIKE:
                continue
            said = roles.names[witness]
            size = units.get(said.unit or "", 0.0)
            up = {"up": 1, "down": -1}.get(said.positive or "", int(quantity == "height"))
            level = float(np.mean(survey.ranges[witness]))
            if quantity == "acc_z" and abs(level) > np.ptp(survey.ranges[witness]):
                size, up = GRAVITY / abs(level), int(np.sign(level))  # it feels gravity
            if label not in roles.names:
                yield Clue("heave", label, "column", label, 2.0, f"it follows {witness!r}")
            if up:
                text = f"it {'follows' if likeness > 0 else 'mirrors'} {witness!r}"
                yield Clue(
                    "heave", label, "positive", SENSES["heave"][up * likeness < 0], STRONG, text
                )
            yield from _unit_clues(
                "heave", label, gain * size, STRONG, f"its size beside {witness!r}"
            )


def _of_angles(survey: Survey, roles: Roles) -> Iterator[Clue]:
    """A sensor's rates share one unit, and their axes are right-handed with x forward."""
    rate_size, z_down = 0.0, 0
    heading, yaw_rates = roles.labels.get("heading"), roles.named("yaw_rate")
    if heading and yaw_rates and roles.names.get(heading) and roles.names[heading].plain:
        likeness, gain = _yawing(survey, heading, yaw_rates[0])
        if abs(likeness) > _ALIKE:
            z_down = int(np.sign(likeness))
            rate_size = math.radians(1) / gain * (survey.ranges[heading][1] > CIRCLE)
    for channel in ("roll", "pitch"):
        label, rates = roles.labels.get(channel), roles.named(f"{channel}_rate")
        if label is None or not rates:
            continue
        likeness, gain = survey.likeness(label, rates[0], 1)
        if abs(likeness) < _ALIKE:
            continue
        size = ANGULAR_RATE.get(roles.names[rates[0]].unit or "", rate_size)
        yield from _unit_clues(channel, label, gain * size, STRONG, f"its size beside {rates[0]!r}")
        if z_down:
            turned = likeness * (-z_down if channel == "pitch" else 1) < 0
            text = f"the rates' axes have z {'down' if z_down > 0 else 'up'}"
            yield Clue(channel, label, "positive", SENSES[channel][turned], _RIGHT_HANDED, text)


def _yawing(survey: Survey, heading: str, rate: str) -> tuple[float, float]:
    """As `Survey.likeness`, for a heading that may wrap."""
    period = 360.0 if survey.ranges[heading][1] > CIRCLE else math.tau
    unwrapped = [
        Stretch(
            each.start,
            each.interval,
            {heading: np.unwrap(each.columns[heading], period=period), rate: each.columns[rate]},
        )
        for each in survey.holding(heading, rate)
    ]
    return Survey(stretches=unwrapped).likeness(heading, rate, 1)


def _of_track(survey: Survey, roles: Roles) -> Iterator[Clue]:
    """Her speed and course over ground, from her positions in degrees."""
    places = (*roles.named("latitude")[:1], *roles.named("longitude")[:1])
    if len(places) < 2 or roles.names[places[0]].unit == "rad":
        return
    for channel in ("speed", "heading"):
        if (label := roles.labels.get(channel)) and (stretches := survey.holding(label, *places)):
            velocity = np.concatenate([_velocity(each, *places) for each in stretches])
            moving = np.abs(velocity) > _UNDER_WAY
            logged = np.concatenate([each.columns[label] for each in stretches])[moving]
            if len(logged) * stretches[0].interval < 300:
                continue
            text = "it agrees with her track"
            if channel == "speed":
                factor = float(np.median(np.abs(velocity[moving]) / (np.abs(logged) + 1e-9)))
                found = list(_unit_clues(channel, label, factor, STRONG, text))
            else:
                courses = np.angle(velocity[moving])
                agreement, unit, sense = max(
                    (float(np.cos(courses - sign * factor * logged).mean()), unit, sense)
                    for unit, factor in UNITS[channel].items()
                    for sense, sign in zip(SENSES[channel], (1, -1), strict=True)
                )
                found = [Clue(channel, label, "unit", unit, STRONG, text)] * (
                    agreement > _ON_COURSE
                )
                if found and np.abs(np.sin(courses)).mean() > 0.4:
                    found.append(Clue(channel, label, "positive", sense, STRONG, text))
            if found:
                roles.unsure.pop(channel, None)
            yield from found


def _velocity(stretch: Stretch, latitude: str, longitude: str) -> Complexes:
    north, east = (np.radians(stretch.columns[label]) for label in (latitude, longitude))
    return ground_velocity(stretch.interval * np.arange(len(north)), north, east)
