"""The table `[wheel]`: a wheel by its parameters, or from a drawing."""

from __future__ import annotations

import math
from collections.abc import Mapping
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import PlainValidator, ValidationInfo, model_validator

from brakefem.errors import InputError
from brakefem.inputs.drawings.edges import NoRoom
from brakefem.inputs.drawings.outline import Outline
from brakefem.inputs.drawings.suffixes import PROFILES
from brakefem.inputs.schema.drawings import Drawing, drawing_of, length_in, lengths_in, naming_axis, with_sizes
from brakefem.inputs.schema.model import KeyProblem, Model, key
from brakefem.inputs.schema.quantities import Distance, Length, Name, Position, Unit, check_sizes, mm
from brakefem.sections import s1002
from brakefem.sections.measured_tread import measured_crown, measured_profile
from brakefem.sections.wheel import LEAST_RIM, TAPE_LINE, WHEEL, WheelShape, find_tread, turned_down
from brakefem.sections.wheel_drawing import FLANGE_ROOT, Web, coned_crown, draw_wheel, s1002_crown
from brakefem.sections.wheel_solid import wheel_in

LEAN, USUAL_FILLET = 0.04, 0.03
"""Assumed, in metres: the offset of a conical web, and the fillets where none is given."""
NARROWEST_RIM = 0.125
"""Metres. A measured profile that is narrower is taken to end short of the rim's outer face."""
_OF_CONE = ("cone", "flange_height", "flange_thickness")
_WITH_DRAWING = (
    "drawing",
    "material",
    "wear",
    "rim_thickness",
    "hub_diameter",
    "tread_span",
    "back_face",
    "diameter",
    "rim_width",
    "bore",
)


def _profile(value: Any, info: ValidationInfo) -> str | Path:
    if value in ("cone", "S1002"):
        return str(value)
    if not isinstance(value, str) or not value.lower().endswith(PROFILES):
        raise ValueError(f"this must be 'cone', 'S1002' or a .prw or .whl file, not {value!r}.")
    assert info.context is not None
    try:
        measured_profile(path := Path(info.context.file(value)))
    except InputError as error:
        raise ValueError(f"{value}: {error}") from None
    return path


