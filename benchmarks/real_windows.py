"""The real seas and the real Gunnerus, as windows that the comparison gives to every method."""

from functools import cache, lru_cache
from types import SimpleNamespace

import numpy as np
import pandas as pd
from common import data, ship
from real_logs import GUNNERUS, GUNNERUS_LEGS, vessel
from real_seas import real_scene

from shipbuoy.logs import read_log
from shipbuoy.motions.log import concatenate

SEED = 7  # that of docs/accuracy.md, on which nothing was tuned


@lru_cache(maxsize=1)
def real_window(suite, group, index):
    """The site, the sea, the log and the vessel. Only a simulated log has a site."""
    if suite == "real":
        return real_scene((SEED, group, index))
    hull = ship("gunnerus") if group == "VERES" else gunnerus_from_particulars(group)
    return None, *gunnerus_leg(index, hull), hull


@cache
def gunnerus_from_particulars(group):
    """For the group "roll period", with the one that `check` finds in her log."""
    return vessel(GUNNERUS + "roll_period_s = 6.0\n" * (group == "roll period"))


def gunnerus_leg(index, hull):
    """The buoy's mean figures over one of her legs, and her log."""
    folder = data() / "measured" / "gunnerus"
    leg = pd.read_csv(folder / "log.csv", parse_dates=["time"])[slice(*GUNNERUS_LEGS[index])]
    buoy = pd.read_csv(folder / "reference.csv", parse_dates=["start"])
    buoy = pd.merge_asof(leg, buoy, left_on="time", right_on="start")
    figures = buoy[["hs_m", "tp_s", "mean_from_deg"]].mean()
    sea = SimpleNamespace(**figures, tm01_s=np.nan, spread_deg=np.nan)
    return sea, concatenate(list(read_log(leg, hull)))


def in_shares(rows):
    """Mean absolute errors, of all windows and of the good ones, and the median time."""
    good = rows.quality == "good"
    return pd.Series(
        {
            "n": len(rows),
            "Hs %": rows.hs_error.abs().mean(),
            "median %": rows.hs_error.abs().median(),
            "dir °": rows.direction_error.abs().mean(),
            "good %": 100 * good.mean(),
            "good Hs %": rows.hs_error[good].abs().mean(),
            "misleading %": 100 * rows.misleading.mean(),
            "ms": 1000 * rows.seconds.median(),
        }
    )
