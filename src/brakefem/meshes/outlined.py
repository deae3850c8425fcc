"""Mesh a body on its true curves, with thin layers under the faces that are rubbed."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import shapely

from brakefem.geometry.outline import draw_outline, name_body
from brakefem.geometry.session import gmsh_model
from brakefem.inputs.drawings.edges import Edge
from brakefem.inputs.drawings.kernel import MM, Entities
from brakefem.inputs.drawings.outline import Outline
from brakefem.meshes.cells import FILE_ORDER
from brakefem.meshes.generate import generate
from brakefem.meshes.mesh import Mesh
from brakefem.meshes.simplices import Simplices, in_section, untangled

CELLS_IN_CIRCLE = {2: 12, 3: 7}
"""By dimension. A quadratic edge holds the area of such an arc's circle to 0.02 % and 0.13 %."""
SMALLEST = {2: 0.0, 3: 0.15}
"""Of the largest cell. In 3D a small fillet is not worth the cells that would follow it."""
SPREAD = 0.5
"""Free cells grow with the distance by this share of what layers gain on each other."""
SHARP = math.radians(30)
"""An inner corner that turns by more crowds the heat."""


class VaneCells(NamedTuple):
    """Cells have this `size` where the vanes stand on the cheeks, which is between two axial places."""

    low: float
    high: float
    size: float


@dataclass(frozen=True)
class Sizes:
    """Cells are `along` long on each of the rubbed `bands`, and `first` deep, and grow by `growth` up to `largest`.

    At each of the `spots` they have the size that is given with it. All places are radius + i·axial.
    """

    bands: tuple[tuple[complex, ...], ...]
    along: float
    first: float
    growth: float
    largest: float
    spots: tuple[tuple[complex, float], ...]
    fineness: float
    vanes: VaneCells | None = None

    def at(self, point: complex, dimension: int) -> float:
        """The size of a free cell. A band is nearly straight, so its chord stands for it.

        In 3D a spot is a circle, and cells that were small all along that would be too many. It gets layers instead.
        """
        places = list(self.spots if dimension == 2 else ())
        for band in self.bands:
            chord = band[-1] - band[0]
            places.append((band[0] + chord * min(max(((point - band[0]) / chord).real, 0), 1), self.along))
        return min(self.largest, *(size + SPREAD * (self.growth - 1) * abs(place - point) for place, size in places))


def distances(points: np.ndarray, line: np.ndarray) -> np.ndarray:
    return np.asarray(
        shapely.distance(shapely.points(points.real, points.imag), shapely.LineString(np.c_[line.real, line.imag]))
    )


def inner_corners(outline: Outline) -> list[complex]:
    """Those that are sharp, between edges that are no mere specks."""
    corners = []
    for before, after in zip(outline.edges[-1:] + outline.edges, outline.edges, strict=False):
        turn = np.angle((after.end - after.start) / (before.end - before.start)) - (before.turn + after.turn) / 2
        corners += [after.start] if turn < -SHARP else []
    return corners


RegionAt = Callable[[np.ndarray], np.ndarray]
"""The names of the regions at places of the section."""


def section_cells(outline: Outline, cuts: Sequence[Edge], sizes: Sizes, region_at: RegionAt) -> Simplices:
    marks = [*(band[end] for band in sizes.bands for end in (0, -1)), *(spot for spot, _ in sizes.spots)]
    return body_cells(lambda model: (draw_outline(model.occ, outline.split_at(marks), cuts), MM), sizes, region_at)


def body_cells(
    draw: Callable[[Any], tuple[Entities, float]],
    sizes: Sizes,
    region_at: RegionAt,
    constrain: Callable[[Any], None] | None = None,
) -> Simplices:
    """`draw` gives a model's faces or volumes and the metres in its unit. `constrain` sees the finished model."""
    import gmsh

    options = {
        "Mesh.MeshSizeFromPoints": 0,
        "Mesh.MeshSizeFromCurvature": 0,
        "Mesh.MeshSizeMin": 0,
        "Mesh.MeshSizeExtendFromBoundary": 1,
        "Mesh.MinimumCirclePoints": 3,
        "Mesh.LcIntegrationPrecision": 1e-3,  # its default asks for the size a thousand times on each edge
    }
    with gmsh_model(options) as model:
        entities, scale = draw(model)
        name_body(model, entities)
        dimension = entities[0][0]
        roots = _roots(model, sizes.vanes, scale) if sizes.vanes else set()
        if constrain:
            constrain(model)
        gmsh.option.setNumber("Mesh.MeshSizeFromCurvature", round(CELLS_IN_CIRCLE[dimension] * sizes.fineness))
        gmsh.option.setNumber("Mesh.MeshSizeMin", min(SMALLEST[dimension] * sizes.largest, sizes.along) / scale)

        def size(on: int, tag: int, x: float, y: float, z: float, given: float) -> float:
            point = scale * (complex(x, y) if dimension == 2 else complex(math.hypot(x, y), z))
            at_vane = sizes.vanes.size if sizes.vanes and tag in roots and on == 1 else math.inf
            return min(given, min(sizes.at(point, dimension), at_vane) / scale)

        model.mesh.setSizeCallback(size)
        mesh = generate(model, dimension, order=2)
    mesh = untangled(replace(mesh, points=scale * mesh.points))
    cells = Simplices.of(mesh, region_at(in_section(mesh.points[mesh.cells]).mean(axis=1)))
    for band in sizes.bands:
        cells = cells.layered(partial(distances, line=np.array(band)), sizes.first, sizes.growth)
    for spot, size_there in sizes.spots if dimension == 3 else ():
        cells = cells.layered(partial(distances, line=np.array([spot, spot])), size_there, sizes.growth)
    return cells


def _roots(model: Any, vanes: VaneCells, scale: float) -> set[int]:
    """The curves of the faces that span the passage."""
    roots = set()
    for face in model.getEntities(2):
        low, high = (scale * value for value in model.getBoundingBox(*face)[2::3])
        if low > vanes.low - 1e-5 and high < vanes.high + 1e-5 and high - low > (vanes.high - vanes.low) / 3:
            roots |= set(model.getAdjacencies(*face)[1].tolist())
    return roots


class Facets(NamedTuple):
    """Every (cell, facet), its corners, and the regions on its own side and on the other, with "" for none."""

    pairs: np.ndarray
    corners: np.ndarray
    own: np.ndarray
    other: np.ndarray

    @classmethod
    def of(cls, mesh: Mesh) -> Facets:
        pairs, others = mesh.neighbours()
        names = np.array(["", *mesh.regions])[np.r_[mesh.region_numbers(), 0]]
        return cls(pairs, mesh.points[mesh.facet_vertices(pairs)], names[pairs[:, 0]], names[others])

    def named(self, masks: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
        return {name: self.pairs[mask] for name, mask in masks.items() if mask.any()}


def outlines_of(mesh: Mesh) -> dict[str, list[Outline]]:
    """Of each region of a section's mesh, through the vertices of its cells."""
    found = {}
    for name, cells in mesh.regions.items():
        whole = shapely.union_all(shapely.polygons(mesh.points[mesh.vertices[cells][:, FILE_ORDER[mesh.shape]]]))
        rings = [ring for piece in shapely.get_parts(whole) for ring in shapely.get_rings(piece)]
        found[name] = [Outline.around(shapely.Polygon(ring)) for ring in rings]
    return found
