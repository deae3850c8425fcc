"""What follows from a duty alone: stopping time and distance, and fade."""

from __future__ import annotations

from brakefem.case.friction_brake import FrictionCase
from brakefem.duties.named import step_energies, stop_values
from brakefem.duties.timeline import Timeline


def duty_values(case: FrictionCase, timeline: Timeline) -> dict[str, float]:
    """The longest stop, the lowest friction and the other brakes' kJ. Fade is the most that heat adds to a stop."""
    values, stops = {"electric_energy": timeline.electric.integral() / 1e3}, timeline.stops()
    values["rail_brake_energy"] = timeline.rail.integral() / 1e3
    values |= stop_values(case.duty, timeline) | step_energies(case.duty, timeline)
    if frictions := [leg.motion.friction for leg in timeline.legs if leg.motion.friction is not None]:
        values["lowest_friction"] = min(float(friction.min()) for friction in frictions)
        pairs = zip(stops, case.timeline.stops(), strict=True)
        values["fade"] = max(100 * (hot.duration / cold.duration - 1) for hot, cold in pairs)
    return values


def duty_lines(case: FrictionCase) -> dict[str, str]:
    timeline, count = case.timeline, len(case.timeline.applications)
    values = duty_values(case, timeline)
    lines = {
        "duty": f"{count} application{'s' * (count > 1)} in {float(f'{timeline.end:.4g}'):.10g} s",
        "friction energy": f"{timeline.power.integral() / 1e6:.4g} MJ, at up to {timeline.power.y.max() / 1e3:.4g} kW",
    }
    if case.duty.electric:
        lines["electric energy"] = f"{values['electric_energy'] / 1e3:.4g} MJ"
    if case.duty.rail_brake:
        lines["rail brake's energy"] = f"{values['rail_brake_energy'] / 1e3:.4g} MJ"
    if "stopping_time" in values:
        lines["longest stop, cold"] = f"{values['stopping_time']:.4g} s and {values['stopping_distance']:.0f} m"
    return lines
