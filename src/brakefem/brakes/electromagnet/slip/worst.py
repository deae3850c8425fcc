"""The worst values of a slip duty over its whole time, and when each result was taken."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from brakefem.brakes.electromagnet.slip.rating import soaked_rise
from brakefem.brakes.electromagnet.slip.results import SlipResults
from brakefem.brakes.electromagnet.slip.settled import Settled
from brakefem.case.base import Limit
from brakefem.inputs.curves import Curve
from brakefem.physics.heat.problem import Channel
from brakefem.postprocess.outcome import Outcome, Value
from brakefem.postprocess.results.extremes import limited_sides
from brakefem.postprocess.wording import quantity

_TIMES_TO_LIMITS = {"time_to_limit": "coil", "time_to_powder_limit": "powder"}


def add_worst(outcome: Outcome, level: SlipResults, settled: Settled | None) -> None:
    for name, at in _places(level).items():
        if name in outcome.results:
            outcome.results[name] = replace(outcome.results[name], at=at)
    stops, share = level.slipping.stops, outcome.discretisation["error"]
    for limit, side in limited_sides(level.slipping.brake.case):
        if limit.name in ("torque", "current"):
            value, time = _largest(level, limit.name) if side == "max" else _least(level, limit.name)
            own = outcome.results[limit.name]
            error = None if own.error is None else max(own.error, share * value)
            outcome.extremes[limit.name, side] = Value(value, own.unit, error, at=_time(time))
        elif (limit.name, side) == ("coil_temperature", "max"):
            own, peak = outcome.results[limit.name], level.run.peaks[Channel.hottest("coil")][0]
            soak = soaked_rise(level.run, level.body) - peak
            at = "its peak after the run, with the brake off" if soak > 0.01 * peak else own.at
            outcome.extremes[limit.name, side] = replace(own, value=own.value + soak, at=at)
        elif limit.name in _TIMES_TO_LIMITS and limit.name not in outcome.results:
            _add_never_reached(outcome, level, settled, limit)
        elif stops and side == "min" and limit.name in {"stop_time", "stop_revolutions"} & outcome.results.keys():
            each = stops.times if limit.name == "stop_time" else stops.revolutions
            shortest = replace(outcome.results[limit.name], value=float(each.min()), at=_stop(each, int(each.argmin())))
            outcome.extremes[limit.name, side] = shortest
        if (limit.name, side) == ("time_to_limit", "min") and level.reached.get("powder", np.inf) < limit.value:
            outcome.unjudged[limit.name] = (
                f"This is the coil's time, but the powder reaches its own limit after {_time(level.reached['powder'])}."
                " Lighten the duty, or raise powder.max_temperature."
            )


def _add_never_reached(outcome: Outcome, level: SlipResults, settled: Settled | None, limit: Limit) -> None:
    """The time is at least the run's. It has no end if a constant or a repeated duty settles below the limit."""
    brake, zone, end = level.slipping.brake, _TIMES_TO_LIMITS[limit.name], level.slipping.timeline.end
    allowed = brake.case.temperature_limits[zone] - brake.temperature
    error = None if outcome.discretisation["error"] is None else 0.0
    if level.slipping.duty.is_steady or (settled and settled.rises[zone] < allowed):
        outcome.extremes[limit.name, limit.side] = Value.never(f"the {zone} never reaches its limit", error)
    elif limit.side == "min" and limit.value <= end:
        outcome.extremes[limit.name, "min"] = Value(end, "s", error, at="least, since the run ends there")
    else:
        outcome.unjudged[limit.name] = (
            f"The {zone} is below its limit when the run ends, at {_time(end)}. Lengthen the duty."
        )


def _time(time: float) -> str:
    return quantity(time, "s", 4)


def _stop(each: np.ndarray, number: int) -> str:
    return f"stop {number + 1}" if len(each) > 1 else ""


def _places(level: SlipResults) -> dict[str, str]:
    supply, stops, end = level.supply, level.slipping.stops, _time(level.slipping.timeline.end)
    places = {f"{zone}_temperature": _time(level.run.peaks[Channel.hottest(zone)][1]) for zone in ("coil", "powder")}
    places |= {"torque": end, "current": end, "cold_torque": quantity(level.slipping.brake.current, "A")}
    places |= {
        "peak_current": _time(supply.time[supply.current.argmax()]),
        "peak_voltage": _time(supply.time[np.abs(supply.voltage).argmax()]),
    }
    if level.results.get("torque_shortfall"):
        places["torque_shortfall"] = _time(supply.time[level.shortfall.argmax()])
    if stops:
        places["stop_time"] = _stop(stops.times, int(stops.times.argmax()))
        places["stop_revolutions"] = _stop(stops.revolutions, int(stops.revolutions.argmax()))
    return places


def _largest(level: SlipResults, name: str) -> tuple[float, float]:
    values = getattr(level.supply, name)
    return float(values.max()), float(level.supply.time[values.argmax()])


def _least(level: SlipResults, name: str) -> tuple[float, float]:
    """While the brake is meant to act, and once its field has built up. It is at most what each cycle reaches.

    A ramp from zero or to zero does not count. A duty that has only such ramps counts where it is highest. A stop's
    cycle counts until the rotor stands.
    """
    slipping, time = level.slipping, level.columns["time"]
    commands = [curve for key, curve in slipping.timeline.curves.items() if key != "speed"]
    acts = np.all([Curve(curve.x, 1.0 * (curve.y > 0)).at(time) == 1 for curve in commands], axis=0)
    if not acts.any():
        strength = np.prod([curve.at(time) for curve in commands], axis=0)
        acts = strength == strength.max()
    coil, powder = level.mean("coil"), level.mean("powder")
    steady = (slipping.feed.torque if name == "torque" else slipping.feed.current)(slipping.given(time), coil, powder)
    values = np.where(acts, steady, np.inf)
    found, supply = [(float(values.min()), float(time[values.argmin()]))], level.supply
    starts = slipping.timeline.starts
    for start, end in zip(starts[:-1], slipping.stops.ends if slipping.stops else starts[1:], strict=True):
        times = np.r_[
            supply.time[supply.time.searchsorted(start) : supply.time.searchsorted(end)], np.nextafter(end, 0)
        ]
        reached = np.interp(times, supply.time, getattr(supply, name))
        found.append((float(reached.max()), float(times[reached.argmax()])))
    return min(found)
