"""The report's numbers."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from shipbuoy.arrays import Floats
from shipbuoy.units import wrap_degrees

HEADINGS = ("Head", "Bow", "Beam", "Quartering", "Following")


@dataclass(frozen=True)
class Agreement:
    """How estimates differ from a reference. The bias is estimate less reference."""

    count: int
    bias: float
    rmse: float
    scatter_index: float


def hours(windows: pd.DataFrame) -> Floats:
    """The time that each window adds to those that start before it, so overlaps count once."""
    start, end = seconds(windows["start"]), seconds(windows["end"])
    covered = np.maximum.accumulate(np.r_[-np.inf, end[:-1]])
    return np.asarray(np.maximum(end - np.maximum(start, covered), 0) / 3600)


def seconds(times: pd.Series[pd.Timestamp]) -> Floats:
    """Unix seconds."""
    return np.asarray(times.to_numpy("datetime64[ms]").astype(float) / 1000)


def agreement(found: Floats, reference: Floats, angle: bool = False) -> Agreement | None:
    """Over the pairs that have both. The scatter index leaves the bias out; angles have none."""
    both = np.isfinite(found) & np.isfinite(reference)
    if not both.any():
        return None
    error, mean = (found - reference)[both], float(reference[both].mean())
    bias = float(error.mean())
    if angle:
        error = wrap_degrees(error)
        bias = float(np.angle(np.exp(1j * np.radians(error)).sum(), deg=True))
    scatter = math.nan if angle or mean <= 0 or len(error) < 2 else float(error.std()) / mean
    return Agreement(len(error), bias, float(np.sqrt(np.mean(error**2))), scatter)


def classes(values: pd.Series[float], step: float, most: int) -> pd.Categorical:
    """Classes that hold their lower edge. The step doubles until ``most`` span the values."""
    while values.max() // step - values.min() // step >= most:
        step *= 2
    index = np.floor(values.to_numpy() / step).astype(int)
    steps = range(index.min(), index.max() + 1)
    labels = [f"{n * step:g}{' to ' if n < 0 else '–'}{(n + 1) * step:g}" for n in steps]
    return pd.Categorical.from_codes(index - index.min(), pd.Index(labels), ordered=True)


def scatter_table(windows: pd.DataFrame) -> pd.DataFrame:
    """Hours by Hs, down, and Tp, across. Windows without a period have a column of their own."""
    timed = windows["tp_s"].notna().to_numpy()
    periods = np.full(len(windows), "none", object)
    labels = []
    if timed.any():
        known = classes(windows["tp_s"][timed], 1, 20)
        periods[timed], labels = np.asarray(known), list(known.categories)
    across = pd.Categorical(periods, labels + ([] if timed.all() else ["none"]))
    return _summed(windows, [classes(windows["hs_m"], 0.5, 24), across])


def profile(windows: pd.DataFrame) -> pd.DataFrame:
    """Hours by speed and heading, down, and Hs, across. Port and starboard count together."""
    off_the_bow = np.abs(windows["relative_heading_deg"].to_numpy() % 360 - 180)
    sector = np.digitize(off_the_bow, [22.5, 67.5, 112.5, 157.5])
    headings = pd.Categorical.from_codes(sector, pd.Index(HEADINGS))
    speeds = classes(windows["speed_kn"].abs(), 4, 8)
    table = _summed(windows, [speeds, headings, classes(windows["hs_m"], 1, 14)])
    return table[table.sum(axis=1) > 0]


def rose(windows: pd.DataFrame, bearing: Floats, heights: pd.Categorical) -> Floats:
    """Per cent of the time, by class of height and by 16 sectors, the first centred on 0."""
    sector = np.floor(bearing / 22.5 + 0.5).astype(int) % 16
    shares = np.zeros((len(heights.categories), 16))
    np.add.at(shares, (heights.codes, sector), windows["hours"].to_numpy())
    return np.asarray(100 * shares / (shares.sum() or 1))


def from_bow(relative_heading: Floats) -> Floats:
    """Where the waves come from, in degrees clockwise from the bow."""
    return np.asarray((180 - relative_heading) % 360)


def _summed(windows: pd.DataFrame, keys: list[pd.Categorical]) -> pd.DataFrame:
    names = [f"key{n}" for n in range(len(keys))]
    table = pd.DataFrame(dict(zip(names, keys, strict=True)))
    table["hours"] = windows["hours"].to_numpy()
    return table.groupby(names, observed=False)["hours"].sum().unstack()
