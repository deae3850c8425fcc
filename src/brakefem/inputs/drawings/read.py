"""Read a drawing of any format, once for each version of its file."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from brakefem.errors import InputError
from brakefem.inputs.drawings.choice import Choice, chosen
from brakefem.inputs.drawings.holes import Row, are_slight, counted_loops, uncounted
from brakefem.inputs.drawings.kernel import MM
from brakefem.inputs.drawings.openings import Openings, loop_of, openings_cut, patterns_in, plate_section, pocket_shown
from brakefem.inputs.drawings.options import Options, Sought
from brakefem.inputs.drawings.outline import Outline
from brakefem.inputs.drawings.regions import Regions
from brakefem.inputs.drawings.scale import scale_shown, unclear_scale, unit_of
from brakefem.inputs.drawings.sheet import ONE_LAYER, Sheet
from brakefem.inputs.drawings.solid import THROUGH, Cut, Drilled, Measured, Plate, Request, Solid, measured
from brakefem.inputs.drawings.step import checked_unit
from brakefem.inputs.drawings.strokes import edges_of, plane_of, size_of
from brakefem.inputs.drawings.suffixes import STEP
from brakefem.inputs.drawings.surface import Surface
from brakefem.inputs.drawings.views import View, is_box
from brakefem.inputs.remarks import Remarks, counted

REVOLVED = 2e-4
"""A solid whose volume is within this share of its revolved section's is taken for that."""
LEFT_OUT = 0.05
"""Of a section's area. Hatched parts that are smaller together are arrowheads or bolts."""
_VANES = re.compile(
    r"\d\s*(?:x\s*)?(?:\w+ )?(?:vanes|pillars|ribs|fins|rippen)\b|(?<![\w-])vent(?:ilat)?ed", re.IGNORECASE
)
_AXES = {
    "key": "as `origin` gives it",
    "centre line": "on its centre line",
    "dimension": "in the middle of a diameter's dimension",
    "mirror": "midway between its two halves",
    "origin": "through the origin, as it has no centre line",
    "line": "on a plain line",
}


@dataclass(frozen=True, eq=False)
class Drawn:
    """What a drawing holds, and what its user must be told of how it was taken.

    `gaps` are passages and pockets that a section shows and its body fills, as shapes of Shapely's. With `whole`, its
    other half has none. `filled` are its holes that are too slight to be counted.
    `surface` is that of any solid, even one of revolution. Without `axis_shown`, the axis was assumed.
    `vanes_named` is a text on the sheet which says that the disc has vanes.
    """

    body: Outline | Solid
    remarks: Remarks
    facts: dict[str, str] = field(default_factory=dict)
    gaps: tuple[Any, ...] = ()
    whole: bool = True
    surface: Surface | None = None
    filled: tuple[Row, ...] = ()
    axis_shown: bool = True
    vanes_named: str = ""


@dataclass(frozen=True, eq=False)
class _Face:
    """A face view. Its plate has no thickness unless the sheet also shows it from the side."""

    plate: Plate
    remarks: Remarks
    facts: dict[str, str]


def read_drawing(path: Path, options: Options, sought: Sought, thickness: float | None) -> Drawn:
    """A DXF or STEP file. The `thickness` serves a face view."""
    status = path.stat()
    found = _read_once(path, (status.st_mtime_ns, status.st_size, status.st_ino), options, sought)
    if isinstance(found, str):
        raise InputError(found)
    if isinstance(found, Drawn):
        return found
    if not (thickness := found.plate.thickness or thickness) or thickness < 0:
        raise InputError(
            'the drawing is the face view of a flat rotor. Give its thickness, as in disc.thickness = "4 mm".'
        )
    return _extruded(found, thickness)


@lru_cache(maxsize=16)
def _read_once(path: Path, version: object, options: Options, sought: Sought) -> Drawn | _Face | str:
    """A refusal is kept too, as its message, since checking a case asks for the drawing more than once."""
    try:
        return _read(path, options, sought)
    except InputError as error:
        return str(error)


