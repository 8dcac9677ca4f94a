"""Direction and period from phase-time-path differences, without RAOs (Dirdal 2024)."""

import math
from dataclasses import replace

import numpy as np
from scipy.ndimage import gaussian_filter1d

from shipbuoy.errors import UnusableWindowError
from shipbuoy.estimation.solution import CALM_HS, Solution, calm
from shipbuoy.methods.ptpd.layout import Layout, lay_out
from shipbuoy.methods.ptpd.options import Options
from shipbuoy.methods.ptpd.tracker import EDGES, Track, Tracker
from shipbuoy.motions.log import Note
from shipbuoy.motions.record import Record, RecordNeeds
from shipbuoy.units import TAU, Z_90
from shipbuoy.vessel.array import geometry
from shipbuoy.vessel.vessel import Vessel
from shipbuoy.waves.sea_state import DIRECTIONS, SeaState
from shipbuoy.waves.shapes import cos_2s

NEEDS = RecordNeeds(tones=True, array=True)

__all__ = ["NEEDS", "Options", "solve"]

_OMEGA = np.sqrt(EDGES[1:] * EDGES[:-1])
# All chosen by judgement; benchmarks/ptpd.py measures the result.
_LEAST_SYSTEM = 0.05  # of the energy
_SPREADING = 60.0  # the s that is assumed
_RESOLUTION = 0.012  # rad/s; smooths over the steps between the FFT's frequencies
_MODEL_ERROR = math.radians(4)  # of direction; no length of record averages it out
_WIDEST = math.radians(30)  # half of the 90 % interval of a good direction


def solve(record: Record, vessel: Vessel, options: Options) -> Solution:
    """The wave systems that the phase differences across an array show."""
    layout = lay_out(record.responses, vessel, options)
    tracker = Tracker(record.interval, layout, vessel, options)
    rows = [record.responses.index(name) for name in layout.responses]
    tracker.feed(record.motions[rows], record.heading, record.speed)
    found = tracker.systems()
    if not found.seconds:
        raise UnusableWindowError(
            "The method ptpd needs 70 s of motions at a steady heading and speed."
        )
    total = sum(float(track.energy.sum()) for track in found.tracks)
    has_height = vessel.follows_surface or vessel.particulars is not None
    if (height := 4 * math.sqrt(total / found.seconds)) < CALM_HS:
        return replace(calm(height), calm_hs=height if has_height else None)

    tracks = [t for t in found.tracks if t.energy.sum() >= _LEAST_SYSTEM * total]
    kept = sum(float(track.energy.sum()) for track in tracks)
    seas = [_sea(track, total / kept / found.seconds) for track in tracks]
    density = np.sum([sea.density for sea in seas], axis=0)
    sea = SeaState(_OMEGA, DIRECTIONS, density, tuple(sea.as_partition() for sea in seas))
    main = tracks[0].filter
    stray = sum(track.energy.sum() for track in tracks[1:]) / kept
    error = math.sqrt(main.covariance[0, 0] + _MODEL_ERROR**2)
    error = math.hypot(error, stray * math.radians(sea.spread_deg))
    half = min(Z_90 * error, math.pi - 1e-6)
    factor = math.exp(Z_90 * math.sqrt(main.covariance[1, 1]) / main.state[1] / 2)
    flags = {
        kind
        for track in tracks
        for kind in track.flagged
        if sum(t.flagged.get(kind, 0) for t in tracks) > 0.5 * kept
    }
    notes = _notes(flags, layout, vessel, has_height)
    if half > _WIDEST:
        notes.append(Note("The phase differences do not agree on one direction.", doubt=True))
    if (used := found.seconds / (record.valid.sum() * record.interval)) < 0.7:
        notes.append(Note(f"Only {used:.0%} of the window is steady enough to be used."))
    measured = options.relative_heading_deg is None and "resonant" not in flags
    return Solution(
        sea,
        tp_90=(sea.tp_s / factor, sea.tp_s * factor),
        direction_90=(-half, half) if measured else None,
        has_direction="ambiguous" not in flags,
        has_spread=False,
        has_height=has_height,
        responses=layout.responses,
        notes=tuple(notes),
    )


def _sea(track: Track, scale: float) -> SeaState:
    """A system's spectrum, smoothed in step with its width so that a regular wave stays sharp."""
    shares = np.cumsum(track.energy) / track.energy.sum()
    low, high = np.searchsorted(shares, [0.25, 0.75])
    width = max(0.22 * float(high - low), _RESOLUTION / float(np.diff(EDGES)[low]), 1.5)
    spectrum = gaussian_filter1d(track.energy * scale, width)
    spreading = cos_2s(DIRECTIONS - track.filter.state[0], _SPREADING)
    spreading *= len(DIRECTIONS) / TAU / spreading.sum()
    density = np.outer(spectrum / np.diff(EDGES), spreading)
    return SeaState(_OMEGA, DIRECTIONS, density.astype(np.float32))


def _notes(flags: set[str], layout: Layout, vessel: Vessel, has_height: bool) -> list[Note]:
    shortest = TAU / layout.bandwidth
    doubts = {
        "ambiguous": "Several directions fit the aliased phases, so none is given.",
        "misfit": "The phase differences do not fit a wave of this period: the sea may be "
        "confused, or she does not follow its slope.",
        "short": f"The waves are near the shortest that she follows, {shortest:.1f} s.",
        "resonant": "She meets the waves near or above her roll resonance, where roll no longer "
        "follows their slope: the direction, and even its side, may be wrong.",
    }
    notes = [Note(text, doubt=True) for kind, text in doubts.items() if kind in flags]
    if "aliased" in flags:
        spacing = geometry(layout.positions.tolist()).spacing
        text = (
            f"The sensors' spacing of up to {spacing:.0f} m aliases these waves, "
            "so the phases are unwrapped with the dispersion relation."
        )
        notes.append(Note(text))
    if not has_height:
        notes.append(Note("No wave height is given, since the vessel file has no particulars."))
    elif not vessel.follows_surface:
        text = (
            "The height is from the heave of a box of her size, "
            f"and misses most waves shorter than {shortest:.1f} s."
        )
        notes.append(Note(text))
    return notes
