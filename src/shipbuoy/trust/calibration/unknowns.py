"""What a calibration learns, as one vector in units of its prior standard deviations."""

import math

import numpy as np

from shipbuoy.arrays import Complexes, Floats
from shipbuoy.estimation.forward import CELL_OMEGA
from shipbuoy.units import TAU
from shipbuoy.vessel.calibration import TERMS, Calibration, PeakCorrection, ResponseCorrection
from shipbuoy.vessel.raos.base import ROTATIONS
from shipbuoy.vessel.raos.calibrated import fingerprint
from shipbuoy.vessel.raos.resonance import Resonance, resonances
from shipbuoy.vessel.raos.restored import model_samples
from shipbuoy.vessel.uncertainty import rao_uncertainty, smooth_curves
from shipbuoy.vessel.vessel import Vessel

# Chosen by judgement; benchmarks/imperfect.py measures the result.
_NODES = np.geomspace(0.2, 3.6, 22).round(4)  # rad/s
_TERM_SIZES = np.array([0.8, 0.6, 0.45, 0.25, 0.35, 0.3])  # against one window's whole uncertainty
_POSITION_SD = (0.12, 0.02)  # forward and to port, in ship lengths
_DELAY_SD = (0.2, 0.04)  # s; a sensor filters and integrates a translation, and hardly an angle
_PEAK_NODES = np.exp(0.065 * np.arange(-6, 7))  # of the roll's natural frequency
_PEAK_SD = 0.25
_DAMPING_LIMITS = (0.02, 1.5)


class Unknowns:
    """The vector holds each curve's weight in each term, the gains and phases near the roll peak,
    the natural frequencies, the dampings, the delays, and the sensor's shift in x and y."""

    def __init__(self, base: Vessel, responses: tuple[str, ...], speed: float) -> None:
        self.base, self.responses = base, responses
        self._uncorrected = model_samples(base)
        uncertainty = rao_uncertainty(base)
        self._node_curves, self.actions = smooth_curves(base, responses, _NODES)
        self.cell_curves = smooth_curves(base, responses, CELL_OMEGA)[0]
        self.nominal = {n: r for n, r in resonances(base.raos, speed).items() if n in responses}
        ship = not base.follows_surface
        roll = self.nominal.get("roll")
        self.peak_nodes = (_PEAK_NODES * roll.omega).round(4) if roll else np.empty(0)
        parts: list[Floats | list[float]] = [
            np.tile(_TERM_SIZES * [1, *[ship] * (len(TERMS) - 1)], len(self.actions)),
            np.full(2 * len(self.peak_nodes[1:-1]), _PEAK_SD),
            [
                uncertainty.roll_period if name == "roll" else uncertainty.period
                for name in self.nominal
            ],
            [
                uncertainty.roll_damping if name == "roll" else uncertainty.damping
                for name in self.nominal
            ],
            [_DELAY_SD[name in ROTATIONS] for name in responses],
            [
                sd * base.length * (ship and {"heave", angle} <= set(responses))
                for sd, angle in zip(_POSITION_SD, ("pitch", "roll"), strict=True)
            ],
        ]
        self.sd = np.concatenate(parts)
        self._cuts = np.cumsum([len(part) for part in parts[:-1]])
        self.is_curve = np.arange(len(self.sd)) < self._cuts[1]

    def _resonances(self, z: Floats) -> dict[str, Resonance]:
        """The natural frequencies and dampings that ``z`` stands for."""
        _, _, frequencies, dampings, _, _ = np.split(z * self.sd, self._cuts)
        return {
            name: Resonance(
                old.omega * math.exp(frequency),
                float(np.clip(old.damping * math.exp(damping), *_DAMPING_LIMITS)),
            )
            for (name, old), frequency, damping in zip(
                self.nominal.items(), frequencies, dampings, strict=True
            )
        }

    def calibration(self, z: Floats, rao_error: float, **facts: float | None) -> Calibration:
        """``z`` as the vessel file keeps it."""
        weights, peak, _, _, delays, shift = np.split(z * self.sd, self._cuts)
        curves: Complexes = np.einsum(
            "kt,kr,kw->rtw", weights.reshape(-1, len(TERMS)), self.actions, self._node_curves
        )
        learnt = self._resonances(z)
        corrections = {}
        for name, own, delay in zip(self.responses, curves, delays, strict=True):
            both = [self.nominal[name], learnt[name]] if name in learnt else []
            gain, phase = (
                {t: c.tolist() for t, c in zip(TERMS, part.round(3) + 0.0, strict=True) if c.any()}
                for part in (own.real, own.imag)
            )
            corrections[name] = ResponseCorrection(
                natural_period_s=[round(TAU / r.omega, 3) for r in both] or None,
                damping=[round(r.damping, 4) for r in both] or None,
                delay_s=round(float(delay), 3),
                log_gain=gain,
                phase_rad=phase,
                peak=self._peak(peak) if name == "roll" and len(peak) else None,
            )
        hull = self.base.particulars
        fields = {
            "version": 2,
            "gm_m": hull and hull.gm,
            "roll_period_s": hull and hull.roll_period,
            "windows": 1,
            "rao_fingerprint": fingerprint(self.base.raos),
            "remaining_hs_error": 0.0,
            "remaining_rao_error": round(float(rao_error), 3),
            "sensor_position_m": np.add(self.base.sensor_position, [*shift, 0]).round(2).tolist(),
            "omega_rad_s": _NODES.tolist(),
            "response": corrections,
            "uncorrected": self._uncorrected,
        }
        return Calibration.model_validate(fields | facts)

    def _peak(self, values: Floats) -> PeakCorrection:
        gain, phase = ([0.0, *part.round(3).tolist(), 0.0] for part in values.reshape(2, -1) + 0.0)
        nodes = self.peak_nodes.tolist()
        return PeakCorrection(encounter_rad_s=nodes, log_gain=gain, phase_rad=phase)
