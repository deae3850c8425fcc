"""What a duty asks of the linings at each time."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from brakefem.case.lined_brake import LinedCase
from brakefem.duties.friction import FrictionTable, coefficient
from brakefem.duties.kinds import AnyDuty, Braking, Pause, Sequence
from brakefem.duties.legs import steps_of
from brakefem.duties.timeline import Timeline
from brakefem.inputs.curves import Curve

AT_REST = 1e-6
"""Of the top speed. Below it, power over speed is a ratio of two roundings."""


def own_friction(case: LinedCase) -> FrictionTable:
    """The lining's, for the steps of a duty that have none."""
    own = case.lining.friction or FrictionTable([0.0], [Curve.constant(case.lining_material.friction or 1.0)])
    assert isinstance(own, FrictionTable)
    return own


def friction_laws(duty: AnyDuty, own: FrictionTable) -> dict[int, FrictionTable]:
    """For each step that brakes, under the number that its legs have: its own law, or else the lining's."""
    laws = {}
    for number, step in enumerate(steps_of(duty), int(isinstance(duty, Sequence))):
        if isinstance(step, Braking) and step.force and step.friction:
            laws[number] = coefficient(step.friction, step.force, step.speed)
        elif not isinstance(step, Pause):
            laws[number] = own
    return laws


def friction_in_time(duty: AnyDuty, timeline: Timeline, own: FrictionTable) -> Callable[[float], Curve]:
    """The friction against the temperature of the face, for the step and the speed of each time."""
    laws = friction_laws(duty, own)
    of_legs = [laws.get(leg.step, own) for leg in timeline.legs]

    def at(time: float) -> Curve:
        law, speed = of_legs[max(int(timeline.starts.searchsorted(time, "right")) - 1, 0)], timeline.speed(time)
        return Curve.through(law.temperatures, [curve(speed) for curve in law.curves])

    return at


def torque_of(timeline: Timeline, wheel_radius: float) -> Curve:
    """Power over the speed of turning. At rest it is that of the next point in the same stretch of motion."""
    times, speeds, powers = timeline.power.x, timeline.speed.y, timeline.power.y
    moving = speeds > AT_REST * speeds.max()
    torques = np.where(moving, powers, 0) * wheel_radius / np.where(moving, speeds, 1)
    lasting = np.diff(times) > 0
    before, after = np.r_[0, torques[:-1] * lasting], np.r_[torques[1:] * lasting, 0]
    # Each point stands twice, so that one at rest can end a stop and also begin the release.
    sides = np.where(moving[:, None], torques[:, None], np.c_[before, after])
    return Curve(np.repeat(times, 2), sides.ravel())
