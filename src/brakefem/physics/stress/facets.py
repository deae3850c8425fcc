"""Points, tangents and outward normals on the facets of a mesh. A facet is a pair (cell, facet of that cell)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from brakefem.meshes.cells import FACETS, even_element, tabulate
from brakefem.meshes.mesh import Mesh
from brakefem.physics.fem.quadrature import Rule

_FACET_SHAPE = {"tetrahedron": "triangle", "hexahedron": "quadrilateral"}


def facet_corners(shape: str) -> np.ndarray:
    """In the reference cell, as [facet][vertex][axis]."""
    return np.asarray(even_element(shape, 1).points[FACETS[shape]])


def _tables(element: object, reference: np.ndarray, derivatives: int) -> np.ndarray:
    """Shape functions at points given as [facet of the reference cell][point][axis]."""
    table = tabulate(element, reference.reshape(-1, reference.shape[2]), derivatives)
    return table.reshape(len(table), *reference.shape[:2], -1)


@dataclass(frozen=True)
class OnFacets:
    """As [facet][point]...: positions, the Jacobian as [reference axis][axis], and outward normals.

    A normal is as long as the area that a unit of the reference facet has there.
    """

    points: np.ndarray
    jacobians: np.ndarray
    normals: np.ndarray

    @property
    def unit_normals(self) -> np.ndarray:
        return np.asarray(self.normals / np.linalg.norm(self.normals, axis=2, keepdims=True))


def on_facets(mesh: Mesh, facets: np.ndarray, reference: np.ndarray) -> OnFacets:
    """`reference` holds the points for each facet of the reference cell."""
    tables = _tables(even_element(mesh.shape, mesh.order), reference, 1)[:, facets[:, 1]]
    mapped = np.einsum("kfpn,fnd->fpkd", tables, mesh.points[mesh.cells[facets[:, 0]]])
    corners, jacobians = facet_corners(mesh.shape)[facets[:, 1]], mapped[:, :, 1:]
    tangents = (corners[:, 1 : mesh.dimension] - corners[:, :1])[:, None] @ jacobians
    normals = (
        tangents[:, :, 0, ::-1] * [1, -1] if mesh.dimension == 2 else np.cross(tangents[:, :, 0], tangents[:, :, 1])
    )
    outward = np.einsum(
        "fk,fpkd->fpd", corners.mean(axis=1) - even_element(mesh.shape, 1).points.mean(axis=0), jacobians
    )
    return OnFacets(mapped[:, :, 0], jacobians, normals * np.sign((normals * outward).sum(axis=2, keepdims=True)))


def facet_rule(shape: str, degree: int) -> tuple[np.ndarray, np.ndarray]:
    """Quadrature points on each facet of the reference cell, and their weights."""
    rule, corners = Rule(_FACET_SHAPE.get(shape, "interval"), degree), facet_corners(shape)
    return corners[:, :1] + rule.points @ (corners[:, 1 : corners.shape[2]] - corners[:, :1]), rule.weights


def shapes_on(element: object, facets: np.ndarray, reference: np.ndarray) -> np.ndarray:
    """The shape functions of each facet's cell, as [facet][point][node]."""
    return np.asarray(_tables(element, reference, 0)[0, facets[:, 1]])


def facet_numbers(mesh: Mesh, facets: np.ndarray) -> np.ndarray:
    """One number for each, to compare sets of them."""
    return np.asarray(facets[:, 0] * len(FACETS[mesh.shape]) + facets[:, 1])
