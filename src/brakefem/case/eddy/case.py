"""The rotary eddy-current brake: a conducting disc that turns past magnets or coils."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from typing import Annotated, Any

from pydantic import PrivateAttr, ValidationInfo, field_validator, model_validator

from brakefem.case.base import MaterialUse
from brakefem.case.eddy.curve import TRACK, Retarding, TorqueCurve, without_friction
from brakefem.case.eddy.duty import EddyDuty, Speeds, SteadySlip, at_the_wheel, check_stops
from brakefem.case.eddy.parts import Conductor, PoleCoil, Poles
from brakefem.case.friction_brake import Cooling
from brakefem.case.magnetic import MAGNETIC, MagneticSolver, magnetisation
from brakefem.case.rail.magnet import RESISTANCE_RISE
from brakefem.case.results import units_of
from brakefem.case.thermal import ThermalCase
from brakefem.case.winding import check_windable, may_be_warm
from brakefem.duties.friction import FrictionTable
from brakefem.duties.kinds import AnyDuty, Braking, Sequence
from brakefem.duties.legs import steps_of
from brakefem.duties.motion import GRAVITY, Running
from brakefem.inputs.curves import Curve
from brakefem.inputs.remarks import Remarks
from brakefem.inputs.schema.model import KeyProblem, key
from brakefem.inputs.schema.quantities import Unit, mm
from brakefem.materials.material import THERMAL

HEAT_SHARE = 0.25
"""Of the tolerance, for the heat. It costs little beside the field."""
IN_STEEL = 2.5
"""The same cells leave so many times the error in saturating steel. Its default tolerance is wider by this factor."""
BRIGHT_FROM, BRIGHT_EMISSIVITY = 12e6, 0.1
"""A disc that conducts over so many S/m is copper or aluminium. Bare, those radiate so little (assumed)."""
_CONDUCTS = "electrical_conductivity"


class FieldSolver(MagneticSolver):
    """Accuracy, and the limit of Newton's method."""

    tolerance: Annotated[float, Unit("", most=0.2)] = key(
        "The discretisation error allowed, as a share. For a disc with a B-H table the default is 5 %.", "2 %"
    )


