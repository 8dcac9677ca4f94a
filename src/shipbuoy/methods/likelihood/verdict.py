"""Whether a fit deserves trust, in sentences."""

import math
from collections.abc import Callable
from functools import lru_cache
from itertools import combinations
from typing import Literal

import numpy as np

from shipbuoy.arrays import Floats
from shipbuoy.errors import UnusableWindowError
from shipbuoy.estimation.observed import WAVE_BAND
from shipbuoy.methods.likelihood import system
from shipbuoy.methods.likelihood.fit import Fit, descend
from shipbuoy.methods.likelihood.model import Model
from shipbuoy.methods.likelihood.posterior import Posterior
from shipbuoy.methods.likelihood.search import merit
from shipbuoy.motions.log import Note
from shipbuoy.units import wrap, wrap_degrees
from shipbuoy.waves.sea_state import BREAKING_STEEPNESS, SeaState, steepness

Blindness = Literal["side", "direction"] | None

# Chosen. In m, as the height of the long waves that would make her wave-made motion. It is lower
# than the other methods' `CALM_HS`, since this fit has taken the background out.
_CALM_MOTION = 0.1
_STILL_MOTION = 0.4  # m; the same for all her motion, where none of it is like waves
_SAME_COST = 1.0  # nats
_HIDING = 6.0  # nats by which still water must beat a real sea

# Fitted on `benchmarks/real_seas.py`, `imperfect.py` and `setup_faults.py`.
_WIDEST_HS = 0.3  # half the interval, as a share of Hs
_WIDEST_DIRECTION = math.radians(50)  # the whole interval, so that `good` means within 25°
_MOST_UNSEEN = 0.55  # of Hs
_MOST_MISFIT = 2.5
_MOST_BEND = 0.5
_MOST_INCOHERENCE = 0.2  # of a response's power
_FARTHEST = 7.5  # the RAO errors' root sum of squares, in their usual standard deviations
_MOST_BACKGROUND = 0.45  # of the variance in the wave band
_PAIR_APART = math.radians(60)  # closer twins are one broad sea, as on the beam


def calm_height(fit: Fit, real_evidence: Callable[[], float] = lambda: -math.inf) -> float | None:
    """The wave height in a calm, else None. Motion unlike waves makes the window unusable.

    ``real_evidence`` gives that of a real sea, where it matters.
    """
    model = fit.model
    waves, measured = _band_variance(fit, fit.likelihood.waves), _band_variance(fit, model.measured)
    everywhere = model.over_legs(fit.likelihood.waves)[:, : model.count].T @ np.diff(model.edges)
    height = 4 * math.sqrt(max(everywhere.mean(), 0) / 3)  # long waves give some 3 scaled units
    if height < _CALM_MOTION / 2 and 4 * math.sqrt(measured.mean() / 3) < _STILL_MOTION:
        return height
    if np.max(waves / measured) > 0.8:
        return None
    if (still := merit(descend(model, model.still_water()))) < merit(fit) - 8:
        return None
    if 4 * math.sqrt(measured.mean() / 3) < _STILL_MOTION:
        # A long hull moves this little in many an ordinary sea.
        if real_evidence() > still - _HIDING:
            return None
        return min(height, _CALM_MOTION)
    raise UnusableWindowError(
        "The motions are not like any that waves make. Check the sensor and the log's columns."
    )


def blindness(fit: Fit) -> Blindness:
    """Whether the responses cannot tell the direction from its mirror image, or from any."""
    model = fit.model
    if {"roll", "pitch"} <= set(model.motions) and len(model.motions) > 2:
        return None  # they can, and the interval says how well

    def as_likely(x: Floats) -> bool:
        return abs(descend(model, x, fit.widths, steps=0).cost - fit.cost) < _SAME_COST

    mirrored, turned = fit.x.copy(), fit.x.copy()
    system.mirror_systems(model.systems(mirrored), model.heading)
    model.systems(turned)[:, system.DIRECTION] += 1.0
    return ("direction" if as_likely(turned) else "side") if as_likely(mirrored) else None


def ambiguity(blind: Blindness, model: Model, sea: SeaState) -> Note | None:
    """A note if no direction can be given for a sea."""
    names, heading = " and ".join(model.responses), model.heading
    if blind != "side":
        return blind and Note(f"The direction of the waves cannot be told from {names} alone.")
    off_bow = abs(wrap_degrees(sea.mean_from_deg - math.degrees(heading)))
    if not 5 < off_bow < 175:
        return None
    return Note(
        f"The waves come from about {off_bow:.0f}° off the bow, but {names} cannot tell on which "
        "side, so no direction is given. That takes roll together with heave or pitch.",
        doubt=True,
    )


def doubts(posterior: Posterior) -> list[Note]:
    """The reasons not to trust the height and the period."""
    sea, (low, high) = posterior.sea, posterior.hs
    reasons = []
    if (high - low) / 2 > _WIDEST_HS * sea.hs_m:
        reasons.append(
            f"The wave height is poorly known: it may be from {low:.1f} to {high:.1f} m."
        )
    if (unseen := 1 - posterior.felt_hs / sea.hs_m) > _MOST_UNSEEN:
        reasons.append(
            f"The waves are short for this hull: {unseen:.0%} of Hs comes from waves that she "
            "hardly feels."
        )
    if any(steepness(s.hs_m, s.tp_s) > 1.1 * BREAKING_STEEPNESS for s in sea.systems):
        reasons.append("The motions ask for a sea steeper than waves can stand.")
    return [Note(reason, doubt=True) for reason in reasons]


