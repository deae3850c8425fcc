"""A disc that is no body of revolution: its envelope, its passages, and what its holes and windows leave of it."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
import shapely

from brakefem.errors import InputError
from brakefem.inputs.drawings import repeats
from brakefem.inputs.drawings.edges import where
from brakefem.inputs.drawings.holes import refuse_pockets, uncounted
from brakefem.inputs.drawings.outline import Outline, revolved_area, revolved_volume
from brakefem.inputs.drawings.read import Drawn
from brakefem.inputs.drawings.repeats import Sector
from brakefem.inputs.drawings.solid import MASS_ERROR, Solid
from brakefem.inputs.drawings.surface import DEFLECTION, Surface
from brakefem.sections.disc import DiscShape, Face, Fill, Layer, find_faces, recognise_disc, refuse_drum, with_faces

WINDOW = 0.14
"""Of the radius. An opening that holds a wider circle is a window between spokes, and no pad runs over it."""
NARROWEST_TRACK = 0.08
"""Of the radius: what windows must leave outside them, if the ring is to begin there."""
PASSAGE = 0.85
"""Where a level of the ring has less than this share of a cheek's metal, it has passages."""
SECTIONS = 16
"""Across one sector, to place its probes."""


def disc_in(
    body: Outline | Solid, paired: bool, places: tuple[float, ...] | None, inner: float | None, count: int | None
) -> DiscShape:
    """The axial `places` of the faces, the `inner` radius of the ring and the `count` of sectors override."""
    if isinstance(body, Outline):
        return recognise_disc(body, paired, places, inner)
    shape = _envelope(body, paired, places, inner)
    return _with_fills(shape, with_faces(shape.outline, shape.faces, inner or shape.inner).inner, count)


@lru_cache(maxsize=64)
def _envelope(body: Solid, paired: bool, places: tuple[float, ...] | None, ring: float | None) -> DiscShape:
    surface, metal = body.surface, body.surface.envelope
    pieces = sorted(shapely.get_parts(metal), key=lambda one: -one.area)
    if not places:
        refuse_drum(Outline.around(pieces[0]))
    edges = body.outline.edges if body.outline else [edge for one in pieces for edge in Outline.around(one).edges]
    faces = tuple(_exact(face, surface) for face in find_faces(edges, surface.radius, paired, places, ring))
    start, end = max(one.inner for one in faces), min(one.outer for one in faces)
    inner = _windows_end(surface, faces, start, end)
    slab = _slab(surface, faces, inner or start, end)
    shape = with_faces(_outline(body, faces, slab, inner or start), faces, inner)
    return replace(shape, slab=slab, solid=body)


def _exact(face: Face, surface: Surface) -> Face:
    """At the nearest corners of triangles, which lie on the true faces. OpenCASCADE joins nothing further off."""
    points = surface.in_section[np.abs(surface.in_section.imag - face.axial) < 1e-6]

    def nearest(values: np.ndarray, wanted: float) -> float:
        near = values[np.abs(values - wanted) < 1e-6]
        return float(np.median(near)) if len(near) else wanted

    return Face(nearest(points.imag, face.axial), face.sense, *(nearest(points.real, one) for one in face[2:]))


def _windows_end(surface: Surface, faces: tuple[Face, ...], start: float, end: float) -> float | None:
    """A little outside the last window of the faces, so that a cut there does not graze it."""
    radius, centre = surface.radius, shapely.Point(0, 0)
    ends = [
        float(np.hypot(*shapely.get_coordinates(ring).T).max())
        for face in faces
        for piece in shapely.get_parts(surface.plan(face.axial - face.sense * DEFLECTION * radius))
        for ring in piece.interiors
        if shapely.maximum_inscribed_circle(shapely.Polygon(ring), 1e-3 * radius).length > WINDOW * radius / 2
        if shapely.Polygon(ring).difference(centre.buffer(start + 0.01 * radius, quad_segs=90)).area
    ]
    ends = [one for one in ends if one < end - NARROWEST_TRACK * radius]
    return round(max(ends) + 0.01 * radius, 6) if ends else None


