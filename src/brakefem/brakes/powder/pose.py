"""A powder brake as a magnetic problem. `slip/pose.py` poses its heating."""

from __future__ import annotations

from brakefem.brakes.powder.brake import PowderBrake
from brakefem.case.powder.duty import Step
from brakefem.meshes.mesh import Mesh
from brakefem.physics.fem.measure import REVOLVED
from brakefem.physics.magnetic.problem import MagneticProblem, Medium


def pose(brake: PowderBrake, mesh: Mesh) -> MagneticProblem:
    in_time = isinstance(brake.case.duty, Step)
    media = {part: Medium(law, in_time * brake.conductivity(part)) for part, law in brake.laws.items()}
    media["coil"] = Medium(turns=brake.case.coil.turns)
    return MagneticProblem(mesh, REVOLVED, {name: media.get(name, Medium()) for name in mesh.regions}, ("far",))
