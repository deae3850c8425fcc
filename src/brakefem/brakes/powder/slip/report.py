"""A slipping brake in words and charts."""

import numpy as np

from brakefem.brakes.powder import report as notes
from brakefem.brakes.powder.brake import RESISTANCE_RISE
from brakefem.brakes.powder.formulas import beside, formulas_of
from brakefem.brakes.powder.results import FieldResults
from brakefem.brakes.powder.slip.cooling import coefficients
from brakefem.brakes.powder.slip.results import SlipResults
from brakefem.brakes.powder.slip.settled import Settled
from brakefem.inputs.schema.quantities import ZERO_CELSIUS
from brakefem.physics.fem.refinement import Refined
from brakefem.postprocess.outcome import Chart, Listing, Outcome, Series
from brakefem.postprocess.results import magnetic as reporting

_SLIGHT = 1e-9  # of the largest torque: what rounding leaves of a zero
_QUICK = 10
"""An application shorter than so many times L/R loses a tenth or more of its effect while the field builds up."""


def report_slip(
    outcome: Outcome, field: Refined[FieldResults], heat: Refined[SlipResults], settled: Settled | None
) -> None:
    fine, brake = heat.fine, heat.fine.slipping.brake
    supply = f"The coil's resistance rises by {RESISTANCE_RISE:.2%} for each kelvin of its mean temperature."
    used = _used(field.fine, max(fine.results["peak_current"], brake.current))
    outcome.comparisons = beside(formulas_of(brake), fine.results)
    outcome.warnings += [
        *field.warnings,
        *heat.warnings,
        *_stop_warnings(fine),
        *_demand_warnings(fine),
        *_limit_warnings(fine),
        *_repeat_warnings(fine, settled),
        *_lag_warnings(fine, used),
        *_range_warnings(fine),
        *notes.saturation_warnings(used),
        *reporting.table_warnings(used.solution, brake.materials),
        *notes.warnings(brake),
    ]
    outcome.assumptions += [
        *_duty(fine),
        f"{supply} The B-H curves do not change with temperature.",
        f"{coefficients(brake.case)[2]} {_fittings(fine)}",
        "Friction heat arises all through each gap, as the sliding speed has it. Still air lies round the coil, whose"
        f" winding conducts {brake.case.coil.conductivity:g} W/(m·K).",
        *notes.assumptions(brake),
    ]
    outcome.charts += _charts(fine)
    for name, value in zip(("convection", "rim_convection"), coefficients(brake.case)[:2], strict=True):
        outcome.table[f"{name} [W/(m^2*K)]"] = np.full(len(fine.columns["time"]), round(value, 6))
    outcome.listings += [_rating(fine), _energy(fine)]


def _used(field: FieldResults, current: float) -> FieldResults:
    """The fields up to the one nearest to this current. Those for a demanded torque reach further."""
    count = int(np.abs(field.solution.currents - current).argmin()) + 1
    if count == len(field.solution.currents):
        return field
    return FieldResults(field.brake, field.solution.select(np.arange(count)))


def _duty(level: SlipResults) -> list[str]:
    duty, never = level.slipping.duty, ""
    if "coil" not in level.reached:
        never = (
            f" The coil never reaches its limit{'' if duty.is_steady else ' in the run'}, so there is no time to it."
        )
    found = [f"Temperatures are peaks of the hottest point; torque and current are those at the end.{never}"]
    if not duty.is_steady:
        found.append(
            "The field follows the supply at once. The cold torque is that of the largest supply at the highest"
            " speed, and the continuous slip power allows for the coil's mean loss over a cycle."
        )
    if duty.torque:
        found.append("An ideal controller sets the current for the demanded torque, up to what the supply gives.")
    if duty.inertia:
        found.append(
            "Each cycle starts at full speed, and nothing but the brake acts on the inertia. At rest the coil stays"
            " fed as the duty says, and the torque is what the brake can hold. The longest stop is reported."
        )
    return found


