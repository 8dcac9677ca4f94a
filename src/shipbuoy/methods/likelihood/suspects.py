"""Faults of the set-up: a likelier way to read the responses, or one that the rest contradict."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from shipbuoy.arrays import Floats
from shipbuoy.methods.likelihood import system, verdict, wishart
from shipbuoy.methods.likelihood.detail import fit_detail
from shipbuoy.methods.likelihood.fit import Fit
from shipbuoy.methods.likelihood.model import Model
from shipbuoy.methods.likelihood.prior import Group
from shipbuoy.methods.likelihood.rivals import Rivals
from shipbuoy.methods.likelihood.search import merit, search_from
from shipbuoy.methods.likelihood.starts import Dictionary
from shipbuoy.methods.likelihood.systems_posterior import readings
from shipbuoy.motions.log import Note
from shipbuoy.motions.record import Record
from shipbuoy.units import KNOT, wrap
from shipbuoy.vessel.vessel import Vessel

# All fitted on `benchmarks/setup_faults.py`.
_EXACT = 1.3  # times the narrowest prior width: RAOs that fit this well leave nothing to explain
_MARGIN = (3.0, 8.0)  # nats, and more for each unit of RAO error that the other reading needs
_HOPELESS = 15.0  # nats behind in the dictionary; such a reading is not fitted
_SUSPICIOUS, _CONTRADICTED = 0.5, 1.3  # strains
_SWAPPABLE = (("roll", "pitch"), ("roll_rate", "pitch_rate"))
_CLEARLY_BEST = 0.6  # of the next lowest strain


def misreading(record: Record, vessel: Vessel, rivals: Rivals) -> list[Note]:
    """A note if the log is likelier read in another way.

    Heave against pitch reversed turns head seas into following seas, and only the hull's asymmetry
    or her speed shows it. A flipped roll is exactly the sea from the other side, so no steady
    window shows that.
    """
    fit = rivals.fits[0]
    model = fit.model
    if fit.likely_widths()[Group.RAO] < _EXACT * model.rao_error.uncertainty.widths[0][0]:
        return []
    to_beat = rivals.dictionary.scored_systems(1)[0][0] - _HOPELESS
    for words, mixing, factor, start in _readings(record, vessel, fit):
        if factor == 1 and np.array_equal(mixing, np.diag(mixing.diagonal())):
            rival, dictionary = model.with_signs(mixing.diagonal()), rivals.dictionary
        else:
            other = replace(record, motions=mixing @ record.motions, speed=record.speed * factor)
            rival = Model(other, vessel, model.sea_state_prior, model.installation)
            if rival.bands.shape != model.bands.shape:
                continue
            # Evidence compares only under the same weights and nugget on the same motions.
            scaled = mixing * model.scales / model.scales[:, None]
            rival.weights = model.weights
            rival.nugget = wishart.pack(scaled @ wishart.unpack(model.nugget) @ scaled.T)
            dictionary = Dictionary(rival)
        score, sea = dictionary.scored_systems(1, rival)[0]
        if score < to_beat:
            continue
        found = search_from(rival, [start[model.rao.stop :], sea], fit.widths)
        margin = _MARGIN[0] + _MARGIN[1] * found.likely_widths()[Group.RAO] ** 2
        if merit(found) - merit(fit) > margin:
            text = f"The motions fit better with {words}; run shipbuoy check."
            return [Note(text, doubt=True, kind="misreading")]
    return []


def _readings(
    record: Record, vessel: Vessel, fit: Fit
) -> Iterator[tuple[str, Floats, float, Floats]]:
    """Words, the matrix on the responses, the factor on the speed, and a start for the fit."""
    names, same = np.array(fit.model.motions), np.eye(len(record.responses))
    model = fit.model

    def mirrored(axis: float | None) -> Floats:
        x = fit.x.copy()
        if axis is not None:
            system.mirror_systems(model.systems(x), model.heading + axis)
        return x

    if "heave" in names and list(names).count("pitch") == 1:
        signs = np.diag(np.where(names == "pitch", -1.0, 1.0))
        yield "the sign of heave or pitch flipped", signs, 1.0, mirrored(np.pi / 2)
    if verdict.strain(fit) < _SUSPICIOUS:
        return
    if model.under_way and vessel.covers(float(record.speed.max()) / KNOT):
        yield "the speed read as m/s, not knots", same, 1 / KNOT, mirrored(None)
    if any(set(pair) <= set(record.responses) for pair in _SWAPPABLE):
        order = np.arange(len(names))
        both = np.array([list(names).index(name) for name in ("roll", "pitch")])
        order[both] = both[::-1]
        yield "roll and pitch swapped", same[order], 1.0, mirrored(np.pi / 4)


def without_culprit(record: Record, vessel: Vessel, rivals: Rivals) -> tuple[Rivals, Note] | None:
    """The fits without the one response that the others contradict, if there is such a one."""
    if len(record.responses) < 3 or vessel.follows_surface:
        return None
    if (
        verdict.strain(rivals.fits[0]) < _CONTRADICTED
        or verdict.strain(rivals.real.fit) < _CONTRADICTED
    ):
        return None
    if rivals.grow() and verdict.strain(rivals.fits[0]) < _CONTRADICTED:
        return None
    fit = rivals.polished()[0]
    trials = []
    for index, name in enumerate(record.responses):
        rest = record.responses[:index] + record.responses[index + 1 :]
        fewer = replace(record, responses=rest, motions=np.delete(record.motions, index, axis=0))
        model = Model(fewer, vessel, fit.model.sea_state_prior, fit.model.installation)
        others = Rivals(model, record.wind)
        if len(fit.model.systems(fit.x)) > 1:
            others.grow()
        others.fits = others.polished()
        trials.append((verdict.strain(others.fits[0]), name, others))
    (strain, name, others), (next_strain, _, _) = sorted(trials, key=lambda trial: trial[0])[:2]
    if strain > _CLEARLY_BEST * min(next_strain, 1.2) or _agree(fit, others.fits[0]):
        return None
    text = (
        f"The {name} contradicts the other responses and is left out. "
        "Check its unit, its sensor and its RAO with shipbuoy check."
    )
    return others, Note(text, doubt=True, kind="contradiction")


def _agree(a: Fit, b: Fit) -> bool:
    """Whether two fits give the same height and angle off the bow, so that nothing is gained."""
    (hs_a, _, from_a), (hs_b, _, from_b) = (readings(fit, fit_detail(fit))[0] for fit in (a, b))
    off_bow = np.abs(wrap(np.array([from_a, from_b]) - a.model.heading))
    return bool(abs(hs_a - hs_b) < 0.15 and abs(off_bow[0] - off_bow[1]) < np.radians(15))
