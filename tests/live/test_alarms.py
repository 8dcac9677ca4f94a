"""The watch, fed with samples whose clock runs as fast as they can be checked."""

import math
import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
from aboard import NOON
from ships import rows

import shipbuoy
from shipbuoy.live import alarms_watch
from shipbuoy.live.alarms_watch import Watch
from shipbuoy.live.journal import Journal
from shipbuoy.motions.log import MotionLog
from shipbuoy.prediction.outlook import Outlook
from shipbuoy.prediction.sources import of_given
from shipbuoy.simulation.demo import SHIP
from shipbuoy.store.alarms import read_alarms
from shipbuoy.store.store import Store
from shipbuoy.units import KNOT, utc
from shipbuoy.vessel.points import Point
from shipbuoy.waves.sea_state import Partition
from shipbuoy.waves.system import WaveSystem

OMEGA = 0.83  # rad/s


def motions(first, last, pitch=0.5, heading=0.0, knots=0.0, **columns):
    """A regular pitch with this significant amplitude in degrees, which is √2 of its amplitude."""
    time = np.arange(first, last, 0.5)
    given = {"pitch": pitch, "heading": heading} | columns
    own = {name: np.radians(v(time) if callable(v) else v + 0 * time) for name, v in given.items()}
    own["pitch"] = own["pitch"] / math.sqrt(2) * np.sin(OMEGA * time) + own.pop("added", 0)
    return MotionLog("", NOON + time, own | {"speed": knots * KNOT + 0 * time})


class Bridge:
    """A watch on a store, and what it tells."""

    def __init__(self, store, vessel=None, **limits):
        self.store, self.outlook, self.told = store, None, []
        self.vessel = replace(vessel or SHIP, limits=limits or {"pitch_deg": 2.0})
        self.watch = Watch(self.vessel, store, lambda: self.outlook, 120, self.told.append)

    def feed(self, *logs):
        """The alarms that then stand."""
        self.watch.waiting.extend(logs)
        self.watch.catch_up()
        assert not self.watch.fault
        return self.watch.alarms.standing

    def estimate(self, end, **changes):
        """Waves of her own roll period from the north."""
        systems = (Partition(3.0, 9.0, 0.0),)
        outlook = Outlook("", None, utc(NOON + end), self.vessel, None, systems=systems)
        self.outlook = replace(outlook, roll_period=9.0, **changes)

    def spans(self):
        return [(a.start - NOON, a.end and a.end - NOON) for a in read_alarms(self.store.path)]


@pytest.fixture
def store(tmp_path):
    with closing(Store(str(tmp_path / "box.db"))) as opened:
        yield opened


@pytest.mark.parametrize("calm", [0, 200])
def test_twice_the_limit_alarms_in_about_a_minute(store, calm):
    bridge = Bridge(store)
    assert not bridge.feed(motions(0, calm + 30, lambda t: np.where(t < calm, 0.5, 4)))
    (alarm,) = bridge.feed(motions(calm + 30, calm + 81, 4))
    assert (alarm.code, alarm.response, alarm.limit, alarm.unit) == ("limit", "pitch", 2, "deg")
    (later,) = bridge.feed(motions(calm + 81, calm + 200, 4))
    assert later.id == alarm.id
    assert later.value == pytest.approx(4, rel=0.03)
    assert not bridge.feed(motions(calm + 200, calm + 500))
    assert [line.split(":")[0] for line in bridge.told] == ["alarm started", "alarm ended"]
    assert read_alarms(store.path)[0].peak == pytest.approx(4, rel=0.05)


def test_alarms_do_not_depend_on_how_the_samples_are_cut(tmp_path):
    log, found = motions(0, 420, lambda t: np.where(t < 100, 3, 0.5)), []
    chance = np.random.default_rng(0)
    for cuts in ([], sorted(set(chance.integers(1, 839, 300)))):
        with closing(Store(str(tmp_path / f"{len(cuts)}.db"))) as store:
            bridge = Bridge(store)
            bridge.feed(*(rows(log, slice(*ends)) for ends in pairwise([0, *cuts, 840])))
            found.append(bridge.spans())
    assert found[0] == found[1]
    assert found[0][0][1]


def test_a_motion_about_its_limit_is_one_alarm_that_ends_once_it_stays_below(store):
    bridge = Bridge(store)
    assert bridge.feed(motions(0, 1300, lambda t: 2 + 0.35 * np.sin(math.tau * t / 500)))
    assert bridge.feed(motions(1300, 2000, 1.8))
    assert not bridge.feed(motions(2000, 2400, 1.8))
    assert len(bridge.spans()) == 1


