"""Solve a powder brake for its duty."""

from brakefem.brakes.powder.brake import Brake
from brakefem.brakes.powder.characteristic import characteristic
from brakefem.brakes.powder.grid import magnetic_grid
from brakefem.case.powder import PowderCase
from brakefem.case.powder_duty import Characteristic
from brakefem.meshes.mesh import Mesh
from brakefem.physics.job import Job
from brakefem.postprocess.outcome import Outcome


def mesh(case: PowderCase) -> Mesh:
    return magnetic_grid(Brake(case).section)


def solve(case: PowderCase, job: Job) -> Outcome:
    assert isinstance(case.duty, Characteristic)
    return characteristic(Brake(case), case.duty, job)
