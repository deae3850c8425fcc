"""The results of a rotor: its peaks, those of the duty, the split of the heat, and each application."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from brakefem.brakes.friction.air import in_time
from brakefem.brakes.friction.contact import FACE_MEAN
from brakefem.brakes.friction.cooling_history import COEFFICIENT, cooling_columns
from brakefem.brakes.friction.duty_facts import duty_values
from brakefem.brakes.friction.fade import faces_in
from brakefem.brakes.friction.heat import SolvedBrake
from brakefem.brakes.friction.lining import add_lining
from brakefem.brakes.friction.pair import FrictionPair
from brakefem.brakes.friction.periodic import add_settled_cycle
from brakefem.brakes.friction.rotor import Rotor
from brakefem.brakes.friction.sensors import metal
from brakefem.case.lined_brake import LinedCase
from brakefem.case.lining import LIFE_RESULTS, OF_PROBES
from brakefem.duties.named import step_applications, stop_values
from brakefem.duties.timeline import Timeline
from brakefem.inputs.schema.quantities import ZERO_CELSIUS
from brakefem.physics.heat.problem import Channel
from brakefem.physics.heat.solve import HeatSolution
from brakefem.postprocess.outcome import Outcome, Value
from brakefem.postprocess.results.mass import mass_result

FADE_RESIDUAL = 0.25
"""With fade, the share of the tolerance that a result of the duty may be off although two levels agree on it."""
STRONG = 0.02
"""Of the highest power. Below it the lining's share is a ratio of next to nothing, and is left out of the history."""


def _of_duty(solved: SolvedBrake, of: Callable[[Timeline], float], unit: str) -> Value:
    value = of(solved.timeline)
    if solved.heat.coarse is None:
        return Value(value, unit)
    residual = (FADE_RESIDUAL * solved.case.solver.tolerance + solved.residual) * solved.fades
    residual *= 100 if unit == "%" else abs(value)
    return Value(value, unit, abs(value - of(solved.timelines[-2])) + residual)


def friction_energy(solved: SolvedBrake) -> Value:
    return _of_duty(solved, lambda timeline: timeline.power.integral() / 1e3, "kJ")


def lining_share(solved: SolvedBrake, fixed: float) -> Value:
    """`fixed` is the share of a lining that is not solved."""

    def share(solution: HeatSolution) -> float:
        joules = solution.joules
        made = joules.get("lining", 0.0)
        return (made + joules.get("contact", 0.0)) / (made + joules["body"]) if made else fixed

    return (solved.heat.energy if solved.heat.fine.problem.contacts else solved.heat.value)(share, "")


def _duty_results(solved: SolvedBrake) -> dict[str, Value]:
    def one(name: str, unit: str) -> Value:
        return _of_duty(solved, lambda timeline: duty_values(solved.case, timeline)[name], unit)

    case, peaks = solved.case, solved.case.step_peaks()
    return {
        name: _step_peak(solved, peaks[name]) if name in peaks else one(name, unit)
        for name, unit in case.duty_results().items()
    }


def _shortest_stops(solved: SolvedBrake) -> dict[str, Value]:
    """What a lower limit on a stop's time or distance holds, where there are several stops."""

    def one(name: str, unit: str) -> Value:
        value = _of_duty(solved, lambda timeline: stop_values(solved.case.duty, timeline, min)[name], unit)
        return replace(value, at="the shortest stop")

    names = stop_values(solved.case.duty, solved.timeline) if len(solved.timeline.stops()) > 1 else {}
    return {name: one(name, unit) for name, unit in solved.case.duty_results().items() if name in names}


def _step_peak(solved: SolvedBrake, number: int) -> Value:
    """The rotor's highest temperature in the applications that a step takes part in, and in the release after them."""
    rise, whole = (
        solved.samples[-1].span_peaks[step_applications(solved.timeline, number)].max(initial=0.0),
        solved.heat.peak(Channel.hottest(solved.case.zones()[0])),
    )
    return Value(solved.heat.start + float(rise), "degC", whole.error)


