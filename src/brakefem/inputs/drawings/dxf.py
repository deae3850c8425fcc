"""What a DXF file shows, read by ezdxf."""

from __future__ import annotations

import cmath
import io
import logging
import math
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import ezdxf
import ezdxf.path
import numpy as np
import shapely
from ezdxf import recover, units
from ezdxf.enums import InsertUnits
from ezdxf.tools.text import plain_mtext

from brakefem.errors import InputError, suggest
from brakefem.inputs.drawings.dxf_limits import BINARY, require_within_limits
from brakefem.inputs.drawings.edges import Edge
from brakefem.inputs.drawings.outline import CLOSE
from brakefem.inputs.drawings.sheet import Dimension, Hatch, Sheet, Text
from brakefem.inputs.drawings.strokes import POINTS_ON_ARC, XY, Stroke, edges_of, plane_of, size_of
from brakefem.inputs.text import read_bytes

POINTS_ON_SPAN, MOST_ON_SPLINE = 24, 20_000
"""On a spline, between two knots and in all."""
ENDLESS = 1e5
"""Units: how far a construction line is followed."""
_CURVES = ("LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE")
_WORDS = ("DIMENSION", "MULTILEADER", "TEXT", "MTEXT", "ATTRIB")
_CENTRE = re.compile(r"cent(er|re)|dash_?dot|mittel|\bax(is|e)\b|achse", re.IGNORECASE)
"""In the name of a line type or a layer."""
_BROKEN = re.compile(r"hidden|dashed|phantom", re.IGNORECASE)
"""Line types that a file may name without defining them."""
_DIAMETER = r"%%c|[Ø⌀∅øΦφ]|^n(?=\d)|\bdia\b\.?"
"""The letter n is that sign in a font of symbols."""
_NUMBER = re.compile(
    rf"(?:.*?(?:{_DIAMETER}))?[\s(\[]*(\d+(?:[.,]\d+)?)(?![\d.,]*\s*(?:x|×|°|%%d|min|max|hole|\d*/))", re.IGNORECASE
)
"""The length that a dimension's text gives. A count, an angle, a fraction and a limit of wear are none."""


def read_dxf(path: Path, layer: str | None) -> Sheet:
    """Its model space or, if that has nothing, its fullest layout. Curves count only on a `layer` that is named."""
    space, metres = read_space(path, layer)
    return space.sheet(metres)


def read_space(path: Path, layer: str | None, shown: Collection[str] = ()) -> tuple[_Space, float | None]:
    """That layout by layers, and the metres in its unit. The `shown` layers count even if they are off or frozen."""
    data = read_bytes(path)
    if data.startswith(b"AC10"):
        raise InputError("this is a DWG file. Save it as DXF.")
    logging.getLogger("ezdxf").setLevel(logging.CRITICAL)
    try:
        require_within_limits(data, layer, shown)
        document = _document(path, data)
        spaces = sorted(document.layouts, key=lambda one: (not one.is_modelspace, -len(one)))
        drawn = (_Space(document, one, layer, shown) for one in spaces)
        space = next((one for one in drawn if one.strokes or one.hatches), None)
        code = InsertUnits(document.header.get("$INSUNITS", 0) if b"$INSUNITS" in data else 0)
        metres = float(units.conversion_factor(code, InsertUnits.Meters)) if code else None
    except InputError:
        raise
    except ezdxf.DXFStructureError as error:
        fault = re.sub(r"\(#\w*\)", "", str(error))[:100].rstrip(". ")
        raise InputError(f"the file cannot be read as DXF: {fault}. It is damaged: export it again.") from None
    except Exception:  # ezdxf lets errors of many kinds out of a damaged file
        raise InputError("the file cannot be read as DXF. It is damaged: export it again.") from None
    if space is None:
        raise InputError("the file has no lines or arcs. Export the section as curves, not as a picture or a 3D body.")
    return space, metres


def _document(path: Path, data: bytes) -> Any:
    if data.startswith(BINARY):
        return ezdxf.readfile(path)
    if b"EOF" not in data[-4096:]:
        raise InputError("this is not a DXF file, or it is cut short. Export it again.")
    lines = data.splitlines()  # ezdxf takes "SECTION " for another word
    return recover.read(io.BytesIO(b"\n".join(line.rstrip() for line in lines)))[0]


class _Insert(NamedTuple):
    """What the entities of a block take from its insert: the layer for "0", the line type for BYBLOCK, and the zoom."""

    layer: str = "0"
    linetype: str = "CONTINUOUS"
    zoom: float = 1.0


