"""The nodes of a rubbed boundary of a section, in their order across it. They are the same on every rank."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from brakefem.meshes.mesh import Mesh
from brakefem.meshes.space import Space
from brakefem.physics.fem.measure import Measure
from brakefem.physics.stress.facets import facet_rule, on_facets, shapes_on

BETWEEN = 3
"""Samples from one station to the next, where a profile is searched or written out."""


@dataclass(frozen=True)
class Stations:
    """`nodes` are places in a gathered field. `senses` say whether the face looks up or down the axis that it presses.

    `areas` are Lobatto's weights, so a sum over the stations is an integral over the faces. `faces` holds each one's
    slice, in which every `degree`-th station is a vertex.
    """

    nodes: np.ndarray
    points: np.ndarray
    places: np.ndarray
    senses: np.ndarray
    areas: np.ndarray
    faces: list[slice]
    degree: int

    def profile(self, face: int, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Close places across a face, and the values there by the polynomial of each cell. Leading axes are kept."""
        x, own = self.places[self.faces[face]], values[..., self.faces[face]]
        cells = np.arange(0, len(x) - 1, self.degree)[:, None] + np.arange(self.degree + 1)
        shares = np.linspace(0, 1, BETWEEN * self.degree + 1)[:-1]
        starts, lengths = x[cells[:, :1]], x[cells[:, -1:]] - x[cells[:, :1]]
        powers = np.arange(self.degree + 1)
        weights = shares[:, None] ** powers @ np.linalg.inv(((x[cells] - starts) / lengths)[:, :, None] ** powers)
        between = np.einsum("csn,...cn->...cs", weights, own[..., cells]).reshape(*own.shape[:-1], -1)
        return np.r_[(starts + lengths * shares).ravel(), x[-1]], np.concatenate([between, own[..., -1:]], axis=-1)


def senses_of(mesh: Mesh, facets: np.ndarray, across: int) -> np.ndarray:
    """The outward normal of each facet, along the axis that is not `across`."""
    return np.asarray(on_facets(mesh, facets, facet_rule(mesh.shape, 1)[0]).unit_normals[:, 0, 1 - across])


def stations_of(space: Space, boundary: str, across: int, measure: Measure, opposite: bool = False) -> Stations:
    """With `opposite`, the boundary is a lining's, and its stations come in the order of the faces that it rubs."""
    mesh, facets = space.mesh, space.mesh.boundaries[boundary]
    reference, weights = facet_rule(mesh.shape, 2 * space.degree)
    surface, dofs = on_facets(mesh, facets, reference), space.whole_dofmap[facets[:, 0]]
    lengths = weights * np.linalg.norm(surface.normals, axis=2) * measure.at(surface.points[:, :, 0])
    shares = np.einsum("fp,fpn->fn", lengths, shapes_on(space.element, facets, reference))
    own = np.take_along_axis(dofs, np.array(space.element.entity_closure_dofs[1])[facets[:, 1]], axis=1)
    senses, points = np.zeros(space.unknowns), space.gather(space.coordinates.T).T
    senses[own] = np.sign(senses_of(mesh, facets, across))[:, None]
    nodes = np.unique(own)
    nodes = nodes[np.lexsort((points[nodes, across], senses[nodes] * (1 if opposite else -1)))]
    ends = [0, *(np.flatnonzero(np.diff(senses[nodes])) + 1).tolist(), len(nodes)]
    areas = np.bincount(dofs.ravel(), shares.ravel(), space.unknowns)[nodes]
    faces = [slice(*ends[i : i + 2]) for i in range(len(ends) - 1)]
    return Stations(nodes, points[nodes], points[nodes, across], senses[nodes], areas, faces, space.degree)
