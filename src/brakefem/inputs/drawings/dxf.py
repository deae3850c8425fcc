"""The curves of a DXF file, read by ezdxf."""

from __future__ import annotations

import io
import logging
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from brakefem.errors import InputError, suggest
from brakefem.inputs.drawings.strokes import POINTS_ON_ARC, Stroke
from brakefem.inputs.text import read_bytes

MOST_ENTITIES, MOST_NESTING = 200_000, 16
"""With all blocks drawn out, and blocks within blocks. A few lines of a file can ask for billions."""
POINTS_ON_SPAN, MOST_ON_SPLINE = 24, 20_000
"""On a spline, between two knots and in all."""
_CURVES = ("LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE")
_BINARY = b"AutoCAD Binary DXF"


def read_dxf(path: Path, layer: str | None) -> tuple[list[Stroke], float | None, list[str]]:
    """The strokes in the file's unit, the metres in that unit if it states one, and the layers that have curves."""
    import ezdxf
    from ezdxf import recover, units
    from ezdxf.enums import InsertUnits

    data = read_bytes(path)
    if data.startswith(b"AC10"):
        raise InputError("it is a DWG file. Save it as DXF.")
    logging.getLogger("ezdxf").setLevel(logging.CRITICAL)
    try:
        if data.startswith(_BINARY):
            document = ezdxf.readfile(path)
        elif b"EOF" in data[-4096:]:
            lines = data.splitlines()  # ezdxf takes "SECTION " for another word
            document = recover.read(io.BytesIO(b"\n".join(line.rstrip() for line in lines)))[0]
        else:
            raise InputError("it is no DXF file, or is cut short. Export it again.")
        layers = _Layers(document, every=layer is not None)
        code = InsertUnits(document.header.get("$INSUNITS", 0) if b"$INSUNITS" in data else 0)
        metres = float(units.conversion_factor(code, InsertUnits.Meters)) if code else None
    except InputError:
        raise
    except Exception:  # ezdxf lets errors of many kinds out of a damaged file
        raise InputError("it cannot be read as DXF. It is damaged: export it again.") from None
    names = sorted(layers.strokes)
    chosen = [name for name in names if layer is None or name.casefold() == layer.casefold()]
    if layer is not None and not chosen:
        raise InputError(f"it has no curves on a layer '{layer}'. {suggest(layer, names)}")
    strokes = [stroke for name in chosen for stroke in layers.strokes[name]]
    if strokes and np.ptp(points := np.concatenate(strokes), axis=0)[:2].min() > 1e-6 * np.abs(points).max():
        strokes = [stroke * [1, 1, 0] for stroke in strokes]  # a flat drawing often has stray heights
    return strokes, metres, chosen


class _Layers:
    """The strokes of the model space by layer. Hidden layers and broken lines count only with `every`."""

    def __init__(self, document: Any, every: bool) -> None:
        self.document, self.every, self.count = document, every, 0
        self.strokes: dict[str, list[Stroke]] = defaultdict(list)
        self._add(document.modelspace(), "0", 0)

    def _add(self, entities: Iterable[Any], outer_layer: str, depth: int) -> None:
        if depth > MOST_NESTING:
            raise InputError(f"its blocks are nested over {MOST_NESTING} deep. Explode them.")
        for entity in entities:
            self.count += 1
            if self.count > MOST_ENTITIES:
                raise InputError(f"it holds over {MOST_ENTITIES:,} entities. Export the section alone.")
            kind = entity.dxftype()
            if kind not in (*_CURVES, "INSERT", "LWPOLYLINE", "POLYLINE"):
                continue
            layer = outer_layer if entity.dxf.layer == "0" else entity.dxf.layer
            if kind == "INSERT":
                self._add(entity.multi_insert() if entity.mcount > 1 else entity.virtual_entities(), layer, depth + 1)
            elif self._shown(entity, layer) and (strokes := list(_strokes(entity))):
                self.strokes[layer] += strokes
                self.count += len(strokes) - 1

    def _shown(self, entity: Any, name: str) -> bool:
        layers, types = self.document.layers, self.document.linetypes
        layer, style = layers.get(name) if layers.has_entry(name) else None, entity.dxf.linetype
        hidden = name.casefold() == "defpoints" or (layer is not None and (layer.is_off() or layer.is_frozen()))
        if style.upper() == "BYLAYER":
            style = layer.dxf.linetype if layer is not None and not self.every else "CONTINUOUS"
        broken = types.has_entry(style) and len(types.get(style).simplified_line_pattern()) > 1
        return not (entity.dxf.get("invisible") or broken or (hidden and not self.every))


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
