"""A file of telegrams as a motion log."""

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import BinaryIO

import numpy as np

from shipbuoy.errors import InputError
from shipbuoy.logs.faults import Faults
from shipbuoy.logs.rows import Rows
from shipbuoy.logs.telegrams import networks, signs, wind
from shipbuoy.logs.telegrams.clock import Sample
from shipbuoy.logs.telegrams.decoder import Decoder
from shipbuoy.logs.telegrams.frames import LONGEST_LINE, Framer
from shipbuoy.logs.telegrams.nmea2000 import gateways
from shipbuoy.logs.telegrams.reading import UNTIMED, Counts
from shipbuoy.logs.telegrams.sources import MOTION_KINDS, WITH_HEAVE
from shipbuoy.motions.log import FOR_WIND, GROUND_SPEED
from shipbuoy.tables.opening import opened
from shipbuoy.vessel.conventions import Conventions
from shipbuoy.vessel.raos.base import CORE_MOTIONS
from shipbuoy.vessel.vessel import Vessel

_NAVIGATION = ("heading", "speed", "latitude", "longitude")
_PIECE = 1 << 16  # bytes
_LOWEST_PGN = 59_392  # of NMEA 2000; a table of small numbers may look like CANboat's lines
_MOST_SURVEYED = 2_000_000  # bytes that are read to learn which telegrams are in use
_BLOCK = 50_000  # samples
_MOST_BYTES_WITHOUT_SAMPLE = 50_000_000  # bytes from the start without one sample

_SENTENCE = re.compile(
    rb"[$!][A-Z][A-Z0-9]{3,5},[ -)+-~]{0,200}\*[0-9A-Fa-f]{2}"
    rb"|\$(?:PRDID|PASHR|PSXN|[A-Z]{2}(?:HDT|HDG|THS|VHW|VBW|VTG|RMC|GGA|GLL|ZDA)),[-\d,]"
    rb"|\$(?:PHTRO|PHLIN|PFEC,GP(?:att|hve)),[-+\d,]|\$[A-Z]{2}XDR,[A-Z],|!PDGY,\d"
    rb"|\$[A-Z]{2}(?:MWV|MWD|MDA|VWR|VWT),[\d,]"
    rb"|:[0-9A-Fa-f]{6} [ +-]\d{4}[A-Za-z?][ +-]\d{4} [ +-]\d{4}"
    rb"|" + re.sub(r"\?P<\w+>", "?:", wind.GILL).encode()
)
_TABLE_COLUMN = re.compile(rb"[,;\t] *\"?(?:heave|roll|pitch)", re.I)
_CONTAINERS = (b"PK\x03\x04", b"PAR1", b"CDF", b"\x89HDF", b"\xff\xfe", b"\xfe\xff")


