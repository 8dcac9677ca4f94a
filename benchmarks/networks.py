"""The networks of the learned method, for the benchmarks that run it."""

import multiprocessing
import time

from shipbuoy.methods.learned import keeping


def ensure_network(vessel):
    """Train her network as ``shipbuoy train`` does, unless it is there.

    A child does so, since a process that has used JAX must not fork the benchmarks' workers.
    """
    if not keeping.path_of(vessel).exists():
        child = multiprocessing.get_context("fork").Process(target=_train, args=(vessel,))
        child.start()
        child.join()


def _train(vessel):
    from shipbuoy.methods.learned.training import speeds_for, train

    began = time.perf_counter()
    keeping.save(train(vessel, speeds_for(vessel, None, None)).network, vessel)
    print(f"Trained {vessel.name} in {time.perf_counter() - began:.0f} s", flush=True)
