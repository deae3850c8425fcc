"""Solve a rotary eddy-current brake: its field at some speeds, and in a duty then the disc's heat."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from brakefem.brakes.eddy.characteristic import Characteristic, listed_speeds, refined_characteristic, torque_curve
from brakefem.brakes.eddy.fields import current_fields
from brakefem.brakes.eddy.heat import HeatedDisc
from brakefem.brakes.eddy.report import report_curve, report_duty
from brakefem.brakes.eddy.results import curve_outcome, duty_outcome
from brakefem.brakes.friction.fade import Faded
from brakefem.brakes.friction.heat import SolvedBrake
from brakefem.case.eddy.case import EddyCase
from brakefem.errors import InputError, SolveError
from brakefem.inputs.schema.model import KeyProblem
from brakefem.physics.job import Job
from brakefem.physics.magnetic.eddy.solve import EddySolver
from brakefem.postprocess.outcome import Outcome
from brakefem.postprocess.results.magnetic import accuracy_of

_PLANE_SPEEDS = 2.0 ** np.arange(-7, 1)
"""Shares of the top speed. The plane model peaks far sooner than the brake."""
_STRONGER = "Strengthen its field, or end the stop at a higher speed."


def solve(case: EddyCase, job: Job) -> Outcome:
    return _in_duty(case, job) if case.braking else _along_curve(case, job)


def _along_curve(case: EddyCase, job: Job) -> Outcome:
    refined = refined_characteristic(case, job)
    outcome, fine = curve_outcome(case, refined), refined.fine
    if not job.perturbations:
        report_curve(outcome, case, fine, _plane_model(case, fine, job))
    if job.fields:
        outcome.fields = current_fields(case, fine.finest_fields(listed_speeds(case)), outcome.table["speed [rpm]"])
    return outcome


def _plane_model(case: EddyCase, fine: Characteristic, job: Job) -> Characteristic:
    """A radian of the strip is one mean radius long, and its forces act at that radius."""
    radius = case.poles.mean_radius
    problem = fine.fields[0].problem.section(radius, case.covered_length)
    with EddySolver(problem, 2, accuracy_of(case.accuracy), job) as solver:
        fields = [solver.solve(radius * speed) for speed in (fine.top * _PLANE_SPEEDS).tolist()]
    turning = replace(problem, copies=problem.copies * radius)
    return Characteristic([replace(one, problem=turning, speed=one.speed / radius) for one in fields], fine.top)


def _in_duty(given: EddyCase, job: Job) -> Outcome:
    """In a train the curve is solved first, since the motion of all the brakes follows from it."""
    case, curve = given.model_copy(), given.curve or torque_curve(given, job)
    case.take_curve(curve)
    assert case.braking
    try:
        cold = case.braking.timeline
    except KeyProblem as error:
        weak = f"the brake is too weak to reach this speed. {_STRONGER}"
        key, _, word = error.key.rpartition(".")
        raise InputError(f"{key}.end_speed: {weak}" if word == "force" else f"{error.key}: {error}") from None
    disc = HeatedDisc(given, curve, job.shared(HeatedDisc, lambda: curve))
    try:
        solved = SolvedBrake(case.braking, job, disc.mesh, disc.pose)
    except Faded:
        raise SolveError(f"Once hot, the brake barely reaches its end speed, or never does. {_STRONGER}") from None
    outcome = duty_outcome(given, curve, solved)
    if case.stops_by_force:
        outcome.notes += cold.remarks.notes
        outcome.warnings += cold.remarks.warnings
    if not job.perturbations:
        report_duty(outcome, given, curve, solved)
    outcome.fields = solved.heat.fields("axisymmetric")
    return outcome
