import json
import re
import sqlite3
from contextlib import closing
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from aboard import NOON, vessel_file
from hypothesis import given, settings
from hypothesis import strategies as st

from shipbuoy import Estimate, Estimates
from shipbuoy.cli.report import report
from shipbuoy.errors import InputError
from shipbuoy.reports.voyage import limits, sections
from shipbuoy.reports.voyage.reading import read_results
from shipbuoy.reports.voyage.time_axis import MOST_CUTS, TimeAxis
from shipbuoy.results.output import format_of, write
from shipbuoy.results.rows import to_dataframe
from shipbuoy.store.alarms import Alarm
from shipbuoy.store.store import Store
from shipbuoy.units import utc

HOUR, DAY = 3600, 86400


def spans(starts, length=1200):
    start = NOON + np.array(starts, float)
    times = {"start": start, "end": start + length}
    return pd.DataFrame({name: pd.to_datetime(own, unit="s") for name, own in times.items()})


def rolling(*rolls, step=HOUR):
    """Windows of an hour."""
    times = [(utc(NOON + n * step), utc(NOON + n * step + HOUR)) for n in range(len(rolls))]
    return Estimates(
        Estimate("log", *own, "likelihood", 2.0, quality="good", significant_roll_deg=roll)
        for own, roll in zip(times, rolls, strict=True)
    )


def stored(path, *alarms):
    store = Store(str(path))
    for estimate in rolling(4.0, 7.0):
        store.add_estimate(estimate, 0, {})
    store.save_alarms(alarms)
    store.close()
    return path


@pytest.fixture
def page(tmp_path, monkeypatch):
    """Reports, without the figures, and gives the page's text with a bar after each cell."""
    for module in (limits, sections):
        monkeypatch.setattr(module, "image", lambda *_: "")

    def of(*results, vessels=()):
        files = [tmp_path / f"{n}.toml" for n in range(len(vessels))]
        for file, text in zip(files, vessels, strict=True):
            file.write_text(text)
        report([*map(str, results)], str(tmp_path / "r.html"), None, [*map(str, files)])
        html = (tmp_path / "r.html").read_text().replace("</td>", "|")
        return re.sub("<.*?>", "", html)

    return of


def test_a_long_pause_is_cut_and_each_stretch_is_dated():
    axis = TimeAxis(spans([*range(0, 7200, 1200), *range(30 * DAY, 30 * DAY + 7200, 1200)]))
    assert list(axis.pauses) == [30 * DAY - 7200]
    times, labels = axis.ticks()
    assert labels == [
        *("12:00\n29 May 2026", "12:30", "13:00", "13:30"),
        *("12:00\n28 Jun 2026", "12:30", "13:00", "13:30", "14:00"),
    ]
    assert list(times[[1, 5]] - NOON) == [1800, 30 * DAY + 1800]


@pytest.mark.parametrize(
    "starts", [[0], range(0, DAY, 3 * HOUR), [*range(0, 9 * DAY, 1200), 9 * DAY + 2 * HOUR]]
)
def test_a_loggers_rhythm_and_a_short_break_are_not_cut(starts):
    assert not len(TimeAxis(spans(starts)).pauses)


@settings(derandomize=True, max_examples=40, deadline=None)
@given(st.lists(st.sampled_from([0, 60, 1200, 1200, 1200, 5 * HOUR, 400 * DAY]), max_size=200))
def test_every_window_keeps_its_length_and_its_order_on_the_axis(steps):
    starts = np.cumsum([0, *steps])
    axis = TimeAxis(spans(starts))
    left, right = axis.place(NOON + starts), axis.place(NOON + starts + 1200)
    assert (right - left) * DAY == pytest.approx(1200, abs=0.01)
    assert list(np.diff(left) > 0) == [step > 0 for step in steps]
    assert len(axis.pauses) <= MOST_CUTS
    assert 1 <= len(axis.ticks()[1]) <= 11


