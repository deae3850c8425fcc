"""Find the named and numbered groups of a mesh file. Each format keeps them in a place of its own."""

from __future__ import annotations

import re
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np

from brakefem.meshes.cells import FACETS
from brakefem.meshes.mesh import Mesh, find_facets

Groups = dict[str, dict[int, np.ndarray]]
"""For each group, the rows that it has in each block of cells."""
_TAGS = (
    "gmsh:physical",
    "medit:ref",
    "name_to_read",
    "region",
    "regions",
    "tags",
    "markers",
    "cell_tags",
    "CellEntityIds",
)
_ABAQUS_FACES = {
    "triangle": [[0, 1], [1, 2], [2, 0]],
    "quad": [[0, 1], [1, 2], [2, 3], [3, 0]],
    "tetra": [[0, 1, 2], [0, 1, 3], [1, 2, 3], [0, 2, 3]],
    "hexahedron": [[0, 1, 2, 3], [4, 5, 6, 7], [0, 1, 4, 5], [1, 2, 5, 6], [2, 3, 6, 7], [0, 3, 4, 7]],
}


def groups_of(raw: Any, suffix: str) -> Groups:
    """Named groups first, then numbered ones."""
    groups: Groups = defaultdict(dict)
    for name, blocks in raw.cell_sets.items():
        if not name.startswith("gmsh:"):
            groups[name] = {
                i: np.asarray(rows, dtype=int) for i, rows in enumerate(blocks) if rows is not None and len(rows)
            }
    whole = {name: data for name, data in raw.cell_data.items() if all(_is_tag(block) for block in data)}
    source = next((name for name in _TAGS if name in whole), next(iter(whole)) if len(whole) == 1 else None)
    if source is None or source == "gmsh:geometrical":
        return groups
    numbered: Groups = defaultdict(dict)
    for i, tags in enumerate(whole[source]):
        for tag in np.unique(tags).astype(int).tolist():
            rows = np.flatnonzero(np.ravel(tags) == tag)
            if suffix == ".med":  # a cell has one family, and a family has the names of its groups
                names = getattr(raw, "cell_tags", {}).get(tag, [])
            else:
                names = [
                    name for name, data in raw.field_data.items() if list(np.ravel(data)) == [tag, raw.cells[i].dim]
                ]
            for name in names:
                groups[name.strip()][i] = np.union1d(groups[name.strip()].get(i, rows), rows)
            if tag or suffix in (".xdmf", ".xmf"):
                numbered[str(tag)][i] = rows
    return groups | {name: rows for name, rows in numbered.items() if name not in groups}


def _is_tag(values: np.ndarray) -> bool:
    return values.size == len(values) and bool((values == np.round(values)).all())


def abaqus_boundaries(mesh: Mesh, raw: Any, path: Path) -> dict[str, np.ndarray]:
    """The boundaries that Abaqus and CalculiX decks give as node sets, or as *SURFACE on the faces of element sets."""
    local, found = np.array(FACETS[mesh.shape]), {}
    for name, nodes in raw.point_sets.items():
        pairs = np.argwhere(np.isin(mesh.cells, nodes)[:, local].all(axis=2))
        _, same, counts = np.unique(
            np.sort(mesh.facet_vertices(pairs), axis=1), axis=0, return_inverse=True, return_counts=True
        )
        if name not in mesh.boundaries and name not in mesh.regions:
            found[name] = pairs[counts[same.ravel()] == 1]
    surfaces: dict[str, list[np.ndarray]] = defaultdict(list)
    sets = {name.lower(): blocks for name, blocks in groups_of(raw, ".inp").items()}
    for name, body in re.findall(
        r"(?im)^\*SURFACE\s*,.*?NAME\s*=\s*([^,\s]+).*\n((?:[^*\n].*\n?)+)", path.read_text(errors="replace")
    ):
        lines = re.findall(r"(?m)^\s*([^,\s]+)\s*,\s*[Ss]([1-6])", body)
        if all(members.lower() in sets for members, _ in lines):
            for members, face in lines:
                for i, rows in sets[members.lower()].items():
                    faces = _ABAQUS_FACES.get(raw.cells[i].type.rstrip("0123456789"), [])
                    if raw.cells[i].dim == mesh.dimension and int(face) <= len(faces):
                        surfaces[name].append(raw.cells[i].data[rows][:, faces[int(face) - 1]])
    faces_of = find_facets(mesh.shape, mesh.cells, {name: np.concatenate(parts) for name, parts in surfaces.items()})
    return found | {name: pairs[pairs[:, 0] >= 0] for name, pairs in faces_of.items()}
