"""Finding a channel's column in a header, by its declared, canonical or customary name."""

import difflib
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from shipbuoy.errors import InputError
from shipbuoy.logs.aliases import CHANNELS, CUSTOMARY, SIGNED, VAGUE
from shipbuoy.logs.channels import CANONICAL, LABELS, Channel, channel_of, label_of
from shipbuoy.motions.log import GROUND_SPEED, NAVIGATION, WIND_PAIRS
from shipbuoy.tables.names import squashed
from shipbuoy.tables.table import Label
from shipbuoy.vessel.conventions import SENSES, UNITS, Column, Conventions
from shipbuoy.vessel.vessel import Vessel

RUN_INIT = "Run shipbuoy init LOG --vessel V.toml --output NEW.toml, which works the columns out."

# The channels that a vessel file cannot declare, each with one whose units and signs it shares.
_ALIKE = {GROUND_SPEED: "speed", "draught": "heave", "latitude": "heading", "longitude": "heading"}


@dataclass
class Matching:
    """The channels of one header, as they are found.

    Attributes:
        partial: Whether the table is one of several to be joined, and so may lack any column.
        channels, columns: As in `Layout`.
        remarks: What the user should be told.
        unitless: By channel, the label of a column that is left out for want of a unit.
    """

    header: Sequence[Label]
    vessel: Vessel
    source: str
    partial: bool
    channels: dict[int, Channel] = field(default_factory=dict)
    columns: dict[str, Column] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)
    unitless: dict[str, str] = field(default_factory=dict)

    def add(self, name: str) -> None:
        """Find a channel's column: the declared one, the canonical one, or one of another name."""
        conventions = self.vessel.conventions
        label = label_of(name, conventions)
        places = [p for p in places_of(self.header, label) if p not in self.channels]
        own = CANONICAL.get(label.lower())
        if own is not None or name == GROUND_SPEED:
            quantity = name if own is None else own.name
            if places and (name, "unit") not in _stated(name, conventions):
                self._add_alias(name, places)
                return
            if not places and (places := self._aliases(quantity, name) or self._vague(name)):
                self._add_alias(name, places)
                return
        if places:
            self._take(name, self._only(name, places), conventions.column(name))
            if name in conventions.unsigned:
                self._remark_on_sign(name, label)
        elif name in conventions.columns and not self.partial:
            texts = [label.text.lower()[:200] for label in self.header]
            near = difflib.get_close_matches(label.lower(), texts, 1)
            hint = f" Did you mean {near[0][:40]!r}?" if near else ""
            self.remarks.append(f"There is no column {label!r}, which [log.{name}] asks for.{hint}")

    def _aliases(self, quantity: str, name: str) -> list[int]:
        """The free columns that name a quantity: those with a unit, if there are any."""
        conventions = self.vessel.conventions
        claimed = {own.column.lower() for n, own in conventions.columns.items() if n != name}
        found = {
            place: meaning.unit
            for place, label in enumerate(self.header)
            if place not in self.channels and label.text.lower() not in claimed
            if (meaning := CHANNELS.read(label)) and meaning.quantity == quantity
        }
        return [place for place, unit in found.items() if unit] or list(found)[:1]

    def _vague(self, name: str) -> list[int]:
        """The columns that do not say which wind they hold, if something else says it."""
        if name not in VAGUE:
            return []
        places = self._aliases(VAGUE[name], name)
        if name in self.vessel.conventions.columns:
            return places
        if {speed for speed, angle in WIND_PAIRS if angle in self.columns} != {name}:
            return []
        if places:
            kind = "true" if name == "wind_speed" else "apparent"
            label = self.header[places[0]].text[:60]
            self.remarks.append(f"The column {label!r} is taken to be {kind}, as its direction is.")
        return places

    def _add_alias(self, name: str, places: list[int]) -> None:
        conventions, kind = self.vessel.conventions, _ALIKE.get(name, name)
        label = self.header[place := self._only(name, places)]
        meaning = CHANNELS.read(label)
        assert meaning is not None
        declarable = "speed" if name == GROUND_SPEED else name
        stated, usual = _stated(declarable, conventions), conventions.column(kind)
        key = squashed(label.standard or label.text)
        unit = meaning.unit if meaning.unit in UNITS[kind] else None
        # A unit declared along with a canonical name, as for a swap, yields to the name's own.
        if (declarable, "unit") in stated and not (unit and (declarable, "column") in stated):
            unit = usual.unit
        elif meaning.unit == "" and key in CUSTOMARY:
            unit = CUSTOMARY[key]
            if name not in ("latitude", "longitude", "course", GROUND_SPEED):
                self.remarks.append(f"The column {label.text[:40]!r} is taken to be in {unit}.")
        if unit is None:
            self.unitless.setdefault(declarable, label.text)
            return
        sign = next((word for stem, (_, word) in SIGNED.items() if key.startswith(stem)), None)
        if (declarable, "positive") in stated:
            sign = usual.positive
        if sign not in SENSES[kind]:
            sign = SENSES[kind][0]
            if name in self.vessel.usable and label.text.lower() != LABELS[name]:
                self._remark_on_sign(name, label.text)
        self._take(name, place, Column(label.text, unit, sign))

    def _only(self, name: str, places: list[int]) -> int:
        labels = [self.header[place].text[:60] for place in places[:5]]
        if len(places) > 1 and name in self.vessel.usable:
            raise InputError(
                f"has more than one column for {name}: {' and '.join(labels)}",
                f'{RUN_INIT} Or keep one, or add column = "{labels[0]}" and its unit under '
                f"[log.{name}] in the vessel file.",
                self.source,
            )
        if len(places) > 1 and name in NAVIGATION:
            self.remarks.append(f"Of the columns {' and '.join(labels)}, the first is read.")
        return places[0]

    def _take(self, name: str, place: int, column: Column) -> None:
        conventions, kind = self.vessel.conventions, _ALIKE.get(name, name)
        channel = replace(channel_of(kind, column), name=name)
        if name in UNITS or name == GROUND_SPEED:
            self.columns.setdefault(kind, column)
            if conventions.as_logged:
                channel = Channel(name, channel.scale / conventions.column(kind).scale(kind))
        else:
            own = CANONICAL[LABELS[name]]
            channel = replace(own, scale=channel.scale, limit=own.limit * own.scale / channel.scale)
        self.channels[place] = channel

    def _remark_on_sign(self, name: str, label: str) -> None:
        one, other = SENSES[name]
        self.remarks.append(
            f"The column {label[:60]!r} is read as {name}, with {one} taken as positive; declare "
            f'its sign as positive = "{one}" or "{other}" under [log.{name}].'
        )


def _stated(name: str, conventions: Conventions) -> set[tuple[str, str]]:
    """The keys that her file gives for a channel, each paired with the channel's name."""
    keys = ("column", "unit", "positive") if name in conventions.columns else ()
    return {(name, key) for key in keys} - conventions.omitted


def places_of(header: Sequence[Label], text: str) -> list[int]:
    """The places of the columns with this name, in any case."""
    return [place for place, label in enumerate(header) if label.text.lower() == text.lower()]
