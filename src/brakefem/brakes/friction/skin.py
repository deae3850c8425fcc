"""The size of the cells at a rubbed face, from how far heat reaches."""

import numpy as np

from brakefem import analytical
from brakefem.brakes.friction.pair import FrictionPair, diffusivity, schedule_of
from brakefem.materials.material import Material
from brakefem.meshes.sizing import penetration
from brakefem.physics.heat.levels import Resolution

FIRST_CELL = 1.5
"""In depths √(a·t) that heat reaches by the first row. One cubic element holds the profile over that much."""
TRIANGLE_SKIN = 1.5
"""Triangles lack the cross terms of quadrilaterals, so their first layer is thinner by this."""
SHORTEST_TIME = 1e-3
"""Of the hardest application. What happens sooner after a jump of load leaves no trace in its peak."""
SPIKE = 2.0
"""A specific heat that rises to so many times that at the ends of its table marks a change of phase."""
GROWTH_AT_FRONT = 0.35
"""What each cell gains on the last where such a change may move through, so that its front has a few wherever it is."""


def skin_size(pair: FrictionPair, material: Material, thickness: float) -> float:
    """Fine enough for the first row after the brake goes on or off, and no finer than the peak can notice."""
    timeline, schedule = pair.timeline, schedule_of(pair.case, pair.timeline)
    edges = timeline.applied.x[timeline.applied.x < schedule.rows[-1] * (1 - 1e-9)]
    first = min(schedule.resolved_after(edge) - edge for edge in edges.tolist())
    depth = penetration(diffusivity(pair.cold(material)), max(first, SHORTEST_TIME * timeline.hardest.duration))
    return min(FIRST_CELL * depth, thickness / 2)


def heated_depth(pair: FrictionPair) -> float:
    return penetration(diffusivity(pair.cold(pair.body)), pair.timeline.hardest.duration)


def depth_growth(pair: FrictionPair, fine: Resolution) -> float:
    """How fast cells may grow into the rotor: slowly, where a spike of c(T) may move through it as a thin front."""
    specific_heat, power = pair.body.thermal()[1], pair.timeline.power
    if specific_heat.y.max() < SPIKE * np.median(specific_heat.y[[0, -1]]):
        return fine.growth
    flux = {"flux_times": power.x, "fluxes": power.y * (1 - pair.share) / pair.area}
    times = schedule_of(pair.case, pair.timeline).regular_rows
    highest = analytical.slab_rise(times, thickness=pair.wall, **flux, **pair.cold(pair.body)).max()
    reached = pair.case.start_temperature + highest > specific_heat.x[specific_heat.y.argmax()]
    return 1 + GROWTH_AT_FRONT / fine.fineness if reached else fine.growth
