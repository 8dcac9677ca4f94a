"""Measured response spectra beside those that a sea should give, after Bågfeldt (2018, §3.3)."""

import math

import numpy as np

from shipbuoy.methods.likelihood.fitting import start_system
from shipbuoy.trust.check.findings import Comparison
from shipbuoy.trust.check.hypotheses import Setup
from shipbuoy.trust.check.trials import Trials


def compare(trials: Trials, setup: Setup, index: int, references: bool = True) -> Comparison | None:
    """One window under one setup, with the RAOs as they are given.

    A reference sea is taken as one ordinary system. The fit supplies what the reference lacks.
    """
    if (fit := trials.fit(setup, index)) is None:
        return None
    model, sample, record = fit.model, trials.samples[index], trials.records[index]
    x = fit.x.copy()
    x[model.rao] = model.rao_error.prior.mean
    sea = sample.reference if references else None
    has_reference = bool(sea and sea.hs_m)
    if sea is not None and sea.hs_m:
        fitted = trials.sea_fit(setup, index)
        direction = fitted.direction
        if sea.mean_from_deg is not None and record.has_heading:
            direction = math.radians(sea.mean_from_deg + 180 * setup.reference_to)
        ordinary = start_system(sea.hs_m, math.tau / (sea.tp_s or fitted.tp), direction)
        x = np.append(x[: model.rao.stop], ordinary)
    waves = model.waves(x)
    measured, expected = (
        (model.over_legs(packed)[:, : model.count] * model.scales**2).T
        for packed in (model.measured, waves + (0 if has_reference else fit.likelihood.background))
    )
    return Comparison(
        sample.window.log.source,
        sample.window.start,
        sample.window.end,
        float(trials.heading(setup, index).mean()) if record.has_heading else None,
        float(record.speed.mean()) * trials.factor("speed", setup, index),
        has_reference,
        model.responses,
        model.edges,
        measured,
        np.maximum(expected, 0),
    )
