"""The diagram, and the advice that follows from it."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.text import Text
from ships import BUOY, COASTER

from shipbuoy.live.guidance import guidance
from shipbuoy.prediction.advice import advise
from shipbuoy.prediction.dangers import dangers_of
from shipbuoy.prediction.diagram import Diagram, diagram_of
from shipbuoy.prediction.diagram_plot import plot_diagram
from shipbuoy.prediction.figures import Figure
from shipbuoy.prediction.outlook import FORECAST, of_sea
from shipbuoy.prediction.prediction import every_heading, predicted
from shipbuoy.units import KNOT
from shipbuoy.waves.sea_state import Partition
from shipbuoy.waves.system import WaveSystem, sea_state

LIMITED = replace(COASTER, limits={"roll_deg": 6.0, "pitch_deg": 3.0})
OUTLOOK = of_sea(sea_state([WaveSystem(3.6, 9, 0)]), LIMITED, FORECAST, "", None)


@pytest.fixture(scope="module")
def diagram():
    return diagram_of(OUTLOOK)


def drawn(share, *systems, limit=1.0, spread=0.0, **more):
    """A diagram whose roll is a function of degrees to starboard of north and knots."""
    outlook = replace(OUTLOOK, systems=tuple(Partition(*each) for each in systems), **more)
    headings, knots = every_heading(5), np.arange(21.0)
    best = share((np.degrees(headings) + 180) % 360 - 180, knots[:, None]) * np.ones((21, 72))
    members = np.multiply.outer(np.exp(spread * np.r_[0, np.linspace(-1, 1, 48)]), best)
    roll = Figure("roll_deg", "roll", "deg", abs, limit)
    dangers = dangers_of(outlook, headings, knots * KNOT)
    return Diagram(outlook, headings, knots * KNOT, 1e4, (roll,), {roll.name: members}, dangers)


def told(diagram, heading, knots):
    advice = advise(diagram, math.radians(heading), knots * KNOT).to_dict()
    return (advice["kind"], advice["heading_deg"], advice["speed_kn"]), advice["text"]


def test_the_share_is_of_the_nearest_limit_and_goes_above_it(diagram):
    roll, pitch = diagram.value("roll_deg") / 6, diagram.value("pitch_deg") / 3
    assert diagram.share == pytest.approx(np.maximum(roll, pitch))
    assert diagram.share.max() > 1.3
    assert [diagram.governing[0][column].label for column in (0, 18)] == ["pitch", "roll"]
    assert diagram.chance_within[diagram.share > 1.3].max() < 0.5
    assert np.diff(diagram.speeds).max() <= 2.01 * KNOT


def test_between_its_cells_it_gives_what_is_predicted_there(diagram):
    heading, speed = math.radians(357), 9.3 * KNOT
    exact = predicted(OUTLOOK, np.array([heading]), np.array([speed]))
    finer = diagram.through(heading, speed)
    cell = list(finer.speeds).index(speed), list(finer.headings).index(heading)
    for name in finer.members:
        assert finer.value(name)[cell] == pytest.approx(exact.value(name).item(), rel=0.03)


def test_advice_from_anywhere_is_sound_or_says_that_it_is_not(diagram):
    kinds = set()
    for heading, speed in np.random.default_rng(0).uniform(0, [math.tau, 18 * KNOT], (30, 2)):
        advice = advise(diagram, heading, speed)
        kinds.add(advice.kind)
        assert min(speed, 3.2 * KNOT) <= advice.speed <= speed + 3 * KNOT
        if advice.kind != "least-bad":
            found = dangers_of(OUTLOOK, np.array([advice.heading]), np.array([advice.speed]))
            assert advice.share <= 1
            assert not np.any(list(found.values()))
    assert {"hold", "change"} <= kinds


def test_the_smallest_change_is_a_turn_or_less_speed():
    turning = drawn(lambda h, v: np.where((h > -18) & (h < 40), 1.5, 0.5))
    assert told(turning, 100, 12)[0] == ("hold", 100, 12)
    choice, text = told(turning, 2, 12.3)
    assert choice == ("change", 340, 12.3)
    assert text.startswith("To avoid roll at 150% of its limit, alter 22° to port, to 340°.")
    choice, text = told(drawn(lambda h, v: np.where(v > 10.5, 1.5, 0.5)), 2, 14)
    assert choice == ("change", 2, 10)
    assert "slow to 10 kn" in text


def test_a_change_takes_her_far_enough_within_her_limits_for_no_alarm_to_stand():
    # She is within her limit from 20° and from 10 kn, but at 80 % of it only from 40° and 8 kn.
    assert told(drawn(lambda h, v: 1.19 - h.clip(0, 90) / 100), 0, 10)[0] == ("change", 40, 10)
    assert told(drawn(lambda h, v: v / 10.5), 0, 14)[0] == ("change", 0, 8)
    # That is not worth turning back for, and no reason to leave a course that is within limits.
    far = drawn(lambda h, v: np.select([abs(h) > 150, h > 18], [0.5, 0.85], 1.2))
    assert told(far, 0, 10)[0] == ("change", 20, 10)
    assert told(far, 20, 10)[0] == ("hold", 20, 10)


def test_the_least_bad_keeps_steerage_way_and_a_ship_at_rest_is_only_turned():
    heavy = drawn(lambda h, v: 2 + v / 5 + abs(h - 30) / 20)
    choice, text = told(heavy, 0, 12)
    assert choice == ("least-bad", 30, 4)  # a Froude number of 0.06 is 3.3 kn
    assert "roll at 280% of its limit, with little chance" in text
    assert told(heavy, 30, 4)[0] == ("least-bad", 30, 4)
    assert told(drawn(lambda h, v: 3 - v + abs(h - 30) / 20), 0, 0)[0] == ("least-bad", 30, 0)


def test_a_turn_through_worse_is_named_and_avoided_if_it_can_be():
    def ridge(port):
        return drawn(lambda h, v: np.select([h > 38, h > 12, h < port], [0.5, 2, 0.5], 1.2))

    choice, text = told(ridge(-170), 0, 10)
    assert choice == ("change", 40, 10)
    assert "the turn passes through motions of 200% of her limit" in text
    choice, text = told(ridge(-48), 0, 10)
    assert choice == ("change", 310, 10)
    assert "passes" not in text


def test_a_sliver_between_dangers_is_passed_over():
    # At rest, parametric roll stands but for 20° each side of each system's beam: 75° to 110°
    # is clear of both of the first pair, and only 103° to 110° of the second.
    for other, expected in ((5, "change"), (33, "least-bad")):
        crossed = drawn(lambda h, v: 0.5, (2, 5.5, 0), (2, 5.5, other))
        (kind, heading, _), _ = told(crossed, 60, 0)
        assert kind == expected
        assert 85 <= heading <= 110


def test_a_doubtful_estimate_makes_it_less_sure():
    good, doubtful = (drawn(lambda h, v: 0.8, spread=0.3, quality=q) for q in ("good", "doubtful"))
    # ln 1.25 = 0.223, so (1 + 0.223 / 0.3) / 2 of the members are within; or with twice 0.3.
    assert good.chance_within == pytest.approx(0.87, abs=0.02)
    assert doubtful.chance_within == pytest.approx(0.69, abs=0.02)
    assert "about 90%" in told(good, 0, 10)[1]
    assert "doubtful" in told(doubtful, 0, 10)[1]


def test_without_limits_the_dangers_are_still_avoided():
    free = drawn(lambda h, v: 2 + abs(h) / 30, (3, 12, 0), limit=None, roll_period=5.0)
    assert free.share is free.governing is free.chance_within is None
    choice, text = told(free, 180, 18)
    assert choice == ("change", 180, 15)  # a knot below 16.1
    assert "surf-riding" in text
    assert "on 000° she would roll 2.0° instead of 5.0°" in told(free, 90, 10)[1]


def test_without_a_compass_only_the_turn_is_given():
    text = told(drawn(lambda h, v: np.where(h < 18, 1.5, 0.5), from_north=False), 0, 10)[1]
    assert "alter 20° to starboard." in text


def test_there_is_no_advice_on_what_is_not_known(diagram):
    assert advise(diagram, None, 5.0) is advise(diagram, 0.0, 40 * KNOT) is None
    assert advise(diagram_of(replace(OUTLOOK, ensemble=None)), 0.0, 5.0) is None


def test_the_route_has_its_tables_by_speed_and_course(diagram):
    answer = json.loads(json.dumps(guidance(OUTLOOK, math.radians(90), 8 * KNOT), allow_nan=False))
    shape = len(answer["speeds_kn"]), 36
    tables = [answer[key] for key in ("share", "governing", "chance_within")]
    tables += [*answer["dangers"].values(), *(f["low"] for f in answer["figures"].values())]
    assert [np.shape(each) for each in tables] == [shape] * 10
    assert answer["share"] == pytest.approx(diagram.share[:, ::2], abs=1e-3)
    assert answer["danger_words"].keys() == answer["dangers"].keys()
    assert answer["advice"] == advise(diagram, math.radians(90), 8 * KNOT).to_dict()
    buoy = of_sea(sea_state([WaveSystem(3, 9, 0)]), BUOY, FORECAST, "", None)
    answer = guidance(buoy, 0.0, 0.0)
    assert (answer["speeds_kn"], answer["share"], answer["advice"]["kind"]) == ([0], None, "hold")


def test_the_plot_names_the_dangers_and_the_advice_and_stays_graded_in_heavy_weather(tmp_path):
    now = {"heading": 0.0, "speed": 12 * KNOT}
    heavy = drawn(lambda h, v: 3 + v / 5 + abs(h - 30) / 60, (4, 8, 0), **now)
    figure = plot_diagram(heavy, tmp_path / "diagram.png")
    words = [each.get_text() for each in figure.findobj(Text)]
    assert {"surf-riding and broaching", "now: 000°, 12.0 kn", "300%", "800%"} <= set(words)
    assert any(each.startswith("least bad: ") for each in words)
    assert (tmp_path / "diagram.png").stat().st_size > 10_000
    unknown = diagram_of(replace(OUTLOOK, ensemble=None))
    assert not plot_diagram(unknown, tmp_path / "none.png").axes
