"""Choose the times at which a transient is reported."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from brakefem.physics.heat.problem import Schedule

ROWS, FRAMES, MOST_FRAMES = 120, 20, 200
"""About so many rows draw a smooth curve, and so many fields an animation. More asked times get rows, but no fields."""
ROWS_A_PHASE = 10
"""In a phase that the even rows would step over, such as one stop of a long route."""
SLIGHT_PHASE = 0.05
"""A phase below this share of the usual one gets no rows of its own, since they would set the mesh for all."""
ROW_APART, FRAME_APART = 0.3, 0.2
"""A round time within these shares of its spacing from one that is already there would only repeat it."""


def _round_spacing(end: float, count: int) -> np.ndarray:
    """Multiples of 1, 2 or 5 times a power of ten: about `count` of them, from 0 up to `end`."""
    power = 10.0 ** math.floor(math.log10(end / count))
    spacing = min((power * factor for factor in (1, 2, 5, 10)), key=lambda step: abs(math.log(step * count / end)))
    return np.arange(math.ceil(end / spacing - 1e-6)) * spacing


def _merged(kept: np.ndarray, others: np.ndarray, apart: np.ndarray | float) -> np.ndarray:
    """`kept`, and those of `others` that lie well `apart` from them."""
    after = np.clip(kept.searchsorted(others), 1, len(kept) - 1)
    distance = np.minimum(np.abs(others - kept[after - 1]), np.abs(kept[after] - others))
    return np.union1d(kept, others[distance > apart])


def make_schedule(
    end: float,
    corners: np.ndarray,
    phases: np.ndarray,
    wanted: Sequence[float] = (),
    loads: Sequence[tuple[float, float]] = (),
) -> Schedule:
    """Rows at the `wanted` times, at round times, and some in each of the `phases`, which are given by their ends.

    `loads` are the stretches of time that matter however short they are. A phase in one is judged beside it alone.
    """
    asked = np.union1d([0.0, end], [time for time in wanted if time <= end])
    phases = np.union1d([0.0, end], phases[phases < end])
    even = _round_spacing(end, ROWS)
    lengths = np.diff(phases)
    usual, middles = np.full(len(lengths), np.median(lengths)), phases[:-1] + lengths / 2
    for start, stop in loads:
        within = slice(*middles.searchsorted([start, stop]))
        usual[within] = np.minimum(usual[within], stop - start)
    short = (lengths < ROWS_A_PHASE * even[1]) & (lengths > SLIGHT_PHASE * usual) & (lengths > 1e-6 * end)
    shares = np.arange(1, ROWS_A_PHASE) / ROWS_A_PHASE
    inner = (phases[:-1][short, None] + lengths[short, None] * shares).ravel()
    outer = even[~short[phases.searchsorted(even, "right") - 1]]
    rows, regular = (
        _merged(_merged(_merged(kept, phases, 1e-9 * end), inner, 1e-9 * end), outer, ROW_APART * even[1])
        for kept in (asked, asked[[0, -1]])
    )
    frames = asked if len(asked) <= MOST_FRAMES else np.array([0.0, end])
    even = _round_spacing(end, FRAMES)
    return Schedule(rows, _distinct(corners, end), _merged(frames, even, FRAME_APART * even[1]), asked, regular=regular)


def with_corners(schedule: Schedule, corners: np.ndarray) -> Schedule:
    """The same rows, with steps that also land on these corners."""
    return replace(schedule, corners=_distinct(np.r_[schedule.corners, corners], float(schedule.rows[-1])))


def _distinct(corners: np.ndarray, end: float) -> np.ndarray:
    """Corners within the run, less those that differ from the next only by rounding."""
    corners = np.union1d(corners[(corners > 0) & (corners < end)], [end])
    return corners[np.diff(corners, append=np.inf) > 1e-13 * end]
