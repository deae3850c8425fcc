"""A body at one temperature, for long descents and repeated stops."""

from functools import cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from brakefem.analytical._arguments import Floats, finite, not_negative, positive, single
from brakefem.analytical._curve import Curve

_FORGOTTEN = 30.0  # heat put in this many time constants ago is gone


def lumped_rise(
    time: ArrayLike, *, power_times: ArrayLike, powers: ArrayLike, heat_capacity: float, conductance: ArrayLike
) -> Floats:
    """Rise in K above the surroundings of a body that obeys C·dT/dt = P(t) − G(t)·T and starts at their temperature.

    The power, in W, runs linearly through the points (`power_times`, `powers`). It is zero before the first and holds
    the last value; a repeated time is a jump. `heat_capacity` is in J/K. `conductance`, in W/K, is a number, or an
    array at `power_times` that is read in the same way. The cost grows linearly with times and points.

    Source: Newton's law of cooling. Range: a Biot number below about 0.1. It gives the body's mean temperature;
    the face is hotter while the brake is on.

    >>> drag = dict(power_times=[0], powers=[20e3], heat_capacity=60e3, conductance=50)
    >>> print(lumped_rise([1200, 1e6], **drag).round(1))  # 400·(1 − 1/e) after one time constant
    [252.8 400. ]
    """
    capacity = single("heat_capacity", positive("heat_capacity", heat_capacity))
    heating = Curve.through("power_times", power_times, "powers", finite("powers", powers) / capacity)
    rates = not_negative("conductance", conductance) / capacity
    rates = rates if rates.ndim else np.full_like(heating.times, rates)
    cooling = Curve.through("power_times", power_times, "conductance", rates)

    steps, at_points = np.diff(heating.times), [0.0]
    for start in range(0, steps.size, 2000):  # in batches, so that a long route takes no more memory
        points = np.arange(start, min(start + 2000, steps.size))
        kept, gained = _advance(heating, cooling, points, steps[points])
        for factor, gain in zip(kept.tolist(), gained.tolist(), strict=True):
            at_points.append(factor * at_points[-1] + gain)

    t = finite("time", time)
    rise, heated = np.zeros(t.shape), t > heating.times[0]
    point, since = heating.locate(t[heated])
    kept, gained = _advance(heating, cooling, point, since)
    rise[heated] = kept * np.array(at_points)[point] + gained
    return rise[()]


def _advance(heating: Curve, cooling: Curve, point: NDArray[np.intp], step: Floats) -> tuple[Floats, Floats]:
    """Over `step` from each point: the part of the old rise that is kept, and the rise that is gained."""
    power_slope, rate_slope = heating.slopes[point], cooling.slopes[point]
    power, rate = heating.values[point] + power_slope * step, cooling.values[point] + rate_slope * step
    exponent = step * (rate - rate_slope * step / 2)

    # Integrate over the age of the heat, only as far back as it is remembered, so that one Gauss rule suits any step.
    span, long = step.copy(), exponent > _FORGOTTEN
    root = np.sqrt(np.maximum(rate[long] ** 2 - 2 * rate_slope[long] * _FORGOTTEN, 0))
    span[long] = 2 * _FORGOTTEN / (rate[long] + root)
    nodes, weights = _gauss_rule()
    age = span[:, None] * nodes
    remembered = np.exp(-age * (rate[:, None] - rate_slope[:, None] * age / 2))
    return np.exp(-exponent), span * (((power[:, None] - power_slope[:, None] * age) * remembered) @ weights)


@cache
def _gauss_rule() -> tuple[Floats, Floats]:
    nodes, weights = np.polynomial.legendre.leggauss(24)
    return (nodes + 1) / 2, weights / 2
