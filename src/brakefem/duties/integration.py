"""Integrate the speed through a stop."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable

import numpy as np

BESIDE = 1e-12
"""A share of a speed or of a time: just to one side of a jump in force."""

Rate = Callable[[float, float], float]
"""dv/dt, from the time and the speed."""


def integrate(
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
            least, most = low * (1 + BESIDE), bends[above] * (1 - BESIDE) if above < len(bends) else np.inf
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
