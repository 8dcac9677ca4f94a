"""The variance that the filter expects of each wave component, learnt from recent samples.

A bank of standard seas is ranked by Whittle's likelihood, which is the innovation likelihood of a
settled filter and far cheaper than running each. The best is then bent towards the data.
"""

from dataclasses import dataclass

import numpy as np

from shipbuoy.arrays import Complexes, Floats
from shipbuoy.errors import UnusableWindowError
from shipbuoy.estimation.forward import CELL_EDGES, CELL_OMEGA, CELL_WIDTHS
from shipbuoy.estimation.observed import UNDER_WAY, turning
from shipbuoy.units import GRAVITY, TAU
from shipbuoy.vessel.vessel import Vessel
from shipbuoy.waves.dispersion import encounter_frequency, relative_heading
from shipbuoy.waves.sea_state import BREAKING_STEEPNESS
from shipbuoy.waves.shapes import bretschneider, cos_2s

WAVE_FROM = np.radians(np.arange(0.0, 360.0, 10.0))
# Chosen by judgement, since the review gives no tuning; benchmarks/kalman.py measures the result.
_PERIODS = np.geomspace(4, 20, 11)
_SHAPES = np.array([bretschneider(CELL_OMEGA, 1, tp) * CELL_WIDTHS for tp in _PERIODS])
_HIGHEST = 0.9 * BREAKING_STEEPNESS * GRAVITY * _PERIODS**2 / TAU  # the Hs of a steep, likely sea
_SATURATED = 0.02 * GRAVITY**2 / CELL_OMEGA**5 * CELL_WIDTHS  # Phillips's range in a very young sea
_SPREADS = (6.0, 60.0)  # s of cos-2s
_SEGMENT = 128.0  # s
_MOST_COURSES = 6
_RAO_ERROR = 0.02  # the share of each response's power that is coherent with no other
_FLOOR = 2e-3  # of each response's mean spectral density
_PRIOR_OBSERVATIONS = 5.0  # how many independent observations the standard sea counts for
_ROUNDS = 20
_BLUR = np.exp(-0.5 * (np.subtract.outer(*[np.arange(len(CELL_OMEGA))] * 2) / 1.5) ** 2)


@dataclass(frozen=True, eq=False)
class Sensors:
    """The responses as the filter sees them: means of ``step`` samples, ``interval`` s apart."""

    vessel: Vessel
    responses: tuple[str, ...]
    interval: float
    step: int

    def transfer(self, omega: Floats, beta: Floats, speed: float) -> tuple[Complexes, Floats]:
        """The RAOs and the signed encounter frequencies."""
        speed = float(speed)
        omega_e = encounter_frequency(omega, beta, speed, self.vessel.depth)
        cycles = np.clip(omega_e * self.interval / TAU, -1, 1)
        averaging = np.sinc(cycles) / np.sinc(np.clip(cycles / self.step, -0.5, 0.5))
        raos = self.vessel.transfer(self.responses, speed, omega, beta)
        return (raos * averaging if self.step > 1 else raos), omega_e


def learn_prior(sensors: Sensors, rows: Floats, wave_from: float | None) -> Floats:
    """The variance over (ω, `WAVE_FROM`), from rows of motions, heading and speed.

    ``wave_from`` fixes the direction.
    """
    measured, counts, model = _spectra(sensors, rows)
    size = measured.shape[-1]
    eye = np.eye(size, dtype=np.float32)
    power = np.diagonal(measured, 0, 1, 2).real
    noise = (_FLOOR + np.quantile(power, 0.1, axis=0) / 2).astype(np.float32) * eye

    def widened(matrices: Complexes) -> Complexes:
        return np.asarray(matrices * (1 + np.float32(_RAO_ERROR) * eye))

    if wave_from is None:
        spreads = np.vstack([cos_2s(WAVE_FROM - WAVE_FROM[:, None], s) for s in _SPREADS])
    else:
        spreads = turning(np.full(len(WAVE_FROM), wave_from), WAVE_FROM)[:1]
    spreads = spreads / spreads.sum(axis=1, keepdims=True)
    by_shape = _SHAPES.astype(np.float32) @ model.reshape(len(CELL_OMEGA), -1)
    bank = spreads.astype(np.float32) @ by_shape.reshape(len(_SHAPES), len(WAVE_FROM), -1)
    bank = bank.view(np.complex64).reshape(-1, *measured.shape)
    totals = np.einsum("sbii,b->si", bank, counts).real + 1e-12
    levels = np.median(counts @ power / totals, axis=1)
    levels = np.minimum(levels, np.repeat(_HIGHEST**2, len(spreads)))
    bank = widened(bank * levels[:, None, None, None].astype(np.float32)) + noise
    best = int(np.argmin(_misfit(bank, measured) @ counts))
    shape, spread = divmod(best, len(spreads))
    standard = levels[best] * np.outer(_SHAPES[shape], spreads[spread])
    if wave_from is None:  # leave room for a second system
        standard += levels[best] * 0.02 * _SHAPES.mean(axis=0)[:, None] / len(WAVE_FROM)

    variance, flat = standard, model.reshape(standard.size, -1)
    for _ in range(_ROUNDS):
        fitted = (variance.ravel().astype(np.float32) @ flat).view(np.complex64)
        fitted = widened(fitted.reshape(measured.shape)).astype(complex) + noise
        inverse = np.linalg.inv(fitted)
        alone = eye / np.diagonal(fitted, 0, 1, 2).real[:, None]
        measured_term, model_term, measured_power, model_power = (
            variance * (flat @ _real(widened(m) * counts[:, None, None])).reshape(variance.shape)
            for m in (inverse @ measured @ inverse, inverse, alone**2 * measured, alone)
        )
        # Levels follow the powers alone: the full likelihood would shrink them wherever the sea
        # is more coherent than the model. What she hardly feels keeps the standard sea's shape.
        total = variance.sum(axis=1)
        pull = _PRIOR_OBSERVATIONS * (standard.sum(axis=1) + 1e-12) / (total + 1e-12)
        level = _BLUR @ measured_power.sum(axis=1) + pull
        level /= _BLUR @ model_power.sum(axis=1) + _PRIOR_OBSERVATIONS
        turned = variance * (_BLUR @ measured_term + 0.1) / (_BLUR @ model_term + 0.1)
        total = np.minimum(total * np.clip(level, 0.5, 2), _SATURATED)
        variance = turned * (total / (turned.sum(axis=1) + 1e-300))[:, None]
        variance[variance < 1e-12] = 0
    return np.asarray(variance)


