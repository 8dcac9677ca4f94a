"""Every method on the same records: python benchmarks/compare.py [SUITE ...] [--netsse PYTHON]

Results are kept under ``benchmarks/out/``, so a run that was stopped goes on where it was.
"""

import argparse
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from unittest import mock

import numpy as np
import pandas as pd
from accuracy import MIXED_SEAS, mixed_sea, turning_log
from common import estimate, his_sea, in_metres, random_sea, score, ship, turn
from five_ships import SPEEDS_KN
from networks import ensure_network
from peer import SETTINGS, netsse
from real_logs import GUNNERUS_LEGS
from real_seas import real_score, unseen_climate
from real_windows import in_shares, real_window
from resumable import resumed
from wrong_raos import in_service

from shipbuoy.methods import METHOD_NAMES
from shipbuoy.simulation.voyage import simulate_log
from shipbuoy.waves.system import WaveSystem, sea_state

METHODS = {name: (name, {}) for name in METHOD_NAMES if name != "relative-wave"} | {
    "brute-force, uncorrected": ("brute-force", {"rules": False}),
    "parametric, autoregressive": ("parametric", {"spectra": "autoregressive"}),
}

# For each suite: its title, and its groups of records.
SUITES = {
    "his": ("Bågfeldt's seas on S175, exact RAOs", [10, 15, 20]),
    "wrong": ("The same, RAOs off as in service", [10, 15, 20]),
    "rest": ("Short-crested JONSWAP seas at rest, exact RAOs", ["gunnerus", "s175"]),
    "paper": ("Brodtkorb's long-crested sea on Gunnerus at rest", ["gunnerus"]),
    "mixed": ("Nielsen (2017), Table 1, on S175 at 10 kn", list(MIXED_SEAS)),
    "turning": ("Brodtkorb's turning test, 7 min windows every 2 min", [20]),
    "real": ("Real seas, exact RAOs", list(SPEEDS_KN)),
    "measured": (
        "The real Gunnerus against a moored buoy",
        ["particulars", "roll period", "VERES"],
    ),
}
FIXED_COUNTS = {"mixed": 15, "turning": 1, "measured": len(GUNNERUS_LEGS)}


def scene(suite, group, index):
    """The wave systems, the log, the vessel that the methods are given, and their windows."""
    rng = np.random.default_rng([5, sum(map(ord, str(group))), index])
    seed, windows = int(rng.integers(2**31)), (1800.0, None)
    if suite == "turning":
        sea, log = turning_log(seed, group)
        return [sea], log, ship("gunnerus"), (420.0, 120.0)
    if suite == "mixed":
        seas, vessel, speed = mixed_sea(group, (3.3, 1.0, 2.0)[index % 3]), ship("s175"), 10
    elif suite in ("his", "wrong"):
        seas, vessel, speed = [his_sea(rng)], ship("s175"), group
    elif suite == "rest":
        seas, vessel, speed = [random_sea(rng)], ship(group), 0
    else:
        sea = WaveSystem(2, 2 * np.pi / 0.523, 0, s=np.inf)
        seas, vessel, speed = [replace(sea, from_deg=rng.uniform(0, 360))], ship(group), 0
    real = in_service(vessel, rng) if suite == "wrong" else vessel
    return seas, simulate_log(real, seas, speed_kn=speed, seed=seed), vessel, windows


def partitions(found):
    """The largest system on either side of 11 s, as Table 1 lists them."""
    row = {}
    for name, short in (("wind", True), ("swell", False)):
        own = next((each for each in found if (each.tp_s < 11) == short), None)
        row[f"{name} hs"] = own.hs_m if own else 0.0
        row[f"{name} from"] = own.mean_from_deg if own else None
    return row


def record(case, python=None):
    suite, group, index, label = case
    seas, log, vessel, windows = scene(suite, group, index)
    whole = sea_state(seas)
    one = (seas[0].hs_m, seas[0].tp_s, seas[0].from_deg)
    truth = one if len(seas) == 1 else (whole.hs_m, whole.tp_s, whole.mean_from_deg)
    facts = {"method": label, "group": group, "beta": (180 - truth[2]) % 360}
    if label == "NetSSE":
        results = netsse(python, log, vessel, facts["beta"])
        return [facts | {"setting": i} | score(*r, *truth) for i, r in enumerate(results)]
    method, options = METHODS[label]
    return [
        facts | score(result, seconds, *truth) | partitions(result.systems)
        for result, seconds in estimate(log, vessel, *windows, method, **options)
    ]


