"""Solve a case and find its ranges, which is all that a verdict needs."""

from __future__ import annotations

from brakefem.case.base import Case
from brakefem.physics.job import Job
from brakefem.postprocess.outcome import Outcome
from brakefem.runs.ranges.cheap import add_cheap_ranges
from brakefem.runs.solve import serial_job, solve_case


def assess(case: Case, job: Job | None = None) -> Outcome:
    """What `brakefem run` finds, in memory. `postprocess.verdict.judge` then gives that run's verdict."""
    job = job or serial_job()
    outcome = solve_case(case, job)
    add_cheap_ranges(outcome, case, job)
    return outcome
