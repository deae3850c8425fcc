"""Cut every cell of a mesh in two along each edge, keeping curved sides."""

import numpy as np

from brakefem.meshes.cells import FACETS, even_element, shared_nodes, subcells, tabulate
from brakefem.meshes.mesh import Mesh


def refine(mesh: Mesh) -> Mesh:
    shape, d = mesh.shape, mesh.dimension
    children = subcells(shape, 2) / 2
    count, corners = children.shape[:2]
    linear, geometry = even_element(shape, 1), even_element(shape, mesh.order)
    nodes = np.einsum("nv,cvd->cnd", tabulate(linear, geometry.points)[0], children)
    points = np.einsum("pn,cnd->cpd", tabulate(geometry, nodes.reshape(-1, d))[0], mesh.points[mesh.cells])
    points = points.reshape(len(mesh.cells) * count, -1, d)

    cells = shared_nodes(shape, mesh.vertices, children.reshape(-1, d)).reshape(-1, corners)
    if mesh.order > 1:
        cells = shared_nodes(shape, cells, geometry.points)
    coordinates = np.zeros((cells.max() + 1, d))
    coordinates[cells] = points

    local, between = FACETS[shape], tabulate(linear, children.reshape(-1, d))[0] > 1e-9
    touches = between.reshape(count, corners, corners)[:, local].any(axis=2)  # [child][facet][old vertex]
    parts = np.array([np.argwhere(~np.delete(touches, facet, axis=2).any(axis=2)) for facet in local])
    return Mesh(
        shape,
        mesh.order,
        coordinates,
        cells,
        {name: (old[:, None] * count + np.arange(count)).ravel() for name, old in mesh.regions.items()},
        {
            name: (parts[old[:, 1]] + old[:, None, :] * [count, 0]).reshape(-1, 2)
            for name, old in mesh.boundaries.items()
        },
    )