def without_shared_test(case, python=None):
    """As `real_record`, but no estimate is doubted for what she cannot feel."""
    limits = dict.fromkeys(("_MOST_UNSEEN", "_MOST_HIDDEN", "_MOST_DRIFT"), np.inf)
    with mock.patch.multiple("shipbuoy.estimation.verdict", **limits):
        return real_record(case, python)


def real_record(case, python=None):
    """As `record`, for a real sea. The default's prior has not seen the sea's site."""
    suite, group, index, label = case
    site, sea, log, vessel = real_window(suite, group, index)
    facts = {"method": label, "group": group}
    if label == "NetSSE":
        beta = (180 + np.degrees(log.columns["heading"][0]) - sea.mean_from_deg) % 360
        results = netsse(python, log, vessel, beta)
        return [facts | {"setting": i} | real_score(*r, sea) for i, r in enumerate(results)]
    method, options = METHODS[label]
    length = 1800.0 if site else float(len(log.time))
    with unseen_climate(site) if site else nullcontext():
        ((result, seconds),) = estimate(log, vessel, length, None, method, **options)
    return [facts | real_score(result, seconds, sea)]


def at_rest(suite, group):
    """Whether NetSSE can take these records."""
    return suite in ("rest", "paper", "measured") or (suite == "real" and not SPEEDS_KN[group])


def show(rows, keys, summarise):
    table = rows.groupby(keys, sort=False).apply(summarise, include_groups=False)
    print(table.round(2).to_string(), flush=True)


def best_setting(rows):
    """The rows, with NetSSE's only for its setting with the least error in Hs."""
    if "setting" not in rows:
        return rows
    best = rows.hs_error.abs().groupby(rows.setting).mean().idxmin()
    print(f"NetSSE's best setting: {SETTINGS[int(best)]['opt']}")
    return rows[rows.setting.isna() | (rows.setting == best)]


def partition_errors(rows):
    """As in Table 1: the error of each system's mean over the runs, at worst over the four seas."""
    errors = []
    for (method, label), runs in rows.groupby(["method", "group"], sort=False):
        for name, truth in zip(("wind", "swell"), mixed_sea(label), strict=True):
            offsets = turn(runs[f"{name} from"].astype(float) - truth.from_deg)
            mean = np.angle(np.exp(1j * np.radians(offsets.dropna())).sum(), deg=True)
            error = abs(runs[f"{name} hs"].mean() - truth.hs_m)
            errors.append((method, name, error, abs(mean) if offsets.notna().any() else np.nan))
    table = pd.DataFrame(errors, columns=["method", "system", "m", "°"])
    return table.pivot_table(["m", "°"], "method", "system", "max", sort=False)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", nargs="*", default=SUITES, help=f"any of {', '.join(SUITES)}")
    parser.add_argument("--methods", nargs="*", default=list(METHODS))
    parser.add_argument("--records", type=int, default=30, help="in each group")
    parser.add_argument("--netsse", metavar="PYTHON", help="an interpreter that has NetSSE 2.2")
    parser.add_argument("--untested", action="store_true", help="real seas without the shared test")
    parser.add_argument("--jobs", type=int)
    options = parser.parse_args()
    for suite in options.suites:
        title, groups = SUITES[suite]
        count, real = FIXED_COUNTS.get(suite, options.records), suite in ("real", "measured")
        if "learned" in options.methods:  # its prior has seen every site; learned.py leaves one out
            for group in groups:
                ensure_network(
                    real_window(suite, group, 0)[3] if real else scene(suite, group, 0)[2]
                )
        peers = {g: ["NetSSE"] * bool(options.netsse and at_rest(suite, g)) for g in groups}
        cases = [
            [suite, group, index, label]
            for group in groups
            for index in range(count)
            for label in options.methods + peers[group]
        ]
        name, work = f"compare-{suite}", real_record if real else record
        if real and options.untested:
            name, work = f"{name}-untested", without_shared_test
        print(f"\n{title}")
        rows = best_setting(
            resumed(name, partial(work, python=options.netsse), cases, options.jobs)
        )
        if suite in ("his", "rest", "real", "measured"):
            show(rows, ["group", "method"], in_shares if real else in_metres)
        if suite not in ("his", "rest", "measured"):
            show(rows, ["method"], in_shares if real else in_metres)
        if suite == "mixed":
            print(partition_errors(rows).round(2).to_string())


if __name__ == "__main__":
    main()
