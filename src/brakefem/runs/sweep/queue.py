"""What Slurm knows of a sweep.

Its job is known by the name of the attempt, which is in the path of its script, whatever the job is called. A job's
number would not do: another cluster, or this one after a while, gives it to another job.
"""

import os
import shlex
import shutil
import subprocess
from pathlib import Path
from typing import NamedTuple

from brakefem.errors import SolveError
from brakefem.runs.sweep_folder import PLAN

CLUSTERS = "clusters.txt"
"""Beside the logs, it names the clusters that the job was sent to, unless that is the one at hand."""
_WAITING = ("PENDING", "REQUEUED", "SUSPENDED")


class Queued(NamedTuple):
    """A job that has not ended: how many of its tasks are running, and the command that ends it."""

    running: int
    scancel: str


def job_name(attempt: str) -> str:
    return f"brakefem-{attempt}"


def logs_of(attempt: str) -> str:
    return f"slurm/{attempt}"


def job_of(folder: Path, attempt: str) -> Queued | None:
    """None if no task is left, or this machine has no Slurm."""
    if not shutil.which("squeue"):
        return None
    note = folder / logs_of(attempt) / CLUSTERS
    cluster = note.read_text(errors="replace").strip() if note.is_file() else ""
    options = [f"--clusters={cluster}" if cluster else "--federation"]
    if (folder / PLAN).stat().st_uid == os.getuid():  # spares the controller a list of everybody's jobs
        options.append(f"--user={os.getuid()}")
    states, command = [], ""
    for line in _squeue(options, attempt):
        if line.startswith("CLUSTER: "):  # it heads the jobs of each
            cluster = line.split()[1]
        elif attempt in line:
            state, number, *_ = line.split()
            states.append(state)
            command = shlex.join(["scancel", *([f"--clusters={cluster}"] if cluster else []), number])
    return Queued(sum(state not in _WAITING for state in states), command) if states else None


def _squeue(options: list[str], attempt: str) -> list[str]:
    """The state, number, name and script of each job. SQUEUE_ variables would hide some, or add those that ended."""
    plain = {name: text for name, text in os.environ.items() if not name.startswith(("SQUEUE_", "SLURM_CLUSTERS"))}
    command = ["squeue", "--all", *options, "--format=%T %F %j %o"]
    try:
        done = subprocess.run(command, env=plain, capture_output=True, errors="replace", timeout=120, check=True)
    except subprocess.SubprocessError as error:
        said = str(getattr(error, "stderr", None) or error).strip().split("\n")[-1]
        raise SolveError(
            f"Slurm does not answer, so it is unknown whether {job_name(attempt)} is still running ({said}). "
            "Try again, or take squeue off the PATH if this machine belongs to no cluster."
        ) from None
    return done.stdout.split("\n")
