"""A stop in which the brakes press as given, and the motion follows. The vehicles are rigidly coupled."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from brakefem.duties.friction import NamedLaw, coefficient
from brakefem.duties.integration import BESIDE, integrate
from brakefem.duties.kinds import Braking
from brakefem.duties.motion import POINTS, Car, Motion, Pressing, Running, Shares
from brakefem.inputs.schema.model import KeyProblem

LONGEST_TRY = 40
"""A stop that takes so many times as long as it would on the level is taken never to end."""


class _Ramp(NamedTuple):
    delay: float
    build_up: float

    @classmethod
    def of(cls, step: Braking, delay: float, build_up: float | None) -> _Ramp:
        return cls(step.delay + delay, step.build_up if build_up is None else build_up)

    def at(self, time: float) -> float:
        """The share of its force that a brake has. At the very end of a delay it still has none."""
        if self.delay and time <= self.delay:
            return 0.0
        return min((time - self.delay) / self.build_up, 1.0) if self.build_up else 1.0


class _FrictionBrake:
    def __init__(self, given: Pressing, step: Braking, leg: int) -> None:
        self.given, self._leg = given, leg
        self.ramp = _Ramp.of(step, given.delay, given.build_up)
        self._law = coefficient(given.friction, given.force, step.speed)

    def at(self, time: float, speed: float) -> tuple[float, float]:
        """Its force at the wheel's rim, and its coefficient of friction."""
        given, share = self.given, self.ramp.at(time)
        face, pressing = given.faces(self._leg, time), share * given.force(speed)
        if share < 1 and isinstance(given.friction, NamedLaw):  # it takes the force of the moment
            mu = face.friction * float(given.friction(speed, pressing))
        else:
            mu = face.friction * self._law(speed, face.temperature)
        return pressing * given.leverage * face.radius * mu, mu


class _Wheels(NamedTuple):
    """One vehicle at one instant. Forces are referred to the rim, and `frictions` has that of one brake of each kind.

    `asked` is what the wheels would pass to the rail if they had the adhesion.
    """

    frictions: list[float]
    coefficients: list[float]
    friction: float
    electric: float
    rail: float
    asked: float = 0.0
    limited: bool = False


class _Vehicle:
    """Its electric brake and its rail brake add all that they have. They build up with the slowest of `ramps`."""

    def __init__(self, car: Car, step: Braking, brakes: list[_FrictionBrake], ramps: list[_Ramp]) -> None:
        vehicle = car.running.vehicle
        self.count, self.brakes, self.turning_mass = car.count, brakes, car.running.turning_mass
        self.electric, self.rail = vehicle.electric, vehicle.rail_brake.limit if vehicle.rail_brake else None
        self._adhesion, self._ramp = car.running.adhesion, max(ramps, key=lambda one: one.delay + one.build_up / 2)
        self.rail_ramp = self._ramp
        if car.rail_ramp:
            delay, build_up = car.rail_ramp
            self.rail_ramp = _Ramp.of(step, delay, self._ramp.build_up if build_up is None else build_up)
        if self.electric and not self.electric.force:
            raise KeyProblem(
                "electric.force",
                "missing. In a stop by force the electric brake works at its full force, so give that force.",
            )

    def bends(self) -> set[float]:
        """The speeds at which a force may jump."""
        others = (speed for one in (self.electric, self.rail) if one for speed in one.bends())
        return {*others, *(speed for one in self.brakes for speed in one.given.force.x.tolist())}

    def at(self, time: float, speed: float) -> _Wheels:
        frictions, coefficients, friction = [], [], 0.0
        for brake in self.brakes:
            force, mu = brake.at(time, speed)
            frictions.append(force)
            coefficients.append(mu)
            friction += brake.given.count * force
        electric = self._ramp.at(time) * self.electric.force_at(speed) if self.electric else 0.0
        rail = self.rail_ramp.at(time) * self.rail.force_at(speed) if self.rail else 0.0
        return _Wheels(frictions, coefficients, friction, electric, rail)

    def available(self, speed: float) -> float:
        return self._adhesion.load * self._adhesion.coefficient(speed) if self._adhesion else np.inf


