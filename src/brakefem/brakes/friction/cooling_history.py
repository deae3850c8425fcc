"""The coefficients of cooling that a run used, in its history and its report."""

from __future__ import annotations

from collections.abc import Callable, Mapping

import numpy as np

from brakefem.postprocess.outcome import Chart, Series

COEFFICIENT = "W/(m^2*K)"


def cooling_columns(times: np.ndarray, laws: Mapping[str, Callable[[float], float]]) -> dict[str, np.ndarray]:
    """`laws` are in time, under the headers of their columns. Those that are zero throughout are left out."""
    columns = {
        header: np.array([law(time) for time in np.nextafter(times, 0).tolist()]) for header, law in laws.items()
    }
    return {header: values.round(6) for header, values in columns.items() if values.any()}


def cooling_charts(table: Mapping[str, np.ndarray]) -> list[Chart]:
    """Of those columns of a history."""
    headers = [header for header in table if header.endswith((f"[{COEFFICIENT}]", "[W/K]"))]
    series = [Series(one.partition(" [")[0].replace("_", " "), table["time [s]"], table[one]) for one in headers]
    label = f"coefficient [{COEFFICIENT}]" + (", rail [W/K]" if any("[W/K]" in one for one in headers) else "")
    return [Chart("Cooling", "time [s]", label, series)] if series else []
