"""The results of a rotary eddy-current brake with their error bars: along its curve, or in a duty."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from brakefem.brakes.eddy.characteristic import Characteristic, faults_of, listed_speeds, peak_of
from brakefem.brakes.eddy.heat import ACCOUNT
from brakefem.brakes.eddy.mesh import layers_of, middles_of
from brakefem.brakes.eddy.remarks import RPM, rpm
from brakefem.brakes.eddy.strength import spin_faults, warm_magnet_faults
from brakefem.brakes.friction.heat import SolvedBrake
from brakefem.brakes.friction.results import friction_energy, friction_outcome
from brakefem.case.eddy.case import EddyCase
from brakefem.case.eddy.curve import TRACK, Peak, TorqueCurve, without_friction
from brakefem.case.eddy.duty import Speeds, SteadySlip
from brakefem.case.magnetic import magnetisation
from brakefem.case.winding import coil_fill, warm_coil_faults
from brakefem.duties.legs import STOP_RESULTS
from brakefem.inputs.schema.quantities import ZERO_CELSIUS
from brakefem.physics.fem.refinement import Refined
from brakefem.physics.heat.problem import Channel
from brakefem.postprocess.outcome import EVERY_RESULT, Outcome, Value
from brakefem.postprocess.results.extremes import limited_sides
from brakefem.postprocess.results.mass import mass_result
from brakefem.postprocess.validity import check_part, leave_unjudged
from brakefem.postprocess.wording import quantity

LOSES_MAGNETISM = 600.0
"""°C from which steel's B-H curve falls steeply towards its Curie point."""
MOST_SHORTFALL = 0.02
"""Of a prescribed motion's energy. If the brake cannot take more than this, the motion is not this brake's."""


def _bar(error: float | None, size: float) -> float | None:
    return None if error is None else float(error * abs(size))


def _add_field(outcome: Outcome, case: EddyCase, peak: Peak, error: float | None, faults: list[str]) -> None:
    """What every run has: the peak up to its top speed, and the coils' supply."""
    speed, poles = peak.speed / case.cold_conductance, case.poles
    bar = None if error is None else RPM * speed * peak.speed_error
    outcome.results["peak_torque"] = Value(peak.torque, "N*m", _bar(error, peak.torque), at=rpm(speed))
    outcome.results["peak_speed"] = Value(RPM * speed, "rpm", bar)
    if math.isclose(speed, case.top_speed, rel_tol=1e-6):
        reason = f"The torque still rises at {rpm(speed)}, so peak_torque and peak_speed are those of that speed."
        outcome.notes.append(reason)
        outcome.unjudged["peak_speed"] = f"{reason} List higher speeds."
    if coil := case.coil:
        core, conductivity = 2 * (poles.mean_width + poles.length), case.material(coil.material).electrical_conductivity
        voltage = coil.current * coil.resistance(poles.count * poles.sides, core, conductivity or 0.0)
        voltage /= case.factor("coil.temperature")
        fill = coil_fill(coil.turns, coil.wire, poles.height, coil.thickness)
        outcome.results["voltage"] = Value(voltage, "V", _bar(error, 0))
        outcome.results["coil_power"] = Value(voltage * coil.current, "W", _bar(error, 0))
        outcome.results["coil_fill"] = Value(fill, "", _bar(error, 0))
    for fault in (*faults, *spin_faults(case)):
        leave_unjudged(outcome, [EVERY_RESULT], fault)


