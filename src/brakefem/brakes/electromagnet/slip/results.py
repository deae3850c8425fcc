"""The history and the results of a slipping brake."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from brakefem.brakes.electromagnet.field import FieldResults
from brakefem.brakes.electromagnet.slip.body import Body
from brakefem.brakes.electromagnet.slip.pose import SlipProblem
from brakefem.brakes.electromagnet.slip.rating import Rating
from brakefem.brakes.electromagnet.slip.settled import Settled
from brakefem.inputs.schema.quantities import ZERO_CELSIUS
from brakefem.physics.fem.refinement import Refined
from brakefem.physics.heat.problem import Channel
from brakefem.physics.heat.solve import HeatSolution
from brakefem.postprocess.outcome import Outcome, Value

MET = 1e-3
"""Of the largest demanded torque. One that is met differs from it by no more than the controller's error."""


class Supply(NamedTuple):
    """The coil's current and voltage against time, and the torque beside the demanded one."""

    time: np.ndarray
    current: np.ndarray
    voltage: np.ndarray
    torque: np.ndarray
    demand: np.ndarray
    speed: np.ndarray


@dataclass(frozen=True, eq=False)
class SlipResults:
    """The run on one mesh. `reached` has the time at which a zone reaches its limit, if it does."""

    slipping: SlipProblem
    body: Body
    run: HeatSolution
    rating: Rating
    reached: dict[str, float]

    @cached_property
    def columns(self) -> dict[str, np.ndarray]:
        """At the rows that were asked for; the others only find the time to a limit."""
        feed, schedule = self.slipping.feed, self.run.problem.schedule
        assert schedule is not None
        kept, given = self.run.times.searchsorted(schedule.asked), self.slipping.given(schedule.asked)
        kelvin = {channel: feed.brake.temperature + rises[kept] for channel, rises in self.run.rises.items()}
        coil, powder = kelvin[Channel.mean("coil")], kelvin[Channel.mean("powder")]
        current = np.asarray(self.slipping.current(schedule.asked, coil, powder))
        torque, response = self.slipping.torque(schedule.asked, coil, powder), self.slipping.response
        drop = current * feed.brake.resistances(coil)
        return {
            "time": schedule.asked,
            "coil_temperature": kelvin[Channel.hottest("coil")] - ZERO_CELSIUS,
            "powder_temperature": kelvin[Channel.hottest("powder")] - ZERO_CELSIUS,
            **{f"{zone}_mean": kelvin[Channel.mean(zone)] - ZERO_CELSIUS for zone in self.run.problem.zones},
            "current": current,
            "torque": torque,
            "slip_power": torque * given["speed"],
            "coil_power": current**2 * feed.brake.resistances(coil),
            "speed": np.asarray(given["speed"]) * 30 / np.pi,
            "voltage": np.interp(schedule.asked, response.times, response.voltage) if response else drop,
        }

    def mean(self, zone: str) -> np.ndarray:
        return np.asarray(self.columns[f"{zone}_mean"] + ZERO_CELSIUS)

    @cached_property
    def supply(self) -> Supply:
        """At the samples of the field's response, which lie closer than the rows wherever it is quick."""
        if found := self.slipping.response:
            arrays = (found.times, found.current, found.voltage, found.torque, found.demand, found.speed)
            return Supply(*(one[found.times <= self.slipping.timeline.end] for one in arrays))
        time, current, voltage, torque = (self.columns[name] for name in Supply._fields[:4])
        given = self.slipping.given(time)
        return Supply(
            time, current, voltage, torque, np.asarray(given.get("torque", 0 * time)), np.asarray(given["speed"])
        )

    @cached_property
    def shortfall(self) -> np.ndarray:
        """The demanded torque less that given, at each time of the `supply`. It is negative where there is too much."""
        missing = self.supply.demand - self.supply.torque
        return np.where(np.abs(missing) > MET * self.supply.demand.max(), missing, 0.0)

    def peak(self, zone: str) -> float:
        return self.slipping.brake.temperature + self.run.peaks[Channel.hottest(zone)][0]

    @cached_property
    def results(self) -> dict[str, float]:
        """All that can be told. The case says which of them are reported."""
        feed, stops, columns = self.slipping.feed, self.slipping.stops, self.columns
        names = {"coil": "time_to_limit", "powder": "time_to_powder_limit"}
        found = {names[zone]: time for zone, time in self.reached.items()} | {
            "coil_temperature": self.peak("coil") - ZERO_CELSIUS,
            "powder_temperature": self.peak("powder") - ZERO_CELSIUS,
            "continuous_slip_power": self.rating.power,
            "torque": float(columns["torque"][-1]),
            "cold_torque": float(feed.brake.torque(feed.field_torque(feed.brake.current))),
            "current": float(columns["current"][-1]),
            "mean_slip_power": self.run.joules["friction"] / self.slipping.timeline.end,
            "cold_current": feed.brake.current,
            "peak_current": float(self.supply.current.max()),
            "peak_voltage": float(np.abs(self.supply.voltage).max()),
        }
        if self.slipping.duty.torque:
            found["torque_shortfall"] = max(float(self.shortfall.max()), 0.0)
        if stops and not stops.left.any():
            found |= {"stop_time": float(stops.times.max()), "stop_revolutions": float(stops.revolutions.max())}
        return found

    def difference(self, coarse: SlipResults) -> float:
        """Temperatures are measured against the peak rise, and the rating against all the heat that it allows."""
        rises = (abs(self.peak(zone) - coarse.peak(zone)) / max(self.run.rise, 1e-6) for zone in ("coil", "powder"))
        limit = self.slipping.brake.case.coil.max_temperature
        heat = self.rating.power + self.slipping.mean_coil_power(limit, limit)
        return max(*rises, abs(self.rating.power - coarse.rating.power) / heat)


