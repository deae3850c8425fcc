"""Half a pitch of half a disc, in 3D: from the middle of a vane (y = 0) to the middle of a passage, and z ≥ 0.

A plan is drawn and extruded in layers. The regions and boundaries are those of the section, but "vanes" is the
real metal and "passage" all of the real surface inside.
"""

from __future__ import annotations

import itertools
import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from brakefem.geometry.blocks import Span, name_groups
from brakefem.geometry.disc import DiscSection

SOLID_PITCHES = 36
"""A solid disc has no pitch of its own."""


@dataclass(frozen=True)
class Patch:
    """A surface of the plan, a radius within it, and whether a vane or pillar stands on it."""

    tag: int
    radius: float
    standing: bool


def pitches(section: DiscSection) -> int:
    return section.disc.vanes.count if section.disc.vanes else SOLID_PITCHES


def _at(radius: float, angle: float) -> tuple[float, float, float]:
    return radius * math.cos(angle), radius * math.sin(angle), 0.0


def plan_with_vanes(model: Any, section: DiscSection, radii: Sequence[Span], across: Sequence[Span]) -> list[Patch]:
    """Structured quadrilaterals. `across` gives the cells of the vane and of the passage, or of a solid disc alone."""
    geo, disc, half = model.geo, section.disc, math.pi / pitches(section)
    centre, rings = geo.addPoint(0, 0, 0), [radii[0].start, *(span.end for span in radii)]

    def angles(radius: float) -> list[float]:
        side = [math.asin(disc.vanes.thickness / max(2 * radius, disc.inner_diameter))] if disc.vanes else []
        return [0.0, *side, half]

    def divided(curve: int, span: Span) -> int:
        geo.mesh.setTransfiniteCurve(curve, span.count + 1, "Progression", span.growth)
        return curve

    points = [[geo.addPoint(*_at(radius, angle)) for angle in angles(radius)] for radius in rings]
    arcs = [
        [
            divided(geo.addCircleArc(a, centre, b), span)
            for (a, b), span in zip(itertools.pairwise(ring), across, strict=True)
        ]
        for ring in points
    ]
    patches = []
    for i, span in enumerate(radii):
        rays = [divided(geo.addLine(a, b), span) for a, b in zip(points[i], points[i + 1], strict=True)]
        for j in range(len(across)):
            surface = geo.addPlaneSurface([geo.addCurveLoop([rays[j], arcs[i + 1][j], -rays[j + 1], -arcs[i][j]])])
            geo.mesh.setTransfiniteSurface(surface)
            geo.mesh.setRecombine(2, surface)
            patches.append(Patch(surface, span.middle, j == 0))
    return patches


def plan_with_pillars(
    model: Any, section: DiscSection, rings: Sequence[float], size: Callable[[float], float]
) -> list[Patch]:
    """Free triangles of the given `size` at each radius. Every other row of pillars stands on the far side."""
    occ, vanes, half = model.occ, section.disc.vanes, math.pi / pitches(section)
    assert vanes
    bands = []
    for inner, outer in itertools.pairwise(rings):
        ray = occ.addLine(occ.addPoint(inner, 0, 0), occ.addPoint(outer, 0, 0))
        bands += [entity for entity in occ.revolve([(1, ray)], 0, 0, 0, 0, 0, 1, half) if entity[0] == 2]
    size_of = vanes.thickness / 2
    discs = [
        (2, occ.addDisk(*_at(radius, half * (row % 2)), size_of, size_of))
        for row, radius in enumerate(section.disc.pillar_radii())
    ]
    pieces, sources = occ.fragment(bands, discs)
    standing = {piece for source in sources[len(bands) :] for piece in source}
    patches = [
        Patch(piece[1], (inner + outer) / 2, piece in standing)
        for (inner, outer), source in zip(itertools.pairwise(rings), sources, strict=False)
        for piece in source
    ]
    occ.remove([piece for piece in pieces if piece[1] not in {patch.tag for patch in patches}], recursive=True)
    model.mesh.setSizeCallback(lambda dim, tag, x, y, z, given: min(given, size(math.hypot(x, y))))
    return patches


def extrude(model: Any, kernel: Any, section: DiscSection, patches: Sequence[Patch], heights: Sequence[Span]) -> None:
    """Raise the plan layer by layer. What is air is drawn too, but given to no region."""
    regions: dict[str, list[int]] = defaultdict(list)
    floors = [(2, patch.tag) for patch in patches]
    for span in heights:
        made = kernel.extrude(
            floors, 0, 0, span.end - span.start, [1] * span.count, span.shares().tolist(), kernel is model.geo
        )
        volumes = [i for i, (dimension, _) in enumerate(made) if dimension == 3]
        floors = [made[i - 1] for i in volumes]
        for patch, i in zip(patches, volumes, strict=True):
            region = section.region_at(patch.radius, span.middle)
            if region and (region != "vanes" or patch.standing):
                regions[region].append(made[i][1])
    name_groups(model, kernel, 3, regions, {})


def boundary_masks(
    section: DiscSection, corners: np.ndarray, own: np.ndarray, other: np.ndarray
) -> dict[str, np.ndarray]:
    """Which facets have each name, given their corners and the regions on both sides ("" for none)."""
    x, y, z = corners.transpose(2, 0, 1)
    radius, half, disc = np.hypot(x, y), math.pi / pitches(section), section.disc

    def lies_at(values: np.ndarray, where: float) -> np.ndarray:
        return np.asarray((np.abs(values - where) < 3e-6).all(axis=1))

    mirror = lies_at(z, 0) | lies_at(y, 0) | lies_at(y * math.cos(half) - x * math.sin(half), 0)
    free = (other == "") & ~mirror & ~lies_at(radius, disc.hub.bore / 2 if disc.hub else -1)
    middle = radius.mean(axis=1)
    band = (own == "ring") & lies_at(z, section.face) & (section.band[0] < middle) & (middle < section.band[1])
    passage = free & ((own == "vanes") | ((own == "ring") & lies_at(z, section.face - disc.wall)))
    return {
        "band": band,
        "passage": passage,
        "outside": free & np.isin(own, ["ring", "hub"]) & ~band & ~passage,
        "pad_face": (own == "pad") & (other == "contact"),
        "pad_outside": free & (own == "pad"),
    }
