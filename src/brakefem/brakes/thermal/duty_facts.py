"""What follows from a duty alone: stopping time and distance, fade, and the demand on adhesion."""

from __future__ import annotations

import numpy as np

from brakefem import analytical
from brakefem.case.motion import GRAVITY
from brakefem.case.thermal import FrictionCase
from brakefem.case.timeline import Application, Timeline


def stopping(case: FrictionCase, timeline: Timeline) -> dict[str, float]:
    """The longest stop, and the lowest friction. Fade is the most that heat has added to a stop's time."""
    wanted = case.duty_results()
    if not wanted:
        return {}
    # On a slope a stop's first moments may gain speed, but it is never level throughout, as a drag is.
    slowed = [one for one in timeline.applications if np.ptp(one.motion.speeds)] or timeline.applications
    stops = [one for one in slowed if one.motion.speeds[-1] == 0] or slowed
    values = {
        "stopping_time": max(one.duration for one in stops),
        "stopping_distance": max(one.distance for one in stops),
    }
    if "fade" in wanted:
        pairs = zip(timeline.applications, case.timeline.applications, strict=False)
        values["lowest_friction"] = min(
            float(one.motion.friction.min()) for one in slowed if one.motion.friction is not None
        )
        values["fade"] = max(100 * (hot.duration / cold.duration - 1) for hot, cold in pairs)
    return values


def adhesion_warnings(case: FrictionCase, timeline: Timeline, wheel_load: float | None = None) -> list[str]:
    """A flywheel has no rail, and so no warning."""
    load = wheel_load or (case.duty.mass or 0.0) * GRAVITY
    if not load:
        return []

    turning = (case.duty.mass or 0.0) * (case.duty.rotating_mass_factor - 1)

    def worst(one: Application) -> tuple[float, float, float, float]:
        times, speeds = one.motion.times, one.motion.speeds
        pieces = np.flatnonzero((np.diff(times) > 0) & (speeds[:-1] > 1e-3))
        if not len(pieces):
            return 0.0, 0.0, 0.0, 0.0
        # What stops the turning parts does not pass through the rail.
        slowing = -np.diff(speeds)[pieces] / np.diff(times)[pieces]
        demand = (one.motion.powers[pieces] / speeds[pieces] - turning * slowing) / load
        limit = analytical.adhesion(speeds[pieces])
        at = int((demand / limit).argmax())
        return demand[at] / limit[at], demand[at], limit[at], speeds[pieces[at]]

    ratio, demand, limit, speed = max(map(worst, timeline.applications))
    if ratio <= 1:
        return []
    return [
        f"Adhesion is exceeded: at {3.6 * speed:.0f} km/h the brake asks for {demand:.3f} of the load, and a dry rail "
        f"gives {limit:.3f} (Curtius and Kniffler). The wheel would slide."
    ]


def duty_lines(case: FrictionCase) -> dict[str, str]:
    timeline, count = case.timeline, len(case.timeline.applications)
    lines = {
        "duty": f"{count} application{'s' * (count > 1)} in {timeline.end:.4g} s",
        "friction energy": f"{timeline.power.integral() / 1e6:.4g} MJ, at up to {timeline.power.y.max() / 1e3:.4g} kW",
    }
    if stop := stopping(case, timeline):
        lines["longest stop, cold"] = f"{stop['stopping_time']:.4g} s and {stop['stopping_distance']:.0f} m"
    return lines
