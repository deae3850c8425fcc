"""What a rotor's run leaves out, wherever that could break a limit."""

from __future__ import annotations

import numpy as np

from brakefem.brakes.friction.rotor import Rotor
from brakefem.case.lined_brake import LinedCase
from brakefem.case.lining import LIFE_RESULTS
from brakefem.duties.timeline import Timeline
from brakefem.postprocess.outcome import EVERY_RESULT, Outcome
from brakefem.postprocess.validity import leave_unjudged

REMOTE = ("hub", "web")
"""The zones that the heat reaches late."""
HOT_START = 10.0
"""K above the air. A rotor that starts hotter has already grown noticeably."""
BURSTS = 300e6
"""Pa of hoop stress by its own spin. Assumed: grey iron breaks below it, and no brake of steel is run so fast."""


def check_omissions[C: LinedCase](outcome: Outcome, rotor: Rotor[C], timeline: Timeline) -> None:
    _check_soak(outcome, rotor.case, timeline)
    _check_hot_start(outcome, rotor.case)
    _check_spin(outcome, rotor, timeline)
    _check_wear(outcome, rotor.case)


def _check_soak(outcome: Outcome, case: LinedCase, timeline: Timeline) -> None:
    """Once the brake is off, no point can pass the hottest one."""
    table = outcome.table
    last = table["time [s]"] >= max((one.start for one in timeline.applications), default=0.0)
    hottest = max(float(table[name][-1]) for zone in case.zones() if (name := f"{zone}_max [degC]") in table)
    columns = {f"peak_{zone}_temperature": f"{zone}_max" for zone in REMOTE} | {one: one for one in case.probe_names()}
    for limit in case.bounds():
        history = table.get(f"{columns.get(limit.name)} [degC]")
        if history is not None and limit.side == "max" and limit.value < hottest and not _has_peaked(history[last]):
            outcome.unjudged.setdefault(
                limit.name,
                f"Heat still soaks in when the run ends, from metal at {hottest:.0f} °C. Add a duty.cool_for that is "
                "long enough for the peak.",
            )


def _has_peaked(history: np.ndarray) -> bool:
    """Since the last application began. A point may still cool from an earlier one before the new heat arrives."""
    return bool((history - np.minimum.accumulate(history)).max() > 0.1 and history[-1] < history[-2])


def _check_hot_start(outcome: Outcome, case: LinedCase) -> None:
    if case.start_temperature > case.ambient + HOT_START:
        reason = "Distortion counts from the hot start, and lacks the growth to it. Start cold, with a warming step."
        for name, unit in case.stress_results().items():
            if unit == "mm" and not name.startswith("residual"):
                outcome.unjudged.setdefault(name, reason)


def _check_spin[C: LinedCase](outcome: Outcome, rotor: Rotor[C], timeline: Timeline) -> None:
    """The hoop stress of a thin ring, ρv², is a little above that at the bore of any disc."""
    case = rotor.case
    rim = float(timeline.speed.y.max()) * rotor.outline().radii[1] / (case.running().wheel_radius or np.inf)
    hoop = case.material(case.rotor.material).thermal()[0] * rim**2
    said = f"At {rim:.0f} m/s on its rim, its own spin stresses the {rotor.zone} by up to {hoop / 1e6:.3g} MPa"
    if hoop > BURSTS:
        leave_unjudged(outcome, [EVERY_RESULT], f"{said}. It may burst. Check the speed and duty.wheel_diameter.")
    if not case.stress or case.stress.rotation:
        return
    for limit in case.bounds():
        own = outcome.results.get(limit.name)
        stressed = own and own.unit == "MPa" and limit.name in case.stress_results() and "residual" not in limit.name
        if own and stressed and limit.side == "max" and 0 <= limit.value - abs(own.value) < hoop / 1e6:
            outcome.unjudged.setdefault(limit.name, f"{said}, which is left out. Set stress.rotation = true.")


def _check_wear(outcome: Outcome, case: LinedCase) -> None:
    life = outcome.results.get("lining_life")
    if life and case.usable_thickness > life.value * case.lining.thickness:
        others = case.result_units().keys() - {"largest_wear", "wear_volume", "mass", *LIFE_RESULTS}
        reason = f"The {case.lining_name} is worn right through before the duty ends. Use a thicker or a harder one."
        leave_unjudged(outcome, others, reason)
