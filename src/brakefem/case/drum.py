"""The case file of a drum brake."""

from __future__ import annotations

import math
from collections.abc import Mapping
from copy import deepcopy
from functools import cached_property
from typing import Annotated, Any, Literal

from pydantic import ValidationInfo, model_validator

from brakefem.case.shoe_brake import RingModel, ShoeCase, ShoeProbe, Shoes
from brakefem.duties.legs import STOP_RESULTS, has_fade
from brakefem.inputs.remarks import Remarks
from brakefem.inputs.schema.drawings import Drawing, drawing_of, lengths_in, naming_axis, with_sizes
from brakefem.inputs.schema.model import KeyProblem, Model, key
from brakefem.inputs.schema.quantities import Count, Length, Name, Position, Unit, check_sizes, mm
from brakefem.sections.drum import DRUM, DrumShape, draw_drum, drum_in

WHOLE = {"ring": 0.998, "hub": 0.85}
"""A region with a smaller share of metal has ribs, windows or a drilled face, which a section lacks."""


class Back(Model):
    """The flat back, which closes one end of the drum."""

    thickness: Length = key("The thickness of the back.")
    bore: Length = key("The diameter of the hole in the back.")


class Drum(Model):
    """The drum, which is rubbed on its inner cylinder."""

    drawing: Drawing = key(
        "A drawing of the section or the solid, as a path or with options. It replaces the dimensions.", None
    )
    diameter: Length = key("The diameter of the rubbed cylinder. Not needed with a drawing.")
    width: Length = key("The axial length of the rubbed cylinder. Not needed with a drawing.")
    thickness: Length = key("The thickness of the wall. Not needed with a drawing.")
    material: Name = key("The name of its material.")
    back: Back | None = key("The back of the drum; leave out for a ring alone.", None)
    rubbed_at: tuple[Length, Position] | None = key(
        "The radius and the axial position of a point on a drawing's rubbed cylinder. It overrides what is found.", None
    )

    @model_validator(mode="before")
    @classmethod
    def _measured(cls, data: Any, info: ValidationInfo) -> Any:
        """Take the sizes from the drawing."""
        if not isinstance(data, Mapping) or "drawing" not in data:
            return data
        if "back" in data:
            raise KeyProblem("back", "the drawing has the back. Remove this key.")
        with drawing_of(data["drawing"], info) as (file, remarks):
            if file.repeats:
                raise KeyProblem("drawing.repeats", "a drum is solved as a section. Remove this key.")
            drawn = file.drawn(DRUM)
            with naming_axis(drawn):
                shape = drum_in(drawn, lengths_in(data, "rubbed_at", 2))
            remarks.take(drawn.remarks)
        return with_sizes(data, {"diameter": 2 * shape.radius, "width": shape.face.length, "thickness": shape.wall})

    @cached_property
    def shape(self) -> DrumShape:
        if self.drawing:
            return drum_in(self.drawing.drawn(DRUM), self.rubbed_at)
        back = (self.back.thickness, self.back.bore / 2) if self.back else None
        return draw_drum(self.diameter / 2, self.width, self.thickness, back)

    @model_validator(mode="after")
    def _possible(self) -> Drum:
        if self.rubbed_at and not self.drawing:
            raise KeyProblem("rubbed_at", "this key applies only to a drawing. Remove it.")
        check_sizes(self, "diameter", "width", "thickness")
        if self.back:
            check_sizes(self.back, "thickness", "bore")
            if self.back.bore > 0.95 * self.diameter:
                raise KeyProblem("back.bore", f"this leaves no back. Keep it below {mm(0.95 * self.diameter)}.")
        return self


class DrumShoe(Shoes):
    """The linings of the shoes in one drum. They are alike, and evenly spaced."""

    count: Count = key("The number of shoes.", 2, le=8)
    arc: Annotated[float, Unit("rad")] = key('The angle that one lining covers, as "110 deg".')
    width: Length = key("The width of one shoe.")
    offset: Position = key(
        "The shoe's offset from the middle of the rubbed cylinder, positive towards the mouth.", "0 mm"
    )

    @model_validator(mode="after")
    def _sized(self) -> DrumShoe:
        check_sizes(self, "width", "thickness")
        if not math.radians(5) <= self.arc <= (2 * math.pi + 1e-9) / self.count:
            raise KeyProblem("arc", f'give the angle of one lining, from "5 deg" to "{360 / self.count:.4g} deg".')
        return self


