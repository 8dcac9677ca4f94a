"""The forward model that all methods share: from a sea to the motions' cross-spectra.

Doppler is mapped forwards. Fine (ω, β) cells drop their response into the bands of their |ω_e|,
conjugated where ω_e < 0. The one-to-three problem of following seas, and its singular Jacobian,
then never arise.
"""

import copy
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
from scipy import sparse

from shipbuoy.arrays import Complexes, Floats, Integers
from shipbuoy.motions.legs import Course
from shipbuoy.units import KNOT, TAU, wrap
from shipbuoy.vessel.inertial import motion_of
from shipbuoy.vessel.vessel import AIR_GAP, Vessel
from shipbuoy.waves.dispersion import encounter_frequency, relative_heading, wavenumber


def _spaced(start: float, *stretches: tuple[float, float, float]) -> Floats:
    """Edges from (end, least width, relative width) stretches."""
    edges = [start]
    for end, least, relative in stretches:
        while edges[-1] < end:
            edges.append(edges[-1] + max(least, relative * edges[-1]))
    return np.array(edges)


# Bands of encounter frequency: six bins of a half-hour record, or 4.5 % where that is more.
BAND_EDGES = _spaced(0.07, (1.6, 0.021, 0.045), (3.7, 0, 0.08))
BANDS = (BAND_EDGES[1:] + BAND_EDGES[:-1]) / 2

# Cells of the sea.
CELL_EDGES = _spaced(0.18, (1.1, 0.012, 0.036), (3.8, 0, 0.07))
CELL_OMEGA = np.sqrt(CELL_EDGES[1:] * CELL_EDGES[:-1])
CELL_WIDTHS = np.diff(CELL_EDGES)
CELL_BETA = np.radians(np.arange(0.0, 360.0, 5.0))

# Chosen, as the grids above are, for errors well below a record's own scatter.
_FINE_OMEGA = 3  # RAO samples to a cell, which keep a sharp roll peak
_NEGLIGIBLE = 1e-6  # of the scaled responses' power
_SPEED_STEP = 0.1 * KNOT
_BLUR = (0.1, np.radians(25.0))  # in ln ω and in β


@cache
def pairs(count: int) -> tuple[Integers, Integers]:
    """The row and column of each distinct entry of a Hermitian matrix, the diagonal first."""
    row, column = np.triu_indices(count, 1)
    return np.append(np.arange(count), row), np.append(np.arange(count), column)


@dataclass(frozen=True, eq=False)
class Channels:
    """Where each quantity lies in a kernel's entries, once the complex pairs are read as reals.

    Attributes:
        power: Each response's auto-spectrum.
        blurred_power: The auto-spectrum that RAOs blurred over frequency and heading would give.
            It lies in the imaginary part of the auto-spectrum, which has no other use.
        cross: The real and the imaginary part of each cross-spectrum, in turn.
    """

    power: Integers
    blurred_power: Integers
    cross: Integers


@cache
def channels(count: int) -> Channels:
    """The layout for a number of responses."""
    own = 2 * np.arange(count)
    return Channels(own, own + 1, np.arange(2 * count, count * (count + 1)))


@dataclass(frozen=True, eq=False)
class Kernel:
    """The linear map from the variance in each cell to cross-spectral densities, at one speed.

    Responses are divided by `response_scales`. The entries are laid out as `Channels` says.

    Attributes:
        entries: All of the map that is not zero, with a row for each frequency, band and heading,
            in that order. Shape (rows, pairs).
        cells: The cell of each row, counted through (ω, β).
        ends: Where the rows of each frequency and band end.
        doppler: The share of each cell's variance that falls in each band.
        gain: How strongly the ship feels each cell, about 1 in long waves; shape (ω, β).
    """

    entries: Complexes
    cells: Integers
    ends: Integers
    doppler: sparse.csr_array
    gain: Floats

    @property
    def pair_count(self) -> int:
        """Of responses, each with itself included."""
        return int(self.entries.shape[1])

    def by_frequency(self, seas: Floats) -> Complexes:
        """What each wave frequency adds: shape (seas, ω, β) to (seas, ω, bands, pairs)."""
        weights = seas.astype(np.float32, copy=False).reshape(len(seas), -1).take(self.cells, 1)
        sums = copy.copy(_summing(self, len(seas)))
        sums.data = weights.ravel()
        out = (sums @ self.entries.view(np.float32)).view(np.complex64)
        return np.asarray(out.reshape(len(seas), len(CELL_OMEGA), len(BANDS), -1))

    def dense(self) -> Complexes:
        """The whole map, shape (ω, β, bands, pairs)."""
        out = np.zeros((self.gain.size, len(BANDS), self.pair_count), np.complex64)
        bands = np.repeat(np.arange(len(self.ends)) % len(BANDS), np.diff(self.ends, prepend=0))
        out[self.cells, bands] = self.entries
        return out.reshape(*self.gain.shape, *out.shape[1:])

    def separable(self, spectra: Floats, spreadings: Floats) -> Complexes:
        """Every product of (s, ω) spectra and (d, β) spreadings, as (s × d, bands, pairs)."""
        spread = self.by_frequency(np.repeat(spreadings[:, None], len(CELL_OMEGA), 1))
        spectra = np.where(spectra > 1e-12, spectra, 0).astype(np.float32)
        products = spectra @ spread.reshape(*spread.shape[:2], -1).view(np.float32)
        return np.asarray(
            products.view(np.complex64).swapaxes(0, 1).reshape(-1, len(BANDS), self.pair_count)
        )

    def cross_spectra(self, sea: Floats) -> Complexes:
        """The Hermitian matrices of one sea: shape (ω, β) to (bands, n, n)."""
        entries = self.by_frequency(sea[None])[0].sum(axis=0)
        count = int(np.sqrt(2 * self.pair_count))
        row, column = pairs(count)
        entries[:, :count] = entries[:, :count].real  # without the blurred power
        matrices = np.zeros((len(BANDS), count, count), complex)
        matrices[:, column, row], matrices[:, row, column] = entries.conj(), entries
        return matrices


