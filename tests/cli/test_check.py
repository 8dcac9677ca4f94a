"""check on a short voyage with one thing wrong: it names the cause, and its advice mends it."""

import json
import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from ships import COASTER, PARTICULARS

import shipbuoy
from shipbuoy.trust.check import ranking
from shipbuoy.vessel.conventions import TableConventions
from shipbuoy.vessel.formats.plain import write_plain_table
from shipbuoy.vessel.raos.closed_form import ClosedForm

CHECK = "check voyage.csv --vessel v.toml --window 12min"
MAIN = {"length_m": 80, "breadth_m": 16, "draught_m": 5, "block_coefficient": 0.65}
TURN = [(0, 200), (719, 200), (720, 290)]
PALMER = {"length_m": 93.9, "breadth_m": 18.3, "draught_m": 6.8, "block_coefficient": 0.56}


def sail(vessel=COASTER, heading=TURN, duration="24min"):
    sea = shipbuoy.WaveSystem(hs_m=3, tp_s=10, from_deg=245)
    return shipbuoy.simulate(
        vessel, sea, heading_deg=heading, speed_kn=10, duration=duration, rate_hz=2, seed=4
    )


@pytest.fixture(scope="module")
def sound():
    return sail()


@pytest.fixture
def check(run, tmp_path):
    """Writes a log, a table and a vessel file given as {table: {key: value}}, and checks them."""

    def check(log, tables=None, written=None, options="--format json"):
        log.to_csv("voyage.csv", index=False)
        table = COASTER.raos
        table = replace(
            table, speeds=table.speeds[::2], values={n: v[::2] for n, v in table.values.items()}
        )
        if not (tmp_path / "raos.csv").exists():
            write_plain_table((written or TableConventions()).undone(table), "raos.csv")
        content = {"": MAIN, "rao": {"file": "raos.csv"}} | (tables or {})
        lines = []
        for name, keys in content.items():
            lines += [f"[{name}]"] * bool(name) + [
                f"{k} = {json.dumps(v)}" for k, v in keys.items()
            ]
        (tmp_path / "v.toml").write_text("\n".join(lines))
        result = run(f"{CHECK} {options}")
        assert result.status == 0, result.err
        return json.loads(result.out) if "json" in options else result.out

    return check


def followed(found, tables):
    tables = {"": MAIN, "rao": {"file": "raos.csv"}} | tables
    for change in found["changes"]:
        tables[change["table"]] = tables.get(change["table"], {}) | {change["key"]: change["value"]}
    return tables


def times(**factors):
    return lambda log: log.assign(**{name: log[name] * own for name, own in factors.items()})


def swapped(log):
    return log.assign(roll_deg=log.pitch_deg, pitch_deg=log.roll_deg)


