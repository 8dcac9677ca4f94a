"""The verdict that the published methods share. It never changes the sea that they found."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from shipbuoy.arrays import Floats
from shipbuoy.estimation.felt import felt_cells, felt_height, felt_share
from shipbuoy.estimation.forward import View
from shipbuoy.estimation.hidden import hidden_height
from shipbuoy.estimation.observed import WAVE_BAND, Observed, tells_side
from shipbuoy.estimation.solution import CALM_HS, Solution, calm
from shipbuoy.motions.log import Note
from shipbuoy.results.estimate import ResponseSpectra
from shipbuoy.units import TAU
from shipbuoy.vessel.inertial import motion_of
from shipbuoy.vessel.uncertainty import roll_is_unfounded
from shipbuoy.waves.sea_state import BREAKING_STEEPNESS, SeaState, steepness

# Chosen by judgement.
_STEEPEST = 1.2 * BREAKING_STEEPNESS  # with room for these methods' scatter in Tp
_POOR_FIT = 0.6
_LONGEST_SWELL = 25.0  # s

# Fitted on other records of the real and textbook seas than benchmarks/compare.py judges them on.
_MOST_UNSEEN = 0.4  # of Hs; less than the default allows, which has a prior for those waves
_MOST_HIDDEN = 2.0  # times the height that she feels
_MOST_DRIFT = 0.05  # of the variance, beyond the longest swell; those real seas have under 0.01


def calm_solution(observed: Observed) -> Solution | None:
    """The solution for a flat calm, if her motions are that small."""
    power, edges = observed.power(observed.measured), observed.edges
    variance = np.diff(np.clip(edges, *WAVE_BAND)) @ (power - np.median(power, axis=0))
    height = 4 * math.sqrt(max(float(np.median(variance)), 0) / 3)  # long waves give some 3
    slow = np.diff(np.minimum(edges, WAVE_BAND[0])) @ power
    overtaking = observed.under_way and 4 * math.sqrt(np.median(slow) / 3) > 4 * CALM_HS
    if height >= CALM_HS or overtaking:
        return None
    return calm(height, hidden=hidden_height(observed))


def judged(
    observed: Observed, sea: SeaState, notes: Sequence[Note] = (), has_spread: bool = True
) -> Solution:
    """A method's sea, with its own notes and the reasons for doubt that any method shares."""
    responses = observed.responses
    measured, fitted = observed.power(observed.measured), observed.power(observed.predicted(sea))
    sizes = np.sqrt([np.diff(observed.edges) @ power + 1e-30 for power in (measured, fitted)])
    off = float(np.abs(sizes[0] - sizes[1]).sum() / sizes.min(axis=0).sum())
    reasons = []
    if off > _POOR_FIT:
        reasons.append("This sea would not give the measured motions; try the default method.")
    if steepness(sea.hs_m, sea.tp_s) > _STEEPEST:
        reasons.append("The motions ask for a sea steeper than waves can stand.")
    if "roll" in map(motion_of, observed.responses) and roll_is_unfounded(observed.vessel):
        reasons.append(
            "This method takes her guessed roll period as exact, so the direction may be far off. "
            "Give roll_period_s; the default method and shipbuoy check can find it."
        )
    variances = sea.spectrum * np.gradient(sea.omega)
    if variances[sea.omega < TAU / _LONGEST_SWELL].sum() > _MOST_DRIFT * variances.sum():
        reasons.append(
            f"Part of this sea has periods over {_LONGEST_SWELL:.0f} s, which is more likely a "
            "sensor's drift or her steering than waves; try the default method."
        )
    powers = [(power * observed.scales**2).T for power in (measured, fitted, 0 * fitted)]
    spectra = ResponseSpectra(responses, observed.bands, *powers)
    notes = (*notes, *(Note(reason, doubt=True) for reason in reasons))
    if not (sided := tells_side(responses)):
        text = f"No direction is given, since {' and '.join(responses)} cannot tell the side."
        notes = (*notes, Note(text, doubt=len(responses) > 1))
    found = Solution(sea, has_direction=sided, has_spread=has_spread, spectra=spectra, notes=notes)
    return with_felt(found, observed.views, observed.shares, hidden_height(observed))


def with_felt(
    solution: Solution, views: list[list[View]], shares: Floats, hidden: float = 0.0
) -> Solution:
    """The solution with how much of its sea she feels, and doubtful if that is too little.

    ``hidden`` is the height of the short waves that could have gone unfelt beside that sea.
    """
    sea = solution.sea
    if sea is None or not sea.hs_m:
        return solution
    felt = felt_cells(sea, views, shares)
    felt_hs = felt_height(sea, felt)
    reasons = []
    if (unseen := 1 - felt_hs / sea.hs_m) > _MOST_UNSEEN:
        reasons.append(
            f"The waves are short for this hull: {unseen:.0%} of Hs comes from waves that she "
            "hardly feels."
        )
    if hidden > _MOST_HIDDEN * felt_hs:
        reasons.append(
            f"She feels only {felt_hs:.1f} m of waves. A short sea of up to {hidden:.1f} m could "
            "hide from her, so the height and the direction may be far off."
        )
    return replace(
        solution,
        felt_hs=felt_hs,
        felt_share=felt_share(sea, felt),
        unseen_share=unseen,
        notes=(*solution.notes, *(Note(reason, doubt=True) for reason in reasons)),
    )
