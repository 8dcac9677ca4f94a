"""The learned method: python benchmarks/learned.py [unseen] [real] [--shifts N ...]

``unseen`` trains each ship under a prior that was fitted without one site, and scores her in that
site's seas. A shift pairs the ships with other sites, so the five shifts give all 25 pairs.
``real`` runs the real logs. Its networks are kept in the cache, and the others under ``out/``.
"""

import argparse
import os
from contextlib import contextmanager
from unittest import mock

import numpy as np
import pandas as pd
import real_logs
from climates import SITES, random_hour
from common import estimate, report, ship
from five_ships import SPEEDS_KN, benchmark_ship
from networks import ensure_network
from real_seas import OUT, real_score, real_summary, unseen_climate
from wrong_raos import in_service

from shipbuoy.simulation.voyage import simulate_log


@contextmanager
def network_without(site, vessel):
    """A context in which her network knows nothing of a site."""
    with mock.patch.dict(os.environ, SHIPBUOY_CACHE=str(OUT / f"networks-without-{site}")):
        with unseen_climate(site):
            ensure_network(vessel)
        yield


def half_hour(name, site, record, rao_error):
    """A real sea, and her log in it as `real_seas` makes it."""
    rng = np.random.default_rng([1, list(SPEEDS_KN).index(name), record])
    sea, vessel = random_hour(site, rng).sea(), benchmark_ship(name)
    options = {"heading_deg": rng.uniform(0, 360), "seed": int(rng.integers(2**31))}
    real = in_service(vessel, rng) if rao_error else vessel
    return sea, simulate_log(
        real, sea, speed_kn=SPEEDS_KN[name], rate_hz=2, background=1, **options
    )


def unseen(shifts, records, method):
    rows = []
    for shift in shifts:
        for name, site in zip(SPEEDS_KN, np.roll(SITES, -shift), strict=True):
            with network_without(site, benchmark_ship(name)), unseen_climate(site):
                for record, rao_error in np.ndindex(records, 2):
                    sea, log = half_hour(name, site, record, rao_error)
                    (result,) = estimate(log, benchmark_ship(name), method=method)
                    facts = {"case": f"{name}, {site}", "rao_error": rao_error}
                    rows.append(facts | real_score(*result, sea))
    for rao_error, table in pd.DataFrame(rows).groupby("rao_error"):
        title = "service: RAOs off as in service" if rao_error else "exact: exact RAOs"
        report(f"unseen-{method}-{title}", table, summarise=real_summary)


def real():
    hull, palmer = map(real_logs.vessel, (real_logs.GUNNERUS, real_logs.PALMER))
    for vessel in (hull, ship("gunnerus"), palmer):
        ensure_network(vessel)
    real_logs.gunnerus("from particulars", hull, method="learned")
    real_logs.gunnerus("on her VERES table", ship("gunnerus"), method="learned")
    for method in ("learned", "likelihood"):
        real_logs.palmer(f"hull RAOs, {method}", real_logs.PALMER, method)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", default=["unseen", "real"], help="unseen or real")
    parser.add_argument("--shifts", type=int, nargs="*", default=[0], help="any of 0 to 4")
    parser.add_argument("--records", type=int, default=60, help="for each ship and site")
    parser.add_argument("--method", default="learned", help="another to score in the same seas")
    options = parser.parse_args()
    if "unseen" in options.rows:
        unseen(options.shifts, options.records, options.method)
    if "real" in options.rows:
        real()


if __name__ == "__main__":
    main()
