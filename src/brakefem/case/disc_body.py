"""The table `[disc]`: a disc by its parameters, or from a drawing."""

from __future__ import annotations

import math
from collections.abc import Mapping
from contextlib import suppress
from functools import cached_property
from typing import Annotated, Any, Literal

from pydantic import ValidationInfo, model_validator

from brakefem.case.friction_brake import OwnConvection
from brakefem.inputs.drawings.read import Drawn
from brakefem.inputs.schema.drawings import Drawing, drawing_of, length_in, lengths_in, naming_axis, with_sizes
from brakefem.inputs.schema.model import KeyProblem, Model, key
from brakefem.inputs.schema.quantities import THINNEST, WIDEST, Count, Length, Name, Position, Unit, check_sizes, mm
from brakefem.sections.disc import DISC, DiscShape, Face
from brakefem.sections.disc_drawing import draw_ring, draw_top_hat
from brakefem.sections.disc_solid import (
    check_gaps,
    disc_in,
    drawn_cheek,
    hub_weight,
    layer_of_solid,
    sector_of_solid,
    vane_count,
)

THICKER_CHEEK = 1.1
"""Times the least metal over a drawn passage: the most that a given cheek may be, as the mean of a tapered one."""
MOST_SWEEP = math.radians(60)
"""A vane that leans further is a ring, and no air is pumped along it."""
PIERCED, SPOKED = 0.998, 0.85
"""Shares of the rubbed faces and of the hub. With less metal, they have more than lettering and bolt holes."""
FEWEST_SECTORS = 3
"""Half a disc, or all of it, takes many minutes, and is not chosen for a temperature."""


class Vanes(Model):
    """What joins the two cheeks of a ventilated disc."""

    cheek: Length = key("The thickness of each cheek.")
    count: Count = key("The number of vanes, or of pillars in each row.")
    thickness: Length = key("The thickness of a vane, or the diameter of a pillar.")
    shape: Literal["radial", "pillar"] = key("Straight radial vanes, or rows of round pillars.", "radial")
    rows: Count = key("For pillars: the rows, evenly spaced and staggered.", 3, le=20)
    sweep: Annotated[float, Unit("rad", "any")] | None = key(
        'For vanes that are not radial: the angle at which they cross every radius, as "30 deg".', None
    )
    convection: OwnConvection = key(
        'The heat transfer coefficient in the passages; "auto" follows `cooling.convection`.', "auto"
    )


class Hub(Model):
    """A hub on the axle, and the flat web that joins it to the middle of the ring."""

    bore: Length = key("The diameter of the axle.")
    diameter: Length = key("The outer diameter of the hub.")
    length: Length = key("The length of the hub.")
    web: Length = key("The thickness of the web.")
    material: Name | None = key("The material of the hub; by default that of the disc.", None)


class Hat(Model):
    """The top hat of a car's disc. It joins the upper cheek, and stands above that."""

    diameter: Length = key("The outer diameter of the hat's wall.")
    height: Length = key("The height from the upper rubbed face to the hat's top.")
    thickness: Length = key("The thickness of its wall and of its top.")
    bore: Length = key("The diameter of the hole in its top.")


def with_ring_under_pad(disc: Any, pad: Any, info: ValidationInfo) -> Any:
    """The table `[disc]`. A ring begins outside the windows of a drawing, unless the pads reach over them."""
    if not (isinstance(disc, Mapping) and isinstance(pad, Mapping)) or "inner_diameter" in disc:
        return disc
    if "drawing" in disc and "inner_diameter" in pad:
        with suppress(ValueError):  # which the tables themselves raise again
            shape, inner = Disc.model_validate(disc, context=info.context).shape, length_in(pad, "inner_diameter") or 0
            if 2 * max(face.inner for face in shape.faces) < inner < 2 * shape.inner:
                return {**disc, "inner_diameter": pad["inner_diameter"]}
    return disc


