"""Heat on an own mesh, as `brakes/protocol.py` asks for it."""

from __future__ import annotations

from brakefem.brakes.own_mesh.heat.describe import describe
from brakefem.brakes.own_mesh.opening import headings
from brakefem.case.heat import HeatCase
from brakefem.meshes.mesh import Mesh
from brakefem.physics.job import Job
from brakefem.postprocess.outcome import Formula, Outcome

__all__ = ["describe", "formulas", "headings", "mesh", "solve"]


def formulas(case: HeatCase) -> list[Formula]:
    """No published method belongs to a mesh whose shape is unknown."""
    return []


def mesh(case: HeatCase) -> Mesh:
    from brakefem.brakes.own_mesh.heat.solve import mesh

    return mesh(case)


def solve(case: HeatCase, job: Job) -> Outcome:
    from brakefem.brakes.own_mesh.heat.solve import solve

    return solve(case, job)
