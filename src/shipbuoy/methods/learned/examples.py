"""Simulated windows with their right answers.

No time series is made. A sea goes through the forward model's kernel, with errors in her RAOs and
her sensor. Motion that no wave made is added, and the measured spectra are drawn from the complex
Wishart distribution. Until then, spectra have the shape (windows, n, n, bands) and single
precision, which is several times as fast.
"""

import math
from collections.abc import Iterator
from functools import cache

import numpy as np

from shipbuoy.arrays import Complexes, Floats
from shipbuoy.estimation import forward
from shipbuoy.estimation.forward import (
    BAND_EDGES,
    BANDS,
    CELL_BETA,
    CELL_OMEGA,
    CELL_WIDTHS,
)
from shipbuoy.methods.learned.answers import answers_for
from shipbuoy.methods.learned.features import Windows
from shipbuoy.methods.learned.seas import draw_seas
from shipbuoy.methods.likelihood.fitting import band_stiffness, freeform
from shipbuoy.motions.cross_spectra import leg_spectra
from shipbuoy.motions.record import Record
from shipbuoy.units import TAU
from shipbuoy.vessel.inertial import order_of
from shipbuoy.vessel.raos.resonance import resonances
from shipbuoy.vessel.uncertainty import rao_uncertainty, smooth_curves
from shipbuoy.vessel.vessel import Vessel, heave_high_pass
from shipbuoy.waves.dispersion import relative_heading

# Pairs of the forward model's bands, as far as a log of 1 Hz resolves them.
EDGES = BAND_EDGES[0.9 * np.pi > BAND_EDGES][::2]
DURATIONS = (300.0, 600.0, 900.0, 1200.0, *[1800.0] * 7, 3600.0)  # s; chosen

# All chosen.
_SPEEDS = 32
_AT_SLOWEST = 0.12  # the further share of windows at her lowest speed, which is mostly rest
_SPEED_ERROR = 0.2  # m/s
_BATCH, _MOST_BATCHES = 250, 40  # windows of one speed and duration; batches in one lot
_SOUNDEST = 2  # times as many ships have the soundest RAOs, whose fine signs take longest to learn
_MISSING = 0.008  # the chance that a response is missing
_PLACE_ERROR = (0.025, 0.005)  # of the sensor along and across her, in ship lengths
_FILTERED, _FILTER_CORNER = 0.5, 0.06  # the chance of an undeclared heave filter, and its rad/s
_MOST_INCOHERENT = 0.45

# Motion that no wave made: the median rms in m or rad, or as a share of the response's own. Each
# is spread widely about the logs of the Nathaniel B. Palmer and a good motion sensor. Chosen.
_SLOW_RMS = {"heave": 0.04, "roll": 0.004, "pitch": 0.001, "yaw": 0.01, "surge": 0.15, "sway": 0.15}
_NOISE_RMS = {"heave": 0.008, "roll": 0.0003, "pitch": 0.0003}  # in a log of 2 Hz
_SLOW_SHARE, _SKIRT_SHARE, _NOISE_SHARE = 0.05, 0.035, 0.01
_SLOW_CORNER, _SKIRT_CORNER = 0.25, 1.4  # rad/s


_Maps = list[tuple[int, slice, Floats]]


def lots(speeds: tuple[float, float], count: int) -> list[tuple[float, int]]:
    """Speeds, each with a number of windows to simulate at it: at least ``count`` in all."""
    places = np.maximum(np.linspace(-_AT_SLOWEST, 1, math.ceil(count / _BATCH)), 0)
    own = speeds[0] + np.round(places * _SPEEDS) / _SPEEDS * (speeds[1] - speeds[0])
    return [
        (float(speed), _BATCH * min(int(batches) - done, _MOST_BATCHES))
        for speed, batches in zip(*np.unique(own, return_counts=True), strict=True)
        for done in range(0, batches, _MOST_BATCHES)
    ]


