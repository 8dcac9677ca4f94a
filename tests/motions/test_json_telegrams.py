"""Signal K, and NMEA 2000 in CANboat's JSON."""

import json
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from wire import HEAVE_DOWN, T0, column, decode, merged
from wire_nmea2000 import iso

from shipbuoy.logs import telegrams


def record(pgn, **fields):
    return {"timestamp": iso(3), "prio": 2, "src": 7, "dst": 255, "pgn": pgn, "fields": fields}


def lines(*records):
    return "".join(json.dumps(item) + "\n" for item in records).encode()


@pytest.mark.parametrize("stated", [False, True])
@pytest.mark.parametrize("units", ["si", "std"])
def test_canboats_json_in_either_unit(units, stated):
    def angle(degrees):
        return round(math.radians(degrees), 4) if units == "si" else degrees

    place = {"Latitude": 60.0, "Longitude": 5.0, "Method": "GNSS fix"}
    data = lines(
        *[{"version": "6.0.0", "units": units, "showLookupValues": False}] * stated,
        record(129029, Date="2014.08.01", Time="00:10:00.5000", **place),
        {"attitude": record(127257, pitch=angle(0.4), roll=angle(-0.2), yaw=None)},
        record(127250, Heading=angle(200.0), Reference={"value": 0, "name": "True"}),
        record(130306, **{"Wind Speed": "7.5", "Wind Angle": angle(3.0), "Reference": "Apparent"}),
    )
    samples, decoder = decode(data)
    degrees = {"roll": -0.2, "pitch": -0.4, "heading": 200, "apparent_wind": 3}
    degrees |= {"latitude": 60, "longitude": 5}
    expected = {name: math.radians(value) for name, value in degrees.items()}
    assert merged(samples) == pytest.approx(expected | {"apparent_wind_speed": 7.5}, abs=1e-4)
    assert samples[0].time == T0 + 600.5
    assert telegrams.recognises(data)
    assert len(decoder.remarks) == (not stated)


def delta(seconds, values, source="imu.1", context="vessels.urn:own"):
    pairs = [{"path": path, "value": value} for path, value in values.items()]
    update = {"$source": source, "timestamp": iso(seconds), "values": pairs}
    return {"context": context, "updates": [update]}


@pytest.mark.parametrize("greeted", [False, True])
def test_signal_k_gives_the_own_vessels_values(greeted):
    records = [{"name": "server", "version": "2.0.0", "self": "vessels.urn:own"}] * greeted
    for n in range(50):
        records += [
            delta(n / 5, {"navigation.headingTrue": 3.0}, "ais", "vessels.urn:other"),
            delta(n / 5, {"navigation.attitude": {"roll": 0.1, "pitch": 0.05, "yaw": None}}),
            delta(n / 5, {"environment.heave": 0.5, "notes": "x" * 3000}),
            delta(n / 5 + 900, {"navigation.magneticVariation": -0.1}, "gps"),
            delta(n / 5 + 900, {"navigation.speedThroughWater": 4}, "gps"),
            delta(n / 5, {"navigation.headingMagnetic": 1.0}, "compass"),
            delta(n / 5, {"environment.wind.speedApparent": 8}, "mast"),
            delta(n / 5, {"environment.wind.angleApparent": -1}, "mast"),
        ]
    samples, decoder = decode(lines(*records), HEAVE_DOWN)
    assert telegrams.recognises(lines(*records))
    assert not decoder.counts.dropped
    expected = {"roll": 0.1, "pitch": -0.05, "heave": -0.5, "heading": 0.9, "speed": 4}
    expected |= {"apparent_wind_speed": 8, "apparent_wind": 2 * math.pi - 1}
    for name, value in expected.items():
        times, values = column(samples, name)
        assert times == pytest.approx(np.arange(50) / 5, abs=1e-4)
        assert values == pytest.approx([value] * 50)


JSON = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.sampled_from(["", "1", "True"]),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.just("value"), inner),
    max_leaves=3,
)


@given(JSON, JSON)
def test_json_of_any_shape_gives_possible_values_or_none(one, two):
    data = lines(
        delta(0, {"navigation.attitude.roll": one, "navigation.datetime": two}),
        delta(0, {"environment.wind.speedTrue": one, "environment.wind.directionTrue": two}),
        {"updates": [{"values": one, "source": two}]},
        record(130306, windSpeed=one, windAngle=1, reference=two),
        record(126992, date=one, time=two),
        {"pgn": 127257, "src": one, "fields": two},
    )
    samples, _ = decode(data + b'{"updates":' + b"[" * 9000, arrival=T0)
    assert all(abs(value) <= 100 for value in merged(samples).values())
