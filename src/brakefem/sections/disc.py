"""A disc's outline, and where its rubbed faces, its ring, its vanes and its hub are."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely

from brakefem.errors import InputError
from brakefem.inputs.drawings.edges import Edge
from brakefem.inputs.drawings.options import Sought
from brakefem.inputs.drawings.outline import CLOSE, Outline, revolved_volume
from brakefem.inputs.drawings.solid import Solid

REACH = 0.85
"""A rubbed face reaches beyond this share of the disc's radius."""
GROOVE = 0.03
"""Of the radius. A gap in a face that is narrower is a groove, which the pad bridges.

It may be twice as wide if the land within it stays in the outer half of the radius, and so is no face of the hub.
"""
LEAST_HUB = 0.06
"""Of the ring's width. Less than this inside the faces is a chamfer or a lip of the ring, and no hub."""
UNRUBBED = 0.2
"""Assumed, of the radius: where the ring of a plate with no bore begins."""
DRUM_LENGTH = 0.15
"""Of the radius: the shortest rubbed cylinder of a drum."""


class Face(NamedTuple):
    """A flat face at an `axial` place, which looks along `sense`, between two radii."""

    axial: float
    sense: int
    inner: float
    outer: float


class Layer(NamedTuple):
    """The vanes or pillars, for each metre of radius: their width around the ring, and their cooled perimeter.

    `radial` is the share of their conductivity that acts along the radius.
    """

    width: float
    perimeter: float
    height: float
    radial: float = 0.0


class Fill(NamedTuple):
    """What holes, slots and windows leave of a part's envelope: shares of its `volume` and of its outer `surface`.

    `walls` is the area that they add, for each unit of the envelope's volume.
    """

    volume: float = 1.0
    surface: float = 1.0
    walls: float = 0.0

    @property
    def radial(self) -> float:
        """The share of the metal's conductivity that is left along the radius, by Rayleigh's law for round holes."""
        return 1 / (2 - min(self.volume, 1.0))


FULL = Fill()


@dataclass(frozen=True, eq=False)
class DiscShape:
    """The ring lies outside the radius `inner`, from the axial position `low` to `high`. What is inside is the hub.

    The outline takes the vanes for solid. They lie in the ring between the axial positions `slab`. A disc with one
    rubbed face is one of a pair on a wheel. The outline of a `solid` is its envelope, which `ring` and `hub` fill in
    part. `rubbed` is the share of the flat faces that is metal. `repeats` is the user's count of its sectors.
    """

    outline: Outline
    faces: tuple[Face, ...]
    inner: float
    low: float
    high: float
    slab: tuple[float, float] | None = None
    solid: Solid | None = None
    ring: Fill = FULL
    hub: Fill = FULL
    rubbed: float = 1.0
    repeats: int | None = None

    @property
    def outer(self) -> float:
        return self.outline.radii[1]

    @property
    def bore(self) -> float:
        return self.outline.radii[0]

    @property
    def has_hub(self) -> bool:
        return self.bore < self.inner - 1e-6

    @property
    def flat(self) -> tuple[float, float]:
        """The radii between which every rubbed face is flat."""
        return max(self.inner, *(one.inner for one in self.faces)), min(one.outer for one in self.faces)

    @property
    def count(self) -> int:
        """How many such discs the brake has."""
        return 2 // len(self.faces)

    @property
    def wall(self) -> float:
        """The depth of solid metal under a face, as a mean of both."""
        return (self.high - self.low - (self.slab[1] - self.slab[0] if self.slab else 0)) / len(self.faces)

    @property
    def cheeks_volume(self) -> float:
        """Of the ring without its vanes and its holes."""
        vanes = revolved_volume(self.outline.part(self.inner, self.outer, *self.slab)) if self.slab else 0
        return self.ring.volume * (revolved_volume(self.outline.part(self.inner, self.outer)) - vanes)

    def with_cheeks(self, cheek: float) -> DiscShape:
        """With vanes that its drawing does not have. A sector is then drawn from the outline."""
        senses = [one.sense for one in self.faces]
        slab = self.low + cheek * (-1 in senses), self.high - cheek * (1 in senses)
        layer, outline = shapely.box(self.flat[0], slab[0], self.flat[1], slab[1]), self.outline
        if layer.difference(outline.polygon).area > 0.01 * layer.area:  # the section is cut across a vane
            outline = Outline.around(outline.polygon.union(layer))
        return replace(self, outline=outline, slab=slab, solid=None)


def _flats(edges: Sequence[Edge], close: float, ring: float | None) -> list[Face]:
    """Flats in one plane count as one where a groove parts them, and anywhere in a `ring` that is given."""
    flats: list[Face] = []
    for edge in edges:
        if (
            abs(edge.end.imag - edge.start.imag) < close
            and abs(edge.middle.imag - edge.start.imag) < close < edge.length / 10
        ):
            flat = Face(
                edge.middle.imag,
                1 if edge.end.real < edge.start.real else -1,
                *sorted((edge.start.real, edge.end.real)),
            )
            flats.append(flat)
    merged: list[Face] = []
    for flat in sorted(flats, key=lambda one: -one.outer):
        for i, one in enumerate(merged):
            groove = GROOVE * one.outer * (2 if flat.inner > one.outer / 2 else 1)
            bridged = one.inner - flat.outer < groove or flat.outer > (ring or np.inf) + close
            if one.sense == flat.sense and abs(one.axial - flat.axial) < close and bridged:
                merged[i] = one._replace(inner=min(one.inner, flat.inner))
                break
        else:
            merged.append(flat)
    return merged


