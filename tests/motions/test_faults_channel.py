import numpy as np
import pytest

from shipbuoy.motions.faults.channel import clean_channel
from shipbuoy.motions.faults.levels import clipped_samples


def test_a_yaw_that_wraps_is_unwrapped_despite_a_wild_sample():
    time = np.arange(0, 600, 0.2)
    yaw = 0.03 * np.sin(0.7 * time)
    logged = yaw % (2 * np.pi)
    logged[1000] = np.pi
    channel = clean_channel("yaw", time, logged)
    assert channel.values == pytest.approx(np.delete(yaw, 1000))


@pytest.mark.parametrize("samples", [10, 14, 17])
@pytest.mark.parametrize("noise", [0, 0.01])
def test_a_regular_wave_in_step_with_the_samples_is_not_clipped(samples, noise):
    rng = np.random.default_rng(samples)
    for phase in np.linspace(0, np.pi / samples, 5):
        wave = np.cos(2 * np.pi * np.arange(720) / samples + phase) + rng.normal(0, noise, 720)
        assert not clipped_samples(wave.round(4), 1e-4).any()
