"""The motion of a stop or a slowing:  m·dv/dt = slope − resistance − ramp(t)·brake force."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from brakefem.duties.blending import blended
from brakefem.duties.friction import NamedLaw, coefficient
from brakefem.duties.kinds import Braking
from brakefem.duties.motion import POINTS, Face, Motion, Running
from brakefem.inputs.schema.model import KeyProblem

LONGEST_TRY = 40
"""A stop that takes so many times as long as it would on the level is taken never to end."""
_BESIDE = 1e-12  # a share of a speed: just to one side of a jump in force

Rate = Callable[[float, float], float]
"""dv/dt, from the time and the speed."""


def braking(step: Braking, running: Running, face: Callable[[float], Face]) -> Motion:
    """`face` is the rubbed face against the time since the brake was applied."""
    running.check_slope(step.gradient)
    if step.by_force:
        if not step.force:
            raise KeyProblem("duration", "missing. Give duration or deceleration or force or cylinder.")
        return _by_force(step, running, face)
    return blended(_by_deceleration(step, running), running.vehicle)


def _integrate(
    rate: Rate, times: list[float], speed: float, floor: float, bends: list[float]
) -> tuple[list[float], list[float]]:
    """Runge-Kutta through `times`, ending early where the speed falls to `floor`.

    The rate may jump at the rising speeds `bends`. No step looks across one, and each that is passed gets two points.
    """
    reached, speeds = [times[0]], [speed]
    for end in times[1:]:
        while (t := reached[-1]) < end:
            above, h = bisect_left(bends, speed), end - t
            low = bends[above - 1] if above else -np.inf
            least, most = low * (1 + _BESIDE), bends[above] * (1 - _BESIDE) if above < len(bends) else np.inf
            a = rate(t, min(speed, most))
            b = rate(t + h / 2, min(max(speed + h / 2 * a, least), most))
            c = rate(t + h / 2, min(max(speed + h / 2 * b, least), most))
            new = speed + h / 6 * (a + 2 * b + 2 * c + rate(end, min(max(speed + h * c, least), most)))
            if new > max(low, floor):
                reached.append(end)
                speeds.append(speed := new)
                continue
            crossed = t + h * (speed - max(low, floor)) / (speed - new)
            if low <= floor:
                return [*reached, crossed], [*speeds, floor]
            reached += [crossed, crossed]
            speeds += [speed := low] * 2
    return reached, speeds


def _ramp(step: Braking, time: float | np.ndarray) -> float | np.ndarray:
    return np.minimum(time / step.build_up, 1.0) if step.build_up else 1.0


def _by_deceleration(step: Braking, running: Running) -> Motion:
    """The brake gives what a steady deceleration needs, times the share to which its force has built up."""
    mass, rising = running.moving_mass, np.linspace(0, step.build_up, POINTS // 2 + 1 if step.build_up else 1).tolist()

    def build_up(deceleration: float, floor: float) -> tuple[list[float], list[float]]:
        def rate(time: float, speed: float) -> float:
            share = time / step.build_up
            return float((1 - share) * running.push(speed, step.gradient) / mass - share * deceleration)

        return _integrate(rate, rising, step.speed, floor, [])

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


def _applied(time: float, delay: float, build_up: float) -> float:
    """The share of its force that a brake has. At the very end of a delay it still has none."""
    if delay and time <= delay:
        return 0.0
    return min((time - delay) / build_up, 1.0) if build_up else 1.0


def _rising(spans: list[tuple[float, float]]) -> list[float]:
    """Times through each delay and build-up. A delay ends with two, since the force may jump there."""
    ends = sorted({0.0, *(time for delay, build_up in spans for time in (delay, delay + build_up))})
    between = [time for one, other in pairwise(ends) for time in np.linspace(one, other, POINTS // 4 + 1).tolist()]
    return sorted({0.0, *between, *(delay * (1 + _BESIDE) for delay, _ in spans)})


class _Forces(NamedTuple):
    """At one instant of a stop by force. The forces of the three brakes are referred to the wheel's rim."""

    friction: float
    electric: float
    rail: float
    coefficient: float
    rail_force_asked: float
    limited: bool


