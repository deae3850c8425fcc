"""Complete a mesh on one side of a plane of symmetry."""

import numpy as np

from brakefem.meshes.mesh import Mesh, find_facets

_TURNED_OVER = {
    "triangle": [1, 0, 2],
    "quadrilateral": [1, 0, 3, 2],
    "tetrahedron": [1, 0, 2, 3],
    "hexahedron": [1, 0, 3, 2, 5, 4, 7, 6],
}


def with_mirror_image(mesh: Mesh, axis: int) -> tuple[Mesh, np.ndarray]:
    """The first-order mesh of both sides of the plane where coordinate `axis` is zero, and each point's original."""
    count = len(mesh.points)
    off = np.flatnonzero(np.abs(mesh.points[:, axis]) > 1e-9 * mesh.size)
    image, source = np.arange(count), np.r_[:count, off]
    image[off] = count + np.arange(len(off))
    points = mesh.points[source]
    points[count:, axis] *= -1
    cells = np.vstack([mesh.vertices, image[mesh.vertices[:, _TURNED_OVER[mesh.shape]]]])
    regions = {name: np.r_[rows, rows + len(mesh.cells)] for name, rows in mesh.regions.items()}
    corners = {name: mesh.facet_vertices(facets) for name, facets in mesh.boundaries.items()}
    boundaries = find_facets(mesh.shape, cells, {name: np.vstack([own, image[own]]) for name, own in corners.items()})
    return Mesh(mesh.shape, 1, points, cells, regions, boundaries), source
