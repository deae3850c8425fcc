"""What `check` says of a magnetic case on the user's own mesh."""

from brakefem.brakes import Description
from brakefem.brakes.magnetic.pose import pose
from brakefem.brakes.own_mesh import unit_warnings
from brakefem.case.magnetic import MagneticCase
from brakefem.meshes.mesh import Mesh

_BYTES_AT_REST, _BYTES_PER_UNKNOWN = 250e6, 3000


def size_of(mesh: Mesh, estimate: bool, states: int) -> tuple[int, float]:
    """The unknowns and the bytes of the finest model that is planned."""
    unknowns = mesh.unknowns(3 if estimate else 2)
    return unknowns, _BYTES_AT_REST + unknowns * (_BYTES_PER_UNKNOWN + 100 * states)


def describe(case: MagneticCase) -> Description:
    mesh, currents = pose(case).mesh, case.duty.rising
    coils = (f"{name} ({region.turns:g} turns)" for name, region in case.region.items() if region.turns)
    facts = {
        "mesh": f"{len(mesh.cells):,} {mesh.shape}s, {case.mesh.symmetry}, {mesh.size * 1e3:.4g} mm across",
        "regions": ", ".join(f"{name} ({region.material})" for name, region in case.region.items()),
        "coils": ", ".join(coils),
        "currents": f"{len(currents)}, from {currents[0]:g} to {currents[-1]:g} A",
    }
    return Description(facts, *size_of(mesh, case.solver.estimate, len(currents)), unit_warnings(mesh, case.mesh))
