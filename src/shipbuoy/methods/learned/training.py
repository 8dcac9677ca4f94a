"""Training a vessel's network, and measuring how far it can be trusted."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from shipbuoy.arrays import Floats
from shipbuoy.errors import InputError
from shipbuoy.estimation.forward import pairs, response_scales
from shipbuoy.methods.learned.answers import GROUPS, figures, misses
from shipbuoy.methods.learned.descent import Plan, fit
from shipbuoy.methods.learned.examples import DURATIONS, EDGES
from shipbuoy.methods.learned.keeping import rao_sample, responses_of
from shipbuoy.methods.learned.network import Layers, Network, run
from shipbuoy.methods.learned.simulated import simulated
from shipbuoy.threads import one_blas_thread
from shipbuoy.units import GRAVITY, KNOT, TAU
from shipbuoy.vessel.vessel import Vessel

SEAS_LIMITS = (2_000, 1_000_000)  # chosen
_SEAS, _PAIRS = 600_000, 6  # chosen: under two minutes of work, with so many pairs of responses

# All chosen.
_ANSWERING = Plan((256, 192, 128), 14, GROUPS)
_ERRING, _JUDGING = Plan((32,), 20), Plan((64, 32), 8)
_HELD_OUT = 0.05  # of the windows; two thirds teach the errors, and the rest set the intervals
_LEAST_ERROR = np.array([0.01, 0.01, 0.02])  # keeps the errors' logarithm from a long low tail
_FALSE_ALARMS, _RARE_HEIGHTS = 0.02, 0.001  # shares of the training windows
_FASTEST_FROUDE, _FASTEST = 0.35, 25 * KNOT  # of a model, whose RAOs reach beyond any service speed
_SIMULATING = 0.65  # its share of the time


@dataclass(frozen=True)
class Trained:
    """A network, and its median errors on held-out windows in ln Hs, ln Tp and the direction."""

    network: Network
    seas: int
    errors: Floats


def speeds_for(vessel: Vessel, lowest: float | None, highest: float | None) -> tuple[float, float]:
    """The speeds to train for in m/s: those that are asked for, or else all of hers."""
    low, high = vessel.raos.speed_range
    for speed in (lowest, highest):
        if speed is not None and not vessel.covers(speed):
            raise InputError(
                f"the speed of {speed / KNOT:g} kn is outside the RAOs' {low / KNOT:.3g} to "
                f"{high / KNOT:.3g} kn",
                "Choose a speed within them.",
            )
    usual = math.inf
    if vessel.raos.source != "file":
        unit = GRAVITY * math.sqrt(TAU) / vessel.hull_frequency  # √(gL)
        usual = 0.0 if vessel.follows_surface else min(_FASTEST_FROUDE * unit, _FASTEST)
    if lowest is None:
        lowest = min(float(np.clip(0, low, high)), math.inf if highest is None else highest)
    if highest is None:
        highest = max(min(high, usual), lowest)
    if lowest > highest:
        raise InputError("the lowest speed is above the highest", "Swap the two.")
    return lowest, highest


def train(
    vessel: Vessel,
    speeds: tuple[float, float],
    seas: int | None = None,
    progress: Callable[[float], None] = lambda share: None,
) -> Trained:
    """Her network. The same arguments give the same one. ``progress`` is told the share done."""
    responses = responses_of(vessel)
    if seas is None:
        seas = round(_SEAS * min(_PAIRS / len(pairs(len(responses))[0]), 1) / 1000) * 1000
    if not SEAS_LIMITS[0] <= seas <= SEAS_LIMITS[1]:
        raise InputError(
            f"{seas:,} seas cannot be trained on", "Give {:,} to {:,}.".format(*SEAS_LIMITS)
        )
    with one_blas_thread():
        made = simulated(vessel, speeds, seas, lambda share: progress(_SIMULATING * share))
        order = np.random.default_rng(0).permutation(len(made.features))
        held, taught = np.split(order, [round(_HELD_OUT * seas)])
        answers, held_features = made.answers, made.features[held].astype(np.float32)
        judge_layers = _fit_judge(made.features[taught[: len(made.faulty)]], made.faulty)
        layers = fit(
            made.features,
            answers,
            _ANSWERING,
            taught,
            lambda share: progress(_SIMULATING + (1 - _SIMULATING) * share),
        )
        found, hidden = run(layers, held_features)
        errors = misses(figures(answers[held]), figures(found))
        error_layers, error_ends = _fit_errors(hidden, errors)
    network = Network(
        layers=layers,
        error_layers=error_layers,
        error_ends=error_ends,
        edges=EDGES,
        scales=response_scales(vessel, responses),
        raos=rao_sample(vessel),
        speeds=np.array(speeds),
        durations=np.array([min(DURATIONS), max(DURATIONS)]),
        heights=np.quantile(made.hs, [_RARE_HEIGHTS, 1 - _RARE_HEIGHTS]),
        ranges=made.ranges,
        judge_layers=judge_layers,
        strangest=np.quantile(run(judge_layers, held_features)[0], [1 - _FALSE_ALARMS]),
    )
    return Trained(network, seas, np.median(np.abs(errors), axis=0))


def _fit_judge(sound: Floats, faulty: Floats) -> Layers:
    """A network that tells spoiled windows from sound ones."""
    labels = np.repeat(np.array([0, 1], np.float32), [len(sound), len(faulty)])[:, None]
    return fit(np.vstack([sound, faulty]), labels, _JUDGING)


def _fit_errors(hidden: Floats, errors: Floats) -> tuple[Layers, Floats]:
    """A network for the errors' sizes, and what makes 90 % intervals of those on other windows."""
    cut = 2 * len(errors) // 3
    sizes = np.log(np.abs(errors[:cut]) + _LEAST_ERROR).astype(np.float32)
    layers = fit(hidden[:cut], sizes, _ERRING)
    scaled = errors[cut:] / np.exp(run(layers, hidden[cut:])[0])
    return layers, np.quantile(scaled, [0.05, 0.95], axis=0)
