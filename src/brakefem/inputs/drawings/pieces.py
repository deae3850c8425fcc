"""Put half a section together from its regions, across the holes and passages that part them."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from brakefem.inputs.drawings.options import OVERLAP
from brakefem.inputs.drawings.views import SheetAxis, View, is_box

Region = tuple[Any, str | None]
"""A polygon of Shapely's on the sheet, and the style of its hatch."""
WIDEST_HOLE = 0.4
"""Of the radius at which it lies."""
RUBBED = 0.8
"""Of the radius. Two parts that both reach further out may be a rotor and its lining."""
SLIVER = 1e-3
"""Of the diameter. The two halves of a section may differ by so thin a strip, for being drawn by hand."""


def holes_between(axis: SheetAxis, side: int, regions: Sequence[Region], close: float) -> list[Region]:
    """Where a hole's far edges are not drawn, it parts two regions that end opposite each other at one thickness."""
    shapes, ends = [axis.shape(face, side) for face, _ in regions], list[tuple[float, float, float, bool]]()
    for shape in shapes:
        points = np.array(shapely.orient_polygons(shape.simplify(close / 10)).exterior.coords).tolist()
        for (radius, first), (other, last) in itertools.pairwise(points):
            ends += [(radius, min(first, last), max(first, last), last > first)] * (abs(other - radius) < close)
    holes, metal = list[Region](), shapely.union_all(shapes)
    for (inner, low, high, outwards), (outer, first, last, also) in itertools.combinations(sorted(ends), 2):
        if outwards and not also and abs(low - first) + abs(high - last) < close < outer - inner < WIDEST_HOLE * outer:
            corners = np.array([inner + 1j * low, outer + 1j * first, outer + 1j * last, inner + 1j * high])
            hole = shapely.Polygon(np.c_[corners.real, corners.imag])
            if hole.intersection(metal).area < 0.01 * hole.area and (shapely.distance(shapes, hole) < close).sum() == 2:
                on_sheet = axis.on_sheet(corners, side)
                drawn = shapely.union_all([face for face, _ in regions])
                snapped = shapely.snap(shapely.Polygon(np.c_[on_sheet.real, on_sheet.imag]), drawn, close)
                holes += [(snapped, None)] if snapped.is_valid else []  # a tiny one folds
    return holes


def _is_bridge(face: Any, faces: Sequence[Any]) -> bool:
    """A box with a neighbour on each of two opposite sides is a hole or a passage."""
    if not is_box(face):
        return False
    shared = [line for other in faces if other is not face and (line := face.intersection(other)).length]
    return len(shared) == 2 and not shared[0].intersects(shared[1])


def _alternate(axis: SheetAxis, side: int, faces: Sequence[Any], boxes: Sequence[Any]) -> list[Any]:
    """In a row of holes the metal between them is boxes too. Every other region along the radius is then a hole."""
    holes = sorted(faces, key=lambda one: axis.shape(one, side).bounds[2])[1::2]
    return holes if all(one in boxes for one in holes) else []


def _parts(axis: SheetAxis, side: int, faces: Sequence[Region]) -> list[list[str]]:
    """The sets of hatches that may be the rotor. A ring and its hat are one, and the vehicle's hub is no part of it.

    A lining, an axle or a third part, which may be a bolt, leaves a choice.
    """
    styles = list(dict.fromkeys(style for _, style in faces if style is not None))
    shapes = [shapely.union_all([face for face, style in faces if style == one]) for one in styles]
    radii = np.array([axis.shape(shape, side).bounds[::2] for shape in shapes]).reshape(-1, 2)
    if len(styles) < 2:
        return [styles] if styles else []
    ring = int(radii[:, 1].argmax())
    carried = radii[:, 0].argmin() != ring and radii.min() < radii.max() / 2  # as a tyre is by its wheel
    alone = carried or (radii[:, 1] > RUBBED * radii.max()).sum() == 1
    if not alone or radii.min() < 1e-3 * radii.max() or len(styles) > 2:
        return [*([style] for style in styles), styles]
    if radii[1 - ring, 0] > OVERLAP * radii[ring, 0]:  # discs on a wheel
        return [[style] for style in styles]
    return [styles if radii[1 - ring, 1] < OVERLAP * radii[ring, 0] else [styles[ring]]]


def _between(metal: Any, bare: Sequence[Any]) -> list[Any]:
    """The holes and passages that part the metal. The ends of the vanes behind a cut may lie against them."""
    parts, hull = shapely.get_parts(metal), metal.convex_hull.buffer(1e-6 * metal.length)

    def spans(region: Any) -> bool:
        return sum(region.intersection(part).length > 0 for part in parts) > 1

    inside, found = [face for face in bare if hull.covers(face)], list[Any]()
    for group in filter(spans, shapely.get_parts(shapely.union_all(inside))):
        found += [one for one in inside if spans(one) and group.contains(one.representative_point())] or [group]
    return found


def pieces(axis: SheetAxis, side: int, faces: Sequence[Region]) -> Iterator[View]:
    """Of regions that touch."""

    def view(filled: Any, gaps: Sequence[Any], **kind: bool) -> View:
        placed = tuple(axis.shape(gap, side) for gap in gaps if gap.area > 1e-6 * filled.area)
        return View(axis, filled, side, placed, whole=not placed, **kind)

    choices = _parts(axis, side, faces)
    if not choices:
        shapes = [face for face, _ in faces]
        whole = max(shapely.get_parts(shapely.union_all(shapes)), key=lambda one: one.area)
        boxes = [one for one in shapes if _is_bridge(one, shapes)]
        gaps = boxes if len(shapes) == 2 * len(boxes) + 1 else _alternate(axis, side, shapes, boxes)
        branched = len(shapes) != 2 * len(gaps) + 1
        gaps = shapes if branched else [*gaps, *(shapely.Polygon(ring) for ring in whole.interiors)]
        yield view(shapely.Polygon(whole.exterior), gaps, branched=branched)
    for some in choices:
        metal = shapely.union_all([face for face, style in faces if style in some])
        bridges = _between(metal, [face for face, style in faces if style is None])
        for part in shapely.get_parts(shapely.union_all([metal, *bridges])):
            filled = shapely.Polygon(part.exterior)
            yield view(filled, shapely.get_parts(filled.difference(metal)), hatched=True)


def paired(views: Sequence[View]) -> list[View]:
    """A half takes in what lies in its mirror image. What that lacks are gaps too."""
    left, found = sorted(views, key=lambda one: (one.branched, -float(f"{one.shape.area:.4g}"), -one.side)), []
    while left:
        view = left.pop(0)
        twins = [
            one
            for one in left
            if one.side != view.side and one.shape.difference(view.shape).area < 0.02 * one.shape.area
        ]
        equal = [one for one in twins if one.shape.area > (1 - SLIVER) * view.shape.area]
        twins = equal[:1] or twins  # beside an equal one, the others are choices of their own
        other = shapely.union_all([one.shape for one in twins])
        if twins and other.area > 0.4 * view.shape.area and other.envelope.area > 0.9 * view.shape.envelope.area:
            lacking = [
                one
                for one in shapely.get_parts(view.shape.difference(other))
                if one.area > min(0.01 * other.area, SLIVER * view.diameter * one.length / 2)
            ]
            gaps = (*view.gaps, *lacking, *(gap for one in twins if not one.branched for gap in one.gaps))
            whole = view.whole or (len(twins) == 1 and twins[0].whole and not lacking)
            view, left = replace(view, gaps=gaps, full=True, whole=whole), [one for one in left if one not in twins]
        found.append(view)
    return found
