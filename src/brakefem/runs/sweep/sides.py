"""Read what a comparison shows from the rows of a sweep."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np

from brakefem.postprocess.compare.tables import Side
from brakefem.postprocess.outcome import Value
from brakefem.postprocess.summary import Answers
from brakefem.postprocess.sweep.table import Findings, name_and_unit
from brakefem.runs.result import open_run
from brakefem.runs.sides import side_of
from brakefem.runs.sweep.rows import has_fields, row_folder
from brakefem.runs.sweep_folder import Plan


def sides_of_sweep(folder: Path, found: Findings) -> list[Side]:
    """The rows that are done. Of a row without a run folder there are only the numbers in its record."""
    plan, done, sides = Plan.read(folder), np.flatnonzero(found.done).tolist(), []
    titles = [str(found.parameters["title"][i]) if "title" in found.parameters else "" for i in done]
    for index, title in zip(done, titles, strict=True):
        row, inputs = int(found.rows[index]), _parameters(found, index)
        name = title if title and titles.count(title) == 1 else f"{title}, row {row}".removeprefix(", ")
        if has_fields(folder, row, plan.identities[row - 1]):
            sides.append(side_of(open_run(row_folder(folder, row)), name, inputs))
        else:
            sides.append(Side(name, _recorded(plan.kind, found, index), inputs))
    return sides


def _parameters(found: Findings, index: int) -> dict[str, Any]:
    inputs = {}
    for header, values in found.parameters.items():
        (name, unit), value = name_and_unit(header), values[index]
        if name != "title" and value == value and value != "":
            inputs[name] = f"{value:.10g} {unit}".strip() if isinstance(value, float) else value
    return inputs


def _recorded(kind: str, found: Findings, index: int) -> Answers:
    """As much of a run's summary as a sweep keeps."""
    results = {}
    for header, pairs in found.results.items():
        (name, unit), (value, error) = name_and_unit(header), pairs[index].tolist()
        if np.isfinite(value):
            results[name] = Value(value, unit, error if np.isfinite(error) else None).entry()
    limits = [one for bound in found.bounds if (one := bound.judgements[index])]
    warnings = list(filter(None, [found.warnings[index]]))
    return {"kind": kind, "results": results, "probes": {}, "limits": limits, "warnings": warnings}
