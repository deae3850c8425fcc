"""The sector beside CalculiX, the rotating model beside the axisymmetric one, and large models on several ranks."""

from __future__ import annotations

import shutil
import sys
import tempfile
from pathlib import Path

import numpy as np

import brakefem
from benchmarks import calculix_sector
from benchmarks.calculix_sector import TIMES
from benchmarks.measuring import BRAKEFEM, EXAMPLES, LEAN, Row, in_turn, median_seconds, module, spend
from brakefem.runs.solve import solve_case
from brakefem.validation.cases import example

RIG = EXAMPLES / "disc-rig-stop.toml"
FINENESS = {"small": 12.8, "large": 37.0}
"""They give about 50,000 and 500,000 unknowns."""


def _readings(table: dict[str, np.ndarray]) -> np.ndarray:
    return np.array(
        [np.interp(TIMES, table["time [s]"], table[f"{name} [degC]"]) for name in ("thermocouple", "disc_max")]
    ).T


def _sector(folder: Path, rounds: int) -> list[Row]:
    label = 'the rig stop as a sector with `tolerance = "0.5 %"`'
    if not shutil.which("ccx"):
        return [(label, "", "not run: `ccx` is missing", False)]
    case = example("disc-rig-stop", {"model.kind": "sector", "solver": {"tolerance": "0.04 %"}})
    truth = _readings(solve_case(case).table)

    def error_of(values: np.ndarray) -> float:
        return float(np.abs(values - truth).max() / (truth.max() - 20))

    settings = ["model.kind=sector", 'solver={tolerance="0.5 %", estimate=false}']
    whole = [*BRAKEFEM, "run", RIG, "-o", folder, *LEAN, *(word for setting in settings for word in ("--set", setting))]
    runs = in_turn({"whole": whole, "warm": module("warm", RIG, *settings)}, rounds)
    error, process = error_of(_readings(brakefem.open_result(folder).table)), median_seconds(runs["whole"])
    warm = float(np.median([run.json()["seconds"] for run in runs["warm"]]))
    rows: list[Row] = [(f"{label}: our error", "0.5 %", f"{100 * error:.2f} %", error <= 0.005)]
    for allowed in (0.005, error):
        theirs, their_error = calculix_sector.cheapest(case, error_of, allowed)
        for how, ours in (("warm", warm), ("whole process", process)):
            result = f"{theirs / ours:.1f} times ({ours:.2f} s against {theirs:.2f} s)"
            what = f"the same, {how}, beside CalculiX tuned to {100 * their_error:.2f} %"
            rows.append((what, "at least 5 times faster", result, theirs >= 5 * ours))
    return rows


def _rotating(folder: Path, rounds: int) -> list[Row]:
    commands = {
        kind: [*BRAKEFEM, "run", RIG, "-o", folder, "--set", f"model.kind={kind}"]
        for kind in ("rotating", "axisymmetric")
    }
    turning, flat = map(median_seconds, in_turn(commands, rounds).values())
    result = f"{turning / flat:.1f} times ({turning:.1f} s against {flat:.1f} s)"
    return [
        (
            "the rotating rig stop beside the axisymmetric, whole processes",
            "at most 20 times",
            result,
            turning <= 20 * flat,
        )
    ]


def _large(scale: float) -> list[Row]:
    launcher = Path(sys.executable).with_name("mpiexec.gforker")
    spend(module("large", 1))  # compiles
    small, large = (spend(module("large", scale * fineness)).json() for fineness in FINENESS.values())
    two = spend([launcher, "-n", 2, *module("large", scale * FINENESS["large"])], env={"UCX_TLS": "self,sm"}).json()
    count, speed_up, each = large["unknowns"], large["solve"] / two["solve"], large["bytes"] / large["unknowns"]
    growth = (large["solve"] / small["solve"]) ** (1 / np.log10(count / small["unknowns"]))
    times = f"{large['solve']:.0f} s and {two['solve']:.0f} s, after {large['mesh']:.0f} s of meshing"
    agree = abs(two["rise"] / large["rise"] - 1) < 1e-3
    return [
        (
            f"two ranks beside one, at {count:,} unknowns",
            "at least 1.5 times",
            f"{speed_up:.2f} times ({times})",
            speed_up >= 1.5 and agree,
        ),
        (
            f"ten times the unknowns, from {small['unknowns']:,}",
            "at most 15 times the time",
            f"{growth:.1f} times",
            growth <= 15,
        ),
        (
            "memory for each unknown, one rank",
            "at most 4 kB",
            f"{each / 1e3:.1f} kB ({two['bytes'] / count / 1e3:.1f} kB on two)",
            each <= 4000,
        ),
    ]


def measure(quick: bool = False) -> list[Row]:
    with tempfile.TemporaryDirectory() as scratch:
        rounds = 1 if quick else 3
        return [*_sector(Path(scratch), rounds), *_rotating(Path(scratch), rounds), *_large(0.3 if quick else 1.0)]
