"""A whole duty laid out in time."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from brakefem.duties.kinds import AnyDuty, Sequence, repeats_of
from brakefem.duties.legs import SAME_SPEED, Leg, one_cycle, profile_legs, step_legs
from brakefem.duties.motion import Faces, Motion, Running
from brakefem.duties.profile import Profile
from brakefem.duties.route import Route
from brakefem.duties.validity import (
    remark_on_adhesion,
    remark_on_blending,
    remark_on_electric_brake,
    remark_on_friction_tables,
    remark_on_rail_brake,
)
from brakefem.inputs.curves import Curve
from brakefem.inputs.remarks import Remarks
from brakefem.inputs.schema.model import KeyProblem

LONGEST = 1e8
"""Seconds: the longest run, about three years."""
SAME_TIME = 1e-12
"""Times that differ by less than this share of the duty are one instant that was rounded in two ways."""


@dataclass(frozen=True)
class Application:
    """A stretch in which the friction brake takes power without a break, from `start` to `end` in the whole duty."""

    start: float
    end: float
    motion: Motion

    @property
    def duration(self) -> float:
        return self.motion.duration

    @property
    def energy(self) -> float:
        return self.motion.energy

    @property
    def distance(self) -> float:
        return self.motion.distance

    @property
    def severity(self) -> float:
        """E/√t, to which the rise of a thick wall's face is in proportion."""
        return self.energy / math.sqrt(self.duration)


@dataclass(frozen=True)
class Stop:
    """Slowings that follow one another without a pause, whichever brake does the work.

    `steps` are their numbers, and `kinetic_energy` is what a kilogram loses.
    """

    duration: float
    distance: float
    to_rest: bool
    steps: tuple[int, ...] = ()
    kinetic_energy: float = 0.0

    @property
    def deceleration(self) -> float:
        """The steady one that would give the same distance."""
        return self.kinetic_energy / self.distance


@dataclass(frozen=True)
class Timeline:
    """After `end` the brake is released, and the speed stays. `applied` is 1 while pads or shoes touch, else 0.

    `power` is the friction brake's. `legs` begin at the times `starts`. A profile also has its `route`.
    """

    speed: Curve
    power: Curve
    electric: Curve
    rail: Curve
    applied: Curve
    corners: np.ndarray
    applications: list[Application]
    legs: list[Leg]
    starts: np.ndarray
    end: float
    route: Route | None
    remarks: Remarks

    @property
    def hardest(self) -> Application:
        """The application that would heat a thick wall most."""
        return max(self.applications, key=lambda one: one.severity)

    def hard_stretches(self) -> list[tuple[float, float]]:
        """The start and end of each application that heats a face by at least a tenth as much as the hardest."""
        least = 0.1 * self.hardest.severity if self.applications else 0.0
        return [(one.start, one.end) for one in self.applications if one.severity >= least]

    def stops(self) -> list[Stop]:
        stops: list[Stop] = []
        for leg in self.legs:
            if leg.slows:
                before = stops.pop() if leg.continues else Stop(0.0, 0.0, False)
                duration, distance = before.duration + leg.motion.duration, before.distance + leg.motion.distance
                first, last = leg.motion.speeds[[0, -1]].tolist()
                lost = before.kinetic_energy + (first**2 - last**2) / 2
                stops.append(Stop(duration, distance, not last, (*before.steps, leg.step), lost))
        return stops