class Disc(Model):
    """The friction ring, with its hub. Each rubbed face takes the same heat."""

    drawing: Drawing = key(
        "A drawing of the section or the solid, as a path or with options. It replaces the dimensions and the hub.",
        None,
    )
    outer_diameter: Length = key("The outer diameter. Not needed with a drawing.")
    inner_diameter: Length = key(
        "The inner diameter of the ring. With a drawing it is optional, and overrides what is found."
    )
    thickness: Length = key(
        "The thickness from face to face. On a wheel, that of one disc with its vanes. Among drawings, only a face "
        "view needs it."
    )
    material: Name = key("The name of its material.")
    vanes: Vanes | None = key(
        "The vanes; leave out for a solid disc. With a STEP solid the table takes only `convection`.", None
    )
    hub: Hub | None = key("The hub; leave out for a ring alone.", None)
    hat: Hat | None = key("Instead of `hub`: a top hat.", None)
    hub_material: Name | None = key(
        "The material of a hat, or of a drawing's part inside the ring; by default that of the disc.", None
    )
    mounting: Literal["axle", "wheel"] | None = key(
        '"wheel" is a pair of discs on the web of a wheel, each rubbed on one side; by default "axle".', None
    )
    faces: tuple[Position, ...] | None = key(
        "The axial positions of a drawing's rubbed faces. They override what is found.", None
    )

    @model_validator(mode="before")
    @classmethod
    def _measured(cls, data: Any, info: ValidationInfo) -> Any:
        """Take the sizes from the drawing."""
        if not isinstance(data, Mapping) or "drawing" not in data:
            return data
        for name in ("hub", "hat"):
            if name in data:
                raise KeyProblem(name, "the drawing has the hub. Remove this key; hub_material gives its material.")
        paired, inner = data.get("mounting") == "wheel", length_in(data, "inner_diameter")
        with drawing_of(data["drawing"], info) as (file, remarks):
            drawn = file.drawn(DISC, length_in(data, "thickness"))
            faces = lengths_in(data, "faces", 2 - paired)
            with naming_axis(drawn):
                shape = disc_in(drawn.body, paired, faces, inner and inner / 2, file.repeats)
            remarks.take(drawn.remarks)
            check_gaps(shape, drawn, "vanes" in data)
        sizes = {
            "outer_diameter": 2 * shape.outer,
            "inner_diameter": 2 * shape.inner,
            "thickness": shape.high - shape.low,
        }
        data = with_sizes(data, sizes)
        cheek = length_in(data["vanes"], "cheek") if isinstance(data.get("vanes"), Mapping) else None
        if cheek and cheek > THICKER_CHEEK * (shown := drawn_cheek(shape, drawn) or cheek):
            raise KeyProblem("vanes.cheek", f"the drawing has {shown * 1e3:.4g} mm. Correct this key, or the drawing.")
        if shape.slab:
            given = data.get("vanes", {})
            if not isinstance(given, Mapping) or set(given) - {"convection"}:
                raise KeyProblem("vanes", "the solid has its own vanes. Remove this key, or keep only its convection.")
            count = vane_count(shape)
            sizes = {"cheek": shape.wall, "thickness": layer_of_solid(shape).width / count}
            data["vanes"] = with_sizes({**given, "count": count}, sizes)
        return data

    def filled(self, given: Mapping[str, Any]) -> dict[str, Any]:
        table = super().filled(given)
        return table | ({"vanes": given["vanes"]} if "vanes" in given and self.drawing and self.shape.solid else {})

    @property
    def is_plain(self) -> bool:
        """Whether it is made of rectangles and has a plane of symmetry, so that half of it is meshed in blocks."""
        return not (self.drawing or self.hat or self.mounting == "wheel" or (self.vanes and self.vanes.sweep))

    @property
    def has_hub(self) -> bool:
        return bool(self.hub) if self.is_plain else self.shape.has_hub

    @property
    def material_of_hub(self) -> str:
        return self.hub_material or (self.hub and self.hub.material) or self.material

    @cached_property
    def drawn(self) -> Drawn:
        assert self.drawing
        return self.drawing.drawn(DISC, self.thickness)

    @property
    def is_pierced(self) -> bool:
        """Whether its solid has holes or slots in its faces, or spokes."""
        return self.has_spokes or bool(self.drawing and self.shape.rubbed < PIERCED)

    @property
    def has_spokes(self) -> bool:
        return bool(self.drawing and self.shape.hub.volume < SPOKED)

    @property
    def has_bolt_holes(self) -> bool:
        return bool(self.drawing and (self.drawn.filled or self.shape.hub.volume < PIERCED))

    @property
    def sector_has_hub(self) -> bool:
        """Whether the holes of its hub repeat with the sector, and so are in it."""
        return bool(self.shape.solid and not self.drawn.filled and hub_weight(self.shape) == 1)

    def needs_sector(self, stressed: bool, hottest_limited: bool = False) -> bool:
        """Of a solid. Its section lacks the stress at vanes and holes, and the ring's hottest point between spokes."""
        if not (self.drawing and self.shape.solid):
            return False
        if self.drawing.repeats or (stressed and (self.is_pierced or self.vanes)):
            return True
        return hottest_limited and self.has_spokes and sector_of_solid(self.shape).repeats >= FEWEST_SECTORS

    @cached_property
    def shape(self) -> DiscShape:
        inner, outer, half, paired = (
            self.inner_diameter / 2,
            self.outer_diameter / 2,
            self.thickness / 2,
            self.mounting == "wheel",
        )
        if self.drawing:
            shape = disc_in(self.drawn.body, paired, self.faces, inner, self.drawing.repeats)
        else:
            hub, hat = self.hub, self.hat
            if hat:
                cheek = self.vanes.cheek if self.vanes else self.thickness
                outline = draw_top_hat(
                    inner, outer, self.thickness, cheek, hat.bore / 2, hat.diameter / 2, hat.height, hat.thickness
                )
            else:
                outline = draw_ring(
                    inner, outer, self.thickness, (hub.bore / 2, hub.diameter / 2, hub.length, hub.web) if hub else None
                )
            faces = tuple(Face(sense * half, sense, inner, outer) for sense in ((1,) if paired else (1, -1)))
            shape = DiscShape(outline, faces, inner, -half, half)
        return shape.with_cheeks(self.vanes.cheek) if self.vanes and not shape.slab else shape

    @model_validator(mode="after")
    def _possible(self) -> Disc:
        self.one_of("hub", "hat", required=False)
        if self.faces and not self.drawing:
            raise KeyProblem("faces", "this key applies only to a drawing. Remove it.")
        if self.mounting == "wheel" and (self.hub or self.hat):
            raise KeyProblem("hub" if self.hub else "hat", "a disc on a wheel has none. Remove it.")
        if self.hub_material and (self.hub or not (self.hat or (self.drawing and self.has_hub))):
            raise KeyProblem("hub_material", "this is for a hat or a drawn hub. Remove it; `hub` has its own material.")
        if self.drawing and self.shape.solid:
            return self
        check_sizes(self, "outer_diameter", "inner_diameter", "thickness")
        if self.inner_diameter > self.outer_diameter - 2 * THINNEST:
            raise KeyProblem("inner_diameter", f"this must be less than outer_diameter, {mm(self.outer_diameter)}.")
        if vanes := self.vanes:
            most, cheeks = (
                (self.thickness, "the cheek") if self.mounting == "wheel" else (self.thickness / 2, "two cheeks")
            )
            if not THINNEST <= vanes.cheek <= most - THINNEST:
                ribs = " If the drawing shows ribs without a hatch, hatch them." * bool(self.drawing)
                cure = f"Keep it from {mm(THINNEST)} to below {mm(most)}.{ribs}"
                raise KeyProblem("vanes.cheek", f"{cheeks} must fit in the disc. {cure}")
            if vanes.sweep and (vanes.shape == "pillar" or abs(vanes.sweep) > MOST_SWEEP):
                raise KeyProblem(
                    "vanes.sweep", 'vanes may lean by up to "60 deg", and pillars not at all. Correct or remove it.'
                )
            ring = math.pi * self.inner_diameter * math.cos(vanes.sweep or 0)
            if vanes.count * vanes.thickness > 0.95 * ring:
                cure = f"Keep count times thickness below {0.95e3 * ring:.0f} mm."
                raise KeyProblem("vanes.count", f"the vanes close the passages at the inner diameter. {cure}")
            pitch = (self.outer_diameter - self.inner_diameter) / 2 / vanes.rows
            if vanes.shape == "pillar" and vanes.thickness > 0.9 * pitch:
                raise KeyProblem(
                    "vanes.rows", f"the rows are {pitch * 1e3:.3g} mm apart, so the pillars do not fit. Use fewer."
                )
        if hub := self.hub:
            if not hub.bore + 2 * THINNEST <= hub.diameter <= self.inner_diameter - 2 * THINNEST:
                raise KeyProblem(
                    "hub.diameter",
                    f"this must lie between the bore and the ring's inner diameter, {mm(self.inner_diameter)}.",
                )
            if not THINNEST <= hub.web <= min(hub.length, self.thickness) or hub.length > WIDEST:
                raise KeyProblem("hub.web", "this must be no thicker than the disc, or than the hub is long.")
            if vanes and vanes.shape == "pillar" and hub.web <= self.thickness - 2 * vanes.cheek:
                cure = "Make it reach the cheeks, or leave out the hub."
                raise KeyProblem(
                    "hub.web", f"pillars do not reach the inner edge, so the hub has nothing to join. {cure}"
                )
        if hat := self.hat:
            self._check_hat(hat)
        return self

    def _check_hat(self, hat: Hat) -> None:
        if hat.diameter > self.inner_diameter - 0.002:
            raise KeyProblem(
                "hat.diameter", f"keep this 2 mm or more below the ring's inner diameter, {mm(self.inner_diameter)}."
            )
        if hat.bore > hat.diameter - 3.1 * hat.thickness or hat.thickness < THINNEST:
            raise KeyProblem("hat.bore", "this leaves no top. Keep it over three thicknesses below the hat's diameter.")
        if not 1.6 * hat.thickness <= hat.height <= WIDEST:
            raise KeyProblem("hat.height", "the hat has no wall. Make it at least 1.6 times its thickness.")

    @property
    def wall(self) -> float:
        """The depth of solid metal under each face."""
        return self.vanes.cheek if self.vanes else self.thickness / (1 if self.mounting == "wheel" else 2)

    def pillar_radii(self) -> list[float]:
        assert self.vanes
        pitch = (self.outer_diameter - self.inner_diameter) / 2 / self.vanes.rows
        return [self.inner_diameter / 2 + (row + 0.5) * pitch for row in range(self.vanes.rows)]
