"""Find the sections on a sheet: the regions that are metal, and the axis that each turns about."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np
import shapely

from brakefem.inputs.drawings.edges import Edge
from brakefem.inputs.drawings.face_view import FaceView
from brakefem.inputs.drawings.hatching import style_of
from brakefem.inputs.drawings.outline import Outline
from brakefem.inputs.drawings.regions import Regions, touching
from brakefem.inputs.drawings.sheet import Sheet

Evidence = Literal["key", "centre line", "mirror", "origin", "line"]
MOST_LINES, MOST_FACES = 24, 40
"""The longest lines that are tried as the axis, and the largest regions that are tried as mirror images."""
FAR = 1e10


class SheetAxis(NamedTuple):
    """Through a `point`, along a unit `direction`. A line that is drawn has the axial places `span`."""

    point: complex
    direction: complex
    evidence: Evidence
    span: tuple[float, float] = (-FAR, FAR)

    @classmethod
    def of(cls, point: complex, direction: complex, evidence: Evidence) -> SheetAxis:
        """Axial places are then the file's own coordinates, if the axis is parallel to one of those."""
        way = complex(np.round(direction / abs(direction), 6))
        way = (way if round(way.real + way.imag, 3) > 0 else -way) / abs(way)
        return cls(point - (point / way).real * way, way, evidence)

    @classmethod
    def along(cls, line: Edge, evidence: Evidence) -> SheetAxis:
        axis = cls.of(line.start, line.end - line.start, evidence)
        low, high = sorted(axis.placed(np.array(line[:2])).imag.tolist())
        return axis._replace(span=(low, high))

    def placed(self, points: np.ndarray) -> np.ndarray:
        """Points of the sheet as radius + i·axial, where the radius has a sign."""
        return np.asarray((points - self.point) * 1j / self.direction)

    def shape(self, shape: Any, side: int = 1) -> Any:
        def moved(coordinates: np.ndarray) -> np.ndarray:
            points = self.placed(coordinates @ [1, 1j])
            return np.c_[side * points.real, points.imag]

        return shapely.transform(shape, moved)

    def is_on(self, other: SheetAxis, close: float) -> bool:
        parallel = abs((other.direction / self.direction).imag) < 1e-4
        return bool(parallel and abs(self.placed(np.array(other.point)).real) < 10 * close)


@dataclass(frozen=True, eq=False)
class View:
    """Half a section. `drawn` is its region on the sheet, and `side` the sign of its radius there.

    `gaps` are what is not metal within it, in radius and axial place: holes and passages. It is `full` if its other
    half is drawn too, and `whole` if one half has no gap. A `branched` one has several regions and no hatch.
    """

    axis: SheetAxis
    drawn: Any
    side: int
    gaps: tuple[Any, ...] = ()
    hatched: bool = False
    branched: bool = False
    full: bool = False
    whole: bool = False

    @cached_property
    def shape(self) -> Any:
        """In radius and axial place."""
        return self.axis.shape(self.drawn, self.side).intersection(shapely.box(0, -FAR, FAR, FAR))

    @property
    def diameter(self) -> float:
        return float(2 * self.shape.bounds[2])

    @property
    def length(self) -> float:
        return float(self.shape.bounds[3] - self.shape.bounds[1])

    def outline(self, regions: Regions, metres: float) -> Outline:
        """`metres` are those in one unit of the sheet."""
        if self.shape.area < 0.99 * self.drawn.area:  # it crosses the axis
            return Outline.around(shapely.transform(self.shape, lambda points: points * metres))
        edges = regions.border(self.drawn.exterior)
        ends = metres * self.axis.placed(np.array([edge[:2] for edge in edges]))
        ends = np.abs(ends.real) + 1j * ends.imag
        pairs = zip(ends.tolist(), edges, strict=True)
        return Outline.of([Edge(start, end, self.side * one.bulge) for (start, end), one in pairs])