@pytest.mark.parametrize("name", ["r.json", "r.csv", "r.nc"])
def test_the_hours_over_a_limit_come_from_each_kind_of_results(page, tmp_path, name):
    write(rolling(4.0, 7.0, 6.0, None, 9.5), tmp_path / name, format_of(name))
    text = page(tmp_path / name, vessels=[vessel_file() + "pitch_deg = 3.0\n"])
    assert "roll|9.5°|6°|2.0|50.0 %|4.0|" in text
    assert "Another 1.0 hours of windows have no measured motions" in text
    assert "do not hold what these limits are set on: pitch, 3°." in text
    assert "Alarms on board" not in text
    assert "roll|9.5°|–|–|–|4.0|" in page(tmp_path / name)


def test_overlapping_windows_count_their_hours_over_a_limit_once(tmp_path):
    write(rolling(*[7.0] * 7, *[5.0] * 12, step=600), path := tmp_path / "r.json", "json")
    windows = read_results([str(path), str(path)])
    assert limits.hours_over(windows, "significant_roll_deg", 6) == pytest.approx((2, 4))


def test_results_without_motions_are_not_said_to_be_within_limits(page, tmp_path):
    row = {"start": "2026-01-01T00:00Z", "end": "2026-01-01T01:00Z", "hs_m": 1, "quality": "good"}
    (path := tmp_path / "r.json").write_text(json.dumps([row]))
    text = page(path, vessels=[vessel_file()])
    assert "hold no measured motions" in text
    assert "Hours over" not in text


def test_a_fleets_vessels_get_their_own_limits(page, tmp_path):
    rows, path = to_dataframe(rolling(4.0, 7.0)), tmp_path / "fleet.parquet"
    pd.concat([rows.assign(vessel=name) for name in "ABC"]).to_parquet(path)
    text = page(
        path, vessels=[vessel_file("B").replace("deg = 6.0", "deg = 3.0"), vessel_file("A")]
    )
    assert re.findall(r"roll\|7°\|(.*?)\|(.*?)\|", text) == [
        ("6°", "1.0"),
        ("3°", "2.0"),
        ("–", "–"),
    ]
    with pytest.raises(InputError, match="no vessel named 'Trawler'"):
        page(path, vessels=[vessel_file()])


def test_the_report_does_not_replace_her_file(tmp_path):
    (path := tmp_path / "ship.html").write_text(vessel_file())
    with pytest.raises(InputError, match="would replace"):
        report([str(stored(tmp_path / "box.db"))], str(path), None, [str(path)])


ROLL = Alarm(1, "limit", "roll", "", NOON, NOON + 1800, NOON + 1800, 5.0, 6.0, "deg", 8.25)


def test_a_stores_alarms_are_listed_once_and_give_its_limits(page, tmp_path):
    standing = replace(ROLL, id=2, start=NOON + HOUR, end=None, judged=NOON + 2 * HOUR, peak=7.0)
    danger = Alarm(3, "parametric_roll", None, "", NOON + 60, NOON + 780, NOON + 780)
    odd = replace(ROLL, id=4, response="<b>deck_load", unit="")
    slams = replace(ROLL, id=5, code="predicted-limit", response="bow_slams", unit="/h")
    path = stored(tmp_path / "box.db", ROLL, standing, danger, odd, slams)
    text = page(path, path)
    assert "predicted bow slams over 6 /h|1|0.5|" in text
    assert "roll|7°|6°|1.0|50.0 %|2.0|" in text
    assert "roll over 6°|2|1.5|8.25°|" in text
    assert "danger of parametric roll|1|0.2|–|" in text
    assert "roll over 6°|2026-05-29 13:00|≥ 60 min|7°|" in text
    assert "&lt;b&gt;deck load over 6|" in text
    assert "roll|7°|3°|2.0|" in page(
        path, vessels=[vessel_file().replace("deg = 6.0", "deg = 3.0")]
    )


def test_a_store_without_alarms_says_so_and_a_damaged_alarm_is_refused(page, tmp_path):
    assert "No alarms were recorded." in page(stored(tmp_path / "calm.db"))
    for column, value in (("peak", "high"), ("start", 1e30)):
        path = stored(tmp_path / f"{value}.db", ROLL)
        with closing(sqlite3.connect(path)) as store, store:
            store.execute(f"UPDATE alarms SET {column} = ?", [value])
        with pytest.raises(InputError, match="an alarm whose times"):
            page(path)
