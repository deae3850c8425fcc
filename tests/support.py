"""What the tests share: the examples, and ways to run the product as a user does."""

import os
import subprocess
import sys
from pathlib import Path

from brakefem.runs.solve import solve_case
from brakefem.validation.cases import example

ROOT = Path(__file__).resolve().parents[1]
EXAMPLES = ROOT / "examples"
COMMAND = [sys.executable, "-m", "brakefem"]


def mpiexec(ranks):
    """The environment's own launcher. gforker opens no port; Hydra is held to loopback."""
    folder = Path(sys.executable).parent
    if (folder / "mpiexec.gforker").exists():
        return [str(folder / "mpiexec.gforker"), "-n", str(ranks)]
    return [str(folder / "mpiexec"), "-iface", "lo", "-n", str(ranks)]


def brakefem(*words, ranks=1, cwd=None, env=None, status=0, timeout=300):
    """Run the command, check its exit status, and check that no traceback was shown."""
    command = [*(mpiexec(ranks) if ranks > 1 else []), *COMMAND, *map(str, words)]
    plain = {"PYTHONIOENCODING": "ascii"} if ranks > 1 else {}  # gforker ends the ranks at the first byte above 127
    done = subprocess.run(
        command,
        cwd=cwd,
        env=os.environ | plain | (env or {}),
        capture_output=True,
        text=True,
        timeout=timeout,
        check=False,
    )
    assert done.returncode == status, done.stdout + done.stderr
    assert "Traceback" not in done.stderr and "internal error" not in done.stderr, done.stderr
    return done


def solved(name, overrides=None):
    """The outcome of an example, in memory."""
    return solve_case(example(name, overrides))
