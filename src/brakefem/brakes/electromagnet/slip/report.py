"""A slipping brake in words and charts."""

import numpy as np

from brakefem.brakes.electromagnet import remarks
from brakefem.brakes.electromagnet.field import FieldResults
from brakefem.brakes.electromagnet.model import RESISTANCE_RISE
from brakefem.brakes.electromagnet.report import OF_TORQUE, report_field
from brakefem.brakes.electromagnet.slip.cooling import coefficients
from brakefem.brakes.electromagnet.slip.results import MET, SlipResults
from brakefem.brakes.electromagnet.slip.settled import Settled
from brakefem.inputs.schema.quantities import ZERO_CELSIUS
from brakefem.physics.fem.refinement import Refined
from brakefem.postprocess.outcome import Chart, Listing, Outcome, Proviso, Series
from brakefem.postprocess.results.magnetic import leave_unjudged

_OF_STOPS, _OF_SUPPLY = ("stop_time", "stop_revolutions"), ("peak_voltage", "peak_current")
_IN_TIME = (*(name for name in OF_TORQUE if not name.startswith("cold_")), "current")
"""The results that need the brake to last the run."""
_HELD_DOWN = "The supply is too weak for the demanded torque, which needs a higher voltage. Raise duty.voltage."
_SLIGHT = 1e-9  # of the largest demand: what rounding leaves of a zero
_NOTICED = 0.01
"""Of the largest demanded torque: an excess that is worth a warning."""
_OF_HEAT = (
    *(f"{kind}{zone}_temperature" for kind in ("", "settled_") for zone in ("coil", "powder")),
    *("time_to_limit", "time_to_powder_limit"),
)
_TOO_WEAK = 0.05
"""Of the largest demanded torque. A brake that lacks more does not do the duty."""
_TOO_COOL = "The brake does not give the demanded torque, and so stays too cool. Raise the supply, or ease the duty."
_OF_DELAY = ("torque_shortfall", *_OF_STOPS, *_OF_SUPPLY)


def report_slip(
    outcome: Outcome,
    used: FieldResults,
    unconverged: tuple[str, ...],
    heat: Refined[SlipResults],
    settled: Settled | None,
) -> None:
    fine, brake = heat.fine, heat.fine.slipping.brake
    supply = f"The coil's resistance rises by {RESISTANCE_RISE:.2%} for each kelvin of its mean temperature."
    leave_unjudged(outcome, (*_OF_STOPS, *_OF_HEAT), _stop_warnings(fine))
    report_field(outcome, used, (*unconverged, *heat.warnings))
    leave_unjudged(outcome, _IN_TIME, _overheating(fine))
    leave_unjudged(outcome, (*_IN_TIME, "coil_temperature", "powder_temperature"), _range_warnings(fine))
    leave_unjudged(outcome, _OF_SUPPLY, _unbounded_supply(fine))
    if _is_held_down(fine):
        outcome.unjudged.setdefault("peak_voltage", _HELD_DOWN)
    leave_unjudged(outcome, _OF_DELAY, remarks.unknown_conductivity(brake) if fine.slipping.drive else [])
    if fine.slipping.duty.torque and _lasting_shortfall(fine) > _TOO_WEAK:
        for name in _OF_HEAT:
            outcome.unjudged.setdefault(name, _TOO_COOL)
    for zone, limit in brake.case.temperature_limits.items():
        reason = (
            f"Within its range the {zone} may pass its limit of {_celsius(limit)}, and not survive the run. Lighten "
            f"the duty, calibrate the brake, or raise {zone}.max_temperature."
        )
        outcome.provisos.append(Proviso(f"{zone}_temperature", limit - ZERO_CELSIUS, _IN_TIME, reason))
    outcome.warnings += [*_demand_warnings(fine), *_repeat_warnings(fine, settled)]
    if not fine.rating.power:
        outcome.warnings.append(
            f"The coil's own loss takes the {fine.rating.binds} to its limit, so the brake has no continuous slip "
            "power. Lower the current, or improve the cooling."
        )
    outcome.assumptions += [
        *_duty(fine),
        f"{supply} The B-H curves do not change with temperature.",
        coefficients(brake)[2],
        "Friction heat is generated throughout each gap, in proportion to the sliding speed. Still air surrounds the "
        f"coil, whose winding conducts {brake.case.coil.conductivity:g} W/(m·K).",
    ]
    outcome.charts += _charts(fine)
    for name, value in zip(("convection", "rim_convection"), coefficients(brake)[:2], strict=True):
        outcome.table[f"{name} [W/(m^2*K)]"] = np.full(len(fine.columns["time"]), round(value, 6))
    outcome.listings += [_rating(fine), _energy(fine)]


