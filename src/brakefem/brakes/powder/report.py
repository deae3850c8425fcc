"""What every duty of a powder brake says of its solved field."""

from __future__ import annotations

from brakefem.brakes.powder import remarks
from brakefem.brakes.powder.brake import SATURATED
from brakefem.brakes.powder.formulas import label
from brakefem.brakes.powder.results import FieldResults
from brakefem.case.powder.duty import Slip
from brakefem.postprocess.outcome import Outcome
from brakefem.postprocess.results.magnetic import leave_unjudged, table_warnings

OF_TORQUE = (
    *("torque", "cold_torque", "torque_shortfall", "slip_power", "mean_slip_power", "stop_time", "stop_revolutions"),
    *("cold_current", "peak_current", "peak_voltage", "torque_time_constant", "torque_rise_time"),
    *("torque_settling_time", "release_time_constant", "release_time", "release_settling_time"),
)
"""The results that rest on the shear law."""
_OF_DEMAND = ("current", "coil_temperature", "settled_coil_temperature", "time_to_limit", "continuous_slip_power")
"""With a demanded torque, so do these."""
_WITHOUT_FIELD = ("mass", "voltage", "coil_power", "current_density")


def report_field(outcome: Outcome, field: FieldResults, unconverged: tuple[str, ...]) -> None:
    """Warn, and leave unjudged what the model cannot give. `field` ends at the largest current of the duty."""
    brake, duty = field.brake, field.brake.case.duty
    demanded = isinstance(duty, Slip) and duty.torque is not None
    exact = (*_WITHOUT_FIELD, *["current"] * (not isinstance(duty, Slip)))
    of_field = [name for name in brake.case.result_units() if name not in exact]
    leave_unjudged(outcome, of_field, [*unconverged, *table_warnings(field.solution, brake.materials)])
    leave_unjudged(outcome, (*OF_TORQUE, *_OF_DEMAND * demanded), remarks.torque_faults(brake))
    outcome.warnings += [*_saturation_warnings(field), *remarks.warnings(brake)]


def _saturation_warnings(readings: FieldResults) -> list[str]:
    saturated = [f"{label(part)} ({b[-1]:.2f} T)" for part, b in readings.iron.items() if b[-1] > SATURATED]
    if not saturated:
        return []
    return [
        f"At {readings.solution.currents[-1]:.3g} A the iron is above {SATURATED} T in the {', '.join(saturated)}."
        " More current adds little torque; more iron there would."
    ]
