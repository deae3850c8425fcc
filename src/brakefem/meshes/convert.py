"""Turn the cell blocks of a file into cells of one shape and order, with nodes in Basix's order."""

from __future__ import annotations

import itertools

import numpy as np

from brakefem.errors import InputError
from brakefem.meshes.cells import FILE_ORDER, even_element, shared_nodes

_SQUARE = [(0, 1), (1, 2), (2, 3), (3, 0)]
_CUBE = [*_SQUARE, (4, 5), (5, 6), (6, 7), (7, 4), (0, 4), (1, 5), (2, 6), (3, 7)]
_FACES = [(0, 3, 4, 7), (1, 2, 5, 6), (0, 1, 4, 5), (2, 3, 6, 7), (0, 1, 2, 3), (4, 5, 6, 7)]
FILE_CELLS: dict[str, tuple[str, list[tuple[int, ...]]]] = {
    "triangle": ("triangle", []),
    "triangle6": ("triangle", [(0, 1), (1, 2), (2, 0)]),
    "quad": ("quadrilateral", []),
    "quad8": ("quadrilateral", [*_SQUARE]),
    "quad9": ("quadrilateral", [*_SQUARE, (0, 1, 2, 3)]),
    "tetra": ("tetrahedron", []),
    "tetra10": ("tetrahedron", [(0, 1), (1, 2), (2, 0), (0, 3), (1, 3), (2, 3)]),
    "hexahedron": ("hexahedron", []),
    "hexahedron20": ("hexahedron", [*_CUBE]),
    "hexahedron27": ("hexahedron", [*_CUBE, *_FACES, tuple(range(8))]),
}
"""meshio's cells: the shape, and for each node past the vertices, the vertices that it lies between."""


def file_nodes(name: str) -> np.ndarray:
    """The reference coordinates of a file cell's nodes."""
    shape, between = FILE_CELLS[name]
    vertices = even_element(shape, 1).points[FILE_ORDER[shape]]
    return np.vstack([vertices, *(vertices[list(group)].mean(axis=0) for group in between)])


def interpolation(name: str, targets: np.ndarray) -> np.ndarray:
    """The weights of a file cell's nodes at reference points, in the cell's own polynomials."""
    nodes = file_nodes(name)
    powers = np.array(list(itertools.product(range(3 if FILE_CELLS[name][1] else 2), repeat=nodes.shape[1])))
    if FILE_CELLS[name][0] in ("triangle", "tetrahedron"):
        powers = powers[powers.sum(axis=1) <= powers.max()]
    elif len(powers) > len(nodes):  # serendipity
        powers = powers[(powers == 2).sum(axis=1) <= 1]
    at_nodes, at_targets = ((points[:, None] ** powers).prod(axis=2) for points in (nodes, targets))
    return np.asarray(at_targets @ np.linalg.inv(at_nodes))


def unify(
    points: np.ndarray, blocks: list[tuple[str, np.ndarray]]
) -> tuple[str, int, np.ndarray, np.ndarray, np.ndarray]:
    """The shape, order, points and cells, and pairs of (cell of the file, cell that it became).

    Quadrilaterals among triangles are cut in two. A cell that the file holds twice, once for each group, is kept once.
    """
    shapes = {FILE_CELLS[name][0] for name, _ in blocks}
    if shapes == {"tetrahedron", "hexahedron"}:
        raise InputError("it mixes tetrahedra with hexahedra. Mesh it with one of them.")
    shape = "triangle" if "triangle" in shapes else shapes.pop()
    order = 2 if any(FILE_CELLS[name][1] for name, _ in blocks) else 1
    targets, count = even_element(shape, order).points, len(FILE_ORDER[shape])
    corners, places, sources, first = [], [], [], 0
    for name, nodes in blocks:
        for part in [targets] if FILE_CELLS[name][0] == shape else [targets, 1 - targets]:
            weights = interpolation(name, part)
            corners.append(nodes[:, weights[:count].argmax(axis=1)].astype(np.int64))
            places.append(weights[count:] @ points[nodes])
            sources.append(first + np.arange(len(nodes)))
        first += len(nodes)
    cells = np.concatenate(corners)
    _, kept, same = np.unique(np.sort(cells, axis=1), axis=0, return_index=True, return_inverse=True)
    cells = cells[kept]
    if order > 1:  # the vertices keep their numbers, by which the file's facets name them
        middles = shared_nodes(shape, cells, targets[count:])
        added = np.zeros((middles.max() + 1, points.shape[1]))
        added[middles] = np.concatenate(places)[kept]
        cells, points = np.hstack([cells, len(points) + middles]), np.vstack([points, added])
    return shape, order, points, cells, np.c_[np.concatenate(sources), same.ravel()]
