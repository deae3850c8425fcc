"""The motion of one stop, drag or profile: speed and friction power against its own time."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from brakefem.case.curves import Curve
from brakefem.case.duty import Braking, Drag, Profile, Vehicle
from brakefem.case.friction import coefficient
from brakefem.case.model import KeyProblem

GRAVITY = 9.80665
POINTS = 200
"""Straight pieces that stand for a curved stretch of power or speed."""


@dataclass(frozen=True)
class Motion:
    """Points of speed and power, and the times at which they bend. `friction` is known if the force was given."""

    times: np.ndarray
    speeds: np.ndarray
    powers: np.ndarray
    corners: np.ndarray
    friction: np.ndarray | None = None


@dataclass(frozen=True)
class Running:
    """A vehicle on its brake. `leverage` is the retarding force for a unit of force on each pad and of friction."""

    vehicle: Vehicle
    wheel_radius: float
    leverage: float

    @property
    def moving_mass(self) -> float:
        mass = self.vehicle.mass or (self.vehicle.inertia or 0.0) / self.wheel_radius**2
        if not mass:
            raise KeyProblem("mass", "missing. Give mass, the braked mass on this brake, or a flywheel's inertia.")
        return mass * self.vehicle.rotating_mass_factor

    def push(self, speed: float | np.ndarray, gradient: float | np.ndarray) -> float | np.ndarray:
        """The force of the slope, less the running resistance."""
        weight = (self.vehicle.mass or 0.0) * GRAVITY
        return weight * gradient / (1 + gradient**2) ** 0.5 - (
            self.vehicle.resistance.at(speed) if self.vehicle.resistance else 0.0
        )

    def check_slope(self, gradient: float | np.ndarray) -> None:
        if np.any(gradient) and not self.vehicle.mass:
            raise KeyProblem("mass", "missing. A gradient acts on the mass on this brake, so give it.")


def _integrate(
    rate: Callable[[float, float], float], times: list[float], speed: float, floor: float
) -> tuple[list[float], list[float]]:
    """Runge-Kutta through `times`, ending early where the speed falls to `floor`."""
    speeds = [speed]
    for i in range(1, len(times)):
        t, h = times[i - 1], times[i] - times[i - 1]
        a = rate(t, speed)
        b = rate(t + h / 2, speed + h / 2 * a)
        c = rate(t + h / 2, speed + h / 2 * b)
        new = speed + h / 6 * (a + 2 * b + 2 * c + rate(t + h, speed + h * c))
        if new <= floor:
            return [*times[:i], t + h * (speed - floor) / (speed - new)], [*speeds, floor]
        speeds.append(speed := new)
    return times, speeds


def _ramp(step: Braking, time: float | np.ndarray) -> float | np.ndarray:
    return np.minimum(time / step.build_up, 1.0) if step.build_up else 1.0


def braking(step: Braking, running: Running, face: Callable[[float], float]) -> Motion:
    """`face` is the temperature of the rubbed face against the time since the brake was applied."""
    running.check_slope(step.gradient)
    return _by_force(step, running, face) if step.force else _by_deceleration(step, running)


def _by_deceleration(step: Braking, running: Running) -> Motion:
    """The brake gives what a steady deceleration needs, times the share to which its force has built up."""
    mass, rising = running.moving_mass, np.linspace(0, step.build_up, POINTS // 2 + 1 if step.build_up else 1).tolist()

    def build_up(deceleration: float, floor: float) -> tuple[list[float], list[float]]:
        def rate(time: float, speed: float) -> float:
            share = time / step.build_up
            return float((1 - share) * running.push(speed, step.gradient) / mass - share * deceleration)

        return _integrate(rate, rising, step.speed, floor)

    deceleration = step.deceleration or 0.0
    if step.duration:
        for _ in range(30):
            left = (
                build_up(deceleration, -np.inf)[1][-1] - deceleration * (step.duration - step.build_up) - step.end_speed
            )
            deceleration += left / (step.duration - step.build_up / 2)
            if abs(left) < 1e-12 * step.speed:
                break
    given = "duration" if step.duration else "deceleration"
    if deceleration <= 0 or mass * deceleration + running.push(step.speed, step.gradient) < 0:
        raise KeyProblem(
            given, "resistance and gradient alone slow the vehicle faster than this. Make the stop harder."
        )
    times, speeds = build_up(deceleration, step.end_speed)
    if speeds[-1] > step.end_speed + 1e-9 * step.speed:
        end = step.duration or times[-1] + (speeds[-1] - step.end_speed) / deceleration
        count = POINTS if running.vehicle.resistance else 1
        speeds = [*speeds, *np.linspace(speeds[-1], step.end_speed, count + 1)[1:]]
        times = [*times, *np.linspace(times[-1], end, count + 1)[1:]]
    t, v = np.array(times), np.maximum(speeds, 0.0)
    force = _ramp(step, t) * np.maximum(mass * deceleration + running.push(v, step.gradient), 0)
    return Motion(t, v, force * v, np.array([0, min(step.build_up, t[-1]), t[-1]]))


def _by_force(step: Braking, running: Running, face: Callable[[float], float]) -> Motion:
    assert step.force and step.friction
    mass, grip = running.moving_mass, step.force * running.leverage
    law = coefficient(step.friction, step.force, step.speed)

    def rate(time: float, speed: float) -> float:
        share = min(time / step.build_up, 1.0) if step.build_up else 1.0
        return float(running.push(speed, step.gradient) - share * grip * law(speed, face(time))) / mass

    rough = mass * (step.speed - step.end_speed) / (grip * law((step.speed + step.end_speed) / 2, face(0.0)))
    rising = np.linspace(0, step.build_up, POINTS // 4 + 1 if step.build_up else 1).tolist()
    times, speeds = _integrate(rate, rising, step.speed, step.end_speed)
    for _ in range(40):
        if speeds[-1] <= step.end_speed or speeds[-1] > 2 * step.speed:
            break
        more = _integrate(
            rate, np.linspace(times[-1], times[-1] + rough, POINTS + 1).tolist(), speeds[-1], step.end_speed
        )
        times, speeds = times + more[0][1:], speeds + more[1][1:]
    if speeds[-1] > step.end_speed:
        raise KeyProblem(
            "force", "with this force and friction the brake cannot stop the vehicle on this gradient. Raise it."
        )
    t, v = np.array(times), np.array(speeds)
    friction = np.array([law(speed, face(time)) for time, speed in zip(times, speeds, strict=True)])
    return Motion(t, v, _ramp(step, t) * grip * friction * v, np.array([0, min(step.build_up, t[-1]), t[-1]]), friction)


def drag(step: Drag, running: Running) -> Motion:
    power = step.power
    if power is None:
        running.check_slope(1.0)
        power = float(running.push(step.speed, step.gradient or 0.0)) * step.speed
        if power <= 0:
            raise KeyProblem(
                "gradient",
                "this needs no braking: the gradient is positive downhill, and must outweigh the resistance.",
            )
    times = np.array([0.0, step.duration or (step.distance or 0.0) / step.speed])
    return Motion(times, np.full(2, step.speed), np.full(2, power), times)


def rolling(duration: float, speed: float, end_speed: float) -> Motion:
    times = np.array([0.0, duration])
    return Motion(times, np.array([speed, end_speed]), np.zeros(2), times)


def profile(duty: Profile, running: Running) -> Motion:
    slope = duty.gradient or Curve.constant(0.0)
    given = [duty.speed, duty.power or duty.torque or slope]
    knots = np.unique(np.concatenate([[0.0, duty.end], *(curve.corners() for curve in given)]))
    knots = knots[knots <= duty.end]
    pieces = 1 if duty.power else int(np.clip(20_000 // len(knots), 2, POINTS // 2))
    times = np.linspace(knots[:-1], knots[1:], pieces + 1, axis=1)  # each interval has its own ends, so values may jump
    inside = np.minimum(times, np.nextafter(knots[1:], 0)[:, None])
    speeds = duty.speed.at(inside)
    speeds[speeds < 1e-9] = 0
    if duty.power:
        powers = duty.power.at(inside)
    elif duty.torque:
        powers = duty.torque.at(inside) * speeds / running.wheel_radius
    else:
        running.check_slope(slope.y)
        acceleration = (speeds[:, -1:] - speeds[:, :1]) / np.diff(knots)[:, None]
        powers = np.maximum(running.push(speeds, slope.at(inside)) - running.moving_mass * acceleration, 0) * speeds
    powers[powers < 1e-9 * powers.max()] = 0
    return Motion(times.ravel(), speeds.ravel(), powers.ravel(), knots)