def _slab(surface: Surface, faces: tuple[Face, ...], start: float, end: float) -> tuple[float, float] | None:
    """The axial positions between which the ring has passages: less metal than its cheeks, and walls."""
    inner, outer = 0.9 * start + 0.1 * end, 0.1 * start + 0.9 * end
    shares = surface.beyond(inner) - surface.beyond(outer)
    plans, levels = (shares * surface.normals[:, 2])[shares > 0], surface.corners[shares > 0, :, 2]
    low, high = (faces[1].axial, faces[0].axial) if len(faces) == 2 else (levels.min(), levels.max())
    order = np.argsort(middles := levels.mean(axis=1))
    steps, areas = middles[order], -np.cumsum(plans[order])[:-1]
    real = (np.diff(steps) > 1e-7) & (steps[1:] > low + 1e-6) & (steps[:-1] < high - 1e-6)
    starts, ends, areas = steps[:-1][real], steps[1:][real], areas[real]
    if not len(areas):
        return None
    cheek = min(areas[-1 if face.sense > 0 else 0] for face in faces)
    least = int(areas.argmin())
    full = np.flatnonzero(areas > 0.97 * cheek)
    first, last = full[full < least].max(initial=-1) + 1, full[full > least].min(initial=len(areas)) - 1
    level = shapely.LineString([(radius, (starts[least] + ends[least]) / 2) for radius in (inner, outer)])
    swept = sum(
        revolved_area(np.array(one.coords) @ [1, 1j])
        for one in shapely.get_parts(surface.envelope & level)
        if one.length
    )
    if areas[least] > PASSAGE * min(cheek, swept):
        return None
    return float(low if first == 0 else starts[first]), float(high if last == len(areas) - 1 else ends[last])


def _outline(body: Solid, faces: tuple[Face, ...], slab: tuple[float, float] | None, inner: float) -> Outline:
    """The envelope. Its passages are filled from the radius `inner` outwards, where the layer of vanes then lies."""
    metal = envelope = body.surface.envelope
    if slab:
        senses = [face.sense for face in faces]
        low, high = slab[0] - 1e-7 * (-1 in senses), slab[1] + 1e-7 * (1 in senses)
        metal = shapely.union(metal, shapely.box(inner, low, metal.bounds[2], high), grid_size=1e-9)
    if body.outline and metal.area < envelope.area * (1 + 1e-4):
        return body.outline
    points = np.array(max(shapely.get_parts(metal), key=lambda one: one.area).exterior.coords)
    for column, places in enumerate(([inner], [*(slab or ()), *(face.axial for face in faces)])):
        for place in places:  # the mesh is cut there, and OpenCASCADE misses a corner that is a hair off its cut
            points[np.abs(points[:, column] - place) < 1e-6, column] = place
    return Outline.around(shapely.Polygon(points), 2 * DEFLECTION)


def is_sunken(shape: DiscShape, points: np.ndarray) -> np.ndarray:
    """Whether points of the surface lie within the envelope: on the wall of a hole."""
    inside = shape.outline.polygon.buffer(-4 * DEFLECTION * shape.outer)
    return np.asarray(shapely.contains_xy(inside, points.real, points.imag))


def has_walls(shape: DiscShape) -> bool:
    """Whether the sector has a hole, a slot or a window. Bolt holes need not lie in the one that is cut out."""
    assert shape.solid
    surface, sector = shape.solid.surface, sector_of_solid(shape)
    angles = np.angle(surface.corners.mean(axis=1) @ [1, 1j, 0])
    walls = surface.walls & ((angles - sector.start) % (2 * math.pi) < sector.pitch) & ~_in_passage(shape, surface)
    return bool(surface.areas @ (walls & is_sunken(shape, surface.in_section.mean(axis=1))) > 1e-4 * shape.outer**2)


def _in_passage(shape: DiscShape, surface: Surface) -> np.ndarray:
    low, high = shape.slab or (math.inf, math.inf)
    middles = surface.corners[..., 2].mean(axis=1)
    return np.asarray((middles > low - 1e-6) & (middles < high + 1e-6))


