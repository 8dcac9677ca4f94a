import numpy as np
import pytest

from shipbuoy.motions.faults.channel import clean_channel


def test_a_yaw_that_wraps_is_unwrapped_despite_a_wild_sample():
    time = np.arange(0, 600, 0.2)
    yaw = 0.03 * np.sin(0.7 * time)
    logged = yaw % (2 * np.pi)
    logged[1000] = np.pi
    channel = clean_channel("yaw", time, logged)
    assert channel.values == pytest.approx(np.delete(yaw, 1000))
