"""The derivative of the heat equation as a PETSc matrix, and the way of solving with it that suits its size.

A small model keeps factors for a ladder of step lengths, and uses them as they are: modified Newton. A duty that
repeats then needs few new ones. A larger model assembles each matrix, and corrects for its one set of old factors by
GMRES. The largest take GMRES with multigrid.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from brakefem.meshes.cells import even_element, tabulate
from brakefem.meshes.fenics import PETSc, dolfinx
from brakefem.meshes.space import Space
from brakefem.physics.fem.linear import SMALL, LinearSolver
from brakefem.physics.size import is_direct

STALE = 2.5
"""By how much the time step may change before the preconditioner of a large model is built again."""
SAME_SPAN = 1.02
"""Kept factors serve steps of their own length alone, since they must get the flux across a perfect contact right."""
MOST_KEPT, KEPT_UNKNOWNS = 40, 100_000
"""Sets of factors, and the unknowns of all together, which then take about 100 MB."""


class Linearised(NamedTuple):
    """Where a derivative was taken, and the `slopes` of the laws there. `contacts` tells their state."""

    rise: np.ndarray
    time: float
    span: float
    contacts: tuple[int, ...]
    slopes: np.ndarray


class Jacobian:
    """The caller writes into `entries`, each rank what its own cells give. Right sides are summed over ranks."""

    def __init__(self, space: Space, pattern: Any, fixed: np.ndarray, method: str) -> None:
        self.space, self._pattern, comm, owned = space, pattern, space.comm, space.owned
        suited = is_direct(space.unknowns, space.mesh.dimension, space.mesh.twins is not None)
        direct = method == "direct" or (method == "auto" and suited)
        self.entries, self._fixed, self._span = pattern.data, fixed, 0.0
        self._starts = pattern.indptr[: owned + 1].astype(PETSc.IntType)
        columns, self._own = pattern.indices[: self._starts[-1]], self.entries[: self._starts[-1]]
        self._cleared = np.zeros(0, dtype=int)
        if len(fixed):
            rows = np.repeat(np.arange(owned, dtype=np.int32), np.diff(self._starts))
            self._cleared = np.flatnonzero(np.isin(rows, fixed) & (rows != columns))
        if comm.size == 1:
            arrays = (self._starts, columns.astype(PETSc.IntType, copy=False), self._own)
            self._matrix = PETSc.Mat().createAIJWithArrays((owned, owned), arrays, comm=comm)
        else:
            numbers = pattern.index_map(1)
            self._columns = np.r_[np.arange(*numbers.local_range), numbers.ghosts].astype(PETSc.IntType)[columns]
            own = np.add.reduceat(columns < owned, self._starts[:-1], dtype=PETSc.IntType)
            counts = (own, np.diff(self._starts) - own) if owned else (0, 0)
            self._matrix = PETSc.Mat().createAIJ(((owned, space.unknowns),) * 2, nnz=counts, comm=comm)
        # Algebraic multigrid copes badly with elements of high degree, so it is given the linear ones of the same mesh.
        interpolation = None if direct else _from_linear(space)
        self._solver = LinearSolver(self._matrix, space.mesh.dimension, interpolation=interpolation)
        if interpolation:
            interpolation.destroy()
        self.small = self._solver.exact and space.unknowns <= SMALL[space.mesh.dimension]
        self.kept: dict[LinearSolver, Linearised] = {}
        """Each solver, and where it was factorised. The last is the one in use."""

    def recall(self, span: float, contacts: tuple[int, ...]) -> bool:
        """Turn to the kept factors that suit a step best. If none does, make room for the next `update`."""
        if not self.small or not self.kept:
            return False
        gaps = {one: abs(math.log(at.span / span)) for one, at in self.kept.items() if at.contacts == contacts}
        nearest = min(gaps, key=gaps.__getitem__, default=None)
        if nearest and gaps[nearest] < math.log(SAME_SPAN):
            self._solver, self.kept[nearest] = nearest, self.kept.pop(nearest)
            return True
        self.make_room()
        return False

    def make_room(self) -> None:
        """The next `update` goes to a new solver, or to the one that was used longest ago."""
        if self.kept and self.small:
            full = len(self.kept) >= min(MOST_KEPT, KEPT_UNKNOWNS // self.space.unknowns)
            self._solver = next(iter(self.kept)) if full else LinearSolver(self._matrix, self.space.mesh.dimension)

    @property
    def linearised(self) -> Linearised:
        return self.kept[self._solver]

    def update(self, at: Linearised) -> None:
        """Take the new entries."""
        if shared := self.space.comm.size > 1:
            self._pattern.scatter_reverse()
        self._own[self._cleared] = 0
        if shared:
            self._matrix.setValuesCSR(self._starts, self._columns, self._own)
            self._matrix.assemble()
        self._matrix.stateIncrease()
        self.kept.pop(self._solver, None)
        self.kept[self._solver] = at
        if self.small or not at.span / STALE < self._span < at.span * STALE:
            self._solver.factorise()
            self._span = at.span

    def solve(self, right: np.ndarray, rtol: float, atol: float = 0.0) -> np.ndarray:
        """The change of a field, which is zero where it is held, and not finite if the solver broke down."""
        if len(self._fixed):
            right = right.copy()
            right[self._fixed] = 0
        change = self._solver.apply(right) if self.small else self._solver.solve(right, rtol, atol)
        return np.full(len(right), np.nan) if change is None else self.space.scatter_forward(change)

    def norm(self, right: np.ndarray) -> float:
        """The Euclidean norm of a right side."""
        free = right[: self.space.owned]
        if len(self._fixed):
            free = np.delete(free, self._fixed[self._fixed < self.space.owned])
        return math.sqrt(self.space.total(free @ free))

    def largest_local(self, right: np.ndarray, ignored: np.ndarray) -> float:
        """The largest change that a right side asks of one value, if all the others stayed as they are."""
        diagonal, changes = self._matrix.getDiagonal(), np.zeros(self.space.size)
        changes[: self.space.owned] = np.abs(right[: self.space.owned] / diagonal.array_r)
        diagonal.destroy()
        changes[self._fixed] = changes[ignored] = 0
        return float(self.space.largest(changes.max(initial=0.0)))

    def close(self) -> None:
        """Free PETSc's objects now, on all ranks together."""
        for solver in self.kept or [self._solver]:
            solver.close()
        self._matrix.destroy()


def _from_linear(space: Space) -> Any:
    """The matrix that interpolates linear elements into the space."""
    linear = dolfinx.fem.functionspace(space.domain, ("P", 1)).dofmap
    shapes = tabulate(even_element(space.mesh.shape, 1), space.element.points)[0]
    weights, vertices = np.zeros((space.size, shapes.shape[1])), np.zeros((space.size, shapes.shape[1]), np.int32)
    weights[space.dofmap], vertices[space.dofmap] = shapes, linear.list[:, None, :]
    used = np.abs(weights[: space.owned]) > 1e-12
    sizes = (space.owned, space.unknowns), (linear.index_map.size_local, linear.index_map.size_global)
    matrix = PETSc.Mat().createAIJ(sizes, nnz=(shapes.shape[1],) * 2, comm=space.comm)
    columns = linear.index_map.local_to_global(vertices[: space.owned][used]).astype(PETSc.IntType)
    matrix.setValuesCSR(
        np.r_[0, used.sum(axis=1).cumsum()].astype(PETSc.IntType), columns, weights[: space.owned][used]
    )
    matrix.assemble()
    return matrix
