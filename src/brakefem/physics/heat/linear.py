"""Solve sparse systems with PETSc, by the method that suits their size.

A small system is factorised afresh for each matrix. A larger one keeps an earlier factorisation, and corrects for
the difference by GMRES. The largest take GMRES with algebraic multigrid.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from brakefem.errors import InputError
from brakefem.meshes.cells import even_element, tabulate
from brakefem.meshes.fenics import PETSc, dolfinx
from brakefem.meshes.space import Space
from brakefem.physics.native.fronts import Fronts
from brakefem.physics.size import is_direct

# From the right, so that the true residual is judged: a poor preconditioner can make a wrong answer look converged.
_GMRES: dict[str, object] = {"ksp_type": "gmres", "ksp_pc_side": "right", "ksp_max_it": 1000, "ksp_gmres_restart": 40}
_SMOOTHER: dict[str, object] = {"ksp_type": "richardson", "ksp_max_it": 1, "pc_type": "sor"}
# Algebraic multigrid copes badly with elements of high degree, so it is given the linear elements of the same mesh.
_MULTIGRID: dict[str, object] = {
    "ksp_min_it": 4,  # in a short step each gains a digit, and what fewer leave depends on how the ranks share the mesh
    "pc_type": "mg",
    "pc_mg_galerkin": "both",
    "mg_coarse_ksp_type": "richardson",  # its cycles cost little, and keep the iterations from growing with the size
    "mg_coarse_ksp_max_it": 3,
    "mg_coarse_ksp_norm_type": "none",
    "mg_coarse_ksp_convergence_test": "skip",
    "mg_coarse_pc_type": "gamg",
    "mg_coarse_pc_gamg_threshold": 0.03,
} | {f"{level}mg_levels_{name}": value for level in ("", "mg_coarse_") for name, value in _SMOOTHER.items()}
STALE = 2.5
"""By how much the time step may change before a kept preconditioner is built again."""
SMALL = {2: 60_000, 3: 1_000}
"""Unknowns, by dimension, up to which factorising afresh is cheaper than correcting an old factorisation."""
WORN = 8
"""Iterations of GMRES beyond which a kept factorisation costs more than a new one."""


class LinearSolver:
    """Solves with the entries that the caller writes into `pattern.data`, each rank those of its own cells."""

    def __init__(self, space: Space, pattern: Any, fixed: np.ndarray, method: str) -> None:
        self.space, self.pattern, comm, owned = space, pattern, space.comm, space.owned
        suited = is_direct(space.unknowns, space.mesh.dimension, space.mesh.twins is not None)
        self.direct = method == "direct" or (method == "auto" and suited)
        self.small = self.direct and space.unknowns <= SMALL[space.mesh.dimension]
        self.iterations, self._built_for, self._worn = 0, 0.0, False
        self._starts = pattern.indptr[: owned + 1].astype(PETSc.IntType)
        columns = pattern.indices[: self._starts[-1]]
        self._entries = pattern.data[: self._starts[-1]]
        self._fixed, self._cleared = fixed, np.zeros(0, dtype=int)
        if len(fixed):
            rows = np.repeat(np.arange(owned, dtype=np.int32), np.diff(self._starts))
            self._cleared = np.flatnonzero(np.isin(rows, fixed) & (rows != columns))
        if comm.size == 1:
            arrays = (self._starts, columns.astype(PETSc.IntType, copy=False), self._entries)
            self._matrix = PETSc.Mat().createAIJWithArrays((owned, owned), arrays, comm=comm)
        else:
            numbers = pattern.index_map(1)
            self._columns = np.r_[np.arange(*numbers.local_range), numbers.ghosts].astype(PETSc.IntType)[columns]
            own = np.add.reduceat(columns < owned, self._starts[:-1], dtype=PETSc.IntType)
            counts = (own, np.diff(self._starts) - own) if owned else (0, 0)
            self._matrix = PETSc.Mat().createAIJ(((owned, space.unknowns),) * 2, nnz=counts, comm=comm)
        self.fronts = None
        if self.small and comm.size == 1 and not _petsc_is_asked_for():
            order = self._matrix.getOrdering("qmd")
            self.fronts = Fronts(self._starts, columns, order[0].indices)
            for one in order:
                one.destroy()
        self._right, self._answer = np.zeros(space.size), np.zeros(space.size)
        self._b, self._x = (
            PETSc.Vec().createWithArray(array[:owned], (owned, space.unknowns), comm=comm)
            for array in (self._right, self._answer)
        )
        self._ksp = PETSc.KSP().create(comm)
        self._ksp.setOperators(self._matrix)
        if not self.direct:
            multigrid = self._ksp.getPC()
            multigrid.setType("mg")
            multigrid.setMGLevels(2)
            multigrid.setMGInterpolation(1, from_linear := _from_linear(space))
            from_linear.destroy()

    def _options(self) -> dict[str, object]:
        if not self.direct:
            return _GMRES | _MULTIGRID
        options = ({"ksp_type": "preonly"} if self.small else _GMRES) | {"pc_type": "lu"}
        if (not self.small or self.space.comm.size > 1) and PETSc.Sys.hasExternalPackage("mumps"):
            return options | {"pc_factor_mat_solver_type": "mumps", "mat_mumps_icntl_14": 60}
        if self.space.comm.size > 1:
            return options | {"pc_type": "redundant"}
        # The rows of an open contact are tiny in a short step, and PETSc would take them for zero.
        return options | {"pc_factor_mat_ordering_type": "qmd", "pc_factor_zeropivot": 1e-100}

    def update(self, span: float) -> None:
        """Take the new entries, which are those of a time step in proportion to `span`."""
        if self.space.comm.size > 1:
            self.pattern.scatter_reverse()
        if len(self._cleared):
            self._entries[self._cleared] = 0
        if self.fronts:
            self.fronts.factorise(self._entries)
            return
        if self.space.comm.size > 1:
            self._matrix.setValuesCSR(self._starts, self._columns, self._entries)
            self._matrix.assemble()
        self._matrix.stateIncrease()
        if not self._built_for:
            self._configure()
        elif not self.small:
            keep = not self._worn and 1 / STALE < span / self._built_for < STALE
            self._ksp.getPC().setReusePreconditioner(keep)
            if keep:
                return
        self._built_for, self._worn = span, False

    def _configure(self) -> None:
        database = PETSc.Options()  # the user's own options stay, and win
        ours = {name: value for name, value in self._options().items() if name not in database}
        self._own_tolerance = not self.small and "ksp_rtol" not in database
        for name, value in ours.items():
            database[name] = value
        try:
            self._ksp.setFromOptions()
            self._ksp.setUp()
            self._ksp.getPC().setUpOnBlocks()
        except PETSc.Error as error:
            if error.ierr == 55:
                raise MemoryError from None
            reason = " ".join(line.removeprefix("[0]").strip() for line in str(error).strip().splitlines()[-2:])
            raise InputError(
                f"--petsc or PETSC_OPTIONS: PETSc refused them: {reason}. Correct or remove them."
            ) from None
        finally:
            for name in ours:
                del database[name]

    def solve(self, right: np.ndarray, enough: float, reduction: float = 1e-8) -> np.ndarray | None:
        """Solve for a collected right side until the residual's norm is `enough`, or down by `reduction`.

        If the solver broke down, the answer is None or not finite.
        """
        if self.fronts:
            answer = right.copy()
            if len(self._fixed):
                answer[self._fixed] = 0
            return self.fronts.solve(answer)
        self._right[:] = right
        if len(self._fixed):
            self._right[self._fixed] = 0
        self._b.stateIncrease()
        if self._own_tolerance:
            self._ksp.setTolerances(rtol=reduction, atol=enough)
        self._ksp.solve(self._b, self._x)
        failed = self._ksp.getConvergedReason() < 0
        if not self.small:
            self.iterations += (count := self._ksp.getIterationNumber())
            self._worn |= failed or (self.direct and count > WORN)
        return None if failed else self.space.scatter_forward(self._answer).copy()

    def norm(self, right: np.ndarray) -> float:
        """The Euclidean norm of a collected right side."""
        free = np.delete(right[: self.space.owned], self._fixed[self._fixed < self.space.owned])
        return float(np.sqrt(self.space.total(free @ free)))

    def largest_local(self, right: np.ndarray, ignored: np.ndarray) -> float:
        """The largest change that a collected right side asks of one value, if all the others stayed as they are."""
        diagonal, changes = self._matrix.getDiagonal(), np.zeros(self.space.size)
        changes[: self.space.owned] = np.abs(right[: self.space.owned] / diagonal.array_r)
        diagonal.destroy()
        changes[self._fixed] = changes[ignored] = 0
        return float(self.space.largest(changes.max(initial=0.0)))

    def close(self) -> None:
        """Free PETSc's objects now, on all ranks together."""
        for item in (self._ksp, self._matrix, self._b, self._x):
            item.destroy()


def _petsc_is_asked_for() -> bool:
    """Whether the user has options for its solvers, which must then be the ones that solve."""
    return any(name.startswith(("ksp_", "pc_", "mat_")) for name in PETSc.Options().getAll())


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
