"""The server's load and memory, on Linux: python benchmarks/live.py [load] [week]"""

import os
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

from shipbuoy.live.encoding import telegrams
from shipbuoy.simulation.demo import SEA, SHIP
from shipbuoy.simulation.voyage import simulate_log
from shipbuoy.store.reading import reading
from shipbuoy.units import DAY, iso, utc

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from aboard import NOON, Server, stored_times, until, voyage


def processor_seconds(server):
    fields = Path(f"/proc/{server.process.pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def megabytes(server):
    pages = Path(f"/proc/{server.process.pid}/statm").read_text().split()[1]
    return int(pages) * os.sysconf("SC_PAGE_SIZE") / 1e6


def stored_bytes(server):
    """With what is still in the journal, which the file's size leaves out."""
    with reading(str(server.store)) as store:
        query = "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size"
        return store.execute(query).fetchone()[0]


def fill(server, pieces):
    """Send as fast as the server records."""
    for first in range(0, len(pieces), 3600):
        before, batch = server.health()["samples"], pieces[first : first + 3600]
        server.send(b"".join(batch))
        until(lambda: server.health()["samples"] >= before + len(batch) - 2)  # noqa: B023


def load(folder, seconds=120):
    """A datagram for each sample in real time, once the windows have their full length."""
    log = simulate_log(SHIP, SEA, duration=1201 + seconds, rate_hz=100, start=NOON, seed=1)
    pieces = [data for _, data in telegrams(log)]
    server = Server(folder)
    try:
        fill(server, pieces[:120_100])
        server.estimates(16)
        size = stored_bytes(server)
        used, start = processor_seconds(server), time.monotonic()
        for index, data in enumerate(pieces[120_100:]):
            time.sleep(max(start + index / 100 - time.monotonic(), 0))
            server.send(data)
        server.estimates(16 + seconds // 60)
        share = (processor_seconds(server) - used) / (time.monotonic() - start)
        growth = (stored_bytes(server) - size) / seconds * DAY
        print(f"100 Hz: {share:.1%} of one core, {megabytes(server):.0f} MB")
    finally:
        server.stop()
    print(f"{len(stored_times(server.store))} of {len(pieces)} samples are stored")
    print(f"The store grows by {growth / 1e6:.0f} MB a day")


def last_end(day):
    """That of the last whole window of a day, counted from 0."""
    return iso(utc(NOON + (day + 1) * DAY - 1200))


def week(folder):
    """Half an hour at 2 Hz, over and over, with an estimate of each 20 minutes."""
    server = Server(folder, "--step", "20min", "--keep", "1d")
    try:
        for day in range(7):
            for tile in range(48 * day, 48 * day + 48):
                log = replace(voyage(), time=voyage().time + 1800 * tile)
                fill(server, [data for _, data in telegrams(log)])
            until(lambda: server.get("/api/estimates/latest")["end"] >= last_end(day), 600)  # noqa: B023
            store = server.store.stat().st_size / 1e6
            print(f"Day {day + 1}: {megabytes(server):.0f} MB, store {store:.0f} MB", flush=True)
        print(f"{len(server.get('/api/estimates'))} estimates")
    finally:
        server.stop()


if __name__ == "__main__":
    for name in sys.argv[1:] or ["load", "week"]:
        with tempfile.TemporaryDirectory() as folder:
            {"load": load, "week": week}[name](Path(folder))