def _read(path: Path, options: Options, sought: Sought) -> Drawn | _Face:
    if path.suffix.lower() in STEP:
        return _of_step(path, options, sought)
    from brakefem.inputs.drawings.dxf import read_dxf  # which loads ezdxf

    sheet = read_dxf(path, options.layer)
    try:
        return _of_sheet(path.name, sheet, options, sought)
    except InputError as error:
        if len(sheet.layers) > 1 and ONE_LAYER in str(error):
            raise InputError(f"{error} Its layers are: {', '.join(sheet.layers[:20])}.") from None
        raise


@lru_cache(maxsize=16)
def _extruded(face: _Face, thickness: float) -> Drawn:
    found = measured(Request(face.plate._replace(thickness=thickness), Options(axis="z"), True, MM))
    assert isinstance(found, Measured)
    return Drawn(_body(found, MM), face.remarks, face.facts, surface=found.surface)


def _of_step(path: Path, options: Options, sought: Sought) -> Drawn | _Face:
    own = checked_unit(path)
    stretch = (options.unit or own) / own
    found = measured(Request(path, options, sought.flat, scale := MM * stretch * (options.scale or 1)))
    if not isinstance(found, Measured):
        if not found:
            raise InputError("the file contains no solid, face or curve. Export the rotor as a solid.")
        plane = plane_of(found)
        flat = [plane.flat(stroke) * MM / scale / own for stroke in found]
        sheet = Sheet(edges_of(flat, size_of(flat)), size_of(flat), plane, own)
        return _of_sheet(path.name, sheet, options, sought)
    if options.holes is not None or options.depths is not None:
        raise InputError(
            f"the file contains a solid, which has its own holes. Remove `{'depths' if options.depths else 'holes'}`."
        )
    place, way = (
        ", ".join(f"{round(x, 4) + 0:.6g}" for x in one) for one in (1e3 * found.axis.point, found.axis.direction)
    )
    facts = {"axis": f"along ({way}), through ({place}) mm"}
    return Drawn(_body(found, scale), found.remarks, facts, surface=found.surface)


def _body(found: Measured, scale: float) -> Outline | Solid:
    outline = None
    if found.exact:
        regions = Regions(edges_of([one @ [1, 1j] for one in found.exact], found.surface.radius), found.surface.radius)
        whole = max(shapely.get_parts(shapely.union_all(regions.faces)), key=lambda one: one.area, default=None)
        outline = whole and Outline.of(regions.border(whole.exterior))
    if outline and abs(outline.volume / found.volume - 1) < REVOLVED:
        return outline
    return Solid(found.brep, scale, found.volume, found.surface, outline)