@lru_cache(maxsize=16)
def _summing(kernel: Kernel, count: int) -> sparse.csr_array:
    """The pattern of the matrix that sums a kernel's rows for several seas."""
    size, starts = len(kernel.cells), np.zeros(count * len(kernel.ends) + 1, np.int32)
    starts[1:] = (kernel.ends + size * np.arange(count)[:, None]).ravel()
    columns = np.tile(np.arange(size, dtype=np.int32), count)
    return sparse.csr_array(
        (np.empty(len(columns), np.float32), columns, starts), (len(starts) - 1, size)
    )


@lru_cache(maxsize=32)
def response_scales(vessel: Vessel, responses: tuple[str, ...]) -> Floats:
    """Each response's rms RAO in ordinary waves, which brings all units to one size."""
    omega = CELL_OMEGA[CELL_OMEGA < 1.5, None]
    speed = float(np.clip(0, *vessel.raos.speed_range))
    power = np.abs(vessel.transfer(responses, speed, omega, CELL_BETA[::3])) ** 2
    scales = np.sqrt(power.mean(axis=(1, 2)))
    return np.where(scales > 0, scales, 1.0)


def kernel(vessel: Vessel, responses: tuple[str, ...], speed: float) -> Kernel:
    """The kernel at the nearest tenth of a knot."""
    return _kernel(vessel, responses, round(speed / _SPEED_STEP))


@lru_cache(maxsize=20)  # about 1 MB each
def _kernel(vessel: Vessel, responses: tuple[str, ...], speed_steps: int) -> Kernel:
    speed = speed_steps * _SPEED_STEP
    count, cells = len(responses), len(CELL_OMEGA)
    place = np.arange(cells * _FINE_OMEGA + 1) / _FINE_OMEGA
    edges = np.interp(place, np.arange(cells + 1), CELL_EDGES)
    omega = (edges[1:] + edges[:-1])[:, None] / 2
    raos = vessel.transfer(responses, speed, omega, CELL_BETA)
    motions = tuple(map(motion_of, responses))
    plain = raos if motions == responses else vessel.transfer(motions, speed, omega, CELL_BETA)
    gain = _gain(motions, plain, wavenumber(omega, vessel.depth))
    raos = (raos / response_scales(vessel, responses)[:, None, None]).astype(np.complex64)
    row, column = pairs(count)
    products = raos[row] * raos[column].conj()
    blurred_power = _blurred(products[:count].real, omega[:, 0])
    products[:count] = products[:count].real + 1j * blurred_power

    fine, band, share, overtaken = _doppler(edges, speed, vessel.depth)
    frequency, heading = fine // len(CELL_BETA) // _FINE_OMEGA, fine % len(CELL_BETA)
    entries = products.reshape(len(row), -1).T[fine]
    entries[overtaken, count:] = entries[overtaken, count:].conj()
    entries *= (share / np.diff(BAND_EDGES)[band])[:, None].astype(np.float32)
    entries[np.abs(entries) < 1e-14] = 0  # subnormal products are slow
    # What no sea with an ω⁻⁴ tail could lift above a sensor's noise is left out.
    power = products[:count].real.max(axis=0).ravel()[fine]
    felt = power * np.minimum(CELL_OMEGA[frequency] ** -4, 1) > _NEGLIGIBLE
    cell = frequency * len(CELL_BETA) + heading
    rows = _rows(entries[felt], frequency[felt], band[felt], heading[felt])
    doppler = sparse.csr_array((share, (band, cell)), (len(BANDS), cells * len(CELL_BETA)))
    return Kernel(*rows, doppler, gain.reshape(cells, _FINE_OMEGA, -1).mean(axis=1))


