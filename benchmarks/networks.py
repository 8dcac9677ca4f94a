"""The networks of the learned method, for the benchmarks that run it."""

import time

from shipbuoy.methods.learned import keeping


def ensure_network(vessel):
    """Train her network as ``shipbuoy train`` does, unless it is there."""
    from shipbuoy.methods.learned.training import speeds_for, train

    if not keeping.path_of(vessel).exists():
        began = time.perf_counter()
        keeping.save(train(vessel, speeds_for(vessel, None, None)).network, vessel)
        print(f"Trained {vessel.name} in {time.perf_counter() - began:.0f} s", flush=True)
