"""The sentences that send attitude apart from heave, and whose signs are documented."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from ships import COASTER
from wire import HEAVE_DOWN, decode, nmea, steps
from wire_nmea2000 import attitude, heave, written

from shipbuoy.errors import InputError
from shipbuoy.logs import read_log, telegrams
from shipbuoy.logs.telegrams import reading
from shipbuoy.motions.log import concatenate
from shipbuoy.vessel.conventions import Column, Conventions

ANGLES = Conventions(
    {
        "roll": Column("roll_deg", "deg", "starboard down"),
        "pitch": Column("pitch_deg", "deg", "bow up"),
    }
    | dict(HEAVE_DOWN.columns),
    rate_hz=5,
)
SENTENCES = {  # for a roll to starboard, the bow up, and a heave down
    "iXblue": lambda r, p, h: [
        f"PHTRO,{abs(p):.2f},{'MP'[p < 0]},{abs(r):.2f},{'TB'[r < 0]}",
        f"PHLIN,0.1,0.2,{-h:.3f}",
    ],
    "Furuno": lambda r, p, h: [f"PFEC,GPatt,,{p:+05.1f},{r:+05.1f}", f"PFEC,GPhve,{h:.3f},A"],
    "XDR": lambda r, p, h: [f"IIXDR,C,C,9.5,C,AIRTEMP,A,{p:.1f},D,PTCH,A,{r:.1f},D,Roll"],
    "XDR apart": lambda r, p, h: [f"IIXDR,A,{p:.1f},D,PITCH", f"IIXDR,A,{r:.1f},D,ROLL"],
}


@given(
    st.sampled_from(list(SENTENCES)),
    st.lists(st.tuples(*[steps(-99, 99, 0.1)] * 3), min_size=1, max_size=8),
)
def test_attitude_and_heave_in_sentences_of_their_own_make_one_sample(maker, motions):
    data = b"".join(nmea(body) for motion in motions for body in SENTENCES[maker](*motion))
    samples, _ = decode(data, ANGLES if maker == "Furuno" else Conventions(rate_hz=5))
    assert [s.time for s in samples] == pytest.approx(np.arange(len(motions)) / 5)
    for sample, (roll, pitch, down) in zip(samples, motions, strict=True):
        expected = {"roll": math.radians(roll), "pitch": -math.radians(pitch)}
        assert sample.values == pytest.approx(
            expected | ({} if "XDR" in maker else {"heave": -down})
        )


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("IIXDR,A,0.5,D,ROLL,A,-1.-3,D,PTCH", reading.MALFORMED),
        ("PHTRO,-0.01,1.34,7.73,0.06", reading.MALFORMED),
        ("PFEC,GPhve,-0.114,V", reading.INVALID),
    ],
)
def test_broken_and_flagged_sentences_are_counted(body, cause):
    samples, decoder = decode(nmea(body), ANGLES)
    assert (samples, decoder.counts.dropped) == ([], {cause: 1})


def test_an_octans_that_aligns_is_counted_as_reduced():
    bodies = ["PHINF,03000000", "PHTRO,1,M,1,T", "PHINF,00000020", "PHTRO,1,M,1,T"]
    assert decode(b"".join(map(nmea, bodies)), ANGLES)[1].counts.reduced == 1


@pytest.mark.parametrize(
    ("data", "documented"),
    [
        (b"".join(map(nmea, SENTENCES["iXblue"](1, 2, 3))), {"heave", "roll", "pitch"}),
        (b"".join(map(nmea, SENTENCES["Furuno"](1, 2, 3))), set()),
        (nmea("IIXDR,A,1,D,HEEL,A,2,D,TRIM"), set()),
        (nmea("IIXDR,A,1,D,ROLL,A,2,D,PTCH"), {"roll", "pitch"}),
        (written("fast", 0, attitude(0.1, 0.1)) + written("fast", 0, heave(1)), {"roll", "pitch"}),
    ],
)
def test_only_documented_signs_are_used_undeclared(data, documented, tmp_path):
    path = tmp_path / "mru.log"
    path.write_bytes(data * 3)
    vessel = replace(COASTER, conventions=Conventions(rate_hz=5))
    assert set(telegrams.as_documented([path], vessel).conventions.columns) == documented
    if documented:
        log = concatenate(list(read_log(path, vessel)))
        assert {
            name for name in log.responses if np.isfinite(log.columns[name]).any()
        } == documented
    else:
        with pytest.raises(InputError, match=r"\[log.roll\]"):
            list(read_log(path, vessel))
