"""NMEA 2000, as gateways write it."""

import math
import struct
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from ships import COASTER
from wire import HEAVE_DOWN, T0, column, decode, merged, nmea, steps
from wire_nmea2000 import attitude, fix, heading, heave, wind, written

from shipbuoy.live import replay
from shipbuoy.logs import read_log, telegrams
from shipbuoy.logs.telegrams import Decoder
from shipbuoy.motions.log import concatenate

FORMS = [
    "fast",
    "actisense",
    "ikonvert",
    "pcdin",
    "plain",
    "raw",
    "candump log",
    "candump",
    "mxpgn",
]


@given(
    st.sampled_from(FORMS),
    st.tuples(steps(-7000, 7000, 1e-4), steps(-3000, 3000, 1e-4), steps(-900, 900, 0.01)),
    steps(1, 62830, 1e-4),
    steps(0, 3000, 0.01),
    st.tuples(steps(1, 89, -0.99), steps(-179, 179, 0.99)),
)
def test_every_form_gives_back_what_was_sent(form, motions, angle, speed, place):
    assume(any(motions[:2]) and motions[2])  # a sender of nothing but zeros has no such sensor
    messages = [
        fix(12.5, *place),
        attitude(*motions[:2]),
        heave(motions[2]),
        heading(angle),
        (128259, struct.pack("<BHH", 0, round(speed * 100), 0xFFFF) + b"\xff" * 3),
        (129026, struct.pack("<BBHHH", 0, 0xFC, round(angle * 1e4), 123, 0xFFFF)),
        wind(speed, angle, 2),
    ]
    data = b"".join(written(form, 12.5, message) for message in messages)
    samples, decoder = decode(data, HEAVE_DOWN)
    assert telegrams.recognises(data)
    assert not decoder.counts.dropped
    assert [s.time for s in samples] == pytest.approx([T0 + 12.5] * len(samples), abs=1e-4)
    assert merged(samples) == pytest.approx(
        {"roll": motions[0], "pitch": -motions[1], "heave": -motions[2], "speed": speed}
        | dict.fromkeys(("heading", "course", "apparent_wind"), angle)
        | {"ground_speed": 1.23, "apparent_wind_speed": speed}
        | dict(zip(("latitude", "longitude"), np.radians(place), strict=True))
    )


@pytest.mark.parametrize(
    ("line", "values"),
    [  # examples of the nmea2000 package, with the values that it gives
        ("$PCDIN,01F119,00000000,0F,2AAF00D1067414FF*59", {"roll": 0.5236, "pitch": -0.1745}),
        ("!PDGY,127257,3,17,255,0.563,AP9/UgAh/v8=", {"roll": -0.0479, "pitch": -0.0082}),
        (
            "$MXPGN,01F801,2801,C1308AC40C5DE343*19",
            {"latitude": math.radians(20.7479619), "longitude": math.radians(-105.3783356)},
        ),
    ],
)
def test_published_messages(line, values):
    assert merged(decode(line.encode(), arrival=T0)[0]) == pytest.approx(values)


@pytest.mark.parametrize(
    ("messages", "values"),
    [
        ([heading(1, 1)], {}),
        ([heading(1, 1, -1000)], {"heading": 0.9}),
        ([(127258, struct.pack("<IhH", 0, 500, 0)), heading(1, 1, 0)], {"heading": 1.05}),
        ([wind(9, 2, 0)], {"wind_speed": 9, "wind_from": 2}),
        ([wind(9, 2, 1)], {}),
        ([wind(9, 2, 4)], {"wind_speed": 9, "true_wind_angle": 2}),
        ([attitude(0.1, 3.2767)], {"roll": 0.1}),
        ([fix(0, 60, 5, method=0)], {}),
        ([heave(1)], {}),
    ],
)
def test_references_and_missing_fields(messages, values):
    data = b"".join(written("fast", 0, message) for message in messages)
    assert merged(decode(data)[0]) == pytest.approx(values)


@given(st.sampled_from(FORMS), st.integers(0, 6), st.integers(1, 40))
def test_a_message_that_lacks_a_part_is_never_misread(form, lost, cut):
    lines = written(form, 5, fix(5, 60.5, 5.25)).splitlines()
    place = lost % len(lines)
    lines[place] = lines[place][:-cut]
    values = merged(decode(b"\n".join(lines))[0])
    assert np.degrees(list(values.values())).round(9).tolist() in ([], [60.5, 5.25])


