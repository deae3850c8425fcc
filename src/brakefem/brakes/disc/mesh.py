"""The mesh of a disc at each level of refinement."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from brakefem.brakes.friction.pair import FrictionPair
from brakefem.brakes.friction.skin import depth_growth, heated_depth, skin_size
from brakefem.brakes.friction.stability import band_cell
from brakefem.case.disc import DiscCase
from brakefem.geometry.blocks import Span
from brakefem.geometry.disc import CONTACT_GAP, DiscSection, draw_disc
from brakefem.geometry.session import gmsh_model
from brakefem.meshes.generate import generate
from brakefem.meshes.mesh import Mesh, find_facets
from brakefem.meshes.mirror import with_mirror_image
from brakefem.meshes.sizing import SAME, Grading
from brakefem.physics.heat.levels import Resolution

LOW_DEGREE_SKIN = 0.55
"""The sector starts with quadratic elements, which need about half the cell of the section's cubic ones."""
CELLS_IN_BAND, CELLS_IN_BUTTON = 12, 25
"""At the edge of the rubbed band the flux jumps, so the cells there are at most these parts of the band or a button."""
RIM_CELL = 1.5
"""At the ring's free rims the field is smooth, so a cell may be this many heated depths or walls long."""
CELLS_AT_WEB = 3
"""Heat crowds round the inner corner where the web meets the ring, so the thinnest part there gets this many cells."""


def section_of(case: DiscCase) -> DiscSection:
    return DiscSection(case.disc, case.band, case.pad.thickness if case.share == "contact" else None)


def spans(case: DiscCase, pair: FrictionPair, fine: Resolution) -> tuple[list[Span], list[Span]]:
    """The cells along the radius and along the axis. They are smallest where the flux or the section jumps."""
    disc, section = case.disc, section_of(case)
    inner, outer, (first, last) = disc.inner_diameter / 2, disc.outer_diameter / 2, case.band
    low_degree = LOW_DEGREE_SKIN if fine.degree < 3 else 1.0
    skin, depth = low_degree * skin_size(pair, pair.body, disc.wall), heated_depth(pair)
    skin = min(skin, (cell := band_cell(pair)) / 2)
    edge = min(skin, (last - first) / CELLS_IN_BAND)
    radial = dict.fromkeys((inner, outer), RIM_CELL * min(depth, disc.wall))
    axial = {section.face: skin}
    if first - inner > SAME or outer - last > SAME:
        radial |= {at: edge for at in case.band if inner + SAME < at < outer - SAME}
        axial[section.face] = edge
    if buttons := case.pad.buttons:
        sides = np.array([row.radius + side * buttons.diameter / 2 for row in buttons.rows for side in (-1, 1)])
        radial |= dict.fromkeys(sides.tolist(), min(edge, buttons.diameter / CELLS_IN_BUTTON))
    if hub := disc.hub:
        corner = min(hub.web, disc.wall, depth) / CELLS_AT_WEB
        radial[inner] = min(radial[inner], corner)
        radial[hub.diameter / 2] = hub.web / 2
        axial[hub.web / 2] = min(axial.get(hub.web / 2, math.inf), corner)
    if disc.vanes and case.model_kind == "sector":
        root = section.face - disc.wall
        axial[root] = min(axial.get(root, math.inf), disc.vanes.thickness, disc.wall)
    if section.pad:
        axial[section.face + CONTACT_GAP] = low_degree * skin_size(pair, pair.lining, section.pad) / 2

    def cut(sizes: dict[float, float], growth: float, largest: float, lines: list[float]) -> list[Span]:
        grading = Grading({at: size / fine.fineness for at, size in sizes.items()}, growth, largest / fine.fineness)
        return grading.spans([*lines, *sizes])

    heights = cut(axial, depth_growth(pair, fine), max(disc.thickness / 2, section.pad or 0), section.heights())
    if section.pad:  # one cell across the contact
        touching = [span for span in heights if section.face < span.middle < section.face + CONTACT_GAP]
        heights = [span for span in heights if span not in touching] + [Span(touching[0].start, touching[-1].end, 1)]
    return cut(radial, fine.growth, min((outer - inner) / 2, cell), section.radii()), sorted(
        heights, key=lambda span: span.start
    )


def section_unknowns(case: DiscCase, pair: FrictionPair, fine: Resolution) -> int:
    radii, heights = spans(case, pair, fine)
    region_at = section_of(case).region_at
    cells = sum(r.count * z.count for r in radii for z in heights if region_at(r.middle, z.middle))
    half = cells * fine.degree**2 + fine.degree * sum(span.count for span in (*radii, *heights))
    return half if case.halved else 2 * half


def section_mesh(case: DiscCase, pair: FrictionPair, fine: Resolution) -> Mesh:
    with gmsh_model() as model:
        draw_disc(model, section_of(case), *spans(case, pair, fine))
        half = generate(model, 2)
    return half if case.halved else _facing_the_contact(with_mirror_image(half, axis=1)[0])


def _facing_the_contact(mesh: Mesh) -> Mesh:
    """With each boundary on the cells of its own body, so that its normal tells the upper face from the lower."""
    solid = np.setdiff1d(np.arange(len(mesh.cells)), mesh.regions.get("contact", []))
    corners = {name: mesh.facet_vertices(facets) for name, facets in mesh.boundaries.items()}
    found = find_facets(mesh.shape, mesh.cells[solid], corners)
    return replace(mesh, boundaries={name: np.c_[solid[one[:, 0]], one[:, 1]] for name, one in found.items()})
