"""Match the names and points of a case to the user's own mesh."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from brakefem.case.mesh_file import MeshFile, PointProbe
from brakefem.errors import InputError, suggest
from brakefem.meshes.locate import locate
from brakefem.meshes.mesh import Mesh
from brakefem.meshes.read import read_mesh

PLAUSIBLE_SIZES = (2e-3, 20.0)


def named_mesh(spec: MeshFile, regions: Iterable[str], boundaries: Iterable[str], probes: Sequence[PointProbe]) -> Mesh:
    """The mesh with just the groups that the case names: regions that cover it once, and distinct boundaries."""
    whole = read_mesh(spec)
    mesh = replace(
        whole,
        regions=_chosen("region", regions, whole.regions, whole.boundaries, spec),
        boundaries=_chosen("boundary", boundaries, whole.boundaries, whole.regions, spec),
    )
    _distinct("region", mesh.regions, "cells")
    bare = mesh.region_numbers() == 0
    if bare.any():
        names = [name for name, cells in whole.regions.items() if bare[cells].any()]
        if not names:
            raise InputError(f"region: {bare.sum()} cells of {spec.file.name} are in no group. Put them in one.")
        raise InputError(
            f"region.{names[0]}: this region of the mesh has no material. Add [region.{names[0]}] with one."
        )
    sides = {name: np.sort(mesh.facet_vertices(pairs), axis=1) for name, pairs in mesh.boundaries.items()}
    _distinct("boundary", sides, "facets")
    for probe in probes:
        if len(probe.at) != mesh.dimension:
            raise InputError(f"probe.{probe.name}.at: a {spec.symmetry} model needs {mesh.dimension} coordinates.")
    for probe, cell in zip(probes, locate(mesh, np.array([probe.at for probe in probes]))[0], strict=True):
        if cell < 0:
            spans = zip("xyz", mesh.points.min(axis=0) * 1e3, mesh.points.max(axis=0) * 1e3, strict=False)
            box = ", ".join(f"{axis} from {low:.6g} to {high:.6g} mm" for axis, low, high in spans)
            raise InputError(
                f"probe.{probe.name}.at: this lies outside the body, which spans {box}. Move it, or check mesh.unit."
            )
    return mesh


def _chosen(
    table: str, names: Iterable[str], groups: Mapping[str, np.ndarray], others: Mapping[str, np.ndarray], spec: MeshFile
) -> dict[str, np.ndarray]:
    for name in names:
        if name not in groups:
            kind = "boundary" if table == "region" else "region"
            hint = f" It is a {kind} there." if name in others else ""
            raise InputError(f"{table}.{name}: {spec.file.name} has no {table} '{name}'.{hint} {suggest(name, groups)}")
    return {name: groups[name] for name in names}


def _distinct(table: str, groups: Mapping[str, np.ndarray], members: str) -> None:
    if len(groups) < 2:
        return
    owners = np.repeat(list(groups), [len(rows) for rows in groups.values()])
    _, same, counts = np.unique(np.concatenate(list(groups.values())), axis=0, return_inverse=True, return_counts=True)
    if counts.max() > 1:
        first, second = owners[same.ravel() == counts.argmax()][:2]
        raise InputError(
            f"{table}.{second}: the groups '{first}' and '{second}' overlap, sharing {members}. "
            "Name only one of them, or split them in the mesher."
        )


def unit_warnings(mesh: Mesh, spec: MeshFile) -> list[str]:
    if PLAUSIBLE_SIZES[0] <= mesh.size <= PLAUSIBLE_SIZES[1]:
        return []
    likely = "mm" if mesh.size > 1 else "m"
    return [f'The mesh is {mesh.size:.4g} m across with mesh.unit = "{spec.unit}". Is its unit "{likely}"?']
