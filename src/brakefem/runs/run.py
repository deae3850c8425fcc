"""One run: from a case to its folder."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from brakefem.brakes.kinds import explainer_of
from brakefem.case.base import Case
from brakefem.case.load import load, naming, vary
from brakefem.errors import SolveError
from brakefem.physics.checkpoints import Checkpoints
from brakefem.physics.job import Job, silent
from brakefem.physics.ranks import on_first
from brakefem.postprocess.outcome import Outcome
from brakefem.postprocess.summary import Summary
from brakefem.runs.destination import default_folder, lies_in, sources_of
from brakefem.runs.folder import RunFolder
from brakefem.runs.identity import identity
from brakefem.runs.launch import world
from brakefem.runs.ranges.cheap import add_cheap_ranges
from brakefem.runs.ranges.defaults import uncertain_inputs
from brakefem.runs.result import Result
from brakefem.runs.signals import handling_signals
from brakefem.runs.solve import solve_case, summarise
from brakefem.runs.store import write_run

RangeFinder = Callable[[Outcome, Case, Job, Path], None]
"""Adds the ranges to the outcome of the run in a folder."""


def cheap_ranges(outcome: Outcome, case: Case, job: Job, folder: Path) -> None:
    add_cheap_ranges(outcome, case, job)


def no_ranges(outcome: Outcome, case: Case, job: Job, folder: Path) -> None:
    outcome.notes.append("Without limits, a row of a sweep has no range. `brakefem sweep --row N` gives one.")


@dataclass(frozen=True)
class Options:
    report: bool = True
    fields: bool = True
    explain: bool = False
    checkpoint_every: float = 600.0
    progress: Callable[[str, float], None] = silent
    say: Callable[[str], None] = silent
    ranges: RangeFinder = cheap_ranges


def run(
    case: Case | str | os.PathLike[str] | Mapping[str, Any],
    output: str | os.PathLike[str] | None = None,
    *,
    overrides: Mapping[str, Any] | None = None,
    report: bool = True,
    fields: bool = True,
    explain: bool = False,
) -> Result:
    """Solve a case, given as a path, as a dict or by `load`, and write its folder: `output`, or else runs/<case name>.

    Raises InputError for bad input and SolveError for a solve that fails. Under mpiexec every rank must call it.
    """
    return execute(as_case(case, overrides), None if output is None else Path(output), Options(report, fields, explain))


def as_case(
    case: Case | str | os.PathLike[str] | Mapping[str, Any], overrides: Mapping[str, Any] | None = None
) -> Case:
    if isinstance(case, Case):
        return vary(case, overrides) if overrides else case
    return load(case, overrides)


def execute(case: Case, output: Path | None, options: Options, ranks: tuple[Any, int] | None = None) -> Result:
    if options.explain:
        with naming(case):
            explainer_of(case)
    if any(one.uncertainty for one in (case, *(part.case for part in case.parts()))):
        uncertain_inputs(case)  # which refuses a bad table before the solve
    (comm, machines), held = ranks or world(), list[RunFolder]()
    path = output or on_first(comm, lambda: default_folder(case))

    def claim() -> Path:
        held.append(RunFolder(path, [] if lies_in(case, path) else sources_of(case, path)))
        return held[0].checkpoints(identity(case)[:16])

    def release() -> None:
        while held:
            held.pop().release()

    def write() -> Summary:
        summary = summarise(case, outcome, job)
        write_run(held[0], case, outcome, summary, options.report, options.fields)
        return summary

    try:
        checkpoints = Checkpoints(on_first(comm, claim), options.checkpoint_every, comm)
        progress, say = (options.progress, options.say) if comm.rank == 0 else (silent, silent)
        job = Job(comm, options.fields or options.report, progress, say, checkpoints, machines)
        with handling_signals(checkpoints, release):
            outcome = solve_case(case, job, options.explain)
            options.ranges(outcome, case, job, path)
            checkpoints.active = True  # so that SIGTERM waits for the result, and never leaves half of two
            return Result(path.absolute(), on_first(comm, write))
    except OSError as error:
        raise SolveError(
            f"Writing to {path} failed: {error.strerror or error}. An earlier result there is kept."
        ) from error
    finally:
        release()
