"""Writing and decoding telegrams, for their tests."""

from datetime import UTC, date, datetime
from functools import reduce
from operator import xor

import numpy as np
from hypothesis import strategies as st

from shipbuoy.logs.telegrams import Decoder
from shipbuoy.vessel.conventions import Column, Conventions

T0 = datetime(2014, 8, 1, tzinfo=UTC).timestamp()
HEAVE_DOWN = Conventions({"heave": Column("heave_m", "m", "down")}, date=date(2014, 8, 1))


def nmea(body):
    return f"${body}*{reduce(xor, body.encode()):02X}\r\n".encode()


def tag(body):
    return f"\\{body}*{reduce(xor, body.encode()):x}\\".encode()


def zda(time):
    return nmea(f"GPZDA,{datetime.fromtimestamp(time, UTC):%H%M%S.%f,%d,%m,%Y},,")


def decode(data, conventions=None, arrival=None):
    decoder = Decoder(conventions)
    return decoder.feed(data, arrival) + decoder.finish(), decoder


def column(samples, name):
    """Its times from `T0`, and its values."""
    pairs = [(s.time - T0, s.values[name]) for s in samples if name in s.values]
    return np.reshape(pairs, (-1, 2)).T


def merged(samples):
    return {name: value for sample in samples for name, value in sample.values.items()}


def steps(low, high, step):
    return st.integers(low, high).map(lambda count: count * step)
