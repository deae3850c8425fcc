"""A whole duty laid out in time."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from brakefem.case import motion
from brakefem.case.curves import Curve
from brakefem.case.duty import AnyDuty, Braking, Drag, Pause, Profile, Sequence, Vehicle
from brakefem.case.friction import fades
from brakefem.case.model import KeyProblem
from brakefem.case.motion import Motion, Running

LONGEST = 1e8
"""Seconds: the longest run, about three years."""
Faces = Callable[[int, float], float]
"""The temperature of the face, given the number of the application and the time since it began."""


@dataclass(frozen=True)
class Application:
    """One application of the brake, from `start` in the whole duty."""

    start: float
    motion: Motion

    @property
    def duration(self) -> float:
        return float(self.motion.times[-1])

    @property
    def energy(self) -> float:
        return float(np.trapezoid(self.motion.powers, self.motion.times))

    @property
    def distance(self) -> float:
        return float(np.trapezoid(self.motion.speeds, self.motion.times))


@dataclass(frozen=True)
class Timeline:
    """After `end` the brake is released, and the speed stays. `applied` is 1 while pads or shoes touch, else 0."""

    speed: Curve
    power: Curve
    applied: Curve
    corners: np.ndarray
    applications: list[Application]
    end: float

    @property
    def hardest(self) -> Application:
        """The application that would heat a thick wall most."""
        return max(self.applications, key=lambda one: one.energy / one.duration**0.5)


def steps_of(duty: AnyDuty) -> list[Braking | Drag | Pause | Profile]:
    return list(duty.step) if isinstance(duty, Sequence) else [duty]


def has_fade(duty: AnyDuty) -> bool:
    return any(isinstance(step, Braking) and fades(step.friction) for step in steps_of(duty))


def _motions(duty: AnyDuty, running: Running, faces: Faces) -> Iterator[Motion]:
    known: dict[int, Motion] = {}
    speed, applications = 0.0, 0
    for _ in range(getattr(duty, "repeat", 1)):
        for number, step in enumerate(steps_of(duty), 1):
            for _ in range(1 if step is duty else getattr(step, "repeat", 1)):
                try:
                    if isinstance(step, Pause):
                        start = speed if step.speed is None else step.speed
                        known[number] = motion.rolling(
                            step.duration, start, start if step.end_speed is None else step.end_speed
                        )
                    elif isinstance(step, Braking) and (number not in known or fades(step.friction)):
                        known[number] = motion.braking(step, running, lambda time, n=applications: faces(n, time))  # type: ignore[misc]
                    elif number not in known and isinstance(step, Drag | Profile):
                        known[number] = (
                            motion.drag(step, running) if isinstance(step, Drag) else motion.profile(step, running)
                        )
                except KeyProblem as error:
                    own = step is not duty and error.key not in Vehicle.model_fields
                    raise KeyProblem(f"duty.{f'step.{number}.' if own else ''}{error.key}", str(error)) from None
                yield known[number]
                speed, applications = float(known[number].speeds[-1]), applications + bool(known[number].powers.any())
                if cooling := getattr(step, "cool_for", 0.0):
                    yield motion.rolling(cooling, speed, speed)
    if isinstance(duty, Sequence) and duty.cool_for:
        yield motion.rolling(duty.cool_for, speed, speed)


def _applications(start: float, whole: Motion) -> Iterator[Application]:
    """The stretches of a motion in which there is friction power."""
    heated = (whole.powers[1:] + whole.powers[:-1] > 0) & (np.diff(whole.times) > 0)
    lasting = np.flatnonzero(np.diff(whole.times) > 0)
    edges = np.diff(np.r_[0, heated[lasting], 0])
    for first, last in zip(lasting[edges[:-1] == 1], lasting[edges[1:] == -1], strict=True):
        part, began = slice(first, last + 2), whole.times[first]
        friction = None if whole.friction is None else whole.friction[part]
        times = whole.times[part] - began
        yield Application(
            start + began, Motion(times, whole.speeds[part], whole.powers[part], times[[0, -1]], friction)
        )


def lay_out(duty: AnyDuty, running: Running, faces: Faces) -> Timeline:
    start, parts, corners, applications = 0.0, [], [], list[Application]()
    for one in _motions(duty, running, faces):
        parts.append((start + one.times, one.speeds, one.powers))
        corners.append(start + one.corners)
        applications += _applications(start, one)
        start += float(one.times[-1])
    if not applications:
        raise KeyProblem("duty", "the brake never takes any power. Give it a stop, a drag, or a profile that slows.")
    if start > LONGEST:
        raise KeyProblem("duty", f"it lasts {start:.3g} s. The most is {LONGEST:.0e} s; check the units of its times.")
    times, speeds, powers = (np.concatenate(column) for column in zip(*parts, strict=True))
    times, speeds, powers = np.r_[times, start], np.r_[speeds, speeds[-1]], np.r_[powers, 0.0]
    edges = np.array([(one.start, one.start + one.duration) for one in applications])
    every = np.unique(np.concatenate([*corners, edges.ravel()]))
    every = every[np.diff(every, prepend=-1.0) > 1e-12 * start]
    edges = every[np.searchsorted(every, edges - 1e-12 * start)]  # the same instants as the corners, to the last bit
    applied = Curve(np.repeat(edges.ravel(), 2), np.tile([0.0, 1.0, 1.0, 0.0], len(edges)))
    return Timeline(Curve(times, speeds), Curve(times, powers), applied, every, applications, start)