def used_fields(level: SlipResults) -> FieldResults:
    """The fields up to the one nearest to the largest current. Those for a demanded torque reach further."""
    brake, response, feed = level.slipping.brake, level.slipping.response, level.slipping.feed
    field = feed.table if level.slipping.duty.torque else feed.field
    current = max(float((response.steady_current if response else level.supply.current).max()), brake.current)
    count = int(np.abs(field.solution.currents - current).argmin()) + 1
    return FieldResults(brake, field.solution.select(np.arange(count)))


def _duty(level: SlipResults) -> list[str]:
    duty, never = level.slipping.duty, ""
    if "coil" not in level.reached:
        never = (
            f" The coil never reaches its limit{'' if duty.is_steady else ' in the run'}, so there is no time to it."
        )
    found = [f"Temperatures are peaks of the hottest point; torque and current are those at the end.{never}"]
    if not duty.is_steady:
        found.append(
            "The cold torque is that of the largest supply at the highest speed, and the continuous slip power allows"
            " for the coil's mean loss over a cycle."
        )
    found.append(_delay(level))
    if duty.torque:
        found.append(
            "An ideal controller follows the demanded torque. It applies the full supply while the torque is too low,"
            " and none while it is too high."
        )
    if duty.inertia:
        found.append(
            "Each cycle starts at full speed, and nothing but the brake acts on the inertia. At rest the coil stays"
            " fed as the duty says, and the torque is what the brake can hold. The longest stop is reported."
        )
    return found


def _delay(level: SlipResults) -> str:
    duty, drive = level.slipping.duty, level.slipping.drive
    if drive is None:
        return "The field is there from the start."
    iron = "the iron is laminated" if duty.eddy_currents is False else "eddy currents flow in the solid iron"
    start = "at the first demanded torque" if duty.torque and not duty.inertia else "from nothing"
    return (
        f"The field starts {start}, and lags by about {drive.lag:.2g} s: the coil has its inductance, and {iron}. A"
        " ladder network from the steady fields gives that delay. The eddy currents' own heat is left out."
    )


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


def _lasting_shortfall(level: SlipResults) -> float:
    """What the built-up field lacks, as a share of the largest demanded torque."""
    slipping, time = level.slipping, level.columns["time"]
    steady = slipping.feed.torque(slipping.given(time), level.mean("coil"), level.mean("powder"))
    return float((slipping.curves["torque"].at(time) - steady).max() / (level.supply.demand.max() or np.inf))


def _demand_warnings(level: SlipResults) -> list[str]:
    if level.slipping.duty.torque is None:
        return []
    supply, short, slipping, found = level.supply, level.shortfall, level.slipping, []
    if short.max() > 0:
        row = int(short.argmax())
        lasting = _lasting_shortfall(level) > MET
        cure = "a cooler coil or a larger brake" if lasting else "or a demand that rises more slowly: the field lags"
        found.append(
            f"From {supply.time[(short > 0).argmax()]:.4g} s the brake falls short of the demanded torque, by up to"
            f" {short[row]:.3g} N·m, at {supply.current[row]:.3g} A and {supply.voltage[row]:.3g} V. It is short for"
            f" {np.trapezoid(1.0 * (short > 0), supply.time):.3g} s in all. It needs a stronger supply, {cure}."
        )
    # A demand of zero only releases the brake, and at rest its torque does nothing.
    turning, idle = supply.speed > 0, slipping.brake.idle_torque(supply.speed)
    over = (idle - supply.demand) * (supply.demand > _SLIGHT * supply.demand.max()) * turning
    if over.max() > 0:
        found.append(
            f"From {supply.time[(over > 0).argmax()]:.4g} s the torque without current is above the demanded one,"
            f" by up to {over.max():.3g} N·m. The brake is too large to control so low a torque."
        )
    late = (supply.torque - np.maximum(supply.demand, idle)) * turning
    if (lags := late > _NOTICED * supply.demand.max()).any():
        found.append(
            f"From {supply.time[lags.argmax()]:.4g} s the demand falls faster than the field can. The torque is too"
            f" high by up to {late.max():.3g} N·m, for {np.trapezoid(1.0 * lags, supply.time):.3g} s in all. More"
            " resistance in duty.switch_off releases the brake sooner, at a higher voltage across the coil."
        )
    return found


