"""What the stress of a disc and of a wheel share: the seat, the turning, and the probes."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from brakefem.brakes.friction.solve import SolvedBrake
from brakefem.brakes.stress.pose import cycle_times, schedule_after
from brakefem.case.stress import RotorStress
from brakefem.materials.material import Material
from brakefem.meshes.mesh import Mesh
from brakefem.physics.fem.measure import Measure
from brakefem.physics.stress.problem import Fit, Probe, Solid, StressProblem, Support
from brakefem.postprocess.outcome import Fields

ON = 1e-5
"""Metres: a vertex this close to a face lies on it, to the digits that a drawing keeps."""
BORE = "bore"


def facets_where(mesh: Mesh, regions: list[str], chosen: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
    """The facets on the surface of some regions whose vertices are all `chosen`, which takes them as [...][axis]."""
    facets, others = mesh.neighbours()
    inside = np.zeros(len(mesh.cells) + 1, dtype=bool)  # the last stands for no cell
    inside[np.concatenate([mesh.regions[name] for name in regions])] = True
    facets = facets[inside[facets[:, 0]] & ~inside[others]]
    return np.asarray(facets[chosen(mesh.points[mesh.facet_vertices(facets)]).all(axis=1)])


def facets_nearest(
    mesh: Mesh, regions: list[str], distance: Callable[[np.ndarray], np.ndarray], within: float
) -> np.ndarray:
    """Those `within` a distance of a face. Where a drawing has that face tapered or rounded, the nearest one."""
    facets = facets_where(mesh, regions, lambda points: distance(points) < np.inf)
    farthest = distance(mesh.points[mesh.facet_vertices(facets)]).max(axis=1)
    return np.asarray(facets[farthest <= max(within, farthest.min())])


def radius_of(points: np.ndarray) -> np.ndarray:
    return np.asarray(points[..., 0] if points.shape[-1] == 2 else np.hypot(points[..., 0], points[..., 1]))


def rotor_problem(solved: SolvedBrake, solids: dict[str, Solid], fields: Fields | None) -> StressProblem:
    """A free rotor, whose displacements count from its bore. It has the probes of the heat that lie in its metal."""
    case, heat, timeline = solved.case, solved.heat, solved.timeline
    assert case.stress
    probes = {name: heat.fine.problem.probes[name] for name in case.stressed_probes()}
    return StressProblem(
        kinematics="axisymmetric" if heat.fine.space.mesh.dimension == 2 else "3d",
        solids=solids,
        schedule=schedule_after(heat, fields, cycle_times(case.duty, timeline)),
        spin=timeline.speed.scaled(1 / case.running().wheel_radius) if case.stress.rotation else None,
        datum=BORE,
        probes={name: Probe(probe.at) for name, probe in probes.items()},
    )


def seated(
    problem: StressProblem, stress: RotorStress, hub: Material, cold: float, bore: float, measure: Measure
) -> StressProblem:
    """On its axle. A solid shaft under the pressure p shrinks by p·r·(1 − ν)/E, which is the stiffness of a fit."""
    assert hub.youngs_modulus and hub.poisson_ratio
    axial = (0.0, 1.0) if problem.kinematics == "axisymmetric" else (0.0, 0.0, 1.0)
    support = Support(BORE, "all" if stress.seat == "clamped" else axial)
    stiffness = hub.youngs_modulus(cold) / (1 - hub.poisson_ratio(cold)) / bore
    fits = [Fit(BORE, measure, stiffness, stress.interference / 2)] if stress.interference else []
    return replace(problem, supports=[*problem.supports, support], fits=fits)


def seat_assumption(stress: RotorStress, held: bool) -> str:
    seat = (
        "The bore is held along the axis, and is free to grow"
        if held
        else "The ring is free, and its bore is the datum"
    )
    seat = "The bore is clamped" if stress.seat == "clamped" else seat
    seat += (
        ", on a solid axle that stays cold. Displacements count from the fitted state" if stress.interference else ""
    )
    loads = "Rotation is included" if stress.rotation else "Rotation is left out"
    return f"{seat}. {loads}; the forces of the brake, the rail and the vehicle are left out."
