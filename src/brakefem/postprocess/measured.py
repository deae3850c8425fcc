"""Set a run's table beside measurements, and its results beside limits."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from brakefem.case.base import Case, Measured
from brakefem.postprocess.outcome import Chart, Outcome, Series


@dataclass(frozen=True)
class Misfit:
    """The measured points that lie within the run, and the run's values there. `skipped` counts the others."""

    name: str
    column: str
    unit: str
    x: np.ndarray
    measured: np.ndarray
    computed: np.ndarray
    skipped: int

    def summary(self) -> dict[str, Any]:
        """Deviations are computed less measured."""
        gaps = self.computed - self.measured
        return {
            "name": self.name,
            "unit": "K" if self.unit == "degC" else self.unit,
            "rms": float(np.sqrt(np.mean(gaps**2))),
            "largest": float(np.abs(gaps).max()),
            "bias": float(gaps.mean()),
            "points": len(gaps),
            "compared_with": self.column,
            "peak": {"measured": float(self.measured.max()), "fem": float(self.computed.max()), "unit": self.unit},
        }


def misfit(case: Case, data: Measured, table: Mapping[str, np.ndarray]) -> Misfit:
    column, x, measured = case.readings(data)
    unit, along = case.column_units()[column], next(iter(table.values()))
    rank, slack = np.argsort(along), 1e-9 * np.abs(along).max()
    within = (x >= along.min() - slack) & (x <= along.max() + slack)
    computed = np.interp(x[within], along[rank], table[f"{column} [{unit}]" if unit else column][rank])
    return Misfit(data.label, column, unit, x[within], measured[within], computed, int((~within).sum()))


def compare(case: Case, datasets: list[Measured], outcome: Outcome) -> list[dict[str, Any]]:
    """The summary of each data set. Its points are added to the outcome's charts."""
    rows = []
    for data in datasets:
        fit = misfit(case, data, outcome.table)
        if fit.skipped:
            outcome.warnings.append(
                f"{fit.skipped} points of the measured '{fit.name}' lie beyond this run, and are left out."
            )
        if not len(fit.x):
            continue
        rows.append(fit.summary())
        chart = next((chart for chart in outcome.charts if fit.column in chart.columns), None)
        if chart is None:
            (x_label, along), label = next(iter(outcome.table.items())), f"{fit.column} [{fit.unit}]"
            chart = Chart(fit.column, x_label, label, [Series(fit.column, along, outcome.table[label])], (fit.column,))
            outcome.charts.append(chart)
        chart.series.append(Series(f"measured: {fit.name}", fit.x, fit.measured, "measured"))
    return rows


def judge(case: Case, outcome: Outcome) -> list[dict[str, Any]]:
    """Pass or fail for each limit. The margin is positive on the safe side."""
    rows = []
    for name, side, limit in case.bounds():
        result = (outcome.results | outcome.probes).get(name)
        if result is None:
            outcome.warnings.append(f"The limit on {name} could not be judged: this run gives no such value.")
            continue
        margin = (limit - result.value) * (1 if side == "max" else -1)
        rows.append({"name": name, "side": side, "limit": limit, "value": result.value, "unit": result.unit})
        rows[-1] |= {"margin": margin, "passed": margin >= 0}
        if result.error and abs(margin) < result.error:
            outcome.warnings.append(f"The margin on {name} is smaller than its error bar. Tighten solver.tolerance.")
    return rows
