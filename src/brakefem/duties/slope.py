"""A route's gradient in time, positive downhill: as it is given, or from heights, and checked against them."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from brakefem.duties.profile import Profile
from brakefem.duties.travel import Travel
from brakefem.duties.vehicle import GRADIENT
from brakefem.inputs.curves import Curve
from brakefem.inputs.logs.along import Along
from brakefem.inputs.logs.fit import Reading
from brakefem.inputs.logs.heights import fit_heights
from brakefem.inputs.remarks import EVERY_RESULT, Remarks
from brakefem.inputs.schema.model import KeyProblem

HILLY = 30.0
"""Metres. A receiver's heights wander by less."""
ALIKE, APART = 0.7, 0.25
"""Two profiles of height rise and fall together from this correlation, and disagree from this share of their range."""
UNCOVERED = 0.02
"""The share of a route that its table may miss."""
STEEPEST = GRADIENT.most / np.hypot(1, GRADIENT.most)
"""As a sine."""


@dataclass(frozen=True)
class Slope:
    """`heights` are against the distance run, if they give the gradient. A sign that is not `sure` is assumed."""

    gradient: Curve
    heights: Curve | None = None
    sure: bool = True

    def read_as(self, reading: Reading, travel: Travel) -> Curve:
        return self.gradient if self.heights is None else _from_heights(self.heights, travel, reading)


def slope_of(duty: Profile, travel: Travel, remarks: Remarks) -> Slope | None:
    gradient, heights = _given(duty, travel), _heights(duty, travel)
    _check_extent(duty, travel, remarks)
    if gradient is None or (heights is not None and "gradient" in duty.found and not gradient.y.any()):
        if heights is None:
            return None
        remarks.note("The gradient is derived from the altitude. If the route is level, set gradient = 0.")
        return Slope(_from_heights(heights, travel, Reading.BEST if duty.smooth else None), heights)
    sure = duty.gradient_positive is not None or not getattr(duty.gradient, "file", "")
    if heights is None:
        return Slope(gradient, sure=sure)
    places = np.linspace(heights.x[0], heights.x[-1], 400)
    logged, implied = heights.at(places), np.interp(places, *_height_along(gradient, travel))
    together = float(np.corrcoef(logged, implied)[0, 1]) if np.ptp(implied) and np.ptp(logged) else 0.0
    if together < -ALIKE:
        gradient, implied = replace(gradient, y=-gradient.y), -implied
        way = "downhill" if duty.gradient_positive == "uphill" else "uphill"
        say = remarks.warn if duty.gradient_positive else remarks.note
        say(f'The altitude shows that a positive gradient leads {way}, so it is taken as gradient_positive = "{way}".')
    apart = float(np.ptp(np.quantile(logged - implied, [0.02, 0.98])))
    if apart > max(HILLY, APART * max(np.ptp(logged), np.ptp(implied))):
        both = (
            f"the gradient gives a range of {np.ptp(implied):.0f} m in height and the altitude {np.ptp(logged):.0f} m, "
            f"and they differ by up to {apart:.0f} m"
        )
        if "gradient" in duty.found or "altitude" not in duty.found:
            raise KeyProblem(
                "gradient", f"{both}. Check their units, or leave one out with gradient = false or altitude = false."
            )
        remarks.warn(f"Along the route {both}. The gradient is used, because the case names it.")
    return Slope(gradient, sure=sure or abs(together) > ALIKE)


def _check_extent(duty: Profile, travel: Travel, remarks: Remarks) -> None:
    """A list of the places at which the gradient changes has no end. Sections and heights have one."""
    name, table = ("gradient", duty.gradient) if duty.gradient else ("altitude", duty.altitude)
    if not isinstance(table, Along) or table.is_constant or (name == "gradient" and not table.closed):
        return
    whole = float(travel.distances[-1])
    covered = float(np.ptp(np.clip(table.travelled(*duty.heading(table)).x, 0, whole)))
    if covered < (1 - UNCOVERED) * whole:
        reason = (
            f"The {name} is given for {covered / 1e3:.4g} km of the {whole / 1e3:.4g} km that are run, so the rest "
            "may lack a descent. Extend its table."
        )
        remarks.warn(reason)
        remarks.leave_unjudged([EVERY_RESULT], reason)


def _given(duty: Profile, travel: Travel) -> Curve | None:
    """A gradient against position leads in the direction in which its table is listed."""
    if not (gradient := duty.gradient):
        return None
    sign = -1.0 if duty.gradient_positive == "uphill" else 1.0
    if isinstance(gradient, Along):
        sign *= gradient.direction * duty.heading(gradient).direction
        gradient = travel.in_time(gradient.travelled(*duty.heading(gradient)))
    return replace(gradient, y=sign * gradient.y)


def _heights(duty: Profile, travel: Travel) -> Curve | None:
    """Against the distance run. Heights that never change are those of a receiver that has none."""
    if not duty.altitude or duty.altitude.is_constant or not travel.distances[-1]:
        return None
    if isinstance(duty.altitude, Along):
        heights = duty.altitude.travelled(*duty.heading(duty.altitude))
        if heights.x[0] >= 0 and heights.x[-1] <= travel.distances[-1]:
            return heights
        heights = heights.also_at(np.array([0, travel.distances[-1]]))
        run = (heights.x >= 0) & (heights.x <= travel.distances[-1])
        return Curve(heights.x[run], heights.y[run])
    return Curve(travel.distance_at(duty.altitude.x), duty.altitude.y)


def _height_along(gradient: Curve, travel: Travel) -> tuple[np.ndarray, np.ndarray]:
    times = np.union1d(gradient.x, travel.speed.x)
    distances, slopes = travel.distance_at(times), gradient.at((times[1:] + times[:-1]) / 2)
    return distances, np.r_[0, -np.cumsum(slopes / np.hypot(1, slopes) * np.diff(distances))]


def _from_heights(heights: Curve, travel: Travel, reading: Reading | None) -> Curve:
    fitted = fit_heights(heights, reading)
    if len(fitted.x) < 2:
        return Curve.constant(0.0)
    sines = np.r_[0, np.clip(-np.diff(fitted.y) / np.diff(fitted.x), -STEEPEST, STEEPEST), 0]
    return travel.in_time(Curve(np.repeat(fitted.x, 2), np.repeat(sines / np.sqrt(1 - sines**2), 2)[1:-1]))
