"""Speed and braking power against time, for one step of a duty, and the vehicle that they act on."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from brakefem.duties.adhesion import Adhesion
from brakefem.duties.kinds import Drag, StepKeys
from brakefem.duties.vehicle import Vehicle
from brakefem.inputs.schema.model import KeyProblem

GRAVITY = 9.80665
POINTS = 200
"""Straight pieces that stand for a curved stretch of power or speed. Their error, 1/POINTS², is far below the FEM's."""


@dataclass(frozen=True)
class Motion:
    """Points of speed and of friction power, and the times at which they bend. A repeated time is a jump.

    `electric` and `rail` are the powers of those brakes. The other three belong to a stop by force: `friction` is the
    coefficient, `rail_force_asked` is what the wheel would pass to the rail with unlimited adhesion, and `hottest_face`
    is the highest temperature at which friction was read.
    """

    times: np.ndarray
    speeds: np.ndarray
    powers: np.ndarray
    corners: np.ndarray
    friction: np.ndarray | None = None
    electric: np.ndarray | None = None
    rail: np.ndarray | None = None
    rail_force_asked: np.ndarray | None = None
    hottest_face: float = 0.0

    @property
    def duration(self) -> float:
        return float(self.times[-1])

    @property
    def distance(self) -> float:
        return float(np.trapezoid(self.speeds, self.times))

    @property
    def energy(self) -> float:
        """What the friction brake takes."""
        return float(np.trapezoid(self.powers, self.times))


class Face(NamedTuple):
    """The rubbed face at some time. Uneven contact multiplies the friction at its temperature, and its radius."""

    temperature: float
    friction: float = 1.0
    radius: float = 1.0


@dataclass(frozen=True)
class Running:
    """A vehicle on its brake. `leverage` is the retarding force for a unit of force on each pad and of friction.

    If the contact is `uneven`, no two stops by force are alike. Without a `wheel_load`, the wheel carries the weight
    of the vehicle's mass. `adhesion_factor` multiplies the coefficient of adhesion.
    """

    vehicle: Vehicle
    wheel_radius: float
    leverage: float
    adhesion_factor: float = 1.0
    wheel_load: float | None = None
    uneven: bool = False

    @cached_property
    def adhesion(self) -> Adhesion | None:
        load = self.wheel_load or (self.vehicle.mass or 0.0) * GRAVITY
        return Adhesion.of(self.vehicle.adhesion, load, self.adhesion_factor)

    @property
    def turning_mass(self) -> float:
        """The part of `moving_mass` that the brake slows without any force from the rail."""
        return (self.vehicle.mass or 0.0) * (self.vehicle.rotating_mass_factor - 1)

    @property
    def moving_mass(self) -> float:
        mass = self.vehicle.mass or (self.vehicle.inertia or 0.0) / self.wheel_radius**2
        if not mass:
            raise KeyProblem("mass", "missing. Give mass, the braked mass on this brake, or a flywheel's inertia.")
        return mass * self.vehicle.rotating_mass_factor

    def in_step(self, step: object) -> Running:
        """Without the brakes that a step switches off."""
        off = [name for name in ("electric", "rail_brake") if isinstance(step, StepKeys) and not getattr(step, name)]
        return replace(self, vehicle=self.vehicle.model_copy(update=dict.fromkeys(off))) if off else self

    def push(self, speed: float | np.ndarray, gradient: float | np.ndarray) -> float | np.ndarray:
        """The force of the slope, less the running resistance."""
        weight = (self.vehicle.mass or 0.0) * GRAVITY
        return weight * gradient / (1 + gradient**2) ** 0.5 - (
            self.vehicle.resistance.at(speed) if self.vehicle.resistance else 0.0
        )

    def check_slope(self, gradient: float | np.ndarray) -> None:
        if np.any(gradient) and not self.vehicle.mass:
            raise KeyProblem("mass", "missing. A gradient acts on the mass on this brake, so give it.")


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
