"""What one estimate says when the set-up is wrong: python benchmarks/setup_faults.py [-n N]

Each case is one steady 30 minute window, without the turns or references that help `check`.
"""

import argparse
from dataclasses import replace

import numpy as np
from check import SCALED, TABLES, misled, spoilt_columns
from common import SHIPS, estimate, random_sea, run, score, ship
from wrong_raos import in_service

from shipbuoy.simulation.voyage import simulate_log

FAULTS = ["sound", "sound, RAOs in service", *SCALED, *TABLES]
FAULTS += ["roll and pitch swapped", "roll period", "sensor position", "a contradicting response"]


def case(key):
    seed, index, record, fault = key
    name, speed = SHIPS[index]
    rng = np.random.default_rng([seed, index, record, FAULTS.index(fault)])
    sea = random_sea(rng)
    real = in_service(ship(name), rng) if "service" in fault else ship(name)
    real, given = misled(fault, real, ship(name), rng)
    options = {"heading_deg": rng.uniform(0, 360), "speed_kn": speed, "rate_hz": 2}
    log = simulate_log(real, [sea], background=0.5, seed=int(rng.integers(2**31)), **options)
    columns = spoilt_columns(log.columns, fault)
    if fault == "a contradicting response":  # three times too large or small, or minutes late
        victim = rng.choice(["heave", "roll", "pitch"])
        values = columns[victim]
        columns[victim] = [3 * values, values / 3, np.roll(values, 500)][rng.integers(3)]
    ((result, seconds),) = estimate(replace(log, columns=columns), given)
    facts = {"fault": fault, "ship": f"{name} {speed} kn", "warnings": " ".join(result.warnings)}
    facts["dropped"] = 0 < len(result.responses) < 3
    row = facts | score(result, seconds, sea.hs_m, sea.tp_s, sea.from_deg)
    turned = result.mean_from_deg is not None and abs(row["direction_error"]) > 25
    return [row | {"off": abs(row["hs_error"]) > 25 or turned}]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-n", type=int, default=6, help="records for each ship, speed and fault")
    parser.add_argument("--seed", type=int, default=3)
    options = parser.parse_args()
    keys = [
        (options.seed, index, record, fault)
        for fault in FAULTS
        for index, (_, speed) in enumerate(SHIPS)
        for record in range(options.n * (3 if "sound" in fault else 1))
        if speed or fault != "speed in m/s"
    ]
    rows = run(case, keys)
    rows["good"] = rows.quality == "good"
    rows["good yet off"] = rows.good & rows.off
    shares = ["good", "dropped", "off", "good yet off"]
    table = rows.groupby("fault", sort=False)[shares].mean()
    table.loc["all faults"] = rows[~rows.fault.str.contains("sound")][shares].mean()
    print((100 * table).round(1).to_string())
    return rows


if __name__ == "__main__":
    main()
