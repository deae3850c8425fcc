"""What `check` says of a rotary eddy-current brake."""

from brakefem.brakes.eddy.mesh import lattice_of
from brakefem.brakes.eddy.pose import pose
from brakefem.brakes.eddy.remarks import coil_faults, rpm
from brakefem.brakes.eddy.strength import spin_faults
from brakefem.brakes.protocol import Description
from brakefem.case.eddy.case import EddyCase
from brakefem.inputs.schema.quantities import mm
from brakefem.physics.magnetic.eddy.elements import size_of


def describe(case: EddyCase) -> Description:
    poles, coil, problem = case.poles, case.coil, pose(case, lattice_of(case))
    sides = "each side" if poles.sides == 2 else "one side"
    repeats = "antiperiodic" if problem.sign < 0 else "periodic"
    facts = {
        "brake": f"rotary eddy-current brake, with a disc of {mm(case.disc.outer_diameter)}",
        "poles": f"{poles.count} on {sides}, {poles.mean_width * 1e3:.3g} mm wide and {mm(poles.gap)} from the disc",
        "sector": f"{360 / poles.sectors:.4g} degrees, {repeats}",
        "speed": f"up to {rpm(case.top_speed)}",
    }
    if coil:
        facts["coil"] = f"{coil.turns * coil.current:.5g} ampere-turns on each pole, at {coil.density / 1e6:.3g} A/mm²"
    faults = [*coil_faults(case), *spin_faults(case)]
    notes = [
        "`check` does not solve the torque, so a run may still find that a stop cannot reach its end speed."
    ] * case.stops_by_force
    return Description(facts, *size_of(problem, 3 if case.solver.estimate else 2), faults, notes)