class EddyCase(ThermalCase):
    """A conducting disc that turns past permanent magnets or coils."""

    disc: Conductor = key("The rotor.")
    poles: Poles = key("The stationary poles.")
    coil: PoleCoil | None = key("The winding on each pole, unless the poles have a remanence.", None)
    gear_ratio: Annotated[float, Unit("", most=100)] = key(
        "The gear ratio: revolutions of the disc per revolution of the duty's wheel.", 1
    )
    cooling: Cooling = key(
        'The cooling of the disc. "auto" is "rotating". For copper or aluminium the default emissivity is 0.1.',
        {},
    )
    duty: EddyDuty = key("The braking duty. A speed may be that of the disc, as in rpm.")
    solver: FieldSolver = key("The accuracy of the solve.", {})

    _curve: TorqueCurve | None = PrivateAttr(None)

    @field_validator("duty", mode="before")
    @classmethod
    def _in_rpm(cls, duty: Any, info: ValidationInfo) -> Any:
        rim = info.data["disc"].outer_diameter / 2 if "disc" in info.data else 1.0
        return at_the_wheel(duty, rim, info.data.get("gear_ratio", 1.0))

    @model_validator(mode="after")
    def _consistent(self) -> EddyCase:
        poles, coil, disc = self.poles, self.coil, self.disc
        if (coil is None) == (poles.remanence is None):
            raise KeyProblem("poles.remanence", "give either this key, for permanent magnets, or a [coil] table.")
        if not disc.inner_diameter < 2 * poles.mean_radius < disc.outer_diameter:
            raise KeyProblem("poles.outer_diameter", "the middles of the poles lie beside the disc. Move them over it.")
        if coil:
            if coil.thickness > (room := min(poles.slot / 2, poles.radii[0])) + 1e-9:
                raise KeyProblem(
                    "coil.thickness", f"the poles leave {room * 1e3:.3g} mm for each coil. Make the coil thinner."
                )
            check_windable("coil.turns", coil.turns, coil.wire, poles.height, coil.thickness)
        if disc.thickness > disc.outer_diameter:
            raise KeyProblem("disc.thickness", f"{mm(disc.thickness)} is more than the diameter. Check its unit.")
        if isinstance(self.duty, AnyDuty):
            check_stops(self.duty)
        return self

    def is_bright(self, material: str) -> bool:
        return (self.material(material).electrical_conductivity or 0.0) > BRIGHT_FROM

    @property
    def _usual_emissivity(self) -> float:
        dull = float(Cooling.model_fields["emissivity"].default)
        return BRIGHT_EMISSIVITY if self.is_bright(self.disc.material) else dull

    def cross_check(self) -> None:
        super().cross_check()
        for where, name, needs, _ in self.materials_used():
            if _CONDUCTS in needs and not self.material(name).electrical_conductivity:
                raise KeyProblem(where, f"this must conduct. Give '{name}' an electrical_conductivity above zero.")
        if self.saturates and "tolerance" not in self._origin.table.get("solver", {}):
            vars(self)["solver"] = self.solver.model_copy(update={"tolerance": IN_STEEL * self.solver.tolerance})
        if "emissivity" not in self._origin.table.get("cooling", {}):
            vars(self)["cooling"] = self.cooling.model_copy(update={"emissivity": self._usual_emissivity})
        if self.braking:
            self.adopt_step_limits(self.braking.duty)
            self.braking.timeline  # noqa: B018  (laying the duty out finds its faults)

    def filled(self, given: Mapping[str, Any]) -> dict[str, Any]:
        table = super().filled(given)
        if "tolerance" not in given.get("solver", {}):
            table["solver"]["tolerance"] = f"{100 * self.solver.tolerance:g} %"
        if "emissivity" not in given.get("cooling", {}):
            table["cooling"]["emissivity"] = self._usual_emissivity
        return table

    def loosened(self, tolerance: float) -> dict[str, Any]:
        return super().loosened(min(tolerance * IN_STEEL**self.saturates, 0.2))

    @property
    def accuracy(self) -> FieldSolver:
        """With the tolerance that sets the first cells, Newton's method and the heat. Steel's is tightened for them."""
        return self.solver.model_copy(update={"tolerance": self.solver.tolerance / IN_STEEL**self.saturates})

    @property
    def curve(self) -> TorqueCurve | None:
        return self._curve

    def take_curve(self, curve: TorqueCurve | None) -> None:
        """Only on a copy, or while the case is built."""
        self._curve = curve
        vars(self).pop("braking", None)

    @property
    def saturates(self) -> bool:
        """Whether the disc itself, and not only its backing, has a B-H curve."""
        return not magnetisation(self.material(self.disc.material)).is_linear

    @property
    def covered_length(self) -> float:
        """Along the radius, of the part of a pole that faces the disc."""
        inner, outer = self.poles.radii
        return min(outer, self.disc.outer_diameter / 2) - max(inner, self.disc.inner_diameter / 2)

    @property
    def wheel_radius(self) -> float:
        return (getattr(self.duty, "wheel_diameter", None) or self.disc.outer_diameter) / 2

    @property
    def rolling_radius(self) -> float:
        """The duty's speed over the disc's speed of turning."""
        return self.wheel_radius / self.gear_ratio

    @property
    def stops_by_force(self) -> bool:
        steps = steps_of(self.duty) if isinstance(self.duty, AnyDuty) else []
        return any(isinstance(step, Braking) and step.by_force for step in steps)

    def law(self, curve: TorqueCurve) -> FrictionTable:
        return curve.law(self.disc, self.rolling_radius, self.start_temperature)

    @cached_property
    def braking(self) -> Retarding | None:
        """The case as a brake in a duty. Until it has its curve, a force or a power replaces the field's."""
        duty, curve = self.duty, self._curve
        if isinstance(duty, Speeds):
            return None
        if isinstance(duty, SteadySlip):
            torque = float(curve.at(duty.speed * self.disc.conductance(self.start_temperature))) if curve else 1.0
            duty = duty.as_drag(self.rolling_radius, torque * duty.speed)
        elif self.stops_by_force and not duty.place:
            duty = _pressing(duty, self.law(curve)) if curve else _pressing(duty, _ample(duty, self.wheel_radius), True)
        shared = {name: getattr(self, name) for name in ("output", "ambient", "initial", "factors")}
        solver = self.solver.model_copy(update={"tolerance": HEAT_SHARE * self.accuracy.tolerance})
        own = {"duty": duty, "solver": solver, "wheel_radius": self.wheel_radius, "zone_names": self.zones()}
        return Retarding.model_construct(None, **shared, **own)

    @property
    def top_speed(self) -> float:
        """Of the disc, in rad/s."""
        if isinstance(self.duty, Speeds):
            return max(self.duty.speed)
        assert self.braking
        return float(self.braking.timeline.speed.y.max()) / self.rolling_radius

    @property
    def cold_conductance(self) -> float:
        """The disc's conductivity at its coldest, as a share of that at 20 °C. One that starts hot may cool."""
        coldest = self.duty.temperature if isinstance(self.duty, Speeds) else min(self.start_temperature, self.ambient)
        return float(self.disc.conductance(coldest))

    def remarks(self) -> Remarks:
        """Those on a motion that lacks the curve would be false."""
        known = self.braking and not self.stops_by_force
        return super().remarks() + (self.braking.timeline.remarks if self.braking and known else Remarks())

    def zones(self) -> list[str]:
        return ["disc", TRACK]

    def probe_names(self) -> list[str]:
        return []

    def correlations(self) -> dict[str, str]:
        warm = self.coil and may_be_warm(self, self.coil.temperature, by_voltage=False)
        keys = {"coil.temperature": "cold_coil" if warm else ""} if self.coil else {}
        if not self.braking:
            return keys
        by_law = isinstance(self.cooling.convection, str) and self.cooling.convection != "none"
        return keys | self.braking.correlations() | {"cooling.convection": "convection" * by_law}

    def rough_numbers(self) -> dict[str, str]:
        warm = self.braking or self.cold_conductance != 1
        typical = warm and self.disc.temperature_coefficient == RESISTANCE_RISE
        keys = {"disc.temperature_coefficient": "warm_conductor"} if typical else {}
        if self.braking and self.cooling.emissivity == self._usual_emissivity:
            keys["cooling.emissivity"] = "bright_emissivity" if self.is_bright(self.disc.material) else "emissivity"
        return keys | (self.braking.rough_numbers() if self.braking and self.stops_by_force else {})

    def materials_used(self) -> list[MaterialUse]:
        disc, poles, heat = self.disc, self.poles, () if isinstance(self.duty, Speeds) else THERMAL
        uses = [MaterialUse("disc.material", disc.material, (MAGNETIC, _CONDUCTS, *heat))]
        if disc.backing:
            uses.append(MaterialUse("disc.backing.material", disc.backing.material, (MAGNETIC, *heat)))
        if poles.material_name:
            law = "relative_permeability" if poles.remanence else MAGNETIC
            uses.append(MaterialUse("poles.material", poles.material_name, (law,)))
        if poles.backing:
            uses.append(MaterialUse("poles.backing.material", poles.backing.material, (MAGNETIC,)))
        return uses + ([MaterialUse("coil.material", self.coil.material, (_CONDUCTS,))] if self.coil else [])

    def own_results(self) -> dict[str, str]:
        of_field = units_of("peak_torque", "peak_speed", *("voltage", "coil_power", "coil_fill") * bool(self.coil))
        if not self.braking:
            return units_of("torque", "axial_force", "loss") | of_field
        results = units_of(
            "peak_temperature", "peak_time", "peak_rise", "peak_mean_temperature", "final_mean_temperature"
        )
        results |= units_of("eddy_energy", *["torque"] * isinstance(self.duty, SteadySlip))
        of_duty = self.braking.duty_results() | self.braking.settled_results()
        return results | without_friction(of_duty) | of_field | units_of("mass")

    def column_units(self) -> dict[str, str]:
        if self.braking:
            return super().column_units() | units_of("torque")
        return {"speed": "rpm"} | units_of("torque", "axial_force", "loss", "gap_flux_density")


def _ample(duty: AnyDuty, wheel_radius: float) -> FrictionTable:
    """A force that stops the vehicle on any gradient."""
    try:
        return FrictionTable([0.0], [Curve.constant(GRAVITY * Running(duty, wheel_radius, 1.0).moving_mass)])
    except KeyProblem as error:
        raise KeyProblem(f"duty.{error.key}", str(error)) from None


def _pressing(duty: AnyDuty, law: FrictionTable, late: bool = False) -> AnyDuty:
    """A `late` brake is idle through its build-up, so that downhill it reaches every speed that a real one may."""

    def pressed(step: Any) -> Any:
        if not (isinstance(step, Braking) and step.by_force):
            return step
        timing = {"delay": step.delay + step.build_up, "build_up": 0.0} if late else {}
        return step.model_copy(update={"force": Curve.constant(1.0), "friction": law, **timing})

    own: AnyDuty = pressed(duty)
    return own.model_copy(update={"step": tuple(map(pressed, own.step))}) if isinstance(own, Sequence) else own