class _ForceBalance:
    """Slide protection keeps each vehicle within its adhesion. It cuts the electric brake first: the hotter choice."""

    def __init__(self, step: Braking, running: Running, cars: Sequence[Car], leg: int) -> None:
        self._step, self._running, self._mass = step, running, running.moving_mass
        brakes = [[_FrictionBrake(one, step, leg) for one in car.brakes] for car in cars]
        self.ramps = [one.ramp for own in brakes for one in own]
        self.vehicles = [
            _Vehicle(car, step, own, [one.ramp for one in own] or self.ramps)
            for car, own in zip(cars, brakes, strict=True)
        ]
        self.ramps += [one.rail_ramp for one in self.vehicles]

    def bends(self) -> list[float]:
        """The rising speeds, above the last of the stop, at which a force may jump."""
        every = {speed for vehicle in self.vehicles for speed in vehicle.bends()}
        return sorted(speed for speed in every if speed > self._step.end_speed)

    def rising(self) -> list[float]:
        """Times through each delay and build-up. A delay ends with two, since the force may jump there."""
        ends = sorted({0.0, *(time for one in self.ramps for time in (one.delay, sum(one)))})
        between = (np.linspace(*pair, POINTS // 4 + 1).tolist() for pair in pairwise(ends))
        return sorted({0.0, *(one.delay * (1 + BESIDE) for one in self.ramps)}.union(*between))

    def _balanced(self, time: float, speed: float) -> tuple[float, list[tuple[_Vehicle, _Wheels, float]], set[int]]:
        """The deceleration, each vehicle's forces with its adhesion, and the vehicles that slide.

        What slows the turning parts needs no adhesion, so each limit depends on the train's deceleration.
        """
        speed = max(speed, 0.0)
        free = [(vehicle, vehicle.at(time, speed), vehicle.available(speed)) for vehicle in self.vehicles]
        force = -float(self._running.push(speed, self._step.gradient))
        for vehicle, own, _ in free:
            force += vehicle.count * (own.friction + own.electric + own.rail)
        mass, limited, known = self._mass, set[int](), -1
        while len(limited) > known:  # each vehicle that slides lowers the deceleration, and may make another slide
            known = len(limited)
            for number, (vehicle, own, available) in enumerate(free):
                excess = own.friction + own.electric - available
                if number not in limited and excess > vehicle.turning_mass * force / mass:
                    force, mass = force - vehicle.count * excess, mass - vehicle.count * vehicle.turning_mass
                    limited.add(number)
        return force / mass, free, limited

    def at(self, time: float, speed: float) -> list[_Wheels]:
        (deceleration, free, limited), wheels = self._balanced(time, speed), []
        for number, (vehicle, own, available) in enumerate(free):
            turning = vehicle.turning_mass * deceleration
            frictions, coefficients, friction, electric, rail, *_ = own
            asked = friction + electric - turning
            if number in limited:
                most = max(available + turning, 0.0)
                frictions = [one * most / friction for one in frictions] if friction > most else frictions
                friction, electric = min(friction, most), max(most - friction, 0.0)
            wheels.append(_Wheels(frictions, coefficients, friction, electric, rail, asked, number in limited))
        return wheels

    def braking_force(self, time: float, speed: float) -> float:
        pairs = zip(self.vehicles, self.at(time, speed), strict=True)
        return sum(vehicle.count * (own.friction + own.electric + own.rail) for vehicle, own in pairs)

    def rate(self, time: float, speed: float) -> float:
        return -self._balanced(time, speed)[0]


def by_force(step: Braking, running: Running, cars: Sequence[Car], leg: int) -> Motion:
    """`running` has the mass and the resistance of all the `cars` together. So has the motion their powers."""
    balance = _ForceBalance(step, running, cars, leg)
    times, speeds = _speed_history(step, running, balance)
    t, v = np.array(times), np.array(speeds)
    arrives = np.diff(t, append=t[-1]) == 0  # the first of two points at a bend, and the last point of all
    instants = list(map(balance.at, times, (v * np.where(arrives, 1 + BESIDE, 1 - BESIDE)).tolist()))
    friction, electric, rail, asked, limited = np.array([[own[2:] for own in one] for one in instants]).T
    frictions = np.array([[force for own in one for force in own.frictions] for one in instants]).T
    coefficients = np.array([[mu for own in one for mu in own.coefficients] for one in instants]).T
    changes = np.flatnonzero(np.diff(limited).any(axis=0))
    ramps = [time for one in balance.ramps for time in (one.delay, sum(one))]
    counts = np.array([car.count for car in cars])
    hottest = [max(one.faces(leg, time).temperature for time in times) for car in cars for one in car.brakes]
    return Motion(
        t,
        v,
        counts @ friction * v,
        np.unique(np.r_[0, np.minimum(ramps, t[-1]), t[arrives], t[changes + 1]]),
        coefficients.min(axis=0),
        counts @ electric * v if any(one.electric for one in balance.vehicles) else None,
        counts @ rail * v if any(one.rail for one in balance.vehicles) else None,
        counts @ asked,
        max(hottest),
        Shares(frictions * v, coefficients, hottest, electric * v, rail * v, asked) if running.cars else None,
    )


def _speed_history(step: Braking, running: Running, balance: _ForceBalance) -> tuple[list[float], list[float]]:
    """The times and the speeds."""
    within, rising = balance.bends(), balance.rising()
    along = np.linspace(step.end_speed, step.speed, POINTS // 10).tolist()
    usual = np.mean([balance.braking_force(rising[-1], speed) for speed in along])
    on_the_level = float(running.moving_mass * (step.speed - step.end_speed) / usual) if usual else 0.0
    times, speeds = integrate(balance.rate, rising, step.speed, step.end_speed, within)
    runaway = 2 * max(step.speed, speeds[-1])  # downhill, it gains speed until the force has risen
    for _ in range(LONGEST_TRY):
        if speeds[-1] <= step.end_speed or speeds[-1] > runaway:
            break
        further = np.linspace(times[-1], times[-1] + on_the_level, POINTS + 1).tolist()
        more = integrate(balance.rate, further, speeds[-1], step.end_speed, within)
        times, speeds = times + more[0][1:], speeds + more[1][1:]
    if speeds[-1] > step.end_speed:
        raise _never_stops(step, balance, times[-1], speeds, bool(running.cars))
    return times, speeds


def _never_stops(step: Braking, balance: _ForceBalance, time: float, speeds: list[float], train: bool) -> KeyProblem:
    slope, slowest = " on this gradient" if step.gradient else "", f"{3.6 * min(speeds):.3g} km/h"
    if any(one.limited for one in balance.at(time, speeds[-1])):
        return KeyProblem(
            "adhesion",
            f"the wheel slides before it can stop the vehicle{slope}. The vehicle gets no slower than {slowest}. Raise "
            "the adhesion, or add a rail brake.",
        )
    if train:
        return KeyProblem(
            "gradient" if step.gradient else "speed",
            f"the brakes cannot stop the train{slope}: it gets no slower than {slowest}. Raise their force.",
        )
    if not balance.at(time, step.end_speed * (1 + BESIDE))[0].friction:
        end = f"{3.6 * step.end_speed:.3g} km/h"
        return KeyProblem("force", f"this is zero at {end}, so the vehicle never reaches that speed. Raise it there.")
    return KeyProblem(
        "force", f"the brake cannot stop the vehicle{slope}: it gets no slower than {slowest}. Raise the force."
    )
