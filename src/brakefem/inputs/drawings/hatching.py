"""Which regions of a drawing are hatched, and so are metal."""

from __future__ import annotations

import cmath
import itertools
import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from brakefem.inputs.drawings.edges import Edge
from brakefem.inputs.drawings.outline import CLOSE
from brakefem.inputs.drawings.regions import Joining, Regions, welded
from brakefem.inputs.drawings.sheet import Hatch, Sheet

FEWEST_LINES = 4
"""That are parallel and oblique, and end on other lines, make a hatch."""


def without_hatch_lines(sheet: Sheet) -> Sheet:
    """Many programs save a hatch as single lines. These become hatches."""
    regions = Regions(sheet.edges, sheet.size)
    edges = welded(sheet.edges, CLOSE * sheet.size)
    meeting, families = Counter(end for edge in edges for end in edge[:2]), defaultdict(list)
    chained = Counter(end for edge in regions.loose for end in edge[:2])  # as the side of a countersink is
    for edge in (one for one in regions.loose if chained[one.start] == chained[one.end] == 1):
        degrees = round(math.degrees(cmath.phase(edge.end - edge.start))) % 180
        if not edge.bulge and 10 <= degrees % 90 <= 80 and 1 in (meeting[edge.start], meeting[edge.end]):
            families[degrees].append(edge)
    hatches = list(sheet.hatches)
    for degrees, family in families.items():
        if len(family) >= FEWEST_LINES:
            others = shapely.STRtree(regions.lines(list(set(edges).difference(family))))
            ends = np.array([edge[:2] for edge in family]).ravel()
            met = others.query(shapely.points(ends.real, ends.imag), "dwithin", 20 * regions.close)[0]
            lines = {edge for i, edge in enumerate(family) if 2 * i in met and 2 * i + 1 in met}
            if len(lines) >= FEWEST_LINES:
                middles = shapely.MultiPoint([(edge.middle.real, edge.middle.imag) for edge in lines])
                hatches.append(Hatch(f"{degrees} degrees", middles))
                edges = [edge for edge in edges if edge not in lines]
    return replace(sheet, edges=edges, hatches=hatches)


def style_of(face: Any, hatches: Sequence[Hatch]) -> str | None:
    """Of the hatch that fills it."""
    for style, shape in hatches:
        if face.intersects(shape) and (not shape.area or face.intersection(shape).area > face.area / 2):
            return style
    return None


def hatched_regions(sheet: Sheet, joining: Joining) -> Regions:
    """A hatch that has no lines round it gives its own border."""
    regions, borders = Regions(sheet.edges, sheet.size, joining), list[Edge]()
    for hatch in sheet.hatches:
        if hatch.shape.area:
            filled = shapely.union_all([face for face in regions.faces if style_of(face, [hatch]) is not None])
            for part in shapely.get_parts(hatch.shape):
                for ring in shapely.get_rings(part) if part.difference(filled).area > 0.1 * part.area else ():
                    borders += itertools.starmap(Edge, itertools.pairwise((np.array(ring.coords) @ [1, 1j]).tolist()))
    return Regions([*sheet.edges, *borders], sheet.size, joining) if borders else regions
