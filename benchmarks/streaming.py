"""Time and peak memory of `shipbuoy estimate`, as a whole process, on a short and a long log.

Ten days at 5 Hz must take at most 11 times as long as one day, in under 500 MB.

    python benchmarks/streaming.py [--hours 24] [--track]
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

RATE = 5  # Hz
TILE = 1800  # s
MOST_RATIO, MOST_MEGABYTES = 11, 500
SHIPBUOY = [sys.executable, "-m", "shipbuoy"]
VESSEL = """\
length_m = 175.0
breadth_m = 25.4
draught_m = 9.5
block_coefficient = 0.569
roll_period_s = 18.0

[rao]
model = "closed-form"
"""


def simulated(folder, vessel):
    """The header and, without their times, the rows of half an hour at `RATE`."""
    path = folder / "tile.csv"
    sea = ["--sea", "hs=3,tp=10,from=250", "--heading", "200", "--speed", "10", "--seed", "1"]
    subprocess.run([*SHIPBUOY, "simulate", "--vessel", vessel, *sea, "--output", path], check=True)
    header, *rows = path.read_text().splitlines(keepends=True)
    if len(rows) != RATE * TILE:
        sys.exit(f"The simulated log is not {TILE} s at {RATE} Hz.")
    return header, [row[row.index(",") :] for row in rows]


def write_tiled(path, header, rows, tiles):
    steps = np.arange(len(rows)) * np.timedelta64(1000 // RATE, "ms")
    with path.open("w") as file:
        file.write(header)
        for tile in range(tiles):
            moments = np.datetime64("2026-01-01") + np.timedelta64(tile * TILE, "s") + steps
            stamps = np.datetime_as_string(moments, timezone="UTC").tolist()
            file.writelines(map(str.__add__, stamps, rows))


def measure(log, vessel, tiles, flags):
    """Seconds, and the peak resident megabytes."""
    output = log.with_name("seas.csv")
    start = time.perf_counter()
    process = subprocess.Popen(
        [*SHIPBUOY, "estimate", log, "--vessel", vessel, "--jobs", "1", "--output", output, *flags],
        stdout=subprocess.DEVNULL,
    )
    _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - start
    if status or len(output.read_text().splitlines()) != tiles + 1:
        sys.exit(f"The estimate failed, or did not give {tiles} windows.")
    return seconds, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--hours", type=float, default=24, help="the length of the short log")
    parser.add_argument("--track", action="store_true")
    options = parser.parse_args()
    short = max(round(options.hours * 3600 / TILE), 1)
    results = []
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        vessel, log = folder / "ship.toml", folder / "log.csv"
        vessel.write_text(VESSEL)
        header, rows = simulated(folder, vessel)
        for tiles in (short, 10 * short):
            write_tiled(log, header, rows, tiles)
            results.append(measure(log, vessel, tiles, ["--track"] * options.track))
            print(f"{tiles * TILE / 3600:6.1f} h {results[-1][0]:8.1f} s {results[-1][1]:6.0f} MB")
    ratio, peak = results[1][0] / results[0][0], max(megabytes for _, megabytes in results)
    print(f"Time ratio {ratio:.1f} (at most {MOST_RATIO})")
    print(f"Peak memory {peak:.0f} MB (under {MOST_MEGABYTES})")
    return int(ratio > MOST_RATIO or peak >= MOST_MEGABYTES)


if __name__ == "__main__":
    sys.exit(main())
