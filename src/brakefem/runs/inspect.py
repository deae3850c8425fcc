"""Look at a case or a run without solving it."""

from __future__ import annotations

import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from brakefem.brakes.kinds import brake_of
from brakefem.brakes.protocol import BrakeInAir, Description, LinedBrake, OutlinedBrake, SolidBrake
from brakefem.case.base import Case
from brakefem.case.load import load, naming, origin_of
from brakefem.errors import InputError
from brakefem.inputs.drawings.suffixes import DXF
from brakefem.meshes.mesh import Mesh
from brakefem.physics.size import memory_available
from brakefem.postprocess.outcome import Chart, Formula
from brakefem.postprocess.paraview.scene import REVOLVED
from brakefem.runs.destination import source_of
from brakefem.runs.ownership import require_replaceable, short_digest, write_sealed


def check(case: Case) -> Description:
    with naming(case):
        known = brake_of(case.kind).describe(case)
    if case.uncertainty:
        from brakefem.runs.ranges.defaults import uncertain_inputs

        uncertain_inputs(case)  # which refuses what the case cannot take
    remarks = case.remarks()
    known.notes[:0], known.warnings[:0] = remarks.notes, remarks.warnings
    if known.memory > (available := memory_available()):
        known.warnings.append(
            f"The model needs more than the {available / 1e9:.3g} GB of this machine. Loosen solver.tolerance, or run "
            "the case on more nodes."
        )
    return known


def formulas(case: Case) -> list[Formula]:
    with naming(case):
        return brake_of(case.kind).formulas(case)


def mesh(case: Case, path: Path) -> Mesh:
    """Write the first mesh of a case."""
    from brakefem.postprocess.paraview.field_file import write_mesh

    if path.suffix.lower() not in (".msh", ".vtu"):
        raise InputError(
            f"{path}: name a .msh file for gmsh, a .vtu file for ParaView, or a .dxf or .step file for CAD."
        )
    _require_free(case, path)
    with naming(case):
        made = brake_of(case.kind).mesh(case)
    _export(case, path, lambda scratch: write_mesh(scratch, made))
    return made


def _require_free(case: Case, path: Path) -> None:
    require_replaceable(path)
    if path.exists() and any(map(path.samefile, origin_of(case).files.values())):
        raise InputError(f"{path} is an input of this case, and is left alone. Name another file with -o.")


def _export(case: Case, path: Path, write: Callable[[Path], None]) -> None:
    with tempfile.TemporaryDirectory(prefix="brakefem-") as scratch:
        write(written := Path(scratch, path.name))
        write_sealed(path, written.read_bytes(), source_of(case))


def drawing(case: Case, path: Path) -> str:
    """Write the section of a case as DXF or STEP, or its sector if it has none. Say what the file holds."""
    from brakefem.geometry.export import step_model, write_dxf, write_step
    from brakefem.meshes.outlined import outlines_of

    _require_free(case, path)
    if isinstance(brake := brake_of(case.kind), SolidBrake) and path.suffix.lower() not in DXF:
        parts, draw = list[str](), brake.solids

        def write_solids(scratch: Path) -> None:
            with step_model(scratch) as occ:
                parts.extend(draw(case, occ))

        _export(case, path, write_solids)
        return f"{', '.join(parts)}, as solids in millimetres, with the axis along z"
    with naming(case):
        if isinstance(brake, OutlinedBrake):
            sections = {"section": [brake.outline(case)]}
        elif (made := brake.mesh(case)).dimension == 2:
            air = brake.air if isinstance(brake, BrakeInAir) else ()
            sections = {name: outlines for name, outlines in outlines_of(made).items() if name not in air}
        else:
            forms = ".step, .msh" if isinstance(brake, SolidBrake) else ".msh"
            raise InputError(f"its mesh is three-dimensional, and has no section. Write it as {forms} or .vtu.")
    write = write_dxf if path.suffix.lower() in DXF else write_step
    _export(case, path, lambda scratch: write(scratch, sections))
    return f"{', '.join(sections)}, in millimetres, with the radius along x and the axis along y"


def save_picture(case: Case, chart: Chart, path: Path) -> str:
    """Write what `check` found in a drawing, and say where."""
    from brakefem.postprocess.report.charts import draw_section

    try:
        require_replaceable(path)
        write_sealed(path, draw_section(chart, "png"), source_of(case))
    except InputError:
        return f"{path} exists and is left alone, so no picture of the section was written."
    except OSError as error:
        return f"The picture of the section could not be written to {path}: {error.strerror}."
    return f"{path} shows what was found in the drawing. Look at it before you run."


def _lining(folder: Path, known: dict[str, Any]) -> dict[str, Any] | None:
    """The region of the pads or shoes, and their arcs, from the folder's own case."""
    if not {"pad", "shoe"} & set(known["regions"]):
        return None
    try:
        whole = load(folder / "case.toml")
        case = next((part.case for part in whole.parts() if part.name == known.get("part")), whole)
        arcs = brake.lining_arcs(case) if isinstance(brake := brake_of(case.kind), LinedBrake) else None
    except InputError:  # the fields are still worth seeing, with the lining as a whole ring
        return None
    if not arcs:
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
    scene = known | {"lining": _lining(folder, known)}
    targets = {".pvsm": folder / "view.pvsm", ".png": png, ".gif": animation}
    for suffix, content in prepare(folder / "fields.xdmf", scene, bool(png), bool(animation)).items():
        target = targets[suffix]
        assert target
        if target.parent.resolve() == folder.resolve():
            write_sealed(target, content)
        else:
            write_sealed(target, content, short_digest(str(folder.resolve())))
    return folder / "view.pvsm"
