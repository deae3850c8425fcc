"""What a calibrated case was fitted on, from the record that `brakefem calibrate` left in it."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from brakefem.postprocess import wording
from brakefem.postprocess.report.figures import COLOURS
from brakefem.postprocess.report.inputs import in_words
from brakefem.postprocess.report.plots import INK, Line, Plot
from brakefem.postprocess.summary import (
    Summary,
)


def fitted_rows(case: Mapping[str, Any], summary: Summary) -> list[list[str]]:
    """Each key with its value, its uncertainty, the bounds of the search, and whether it has been changed since."""
    if not (found := summary["calibration"]):
        return []
    rows = []
    for name, one in found["values"].items():
        bounds = case.get("calibrate", {}).get(name, {})
        searched = " to ".join(map(in_words, bounds.values() if isinstance(bounds, Mapping) else bounds))
        changed = "changed since" * (name in found["changed"])
        rows.append([name, in_words(one["value"]), f"± {in_words(one['uncertainty'])}", searched, changed])
    return rows


def fit_plots(case: Mapping[str, Any]) -> list[Plot]:
    """Each data set beside the model as it was fitted, which may be under other conditions than this run's."""
    plots = []
    kind, duty = case.get("kind"), case.get("duty", {}).get("kind")
    along = "speed [km/h]" if kind == "rail" else "current [A]" if duty == "characteristic" else "time [s]"
    columns = {
        one.get("name", one.get("column")): one.get("probe", one.get("column")) for one in case.get("measured", [])
    }
    for data in case.get("calibrate", {}).get("result", {}).get("data", []):
        x, measured, gaps = np.array(data["points"], float).reshape(-1, 3).T
        unit = data["unit"]
        what = (columns.get(data["name"]) or "value").replace("_", " ")
        label = "temperature [°C]" if unit == "K" else f"{what} [{unit}]".removesuffix(" []")
        lines = [Line("fitted", x, measured + gaps, COLOURS[0]), Line("measured", x, measured, INK, "rings")]
        plots.append(Plot(f"{data['name']}: {wording.quantity(data['rms'], unit, 3)} RMS", along, label, lines))
    return plots
