"""From bytes to samples, for files and for live input alike."""

import math
from collections.abc import Iterable
from datetime import date

from shipbuoy.logs.telegrams import datagrams, signs
from shipbuoy.logs.telegrams.agreement import UNDER_WAY, Attitudes, Compasses
from shipbuoy.logs.telegrams.clock import LONGEST_WAIT, Clock, Entry, Sample
from shipbuoy.logs.telegrams.dates import Calendar
from shipbuoy.logs.telegrams.frames import Frame, Framer
from shipbuoy.logs.telegrams.lines import LineReader
from shipbuoy.logs.telegrams.reading import Counts, Reading, Values, remember
from shipbuoy.logs.telegrams.skew import Skews
from shipbuoy.logs.telegrams.sources import (
    BUS_TIMES,
    HEAVE_ALONE,
    MOTION_KINDS,
    PIECEMEAL,
    WITH_HEAVE,
    Source,
    choices,
    quantities,
)
from shipbuoy.logs.telegrams.stamps import Stamps
from shipbuoy.units import DAY
from shipbuoy.vessel.conventions import Conventions
from shipbuoy.vessel.raos.base import CORE_MOTIONS

_SURVEY = 5.0  # s at the start, in which the sources are surveyed before one is used; chosen
_MOST_SURVEYED = 3000  # readings
_MOST_REMARKS = 30
_ATTACHED = (*MOTION_KINDS, "tag")
_FOR_WIND = ("course", "true wind", "apparent wind")
_BUS_JITTER = 2.0  # s by which the time on a network may wander against the stamps; chosen
_DECLARE_DATE = "give the day as date = 2026-01-31 under [log.time] in the vessel file"
_DECLARE_ORDER = 'give order = "day first" or "month first" under [log.time] in the vessel file'


