"""The default model, with its ranges, beside the sensors of twelve dynamometer stops and of Bocîi's rig stop."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from brakefem.case.base import Case
from brakefem.case.load import vary
from brakefem.case.thermal import ThermalCase
from brakefem.inputs.schema.quantities import ZERO_CELSIUS
from brakefem.inputs.tables.table import read_table
from brakefem.runs.assess import assess
from brakefem.runs.solve import solve_case
from brakefem.validation.cases import DATA, example
from brakefem.validation.check import Check

SOURCE = "twelve stops on sintered pads, Dalian Kangfeng test centre"
LIMITS = {"mean": (6.0, 15.0), "hottest": (12.0, 30.0)}
"""In per cent of the rise: the RMS error, and the half-width of the widest range."""
_RESULTS = {"mean": "probes_mean", "hottest": "probes_max"}


class Rise(NamedTuple):
    """In K: the measured one, and the model's with its range."""

    measured: float
    value: float
    low: float
    high: float


def stops() -> list[tuple[ThermalCase, dict[str, float]]]:
    """Each as a case, with its measured peaks in °C. The mass is that which holds the logged energy."""
    table = read_table(DATA / "published" / "disc-dynamometer-stops.csv")
    units = {
        "speed": "m/s",
        "duration": "s",
        "energy": "J",
        "ambient": "K",
        "initial": "K",
        "mean": "K",
        "hottest": "K",
    }
    columns = {name: table.numbers(name, unit).tolist() for name, unit in units.items()}
    found = []
    for row in (dict(zip(columns, values, strict=True)) for values in zip(*columns.values(), strict=True)):
        keys: dict[str, Any] = {name: f"{row[name]} K" for name in ("ambient", "initial")}
        keys |= {"duty.speed": f"{row['speed']} m/s", "duty.duration": f"{row['duration']} s"}
        keys |= {"duty.mass": f"{2 * row['energy'] / row['speed'] ** 2} kg"}
        case = example("disc-dynamometer", keys)
        assert isinstance(case, ThermalCase)
        found.append((case, {name: row[name] - ZERO_CELSIUS for name in _RESULTS}))
    return found


def rises(case: Case, measured: dict[str, float]) -> dict[str, Rise]:
    probes, start = assess(case).probes, case.start_temperature - ZERO_CELSIUS
    found = {name: probes[result] for name, result in _RESULTS.items()}
    return {
        name: Rise(*(np.array([measured[name], one.value, *(one.range or (np.nan, np.nan))]) - start).tolist())
        for name, one in found.items()
    }


def _rms(errors: np.ndarray) -> float:
    return float(np.sqrt(np.mean(errors**2)))


def _of_stops(name: str, found: Sequence[Rise], warm: np.ndarray) -> list[Check]:
    """`warm` is how far each stop starts above the air. The second six stops repeat the duties of the first six."""
    (measured, value, low, high), (most_error, most_width) = np.array(found).T, LIMITS[name]
    errors, widths = 100 * (value / measured - 1), 100 * (high - low) / 2 / value
    inside, (early, late) = int(((low <= measured) & (measured <= high)).sum()), np.split(measured, 2)
    repeats = f"like stops lie {_rms(100 * (early - late) / (early + late)):.1f} % RMS from their own mean"
    rows = [
        ("RMS error, of the rise over the air", _rms(errors * measured / (measured + warm)), most_error, ""),
        ("RMS error, of the rise in the stop", _rms(errors), None, f"the aim is {most_error:g} %; {repeats}"),
        ("widest range, ±, of that rise", float(widths.max()), most_width, f"the narrowest is ± {widths.min():.0f} %"),
        ("stops outside their range", 100 * (1 - inside / len(found)), 10.0, f"{inside} of {len(found)} lie inside"),
    ]
    what = f"Dynamometer, {name} of six sensors"
    return [
        Check(f"{what}: {title}", "calibrated", SOURCE, size, limit, "%", note) for title, size, limit, note in rows
    ]


def shallow_sensors() -> list[Check]:
    """The same stops without the fitted depth."""
    keys = {f"probe.{number}.depth": "1 mm" for number in (1, 2, 3)} | {"solver.estimate": False}
    errors = []
    for case, measured in stops():
        probes, start = solve_case(vary(case, keys)).probes, case.start_temperature - ZERO_CELSIUS
        errors.append(
            [100 * (probes[one].value - measured[name]) / (measured[name] - start) for name, one in _RESULTS.items()]
        )
    return [
        Check(
            f"Dynamometer, {name} of six sensors at 1 mm: RMS error, of the rise in the stop",
            "calibrated",
            SOURCE,
            _rms(column),
            None,
            "%",
            f"{column.min():+.0f} to {column.max():+.0f} %; the most in the shortest stops, where real sensors lag",
        )
        for name, column in zip(_RESULTS, np.transpose(errors), strict=True)
    ]


def rig_stop() -> list[Check]:
    """With the assumed cheek, and six probes evenly across the face. Only the organic pad's unevenness is fitted."""
    probes = [
        {"name": f"sensor {i + 1}", "radius": f"{175 + 145 * (i + 0.5) / 6} mm", "depth": "1.5 mm"} for i in range(6)
    ]
    case = example("disc-rig-stop", {"probe": probes, "measured": []})
    table = read_table(DATA / "published" / "disc-rig-60s-spread.csv")
    found = rises(case, {name: float(table.numbers(name, "K").max()) - ZERO_CELSIUS for name in _RESULTS})
    return [
        Check(
            f"Rig stop at the defaults, {name} of six sensors",
            "calibrated" if name == "hottest" else "predicted",
            "Bocîi 1997, table 5.4",
            100 * (one.value / one.measured - 1),
            None,
            "%",
            f"a rise of {one.value:.0f} K, within {one.low:.0f} to {one.high:.0f}, against {one.measured:.0f} K",
        )
        for name, one in found.items()
    ]


def with_ranges() -> list[Check]:
    cases = stops()
    found, warm = [rises(*stop) for stop in cases], [one.start_temperature - one.ambient for one, _ in cases]
    return [check for name in _RESULTS for check in _of_stops(name, [one[name] for one in found], np.array(warm))]


def checks() -> list[Check]:
    return [*with_ranges(), *shallow_sensors(), *rig_stop()]