class _ForceBalance:
    """The pads press as given, and an electric brake and a rail brake add all that they have. All build up together.

    Slide protection keeps the wheel within its adhesion. It cuts the electric brake first, which is the hotter choice.
    """

    def __init__(self, step: Braking, running: Running, face: Callable[[float], Face]) -> None:
        assert step.force and step.friction
        self._step, self._running, self._face, self._force = step, running, face, step.force
        self._law, self._mass = coefficient(step.friction, step.force, step.speed), running.moving_mass
        self.electric = running.vehicle.electric
        self.rail = running.vehicle.rail_brake.limit if running.vehicle.rail_brake else None
        if self.electric and not self.electric.force:
            raise KeyProblem(
                "electric.force", "missing. In a stop by force it adds all that it has, so give its limit."
            )

    def bends(self) -> list[float]:
        """The rising speeds, above the last of the stop, at which a force may jump."""
        others = (speed for one in (self.electric, self.rail) if one for speed in one.bends())
        return sorted(speed for speed in {*self._force.x.tolist(), *others} if speed > self._step.end_speed)

    def at(self, time: float, speed: float) -> _Forces:
        step, running, face, speed = self._step, self._running, self._face(time), max(speed, 0.0)
        share = _applied(time, step.delay, step.build_up)
        pressing = share * self._force(speed)
        if share < 1 and isinstance(step.friction, NamedLaw):  # it takes the force of the moment
            mu = face.friction * float(step.friction(speed, pressing))
        else:
            mu = face.friction * self._law(speed, face.temperature)
        friction = pressing * running.leverage * face.radius * mu
        electric = share * self.electric.force_at(speed) if self.electric else 0.0
        rail = share * self.rail.force_at(speed) if self.rail else 0.0
        turning, external = running.turning_mass / self._mass, rail - float(running.push(speed, step.gradient))
        asked = friction + electric - turning * (friction + electric + external)
        available = running.adhesion.load * running.adhesion.coefficient(speed) if running.adhesion else np.inf
        if asked > available:
            most = max((available + turning * external) / (1 - turning), 0.0)
            friction, electric = min(friction, most), max(most - friction, 0.0)
        return _Forces(friction, electric, rail, mu, asked, asked > available)

    def rate(self, time: float, speed: float) -> float:
        push = float(self._running.push(speed, self._step.gradient))
        return (push - sum(self.at(time, speed)[:3])) / self._mass


def _by_force(step: Braking, running: Running, face: Callable[[float], Face]) -> Motion:
    balance = _ForceBalance(step, running, face)
    within, along = balance.bends(), np.linspace(step.end_speed, step.speed, POINTS // 10).tolist()
    rising = _rising([(step.delay, step.build_up)])
    usual = np.mean([sum(balance.at(rising[-1], speed)[:3]) for speed in along])
    on_the_level = float(running.moving_mass * (step.speed - step.end_speed) / usual) if usual else 0.0
    times, speeds = _integrate(balance.rate, rising, step.speed, step.end_speed, within)
    for _ in range(LONGEST_TRY):
        if speeds[-1] <= step.end_speed or speeds[-1] > 2 * step.speed:
            break
        further = np.linspace(times[-1], times[-1] + on_the_level, POINTS + 1).tolist()
        more = _integrate(balance.rate, further, speeds[-1], step.end_speed, within)
        times, speeds = times + more[0][1:], speeds + more[1][1:]
    if speeds[-1] > step.end_speed:
        raise _never_stops(step, balance, times[-1], speeds)
    t, v = np.array(times), np.array(speeds)
    arrives = np.diff(t, append=t[-1]) == 0  # the first of two points at a bend, and the last point of all
    sides = (v * np.where(arrives, 1 + _BESIDE, 1 - _BESIDE)).tolist()
    friction, electric, rail, mu, asked, limited = np.array(list(map(balance.at, times, sides))).T
    changes = np.flatnonzero(np.diff(limited))
    corners = np.unique(
        np.r_[0, np.minimum([step.delay, step.delay + step.build_up], t[-1]), t[arrives], t[changes + 1]]
    )
    return Motion(
        t,
        v,
        friction * v,
        corners,
        mu,
        electric * v if balance.electric else None,
        rail * v if balance.rail else None,
        asked,
        max(face(time).temperature for time in times),
    )


def _never_stops(step: Braking, balance: _ForceBalance, time: float, speeds: list[float]) -> KeyProblem:
    slope, slowest = " on this gradient" if step.gradient else "", f"{3.6 * min(speeds):.3g} km/h"
    if balance.at(time, speeds[-1]).limited:
        return KeyProblem(
            "adhesion",
            f"the wheel slides before it can stop the vehicle{slope}, which gets no slower than {slowest}. It needs "
            "more adhesion, or a rail brake.",
        )
    if not balance.at(time, step.end_speed * (1 + _BESIDE)).friction:
        end = f"{3.6 * step.end_speed:.3g} km/h"
        return KeyProblem("force", f"this is zero at {end}, which the vehicle thus never reaches. Raise it there.")
    return KeyProblem(
        "force", f"the brake cannot stop the vehicle{slope}: it gets no slower than {slowest}. Raise the force."
    )