def curve_outcome(case: EddyCase, refined: Refined[Characteristic]) -> Outcome:
    assert isinstance(case.duty, Speeds)
    fine, error, poles, units = refined.fine, refined.error, case.poles, case.column_units()
    speeds, listed = fine.speeds / case.cold_conductance, np.isin(fine.speeds, listed_speeds(case))
    middle = np.array([poles.mean_radius, middles_of(poles)[0], 0.0])
    curves = {
        "speed": (RPM * speeds).round(9),
        "torque": fine.torques,
        "axial_force": fine.attractions / poles.sides,
        "loss": fine.curve(lambda one: one.loss) / case.cold_conductance,
        "gap_flux_density": fine.curve(lambda one: -one.flux_density_at(middle)[2], signed=True),
    }
    moved = np.abs(fine.attractions - (refined.coarse or fine).attractions) / poles.sides
    bars = {name: (error or 0.0) * np.abs(curves[name]) for name in ("torque", "axial_force", "loss")}
    bars["axial_force"] = np.maximum(bars["axial_force"], moved)

    def value(name: str, row: int) -> Value:
        bar = None if error is None else float(bars[name][row])
        return Value(float(curves[name][row]), units[name], bar, at=rpm(speeds[row]))

    field = fine.fields[-1]
    outcome = Outcome(
        {name: value(name, -1) for name in bars},
        checks={"joule_balance": fine.joule_balance},
        discretisation={
            "cells": field.problem.lattice.count,
            "degree": field.degree,
            "unknowns": field.unknowns,
            "level": refined.level,
            "newton_iterations": sum(one.iterations for one in fine.fields),
            "error": error,
        },
        table_name="characteristic",
        table={f"{name} [{unit}]": curves[name][listed] for name, unit in units.items()},
    )
    _add_field(outcome, case, peak_of(refined), error, faults_of(case, refined))
    for limit, side in limited_sides(case):
        if (name := limit.name) in bars:  # a minimum of what vanishes at rest holds from the first speed above zero
            first = speeds[listed & ((speeds > 0) | (side == "max") | (name == "axial_force"))][0]
            pick = max if side == "max" else min
            worst = value(name, pick(np.flatnonzero(speeds >= first).tolist(), key=curves[name].__getitem__))
            peaks = name == "torque" and side == "max" and fine.peak.speed / case.cold_conductance >= first
            outcome.extremes[name, side] = outcome.results["peak_torque"] if peaks else worst
    for layer in layers_of(case):
        check_part(outcome, case, layer.name, layer.material, (case.duty.temperature - ZERO_CELSIUS,) * 2)
    _check_magnetism(outcome, case, case.duty.temperature - ZERO_CELSIUS)
    return outcome


def duty_outcome(case: EddyCase, curve: TorqueCurve, solved: SolvedBrake) -> Outcome:
    heat, hottest, mean = solved.heat, Channel.hottest("disc"), Channel.mean("disc")
    results = {
        "peak_temperature": heat.peak(hottest),
        "peak_time": heat.peak_time(hottest),
        "peak_rise": heat.peak_rise(hottest),
        "peak_mean_temperature": heat.peak(mean),
        "final_mean_temperature": heat.final(mean),
        "friction_energy": friction_energy(solved),
    }
    outcome = friction_outcome(solved, results | mass_result(case, heat, heat.fine.problem.solids), "lining")
    outcome.results, outcome.applications = without_friction(outcome.results), without_friction(outcome.applications)
    table, speeds = outcome.table, outcome.table["speed [km/h]"] / 3.6 / case.rolling_radius
    if isinstance(case.duty, SteadySlip):
        table["power [kW]"] = heat.fine.powers[ACCOUNT][heat.kept] / 1e3
        outcome.results["eddy_energy"] = heat.value(lambda solution: solution.joules[ACCOUNT] / 1e3, "kJ")
    table["disc_speed [rpm]"] = (RPM * speeds).round(6)
    table["torque [N*m]"] = np.divide(1e3 * table["power [kW]"], speeds, out=np.zeros(len(speeds)), where=speeds > 0)
    if not getattr(case.duty, "wheel_diameter", None):
        del table["speed [km/h]"]
    if isinstance(case.duty, SteadySlip):
        _add_slip(outcome, case.duty, case.accuracy.tolerance if curve.error is not None else None)
    _check_duty(outcome, case, curve, solved)
    if isinstance(case.duty, SteadySlip) or solved.fades:
        _widen(outcome, curve.error or 0.0, heat.start)
    _add_field(outcome, case, curve.peak, curve.error, curve.faults)
    hot = case.disc.conductance(float(table[f"{TRACK}_mean [degC]"].max()) + ZERO_CELSIUS)
    weakest = float(curve.at(hot * case.top_speed * np.geomspace(1e-3, 1, 2000)).max())
    outcome.extremes["peak_torque", "min"] = replace(outcome.results["peak_torque"], value=weakest, at="its hottest")
    outcome.checks |= curve.checks
    outcome.discretisation |= {"field_unknowns": curve.unknowns, "field_error": curve.error}
    if curve.error is None:
        outcome.discretisation["error"] = None
    for material in dict.fromkeys(layer.material for layer in layers_of(case)):
        check_part(outcome, case, "disc", material, heat.extremes("disc"))
    _check_magnetism(outcome, case, heat.extremes("disc")[1])
    outcome.results = {name: outcome.results[name] for name in case.own_results() if name in outcome.results}
    return outcome