def is_box(shape: Any) -> bool:
    return bool(shapely.Polygon(shape.exterior).area > 0.98 * shape.minimum_rotated_rectangle.area)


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
        drawn: dict[Evidence, list[Edge]] = {"centre line": sheet.centre_lines, "line": lone}
        for evidence, lines in drawn.items():
            lines = [
                one for one in lines if not face or max(abs(end - face.centre) for end in one[:2]) > face.diameter * 0.7
            ]
            axes += [SheetAxis.along(one, evidence) for one in sorted(lines, key=lambda one: -one.length)[:MOST_LINES]]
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
            beside = []
            for shape, face, style, alone in placed:
                inner, outer = sorted(side * np.array(shape.bounds[::2]))
                solid = (alone or style is not None) and outer > close
                if inner > close or (solid and inner > -close):
                    beside.append((face, style))
                elif solid and side > 0 and axis.evidence in ("key", "centre line") and _is_symmetric(shape):
                    views.append(View(axis, shapely.Polygon(face.exterior), 1, hatched=style is not None, full=True))
            for group in touching([face for face, _ in beside]):
                views += _pieces(axis, side, [beside[i] for i in group])
        return [one for one in _paired(views) if _lies_along(one)]


def _is_frame(island: Any, regions: int, texts: Any, metal: Any) -> bool:
    """A box round other things. A ring's passage is convex, and has no hatch and no text beside it."""
    held = [shapely.Polygon(ring) for ring in island.interiors]
    plain = all(one.area > 0.8 * one.convex_hull.area and not one.intersects(metal) for one in held)
    return bool(held) and is_box(island) and (regions > 1 or not plain or island.intersects(texts))


def _is_symmetric(shape: Any) -> bool:
    return bool(shape.symmetric_difference(shapely.transform(shape, lambda xy: xy * [-1, 1])).area < 0.01 * shape.area)


def _pieces(axis: SheetAxis, side: int, faces: Sequence[tuple[Any, str | None]]) -> Iterator[View]:
    """Of regions that touch. Parts with different hatches are offered alone and together."""

    def view(filled: Any, gaps: Sequence[Any], **kind: bool) -> View:
        placed = tuple(axis.shape(gap, side) for gap in gaps if gap.area > 1e-6 * filled.area)
        return View(axis, filled, side, placed, whole=not placed, **kind)

    styles = list(dict.fromkeys(style for _, style in faces if style is not None))
    if not styles:
        shapes = [face for face, _ in faces]
        whole = max(shapely.get_parts(shapely.union_all(shapes)), key=lambda one: one.area)
        gaps = shapes if len(shapes) > 1 else [shapely.Polygon(ring) for ring in whole.interiors]
        yield view(shapely.Polygon(whole.exterior), gaps, branched=len(shapes) > 1)
    for some in [*([style] for style in styles), *[styles] * (len(styles) > 1)]:
        metal = shapely.union_all([face for face, style in faces if style in some])
        parts, hull = shapely.get_parts(metal), metal.convex_hull.buffer(1e-6 * metal.length)
        bare = shapely.get_parts(
            shapely.union_all([face for face, style in faces if style is None and hull.covers(face)])
        )
        bridges = [one for one in bare if sum(one.intersection(part).length > 0 for part in parts) > 1]
        for part in shapely.get_parts(shapely.union_all([metal, *bridges])):
            filled = shapely.Polygon(part.exterior)
            yield view(filled, shapely.get_parts(filled.difference(metal)), hatched=True)


def _paired(views: Sequence[View]) -> list[View]:
    """A half takes in what lies in its mirror image. What that lacks are gaps too."""
    left, found = sorted(views, key=lambda one: (one.branched, -float(f"{one.shape.area:.4g}"), -one.side)), []
    while left:
        view = left.pop(0)
        twins = [
            one
            for one in left
            if one.side != view.side and one.shape.difference(view.shape).area < 0.02 * one.shape.area
        ]
        other = shapely.union_all([one.shape for one in twins])
        if twins and other.area > 0.4 * view.shape.area and other.envelope.area > 0.9 * view.shape.envelope.area:
            lacking = [one for one in shapely.get_parts(view.shape.difference(other)) if one.area > 0.01 * other.area]
            gaps = (*view.gaps, *lacking, *(gap for one in twins for gap in one.gaps))
            whole = view.whole or (len(twins) == 1 and twins[0].whole and not lacking)
            view, left = replace(view, gaps=gaps, full=True, whole=whole), [one for one in left if one not in twins]
        found.append(view)
    return found


def _lies_along(view: View) -> bool:
    """A centre line runs beside its section. A plain line counts only if it also passes both ends, as one would."""
    (low, high), (_, first, _, last) = view.axis.span, view.shape.bounds
    if view.axis.evidence == "line":
        return bool(min(first - low, high - last) / view.length > 0.02 and high - low < view.length + view.diameter)
    return bool(low < last and high > first and (view.full or view.axis.evidence != "mirror"))
