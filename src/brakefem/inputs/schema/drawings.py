"""The key that names a drawing."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, ValidationInfo, model_validator

from brakefem.errors import InputError
from brakefem.inputs.drawings.options import LARGEST, SMALLEST, Options, Sought
from brakefem.inputs.drawings.outline import Outline
from brakefem.inputs.drawings.points import outline_in
from brakefem.inputs.drawings.read import Drawn, read_drawing
from brakefem.inputs.drawings.solid import THROUGH
from brakefem.inputs.drawings.suffixes import DXF, STEP
from brakefem.inputs.drawings.unmarked import CURE
from brakefem.inputs.remarks import Remarks
from brakefem.inputs.schema.files import TABLE_SUFFIXES, TableFile
from brakefem.inputs.schema.model import KeyProblem, first_fault, key
from brakefem.inputs.schema.quantities import Count, Position, Unit, WordOr
from brakefem.inputs.units import parse

AGREES = 2e-3
"""A size that is given beside a drawing may differ from that by this share, as a nominal size does."""
USUAL_SLIPS = (1e-3, 1 / 25.4, 0.1, 10, 25.4, 1e3)
"""Factors between millimetres and the other units that a file may be drawn in."""


def _ratio(value: Any) -> Any:
    """A title block's "1:2" is the factor 2."""
    found = re.fullmatch(r"\s*([1-9]\d*\.?\d*)\s*:\s*(\d+\.?\d*)\s*", value) if isinstance(value, str) else None
    return float(found[2]) / float(found[1]) if found else value


class DrawingFile(TableFile):
    """A section as DXF, STEP or a table of points, a face view as DXF, or a solid as STEP."""

    unit: str | None = key(
        'The unit of the drawing\'s lengths, as "mm" or "inch". It overrides that of a DXF or STEP file.', None
    )
    axis: Literal["x", "y", "z"] | None = key("The direction of the axis.", None)
    origin: tuple[Position, ...] | None = key(
        "A point of the axis, as x, y and perhaps z of the file. Axial positions are measured from it.",
        None,
        min_length=2,
        max_length=3,
    )
    scale: Annotated[float, BeforeValidator(_ratio)] | None = key(
        'A factor on the drawn lengths: 2, or "1:2", for a view at half size.', None, ge=1e-3, le=1e3
    )
    layer: str | None = key("The layer of a DXF file that has the section.", None)
    body: Count | str | tuple[Count, ...] | None = key(
        "The body to use if there are several: a number, or a solid's name. A list of numbers takes exactly these "
        "solids.",
        None,
    )
    holes: tuple[Annotated[int, Field(ge=0, le=200, strict=True)], ...] | None = key(
        "The number of holes around the ring, for each hole that the section cuts. List them from the axis outwards.",
        None,
    )
    depths: tuple[Annotated[str | float, WordOr(("through",), Unit("m", "any"))], ...] | None = key(
        'The depth of each set of equal openings in a face view, from the axis outwards: "through" or a length. A '
        "positive depth is from the upper face, and a negative one from the lower.",
        None,
    )
    repeats: Count | None = key("The number of equal sectors that a solid is cut into.", None, le=1000)

    @model_validator(mode="after")
    def _fits_format(self) -> DrawingFile:
        suffix = self.file.suffix.lower()
        if suffix not in DXF + STEP + TABLE_SUFFIXES:
            raise KeyProblem("file", f"{self.file.name} is not a .dxf, .step or table file. Export it as one of these.")
        suited: dict[str, tuple[str, ...]] = {"layer": DXF}
        suited |= dict.fromkeys(("origin", "scale", "body", "holes", "depths", "repeats"), DXF + STEP)
        suited |= dict.fromkeys(set(TableFile.model_fields) - {"file"}, TABLE_SUFFIXES)
        for name in sorted(self.model_fields_set & set(suited)):
            if suffix not in suited[name] and getattr(self, name):
                raise KeyProblem(name, f"a {suffix} file has no {name}. Remove this key.")
        if self.body in ((), ""):
            raise KeyProblem("body", "this names no solid. Give a number, or remove it.")
        return self

    def drawn(self, sought: Sought, thickness: float | None = None) -> Drawn:
        """Its body is an outline or a solid. A face view is given the `thickness`."""
        try:
            unit = parse(f"1 {self.unit}", "m") if self.unit else None
        except InputError:
            raise InputError(f'"{self.unit}" is not a unit of length. Write unit = "mm" or "inch".') from None
        if self.file.suffix.lower() in DXF + STEP:
            depths = tuple(THROUGH if isinstance(one, str) else one for one in self.depths or ()) or None
            options = Options(self.axis, self.origin, unit, self.scale, self.layer, self.body, self.holes, depths)
            drawn = read_drawing(self.file, options, sought, thickness)
        else:
            drawn = Drawn(outline_in(self.read(), self.axis, unit, sought.fits), Remarks())
        across = 2 * (drawn.body.radii[1] if isinstance(drawn.body, Outline) else drawn.body.surface.radius)
        if not SMALLEST <= across <= LARGEST:
            raise InputError(
                f"the part is {across * 1e3:.6g} mm across, but a brake must be from {SMALLEST * 1e3:g} to "
                f"{LARGEST * 1e3:g} mm. {self._resizing(across)}"
            )
        return drawn

    def _resizing(self, across: float) -> str:
        """The keys that would give a brake's size to a part that was read as `across` metres."""
        if given := [name for name in ("unit", "scale", "origin") if getattr(self, name)]:
            return f"Correct or remove its {' or '.join(f'`{name}`' for name in given)}."
        if self.file.suffix.lower() not in DXF + STEP:
            return "Check the units in its header, and that its radii are measured from the axis."
        factors = [one for one in USUAL_SLIPS if SMALLEST <= across * one <= LARGEST]
        choices = ", and ".join(f"scale = {one:.6g} makes it {1e3 * across * one:.5g} mm" for one in factors)
        return f"State its `unit`, or a point of its axis as `origin`, or its `scale`{choices and ': '}{choices}."


