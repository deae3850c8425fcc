"""The steps of a sequence that have a name, and so results and limits of their own."""

from __future__ import annotations

from collections.abc import Callable, Iterable

import numpy as np

from brakefem.duties.kinds import AnyDuty, BrakingStep, DragStep, Sequence
from brakefem.duties.timeline import Timeline


def named_steps(duty: AnyDuty) -> dict[int, BrakingStep | DragStep]:
    """By the numbers that their legs have."""
    steps = enumerate(duty.step if isinstance(duty, Sequence) else (), 1)
    return {number: step for number, step in steps if isinstance(step, BrakingStep | DragStep) and step.name}


def step_spans(timeline: Timeline, number: int) -> list[tuple[float, float]]:
    """The start and the end of each run of a step."""
    legs = zip(timeline.starts.tolist(), timeline.legs, strict=True)
    return [(start, start + leg.motion.duration) for start, leg in legs if leg.step == number]


def stop_values(duty: AnyDuty, timeline: Timeline, pick: Callable[[Iterable[float]], float] = max) -> dict[str, float]:
    """The time and the distance of the longest stop, and of each named step's. A stage counts with its whole stop.

    With `min` as the `pick`, they are those of the shortest.
    """
    stops, values = timeline.stops(), {}
    groups = {"": [stop for stop in stops if stop.to_rest] or stops}
    groups |= {f"{step.name} ": [one for one in stops if n in one.steps] for n, step in named_steps(duty).items()}
    for prefix, own in groups.items():
        if own:
            values[f"{prefix}stopping_time"] = pick(stop.duration for stop in own)
            values[f"{prefix}stopping_distance"] = pick(stop.distance for stop in own)
    return values


def step_energies(duty: AnyDuty, timeline: Timeline) -> dict[str, float]:
    """The most kJ that friction takes in one run of each named step."""
    return {
        f"{step.name} friction_energy": max(leg.motion.energy for leg in timeline.legs if leg.step == number) / 1e3
        for number, step in named_steps(duty).items()
    }


def step_applications(timeline: Timeline, number: int) -> np.ndarray:
    """Which of the applications, each with the release after it, a step takes part in."""
    starts, slack = np.array([one.start for one in timeline.applications]), 1e-9 * timeline.end
    within = np.zeros(len(starts), dtype=bool)
    for start, end in step_spans(timeline, number):
        within |= (starts < end - slack) & (np.r_[starts[1:], np.inf] > start + slack)
    return within
