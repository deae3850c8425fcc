"""Pick the rotor out of the solids of a gmsh model."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from brakefem.errors import InputError
from brakefem.inputs.drawings.axes import POINTS_ON_EDGE, SAME, Line, axis_of
from brakefem.inputs.drawings.kernel import strokes_of
from brakefem.inputs.drawings.options import OVERLAP, Options
from brakefem.inputs.remarks import Remarks, counted

RIM, WIDEST_GAP = 0.8, math.radians(100)
"""A round solid has edges beyond this share of its radius all round, with no wider gap."""
BOLTS = 0.7
"""Of a drum's or a wheel's radius. Loose pieces that lie further out are linings."""
RIVAL = 0.6
"""Of the largest rotor's radius. Another one that is smaller is a washer, a flange or a bearing."""


@dataclass(frozen=True, eq=False)
class Part:
    """A solid of the `model`, with its `number` in the file."""

    model: Any
    tag: int
    number: int
    options: Options

    @cached_property
    def name(self) -> str:
        name = self.model.getEntityName(3, self.tag).rpartition("/")[2]
        return "" if name.startswith("Open CASCADE") or name == "NONE" else str(name)

    @cached_property
    def volume(self) -> float:
        return abs(float(self.model.occ.getMass(3, self.tag)))

    @cached_property
    def centre(self) -> np.ndarray:
        return np.array(self.model.occ.getCenterOfMass(3, self.tag))

    @cached_property
    def _faces(self) -> dict[int, list[int]]:
        below = self.model.getAdjacencies
        return {face: below(2, face)[1].tolist() for face in below(3, self.tag)[1].tolist()}

    @cached_property
    def _edges(self) -> dict[int, np.ndarray]:
        tags = {tag for edges in self._faces.values() for tag in edges}
        real = [tag for tag in sorted(tags) if self.model.getType(1, tag) != "Unknown"]  # not the tip of a cone
        return dict(zip(real, strokes_of(self.model, real, POINTS_ON_EDGE), strict=True))

    @cached_property
    def points(self) -> np.ndarray:
        return np.concatenate(list(self._edges.values()))

    @cached_property
    def axis(self) -> Line:
        inertia = np.reshape(self.model.occ.getMatrixOfInertia(3, self.tag), (3, 3))
        along = np.eye(3)["xyz".index(self.options.axis)] if self.options.axis else None
        return axis_of(list(self._edges.values()), self.centre, inertia, along)

    @cached_property
    def radius(self) -> float:
        return float(self.axis.radii(self.points).max())

    @cached_property
    def is_round(self) -> bool:
        """A seam may reach further out than any circle does, as on the tip of a flange."""
        radii = self.axis.radii(self.points)
        angles = np.sort(self.axis.angles(self.points[radii > RIM * self.radius]))
        return bool(np.diff(angles, append=angles[0] + 2 * math.pi).max() < WIDEST_GAP)

    @cached_property
    def is_disc(self) -> bool:
        """Whether two flat faces reach its thin rim, and together cover a quarter of its circle."""
        flats = {}
        for face, edges in self._faces.items():
            points = np.concatenate([self._edges.get(edge, np.zeros((0, 3))) for edge in edges])
            axials = self.axis.axials(points)
            if len(points) and np.ptp(axials) < SAME * self.radius < self.axis.radii(points).max() - 0.95 * self.radius:
                flats[face] = axials[0]
        area = sum(abs(self.model.occ.getMass(2, face)) for face in flats)
        rim = self.axis.axials(self.points[self.axis.radii(self.points) > RIM * self.radius])
        thin = np.ptp(rim) < self.radius / 2
        return area > math.pi * self.radius**2 / 4 and bool(thin and np.ptp(list(flats.values())) > SAME * self.radius)

    def span(self, axis: Line) -> tuple[float, float]:
        axials = axis.axials(self.points)
        return float(axials.min()), float(axials.max())

    def described(self, scale: float) -> str:
        name = f' "{self.name}"' * bool(self.name)
        across, volume = 2e3 * scale * self.radius, self.volume * (100 * scale) ** 3
        return f"solid {self.number}{name}, {across:.4g} mm across, {volume:.4g} cm³"


def rotor_among(model: Any, options: Options, flat: bool, scale: float, remarks: Remarks) -> Part:
    """The rotor as one solid. With `flat`, it is rubbed on flat faces. `scale` is the metres in the model's unit."""
    parts = [Part(model, tag, number, options) for number, (_, tag) in enumerate(model.getEntities(3), 1)]
    if isinstance(options.body, tuple):
        chosen = list(dict.fromkeys(_named(parts, name, scale) for name in options.body))
        rotor, whole = _fused(chosen[0], chosen[1:])
        if len(whole) < len(chosen):
            raise InputError("the solids that `body` lists do not all touch. List only the parts of one rotor.")
        return rotor
    if len(parts) == 1 and options.body is None:
        return parts[0]
    rotors = [_named(parts, options.body, scale)] if options.body else _rotors(parts, flat, scale)
    first, words = rotors[0], {one: one.described(scale) for one in rotors}
    members = _belonging(first, parts, flat)
    if flat:
        _refuse_stack(first, members, scale)
    rotor, whole = _fused(first, members)
    rivals = [one for one in rotors if one not in whole and abs(one.volume / first.volume - 1) > 1e-3]
    if rivals:
        listed = "; ".join(f"body = {one.number} is {words[one]}" for one in [first, *rivals[:7]])
        raise InputError(
            f'the file contains several rotors. Pick one, as in drawing = {{ file = "...", body = 1 }}: {listed}.'
        )
    if len(parts) > 1:
        numbers = ", ".join(map(str, sorted(one.number for one in whole[1:])))
        joined = f", joined to the solids {numbers}" * bool(numbers)
        left = f" The model leaves out {counted(len(parts) - len(whole), 'other solid')}." * (len(parts) > len(whole))
        remarks.note(f"The rotor is {words[first]}{joined}.{left} A list such as body = [1, 2] overrides this.")
    return rotor