Drawing = Annotated[
    DrawingFile | None, BeforeValidator(lambda value: {"file": value} if isinstance(value, str) else value)
]


@contextmanager
def drawing_of(value: Any, info: ValidationInfo) -> Iterator[tuple[DrawingFile, Remarks]]:
    """Read the key `drawing`. An InputError in the block is laid on that key and its file."""
    try:
        file = DrawingFile.named(value, info)
    except ValueError as error:
        raise KeyProblem("drawing", first_fault(error)) from None
    try:
        assert info.context is not None
        yield file, info.context.remarks
    except InputError as error:
        named = str(error) if str(error).startswith(str(file.file)) else f"{file.file}: {error}"
        raise KeyProblem("drawing", named) from None


@contextmanager
def naming_axis(drawn: Drawn) -> Iterator[None]:
    """A section that is not recognised in the block may have been turned about the wrong axis."""
    try:
        yield
    except InputError as error:
        if drawn.axis_shown:
            raise
        raise InputError(f"{error} The file does not show its axis, which may be the cause. {CURE}") from None


def lengths_in(data: Mapping[str, Any], name: str, *counts: int) -> tuple[float, ...] | None:
    """A key that lists lengths, and is needed before its table is read."""
    if name not in data:
        return None
    if not isinstance(data[name], list | tuple) or len(data[name]) not in counts:
        raise KeyProblem(
            name, f'this must be a list of {" or ".join(map(str, counts))} lengths, as in ["40 mm", "130 mm"].'
        )
    return tuple(length_in({name: value}, name) or 0.0 for value in data[name])


def length_in(data: Mapping[str, Any], name: str) -> float | None:
    try:
        return Unit("m", "any").read(data[name]) if name in data else None
    except ValueError as error:
        raise KeyProblem(name, str(error)) from None


def with_sizes(data: Mapping[str, Any], sizes: Mapping[str, float]) -> dict[str, Any]:
    """A table with the sizes of its drawing. Those that it had must agree."""
    for name, size in sizes.items():
        if (given := length_in(data, name)) is not None and abs(given - size) > AGREES * size:
            raise KeyProblem(name, f"the drawing has {size * 1e3:.6g} mm. Remove this key, or change the drawing.")
    return {**data, **{name: f"{float(size)!r} m" for name, size in sizes.items()}}
