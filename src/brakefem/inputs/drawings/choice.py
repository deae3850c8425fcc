"""Choose the rotor among the views of a sheet, or say why that cannot be done."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple, get_args

import numpy as np
import shapely

from brakefem.errors import InputError
from brakefem.inputs.drawings.face_view import FaceView, face_view
from brakefem.inputs.drawings.finder import Finder
from brakefem.inputs.drawings.hatching import hatched_regions, without_hatch_lines
from brakefem.inputs.drawings.options import Fits, Options
from brakefem.inputs.drawings.regions import Joining, Regions
from brakefem.inputs.drawings.scale import is_brake_size
from brakefem.inputs.drawings.sheet import MOST_EDGES, ONE_LAYER, TOO_MANY_EDGES, Sheet
from brakefem.inputs.drawings.unmarked import CURE, turns_about_x
from brakefem.inputs.drawings.views import SheetAxis, View, is_box

SPECK = 2e-3
"""Of the largest section's area. One that is smaller is an arrowhead or a mark."""
NOMINAL = 0.15
"""Metres: the radius at which a section is judged by its shape, before its scale is known."""
FEWEST_OPENINGS = 3
"""A round contour with fewer may be the bubble of a detail."""


class Choice(NamedTuple):
    """A section, a face view, or both. `zoom` is the size at which the section is drawn, over that of the face view."""

    regions: Regions
    view: View | None
    face: FaceView | None
    beside: float = 0.0
    """The hatched area that is left out within the section's reach, as a share of its own."""

    @property
    def zoom(self) -> float:
        view, face = self.view, self.face
        return view.diameter / face.diameter if view and face and not _has_size_of(face, view) else 1.0


def chosen(sheet: Sheet, options: Options, fits: Fits) -> Choice:
    """A line across the section that bounds no hole is passed over. Lines that overshoot or overlap are cut at each
    other only if nothing is found without that.
    """
    if len(sheet.edges) > MOST_EDGES:
        raise InputError(TOO_MANY_EDGES)
    sheet, faults = without_hatch_lines(sheet), []
    face = face_view(Regions(sheet.edges, sheet.size))
    for joining in get_args(Joining):
        finder = Finder(sheet, hatched_regions(sheet, joining), face)
        axes = _axes(finder, options)
        views = [view for axis in axes for view in finder.views(axis)]
        best = _likeliest(finder, [one for one in views if not one.branched], options, fits)
        if _turns_about_x(finder, best, options, fits):
            return chosen(sheet, options._replace(axis="x"), fits)
        if fault := _fault(finder, axes, views, best):
            faults.append(fault)
        else:
            view = _only(sheet, best, options)
            if face and not _is_face_of(face, view):
                _refuse_other_face(sheet, face, view, options)
                face = None
            return Choice(finder.regions, view, face, _hatched_beside(finder, view))
    if face and not any(one.hatched and _is_face_of(face, one) for one in views):
        return Choice(finder.regions, None, face)
    raise faults[1]


def _hatched_beside(finder: Finder, view: View) -> float:
    metal = shapely.union_all([face for face, style, _ in finder.faces if style is not None])
    _, low, radius, high = view.shape.bounds
    reach = shapely.box(0, low - radius / 2, radius, high + radius / 2)
    return float(((view.axis.shape(metal, view.side) & reach) - view.shape).area / view.shape.area)


def _has_size_of(face: FaceView, view: View) -> bool:
    return abs(face.diameter / view.diameter - 1) < 0.03


def _is_face_of(face: FaceView, view: View) -> bool:
    """At another scale, the bore is still the same share of the diameter."""
    alike = (view.hatched or _is_marked(view)) and face.has_bore(2 * view.shape.bounds[0] / view.diameter)
    return _has_size_of(face, view) or alike


def _refuse_other_face(sheet: Sheet, face: FaceView, view: View, options: Options) -> None:
    """Its openings would be lost. A `body` or `holes` that is given says that the section stands alone."""
    if len(face.openings) >= FEWEST_OPENINGS and options.body is None and options.holes is None:
        raise InputError(
            f"its face view about {sheet.where(face.centre)} is {face.diameter:.5g} across and its section "
            f"{view.diameter:.5g}, and their bores do not show them to be one rotor at two scales. If they are, draw "
            'both at one scale. If not, take the section alone, as in drawing = { file = "...", body = 1 }.'
        )