@lru_cache(maxsize=64)
def recognise_disc(
    outline: Outline, paired: bool, places: tuple[float, ...] | None = None, inner: float | None = None
) -> DiscShape:
    """The axial `places` of the rubbed faces and the `inner` radius of the ring override what would be found."""
    if not places:
        refuse_drum(outline)
    return with_faces(outline, find_faces(outline.edges, outline.radii[1], paired, places, inner), inner)


def _is_disc(outline: Outline) -> bool:
    for paired in (False, True):
        with suppress(InputError):
            return bool(recognise_disc(outline, paired))
    return False


DISC = Sought(True, _is_disc)


def refuse_drum(outline: Outline) -> None:
    """A drum has a long cylinder near its rim that faces the axis, with a thin wall behind it."""
    outer = outline.radii[1]
    for edge in outline.edges:
        radius, length = edge.middle.real, edge.start.imag - edge.end.imag
        is_long = length > max(DRUM_LENGTH * outer, 1.5 * (outer - radius))
        if is_long and abs(edge.end.real - edge.start.real) < 0.05 * length and radius > outer / 2:
            raise InputError(
                f"the part is a drum, not a disc. It has a cylinder {length * 1e3:.4g} mm long inside its rim, "
                f'{2e3 * radius:.5g} mm across. Write kind = "drum", with [drum] and [shoe]. If it is a disc, state '
                'its axis, as in axis = "x", or give disc.faces. If its ring is split, list the solids in `body`.'
            )


def find_faces(
    edges: Sequence[Edge], radius: float, paired: bool, places: tuple[float, ...] | None, inner: float | None
) -> tuple[Face, ...]:
    """The upper face comes first."""
    close = CLOSE * radius
    flats = [one for one in _flats(edges, close, inner) if places or one.outer > REACH * radius]

    def is_covered(face: Face) -> bool:
        """The inner side of a cheek has the other cheek before it, where no pad can be."""
        return any(
            face.sense * (one.axial - face.axial) > close
            and min(one.outer, face.outer) - max(one.inner, face.inner) > (one.outer - one.inner) / 2 > GROOVE * radius
            for one in flats
            if one.sense == face.sense
        )

    def longest(some: Sequence[Face]) -> Face:
        """Of those that are nearly as long as any, the outermost: a cheek's inner side is as long as its face."""
        most = max(one.outer - one.inner for one in some)
        return max((one for one in some if one.outer - one.inner > 0.6 * most), key=lambda one: one.sense * one.axial)

    if places:
        near = [[one for one in flats if abs(one.axial - place) < 1e-4] for place in sorted(places, reverse=True)]
        if not all(near):
            there = ", ".join(f"{place:.6g}" for place in sorted({round(one.axial * 1e3, 3) + 0 for one in flats})[:20])
            raise InputError(
                f"the part lacks a flat face at one of disc.faces. Its flats lie at the axial positions {there} mm."
            )
        faces = [max(some, key=lambda one: one.outer) for some in near]
    else:
        bare = [one for one in flats if not is_covered(one)]
        faces = [longest(some) for sense in (1, -1) if (some := [one for one in bare if one.sense == sense])]
        faces = [max(faces, key=lambda one: round((one.outer - one.inner) / close / 10))] if paired and faces else faces
    if len(faces) != (1 if paired else 2) or (
        not paired
        and (faces[0].sense < faces[1].sense or faces[0].axial <= faces[1].axial or faces[0].sense == faces[1].sense)
    ):
        raise InputError(
            f"{'no flat face was' if paired else 'no two opposite flat faces were'} found near its outer edge. Check "
            "its axis, or give their axial positions in disc.faces. For a disc that is rubbed on one side, set "
            'disc.mounting = "wheel".'
        )
    return tuple(faces)


def with_faces(outline: Outline, faces: tuple[Face, ...], inner: float | None) -> DiscShape:
    bore, outer = outline.radii
    found, end = max(one.inner for one in faces), min(one.outer for one in faces)
    inner = inner or (found if found - bore > LEAST_HUB * (outer - found) else bore)
    inner = inner if inner > 1e-6 else UNRUBBED * outer
    if not bore - 1e-6 <= inner < end - 1e-3 or found > end - 1e-3:
        raise InputError(
            f"its ring must begin between the diameters {2e3 * bore:.6g} and {2e3 * end:.6g} mm, and its faces lie "
            "opposite each other. Check disc.inner_diameter and disc.faces."
        )
    low, high = (
        (faces[1].axial, faces[0].axial) if len(faces) == 2 else outline.part(max(found, inner), end).bounds[1::2]
    )
    if high - low > 2 * (outer - bore):
        raise InputError(
            f"the part is {(high - low) * 1e3:.4g} mm thick and {(outer - bore) * 1e3:.4g} mm wide, which is "
            'implausible for a disc. State its axis, as in axis = "x".'
        )
    return DiscShape(outline, faces, max(inner, bore), low, high)
