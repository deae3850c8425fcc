"""Whether a designed powder brake withstands the heat of its duty, and with which cooling."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from brakefem.case.load import vary
from brakefem.case.powder.case import PowderCase
from brakefem.inputs.schema.quantities import ZERO_CELSIUS, degc
from brakefem.physics.job import Job
from brakefem.postprocess.outcome import Outcome, Value
from brakefem.postprocess.summary import Judgement
from brakefem.postprocess.verdict import judge
from brakefem.runs.design.coil import TOLERANCE, Check, holding
from brakefem.runs.design.demand import Demand
from brakefem.runs.design.sizing import rpm
from brakefem.runs.ranges.cheap import add_cheap_ranges
from brakefem.runs.solve import solve_case

COOLINGS: dict[str, tuple[str, dict[str, Any]]] = {
    "air": ("still air", {}),
    "fins": ("fins of 4 times the bare area", {"area_ratio": 4}),
    "fan": ("fins of 4 times the bare area in a stream of 10 m/s", {"area_ratio": 4, "air_speed": "10 m/s"}),
    "water": ("a water jacket", {}),
}
"""From the simplest up, each in words and with its keys. Their sizes are assumed, as usual ones."""
_PLAINLY = 1.05  # far more than a rough solve is off
_FIRST_RUN = "10 s"  # with no duty stated; the run goes on by itself until the limits are reached


@dataclass(frozen=True)
class Heating:
    """A brake with one cooling, and its `outcome` as `slipping` in the duty that stands for the demand.

    `held` is the coil's own heat at the full supply.
    """

    demand: Demand
    case: PowderCase
    slipping: PowderCase
    outcome: Outcome
    held: Check

    @property
    def results(self) -> dict[str, Value]:
        return self.outcome.results

    @property
    def judgements(self) -> list[Judgement]:
        """Those of the slip are left out if no duty is stated."""
        return [self.held.limit, *judge(self.slipping, self.outcome)]

    @property
    def rating(self) -> float:
        return self.results["continuous_slip_power"].value

    @property
    def limits(self) -> dict[str, float]:
        """In °C."""
        return {zone: limit - ZERO_CELSIUS for zone, limit in self.case.temperature_limits.items()}

    @property
    def settled(self) -> dict[str, Value]:
        """The peaks of the stated duty when it is repeated without end; none if it heats on and on."""
        names = {zone: f"settled_{zone}_temperature" for zone in self.limits}
        return {zone: self.results[name] for zone, name in names.items() if name in self.results}

    @property
    def reached(self) -> dict[str, float]:
        names = {"coil": "time_to_limit", "powder": "time_to_powder_limit"}
        return {zone: self.results[name].value for zone, name in names.items() if name in self.results}

    @property
    def holds_slip(self) -> bool:
        """Whether the ranges of both temperatures keep to their limits. No cooling fixes a fault of the model."""
        return all(one["verdict"] == "pass" for one in judge(self.slipping, replace(self.outcome, unjudged={})))

    @property
    def holds(self) -> bool:
        return self.holds_slip and self.held.passes

    def finding(self) -> str:
        if not self.held.passes and (hottest := self.held.limit["range"]):
            return f"{self._of_slip()}. The full supply alone may take the coil to {hottest[1]:.0f} degC"
        return self._of_slip()

    def _of_slip(self) -> str:
        cooling, slip = COOLINGS[self.case.cooling.kind][0], self.demand.slip
        held = f"with {cooling} it can dissipate {self.rating:.4g} W continuously"
        if slip is None:
            rated = f"the rated torque and speed make {self.demand.torque * self.demand.speed:.4g} W; {held}"
            if not self.reached:
                return rated
            first = min(self.reached, key=self.reached.__getitem__)
            return (
                f"{rated}. From cold it can slip for {self.reached[first]:.3g} s, until the {first} is at"
                f" {self.limits[first]:.0f} degC"
            )
        made = f"the duty makes {slip.power * slip.share:.4g} W on average; {held}"
        if slip.power * slip.share > self.rating or not self.settled:  # it would not survive to settle
            return made
        peaks = (
            f"the {zone} at {peak.value:.0f} degC (at most {self.limits[zone]:.0f})"
            for zone, peak in self.settled.items()
        )
        return f"{made}. It settles with {' and '.join(peaks)}"


def with_cooling(case: PowderCase, demand: Demand, kind: str) -> PowderCase:
    return vary(case, {"cooling": {"kind": kind, "ambient": degc(demand.ambient), **COOLINGS[kind][1]}})


def heatings(demand: Demand, case: PowderCase, first: Check, job: Job) -> list[Heating]:
    """Each cooling that was tried. The last is the one asked for, or else the simplest that holds the heat.

    `first` is the coil's own heat with the first cooling.
    """
    tried, kinds = list[Heating](), [demand.cooling] if demand.cooling else [*COOLINGS]
    for kind in kinds:
        cooled = with_cooling(case, demand, kind)
        slipping, outcome = _slipping(demand, cooled, job)
        if demand.slip and (kind == kinds[-1] or all(one["passed"] for one in judge(slipping, outcome))):
            add_cheap_ranges(outcome, slipping, job)
        heating = Heating(demand, cooled, slipping, outcome, first)
        if tried and (kind == kinds[-1] or heating.holds_slip or not first.passes):
            heating = replace(heating, held=holding(cooled, demand, job))
        tried.append(heating)
        if tried[-1].holds:
            break
    return tried


def _slipping(demand: Demand, cooled: PowderCase, job: Job) -> tuple[PowderCase, Outcome]:
    """A mean power that is plainly too much is judged beside the rating. That spares the search for a settled cycle."""
    case = vary(cooled, {"duty": _duty(demand), "limits": _limits(demand, cooled), "solver.tolerance": TOLERANCE})
    if demand.slip:
        mean = demand.slip.power * demand.slip.share
        rated = {"continuous_slip_power": f"{mean:.12g} W"}
        once = vary(case, {"duty.repeat": 1, "limits": rated, "solver.estimate": False})
        outcome = solve_case(once, job)
        if mean > _PLAINLY * outcome.results["continuous_slip_power"].value:
            return once, outcome
    return case, solve_case(case, job)


def _limits(demand: Demand, case: PowderCase) -> dict[str, str]:
    limits = case.temperature_limits if demand.slip else {}
    return {f"settled_{zone}_temperature": degc(limit) for zone, limit in limits.items()}


def _duty(demand: Demand) -> dict[str, Any]:
    """The power is made at the rated torque, where the coil's own loss is largest."""
    torque, slip = f"{demand.torque:.12g} N*m", demand.slip
    duty = {"kind": "slip", "torque": torque, "voltage": f"{demand.supply:.12g} V"}
    if slip is None:
        return duty | {"speed": rpm(demand.speed), "duration": _FIRST_RUN}
    on = f"{slip.share * slip.period:.12g} s"
    cycle = {"torque": [["0 s", torque], [on, torque], [on, "0 N*m"]]} if slip.share < 1 else {}
    return duty | cycle | {"speed": rpm(slip.power / demand.torque), "duration": f"{slip.period:.12g} s", "repeat": 2}
