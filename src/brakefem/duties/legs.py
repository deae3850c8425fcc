"""A duty as legs, one after the other: each stop, drag, pause or pass of a profile, every time that it is run."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from brakefem.duties.blending import blended
from brakefem.duties.braking import braking
from brakefem.duties.friction import fades
from brakefem.duties.kinds import AnyDuty, Braking, Drag, Pause, Sequence, repeats_of
from brakefem.duties.motion import Faces, Motion, Running, drag, rolling
from brakefem.duties.profile import Profile
from brakefem.duties.remarks import remarks_on
from brakefem.duties.route import Route
from brakefem.duties.vehicle import Vehicle
from brakefem.inputs.remarks import EVERY_RESULT, Remarks
from brakefem.inputs.schema.model import KeyProblem

MOST_POINTS = 5_000_000
"""Of a profile with its repeats. Each takes some 100 bytes while the duty is laid out."""
LOST_HEAT = 0.02
"""Of a drag's energy: what a drop in speed after it may lose."""
SAME_SPEED = 0.01
"""A step continues from the last if their speeds differ by less than this share, as when one of them was rounded."""
STOP_RESULTS = ("stopping_distance", "stopping_time")


@dataclass(frozen=True)
class Leg:
    """`step` is its number in a sequence, from 1. A leg that `continues` is a later stage of the same stop."""

    motion: Motion
    step: int = 0
    slows: bool = False
    continues: bool = False


def steps_of(duty: AnyDuty) -> list[Braking | Drag | Pause | Profile]:
    return list(duty.step) if isinstance(duty, Sequence) else [duty]


def numbered_steps(duty: AnyDuty) -> dict[int, Braking | Drag | Pause | Profile]:
    """By the numbers that their legs have."""
    return dict(enumerate(steps_of(duty), int(isinstance(duty, Sequence))))


def has_fade(duty: AnyDuty, uneven: bool = False) -> bool:
    """Whether the motion depends on the heat. With `uneven` contact it does so in every stop by force."""
    if duty.place and duty.place.fades:
        return True
    return any(isinstance(step, Braking) and _follows_heat(step, uneven) for step in steps_of(duty))


def _follows_heat(step: Braking, uneven: bool) -> bool:
    return fades(step.friction) or (uneven and step.by_force)


def profile_legs(route: Route, remarks: Remarks) -> list[Leg]:
    duty = route.duty
    with laid_on_key(0):
        motion = route.motion(bool(duty.smooth))
        if duty.repeat * len(motion.times) > MOST_POINTS:
            raise KeyProblem(
                "repeat",
                f"this is too many for so long a profile. The maximum is {MOST_POINTS // len(motion.times):,}.",
            )
        remarks_on(route, motion, remarks)
    legs = [Leg(motion, continues=number > 0) for number in range(duty.repeat)]
    return legs + _cooling(duty.cool_for, float(motion.speeds[-1]))


def step_legs(duty: AnyDuty, running: Running, faces: Faces, speed: float, remarks: Remarks) -> list[Leg]:
    """`speed` is that at which a first pause starts, if it names none."""
    legs, known = list[Leg](), dict[tuple[int, float], Motion]()
    _check_drops(duty, running, remarks)
    for number, step in _in_order(duty):
        with laid_on_key(number):
            if isinstance(step, Pause):
                start = speed if step.speed is None else step.speed
                leg = Leg(rolling(step.duration, start, start if step.end_speed is None else step.end_speed), number)
            elif isinstance(step, Braking):
                continues = bool(legs) and _continues(legs[-1], step, number, remarks)
                start = speed if continues and speed > step.end_speed else step.speed
                if (number, start) not in known or _follows_heat(step, running.uneven):
                    stage = step.model_copy(update={"speed": start})
                    known[number, start] = braking(stage, running.in_step(step), faces, len(legs))
                leg = Leg(known[number, start], number, True, continues)
            else:
                assert isinstance(step, Drag)
                if (number, step.speed) not in known:
                    known[number, step.speed] = blended(drag(step, running), running.in_step(step).vehicle)
                leg = Leg(known[number, step.speed], number)
        speed = float(leg.motion.speeds[-1])
        legs += [leg, *_cooling(0.0 if isinstance(step, Pause) else step.cool_for, speed)]
    return legs + _cooling(duty.cool_for if isinstance(duty, Sequence) else 0.0, speed)


