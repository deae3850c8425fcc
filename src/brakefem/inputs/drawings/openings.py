"""How deep the openings of a face view go. The section tells, where it is cut through one, or else the key `depths`."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely

from brakefem.errors import InputError
from brakefem.inputs.drawings.edges import Edge
from brakefem.inputs.drawings.face_view import FaceView
from brakefem.inputs.drawings.hatching import style_of
from brakefem.inputs.drawings.holes import SAME, Loop, Row, rows_among
from brakefem.inputs.drawings.kernel import MM
from brakefem.inputs.drawings.outline import Outline
from brakefem.inputs.drawings.regions import Regions
from brakefem.inputs.drawings.sheet import Hatch, Sheet
from brakefem.inputs.drawings.solid import MASS_ERROR, THROUGH, Cut
from brakefem.inputs.drawings.views import View
from brakefem.inputs.remarks import Remarks, counted

GROOVE = 0.04
"""Of the radius. A narrower opening that is not round, and does not part the section, is a groove."""
SUNKEN = 0.5
"""Assumed, to tell whether it matters: the share of the thickness that a pocket round a hole takes."""
_POCKET = re.compile(
    r"[↧⌴▼]|\\U\+(?:21A7|2334)|\\f(?:am)?gdt[^;]*;x|\b(?:deep\b|depth|dp\b|blind|pocket|recess|dimple|engrav|etch"
    r"|tief|tasche|sackloch|gravur|profond|borgne|profund)",
    re.IGNORECASE,
)
"""In a note or in the name of a layer."""


class Pattern(NamedTuple):
    """Like openings between two radii. Each has this `area` and `width`. For `sunken`, see `FaceView`."""

    loops: list[Loop]
    inner: float
    outer: float
    area: float
    width: float
    is_round: bool
    sunken: bool

    def __str__(self) -> str:
        circle = (self.inner + self.outer) / MM
        return f"{len(self.loops)} of {self.width / MM:.3g} mm wide on a circle of {circle:.4g} mm"

    def volume(self, section: Outline) -> float:
        """That they take if they go through."""
        return len(self.loops) * self.area * section.width((self.inner + self.outer) / 2)


class Openings(NamedTuple):
    """The `section` with its pockets filled, and the `cuts` that make the rotor of that.

    `rows` and `gaps` are what the section shows and the face view does not. `found` has words for the user.
    """

    section: Outline
    cuts: list[Cut]
    rows: list[Row]
    gaps: list[Any]
    found: list[str]


def loop_of(regions: Regions, ring: Any, centre: complex, metres: float) -> Loop:
    edges = [
        Edge(metres * (start - centre), metres * (end - centre), bulge) for start, end, bulge in regions.border(ring)
    ]
    return Outline.of(edges).edges


def patterns_in(regions: Regions, face: FaceView, metres: float, hatches: Sequence[Hatch]) -> list[Pattern]:
    """From the axis outwards. A hatched shape is a vane that is cut, and no opening."""
    patterns = list[Pattern]()
    for shape in (*map(shapely.Polygon, face.openings), *face.sunken):
        if style_of(shape, hatches) is not None:
            continue
        whole, sunken = shapely.Polygon(shape.exterior), any(shape is one for one in face.sunken)
        inner = metres * whole.distance(shapely.Point(face.centre.real, face.centre.imag))
        outer = metres * float(np.abs(np.array(whole.exterior.coords) @ [1, 1j] - face.centre).max())
        width = 2 * metres * shapely.maximum_inscribed_circle(whole, 1e-3 * whole.length).length
        is_round = 4 * math.pi * whole.area > 0.95 * whole.length**2
        new = Pattern([], inner, outer, metres**2 * shape.area, outer - inner if is_round else width, is_round, sunken)
        alike = [one for one in patterns if abs(one.inner - inner) + abs(one.outer - outer) < 2 * SAME]
        alike = [one for one in alike if math.isclose(one.area, new.area, rel_tol=0.02) and one.sunken == sunken]
        patterns += [] if alike else [new]
        (alike or [new])[0].loops.append(loop_of(regions, shape.exterior, face.centre, metres))
    return sorted(patterns, key=lambda one: (round((one.inner + one.outer) / 2 / SAME), one.width))


def plate_section(rim: Loop, bore: Loop) -> Outline:
    """Of any thickness. It serves to weigh the openings of a face view that stands alone."""
    inner, outer = np.abs(Outline(bore).points).min(), np.abs(Outline(rim).points).max()
    return Outline.through([inner, outer, outer + 1j * MM, inner + 1j * MM])


def pocket_shown(sheet: Sheet, view: View | None) -> str | None:
    """In words, a sign that some opening does not go through."""
    for kind, names in (("says", sheet.notes), ("has the layer", sheet.layers)):
        for words in names:
            if _POCKET.search(words.replace("_", " ")):
                return f'it {kind} "{" ".join(words.split())[:40]}"'
    if view:
        for line in sheet.broken_lines:
            step, middle = np.diff(view.axis.placed(np.array(line[:2])))[0], line.middle
            within = view.drawn.buffer(-1e-4 * view.diameter).contains(shapely.Point(middle.real, middle.imag))
            if within and abs(step.imag) < 1e-3 * abs(step.real):
                return f"the drawing has a hidden floor at {sheet.where(middle)}"
    return None


def openings_cut(
    patterns: Sequence[Pattern],
    section: Outline,
    gaps: Sequence[Any],
    given: Sequence[float] | None,
    sign: str | None,
    remarks: Remarks,
    plate: bool = False,
) -> Openings:
    """The `given` depths override the section's. `sign` is that of `pocket_shown`. A `plate` has no grooves.

    What the drawing leaves open goes through, unless something says otherwise and the mass depends on it.
    """
    rows, left = rows_among(section, gaps)
    metal = section.polygon.difference(shapely.union_all(left)) if left else section.polygon
    depths, shown, floors = list[list[float] | None](), set[Row](), list[Any]()
    for one in patterns:
        parted = {row for row in rows if one.inner < (row.inner + row.outer) / 2 < one.outer and not one.sunken}
        groove = not (plate and not one.sunken) and not one.is_round and one.width < GROOVE * section.radii[1]
        recesses = {} if parted or groove else _recesses(one, metal)
        depths.append([THROUGH] if parted else [] if groove else list(recesses) or None)
        shown, floors = shown | parted, [*floors, *recesses.values()]
    if floors:
        filled = shapely.union_all([section.polygon, *floors], grid_size=1e-9)
        section = Outline.around(filled) if filled.area > (1 + 1e-6) * section.area else section
        left = [gap for gap in left if gap.difference(shapely.union_all(floors)).area > 0.01 * gap.area]
    if given is not None:
        if len(given) != len(patterns):
            raise _unclear(f"`depths` has {counted(len(given), 'value')}", patterns, depths)
        depths = [[depth] * bool(depth) for depth in given]
    elif None in depths:
        _weigh(patterns, depths, section, sign, remarks, plate)
    settled = [[THROUGH] * (not one.sunken) if own is None else own for one, own in zip(patterns, depths, strict=True)]
    cuts = [Cut(loop, depth) for one, own in zip(patterns, settled, strict=True) for depth in own for loop in one.loops]
    return Openings(section, cuts, [row for row in rows if row not in shown], left, _in_words(patterns, settled))


def _recesses(pattern: Pattern, metal: Any) -> dict[float, Any]:
    """By their mean depth: what the section lacks at one or both of its surfaces, between the radii of the openings."""
    near = shapely.box(pattern.inner - 5 * SAME, -1e3, pattern.outer + 5 * SAME, 1e3).intersection(metal)
    sides: dict[int, list[Any]] = {1: [], -1: []}
    for piece in shapely.get_parts(near.convex_hull.difference(near)) if near.area else ():
        inner, _, outer, _ = piece.bounds
        within = pattern.inner - 2 * SAME < inner and outer < pattern.outer + 2 * SAME
        if within and piece.area > SAME * piece.length / 2 and piece.dwithin(near.convex_hull.exterior, 1e-9):
            sides[1 if piece.centroid.y > near.convex_hull.centroid.y else -1].append(piece)
    recesses = {}
    for sense, pieces in sides.items():
        if pieces:
            inner, _, outer, _ = (recess := shapely.union_all(pieces)).bounds
            if not pattern.is_round or outer - inner > 0.9 * pattern.width:
                recesses[sense * round(recess.area / (outer - inner), 7)] = recess
    return recesses


def _weigh(
    patterns: Sequence[Pattern],
    depths: Sequence[list[float] | None],
    section: Outline,
    sign: str | None,
    remarks: Remarks,
    plate: bool,
) -> None:
    """Of the openings whose depth is None: refuse them, or say that they are taken to go through."""
    unknown = [one for one, own in zip(patterns, depths, strict=True) if own is None]
    mass = section.volume - sum(one.volume(section) for one in patterns if not one.sunken)
    holes, floors = (sum(one.volume(section) for one in unknown if one.sunken == kind) / mass for kind in (False, True))
    if SUNKEN * floors > MASS_ERROR:
        raise _unclear("the face view has pockets of unknown depth, around a hole or at the rim", patterns, depths)
    if holes > MASS_ERROR:
        if sign:
            raise _unclear(f"{sign}, so some openings of its face view may be blind", patterns, depths)
        (remarks.note if plate else remarks.warn)(
            f"The drawing does not show the depth of {sum(len(one.loops) for one in unknown if not one.sunken)} "
            f"openings of its face view. They are taken to go through, and the rotor would be {100 * holes:.2g} % "
            f"heavier without them. Confirm or correct that with {_advice(patterns, depths)}."
        )


def _advice(patterns: Sequence[Pattern], depths: Sequence[list[float] | None]) -> str:
    def word(pattern: Pattern, own: list[float] | None) -> str:
        depth = (MM if pattern.sunken else THROUGH) if own is None else own[0] if own else 0.0
        return '"through"' if depth == THROUGH else f'"{depth / MM:.4g} mm"'

    return f"depths = [{', '.join(map(word, patterns, depths))}]"


def _unclear(fault: str, patterns: Sequence[Pattern], depths: Sequence[list[float] | None]) -> InputError:
    if not patterns:
        return InputError("the drawing has no face view with openings. Remove `depths`.")
    return InputError(
        f"{fault}. From the axis outwards its openings are {'; '.join(map(str, patterns))}. Give each set "
        f'"through" or its depth, as in drawing = {{ file = "...", {_advice(patterns, depths)} }}.'
    )


def _in_words(patterns: Sequence[Pattern], depths: Sequence[list[float]]) -> list[str]:
    pairs = list(zip(patterns, depths, strict=True))
    through, filled = (sum(len(one.loops) for one, own in pairs if own == kind) for kind in ([THROUGH], []))
    blind = [f"{one} are {abs(deep) / MM:.3g} mm deep" for one, own in pairs for deep in own if deep != THROUGH]
    found = [f"{through} of its face view go through"] * bool(through) + blind
    return found + [f"{filled} are taken for grooves or counterbores, and filled"] * bool(filled)
