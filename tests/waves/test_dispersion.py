import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from shipbuoy.waves.dispersion import encounter_frequency, relative_heading, wavenumber

G = 9.80665


@given(st.floats(0.01, 20), st.floats(0.1, 12_000))
def test_wavenumber_solves_the_dispersion_relation(omega, depth):
    k = wavenumber(omega, depth)
    assert G * k * np.tanh(k * depth) == pytest.approx(omega**2, rel=1e-9)


@pytest.mark.parametrize(("depth", "length"), [(None, 156.1), (10, 92.4), (0.2, 14.0)])
def test_length_of_a_ten_second_wave(depth, length):
    assert 2 * np.pi / wavenumber(2 * np.pi / 10, depth) == pytest.approx(length, rel=2e-3)


def test_doppler_shift_is_signed():
    omega = 0.8
    crest_speed = G / omega
    assert encounter_frequency(omega, np.pi, crest_speed) == pytest.approx(2 * omega)
    assert encounter_frequency(omega, np.pi / 2, crest_speed) == pytest.approx(omega)
    assert encounter_frequency(omega, 0, crest_speed) == pytest.approx(0)
    assert encounter_frequency(omega, 0, 2 * crest_speed) == pytest.approx(-omega)


@pytest.mark.parametrize(
    ("wave_from", "heading", "beta"), [(30, 30, 180), (90, 0, 90), (260, 350, 270), (10, 200, 10)]
)
def test_relative_heading_and_back(wave_from, heading, beta):
    wave_from, heading, beta = np.radians([wave_from, heading, beta])
    assert relative_heading(wave_from, heading) == pytest.approx(beta)
    assert relative_heading(beta, heading) == pytest.approx(wave_from)