def rotor_outcome[C: LinedCase](rotor: Rotor[C], solved: SolvedBrake, pair: FrictionPair) -> Outcome:
    case, heat, hottest = rotor.case, solved.heat, Channel.hottest(rotor.zone)
    lining, zones = case.lining_name, heat.fine.problem.zones
    results = {
        rotor.peak: heat.peak(hottest),
        "peak_face_temperature": heat.peak(FACE_MEAN),
        rotor.peak_time: heat.peak_time(hottest),
        "peak_rise": heat.peak_rise(hottest),
        "friction_energy": friction_energy(solved),
        f"{lining}_share": lining_share(solved, pair.share),
        **mass_result(case, heat, (region for zone in rotor.materials() for region in zones[zone])),
        **rotor.results(heat),
    }
    results |= {
        name: heat.energy(partial(_energy_in, name.removeprefix("energy_")), "kJ")
        for name in case.own_results()
        if name.startswith("energy_")
    }
    outcome = friction_outcome(solved, results, lining)
    add_lining(outcome, case, solved, pair.coverage * pair.area)
    _add_pooled_probes(outcome, case.pooled_probes(), solved)
    _add_metal_peaks(outcome, case, solved)
    outcome.table["face_mean [degC]"] = heat.curve(FACE_MEAN)
    outcome.table |= cooling_columns(heat.times, _cooling_laws(rotor, solved.timeline))
    return outcome


def take_from_section(sector: Outcome, case: LinedCase, section: Outcome) -> None:
    """What follows from the contact, which only the section solves. The settled peak keeps its ratio to the peak."""
    taken = ["wear_volume", *LIFE_RESULTS, *(case.duty_results().keys() - case.step_peaks().keys())]
    sector.results |= {name: section.results[name] for name in taken}
    sector.faces = section.faces
    sector.warnings += section.warnings
    sector.notes += section.notes
    if settled := section.results.get("settled_peak_temperature"):
        start, (solid, flat) = (
            case.start_temperature - ZERO_CELSIUS,
            (one.results["peak_rise"] for one in (sector, section)),
        )
        rise = (settled.value - start) * solid.value / flat.value
        sector.results["settled_peak_temperature"] = replace(settled, value=start + rise)


def _add_pooled_probes(outcome: Outcome, names: list[str], solved: SolvedBrake) -> None:
    """The hottest, the coldest and the mean of these probes at each time, and the peaks of two of those."""
    if not names:
        return
    curves = np.array([outcome.table[f"{name} [degC]"] for name in names])
    pooled = (curves.max(axis=0), curves.min(axis=0), curves.mean(axis=0))
    outcome.table |= {f"{name} [degC]": values for name, values in zip(OF_PROBES, pooled, strict=True)}
    outcome.probes |= _pooled_peaks([Channel.probe(name) for name in names], solved)


def _pooled_peaks(channels: list[Channel], solved: SolvedBrake) -> dict[str, Value]:
    peaks = [solved.heat.peak(one) for one in channels]
    mean = np.mean([solved.samples[-1].rises[one] for one in channels], axis=0).max()
    error = None if peaks[0].error is None else float(np.mean([one.error or 0.0 for one in peaks]))
    return {
        "probes_mean": Value(solved.heat.start + float(mean), "degC", error),
        "probes_max": max(peaks, key=lambda one: one.value),
    }


def _add_metal_peaks(outcome: Outcome, case: LinedCase, solved: SolvedBrake) -> None:
    """A sensor that lags reads less than the metal, so an upper limit applies to the metal's own value."""
    lags, pooled = case.probe_lags(), case.pooled_probes()
    peaks = {name: solved.heat.peak(metal(name)) for name in lags}
    if lags.keys() & pooled:
        peaks |= _pooled_peaks([metal(name) if name in lags else Channel.probe(name) for name in pooled], solved)
    for name, peak in peaks.items():
        lag = lags.get(name) or max(lags.get(one, 0.0) for one in pooled)
        outcome.probes[name] = replace(outcome.probes[name], lag=lag, metal=peak)
        outcome.extremes[name, "max"] = replace(peak, at=f"{peak.at or 'its peak'} in the metal")


def _cooling_laws[C: LinedCase](rotor: Rotor[C], timeline: Timeline) -> dict[str, Callable[[float], float]]:
    cooling = rotor.cooling(timeline)
    laws = {f"convection [{COEFFICIENT}]": cooling.outside}
    if cooling.lining is not None:
        laws[f"{rotor.case.lining_name}_convection [{COEFFICIENT}]"] = cooling.lining
    laws |= {f"{sink.name} [{'W/K' if sink.area else COEFFICIENT}]": sink.law for sink in cooling.sinks}
    return {header: in_time(law, timeline) for header, law in laws.items()}