RAD = math.pi / 180
LONGER_ROLL = replace(COASTER, raos=ClosedForm(replace(PARTICULARS, roll_period=16)))
CASES = {
    "heave": ("flipped-heave", times(heave_m=-1), {}, None),
    "roll": ("flipped-roll", times(roll_deg=-1), {}, None),
    "pitch declared": ("flipped-pitch", times(), {"log.pitch": {"positive": "bow up"}}, None),
    "swapped": ("swapped-channels", swapped, {}, None),
    "rad": ("wrong-units", times(roll_deg=RAD, pitch_deg=RAD), {}, None),
    "rad declared": ("wrong-units", times(), {"log.roll": {"unit": "rad"}}, None),
    "m/s": ("wrong-units", times(speed_kn=0.5144), {}, None),
    "heading in rad": ("wrong-units", times(heading_deg=RAD), {}, None),
    "heading declared": ("wrong-units", times(), {"log.heading": {"unit": "rad"}}, None),
    "lag": ("lead-for-lag", times(), {}, TableConventions(phase="lag")),
    "from declared": (
        "to-for-from",
        times(),
        {"rao": {"file": "raos.csv", "heading": "from"}},
        None,
    ),
    "period": ("roll-period", lambda log: sail(LONGER_ROLL), {}, None),
    "position": (
        "sensor-position",
        lambda log: sail(replace(COASTER, sensor_position=(28, 0, 0))),
        {},
        None,
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_the_cause_is_first_and_the_advice_mends_it(check, sound, case):
    cause, spoil, tables, written = CASES[case]
    log = spoil(sound)
    found = check(log, tables, written)
    assert (found["verdict"], [fault["cause"] for fault in found["faults"]]) == ("fail", [cause])
    if case == "period":
        assert found["changes"][0]["value"] == pytest.approx(16, rel=0.08)
    if case.startswith("heading"):
        unit = "rad" if case == "heading in rad" else "deg"
        assert found["changes"] == [{"table": "log.heading", "key": "unit", "value": unit}]
    if case == "position":
        assert found["changes"][0]["value"] == pytest.approx([28, 0, 0], abs=4)
    assert check(log, followed(found, tables))["verdict"] == "pass"


def test_a_sensor_at_her_stern_is_not_taken_for_one_that_logs_feet(run, data, monkeypatch):
    monkeypatch.setattr(ranking, "_GARBLED", 10.0)  # a lead that feet gain in so short a voyage
    tanker = data / "raos" / "tables" / "tanker.toml"
    real = replace(shipbuoy.load_vessel(tanker), sensor_position=(-109, 0, 0))
    legs = enumerate((22, 155, 289))
    headings = [(1800 * i + seconds, heading) for i, heading in legs for seconds in (0, 1799)]
    sea = shipbuoy.WaveSystem(3.6, 8.6, 295)
    log = shipbuoy.simulate(real, sea, heading_deg=headings, duration="90min", rate_hz=2, seed=4)
    log.to_csv("voyage.csv", index=False)
    found = json.loads(run(f"check voyage.csv --vessel {tanker} --format json").out)
    assert [fault["cause"] for fault in found["faults"]] == ["sensor-position"]


def test_a_steady_heading_leaves_the_side_open_until_there_is_a_reference(check, tmp_path):
    log = times(roll_deg=-1)(sail(heading=200, duration="12min"))
    found = check(log)
    assert found["verdict"] == "pass"
    assert "a flipped roll" in found["open_questions"][0]
    assert "a turn" in found["open_questions"][0]
    start, end = log.time.iloc[[0, -1]]
    (tmp_path / "seas.csv").write_text(
        f"start,end,hs_m,tp_s,mean_from_deg\n{start.isoformat()},{end.isoformat()},3,10,245\n"
    )
    text = check(log, options="--reference seas.csv --plot check.png")
    assert '[log.roll]\n       positive = "port down"' in text
    assert (tmp_path / "check.png").read_bytes().startswith(b"\x89PNG")
    (window,) = check(log, options="--reference seas.csv --format json")["windows"]
    assert window["against"] == "reference"
    assert list(window["rms_ratio"].values()) == pytest.approx([1, 1, 1], abs=0.25)


@pytest.mark.parametrize("cause", ["dead", "clipping"])
def test_a_signal_fault_is_ranked(check, sound, cause):
    noise = np.random.default_rng(0).normal(0, 0.02, len(sound))
    roll = noise if cause == "dead" else sound.roll_deg.clip(*sound.roll_deg.quantile([0.1, 0.9]))
    assert [fault["cause"] for fault in check(sound.assign(roll_deg=roll))["faults"]] == [cause]


def test_the_period_of_another_loading_is_not_written_over_her_usual_one(check):
    found = check(sail(LONGER_ROLL, duration="12min"), options="--draught 6 --format json")
    (fault,) = found["faults"]
    assert found["changes"] == []
    period = fault["text"].split("[[loading]] with draught_m = 6, set roll_period_s = ")[1]
    assert float(period.split(";")[0]) == pytest.approx(16, rel=0.05)


def test_a_ship_that_steers_just_east_of_north_is_not_taken_for_one_in_radians(check):
    log = sail(heading=[(0, 1.5), (720, 4.5), (1440, 2)])
    found = check(log)
    assert (found["verdict"], found["changes"]) == ("pass", [])


@pytest.mark.parametrize(("broken", "sound_half"), [(1, "180° to 360°"), (-1, "0° to 180°")])
def test_a_table_with_one_side_wrong_has_its_sound_half_named_and_the_log_is_not_blamed(
    check, sound, broken, sound_half
):
    table = COASTER.raos
    roll = table.values["roll"] * np.where(broken * np.sin(table.headings) > 0, -1, 1)
    write_plain_table(replace(table, values=table.values | {"roll": roll}), "raos.csv")
    found = check(sound)
    assert (found["verdict"], found["changes"], found["rivals"]) == ("fail", [], [])
    (fault,) = found["faults"]
    assert fault["cause"] == "rao-symmetry"
    assert f"The sound half is from {sound_half}" in fault["text"]
    assert "not tested" in found["open_questions"][0]


def test_a_log_too_short_to_test_is_undecided_and_an_unreadable_one_is_an_error(check, run, sound):
    assert check(sound[:100])["verdict"] == "undecided"
    assert run("check missing.csv --vessel ship.toml").status == 2


def advised(found):
    findings = [*found["faults"], *found["rivals"], *found["warnings"]]
    return {(c["table"], c["key"]): c["value"] for each in findings for c in each["changes"]}


@pytest.mark.parametrize("name", ["NBP1406-seap", "NBP1700-s330"])
def test_the_palmer_passes_with_her_roll_period_and_her_negated_heave_is_caught(check, data, name):
    log = pd.read_csv(data / "measured" / "palmer" / f"{name}.csv")
    tables, options = {"": PALMER, "rao": {}}, "--window 30min --format json"
    found = check(log, tables, options=options)
    assert found["verdict"] == "pass"
    period = advised(found)["", "roll_period_s"]
    assert period == pytest.approx(18, rel=0.15)
    (result,) = shipbuoy.estimate("voyage.csv", shipbuoy.load_vessel("v.toml"))
    assert period == pytest.approx(result.roll_period_s, abs=0.1)
    assert found["windows"][0]["rms_ratio_mended"]["roll"] == pytest.approx(1, abs=0.25)
    found = check(times(heave_m=-1)(log), tables, options=options)
    assert found["faults"][0]["cause"] == "flipped-heave"


@pytest.mark.parametrize(
    ("channel", "unit", "spoil"),
    [("speed", "m/s", times(speed_kn=0.5144)), ("heading", "rad", times(heading_deg=RAD))],
)
def test_the_palmers_wrong_unit_is_named_and_not_laid_on_her_roll_period(
    check, data, channel, unit, spoil
):
    log = spoil(pd.read_csv(data / "measured" / "palmer" / "NBP1700-seap.csv"))
    tables = {"": PALMER | {"roll_period_s": 18}, "rao": {}}
    found = check(log, tables, options="--window 30min --format json")
    assert found["changes"] == [{"table": f"log.{channel}", "key": "unit", "value": unit}]
    assert advised(found).get(("", "roll_period_s"), 18) == pytest.approx(18, rel=0.1)


def test_gunnerus_rolls_more_slowly_than_her_table(check, data):
    log = pd.read_csv(data / "measured" / "gunnerus" / "log.csv")[:1500]
    table = {"file": str(data / "raos" / "tables" / "gunnerus.csv")}
    hull = {"length_m": 33.9, "breadth_m": 9.6, "draught_m": 2.786, "block_coefficient": 0.618}
    tables = {"": hull | {"gm_m": 2.304, "roll_period_s": 4.7}, "rao": table}
    options = "--window 30min --format json"
    found = check(log, tables, options=options)
    assert [fault["cause"] for fault in found["faults"]] == ["roll-period"]
    assert advised(found)["", "roll_period_s"] == pytest.approx(6.1, rel=0.03)
    assert advised(found)["", "gm_m"] == pytest.approx(2.304 * (4.7 / 6.1) ** 2, rel=0.06)
    assert check(log, followed(found, tables), options=options)["verdict"] == "pass"