def slip_outcome(field: Refined[FieldResults], heat: Refined[SlipResults], settled: Settled | None) -> Outcome:
    fine, run, case = heat.fine, heat.fine.run, heat.fine.slipping.brake.case
    found = _results(fine, heat.coarse, heat.error, field.error)
    for zone, rise in settled.rises.items() if settled else ():
        peak, start = found[f"{zone}_temperature"], run.problem.initial - ZERO_CELSIUS
        scale = max(rise / max(peak.value - start, 1e-9), 1)
        bar = None if peak.error is None or settled is None else peak.error * scale + settled.uncertainty
        found[f"settled_{zone}_temperature"] = Value(start + rise, "degC", bar)
    return Outcome(
        {name: found[name] for name in case.result_units() if name in found},
        checks={"energy_balance": run.balance},
        discretisation={
            "cells": len(run.space.mesh.cells),
            "degree": run.space.degree,
            "unknowns": run.space.unknowns,
            "level": heat.level,
            "steps": run.steps,
            "error": heat.error,
            "magnetic_unknowns": field.fine.solution.unknowns,
        },
        table={f"{name} [{unit}]": fine.columns[name] for name, unit in case.column_units().items()},
        applications=_applications(fine),
    )


def _results(
    fine: SlipResults, coarse: SlipResults | None, heat: float | None, field: float | None
) -> dict[str, Value]:
    """Heat moves a result from its cold value. An error of the torque is one of the heat too, so the two add up."""
    cold = {name: float(column[0]) for name, column in fine.columns.items()}
    cold["cold_torque"], results = fine.results["cold_torque"], {}
    if fine.slipping.duty.torque or fine.slipping.response:  # their first values then say nothing
        del cold["current"], cold["torque"]
    for name, unit in fine.slipping.brake.case.result_units().items():
        if name not in fine.results:
            continue
        value, error = fine.results[name], None
        if coarse is not None and heat is not None and field is not None:
            moved = abs(value - cold.get(name, 0))
            error = max(abs(value - coarse.results.get(name, 0)), heat * moved)
            error += field * (value if unit == "N*m" else moved * (name != "continuous_slip_power"))
            if name == "torque_shortfall" and value:
                error += field * fine.slipping.duty.most("torque")
        results[name] = Value(value, unit, error)
    return results


def _applications(level: SlipResults) -> dict[str, np.ndarray]:
    """A row for each stop, if there are several."""
    stops, columns = level.slipping.stops, level.columns
    if stops is None or len(stops.starts) < 2:
        return {}
    rows = columns["time"].searchsorted(stops.starts)
    return {
        "application": np.arange(1, len(rows) + 1),
        "start [s]": stops.starts,
        "duration [s]": stops.times,
        "revolutions": stops.revolutions,
        "end_speed [rpm]": stops.left * 30 / np.pi,
        "coil_before [degC]": columns["coil_temperature"][rows],
        "powder_before [degC]": columns["powder_temperature"][rows],
    }