def _fittings(level: SlipResults) -> str:
    geometry = level.slipping.brake.case.geometry
    housing = "The housing touches the stator perfectly." if geometry.housing else "No housing stores heat."
    if geometry.shaft is None:
        return f"{housing} None leaves by the shaft or the mounting."
    end = geometry.shaft.end_temperature
    held = f", and its end is held at {_celsius(end)}" if end else ""
    return f"{housing} The shaft is cooled as the ends are{held}. No heat crosses a bearing or the mounting."


def _celsius(temperature: float) -> str:
    return f"{temperature - ZERO_CELSIUS:.0f} °C"


def _stop_warnings(level: SlipResults) -> list[str]:
    stops = level.slipping.stops
    if stops is None or not stops.left.any():
        return []
    first = int((stops.left > 0).argmax())
    return [
        f"The rotor still turns at {stops.left[first] * 30 / np.pi:.4g} rpm at the end of cycle {first + 1}, so there"
        " is no stop time. Raise duty.duration, or the torque."
    ]


def _demand_warnings(level: SlipResults) -> list[str]:
    if level.slipping.duty.torque is None:
        return []
    columns, short, found = level.columns, level.shortfall, []
    if short.max() > 0:
        row = int(short.argmax())
        found.append(
            f"From {columns['time'][(short > 0).argmax()]:.4g} s the brake falls short of the demanded torque, by up"
            f" to {short[row]:.3g} N·m, at {columns['current'][row]:.3g} A and {columns['voltage'][row]:.3g} V."
            " It needs a stronger supply, a cooler coil or a larger brake."
        )
    # A demand of zero only releases the brake, and at rest the idle torque does nothing.
    over = -short * (short + columns["torque"] > _SLIGHT * columns["torque"].max()) * (columns["speed"] > 0)
    if over.max() > 0:
        found.append(
            f"From {columns['time'][(over > 0).argmax()]:.4g} s the torque without current is above the demanded one,"
            f" by up to {over.max():.3g} N·m. The brake is too large to control so low a torque."
        )
    return found


def _repeat_warnings(level: SlipResults, settled: Settled | None) -> list[str]:
    case, duty, mean = level.slipping.brake.case, level.slipping.duty, level.results["mean_slip_power"]
    if duty.cycles == 1:
        return []
    if settled is None:
        return [
            f"No settled cycle was found. The duty makes {mean:.4g} W in the mean, and the brake can hold"
            f" {level.rating.power:.4g} W."
        ]
    limits = {"coil": case.coil.max_temperature, "powder": case.powder.max_temperature or np.inf}
    peaks = {zone: level.slipping.brake.temperature + rise for zone, rise in settled.rises.items()}
    return [
        f"Repeated without end, the duty takes the {zone} to {_celsius(peaks[zone])}, above its limit of"
        f" {_celsius(limit)}."
        for zone, limit in limits.items()
        if peaks[zone] > limit >= level.peak(zone)
    ]


def _lag_warnings(level: SlipResults, field: FieldResults) -> list[str]:
    slipping, solution = level.slipping, field.solution
    switched = any(not curve.is_constant for name, curve in slipping.curves.items() if name != "speed")
    lag = solution.linkages[-1] / solution.currents[-1] / slipping.brake.resistance()
    if not (switched or slipping.stops) or slipping.application > _QUICK * lag:
        return []
    effect = "a stop that starts by switching on is longer" if slipping.stops else "the torque comes later"
    return [
        f"The brake acts for only {slipping.application:.3g} s at a time, and its L/R is {lag:.2g} s, to which eddy"
        f" currents add. That delay is left out: {effect} by about the torque_time_constant of a step duty."
    ]


