"""What is asked of a rotary eddy-current brake: its curve, a steady slip, or any duty of a friction brake."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from typing import Annotated, Any, Literal

from pydantic import model_validator

from brakefem.duties.kinds import AnyDuty, Braking, BrakingDuty, DragDuty, Sequence
from brakefem.duties.legs import numbered_steps
from brakefem.duties.profile import Profile
from brakefem.inputs.schema.model import KeyProblem, Model, by_kind, key
from brakefem.inputs.schema.quantities import Duration, Temperature, Time, Unit
from brakefem.inputs.schema.ranges import ValuesOf

MOST_SPEEDS = 60
"""A field is solved and kept for each, and a smooth curve needs far fewer."""
TURNING = Unit("rad/s", "not negative", most=2e4)


class Speeds(Model):
    """The torque at each of some speeds. Results are at the highest, and a limit holds over all."""

    kind: Literal["characteristic"] = key("A steady field at each speed.")
    speed: Annotated[tuple[float, ...], ValuesOf(TURNING)] = key(
        "The speed: one value, a list, or `{ from, to, count }`."
    )
    temperature: Temperature = key("The temperature of the disc.", "20 degC")

    @model_validator(mode="after")
    def _usable(self) -> Speeds:
        if len(self.speed) > MOST_SPEEDS or not any(self.speed):
            raise KeyProblem("speed", f"give at most {MOST_SPEEDS} speeds, and one of them above zero.")
        return self


class SteadySlip(Model):
    """The disc is driven at one speed against the full field, as on a test bench."""

    kind: Literal["slip"] = key("A constant speed.")
    speed: Annotated[float, Unit("rad/s", most=TURNING.most)] = key("The speed of the disc.")
    duration: Duration = key("How long the field is on.")
    cool_for: Time = key("The cooling time at this speed, without the field.", "0 s")

    def as_drag(self, radius: float, power: float) -> DragDuty:
        values = {"speed": (self.speed * radius, "m/s"), "power": (power, "W")}
        values |= {"duration": (self.duration, "s"), "cool_for": (self.cool_for, "s")}
        return DragDuty.model_validate({"kind": "drag"} | {name: f"{x!r} {unit}" for name, (x, unit) in values.items()})


EddyDuty = Annotated[
    Speeds | SteadySlip | AnyDuty,
    by_kind(
        characteristic=Speeds,
        slip=SteadySlip,
        stop=BrakingDuty,
        slow=BrakingDuty,
        drag=DragDuty,
        sequence=Sequence,
        profile=Profile,
    ),
]
_OF_A_VEHICLE = {"mass", "deceleration", "distance", "electric", "rail_brake", "resistance"}
_NO_WHEEL = 'missing. The wheel diameter converts a vehicle\'s speed to rotation. Add it, as in "920 mm".'
_TWO_SHAFTS = (
    "with a gear_ratio it is not clear which shaft this and a speed in rpm belong to. Remove gear_ratio, and give both "
    "at the disc: its speed, and the flywheel's inertia over the square of the ratio."
)


def at_the_wheel(duty: Any, rim: float, gear_ratio: float) -> Any:
    """The table with each speed of turning, which is the disc's, as that of the wheel's rim.

    A flywheel needs no wheel, and then the disc's `rim` represents one.
    """
    if not isinstance(duty, Mapping) or duty.get("kind") not in ("stop", "slow", "drag", "sequence", "profile"):
        return duty
    wheel, radius = "wheel_diameter" in duty, rim
    with suppress(ValueError):  # the schema reports it
        radius = Unit("m").read(duty.get("wheel_diameter")) / 2

    def converted(step: Any) -> Any:
        if not isinstance(step, Mapping):
            return step
        table = dict(step)
        if not wheel and any(not isinstance(step[name], bool) for name in step.keys() & _OF_A_VEHICLE):
            raise KeyProblem("wheel_diameter", _NO_WHEEL)
        for name in step.keys() & {"speed", "end_speed"}:
            try:
                table[name] = f"{TURNING.read(step[name]) * radius / gear_ratio!r} m/s"
            except ValueError:
                if not wheel:
                    raise KeyProblem("wheel_diameter", f'{_NO_WHEEL} Or give {name} as in "1500 rpm".') from None
                continue
            if gear_ratio != 1 and "inertia" in duty:
                raise KeyProblem("inertia", _TWO_SHAFTS)
        return table

    if duty["kind"] == "profile":
        if not wheel:
            raise KeyProblem("wheel_diameter", _NO_WHEEL)
        return duty
    return converted(duty) | (
        {"step": list(map(converted, steps))} if isinstance(steps := duty.get("step"), list) else {}
    )


def check_stops(duty: AnyDuty) -> None:
    """Without a duration or a deceleration, a stop has the brake's full torque."""
    helped = duty.electric or duty.rail_brake or (duty.resistance and duty.resistance.constant)
    for number, step in numbered_steps(duty).items():
        where = f"duty.{f'step.{number}.' if number else ''}"
        if isinstance(step, Braking) and step.friction:
            raise KeyProblem(
                f"{where}friction", "this brake's torque follows from its field. Remove force and friction."
            )
        if isinstance(step, Braking) and step.by_force and not (step.end_speed or helped or step.gradient < 0):
            cure = 'Set kind = "slow" with an end_speed, or give a resistance.'
            raise KeyProblem(
                f"{where}kind", f"eddy currents vanish with the speed, so they never stop the disc. {cure}"
            )
