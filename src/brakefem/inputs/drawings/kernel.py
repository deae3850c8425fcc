"""What the reader and the mesher both ask of gmsh's OpenCASCADE. Its tolerances suit millimetres."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from brakefem.inputs.drawings.edges import Edge
from brakefem.inputs.drawings.strokes import POINTS_ON_ARC, Stroke

MM = 1e-3
Entities = list[tuple[int, int]]
FLAT = 1e-8
"""Metres: an arc that leaves its chord by less is drawn as a line, since its centre would be lost in rounding."""


def draw_point(occ: Any, point: complex) -> int:
    return int(occ.addPoint(point.real / MM, point.imag / MM, 0))


def _curve(occ: Any, edge: Edge, start: int, end: int) -> int:
    if abs(edge.bulge * (edge.end - edge.start)) < 2 * FLAT:
        return int(occ.addLine(start, end))
    curve = occ.addCircleArc(start, middle := draw_point(occ, edge.middle), end, center=False)
    occ.remove([(0, middle)])
    return int(curve)


def draw_loop(occ: Any, edges: Sequence[Edge]) -> int:
    points = [draw_point(occ, edge.start) for edge in edges]
    ends = zip(edges, points, [*points[1:], points[0]], strict=True)
    return int(occ.addCurveLoop([_curve(occ, edge, start, end) for edge, start, end in ends]))


def strokes_of(model: Any, curves: Iterable[int], most: int = 16 * POINTS_ON_ARC) -> list[Stroke]:
    strokes = []
    for tag in curves:
        count = min({"Line": 2, "Circle": POINTS_ON_ARC}.get(model.getType(1, tag), most), most)
        (first,), (last,) = model.getParametrizationBounds(1, tag)
        strokes.append(np.reshape(model.getValue(1, tag, np.linspace(first, last, count)), (-1, 3)))
    return strokes


def _bounds(occ: Any, solids: Entities) -> tuple[float, float, float]:
    """Well outside solids about the z axis: a radius, the lower end, and the length."""
    boxes = np.array([occ.getBoundingBox(*one) for one in solids])
    radius, low, high = 1.5 * float(np.abs(boxes[:, [0, 1, 3, 4]]).max()), boxes[:, 2].min(), boxes[:, 5].max()
    return radius, float(low - 0.1 * radius), float(high - low + 0.2 * radius)


def section_faces(occ: Any, solids: Entities, angle: float) -> Entities:
    """Their cut with the half plane at an angle."""
    radius, low, length = _bounds(occ, solids)
    plane = [(2, occ.addRectangle(0, low, 0, radius, length))]
    occ.rotate(plane, 0, 0, 0, 1, 0, 0, math.pi / 2)
    occ.rotate(plane, 0, 0, 0, 0, 0, 1, angle)
    return [one for one in occ.intersect(plane, solids, removeTool=False)[0] if one[0] == 2]


def wedge(occ: Any, solids: Entities, start: float, pitch: float) -> Entities:
    """One pitch of the solids, which are used up."""
    if pitch > 6:
        return solids
    radius, low, length = _bounds(occ, solids)
    cutter = [(3, occ.addCylinder(0, 0, low, 0, 0, length, radius, angle=pitch))]
    occ.rotate(cutter, 0, 0, 0, 0, 0, 1, start)
    return list(occ.intersect(solids, cutter)[0])
