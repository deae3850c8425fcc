"""Friction that follows temperature: the duty for a solved heat, and how far that is from the duty before."""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache

import numpy as np

from brakefem.brakes.friction.contact import FACE
from brakefem.case.friction_brake import FrictionCase
from brakefem.case.lined_brake import LinedCase
from brakefem.duties.kinds import AnyDuty
from brakefem.duties.motion import Face, Faces, SteadyFace
from brakefem.duties.timeline import Timeline, lay_out
from brakefem.errors import SolveError
from brakefem.inputs.schema.model import KeyProblem
from brakefem.physics.contact.history import ContactHistory
from brakefem.physics.contact.rubbing import LEAST_FRICTION
from brakefem.physics.heat.problem import Channel
from brakefem.physics.heat.solve import HeatSolution

LEAST_LEFT = 0.1
"""Heat and motion agree to the error of one time step, but need not do so to less than this share of the tolerance."""


class Faded(SolveError):
    """The hot brake fails to do its duty, or barely does it."""


def with_heat(
    case: FrictionCase, duty: AnyDuty, timeline: Timeline, solution: HeatSolution, speed: float = 0.0
) -> Timeline:
    """The duty laid out again, each leg with the face temperatures that it had in `solution`."""
    running = replace(case.running(), uneven=case.banded)
    try:
        return lay_out(duty, running, faces_in(case, timeline, solution), speed)
    except KeyProblem as error:
        raise Faded(f"Once hot, the brake fades: {error.key}: {error}") from None


def faces_in(case: FrictionCase, timeline: Timeline, solution: HeatSolution) -> Faces:
    """The rubbed face through each leg of the duty that `solution` was solved for."""
    if isinstance(case, LinedCase) and case.banded:
        return _banded_faces(timeline, solution, case.friction_radius)
    channel = Channel.mean(case.fading_zone) if case.fading_zone else Channel.probe(FACE)
    face = solution.problem.initial + solution.rises[channel]

    def even(leg: int, time: float) -> Face:
        when = timeline.starts[leg] + min(time, timeline.legs[leg].motion.duration)
        return Face(float(np.interp(when, solution.times, face)))

    return even


def change_of(new: Timeline, old: Timeline) -> float:
    """The largest relative change of a leg's duration, or of its power at any share of that."""
    changes = [0.0]
    for a, b in ((a.motion, b.motion) for a, b in zip(new.legs, old.legs, strict=True)):
        if a is not b and b.powers.any():
            powers = np.interp(a.times / a.duration, b.times / b.duration, b.powers)
            changes += [abs(a.duration / b.duration - 1), float(np.abs(a.powers - powers).mean() / powers.max())]
    return max(changes)


def _banded_faces(timeline: Timeline, solution: HeatSolution, radius: float) -> Faces:
    """With bands, the friction radius moves, and fade follows the local heat.

    `radius` is the friction radius of even contact.
    """
    history = ContactHistory.of(solution)
    rows, levers = history.pressed, history.rubbing.levers
    times, moments = history.times[rows], history.forces * levers
    if not len(times):  # the brake is cut out of its train
        return SteadyFace(history.initial)
    temperatures = history.initial + history.mean(history.rises, moments)[rows]
    radii = history.mean(levers, history.forces)[rows] / radius
    laws = [history.rubbing.problem.load(time).friction for time in np.nextafter(times, 0).tolist()]
    at_mean = np.maximum([law(one) for law, one in zip(laws, temperatures.tolist(), strict=True)], LEAST_FRICTION)
    frictions = history.torques[rows].sum(axis=1) / moments[rows].sum(axis=1) / at_mean
    edges = times.searchsorted(np.r_[timeline.starts, timeline.end] + 1e-9 * timeline.end)

    @lru_cache(maxsize=1024)  # a stop asks for each time twice or thrice
    def face(leg: int, time: float) -> Face:
        own, when = slice(*edges[leg : leg + 2]), timeline.starts[leg] + time
        if own.start == own.stop:  # so short that it has no row of its own
            own = slice(None)
        return Face(*(_along(when, times[own], values[own]) for values in (temperatures, frictions, radii)))

    return face


def _along(time: float, times: np.ndarray, values: np.ndarray) -> float:
    """A leg has no row of its own at its start, so its first stretch goes on the line of the second."""
    if time < times[0] and len(times) > 1:
        reach = max((time - times[0]) / (times[1] - times[0]), -1.0)
        return float(values[0] + reach * (values[1] - values[0]))
    return float(np.interp(time, times, values))
