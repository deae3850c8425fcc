"""The unknowns of a model and the pattern of its matrix, which no material changes, and the factors of that matrix."""

from __future__ import annotations

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from brakefem.errors import SolveError
from brakefem.meshes.fenics import PETSc
from brakefem.meshes.space import Space
from brakefem.physics.magnetic.points import Model
from brakefem.physics.magnetic.problem import ON_AXIS
from brakefem.physics.native.fronts import Fronts


class Layout:
    """A matrix is an array of `entries`, in compressed rows. Each rank holds what its own cells add to them."""

    def __init__(self, model: Model, comm: Any) -> None:
        mesh = replace(model.mesh, twins=model.ends.twins) if model.ends else model.mesh
        self.space = space = Space(mesh, model.degree, comm)
        fixed = space.boundary_dofs(*model.problem.fixed) if model.problem.fixed else np.zeros(0, dtype=int)
        if model.problem.revolved:
            fixed = np.union1d(fixed, np.flatnonzero(space.coordinates[:, 0] <= ON_AXIS * mesh.size))
        self.fixed, self.symmetric = fixed, not model.problem.moving
        self.starts, self.columns, self._places = _pattern(space.dofmap, space.size)
        held = np.zeros(space.size, dtype=bool)
        held[fixed] = True
        self._cleared = np.flatnonzero(np.repeat(held, np.diff(self.starts)) | held[self.columns])
        rows = np.searchsorted(self.starts, self._cleared, side="right") - 1
        self._identity = rows == self.columns[self._cleared]

    def entries(self, cells: np.ndarray, matrices: np.ndarray) -> np.ndarray:
        """The sum of the matrices of some of this rank's cells."""
        summed = np.bincount(self._places[cells].ravel(), matrices.ravel(), len(self.columns))
        return summed.astype(float, copy=False)

    def constrain(self, entries: np.ndarray) -> np.ndarray:
        """Part the fixed values from the others, in place."""
        entries[self._cleared] = self._identity
        return entries

    @cached_property
    def fronts(self) -> Fronts:
        """On one rank. This nested dissection gives factors as sparse as METIS's, in a tenth of the time."""
        arrays = self.starts.astype(PETSc.IntType), self.columns.astype(PETSc.IntType), np.zeros(len(self.columns))
        matrix = PETSc.Mat().createAIJWithArrays((self.space.size,) * 2, arrays, comm=self.space.comm)
        orders = matrix.getOrdering("nd")
        order = orders[0].indices
        for one in (*orders, matrix):
            one.destroy()
        return Fronts(self.starts, self.columns, order, self.symmetric)

    @cached_property
    def dofmap(self) -> np.ndarray:
        """For each cell of the whole mesh, the places of its values in what `Space.gather` gives."""
        return self.space.whole_dofmap.astype(np.intp)


class SharedFactors:
    """As `Fronts`, for a matrix that several ranks share. MUMPS factorises it, or else each rank does."""

    def __init__(self, layout: Layout) -> None:
        self._space = space = layout.space
        numbers = space.global_dofs.astype(PETSc.IntType)
        self._matrix = PETSc.Mat().create(space.comm)
        self._matrix.setSizes(((space.owned, space.unknowns),) * 2)
        self._matrix.setType("aij")
        self._matrix.setPreallocationCOO(np.repeat(numbers, np.diff(layout.starts)), numbers[layout.columns])
        self._side, self._answer = self._matrix.createVecs()
        self._factors = PETSc.PC().create(space.comm)
        if PETSc.Sys.hasExternalPackage("mumps"):
            self._factors.setType("cholesky" if layout.symmetric else "lu")
            self._factors.setFactorSolverType("mumps")
        else:
            self._factors.setType("redundant")
        self._factors.setOperators(self._matrix)

    def factorise(self, entries: np.ndarray) -> None:
        self._matrix.setValuesCOO(entries, PETSc.InsertMode.INSERT_VALUES)
        try:
            self._factors.setUp()
        except PETSc.Error as error:
            raise SolveError(f"The magnetic equations could not be factorised: PETSc error {error.ierr}.") from None

    def solve(self, side: np.ndarray) -> np.ndarray:
        """Turn a right side into the answer, in place."""
        self._side.array[:] = side[: self._space.owned]
        self._factors.apply(self._side, self._answer)
        side[: self._space.owned] = self._answer.array_r
        return self._space.scatter_forward(side)

    def close(self) -> None:
        """Free PETSc's objects now, on all ranks together."""
        for one in (self._factors, self._side, self._answer, self._matrix):
            one.destroy()


def _pattern(dofmap: np.ndarray, size: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The start of each row, the column of each entry, and the entry of each [cell][row][column]."""
    dofs = dofmap.astype(np.int64)
    keys, places = np.unique(dofs[:, :, None] * size + dofs[:, None, :], return_inverse=True)
    starts = np.searchsorted(keys, np.arange(size + 1) * size)
    return starts, (keys % max(size, 1)).astype(np.int32), places.reshape(*dofs.shape, dofs.shape[1]).astype(np.int32)
