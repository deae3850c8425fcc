"""A rotary eddy-current brake in words and charts, beside the closed form and the plane model."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from brakefem.brakes.eddy import remarks
from brakefem.brakes.eddy.characteristic import Characteristic
from brakefem.brakes.eddy.formulas import METHOD, damping, formulas, slowest
from brakefem.brakes.eddy.remarks import RPM
from brakefem.brakes.friction.air import described
from brakefem.brakes.friction.heat import SolvedBrake
from brakefem.case.eddy.case import EddyCase
from brakefem.case.eddy.curve import TRACK, TorqueCurve, torque_between
from brakefem.case.eddy.duty import Speeds, SteadySlip
from brakefem.inputs.schema.quantities import ZERO_CELSIUS
from brakefem.postprocess.omissions import Omission, judged
from brakefem.postprocess.outcome import Chart, Listing, Outcome, Series

PLANE = "plane model"
_DENSE = np.linspace(0, 1, 81) ** 2
"""Shares of the top speed at which a curve is drawn."""


def report_curve(outcome: Outcome, case: EddyCase, fine: Characteristic, plane: Characteristic) -> None:
    """`plane` has the torques of the unrolled brake, at the same speeds."""
    assert isinstance(case.duty, Speeds)
    table, cold, speeds = outcome.table, case.cold_conductance, fine.speeds / case.cold_conductance
    at_slowest = float(torque_between(*fine.moving, slowest(case.duty) * cold))
    outcome.comparisons = [replace(one, fem=at_slowest) for one in formulas(case)]
    omission = Omission.unknown("the currents' return path, and the flux that fringes at the poles' radial ends")
    unrolled = judged(
        PLANE, "peak_torque", "N*m", plane.peak.torque, [omission], ["unrolled at the poles' mean radius"]
    )
    outcome.comparisons.append(replace(unrolled, fem=fine.peak.torque))

    series = [
        Series("3D", RPM * case.top_speed * _DENSE, torque_between(*fine.moving, fine.top * _DENSE)),
        Series(PLANE, RPM * plane.speeds / cold, plane.torques, "formula"),
    ]
    if slope := damping(case):
        ends = np.array([0, min(speeds[-1], plane.peak.torque / slope)])
        series.append(Series(METHOD, RPM * ends, slope * ends, "formula"))
    pull = Series("3D", RPM * speeds, fine.attractions / case.poles.sides)
    outcome.charts.append(Chart("Torque", "speed [rpm]", "torque [N*m]", series, ("torque",)))
    outcome.charts.append(Chart("Axial force", "speed [rpm]", "axial force [N]", [pull], ("axial_force",)))
    outcome.listings.append(Listing("The characteristic", list(table), np.column_stack(list(table.values())).tolist()))
    outcome.assumptions += [
        *remarks.assumptions(case),
        f"The disc is at {case.duty.temperature - ZERO_CELSIUS:.4g} °C throughout. A positive axial force attracts it.",
    ]


def report_duty(outcome: Outcome, case: EddyCase, curve: TorqueCurve, solved: SolvedBrake) -> None:
    table, speeds = outcome.table, case.top_speed * _DENSE
    lines = {"disc_max": "hottest point", f"{TRACK}_mean": "mean of the track", "disc_mean": "mean of the disc"}
    temperatures = dict.fromkeys([solved.heat.start, float(table[f"{TRACK}_mean [degC]"].max())])
    curves = [
        Series(f"at {one:.0f} °C", RPM * speeds, curve.at(speeds * case.disc.conductance(one + ZERO_CELSIUS)))
        for one in temperatures
    ]
    history = [
        Series(name, table["time [s]"], table[f"{column}"])
        for name, column in (("speed", "disc_speed [rpm]"), ("torque", "torque [N*m]"))
    ]
    outcome.charts += [
        solved.heat.chart("Temperatures", outcome, lines),
        Chart("Speed and torque", "time [s]", "speed [rpm], torque [N*m]", history, ("torque",)),
        Chart("The full torque, cold and at the peak temperature", "speed [rpm]", "torque [N*m]", curves),
    ]
    outcome.assumptions += [
        *remarks.assumptions(case),
        "The Joule loss is averaged around the ring. Most of it is in the track, whose mean temperature sets the "
        f"conductivity of the whole disc. The resistivity rises by {100 * case.disc.temperature_coefficient:.3g} % "
        "for each kelvin. No heat leaves through the bore.",
        described(case.cooling.convection, "rotating", case.cooling.emissivity),
    ]
    if not isinstance(case.duty, SteadySlip):
        outcome.assumptions.append(
            "The disc's own inertia counts only as a part of the duty's inertia or rotating mass."
        )
        outcome.assumptions.append(
            "A stop without a duration or a deceleration has the full torque. Elsewhere the field is taken to be "
            "controlled, so that the brake gives the torque that the motion needs."
        )
