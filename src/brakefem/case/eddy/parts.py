"""The disc, the poles and the coil of a rotary eddy-current brake."""

from __future__ import annotations

import math
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field, model_validator

from brakefem.case.powder_law import ROOM
from brakefem.case.rail.magnet import RESISTANCE_RISE, RailCoil
from brakefem.inputs.schema.model import KeyProblem, Model, key
from brakefem.inputs.schema.quantities import Distance, Flag, Length, Name, Temperature, Unit, check_sizes, mm

IRON = "steel-OL52"
MOST_IN_GROUP = 12
"""Each pole of a group is meshed, so more take many minutes."""
_NARROWEST = 0.02
"""Of the pitch: a narrower pole or slot would be a sliver in the mesh."""


def _check_ring(table: Model, inner: float, outer: float) -> None:
    check_sizes(table, "outer_diameter")
    if inner > 0.98 * outer:
        raise KeyProblem("inner_diameter", f"this must be well below outer_diameter, {mm(outer)}. Reduce it.")


class Backing(Model):
    """A plate of iron behind the disc or the poles, between the same diameters."""

    thickness: Length = key("The thickness.")
    material: Name = key(
        "The material. Behind the disc it carries currents too, if it has an electrical_conductivity.", IRON
    )

    @model_validator(mode="after")
    def _possible(self) -> Backing:
        check_sizes(self, "thickness")
        return self


class Conductor(Model):
    """The disc that turns."""

    inner_diameter: Distance = key("The diameter of the bore.", "0 mm")
    outer_diameter: Length = key("The outer diameter.")
    thickness: Length = key("The thickness, without the backing.")
    material: Name = key(
        "The material. It needs an electrical_conductivity, and bh or relative_permeability.", "copper"
    )
    backing: Backing | None = key(
        "A backing plate, which rotates with the disc. With poles on both sides it is a core between two such discs.",
        None,
    )
    temperature_coefficient: Annotated[float, Unit("1/K", "not negative", most=0.01)] = key(
        "The temperature coefficient of the resistivity, from 20 °C.", f"{RESISTANCE_RISE} 1/K"
    )

    @model_validator(mode="after")
    def _possible(self) -> Conductor:
        _check_ring(self, self.inner_diameter, self.outer_diameter)
        check_sizes(self, "thickness")
        return self

    def conductance(self, temperature: Any) -> Any:
        """Its conductivity, as a share of that at 20 °C. The straight line holds no lower than a fifth."""
        return 1 / np.maximum(1 + self.temperature_coefficient * (temperature - ROOM), 0.2)