def _unbounded_supply(level: SlipResults) -> list[str]:
    duty, most = level.slipping.duty, level.slipping.brake.most_voltage
    if duty.torque is None or duty.voltage or level.supply.voltage.max() < (1 - MET) * most:
        return []
    return [
        f"The demanded torque needs more than {most:.3g} V, which is the most that is tried. The field cannot change "
        "instantly at any voltage. Give the supply's voltage in duty.voltage."
    ]


def _is_held_down(level: SlipResults) -> bool:
    """Whether the peak voltage keeps to an upper limit only because the supply gives no more."""
    duty, supply = level.slipping.duty, level.supply
    if not (duty.torque and duty.voltage):
        return False
    clipped = (supply.voltage >= (1 - MET) * level.slipping.curves["voltage"].at(supply.time)) & (level.shortfall > 0)
    limits = [one.value for one in level.slipping.brake.case.bounds() if one[:2] == ("peak_voltage", "max")]
    return bool(clipped.any()) and all(limit >= (1 - MET) * supply.voltage.max() for limit in limits)


def _repeat_warnings(level: SlipResults, settled: Settled | None) -> list[str]:
    case, duty, mean = level.slipping.brake.case, level.slipping.duty, level.results["mean_slip_power"]
    if duty.cycles == 1:
        return []
    if settled is None:
        return [
            f"No settled cycle was found. The duty averages {mean:.4g} W, and the continuous slip power is "
            f"{level.rating.power:.4g} W."
        ]
    peaks = {zone: level.slipping.brake.temperature + rise for zone, rise in settled.rises.items()}
    return [
        f"Repeated indefinitely, the duty takes the {zone} to {_celsius(peaks[zone])}, above its limit of "
        f"{_celsius(limit)}."
        for zone, limit in case.temperature_limits.items()
        if peaks[zone] > limit >= level.peak(zone)
    ]


def _overheating(level: SlipResults) -> list[str]:
    duty, found = level.slipping.duty, []
    start, mean = float(level.columns["slip_power"].max()), level.results["mean_slip_power"]
    made = f"makes up to {start:.4g}" if duty.is_steady else f"has a mean of {mean:.4g}"
    for zone, limit in level.slipping.brake.case.temperature_limits.items():
        if (time := level.reached.get(zone, np.inf)) <= level.slipping.timeline.end:
            found.append(
                f"The {zone} reaches its limit of {_celsius(limit)} after {time:.4g} s, and may not survive what "
                f"follows. The brake {made} W of slip, and its continuous slip power is {level.rating.power:.4g} W. "
                f"Lighten the duty, or raise {zone}.max_temperature."
            )
    return found


def _range_warnings(level: SlipResults) -> list[str]:
    case = level.slipping.brake.case
    names = level.slipping.brake.materials | {one.region: one.material for one in level.slipping.brake.windings}
    materials = dict.fromkeys((zone, names[one]) for zone, own in level.run.problem.zones.items() for one in own)
    left = [
        f"{zone} {_celsius(level.peak(zone))} ('{name}': {_celsius(valid[0])} to {_celsius(valid[1])})"
        for zone, name in materials
        if (valid := case.material(name).valid) and (level.peak(zone) > valid[1] or case.cooling.ambient < valid[0])
    ]
    return [f"Materials leave the range of their data: {'; '.join(left)}."] if left else []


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
    } | {f"{part}_mean": f"{part}, mean" for part in level.slipping.brake.solid_zones}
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
