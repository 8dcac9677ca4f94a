"""Each mishap is seen in the health report, and ends when its cause does."""

import random
import resource
import threading
import time

import numpy as np
from aboard import NOON, stored_times, stream, until, voyage

MIDNIGHT = NOON + 12 * 3600


def test_kill_9_loses_no_estimate_and_under_two_seconds_of_motions(serve):
    server, chance = serve("--window", "5min", "--step", "5s"), random.Random(9)
    server.send(stream(0, 301))
    server.estimates(1)
    sent = [(301, time.monotonic())]  # the voyage's second, and when it had gone out

    def sensor(stop):
        while not stop.wait(0.05):
            server.send(stream(sent[-1][0], sent[-1][0] + 1))
            sent.append((sent[-1][0] + 1, time.monotonic()))

    for _ in range(3):
        thread = threading.Thread(target=sensor, args=(stop := threading.Event(),))
        thread.start()
        time.sleep(chance.uniform(2.1, 3))
        shown, killed = server.get("/api/estimates"), time.monotonic()
        server.stop(kill=True)
        stop.set()
        thread.join()
        owed = max(second for second, moment in sent if moment < killed - 2)
        assert stored_times(server.store)[-1] >= NOON + owed - 0.5
        server.start()
        assert server.get("/api/estimates")[: len(shown)] == shown
    server.send(stream(sent[-1][0], sent[-1][0] + 12))
    found = server.estimates((sent[-1][0] + 10 - 300) // 5)
    ends = np.array([each["end"][:-1] for each in found], "datetime64[s]").astype(float)
    assert list(ends) == [NOON + 300 + 5 * n for n in range(len(ends))]


def test_garbage_and_silence(serve):
    server = serve()
    assert server.open("/api/health").status == 503
    server.send(stream(0, 301))
    server.estimates(1)
    until(lambda: server.health()["ok"] and not server.health()["stale"])
    server.send(random.Random(1).randbytes(400_000) + b"x" * 100_000 + b"\r\n")
    until(lambda: "garbage" in server.codes())
    until(lambda: "silent" in server.codes())
    assert server.get("/api/estimates/latest")["stale"]
    until(lambda: "garbage" not in server.codes())
    server.send(stream(301, 362))
    assert server.estimates(2)[1]["hs_m"] > 2
    assert server.open("/api/health").status == 200


def test_midnight_breaks_nothing(serve):
    server = serve()
    server.send(stream(0, 301, MIDNIGHT - 150))
    (estimate,) = server.estimates(1)
    assert (estimate["start"][11:19], estimate["end"][11:19]) == ("23:57:30", "00:02:30")
    assert estimate["hs_m"] > 2
    assert "midnight" in server.codes()


def test_a_clock_that_jumps_starts_the_windows_afresh(serve):
    server = serve()
    for count, start in enumerate((NOON, NOON + 400 * 86400, NOON - 3600), 1):
        server.send(stream(0, 320, start))
        estimate = server.estimates(count)[-1]
        began = np.datetime64(estimate["start"][:-1], "s").astype(float)
        assert 0 <= began - start < 15
        assert ("clock" in server.codes()) == (count > 1)
        until(lambda: not server.health()["stale"])
    assert len(server.get("/api/estimates")) == 3


def test_a_full_disk_delays_estimates_and_loses_nothing(serve):
    server = serve()
    server.send(stream(0, 100))
    until(lambda: server.health()["samples"] > 190)
    unlimited = resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE)
    resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (0, unlimited[1]))
    server.send(stream(100, 302))
    until(lambda: "store" in server.codes())
    assert server.get("/api/estimates") == []
    resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, unlimited)
    assert server.estimates(1)[0]["hs_m"] > 2
    until(lambda: "store" not in server.codes())
    server.stop()
    np.testing.assert_array_equal(stored_times(server.store), voyage().time[:604])
