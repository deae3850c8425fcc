"""The process that solves. It reads requests from standard input, and answers each with one marked line.

Cases run here, and never in the process that keeps the records, so that one can crash or be stopped inside C code.
"""

from __future__ import annotations

import ctypes
import faulthandler
import json
import os
import pickle
import resource
import signal
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from time import process_time
from typing import Any

from brakefem.errors import InputError, SolveError
from brakefem.runs.sweep.design import Base
from brakefem.runs.sweep.records import condensed, failed

ANSWER = b"brakefem-answer:"


@dataclass(frozen=True)
class WarmUp:
    """Import the solver, so that no case's time goes to that."""

    kind: str

    def run(self) -> dict[str, Any]:
        import brakefem.meshes.generate
        import brakefem.runs.run  # noqa: F401
        from brakefem.brakes.kinds import brake_of
        from brakefem.physics.fem.jit import cache_folder

        brake_of(self.kind)
        return {"compiler_lock": str(cache_folder() / "lock")}


@dataclass(frozen=True)
class Task:
    """One case to solve within `time_limit` seconds. With `keep`, its whole run folder is written there."""

    base: Base
    overrides: Mapping[str, Any]
    identity: str
    time_limit: float | None
    keep: Path | None

    def run(self) -> dict[str, Any]:
        from brakefem.physics.job import Job
        from brakefem.runs.assess import assess
        from brakefem.runs.launch import world
        from brakefem.runs.run import Options, cheap_ranges, execute, no_ranges
        from brakefem.runs.solve import solve_case, summarise

        case = self.base.varied(self.overrides)
        (comm, machines), start = world(), process_time()
        if self.keep:
            options = Options(report=False, ranges=cheap_ranges if case.limits else no_ranges)
            summary = execute(case, self.keep, options, (comm, machines)).summary
        else:
            job = Job(comm, fields=False, machines=machines)
            outcome = assess(case, job) if case.limits else solve_case(case, job)
            if comm.rank:
                return {}
            summary = summarise(case, outcome, job)
        if not summary["provenance"]["identity"].startswith(self.identity):
            raise SolveError("Its input files or brakefem changed after the sweep was started. Start the sweep again.")
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
        return condensed(summary) | {"cpu": round(process_time() - start, 4), "memory": peak}


def _reason(error: Exception, request: Any) -> str:
    if isinstance(error, InputError | SolveError):
        return str(error).removeprefix(f"{request.base.path}: " if isinstance(request, Task) else "")
    if isinstance(error, MemoryError):
        return "Out of memory. Use fewer --jobs, or loosen solver.tolerance."
    return f"An internal error, not a fault of the input: {error!r}."


def _answer(reply: Mapping[str, Any]) -> None:
    sys.stdout.buffer.write(b"\n" + ANSWER + json.dumps(reply).encode() + b"\n")
    sys.stdout.buffer.flush()


def _next_request() -> Any:
    try:
        return pickle.load(sys.stdin.buffer)  # from the sweep that started this process
    except (EOFError, pickle.UnpicklingError):
        return None


def serve(ranks: int) -> None:
    """Where a case takes several ranks, the first listens and answers. Any rank reports its own failure."""
    for warning in (signal.SIGUSR1, signal.SIGUSR2):  # Slurm's, that the time is nearly up
        signal.signal(warning, signal.SIG_IGN)
    if sys.platform == "linux":  # die with the sweep, even inside C code; elsewhere the closed input ends the loop
        ctypes.CDLL(None).prctl(1, ctypes.c_ulong(signal.SIGKILL))
    comm = None
    if ranks > 1:
        from brakefem.runs.launch import world

        comm, _ = world()
    first = comm is None or comm.rank == 0
    while True:
        request = _next_request() if first else None
        if (request := request if comm is None else comm.bcast(request)) is None:
            return
        faulthandler.disable()  # a library may have taken its signals since the last request
        faulthandler.enable()  # a crash in C code then says where it was called from
        try:
            reply = request.run()
        except Exception as error:
            if os.environ.get("BRAKEFEM_DEBUG"):
                raise
            from brakefem.physics.checkpoints import Stopped

            if isinstance(error, Stopped):  # told to end, which is no fault of the case
                return
            # After an error of unknown kind, or on one of several ranks, this process is not to be trusted again.
            _answer(
                failed(_reason(error, request)) | {"spent": ranks > 1 or not isinstance(error, InputError | SolveError)}
            )
        else:
            if first:
                _answer(reply)