def _limit_warnings(level: SlipResults) -> list[str]:
    case, found = level.slipping.brake.case, []
    if (time := level.reached.get("coil", np.inf)) <= level.slipping.course.end:
        start, mean = level.columns["slip_power"][0], level.results["mean_slip_power"]
        made = f"starts at {start:.4g}" if level.slipping.duty.is_steady else f"has a mean of {mean:.4g}"
        found.append(
            f"The coil reaches its limit of {_celsius(case.coil.max_temperature)} after {time:.4g} s; what follows"
            f" assumes that it survives. The brake {made} W of slip and can hold {level.rating.power:.4g} W."
        )
    if not level.rating.power:
        found.append(f"The coil's own loss takes the {level.rating.binds} to its limit: no slip can be held for ever.")
    if case.powder.max_temperature and level.peak("powder") > case.powder.max_temperature:
        found.append(f"The powder passes its limit of {_celsius(case.powder.max_temperature)}.")
    valid = case.material(case.powder.material).valid
    unrated = level.rating.power and not case.powder.max_temperature
    if valid and unrated and level.rating.hottest["powder"] > valid[1]:
        found.append(
            f"At the continuous slip power the powder is at {_celsius(level.rating.hottest['powder'])}."
            " Give powder.max_temperature to rate the brake by that too."
        )
    return found


def _range_warnings(level: SlipResults) -> list[str]:
    case = level.slipping.brake.case
    materials = {
        "coil": case.coil.material,
        "powder": case.powder.material,
        "stator": case.geometry.material,
        "rotor": case.geometry.rotor_steel,
    } | {part: name for part, name in level.slipping.brake.materials.items() if part in ("housing", "shaft")}
    left = [
        f"{zone} {_celsius(level.peak(zone))} ('{name}': {_celsius(valid[0])} to {_celsius(valid[1])})"
        for zone, name in materials.items()
        if (valid := case.material(name).valid) and (level.peak(zone) > valid[1] or case.cooling.ambient < valid[0])
    ]
    return [f"Materials leave the range in which their figures hold: {'; '.join(left)}."] if left else []


def _rating(level: SlipResults) -> Listing:
    slipping, rating = level.slipping, level.rating
    torque = float(slipping.feed.torque(slipping.given(0.0), rating.hottest["coil"], rating.hottest["powder"]))
    note = f"The {rating.binds}'s limit sets it."
    if torque and rating.power and slipping.duty.is_steady:
        note += f" At the warm torque of about {torque:.3g} N·m that is {rating.power / torque * 30 / np.pi:.3g} rpm."
    rows = [[zone, temperature - ZERO_CELSIUS] for zone, temperature in rating.hottest.items()]
    return Listing(f"At the continuous slip power of {rating.power:.4g} W", ["part", "hottest [degC]"], rows, note)


def _energy(level: SlipResults) -> Listing:
    rows = [[name, joules / 1e3] for name, joules in level.run.joules.items()]
    return Listing("Heat put in and lost", ["", "heat [kJ]"], [*rows, ["stored", sum(level.run.stored.values()) / 1e3]])


def _charts(level: SlipResults) -> list[Chart]:
    columns, time = level.columns, level.columns["time"]
    labels = {
        "coil_temperature": "coil, hottest",
        "coil_mean": "coil, mean",
        "powder_temperature": "powder, hottest",
        "stator_mean": "stator, mean",
        "rotor_mean": "rotor, mean",
    } | {f"{part}_mean": f"{part}, mean" for part in ("housing", "shaft") if f"{part}_mean" in columns}
    limit = np.full(2, level.slipping.brake.case.coil.max_temperature - ZERO_CELSIUS)
    curves = [Series(label, time, columns[name]) for name, label in labels.items()]
    curves.append(Series("coil's limit", time[[0, -1]], limit, "formula"))
    duty, units = level.slipping.duty, level.slipping.brake.case.column_units()

    def chart(name: str, *more: Series) -> Chart:
        words, series = name.replace("_", " "), [Series("FEM", time, columns[name]), *more]
        return Chart(words.capitalize(), "time [s]", f"{words} [{units[name]}]", series, (name,))

    demanded = [Series("demanded", time, level.slipping.curves["torque"].at(time), "formula")] if duty.torque else []
    return [
        Chart("Temperatures", "time [s]", "temperature [degC]", curves, tuple(labels)),
        chart("torque", *demanded),
        chart("current"),
        *([chart("voltage")] if duty.torque or duty.current else []),
        *([] if duty.is_steady else [chart("speed"), chart("slip_power")]),
    ]
