"""The size of the cells at a rubbed face, from how far heat reaches."""

import numpy as np

from brakefem.brakes.thermal.pair import Pair, diffusivity, schedule_of
from brakefem.case.materials import Material
from brakefem.meshes.sizing import penetration


def skin_size(pair: Pair, material: Material, thickness: float) -> float:
    """Fine enough for the first row after the brake goes on or off, and no finer than the peak can notice."""
    timeline, rows = pair.timeline, schedule_of(pair.case, pair.timeline).rows
    edges = timeline.applied.x[timeline.applied.x < rows[-1] * (1 - 1e-9)]
    first = float(np.min(rows[rows.searchsorted(edges + 1e-9 * rows[-1], "right").clip(max=len(rows) - 1)] - edges))
    depth = penetration(diffusivity(pair.cold(material)), max(first, 1e-3 * timeline.hardest.duration))
    return min(1.5 * depth, thickness / 2)


def heated_depth(pair: Pair) -> float:
    return penetration(diffusivity(pair.cold(pair.body)), pair.timeline.hardest.duration)
