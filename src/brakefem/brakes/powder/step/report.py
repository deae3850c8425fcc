"""A step response in words and charts, beside a first-order lag."""

from __future__ import annotations

import numpy as np

from brakefem import analytical
from brakefem.brakes.powder import remarks
from brakefem.brakes.powder.brake import PowderBrake
from brakefem.brakes.powder.formulas import beside, formulas
from brakefem.brakes.powder.report import report_field
from brakefem.brakes.powder.step.results import FALL, RISE, StepResults
from brakefem.case.powder.duty import Step
from brakefem.physics.fem.refinement import Refined
from brakefem.postprocess.outcome import Chart, Formula, Listing, Outcome, Series
from brakefem.postprocess.results.magnetic import leave_unjudged

_DEFINITIONS = (
    "A time constant is the time to 63.2 % of the change, a rise or release time that to 90 %, and a settling time"
    " that to 98 %. Torque, current and inductance are the steady ones."
)
_LEFT_OUT = "The powder's stress follows the field at once. The supply is stiff, and the iron starts unmagnetised."
_NO_TORQUE = "The current gives no torque here, so the torque's times are those of the flux in the gaps."


def report_step(outcome: Outcome, brake: PowderBrake, duty: Step, refined: Refined[StepResults]) -> None:
    fine = refined.fine
    methods = beside(formulas(brake.case), fine.results | {"gap_flux_density": fine.final.gap_flux_density[0]})
    outcome.comparisons = [*_measured(duty, fine), *methods]
    report_field(outcome, fine.final, refined.warnings)
    leave_unjudged(outcome, [*RISE, *FALL], [] if fine.final.torque[0] > brake.torque(0.0) else [_NO_TORQUE])
    outcome.assumptions += [_DEFINITIONS, _LEFT_OUT, *_discharge(duty, fine), *remarks.assumptions(brake)]
    outcome.charts += _charts(duty, fine, fine.columns)
    outcome.listings.append(_lags(duty, fine))


def _discharge(duty: Step, level: StepResults) -> list[str]:
    if (outside := duty.discharge_resistance) is None:
        return []
    way = f" and {outside:g} ohm, across which it first drives {outside * level.results['current']:.3g} V"
    return [f"Switched off, the coil discharges through an ideal diode{way if outside else ''}. No flux remains."]


def _measured(duty: Step, level: StepResults) -> list[Formula]:
    """They stand among the formulas, but nothing promises that FEM is near them."""
    steady = "a measured time until the torque is steady; 98 % was chosen for that with Oprea's times in view"
    given = {
        "torque_time_constant": (duty.measured_time_constant, "a measured time to 63.2 %"),
        "torque_settling_time": (duty.measured_settling_time, steady),
    }
    return [
        Formula("measured", name, "s", time, False, reason, level.results[name])
        for name, (time, reason) in given.items()
        if time
    ]


def _lag(level: StepResults) -> float:
    return level.results["inductance"] / level.final.brake.circuit_resistance


def _lags(duty: Step, level: StepResults) -> Listing:
    found, measured = level.results, [duty.measured_time_constant or "", "", duty.measured_settling_time or ""]
    rows: list[list[float | str]] = [
        ["a lag of L/R, with the FEM's inductance", *(-_lag(level) * np.log(1 - share) for share in RISE.values())],
        ["current, FEM", found["current_time_constant"], "", ""],
        ["torque, FEM", *(found[name] for name in RISE)],
    ]
    rows += [["torque, measured", *measured]] if any(measured) else []
    rows += [["torque after switching off, FEM", *(found[name] for name in FALL)]] if level.release else []
    note = "Eddy currents shield the iron at first: the current then rises faster than by L/R, and the flux slower."
    header = ["", "to 63.2 % [s]", "to 90 % [s]", "to 98 % [s]"]
    return Listing("Times of the response", header, rows, note if duty.eddy_currents else "")


def _charts(duty: Step, level: StepResults, columns: dict[str, np.ndarray]) -> list[Chart]:
    time = columns["time"]

    def first_order(label: str, lag: float, name: str) -> Series:
        start = columns[name][0]
        rise = analytical.step_response(time, time_constant=lag, final_value=level.results[name] - start)
        return Series(label, time, start + rise, "formula")

    torque = [Series("FEM", time, columns["torque"]), first_order("lag of L/R", _lag(level), "torque")]
    if duty.measured_time_constant:
        label = f"lag of the measured {duty.measured_time_constant:g} s"
        torque.append(first_order(label, duty.measured_time_constant, "torque"))
    current = [Series("FEM", time, columns["current"]), first_order("lag of L/R", _lag(level), "current")]
    charts = [
        Chart("Torque after switching on", "time [s]", "torque [N*m]", torque, ("torque",)),
        Chart("Current after switching on", "time [s]", "current [A]", current, ("current",)),
    ]
    if level.release and level.released:
        falling = [Series("FEM", level.release.times, level.released.torque)]
        charts.append(Chart("Torque after switching off", "time [s]", "torque [N*m]", falling))
    return charts
