"""Read a user's mesh through meshio. gmsh never sees the file, since it would run commands written in it."""

from __future__ import annotations

import contextlib
import io
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from brakefem.case.mesh_file import MeshFile
from brakefem.errors import InputError
from brakefem.meshes.cells import DIMENSION, FACETS, FILE_ORDER, even_element, tabulate
from brakefem.meshes.convert import FILE_CELLS, unify
from brakefem.meshes.groups import abaqus_boundaries, groups_of
from brakefem.meshes.mesh import Mesh, find_facets

MOST_CELLS = 20_000_000


def read_mesh(spec: MeshFile) -> Mesh:
    """The mesh in metres. Its groups go by name, and also by number; they may overlap, and need not cover it."""
    status = spec.file.stat()
    try:
        return _read(spec.file, (status.st_mtime_ns, status.st_size, status.st_ino), spec.scale, spec.symmetry)
    except InputError as error:
        raise InputError(f"mesh.file: {spec.file}: {error}") from None


@lru_cache(maxsize=2)
def _read(path: Path, version: object, scale: float, symmetry: str) -> Mesh:
    raw, dimension = _parse(path), 3 if symmetry == "3d" else 2
    found = max((block.dim for block in raw.cells), default=0)
    if found != dimension:
        cure = {
            3: 'Set mesh.symmetry = "3d".',
            2: 'Set mesh.symmetry to "planar" or "axisymmetric", or mesh the volume.',
        }
        raise InputError(
            f"its cells have {found} dimensions, but a {symmetry} model needs {dimension}. "
            + cure.get(found, "Save the cells too: in gmsh, put the surfaces or volumes in physical groups.")
        )
    solids = [i for i, block in enumerate(raw.cells) if block.dim == dimension]
    for i in solids:
        if raw.cells[i].type not in FILE_CELLS:
            raise InputError(
                f"it has {raw.cells[i].type} cells. Use triangles, quadrilaterals, tetrahedra or hexahedra, "
                "of first or second order."
            )
        if raw.cells[i].data.min() < 0 or raw.cells[i].data.max() >= len(raw.points):
            raise InputError("a cell refers to a node that is not in the file. Export it again.")
    if sum(len(raw.cells[i]) for i in solids) > MOST_CELLS:
        raise InputError(f"it has over {MOST_CELLS:,} cells. Use a coarser mesh; brakefem refines it as needed.")
    points = _in_plane(raw.points * scale, np.concatenate([raw.cells[i].data.ravel() for i in solids]), symmetry)
    shape, order, points, cells, origin = unify(points, [(raw.cells[i].type, raw.cells[i].data) for i in solids])
    starts = dict(zip(solids, np.cumsum([0] + [len(raw.cells[i]) for i in solids]), strict=False))
    regions, facets = {}, {}
    corners, is_vertex = len(FACETS[shape][0]), np.zeros(len(points), dtype=bool)
    is_vertex[cells[:, : len(FILE_ORDER[shape])]] = True
    for name, members in groups_of(raw, path.suffix.lower()).items():
        if rows := [starts[i] + members[i] for i in solids if len(members.get(i, ()))]:
            regions[name] = np.unique(origin[np.isin(origin[:, 0], np.concatenate(rows)), 1])
        sides = [raw.cells[i].data[rows] for i, rows in members.items() if raw.cells[i].dim == dimension - 1]
        # Formats differ in where a facet's middle nodes stand, so its vertices are picked out.
        sides = [
            side[is_vertex[side].sum(axis=1) == corners] for side in sides if side.size and side.max() < len(points)
        ]
        if sides:
            facets[name] = np.unique(
                np.concatenate([side[is_vertex[side]].reshape(-1, corners) for side in sides]), axis=0
            )
    boundaries = {name: pairs[pairs[:, 0] >= 0] for name, pairs in find_facets(shape, cells, facets).items()}
    mesh = Mesh(shape, order, points, cells, regions or {"all": np.arange(len(cells))}, boundaries)
    if path.suffix.lower() == ".inp":
        boundaries |= abaqus_boundaries(mesh, raw, path)
    used, cells = np.unique(cells, return_inverse=True)
    boundaries = {name: pairs for name, pairs in boundaries.items() if len(pairs)}
    mesh = Mesh(shape, order, points[used], cells.reshape(mesh.cells.shape), mesh.regions, boundaries)
    _check_cells(mesh, scale)
    return mesh


def forget_meshes() -> None:
    """The last meshes are kept for a sweep's next case. This drops them."""
    _read.cache_clear()


def _parse(path: Path) -> Any:
    import meshio

    reader = {".msh": meshio.gmsh, ".inp": meshio.abaqus, ".med": meshio.med}.get(path.suffix.lower(), meshio.xdmf)
    # meshio knows only some of Abaqus's names for these cells.
    for family in ("CAX", "DCAX", "CPS", "CPE", "DC2D", "C3D", "DC3D"):
        solid = family.endswith("3D")
        names = (
            {4: "tetra", 10: "tetra10", 8: "hexahedron", 20: "hexahedron20"}
            if solid
            else {3: "triangle", 6: "triangle6", 4: "quad", 8: "quad8"}
        )
        for nodes, name in names.items():
            for variant in ("", "R"):
                meshio.abaqus._abaqus.abaqus_to_meshio_type.setdefault(f"{family}{nodes}{variant}", name)
    try:
        with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
            return reader.read(path)
    except (Exception, SystemExit) as error:  # a damaged file can raise anything in meshio
        detail = str(error).strip()[:200] or type(error).__name__
        raise InputError(
            f"it cannot be read as a {path.suffix} mesh ({detail}). Export it again; from gmsh, as MSH 4.1 or 2.2 "
            'with physical groups and without "save all".'
        ) from None


def _in_plane(points: np.ndarray, used: np.ndarray, symmetry: str) -> np.ndarray:
    if not np.isfinite(points).all():
        raise InputError("some coordinates are not finite. Export it again.")
    if symmetry == "3d":
        return points
    extent = np.ptp(points[used], axis=0)
    if points.shape[1] == 3 and extent[2] > 1e-6 * extent.max():
        raise InputError("a 2D mesh must lie in the x-y plane, but its z varies. Turn it into that plane.")
    points = points[:, :2].copy()
    if symmetry == "axisymmetric":
        if points[used, 0].min() < -1e-6 * extent.max():
            raise InputError(
                "x is the radius in an axisymmetric model, but the mesh reaches x < 0. Keep the half with x ≥ 0."
            )
        points[np.abs(points[:, 0]) <= 1e-9 * extent.max(), 0] = 0
        points[:, 0] = points[:, 0].clip(0)
    return points


def _check_cells(mesh: Mesh, scale: float) -> None:
    """Refuse a cell that is flat or folded over itself."""
    element, nodes = even_element(mesh.shape, mesh.order), mesh.points[mesh.cells]
    centre = element.points.mean(axis=0)
    slopes = tabulate(element, centre + 0.8 * (even_element(mesh.shape, 1).points - centre), 1)[1:]
    sizes = np.array([np.linalg.det(slopes[:, point] @ nodes) for point in range(slopes.shape[1])])
    least = 1e-12 * np.ptp(nodes, axis=1).max(axis=1) ** DIMENSION[mesh.shape]
    bad = ~((sizes > least).all(axis=0) | (sizes < -least).all(axis=0))
    if bad.any():
        where = ", ".join(f"{x / scale:.6g}" for x in nodes[bad.argmax()].mean(axis=0))
        raise InputError(f"{bad.sum()} of its cells are flat or tangled, the first near ({where}). Mesh it again.")
