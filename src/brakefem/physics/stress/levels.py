"""How fine each level of refinement is, and how large."""

from __future__ import annotations

from brakefem.meshes.mesh import Mesh
from brakefem.physics.size import START_BYTES
from brakefem.physics.stress.problem import Accuracy

FIRST_DEGREE = 2
"""Linear elements cannot bend."""
HIGHEST_DEGREE = {2: 4, 3: 3}
"""By dimension. Beyond it the matrix of one cell grows too large, and the cells are halved instead."""
BEND, BEND_CUT = 0.15, 2.0
"""How far a step may leave a straight line at level 0, as a share of the tolerance, and what each level divides it by.

It is less than the tolerance since stress comes of differences of temperature, which are smaller than the rise.
"""
STRIDE, STRIDE_CUT = 0.2, 1.5
"""Where a body can yield: the longest step at level 0, as a share of the rise, and what each level divides it by."""
RESIDUAL = 0.005
"""Of the tolerance. It is so small since a thin skin has little of the body's energy."""
ROUGH = Accuracy(FIRST_DEGREE, 0, bend=0.02, stride=0.35, residual=1e-3)
"""For a solve that only shows how the results move with an uncertain input."""
MOST_UNKNOWNS = {2: 150_000, 3: 100_000}
"""By dimension, a few minutes of work. Refinement stops here, once the error has been estimated at all."""
BYTES = {2: 5_000, 3: 700}
"""For each unknown; in 3D times the cube root of their number, as the factors of a solid grow."""


def accuracy_at(level: int, tolerance: float, dimension: int) -> Accuracy:
    wanted, highest = FIRST_DEGREE + level, HIGHEST_DEGREE[dimension]
    bend, stride = BEND * tolerance / BEND_CUT**level, STRIDE / STRIDE_CUT**level
    return Accuracy(
        min(wanted, highest), max(wanted - highest, 0), bend, stride, max(RESIDUAL * tolerance, Accuracy.residual)
    )


def unknowns_of(mesh: Mesh, cells: int, accuracy: Accuracy) -> int:
    """About how many there are on so many `cells` of the heat mesh."""
    return int(mesh.dimension * mesh.unknowns(accuracy.degree * 2**accuracy.cuts) * cells / len(mesh.cells))


def memory_needed(unknowns: int, dimension: int) -> float:
    """Bytes for one solve, on all ranks together."""
    return float(START_BYTES + unknowns * BYTES[dimension] * (unknowns ** (1 / 3) if dimension == 3 else 1))
