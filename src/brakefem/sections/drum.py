"""The section of a brake drum: drawn from its sizes, or recognised in a drawing."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

import numpy as np

from brakefem.errors import InputError
from brakefem.inputs.drawings.edges import Edge, rounded, where
from brakefem.inputs.drawings.options import Sought
from brakefem.inputs.drawings.outline import CLOSE, Outline
from brakefem.inputs.drawings.read import Drawn
from brakefem.sections.revolved import cooled_share, envelope_of, fills_of

TAPER = 0.02
"""The steepest slope that counts as a cylinder."""
RIVAL = 0.6
"""A second cylinder with this share of the largest one's area makes a drawing ambiguous."""


@dataclass(frozen=True, eq=False)
class DrumShape:
    """`face` is the rubbed cylinder. `fills` are the shares of the regions that holes or ribs leave as metal."""

    outline: Outline
    face: Edge
    fills: dict[str, float] = field(default_factory=dict)
    cooled: float = 1.0
    """The share of its surface that openings leave."""

    @property
    def radius(self) -> float:
        return self.face.middle.real

    @property
    def span(self) -> tuple[float, float]:
        return self.face.end.imag, self.face.start.imag

    def point(self, axial: float) -> complex:
        """On the rubbed cylinder."""
        return complex(np.interp(axial, self.span, [self.face.end.real, self.face.start.real]), axial)

    @cached_property
    def wall(self) -> float:
        """The mean depth of metal behind the rubbed cylinder."""
        return float(self.outline.part(self.radius, self.outline.size, *self.span).area / np.ptp(self.span))

    @cached_property
    def root(self) -> float:
        """The radius that parts the hub from the ring. It is 0 for a ring alone."""
        step = min(self.wall, self.radius / 10)
        return self.radius - step / 2 if self.outline.radii[0] < self.radius - step else 0.0

    @property
    def regions(self) -> tuple[str, ...]:
        return ("ring", "hub") if self.root else ("ring",)

    @cached_property
    def sense(self) -> int:
        """Of the axial direction that leads from the back to the mouth."""
        back = self.outline.crossings(self.root).mean() if self.root else -np.inf
        return 1 if back < self.face.middle.imag else -1

    @cached_property
    def enclosed(self) -> np.ndarray:
        """The line that the air does not reach: the rubbed cylinder, the inside of the back, and the bore."""
        edges, bore = self.outline.edges, self.outline.radii[0] + CLOSE * self.radius
        first, line = edges.index(self.face), list[Edge]()
        for step in range(len(edges) if self.root else 1):
            edge = edges[(first + self.sense * step) % len(edges)]
            edge = edge if self.sense > 0 else edge.backwards()
            if edge.start.real < bore < edge.end.real and line:
                break
            line.append(edge)
        return np.concatenate([*(one.trace(1e-7) for one in line), [line[-1].end]])


def draw_drum(radius: float, width: float, wall: float, back: tuple[float, float] | None) -> DrumShape:
    """`back` has its thickness and the radius of its bore. Its outer face, or the ring's edge, is at the place 0."""
    thickness, bore = back or (0.0, radius)
    fillet = min(wall, thickness, (radius - bore) / 2)
    mouth = thickness + fillet + width
    corners = [complex(bore, 0), complex(radius + wall, 0), complex(radius + wall, mouth), complex(radius, mouth)]
    corners += [complex(radius, thickness), complex(bore, thickness)] if back else []
    outline = Outline.of(rounded(corners, [fillet * (number == 4) for number in range(len(corners))]))
    return recognise_drum(outline, complex(radius, mouth - width / 2))


def recognise_drum(outline: Outline, rubbed: complex | None = None) -> DrumShape:
    """The point `rubbed` overrides the cylinder that would be found."""
    bore, outer = outline.radii
    if bore < CLOSE * outer:
        raise InputError("the drum has no bore. Export it without its shaft, and with the hole in its back.")
    steps = {one: one.end - one.start for one in outline.edges if not one.bulge}
    cylinders = [one for one, step in steps.items() if abs(step.real) < -TAPER * step.imag]
    if rubbed is not None:
        found = [one for one in cylinders if one.nearest(np.array([rubbed]))[1][0] < outer / 200]
    else:
        found = [one for one in cylinders if one.length > max(outer - one.middle.real, outer / 10)]
        found = [one for one in found if one.middle.real > 0.7 * outer]
    areas = [one.length * one.middle.real for one in found]
    found = [one for one, area in zip(found, areas, strict=True) if area > RIVAL * max(areas)]
    if len(found) == 1:
        return DrumShape(outline, found[0])
    fault = "several cylinders may be the rubbed one" if found else "no rubbed cylinder was found inside its rim"
    if not cylinders:
        raise InputError(f"{fault}. Export the whole drum.")
    longest = sorted(found or cylinders, key=lambda one: -one.length)[:4]
    raise InputError(
        f"{fault}. If it is a drum, give a point of that cylinder as drum.rubbed_at = [radius, axial]. The cylinders "
        f"that face the axis have their middles at: {'; '.join(where(one.middle) for one in longest)}."
    )


def _is_drum(outline: Outline) -> bool:
    with suppress(InputError):
        return bool(recognise_drum(outline))
    return False


DRUM = Sought(False, _is_drum)


@lru_cache(maxsize=64)
def drum_in(drawn: Drawn, rubbed: tuple[float, ...] | None) -> DrumShape:
    shape = recognise_drum(envelope_of(drawn), complex(*rubbed) if rubbed else None)
    starts = {"hub": 0.0, "ring": shape.root} if shape.root else {"ring": 0.0}
    return replace(shape, fills=fills_of(drawn, shape.outline, starts), cooled=cooled_share(drawn, shape.outline))