def examples(
    vessel: Vessel,
    responses: tuple[str, ...],
    speeds: tuple[float, float],
    lot: tuple[float, int],
    rng: np.random.Generator,
) -> Iterator[tuple[Windows, Floats]]:
    """One of the `lots`, as batches of windows and their answers."""
    speed, count = lot
    maps = _by_heading(vessel, responses, speed)
    for own in draw_seas(vessel, count, rng).reshape(count // _BATCH, _BATCH, -1):
        duration = float(rng.choice(DURATIONS))
        density, shape = freeform.fields(own, CELL_OMEGA)
        variance = density * CELL_WIDTHS
        spectra = _motions(vessel, responses, speed, maps, variance, shape, rng)
        spectra += _background(vessel, responses, spectra, rng)
        present = rng.random((_BATCH, len(responses))) > _MISSING
        present[~present.any(axis=1)] = True
        logged = np.clip(rng.normal(speed, _SPEED_ERROR, _BATCH), *speeds)
        measured = _measured(spectra, duration, rng)
        windows = Windows(responses, EDGES, measured, present, logged, np.full(_BATCH, duration))
        yield windows, answers_for(CELL_OMEGA, variance, freeform.first_moment(shape), windows)


def _motions(
    vessel: Vessel,
    responses: tuple[str, ...],
    speed: float,
    maps: _Maps,
    variance: Floats,
    shape: Floats,
    rng: np.random.Generator,
) -> Complexes:
    """The spectra of ships that are about as far from her RAOs as the default method expects."""
    count, size, uncertainty = len(variance), len(responses), rao_uncertainty(vessel)
    factors, chances = np.array(uncertainty.widths).T
    chances[0] *= _SOUNDEST
    widths = rng.choice(factors, (count, 1), p=chances / chances.sum())
    curves, actions = smooth_curves(vessel, responses, CELL_OMEGA)
    amounts = widths * rng.standard_normal((count, len(curves)))
    errors = np.tensordot(amounts, actions[:, :, None] * curves[:, None], 1).astype(np.complex64)
    sizes = np.sqrt(variance[:, None]) * np.exp(rng.normal(0, uncertainty.hs, (count, 1, 1)))
    gains = (np.cos(errors.imag) + 1j * np.sin(errors.imag)) * np.exp(errors.real)
    gains *= sizes.astype(np.float32)
    row, column = forward.pairs(size)
    over_waves = gains[:, row] * gains[:, column].conj()

    wave_from = relative_heading(CELL_BETA, 0.0)
    entries = np.zeros((len(BANDS), len(row), count), np.complex64)
    spreading = freeform.spreading(shape.swapaxes(1, 2), wave_from)
    over_waves = np.ascontiguousarray(over_waves.T)
    for cell, bands, part in maps:
        added = (spreading[cell] @ part).view(np.complex64).T.reshape(-1, len(row), count)
        entries[bands] += added * over_waves[cell]
    entries = np.ascontiguousarray(entries.T)

    # A share of each response is incoherent with the others, and half of that is blurred.
    lost = uncertainty.incoherence * np.exp(rng.normal(0.7, 1.3, (count, size, 1)))
    lost = np.minimum(lost * np.minimum(widths, 1)[:, None], _MOST_INCOHERENT, dtype=np.float32)
    entries[:, :size] = entries[:, :size].real * (1 - lost / 2) + entries[:, :size].imag * lost / 2
    entries[:, size:] *= np.sqrt((1 - lost)[:, row[size:]] * (1 - lost)[:, column[size:]])
    spectra = np.empty((count, size, size, len(BANDS)), np.complex64)
    spectra[:, column, row], spectra[:, row, column] = entries.conj(), entries
    spectra = _passed(spectra, _detuning(vessel, responses, speed, widths[:, 0], rng))
    return _as_sensed(vessel, responses, spectra, widths[:, 0], rng)


def _by_heading(vessel: Vessel, responses: tuple[str, ...], speed: float) -> _Maps:
    """Each wave frequency, the bands that it reaches, and its map: (β, bands × pairs × 2)."""
    maps = []
    for cell, own in enumerate(forward.kernel(vessel, responses, speed).dense()):
        if len(reached := np.flatnonzero(own.any(axis=(0, 2)))):
            bands = slice(reached[0], reached[-1] + 1)
            maps.append((cell, bands, own[:, bands].copy().view(np.float32).reshape(len(own), -1)))
    return maps


def _detuning(
    vessel: Vessel,
    responses: tuple[str, ...],
    speed: float,
    widths: Floats,
    rng: np.random.Generator,
) -> Complexes:
    """What other natural periods and dampings multiply the responses by: (ships, n, bands)."""
    uncertainty, found = rao_uncertainty(vessel), resonances(vessel.raos, speed)
    factors = np.ones((len(widths), len(responses), len(BANDS)), np.complex64)
    for name in (name for name in responses if name in found):
        errors = np.outer([uncertainty.period, uncertainty.damping], widths)
        if name == "roll":
            errors = np.outer([uncertainty.roll_period, uncertainty.roll_damping], widths)
            if vessel.roll_is_guessed:  # a guess is no better on a ship whose RAOs are good
                errors[0] = uncertainty.roll_period
        nominal = np.array([[found[name].omega], [found[name].damping]])
        real = nominal * np.exp(rng.normal(0, errors))
        factors[:, responses.index(name)] = band_stiffness(*nominal)[0] / band_stiffness(*real)[0]
    return factors


def _as_sensed(
    vessel: Vessel,
    responses: tuple[str, ...],
    spectra: Complexes,
    widths: Floats,
    rng: np.random.Generator,
) -> Complexes:
    """With the heave of a sensor that is not quite in its place, and may have a filter."""
    if "heave" not in responses or vessel.follows_surface:
        return spectra
    heave, scales = responses.index("heave"), forward.response_scales(vessel, responses)
    for name, error in zip(("pitch", "roll"), _PLACE_ERROR, strict=True):
        if name in responses:
            other = responses.index(name)
            lever = rng.normal(0, error * vessel.length * widths) * scales[other] / scales[heave]
            lever = lever[:, None, None].astype(np.float32)
            spectra[:, heave] += lever * spectra[:, other]
            spectra[:, :, heave] += lever * spectra[:, :, other]
    if vessel.heave_filter:
        return spectra
    corners = _FILTER_CORNER * np.exp(rng.normal(0, 0.4, len(widths))) * np.minimum(widths, 1)
    filtered = rng.random(len(widths)) < _FILTERED
    factors = np.ones_like(spectra[:, 0])
    factors[filtered, heave] = heave_high_pass(1.0, BANDS / corners[filtered, None])
    return _passed(spectra, factors)


def _passed(spectra: Complexes, factors: Complexes) -> Complexes:
    return np.asarray(spectra * factors[:, :, None] * factors[:, None].conj())


def _background(
    vessel: Vessel, responses: tuple[str, ...], spectra: Complexes, rng: np.random.Generator
) -> Complexes:
    """A slow part, a broad skirt and white noise. Slow heave and trim are coherent."""
    count, size = len(spectra), len(responses)
    scales = forward.response_scales(vessel, responses)
    own = np.sqrt(np.diff(BAND_EDGES) @ np.abs(np.diagonal(spectra, 0, 1, 2).real))

    def varied(median: Floats | float, sd: float) -> Floats:
        """Half of the variance is common to the responses."""
        normal = rng.standard_normal((count, 1, 1)) + rng.standard_normal((count, size, 1))
        return np.asarray(median * np.exp(sd * normal / math.sqrt(2)))

    def usual(known: dict[str, float], share: float) -> Floats:
        given = np.array([known.get(name, 0.0) for name in responses]) / scales
        return np.asarray(np.where(given > 0, given, share * own)[:, :, None])

    def low_pass(corner: float, orders: Floats | float = 0.0) -> Floats:
        shape = BANDS ** (2 * orders) / (1 + BANDS**4 / varied(corner, 0.3) ** 4)
        return np.asarray(shape / (shape @ np.diff(BAND_EDGES))[:, :, None])

    slow = varied(usual(_SLOW_RMS, _SLOW_SHARE), 0.9) ** 2 * low_pass(_SLOW_CORNER)
    orders = np.array([[order_of(name)] for name in responses], float)
    skirt = varied(_SKIRT_SHARE * own[:, :, None], 0.7) ** 2 * low_pass(_SKIRT_CORNER, orders)
    white = varied(usual(_NOISE_RMS, _NOISE_SHARE), 0.9) ** 2 / TAU
    out: Complexes = np.zeros_like(spectra)
    out[:, range(size), range(size)] = slow + skirt + white
    if {"heave", "pitch"} <= set(responses):
        i, j = responses.index("heave"), responses.index("pitch")
        coherence = rng.normal(0, 1.5, (count, 1)) + 1j * rng.normal(0, 0.7, (count, 1))
        coherence /= np.hypot(1, np.abs(coherence))
        out[:, i, j] = coherence * np.sqrt(slow[:, i] * slow[:, j])
        out[:, j, i] = out[:, i, j].conj()
    return out


def _measured(spectra: Complexes, duration: float, rng: np.random.Generator) -> Complexes:
    """What a record of this length shows in the bands of `EDGES`, by Bartlett's decomposition."""
    leakage, bins = _analysis(duration)
    count, size = spectra.shape[:2]
    expected = spectra.reshape(-1, len(BANDS)) @ leakage.T.astype(np.complex64)
    expected = expected.reshape(count, size, size, -1)
    expected[:, range(size), range(size)] *= 1.001  # above the kernel's rounding
    factor = np.moveaxis(np.linalg.cholesky(np.moveaxis(expected, 3, 1)), 1, 3).copy()
    root = np.zeros_like(factor)
    for k in range(size):
        left = np.maximum(bins - k, 0)
        own = np.sqrt(rng.gamma(left, 1, (count, 1, len(bins))) / bins, dtype=np.float32)
        root[:, :, k] += factor[:, :, k] * own
        for j in range(k + 1, size):
            normal = rng.standard_normal((count, 1, 2 * len(bins)), np.float32).view(np.complex64)
            normal *= np.sqrt(np.minimum(left, 1) / 2 / bins)
            root[:, :, k] += factor[:, :, j] * normal
    drawn = (root[:, :, None] * root[:, None].conj()).sum(axis=3)
    return np.asarray(np.moveaxis(drawn, 3, 1))


@cache
def _analysis(duration: float) -> tuple[Floats, Floats]:
    """An unbroken record's leakage from the kernel's bands, and its bins in each band."""
    still = np.zeros(round(duration))
    record = Record(0.0, 1.0, np.pi, ("heave",), still[None], still, still, False, 0.0, ())
    (leg,) = leg_spectra(record, BAND_EDGES)
    overlap = np.diff(np.clip(leg.edges, EDGES[:-1, None], EDGES[1:, None]), axis=1)
    return overlap / np.diff(EDGES)[:, None] @ leg.leakage, (overlap > 0) @ leg.bins
