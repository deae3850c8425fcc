"""Read what a comparison shows from run folders, or from the rows of a sweep."""

from __future__ import annotations

import os
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from brakefem.case.load import load, origin_of, read_toml
from brakefem.case.save import resolved
from brakefem.errors import InputError
from brakefem.postprocess.compare.tables import FileInput, Side
from brakefem.postprocess.sweep.table import Findings, name_and_unit
from brakefem.runs.identity import digest
from brakefem.runs.result import Result, open_run
from brakefem.runs.sweep.folder import Plan
from brakefem.runs.sweep.rows import has_fields, row_folder

_NOT_INPUTS = ("format", "title", "sweep", "calibrate", "find")
"""These change nothing in a run."""


def sides_of_runs(runs: Sequence[Result], names: Sequence[str] | None = None) -> list[Side]:
    """By default runs go by their titles, or by their folders if two titles are the same."""
    if names is None:
        folders = [Path(os.path.abspath(run.folder)) for run in runs]
        choices = [[str(run.summary["title"]) for run in runs]]
        choices += [["/".join(one.parts[-depth:]) for one in folders] for depth in (1, 2, 3)]
        names = next((one for one in choices if len(set(one)) == len(runs)), list(map(str, folders)))
    return [_side(run, name, _inputs(run.folder / "case.toml")) for run, name in zip(runs, names, strict=True)]


def _side(run: Result, name: str, inputs: dict[str, Any]) -> Side:
    stored = run.folder / "picture.npz"
    try:
        picture = dict(np.load(stored)) if stored.exists() else None
        return Side(name, run.summary, inputs, run.table, picture)
    except (OSError, ValueError, EOFError, zipfile.BadZipFile) as error:
        raise InputError(
            f"{run.folder}: a file of this run is missing or damaged ({error}). Run its case again."
        ) from None


def _inputs(path: Path) -> dict[str, Any]:
    """The case is read anew, so that a key which is newer than the run has its default and is no difference."""
    try:
        case = load(path)
        table, files = resolved(case), origin_of(case).files
    except InputError:  # such as a folder that was passed on without its inputs
        table, files = read_toml(path), {}
    own = {name: value for name, value in table.items() if name not in _NOT_INPUTS}
    return {
        name: FileInput(files[value].name, digest(files[value])) if isinstance(value, str) and value in files else value
        for name, value in _dotted(own)
    }


def _dotted(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Keys as `--set` names them: an item of a list of tables goes by its name, or else by its number."""
    for name, value in table.items():
        if isinstance(value, list) and value and all(isinstance(item, dict) for item in value):
            value = {
                item.get("name", number): {word: one for word, one in item.items() if word != "name"}
                for number, item in enumerate(value, 1)
            }
        if isinstance(value, dict):
            yield from _dotted(value, f"{prefix}{name}.")
        else:
            yield f"{prefix}{name}", value


def sides_of_sweep(folder: Path, found: Findings) -> list[Side]:
    """The rows that are done. Of a row without a run folder there are only the numbers in its record."""
    plan, done, sides = Plan.read(folder), np.flatnonzero(found.done).tolist(), []
    titles = [str(found.parameters["title"][i]) if "title" in found.parameters else "" for i in done]
    for index, title in zip(done, titles, strict=True):
        row, inputs = int(found.rows[index]), _parameters(found, index)
        name = title if title and titles.count(title) == 1 else f"{title}, row {row}".removeprefix(", ")
        if has_fields(folder, row, plan.identities[row - 1]):
            sides.append(_side(open_run(row_folder(folder, row)), name, inputs))
        else:
            sides.append(Side(name, {"kind": plan.kind, **_recorded(found, index)}, inputs))
    return sides


def _parameters(found: Findings, index: int) -> dict[str, Any]:
    inputs = {}
    for header, values in found.parameters.items():
        (name, unit), value = name_and_unit(header), values[index]
        if name != "title" and value == value and value != "":
            inputs[name] = f"{value:.10g} {unit}".strip() if isinstance(value, float) else value
    return inputs


def _recorded(found: Findings, index: int) -> dict[str, Any]:
    """As much of a run's summary as a sweep keeps."""
    results = {}
    for header, pairs in found.results.items():
        (name, unit), (value, error) = name_and_unit(header), pairs[index].tolist()
        if np.isfinite(value):
            results[name] = {"value": value, "unit": unit, "error": error if np.isfinite(error) else None}
    limits = [one for bound in found.bounds if (one := bound.judgements[index])]
    return {"results": results, "probes": {}, "limits": limits, "warnings": list(filter(None, [found.warnings[index]]))}