def solved_quantities[C: LinedCase](outcome: Outcome, rotor: Rotor[C], solved: SolvedBrake) -> dict[str, float]:
    """What the formulas are set beside, by the names of their quantities."""
    lining, peaks = rotor.case.lining_name, solved.heat.fine.peaks
    channels = {"mean_rise": Channel.mean(rotor.zone), f"{lining}_peak_rise": Channel.hottest(lining)}
    rises = {name: peaks[channel][0] for name, channel in channels.items() if channel in peaks}
    return {name: one.value for name, one in outcome.results.items()} | rises


def _energy_in(place: str, solution: HeatSolution) -> float:
    """The kJ that are in a zone at the end, or have gone to a sink."""
    if place in solution.problem.zones:
        return sum(solution.stored[region] for region in solution.problem.zones[place]) / 1e3
    return 0.0 - solution.joules.get(place, 0.0) / 1e3


def energies[C: LinedCase](rotor: Rotor[C], solved: SolvedBrake, pair: FrictionPair) -> dict[str, float]:
    """The kJ that are in each part at the end, or have gone to a sink. A lining that is not solved keeps its share."""
    fine, lining = solved.heat.fine, rotor.case.lining_name
    sinks = dict.fromkeys(["air", "radiation", *(one.name for one in fine.problem.cooling)])
    found = {place: _energy_in(place, fine) for place in (*rotor.materials(), lining, *sinks)}
    return found if lining in fine.problem.zones else found | {lining: friction_energy(solved).value * pair.share}


def friction_outcome(solved: SolvedBrake, results: dict[str, Value], lining: str) -> Outcome:
    """A brake's own `results`, with all the numbers that follow from its duty. `lining` is "pad" or "shoe"."""
    outcome = solved.heat.outcome(results | _duty_results(solved))
    outcome.table |= _duty_columns(solved, lining)
    outcome.timeline = solved.timeline
    outcome.extremes |= {(name, "min"): one for name, one in _shortest_stops(solved).items()}
    if solved.fades and solved.case.duty.place:
        outcome.faces = faces_in(solved.case, solved.timeline, solved.samples[-1])
    outcome.applications = _applications(solved)
    if solved.own_duty:
        add_settled_cycle(outcome, solved)
    return outcome


def _duty_columns(solved: SolvedBrake, lining: str) -> dict[str, np.ndarray]:
    timeline, times, powers = solved.timeline, solved.heat.times, solved.heat.fine.powers
    before = np.nextafter(times, 0)  # a row at a jump belongs to the step that ends there
    power = timeline.power.at(before)
    columns = {"speed [km/h]": (timeline.speed.at(before) * 3.6).round(9), "power [kW]": (power / 1e3).round(9)}
    if solved.case.duty.electric:
        columns["electric_power [kW]"] = (timeline.electric.at(before) / 1e3).round(9)
    if solved.case.duty.rail_brake:
        columns["rail_brake_power [kW]"] = (timeline.rail.at(before) / 1e3).round(9)
    if "lining" in powers:
        taken = (powers["lining"] + powers.get("contact", 0.0))[solved.heat.kept]
        strong = (power > STRONG * power.max()) & ((times > 0) | ("contact" not in powers))
        columns[f"{lining}_share"] = np.where(strong, taken / np.where(strong, power, 1), np.nan)
    return columns


def _applications(solved: SolvedBrake) -> dict[str, np.ndarray]:
    """A row for each, if there are several. The temperatures are the rotor's."""
    applications, solution = solved.timeline.applications, solved.samples[-1]
    if len(applications) < 2:
        return {}
    starts, ends = np.array([(one.start, one.end) for one in applications]).T
    mean = solved.heat.start + solution.rises[Channel.mean(solved.case.zones()[0])]
    return {
        "application": np.arange(1, len(applications) + 1),
        "start [s]": starts,
        "duration [s]": ends - starts,
        "speed [km/h]": np.array([3.6 * one.motion.speeds[0] for one in applications]).round(6),
        "end_speed [km/h]": np.array([3.6 * one.motion.speeds[-1] for one in applications]).round(6),
        "distance [m]": np.array([one.distance for one in applications]),
        "friction_energy [kJ]": np.array([one.energy / 1e3 for one in applications]),
        "mean_before [degC]": np.interp(starts, solution.times, mean),
        "mean_after [degC]": np.interp(ends, solution.times, mean),
        "peak_temperature [degC]": solved.heat.start + solution.span_peaks,
    }
