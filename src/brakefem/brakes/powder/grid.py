"""Mesh a powder brake. Its section is made of rectangles, so a graded grid follows every edge and suits thin gaps."""

import math
from collections.abc import Iterable, Mapping
from itertools import pairwise

import numpy as np

from brakefem.geometry.powder import Box, Section
from brakefem.meshes.mesh import Mesh

FREE_SPACE = 12
"""How far the air reaches beyond the brake, in units of its radius or half its length. Stray flux falls as the cube."""
GAP_END, CORNER, OUTSIDE = 0.22, 0.1, 0.5
GROWTH, GROWTH_IN_AIR = 1.3, 2.0
_SAME = 1e-6  # lines closer than this share of the brake's size are one

type Sizes = list[tuple[float, float]]
"""Positions along one axis, each with the size of the cells beside it."""


def magnetic_grid(section: Section, skin: float = math.inf) -> Mesh:
    """The brake in free space. `skin` is the depth to which eddy currents must be resolved round the window."""
    outline, window, parts = section.outline, section.window, section.parts
    radial: Sizes = []
    axial: Sizes = []
    for name in section.gaps:
        gap = parts[name]
        size = GAP_END * min(gap.height, gap.length / 4)
        radial += [(gap.r0, 2 * size), (gap.r1, 2 * size)]
        axial += [(gap.z0, size), (gap.z1, size)]
    thinnest = min(min(cut.height + cut.length for cut in path.cuts) for path in section.paths.values())
    corner = min(CORNER * min(thinnest, 2 * window.length), skin)
    radial += [(window.r0, corner), (window.r1, corner)]
    axial += [(window.z0, corner), (window.z1, corner)]
    radial += [(outline.r0, OUTSIDE * max(outline.r0, thinnest)), (outline.r1, OUTSIDE * thinnest)]
    axial += [(outline.z0, OUTSIDE * thinnest), (outline.z1, OUTSIDE * thinnest)]

    far = FREE_SPACE * max(outline.r1, outline.length / 2)
    space = Box(0, outline.r1 + far, outline.z0 - far, outline.z1 + far)
    boxes = {"air": space, "window": window} | parts
    r, z = _lines(boxes.values(), radial, axial, outline)
    return _grid(r, z, boxes, {"far": ("outer", "low", "high")})


def thermal_grid(section: Section, skin: float) -> Mesh:
    """The brake alone. `skin` is the size of the cells beside the gaps, where the heat arises."""
    outline, window, coil = section.outline, section.window, section.parts["coil"]
    radial: Sizes = [(r, coil.height / 3) for r in (coil.r0, coil.r1, window.r0, window.r1)]
    axial: Sizes = [(z, min(coil.height, coil.length) / 3) for z in (coil.z0, coil.z1, window.z0, window.z1)]
    for gap in (section.parts[name] for name in section.gaps):
        radial += [(r, min(skin, gap.height)) for r in (gap.r0, gap.r1)]
        axial += [(z, min(skin, gap.height) / 2) for z in (gap.z0, gap.z1)]
    boxes = {"window": outline} | section.parts
    r, z = _lines(boxes.values(), radial, axial, outline)
    return _grid(r, z, boxes, {"rim": ("outer",), "ends": ("low", "high")})


def _lines(boxes: Iterable[Box], radial: Sizes, axial: Sizes, outline: Box) -> tuple[np.ndarray, np.ndarray]:
    edges, same = np.array(list(boxes)), _SAME * max(outline.r1, outline.length)
    return (
        _graded(edges[:, :2], radial, (0, outline.r1), same),
        _graded(edges[:, 2:], axial, (outline.z0, outline.z1), same),
    )


def _graded(edges: np.ndarray, sizes: Sizes, inside: tuple[float, float], same: float) -> np.ndarray:
    """Lines through all `edges`, whose spacing grows in proportion to the distance from each of `sizes`."""
    edges = np.unique(edges)
    edges = edges[np.r_[True, np.diff(edges) > same]]
    at, size = np.array(sizes).T
    share = (1 - np.cos(np.pi * (1 - np.cos(np.linspace(0, np.pi, 101))) / 2)) / 2  # crowded at both ends
    lines = [edges[:1]]
    for start, end in pairwise(edges):
        x = start + (end - start) * share
        growth = GROWTH if inside[0] < (start + end) / 2 < inside[1] else GROWTH_IN_AIR
        density = 1 / (size + growth * np.abs(x[:, None] - at)).min(axis=1)
        count = np.r_[0, np.cumsum(np.diff(x) * (density[1:] + density[:-1]) / 2)]
        steps = np.linspace(0, count[-1], max(math.ceil(count[-1] - 0.1), 1) + 1)
        lines.append(np.r_[np.interp(steps[1:-1], count, x), end])
    return np.concatenate(lines)


def _grid(r: np.ndarray, z: np.ndarray, boxes: Mapping[str, Box], sides: Mapping[str, tuple[str, ...]]) -> Mesh:
    """Quadrilaterals between the lines. A cell belongs to the last box that holds it."""
    nodes = np.arange(len(r) * len(z)).reshape(len(z), len(r))
    cells = np.stack([nodes[:-1, :-1], nodes[:-1, 1:], nodes[1:, :-1], nodes[1:, 1:]], axis=-1).reshape(-1, 4)
    points = np.stack(np.meshgrid(r, z), axis=-1).reshape(-1, 2)
    x, y = points[cells].mean(axis=1).T
    owner = np.zeros(len(cells), dtype=int)
    for number, box in enumerate(boxes.values()):
        owner[(box.r0 < x) & (x < box.r1) & (box.z0 < y) & (y < box.z1)] = number
    regions = {name: np.flatnonzero(owner == number) for number, name in enumerate(boxes) if (owner == number).any()}
    numbers = np.arange(len(cells)).reshape(len(z) - 1, len(r) - 1)
    rows = {"low": (numbers[0], 0), "outer": (numbers[:, -1], 2), "high": (numbers[-1], 3)}
    facets = {side: np.column_stack([row, np.full_like(row, facet)]) for side, (row, facet) in rows.items()}
    boundaries = {name: np.concatenate([facets[side] for side in some]) for name, some in sides.items()}
    return Mesh("quadrilateral", 1, points, cells, regions, boundaries)