def _listed(parts: Sequence[Part], scale: float) -> str:
    return "; ".join(one.described(scale) for one in sorted(parts, key=lambda one: -one.volume)[:8])


def _named(parts: Sequence[Part], name: int | str, scale: float) -> Part:
    for part in parts:
        if name == part.number or str(name).casefold() == part.name.casefold():
            return part
    raise InputError(
        f"the file has no solid {name!r}. Give `body` a number or a name from these: {_listed(parts, scale)}."
    )


def _rotors(parts: Sequence[Part], flat: bool, scale: float) -> list[Part]:
    """The solids that may be the rubbed part, with the largest first."""
    rounds = [one for one in parts if one.is_round]
    rotors = [one for one in rounds if flat and one.is_disc] or rounds
    if not rotors:
        raise InputError(
            f"none of its solids is round: {_listed(parts, scale)}. Export the whole rotor. If it is split, list its "
            "pieces, as in body = [1, 2]."
        )
    largest = max(one.radius for one in rotors)
    rotors = [one for one in rotors if one.radius > RIVAL * largest]
    rotors = [one for one in rotors if one.is_disc == flat] or rotors
    return sorted(rotors, key=lambda one: (-round(one.radius / largest, 2), -one.volume))


def _belonging(first: Part, parts: Sequence[Part], flat: bool) -> list[Part]:
    """What turns with it, if it touches: the hat in its bore, and vanes or bolts all round. Not an axle or a pad."""
    axis, size = first.axis, first.radius
    near = [
        one
        for one in parts
        if one is not first and axis.radii(one.points).max() < 1.02 * size and np.ptp(one.span(axis)) < size
    ]
    places = np.array([(axis.radii(one.centre), axis.axials(one.centre), one.volume ** (1 / 3)) for one in near])
    turns = np.exp(1j * np.array([axis.angles(one.centre) for one in near]))
    members, bore = list[Part](), axis.radii(first.points).min()
    for part, place in sorted(zip(near, places, strict=True), key=lambda pair: -pair[0].radius):
        alike = np.abs(places - place).max(axis=1) < SAME * size
        on_axis = place[0] < 0.1 * size and part.is_round and abs(part.axis.direction @ axis.direction) > 1 - SAME
        carries = flat or axis.radii(part.points).min() < bore  # a tyre's wheel does, and a disc on a wheel does not
        if on_axis and (part.radius < OVERLAP * bore or (part.radius > RIM * size and carries)):
            members, bore = [*members, part], min(bore, axis.radii(part.points).min())
        elif not on_axis and alike.sum() > 2 and abs(turns[alike].mean()) < 0.01 and (flat or place[0] < BOLTS * size):
            members.append(part)
    return members


def _refuse_stack(first: Part, members: Sequence[Part], scale: float) -> None:
    """A ring that lies flat on a disc may be its lining. Two halves of one diameter are one disc."""
    (low, high), close = first.span(first.axis), SAME * first.radius
    stack = [
        one
        for one in members
        if min(abs(one.span(first.axis)[0] - high), abs(one.span(first.axis)[1] - low)) < close
        if one.radius > RIM * first.radius and one.is_round and one.is_disc
    ]
    if len(stack) > 1 or any(abs(one.radius - first.radius) > close for one in stack):
        numbers = [one.number for one in [first, *stack]]
        raise InputError(
            f"the file contains stacked rings, some of which may be linings: {_listed([first, *stack], scale)}. List "
            f"those of the disc, as in body = {numbers[:1]} or body = {numbers}."
        )


def _fused(first: Part, others: Sequence[Part]) -> tuple[Part, list[Part]]:
    """The one solid of `first` and of those that it touches, directly or not; and the parts of that."""
    if not others:
        return first, [first]
    model, occ, parts = first.model, first.model.occ, [first, *others]
    copies = occ.copy([(3, one.tag) for one in parts])
    pieces, sources = occ.fragment(copies[:1], copies[1:])
    occ.synchronize()
    faces = [{face for piece in source for face in model.getAdjacencies(*piece)[1].tolist()} for source in sources]
    joined = [0]
    for reached in joined:
        joined += [i for i, some in enumerate(faces) if i not in joined and some & faces[reached]]
    occ.remove(pieces, recursive=True)
    whole = [parts[i] for i in [0, *sorted(joined[1:])]]
    if len(whole) == 1:
        occ.synchronize()
        return first, whole
    copies = occ.copy([(3, one.tag) for one in whole])
    made = occ.fuse(copies[:1], copies[1:])[0]
    occ.synchronize()
    if len(made) != 1 or occ.getMass(*made[0]) < 0.999 * max(one.volume for one in whole):
        raise InputError(
            f"its solids cannot be joined into one. Unite them in CAD, or take one alone with body = [{first.number}]."
        )
    return Part(model, made[0][1], first.number, first.options), whole
