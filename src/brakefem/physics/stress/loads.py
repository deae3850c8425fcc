"""What pushes on the body: pressures, its own turning, and the seats that it is pressed on."""

from __future__ import annotations

import numpy as np

from brakefem.errors import InputError
from brakefem.physics.fem.measure import REVOLVED, SOLID, Measure
from brakefem.physics.stress.elements import Elements
from brakefem.physics.stress.facets import facet_numbers, facet_rule, on_facets, shapes_on
from brakefem.physics.stress.problem import Fit

OPEN_SEAT = 1e-6
"""The share of its stiffness that a seat keeps in the matrix where it has let go, so that the matrix stays regular."""


class Surface:
    """This rank's part of a boundary. `outward` turns a cell's displacement into u·n, as [facet][point][unknown]."""

    def __init__(self, elements: Elements, boundary: str, measure: Measure) -> None:
        body, mesh = elements.body, elements.body.mesh
        facets = mesh.boundaries[boundary]
        if not np.isin(facet_numbers(mesh, facets), facet_numbers(mesh, mesh.outer_facets)).all():
            raise InputError(f"boundary.{boundary}: it lies inside the body, so nothing can press on it. Name another.")
        facets = facets[body.rows[facets[:, 0]] >= 0]
        reference, weights = facet_rule(mesh.shape, 2 * body.space.degree + mesh.order)
        there, cells = on_facets(mesh, facets, reference), body.rows[facets[:, 0]]
        self._elements, self.nodes, self.dofs = elements, body.dofmap[cells], elements.dofs[cells]
        self.shapes = shapes_on(body.space.element, facets, reference)
        self.areas = weights * np.linalg.norm(there.normals, axis=2) * measure.at(there.points[:, :, 0])
        outward = body.on_unknowns(self.shapes[..., None] * there.unit_normals[:, :, None], cells)
        self.outward = outward.reshape(len(facets), len(weights), self.dofs.shape[1])

    def advance(self, displacement: np.ndarray) -> np.ndarray:
        """u·n at each point."""
        return np.asarray(np.einsum("fpi,fi->fp", self.outward, displacement.ravel()[self.dofs]))

    def forces(self, pressure: np.ndarray | float) -> np.ndarray:
        return self._elements.added(self.dofs, -np.einsum("fp,fpi->fi", pressure * self.areas, self.outward))


class Seat:
    """A press fit, which pushes but cannot pull."""

    def __init__(self, elements: Elements, fit: Fit) -> None:
        self.fit, self.surface = fit, Surface(elements, fit.boundary, fit.measure)

    def pressure(self, displacement: np.ndarray) -> np.ndarray:
        return self.fit.stiffness * np.maximum(self.fit.interference + self.surface.advance(displacement), 0)

    def stiffnesses(self, displacement: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        surface = self.surface
        closed = np.where(self.fit.interference + surface.advance(displacement) >= 0, 1, OPEN_SEAT)
        weighted = (self.fit.stiffness * closed * surface.areas)[:, :, None] * surface.outward
        return surface.nodes, surface.outward.transpose(0, 2, 1) @ weighted


def unit_loads(elements: Elements) -> np.ndarray:
    """This rank's forces for a unit of each pressure, and then of ω², as [load][node][axis]."""
    body, problem = elements.body, elements.body.problem
    loads = [Surface(elements, one.boundary, one.measure).forces(1.0) for one in problem.pressures]
    if problem.spin:
        masses = elements.weights.copy()
        for name, part in body.parts.items():
            masses[part] *= problem.solids[name].density
        off_axis = np.arange(elements.dimension) < (1 if problem.kinematics == "axisymmetric" else 2)
        flung = elements.shapes.T @ (masses[..., None] * elements.points * off_axis)
        loads.append(elements.added(elements.dofs, body.on_unknowns(flung[:, None])))
    return np.array(loads).reshape(len(loads), body.space.size, elements.dimension)


def node_weights(elements: Elements, boundary: str | None) -> np.ndarray:
    """This rank's share of the weights that give the mean of a field over a boundary, or over the body."""
    body = elements.body
    if boundary is None:
        nodes, weights = body.dofmap, elements.weights @ elements.shapes
    else:
        surface = Surface(elements, boundary, REVOLVED if body.problem.kinematics == "axisymmetric" else SOLID)
        nodes, weights = surface.nodes, np.einsum("fp,fpn->fn", surface.areas, surface.shapes)
    return np.asarray(np.bincount(nodes.ravel(), weights.ravel(), body.space.size) / body.space.total(weights.sum()))
