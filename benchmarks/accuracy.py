"""The default method's accuracy with exact RAOs: python benchmarks/accuracy.py [ROW ...]"""

import argparse
from functools import partial

import numpy as np
import pandas as pd
from common import SHIPS, estimate, random_sea, report, run, score, ship, turn
from real_spectra import real_seas

from shipbuoy.simulation.voyage import START, simulate_log
from shipbuoy.waves.dispersion import relative_heading
from shipbuoy.waves.system import WaveSystem, sea_state

# Nielsen (2017), Table 1: β of a wind sea of 3 m and 8 s, and of a swell of 5 m and 15 s.
MIXED_SEAS = {"I": (45, -135), "J": (-90, 90), "K": (135, 45), "L": (90, 180)}


def single(case, background):
    seed, index, record = case
    name, speed = SHIPS[index]
    rng = np.random.default_rng([seed, index, record])
    sea, heading = random_sea(rng), rng.uniform(0, 360)
    log = simulate_log(
        ship(name),
        [sea],
        heading_deg=heading,
        speed_kn=speed,
        background=background,
        seed=int(rng.integers(2**31)),
    )
    facts = {"case": f"{name} {speed} kn", "record": record, "s": sea.s, "gamma": sea.gamma}
    facts["beta"] = np.degrees(relative_heading(np.radians(sea.from_deg), np.radians(heading)))
    return [
        facts | score(*result, sea.hs_m, sea.tp_s, sea.from_deg)
        for result in estimate(log, ship(name))
    ]


def mixed_sea(label, gamma=3.3):
    """The systems of one of Table 1's seas, for a ship that heads north."""
    wind, swell = (180 - beta for beta in MIXED_SEAS[label])
    return [
        WaveSystem(3, 8, wind, gamma=gamma, s=10, spreading="mitsuyasu"),
        WaveSystem(5, 15, swell, gamma=gamma, s=25, spreading="mitsuyasu"),
    ]


def system_errors(found, truths):
    """Each true system against the found one nearest in period; none found is the worst error."""
    errors = {}
    for name, truth in zip(("wind", "swell"), truths, strict=True):
        near = [s for s in found if (s.tp_s < 11) == (truth.tp_s < 11)]
        errors[f"{name} m"] = abs(near[0].hs_m - truth.hs_m) if near else truth.hs_m
        errors[f"{name} °"] = abs(turn(near[0].mean_from_deg - truth.from_deg)) if near else 180
    return errors


def mixed(case):
    seed, label, record = case
    systems = mixed_sea(label, gamma=(3.3, 1.0, 2.0)[record % 3])  # the table gives no γ
    truth = sea_state(systems)
    log = simulate_log(
        ship("s175"), systems, speed_kn=10, seed=seed * 10**6 + ord(label) * 1000 + record
    )
    return [
        {"case": label, "record": record}
        | score(result, seconds, truth.hs_m, truth.tp_s, truth.mean_from_deg)
        | system_errors(result.systems, systems)
        for result, seconds in estimate(log, ship("s175"))
    ]


def turning_log(seed, turn_seconds):
    """Brodtkorb et al. (2018): head seas at first, then 30° to port every 1000 s."""
    sea = WaveSystem(2, 2 * np.pi / 0.523, 0, s=np.inf)
    heading = [(0, 0)]
    for leg in range(1, 8):
        heading += [(1000 * leg, -30 * (leg - 1)), (1000 * leg + turn_seconds, -30 * leg)]
    return sea, simulate_log(ship("gunnerus"), [sea], heading_deg=heading, duration=8000, seed=seed)


def turning(case):
    sea, log = turning_log(*case)
    return [
        {"case": f"turns of {case[1]} s", "start": result.start.timestamp() - START}
        | score(result, seconds, sea.hs_m, sea.tp_s, sea.from_deg)
        for result, seconds in estimate(log, ship("gunnerus"), 420, 120)
    ]


def real_spectrum(case):
    seed, number, index = case
    source, sea = real_seas()[number]
    name, speed = SHIPS[index]
    rng = np.random.default_rng([seed, number, index])
    log = simulate_log(
        ship(name),
        sea,
        heading_deg=rng.uniform(0, 360),
        speed_kn=speed,
        seed=int(rng.integers(2**31)),
    )
    return [
        {"case": source, "ship": f"{name} {speed} kn", "number": number}
        | score(*result, sea.hs_m, sea.tp_s, sea.mean_from_deg)
        for result in estimate(log, ship(name))
    ]


def main():
    rows = ("exact", "background", "mixed", "turning", "spectra")
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", default=rows, help=f"any of {', '.join(rows)}")
    parser.add_argument("--records", type=int, default=48, help="for each ship and speed")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    seed, records = options.seed, range(options.records)
    cases = [(seed, index, record) for index in range(len(SHIPS)) for record in records]
    if "exact" in options.rows:
        report("exact: one system", run(partial(single, background=0), cases))
    if "background" in options.rows:
        report("background: motion that no wave made", run(partial(single, background=1), cases))
    if "mixed" in options.rows:
        table = run(mixed, [(seed, label, run) for label in MIXED_SEAS for run in range(15)])
        report("mixed: Nielsen (2017), Table 1", table)
        errors = table[["wind m", "wind °", "swell m", "swell °"]]
        pooled = errors.mean().to_frame("pooled").T
        print(pd.concat([errors.groupby(table.case).mean(), pooled]).round(2).to_string())
    if "turning" in options.rows:
        report("turning: Brodtkorb et al. (2018)", run(turning, [(seed, 20), (seed + 1, 90)]))
    if "spectra" in options.rows:
        seas = range(len(real_seas()))
        table = run(real_spectrum, [(seed, n, i) for n in seas for i in range(len(SHIPS))])
        report("spectra: real directional spectra", table)
        report("spectra by ship", table, by="ship")


if __name__ == "__main__":
    main()
