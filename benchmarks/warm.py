"""Solve a case again and again in one process, and print the median seconds: warm CASE [KEY=VALUE]..."""

import json
import statistics
import sys
from time import perf_counter

from brakefem.case.load import load, parse_settings
from brakefem.meshes.read import forget_meshes
from brakefem.runs.solve import solve_case


def main() -> None:
    case, times = load(sys.argv[1], parse_settings(sys.argv[2:])), []
    for _ in range(4):
        forget_meshes()  # the peers make their mesh each time, so ours is read each time
        start = perf_counter()
        outcome = solve_case(case)
        times.append(perf_counter() - start)
    print(json.dumps({"seconds": statistics.median(times[1:])} | outcome.discretisation))


if __name__ == "__main__":
    main()
