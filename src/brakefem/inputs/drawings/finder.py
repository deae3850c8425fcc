"""Find the sections on a sheet: the regions that are metal, and the axis that each turns about."""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import shapely

from brakefem.inputs.drawings.edges import Edge
from brakefem.inputs.drawings.face_view import FaceView
from brakefem.inputs.drawings.hatching import style_of
from brakefem.inputs.drawings.pieces import Region, holes_between, paired, pieces
from brakefem.inputs.drawings.regions import Regions, touching
from brakefem.inputs.drawings.sheet import Sheet
from brakefem.inputs.drawings.views import Evidence, SheetAxis, View, is_box

MOST_LINES, MOST_FACES = 24, 40
"""The longest lines that are tried as the axis, and the largest regions that are tried as mirror images."""


class Finder:
    """`faces` are the regions that may belong to a section: not those of a frame, a title block or a face view."""

    def __init__(self, sheet: Sheet, regions: Regions, face: FaceView | None) -> None:
        self.sheet, self.regions, self.face = sheet, regions, face
        faces = [one for one in regions.faces if not (face and face.circle.contains(one))]
        styles = [style_of(one, sheet.hatches) for one in faces]
        texts = shapely.MultiPoint([(text.place.real, text.place.imag) for text in sheet.texts])
        metal = shapely.MultiPolygon([one for one, style in zip(faces, styles, strict=True) if style is not None])
        self.frames, kept = [], []
        for group in touching([one.exterior for one in faces]):
            island = shapely.union_all([faces[i] for i in group])
            bare = all(styles[i] is None for i in group) and island.geom_type == "Polygon"
            if bare and _is_frame(island, len(group), texts, metal):
                self.frames.append(island)
            else:
                kept += [(faces[i], styles[i], len(group) == 1) for i in group]
        inside = shapely.union_all([shapely.Polygon(ring) for one, _, _ in kept for ring in one.interiors])
        self.faces = [
            (one, style, alone)
            for one, style, alone in kept
            if style is not None or not ((is_box(one) and one.intersects(texts) and not alone) or inside.contains(one))
        ]

    def axes(self, default: complex) -> list[SheetAxis]:
        """All that might be the axis. `default` is the direction of the one through the origin."""
        sheet, face = self.sheet, self.face
        lone = [edge for edge in self.regions.loose if not edge.bulge] + sheet.broken_lines
        axes = [*self._mirrors(), SheetAxis(0j, default, "origin")]
        drawn: dict[Evidence, list[Edge]] = {
            "centre line": [*sheet.centre_lines, *_dashed(lone, self.regions.close)],
            "line": lone,
        }
        for evidence, lines in drawn.items():
            lines = [
                one for one in lines if not face or max(abs(end - face.centre) for end in one[:2]) > face.diameter * 0.7
            ]
            axes += [SheetAxis.along(one, evidence) for one in sorted(lines, key=lambda one: -one.length)[:MOST_LINES]]
        for start, end, _, way in sheet.dimensions:
            if way:
                axis = SheetAxis.of((start + end) / 2, way, "dimension")
                place = complex(axis.placed(np.array(start)))
                axes.append(axis._replace(span=(place.imag, place.imag), radius=abs(place.real)))
        return axes

    def _mirrors(self) -> Iterator[SheetAxis]:
        """Between equal regions, or equal groups of them: one half may be cut through a bolt hole."""
        shapes = [one for one, _, _ in self.faces]
        groups = [shapely.union_all([shapes[i] for i in group]) for group in touching(shapes) if len(group) > 1]
        largest, found = sorted([*shapes, *groups], key=lambda one: -one.area)[:MOST_FACES], list[SheetAxis]()
        for first, second in itertools.combinations(largest, 2):
            near, far = (complex(one.centroid.x, one.centroid.y) for one in (first, second))
            if abs(first.area / second.area - 1) < 1e-3 and not first.intersects(second):
                axis = SheetAxis.of((near + far) / 2, 1j * (far - near), "mirror")
                mirrored = axis.shape(first).symmetric_difference(axis.shape(second, -1)).area < 0.01 * first.area
                if mirrored and not any(axis.is_on(one, self.regions.close) for one in found):
                    found.append(axis)
                    yield axis

    def views(self, axis: SheetAxis) -> list[View]:
        """The sections about an axis. The two halves of one count once."""
        close, views = 10 * self.regions.close, []
        placed = [(axis.shape(one), one, style, alone) for one, style, alone in self.faces]
        for side in (1, -1):
            beside: list[Region] = []
            for shape, face, style, alone in placed:
                inner, outer = sorted(side * np.array(shape.bounds[::2]))
                solid = (alone or style is not None) and outer > close
                paper = axis.evidence == "origin" and is_box(face)  # an empty frame often begins at the origin
                if inner > close or (solid and inner > -close and not paper):
                    beside.append((face, style))
                elif solid and side > 0 and axis.evidence in ("key", "centre line") and _is_symmetric(shape):
                    views.append(View(axis, shapely.Polygon(face.exterior), 1, hatched=style is not None, full=True))
            beside += holes_between(axis, side, beside, close) if 1 < len(beside) < MOST_FACES else []
            for group in touching([face for face, _ in beside]):
                views += pieces(axis, side, [beside[i] for i in group])
        return [one for one in paired(views) if _lies_along(one)]


def _dashed(lines: Sequence[Edge], close: float) -> Iterator[Edge]:
    """Centre lines that are saved as their dashes: long and short ones in turn, along x or y."""
    for way in (1, 1j):
        rows = defaultdict(list)
        for start, end in ((one.start / way, one.end / way) for one in lines):
            if abs(start.imag - end.imag) < close:
                rows[round(start.imag / close / 10)].append((*sorted((start.real, end.real)), start.imag))
        for row in rows.values():
            firsts, lasts, offsets = np.array(sorted(row)).T
            lengths = lasts - firsts
            if (
                len(row) > 3
                and lengths.sum() > (lasts[-1] - firsts[0]) / 2
                and lengths[1:-1].max() > 2 * lengths[1:-1].min()
            ):
                yield Edge(complex(firsts[0], offsets[0]) * way, complex(lasts[-1], offsets[0]) * way)


def _is_frame(island: Any, regions: int, texts: Any, metal: Any) -> bool:
    """A box round other things. A ring's passage is convex, and has no hatch and no text beside it."""
    held = [shapely.Polygon(ring) for ring in island.interiors]
    plain = all(one.area > 0.8 * one.convex_hull.area and not one.intersects(metal) for one in held)
    return bool(held) and is_box(island) and (regions > 1 or not plain or island.intersects(texts))


def _is_symmetric(shape: Any) -> bool:
    return bool(shape.symmetric_difference(shapely.transform(shape, lambda xy: xy * [-1, 1])).area < 0.01 * shape.area)


def _lies_along(view: View) -> bool:
    """A centre line runs beside its section. A plain line counts only if it also passes both ends, as one would."""
    (low, high), (_, first, _, last) = view.axis.span, view.shape.bounds
    if view.axis.evidence == "dimension":  # a bolt hole's diameter is about another axis
        inner, outer, near = view.shape.bounds[0], view.diameter / 2, 1e-3 * view.diameter
        return bool(max(inner, outer / 5) - near < view.axis.radius < outer + near and first - near < low < last + near)
    if view.axis.evidence == "line":
        return bool(min(first - low, high - last) / view.length > 0.02 and high - low < view.length + view.diameter)
    return bool(low < last and high > first and (view.full or view.axis.evidence != "mirror"))
