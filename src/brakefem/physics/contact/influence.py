"""How far the stations of a face move under a force at each of them, and with the thermal strain at each node.

With the stiffness K, the unit forces F at the stations and the forces H of a unit thermal strain, these are Fᵀ·K⁻¹·F
and Fᵀ·K⁻¹·H. One solve for each station gives both, and no elasticity is solved while stepping. Each rank does it all.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from brakefem.errors import SolveError
from brakefem.inputs.curves import Curve
from brakefem.meshes.fenics import MPI, PETSc, dolfinx
from brakefem.meshes.mesh import Mesh
from brakefem.meshes.space import Space
from brakefem.physics.contact.problem import Block, ContactProblem, Elastic
from brakefem.physics.contact.stations import Stations, senses_of, stations_of
from brakefem.physics.fem.linear import LinearSolver
from brakefem.physics.job import silent
from brakefem.physics.stress.assembly import Assembler
from brakefem.physics.stress.body import Body
from brakefem.physics.stress.problem import Accuracy, Schedule, StressProblem, Temperatures

ON = 1e-5
"""Metres: a node this close to a plane lies on it, to the digits that a drawing keeps."""
BACK = 0.3
"""A facet of a lining is on its back if its normal has so much of the direction away from the rotor."""
BLOCK_GROWTH = 2.0
"""Of each layer of a block on the last. A pressure that varies over some width reaches about as deep."""


@dataclass(frozen=True)
class Swelling:
    """`matrix` turns the thermal strain of one material at some `nodes` into the stations' bulge."""

    expansion: Curve
    nodes: np.ndarray
    matrix: np.ndarray


@dataclass(frozen=True)
class Influences:
    """`compliance` turns forces on the whole ring at the stations into how far they part. A bed has none."""

    swellings: list[Swelling]
    compliance: np.ndarray | None


def influences_of(problem: ContactProblem, space: Space, stations: Stations, initial: float) -> Influences:
    heat = Temperatures(space.mesh, space.degree, space.whole_dofmap, initial, np.zeros(1), np.zeros((1, 0)))
    rotor, body = _influences(problem, problem.rotor, heat, bonded=False), problem.lining.body
    if body is None:
        return replace(rotor, compliance=None)
    if isinstance(body, Block):
        lining = _of_block(problem, body, stations, heat)
    else:
        lining = _influences(problem, body, heat, bonded=True)
    swellings = rotor.swellings + lining.swellings
    if problem.lining.stiffness:
        return Influences(swellings, None)
    assert rotor.compliance is not None and lining.compliance is not None
    uneven = _uneven_part(stations)
    return Influences(swellings, lining.compliance + uneven.T @ rotor.compliance @ uneven)


def _uneven_part(stations: Stations) -> np.ndarray:
    """Takes out of the forces on each face those of a pressure that is linear across it.

    The rotor dents under the rest as if the lining went all round. But that whole ring of load would also bend the
    rotor many times more than the real lining does, which is taken to fit under an even load.
    """
    uneven = np.eye(len(stations.nodes))
    for face in stations.faces:
        lines = np.vander(stations.places[face] - stations.places[face].mean(), 2)
        forces = stations.areas[face, None] * lines
        uneven[face, face] -= forces @ np.linalg.solve(lines.T @ forces, lines.T)
    return uneven


def _influences(problem: ContactProblem, elastic: Elastic, heat: Temperatures, bonded: bool) -> Influences:
    posed = StressProblem(problem.kinematics, elastic.solids, Schedule(np.zeros(1)))
    body = Body(posed, heat, Accuracy(heat.degree, 0, 0.0, 0.0), MPI.COMM_SELF)
    assembler, space = Assembler(body, silent), body.space
    law, (stiffness, thermal) = assembler.law, assembler.compiled("contact")
    cold, rest = law.at(np.full(law.count, heat.initial)), np.zeros((assembler.forms.size, law.count))
    assembler.set_bulk_modulus(cold)
    assembler.set_tangent(cold, law.respond(cold, rest, rest))

    stations = stations_of(space, elastic.face, problem.across, problem.measure, opposite=bonded)
    held = np.flatnonzero(_held(problem, elastic, space, bonded)).astype(PETSc.IntType)
    forces = np.zeros((len(stations.nodes), 2 * space.size))
    pressed = 2 * space.gather(np.arange(space.size))[stations.nodes] + 1 - problem.across
    forces[np.arange(len(pressed)), pressed] = stations.senses
    forces[:, held] = 0
    matrix = dolfinx.fem.petsc.assemble_matrix(assembler.in_cells(stiffness))
    matrix.assemble()
    matrix.zeroRowsColumns(held, matrix.getDiagonal().max()[1])
    solver = LinearSolver(matrix, 2, symmetric=True)
    solver.factorise()
    displacements = np.array([solver.apply(force) for force in forces])
    solver.close()
    matrix.destroy()
    if not np.isfinite(displacements).all():
        raise SolveError("The linear solver found no elastic response of the rubbed bodies. Check --petsc, if given.")

    swellings = [
        _swelling(assembler, thermal, expansion, displacements)
        for expansion in dict.fromkeys(solid.expansion for solid in elastic.solids.values())
    ]
    return Influences(swellings, stations.senses[:, None] * displacements[:, pressed].T)


