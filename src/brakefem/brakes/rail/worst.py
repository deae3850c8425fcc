"""The worst values of a rail brake over its speeds, also between those that are listed."""

from __future__ import annotations

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np

from brakefem.brakes.rail.brake import ROOM, RailBrake
from brakefem.brakes.rail.formulas import wave
from brakefem.brakes.rail.results import RailForces, rise_of
from brakefem.brakes.rail.warming import warming
from brakefem.case.rail.magnet import EddyMagnet
from brakefem.physics.fem.refinement import Refined
from brakefem.physics.job import Job
from brakefem.postprocess.outcome import Outcome, Value
from brakefem.postprocess.results.extremes import extreme, limited_sides
from brakefem.postprocess.wording import quantity
from brakefem.sections import rail

OF_DRAG = ("force", "braking_power", "rail_peak_rise", "rail_mean_rise")
"""The results that may peak between two speeds. An eddy-current brake has none of them at rest."""
_RATIO, _TRACK_RATIO = 1.5, 1.02
"""The most from one solved speed to the next. A track brake needs no field for a further speed."""
_BELOW_THE_PEAK, _CRAWL = 4, 1e-3
"""From rest, speeds are filled in from the travelling wave's peak over the first, or from a share of the highest."""


def with_speeds_between(brake: RailBrake) -> RailBrake:
    """With enough further speeds to find a peak, if a limit needs one."""
    case, listed = brake.case, brake.speeds
    if not listed[-1] or not any(limit.name in OF_DRAG and side == "max" for limit, side in limited_sides(case)):
        return brake
    edges, ratio = listed[listed > 0], _TRACK_RATIO
    lowest = _CRAWL * listed[-1]
    if isinstance(case.magnet, EddyMagnet):
        trials = np.geomspace(lowest, listed[-1], 30)
        lowest, ratio = trials[wave(brake, case.magnet, trials)[0].argmax()] / _BELOW_THE_PEAK, _RATIO
    elif curve := case.shoe_friction.curve:
        edges = np.union1d(edges, curve.x[(curve.x > listed[0]) & (curve.x < listed[-1])])
    if not listed[0] and lowest < edges[0]:
        edges = np.r_[lowest, edges]
    between = [*edges]
    for low, high in pairwise(edges):
        between += [*np.geomspace(low, high, math.ceil(math.log(high / low, ratio) - 1e-9) + 1)[1:-1]]
    return replace(brake, between=tuple(map(float, between)))


def add_worst(outcome: Outcome, refined: Refined[RailForces], job: Job) -> None:
    forces = refined.fine
    for limit, side in limited_sides(forces.brake.case):
        name, speeds = limit.name, forces.brake.speeds
        if name not in (*OF_DRAG, "attraction") or len(speeds) == 1 or (forces.brake.rubs and name == "attraction"):
            continue
        rows = _covered(forces.brake, name, side)
        if name == "rail_peak_rise":
            outcome.extremes[name, side] = _peak_rise(outcome.results[name], refined, rows, side, job)
            continue
        root, value = extreme(np.sqrt(speeds[rows]), _curve(outcome, forces, name, side)[rows], side)
        size = max(abs(value), float(np.interp(root**2, speeds, forces.force)) / 1e3 * (name == "attraction"))
        error = None if refined.error is None else refined.error * size
        outcome.extremes[name, side] = Value(value, outcome.results[name].unit, error, at=_speed(root**2))


def _speed(speed: float) -> str:
    return quantity(3.6 * speed, "km/h", 3)


def _covered(brake: RailBrake, name: str, side: str) -> np.ndarray:
    """A minimum of what vanishes at rest holds from the lowest listed speed above zero."""
    speeds = brake.speeds
    vanishes = name in OF_DRAG and not (brake.rubs and name == "force")
    if side == "min" and vanishes:
        return np.flatnonzero(speeds >= speeds[brake.listed & (speeds > 0)][0])
    return np.flatnonzero(speeds > 0) if name == "rail_peak_rise" else np.arange(len(speeds))


def _curve(outcome: Outcome, forces: RailForces, name: str, side: str) -> np.ndarray:
    """At each speed. A metre of rail keeps the work of the force, and is warmed most where it stays nearly cold."""
    if name != "rail_mean_rise":
        return forces.curves[name]
    case, at_top = forces.brake.case, outcome.results[name].value / (float(forces.force[-1]) or 1.0)
    steel = case.material(case.rail.material).at(ROOM)
    cold = case.duty.magnets / (steel["density"] * steel["specific_heat"] * rail.AREA)
    for_each_newton = np.full(len(forces.force), max(cold, at_top) if side == "max" else at_top or cold)
    return np.asarray(forces.force * np.r_[for_each_newton[:-1], at_top])


def _peak_rise(at_top: Value, refined: Refined[RailForces], rows: np.ndarray, side: str, job: Job) -> Value:
    """The heat of a passage is the force, and its depth falls as the root of the speed. That picks the worst speed."""
    forces, pick = refined.fine, max if side == "max" else min
    row = pick(rows.tolist(), key=lambda one: forces.force[one] * math.sqrt(forces.brake.speeds[one]))
    if row == len(forces.force) - 1:
        return at_top
    found = rise_of(warming(forces, job, row), "rail_peak_rise", refined.error)
    return pick(replace(found, at=_speed(forces.brake.speeds[row])), at_top, key=lambda one: one.value)