class DrumProbe(ShoeProbe):
    """A point at which the temperature is reported."""

    body: Literal["drum", "shoe"] = key("The body that contains the probe.", "drum")


class DrumCase(ShoeCase):
    """A drum with shoes inside it."""

    drum: Drum = key("The drum.")
    shoe: DrumShoe = key("The shoes.")
    model: RingModel = key("How much of the real geometry is resolved.", {})
    probe: tuple[DrumProbe, ...] = key("Points at which the temperature is reported.", [], max_length=1000)

    distortions = ("diameter_growth",)

    @property
    def friction_radius(self) -> float:
        return self.drum.shape.point(self.axial(0.0)).real

    def axial(self, offset: float) -> float:
        """The place at an offset from the middle of the shoe."""
        shape = self.drum.shape
        return shape.face.middle.imag + shape.sense * (self.shoe.offset + offset)

    @property
    def band(self) -> tuple[float, float]:
        (low, high), middle = self.drum.shape.span, self.axial(0.0)
        return max(middle - self.shoe.width / 2, low), min(middle + self.shoe.width / 2, high)

    @property
    def coverage(self) -> float:
        return min(self.shoe.count * self.shoe.arc / (2 * math.pi), 1.0)

    def correlations(self) -> dict[str, str]:
        """Every law of convection is a disc's."""
        return {key: "drum_convection" if law == "convection" else law for key, law in super().correlations().items()}

    def remarks(self) -> Remarks:
        remarks, fills = deepcopy(super().remarks()), self.drum.shape.fills
        if has_fade(self.duty):
            remarks.leave_unjudged(
                [*STOP_RESULTS, "fade"],
                "The force on each shoe is taken as given. A leading shoe loses force as its friction fades, so the "
                "real stop is longer. Prescribe the deceleration that a test of the hot brake gives.",
            )
        if fills.get("hub", 1) < WHOLE["hub"]:
            reason = (
                'The section averages the windows in the back. To resolve them, mesh the solid and use kind = "heat".'
            )
            remarks.leave_unjudged(["peak_hub_temperature"], reason)
        drawn = self.drum.drawing and self.drum.drawing.drawn(DRUM)
        if self.stress and drawn and (fills or drawn.gaps or drawn.filled):
            open_parts = any(fill < WHOLE[name] for name, fill in fills.items())
            remarks.leave_unjudged(
                self.mechanical_results() if open_parts else ["peak_von_mises", "peak_principal", "plastic_strain"],
                "The section averages the drum's holes and ribs around the ring, so it misses their effect on the "
                'stress. To resolve them, mesh the solid and use kind = "heat".',
            )
        return remarks

    def zones(self) -> list[str]:
        return ["drum", *self.drum.shape.regions[1:], "shoe"]

    @model_validator(mode="after")
    def _fits(self) -> DrumCase:
        shoe, shape, half = self.shoe, self.drum.shape, self.shoe.width / 2
        if (room := self.drum.width / 2 - half) < abs(shoe.offset) - 1e-6:
            name, most = ("width", self.drum.width) if room < -1e-6 else ("offset", max(room, 0))
            cure = f"Keep this within {mm(round(most, 6))}."
            raise KeyProblem(f"shoe.{name}", f"the shoe leaves the rubbed cylinder. {cure}")
        inner, (low, high) = self.friction_radius - shoe.thickness, self.band
        if inner < shape.radius / 2 or shape.outline.part(inner, inner + shoe.thickness / 2, low, high).area > 1e-8:
            raise KeyProblem("shoe.thickness", "the lining does not fit in the drum. Reduce this, or move the shoe.")
        shoe.check_on("shoe", "offset", (-half, half), 1)
        for number, probe in enumerate(self.probe, 1):
            if probe.body == "shoe" and (probe.depth > shoe.thickness + 1e-9 or abs(probe.offset) > half + 1e-9):
                cure = f"Keep its depth within {mm(shoe.thickness)}, and its offset within {mm(half)}."
                raise KeyProblem(f"probe.{number}", f"this is outside the shoe. {cure}")
        return self