def _swelling(assembler: Assembler, thermal: Any, expansion: Curve, displacements: np.ndarray) -> Swelling:
    """By Betti's theorem, from the `displacements` under a unit force at each station."""
    body = assembler.body
    cells = np.array([solid.expansion is expansion for solid in body.problem.solids.values()])[body.solids]
    loads = dolfinx.fem.petsc.assemble_matrix(assembler.in_cells(thermal, cells))
    loads.assemble()
    columns = PETSc.Mat().createDense(displacements.T.shape, array=displacements.T, comm=MPI.COMM_SELF)
    bulges = loads.transposeMatMult(columns)
    nodes, first = np.unique(body.heat_nodes[cells], return_index=True)
    matrix = bulges.getDenseArray()[body.space.dofmap[cells].ravel()[first]].T
    for item in (bulges, columns, loads):
        item.destroy()
    return Swelling(expansion, nodes, matrix)


def _held(problem: ContactProblem, elastic: Elastic, space: Space, bonded: bool) -> np.ndarray:
    """As [node][axis]. A ring that nothing holds is held at one node, since the lining follows it along the axis."""
    held, mesh = np.zeros((space.size, 2), dtype=bool), space.mesh
    for axis, place in elastic.planes:
        held[np.abs(space.coordinates[:, axis] - place) < ON, axis] = True
    if bonded:
        pieces, face, surface = mesh.pieces(), mesh.boundaries[elastic.face], mesh.outer_facets
        facing = np.zeros(len(mesh.points))
        facing[pieces[mesh.vertices[face[:, 0], 0]]] = np.sign(senses_of(mesh, face, problem.across))
        back = surface[
            senses_of(mesh, surface, problem.across) * facing[pieces[mesh.vertices[surface[:, 0], 0]]] < -BACK
        ]
        closure = np.array(space.element.entity_closure_dofs[1])[back[:, 1]]
        nodes = np.take_along_axis(space.whole_dofmap[back[:, 0]], closure, axis=1)
        held[space.gather(np.arange(space.size))[nodes]] = True
    held[0, 1] |= not held[:, 1].any()
    return held


def _of_block(problem: ContactProblem, block: Block, stations: Stations, heat: Temperatures) -> Influences:
    """A rectangle on each face, with the face's own cells across it."""
    compliance = np.zeros((len(stations.nodes),) * 2)
    for face in stations.faces:
        x = stations.places[face][:: stations.degree]
        count = max(int(np.log(block.thickness / np.diff(x).min()) / np.log(BLOCK_GROWTH)) + 1, 2)
        heights = np.r_[0, block.thickness * BLOCK_GROWTH ** np.arange(1.0 - count, 1)]
        grid = np.arange(len(heights) * len(x)).reshape(len(heights), -1)
        cells = np.stack([grid[:-1, :-1], grid[:-1, 1:], grid[1:, :-1], grid[1:, 1:]], axis=2).reshape(-1, 4)
        points = np.stack(np.meshgrid(x, heights), axis=2).reshape(-1, 2)
        under = np.c_[np.arange(len(x) - 1), np.zeros(len(x) - 1, dtype=int)]
        mesh = Mesh("quadrilateral", 1, points, cells, {"block": np.arange(len(cells))}, {"face": under})
        cold = replace(heat, mesh=mesh, dofmap=np.zeros((len(cells), (heat.degree + 1) ** 2), dtype=int))
        compliance[face, face] = _influences(
            problem, Elastic({"block": block.solid}, "face"), cold, bonded=True
        ).compliance
    return Influences([], compliance)
