"""A run's cheap ranges, with one of a sweep's workers to share the rough solves."""

from __future__ import annotations

import os
import resource
from concurrent.futures import CancelledError
from contextlib import ExitStack, closing
from functools import cache
from pathlib import Path
from typing import Any

from brakefem.case.base import Case
from brakefem.case.lined_brake import LinedCase
from brakefem.errors import SolveError
from brakefem.physics.job import Job
from brakefem.physics.size import memory_available
from brakefem.postprocess.outcome import Outcome
from brakefem.runs.launch import launched
from brakefem.runs.ranges.cheap import add_cheap_ranges
from brakefem.runs.ranges.rough import Elsewhere, RoughSolve


def may_start_another() -> bool:
    """Whether this process is no rank, no scheduler has given it one core only, and a core and the memory are free."""
    given = [os.environ.get(name, "") for name in ("SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE")]
    alone = launched()[0] == 1 and not os.environ.get("BRAKEFEM_SERIAL") and "1" not in given
    used = 1024 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    idle = os.getloadavg()[0] < (os.cpu_count() or 1) - 0.5
    return alone and idle and memory_available() > 3 * used


def ranges_on_two_cores(outcome: Outcome, case: Case, job: Job, folder: Path) -> None:
    """The worker starts only if it is asked for. The ranges are the same with it and without.

    Magnetic solves are not shared. Each starts from those before it, so the load of the machine would move the ranges.
    """

    @cache
    def start() -> Elsewhere | None:
        from brakefem.case.heat import HeatCase
        from brakefem.runs.sweep.pool import Pool, cores

        if not isinstance(case, LinedCase | HeatCase):
            return None
        if job.comm.size > 1 or cores() < 2 or not may_start_another():
            return None
        pool = stack.enter_context(closing(Pool(case.kind, 1)))

        def elsewhere(request: RoughSolve) -> dict[str, Any]:
            try:
                return pool.submit(request).result()
            except (RuntimeError, CancelledError, OSError) as error:  # the pool is closed, or no process can start
                raise SolveError(str(error)) from None

        return elsewhere

    with ExitStack() as stack:
        add_cheap_ranges(outcome, case, job, start)
