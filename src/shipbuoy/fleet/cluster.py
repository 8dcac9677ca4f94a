"""Handing jobs to Dask, a few at a time."""

import logging
import os
import uuid
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from itertools import islice

import dask.config
from distributed import Client, KilledWorker, LocalCluster, as_completed

from shipbuoy.errors import InputError
from shipbuoy.fleet.jobs import Job, Outcome, work
from shipbuoy.interrupts import interrupts_held

_QUEUED = 4  # jobs for each of the workers' threads; chosen
_LEAST_QUEUED = 64  # so that workers which join late find some; chosen
_CONNECT_TIMEOUT = 15  # s, for a scheduler; chosen

# Dask's workers would give back freed memory at once, and paging it in again is slow.
_LOCAL_SETTINGS = {
    "distributed.worker.profile.enabled": False,
    "distributed.nanny.pre-spawn-environ.MALLOC_TRIM_THRESHOLD_": 64_000_000,
    "distributed.nanny.pre-spawn-environ.MALLOC_MMAP_THRESHOLD_": 32_000_000,
}


@contextmanager
def connected(scheduler: str | None, workers: int) -> Iterator[Client]:
    """A client of an existing cluster, or else of a new one on loopback."""
    with ExitStack() as stack:
        if scheduler is None:
            stack.enter_context(dask.config.set(_LOCAL_SETTINGS))
            with interrupts_held():
                cluster = LocalCluster(
                    n_workers=min(workers, os.cpu_count() or 1),
                    threads_per_worker=1,
                    host="127.0.0.1",
                    dashboard_address="127.0.0.1:0",
                    scheduler_kwargs={"dashboard": False},
                    silence_logs=logging.CRITICAL,
                )
                scheduler = stack.enter_context(cluster).scheduler_address
        try:
            client = stack.enter_context(Client(scheduler, timeout=_CONNECT_TIMEOUT))
        except (OSError, ValueError) as error:
            cause = f"no Dask scheduler answers at {scheduler} ({error})"
            raise InputError(cause, "Give the address that it printed when it started.") from None
        yield client


def results(client: Client, jobs: Sequence[Job]) -> Iterator[tuple[Job, Outcome]]:
    """Each job once, as it ends. Dask gives the jobs of a lost worker to another.

    It counts a worker's death against every job that the worker had been given, and in the end
    gives them all up. So each of those is tried once more, alone.
    """
    suspects = []
    for job, outcome in _attempts(client, jobs):
        if outcome is None:
            suspects.append(job)
        else:
            yield job, outcome
    for job in suspects:
        outcome = next(_attempts(client, [job]))[1] if len(suspects) > 1 else None
        cause = "each worker that took it has died"
        failure = InputError(cause, "Give the workers more memory.", job.path)
        yield job, outcome or Outcome(None, [failure], [])


def _attempts(client: Client, jobs: Sequence[Job]) -> Iterator[tuple[Job, Outcome | None]]:
    """The outcome is None where the workers died."""
    waiting, running, ended = iter(jobs), {}, as_completed()

    def submit(count: int) -> None:
        for job in islice(waiting, count):
            future = client.submit(work, job, key=f"shipbuoy-{uuid.uuid4().hex}")
            running[future.key] = job
            ended.add(future)

    submit(max(_QUEUED * sum(client.nthreads().values()), _LEAST_QUEUED))
    for future in ended:
        job = running.pop(future.key)
        try:
            outcome = future.result()
        except KilledWorker:
            outcome = None
        except Exception as error:  # one log must not end the work on all the others
            cause = f"could not be estimated ({type(error).__name__}: {error})"
            mend = "Check that the workers have this shipbuoy and see this file, and run it again."
            outcome = Outcome(None, [InputError(cause, mend, job.path)], [])
        future.release()
        yield job, outcome
        submit(1)
