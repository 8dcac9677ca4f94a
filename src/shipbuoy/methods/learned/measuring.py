"""From a record to the window that the network is told."""

import math
from dataclasses import replace

import numpy as np

from shipbuoy.errors import UnusableWindowError
from shipbuoy.estimation.observed import UNDER_WAY
from shipbuoy.estimation.solution import CALM_HS
from shipbuoy.methods.learned import keeping
from shipbuoy.methods.learned.features import Windows
from shipbuoy.methods.learned.network import Network
from shipbuoy.motions.cross_spectra import leg_spectra
from shipbuoy.motions.legs import split_legs
from shipbuoy.motions.record import Record
from shipbuoy.vessel.inertial import GRAVITY_TILT, motion_of, order_of, split_sensor
from shipbuoy.vessel.vessel import Vessel

_SHORTEST = 50.0  # s; chosen, as for the other spectral methods
_SLOWEST_WAVES = 0.3  # rad/s; chosen: slower motion is of waves only if she overtakes them


def longest_leg(record: Record) -> Record:
    """The part of a record that was sailed on her longest steady course."""
    valid = record.valid
    leg = max(split_legs(record), key=lambda leg: int(valid[leg].sum()))
    motions, heading, speed = record.motions[:, leg], record.heading[leg], record.speed[leg]
    return replace(record, motions=motions, heading=heading, speed=speed)


def window_of(record: Record, vessel: Vessel, network: Network) -> tuple[Windows, tuple[str, ...]]:
    """The record as the network is told it, and which of its responses went in."""
    names, valid = keeping.responses_of(vessel), record.valid
    if (duration := valid.sum() * record.interval) < _SHORTEST:
        raise UnusableWindowError("Spectra need a window of a minute or more.")
    steady = np.zeros(len(valid))
    (leg,) = leg_spectra(replace(record, heading=steady, speed=steady), network.edges)
    bands = (leg.edges[1:] + leg.edges[:-1]) / 2

    # A rate or a vertical acceleration is integrated to the motion that the network knows.
    factors, used = np.zeros((len(bands), len(names), len(record.responses)), complex), []
    for column, name in enumerate(record.responses):
        if name in names:
            factors[:, names.index(name), column] = 1
        elif motion_of(name) in names and name not in GRAVITY_TILT and not split_sensor(name)[1]:
            filtered = vessel.as_logged(motion_of(name), bands) / vessel.as_logged(name, bands)
            factors[:, names.index(motion_of(name)), column] = filtered / (1j * bands) ** order_of(
                name
            )
        else:
            continue
        used.append(name)
    if not used:
        raise UnusableWindowError(
            f"The network was trained on {', '.join(names)}, and the window has none of them. List "
            "what she logs as responses under [sensor] in the vessel file, and train again."
        )
    factors /= network.scales[:, None]
    spectra = factors @ leg.matrices @ factors.conj().swapaxes(1, 2)
    spectra = np.pad(spectra, [(0, len(network.edges) - len(leg.edges)), (0, 0), (0, 0)])
    speed = np.clip([record.speed[valid].mean()], *network.speeds)
    present, length = np.array([factors.any(axis=(0, 2))]), np.clip([duration], *network.durations)
    return Windows(names, network.edges, spectra[None], present, speed, length), tuple(used)


def calm_height(window: Windows) -> float | None:
    """The height in m of the long waves that would move her so little, if that is a flat calm."""
    power = window.power[0][:, window.present[0]]
    power = (power - power.min(axis=0)).mean(axis=1) / 3  # long waves give some 3
    slow, height = (
        4 * math.sqrt(np.diff(part(window.edges, _SLOWEST_WAVES)) @ power)
        for part in (np.minimum, np.maximum)
    )
    overtaking = abs(window.speed[0]) > UNDER_WAY and slow > 4 * CALM_HS
    return height if height < CALM_HS and not overtaking else None