class Poles(Model):
    """The poles that stand still: permanent magnets with `remanence`, or else cores with a `[coil]` each."""

    count: Annotated[int, Field(strict=True, ge=1, le=200)] = key("The number of poles on one side of the disc.")
    sides: Annotated[int, Field(strict=True, ge=1, le=2)] = key(
        "The number of sides that have poles. With 2, a north pole faces each south pole.", 1
    )
    pitch: Annotated[float, Unit("rad", most=2 * math.pi * (1 + 1e-9))] | None = key(
        "The angle from one pole to the next. By default the poles are evenly spaced around the disc.", None
    )
    groups: Annotated[int, Field(strict=True, ge=1, le=100)] = key(
        "With `pitch`: the number of identical, evenly spaced groups.", 1
    )
    polarity: Literal["alternating", "same"] = key("The polarity of neighbouring poles.", "alternating")
    inner_diameter: Length = key("The inner diameter of the ring of poles.")
    outer_diameter: Length = key("The outer diameter of the ring of poles.")
    arc: Annotated[float, Unit("", most=1)] | None = key("The share of the pitch that a pole covers.", None)
    width: Length | None = key("Instead of `arc`: the width of a pole with parallel sides.", None)
    height: Length = key("The height of a pole, from its face to its back. A coil covers all of it.")
    gap: Length = key("The air gap between each pole and the disc.")
    remanence: Annotated[float, Unit("T", most=2.5)] | None = key(
        "The remanence of permanent magnets, at their temperature.", None
    )
    rated_temperature: Temperature = key(
        "The highest temperature that the grade of the magnets allows. The default is that of common NdFeB.", "80 degC"
    )
    material: Name | None = key(
        f"The material of a core; by default {IRON}. It can give a magnet a relative_permeability other than 1.", None
    )
    backing: Backing | None = key("A backing plate, which joins the poles of a group.", None)
    yoke: Flag = key("Instead of `backing`: ideal iron joins the two sides, as a C-core does around the rim.", False)

    @model_validator(mode="after")
    def _possible(self) -> Poles:
        _check_ring(self, self.inner_diameter, self.outer_diameter)
        check_sizes(self, "height", "gap")
        self.one_of("arc", "width")
        if self.groups > 1 and (not self.pitch or self.count % self.groups):
            raise KeyProblem(
                "groups", "each group has the same number of poles, a `pitch` apart. Correct count or pitch."
            )
        if self.count * self.angle > 2 * math.pi * (1 + 1e-3):
            raise KeyProblem("pitch", f"{self.count} poles leave at most {360 / self.count:.4g} deg. Reduce it.")
        if self.all_round and self.alternate and self.count % 2:
            raise KeyProblem(
                "count", 'an odd number cannot alternate around the disc. Change it, or set polarity = "same".'
            )
        if self.in_sector > MOST_IN_GROUP:
            raise KeyProblem("count", f"a group has at most {MOST_IN_GROUP} poles. Remove pitch, or give more groups.")
        if self.yoke and (self.sides == 1 or self.backing):
            raise KeyProblem("yoke", "a yoke joins the backs of two sides. Set sides = 2, and remove poles.backing.")
        name, slot = "arc" if self.arc else "width", self.slot / self.inner_diameter * 2 / self.angle
        if slot < _NARROWEST and not (self.arc == 1 and self.remanence and self.alternate):
            raise KeyProblem(
                name,
                "this leaves no slot between the poles. Reduce it. Only magnets of alternating polarity may touch.",
            )
        if self.mean_width < self.gap / 10 or self.gap < min(self.mean_width, self.length) / 500:
            raise KeyProblem(
                "gap", f"{mm(self.gap)} does not suit poles {self.mean_width * 1e3:.3g} mm wide. Check both."
            )
        return self

    def derived(self) -> dict[str, Any]:
        return {} if self.remanence else {"material": IRON}

    @property
    def material_name(self) -> str | None:
        return self.material or (None if self.remanence else IRON)

    @property
    def all_round(self) -> bool:
        return not self.pitch or self.count * self.pitch > 2 * math.pi * (1 - 1e-3)

    @property
    def angle(self) -> float:
        """From one pole to the next."""
        return self.pitch or 2 * math.pi / self.count

    @property
    def alternate(self) -> bool:
        return self.polarity == "alternating" and self.count > 1

    @property
    def sectors(self) -> int:
        """How often the smallest sector repeats."""
        return self.count if self.all_round else self.groups

    @property
    def in_sector(self) -> int:
        return self.count // self.sectors

    @property
    def radii(self) -> tuple[float, float]:
        return self.inner_diameter / 2, self.outer_diameter / 2

    @property
    def mean_radius(self) -> float:
        return sum(self.radii) / 2

    @property
    def length(self) -> float:
        """Along the radius."""
        return self.radii[1] - self.radii[0]

    def width_at(self, radius: Any) -> Any:
        """Along the arc."""
        return self.width or (self.arc or 0.0) * self.angle * radius

    @property
    def mean_width(self) -> float:
        return float(self.width_at(self.mean_radius))

    @property
    def slot(self) -> float:
        """Between two poles, where that is narrowest."""
        return float(self.angle * self.radii[0] - self.width_at(self.radii[0]))


class PoleCoil(RailCoil):
    """The winding on each pole. All are in series."""

    current: Annotated[float, Unit("A", most=1e5)] = key("The full current.")

    @property
    def density(self) -> float:
        """Of the current in the wire."""
        return self.current / (math.pi / 4 * self.wire**2)
