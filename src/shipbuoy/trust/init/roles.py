"""Which column holds which channel, by its name and by how its numbers behave."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from shipbuoy.motions.log import GROUND_SPEED
from shipbuoy.results.text import joined
from shipbuoy.trust.check.heading import CIRCLE
from shipbuoy.trust.init.findings import CERTAIN, STRONG, Ask, Clue, Question
from shipbuoy.trust.init.names import Suggestion, is_nameless, suggestion
from shipbuoy.trust.init.survey import Survey
from shipbuoy.vessel.conventions import SENSES, Column
from shipbuoy.vessel.inertial import STAND_INS
from shipbuoy.vessel.raos.base import CORE_MOTIONS

NONE = "none of these"

# All chosen.
_WORD, _SYMBOL = 30.0, 3.0  # nats for a column being what its name says
_COPY = 0.99  # the correlation of a column with another, or with its derivative
_FASTEST = 80.0  # the largest speed in any unit


@dataclass
class Roles:
    """The label of each channel that was found, the clues that names give, and what is unsure."""

    names: dict[str, Suggestion]
    labels: dict[str, str] = field(default_factory=dict)
    clues: list[Clue] = field(default_factory=list)
    unsure: dict[str, str] = field(default_factory=dict)

    def named(self, *quantities: str) -> list[str]:
        """The labels that suggest these quantities, in that order; plain words come first."""
        found = [text for own in quantities for text, s in self.names.items() if s.quantity == own]
        return sorted(found, key=lambda text: not self.names[text].plain)


def find_roles(survey: Survey, wanted: tuple[str, ...], ask: Ask) -> Roles:
    """The columns of the ``wanted`` motions or their stand-ins, of her heading and of her speed."""
    roles = Roles({t: said for t, label in survey.labels.items() if (said := suggestion(label))})
    swinging = [text for text in survey.labels if survey.swings(text)]
    lacking = []
    for motion in wanted:
        for channel in (motion, *STAND_INS.get(motion, ())[:1]):
            named = [t for t in roles.named(channel) if t in swinging or roles.names[t].plain]
            if named:
                _take(roles, channel, sorted(named, key=lambda text: text not in swinging))
                break
        else:
            lacking.append(motion)
    blind = len(lacking) == len(wanted)
    free = [
        text
        for text, label in survey.labels.items()
        if text not in roles.names and (blind or is_nameless(label))
    ]
    _take_swinging(roles, survey, [t for t in free if t in swinging], lacking, ask)
    steady = [text for text in free if text not in swinging]
    for channel, quantities in (("heading", ("heading",)), ("speed", ("speed", GROUND_SPEED))):
        named = [t for t in roles.named(*quantities) if roles.names[t].plain or t not in swinging]
        if named:
            _take(roles, channel, sorted(named, key=lambda t: _is_constant_zero(survey, t)))
        else:
            _take_steady(roles, channel, list(_could_be(channel, survey, steady, roles)), ask)
    return roles


def _is_constant_zero(survey: Survey, text: str) -> bool:
    return survey.ranges[text] == (0, 0)


def _take(roles: Roles, channel: str, named: list[str]) -> None:
    label, *others = named
    said = roles.names[label]
    roles.labels[channel] = label
    also = f" ({joined([repr(t) for t in others[:3]], 'or')} could serve too)" if others else ""
    nats = _WORD if said.plain or channel not in CORE_MOTIONS else _SYMBOL
    roles.clues.append(Clue(channel, label, "column", label, nats, f"its name{also}"))
    if said.unit:
        roles.clues.append(Clue(channel, label, "unit", said.unit, STRONG, "its name"))
    if said.positive:
        roles.clues.append(Clue(channel, label, "positive", said.positive, STRONG, "its name"))
    elif channel == "heading" and said.plain:
        text = "every compass counts so"
        roles.clues.append(Clue(channel, label, "positive", "clockwise", _WORD, text))
    elif label.lower() == Column.canonical(channel).column:
        roles.clues.append(
            Clue(channel, label, "positive", SENSES[channel][0], 1.5, customary=True)
        )
    if channel == "heading" and not said.plain:
        roles.unsure[channel] = (
            f"The column {label!r} is taken for her true heading, but may not count clockwise "
            "from north. Her positions under way, or the sensor's manual, would settle it."
        )


def _take_swinging(
    roles: Roles, survey: Survey, swinging: list[str], lacking: list[str], ask: Ask
) -> None:
    """Deal nameless motions out in their order; the fit will try the other ways."""
    if not lacking:
        return
    own = swinging
    if len(swinging) > len(lacking):
        own = []
        for text in swinging:
            sources = [(other, 0) for other in (*roles.labels.values(), *own)]
            sources += [(other, 1) for other in (*roles.labels.values(), *swinging)]
            if all(abs(survey.likeness(other, text, n)[0]) < _COPY for other, n in sources):
                own.append(text)
    clear = len(own) == len(lacking) == len(swinging)
    own = own if len(own) >= len(lacking) else list(swinging)
    for channel in lacking:
        answer = None
        if own and not clear:
            answer = ask(Question(f"Which column holds her {channel}?", (*own, NONE)))
        if not own or answer == NONE:
            continue
        label = roles.labels[channel] = answer or own[0]
        own.remove(label)
        if answer:
            roles.clues.append(Clue(channel, label, "column", label, CERTAIN, "you said so"))
        elif not clear:
            roles.unsure[channel] = (
                f"Her {channel} is taken from one of the columns that swing like motions, "
                f"{joined([repr(t) for t in swinging[:8]], 'and')}. Their names do not say which "
                "is which; the logger's manual would."
            )


def _could_be(channel: str, survey: Survey, steady: list[str], roles: Roles) -> Iterator[str]:
    """The nameless columns with the range of a heading or of a speed, the likeliest first."""
    free = {t: survey.ranges[t] for t in steady if t not in roles.labels.values()}
    if channel == "speed":
        yield from (t for t, (low, high) in free.items() if low > -2 and high < _FASTEST)
        return
    for least, most in ((_FASTEST, 360.5), (0.0, CIRCLE), (CIRCLE, _FASTEST)):
        for text, (low, high) in free.items():
            if least < max(-low, high) <= most and high - low > most / 20:
                yield text


def _take_steady(roles: Roles, channel: str, possible: list[str], ask: Ask) -> None:
    if not possible:
        return
    answer = ask(Question(f"Which column holds her {channel}?", (*possible, NONE)))
    if answer == NONE:
        return
    label = roles.labels[channel] = answer or possible[0]
    text = "you said so" if answer else "its range"
    roles.clues.append(Clue(channel, label, "column", label, _WORD, text))
    if answer is None:
        roles.unsure[channel] = (
            f"The column {label!r} is taken for her {channel} by its range alone. Her positions "
            "under way, or the logger's manual, would settle it."
        )
