import re
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from shipbuoy import InputError, WaveSystem
from shipbuoy.cli.specs import parse_schedule, parse_sea

SIMULATE = "simulate --vessel ship.toml --sea hs=2,tp=8,from=0 --duration 2min --rate 1"


def test_she_follows_the_schedule(run):
    run(f"{SIMULATE} --heading 355@0s,355@1min,5@80s --speed 4 --output turn.csv")
    log = pd.read_csv("turn.csv")
    assert len(log) == 120
    assert log.heading_deg[[30, 66, 74, 100]].tolist() == pytest.approx([355, 358, 2, 5])
    assert log.speed_kn.tolist() == pytest.approx([4] * 120)


def test_the_seed_that_is_told_gives_the_log_again(run):
    seed = re.search(r"--seed \d+", run(f"{SIMULATE} --output a.csv").err)[0]
    run(f"{SIMULATE} {seed} --output b.csv")
    run(f"{SIMULATE} {seed}1 --output c.csv")
    assert Path("a.csv").read_text() == Path("b.csv").read_text() != Path("c.csv").read_text()


def test_a_sea_takes_every_key():
    text = "Hs=3, tp=10,from=-20,shape=ochi-hubble,sharpness=2,s=inf,spreading=mitsuyasu"
    assert parse_sea(text) == WaveSystem(
        3, 10, -20, shape="ochi-hubble", sharpness=2, s=float("inf"), spreading="mitsuyasu"
    )


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--sea hs=3,tp=10", "no from"),
        ("--sea hs=3m,tp=10,from=0", "'3m' is not a number"),
        ("--sea hs=3,tp=10,form=0", "Did you mean from?"),
        ("--sea hs=3,tp=10,from=0,hs=2", "twice"),
        ("--sea hs=-3,tp=10,from=0", "0 to 30"),
        ("--sea hs=3,tp=10,from=0,sharpness=2", "shape=ochi-hubble"),
        ("--heading 0@5min,60@1min", "do not rise"),
        ("--heading 0,60", "has no time"),
        ("--speed inf", "finite"),
        ("--speed 1e9", "kn"),
    ],
)
def test_a_mistake_is_named(run, options, cause):
    result = run(f"{SIMULATE} {options} --output new.csv")
    assert result.status == 2
    assert cause in result.err
    assert not Path("new.csv").exists()


@given(st.dictionaries(st.integers(0, 999), st.floats(-720, 720), min_size=1))
def test_a_schedule_reads_back(points):
    text = ",".join(f"{value}@{minute}min" for minute, value in sorted(points.items()))
    assert parse_schedule(text, "--heading") == [(60 * m, v) for m, v in sorted(points.items())]


@given(st.lists(st.sampled_from([*"=,@-.03 ", "hs", "tp", "from", "min", "nan"])).map("".join))
def test_any_text_is_read_or_refused_by_its_option(text):
    for parse in (parse_sea, lambda text: parse_schedule(text, "--speed")):
        try:
            outcome = parse(text)
        except InputError as error:
            outcome = error.place
        assert not isinstance(outcome, str) or outcome in (f"--sea {text}", f"--speed {text}")
