"""The `[duty]` table of a disc or tread brake."""

from __future__ import annotations

import contextlib
import itertools
from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import ValidationInfo, model_validator

from brakefem.case import units
from brakefem.case.curves import Curve
from brakefem.case.friction import Friction
from brakefem.case.model import KeyProblem, Model, by_kind, first_fault, key
from brakefem.case.quantities import Count, Duration, Factor, Force, Length, Mass, Time, Unit, check_sizes
from brakefem.case.sources import CurveOf, TableFile
from brakefem.case.tables import Table
from brakefem.errors import InputError

MOST_EVENTS = 20_000
"""The most stops, drags and pauses of one sequence, repeats counted."""
_ANY_SPEED = Unit("m/s", "not negative", most=300)
Rolling = Annotated[float, Unit("m/s", most=300)]
AnySpeed = Annotated[float, _ANY_SPEED]
_GRADIENT = Unit("", "any", most=0.5)


class Resistance(Model):
    """The running resistance A + B·v + C·v² of the mass on this brake."""

    constant: Annotated[float, Unit("N", "not negative")] = key("A.", "0 N")
    linear: Annotated[float, Unit("N/(m/s)", "not negative")] = key("B.", "0 N/(km/h)")
    quadratic: Annotated[float, Unit("N/(m/s)^2", "not negative")] = key("C.", "0 N/(km/h)^2")

    @model_validator(mode="before")
    @classmethod
    def _plain_force(cls, data: Any) -> Any:
        return data if isinstance(data, Mapping) else {"constant": data}

    def at(self, speed: Any) -> Any:
        return self.constant + speed * (self.linear + speed * self.quadratic)


class Vehicle(Model):
    """What is braked. These keys go in `[duty]`, whatever its kind."""

    mass: Mass | None = key("The braked mass on this brake.", None)
    inertia: Annotated[float, Unit("kg*m^2")] | None = key("Instead of `mass`: a rig's flywheel.", None)
    rotating_mass_factor: Factor = key("Multiplies the kinetic energy, for the parts that turn.", 1)
    wheel_diameter: Length | None = key("Turns speed into rotation. A tread brake takes its wheel's.", None)
    resistance: Resistance | None = key("Running resistance: a force, or `{ constant, linear, quadratic }`.", None)

    @model_validator(mode="after")
    def _one_load(self) -> Vehicle:
        self.one_of("mass", "inertia", required=False)
        if self.wheel_diameter:
            check_sizes(self, "wheel_diameter")
        if not 1 <= self.rotating_mass_factor <= 3:
            raise KeyProblem("rotating_mass_factor", "this is 1 plus the share of the turning parts, such as 1.05.")
        return self


class Braking(Model):
    """Braking to rest ("stop") or to a lower speed ("slow"). Give `duration`, `deceleration` or `force`."""

    kind: Literal["stop", "slow"] = key("The kind of duty.")
    speed: Rolling = key("The speed at the start.")
    end_speed: AnySpeed = key('The speed at the end, for "slow".', "0 km/h")
    duration: Duration | None = key("The time that it takes, build-up included.", None)
    deceleration: Annotated[float, Unit("m/s^2")] | None = key("The deceleration once the force is up.", None)
    force: Force | None = key("The force that presses each pad or shoe. It needs `friction`.", None)
    friction: Friction | None = key('A number, "karwatzki", "cast-iron", or a table in speed and temperature.', None)
    build_up: Time = key("The time in which the force rises from zero.", "0 s")
    gradient: Annotated[float, _GRADIENT] = key("The slope, positive downhill.", "0 permille")
    cool_for: Time = key("The time to go on at the end speed with the brake released.", "0 s")

    @model_validator(mode="after")
    def _determined(self) -> Braking:
        self.one_of("duration", "deceleration", "force")
        if (self.force is None) != (self.friction is None):
            raise KeyProblem("friction", "force and friction go together. Give both, or neither.")
        if self.kind == "stop" and self.end_speed:
            raise KeyProblem("end_speed", 'a stop ends at rest. Set kind = "slow".')
        if self.kind == "slow" and ("end_speed" not in self.model_fields_set or self.end_speed >= self.speed):
            raise KeyProblem("end_speed", "give the speed at the end, below `speed`.")
        if self.duration and self.build_up > self.duration:
            raise KeyProblem("build_up", "this is longer than the stop. Shorten it, or lengthen `duration`.")
        return self


class Drag(Model):
    """Braking at a steady speed. Give `power`, or `gradient` and the vehicle's `mass`."""

    kind: Literal["drag"] = key("The kind of duty.")
    speed: Rolling = key("The speed that is held.")
    power: Annotated[float, Unit("W", "not negative")] | None = key("The friction power of this brake.", None)
    gradient: Annotated[float, _GRADIENT] | None = key("The slope, positive downhill.", None)
    duration: Duration | None = key("How long it lasts.", None)
    distance: Length | None = key("Instead of `duration`.", None)
    cool_for: Time = key("The time to go on at this speed with the brake released.", "0 s")

    @model_validator(mode="after")
    def _determined(self) -> Drag:
        self.one_of("power", "gradient")
        self.one_of("duration", "distance")
        return self


