"""The mesh of a wheel that has an outline: a drawn one, or one with the S1002 profile or fillets.

Its regions and boundaries are those of `geometry/wheel.py`, and its coordinates are the drawing's.
"""

from __future__ import annotations

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from brakefem.brakes.friction.outlined import lining_heights
from brakefem.brakes.friction.pair import FrictionPair
from brakefem.brakes.friction.skin import TRIANGLE_SKIN, depth_growth, skin_size
from brakefem.brakes.friction.stability import band_cell
from brakefem.brakes.tread.cells import CELLS_IN_RIM, FINER_FOR_STRESS
from brakefem.case.tread import TreadCase
from brakefem.geometry.outline import across
from brakefem.meshes.mesh import Mesh
from brakefem.meshes.outlined import Facets, Sizes, distances, inner_corners, section_cells
from brakefem.meshes.simplices import ON, Simplices, in_section, joined
from brakefem.physics.heat.levels import Resolution
from brakefem.sections.wheel import WheelShape

CELLS_ALONG_BAND = 8
"""Free triangles across the shoe's width."""
CELLS_AT_SIDE, CELLS_AT_CORNER = 20, 25
"""Where the flux jumps, cells are this part of the band.

At a sharp inner corner they are this part of the rim's width.
"""


def outlined_mesh(case: TreadCase, pair: FrictionPair, fine: Resolution) -> Mesh:
    shape, width = case.wheel.shape, case.band[1] - case.band[0]
    assert shape
    first = min(skin_size(pair, pair.body, pair.wall / 2) / TRIANGLE_SKIN, width / CELLS_AT_SIDE) / fine.fineness
    rail = case.rail_band if case.rail else None
    spots = [(complex(shape.point(side)), first) for side in case.band] + [
        (complex(shape.point(side)), 2 * first) for side in rail or ()
    ]
    spots += [(corner, shape.width / CELLS_AT_CORNER / fine.fineness) for corner in inner_corners(shape.outline)]
    bands = tuple(tuple(shape.along(*span).tolist()) for span in (case.band, rail) if span)
    along = min(width / CELLS_ALONG_BAND, band_cell(pair)) / fine.fineness
    largest = shape.width / CELLS_IN_RIM / fine.fineness
    largest /= FINER_FOR_STRESS if case.stress else 1
    sizes = Sizes(bands, along, first, depth_growth(pair, fine), largest, tuple(spots), fine.fineness)
    lining = min(skin_size(pair, pair.lining, case.shoe.thickness) / TRIANGLE_SKIN / fine.fineness, along)
    heights = lining_heights(lining, fine.growth, case.shoe.thickness, case.share == "contact")
    return _meshed(shape, sizes, heights, case.shoe_span[1] - case.band[1])


@lru_cache(maxsize=2)
def _meshed(shape: WheelShape, sizes: Sizes, heights: tuple[float, ...], overhang: float) -> Mesh:
    def region_at(places: np.ndarray) -> np.ndarray:
        return np.asarray(np.array(["hub", "web", "rim"])[np.searchsorted(shape.web, places.real)])

    wheel = section_cells(shape.outline, [across(shape.outline, r) for r in shape.web], sizes, region_at)
    band, touching = np.array(sizes.bands[0]), heights[0] == 0
    under = wheel.facets(lambda points: distances(points, band) < ON)
    first = int(wheel.vertices.max()) + 1
    if overhang > ON:
        under = joined([under, _overhang(under, band[-1], 1j * shape.sense * overhang, sizes, first)])
    shoe = under.raised(heights, np.array([1.0, 0.0]), "shoe", max(first, int(under.vertices.max()) + 1), touching)
    beyond = shape.sense * (shoe.nets[..., 1].mean(axis=(1, 2)) - band[-1].imag) > 0
    mesh = joined([wheel, shoe.only(~(beyond & (shoe.regions == "contact")))]).mesh()

    facets = Facets.of(mesh)
    corners = in_section(facets.corners)

    def along(line: np.ndarray, chosen: np.ndarray) -> np.ndarray:
        mask = chosen.copy()
        mask[chosen] = (distances(corners[chosen], line) < ON).all(axis=1)
        return mask

    surface = np.isin(facets.own, ["rim", "web", "hub"]) & np.isin(facets.other, ["", "contact"])
    rubbed, lining = along(band, surface), (facets.own == "shoe") & (facets.other != "shoe")
    steps = np.diff(corners, axis=1)[:, 0]
    in_bore = shape.on_axle(corners.real).all(axis=1) & (np.abs(steps.real) < np.abs(steps.imag))
    face = along(band + heights[int(touching)], lining)
    masks = {"band": rubbed, "outside": surface & ~rubbed & ~in_bore, "shoe_face": face, "shoe_outside": lining & ~face}
    masks |= {"rail": along(np.array(sizes.bands[1]), surface)} if len(sizes.bands) > 1 else {}
    return replace(mesh, boundaries=facets.named(masks))


def _overhang(under: Simplices, end: complex, reach: complex, sizes: Sizes, first: int) -> Simplices:
    """The shoe's face beyond the tread, in cells that grow from the tread's end."""
    count = max(math.ceil(math.log(1 + (sizes.growth - 1) * abs(reach) / sizes.first, sizes.growth)), 1)
    shares = np.r_[0, np.cumsum(sizes.growth ** np.arange(count))]
    last = int(np.abs(in_section(under.points) - end).argmin())
    line = in_section(under.points[last]) + reach * shares / shares[-1]
    numbers, points = np.r_[last, first + np.arange(count)], np.c_[line.real, line.imag]
    ends = np.stack([points[:-1], points[1:]], axis=1)
    return Simplices(
        np.c_[numbers[:-1], numbers[1:]], (ends[:, :, None] + ends[:, None]) / 2, np.full(count, "", dtype=object)
    )
