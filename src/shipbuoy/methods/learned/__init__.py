"""A small neural network that was trained on simulations of one vessel.

It is a learned estimator by regression in the frequency domain (Dirdal 2024, §3.2.2), and
``docs/learned.md`` explains it. `training` teaches a `network` the `answers` to the `features` of
simulated `examples` by `descent`, and `keeping` stores it. `doubts` says when a window is unlike
them.
"""

import math
from pathlib import Path

import numpy as np

from shipbuoy.estimation import forward
from shipbuoy.estimation import options as shared
from shipbuoy.estimation.solution import Solution, calm
from shipbuoy.estimation.verdict import with_felt
from shipbuoy.methods.learned import doubts, keeping, measuring
from shipbuoy.methods.learned.answers import sea_of
from shipbuoy.methods.learned.network import run
from shipbuoy.motions.legs import Course
from shipbuoy.motions.log import Note
from shipbuoy.motions.record import Record, RecordNeeds
from shipbuoy.vessel.vessel import Vessel

NEEDS = RecordNeeds()

_SPEED_STEP = 1.0  # m/s; what she feels changes little with speed, and each new kernel takes time


class Options(shared.Options):
    """``learned`` has no settings; those of its network are given to ``shipbuoy train``."""


def files(vessel: Vessel) -> list[Path]:
    """The file of her network, once it has proved sound."""
    keeping.load(vessel)
    return [keeping.find(vessel)]


def solve(record: Record, vessel: Vessel, options: Options) -> Solution:
    """Estimate the sea in one record."""
    network, reasons = keeping.load(vessel), []
    if unsteady := doubts.unsteady(record):
        record = measuring.longest_leg(record)
        reasons.append(unsteady)
    window, used = measuring.window_of(record, vessel, network)
    if (height := measuring.calm_height(window)) is not None:
        return calm(height)
    features = window.features()
    answer, hidden = run(network.layers, np.clip(features, *network.ranges))
    hand, heading = float(window.hand[0]), float(record.heading[record.valid].mean())
    sea = sea_of(answer[0], float(window.size[0]), hand, heading)
    hs_ends, tp_ends, direction_ends = network.intervals(hidden)[0].T
    direction_ends = np.clip(np.sort(hand * direction_ends), -0.999 * math.pi, 0.999 * math.pi)
    sided = len(used) > 1 and bool((window.sided & window.present[0]).any())

    reasons += doubts.untrained(network, window, record, vessel)
    reasons += doubts.unfamiliar(network, features, sea.hs_m)
    reasons += doubts.overtaken(sea, heading, float(window.speed[0]))
    reasons += doubts.against_heave(network, window, sea, heading, vessel)
    reasons += doubts.uncertain(sea, hs_ends, direction_ends if sided else None)
    notes = [Note(reason, doubt=True) for reason in reasons]
    if not sided:
        notes.append(
            Note(f"No direction is given, since {' and '.join(used)} cannot tell the side.")
        )
    found = Solution(
        sea,
        hs_90=(sea.hs_m * math.exp(hs_ends[0]), sea.hs_m * math.exp(hs_ends[1])),
        tp_90=(sea.tp_s * math.exp(tp_ends[0]), sea.tp_s * math.exp(tp_ends[1])),
        direction_90=(float(direction_ends[0]), float(direction_ends[1])),
        has_direction=sided,
        responses=used,
        notes=tuple(notes),
    )
    speed = np.clip(round(window.speed[0] / _SPEED_STEP) * _SPEED_STEP, *network.speeds)
    course = Course(float(speed), heading, np.zeros(1), np.ones(1))
    return with_felt(found, [[forward.view(vessel, used, course)]], np.ones(1))
