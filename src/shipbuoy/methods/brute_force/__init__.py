"""The brute-force method of Nielsen, Brodtkorb and Sørensen (2018), as Bågfeldt (2018) tuned it.

`steps` finds an encounter spectrum for each pair of responses and each heading, and two estimates
of the heading. `rules` picks among them, and `absolute` undoes the Doppler shift.
"""

import math

import numpy as np

from shipbuoy.arrays import Floats
from shipbuoy.estimation import forward
from shipbuoy.estimation.forward import BAND_EDGES, CELL_OMEGA, CELL_WIDTHS
from shipbuoy.estimation.observed import UNDER_WAY, Observed, spread_sea
from shipbuoy.estimation.residual import SteadyLeg, heave_index, mean_direction, steady_legs
from shipbuoy.estimation.solution import Solution
from shipbuoy.estimation.verdict import calm_solution, judged
from shipbuoy.methods.brute_force import absolute
from shipbuoy.methods.brute_force.rules import heading, index_of, rules_for
from shipbuoy.methods.brute_force.steps import SPEED_STEP, Options, candidates, spreading, tables
from shipbuoy.motions.log import Note
from shipbuoy.motions.record import Record, RecordNeeds
from shipbuoy.vessel.vessel import Vessel
from shipbuoy.waves.dispersion import relative_heading

NEEDS = RecordNeeds()

__all__ = ["NEEDS", "Options", "solve"]

# Chosen by judgement; the thesis has rules for three speeds only.
_RULE_SPEEDS = 2  # speed steps from one set of rules to the next


def solve(record: Record, vessel: Vessel, options: Options) -> Solution:
    """Estimate the sea in one record."""
    heave_index(record.responses)
    observed = Observed(record, vessel, options.analysis())
    if calm := calm_solution(observed):
        return calm
    legs = steady_legs(observed)
    found = [_leg(leg, record, vessel, observed.edges, options) for leg in legs]
    weights = [leg.weight for leg in legs]
    direction, notes = mean_direction([wave_from for wave_from, _ in found], weights)
    if vessel.depth is not None and vessel.depth < 50 and observed.under_way:
        notes.append(Note("The brute-force method takes the Doppler shift of deep water.", True))
    variance = np.average([variance for _, variance in found], 0, weights)
    sea = spread_sea(CELL_OMEGA, variance / CELL_WIDTHS, direction, options.s)
    return judged(observed, sea, notes, has_spread=False)


def _leg(
    leg: SteadyLeg, record: Record, vessel: Vessel, edges: Floats, options: Options
) -> tuple[float, Floats]:
    """One leg's compass direction, and its variance in the kernel's frequency cells."""
    steps = round(leg.speed / SPEED_STEP)
    found = candidates(
        leg.spectra, tables(vessel, record.responses, steps, options), edges, options
    )
    if options.rules:
        nearest = _RULE_SPEEDS * round(steps / _RULE_SPEEDS)
        rules = rules_for(vessel, record.responses, nearest, options)
        beta = heading(found, rules.blend[index_of(found.beta0, options)])
    else:
        beta = found.beta2
    if options.relative_heading_deg is not None:
        beta = math.radians(options.relative_heading_deg) + leg.heading - record.final_heading
    by_variance = not options.rules and options.relative_heading_deg is None
    index = index_of(found.beta0 if by_variance else beta, options)
    weights = rules.weights[index] if options.rules else np.ones(len(found.heights))
    encountered, reached = (
        np.average(a[:, index], 0, weights) for a in (found.spectra, found.reached)
    )
    encountered = encountered * np.diff(edges)
    hs = weights @ found.heights[:, index] if options.rules else 4 * math.sqrt(encountered.sum())

    kernel = forward.kernel(vessel, record.responses, leg.speed)
    first_band = int(np.searchsorted(BAND_EDGES, edges[0] - 1e-9))
    spread = spreading(np.array([beta]), options)[0]
    shares = absolute.doppler_shares(kernel, spread)[first_band : first_band + len(encountered)]
    if options.refine:
        power = leg.spectra[: len(record.responses)].real
        variance = absolute.fitted_shape(kernel, spread, power, leg.leakage)
        if leg.speed * math.cos(beta) <= UNDER_WAY:
            encountered = absolute.completed(encountered, reached, shares @ variance)
            variance = absolute.transformed(encountered, shares, variance)
    else:
        variance = absolute.transformed(encountered, shares)
    return float(relative_heading(beta, leg.heading)), variance * hs**2 / 16 / variance.sum()