def test_a_slight_excess_alarms_only_if_it_lasts(store):
    bridge = Bridge(store)
    bridge.feed(motions(0, 500, lambda t: np.where((t > 100) & (t < 230), 2.2, 1.6)))
    assert bridge.spans() == []
    assert bridge.feed(motions(500, 800, 2.1))


@pytest.mark.parametrize(
    "added",
    [
        pytest.param(lambda t: 60.0 * np.isin(t, [70, 109.5, 150]), id="spikes"),
        pytest.param(lambda t: 40.0 * ((t > 118) & (t < 121)) * np.cos(9 * t), id="burst"),
        pytest.param(lambda t: 8.0 + 0 * t, id="list"),
        pytest.param(lambda t: 8.0 * (t > 117), id="step"),
        pytest.param(lambda t: np.clip((t - 80) / 5, 0, 8), id="growing list"),
    ],
)
def test_what_is_no_motion_raises_nothing(store, added):
    bridge = Bridge(store)
    bridge.feed(motions(0, 220, 1, added=added))
    assert bridge.spans() == []


@pytest.mark.parametrize("lost", [np.nan, 0.0], ids=["silent", "frozen"])
def test_a_lost_sensor_does_not_clear_an_alarm(store, lost):
    bridge = Bridge(store)
    (alarm,) = bridge.feed(motions(0, 100, 4))
    (kept,) = bridge.feed(motions(100, 550, lost, roll=np.sin))
    assert kept.id == alarm.id
    assert not bridge.feed(motions(550, 800))


@pytest.mark.parametrize("jump", [7200, -7200])
@pytest.mark.parametrize("pitch", [0.5, 4])
def test_an_alarm_does_not_span_a_long_break(store, jump, pitch):
    bridge = Bridge(store)
    bridge.feed(motions(0, 101, 4))
    assert bridge.feed(motions(jump, jump + 30, pitch))
    bridge.feed(motions(jump + 30, jump + 110, pitch))
    assert [end for _, end in bridge.spans()] == [100, None][: 1 + (pitch > 2)]


def test_a_restart_resumes_an_alarm_unless_its_limit_has_changed(store):
    (alarm,) = Bridge(store).feed(motions(0, 130, 4))
    bridge = Bridge(store)
    assert bridge.watch.unjudged == {alarm.id}
    (resumed,) = bridge.feed(motions(150, 300, 4))
    assert (resumed.id, resumed.start, bridge.watch.unjudged) == (alarm.id, alarm.start, set())
    assert not Bridge(store, pitch_deg=5.0).feed()
    assert bridge.spans() == [(alarm.start - NOON, 240)]


def test_a_full_disk_delays_no_alarm_and_loses_none(store, monkeypatch):
    def refuse(_):
        raise sqlite3.OperationalError("database or disk is full")

    bridge = Bridge(store)
    with monkeypatch.context() as patch:
        patch.setattr(store, "save_alarms", refuse)
        assert bridge.feed(motions(0, 80, 4))
        assert not bridge.feed(motions(80, 400))
        assert "full" in bridge.watch.alarms.store_fault
    bridge.feed()
    assert len(bridge.spans()) == 1
    assert not bridge.watch.alarms.store_fault


def test_a_limit_at_a_point_alarms_and_one_that_cannot_be_judged_is_named(store):
    ship = replace(SHIP, points=(Point("bow", (30, 0, 0)),))
    bridge = Bridge(store, ship, bow_vertical_acceleration_rms_g=0.05, bow_deck_wetness_pct=5.0)
    (alarm,) = bridge.feed(motions(0, 150, 4, heave=lambda t: np.sin(t) / 100))
    assert (alarm.response, alarm.unit) == ("bow_vertical_acceleration_rms", "g")
    assert alarm.value == pytest.approx(30 * math.radians(2) * OMEGA**2 / 9.81, rel=0.05)
    assert "no alarm: chance of deck wetness at the bow." in bridge.told[0]


def sail(bridge, first, last, heading, **changes):
    """At 12 kn, with an estimate each minute. She meets beam seas at their own period."""
    for start in range(first, last, 60):
        bridge.estimate(start, **changes)
        standing = bridge.feed(motions(start, start + 60, heading=heading, knots=12))
    return [alarm.code for alarm in standing]


def test_a_danger_follows_her_heading_and_does_not_flicker(store):
    bridge = Bridge(store, roll_deg=9.0)
    assert sail(bridge, 0, 120, 0) == []
    assert sail(bridge, 120, 240, lambda t: np.clip(90 - (170 - t) * 2, 0, 90)) == [
        "synchronous-roll"
    ]
    # The edge of the danger is near 67°, where the encounter period is 0.85 of her roll period.
    sail(bridge, 240, 840, lambda t: 68 + 8 * np.cos((t - 240) / 40))
    assert [a.end for a in store.alarms() if a.code == "synchronous-roll"] == [None]
    assert "synchronous-roll" not in sail(bridge, 840, 1080, 30)
    assert "Risk of synchronous roll" in bridge.told[0]


