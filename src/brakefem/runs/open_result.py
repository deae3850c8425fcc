"""The way into a run folder or a sweep folder."""

import os
from pathlib import Path

from brakefem.runs.result import Result, open_run
from brakefem.runs.sweep.result import SweepResult, open_sweep
from brakefem.runs.sweep_folder import is_sweep_folder


def open_result(folder: str | os.PathLike[str]) -> Result | SweepResult:
    """Open the folder of a finished run, or of a sweep as far as it has come. Nothing is written."""
    return open_sweep(Path(folder)) if is_sweep_folder(Path(folder)) else open_run(folder)
