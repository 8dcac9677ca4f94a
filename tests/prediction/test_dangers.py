"""Each danger on both sides of its thresholds, worked by hand with the circular's formulas.

The coaster is 80 m long and rolls at 11 s. A wave is 1.56·T² m long, and she meets it every
T_E = 3T² / (3T + V·cos α) seconds at V knots, with α = 0° in head seas.
"""

from dataclasses import replace

import numpy as np
import pytest
from ships import BUOY, COASTER

from shipbuoy.prediction.dangers import DANGERS, dangers_of
from shipbuoy.prediction.outlook import Outlook
from shipbuoy.units import KNOT
from shipbuoy.waves.sea_state import Partition


def outlook(*systems, vessel=COASTER, roll_period=11.0, **more):
    systems = tuple(Partition(*each) for each in systems)
    return Outlook("", None, None, vessel, None, systems=systems, roll_period=roll_period, **more)


def standing(seen, heading, knots):
    found = dangers_of(seen, np.radians([heading]), np.array([knots * KNOT]))
    assert found.keys() == DANGERS.keys()
    return {name for name, mask in found.items() if mask.item()}


@pytest.mark.parametrize(
    ("name", "hs", "tp", "alpha", "knots", "stands"),
    [
        # On the beam T_E = T, and near 11 s is 9.35 to 12.65 s.
        ("synchronous-roll", 3, 9.2, 90, 10, False),
        ("synchronous-roll", 3, 9.5, 90, 10, True),
        ("synchronous-roll", 3, 12.5, 90, 10, True),
        ("synchronous-roll", 3, 12.8, 90, 10, False),
        ("synchronous-roll", 3, 8, 135, 9, True),  # 192 / (24 − 6.4) = 10.9 s
        ("synchronous-roll", 3, 8, 45, 9, False),  # 192 / (24 + 6.4) = 6.3 s
        ("synchronous-roll", 2, 4, 180, 16.5, True),  # she overtakes: 48 / (12 − 16.5) = −10.7 s
        ("synchronous-roll", 1.6, 11, 90, 0, True),
        ("synchronous-roll", 1.4, 11, 90, 0, False),
        ("synchronous-roll", 1.6, 3.4, 180, 7.1, False),  # 11.2 s, but only 18 m long
        # Near 5.5 s is 4.68 to 6.33 s.
        ("parametric-roll", 3, 7, 0, 2, False),  # 147 / 23 = 6.39 s
        ("parametric-roll", 3, 7, 0, 2.6, True),  # 6.23 s
        ("parametric-roll", 3, 7, 0, 10, True),  # 4.74 s
        ("parametric-roll", 3, 7, 0, 11, False),  # 4.59 s
        ("parametric-roll", 3, 8, 180, 6.5, True),  # 192 / 17.5 = 11.0 s
        ("parametric-roll", 3, 8, 180, 2, False),  # 8.7 s
        ("parametric-roll", 2, 5.5, 65, 0, True),
        ("parametric-roll", 2, 5.5, 75, 0, False),
        ("parametric-roll", 1.6, 5.2, 0, 0, True),  # 42 m long
        ("parametric-roll", 1.6, 4.9, 0, 0, False),  # 37 m long
        ("parametric-roll", 1.4, 7, 0, 6, False),
        # 1.8·√80 = 16.1 kn from astern, and 16.1 / cos 40° = 21.0 kn at α = 140°.
        ("surf-riding", 3, 8, 180, 16.0, False),
        ("surf-riding", 3, 8, 180, 16.2, True),
        ("surf-riding", 3, 8, 140, 20.9, False),
        ("surf-riding", 3, 8, 140, 21.1, True),
        ("surf-riding", 3, 8, 136, 30, True),
        ("surf-riding", 3, 8, 134, 30, False),
        ("surf-riding", 3, 8, 0, 20, False),
        ("surf-riding", 0.5, 8, 180, 20, False),
        ("surf-riding", 2, 12, 180, 20, True),  # 2 m in 225 m
        ("surf-riding", 2, 14, 180, 20, False),  # 2 m in 306 m
        # T_E / T = 24 / (24 − V) is 1.8 at 10.7 kn, and 3 at 16 kn. 0.04 L = 3.2 m; 0.8 L = 64 m.
        ("successive-high-waves", 4, 8, 180, 10.4, False),
        ("successive-high-waves", 4, 8, 180, 11.0, True),
        ("successive-high-waves", 4, 8, 180, 15.8, True),
        ("successive-high-waves", 4, 8, 180, 16.5, False),
        ("successive-high-waves", 4, 8, 150, 15, True),  # 15·cos 30° = 13 kn
        ("successive-high-waves", 4, 8, 0, 13, False),
        ("successive-high-waves", 3.3, 8, 180, 13, True),
        ("successive-high-waves", 3.1, 8, 180, 13, False),
        ("successive-high-waves", 3.3, 6.5, 180, 11, True),  # 66 m long
        ("successive-high-waves", 3.3, 6.3, 180, 11, False),  # 62 m long
    ],
)
def test_each_side_of_each_threshold(name, hs, tp, alpha, knots, stands):
    for sea_from in (0, 250):
        for side in (1, -1):
            found = standing(outlook((hs, tp, sea_from)), sea_from + side * alpha, knots)
            assert (name in found) == stands


def test_the_measured_roll_period_counts_with_its_interval():
    sea = (3, 17, 90)
    assert standing(outlook(sea), 0, 5) == set()
    assert standing(outlook(sea, roll_period=14.0), 0, 5) == set()  # up to 16.1 s
    wide = outlook(sea, roll_period=14.0, roll_period_90=(13.0, 15.0))  # up to 17.25 s
    assert standing(wide, 0, 5) == {"synchronous-roll"}


def test_each_system_is_judged_and_a_split_one_as_a_whole():
    assert standing(outlook((4, 7, 0), (2, 11, 90), (3, 9, None)), 0, 0) == {"synchronous-roll"}
    assert "successive-high-waves" in standing(outlook((2.5, 8, 355), (2.5, 8.5, 5)), 180, 13)
    assert "successive-high-waves" not in standing(outlook((2.5, 8, 0), (2.5, 8, 90)), 180, 13)


def test_shallow_water_slows_the_waves():
    # In 10 m an 8 s wave is 71 m long and makes 17.2 kn, so at 9 kn T_E / T = 2.1, and not 1.6.
    shallow = outlook((4, 8, 0), vessel=replace(COASTER, depth=10.0))
    assert "successive-high-waves" in standing(shallow, 180, 9)
    assert "successive-high-waves" not in standing(outlook((4, 8, 0)), 180, 9)


def test_a_buoy_has_no_dangers_and_a_table_alone_tells_her_length():
    assert standing(outlook((5, 11, 0), vessel=BUOY), 180, 18) == set()
    assert replace(COASTER, particulars=None).length == pytest.approx(80, rel=0.25)
