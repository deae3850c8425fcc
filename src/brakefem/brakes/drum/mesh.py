"""The mesh of a drum at each level of refinement. What the drum encloses is in no boundary but "band"."""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache

import numpy as np

from brakefem.brakes.friction.outlined import lining_heights
from brakefem.brakes.friction.pair import FrictionPair
from brakefem.brakes.friction.skin import TRIANGLE_SKIN, depth_growth, skin_size
from brakefem.brakes.friction.stability import band_cell
from brakefem.case.drum import DrumCase
from brakefem.geometry.outline import across
from brakefem.meshes.mesh import Mesh
from brakefem.meshes.outlined import Facets, Sizes, distances, inner_corners, section_cells
from brakefem.meshes.simplices import ON, in_section, joined
from brakefem.physics.heat.levels import Resolution
from brakefem.sections.drum import DrumShape

CELLS_ALONG_BAND, CELLS_AT_SIDE = 8, 20
"""Cells are these parts of the shoe's width: under it, and where the flux jumps at its sides."""


def drum_mesh(case: DrumCase, pair: FrictionPair, fine: Resolution) -> Mesh:
    shape, width = case.drum.shape, case.shoe.width
    first = min(skin_size(pair, pair.body, 2 * pair.wall) / TRIANGLE_SKIN, width / CELLS_AT_SIDE) / fine.fineness
    along = min(width / CELLS_ALONG_BAND, band_cell(pair)) / fine.fineness
    largest = max(pair.wall * (1 if case.stress else 2), width / CELLS_ALONG_BAND) / fine.fineness
    band = tuple(shape.point(side) for side in case.band)
    spots = [(side, first) for side in band] + [(corner, largest / 4) for corner in inner_corners(shape.outline)]
    sizes = Sizes((band,), along, first, depth_growth(pair, fine), largest, tuple(spots), fine.fineness)
    lining = min(skin_size(pair, pair.lining, case.shoe.thickness) / TRIANGLE_SKIN / fine.fineness, along)
    return _meshed(shape, sizes, lining_heights(lining, fine.growth, case.shoe.thickness, case.share == "contact"))


@lru_cache(maxsize=2)
def _meshed(shape: DrumShape, sizes: Sizes, heights: tuple[float, ...]) -> Mesh:
    cuts = [across(shape.outline, shape.root)] if shape.root else []
    drum = section_cells(shape.outline, cuts, sizes, lambda places: np.where(places.real < shape.root, "hub", "ring"))
    band, touching = np.array(sizes.bands[0]), heights[0] == 0
    under = drum.facets(lambda points: distances(points, band) < ON)
    shoe = under.raised(heights, np.array([-1.0, 0.0]), "shoe", int(drum.vertices.max()) + 1, touching)
    mesh = joined([drum, shoe]).mesh()
    facets = Facets.of(mesh)

    def along(line: np.ndarray, chosen: np.ndarray) -> np.ndarray:
        mask = chosen.copy()
        mask[chosen] = (distances(in_section(facets.corners[chosen]), line) < ON).all(axis=1)
        return mask

    surface = np.isin(facets.own, shape.regions) & np.isin(facets.other, ["", "contact"])
    lining = (facets.own == "shoe") & (facets.other != "shoe")
    face = along(band - heights[int(touching)], lining)
    masks = {"band": along(band, surface), "outside": surface & ~along(shape.enclosed, surface)}
    return replace(mesh, boundaries=facets.named(masks | {"shoe_face": face, "shoe_outside": lining & ~face}))
