"""A train in its duty: the motion of the whole, and the part that falls to each vehicle and to each brake."""

from __future__ import annotations

import pickle
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

import numpy as np

from brakefem.duties import kinds
from brakefem.duties.friction import fades
from brakefem.duties.kinds import AnyDuty, Braking
from brakefem.duties.legs import STOP_RESULTS, Leg, numbered_steps, one_cycle
from brakefem.duties.motion import POINTS, Car, Faces, Motion, Pressing, Running, Shares, SteadyFace
from brakefem.duties.profile import Profile
from brakefem.duties.sharing import shared
from brakefem.duties.timeline import Timeline, assembled, legs_of
from brakefem.duties.validity import (
    ROUNDING,
    beyond_friction_table,
    remark_on_adhesion,
    remark_on_blending,
    remark_on_electric_brake,
    remark_on_rail_brake,
)
from brakefem.duties.vehicle import FASTEST, Electric, RailBrake
from brakefem.inputs.curves import Curve
from brakefem.inputs.remarks import EVERY_RESULT, Remarks


@dataclass(frozen=True)
class Train:
    """`duty` has the mass and the resistance of the whole train. Without `forces_known` its brakes only share."""

    duty: AnyDuty
    cars: tuple[Car, ...]
    wheel_radius: float
    forces_known: bool = True

    @property
    def brakes(self) -> list[Pressing]:
        return [brake for car in self.cars for brake in car.brakes]

    @property
    def counts(self) -> list[float]:
        """How many of each brake work in the whole train."""
        return [car.count * brake.count for car in self.cars for brake in car.brakes]

    def with_faces(self, faces: Mapping[str, Faces]) -> Train:
        """With other rubbed faces for the brakes of these names."""

        def heated(car: Car) -> Car:
            return replace(car, brakes=tuple(replace(one, faces=faces.get(one.name, one.faces)) for one in car.brakes))

        return replace(self, cars=tuple(map(heated, self.cars)))

    @cached_property
    def timeline(self) -> Timeline:
        """Its powers are those of all brakes together, and the motion of each leg has their shares."""
        if self.is_cold and not isinstance(self.duty, Profile):
            return _cold_timeline(_ByContent(pickle.dumps(self), self))
        return self.laid_out(self.duty)

    @property
    def is_cold(self) -> bool:
        return all(isinstance(one.faces, SteadyFace) for one in self.brakes)

    def laid_out(self, duty: AnyDuty, speed: float = 0.0) -> Timeline:
        """`duty` is its own, or one that has the same mass and resistance."""
        vehicles, remarks = [(car.count, car.running.vehicle) for car in self.cars if car.count], Remarks()
        electric = _together([(count, one.electric) for count, one in vehicles if one.electric])
        magnets = _together([(count, one.rail_brake.limit) for count, one in vehicles if one.rail_brake])
        rail = magnets and RailBrake.model_construct(force=magnets.force, magnets=1, fade_speed=magnets.fade_speed)
        duty = duty.model_copy(update={"electric": electric, "rail_brake": rail})
        heated = not self.is_cold
        running = Running(duty, self.wheel_radius, 0.0, uneven=heated, cars=self.cars)
        legs, route = legs_of(duty, running, self.brakes[0].faces, speed, remarks)
        steps, known = numbered_steps(duty), dict[object, Motion]()
        follows_heat = heated and any(fades(one.friction) for one in self.brakes)
        for number, leg in enumerate(list(legs)):
            if leg.motion.shares is None:
                if (key := (id(leg.motion), number * follows_heat)) not in known:
                    known[key] = shared(leg.motion, running.in_step(steps.get(leg.step)).cars, number)
                legs[number] = replace(leg, motion=known[key])
        self._remark_on(legs, remarks)
        remark_on_blending(legs, remarks)
        return assembled(legs, route, remarks)

    def _remark_on(self, legs: list[Leg], remarks: Remarks) -> None:
        for number, car in enumerate(self.cars):
            own, own_legs = Remarks(), self.legs_of_car(legs, number) if car.count else []
            remark_on_adhesion(own_legs, car.running, own, len(self.cars) > 1)
            remark_on_electric_brake(car.running.vehicle.electric, own_legs, own)
            remark_on_rail_brake(car.running.vehicle.rail_brake, own_legs, own)
            remarks.take(own, f"{car.name}: ")
        working = [motion for motion in {id(leg.motion): leg.motion for leg in legs}.values() if motion.powers.any()]
        for number, brake in enumerate(self.brakes):
            for motion in working if self.counts[number] else ():
                fastest, hottest = motion.speeds[motion.powers > 0].max(), shares_of(motion).hottest_faces[number]
                if fault := beyond_friction_table(brake.friction, float(fastest), hottest):
                    remarks.warn(reason := f"{brake.name}: {fault}")
                    own_results = (*STOP_RESULTS, f"{brake.name} lowest_friction", "fade", "brake_demand")
                    remarks.leave_unjudged(own_results if len(self.brakes) == 1 else [EVERY_RESULT], reason)
                    break
        if self.forces_known and (most := highest_demand(legs)) > 1 + ROUNDING:
            reason = (
                f"The duty asks for {100 * most:.0f} % of the friction brakes' full force, so the train cannot follow "
                "it. The heat is still that of the prescribed motion. Raise the forces, or ease the duty."
            )
            remarks.warn(reason)
            remarks.leave_unjudged([EVERY_RESULT], reason)

    def legs_of_car(self, legs: list[Leg], number: int) -> list[Leg]:
        """With the powers of one such vehicle."""
        car, first = self.cars[number], sum(len(one.brakes) for one in self.cars[:number])
        counts = np.array([brake.count for brake in car.brakes])

        def own(motion: Motion, shares: Shares) -> Motion:
            return replace(
                motion,
                powers=counts @ shares.friction[first : first + len(counts)],
                electric=None if motion.electric is None else shares.electric[number],
                rail=None if motion.rail is None else shares.rail[number],
                rail_force_asked=None if shares.asked is None else shares.asked[number],
            )

        return _mapped(legs, own)

    def timeline_of(self, number: int, whole: Timeline) -> Timeline:
        """That of one brake. One that is cut out stays cold."""

        def own(motion: Motion, shares: Shares) -> Motion:
            friction = None if motion.friction is None else shares.coefficients[number]
            powers = shares.friction[number] * bool(self.counts[number])
            return Motion(motion.times, motion.speeds, powers, motion.corners, friction)

        return assembled(_mapped(whole.legs, own), None, Remarks(), whole.power.y + whole.electric.y + whole.rail.y)

    def duty_of(self, number: int) -> AnyDuty:
        """The duty that is written into the case of one brake. Laying it out moves the whole train."""
        brake = self.brakes[number]

        def keys(step: object) -> dict[str, object]:
            by_force = isinstance(step, Braking) and step.by_force
            pressing = {"force": brake.force, "friction": brake.friction} if by_force else {}
            return pressing | ({"limits": {}} if isinstance(step, kinds.StepKeys) else {})

        alone = keys(self.duty) | {"mass": (self.duty.mass or 0.0) / sum(self.counts), "resistance": None}
        if isinstance(self.duty, kinds.Sequence):
            alone["step"] = tuple(step.model_copy(update=keys(step)) for step in self.duty.step)
        duty = self.duty.model_copy(update=alone)
        duty._place = _Place(self, number)
        return duty


