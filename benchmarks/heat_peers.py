"""The heat reference beside NGSolve and the sector beside CalculiX, each on a mesh of its own choice. In CPU time."""

from __future__ import annotations

import json
import shutil
import statistics
import sys
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks import calculix_sector
from benchmarks.calculix_sector import TIMES
from benchmarks.measuring import EXAMPLES, HERE, Row, ratio_of, spend
from brakefem.case.load import load, parse_settings
from brakefem.runs.solve import solve_case
from brakefem.validation.thermal import reference_deviation

PYTHON = HERE / ".peers" / "bin" / "python"
DISC, RIG = HERE / "heat-reference-disc.toml", EXAMPLES / "disc-rig-stop.toml"
SOLVES = 9
"""In each process, of which the median counts."""
REPEATED = (
    "import runpy, sys, time; time.perf_counter = time.process_time; path = sys.argv.pop(); "
    f"[runpy.run_path(path) for _ in range({SOLVES})]"
)


def _ours(case: Path, settings: list[str]) -> dict[str, Any]:
    return spend([sys.executable, HERE / "timed.py", SOLVES, case, *settings]).json()


def _ngsolve() -> dict[str, Any]:
    output = spend([PYTHON, "-c", REPEATED, HERE / "peers" / "ngsolve_heat.py"]).output
    runs = [json.loads(line) for line in output.splitlines() if line.startswith("{")]
    return runs[0] | {"seconds": statistics.median(run["mesh_s"] + run["solve_s"] for run in runs)}


def _rows(what: str, factor: int, theirs: list[float], ours: list[dict[str, Any]]) -> list[Row]:
    """The peer's time over ours."""
    spans = {
        f"{what}: over our meshing and solving": [run["mesh"] + run["solve"] for run in ours],
        "the same, over our whole case with its formulas": [run["case"] for run in ours],
    }
    ratios = {name: ratio_of(theirs, seconds, 2) for name, seconds in spans.items()}
    return [(name, f"{factor} or more", words, ratio >= factor) for name, (ratio, words) in ratios.items()]


def _reference(rounds: int) -> list[Row]:
    if not PYTHON.exists():
        return [("the heat reference", "", "not run: NGSolve is missing", False)]
    settings = ["solver.estimate=false"]
    theirs, ours = zip(*((_ngsolve(), _ours(DISC, settings)) for _ in range(rounds)), strict=True)
    table = {f"{name} [degC]": values for name, values in theirs[0]["probes_degC"].items()}
    their_error = reference_deviation(table | {"time [s]": theirs[0]["time_s"]}, theirs[0]["peak_degC"])
    error = reference_deviation(solve_case(load(DISC, parse_settings(settings))).table, ours[0]["peak"])
    result = f"{100 * error:.3f} % on {ours[0]['unknowns']} unknowns"
    result += f" (NGSolve {100 * their_error:.2f} % on {theirs[0]['unknowns']})"
    return [
        ("the heat reference as a disc: our error", "0.2 %", result, error <= 2e-3),
        *_rows("NGSolve's time, warm", 1, [run["seconds"] for run in theirs], list(ours)),
    ]


def _readings(table: dict[str, np.ndarray]) -> np.ndarray:
    return np.array(
        [np.interp(TIMES, table["time [s]"], table[f"{name} [degC]"]) for name in ("thermocouple", "disc_max")]
    ).T


def _sector(rounds: int) -> list[Row]:
    label = 'the rig stop as a sector with `tolerance = "0.5 %"`: our error'
    if not shutil.which("ccx"):
        return [(label, "", "not run: `ccx` is missing", False)]
    case = load(RIG, {"model.kind": "sector", "pad.pressure": "uniform-wear", "solver": {"tolerance": "0.04 %"}})
    truth = _readings(solve_case(case).table)

    def error_of(values: np.ndarray) -> float:
        return float(np.abs(values - truth).max() / (truth.max() - 20))

    settings = ["model.kind=sector", "pad.pressure=uniform-wear", 'solver={tolerance="0.5 %", estimate=false}']
    error = error_of(_readings(solve_case(load(RIG, parse_settings(settings))).table))
    tuned = [calculix_sector.cheapest(case, error_of, allowed) for allowed in (0.005, error)]
    runs = [
        (_ours(RIG, settings), *(calculix_sector.seconds_of(case, setting) for setting, _ in tuned))
        for _ in range(rounds)
    ]
    ours, *theirs = map(list, zip(*runs, strict=True))
    rows: list[Row] = [(label, "0.5 %", f"{100 * error:.2f} %", error <= 0.005)]
    for (_, their_error), seconds in zip(tuned, theirs, strict=True):
        rows += _rows(f"CalculiX's time, tuned to {100 * their_error:.2f} %", 5, seconds, ours)
    return rows


def measure(quick: bool = False) -> list[Row]:
    rounds = 1 if quick else 7
    return [*_reference(rounds), *_sector(rounds)]