@lru_cache(maxsize=64)
def _with_fills(shape: DiscShape, inner: float, count: int | None) -> DiscShape:
    """Ring and hub then have the solid's volume and surface. The vanes' are in `layer_of_solid`."""
    assert shape.solid
    shape = replace(shape, outline=_outline(shape.solid, shape.faces, shape.slab, inner), inner=inner, repeats=count)
    assert shape.solid
    surface, outline = shape.solid.surface, shape.outline
    ring = surface.beyond(shape.inner) if shape.has_hub else np.ones(len(surface.areas))
    true = shape.solid.volume / surface.volume()
    sunken, passage = is_sunken(shape, surface.in_section.mean(axis=1)), _in_passage(shape, surface)
    border = outline.polygon.exterior.buffer(2e-6)
    cheeks = shapely.box(shape.inner + 1e-6, -1e3, 1e3, 1e3)
    cheeks = cheeks.difference(shapely.box(0, shape.slab[0], 1e3, shape.slab[1])) if shape.slab else cheeks

    def fill(volume: float, shares: np.ndarray, zone: Any) -> Fill:
        room = revolved_volume(part := (outline.polygon & zone).buffer(0))
        lines = [np.array(one.coords) @ [1, 1j] for one in shapely.get_parts(part.boundary & border) if one.length]
        outer, walls = ((shares * surface.areas) @ mask for mask in (~sunken, sunken))
        return Fill(true * volume / room, min(float(outer) / sum(map(revolved_area, lines)), 1.0), float(walls) / room)

    vanes = surface.volume(ring, *shape.slab) if shape.slab else 0.0
    shape = replace(shape, ring=fill(surface.volume(ring) - vanes, ring * ~passage, cheeks))
    if shape.has_hub:
        shape = replace(
            shape, hub=fill(surface.volume(1 - ring), 1 - ring, shapely.box(0, -1e3, shape.inner - 1e-6, 1e3))
        )
    first, last = shape.flat
    on_faces = np.any([np.abs(surface.corners[..., 2] - one.axial).max(axis=1) < 1e-5 for one in shape.faces], axis=0)
    rubbed = (surface.beyond(first) * surface.areas) @ on_faces / (len(shape.faces) * math.pi * (last**2 - first**2))
    shape = replace(shape, rubbed=min(float(rubbed), 1.0))
    if count:
        sector_of_solid(shape)  # which refuses a wrong one
    return shape


@lru_cache(maxsize=64)
def layer_of_solid(shape: DiscShape) -> Layer:
    """The even layer that has the volume and the cooled area of a solid's vanes."""
    assert shape.solid and shape.slab
    surface, (low, high), span = shape.solid.surface, shape.slab, shape.outer - shape.inner
    ring = surface.beyond(shape.inner) if shape.has_hub else np.ones(len(surface.areas))
    face, height = math.pi * (shape.outer**2 - shape.inner**2), high - low
    width = shape.solid.volume / surface.volume() * surface.volume(ring, low, high) / (height * span)
    middle = shapely.get_parts(surface.plan((low + high) / 2))
    radial = max((np.ptp(np.hypot(*shapely.get_coordinates(one).T)) for one in middle), default=0) > span / 2
    cooled = _in_passage(shape, surface)
    if len(shape.faces) == 1:  # the vanes' feet stand on the wheel
        cooled &= (
            np.abs(surface.corners[..., 2] - (shape.low if shape.faces[0].sense > 0 else shape.high)).max(axis=1) > 1e-6
        )
    sides = (ring * surface.areas) @ cooled - len(shape.faces) * (face - width * span) - 2 * width * height * radial
    least = (ring * surface.areas) @ (cooled & surface.walls) / 10  # a short cheek leaves less than the layer has
    return Layer(width, float(max(sides, least)) / (span * height), height, float(radial))


@lru_cache(maxsize=64)
def vane_count(shape: DiscShape) -> int:
    """The strongest harmonic of the ring."""
    assert shape.solid
    radii, spectrum = repeats.harmonics(shape.solid.surface)
    return int(spectrum[radii > shape.inner].sum(axis=0).argmax()) + 1


@lru_cache(maxsize=64)
def sector_of_solid(shape: DiscShape) -> Sector:
    """The smallest that represents the disc, or the user's. With no symmetry it is the whole disc."""
    assert shape.solid
    surface = shape.solid.surface
    counts = repeats.counts(surface, shape.inner) if shape.bore > 1e-6 else [1]  # sides cannot be joined on the axis
    for count in [shape.repeats] * (shape.repeats in counts) if shape.repeats else counts:
        if count and (sector := repeats.sector(surface, count)):
            return sector
    found = sector_of_solid(replace(shape, repeats=None)).repeats
    raise InputError(
        f"the solid is not made of {shape.repeats} equal sectors. Remove `repeats`, or give repeats = {found}."
    )


def _hub_repeats(shape: DiscShape, count: int) -> bool:
    assert shape.solid
    radii, spectrum = repeats.harmonics(shape.solid.surface)
    inside = spectrum[radii < shape.inner].sum(axis=0)
    return bool(not shape.has_hub or inside.sum() - inside[count - 1 :: count].sum() < 2e-4 * shape.solid.volume)


