"""What a user waits for: light commands, the first run, a run with its report, and a long route."""

from __future__ import annotations

import sys
import tempfile
from pathlib import Path

import brakefem
from benchmarks.measuring import BRAKEFEM, EXAMPLES, LEAN, Row, in_turn, median_seconds, spend

THREE = ("disc-rig-stop", "tread-drag", "powder-cup")


def _light(rounds: int) -> list[Row]:
    commands = {"numpy": [sys.executable, "-c", "import numpy"], "--help": [*BRAKEFEM, "--help"]}
    commands |= {
        f"{word} {name}": [*BRAKEFEM, word, str(EXAMPLES / f"{name}.toml")]
        for word in ("check", "formula")
        for name in THREE
    }
    times = {name: median_seconds(runs) for name, runs in in_turn(commands, rounds).items()}
    rows: list[Row] = [('`python -c "import numpy"`', "", f"{times['numpy']:.2f} s", None)]
    for word, limit in (("--help", 0.3), ("check", 0.8), ("formula", 0.8)):
        slowest = max(seconds for name, seconds in times.items() if name.startswith(word))
        label = f"`{word}`" + ("" if word == "--help" else ", the slowest of the three brakes")
        rows.append(
            (label, f"{limit} s", f"{slowest:.2f} s, {slowest / times['numpy']:.1f} times that", slowest <= limit)
        )
    return rows


def _runs(folder: Path) -> list[Row]:
    rows: list[Row] = []
    for name in THREE:
        words, cache = (
            [*BRAKEFEM, "run", EXAMPLES / f"{name}.toml", "-o", folder / name],
            {"BRAKEFEM_CACHE": str(folder / f"cache-{name}")},
        )
        cold, warm = spend(words, env=cache), spend(words, env=cache)
        compiling, said = cold.seconds - warm.seconds, "Compiling" in cold.log and "Compiling" not in warm.log
        rows.append(
            (
                f"{name}: compiling in the first run",
                "under 15 s, and says so",
                f"{compiling:.1f} s",
                compiling < 15 and said,
            )
        )
        target = "a few seconds, 500 MB" if name == THREE[0] else ""
        met = warm.seconds < 5 and warm.bytes < 500e6 if target else None
        rows.append(
            (
                f"{name}: a later run with report and fields",
                target,
                f"{warm.seconds:.1f} s, {warm.bytes / 1e6:.0f} MB",
                met,
            )
        )
    return rows


def _route(folder: Path, stops: tuple[int, int]) -> list[Row]:
    stop = '[{kind="stop", speed="100 km/h", deceleration="0.9 m/s^2", build_up="2 s", cool_for="5 min"}]'
    seconds, memory = [], []
    for count in stops:
        settings = ["--set", f"duty.step={stop}", "--set", f"duty.repeat={count}"]
        memory.append(
            spend([*BRAKEFEM, "run", EXAMPLES / "disc-route.toml", "-o", folder, *LEAN, *settings]).bytes / 1e6
        )
        seconds.append(brakefem.open_result(folder).summary["timing"]["solve"])
    growth, label = seconds[1] / seconds[0] * stops[0] / stops[1], f"a route of {stops[1]} stops beside {stops[0]}"
    return [
        (
            f"{label}: time for each stop",
            "linear",
            f"{growth:.2f} times ({seconds[1]:.1f} s and {seconds[0]:.1f} s in all)",
            growth < 1.25,
        ),
        (
            f"{label}: memory",
            "flat",
            f"{memory[1] / memory[0]:.2f} times ({memory[1]:.0f} MB and {memory[0]:.0f} MB)",
            memory[1] < 1.15 * memory[0],
        ),
    ]


def measure(quick: bool = False) -> list[Row]:
    with tempfile.TemporaryDirectory() as scratch:
        return [
            *_light(1 if quick else 5),
            *_runs(Path(scratch)),
            *_route(Path(scratch, "route"), (2, 20) if quick else (20, 200)),
        ]
