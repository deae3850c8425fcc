"""The linear equations of eddy currents, with the iron linearised at some state."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from brakefem.meshes.fenics import MPI, PETSc, dolfinx, ufl
from brakefem.physics.fem.linear import LinearSolver
from brakefem.physics.fem.quadrature import Evaluator, QuadratureField
from brakefem.physics.job import Job
from brakefem.physics.magnetic.eddy.elements import Numbering, Points, numbering
from brakefem.physics.magnetic.eddy.forms import Forms
from brakefem.physics.magnetic.eddy.problem import EddyProblem
from brakefem.physics.magnetic.law import Response, respond

_SMALL = 3e-3
"""Over the square of the conductor's size: `Forms.small`. It moves the currents by under a tenth of this share.

A far smaller value is lost in the rounding of the term of motion, which in steel is thousands of times the ohmic one.
"""
_MOST_ITERATIONS = 20
"""With old factors. New ones cost about twice as much."""
_compiled: dict[tuple[int, bool], Forms] = {}


def _forms(degree: int, conducts: bool, say: Callable[[str], None]) -> Forms:
    if (degree, conducts) not in _compiled:
        _compiled[degree, conducts] = Forms(degree, conducts, say)
    return _compiled[degree, conducts]


class Patch:
    """This rank's cells of one region, which DOLFINx assembles each on its own. Arrays are [cell][point]...

    `state` is where the B-H law is linearised.
    """

    def __init__(self, problem: EddyProblem, name: str, degree: int, numbers: Numbering, job: Job) -> None:
        lattice, self.body = problem.lattice, problem.bodies[name]
        forms = _forms(degree, bool(self.body.conductivity), job.say)
        own = lattice.regions[name][job.comm.rank :: job.comm.size]
        whole = np.unique(lattice.cells[lattice.regions[name]])
        used, cells = np.unique(lattice.cells[own], return_inverse=True)
        geometry = ufl.Mesh(forms.domain.ufl_coordinate_element())
        mesh = dolfinx.mesh.create_mesh(MPI.COMM_SELF, cells.reshape(-1, 8), geometry, lattice.nodes[used])
        self.cells, every = own[mesh.topology.original_cell_index], np.arange(len(own), dtype=np.int32)
        space = dolfinx.fem.functionspace(mesh, forms.space.ufl_element())
        self._dofs, self._function = space.dofmap.list, dolfinx.fem.Function(space)
        assert (self._dofs.ravel() == np.arange(self._dofs.size)).all()
        self.unknown, self.sign = (one[self.cells, : self._dofs.shape[1]] for one in numbers[:2])

        self._law = QuadratureField(forms.law, mesh, every)
        coefficients = {forms.law: self._law.function, forms.unknown: self._function}
        values = {
            forms.resistivity: 1 / (self.body.conductivity or np.inf),
            forms.metric: [1.0 - lattice.revolved, 1.0 * lattice.revolved],
            forms.small: _SMALL / (np.ptp(lattice.in_space(lattice.nodes[whole]), axis=0) ** 2).sum(),
        }
        constants = {one: dolfinx.fem.Constant(mesh, np.array(value)) for one, value in values.items()}
        self._readings = Evaluator(forms.readings, mesh, every, coefficients, constants)

        def form(compiled: Any) -> Any:
            spaces, cells = [space] * compiled.ufcx_form.rank, {dolfinx.fem.IntegralType.cell: [(1, every)]}
            return dolfinx.fem.create_form(compiled, spaces, mesh, cells, coefficients, constants)

        self._flux, self._source = form(forms.flux), form(forms.source)
        self._matrix, self._scalars = dolfinx.fem.create_matrix(self._flux), (degree + 1) ** 3
        if self.body.conductivity:
            self._ohm = self._blocks(form(forms.ohm[0]))
        points = lattice.points(Points.of(degree).shares)[self.cells]
        self.volumes = lattice.volumes(*Points.of(degree))[self.cells]
        self.laws, self._coils = [(self.body.law, slice(None))], np.zeros_like(points)
        self._coils[..., 2] = problem.coils(points) if problem.coils else 0.0
        self.linearise(respond(np.zeros_like(points), self.laws))

    def _blocks(self, form: Any) -> np.ndarray:
        """The matrix of each cell, with the signs of its unknowns."""
        self._matrix.data[:] = 0
        dolfinx.fem.assemble_matrix(self._matrix, form)
        blocks = self._matrix.data.reshape(*self._dofs.shape, -1)
        return np.asarray(blocks * self.sign[:, None, :])

    def linearise(self, state: Response) -> None:
        self.state, self._mu = state, state._replace(secant=1 / state.secant, slope=1 / state.slope).tangent
        self._at_no_field = (1 - state.secant / state.slope)[..., None] * state.flux_density
        self._at_no_field[..., 2] += self.body.remanence
        self._law.assign(np.concatenate([self._mu, self.flux_density(self._coils)[:, :, None]], axis=2))
        loads = -dolfinx.fem.assemble_vector(self._source).array.reshape(*self._dofs.shape, 1)
        self._rows = np.concatenate([self._blocks(self._flux), loads], axis=2)

    def flux_density(self, field: np.ndarray) -> np.ndarray:
        """By the linearised law."""
        return np.asarray(np.einsum("cpij,cpj->cpi", self._mu, field) + self._at_no_field)

    def equations(self, speed: float) -> np.ndarray:
        """Each cell's matrix, with its right side as a last column."""
        rows = self._rows * self.sign[:, :, None]
        if self.body.conductivity:
            rows[:, self._scalars :] *= speed
            rows[:, :, :-1] += self._ohm * self.sign[:, :, None]
        return np.asarray(rows)

    def read(self, answer: np.ndarray) -> np.ndarray:
        """H, and in a conductor then J and T along z."""
        self._function.x.array[:] = (np.append(answer, 0.0)[self.unknown] * self.sign).ravel()
        readings = self._readings()
        readings[..., :3] += self._coils
        return readings


