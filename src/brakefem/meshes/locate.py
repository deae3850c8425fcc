"""Find points in a mesh."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from brakefem.meshes.cells import clip, even_element, tabulate
from brakefem.meshes.mesh import Mesh

REACH = 0.05
"""How far outside its nearest cell a point may lie, as a share of that cell's size: flat facets cut off curves."""


@dataclass(frozen=True)
class Probe:
    """A point, sought only in `regions` if any are given."""

    at: tuple[float, ...]
    regions: tuple[str, ...] = ()


def locate(mesh: Mesh, points: np.ndarray, regions: Sequence[str] = ()) -> tuple[np.ndarray, np.ndarray]:
    """For each point, its cell (-1 if it is outside) and its reference coordinates. Any `regions` limit the search."""
    d, element = mesh.dimension, even_element(mesh.shape, mesh.order)
    points = np.asarray(points, dtype=float).reshape(-1, d)
    numbers = np.concatenate([mesh.regions[name] for name in regions]) if regions else np.arange(len(mesh.cells))
    nodes = mesh.points[mesh.cells[numbers]].transpose(1, 2, 0).copy()
    low, high = nodes.min(axis=0), nodes.max(axis=0)
    size = (high - low).max(axis=0)
    margin = size * (REACH if mesh.order == 1 else 0.3)
    low, high = low - margin, high + margin
    near = [np.flatnonzero(((low <= point[:, None]) & (point[:, None] <= high)).all(axis=0)) for point in points]
    cells, reference = np.full(len(points), -1), np.zeros_like(points)
    if not any(len(rows) for rows in near):
        return cells, reference
    which, tried = np.repeat(np.arange(len(points)), [len(rows) for rows in near]), np.concatenate(near)
    corners, target = nodes[:, :, tried].transpose(2, 0, 1), points[which]
    guess = np.tile(element.points.mean(axis=0), (len(tried), 1))
    for _ in range(20):
        mapped = np.einsum("kpn,pnd->pdk", tabulate(element, guess, 1), corners)
        step = np.linalg.solve(mapped[:, :, 1:], (target - mapped[:, :, 0])[:, :, None])[:, :, 0]
        last, guess = guess, clip(mesh.shape, guess + step)
        if np.abs(guess - last).max() < 1e-11:
            break
    miss = np.linalg.norm(np.einsum("pn,pnd->pd", tabulate(element, guess)[0], corners) - target, axis=1)
    rank = np.lexsort((np.round(miss / mesh.size, 10), which))
    best = rank[np.unique(which[rank], return_index=True)[1]]
    best = best[miss[best] <= REACH * size[tried[best]]]
    cells[which[best]], reference[which[best]] = numbers[tried[best]], guess[best]
    return cells, reference