class Pause(Model):
    """A step of a sequence with the brake released."""

    kind: Literal["pause"] = key("The kind of step.")
    duration: Duration = key("How long it lasts.")
    speed: AnySpeed | None = key("The speed at its start; by default that at which the last step ended.", None)
    end_speed: AnySpeed | None = key("The speed at its end; by default unchanged.", None)


class _Repeated(Model):
    repeat: Count = key("How many times in a row.", 1)


class BrakingStep(_Repeated, Braking):
    """A step of a sequence: the keys of a stop, and `repeat`."""


class DragStep(_Repeated, Drag):
    """A step of a sequence: the keys of a drag, and `repeat`."""


Step = Annotated[
    BrakingStep | DragStep | Pause, by_kind(stop=BrakingStep, slow=BrakingStep, drag=DragStep, pause=Pause)
]


class Sequence(Vehicle):
    """Stops, drags and pauses, one after the other."""

    kind: Literal["sequence"] = key("The kind of duty.")
    step: tuple[Step, ...] = key('The steps, each of kind "stop", "slow", "drag" or "pause".', min_length=1)
    repeat: Count = key("How many times the whole list is run.", 1)
    cool_for: Time = key("The time to go on after the last step.", "0 s")

    @model_validator(mode="after")
    def _bounded(self) -> Sequence:
        events = self.repeat * sum(getattr(step, "repeat", 1) for step in self.step)
        if events > MOST_EVENTS:
            raise KeyProblem("repeat", f"{events:,} steps are too many. The most is {MOST_EVENTS:,}.")
        return self


def _refuse_unknown_load(table: Table) -> None:
    """A power or torque under another name must not be passed over in favour of the mass."""
    for column, (load, unit) in itertools.product(table.names, {"power": "W", "torque": "N*m"}.items()):
        with contextlib.suppress(InputError):
            units.convert(1.0, table.unit(column) or "", unit)
            cure = f'{load} = {{ file = "{table.path.name}", column = "{column}" }}'
            raise KeyProblem("file", f"is the column '{column}' the brake's? If so add {cure}, or else remove it.")


class Profile(Vehicle):
    """Speed against time, with power, torque or neither, in which case the power follows from the mass."""

    kind: Literal["profile"] = key("The kind of duty.")
    file: Any = key("A table of time and speed, and perhaps power, torque or gradient. It stands for those keys.", None)
    speed: Annotated[Curve, CurveOf("speed", _ANY_SPEED)] = key("The speed: a curve in time.")
    power: Annotated[Curve, CurveOf("power", Unit("W", "not negative"))] | None = key("The friction power.", None)
    torque: Annotated[Curve, CurveOf("torque", Unit("N*m", "not negative"))] | None = key("The brake torque.", None)
    gradient: Annotated[Curve, CurveOf("gradient", _GRADIENT)] | None = key("The slope, positive downhill.", None)
    duration: Duration | None = key("By default, to the last point of the curves.", None)
    cool_for: Time = key("The time to go on at the last speed with the brake released.", "0 s")

    @model_validator(mode="before")
    @classmethod
    def _from_one_file(cls, data: Any, info: ValidationInfo) -> Any:
        if not isinstance(data, Mapping) or "file" not in data:
            return data
        try:
            table = TableFile.named(data["file"], info).read()
        except ValueError as error:
            raise KeyProblem("file", first_fault(error)) from None
        names = [name for name in ("power", "torque", "gradient") if table.find(name)]
        if not {"power", "torque"} & {*names, *data}:
            _refuse_unknown_load(table)
        if "power" in names and "torque" in names:
            names.remove("power" if "torque" in data else "torque")
        return dict.fromkeys(["speed", *names], data["file"]) | dict(data)

    @model_validator(mode="after")
    def _determined(self) -> Profile:
        self.one_of("power", "torque", required=False)
        if self.end <= 0:
            raise KeyProblem("duration", "missing. The curves are constants, so say how long they last.")
        return self

    @property
    def end(self) -> float:
        curves = [curve for curve in (self.speed, self.power, self.torque) if curve]
        return self.duration or max(float(curve.x[-1]) for curve in curves)


class BrakingDuty(Vehicle, Braking):
    """One stop, or one slowing."""


class DragDuty(Vehicle, Drag):
    """One drag."""


AnyDuty = BrakingDuty | DragDuty | Sequence | Profile
Duty = Annotated[
    AnyDuty, by_kind(stop=BrakingDuty, slow=BrakingDuty, drag=DragDuty, sequence=Sequence, profile=Profile)
]
