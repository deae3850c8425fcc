"""Graded grids of quadrilaterals, for sections that are made of rectangles."""

import math
from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from brakefem.meshes.mesh import Mesh

_SAME = 1e-7  # lines closer than this share of the whole are one

type Sizes = list[tuple[float, float]]
"""Positions along one axis, each with the size of the cells beside it."""


def graded(edges: ArrayLike, sizes: Sizes, growth: Callable[[float], float]) -> np.ndarray:
    """Lines through all `edges`. Their spacing gains `growth(position)` for each unit of distance from `sizes`."""
    fixed = np.unique(edges)
    fixed = fixed[np.r_[True, np.diff(fixed) > _SAME * np.ptp(fixed)]]
    at, size = np.array(sizes).T
    share = (1 - np.cos(np.pi * (1 - np.cos(np.linspace(0, np.pi, 101))) / 2)) / 2  # crowded at both ends
    lines = [fixed[:1]]
    for start, end in pairwise(fixed):
        x = start + (end - start) * share
        density = 1 / (size + growth((start + end) / 2) * np.abs(x[:, None] - at)).min(axis=1)
        count = np.r_[0, np.cumsum(np.diff(x) * (density[1:] + density[:-1]) / 2)]
        steps = np.linspace(0, count[-1], max(math.ceil(count[-1] - 0.1), 1) + 1)
        lines.append(np.r_[np.interp(steps[1:-1], count, x), end])
    return np.concatenate(lines)


def box_grid(
    x: np.ndarray, y: np.ndarray, boxes: Mapping[str, Sequence[float]], sides: Mapping[str, tuple[str, ...]]
) -> Mesh:
    """A cell belongs to the last box (x0, x1, y0, y1) that holds it. Sides are inner, outer, low and high."""
    nodes = np.arange(len(x) * len(y)).reshape(len(y), len(x))
    cells = np.stack([nodes[:-1, :-1], nodes[:-1, 1:], nodes[1:, :-1], nodes[1:, 1:]], axis=-1).reshape(-1, 4)
    points = np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2)
    across, up = points[cells].mean(axis=1).T
    owner = np.zeros(len(cells), dtype=int)
    for number, (x0, x1, y0, y1) in enumerate(boxes.values()):
        owner[(x0 < across) & (across < x1) & (y0 < up) & (up < y1)] = number
    regions = {name: np.flatnonzero(owner == number) for number, name in enumerate(boxes) if (owner == number).any()}
    numbers = np.arange(len(cells)).reshape(len(y) - 1, len(x) - 1)
    rows = {"low": numbers[0], "inner": numbers[:, 0], "outer": numbers[:, -1], "high": numbers[-1]}
    facets = {side: np.column_stack([row, np.full_like(row, facet)]) for facet, (side, row) in enumerate(rows.items())}
    boundaries = {name: np.concatenate([facets[side] for side in some]) for name, some in sides.items()}
    return Mesh("quadrilateral", 1, points, cells, regions, boundaries)
