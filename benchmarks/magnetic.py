"""Whole magnetic runs beside those of the last release, and what a magnetic range costs. All in CPU time."""

from __future__ import annotations

import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

import brakefem
from benchmarks.measuring import HERE, Row, in_turn, ratio_of
from benchmarks.ranges import range_cost

RELEASED = "94d84cb"
"""Version 0.2.0, which assembled and factorised in C of its own."""
NAMES = ("magnetic-reference", "powder-cup", "powder-cup-step", "powder-solid-step", "rail-track", "rail-eddy")


def _unpack_release(folder: Path) -> None:
    words = ["git", "archive", RELEASED, "src", "examples"]
    subprocess.run(["tar", "-x", "-C", folder], input=subprocess.check_output(words, cwd=HERE.parent), check=True)
    subprocess.run([sys.executable, "-m", "compileall", "-q", folder / "src"], check=True)


def _beside_release(name: str, folder: Path, rounds: int) -> Row:
    """Both run the released example, with its estimate, range, fields and report."""
    case, sources = folder / "examples" / f"{name}.toml", {"old": folder / "src", "new": HERE.parent / "src"}
    commands = {
        age: ["env", f"PYTHONPATH={source}", sys.executable, "-m", "brakefem", "run", case, "-o", folder / age / name]
        for age, source in sources.items()
    }
    runs = in_turn(commands, rounds)
    ratio, words = ratio_of(*([run.cpu for run in runs[age]] for age in ("new", "old")), 2)
    old, new = (brakefem.open_result(folder / age / name).results for age in sources)
    apart = max(abs(one.value - new[result].value) / one.error for result, one in old.items() if one.error)
    result = f"{words}; results at most {apart:.2f} bars apart"
    return f"`{name}`: our time over the release's", "at most 1.5, within the bars", result, ratio <= 1.5 and apart < 1


def _range(name: str, rounds: int) -> Row:
    ratios = [range_cost(name) for _ in range(rounds)]
    ratio, spread = statistics.median(ratios), f"{min(ratios):.2f} to {max(ratios):.2f} in {rounds} rounds"
    return f"`{name}`: the range's time over the solve's", "at most 1", f"{ratio:.2f} ({spread})", ratio <= 1


def measure(quick: bool = False) -> list[Row]:
    rounds = 1 if quick else 3
    with tempfile.TemporaryDirectory() as scratch:
        _unpack_release(Path(scratch))
        rows = [_beside_release(name, Path(scratch), rounds) for name in NAMES[: 2 if quick else None]]
    range_cost("powder-cup")  # to warm this process
    return rows + [_range(name, rounds) for name in ("powder-cup", "powder-cup-step", "rail-eddy")]
