import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from shipbuoy.motions.log import MotionLog
from shipbuoy.motions.windows import Window
from shipbuoy.trust.check.sample import MOST_WINDOWS, choose


def chosen(headings):
    def window(index, heading):
        columns = {"heave": np.sin(np.arange(20.0)), "heading": np.full(20, heading)}
        start = 1800.0 * index
        return Window(start, start + 1800, MotionLog("log", start + np.arange(20.0), columns))

    samples, count = choose((window(*own) for own in enumerate(headings)), [], lambda name: 1.0)
    assert count == len(headings)
    return [round(sample.window.start / 1800) for sample in samples]


@given(st.integers(0, 200))
def test_few_windows_are_kept_and_they_span_the_log(count):
    kept = chosen([0.0] * count)
    if count <= MOST_WINDOWS:
        assert kept == list(range(count))
    else:
        assert 4 <= len(kept) <= MOST_WINDOWS
        assert kept[0] < count / 3 < count / 2 < kept[-1]


@given(st.integers(1, 99))
def test_the_windows_on_either_side_of_a_turn_are_kept(turn):
    assert {turn - 1, turn} <= set(chosen([0.0] * turn + [1.5] * (100 - turn)))