def _real(matrices: Complexes) -> Floats:
    return np.asarray(matrices.astype(np.complex64).ravel().view(np.float32))


def _misfit(models: Complexes, measured: Complexes) -> Floats:
    """ln det C + tr C⁻¹M, by elimination: LAPACK is slow on so many small matrices."""
    c = np.moveaxis(models, (2, 3), (0, 1)).copy()
    m = np.moveaxis(measured[None], (2, 3), (0, 1)).astype(np.complex64)
    total = np.zeros(models.shape[:2])
    while len(c):
        pivot = np.maximum(c[0, 0].real, 1e-12)
        total += np.log(pivot) + m[0, 0].real / pivot
        gain = c[1:, 0] / pivot
        c = c[1:, 1:] - gain[:, None] * c[0, 1:]
        m = m[1:] - gain[:, None] * m[0]
        m = m[:, 1:] - m[:, :1] * gain.conj()
    return total


def _spectra(sensors: Sensors, rows: Floats) -> tuple[Complexes, Floats, Floats]:
    """Each course's cross-spectra, their degrees of freedom, and what each component adds."""
    size = len(sensors.responses)
    length = min(round(_SEGMENT / sensors.interval), len(rows))
    starts = np.linspace(0, len(rows) - length, 1 + 3 * (len(rows) - length) // length)
    bins = TAU * np.fft.rfftfreq(length, sensors.interval)
    lowest = 0.09 if np.abs(rows[:, -1]).max() > UNDER_WAY else 0.23
    used = (bins > lowest) & (bins < min(2.6, 0.85 * bins[-1]))
    courses: list[tuple[Floats, list[Complexes], list[Floats]]] = []
    for start in starts.astype(int):
        segment = rows[start : start + length]
        valid = np.isfinite(segment).all(axis=1)
        if valid.mean() < 0.4 or not used.any():
            continue
        taper = np.hanning(length) * np.convolve(valid, np.ones(5) / 5, "same") ** 2 * valid
        motions = np.nan_to_num(segment[:, :size] - segment[valid, :size].mean(axis=0))
        lines = np.fft.rfft(motions * taper[:, None], axis=0)[used]
        lines *= np.sqrt(2 / (length * (taper @ taper) + 1e-30))
        course = segment[:, size:].mean(axis=0)
        near = [c for c in courses if (np.abs(c[0] - course) < (0.2, 0.6)).all()]
        if not near:
            courses.append((course, [], []))
        _, products, steered = near[0] if near else courses[-1]
        products.append(lines[:, :, None] * lines[:, None].conj())
        steered.append(course)
    if not courses:
        raise UnusableWindowError("The Kalman filter needs a minute of motions without a gap.")
    courses = sorted(courses, key=lambda c: -len(c[1]))[:_MOST_COURSES]
    measured = np.concatenate([np.mean(c[1], axis=0) for c in courses])
    counts = np.repeat([len(c[1]) / 3 for c in courses], used.sum())
    scales = np.sqrt(np.einsum("bii,b->i", measured, counts).real / counts.sum()) + 1e-12
    models = [_model(sensors, np.mean(c[2], axis=0), bins[used], bins[1], scales) for c in courses]
    return measured / np.outer(scales, scales), counts, np.concatenate(models, axis=2)


def _model(sensors: Sensors, course: Floats, bins: Floats, width: float, scales: Floats) -> Floats:
    """Shape (ω, directions, bins × responses² × 2).

    Each wave goes to the bins of its own |ω_e|, so the three waves of a following sea that share
    one divide its variance in the ratio of their priors (Nielsen 2017, eqs. 11 to 14).
    """
    omega = CELL_EDGES[:-1, None] + CELL_WIDTHS[:, None] * (np.arange(3) + 0.5) / 3
    beta = relative_heading(WAVE_FROM, course[0])
    raos, omega_e = sensors.transfer(omega[:, None], beta[:, None], course[1])
    raos = np.moveaxis(np.where(omega_e < 0, raos.conj(), raos), 0, -1) / scales
    raos = np.where(np.abs(raos) > 1e-6, raos, 0).astype(np.complex64)
    products = (raos[..., None] * raos[..., None, :].conj()).reshape(*omega_e.shape, -1)
    blur = np.hypot(0.6, np.gradient(omega_e, axis=2) / width / 2)[:, :, None].astype(np.float32)
    apart = ((bins[:, None] - np.abs(omega_e)[:, :, None]) / width).astype(np.float32) / blur
    shares = np.exp(-0.5 * np.minimum(apart**2, 40)) / (blur * np.float32(3 * TAU**0.5))
    model = shares @ np.ascontiguousarray(products).view(np.float32)
    return np.asarray(model.reshape(*omega_e.shape[:2], -1))