def _is_marked(view: View) -> bool:
    """Two bare boxes that mirror each other may be anything."""
    paired = view.full and (view.hatched or not is_box(view.drawn))
    return paired or view.axis.evidence in ("key", "centre line", "dimension")


def _axes(finder: Finder, options: Options) -> list[SheetAxis]:
    """Those that the keys `axis` and `origin` leave."""
    plane = finder.sheet.plane
    if options.axis and options.axis not in plane.axes:
        others = " or ".join(f'axis = "{name}"' for name in plane.axes)
        raise InputError(f"the section has no length along {options.axis}, so that is not its axis. State {others}.")
    way = plane.axes[options.axis] if options.axis else 1j
    axes = [one for one in finder.axes(way) if not options.axis or abs((one.direction / way).imag) < 1e-4]
    if not options.origin:
        return axes
    origin = complex(plane.flat(np.array([*options.origin, 0][:3]))) / (options.unit or finder.sheet.unit or 1e-3)
    drawn = [one for one in axes if one.evidence == "centre line"]
    ways = [one.direction for one in drawn if abs(one.placed(np.array(origin)).real) < 10 * finder.regions.close]
    return [SheetAxis(origin, (ways or [way])[0], "key")]


def _turns_about_x(finder: Finder, best: Sequence[View], options: Options, fits: Fits) -> bool:
    """If nothing on the sheet gives the axis. The origin of a sheet with a frame is the corner of the paper."""
    sheet = finder.sheet
    if options.axis or "x" not in sheet.plane.axes or sheet.centre_lines or (finder.frames and not options.origin):
        return False
    if any(one.axis.evidence not in ("origin", "key") for one in best):
        return False
    axes = [one for one in _axes(finder, options._replace(axis="x")) if one.evidence in ("origin", "key")]
    turned = _likeliest(finder, [one for one in finder.views(axes[0]) if not one.branched], options, fits)
    metres = (options.unit or sheet.unit or 1e-3) * (options.scale or 1)
    about_x, about_y = (some[0].outline(finder.regions, metres) if some else None for some in (turned, best))
    return turns_about_x(about_x, about_y, fits)


def _likeliest(finder: Finder, views: list[View], options: Options, fits: Fits) -> list[View]:
    """Each test leaves those that pass it, unless none does."""
    metres, face = (options.unit or finder.sheet.unit or 1e-3) * (options.scale or 1), finder.face

    def kept(test: Callable[[View], object]) -> list[View]:
        return [view for view in views if test(view)] or views

    if face:
        views = [
            one
            for one in views
            if _is_face_of(face, one)
            or (_is_marked(one) and one.diameter > face.diameter)
            or one.length > face.diameter
            or one.shape.area > face.circle.area
        ]
    views = kept(lambda one: one.length < 0.8 * one.diameter)
    views = kept(
        lambda one: is_brake_size(one.diameter * metres) or (_is_marked(one) and one.diameter > finder.sheet.size / 8)
    )
    largest = max((one.shape.area for one in views), default=0)
    views = kept(lambda one: one.shape.area > SPECK * largest)
    views = kept(lambda one: one.hatched and one.shape.area > 10 * SPECK * largest)
    views = kept(_is_marked)
    views = kept(lambda one: fits(one.outline(finder.regions, 2 * NOMINAL / one.diameter)))
    views = kept(lambda one: one.shape.area > 0.99 * one.drawn.area)  # what crosses the axis may be a side view
    marked = [one for one in views if _is_marked(one)]
    views = kept(lambda one: not any(_is_part_of(one, other, finder.regions.close) for other in marked))
    distinct: list[View] = []
    for view in sorted(
        views, key=lambda one: (-round(one.shape.area / largest, 3), one.axis.evidence != "centre line")
    ):
        same = (one.axis.is_on(view.axis, finder.regions.close) and _is_same(one, view) for one in distinct)
        distinct += [] if any(same) else [view]
    return distinct


