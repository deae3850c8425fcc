"""The results of a train: those of its motion, and each brake's under its name."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from brakefem.brakes.train.motion import braked_weight_percentage, motion_values
from brakefem.case.base import Case
from brakefem.case.rail.case import RailCase
from brakefem.case.results import prefixed
from brakefem.case.train.case import TrainCase
from brakefem.case.train.member import results_of
from brakefem.case.winding import warm_coil_faults
from brakefem.duties.friction import fades
from brakefem.duties.legs import STOP_RESULTS
from brakefem.duties.named import stop_values
from brakefem.duties.train import Train
from brakefem.duties.travel import Travel
from brakefem.inputs.schema.model import KeyProblem
from brakefem.inputs.schema.quantities import ZERO_CELSIUS
from brakefem.postprocess.outcome import EVERY_RESULT, Outcome, Value
from brakefem.postprocess.validity import leave_unjudged
from brakefem.postprocess.verdict import model_fault

_BY_FRICTION = (*STOP_RESULTS, "mean_deceleration", "braked_weight_percentage", "fade")
_OF_THE_TRAIN = ("time [s]", "speed [km/h]")


@dataclass(frozen=True)
class SolvedMember:
    """`residual` is the share by which its duty differs from the one that all the brakes give in the end."""

    name: str
    case: Case
    outcome: Outcome
    residual: float = 0.0

    @property
    def energy(self) -> Value:
        """The heat that it makes, by friction or by eddy currents."""
        return self.outcome.results.get("friction_energy") or self.outcome.results["eddy_energy"]

    def values(self, group: dict[str, Value]) -> dict[str, Value]:
        """Of its results or its probes, under their names in the train."""
        wanted, start = results_of(self.case), self.case.start_temperature - ZERO_CELSIUS

        def widened(one: Value) -> Value:
            size = abs(one.value - start * (one.unit == "degC"))
            return (
                replace(one, error=one.error + self.residual * size) if one.error is not None and self.residual else one
            )

        return prefixed(self.name, {name: widened(one) for name, one in group.items() if name in wanted})


def train_outcome(case: TrainCase, train: Train, members: list[SolvedMember], magnets: list[SolvedMember]) -> Outcome:
    outcome = Outcome({}, timeline=train.timeline, parts={one.name: one.outcome for one in members + magnets})
    _add_motion(outcome, case, train, members, magnets)
    for member in members + magnets:
        outcome.results |= member.values(member.outcome.results)
        outcome.probes |= member.values(member.outcome.probes)
        outcome.extremes |= {
            (f"{member.name} {name}", side): one for (name, side), one in member.outcome.extremes.items()
        }
        _add_faults(outcome, member, train)
    for magnet in magnets:
        _check_coil(outcome, magnet, train)
    if fault := train.timeline.remarks.unjudged.get("stopping_distance"):
        leave_unjudged(outcome, _BY_FRICTION, fault)
    outcome.table = _history(train, members)
    known = [one.outcome.discretisation for one in members]
    outcome.discretisation = {
        "brakes": len(members),
        "unknowns": sum(one.get("unknowns", 0) for one in known),
        "steps": max(one.get("steps") or 0 for one in known),
        "error": max((one["error"] for one in known if one.get("error") is not None), default=None),
    }
    return outcome


def _add_motion(
    outcome: Outcome, case: TrainCase, train: Train, members: list[SolvedMember], magnets: list[SolvedMember]
) -> None:
    """The motion is exact, but for what the heat of the brakes does to it."""
    values = motion_values(case, train)
    if stop := case.rated_stop:
        try:
            values["braked_weight_percentage"] = braked_weight_percentage(case, stop)
        except KeyProblem as error:
            outcome.warnings.append(f"The train has no braked weight, since its stop on the level fails: {error}")
    share = math.hypot(*map(_error_of_motion, members), *(_error_of_magnet(one, train) for one in magnets))
    estimated = all(one.energy.error is not None for one in members)
    for name, unit in case.own_results().items():
        if name in values:
            bar = share * (100 if name == "fade" else abs(values[name]))
            outcome.results[name] = Value(values[name], unit, bar if estimated else None)
    stops = train.timeline.stops()
    sharpest = {(name, "min"): value for name, value in stop_values(case.duty, train.timeline, min).items()}
    sharpest["mean_deceleration", "max"] = max((one.deceleration for one in stops), default=0.0)
    for (name, side), value in sharpest.items() if len(stops) > 1 else ():
        if own := outcome.results.get(name):
            at = "the shortest stop" if side == "min" else "the hardest stop"
            outcome.extremes[name, side] = Value(value, own.unit, share * value if estimated else None, at=at)


def _error_of_motion(member: SolvedMember) -> float:
    """As a share. Only a brake whose heat moves the train adds one."""
    values = [member.outcome.results.get("stopping_distance"), member.energy]
    return next(((one.error or 0.0) / one.value for one in values if one and one.value and member.outcome.faces), 0.0)


def _error_of_magnet(magnet: SolvedMember, train: Train) -> float:
    force, timeline = magnet.outcome.results["force"], train.timeline
    share = timeline.rail.integral() / (timeline.rail.integral() + timeline.power.integral() or 1.0)
    return share * (force.error or 0.0) / (force.value or 1.0)


def _add_faults(outcome: Outcome, member: SolvedMember, train: Train) -> None:
    """A brake beyond its model has an unknown friction. That moves the train, and the heat of every other brake."""
    own, others = member.outcome, [one for one in train.brakes if one.name != member.name]
    for name in results_of(member.case):
        if fault := model_fault(own, name):
            outcome.unjudged[f"{member.name} {name}"] = f"{member.name}: {fault}"
    too_hot = [name for name in own.unjudged if name.startswith("peak_") and name.endswith("_temperature")]
    moved = model_fault(own, "stopping_distance") or model_fault(own, "force")
    if fault := moved or next((own.unjudged[name] for name in too_hot), ""):
        alone = ["brake_demand", *((*_BY_FRICTION, "peak_deceleration", "adhesion_used") if moved else ())]
        everything = others or EVERY_RESULT in own.unjudged
        leave_unjudged(outcome, [EVERY_RESULT] if everything else alone, f"{member.name}: {fault}")
    if fading := next((one.name for one in others if fades(one.friction)), None):
        reason = f"The settled cycle leaves out the fade of '{fading}'. Raise duty.repeat, and limit the peak instead."
        outcome.unjudged.setdefault(f"{member.name} settled_peak_temperature", reason)
    if any(fades(one.friction) for one in train.brakes):
        reason = (
            "The braked weight is that of the cold train, but the friction fades. Limit the stopping distance instead."
        )
        outcome.unjudged.setdefault("braked_weight_percentage", reason)


def _check_coil(outcome: Outcome, magnet: SolvedMember, train: Train) -> None:
    """Its loss goes with the share of their full force that the rail brakes give. A track brake is on or off."""
    assert isinstance(magnet.case, RailCase)
    timeline, limits = train.timeline, [(car.count, car.running.vehicle.rail_brake) for car in train.cars]
    times = (timeline.rail.x[1:] + timeline.rail.x[:-1]) / 2
    speeds = timeline.speed.at(times)
    full = sum(count * one.limit.force.at(speeds) * speeds for count, one in limits if one and one.limit.force)
    shares = np.minimum(timeline.rail.at(times) / np.maximum(full, 1e-300), 1)
    shares = np.ceil(shares) if magnet.case.magnet.kind == "track" else shares
    density = magnet.outcome.results["current"].value / (math.pi / 4 * magnet.case.coil.wire**2)
    for fault in warm_coil_faults(density, np.diff(timeline.rail.x), shares):
        leave_unjudged(outcome, [EVERY_RESULT], f"{magnet.name}: {fault}")


def _history(train: Train, members: list[SolvedMember]) -> dict[str, np.ndarray]:
    """At the rows of all the brakes. A brake's own columns are read linearly between its rows."""
    timeline, times = train.timeline, np.unique(np.concatenate([one.outcome.table["time [s]"] for one in members]))
    times = times[np.diff(times, append=np.inf) > 1e-9 * times[-1]]
    before = np.nextafter(times, 0)  # a row at a jump belongs to the step that ends there
    table = {
        "time [s]": times,
        "speed [km/h]": (3.6 * timeline.speed.at(before)).round(9),
        "distance [m]": Travel.of(timeline.speed, times[-1]).distance_at(times),
    }
    powers = {"power": timeline.power, "electric_power": timeline.electric, "rail_brake_power": timeline.rail}
    table |= {f"{name} [kW]": (curve.at(before) / 1e3).round(9) for name, curve in powers.items() if curve.y.any()}
    for member in members:
        own = member.outcome.table
        columns = {name: np.interp(times, own["time [s]"], own[name]) for name in own if name not in _OF_THE_TRAIN}
        table |= prefixed(member.name, columns)
    return table
