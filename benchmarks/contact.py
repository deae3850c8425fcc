"""What a default run, with its hot bands and its ranges, costs beside one with even contact."""

import statistics
from time import process_time

from benchmarks.measuring import EXAMPLES, Row
from brakefem.case.load import load
from brakefem.runs.assess import assess

CASES = {
    "the rig stop": ("disc-rig-stop", "pad"),
    "the tread drag": ("tread-drag", "shoe"),
    "the route": ("disc-route", "pad"),
}


def _seconds(name: str, keys: dict) -> float:
    case, start = load(EXAMPLES / f"{name}.toml", keys), process_time()
    assess(case)
    return process_time() - start


def measure(quick: bool) -> list[Row]:
    rows: list[Row] = []
    for title, (name, lining) in list(CASES.items())[: 1 if quick else None]:
        ways = [{f"{lining}.pressure": pressure} for pressure in ("auto", "uniform-wear")]
        rounds = [[_seconds(name, way) for way in ways] for _ in range(2 if quick else 4)][1:]
        ratios = [banded / even for banded, even in rounds]
        ratio, spread = statistics.median(ratios), f"{min(ratios):.1f} to {max(ratios):.1f}"
        rows.append((title, "at most 3 times", f"{ratio:.1f} times ({spread})", ratio <= 3))
    return rows
