"""The Kalman filter: python benchmarks/kalman.py [review] [elevation] [spread] [real] [COUNT]"""

import math
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
from common import SHIPS, estimate, random_sea, report, score, ship, turn
from real_logs import PALMER, against_reference, palmer

from shipbuoy.simulation.voyage import simulate_log
from shipbuoy.vessel.raos.base import SurfaceFollower
from shipbuoy.vessel.vessel import Vessel
from shipbuoy.waves.system import WaveSystem

FLOAT = Vessel("float", SurfaceFollower(), chosen_responses=("heave",))


def review(count=50):
    """The case of Nielsen (2017), without telling the direction."""
    sea = [WaveSystem(4, 14.08, 135, shape="bretschneider", s=math.inf)]
    rows = []
    for seed in range(count):
        log = simulate_log(ship("s175"), sea, speed_kn=10, seed=seed)
        ((result, seconds),) = estimate(log, ship("s175"), method="kalman")
        rows.append((result.hs_m, abs(turn(result.mean_from_deg - 135)), seconds))
    hs, off, seconds = np.array(rows).T
    print(
        f"S175, {count} records: Hs {hs.mean():.2f} m, CoV {hs.std(ddof=1) / hs.mean():.3f}, "
        f"direction off {off.mean():.1f}°, {1800 / seconds.mean():.0f} × real time"
    )


def elevation(count=48):
    """Gunnerus in long-crested seas from all round, at 0 and 10 kn."""
    vessel, rng, fits, rows = ship("gunnerus"), np.random.default_rng(1), [], []
    for seed in range(count):
        sea, knots = [replace(random_sea(rng), s=math.inf)], 10 * (seed % 2)
        log, truth = (
            simulate_log(v, sea, speed_kn=knots, duration=940, seed=seed, noise=noise)
            for v, noise in ((vessel, 1), (FLOAT, 0))
        )
        past = log.between(log.time[0], log.time[0] + 900)
        ((result, _),) = estimate(past, vessel, 900, method="kalman", forecast_s=33)
        found, ahead = result._elevation, result._forecast
        true = np.interp(found.time, truth.time, truth.columns["heave"])
        level, sd = found.columns.values()
        fits.append(
            (knots, np.corrcoef(true, level)[0, 1], np.mean(abs(true - level) < 1.645 * sd))
        )
        for name, unit, factor in (
            ("heave", "m", 1),
            ("roll", "deg", 57.3),
            ("pitch", "deg", 57.3),
        ):
            actual = factor * log.columns[name]
            error = np.interp(ahead.time, log.time, actual) - ahead.columns[f"{name}_{unit}"]
            inside = abs(error) < 1.645 * ahead.columns[f"{name}_sd_{unit}"]
            for lead in (5, 10, 30):
                near = abs(ahead.time - past.time[-1] - lead) < 1.3
                skill = 1 - np.mean(error[near] ** 2) / actual.var()
                rows.append((name, lead, skill, inside[near].mean()))
    fits = pd.DataFrame(fits, columns=["kn", "correlation", "in 90 %"])
    print(fits.groupby("kn").agg(["mean", "min"]).round(3))
    rows = pd.DataFrame(rows, columns=["motion", "s", "skill", "in 90 %"])
    print(rows.groupby(["motion", "s"]).mean().unstack().round(2))


def spread(count=60):
    """Short-crested seas on all sample ships."""
    rng, rows = np.random.default_rng(2), []
    for seed in range(count):
        (name, knots), sea = SHIPS[seed % len(SHIPS)], random_sea(rng)
        log = simulate_log(ship(name), [sea], speed_kn=knots, seed=seed)
        ((result, seconds),) = estimate(log, ship(name), method="kalman")
        row = score(result, seconds, sea.hs_m, sea.tp_s, sea.from_deg)
        rows.append(row | {"case": f"{name} {knots} kn"})
    report("kalman: short-crested seas", pd.DataFrame(rows))


def real():
    """A wave buoy against its own analysis, and a ship with RAOs from her particulars."""
    palmer("kalman", PALMER, "kalman")
    against_reference("cdip067", "water_depth_m = 262", "kalman")


if __name__ == "__main__":
    counts = [int(word) for word in sys.argv[1:] if word.isdigit()]
    parts = (review, elevation, spread, real)
    for part in [part for part in parts if part.__name__ in sys.argv] or parts:
        part(*([] if part is real else counts))