def _add_slip(outcome: Outcome, duty: SteadySlip, tolerance: float | None) -> None:
    """The torque at the end, and its extremes. The heat's part of their bar is less than half the tolerance."""
    times, torques = outcome.table["time [s]"], outcome.table["torque [N*m]"]
    rows = np.flatnonzero((times <= duty.duration) & (torques > 0))

    def value(row: int) -> Value:
        return Value(float(torques[row]), "N*m", _bar(tolerance, torques[row] / 4), at=quantity(times[row], "s"))

    outcome.results["torque"] = value(rows[-1])
    outcome.extremes |= {("torque", "min"): value(rows[torques[rows].argmin()])}
    outcome.extremes |= {("torque", "max"): value(rows[torques[rows].argmax()])}


def _widen(outcome: Outcome, error: float, start: float) -> None:
    """Add the field's error to what follows from the torque."""

    def widened(one: Value) -> Value:
        size = abs(one.value - start * (one.unit == "degC")) * (one.unit != "kg")
        return one if one.error is None else replace(one, error=one.error + error * size)

    outcome.results = {name: widened(one) for name, one in outcome.results.items()}
    outcome.extremes = {name: widened(one) for name, one in outcome.extremes.items()}


def _check_duty(outcome: Outcome, case: EddyCase, curve: TorqueCurve, solved: SolvedBrake) -> None:
    """A prescribed motion takes a share of the full torque, as a controlled current or gap gives it."""
    timeline, sample = solved.timeline, solved.samples[-1]
    edges = np.union1d(timeline.power.x, sample.times)
    times = (edges[1:] + edges[:-1]) / 2
    prescribed = np.array([leg.motion.friction is None for leg in timeline.legs])[
        timeline.starts.searchsorted(times) - 1
    ]
    speeds, asked = timeline.speed.at(times) / case.rolling_radius, timeline.power.at(times) * prescribed
    track = case.start_temperature + np.interp(times, sample.times, sample.rises[Channel.mean(TRACK)])
    as_cold, spans, slips = speeds * case.disc.conductance(track), np.diff(edges), isinstance(case.duty, SteadySlip)
    full, powers = speeds * curve.at(as_cold), timeline.power.at(times)
    shares = 1.0 * (powers > 0) if slips else np.minimum(powers / np.maximum(full, 1e-300), 1)
    mean = case.start_temperature + np.interp(times, sample.times, sample.rises[Channel.mean("disc")])
    faults = warm_coil_faults(case.coil.density, spans, shares) if case.coil else []
    faults += [
        *warm_magnet_faults(case, spans, mean),
        *([] if spin_faults(case) else spin_faults(case, np.array([speeds, mean]))),
    ]
    if (as_cold * (powers > 0)).max() > curve.speeds[-1]:
        faults.append(
            f"The disc reaches {rpm(speeds.max())}, beyond the speeds for which its field was solved. The brakes let "
            "the load gain much speed. Strengthen them, or start the duty at that speed."
        )
    for fault in faults:
        leave_unjudged(outcome, [EVERY_RESULT], fault)
    lacking = np.maximum(asked - full, 0) * spans
    if lacking.any() and not (slips or solved.case.duty.place):  # a train checks its own
        share, worst = lacking.sum() / (asked @ spans), int(lacking.argmax())
        reason = (
            f"The duty asks for more torque than the brake has, as at {quantity(times[worst], 's', 3)} and "
            f"{rpm(speeds[worst])}. The brake could not absorb {100 * share:.2g} % of the energy, but the heat still "
            "includes it. Strengthen the field, or ease the duty. An eddy-current brake has no torque at rest."
        )
        leave_unjudged(outcome, [EVERY_RESULT] if share > MOST_SHORTFALL else STOP_RESULTS, reason)


def _check_magnetism(outcome: Outcome, case: EddyCase, hottest: float) -> None:
    if hottest > LOSES_MAGNETISM and not all(
        magnetisation(case.material(one.material)).is_vacuum for one in layers_of(case)
    ):
        reason = f"The disc reaches {hottest:.0f} °C, where its iron begins to lose its magnetism. Keep it cooler."
        leave_unjudged(outcome, [EVERY_RESULT], reason)
