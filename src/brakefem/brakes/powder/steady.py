"""The steady field of a powder brake at some currents, refined until the tolerance holds."""

from collections.abc import Sequence

from brakefem.brakes.powder.brake import PowderBrake
from brakefem.brakes.powder.mesh import magnetic_grid
from brakefem.brakes.powder.pose import pose
from brakefem.brakes.powder.results import FieldResults
from brakefem.physics.fem.refinement import Refined, refine_until
from brakefem.physics.job import Job
from brakefem.physics.magnetic.steady import next_model, solve_steady
from brakefem.postprocess.results.magnetic import accuracy_of, relative_change, with_trickle


def steady_fields(brake: PowderBrake, currents: Sequence[float], job: Job) -> Refined[FieldResults]:
    """A current of zero is solved as a trickle."""
    solver, section = brake.case.solver, brake.section
    with job.timed("mesh"):
        mesh = job.reused("magnetic mesh", section, lambda: magnetic_grid(section, rough=job.rough).mesh())
    problem, accuracy = pose(brake, mesh), accuracy_of(solver, job.rough)

    def at_level(_: int, coarser: FieldResults | None) -> FieldResults:
        start = coarser.solution if coarser else None
        model = next_model(problem, start.model if start else None)
        return FieldResults(brake, solve_steady(model, with_trickle(currents), accuracy, job, start))

    return refine_until(at_level, _difference, solver.tolerance, solver.estimate)


def _difference(fine: FieldResults, coarse: FieldResults) -> float:
    return max(
        relative_change(fine.field_torque, coarse.field_torque),
        relative_change(fine.gap_flux_density, coarse.gap_flux_density),
        relative_change(fine.solution.linkages, coarse.solution.linkages),
    )