class _Space:
    """What one layout shows. A layer that is asked for is shown even if it is off, frozen or of broken lines."""

    def __init__(self, document: Any, layout: Any, asked: str | None, shown: Collection[str] = ()) -> None:
        self.shown = {name.casefold() for name in (*shown, asked) if name is not None}
        self.document, self.on_paper, self.asked = document, not layout.is_modelspace, asked
        self.strokes: dict[str, list[Stroke]] = defaultdict(list)
        self.hatches: dict[str, list[Hatch]] = defaultdict(list)
        self.centre_lines: list[Stroke] = []
        self.broken_lines: list[Stroke] = []
        self.dimensions: list[Dimension] = []
        self.texts: list[Text] = []
        self.labels: dict[str, list[Text]] = defaultdict(list)
        self.loops: dict[str, list[list[Stroke]]] = defaultdict(list)
        self.notes: list[str] = []
        self._add(layout, _Insert())

    def sheet(self, unit: float | None) -> Sheet:
        names = sorted({*self.strokes, *self.hatches})
        chosen = [name for name in names if self.asked is None or self._is_asked(name)]
        if self.asked is not None and not chosen:
            raise InputError(f"the file has no curves on a layer '{self.asked}'. {suggest(self.asked, names)}")
        strokes = [stroke for name in chosen for stroke in self.strokes[name]]
        hatches = [hatch for name in chosen for hatch in self.hatches[name]]
        points = np.concatenate([np.zeros((0, 3)), *strokes])
        size_of([np.r_[0, points.ravel()]])
        from_above = not strokes or np.ptp(points, axis=0)[:2].min() > 1e-6 * np.abs(points).max()
        plane = XY if from_above else plane_of(strokes)  # a flat drawing often has stray heights
        flat = [plane.flat(stroke) for stroke in strokes]
        size = size_of([*flat, *(shapely.get_coordinates(one.shape) @ [1, 1j] for one in hatches)])
        centre, broken = (
            [Edge(*plane.flat(one).tolist()) for one in lines if np.abs(np.diff(plane.flat(one))) > CLOSE * size]
            for lines in (self.centre_lines, self.broken_lines)
        )
        edges = edges_of(flat, size)
        notes = [*(text.words for text in self.texts), *self.notes]
        return Sheet(edges, size, plane, unit, centre, broken, hatches, self.dimensions, self.texts, chosen, notes)

    def _is_asked(self, layer: str) -> bool:
        return layer.casefold() in self.shown

    def _add(self, entities: Iterable[Any], outer: _Insert) -> None:
        for entity in entities:
            kind = entity.dxftype()
            if kind not in (
                *_CURVES,
                "XLINE",
                "INSERT",
                "HATCH",
                "DIMENSION",
                "MULTILEADER",
                "TEXT",
                "MTEXT",
                "ATTRIB",
            ):
                continue
            name = outer.layer if entity.dxf.layer == "0" else entity.dxf.layer
            heeded = self.document.layers.has_entry(name) and not self._is_asked(name)
            layer: Any = self.document.layers.get(name) if heeded else None
            linetype = {"BYBLOCK": outer.linetype, "BYLAYER": layer.dxf.linetype if heeded else "CONTINUOUS"}.get(
                entity.dxf.linetype.upper(), entity.dxf.linetype
            )
            if entity.dxf.get("invisible") or (heeded and layer.is_frozen()):
                continue
            if kind == "INSERT":  # on a layer that is only off, it still shows what has a layer of its own
                self._insert(entity, _Insert(name, linetype, outer.zoom))
            elif (heeded and layer.is_off()) or (name.casefold() == "defpoints" and not self._is_asked(name)):
                continue
            elif kind in _CURVES:
                self._curve(entity, name, linetype)
            elif kind == "XLINE":
                ends = [(entity.dxf.start + way * ENDLESS * entity.dxf.unit_vector).xyz for way in (-1, 1)]
                self.centre_lines += [np.array(ends)] * bool(_CENTRE.search(f"{linetype} {name}"))
            elif kind == "HATCH":
                self.hatches[name] += _hatch(entity)
            elif kind == "DIMENSION":
                self.dimensions += _dimension(entity, outer.zoom, self.on_paper)
                self.notes.append(entity.dxf.text)
            elif kind == "MULTILEADER":
                self.notes += [entity.context.mtext.default_content] if entity.context.mtext else []
            else:
                self.texts.append(Text(complex(*entity.dxf.insert.vec2), entity.plain_text()))
                self.notes += [entity.text] if kind == "MTEXT" else []  # a symbol may be a letter in a font of its own
                anchor = entity.dxf.insert if kind == "MTEXT" else entity.ocs().to_wcs(entity.get_placement()[1])
                self.labels[name].append(Text(complex(*anchor.vec2), entity.plain_text()))

    def _insert(self, insert: Any, given: _Insert) -> None:
        if insert.mcount > 1:
            self._add(insert.multi_insert(), given)
        elif insert.dxf.name.upper().startswith("*X"):  # a hatch, as R12 stores it
            lines = [one for one in insert.virtual_entities() if one.dxftype() == "LINE"]
            middles = shapely.MultiPoint([one.dxf.start.lerp(one.dxf.end).vec2 for one in lines])
            self.hatches[given.layer] += [Hatch("", middles)] if lines else []
        elif insert.block() is not None:
            zoomed = given._replace(zoom=given.zoom * abs(insert.dxf.xscale))
            self._add([*insert.virtual_entities(), *insert.attribs], zoomed)

    def _curve(self, entity: Any, layer: str, linetype: str) -> None:
        """A centre line has a long dash and a short one. A phantom line has two short ones."""
        types, strokes = self.document.linetypes, list(_strokes(entity))
        pattern = types.get(linetype).simplified_line_pattern() if types.has_entry(linetype) else ()
        lines = [stroke for stroke in strokes if len(stroke) == 2]
        named = _CENTRE.search(layer) and entity.dxftype() == "LINE" and not self._is_asked(layer)
        if len(pattern) == 4 or _CENTRE.search(linetype) or named:
            self.centre_lines += lines
        elif len(pattern) > 1 or _BROKEN.search(linetype):
            self.broken_lines += lines
        elif strokes:
            self.strokes[layer] += strokes
            self.loops[layer] += [strokes] * bool(np.allclose(strokes[0][0], strokes[-1][-1]))


