"""An estimate's figures on the ship herself: how much she moves, and how stiff she is."""

import math
from dataclasses import replace

import numpy as np

from shipbuoy.motions.record import Record
from shipbuoy.results.estimate import Estimate
from shipbuoy.units import Z_90
from shipbuoy.vessel.vessel import Vessel

# How far her roll inertia may differ from that of the known pair, in the logarithm. Chosen, for a
# radius of gyration that her loading moves by some 3 %.
_INERTIA_ERROR = 0.06


def with_amplitudes(estimate: Estimate, record: Record) -> Estimate:
    """With twice the rms of each motion that the record holds."""

    def significant(motion: str, scale: float) -> float | None:
        if motion not in record.responses:
            return None
        return 2 * scale * float(np.nanstd(record.motions[record.responses.index(motion)]))

    return replace(
        estimate,
        significant_heave_m=significant("heave", 1.0),
        significant_roll_deg=significant("roll", math.degrees(1)),
        significant_pitch_deg=significant("pitch", math.degrees(1)),
    )


def with_stability(
    estimate: Estimate, roll_period: tuple[float, float] | None, vessel: Vessel
) -> Estimate:
    """With a roll period and the deviation of its logarithm, and the GM that they imply."""
    if roll_period is None:
        return estimate
    period, deviation = roll_period
    estimate = replace(estimate, roll_period_s=period, roll_period_s_90=_ends(period, deviation))
    gm = vessel.particulars.gm_at(period) if vessel.particulars else None
    if gm is None:
        return estimate
    return replace(estimate, gm_m=gm, gm_m_90=_ends(gm, math.hypot(2 * deviation, _INERTIA_ERROR)))


def _ends(value: float, deviation: float) -> tuple[float, float]:
    return value * math.exp(-Z_90 * deviation), value * math.exp(Z_90 * deviation)
