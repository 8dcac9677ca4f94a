"""A record's measured cross-spectra, and the spectra that a sea would give in their place."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from shipbuoy.arrays import Complexes, Floats
from shipbuoy.errors import UnusableWindowError
from shipbuoy.estimation import forward
from shipbuoy.estimation.forward import BAND_EDGES, CELL_EDGES, CELL_OMEGA, CELL_WIDTHS
from shipbuoy.motions.cross_spectra import Analysis, leg_spectra, periodogram
from shipbuoy.motions.record import Record
from shipbuoy.units import TAU
from shipbuoy.vessel.inertial import motion_of
from shipbuoy.vessel.raos.base import ANTISYMMETRIC
from shipbuoy.vessel.vessel import Vessel
from shipbuoy.waves.sea_state import (
    DIRECTIONS,
    OMEGA,
    Partition,
    SeaState,
)
from shipbuoy.waves.shapes import cos_2s

# Chosen by judgement, all of them.
UNDER_WAY = 1.5  # m/s
WAVE_BAND = (0.3, 2.0)  # rad/s
_LOWEST_AT_REST = 0.21  # rad/s
_SHORTEST = 50.0  # s
_LONG_CRESTED = 700.0  # the s that is as narrow as the grid can show


class Observed:
    """The spectra of a record's legs. Responses are divided by `forward.response_scales`.

    Attributes:
        legs: Each leg's spectra as measured, in SI units.
        views: For each leg, how its courses see the sea.
        edges: Of the bands, which all legs share.
        measured: Scaled, shape (legs, bands, n, n).
        shares: Each leg's share of the record.
    """

    def __init__(self, record: Record, vessel: Vessel, analysis: Analysis = periodogram) -> None:
        if record.valid.sum() * record.interval < _SHORTEST:
            raise UnusableWindowError("Spectra need a window of a minute or more.")
        self.vessel, self.responses = vessel, record.responses
        self.scales = forward.response_scales(vessel, record.responses)
        # Only a ship under way meets waves at the lowest frequencies. At rest they hold nothing
        # but the shape of the sensor's filters.
        self.under_way = bool(np.abs(record.speed).max() > UNDER_WAY)
        lowest = 0.0 if self.under_way else _LOWEST_AT_REST
        self.legs = leg_spectra(record, BAND_EDGES, lowest, analysis)
        self.views = [
            [forward.view(vessel, record.responses, course) for course in leg.courses]
            for leg in self.legs
        ]
        self.edges = self.legs[0].edges
        self.bands = (self.edges[1:] + self.edges[:-1]) / 2
        self.measured = np.array([leg.matrices for leg in self.legs])
        self.measured /= np.outer(self.scales, self.scales)
        lengths = np.array([leg.bins[0] for leg in self.legs])
        self.shares = lengths / lengths.sum()

    def power(self, matrices: Complexes) -> Floats:
        """The diagonals, averaged over the legs: shape (legs, bands, n, n) to (bands, n)."""
        return np.tensordot(self.shares, np.diagonal(matrices, 0, 2, 3).real, 1)

    def predicted(self, sea: SeaState) -> Complexes:
        """The spectra that a sea would give, in the form of ``measured``."""
        by_leg = []
        for leg, views in zip(self.legs, self.views, strict=True):
            true = [v.kernel.cross_spectra(v.weighted(on_cells(sea, v.wave_from))) for v in views]
            by_leg.append(np.tensordot(leg.leakage, np.sum(true, axis=0), 1))
        return np.array(by_leg)


def tells_side(responses: Sequence[str]) -> bool:
    """Whether responses can tell waves from port and from starboard apart."""
    motions = set(map(motion_of, responses))
    in_array = sum("@" in name for name in responses)
    return (len(motions) > 1 and bool(motions & set(ANTISYMMETRIC))) or in_array > 2


def from_waves(omega: Floats, wave_from: Floats, variance: Floats, each_a_system: bool) -> SeaState:
    """The sea of some regular waves, on a grid fine and wide enough to keep their periods."""
    grid = np.geomspace(omega.min() / 1.2, omega.max() * 1.2, 300)
    width = 0.005 if each_a_system else 0.06
    lines = np.exp(-0.5 * np.minimum((np.log(grid / omega[:, None]) / width) ** 2, 100))
    spreads = cos_2s(DIRECTIONS - wave_from[:, None], _LONG_CRESTED if each_a_system else 100)
    lines *= (variance / (lines @ np.gradient(grid)) / spreads.sum(axis=1))[:, None]
    systems = map(Partition, 4 * np.sqrt(variance), TAU / omega, np.degrees(wave_from) % 360)
    density = lines.T @ spreads * len(DIRECTIONS) / TAU
    return SeaState(grid, DIRECTIONS, density, tuple(systems) if each_a_system else ())


def on_cells(sea: SeaState, wave_from: Floats) -> Floats:
    """A sea's variance in the kernel's cells, shape (ω, directions)."""
    variance = _rebinned(sea.density, _edges(sea.omega), CELL_EDGES) * TAU / len(wave_from)
    return np.asarray(variance @ turning(sea.direction, wave_from))


def from_cells(
    variance: Floats, wave_from: Floats, systems: tuple[Partition, ...] = ()
) -> SeaState:
    """The sea with this variance in the kernel's cells, on the grid of all results."""
    density = variance / CELL_WIDTHS[:, None] @ turning(wave_from, DIRECTIONS)
    place = np.interp(np.log(OMEGA), np.log(CELL_OMEGA), np.arange(len(CELL_OMEGA)))
    below = np.minimum(place.astype(int), len(CELL_OMEGA) - 2)
    share = (place - below)[:, None]
    density = density[below] * (1 - share) + density[below + 1] * share
    total = np.gradient(OMEGA) @ density.sum(axis=1) * TAU / len(DIRECTIONS)
    density *= variance.sum() / max(total, 1e-300)
    return SeaState(OMEGA, DIRECTIONS, density.astype(np.float32), systems)


def spread_sea(omega: Floats, spectrum: Floats, wave_from: float, s: float) -> SeaState:
    """The sea with a frequency spectrum and cos-2s spreading, on the grid of all results."""
    density = np.interp(OMEGA, omega, spectrum, 0, 0)
    density *= np.diff(_edges(omega)) @ spectrum / max(np.gradient(OMEGA) @ density, 1e-300)
    spreading = cos_2s(DIRECTIONS - wave_from, min(s, _LONG_CRESTED))
    spreading *= len(DIRECTIONS) / TAU / spreading.sum()
    sea = SeaState(OMEGA, DIRECTIONS, np.outer(density, spreading).astype(np.float32))
    return replace(sea, known_systems=(sea.as_partition(),))


def _edges(centres: Floats) -> Floats:
    middles = (centres[1:] + centres[:-1]) / 2
    return np.concatenate([[2 * centres[0] - middles[0]], middles, [2 * centres[-1] - middles[-1]]])


def _rebinned(density: Floats, old: Floats, new: Floats) -> Floats:
    """The integral of a density over each new band."""
    return np.asarray(np.diff(np.clip(old, new[:-1, None], new[1:, None]), axis=1) @ density)


def turning(old: Floats, new: Floats) -> Floats:
    """The matrix that interpolates around the circle, from evenly spaced directions to others."""
    distance = np.abs((old[:, None] - new + np.pi) % TAU - np.pi) * len(old) / TAU
    return np.asarray(np.maximum(1 - distance, 0))