class Wheel(Model):
    """A monobloc wheel. Without a drawing, the defaults are the assumed proportions of a typical 920 mm wheel."""

    drawing: Drawing = key(
        "A drawing of the section, as a path or with options. It replaces all the dimensions below.", None
    )
    diameter: Length = key("The diameter when new, at the tape line. Not needed with a drawing.")
    material: Name = key("The name of its material.")
    wear: Distance = key("The loss of radius by wear or reprofiling.", "0 mm")
    rim_width: Length = key("The width from the back of the flange to the outer face.", "135 mm")
    rim_thickness: Length = key(
        "The radial depth of the rim when new, at the tape line. It overrides what is found in a drawing.", "55 mm"
    )
    profile: Annotated[str | Path | None, PlainValidator(_profile)] = key(
        'The profile of flange and tread: "S1002", a measured .prw or .whl file, or by default "cone", which the next '
        "three keys shape.",
        None,
    )
    cone: Annotated[float, Unit("", "not negative", most=0.1)] = key("The slope of the tread.", 0.05)
    flange_height: Length = key("The height of the flange above the tape line.", "28 mm")
    flange_thickness: Length = key("The thickness of the flange at its root.", "32 mm")
    web: Literal["straight", "conical", "s-shaped"] = key("The shape of the web.", "straight")
    web_thickness: Length = key("The smallest thickness of the web.", "22 mm")
    web_offset: Position | None = key(
        "For a conical web: how far the hub's middle lies from the rim's, away from the flange; by default "
        f"{mm(LEAN)}.",
        None,
    )
    fillet: Distance | None = key("The radius between the web and the rim or hub. By default up to 30 mm.", None)
    bore: Length = key("The diameter of the axle.", "190 mm")
    hub_diameter: Length = key("The outer diameter of the hub. It overrides what is found in a drawing.", "260 mm")
    hub_length: Length = key("The length of the hub.", "185 mm")
    tread_span: tuple[Distance, Distance] | None = key(
        "Where a drawing's tread begins and ends, from the back face of the rim. It overrides what is found.", None
    )
    back_face: Position | None = key(
        "The axial position of the rim's back face in a drawing. It overrides what is found.", None
    )

    @model_validator(mode="before")
    @classmethod
    def _measured(cls, data: Any, info: ValidationInfo) -> Any:
        """Take the sizes from the drawing, or the rim's width from a measured profile."""
        if isinstance(data, Mapping) and "profile" in data and not data.keys() & {"drawing", "rim_width"}:
            with suppress(ValueError):  # which the key itself raises again
                profile = _profile(data["profile"], info)
                if isinstance(profile, Path) and (width := measured_profile(profile)[-1].imag) > NARROWEST_RIM:
                    return {**data, "rim_width": f"{math.ceil(1e3 * width)} mm"}
        if not isinstance(data, Mapping) or "drawing" not in data:
            return data
        for name in data:
            if name in cls.keys() and name not in _WITH_DRAWING:  # noqa: SIM118
                raise KeyProblem(name, "the drawing sets this. Remove the key.")
        back, rim, hub = (length_in(data, name) for name in ("back_face", "rim_thickness", "hub_diameter"))
        with drawing_of(data["drawing"], info) as (file, remarks):
            if file.repeats:
                raise KeyProblem("drawing.repeats", "a wheel is solved as a section. Remove this key.")
            drawn = file.drawn(WHEEL)
            with naming_axis(drawn):
                shape = wheel_in(drawn, back, lengths_in(data, "tread_span", 2), rim, hub and hub / 2)
            remarks.take(drawn.remarks)
        radius = float(shape.tread_radius(shape.tape_line))
        sizes = {"diameter": 2 * radius, "rim_width": shape.width, "bore": 2 * shape.bore}
        return with_sizes(data, sizes | {"rim_thickness": radius - shape.rim_bore, "hub_diameter": 2 * shape.hub})

    def derived(self) -> dict[str, Any]:
        return {"rim_width": mm(self.rim_width)} if isinstance(self.profile, Path) else {}

    def filled(self, given: Mapping[str, Any]) -> dict[str, Any]:
        unused = set(self.keys()) - {"wear"} if self.drawing else set(() if self.is_coned else _OF_CONE)
        return {name: value for name, value in super().filled(given).items() if name in given or name not in unused}

    @model_validator(mode="after")
    def _possible(self) -> Wheel:
        if self.drawing:
            new = self._new_shape
            assert new
            if (left := float(new.along(*new.tread).real.min()) - new.rim_bore) - self.wear < LEAST_RIM and self.wear:
                raise KeyProblem(
                    "wear",
                    f"{mm(LEAST_RIM)} must be left of the rim, which is {left * 1e3:.3g} mm deep under the tread.",
                )
            return self
        for name in ("tread_span", "back_face"):
            if getattr(self, name) is not None:
                raise KeyProblem(name, "this key applies only to a drawing. Remove it.")
        if self.web_offset is not None and self.web != "conical":
            raise KeyProblem("web_offset", 'only a conical web has an offset. Set web = "conical", or remove it.')
        if not self.is_coned:
            named = "S1002" if self.profile == "S1002" else "measured"
            if given := [name for name in _OF_CONE if name in self.model_fields_set]:
                raise KeyProblem(given[0], f"the {named} profile sets this. Remove the key.")
            if not 0.115 <= self.rim_width <= 0.16:
                raise KeyProblem(
                    "rim_width", f"the {named} profile needs a rim of 115 to 160 mm. Correct it, or use the cone."
                )
        check_sizes(self, "diameter", "rim_width", "rim_thickness", "flange_height", "flange_thickness")
        check_sizes(self, "web_thickness", "bore", "hub_diameter", "hub_length")
        least = LEAST_RIM + self.cone * self.rim_width / 2
        if self.rim_thickness - self.wear < least:
            name = "wear" if self.wear else "rim_thickness"
            raise KeyProblem(name, f"at least {least * 1e3:.3g} mm of rim_thickness must be left after wear.")
        if self.flange_thickness > 0.4 * self.rim_width:
            raise KeyProblem(
                "flange_thickness", f"this leaves no tread. Keep it below {0.4e3 * self.rim_width:.3g} mm."
            )
        if not 0.005 + self.cone * self.rim_width / 2 <= self.flange_height <= self.diameter / 4:
            raise KeyProblem("flange_height", 'the flange must rise above the coned tread, as "28 mm" does.')
        if not 0.002 <= self.web_thickness <= 0.6 * min(self.rim_width, self.hub_length):
            raise KeyProblem("web_thickness", "this must be from 2 mm to 60 % of rim_width and of hub_length.")
        if self.hub_diameter < self.bore + 0.004:
            raise KeyProblem("hub_diameter", f"this must be over the bore, {mm(self.bore)}, by 4 mm or more.")
        room = self.diameter - 2 * self.rim_thickness - 0.04
        if self.hub_diameter > room:
            raise KeyProblem(
                "hub_diameter",
                f"the hub leaves no web in a wheel of this diameter. Keep it, and the bore, below {room * 1e3:.0f} mm.",
            )
        self.outline  # noqa: B018  (drawing it finds its faults)
        return self

    @property
    def is_coned(self) -> bool:
        return self.profile in (None, "cone")

    @property
    def is_plain(self) -> bool:
        """With a coned tread and the default fillets, its outline needs no recognising, and its skin is a block."""
        return not self.drawing and self.is_coned and self.web != "conical" and self.fillet is None

    @property
    def _usual_fillet(self) -> float:
        beside = min(self.hub_length, self.rim_width) - self.web_thickness
        return min(USUAL_FILLET, 0.3 * beside, 0.2 * ((self.diameter - self.hub_diameter) / 2 - self.rim_thickness))

    @cached_property
    def drawn_web(self) -> Web:
        """Of a wheel without a drawing."""
        hub, rim, middle = self.hub_diameter / 2, self.diameter / 2 - self.rim_thickness, self.rim_width / 2
        lean = (LEAN if self.web_offset is None else self.web_offset) * (self.web == "conical")
        if abs(lean) > (rim - hub) / 2:
            raise KeyProblem("web_offset", f"the web would lean too far. Keep it within {(rim - hub) * 500:.3g} mm.")
        fillet = self._usual_fillet if self.fillet is None else self.fillet
        return Web(hub, rim, middle + lean, middle, self.web_thickness, fillet, self.web == "s-shaped")

    def _outline_with(self, crown: list[complex]) -> Outline:
        web = self.drawn_web
        try:
            if web.fillet > 0.35 * (web.rim - web.hub):
                raise NoRoom(0)
            return draw_wheel(crown, web, self.bore / 2, self.hub_length)
        except NoRoom:
            raise KeyProblem(
                "fillet", f"the fillet does not fit beside the web. Try {self._usual_fillet * 1e3:.2g} mm."
            ) from None

    @property
    def crown(self) -> list[complex]:
        """Of a plain wheel after wear: from the back of the flange, over its tip and the tread, to the outer face."""
        tip = self.radius + self.flange_height
        return coned_crown(self.tread_radius(0.0), self.cone, tip, self.flange_thickness, self.rim_width)

    @cached_property
    def outline(self) -> Outline:
        """After wear."""
        return self.shape.outline if self.shape else self._outline_with(self.crown)

    @cached_property
    def _new_shape(self) -> WheelShape | None:
        if self.drawing:
            drawn = self.drawing.drawn(WHEEL)
            return wheel_in(drawn, self.back_face, self.tread_span, self.rim_thickness, self.hub_diameter / 2)
        if self.is_plain:
            return None
        new, width, web = self.diameter / 2, self.rim_width, self.drawn_web
        tape, crown = s1002.TAPE_LINE, s1002_crown(new, width)
        if isinstance(self.profile, Path):
            crown = measured_crown(measured_profile(self.profile), new, width)
        elif self.is_coned:
            tape = TAPE_LINE * width
            crown = coned_crown(
                new + self.cone * tape, self.cone, new + self.flange_height, self.flange_thickness, width
            )
        outline = self._outline_with(crown)
        if not outline.polygon.is_valid or min(one.real for one in crown) - self.wear - web.rim < LEAST_RIM / 4:
            raise KeyProblem(
                "rim_thickness",
                "the web or the tread's edge cuts through the rim. Make it thicker, or the web thinner.",
            )
        tread = find_tread(outline, 0.0, 1, width)
        return WheelShape(outline, 0.0, 1, width, tread, tape, web.rim, web.hub)

    @cached_property
    def shape(self) -> WheelShape | None:
        """Its outline after wear, with the parts that were found in it. A plain wheel has none."""
        return self._new_shape and turned_down(self._new_shape, self.wear)

    @property
    def radius(self) -> float:
        """The rolling radius."""
        return self.diameter / 2 - self.wear

    @property
    def tread(self) -> tuple[float, float]:
        """The ends of the tread, from the back of the flange."""
        return self.shape.tread if self.shape else (FLANGE_ROOT * self.flange_thickness, self.rim_width)

    @property
    def tape_line(self) -> float:
        """Where the diameter is measured, from the back of the flange."""
        return self.shape.tape_line if self.shape else self.rim_width * TAPE_LINE

    def tread_radius(self, axial: float) -> float:
        if self.shape:
            return float(self.shape.tread_radius(axial))
        return self.radius - self.cone * (axial - self.tape_line)