def cycle_times(duty: AnyDuty, timeline: Timeline) -> np.ndarray:
    """When each cycle of a repeated duty begins, and the last one ends. Empty if nothing repeats."""
    if one_cycle(duty) is None:
        return np.zeros(0)
    assert isinstance(duty, Sequence | Profile)
    count = repeats_of(duty.step[0]) if isinstance(duty, Sequence) and duty.repeat == 1 else duty.repeat
    legs = len(timeline.legs) - bool(duty.cool_for)
    return np.asarray(np.r_[timeline.starts, timeline.end][: legs + 1 : max(legs // count, 1)])


def lay_out(duty: AnyDuty, running: Running, faces: Faces, speed: float = 0.0) -> Timeline:
    """`speed` is that of the vehicle before the duty, which only a first pause takes up."""
    if duty.place:
        return duty.place.lay_out(duty, faces, speed)
    remarks = Remarks()
    legs, route = legs_of(duty, running, faces, speed, remarks)
    timeline = assembled(legs, route, remarks)
    remark_on_blending(legs, remarks)
    remark_on_electric_brake(duty.electric, legs, remarks)
    remark_on_rail_brake(duty.rail_brake, legs, remarks)
    remark_on_adhesion(legs, running, remarks)
    remark_on_friction_tables(duty, legs, remarks)
    return timeline


def legs_of(
    duty: AnyDuty, running: Running, faces: Faces, speed: float, remarks: Remarks
) -> tuple[list[Leg], Route | None]:
    route = Route.of(duty, running) if isinstance(duty, Profile) else None
    return profile_legs(route, remarks) if route else step_legs(duty, running, faces, speed, remarks), route


def assembled(legs: list[Leg], route: Route | None, remarks: Remarks, train: np.ndarray | None = None) -> Timeline:
    """A brake that stays cold has the applications of the other brakes, or those of the power of its `train`."""
    *firsts, end = np.cumsum([0.0, *(leg.motion.duration for leg in legs)]).tolist()
    if end > LONGEST:
        raise KeyProblem(
            "duty", f"the duty lasts {end:.3g} s, and the maximum is {LONGEST:.0e} s. Check the units of its times."
        )
    motions = [leg.motion for leg in legs]
    times = _instants(np.concatenate([*(first + one.times for first, one in zip(firsts, motions, strict=True)), [end]]))
    speeds = np.concatenate([*(one.speeds for one in motions), motions[-1].speeds[-1:]])
    powers = np.concatenate([*(one.powers for one in motions), [0.0]])
    electric = np.concatenate([*(0 * one.powers if one.electric is None else one.electric for one in motions), [0.0]])
    rail = np.concatenate([*(0 * one.powers if one.rail is None else one.rail for one in motions), [0.0]])
    groups = np.repeat(np.cumsum([not leg.continues for leg in legs]), [len(one.times) for one in motions])
    applications = _applications(Motion(times, speeds, powers, times[:0]), powers, groups)
    helpers = [name for name, taken in (("electric", electric), ("rail", rail)) if taken.any()]
    if not applications and helpers:
        others = " and the ".join(f"{name} brake" for name in helpers) + (" take" if helpers[1:] else " takes")
        remarks.warn(
            f"The {others} all the power, so the friction brake stays cold. To load it, switch the other brakes off or "
            "brake harder."
        )
        applications = _applications(Motion(times, speeds, powers, times[:0]), electric + rail, groups)
    if not applications and train is not None:
        applications = _applications(Motion(times, speeds, powers, times[:0]), train, groups)
    if not applications:
        raise KeyProblem("duty", "the brake never takes any power. Give it a stop, a drag, or a profile that slows.")
    edges = np.array([(one.start, one.end) for one in applications]).ravel()
    corners = np.concatenate([first + one.corners for first, one in zip(firsts, motions, strict=True)])
    # A step that ends a bit off a jump would take the wrong load, so each corner is a point of the curves themselves.
    corners = np.union1d(times[np.maximum(times.searchsorted(corners, "right") - 1, 0)], edges)
    applied = Curve(np.repeat(edges, 2), np.tile([0.0, 1.0, 1.0, 0.0], len(applications)))
    return Timeline(
        speed=Curve(times, speeds),
        power=Curve(times, powers),
        electric=Curve(times, electric),
        rail=Curve(times, rail),
        applied=applied,
        corners=corners,
        applications=applications,
        legs=legs,
        starts=np.array(firsts),
        end=float(times[-1]),
        route=route,
        remarks=remarks,
    )


def _instants(times: np.ndarray) -> np.ndarray:
    """The times, with those that differ only by rounding made equal to the first of them."""
    new = np.diff(times, prepend=-np.inf) > SAME_TIME * times[-1]
    return np.asarray(times[new][np.cumsum(new) - 1])


def _applications(whole: Motion, working: np.ndarray, groups: np.ndarray) -> list[Application]:
    """The stretches in which `working` is above zero. One ends with its group of legs, or where the speed jumps up."""
    lasting = np.flatnonzero(np.diff(whole.times) > 0)
    on, before, after = working[lasting] + working[lasting + 1] > 0, lasting[:-1], lasting[1:]
    rises = whole.speeds[after] - whole.speeds[before + 1] > SAME_SPEED * whole.speeds.max()
    joined = on[:-1] & on[1:] & (groups[before] == groups[after]) & ~rises
    applications = []
    for first, last in zip(lasting[on & ~np.r_[False, joined]], lasting[on & ~np.r_[joined, False]], strict=True):
        part, start, end = slice(first, last + 2), float(whole.times[first]), float(whole.times[last + 1])
        times = whole.times[part] - start
        applications.append(
            Application(start, end, Motion(times, whole.speeds[part], whole.powers[part], times[[0, -1]]))
        )
    return applications