def repeats_with_hub(shape: DiscShape) -> int:
    """The most sectors in which the holes of the hub repeat too."""
    assert shape.solid
    most, surface = sector_of_solid(shape).repeats, shape.solid.surface
    counts = (count for count in range(most, 1, -1) if most % count == 0 and _hub_repeats(shape, count))
    return next((count for count in counts if repeats.sector(surface, count)), 1)


@lru_cache(maxsize=64)
def hub_weight(shape: DiscShape) -> float:
    """Bolt holes need not repeat with the ring. The hub of the sector is weighted so that it has the true volume."""
    if _hub_repeats(shape, sector_of_solid(shape).repeats):
        return 1.0
    hub = shapely.box(0, -1e3, shape.inner, 1e3)
    cut = np.mean([revolved_volume(one & hub) for one in _sections(shape).values()])
    return shape.hub.volume * revolved_volume(shape.outline.polygon & hub) / float(cut)


@lru_cache(maxsize=64)
def _sections(shape: DiscShape) -> dict[float, Any]:
    assert shape.solid
    sector = sector_of_solid(shape)
    angles = sector.start + sector.pitch * (np.arange(SECTIONS) + 0.5) / SECTIONS
    return {angle: shape.solid.surface.section(angle) for angle in angles.tolist()}


def angle_for(shape: DiscShape, point: complex) -> float:
    """An angle of the sector at which a point of the section lies in metal, and in a cheek, far from the vanes."""
    angles, sections = list(_sections(shape)), list(_sections(shape).values())
    axial = min(max(point.imag, shape.low), shape.high) if point.real > shape.inner else point.imag
    gaps = shapely.distance(sections, shapely.Point(point.real, axial))
    wanted = gaps < gaps.min() + 1e-6
    between = wanted & ~shapely.intersects(sections, shapely.Point(point.real, sum(shape.slab or (0, 0)) / 2))
    wanted = between if shape.slab and between.any() else wanted
    apart = np.abs(np.subtract.outer(np.arange(len(angles)), np.flatnonzero(~wanted)))
    return angles[int(np.minimum(apart, len(angles) - apart).min(axis=1, initial=len(angles)).argmax())]


def drawn_cheek(shape: DiscShape, drawn: Drawn) -> float | None:
    """The metal over the passage that a section shows, if it shows one."""
    passage = max(_passages(shape, drawn), key=revolved_volume, default=None)
    return passage and _cover(shape, passage)


def _passages(shape: DiscShape, drawn: Drawn) -> list[Any]:
    """A cut across a curved vane or a pillar leaves them open to the bore and the rim."""
    ring = shapely.box(shape.flat[0], shape.low, shape.flat[1], shape.high)
    slots = [] if shape.solid and shape.slab else shapely.get_parts(ring.difference(shape.outline.polygon))
    inside = [
        one
        for one in slots
        if one.area > 1e-8 and shape.low + 1e-5 < one.bounds[1] and one.bounds[3] < shape.high - 1e-5
    ]
    return [gap for gap in (*drawn.gaps, *inside) if gap.centroid.x > shape.inner and _cover(shape, gap) > 1e-5]


def check_gaps(shape: DiscShape, drawn: Drawn, has_vanes: bool) -> None:
    """A section does not tell how much of the circle its holes and passages take."""
    if any(row.outer > shape.inner for row in drawn.filled):
        raise uncounted(drawn.filled)
    passages = _passages(shape, drawn)
    if not has_vanes and sum(map(revolved_volume, passages)) > MASS_ERROR * shape.outline.volume:
        gap = max(passages, key=revolved_volume)
        raise InputError(
            f"its ring has a passage about {where(complex(gap.centroid.x, gap.centroid.y))}, and cannot be taken as "
            "solid. Export it as STEP, or give the vanes, as in "
            f'disc.vanes = {{ cheek = "{_cover(shape, gap) * 1e3:.4g} mm", count = 36, thickness = "5 mm" }}.'
        )
    if drawn.vanes_named and not has_vanes:
        raise InputError(
            f'it says "{drawn.vanes_named}", but its section shows a solid ring, as a cut through a vane does. Give '
            'the vanes, as in disc.vanes = { cheek = "8 mm", count = 36, thickness = "5 mm" }. If the ring is solid, '
            "confirm it with body = 1."
        )
    refuse_pockets([gap for gap in drawn.gaps if gap not in passages], shape.outline, drawn.whole)


def _cover(shape: DiscShape, gap: Any) -> float:
    """The metal between a gap and the nearest rubbed face."""
    return float(min(abs(level - face.axial) for level in gap.bounds[1::2] for face in shape.faces))
