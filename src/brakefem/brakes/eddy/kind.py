"""The rotary eddy-current brake, as `brakes/protocol.py` asks for it."""

from __future__ import annotations

from typing import Any

from brakefem.brakes.eddy.formulas import formulas
from brakefem.brakes.eddy.opening import headings
from brakefem.brakes.protocol import Description
from brakefem.case.eddy.case import EddyCase
from brakefem.case.eddy.curve import TorqueCurve
from brakefem.meshes.mesh import Mesh
from brakefem.physics.job import Job
from brakefem.postprocess.outcome import Outcome

__all__ = ["describe", "formulas", "headings", "mesh", "solids", "solve", "torque_curve"]


def describe(case: EddyCase) -> Description:
    from brakefem.brakes.eddy.describe import describe

    return describe(case)


def mesh(case: EddyCase) -> Mesh:
    from brakefem.brakes.eddy.mesh import lattice_of

    return lattice_of(case).mesh()


def solids(case: EddyCase, occ: Any) -> list[str]:
    from brakefem.brakes.eddy.sector import draw_sector

    return list(draw_sector(case, occ))


def solve(case: EddyCase, job: Job) -> Outcome:
    from brakefem.brakes.eddy.solve import solve

    return solve(case, job)


def torque_curve(case: EddyCase, job: Job) -> TorqueCurve:
    from brakefem.brakes.eddy.characteristic import torque_curve

    return torque_curve(case, job)