def strains(fit: Fit) -> list[Note]:
    """The signs of a poor fit."""
    return [Note(reason, doubt=True) for size, reason in _strains(fit) if size > 1]


def strain(fit: Fit) -> float:
    """How hard the motions were to explain; above 1, that is a reason for doubt."""
    return max(size for size, _ in _strains(fit))


@lru_cache(maxsize=2)
def _strains(fit: Fit) -> list[tuple[float, str]]:
    """Each sign of a poor fit against its limit, and the sentence for it."""
    model = fit.model
    bent = bend(fit)
    errors = fit.x[model.rao] / model.rao_error.prior.sd
    # A mooring may colour a buoy's horizontal motions at will; its Hs rests on heave.
    far = 0 if model.follows_surface else np.linalg.norm(errors[: model.rao_error.shares.start])
    strains = [
        (
            (misfit(fit) - 1) / (_MOST_MISFIT - 1),
            "No sea explains the motions well: the RAOs or a sensor may be wrong.",
        ),
        (
            bent / _MOST_BEND,
            f"The RAOs fit badly: the motions' spectra differ from theirs by {round(bent, 1):.0%}.",
        ),
        (
            float(far) / _FARTHEST,
            "The RAOs are further off than such RAOs usually are; run shipbuoy check.",
        ),
    ]
    loose = model.rao_error.incoherent_shares(fit.x[model.rao])
    text = f"The {model.responses[np.argmax(loose)]} is out of step with the other responses."
    strains.append((float(loose.max()) / _MOST_INCOHERENCE, text))
    if _mirror_pair(fit):
        text = "The sea looks like its own mirror image: a sensor may be out of step with the rest."
        strains.append((1.1, text))
    unusual = fit.likelihood.background[:, : model.count] - model.background.ordinary
    share = _band_variance(fit, unusual.clip(0)) / _band_variance(fit, model.measured)
    for name, part, rms in zip(model.responses, share, _band_rms(fit), strict=True):
        if rms > _STILL_MOTION / 4:
            text = f"Waves do not explain {round(min(part, 1), 1):.0%} of the {name}."
            strains.append((part / _MOST_BACKGROUND, text))
    return strains


def _mirror_pair(fit: Fit) -> bool:
    """Whether two like systems mirror each other about an axis of the ship.

    That is how the fit explains a roll or a pitch that has no phase against the heave.
    """
    for a, b in combinations(fit.model.systems(fit.x), 2):
        like = np.abs(a - b)[[system.LOG_HS, system.LOG_PEAK]] < (0.5, 0.1)
        off_axis = np.sin(a[system.DIRECTION] + b[system.DIRECTION] - 2 * fit.model.heading)
        apart = abs(wrap(a[system.DIRECTION] - b[system.DIRECTION])) > _PAIR_APART
        if like.all() and apart and abs(off_axis) < 0.4 and not fit.model.follows_surface:
            return True
    return False


def direction_doubts(posterior: Posterior) -> list[Note]:
    """The reason not to trust the mean direction."""
    sea, width = posterior.sea, posterior.direction[1] - posterior.direction[0]
    if width <= _WIDEST_DIRECTION:
        return []
    text = f"The mean direction is known only to ±{math.degrees(width) / 2:.0f}°"
    if len(sea.systems) > 1 and sea.spread_deg > 60:
        text += ", since the waves come from opposite sides: read each system's own"
    return [Note(f"{text}.", doubt=True)]


def misfit(fit: Fit) -> float:
    """The residuals' sum of squares over what chance alone would give."""
    model, fitted = fit.model, fit.likelihood
    whitened = ((fitted.waves + fitted.background)[:, None] @ fitted.whitening)[:, 0]
    expected = whitened[:, : model.count].sum(axis=1) ** 2 / model.bins
    return float(np.sum(fitted.residual**2) / expected.sum())


def bend(fit: Fit, with_roll: bool = False) -> float:
    """How far the fitted RAO error moves the spectra, as a share."""
    model = fit.model
    x = fit.x.copy()
    x[model.rao] = model.rao_error.prior.mean
    others = [i for i, name in enumerate(model.motions) if with_roll or name != "roll"] or [0]
    bent, plain = (
        model.matrices(waves)[:, others][:, :, others]
        for waves in (fit.likelihood.waves, model.waves(x))
    )
    width = np.diff(model.edges)
    size = np.sqrt(width @ np.diagonal(bent, 0, 1, 2).real + 1e-30)
    change, *sizes = (
        width @ np.linalg.norm(matrices / np.outer(size, size), axis=(1, 2))
        for matrices in (bent - plain, bent, plain)
    )
    return float(change / (max(sizes) + 1e-30))


def _band_variance(fit: Fit, packed: Floats) -> Floats:
    model = fit.model
    width = np.diff(np.clip(model.edges, *WAVE_BAND))
    return np.asarray(width @ model.over_legs(packed)[:, : model.count] + 1e-30)


def _band_rms(fit: Fit) -> Floats:
    """Each response's rms in the wave band, as the height of ordinary waves that would give it."""
    return np.sqrt(_band_variance(fit, fit.model.measured))
