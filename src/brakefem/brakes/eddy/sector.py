"""The smallest sector that repeats, as solids of OpenCASCADE in millimetres. The disc's upper face is at z = 0."""

from __future__ import annotations

import math
from typing import Any

from brakefem.brakes.eddy.mesh import layers_of, middles_of
from brakefem.case.eddy.case import EddyCase
from brakefem.inputs.drawings.kernel import MM, Entities


def draw_sector(case: EddyCase, occ: Any) -> dict[str, Entities]:
    """With the poles of both sides. Coils and an ideal yoke have no solid."""
    poles, disc, layers = case.poles, case.disc, layers_of(case)
    whole, root, plane = 2 * math.pi / poles.sectors, poles.gap + poles.height, layers[-1].low

    def ring(radii: tuple[float, float], low: float, high: float, span: float, middle: float = 0.0) -> Entities:
        made = [(3, occ.addCylinder(0, 0, low / MM, 0, 0, (high - low) / MM, radii[1] / MM, angle=span))]
        if radii[0]:
            made = occ.cut(made, [(3, occ.addCylinder(0, 0, low / MM, 0, 0, (high - low) / MM, radii[0] / MM))])[0]
        occ.rotate(made, 0, 0, 0, 0, 0, 1, middle - span / 2)
        return list(made)

    def pole(middle: float, low: float, high: float) -> Entities:
        if not poles.width:
            return ring(poles.radii, low, high, poles.mean_width / poles.mean_radius, middle)
        corner, sizes = (0, -poles.width / 2, low), (2 * poles.radii[1], poles.width, high - low)
        strip = [(3, occ.addBox(*(length / MM for length in (*corner, *sizes))))]
        made = occ.intersect(ring(poles.radii, low, high, 2 * math.pi, math.pi), strip)[0]
        occ.rotate(made, 0, 0, 0, 0, 0, 1, middle)
        return list(made)

    bounds = disc.inner_diameter / 2, disc.outer_diameter / 2
    parts = {layer.name: ring(bounds, layer.low, layer.high, whole) for layer in layers}
    parts["poles"] = [solid for middle in middles_of(poles) for solid in pole(middle, poles.gap, root)]
    if poles.backing:
        top = root + poles.backing.thickness
        span = whole if poles.all_round and poles.count > 1 else (poles.in_sector - 1) * poles.angle
        backs = [solid for middle in middles_of(poles) for solid in pole(middle, root, top)]
        parts["yoke"] = occ.fuse(ring(poles.radii, root, top, span), backs)[0] if span else backs
    for name, solids in parts.items() if poles.sides == 2 else ():
        occ.rotate(images := occ.copy(solids), 0, 0, plane / MM, 1, 0, 0, math.pi)  # a mirror would make splines
        parts[name] = occ.fuse(solids, images)[0] if name == layers[-1].name else solids + images
    return parts
