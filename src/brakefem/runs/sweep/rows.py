"""Single rows of a sweep as whole runs, in rows/<number>."""

from __future__ import annotations

import json
from pathlib import Path

from brakefem.case.base import Case
from brakefem.case.load import origin_of
from brakefem.errors import InputError
from brakefem.runs.folder import SUMMARY
from brakefem.runs.sweep.design import Design
from brakefem.runs.sweep_folder import inside


def row_folder(folder: Path, row: int) -> Path:
    return inside(folder, f"rows/{row}")


def has_fields(folder: Path, row: int, identity: str) -> bool:
    try:
        summary = json.loads((row_folder(folder, row) / SUMMARY).read_bytes())
        return summary["provenance"]["identity"].startswith(identity) and "fields" in summary
    except (OSError, json.JSONDecodeError, UnicodeError, KeyError, TypeError, AttributeError):
        return False


def row_case(case: Case, row: int) -> Case:
    """The case of one row, without the sweep."""
    design, path = Design.of(case), origin_of(case).path
    if not 1 <= row <= len(design):
        raise InputError(f"{path}: there is no row {row}. Give a number from 1 to {len(design)}.")
    return design.base.varied({"title": f"{(case.title or path.stem)[:280]}, row {row}"} | design.overrides(row))