def test_a_danger_needs_a_fresh_and_usable_estimate(store):
    bridge = Bridge(store, roll_deg=9.0)
    assert sail(bridge, 0, 300, 90, quality="unusable") == []
    bridge.estimate(100)
    assert not bridge.feed()
    bridge.estimate(280)  # a slow fit ends after the last sample has come
    (alarm,) = bridge.feed()
    assert (alarm.code, alarm.response, alarm.value) == ("synchronous-roll", None, None)
    assert bridge.feed(motions(300, 600, heading=90, knots=12))
    assert bridge.watch.unjudged == {alarm.id}
    assert not bridge.feed(motions(600, 720, heading=90, knots=12))
    assert "no estimate" in bridge.told[-1]


def test_slamming_alarms_by_its_prediction_on_her_present_heading(store):
    ship = replace(SHIP, points=(Point("bow", (30, 0, 0), draught=4.5, slam_velocity=2.3),))
    bridge, sea = Bridge(store, ship, bow_slamming_pct=3.0), [WaveSystem(4.0, 7.5, 0.0)]
    outlook = replace(of_given(sea, bridge.vessel), systems=())  # which leaves out the dangers

    def steer(first, last, heading):
        for start in range(first, last, 60):
            bridge.outlook = replace(outlook, end=utc(NOON + start))
            standing = bridge.feed(motions(start, start + 60, heading=heading, knots=12))
        return standing

    assert not steer(0, 120, 180)  # no ship slams in following seas of this height
    assert not steer(120, 300, lambda t: np.where(abs(t - 150) < 10, 0, 180))
    (alarm,) = steer(300, 420, 0)
    assert (alarm.code, alarm.response, alarm.unit) == ("predicted-limit", "bow_slamming", "%")
    (row,) = shipbuoy.predict(sea, bridge.vessel, at_heading_deg=0, at_speed_kn=12)
    assert alarm.value == pytest.approx(row["bow_slamming_pct"], rel=0.01)
    assert bridge.told[0].startswith("alarm started: predicted-limit bow_slamming: The prediction")
    assert not steer(420, 660, 180)

    assert steer(660, 780, 0)
    assert not bridge.feed(motions(780, 1200, heading=0, knots=12))
    assert "no estimate" in bridge.told[-1]
    assert steer(1200, 1320, 0)
    assert Bridge(store, ship, bow_slamming_pct=3.0).feed()
    assert not Bridge(store, ship, bow_slamming_pct=50.0).feed()


def test_a_failing_check_of_the_dangers_is_a_fault_and_stops_no_other_alarm(store, monkeypatch):
    monkeypatch.setattr(alarms_watch, "danger_readings", lambda *_: 1 / 0)
    bridge = Bridge(store)
    bridge.estimate(0)
    bridge.watch.waiting.append(motions(0, 80, 4))
    bridge.watch.catch_up()
    assert (len(bridge.watch.alarms.standing), bridge.watch.fault) == (1, "ZeroDivisionError")


@pytest.mark.parametrize("version", [1, 2])
def test_an_older_store_has_no_alarms_until_it_is_served(tmp_path, version):
    path = str(shutil.copy(Path(__file__).parents[1] / "released/v1/box.db", tmp_path))
    if version == 2:
        with closing(sqlite3.connect(path)) as old:
            old.executescript("ALTER TABLE spectra ADD COLUMN felt BLOB; PRAGMA user_version = 2")
    before = Path(path).read_bytes()
    assert read_alarms(path) == []
    assert Path(path).read_bytes() == before
    with closing(Store(path)) as store:
        assert store.with_sea(store.latest()).sea is not None
        (alarm,) = Bridge(store).feed(motions(0, 80, 4))
    assert [each.id for each in read_alarms(path)] == [alarm.id]
    assert read_alarms(path, end=NOON) == []


def test_the_journal_tells_each_start_and_end_of_a_fault_on_one_line(capsys):
    journal = Journal()
    for second in range(300):  # it stands for 6 s of each 12, with a lapse of one
        stands = second % 12 in (0, 1, 2, 4, 5)
        journal.follow({"garbage": f"{second}\nlines"} if stands else {}, second)
    journal.write()
    lines = capsys.readouterr().err.splitlines()
    assert [line.split()[2] for line in lines] == ["started:", "ended:"] * 25
    assert lines[1].endswith("Z fault ended: garbage: It stood for 5 s.")
