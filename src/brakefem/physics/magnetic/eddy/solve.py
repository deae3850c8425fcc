"""Solve the eddy currents at one speed after another, by Newton's method on the B-H law.

The law is linearised at the B that the last step predicted, and not at its H. Saturated iron would throw H from one
sign to the other.
"""

from __future__ import annotations

import math
from typing import Self

import numpy as np

from brakefem.errors import InputError, SolveError
from brakefem.physics.fem.refinement import TooLarge
from brakefem.physics.job import Job
from brakefem.physics.magnetic.eddy.elements import Points, size_of
from brakefem.physics.magnetic.eddy.problem import EddyProblem
from brakefem.physics.magnetic.eddy.solution import EddyField
from brakefem.physics.magnetic.eddy.system import System
from brakefem.physics.magnetic.law import limit, respond
from brakefem.physics.magnetic.problem import Accuracy
from brakefem.physics.size import memory_available

_WHOLE_STEPS = 20
"""After so many, steps are halved, which breaks a cycle."""
_FORCING = 0.01
"""The share of its residual that a step leaves, if it has the factors of an earlier one."""
_FAR_OFF = 0.3
"""With a misfit above this share of the iron's energy, the next step changes the matrix too much for old factors."""
_MISFIT, _LAST_STEP = 0.1, 0.3
"""Of the tolerance: the misfit that may be left, and the last step's change of the loss. Steps shrink fivefold."""
MOST_UNKNOWNS = 120_000
"""Refinement stops here, once the error has been estimated at all. A finer model takes a minute for each speed."""


def require_room(problem: EddyProblem, degree: int, level: int, machines: int) -> None:
    """Refuse a model that cannot fit: as bad input at level 0, and above it as the end of refinement."""
    (unknowns, needed), available = size_of(problem, degree), machines * memory_available()
    size = f"about {unknowns:,} unknowns and {needed / 1e9:.3g} GB"
    if needed > available and not level:
        cure = "Loosen the tolerance, or run it on more nodes."
        raise InputError(
            f"solver.tolerance: the model needs {size}, but {available / 1e9:.3g} GB are available. {cure}"
        )
    if needed > available or (level > 1 and unknowns > MOST_UNKNOWNS * machines):
        raise TooLarge(f"a finer model would need {size}")


class EddySolver:
    """One problem at one degree. Use it in a `with` block, on all ranks together."""

    def __init__(self, problem: EddyProblem, degree: int, accuracy: Accuracy, job: Job) -> None:
        self._problem, self._degree, self._accuracy, self._job = problem, degree, accuracy, job
        with job.timed("solve"):
            self._system = System(problem, degree, job)
        self._iron = [one for one in self._system.patches if not one.body.law.is_linear]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error: object, *_: object) -> None:
        if error is None:  # another rank may not share it
            self._system.close()

    def solve(self, speed: float, start: EddyField | None = None) -> EddyField:
        """The iron starts as in `start`, if that is on a like lattice, or else as the last solve left it."""
        with self._job.timed("solve"):
            if start and start.problem.lattice.shape == self._problem.lattice.shape:
                self._start_from(start)
            return self._iterate(speed)

    def _start_from(self, start: EddyField) -> None:
        for patch in self._iron:
            field = start.at(start.field[patch.cells], Points.of(self._degree).shares)
            size = np.linalg.norm(field, axis=2, keepdims=True) + 1e-300
            patch.linearise(respond(field / size * patch.body.law.rough_flux_density(size), patch.laws))

    def _iterate(self, speed: float) -> EddyField:
        last, near, tolerance = math.inf, False, self._accuracy.tolerance
        for number in range(1, self._accuracy.max_iterations + 1):
            found = self._field(speed, number, near)
            if not self._problem.saturates:
                return found
            states = [respond(found.flux_density[one.cells], one.laws) for one in self._iron]
            sums = np.zeros(2)
            for patch, state in zip(self._iron, states, strict=True):
                field, change = found.field[patch.cells], state.flux_density - patch.state.flux_density
                sums += [
                    np.sum(np.abs((a * b).sum(axis=2)) * patch.volumes)
                    for a, b in ((state.field - field, change), (field, state.flux_density))
                ]
            misfit, energy = self._job.comm.allreduce(sums)
            settled = abs(found.loss - last) <= _LAST_STEP * tolerance * found.loss
            if settled and misfit <= _MISFIT * tolerance * energy:
                return found
            for patch, state in zip(self._iron, states, strict=True):
                state = limit(state, patch.state, patch.laws) or state
                if number > _WHOLE_STEPS:
                    state = respond((state.flux_density + patch.state.flux_density) / 2, patch.laws)
                patch.linearise(state)
            last, near = found.loss, misfit < _FAR_OFF * energy
        raise SolveError(
            f"The eddy currents did not converge in {self._accuracy.max_iterations} iterations."
            " Raise solver.max_iterations, and look for a very sharp knee in a B-H table."
        )

    def _field(self, speed: float, iterations: int, near: bool) -> EddyField:
        answer = self._system.solve(speed, _FORCING if near else None)
        if answer is None:
            raise SolveError("The equations of the eddy currents are singular. Check the units of the materials.")
        values = np.zeros((self._problem.lattice.count, math.prod(Points.of(self._degree).shape), 10))
        for patch in self._system.patches:
            readings = patch.read(answer)
            values[patch.cells, :, :3] = patch.flux_density(readings[..., :3])
            values[patch.cells, :, 3 : 3 + readings.shape[2]] = readings
        values[..., 6:] *= bool(speed)
        *vectors, stream = np.split(self._job.comm.allreduce(values), [3, 6, 9], axis=2)
        flux_density, field, current = vectors
        return EddyField(
            self._problem, self._degree, speed, flux_density, field, current, stream[..., 0], len(answer), iterations
        )
