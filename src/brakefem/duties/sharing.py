"""Share a prescribed motion's braking among the brakes of a train."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from brakefem.duties.friction import NamedLaw, fades
from brakefem.duties.motion import POINTS, Car, Motion, Pressing, Shares
from brakefem.duties.vehicle import Electric

MOST_TURNS = 40
"""Of the search for the share of the force. A named law goes with at most its square root, so each turn gains a bit."""


def shared(demand: Motion, cars: Sequence[Car], leg: int) -> Motion:
    """All friction brakes press with the same share of their full force, and each takes what its friction then gives.

    The electric brakes share their power in proportion to what each has, and so do the rail brakes.
    """
    brakes = [brake for car in cars for brake in car.brakes]
    counts = np.array([car.count * brake.count for car in cars for brake in car.brakes])
    motion = _refined(demand, in_time=any(fades(one.friction) for one in brakes))
    speeds, powers = motion.speeds, motion.powers
    faces = [_temperatures(brake, leg, motion.times) for brake in brakes]
    laws = [_law(brake, speeds, own) for brake, own in zip(brakes, faces, strict=True)]
    full = np.array([brake.force.at(speeds) for brake in brakes])
    levers = np.array([[brake.leverage] for brake in brakes])
    needed = np.divide(powers, speeds, out=np.zeros(len(speeds)), where=speeds > 0)
    application = np.ones(len(speeds))
    for _ in range(MOST_TURNS):
        pressing = np.minimum(application, 1) * full
        coefficients = np.array([law(force) for law, force in zip(laws, pressing, strict=True)])
        forces = np.maximum(full * levers * coefficients, 1e-9)  # brakes without any force share alike
        application, last = needed / (counts @ forces), application
        if np.abs(application - last).max() < 1e-9:
            break
    vehicles = [car.running.vehicle for car in cars]
    shares = Shares(
        forces * application * speeds,
        coefficients,
        [float(own.max()) for own in faces],
        _in_proportion(motion.electric, [one.electric for one in vehicles], cars, speeds),
        _in_proportion(
            motion.rail, [one.rail_brake.limit if one.rail_brake else None for one in vehicles], cars, speeds
        ),
        application=application,
    )
    return replace(motion, shares=shares)


def _refined(motion: Motion, in_time: bool) -> Motion:
    """The same straight pieces with more points on them, since the shares change with the speed and with the heat."""
    changes = np.abs(np.diff(motion.speeds)) / max(motion.speeds.max(), 1e-9)
    changes = np.maximum(changes, in_time * np.diff(motion.times) / motion.duration)
    working = (np.diff(motion.times) > 0) & (motion.powers[1:] + motion.powers[:-1] > 0)
    counts = np.maximum(np.ceil(POINTS // 2 * changes * working), 1).astype(int)
    piece = np.repeat(np.arange(len(counts)), counts)
    along = (np.arange(len(piece)) - np.r_[0, np.cumsum(counts)][piece]) / counts[piece]

    def finer(values: np.ndarray) -> np.ndarray:
        return np.r_[values[piece] + along * np.diff(values)[piece], values[-1]]

    electric, rail = (None if one is None else finer(one) for one in (motion.electric, motion.rail))
    return Motion(finer(motion.times), finer(motion.speeds), finer(motion.powers), motion.corners, None, electric, rail)


def _temperatures(brake: Pressing, leg: int, times: np.ndarray) -> np.ndarray:
    own = times.tolist() if fades(brake.friction) else [0.0]
    return np.broadcast_to([brake.faces(leg, time).temperature for time in own], times.shape)


def _law(brake: Pressing, speeds: np.ndarray, temperatures: np.ndarray) -> Callable[[np.ndarray], np.ndarray]:
    """The coefficient of friction at each point, from the force on a pad or shoe."""
    if isinstance(law := brake.friction, NamedLaw):
        return lambda forces: law(speeds, forces)
    values = law.at(speeds, temperatures)
    return lambda forces: values


def _in_proportion(
    whole: np.ndarray | None, brakes: Sequence[Electric | None], cars: Sequence[Car], speeds: np.ndarray
) -> np.ndarray:
    """The power of each vehicle's brake. At a jump of its force a brake counts with the higher side."""
    limits = np.zeros((len(cars), len(speeds)))
    if whole is None:
        return limits
    for row, brake in zip(limits, brakes, strict=True):
        if brake:
            sides = np.maximum(speeds, 1e-6)[:, None] * [1 - 1e-9, 1 + 1e-9]
            row[:] = [max(map(brake.force_at, pair)) for pair in sides.tolist()]
    return np.asarray(whole * limits / np.maximum(np.array([car.count for car in cars]) @ limits, 1e-9))
