"""What Slurm knows of a sweep. The job is found by its name, which no other job has."""

import shutil
import subprocess

from brakefem.errors import SolveError


def job_name(attempt: str) -> str:
    return f"brakefem-{attempt}"


def tasks_of(attempt: str) -> tuple[int, int] | None:
    """How many tasks are running and how many wait, or None if none is left or this machine has no Slurm."""
    if not shutil.which("squeue"):
        return None
    command = ["squeue", "--noheader", "--all", "--array", f"--name={job_name(attempt)}", "--format=%T"]
    try:
        states = subprocess.run(command, capture_output=True, text=True, timeout=120, check=True).stdout.split()
    except subprocess.SubprocessError as error:
        said = str(getattr(error, "stderr", None) or error).strip().split("\n")[-1]
        raise SolveError(
            f"Slurm does not answer, so it is unknown whether {job_name(attempt)} is still running ({said}). "
            "Try again, or take squeue off the PATH if this machine belongs to no cluster."
        ) from None
    waiting = sum(state in ("PENDING", "REQUEUED", "SUSPENDED") for state in states)
    return (len(states) - waiting, waiting) if states else None
