"""A log beside the released commit, and a day's service beside a fifth of it. All in CPU time."""

from __future__ import annotations

import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.measuring import BRAKEFEM, EXAMPLES, HERE, Row, ratio_of, spend
from brakefem.case.load import load
from brakefem.runs.solve import solve_case

RELEASED = "5cf52ea"
ROUTE = EXAMPLES / "disc-route.toml"
TIGHT = {"solver.tolerance": "0.008 %", "solver.estimate": False}


def _service(path: Path, rows: int, rate: float, period: float, noise: float = 1.0) -> Path:
    """The route's disc with a log of speed and torque: a stop in each `period`, from 60 to 140 km/h.

    The noise is 0.3 km/h and 25 N·m. It is cut off at zero, since the released commit refuses a negative reading.
    """
    random, times = np.random.default_rng(1), np.arange(rows) / rate
    stops, shares = (times // period).astype(int), times % period / period
    tops = random.uniform(60, 140, stops[-1] + 1)[stops]
    speeds = tops * np.interp(shares, [0, 0.3, 0.6, 0.85], [0, 1, 1, 0]) + noise * random.normal(0, 0.3, rows)
    torques = 25 * (tops * np.interp(shares, [0.6, 0.62, 0.84, 0.85], [0, 1, 1, 0]) + noise * random.normal(0, 1, rows))
    table, header = np.maximum(np.c_[times, speeds, torques], 0), "time [s],speed [km/h],torque [N*m]"
    np.savetxt(path.with_suffix(".csv"), table, "%.2f" if noise else "%.12g", ",", header=header, comments="")
    duty = f'[duty]\nkind = "profile"\nfile = "{path.stem}.csv"\nwheel_diameter = "920 mm"\n'
    path.write_text(ROUTE.read_text(encoding="utf-8").split("[duty]")[0] + duty, encoding="utf-8")
    return path


def _released(folder: Path) -> Path:
    archive = subprocess.run(["git", "archive", RELEASED, "src"], cwd=HERE.parent, capture_output=True, check=True)
    subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
    return folder / "src"


def _timed(case: Path, *settings: str, source: Path = HERE.parent / "src") -> dict[str, Any]:
    return spend([sys.executable, HERE / "timed.py", 1, case, *settings], env={"PYTHONPATH": str(source)}).json()


def _beside(what: str, factor: int | None, old: list[dict], new: list[dict], truth: float, parts: list[str]) -> Row:
    ratio, words = ratio_of(*([sum(run[part] for part in parts) for run in runs] for runs in (old, new)))
    errors = [f"{100 * abs(runs[0]['peak'] - truth) / (truth - 20):.2g} %" for runs in (old, new)]
    result = f"{words}; {old[0]['steps']:,} and {new[0]['steps']:,} steps; peaks off by {' and '.join(errors)}"
    return what, f"{factor} times faster" if factor else "", result, ratio >= factor if factor else None


def _peak(case: Path) -> float:
    return solve_case(load(case, TIGHT)).results["peak_temperature"].value


def _log(folder: Path, released: Path, rows: int, rounds: int) -> list[Row]:
    case, truth = _service(folder / "noisy.toml", rows, 20, 60), _peak(_service(folder / "true.toml", rows, 20, 60, 0))
    runs = [(_timed(case, source=released), _timed(case), _timed(case, "duty.smooth=false")) for _ in range(rounds)]
    old, fitted, raw = map(list, zip(*runs, strict=True))
    parts = ["reading", "solve"]
    return [
        _beside(f"a noisy 20 Hz log of {rows:,} rows: reading, fitting and solving", 10, old, fitted, truth, parts),
        _beside("the same with `smooth = false`", None, old, raw, truth, parts),
    ]


def _day(folder: Path, rows: int, rounds: int) -> list[Row]:
    """The whole command, with its report and fields. The fifth is long enough to get no range either."""
    cases = [_service(folder / f"day-{count}.toml", count, 10, 180) for count in (rows, rows // 5)]
    runs = [[spend([*BRAKEFEM, "run", case, "-o", folder / "run"]) for case in cases] for _ in range(rounds)]
    ratio, words = ratio_of(*([run.cpu for run in some] for some in zip(*runs, strict=True)))
    most, what = max(run.bytes for run, _ in runs), f"a day's service at 10 Hz, {rows:,} rows"
    return [
        (f"{what}: the whole run, over that of a fifth of it", "linear: 5, and at most 6", words, ratio <= 6),
        ("its memory", "under 1 GB", f"{most / 1e6:.0f} MB", most < 1e9),
    ]


def measure(quick: bool = False) -> list[Row]:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        released = _released(folder)
        if quick:
            return [*_log(folder, released, 1_000, 1), *_day(folder, 10_000, 1)]
        return [*_log(folder, released, 10_000, 3), *_day(folder, 800_000, 3)]