def recognises(head: bytes) -> bool:
    """Whether a file that starts with these bytes is a log of telegrams."""
    if head.startswith(_CONTAINERS):
        return False
    if _is_of_network(head):
        return True
    if first := _SENTENCE.search(head):
        # A table may quote a telegram in its title, or keep one in a column.
        lines = max(head.count(b"\n", first.start()), 1)
        return len(_SENTENCE.findall(head)) >= 0.05 * lines and not any(
            _TABLE_COLUMN.search(line) and not line.startswith(b"#") and not _SENTENCE.search(line)
            for line in head.splitlines()[:50]
        )
    if b"\x90" not in head and b"#KMB" not in head:
        return False
    kinds = [f.reading.kind for f in Framer().feed(head, None, final=True) if f.reading]
    return "KMB" in kinds or len(kinds) >= max(min(len(head) // 200, 20), 1)


def _is_of_network(head: bytes) -> bool:
    """Whether most of its first lines are NMEA 2000 or Signal K."""
    lines = [line for line in head.decode("latin-1").splitlines()[:100] if line.strip()]
    lines = [line for line in lines if not line.startswith("#")]
    return 2 * sum(map(_holds_message, lines)) > len(lines)


def _holds_message(line: str) -> bool:
    if networks.JSON_START.search(line):
        return bool(networks.JSON_KEY.search(line))
    try:
        match = gateways.find(line[:LONGEST_LINE])
        return match is not None and gateways.from_line(match).pgn >= _LOWEST_PGN
    except ValueError:
        return False


def read(file: BinaryIO, vessel: Vessel, faults: Faults, partial: bool = False) -> Iterator[Rows]:
    """The samples in the file's order. A ``partial`` log need not hold motions."""
    decoder = Decoder(vessel.conventions)
    names: tuple[str, ...] = ()
    reported_count, has_motions = 0, False
    for samples, last in _blocks(file, decoder):
        moves = any(name in sample.values for sample in samples for name in CORE_MOTIONS)
        has_motions |= moves
        if last and not (has_motions or (partial and (samples or names))):
            raise _refusal(decoder, vessel.conventions, faults.source)
        names = names or (*(CORE_MOTIONS if moves or not partial else ()), *_NAVIGATION)
        if moves and names == _NAVIGATION:
            raise InputError(
                f"has its first motions after more than {_BLOCK:,} other samples",
                "Split the file there, and join both parts.",
                faults.source,
            )
        for text in (
            *decoder.remarks[reported_count:],
            *(_summary(decoder.counts) if last else ()),
        ):
            faults.remark(text)
        reported_count = len(decoder.remarks)
        if samples:
            yield to_rows(samples, names)


def to_rows(samples: Sequence[Sample], names: Sequence[str] = CORE_MOTIONS + _NAVIGATION) -> Rows:
    """Samples as columns, with NaN where a sample has no value. The wind's are there if any has."""
    given = set[str]().union(*(sample.values for sample in samples))
    names = (*names, *(name for name in (GROUND_SPEED, *FOR_WIND) if name in given))
    return Rows(
        np.array([sample.line for sample in samples], int),
        np.array([sample.time for sample in samples], float),
        {name: np.array([s.values.get(name, np.nan) for s in samples], float) for name in names},
    )


def as_documented(logs: Sequence[str | os.PathLike[str]], vessel: Vessel) -> Vessel:
    """The vessel with the signs of her telegrams spelt out, if these logs agree on them.

    Advice to turn a sign must start from the sign in force, which for a telegram is its own.
    """
    own, readings = vessel.conventions, []
    for path in logs:
        if not os.path.isfile(path):  # a pipe can be read only once
            return vessel
        with opened(path) as source:
            if not recognises(source.head):
                return vessel
            decoder = Decoder(own)
            for _ in range(_MOST_SURVEYED // _PIECE):
                if decoder.feed(source.file.read(_PIECE)) and "motion" in decoder.sources:
                    break
        decoder.finish()
        if kinds := _motion_kinds(decoder):
            readings.append(
                {
                    name: signs.in_force(kind, name, own)
                    for name, kind in kinds.items()
                    if name not in signs.unsigned(kind, own)
                }
            )
    if not readings or any(columns != readings[0] for columns in readings):
        return vessel
    unsigned = tuple(name for name in own.unsigned if name not in readings[0])
    omitted = frozenset(pair for pair in own.omitted if pair[0] not in readings[0])
    columns = {**own.columns, **readings[0]}
    spelt = replace(own, columns=columns, unsigned=unsigned, omitted=omitted)
    return replace(vessel, conventions=spelt)


def _motion_kinds(decoder: Decoder) -> dict[str, str]:
    """By motion, the kind of telegram that it is taken from."""
    kinds = [decoder.sources[q].kind for q in ("motion", "heave") if q in decoder.sources]
    if kinds and kinds[0] in WITH_HEAVE:
        del kinds[1:]
    return {name: kind for kind in kinds for name in signs.carried(kind)}


def _blocks(file: BinaryIO, decoder: Decoder) -> Iterator[tuple[list[Sample], bool]]:
    """Samples, and whether they are the last."""
    samples: list[Sample] = []
    size = 0
    while data := file.read(_PIECE):
        if len(samples) >= _BLOCK:
            yield samples[:-1], False
            samples = samples[-1:]
        samples += decoder.feed(data)
        size += len(data)
        if not samples and size > _MOST_BYTES_WITHOUT_SAMPLE:
            break
    yield samples + decoder.finish(), True


def _summary(counts: Counts) -> list[str]:
    sentences = [counts.losses()] if counts.dropped else []
    if counts.reduced:
        sentences.append(f"The sensor reports reduced accuracy in {counts.reduced:,} samples.")
    if counts.jumps:
        times = "once" if counts.jumps == 1 else f"{counts.jumps:,} times"
        sentences.append(f"The telegrams' clock jumps {times}.")
    return sentences


def _refusal(decoder: Decoder, conventions: Conventions, source: str) -> InputError:
    counts, used = decoder.counts, _motion_kinds(decoder)
    if used and all(name in signs.unsigned(kind, conventions) for name, kind in used.items()):
        return InputError(
            f"has its motions in {' and '.join(dict.fromkeys(used.values()))}, whose signs no "
            "document fixes",
            " ".join(map(signs.how_to_declare, used)),
            source,
        )
    kinds = [f"{n:,} {kind}" for kind, n in counts.read.most_common() if kind != "tag"]
    kinds += [f"{counts.other:,} of kinds that are not used"] * bool(counts.other)
    found = f"Telegrams read: {', '.join(kinds) or 'none'}. {counts.losses()}"
    if not any(counts.read[kind] for kind in MOTION_KINDS):
        return InputError(
            f"holds no heave, roll or pitch. {found}".strip(),
            "Give a log with a motion sensor's telegrams, such as TSS1, $PSXN,23, $PASHR, #KMB "
            "or NMEA 2000's attitude; "
            "to add this one's heading, speed or wind to it, use --join.",
            source,
        )
    if counts.dropped[UNTIMED]:
        return InputError(
            "has motion telegrams but no clock, and a sample rate is never guessed",
            "Give it in the vessel file, such as rate_hz = 10 under [log.time].",
            source,
        )
    return InputError(f"holds no valid motions. {found}".strip(), "Check the sensor.", source)
