"""Sending a recorded log as if it were live."""

import socket
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

from shipbuoy.errors import InputError
from shipbuoy.live import encoding
from shipbuoy.live.addresses import Address
from shipbuoy.live.udp import sending
from shipbuoy.logs import read_log
from shipbuoy.logs.kinds import log_kind
from shipbuoy.logs.slow_wind import with_standing_wind
from shipbuoy.logs.telegrams import Decoder
from shipbuoy.tables.opening import opened
from shipbuoy.vessel.vessel import Vessel

MOST_BYTES_PER_SECOND = 1_000_000  # well within what a server takes
_DATAGRAM = 1400  # bytes
_LONGEST_PAUSE = 10.0  # s of the log; a longer gap, or a jump of its clock, is cut to this; chosen
_LOOK_AHEAD = 200_000  # bytes that may wait for their time to be known


def timed(
    path: str, vessel: Vessel, progress: Callable[[float], None]
) -> Iterator[tuple[float, bytes]]:
    """A log's bytes with their Unix times. Telegrams go as they are; a table becomes telegrams."""
    with opened(path) as source:
        if log_kind(source) == "telegrams":
            decoder, known = Decoder(vessel.conventions), False
            waiting: list[bytes] = []
            last: float | None = None
            while line := source.file.readline(_DATAGRAM // 10):
                waiting.append(line)
                if samples := decoder.feed(line):
                    # The lines since the last samples are spread over the time that these took.
                    first, last, known = last or samples[0].time, samples[-1].time, True
                    for index, held in enumerate(waiting, 1):
                        yield first + (last - first) * index / len(waiting), held
                    waiting = []
                    progress(source.share_read())
                elif len(waiting) * _DATAGRAM // 10 > _LOOK_AHEAD * 10:
                    break
            if known or (samples := decoder.finish()):
                yield from ((last or samples[0].time, held) for held in waiting)
            if (known and line) or not (known or samples):
                mend = "Give its rate_hz under [log.time] in a vessel file, with --vessel."
                raise InputError("has no times to pace it by", mend, path)
            return
    for piece in with_standing_wind(read_log(path, vessel, progress)):
        yield from encoding.telegrams(piece)


def paced(pieces: Iterable[tuple[float, bytes]], pace: float) -> Iterator[bytes]:
    """The bytes at ``pace`` times real time; those that are due together come together."""
    due, last, batch = time.monotonic(), None, b""
    for moment, data in pieces:
        lapse = 0.0 if last is None else min(max(moment - last, 0), _LONGEST_PAUSE)
        due, last = due + max(lapse / pace, len(data) / MOST_BYTES_PER_SECOND), moment
        if batch and (len(batch) + len(data) > _DATAGRAM or due > time.monotonic() + 0.002):
            yield batch
            batch = b""
        if not batch and (wait := due - time.monotonic()) > 0:
            time.sleep(wait)
        due = max(due, time.monotonic() - 0.1)  # after a stall, no burst
        batch += data
    if batch:
        yield batch


@contextmanager
def sender(address: Address) -> Iterator[Callable[[bytes], object]]:
    """Sends to a UDP address or a serial port. For TCP it listens, as a sensor does."""
    try:
        if address.scheme == "serial":
            import serial

            with serial.Serial(address.host, address.port) as port:
                yield port.write
            return
        if address.scheme == "tcp":
            family, _, _, _, place = socket.getaddrinfo(address.host, address.port)[0]
            with (
                socket.create_server(place[:2], family=family) as server,
                server.accept()[0] as link,
            ):
                yield link.sendall
            return
        with sending(address) as (link, place):
            yield lambda data: link.sendto(data, place)
    except OSError as error:
        cause = f"cannot send to {address.text} ({error.strerror or error})"
        raise InputError(cause, "Check the address, and that the other end is running.") from error