def _rows(
    entries: Complexes, frequency: Integers, band: Integers, heading: Integers
) -> tuple[Complexes, Integers, Integers]:
    """The fine cells' entries, summed into the ``entries``, ``cells`` and ``ends`` of a kernel."""
    shape = (len(CELL_OMEGA), len(BANDS), len(CELL_BETA))
    places, row = np.unique(
        np.ravel_multi_index((frequency, band, heading), shape), return_inverse=True
    )
    ones = np.ones(len(row), np.float32)
    summing = sparse.csc_array((ones, row, np.arange(len(row) + 1)), (len(places), len(row)))
    frequency, _, heading = np.unravel_index(places, shape)
    ends = np.cumsum(np.bincount(places // shape[2], minlength=shape[0] * shape[1]), dtype=np.int32)
    return np.asarray(summing @ entries), frequency * shape[2] + heading, ends


def _doppler(
    edges: Floats, speed: float, depth: float | None
) -> tuple[Integers, Integers, Floats, Integers]:
    """Each overlap of a fine cell with a band: the cell, the band, the share, and ω_e < 0."""
    omega = (edges[1:] + edges[:-1])[:, None] / 2
    step = TAU / len(CELL_BETA)
    centre = encounter_frequency(omega, CELL_BETA, speed, depth)
    along = np.diff(encounter_frequency(edges[:, None], CELL_BETA, speed, depth), axis=0)
    across = wavenumber(omega, depth) * speed * np.sin(CELL_BETA) * step
    half = np.maximum(np.hypot(along, across), 1e-6).ravel() / 2  # a box of the same variance
    low, high = np.abs(centre).ravel() - half, np.abs(centre).ravel() + half
    first = np.maximum(np.searchsorted(BAND_EDGES, low, "right") - 1, 0)
    reached = np.minimum(np.searchsorted(BAND_EDGES, high), len(BANDS)) - first
    cell = np.repeat(np.arange(len(first)), reached)
    band = np.arange(len(cell)) + (first + reached - np.cumsum(reached))[cell]
    overlap = np.minimum(high[cell], BAND_EDGES[band + 1]) - np.maximum(low[cell], BAND_EDGES[band])
    share = overlap / (2 * half[cell] * _FINE_OMEGA)
    return cell, band, share, np.flatnonzero(centre.ravel()[cell] < 0)


def _blurred(power: Floats, omega: Floats) -> Floats:
    def smoother(distance: Floats, width: float) -> Floats:
        weights = np.exp(-0.5 * np.minimum((distance / width) ** 2, 40))
        return np.asarray(weights / weights.sum(axis=1, keepdims=True), np.float32)

    over_omega = smoother(np.log(omega[:, None] / omega), _BLUR[0])
    over_beta = smoother(wrap(CELL_BETA[:, None] - CELL_BETA), _BLUR[1])
    return np.asarray(over_omega @ power @ over_beta)


def _gain(responses: tuple[str, ...], raos: Complexes, k: Floats) -> Floats:
    """The summed power of the responses, each against the wave's own height or slope."""
    total = np.zeros(raos.shape[1:])
    for name, rao in zip(responses, raos, strict=True):
        power = np.abs(rao) ** 2
        if name == "pitch":
            total += power / k**2
        elif name in ("roll", "yaw"):
            total += np.minimum(power / k**2, 1) / 2  # a resonance is no surer for being large
        elif name in ("surge", "sway", "heave", AIR_GAP):
            total += power
        else:
            total += power / max(power.max(), 1e-300)
    return total


@dataclass(frozen=True, eq=False)
class View:
    """How one course sees the sea.

    Attributes:
        speed: In m/s.
        kernel: At that speed.
        wave_from: The compass direction of each of the kernel's headings.
        smear: Averages a sea over β as the ship's yawing or turning does; None if she held steady.
        share: The course's share of its leg.
    """

    speed: float
    kernel: Kernel
    wave_from: Floats
    smear: Floats | None
    share: float

    def weighted(self, seas: Floats) -> Floats:
        """Seas on ``wave_from``, as the kernel must get them; the last axis is direction."""
        return seas * np.float32(self.share) if self.smear is None else seas @ self.smear


def view(vessel: Vessel, responses: tuple[str, ...], course: Course) -> View:
    """The view from one course."""
    count = len(CELL_BETA)
    # Sharing each sample between two cells would widen a steady course; rounding does not.
    cells = np.round(course.yawing * count / TAU).astype(int)
    heading = course.heading - np.average(cells, weights=course.weights) * TAU / count
    shares = np.bincount(cells % count, course.weights, count).astype(np.float32)
    index = np.arange(count)
    return View(
        course.speed,
        kernel(vessel, responses, course.speed),
        relative_heading(CELL_BETA, heading),
        shares[(index - index[:, None]) % count] if cells.any() else None,
        float(shares.sum()),
    )