@dataclass(frozen=True)
class _Place:
    """One brake's place in a train. The other brakes keep their faces while this one is solved."""

    train: Train
    number: int

    @property
    def fades(self) -> bool:
        return fades(self.train.brakes[self.number].friction)

    def lay_out(self, duty: AnyDuty, faces: Faces, speed: float) -> Timeline:
        """`duty` is the brake's own, or one cycle of that."""
        train, brake = self.train, self.train.brakes[self.number]
        train = train if faces == brake.faces else train.with_faces({brake.name: faces})
        cycle = one_cycle(train.duty) if one_cycle(duty) is None else None
        return train.timeline_of(self.number, train.laid_out(cycle, speed) if cycle else train.timeline)


@dataclass(frozen=True)
class _ByContent:
    """Two trains with the same bytes are equal, which their curves cannot say."""

    content: bytes
    train: Train = field(compare=False)


@lru_cache(maxsize=4)
def _cold_timeline(key: _ByContent) -> Timeline:
    """Most solves of a range change only a brake's heat, and leave the cold train as it was."""
    return key.train.laid_out(key.train.duty)


def shares_of(motion: Motion) -> Shares:
    assert motion.shares
    return motion.shares


def highest_demand(legs: list[Leg]) -> float:
    """The share of the friction brakes' full force that the prescribed motions need at the most."""
    applications = (shares_of(leg.motion).application for leg in legs)
    return max((float(one.max()) for one in applications if one is not None), default=0.0)


def _mapped(legs: list[Leg], own: Callable[[Motion, Shares], Motion]) -> list[Leg]:
    """Legs that had one motion keep one."""
    motions = {key: own(one, shares_of(one)) for key, one in {id(leg.motion): leg.motion for leg in legs}.items()}
    return [replace(leg, motion=motions[id(leg.motion)]) for leg in legs]


def _together(brakes: Sequence[tuple[float, Electric]]) -> Electric | None:
    """One brake that has the force of all of these, each counted so many times."""
    if not brakes:
        return None
    if len(brakes) == 1:
        count, one = brakes[0]
        return one.model_copy(
            update={"force": one.force and one.force.scaled(count), "power": one.power and count * one.power}
        )
    speeds = {speed for _, one in brakes for speed in one.bends()}
    if limited := [one for _, one in brakes if one.power]:
        speeds |= {
            (one.power or 0.0) / force for one in limited if one.force for force in one.force.y.tolist() if force
        }
        speeds |= set(np.geomspace(1, FASTEST, POINTS).tolist())
    x = np.repeat(sorted(speeds), 2)
    sides = np.maximum(x, 1e-3) * np.tile([1 - 1e-12, 1 + 1e-12], len(speeds))
    forces = [sum(count * one.force_at(speed) for count, one in brakes) for speed in sides.tolist()]
    return Electric.model_construct(force=Curve.through(x, forces), power=None, fade_speed=0.0)
