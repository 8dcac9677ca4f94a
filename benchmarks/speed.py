"""Whole processes, timed: python benchmarks/speed.py [day] [textbook] [help] [fleet]

The floor is what any program must do with a day's CSV: read it, and compute the
cross-spectra of each window. It is timed inside this process, without imports.
"""

import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from itertools import combinations_with_replacement
from pathlib import Path

import numpy as np
import pandas as pd
import psutil
from climates import SITES, random_hour
from common import data, random_sea
from networks import ensure_network
from scipy.signal import csd

import shipbuoy

SHIPBUOY = [sys.executable, "-m", "shipbuoy"]
MOTIONS = ("heave_m", "roll_deg", "pitch_deg")


def write_day(folder, real):
    """S175 for 48 half hours at 5 Hz, each in a sea of its own."""
    for file in (data() / "raos" / "tables").glob("s175.*"):
        shutil.copy(file, folder)
    vessel = (folder / "s175.toml").rename(folder / "ship.toml")
    ship, rng, pieces = shipbuoy.load_vessel(vessel), np.random.default_rng(8), []
    for index in range(48):
        sea = random_hour(SITES[index % len(SITES)], rng).sea() if real else random_sea(rng)
        options = {"heading_deg": rng.uniform(0, 360), "speed_kn": 10, "background": 1}
        piece = shipbuoy.simulate(ship, sea, seed=index, **options)
        pieces.append(piece.assign(time=piece.time + pd.Timedelta(minutes=30 * index)))
    day = pd.concat(pieces)
    stamps = np.datetime_as_string(day.time.dt.tz_localize(None).to_numpy(), "ms", "UTC")
    day.assign(time=stamps).to_csv(folder / "day.csv", index=False, float_format="%.4f")


def timed(*line):
    """Seconds, and the peak resident megabytes of the process with its workers."""
    start, peak = time.perf_counter(), 0
    process = psutil.Popen([*SHIPBUOY, *line], stdout=subprocess.DEVNULL)
    while True:
        with suppress(psutil.TimeoutExpired):
            assert process.wait(0.25) == 0
            return time.perf_counter() - start, peak / 1e6
        with suppress(psutil.NoSuchProcess):
            family = [process, *process.children(recursive=True)]
            peak = max(peak, sum(each.memory_info().rss for each in family))


def floor(path):
    start = time.perf_counter()
    log = pd.read_csv(path)
    for first in range(0, len(log), 9000):
        window = log[first : first + 9000]
        for one, other in combinations_with_replacement(MOTIONS, 2):
            csd(window[one].to_numpy(), window[other].to_numpy(), 5, nperseg=1024)
    return time.perf_counter() - start


def day(folder):
    least = min(floor(folder / "day.csv") for _ in range(3))
    print(f"The floor: {least:.2f} s")
    ensure_network(shipbuoy.load_vessel(folder / "ship.toml"))
    for flags in ([], ["--method", "learned"], ["--track"]):
        line = "estimate", folder / "day.csv", "--vessel", folder / "ship.toml", *flags
        seconds = np.median([timed(*line)[0] for _ in range(1 if "--track" in flags else 3)])
        print(f"A day {' '.join(flags)}: {seconds:.1f} s, {seconds / least:.1f} times the floor")


def help_text(_):
    print(f"--help: {np.median([timed('--help')[0] for _ in range(7)]):.2f} s")


def fleet(folder, days=20):
    def run(count, jobs):
        logs = folder / f"logs-{count}-{jobs}"
        logs.mkdir()
        for index in range(count):
            (logs / f"{index}.csv").symlink_to(folder / "day.csv")
        (logs / "fleet.toml").write_text('[[ship]]\nvessel = "../ship.toml"\nlogs = "*.csv"\n')
        line = "fleet", logs / "fleet.toml", "--output", logs / "out", "--jobs", str(jobs)
        seconds, megabytes = timed(*line)
        size = np.mean([part.stat().st_size for part in (logs / "out").iterdir()]) / 1000
        print(f"{count} days, {jobs} workers: {seconds:.1f} s, {megabytes:.0f} MB, ", end="")
        print(f"{size:.0f} kB a day; again {timed(*line)[0]:.1f} s", flush=True)
        return seconds

    small, two, one = run(days // 10, 2), run(days, 2), run(days, 1)
    print(f"Ten times the data: {two / small:.1f} times as long; two workers: {one / two:.2f}")


if __name__ == "__main__":
    ROWS = {"day": day, "textbook": day, "help": help_text, "fleet": fleet}
    for row in sys.argv[1:] or ROWS:
        with tempfile.TemporaryDirectory() as name:
            write_day(Path(name), real=row != "textbook")
            ROWS[row](Path(name))