def voyage(form, start=0.0):
    """Twenty seconds at 5 Hz, with a time that comes unevenly."""
    for tick in range(100):
        time = tick / 5
        if tick % 5 == 0:
            yield written(form, start + time - tick % 3 * 0.05, fix(time + 50_000, 60, 5))
        for message in (attitude(0.1, 0.05), heave(1)):
            yield written(form, start + time, message)


@pytest.mark.parametrize("form", FORMS)
def test_the_networks_time_sets_the_gateways_clock_in_files_and_replays(form, tmp_path):
    path = tmp_path / "bus.log"
    path.write_bytes(b"".join(voyage(form, 86_390)))
    vessel = replace(COASTER, conventions=replace(HEAVE_DOWN, date=None))
    log = concatenate(list(read_log(path, vessel)))
    expected = 50_000 + np.arange(100) / 5
    assert log.time[np.isfinite(log.columns["heave"])] - T0 == pytest.approx(expected, abs=1e-3)
    live, samples = Decoder(vessel.conventions), []
    for n, (_, piece) in enumerate(replay.timed(str(path), vessel, lambda share: None)):
        samples += live.feed(piece, 1.8e9 + n / 1000, datagram=True)
    assert column(samples + live.finish(), "heave")[0] == pytest.approx(expected, abs=1e-3)


def test_live_a_gateway_that_was_never_set_starts_from_the_arrival():
    decoder, samples = Decoder(), []
    for tick in range(100):
        samples += decoder.feed(written("raw", 7 + tick / 5, attitude(0.1, 0)), T0 + tick / 5, "a")
        samples += decoder.feed(nmea("HEHDT,60,T"), T0 + tick / 5, "b")
    for name in ("roll", "heading"):
        assert column(samples, name)[0] == pytest.approx(np.arange(100) / 5, abs=1e-3)


def test_a_timer_may_wrap():
    data = b"".join(written("ikonvert", t % 1000, attitude(0.1, 0)) for t in range(990, 1010))
    assert column(decode(data, HEAVE_DOWN)[0], "roll")[0] == pytest.approx(range(990, 1010))


@pytest.mark.parametrize(("factor", "told"), [(1, ""), (-1, "opposite sign"), (0.1, "differs")])
def test_of_two_sensors_the_one_with_heave_is_used_and_a_disagreement_told(factor, told):
    rolls = (0.1 * np.sin(np.arange(200) / 8)).round(4)
    data = b"".join(
        written("fast", n / 5, attitude(factor * roll, 0.01), 1)
        + written("fast", n / 5, attitude(roll, 0.01), 2)
        + written("fast", n / 5, heave(1), 2)
        for n, roll in enumerate(rolls)
    )
    samples, decoder = decode(data, HEAVE_DOWN)
    assert column(samples, "roll")[1] == pytest.approx(rolls)
    assert [told in text for text in decoder.remarks if "disagree" in text] == [True] * bool(told)


def test_the_faster_of_two_like_sensors_is_used():
    data = b"".join(
        written("fast", n / 10, attitude(0.1, 0), 1) * (n % 10 == 0)
        + written("fast", n / 10, attitude(0.2, 0), 2)
        for n in range(100)
    )
    assert column(decode(data)[0], "roll")[1] == pytest.approx([0.2] * 100)


def test_a_real_bus(data):
    path = data / "measured" / "nmea2000" / "original" / "furuno-130842.raw"
    log = concatenate(list(read_log(path, replace(COASTER, conventions=HEAVE_DOWN))))
    first = {name: values[np.isfinite(values)] for name, values in log.columns.items()}
    assert [len(first[name]) for name in ("roll", "heave", "speed")] == [1146, 1145, 573]
    # as the nmea2000 package decodes the first messages of addresses 27 and 35
    assert [first[n][0] for n in ("roll", "pitch", "heave", "speed")] == pytest.approx(
        [-0.0623, -0.0145, -0.67, 2.35]
    )
    assert any("disagree" in note.text and "address 52" in note.text for note in log.notes)
