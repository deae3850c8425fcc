"""Solve sparse systems with PETSc: directly while that is cheap, and by Krylov and multigrid beyond."""

from __future__ import annotations

from typing import Any

import numpy as np

from brakefem.errors import InputError
from brakefem.meshes.fenics import PETSc
from brakefem.meshes.space import Space
from brakefem.physics.size import is_direct

_KRYLOV: dict[str, object] = {
    "ksp_type": "gmres",
    "ksp_pc_side": "right",
    "ksp_max_it": 400,
    "pc_type": "gamg",
    "pc_gamg_threshold": 0.03,
    "mg_levels_ksp_type": "richardson",
    "mg_levels_ksp_max_it": 1,
    "mg_levels_pc_type": "sor",
}


class LinearSolver:
    """Solves with the entries that the caller writes into `pattern.data`, each rank those of its own cells."""

    def __init__(self, space: Space, pattern: Any, fixed: np.ndarray, method: str) -> None:
        self.space, self.pattern, comm, owned = space, pattern, space.comm, space.owned
        self.direct = method == "direct" or (method == "auto" and is_direct(space.unknowns, space.mesh.dimension))
        self.iterations = 0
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
            known = np.r_[np.arange(*numbers.local_range), numbers.ghosts].astype(PETSc.IntType)
            self._columns = known[columns]
            own = np.diff(np.r_[0, np.cumsum(columns < owned, dtype=PETSc.IntType)][self._starts]).astype(PETSc.IntType)
            counts = (own, np.diff(self._starts) - own) if owned else (0, 0)
            self._matrix = PETSc.Mat().createAIJ(((owned, space.unknowns),) * 2, nnz=counts, comm=comm)
        self._right, self._answer = np.zeros(space.size), np.zeros(space.size)
        self._b, self._x = (
            PETSc.Vec().createWithArray(array[:owned], (owned, space.unknowns), comm=comm)
            for array in (self._right, self._answer)
        )
        self._ksp = PETSc.KSP().create(comm)
        self._ksp.setOperators(self._matrix)
        self._options = self._direct_options() if self.direct else _KRYLOV
        self._configured, self._first_count = False, 0

    def _direct_options(self) -> dict[str, object]:
        options: dict[str, object] = {"ksp_type": "preonly", "pc_type": "lu"}
        large = self.space.unknowns > (30_000 if self.space.mesh.dimension == 2 else 2_000)
        if (large or self.space.comm.size > 1) and PETSc.Sys.hasExternalPackage("mumps"):
            return options | {"pc_factor_mat_solver_type": "mumps", "mat_mumps_icntl_14": 60}
        if self.space.comm.size > 1:
            return options | {"pc_type": "redundant"}
        return options | {"pc_factor_mat_ordering_type": "qmd"}

    def update(self) -> None:
        """Take the new entries. A multigrid hierarchy is kept until it stops working well."""
        if self.space.comm.size > 1:
            self.pattern.scatter_reverse()
        self._entries[self._cleared] = 0
        if self.space.comm.size > 1:
            self._matrix.setValuesCSR(self._starts, self._columns, self._entries)
        self._matrix.assemble()
        self._matrix.stateIncrease()
        if not self._configured:
            self._configure()

    def _configure(self) -> None:
        database = PETSc.Options()  # the user's own options stay, and win
        ours = {name: value for name, value in self._options.items() if name not in database}
        for name, value in ours.items():
            database[name] = value
        try:
            self._ksp.setFromOptions()
            self._ksp.setUp()
            self._ksp.getPC().setUpOnBlocks()
        except PETSc.Error as error:
            reason = str(error).strip().splitlines()[-1]
            raise InputError(
                f"--petsc or PETSC_OPTIONS: PETSc refused the options: {reason}. Correct or remove them."
            ) from None
        finally:
            for name in ours:
                del database[name]
        self._configured = True

    def solve(self, right: np.ndarray, reduction: float = 1e-4) -> np.ndarray | None:
        """The solution for a right side that is already collected, or None if the solver broke down."""
        self._right[:] = right
        self._right[self._fixed] = 0
        self._b.stateIncrease()
        if not self.direct and "ksp_rtol" not in PETSc.Options():
            self._ksp.setTolerances(rtol=reduction)
        self._ksp.solve(self._b, self._x)
        self.iterations += self._ksp.getIterationNumber()
        if self._ksp.getConvergedReason() < 0:
            return None
        return self.space.spread(self._answer).copy()

    def close(self) -> None:
        """Free PETSc's objects now, on all ranks together."""
        for item in (self._ksp, self._matrix, self._b, self._x):
            item.destroy()