def _is_part_of(one: View, other: View, close: float) -> bool:
    """A hole's centre line passes for an axis, but leaves metal over that the true one accounts for."""
    if one.axis.is_on(other.axis, close) and (one.full or not other.full):
        return False
    return other.covers(one) and not one.covers(other)


def _is_same(one: View, other: View) -> bool:
    return bool(one.shape.symmetric_difference(other.shape).area < 1e-3 * one.shape.area)


def _only(sheet: Sheet, views: Sequence[View], options: Options) -> View:
    if options.body is None and len(views) == 1:
        return views[0]
    if isinstance(options.body, int) and options.body <= len(views):
        return views[options.body - 1]
    listed = "; ".join(
        f"body = {number} is {view.diameter:.5g} across and has an area of {view.shape.area:.4g}, about "
        f"{sheet.where(complex(*view.drawn.centroid.coords[0]))}, with its axis through {sheet.where(view.axis.point)}"
        for number, view in enumerate(views[:6], 1)
    )
    raise InputError(
        f"the drawing has {len(views)} closed contours that could be the section. Pick one with `drawing.body`: "
        f"{listed}. {ONE_LAYER}"
    )


def _fault(finder: Finder, axes: Sequence[SheetAxis], views: Sequence[View], best: Sequence[View]) -> InputError | None:
    """What is wrong with a contour that is likelier the section than the `best` are."""
    sheet, found = finder.sheet, best[0] if best else None
    if found and found.axis.evidence == "origin" and any(_starts_at_origin(frame, found) for frame in finder.frames):
        return InputError(
            "the section is placed on a drawing sheet, and has no centre line. Draw one, or give a point of the axis, "
            'as in drawing = { file = "...", origin = ["100 mm", "0 mm"] }.'
        )
    if found and found.hatched:
        return None
    least = 0.8 * found.drawn.length if found else 0
    for chain in finder.regions.open_chains()[:1]:
        if chain.length > least:
            start, end = (complex(*chain.coords[i]) for i in (0, -1))
            return InputError(
                f"the contour is open: it ends at {sheet.where(start)}, and again {abs(end - start):.3g} away, at "
                f"{sheet.where(end)}. Join the lines there."
            )
    for view in sorted(views, key=lambda one: -one.shape.area):
        if view.branched and (not found or _is_rival(view, found)):
            first, second = sorted(view.gaps, key=lambda one: -one.area)[:2]
            point = complex(*shapely.shortest_line(first, second).coords[0])
            place = complex(view.axis.on_sheet(np.array(point), view.side))
            return InputError(
                f"lines branch or cross at {sheet.where(place)}, and no hatch shows which regions are metal. Hatch the "
                f"section, or leave only its outline. {ONE_LAYER}"
            )
    if found:
        return None
    for face, _, _ in sorted(finder.faces, key=lambda one: -one[0].area)[:1]:
        low, _, high, _ = (
            next(one for one in axes if one.evidence in ("key", "origin") or one is axes[-1]).shape(face).bounds
        )
        return InputError(
            f"the section crosses the axis: it runs from {low:.6g} to {high:.6g} across it, and has no centre line. "
            f"{CURE}"
        )
    gap = finder.regions.narrowest_gap()
    ends = f" Two of them end {abs(gap[1] - gap[0]):.3g} apart, at {sheet.where(gap[0])}." if gap else ""
    return InputError(
        f"the drawing has no closed contour{' but a frame' * bool(finder.frames)}. Join the section's lines.{ends}"
    )


def _is_rival(view: View, found: View) -> bool:
    """What was found may be a detail further out, or a piece of the view that turns about the centre line of a hole."""
    if view.axis == found.axis:
        return bool(view.shape.area > found.shape.area or view.diameter < 2 * found.shape.bounds[0])
    return view.axis.evidence == "centre line" and view.covers(found) and not found.covers(view)


def _starts_at_origin(frame: shapely.Polygon, view: View) -> bool:
    """The origin is then the corner of the paper, and no point of the axis."""
    left, low, right, _ = frame.bounds
    return bool(max(abs(left), abs(low)) < 0.1 * (right - left) and left >= 0 and frame.envelope.contains(view.drawn))