def _hatch(entity: Any) -> list[Hatch]:
    paths = [path for path in ezdxf.path.from_hatch(entity) if len(path)]
    if not paths:
        return []
    sag = CLOSE * ezdxf.path.bbox(paths, fast=True).size.magnitude / 4
    rings = [[point.vec2 for point in path.flattening(sag)] for path in paths]
    areas = [shapely.make_valid(shapely.Polygon(ring)).buffer(0) for ring in rings if len(ring) > 2]
    shape = shapely.Polygon()
    for area in areas:
        shape = shape.symmetric_difference(area)
    style = f"{entity.dxf.pattern_name} {entity.dxf.pattern_angle:g} {entity.dxf.pattern_scale:g}"
    return [] if shape.is_empty else [Hatch(style, shape)]


def _dimension(entity: Any, zoom: float, on_paper: bool) -> list[Dimension]:
    """Of a length or a diameter. A negative DIMLFAC holds on paper alone."""
    given, kind = entity.dxf, entity.dimtype
    names = {0: ("defpoint2", "defpoint3"), 1: ("defpoint2", "defpoint3"), 3: ("defpoint", "defpoint4")}.get(kind)
    if not names:
        return []
    start, end = (complex(*getattr(given, name).vec2) for name in names)
    drawn = abs(((end - start) / cmath.rect(1, math.radians(given.angle))).real) if kind == 0 else abs(end - start)
    factor = float(entity.override().get("dimlfac", 1) or 1)
    factor = (abs(factor) if on_paper or factor > 0 else 1) / zoom
    if given.text.strip() and "<>" not in given.text:
        written = _NUMBER.match(str(plain_mtext(given.text)).strip())
        factor = float(written[1].replace(",", ".")) / drawn if written and drawn else 0
    diameter = kind == 0 and re.search(_DIAMETER, given.text + entity.override().get("dimpost", ""), re.IGNORECASE)
    axis = 1j * cmath.rect(1, math.radians(given.angle)) if diameter else None
    return [Dimension(start, end, factor, axis)] if factor and drawn else []


def _strokes(entity: Any) -> Iterator[Stroke]:
    kind = entity.dxftype()
    if kind == "LINE":
        yield np.array([entity.dxf.start.xyz, entity.dxf.end.xyz])
    elif kind in ("ARC", "CIRCLE"):
        angles = entity.angles(POINTS_ON_ARC) if kind == "ARC" else np.linspace(0, 360, POINTS_ON_ARC)
        yield np.array([point.xyz for point in entity.vertices(angles)])
    elif kind == "ELLIPSE":
        yield np.array([point.xyz for point in entity.vertices(entity.params(16 * POINTS_ON_ARC))])
    elif kind == "SPLINE":
        curve = entity.construction_tool()
        knots = np.unique(curve.knots()[curve.degree : curve.count + 1])
        each = max(min(max(POINTS_ON_SPAN, 400 // len(knots)), MOST_ON_SPLINE // len(knots)), 2)
        places = np.r_[np.linspace(knots[:-1], knots[1:], each, endpoint=False).T.ravel(), knots[-1]]
        yield np.array([point.xyz for point in curve.points(places.tolist())])
    elif kind == "LWPOLYLINE" or entity.is_2d_polyline or entity.is_3d_polyline:
        if kind == "POLYLINE" and entity.dxf.flags & entity.SPLINE_FIT_VERTICES_ADDED:  # its frame is not drawn
            entity.vertices[:] = [one for one in entity.vertices if not one.dxf.flags & one.SPLINE_FRAME_CONTROL_POINT]
        for piece in entity.virtual_entities():
            yield from _strokes(piece)
