import json
from pathlib import Path

import pandas as pd
import pytest
import wavespectra

ESTIMATE = "estimate log.csv --vessel ship.toml"


def test_a_simulated_sea_is_found_again(run):
    result = run(f"{ESTIMATE} --format json")
    (window,) = json.loads(result.out)
    assert result.status == 0
    assert (window["source"], window["start"]) == ("log.csv", "2026-01-01T00:00:00Z")
    assert window["hs_m"] == pytest.approx(3, rel=0.2)
    assert window["tp_s"] == pytest.approx(10, abs=0.7)
    assert window["mean_from_deg"] == pytest.approx(250, abs=12)
    assert window["relative_heading_deg"] == pytest.approx(220, abs=12)  # on the port bow


def test_wavespectra_agrees_with_an_estimate_in_netcdf(run):
    result = run(f"{ESTIMATE} --output seas.nc --plot seas.png")
    assert (result.status, result.out) == (0, "")
    seas = wavespectra.read_wavespectra("seas.nc").isel(time=0)
    assert float(seas.spec.hs()) == pytest.approx(float(seas.hs_m), rel=0.003)
    assert float(seas.spec.tp()) == pytest.approx(float(seas.tp_s), abs=0.03)
    assert float(seas.spec.dm()) == pytest.approx(float(seas.mean_from_deg), abs=0.5)
    assert Path("seas.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("name", "option", "start"),
    [("a.csv", "--format json", "source,"), ("a.out", "--format json", "["), ("a", "", "log.csv")],
)
def test_the_suffix_chooses_the_format_before_the_option(run, name, option, start):
    run(f"{ESTIMATE} --output {name} {option}")
    assert Path(name).read_text().startswith(start)


def test_an_unreadable_log_loses_no_other_results_and_jobs_change_none(run):
    alone = run(f"{ESTIMATE} --window 10min --format json")
    result = run(f"{ESTIMATE} lost.csv ./log.csv --window 10min --format json --jobs 2")
    assert result.status == 2
    assert "lost.csv" in result.err
    windows = json.loads(result.out)
    assert [window["source"] for window in windows] == ["log.csv"] * 2 + ["./log.csv"] * 2
    assert windows[:2] == json.loads(alone.out)


def test_when_no_log_can_be_read_earlier_results_are_kept(run):
    Path("seas.json").write_text("earlier")
    assert run("estimate lost.csv --vessel ship.toml --output seas.json").status == 2
    assert Path("seas.json").read_text() == "earlier"


def test_a_warning_is_told_once_and_stays_off_standard_output(run):
    pd.read_csv("log.csv").drop(columns="speed_kn").to_csv("log.csv", index=False)
    result = run(f"{ESTIMATE} --window 10min --speed 6")
    assert result.err.count("6 kn is assumed") == 1
    assert "assumed" not in result.out
    assert result.out.count("2026-01-01") == 2


def test_a_short_log_is_reported_as_skipped(run):
    pd.read_csv("log.csv").head(200).to_csv("log.csv", index=False)
    result = run(f"{ESTIMATE} --format json")
    assert (result.status, json.loads(result.out)) == (0, [])
    assert "skipped 100 s" in result.err


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--window 30", "not a duration"),
        ("--window 10s", "30s to 6h"),
        ("--method guess", "likelihood"),
        ("--speed nan", "nan kn"),
        ("--jobs 0", "jobs"),
        ("--vessel lost.toml", "lost.toml"),
        ("--output lost/seas.json", "cannot be written"),
        ("--output .", "folder"),
        ("--output seas.xlsx", ".json"),
        ("--output ./log.csv", "would replace"),
        ("--plot seas.doc", ".png"),
    ],
)
def test_bad_options_are_refused_before_any_estimate(run, monkeypatch, options, cause):
    monkeypatch.setattr("shipbuoy.pipeline.Pipeline.estimate", lambda *_: pytest.fail("began"))
    result = run(f"{ESTIMATE} {options}")
    assert (result.status, result.out) == (2, "")
    assert cause in result.err.splitlines()[-1]