def _of_sheet(name: str, sheet: Sheet, options: Options, sought: Sought) -> Drawn | _Face:
    regions, view, face, beside = choice = chosen(sheet, options, sought.fits)
    remarks, across, zoom = Remarks(), view.diameter if view else face.diameter if face else 0.0, choice.zoom
    unit = options.unit or sheet.unit or 1e-3
    scale = options.scale or scale_shown(sheet, _factors(sheet, choice), across, unit, zoom)
    metres = scale * unit_of(name, sheet.unit, options, scale * across, remarks)
    facts = {} if scale == 1 else {"scale": f"the lengths that are drawn were multiplied by {scale:g}"}
    if zoom != 1:
        facts["scale"] = f"the section was multiplied by {scale:g}, and the face view by {scale * zoom:.4g}"
    patterns = patterns_in(regions, face, zoom * metres, sheet.hatches) if face else []
    gaps = tuple(shapely.transform(gap, lambda points: points * metres) for gap in (view.gaps if view else ()))
    evidence = pocket_shown(sheet, view)
    if face and sought.flat and (not view or is_box(view.drawn)):
        if options.holes is not None:
            raise InputError("its face view has all the holes. Remove `holes`.")
        if face.steps and not view:
            raise InputError(
                f"its face view has {counted(face.steps, 'further contour')} around the bore, so the rotor may not be "
                "flat. Export its section or its solid. If it is flat, remove them, or name the layer of its edges."
            )
        rim, bore = (loop_of(regions, one, face.centre, zoom * metres) for one in (face.metal.exterior, face.bore))
        side = view.outline(regions, metres) if view else plate_section(rim, bore)
        cuts = openings_cut(patterns, side, gaps, options.depths, evidence, remarks, plate=True).cuts
        plain = {loop for one in patterns if not one.sunken for loop in one.loops}
        holes = [cut for cut in cuts if cut.depth == THROUGH and cut.loop in plain]
        facts["view"] = f"a face view with {counted(len(cuts) + 1, 'opening')}, about {sheet.where(face.centre)}"
        loops, pockets = (rim, bore, *(cut.loop for cut in holes)), tuple(cut for cut in cuts if cut not in holes)
        return _Face(Plate(loops, metres * view.length if view else 0.0, pockets), remarks, facts)
    if not view:
        raise InputError("the drawing shows a face view, but no section. Export the section.")
    if beside > LEFT_OUT and options.body is None:
        remarks.warn(
            f"{name} has further hatched parts beside the rotor, which the model leaves out. That is right for "
            "linings, the vehicle's hub and a floating hat: confirm it with body = 1. Otherwise hatch them as one."
        )
    way = next(
        (f"along {axis} " for axis, way in sheet.plane.axes.items() if abs(way - view.axis.direction) < 1e-6), ""
    )
    facts["axis"] = f"{way}through {sheet.where(view.axis.point)}, {_AXES[view.axis.evidence]}"
    openings = openings_cut(patterns, view.outline(regions, metres), gaps, options.depths, evidence, remarks)
    drawn = Drawn(openings.section, remarks, facts, tuple(openings.gaps), view.whole or not gaps)
    named = next((text.words for text in sheet.texts if options.body is None and _VANES.search(text.words)), "")
    drawn = replace(drawn, axis_shown=view.axis.evidence != "origin", vanes_named=named[:60])
    return _with_holes(drawn, openings, options.holes, sought)


def _with_holes(drawn: Drawn, openings: Openings, counts: tuple[int, ...] | None, sought: Sought) -> Drawn:
    """A section with holes becomes a solid."""
    outline, cuts, rows, _, found = openings
    if counts is not None:
        cuts = cuts + [Cut(loop) for loop in counted_loops(rows, counts)]
        found, rows = found + [f"{count} of {row}" for row, count in zip(rows, counts, strict=True)], []
    elif rows and not (drawn.whole and are_slight(rows, outline)):
        raise uncounted(rows)
    found = found + [f"those of {row} are filled; `holes` gives their count" for row in rows]
    drawn = replace(drawn, facts=drawn.facts | ({"holes": "; ".join(found)} if found else {}), filled=tuple(rows))
    if not cuts:
        return drawn
    solid = measured(Request(Drilled(outline.edges, tuple(cuts)), Options("z", (0.0, 0.0)), sought.flat, MM))
    assert isinstance(solid, Measured)
    body = Solid(solid.brep, MM, solid.volume, solid.surface, outline)
    return replace(drawn, body=body, surface=solid.surface)


def _factors(sheet: Sheet, choice: Choice) -> list[float]:
    """Of the dimensions on the chosen view. Other views, such as details, may have other scales."""
    view, face, factors, doubled = choice.view, choice.face, [], False
    for start, end, factor, _ in sheet.dimensions:
        ends = np.array([start, end])
        if view and _is_on(view, placed := view.axis.placed(ends)):
            from_axis = np.abs(placed.real).min() < 1e-3 * view.diameter < np.abs(placed.real).max()
            doubled |= bool(from_axis and abs(factor - 2) < 0.01)
            factors += [] if from_axis and abs(factor - 2) < 0.01 else [factor]
        elif face and (np.abs(ends - face.centre) < 0.51 * face.diameter).all():
            factors.append(factor / choice.zoom)
    if view and doubled and not factors:
        raise unclear_scale(
            "its dimensions from the axis are doubled, as for a diameter or at 1:2", (1, 2), view.diameter
        )
    return factors


def _is_on(view: View, ends: np.ndarray) -> bool:
    _, low, radius, high = view.shape.bounds
    near = (np.abs(ends.real) < 1.05 * radius) & (ends.imag > low - 0.1 * radius) & (ends.imag < high + 0.1 * radius)
    return bool(near.all())
