"""Look at a case or a run without solving it."""

from __future__ import annotations

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from brakefem.brakes.kinds import brake_of
from brakefem.brakes.protocol import Description, LinedBrake, OutlinedBrake
from brakefem.case.base import Case
from brakefem.case.load import load, naming, origin_of
from brakefem.errors import InputError
from brakefem.inputs.drawings.suffixes import DXF
from brakefem.meshes.mesh import Mesh
from brakefem.physics.size import memory_available
from brakefem.postprocess.outcome import Chart, Formula
from brakefem.postprocess.paraview.scene import REVOLVED

_PICTURE_MARK = b"Section drawn by brakefem"
"""Stands after the end of the image, where an editor would drop it."""


def check(case: Case) -> Description:
    with naming(case):
        known = brake_of(case.kind).describe(case)
    if case.uncertainty:
        from brakefem.runs.ranges.defaults import uncertain_inputs

        uncertain_inputs(case)  # which refuses what the case cannot take
    remarks = case.remarks()
    known.notes[:0], known.warnings[:0] = remarks.notes, remarks.warnings
    if known.memory > (available := memory_available()):
        known.warnings.append(f"The model needs more than the {available / 1e9:.3g} GB of this machine.")
    return known


def formulas(case: Case) -> list[Formula]:
    with naming(case):
        return brake_of(case.kind).formulas(case)


def mesh(case: Case, path: Path) -> Mesh:
    """Write the first mesh of a case. Only an earlier such mesh is replaced."""
    from brakefem.postprocess.paraview.field_file import is_our_mesh, write_mesh

    if path.suffix.lower() not in (".msh", ".vtu"):
        raise InputError(
            f"{path}: name a .msh file for gmsh, a .vtu file for ParaView, or a .dxf or .step file for CAD."
        )
    _require_ours(case, path, is_our_mesh)
    with naming(case):
        made = brake_of(case.kind).mesh(case)
    write_mesh(path, made)
    return made


def _require_ours(case: Case, path: Path, is_ours: Callable[[Path], bool]) -> None:
    if os.path.lexists(path) and (not is_ours(path) or any(map(path.samefile, origin_of(case).files.values()))):
        raise InputError(f"{path} exists, and is left alone. Remove it, or name another file with -o.")


def drawing(case: Case, path: Path) -> list[str]:
    """Write the section of a case as DXF or STEP, and name its parts. Only an earlier such drawing is replaced."""
    from brakefem.geometry.export import is_our_drawing, write_dxf, write_step
    from brakefem.meshes.outlined import outlines_of

    _require_ours(case, path, is_our_drawing)
    with naming(case):
        if isinstance(brake := brake_of(case.kind), OutlinedBrake):
            sections = {"section": [brake.outline(case)]}
        elif (made := brake.mesh(case)).dimension == 2:
            sections = outlines_of(made)
        else:
            raise InputError("its mesh is a body, and has no section. Write it as .msh or .vtu.")
    (write_dxf if path.suffix.lower() in DXF else write_step)(path, sections)
    return list(sections)


def save_picture(chart: Chart, path: Path) -> str:
    """Write what `check` found in a drawing, and say where. Only an earlier such picture is replaced."""
    from brakefem.postprocess.report.charts import draw_section

    try:
        if os.path.lexists(path) and (path.is_symlink() or not path.read_bytes().endswith(_PICTURE_MARK)):
            return f"{path} exists and is left alone, so no picture of the section was written."
        path.write_bytes(draw_section(chart, "png") + _PICTURE_MARK)
    except OSError as error:
        return f"The picture of the section could not be written to {path}: {error.strerror}."
    return f"{path} shows what was found in the drawing. Look at it before you run."


def _lining(folder: Path, kind: str, known: dict[str, Any]) -> dict[str, Any] | None:
    """The region of the pads or shoes, and their arcs, from the folder's own case."""
    if not {"pad", "shoe"} & set(known["regions"]) or not isinstance(brake := brake_of(kind), LinedBrake):
        return None
    if not (arcs := brake.lining_arcs(load(folder / "case.toml"))):
        return None
    return {"region": arcs.region, "rows": arcs.for_scene(REVOLVED if known["symmetry"] == "axisymmetric" else 360)}


def view(folder: Path, png: Path | None = None, animation: Path | None = None) -> Path:
    """Write a ParaView state into a run folder, and give its path."""
    from brakefem.postprocess.paraview.view import prepare
    from brakefem.runs.result import open_run

    summary = open_run(folder).summary
    known = summary.get("fields")
    if not known or not (folder / "fields.xdmf").is_file():
        raise InputError(
            f"{folder} has no fields. Run it again without --no-fields: brakefem run {folder / 'case.toml'}"
        )
    prepare(
        folder / "fields.xdmf",
        known | {"lining": _lining(folder, summary["kind"], known)},
        folder / "view.pvsm",
        png,
        animation,
    )
    return folder / "view.pvsm"
