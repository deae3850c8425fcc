"""Start a worker process, hand it requests, and outlive it: it may crash, hang or be killed."""

from __future__ import annotations

import json
import os
import pickle
import selectors
import signal
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from time import monotonic
from typing import Any

from brakefem.errors import SolveError
from brakefem.runs.sweep.check import Batch
from brakefem.runs.sweep.folder import is_held
from brakefem.runs.sweep.records import failed
from brakefem.runs.sweep.worker import ANSWER, Task, WarmUp

LONGEST_COMPILE = 600.0
"""Seconds of one case that are not counted against its limit while forms are being compiled."""
_LAUNCHERS = ("PMI_", "PMIX_", "OMPI_", "HYDRA_", "HYDI_", "PALS_", "ALPS_", "SLURM_")
_THREADS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


def _environment(ranks: int) -> dict[str, str]:
    """A worker on its own must not take itself for a rank of the job that the sweep runs in."""
    hidden = _LAUNCHERS if ranks == 1 else ("BRAKEFEM_SERIAL",)
    kept = {
        name: text for name, text in os.environ.items() if name == "SLURM_MEM_PER_NODE" or not name.startswith(hidden)
    }
    home = Path(__file__).parents[3]
    if home.name not in ("site-packages", "dist-packages"):  # a script may have put a checkout on its own path
        kept["PYTHONPATH"] = os.pathsep.join(filter(None, [kept.get("PYTHONPATH"), str(home)]))
    return kept | dict.fromkeys(_THREADS, "1")


class Lost(Exception):
    """The worker ended without an answer."""


class Worker:
    """One process, or the `ranks` that `launcher` starts. It is started when needed, and again after it has ended."""

    def __init__(self, kind: str, ranks: int = 1, launcher: Sequence[str] = ()) -> None:
        self._kind, self._ranks, self._launcher = kind, ranks, launcher
        self._process: subprocess.Popen[bytes] | None = None
        self._guard, self._closed = threading.Lock(), False
        self._heard, self._last_words = b"", deque[str](maxlen=3)
        self._compiler_lock: Path | None = None  # known once the worker is warm

    def solve(self, task: Task) -> dict[str, Any]:
        """The record of a case. A worker may be killed from outside, so a case gets a second one."""
        for _ in range(2):
            self._be_warm()
            start = monotonic()
            try:
                record = self._ask(task, task.time_limit)
                break
            except TimeoutError:
                record = failed(f"Stopped at the time limit of {task.time_limit:g} s.") | {"spent": True}
                break
            except Lost as error:
                record = failed(f"Its worker died twice: {error}")
        seconds = round(monotonic() - start, 4)
        if record.pop("spent", False):
            self._stop()
        return {"identity": task.identity, **record, "seconds": seconds}

    def check(self, batch: Batch) -> dict[str, Any]:
        return self._demand(batch, "Checking the cases failed")

    def _be_warm(self) -> None:
        if self._compiler_lock is None:
            self._compiler_lock = Path(self._demand(WarmUp(self._kind), "No worker could be started")["compiler_lock"])

    def _demand(self, request: WarmUp | Batch, fault: str) -> dict[str, Any]:
        """A failure here would be the same for every case, so it ends the sweep."""
        for _ in range(3):
            try:
                reply = self._ask(request, None)
                if "reason" not in reply:
                    return reply
                reason = reply["reason"]
                break
            except Lost as error:
                reason = str(error)
        raise SolveError(f"{fault}: {reason}")

    def _ask(self, request: object, limit: float | None) -> dict[str, Any]:
        self._send(request)
        return self._receive(limit)

    def _send(self, request: object) -> None:
        with self._guard:
            if self._closed:
                raise SolveError("The sweep has been stopped.")
            if self._process is None:
                # -P keeps the working directory, which may be a stranger's, off the path. In a group of its own the
                # worker does not hear Ctrl-C, and can be ended together with its compiler.
                program = f"from brakefem.runs.sweep.worker import serve; serve({self._ranks})"
                self._process = subprocess.Popen(
                    [*self._launcher, sys.executable, "-P", "-c", program],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    stderr=subprocess.STDOUT,
                    bufsize=0,
                    env=_environment(self._ranks),
                    process_group=0,
                )
        assert self._process.stdin is not None
        data = memoryview(pickle.dumps(request))
        with suppress(BrokenPipeError):  # its end is seen in reading
            while data:
                data = data[self._process.stdin.write(data) :]

    def _receive(self, limit: float | None) -> dict[str, Any]:
        assert self._process is not None and self._process.stdout is not None
        start, excused = monotonic(), 0.0
        with selectors.DefaultSelector() as watch:
            watch.register(self._process.stdout, selectors.EVENT_READ)
            while (reply := self._reply()) is None:
                before = monotonic()
                if watch.select(min(limit or 1, 0.25)):
                    if not (data := self._process.stdout.read(1 << 16)):
                        raise Lost(self._obituary())
                    self._heard += data
                    if ANSWER in self._heard:
                        continue
                elif self._process.poll() is not None:  # its compiler may hold the pipe open
                    raise Lost(self._obituary())
                elif limit and excused < LONGEST_COMPILE and self._compiler_lock and is_held(self._compiler_lock):
                    excused += monotonic() - before
                if limit and monotonic() - start - excused > limit:
                    raise TimeoutError
        return reply

    def _reply(self) -> dict[str, Any] | None:
        while b"\n" in self._heard:
            line, _, self._heard = self._heard.partition(b"\n")
            if line.startswith(ANSWER):
                try:
                    return dict(json.loads(line[len(ANSWER) :]))
                except ValueError:
                    raise Lost(self._obituary()) from None
            if line.strip():
                self._last_words.append(line.decode(errors="replace").strip()[:300])
        return None

    def _obituary(self) -> str:
        assert self._process is not None
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(5)
        words = f" Its last words: {' | '.join(self._last_words)}" if self._last_words else ""
        status = self._stop()
        if status == -signal.SIGKILL:
            return f"it was killed, perhaps for want of memory.{words}"
        return f"{signal.strsignal(-status) if status < 0 else f'exit status {status}'}.{words}"

    def _stop(self) -> int:
        self.kill(for_good=False)
        with self._guard:
            process, self._process = self._process, None
        self._heard, self._compiler_lock = b"", None
        self._last_words.clear()
        if process is None:
            return 0
        with process:  # closes the pipes
            return process.wait()

    def kill(self, for_good: bool = True) -> None:
        """May be called from any thread."""
        with self._guard:
            self._closed |= for_good
            if self._process is not None and self._process.returncode is None:
                if self._launcher:  # it must live to end its ranks
                    self._process.terminate()
                    with suppress(subprocess.TimeoutExpired):
                        self._process.wait(20)
                with suppress(ProcessLookupError, PermissionError):
                    os.killpg(self._process.pid, signal.SIGKILL)

    def close(self) -> None:
        self.kill()
        self._stop()
