"""Bringing an output folder up to date with a fleet's logs."""

import logging
from collections.abc import Callable
from dataclasses import dataclass

from shipbuoy.errors import InputError
from shipbuoy.fleet.cluster import connected, results
from shipbuoy.fleet.file import Ship
from shipbuoy.fleet.jobs import Job, Settings, jobs_of
from shipbuoy.fleet.parts import Parts

_logger = logging.getLogger(__name__)


@dataclass
class Tally:
    """Counts of logs; ``failed`` also counts ships that could not be set up."""

    estimated: int = 0
    unchanged: int = 0
    failed: int = 0
    retired: int = 0


def update(
    ships: list[Ship],
    output: str,
    settings: Settings,
    scheduler: str | None,
    workers: int,
    progress: Callable[[float], None],
    on_error: Callable[[InputError], None],
) -> Tally:
    """Estimate the logs that are new or changed. What cannot be used goes to ``on_error``."""
    parts, tally = Parts(output), Tally()
    jobs: dict[str, Job] = {}
    for ship in ships:
        try:
            own, notes = jobs_of(ship, settings)
        except InputError as error:
            tally.failed += 1
            on_error(error)
            continue
        jobs |= {job.part: job for job in own}
        for note in notes:
            _logger.warning("%s: %s", ship.vessel, note)
    if not tally.failed:  # else a disk that is not mounted would empty the table
        tally.retired = parts.retire_all_but(jobs)
    due = [job for job in jobs.values() if not parts.is_current(job)]
    tally.unchanged = len(jobs) - len(due)
    if not due:
        return tally
    with connected(scheduler, min(workers, len(due))) as client:
        for count, (job, result, remarks) in enumerate(results(client, due), 1):
            for remark in remarks:
                _logger.warning("%s", remark)
            if isinstance(result, InputError):
                tally.failed += 1
                on_error(result)
            else:
                tally.estimated += 1
                parts.write(job, result)
            progress(count / len(due))
    return tally
