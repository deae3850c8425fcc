"""Find a rotor's face view on a sheet: a round contour with its bore, holes and windows."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import shapely

from brakefem.inputs.drawings.regions import Regions

ROUND, SQUARE = 0.72, 0.12
"""It fills at least this share of the circle round it, and is as wide as high to this share. A square fills 0.64."""
SYMBOL = 0.03
"""Of the sheet's size. Circles of a smaller radius are a symbol, as that of the projection is."""
CHAMFER = 0.04
"""Of the radius: the widest ring at the rim or the bore that is a chamfer."""


class FaceView(NamedTuple):
    """`metal` is a polygon of Shapely's. `steps` counts the further contours round its bore, as a hat has."""

    metal: Any
    centre: complex
    diameter: float
    steps: int

    @property
    def circle(self) -> Any:
        return shapely.Point(self.centre.real, self.centre.imag).buffer(0.51 * self.diameter)


def face_view(regions: Regions) -> FaceView | None:
    """The largest. Of contours that lie in one another, as a hole in its counterbore, the innermost goes through."""
    shells = sorted((shapely.Polygon(face.exterior) for face in regions.faces), key=lambda one: -one.area)
    for shell in shells[:20]:
        circle = shapely.minimum_bounding_circle(shell)
        radius, (left, low, right, high) = float(shapely.minimum_bounding_radius(shell)), shell.bounds
        if radius < SYMBOL * regions.size:
            break
        if shell.area < ROUND * math.pi * radius**2 or abs((right - left) / (high - low) - 1) > SQUARE:
            continue
        inside = [face for face in regions.faces if face.area < shell.area and shell.contains(face)]
        holes = [face for face in inside if not face.interiors]
        metal = shell.difference(shapely.union_all(holes))
        if holes and metal.geom_type == "Polygon" and not metal.contains(circle.centroid):
            steps = sum(
                shapely.Polygon(face.exterior).contains(circle.centroid)
                and face.area > CHAMFER * radius * face.exterior.length
                for face in inside
                if face.interiors
            )
            return FaceView(metal, complex(circle.centroid.x, circle.centroid.y), 2 * radius, max(steps - 1, 0))
    return None