def _check_drops(duty: AnyDuty, running: Running, remarks: Remarks) -> None:
    """A vehicle that goes from a drag straight into a slower step has lost speed by no brake. A rig has its motor."""
    for (first, one), (second, other) in itertools.pairwise(_in_order(duty) if duty.mass else ()):
        if isinstance(one, Drag) and not one.cool_for and isinstance(other, Braking | Drag):
            lost = running.moving_mass * (one.speed**2 - other.speed**2) / 2
            if lost > 0 and lost > LOST_HEAT * drag(one, running).energy:
                reason = (
                    f"Step {first} ends at {3.6 * one.speed:.4g} km/h, and step {second} starts at "
                    f"{3.6 * other.speed:.4g} km/h, so {lost / 1e6:.3g} MJ go into no brake. Add a slowing between "
                    "them, or a pause if the vehicle coasts."
                )
                remarks.warn(reason)
                remarks.leave_unjudged([EVERY_RESULT], reason)
                return


def _continues(last: Leg, step: Braking, number: int, remarks: Remarks) -> bool:
    """Whether a step is a later stage of the stop that `last` belongs to."""
    began, ended = float(last.motion.speeds[0]), float(last.motion.speeds[-1])
    if not last.slows or not ended:
        return False
    gap = f"step {last.step} ends at {3.6 * ended:.4g} km/h, and step {number} starts at {3.6 * step.speed:.4g} km/h"
    cure = "Make the two speeds equal, or put a pause between the steps."
    if step.speed < (1 - SAME_SPEED) * ended:
        raise KeyProblem("speed", f"{gap}, so the stop would lack the distance and the heat in between. {cure}")
    if (1 + SAME_SPEED) * ended < step.speed < (1 - SAME_SPEED) * began and last.step != number:
        reason = f"The steps overlap: {gap}. They count as two stops, but one may be meant. {cure}"
        remarks.warn(reason)
        remarks.leave_unjudged(STOP_RESULTS, reason)
    return step.speed <= (1 + SAME_SPEED) * ended


def _in_order(duty: AnyDuty) -> list[tuple[int, Braking | Drag | Pause | Profile]]:
    if not isinstance(duty, Sequence):
        return [(0, duty)]
    once = [(number, step) for number, step in enumerate(duty.step, 1) for _ in range(repeats_of(step))]
    return [*once] * duty.repeat


def _cooling(duration: float, speed: float) -> list[Leg]:
    return [Leg(rolling(duration, speed, speed))] if duration else []


@contextmanager
def laid_on_key(step: int) -> Iterator[None]:
    """Give a fault its whole key. The vehicle's keys are in [duty], even where a step needs them."""
    try:
        yield
    except KeyProblem as error:
        own = step and error.key.split(".")[0] not in Vehicle.model_fields
        raise KeyProblem(f"duty.{f'step.{step}.' if own else ''}{error.key}", str(error)) from None


def one_cycle(duty: AnyDuty) -> AnyDuty | None:
    """What a duty repeats, as a duty of its own: its whole list, its only step, or its profile."""
    if isinstance(duty, Sequence | Profile) and duty.repeat > 1:
        return duty.model_copy(update={"repeat": 1, "cool_for": 0.0})
    if isinstance(duty, Sequence) and len(duty.step) == 1 and repeats_of(duty.step[0]) > 1:
        return duty.model_copy(update={"step": (duty.step[0].model_copy(update={"repeat": 1}),), "cool_for": 0.0})
    return None
