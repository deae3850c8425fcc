"""The discrete equations of one model, shared among ranks. A vector is a field of `Space`, copies included."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import ExitStack
from functools import cached_property

import numpy as np

from brakefem.materials.magnetisation import Magnetisation
from brakefem.meshes.fenics import MPI
from brakefem.physics.job import Job
from brakefem.physics.magnetic.assembly import Cells
from brakefem.physics.magnetic.layout import Layout, SharedFactors
from brakefem.physics.magnetic.motion import motion_matrices
from brakefem.physics.magnetic.points import Model, magnitude
from brakefem.physics.magnetic.problem import Medium
from brakefem.physics.native import announce_compiling
from brakefem.physics.native.fronts import Fronts
from brakefem.physics.native.iron import Reluctivities

SHARED_FROM = 20_000
"""Below this many unknowns messages cost more than they save, so each rank solves the whole."""
_FAINT = 1e-30  # T; stands for zero under a division


def layout_of(model: Model, job: Job) -> Layout:
    """Several solves of one model may share this, one after another."""
    comm = job.comm if model.mesh.unknowns(model.degree) >= SHARED_FROM else MPI.COMM_SELF
    return job.reused(Layout, model.frame, lambda: Layout(model, comm))


class _Term:
    """A constant matrix, kept as those of its cells."""

    def __init__(self, layout: Layout, cells: Cells, matrices: np.ndarray) -> None:
        self._layout, self._cells, self._matrices = layout, cells, np.ascontiguousarray(matrices)

    def __call__(self, vector: np.ndarray) -> np.ndarray:
        space = self._layout.space
        return space.scatter_forward(space.scatter_reverse(self._own(vector)))

    def _own(self, vector: np.ndarray) -> np.ndarray:
        return self._cells.times(self._matrices, vector)

    @cached_property
    def entries(self) -> np.ndarray:
        return self._layout.entries(self._cells.local, self._matrices)


class _Mass(_Term):
    """Its product goes through the quadrature points, which reads a sixteenth as much as the cubic cells' matrices."""

    def __init__(self, layout: Layout, cells: Cells, conductivity: np.ndarray) -> None:
        self._weights = conductivity * cells.points.scale**2 * cells.points.volumes
        super().__init__(layout, cells, cells.mass(self._weights))

    def _own(self, vector: np.ndarray) -> np.ndarray:
        return self._cells.mass_times(self._weights, vector)


