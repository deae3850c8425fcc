"""The user's mesh, checked against a heat case, at each level of refinement."""

from __future__ import annotations

from typing import Literal

import numpy as np

from brakefem.brakes.own_mesh.groups import named_mesh
from brakefem.case.heat import HeatCase
from brakefem.case.mesh_file import PointProbe
from brakefem.errors import InputError
from brakefem.meshes.locate import locate
from brakefem.meshes.mesh import Mesh
from brakefem.meshes.read import ImportedMesh
from brakefem.physics.heat.levels import mesh_level, require_room

FIRST_DEGREE = 2
"""Linear elements are too poor for an error estimate to start from."""
HIGHEST_DEGREE = {2: 3, 3: 4}
"""By dimension. Beyond it the cells are halved, which in 3D costs eight times the unknowns, and so is put off."""


def plan(case: HeatCase, level: int) -> tuple[int, int]:
    """The degree, and how often the user's mesh is cut."""
    wanted, highest = FIRST_DEGREE + mesh_level(level, case.solver.tolerance), HIGHEST_DEGREE[case.mesh.dimension]
    return min(wanted, highest), max(wanted - highest, 0)


def planned_unknowns(case: HeatCase, mesh: Mesh, level: int) -> int:
    degree, cuts = plan(case, level)
    return mesh.unknowns(degree * 2**cuts)


def checked_mesh(case: HeatCase) -> ImportedMesh:
    mesh = named_mesh(case.mesh, case.region, case.boundary, case.probe)
    if case.mesh.symmetry == "axisymmetric":
        for name, boundary in case.boundary.items():
            heated = "power" if boundary.power else "rubbed" if boundary.rubbed else ""
            if heated and not mesh.points[mesh.facet_vertices(mesh.boundaries[name]), 0].any():
                raise InputError(
                    f"boundary.{name}.{heated}: this boundary lies on the axis, and has no area. Name another."
                )
    if case.steady:
        _check_losses(case, mesh)
    if case.stress:
        _check_stress(case, mesh)
    return mesh


def support_direction(
    case: HeatCase, mesh: ImportedMesh, boundary: str, word: str
) -> tuple[float, ...] | Literal["normal", "all"]:
    """The axes are those of the mesh's file."""
    if word in ("normal", "all"):
        return "normal" if word == "normal" else "all"
    axes = {letter: axis for axis, letter in enumerate(mesh.axes)}
    axes |= {"radial": 0, "axial": 1} if case.mesh.symmetry == "axisymmetric" else {}
    if word not in axes:
        choices = ", ".join(f'"{one}"' for one in (*axes, "normal", "all"))
        raise InputError(f'boundary.{boundary}.support: this model has no direction "{word}". Choose from: {choices}.')
    return tuple(np.eye(mesh.dimension)[axes[word]].tolist())


def stressed_probes(case: HeatCase, mesh: Mesh) -> list[PointProbe]:
    """Those that lie in a region whose stress is solved."""
    cells = locate(mesh, np.array([probe.at for probe in case.probe]), case.stressed_regions())[0]
    return [probe for probe, cell in zip(case.probe, cells, strict=True) if cell >= 0]


def _check_stress(case: HeatCase, mesh: ImportedMesh) -> None:
    for name, boundary in case.boundary.items():
        for word in boundary.support or ():
            support_direction(case, mesh, name, word)
    asked = {*case.limits, *(data.probe or data.column for data in case.measured)}
    for probe in set(case.probe) - set(stressed_probes(case, mesh)):
        if wanted := asked & {
            name for prefix in ("", "residual_") for name in case.stress_probes(prefix, [probe.name])
        }:
            raise InputError(
                f"probe.{probe.name}.at: it lies outside stress.regions, so there is no '{min(wanted)}'. "
                "Move it, or add its region."
            )


def _check_losses(case: HeatCase, mesh: Mesh) -> None:
    """Every piece of the mesh needs its own way to lose heat."""
    vertices, pieces = mesh.vertices, mesh.pieces()
    exits = np.concatenate(
        [mesh.facet_vertices(mesh.boundaries[name]) for name, one in case.boundary.items() if one.loses_heat]
    )
    if case.mesh.symmetry == "axisymmetric":
        exits = exits[mesh.points[exits, 0].any(axis=1)]
    for name, cells in mesh.regions.items():
        if not np.isin(pieces[vertices[cells, 0]], pieces[exits]).all():
            raise InputError(
                f"region.{name}: a piece of it has no way to lose heat, so it has no steady state. "
                "Cool one of its boundaries, or join it to its neighbours: with mesh.merge, if their nodes coincide."
            )


def at_level(case: HeatCase, given: Mesh, machines: int, level: int) -> tuple[Mesh, int]:
    """The mesh and degree of a level. One that cannot fit is refused before it is cut."""
    from brakefem.meshes.refine import refine  # `check` has no need of it

    (degree, cuts), cut = plan(case, level), given
    require_room(planned_unknowns(case, given, level), given.dimension, degree, level, machines)
    for _ in range(cuts):
        cut = refine(cut)
    return cut, degree
