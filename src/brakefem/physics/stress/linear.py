"""Solve with the stiffness matrix by PETSc: conjugate gradients, helped by the factors of an earlier matrix.

Heat and yield change the stiffness slowly, so one factorisation serves many steps. In a section, those steps need no
matrix either: the few products that they take are cheaper cell by cell than to assemble it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from brakefem.errors import SolveError
from brakefem.meshes.fenics import PETSc
from brakefem.meshes.space import Space

WORN = {2: 6, 3: 20}
"""Iterations, by dimension, beyond which the old factors cost more than new ones. At twice as many a solve gives up."""
SMALL = 60_000
"""Unknowns of a section up to which PETSc's own factors are quicker than those of MUMPS."""

Blocks = Iterable[tuple[np.ndarray, np.ndarray]]
"""The nodes and the matrices of some cells at a time."""


class _Unassembled:
    """A matrix for PETSc, of which only the `product` with a displacement is known."""

    def __init__(self, space: Space, product: Callable[[np.ndarray], np.ndarray]) -> None:
        self._space, self.product = space, product

    def mult(self, _: object, x: Any, y: Any) -> None:
        y.array[:] = self.product(_whole(self._space, x))[: self._space.owned].ravel()


def _whole(space: Space, vector: Any) -> np.ndarray:
    whole = np.zeros((space.size, space.mesh.dimension))
    whole[: space.owned] = vector.array_r.reshape(-1, space.mesh.dimension)
    for column in whole.T:
        space.scatter_forward(column)
    return whole


class Stiffness:
    """Vectors are [node][axis]. Forces are collected ones, and a displacement is whole with its copies."""

    def __init__(self, space: Space) -> None:
        self.space, d = space, space.mesh.dimension
        sizes = (space.owned * d, space.unknowns * d)
        self._matrix = PETSc.Mat().create(space.comm)
        self._matrix.setSizes((sizes, sizes), d)
        self._matrix.setType("aij")
        self._matrix.setUp()
        self._numbers = space.global_dofs.astype(PETSc.IntType)
        self._b, self._x = self._matrix.createVecs()
        self._ksp = PETSc.KSP().create(space.comm)
        self._ksp.setType("cg")
        self._ksp.setNormType(PETSc.KSP.NormType.NATURAL)
        self._factors = self._ksp.getPC()
        if (d == 3 or sizes[1] > SMALL or space.comm.size > 1) and PETSc.Sys.hasExternalPackage("mumps"):
            self._factors.setType("cholesky")
            self._factors.setFactorSolverType("mumps")
        elif space.comm.size > 1:
            self._factors.setType("redundant")
        else:
            self._factors.setType("lu")
            self._factors.setFactorOrdering("qmd")
        self.factorisations, self._worn, self._fresh = 0, True, False
        self._deferred: Callable[[], Blocks] | None = None
        self._unassembled = _Unassembled(space, np.zeros_like)
        self._shell = PETSc.Mat().createPython((sizes, sizes), self._unassembled, space.comm)

    def defer(self, blocks: Callable[[], Blocks], product: Callable[[np.ndarray], np.ndarray]) -> None:
        """Take a new matrix by its `product` with a displacement. Its `blocks` are asked for only to factorise it."""
        self._unassembled.product, self._deferred, self._fresh = product, blocks, False

    def assemble(self, blocks: Blocks) -> None:
        """The first call must touch every entry that a later one does."""
        if self._matrix.isAssembled():
            self._matrix.zeroEntries()
        for nodes, matrices in blocks:
            if len(nodes):
                numbers = self._numbers[nodes]
                self._matrix.setValuesBlockedRCV(numbers, numbers, matrices.reshape(len(nodes), -1), addv=True)
        self._matrix.assemble()
        self._fresh, self._deferred = False, None

    def _factorise(self) -> None:
        if self._deferred:
            self.assemble(self._deferred())
        if not self.factorisations:
            self._matrix.setOption(PETSc.Mat.Option.SPD, True)
        self._ksp.setOperators(self._matrix)
        self._factors.setReusePreconditioner(False)
        try:
            self._factors.setUp()
        except PETSc.Error as error:
            if error.ierr == 55:
                raise MemoryError from None
            raise SolveError(f"PETSc could not factorise the stiffness (its error {error.ierr}).") from None
        self._factors.setReusePreconditioner(True)
        self.factorisations, self._worn, self._fresh = self.factorisations + 1, False, True

    def size_of(self, forces: np.ndarray) -> float:
        """√(f·K⁻¹f) by the old factors: the root of twice the energy that these forces would put in."""
        if not self.factorisations:
            return np.inf
        self._b.array[:] = forces[: self.space.owned].ravel()
        self._factors.apply(self._b, self._x)
        return float(np.sqrt(abs(self._b.dot(self._x))))

    def solve(self, forces: np.ndarray, enough: float, reduction: float) -> np.ndarray | None:
        """Until the size of what is left is `enough`, or down by `reduction`. None if the matrix is singular."""
        worn = WORN[self.space.mesh.dimension]
        self._b.array[:] = forces[: self.space.owned].ravel()
        self._ksp.setTolerances(rtol=reduction, atol=enough, max_it=2 * worn)
        while True:
            if self._worn:
                self._factorise()
            self._ksp.setOperators(self._shell if self._deferred else self._matrix, self._matrix)
            self._ksp.solve(self._b, self._x)
            failed = self._ksp.getConvergedReason() < 0
            self._worn = failed or self._ksp.getIterationNumber() > worn
            if not failed:
                break
            if self._fresh:
                return None
        return _whole(self.space, self._x)

    def close(self) -> None:
        """Free PETSc's objects now, on all ranks together."""
        for item in (self._factors, self._ksp, self._shell, self._matrix, self._b, self._x):
            item.destroy()
        self._unassembled.product, self._deferred = np.zeros_like, None  # they would keep the whole system alive
