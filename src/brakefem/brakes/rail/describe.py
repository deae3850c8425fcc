"""What `check` says of a rail brake."""

from brakefem.brakes.protocol import Description
from brakefem.brakes.rail.brake import RailBrake
from brakefem.brakes.rail.mesh import magnetic_mesh
from brakefem.brakes.rail.remarks import field_faults, friction_faults, warnings
from brakefem.case.rail.case import RailCase
from brakefem.inputs.schema.quantities import mm
from brakefem.physics.magnetic.size import size_of


def describe(case: RailCase) -> Description:
    brake, magnet = RailBrake.of(case), case.magnet
    kind, speeds = "magnetic track brake" if brake.rubs else "eddy-current brake", 3.6 * brake.speeds
    facts = {
        "brake": f"{kind}, {mm(magnet.length)} long, {mm(magnet.gap)} above a 60E1 rail",
        "coil": f"{case.coil.turns} turns{'' if brake.rubs else ' on each pole'}, {brake.resistance:.4g} ohm in all",
        "supply": f"{brake.current:.4g} A at {brake.current * brake.resistance:.4g} V:"
        f" {brake.ampere_turns:.5g} ampere-turns, {brake.current_density / 1e6:.3g} A/mm²",
        "speeds": f"{len(speeds)}, from {speeds[0]:.4g} to {speeds[-1]:.4g} km/h",
    }
    size = size_of(magnetic_mesh(brake), case.solver.estimate, len(brake.currents))
    return Description(facts, *size, [*field_faults(brake), *warnings(brake), *friction_faults(brake)])
