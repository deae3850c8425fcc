"""Solve for stress under temperatures that are given by a formula, as most benchmarks have them."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from brakefem.inputs.curves import Curve
from brakefem.meshes.mesh import Mesh
from brakefem.meshes.space import Space
from brakefem.physics.fem.measure import Measure
from brakefem.physics.job import Job
from brakefem.physics.stress.law import ROOM
from brakefem.physics.stress.problem import Accuracy, Solid, StressProblem, Temperatures, Zone
from brakefem.physics.stress.refinement import solve_to_tolerance
from brakefem.physics.stress.solve import StressSolution, solve_stress
from brakefem.postprocess.results.stress import probe_readings
from brakefem.runs.solve import serial_job

TOLERANCE = 0.02
"""The default of `stress.tolerance`."""


def elastic(measure: Measure, youngs_modulus: float, poisson_ratio: float, expansion: float) -> Solid:
    return Solid(measure, Curve.constant(youngs_modulus), Curve.constant(poisson_ratio), Curve.constant(expansion))


def solve_given(
    mesh: Mesh,
    problem: StressProblem,
    times: Iterable[float],
    rise: Callable[[np.ndarray, float], np.ndarray],
    accuracy: Accuracy | None = None,
    job: Job | None = None,
) -> StressSolution:
    """`rise` is above `ROOM`, from points and a time. Without an `accuracy`, the probes hold the default tolerance."""
    job, when = job or serial_job(), np.array(list(times), dtype=float)
    space = Space(mesh, 2, job.comm)
    rises = np.array([space.gather(rise(space.coordinates, time)) for time in when.tolist()])
    temperatures = Temperatures(mesh, 2, space.whole_dofmap, ROOM, when, rises)
    problem = replace(problem, zones={"whole": Zone(tuple(problem.solids)), **problem.zones})
    if accuracy:
        return solve_stress(problem, temperatures, accuracy, job)
    return solve_to_tolerance(problem, temperatures, probe_readings(problem.probes), TOLERANCE, True, job).fine
