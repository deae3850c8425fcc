"""The lattice of the smallest sector that repeats. The disc's face is at z = 0, and the poles are above it."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from brakefem.case.eddy.case import EddyCase
from brakefem.case.eddy.parts import Poles
from brakefem.case.magnetic import magnetisation
from brakefem.meshes.boxes import graded
from brakefem.meshes.lattice import Lattice
from brakefem.physics.magnetic.eddy.elements import first_fineness, skin_of

IN_DISC, NEAR, OPEN, SHIELDED = 1.0, 1.5, 1.3, 2.5
"""What cells gain for each unit of distance from an edge: into the disc, elsewhere in the brake, and in the air round
it, where iron keeps the flux away or does not."""
INTO_STEEL, ALONG_STEEL = 0.5, 1.0
"""The same into a disc of saturating steel, and along it. Saturation sends a steep front anywhere."""
FINEST = 20
"""At the poles' edges cells are as wide as the gap, but no finer than the pole over this."""
FAR = 3.0
"""How far the air reaches: in outer radii, over the lowest order of the field round the axis."""


class Layer(NamedTuple):
    """Of the disc, between two heights. With poles on both sides the lowest ends at the plane of symmetry."""

    name: str
    material: str
    low: float
    high: float


def layers_of(case: EddyCase) -> list[Layer]:
    disc, sides = case.disc, case.poles.sides
    if not disc.backing:
        return [Layer("disc", disc.material, -disc.thickness / sides, 0.0)]
    back = -disc.thickness - disc.backing.thickness / sides
    return [
        Layer("disc", disc.material, -disc.thickness, 0.0),
        Layer("backing", disc.backing.material, back, -disc.thickness),
    ]


def middles_of(poles: Poles) -> np.ndarray:
    """The angle of each pole in the sector."""
    return poles.angle * (np.arange(poles.in_sector) - (poles.in_sector - 1) / 2)


def _knots(poles: Poles, radius: float) -> np.ndarray:
    """The angles of the sector's ends, and between them those of the poles' sides."""
    half, sides = math.pi / poles.sectors, np.array([-0.5, 0.5]) * poles.width_at(radius) / radius
    return np.clip(np.r_[-half, (middles_of(poles)[:, None] + sides).ravel(), half], -half, half)


def _leaning(poles: Poles, radii: np.ndarray, angles: np.ndarray) -> np.ndarray:
    """At each radius, the lines that have these `angles` at the mean one. They follow the poles' sides.

    Straight lines in radius and angle bulge beyond parallel sides, so such a pole is narrowed to its true area.
    """
    r = np.clip(radii, *poles.radii)
    spans = poles.width_at(r) / r
    area = np.diff(r) / 6 @ ((2 * r[:-1] + r[1:]) * spans[:-1] + (r[:-1] + 2 * r[1:]) * spans[1:])
    usual, excess = _knots(poles, poles.mean_radius), area / poles.mean_width / poles.length
    return np.array([np.interp(angles, usual, _knots(poles, radius * excess)) for radius in r])


def lattice_of(case: EddyCase, finer: float = 1.0) -> Lattice:
    """Cells are finest at the poles' edges, and in the skin that the disc has at its top speed."""
    poles, layers, fineness = case.poles, layers_of(case), finer * first_fineness(case.accuracy.tolerance)
    (inner, outer), bore, rim = poles.radii, case.disc.inner_diameter / 2, case.disc.outer_diameter / 2
    far = FAR * max(outer, rim) / (poles.count / 2 if poles.all_round and poles.alternate else 1)
    middle, narrow = poles.mean_radius, min(poles.mean_width, poles.length)
    edge = min(max(poles.gap, narrow / FINEST), narrow / 3) / fineness
    frequency = case.top_speed * case.cold_conductance * math.pi / min(poles.angle, 2 * poles.mean_width / middle)
    skins = [
        (layer.high, skin_of(magnetisation(material), material.electrical_conductivity, frequency) / fineness)
        for layer in layers
        if (material := case.material(layer.material)).electrical_conductivity
    ]

    has_iron = not all(magnetisation(case.material(layer.material)).is_vacuum for layer in layers)
    into, along, beside = IN_DISC, NEAR, edge
    if case.saturates:  # cells far wider than the gap would make the currents oscillate behind a pole's edge
        into, along, beside = INTO_STEEL, ALONG_STEEL, max(edge, 2 * min(edge, poles.gap / fineness))
    backed = bool(poles.backing) or poles.yoke

    def growth(within: float, low: float, high: float, shielded: bool) -> Callable[[float], float]:
        return lambda at: (within if low < at < high else SHIELDED if shielded else OPEN) / fineness

    at_rim = min(max(2 * skins[0][1], edge / 2), edge)
    sizes = [(at, at_rim + max(inner - at, at - outer, 0) / fineness) for at in (bore, rim) if at]
    radii = [0, bore, rim, inner, outer, max(outer, rim) + far]
    x = graded(radii, [(inner, edge), (outer, edge), *sizes], growth(NEAR, min(bore, inner), max(rim, outer), has_iron))

    knots = _knots(poles, middle)
    ahead = graded([0, *knots[knots > 0]], [(at, beside / middle) for at in knots[1:-1]], lambda _: along / fineness)
    angles = np.r_[-ahead[:0:-1], ahead]

    root, back = poles.gap + poles.height, layers[-1].low
    top = root + (poles.backing.thickness if poles.backing else 0.0)
    beneath = [0, *(layer.low for layer in layers), *[back - far] * (poles.sides == 1)]
    below = graded(beneath, [(0, edge), *skins], growth(into, back, 0, has_iron))
    faces = [(poles.gap, edge / 2), *[(root, edge)] * (not backed)]
    above = graded([0, poles.gap, root, top, top + far], faces, growth(NEAR, 0, root, backed))
    z = np.r_[below, above[1:]]

    r, angle, height = np.meshgrid(*((line[1:] + line[:-1]) / 2 for line in (x, angles, z)), indexing="ij")
    place, in_ring = knots.searchsorted(angle), (inner < r) & (r < outer)
    under_pole, northern = in_ring & (place % 2 == 0), (place % 4 == 2) | (not poles.alternate)
    joined = in_ring & ((np.abs(angle) < knots[-2]) | (poles.all_round and poles.count > 1))
    masks = {one.name: (bore < r) & (r < rim) & (one.low < height) & (height < one.high) for one in layers}
    in_pole = under_pole & (poles.gap < height) & (height < root)
    masks |= {"north": in_pole & northern, "south": in_pole & ~northern}
    masks["yoke"] = (height > root) & (under_pole if poles.yoke else joined & (height < top))
    masks["air"] = ~np.any(list(masks.values()), axis=0)
    regions = {name: np.flatnonzero(mask) for name, mask in masks.items() if mask.any()}
    return Lattice(x, _leaning(poles, x, angles), z, True, regions)
