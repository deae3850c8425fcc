"""Solve the first 8 s of the rig stop on a fine sector, in four equal steps, and print its cost: large FINENESS."""

import json
import resource
import sys
from time import perf_counter

import numpy as np

from brakefem.brakes.disc.parts import pair_of
from brakefem.brakes.disc.rotor import DiscRotor
from brakefem.brakes.disc.sector import sector_mesh
from brakefem.brakes.friction.pose import pose
from brakefem.meshes.fenics import MPI
from brakefem.physics.heat.levels import Resolution, step_error
from brakefem.physics.heat.problem import Accuracy
from brakefem.physics.heat.schedule import make_schedule
from brakefem.physics.heat.solve import solve_heat
from brakefem.physics.job import Job
from brakefem.physics.ranks import on_first
from brakefem.validation.cases import example


def main() -> None:
    case, comm, start = (
        example("disc-rig-stop", {"model.kind": "sector", "pad.pressure": "uniform-wear"}),
        MPI.COMM_WORLD,
        perf_counter(),
    )
    mesh = on_first(comm, lambda: sector_mesh(case, pair_of(case, case.timeline), Resolution(2, float(sys.argv[1]))))
    problem = pose(DiscRotor(case), case.timeline, make_schedule(8.0, np.zeros(1), np.zeros(1)))
    accuracy, meshed = Accuracy(2, step_error(0, case.solver.tolerance), 290.0, 2.0, "iterative"), perf_counter()
    solution = solve_heat(problem, mesh, accuracy, Job(comm, fields=False))
    memory = comm.allreduce(1024 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
    if comm.rank == 0:
        cost = {"mesh": meshed - start, "solve": perf_counter() - meshed, "bytes": memory}
        print(json.dumps(cost | {"unknowns": solution.space.unknowns, "rise": solution.rise}))


if __name__ == "__main__":
    main()
