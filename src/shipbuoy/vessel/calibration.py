"""A calibration as the vessel file keeps it, and the RAOs that it gives.

The stored form holds plain tables and no priors, so it means the same in every release.
"""

from typing import Annotated, Literal, Self, get_args

import numpy as np
from pydantic import Field, model_validator

from shipbuoy.arrays import Complexes, Floats
from shipbuoy.vessel.keys import Keys
from shipbuoy.vessel.raos import Raos
from shipbuoy.vessel.resonance import Resonance
from shipbuoy.waves.dispersion import encounter_frequency

Term = Literal["mean", "cos", "cos2", "cos3", "speed", "speed_cos"]
TERMS: tuple[Term, ...] = get_args(Term)

_Curve = Annotated[list[Annotated[float, Field(ge=-10, le=10)]], Field(max_length=100)]
_Frequencies = Annotated[
    list[Annotated[float, Field(gt=0, le=100)]], Field(min_length=2, max_length=100)
]
_Change = Annotated[list[Annotated[float, Field(gt=0, le=200)]], Field(min_length=2, max_length=2)]


def terms(speed: float, beta: Floats) -> Floats:
    """What each term's curve is multiplied by, shape (terms, *shape of β)."""
    one, cos = np.ones(np.shape(beta)), np.cos(beta)
    pace = speed / 10  # m/s
    return np.array([one, cos, np.cos(2 * beta), np.cos(3 * beta), pace * one, pace * cos])


class PeakCorrection(Keys):
    """Fine detail of a resonance, over encounter frequency. It is zero beyond its ends."""

    encounter_rad_s: _Frequencies
    log_gain: _Curve
    phase_rad: _Curve

    @model_validator(mode="after")
    def _check(self) -> Self:
        _check_curves(self.encounter_rad_s, [self.log_gain, self.phase_rad])
        return self

    def factor(self, encounter: Floats) -> Complexes:
        """What multiplies the RAO at signed encounter frequencies."""
        gain, phase = (
            np.interp(np.abs(encounter), self.encounter_rad_s, curve, 0, 0)
            for curve in (self.log_gain, self.phase_rad)
        )
        return np.asarray(np.exp(gain + 1j * np.sign(encounter) * phase))


class ResponseCorrection(Keys):
    """One response's correction. Period and damping are each [as in the RAOs, as learnt]."""

    natural_period_s: _Change | None = None
    damping: _Change | None = None
    delay_s: float = Field(default=0.0, ge=-30, le=30)
    log_gain: dict[Term, _Curve] = Field(default_factory=dict)
    phase_rad: dict[Term, _Curve] = Field(default_factory=dict)
    peak: PeakCorrection | None = None

    def resonances(self) -> list[Resonance]:
        """The old resonance and the new one, or neither."""
        both = zip(self.natural_period_s or [], self.damping or [], strict=False)
        return [Resonance(2 * np.pi / period, damping) for period, damping in both]


class Calibration(Keys):
    """One ``[[calibration]]`` table: how the ship really responds in one loading condition.

    The draught, GM and roll period are those that its uncorrected RAOs were computed for.
    """

    version: Literal[1] = 1
    draught_m: float | None = Field(default=None, ge=0.01, le=50)
    gm_m: float | None = Field(default=None, ge=0.005, le=200)
    roll_period_s: float | None = Field(default=None, ge=0.3, le=100)
    windows: int = Field(ge=1)
    references: int = Field(default=0, ge=0)
    rao_fingerprint: list[float] = Field(default_factory=list, max_length=100)
    remaining_hs_error: float = Field(ge=0, le=2)
    remaining_rao_error: float = Field(gt=0, le=10)
    sensor_position_m: list[Annotated[float, Field(ge=-500, le=500)]] = Field(
        min_length=3, max_length=3
    )
    omega_rad_s: _Frequencies
    response: dict[str, ResponseCorrection]

    @model_validator(mode="after")
    def _check(self) -> Self:
        for own in self.response.values():
            _check_curves(self.omega_rad_s, [*own.log_gain.values(), *own.phase_rad.values()])
        return self


def _check_curves(frequencies: list[float], curves: list[list[float]]) -> None:
    if np.any(np.diff(frequencies) <= 0) or any(len(c) != len(frequencies) for c in curves):
        raise ValueError("each curve needs one value for each of its rising frequencies")


class CalibratedRaos(Raos):
    """RAOs with a calibration's resonances, gains and phases."""

    def __init__(self, base: Raos, calibration: Calibration, depth: float | None) -> None:
        self.base, self.calibration, self.depth = base, calibration, depth
        self.source, self.responses = base.source, base.responses
        self.speed_range = base.speed_range

    def known_resonances(self) -> dict[str, tuple[float, float]]:
        learnt = {name: own.resonances() for name, own in self.calibration.response.items()}
        return {name: (both[1].omega, both[1].damping) for name, both in learnt.items() if both}

    def response(self, name: str, speed: float, omega: Floats, beta: Floats) -> Complexes:
        value = self.base.response(name, speed, omega, beta)
        own = self.calibration.response.get(name)
        if own is None:
            return value
        encounter = encounter_frequency(omega, beta, speed, self.depth)
        if own.peak is not None:
            value = value * own.peak.factor(encounter)
        if own.resonances():
            old, new = (resonance.magnification(encounter) for resonance in own.resonances())
            value = value * new / old
        factors = dict(zip(TERMS, terms(speed, beta), strict=True))
        nodes, place = np.log(self.calibration.omega_rad_s), np.log(omega)
        gain, phase = (
            sum(np.interp(place, nodes, curve) * factors[term] for term, curve in curves.items())
            for curves in (own.log_gain, own.phase_rad)
        )
        return np.asarray(value * np.exp(gain + 1j * phase))


def fingerprint(raos: Raos) -> list[float]:
    """A few numbers that change when the RAOs do: each response's size in long and short waves."""
    speed = float(np.clip(0, *raos.speed_range))
    omega, beta = np.geomspace(0.3, 1.5, 24)[:, None], np.radians([50.0, 140.0])
    values = np.array([raos.response(name, speed, omega, beta) for name in raos.responses[:12]])
    parts = np.abs(values + values.imag / 2).reshape(len(values), 3, -1)  # lead and lag differ
    return [float(f"{size:.4g}") for size in parts.mean(axis=2).ravel()]
