"""What holds the body, as a change of variables u = P·x. The unknowns x are the movements that are left.

A support takes directions away from its nodes. In a pitch, a node of the second side follows its twin on the first:
u(turned point) = turned u(point). Heat alone needs no support, so a piece may be left free to move as a whole. Each
such rigid mode is pinned at one node, which bears no force as long as the loads are in balance.

Every rank works this out for all nodes, in the global order of DOLFINx, and keeps its own rows.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from brakefem.errors import InputError
from brakefem.meshes.fenics import PETSc
from brakefem.meshes.mesh import Mesh
from brakefem.meshes.periodic import on_side, side_twins, turned, with_twins
from brakefem.physics.stress.body import Body
from brakefem.physics.stress.corners import PARALLEL
from brakefem.physics.stress.facets import facet_rule, on_facets

UNHELD = 1e-9
"""A mode is free where the squares of what the supports stop of it add up to less than this share of the most."""
MOST_PIECES = 50
"""Each piece costs a few whole fields. A mesh in more has most likely lost its joints."""


def flat_normal(mesh: Mesh, boundary: str) -> np.ndarray:
    """On a curved boundary the normals of neighbouring facets would together hold a node in every direction."""
    normals = on_facets(mesh, mesh.boundaries[boundary], facet_rule(mesh.shape, 2)[0]).unit_normals
    normals = normals.reshape(-1, mesh.dimension)
    normal = np.linalg.eigh(normals.T @ normals)[1][:, -1]
    if np.abs(normals @ normal).min() < np.cos(PARALLEL):
        raise InputError(
            f"boundary.{boundary}.support: only a flat boundary can be held along its normal, and this one is not. "
            "Give each flat part a group of its own, or name a direction."
        )
    return np.asarray(normal)


class Constraints:
    """`matrix` is P. `rigid_modes` are those that nothing holds, as [mode][unknown of u that this rank owns]."""

    def __init__(self, body: Body) -> None:
        self._body, space, pitch = body, body.space, body.problem.pitch
        self._points = points = self._of_all_ranks(space.coordinates)
        held, leaders = self._supports(), np.arange(len(points))
        if pitch:
            near, far = (np.flatnonzero(on_side(points, angle)) for angle in pitch)
            leaders[far] = side_twins(points, near, far)[1]
            np.add.at(held, leaders[far], held[far])
        follows, modes = leaders != np.arange(len(points)), self._rigid_modes(held)
        for node, axis in _pins(modes * ~follows[:, None]):
            held[node, axis, axis] += 1

        own, d = slice(*space.index_map.local_range), body.mesh.dimension
        directions, free = np.tile(np.eye(d), (len(points), 1, 1)), np.ones(points.shape, dtype=bool)
        supported = held.any(axis=(1, 2))
        sizes, directions[supported] = np.linalg.eigh(held[supported])
        free[supported], free[follows] = sizes < PARALLEL**2, False
        if pitch:
            of_leaders = directions[leaders[follows]].swapaxes(1, 2)
            directions[follows] = turned(of_leaders, np.exp(1j * (pitch[1] - pitch[0]))).swapaxes(1, 2)
        self.matrix = self._matrix(directions[own], free, leaders[own], int(free[own].sum()))
        self.rigid_modes = modes[:, own].reshape(len(modes), space.owned * d)
        self._x, self._u = self.matrix.createVecs()
        self.size: int = self._x.getLocalSize()

    def _of_all_ranks(self, nodal: np.ndarray) -> np.ndarray:
        space = self._body.space
        return np.concatenate(space.comm.allgather(nodal[: space.owned]))

    def _supports(self) -> np.ndarray:
        """For each node, the sum of n⊗n over the directions n in which it is held."""
        mesh, space, problem = self._body.mesh, self._body.space, self._body.problem
        held = np.zeros((space.size, mesh.dimension, mesh.dimension))
        if problem.kinematics == "axisymmetric":
            held[np.abs(space.coordinates[:, 0]) <= 1e-9 * mesh.size, 0, 0] = 1
        for support in problem.supports:
            if support.direction == "all":
                directions = np.eye(mesh.dimension)
            elif support.direction == "normal":
                directions = flat_normal(mesh, support.boundary)[None]
            else:
                directions = np.array([support.direction]) / np.linalg.norm(support.direction)
            held[space.boundary_dofs(support.boundary)] += directions.T @ directions
        return self._of_all_ranks(held)

    def _rigid_modes(self, held: np.ndarray) -> np.ndarray:
        """Those that neither a support nor a press fit stops, as [mode][node][axis]."""
        body, mesh, pitch = self._body, self._body.mesh, self._body.problem.pitch
        joined = with_twins(mesh, pitch[0], pitch[1] - pitch[0]) if pitch else mesh
        labels, of_cells = np.unique(joined.pieces()[mesh.vertices[:, 0]], return_inverse=True)
        if len(labels) > MOST_PIECES:
            raise InputError(
                f"mesh: it is in {len(labels):,} separate pieces, and stress is solved on up to {MOST_PIECES}. "
                "Join them, with mesh.merge if their nodes coincide."
            )
        of_nodes = np.zeros(body.space.size, dtype=int)
        of_nodes[body.space.dofmap] = of_cells[body.cells, None]
        of_nodes, modes = self._of_all_ranks(of_nodes), []
        seats = np.concatenate([np.zeros((0, 2), int), *(mesh.boundaries[fit.boundary] for fit in body.problem.fits)])
        seated = on_facets(mesh, seats, facet_rule(mesh.shape, 2)[0])
        for piece in range(len(labels)):
            nodes, on_seat = of_nodes == piece, of_cells[seats[:, 0]] == piece
            moves = self._movements(self._points, nodes) * nodes[:, None]
            pushes = (self._movements(seated.points, nodes) * seated.unit_normals)[:, on_seat].sum(axis=3)
            there = nodes & held.any(axis=(1, 2))
            stopped = np.einsum("mni,nij,knj->mk", moves[:, there], held[there], moves[:, there])
            sizes, mixtures = np.linalg.eigh(stopped + np.einsum("mfp,kfp->mk", pushes, pushes))
            modes.append(np.tensordot(mixtures[:, sizes < UNHELD * max(sizes[-1], 1)].T, moves, 1))
        return np.concatenate(modes)

    def _movements(self, points: np.ndarray, piece: np.ndarray) -> np.ndarray:
        """The shifts and turns of the nodes `piece` at some points, as [movement][...][axis]."""
        problem, d, extent = self._body.problem, points.shape[-1], self._points[piece]
        shifts = [np.broadcast_to(axis, points.shape) for axis in np.eye(d)]
        if problem.kinematics == "axisymmetric":
            return np.array(shifts[1:])
        if problem.pitch:  # all pitches move alike
            return np.array([shifts[2], np.cross([0, 0, 1], points) / np.abs(extent[:, :2]).max()])
        local = (points - extent.mean(axis=0)) / np.ptp(extent, axis=0).max()
        turns = [local[..., ::-1] * [-1, 1]] if d == 2 else [np.cross(axis, local) for axis in np.eye(3)]
        return np.array(shifts + turns)

    def _matrix(self, directions: np.ndarray, free: np.ndarray, leaders: np.ndarray, unknowns: int) -> Any:
        """Each of this rank's nodes moves along its `directions`, by the unknowns of its leader that are `free`."""
        numbers = (np.cumsum(free) - 1).reshape(free.shape)[leaders]
        used = free[leaders][:, None] & (np.abs(directions) > 1e-12)
        starts, columns = np.r_[0, np.cumsum(used.sum(axis=2))], np.broadcast_to(numbers[:, None], used.shape)[used]
        sizes = ((numbers.size, free.size), (unknowns, int(free.sum())))
        rows = (starts.astype(PETSc.IntType), columns.astype(PETSc.IntType), directions[used])
        return PETSc.Mat().createAIJ(sizes, csr=rows, comm=self._body.space.comm)

    def expand(self, unknowns: np.ndarray) -> np.ndarray:
        """P·x"""
        self._x.array_w[:] = unknowns
        self.matrix.mult(self._x, self._u)
        return np.array(self._u.array_r)

    def restrict(self, forces: np.ndarray) -> np.ndarray:
        """Pᵀ·f"""
        self._u.array_w[:] = forces
        self.matrix.multTranspose(self._u, self._x)
        return np.array(self._x.array_r)

    def close(self) -> None:
        for item in (self.matrix, self._x, self._u):
            item.destroy()


def _pins(modes: np.ndarray) -> list[tuple[int, int]]:
    """Gauss's elimination with pivots: each (node, axis) is where what is left of its mode moves most."""
    pins, left = [], modes.copy()
    for mode in left:
        node, axis = divmod(int(np.abs(mode).argmax()), mode.shape[1])
        left -= left[:, node, axis, None, None] * (mode / mode[node, axis])
        pins.append((node, axis))
    return pins