class System:
    """Every rank takes an even share of each region's cells, and gets the whole answer."""

    def __init__(self, problem: EddyProblem, degree: int, job: Job) -> None:
        numbers, self.comm, regions = numbering(problem, degree).for_elimination(), job.comm, problem.lattice.regions
        self.unknowns = numbers.total
        self.patches: Sequence[Patch] = [
            Patch(problem, name, degree, numbers, job)
            for name, cells in regions.items()
            if len(cells) > job.comm.rank and not problem.bodies[name].ideal
        ]
        pairs = [np.broadcast_arrays(one.unknown[:, :, None], one.unknown[:, None, :]) for one in self.patches]
        self._matrix = PETSc.Mat().createAIJ(self.unknowns, comm=job.comm)
        self._matrix.setPreallocationCOO(
            *(np.concatenate([pair[side].astype(PETSc.IntType).ravel() for pair in pairs]) for side in (0, 1))
        )
        ordering = {"pc_factor_mat_ordering_type": "natural"}  # MUMPS on several ranks finds its own
        self._solver = LinearSolver(self._matrix, 3, most_iterations=_MOST_ITERATIONS, options=ordering)
        self._scale, self._answer = self._matrix.createVecLeft(), np.zeros(self.unknowns)

    def solve(self, speed: float, rtol: float | None = None) -> np.ndarray | None:
        """`speed` is the rate of y in the conductor: its linear or its angular speed. None if it is singular.

        With `rtol`, the last factors may serve to cut the last answer's residual by so much.
        """
        equations, sums = [one.equations(speed) for one in self.patches], np.zeros((2, self.unknowns + 1))
        self._matrix.setValuesCOO(np.concatenate([one[:, :, :-1].ravel() for one in equations]))
        known = np.append(self._answer, 0.0)
        for patch, own in zip(self.patches, equations, strict=True):
            np.add.at(sums[0], patch.unknown, own[:, :, -1] - (own[:, :, :-1] @ known[patch.unknown, None])[..., 0])
            np.add.at(sums[1], patch.unknown, np.einsum("cii->ci", own[:, :, :-1]))
        residual, diagonal = self.comm.allreduce(sums)[:, slice(*self._matrix.getOwnershipRange())]
        if rtol is None:  # the residual's norm must weigh flux and current alike
            self._scale.array[:] = np.abs(diagonal) ** -0.5
        self._matrix.diagonalScale(self._scale, self._scale)
        if rtol is None:
            self._solver.factorise()
        right = self._scale.array_r * residual
        step = self._solver.apply(right) if rtol is None else self._solver.solve(right, rtol)
        if step is None or not self.comm.allreduce(bool(np.isfinite(step).all()), MPI.LAND):
            return None
        self._answer = self._answer + np.concatenate(self.comm.allgather(self._scale.array_r * step))
        return self._answer

    def close(self) -> None:
        self._solver.close()
        self._scale.destroy()
        self._matrix.destroy()
