"""A piecewise-linear history: zero before its first point, constant after its last, and a jump at a repeated time."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from brakefem.analytical._arguments import Floats, finite


@dataclass(frozen=True)
class Curve:
    times: Floats
    values: Floats
    slopes: Floats  # after each point; zero across a jump and after the last point

    @classmethod
    def through(cls, times_name: str, times: ArrayLike, values_name: str, values: ArrayLike) -> "Curve":
        t, y = finite(times_name, times), finite(values_name, values)
        if t.ndim != 1 or t.size == 0 or y.shape != t.shape:
            raise ValueError(f"{times_name} and {values_name} must be flat lists of the same length, and not empty")
        steps = np.diff(t)
        if (steps < 0).any():
            back = np.argmax(steps < 0)
            raise ValueError(f"{times_name} must not decrease, but {t[back + 1]:g} follows {t[back]:g}")
        slopes = np.zeros_like(t)
        np.divide(np.diff(y), steps, out=slopes[:-1], where=steps > 0)
        return cls(t, y, slopes)

    def locate(self, time: Floats) -> tuple[NDArray[np.intp], Floats]:
        """The last point strictly before each time, and the time since. Times must lie after the first point."""
        point = np.searchsorted(self.times, time, side="left") - 1
        return point, time - self.times[point]
