"""The cheap range beside one from samples, and what it costs."""

import statistics
import tempfile
from pathlib import Path
from time import process_time

from benchmarks.measuring import EXAMPLES, Row
from brakefem.case.load import load
from brakefem.runs.ranges.cheap import add_cheap_ranges
from brakefem.runs.ranges.defaults import uncertain_inputs
from brakefem.runs.run import Options, cheap_ranges, execute
from brakefem.runs.solve import serial_job, solve_case
from brakefem.runs.sweep.samples import sampled_ranges

CASES = {
    "the rig stop": ("disc-rig-stop", "probe thermocouple", "peak_temperature", "peak_mean_temperature"),
    "the tread drag": ("tread-drag", "peak_tread_temperature", "peak_web_temperature"),
    "the cup brake": ("powder-cup", "torque", "gap_flux_density"),
}
SAMPLES = 2000


def _ranges(name: str, samples: int | None) -> dict[str, tuple[float, float]]:
    with tempfile.TemporaryDirectory() as folder:
        case = load(EXAMPLES / f"{name}.toml")
        ranges = sampled_ranges(case, samples, None, False) if samples else cheap_ranges
        result = execute(case, Path(folder) / "run", Options(report=False, fields=False, ranges=ranges))
    named = result.results | {f"probe {probe}": one for probe, one in result.probes.items()}
    return {word: one.range for word, one in named.items() if one.range}


def range_cost(name: str) -> float:
    """The range over the solve with its estimate, in processor time."""
    case, start = load(EXAMPLES / f"{name}.toml"), process_time()
    outcome, middle = solve_case(case), process_time()
    add_cheap_ranges(outcome, case, uncertain_inputs(case), serial_job())
    return (process_time() - middle) / (middle - start)


def measure(quick: bool) -> list[Row]:
    rows: list[Row] = []
    count = 40 if quick else SAMPLES
    for title, (name, *results) in list(CASES.items())[: 1 if quick else None]:
        cheap, sampled = _ranges(name, None), _ranges(name, count)
        worst = max(
            abs(ours - theirs) / (sampled[word][1] - sampled[word][0])
            for word in results
            for ours, theirs in zip(cheap[word], sampled[word], strict=True)
        )
        what = f"{title}: the worst end of {len(results)} ranges, against {count:,} samples"
        rows.append((what, "within 10 % of the width", f"{100 * worst:.1f} %", worst <= 0.1))
        ratios = [range_cost(name) for _ in range(2 if quick else 8)][1:]
        ratio, spread = statistics.median(ratios), f"{min(ratios):.2f} to {max(ratios):.2f}"
        rows.append((f"{title}: the range's time over the solve's", "at most 1", f"{ratio:.2f} ({spread})", ratio <= 1))
    return rows