class System(ExitStack):
    """K(u) + C·u + M·du/dt = f·i + m, with C of the motion and m of the magnets.

    Use it in a `with` block, which frees the PETSc objects. A layout holds the factors, so of two systems on
    one layout the first must end before the next begins.

    Cells of linear materials are assembled once, into `linear_force`. The others are the `iron`, whose state is its B
    at the quadrature points.
    """

    def __init__(self, model: Model, job: Job, layout: Layout | None = None) -> None:
        super().__init__()
        announce_compiling(job.say)
        self._layout = layout = layout or layout_of(model, job)
        self.model, self.space, self.fixed, self.dofmap = model, layout.space, layout.fixed, layout.dofmap
        self._factors: Fronts | SharedFactors
        if self.space.comm.size == 1:
            self._factors = layout.fronts
        else:
            self._factors = SharedFactors(layout)
            self.callback(self._factors.close)
        self._find_iron()
        linear, reluctivity = self._cells(_constant_reluctivity)
        self.linear_force = _Term(layout, linear, linear.stiffness(reluctivity))
        coils, _ = self._cells(lambda medium: medium.turns)
        self.load = self._whole(coils.load(coils.by_region([model.turn_density(name) for name in coils.regions])))
        self.magnets = self._magnets() if model.problem.magnets else 0.0

    def _cells(self, value: Callable[[Medium], float]) -> tuple[Cells, np.ndarray]:
        """The cells in which a figure of the medium is not zero, and that figure at their points."""
        values = {name: value(medium) for name, medium in self.model.problem.media.items() if value(medium)}
        cells = Cells(self.model, self.space, list(values))
        return cells, cells.by_region(list(values.values()))

    def _whole(self, vector: np.ndarray) -> np.ndarray:
        return self.space.scatter_forward(self.space.scatter_reverse(vector))

    def _find_iron(self) -> None:
        regions: dict[Magnetisation, list[str]] = {}
        for name, medium in self.model.problem.media.items():
            if not medium.law.is_linear:
                regions.setdefault(medium.law, []).append(name)
        ends = np.cumsum([0, *(len(self.space.cells(*names)) for names in regions.values())])
        self._laws = [(Reluctivities(law), slice(*ends[i : i + 2])) for i, law in enumerate(regions)]
        self._iron = Cells(self.model, self.space, [name for names in regions.values() for name in names])
        self.iron = self._iron.points

    def _magnets(self) -> np.ndarray:
        """∫(Bᵣ/μ)·curl w dV."""
        cells, reluctivity = self._cells(lambda medium: any(medium.remanence) * _constant_reluctivity(medium))
        media = [self.model.problem.media[name] for name in cells.regions]
        remanence = np.array([cells.by_region([medium.remanence[axis] for medium in media]) for axis in (0, 1)])
        return self._whole(cells.force(reluctivity * remanence * np.ones_like(cells.points.volumes)))

    @cached_property
    def mass(self) -> _Term:
        cells, conductivity = self._cells(lambda medium: medium.conductivity)
        return _Mass(self._layout, cells, conductivity)

    @cached_property
    def motion(self) -> _Term:
        cells, velocity = self._cells(lambda medium: medium.moves * medium.velocity)
        conductivity = cells.by_region([self.model.problem.media[name].conductivity for name in cells.regions])
        return _Term(self._layout, cells, motion_matrices(cells.points, conductivity, velocity))

    def dot(self, a: np.ndarray, b: np.ndarray) -> float:
        return float(self.space.total(a[: self.space.owned] @ b[: self.space.owned]))

    def flux_density(self, vector: np.ndarray) -> np.ndarray:
        """B in the iron."""
        return self._iron.flux_density(vector)

    def reluctivities(self, flux_density: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """H/B and dH/dB in the iron."""
        (x, y), (secant, slope) = np.ascontiguousarray(flux_density), np.empty(flux_density.shape)
        for law, cells in self._laws:
            law(x[cells], y[cells], secant[cells], slope[cells])
        return secant, slope

    def iron_force(self, field: np.ndarray) -> np.ndarray:
        """The iron's part of K(u), from its H."""
        return self._whole(self._iron.force(field))

    def factorise(
        self, flux_density: np.ndarray, secant: np.ndarray, slope: np.ndarray, rate: float, pace: float
    ) -> None:
        """Factorise dK/du + rate·M + pace·C at a state of the iron."""
        direction = flux_density / (magnitude(flux_density) + _FAINT)
        entries = self._layout.entries(self._iron.local, self._iron.stiffness(secant, slope - secant, direction))
        entries += self.linear_force.entries
        if rate:
            entries += rate * self.mass.entries
        if pace:
            entries += pace * self.motion.entries
        self._factors.factorise(self._layout.constrain(entries))

    def solve(self, vector: np.ndarray) -> np.ndarray:
        """The last factorisation applied to a vector. The result is zero where the potential is fixed."""
        side = vector.copy()
        side[self.fixed] = 0
        return self._factors.solve(side)

    def prescribe(self, vector: np.ndarray, time: float) -> None:
        """Set the fixed values."""
        problem, points = self.model.problem, self.space.coordinates[self.fixed]
        scale = points[:, 0] + problem.offset if problem.revolved else 1
        vector[self.fixed] = scale * problem.potential(points, time) if problem.potential else 0


def _constant_reluctivity(medium: Medium) -> float:
    return float(1 / medium.law.permeability[0]) if medium.law.is_linear else 0.0