class Decoder:
    """Takes a stream in pieces of any size, and gives samples as soon as their time is known.

    Attributes:
        counts: What was read and dropped so far.
        remarks: Sentences for the user, each once. The list only grows.
    """

    def __init__(self, conventions: Conventions | None = None) -> None:
        self._conventions = own = conventions or Conventions()
        self._day = None if own.date is None else (own.date - date(1970, 1, 1)).days * DAY
        self.counts = Counts()
        self.remarks: list[str] = []
        self._ports: dict[str, tuple[Framer, LineReader]] = {}
        self._choices = choices()
        self._datagram_ports: set[str] = set()
        self._compasses = Compasses(self._choices["heading"], self._remark)
        self._attitudes = Attitudes(self._choices["motion"], self._remark)
        self._skews = Skews()
        self._bus_lead = 0.0  # s by which the time on a network is ahead of the stamps
        self._first_arrival: float | None = None
        self._open_date = ""
        self._used: dict[str, Source] = {}
        self._calendar = Calendar(self._day)
        self._clock = Clock(self.counts, self._day or 0.0, own.rate_hz)
        self._conversions = {kind: signs.conversions(kind, own) for kind in MOTION_KINDS}
        self._wind_factors = signs.wind_factors(own)
        self._surveyed: list[Reading] | None = []
        self._now = 0.0  # s since the start, roughly; it never jumps
        self._ticks: dict[str, tuple[float, float]] = {}
        self._ground_speed = 0.0
        self._has_date = self._day is not None

    def feed(
        self, data: bytes, arrival: float | None = None, port: str = "", datagram: bool = False
    ) -> list[Sample]:
        """The samples that more bytes make ready.

        ``arrival`` is their Unix time; with no bytes, it releases samples that wait in vain. Each
        of several inputs has a ``port`` name of its own, so that their bytes are not mixed. The
        telegram in a ``datagram`` needs no line end.
        """
        if not data:
            return [] if arrival is None else self._wait_until(arrival)
        if port not in self._ports:
            stamps = Stamps(self._day, self._conventions.clock)
            self._ports[port] = Framer(), LineReader(self.counts, stamps, port)
        framer, reader = self._ports[port]
        frames = []
        if datagram:
            self._datagram_ports.add(port)
            if framer.rest and datagrams.starts_another(framer.rest, data):
                frames += framer.feed(b"", None, final=True)
        frames += framer.feed(data, arrival)
        if datagram and datagrams.is_whole(framer.rest):
            frames += framer.feed(b"", None, final=True)
        return self._frames(frames, reader)

    def finish(self) -> list[Sample]:
        """The samples that are left when the stream has ended."""
        samples = []
        for framer, reader in self._ports.values():
            samples += self._frames(framer.feed(b"", None, final=True), reader)
        return samples + self._end_survey() + self._clock.flush()

    @property
    def sources(self) -> dict[str, Source]:
        """Those in use, by quantity: motion, heading, speed, position, time, course and winds.

        There is one for the heave if that comes in telegrams of its own.
        """
        return dict(self._used)

    def _wait_until(self, arrival: float) -> list[Sample]:
        samples = []
        for framer, reader in (self._ports[port] for port in sorted(self._datagram_ports)):
            if datagrams.is_overdue(framer.rest, arrival - (framer.since or arrival)):
                samples += self._frames(framer.feed(b"", None, final=True), reader)
        if self._surveyed and abs(arrival - (self._first_arrival or arrival)) > _SURVEY:
            samples += self._end_survey()
        return samples + self._clock.wait_until(arrival)

    def _frames(self, frames: Iterable[Frame], reader: LineReader) -> list[Sample]:
        samples = []
        for frame in frames:
            for reading in reader.read(frame):
                self._tick(reading)
                self._check_speed_log(reading)
                self._has_date |= (reading.time is not None and reading.dated) or (
                    reading.stamp is not None and not reader.stamps.lacks_date
                )
                self._open_date = self._open_date or reader.stamps.open_date
                chosen = self._receive(reading)
                if self._surveyed is None:
                    samples += self._take(reading, chosen)
                    continue
                self._surveyed.append(reading)
                self._first_arrival = self._first_arrival or frame.arrival
                if self._now > _SURVEY or len(self._surveyed) >= _MOST_SURVEYED:
                    samples += self._end_survey()
            if unit := reader.networks.inferred_unit:
                self._remark(
                    f"CANboat's JSON lacks the first line that names its units; its angles look "
                    f"like {unit}, and are read so."
                )
        return samples

    def _receive(self, reading: Reading) -> dict[str, Source]:
        """By quantity, the reading's source if that is the one in use."""
        held = quantities(reading.kind)
        chosen = {q: s for q in held if (s := self._choices[q].receive(reading, self._now))}
        if "heave" in chosen:  # the motions are best all taken at one place
            self._choices["motion"].favoured = reading.sender
        if "motion" in chosen:
            self._choices["time"].favoured = reading.sender
        self._compasses.follow_track(reading)
        if "heading" in held:
            self._compasses.compare(self._now)
        if "motion" in held:
            self._attitudes.compare(self._now)
        return chosen

    def _end_survey(self) -> list[Sample]:
        readings, self._surveyed = self._surveyed or [], None
        for reading in readings:
            if reading.time is not None and reading.dated:  # a date for the times before it
                self._calendar.resolve(reading.time, True, reading.stamp)
                break
        if readings and self._open_date and not any(r.time and r.dated for r in readings):
            self._remark(
                f"The logger's date {self._open_date} is passed over"
                f"{'' if self._has_date else ' for 1970-01-01'}, since the order of its day and "
                f"month is not sure; {_DECLARE_ORDER}."
            )
        elif readings and not self._has_date:
            self._remark(f"The log has no date, so 1970-01-01 is used; {_DECLARE_DATE}.")
        for reading in readings:
            self._shifted(reading)
        self._skews.rewind()
        samples = []
        for reading in readings:
            held = {quantity: choice.holds(reading) for quantity, choice in self._choices.items()}
            samples += self._take(reading, {q: source for q, source in held.items() if source})
        return samples

    def _tick(self, reading: Reading) -> None:
        """Move on by whichever clock has run furthest."""
        if reading.stamp is not None:
            self._follow(reading.clock, reading.stamp)
        if reading.time is not None:
            self._follow(f"{reading.kind} of {reading.sender}", reading.time)
        if self._conventions.rate_hz and not self._ticks and reading.kind in MOTION_KINDS:
            self._now += 1 / self._conventions.rate_hz

    def _follow(self, name: str, time: float) -> None:
        last, then = self._ticks.get(name, (time, self._now))
        if abs(time - last) > LONGEST_WAIT:  # a gap or a jump, in which all sources were silent
            last = time - 1
        if time > last or name not in self._ticks:
            self._now = max(self._now, then + time - last)
            remember(self._ticks, name, (time, self._now))

    def _check_speed_log(self, reading: Reading) -> None:
        self._ground_speed = reading.values.get("ground_speed", self._ground_speed)
        if reading.values.get("water_speed") == 0 and self._ground_speed > UNDER_WAY:
            del reading.values["water_speed"]
            self._remark("The speed log reads zero while she is under way, and is left out there.")

    def _shifted(self, reading: Reading) -> float | None:
        """Its stamp by the clock of the motions, or failing that of the time's source."""
        if reading.stamp is None:
            return None
        leader = self._choices["motion"].current
        if leader is None or leader.clock is None:
            leader = self._choices["time"].current
        leading = leader.clock if leader else None
        return self._skews.shifted(reading.stamp, reading.clock, leading)

    def _steadied(self, time: float, reading: Reading) -> float:
        """A network's time comes unevenly, so it sets the stamps but does not pace them."""
        if reading.kind not in BUS_TIMES or reading.stamp is None or not reading.clock:
            return time
        if abs(time - reading.stamp - self._bus_lead) > _BUS_JITTER:
            self._bus_lead = time - reading.stamp
        return reading.stamp + self._bus_lead

    def _take(self, reading: Reading, chosen: dict[str, Source]) -> list[Sample]:
        motion = self._choices["motion"].current
        if motion is not None and motion.kind in WITH_HEAVE:
            chosen.pop("heave", None)
        if "heading" in chosen and not self._compasses.trusts(chosen["heading"], self._now):
            del chosen["heading"]
        for quantity, source in chosen.items():
            if source is not self._used.get(quantity):
                self._change(quantity, source)
        reading.stamp = self._shifted(reading)
        if reading.kind == "tag" and reading.clock.startswith("tag"):
            reading.time = reading.stamp
        samples = []
        if reading.time is not None and ("time" in chosen or reading.dated):
            time = self._calendar.resolve(reading.time, reading.dated, reading.stamp)
            if "time" in chosen:
                time = self._steadied(time, reading)
                samples = self._clock.mark(time, reading.stamp, reading.kind in _ATTACHED)
            if self._calendar.rolled_over:
                self._remark("A receiver's date is behind by a GPS week rollover, and is mended.")
        beat = (
            motion is not None
            and (reading.kind, reading.sender) == (motion.kind, motion.sender)
            and (motion.kind not in PIECEMEAL or motion.value in reading.values)
        )
        values = self._values(reading, chosen)
        if values or beat:
            self.counts.reduced += reading.reduced and bool(chosen.keys() & {"motion", "heave"})
            in_step = beat and (reading.kind == "PSXN,23" or "time" in chosen)
            samples += self._clock.add(Entry(values, reading.line, reading.stamp, beat, in_step))
        return samples

    def _values(self, reading: Reading, chosen: dict[str, Source]) -> Values:
        sent, values = reading.values, {}
        conversions = self._conversions.get(reading.kind) or self._conversions["TSS1"]
        if ("heave" if reading.kind in HEAVE_ALONE else "motion") in chosen:
            for name in CORE_MOTIONS:
                if name in conversions and conversions[name][0] in sent:
                    values[name] = sent[conversions[name][0]] * conversions[name][1]
        for name in ("heading", "speed"):
            if name in chosen:
                values[name] = sent[chosen[name].value] * conversions[name][1]
        if "position" in chosen:
            values |= {n: math.radians(sent[n]) for n in ("latitude", "longitude") if n in sent}
        if chosen.keys() & _FOR_WIND:
            values |= {n: sent[n] * factor for n, factor in self._wind_factors.items() if n in sent}
        return values

    def _change(self, quantity: str, source: Source) -> None:
        previous, self._used[quantity] = self._used.get(quantity), source
        if quantity in ("motion", "heave"):
            subject = "The motions" if quantity == "motion" else "The heave's telegrams"
            if previous is not None:
                self._remark(f"{subject} change their source from {previous} to {source}.")
            elif self._choices[quantity].is_contested(source):
                self._remark(f"{subject} have several sources; {source} is used.")
            for text in signs.remarks(source.kind, self._conventions):
                self._remark(text)
        elif source.value == "ground_speed":
            self._remark(
                "Speed over ground stands in for speed through the water, "
                "so a current shifts the wave periods."
            )

    def _remark(self, text: str) -> None:
        if text not in self.remarks and len(self.remarks) < _MOST_REMARKS:
            self.remarks.append(text)
