"""A powder brake's section, materials and coil, as the formulas and the solvers take them."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from brakefem import analytical
from brakefem.case.magnetic import magnetisation
from brakefem.case.powder.case import PowderCase
from brakefem.case.powder.duty import Characteristic, Slip, Step
from brakefem.case.powder_law import ROOM, Numbers
from brakefem.geometry.powder import Section, section
from brakefem.materials.magnetisation import MU_0, Magnetisation

SATURATED = 1.6
"""The flux density in T below which Oprea keeps the iron."""
WORKING = 0.8
"""A usual flux density in a gap, in T, at which two powders are compared."""
RESISTANCE_RISE = 0.0039
"""For each kelvin above 20 °C; that of copper, and within 4 % that of aluminium."""
MOST_CURRENT_DENSITY = 50e6
"""A/m². A demanded torque is sought no further: the wire then warms by 13 K in a second."""


@dataclass(frozen=True)
class PowderBrake:
    """`needed` is the current for a demanded torque, once the magnetic circuit or the FEM has found it."""

    case: PowderCase
    needed: float = math.inf

    @cached_property
    def section(self) -> Section:
        return section(self.case.geometry, self.case.coil)

    @cached_property
    def gap_law(self) -> Magnetisation:
        powder = self.case.powder
        return powder.in_gap(None if powder.has_carlsons_curve else magnetisation(self.case.material(powder.material)))

    @property
    def powder_regions(self) -> list[str]:
        return [*self.section.gaps, *(["grooves"] if self.section.grooves else [])]

    @cached_property
    def materials(self) -> dict[str, str]:
        """The name of the material of each region of the field, but for the coil and the air."""
        geometry, fittings = self.case.geometry, (self.case.geometry.housing, self.case.geometry.shaft)
        return (
            dict.fromkeys(self.section.stator, geometry.material)
            | dict.fromkeys(self.section.rotor, geometry.rotor_steel)
            | dict.fromkeys(self.powder_regions, self.case.powder.material)
            | {name: part.material for name, part in zip(("housing", "shaft"), fittings, strict=True) if part}
        )

    @cached_property
    def laws(self) -> dict[str, Magnetisation]:
        """A housing or a shaft whose material has no magnetic figures is as air."""
        solids = {part: name for part, name in self.materials.items() if part not in self.powder_regions}
        materials = {name: self.case.material(name) for name in solids.values()}
        curves = {name: magnetisation(one) for name, one in materials.items() if one.bh or one.relative_permeability}
        iron = {part: curves.get(name, Magnetisation.linear(1)) for part, name in solids.items()}
        return iron | dict.fromkeys(self.powder_regions, self.gap_law)

    def conductivity(self, part: str) -> float:
        """Powder grains touch too poorly to carry eddy currents."""
        duty = self.case.duty
        if part in self.powder_regions or isinstance(duty, Characteristic) or duty.eddy_currents is False:
            return 0.0
        return self.case.material(self.materials[part]).electrical_conductivity or 0.0

    @property
    def temperature(self) -> float:
        """That of coil and powder at the start."""
        return self.case.start_temperature

    @property
    def speed(self) -> float:
        """The highest of the duty."""
        duty = self.case.duty
        return duty.most("speed") if isinstance(duty, Slip) else duty.speed

    @cached_property
    def _cold_resistance(self) -> float:
        coil, conductivity = self.case.coil, self.case.material(self.case.coil.material).electrical_conductivity
        assert conductivity
        conductivity *= self.case.factor("duty.temperature")
        wire = {"mean_diameter": coil.mean_diameter, "wire_diameter": coil.wire, "resistivity": 1 / conductivity}
        return float(analytical.coil_resistance(coil.turns, **wire))

    def resistance(self, temperature: float | None = None) -> float:
        """That of the coil; by default at the start."""
        return float(self.resistances(temperature or self.temperature))

    def resistances(self, temperatures: Numbers) -> Numbers:
        return self._cold_resistance * (1 + RESISTANCE_RISE * (temperatures - ROOM))

    @property
    def circuit_resistance(self) -> float:
        duty = self.case.duty
        return self.resistance() + (duty.series_resistance if isinstance(duty, Step) else 0)

    @cached_property
    def current(self) -> float:
        """The largest of a characteristic, the last of a step, and of a slip the largest while the coil is cold."""
        duty = self.case.duty
        if isinstance(duty, Characteristic):
            return max(duty.current)
        if isinstance(duty, Step):
            return duty.voltage / self.circuit_resistance
        return min(duty.most("current"), duty.most("voltage") / self.resistance(), self.needed)

    @property
    def wire_area(self) -> float:
        return math.pi / 4 * self.case.coil.wire**2

    @property
    def most_current(self) -> float:
        """That is ever tried for a demanded torque."""
        return MOST_CURRENT_DENSITY * self.wire_area

    @property
    def most_voltage(self) -> float:
        """Of a controller whose supply is not given: what drives `most_current` through the warm coil."""
        return self.most_current * self.resistance(self.case.coil.max_temperature)

    @property
    def mass(self) -> float:
        """Of the iron, the wire, the housing and the shaft. The powder, seals and bearings are left out."""
        coil, names = self.case.coil, self.materials | {"base": self.materials.get("shaft", "")}
        volumes = {part: size for part, size in self.section.volumes().items() if part in names}
        solids = [(names[part], size) for part, size in volumes.items() if part not in self.powder_regions]
        solids.append((coil.material, coil.turns * math.pi * coil.mean_diameter * self.wire_area))
        return sum((self.case.material(name).density or 0.0) * size for name, size in solids)

    @property
    def current_density(self) -> float:
        return self.current / self.wire_area

    @cached_property
    def _iron(self) -> float:
        """The powder's polarisation over that of `shear.measured_on`, at the same field: the ratio of their iron."""
        powder = self.case.powder
        if powder.shear.measured_on in (None, powder.material):
            return 1.0
        assert powder.shear.measured_on
        own, other = (magnetisation(self.case.material(name)) for name in (powder.material, powder.shear.measured_on))
        field, densities = float(other.field(WORKING)), np.linspace(0, 10 * WORKING, 2001)
        polarisation = float(np.interp(field, own.field(densities), densities)) - MU_0 * field
        return max(polarisation, 0.0) / max(WORKING - MU_0 * field, 1e-9)

    def stress(self, flux_density: ArrayLike) -> np.ndarray:
        """The shear stress where this flux density crosses a gap, cold and below any limit speed."""
        size = np.abs(flux_density)
        return self._iron * self.case.powder.stress(size, MU_0 * self.gap_law.field(size))

    @cached_property
    def _moments(self) -> tuple[float, float]:
        """∫r dA over the gaps, and ∫r²/δ dA, which turns a viscosity and a speed into a torque."""
        section = self.section
        return section.moment, sum(section.gap_moment(name, 2) / section.width(name) for name in section.gaps)

    def idle_torque(self, speed: Numbers) -> Numbers:
        """Without current."""
        powder, (moment, drag) = self.case.powder, self._moments
        return powder.residual(moment) + (powder.viscosity or 0) * powder.gap_fill * drag * speed

    def torque(self, from_field: ArrayLike, warm: Numbers | None = None, speed: Numbers | None = None) -> np.ndarray:
        """The torque on the shaft, from what `stress` gives over the gaps; by default cold and at the top speed."""
        powder, speed = self.case.powder, self.speed if speed is None else speed
        left = np.asarray(from_field) * powder.share_left(self.temperature if warm is None else warm)
        return np.asarray(np.maximum(left - powder.stress_lost(speed) * self._moments[0], 0) + self.idle_torque(speed))

    def field_torque_for(self, torque: Numbers, warm: Numbers, speed: Numbers) -> np.ndarray:
        """The inverse of `torque`, and zero where the idle torque is already enough."""
        powder, more = self.case.powder, torque - self.idle_torque(speed)
        cold = (more + powder.stress_lost(speed) * self._moments[0]) / np.maximum(powder.share_left(warm), 1e-9)
        return np.where(more > 0, cold, 0.0)
