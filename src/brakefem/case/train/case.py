"""A train: vehicles whose brakes are ordinary cases, in one duty."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from pydantic import PrivateAttr, model_validator

from brakefem.analytical.train import BRAKED_WEIGHT_SPEEDS
from brakefem.case.base import Case, Part
from brakefem.case.eddy.curve import TorqueCurve
from brakefem.case.results import prefixed, units_of
from brakefem.case.thermal import ThermalCase
from brakefem.case.train.brake_case import SHARED, braking_of, with_brakes_inline, written_out
from brakefem.case.train.duty import SWITCHES, TrainDuty, whole_duty
from brakefem.case.train.member import Member, results_of
from brakefem.case.train.vehicle import TrainVehicle
from brakefem.duties.friction import NamedLaw
from brakefem.duties.kinds import Braking, Pause
from brakefem.duties.legs import STOP_RESULTS, steps_of
from brakefem.duties.motion import GRAVITY, Car, Running
from brakefem.duties.named import named_steps
from brakefem.duties.timeline import Timeline
from brakefem.duties.train import Train
from brakefem.duties.validity import may_slide
from brakefem.duties.vehicle import RailBrake, Vehicle
from brakefem.inputs.curves import Curve
from brakefem.inputs.remarks import Remarks
from brakefem.inputs.schema.model import Folder, KeyProblem, key


class TrainCase(ThermalCase):
    """Vehicles that brake together. `ambient`, `initial`, `solver` and `materials` override each brake's own."""

    vehicle: tuple[TrainVehicle, ...] = key("The vehicles.", min_length=1, max_length=200)
    duty: TrainDuty = key("The braking duty of the train. The mass, resistance and forces come from the vehicles.")

    _magnet_forces: dict[str, Curve] = PrivateAttr(default_factory=dict)
    _torque_curves: dict[str, TorqueCurve] = PrivateAttr(default_factory=dict)
    _is_held: bool = PrivateAttr(False)

    @classmethod
    def expanded(cls, table: Mapping[str, Any], folder: Folder) -> Mapping[str, Any]:
        return with_brakes_inline(table, folder)

    @model_validator(mode="after")
    def _braked(self) -> TrainCase:
        vehicles, names = set[str](), {step.name for step in named_steps(self.duty).values()}
        alone = sum(not brake.is_magnet for one in self.vehicle for brake in one.brake) == 1
        for first, vehicle in enumerate(self.vehicle, 1):
            if vehicle.name in vehicles:
                raise KeyProblem(f"vehicle.{first}.name", f"'{vehicle.name}' is taken by another vehicle. Rename it.")
            vehicles.add(vehicle.name)
            if self.stops_by_force and vehicle.electric and not vehicle.electric.force:
                cure = "In a stop by force the electric brake works at its full force, so give that force."
                raise KeyProblem(f"vehicle.{first}.electric.force", f"missing. {cure}")
            for second, brake in enumerate(vehicle.brake, 1):
                where = f"vehicle.{first}.brake.{second}"
                if brake.name in names:
                    raise KeyProblem(f"{where}.name", f"'{brake.name}' is taken by another brake or a step. Rename it.")
                names.add(brake.name)
                if brake.rubs and not brake.friction and (self.stops_by_force or not alone):
                    raise KeyProblem(f"{where}.force", "missing. Give force or cylinder, and friction.")
        if not any(one.friction_brakes and one.isolated < one.count for one in self.vehicle):
            raise KeyProblem(
                "vehicle",
                "no friction brake works, and magnets or retarders cannot stop a train. "
                "Give a vehicle a [[vehicle.brake]] that rubs.",
            )
        return self

    @property
    def stops_by_force(self) -> list[Braking]:
        return [step for step in steps_of(self.duty) if isinstance(step, Braking) and step.by_force]

    @property
    def rated_stop(self) -> Braking | None:
        """The fastest stop by force, if the table of braked weights reaches down to its speed."""
        stop = max(self.stops_by_force, key=lambda one: one.speed, default=None)
        return stop if stop and stop.speed >= 0.999 * BRAKED_WEIGHT_SPEEDS[0] else None

    @cached_property
    def _every_member(self) -> list[Member]:
        return [
            Member(vehicle, brake, written, self._origin, self._torque_curves.get(brake.name))
            for vehicle, table in zip(self.vehicle, self._origin.table["vehicle"], strict=True)
            for brake, written in zip(vehicle.brake, table.get("brake", ()), strict=True)
        ]

    @property
    def members(self) -> list[Member]:
        """The brakes on the wheels: friction brakes and retarders."""
        return [one for one in self._every_member if not one.brake.is_magnet]

    @property
    def magnets(self) -> list[Member]:
        """The rail brakes that are given as cases. The train lacks their force until it is `with_magnets`."""
        return [one for one in self._every_member if one.brake.is_magnet]

    @property
    def retarders(self) -> list[int]:
        """The numbers of the members that are rotary eddy-current brakes. They too lack their force until then."""
        return [number for number, one in enumerate(self.members) if one.brake.is_retarder]

    def with_magnets(self, forces: dict[str, Curve], torques: dict[str, TorqueCurve]) -> TrainCase:
        """With the force of one magnet, or the torque of one retarder, of each name against the speed."""
        case = self.model_copy()
        case._magnet_forces, case._torque_curves = forces, torques
        for name in ["train", "friction_parts"] + ["_every_member"] * bool(torques):
            vars(case).pop(name)
        return case

    @property
    def lacks_magnets(self) -> bool:
        return len(self._magnet_forces) + len(self._torque_curves) < len(self.magnets) + len(self.retarders)

    def _car(self, vehicle: TrainVehicle, held: float) -> Car:
        """Only its braked axles count: the rest of the vehicle is in the mass of the whole train."""
        others, ramp = {name: getattr(vehicle, name) for name in SWITCHES}, None
        for brake in (one for one in vehicle.brake if one.name in self._magnet_forces or (one.is_magnet and held)):
            force = self._magnet_forces.get(brake.name) or Curve.constant(held)
            others["rail_brake"] = RailBrake.model_construct(
                force=force, magnets=brake.count, fade_speed=brake.fade_speed
            )
            ramp = (brake.delay, brake.build_up) if brake.delay or brake.build_up is not None else None
        on_wheels = Vehicle.model_construct(
            mass=vehicle.braked_axles * vehicle.laden_mass,
            rotating_mass_factor=vehicle.moving_mass / vehicle.laden_mass,
            adhesion=self.duty.adhesion,
            **{name: one for name, one in others.items() if name not in self.duty.model_fields_set},
        )
        brakes = tuple(one.pressing(held) for one in self.members if one.vehicle is vehicle)
        running = Running(on_wheels, 0.0, 0.0, self.factor("duty.adhesion"))
        return Car(vehicle.name, vehicle.count - vehicle.isolated, running, brakes, ramp)

    @cached_property
    def train(self) -> Train:
        """With every brake at its initial temperature.

        Downhill it may not stop without the magnets that it lacks. They are then taken to hold it on that slope.
        """
        train = self._train(0.0)
        if self.lacks_magnets and (slope := max([0.0, *(step.gradient for step in self.stops_by_force)])):
            try:
                train.timeline  # noqa: B018
            except KeyProblem:
                magnets = [one for one in self._every_member if not one.brake.rubs]
                count = sum((one.vehicle.count - one.vehicle.isolated) * one.brake.count for one in magnets)
                self._is_held = bool(count)
                return self._train(GRAVITY * slope * (train.duty.mass or 0.0) / (count or np.inf))
        return train

    @property
    def is_held(self) -> bool:
        """Whether `train` has such stand-ins."""
        return bool(self.train and self.lacks_magnets and self._is_held)

    def _train(self, held: float) -> Train:
        duty, first = whole_duty(self.duty, self.vehicle), self.members[0]
        radius = braking_of(first.unplaced).running().wheel_radius
        cars = tuple(self._car(one, held) for one in self.vehicle)
        return Train(duty, cars, radius, any(one.brake.friction for one in self.members))

    @property
    def timeline(self) -> Timeline:
        return self.train.timeline

    def placed(self, number: int, train: Train) -> Case:
        """The case of one friction brake in this train, with the limits that are on its results."""
        member = self.members[number]
        return self._with_limits(member, member.placed(number, train))

    def _with_limits(self, member: Member, case: Case) -> Case:
        own = {name: self.limits.get(f"{member.name} {name}") for name in results_of(case)}
        vars(case)["limits"] = {name: limit for name, limit in own.items() if limit is not None}
        return case

    @cached_property
    def friction_parts(self) -> list[Part]:
        return [Part(one.name, f"{one.key}.case", self.placed(n, self.train)) for n, one in enumerate(self.members)]

    @cached_property
    def magnet_parts(self) -> list[Part]:
        top_speed = float(self.timeline.speed.y.max())
        return [Part(one.name, f"{one.key}.case", one.magnet_case(top_speed)) for one in self.magnets]

    def parts(self) -> list[Part]:
        return [*self.friction_parts, *self.magnet_parts]

    @property
    def start_temperature(self) -> float:
        return min(one.unplaced.start_temperature for one in self.members)

    def probe_names(self) -> list[str]:
        return []

    def own_results(self) -> dict[str, str]:
        steps = [step for step in steps_of(self.duty) if not isinstance(step, Pause)]
        names = ["stopping_distance", "stopping_time", "mean_deceleration"] * any(
            isinstance(one, Braking) for one in steps
        )
        names += ["peak_deceleration", "adhesion_used"]
        names += ["braked_weight_percentage"] * bool(self.rated_stop) + ["fade"] * bool(self.stops_by_force)
        names += ["brake_demand"] * (self.train.forces_known and len(steps) > len(self.stops_by_force))
        names += [
            "friction_energy",
            *(f"{name}_energy" for name in SWITCHES if any(one.has(name) for one in self.vehicle)),
            *["eddy_energy"] * bool(self.retarders),
        ]
        results = units_of(*names)
        for step in named_steps(self.duty).values():
            own = STOP_RESULTS if isinstance(step, Braking) else ()
            results |= prefixed(step.name, units_of(*own, "friction_energy"))
        return results

    def result_units(self) -> dict[str, str]:
        results = self.own_results()
        for part in self.parts():
            results |= prefixed(part.name, results_of(part.case))
        return results

    def column_units(self) -> dict[str, str]:
        columns = {"time": "s", "speed": "km/h", "distance": "m"}
        for part in self.friction_parts:
            columns |= prefixed(part.name, dict(list(part.case.column_units().items())[1:]))
        return columns

    def correlations(self) -> dict[str, str]:
        return {"duty.adhesion": ""}

    def rough_numbers(self) -> dict[str, str]:
        """The named laws of friction, and the law of adhesion if its lower end would limit a vehicle."""
        train, laws = self.train, zip(self.members, self.train.brakes, strict=True)
        keys = {
            f"{one.key}.friction": own.friction.uncertainty for one, own in laws if isinstance(own.friction, NamedLaw)
        }
        cars = [(number, car) for number, car in enumerate(train.cars) if car.count]
        if any(may_slide(train.legs_of_car(self.timeline.legs, number), car.running) for number, car in cars):
            keys["duty.adhesion"] = "adhesion"
        return keys

    def loosened(self, tolerance: float) -> dict[str, Any]:
        keys = super().loosened(tolerance)
        for part in self.parts():
            keys |= part.overrides(
                {name: one for name, one in part.case.loosened(tolerance).items() if name not in keys}
            )
        return keys

    def without_stress(self) -> dict[str, Any]:
        """A brake with a limit on its stress keeps it."""
        keys: dict[str, Any] = {}
        for part in self.friction_parts:
            assert isinstance(part.case, ThermalCase)
            if not part.case.limits.keys() & part.case.mechanical_results():
                keys |= part.overrides(part.case.without_stress())
        return keys

    def remarks(self) -> Remarks:
        """Those on a motion that lacks the magnets would be false."""
        remarks = super().remarks() + (Remarks() if self.lacks_magnets else self.timeline.remarks)
        for part in self.parts():
            remarks.take(replace(part.case.remarks(), unjudged={}), f"{part.name}: ")
        return remarks

    def cross_check(self) -> None:
        self.timeline  # noqa: B018  (laying the duty out finds its faults)
        self.adopt_step_limits(self.duty)
        for member, part in zip([*self.members, *self.magnets], self.parts(), strict=True):
            self._origin.files.update(part.case._origin.files)
            self._adopt_limits_of(member, part.case)
        super().cross_check()

    def _adopt_limits_of(self, member: Member, case: Case) -> None:
        """A brake keeps the limits of its own case, unless the train has one on the same result."""
        if not isinstance(limits := member.written["case"].get("limits", {}), Mapping):
            raise KeyProblem(f"{member.key}.case.limits", "this must be a table of results and their limits.")
        if others := [name for name in limits if name not in results_of(case)]:
            self._origin.remarks.warn(
                f"{member.name}: its case limits {', '.join(others)}, which this brake does not give in the train. "
                "That limit is left out. State the train's limits under [limits]."
            )
        own = {
            name: one
            for name, one in limits.items()
            if name not in others and f"{member.name} {name}" not in self.limits
        }
        self.adopt_limits(member.name, own, f"{member.key}.case.limits")
        self._with_limits(member, case)

    def filled(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """A default of the train must not override a brake's own key."""
        table = {name: value for name, value in super().filled(given).items() if name not in SHARED}
        table |= {name: given[name] for name in SHARED if name in given}
        del table["duty"]["rotating_mass_factor"]
        brakes = (brake for vehicle in table["vehicle"] for brake in vehicle.get("brake", ()))
        for member, brake in zip(self._every_member, brakes, strict=True):
            brake["case"] = written_out(member.unplaced, brake["case"])
        return table
