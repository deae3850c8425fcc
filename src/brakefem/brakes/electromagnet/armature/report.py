"""An armature in words and charts."""

from __future__ import annotations

import math

import numpy as np

from brakefem.brakes.electromagnet import remarks
from brakefem.brakes.electromagnet.armature.results import SHARES, ArmatureResults
from brakefem.brakes.electromagnet.armature.stroke import Stroke
from brakefem.case.electromagnet.armature import CURRENTS, TIMES, VOLTAGES
from brakefem.inputs.schema.quantities import degc, mm
from brakefem.physics.fem.refinement import Refined
from brakefem.physics.magnetic.armature import TRAVELS, Switching
from brakefem.postprocess.outcome import Chart, Outcome, Proviso, Series, Value
from brakefem.postprocess.results.magnetic import add_table_validity, leave_unjudged, table_warnings

_RELEASE_TIMES = ("release_time", "release_delay")


def history(run: Switching) -> dict[str, np.ndarray]:
    solution = run.transient.solution
    electric = {"time": run.transient.times, "current": solution.currents, "flux_linkage": solution.linkages}
    return electric | {"pull": run.pull, "travel": 1e3 * run.travel}


def report_armature(outcome: Outcome, refined: Refined[ArmatureResults], stroke: Stroke, coercivity: float) -> None:
    fine, magnet, found = refined.fine, refined.fine.magnet, refined.fine.results
    own = [*CURRENTS, *VOLTAGES, *TIMES]
    leave_unjudged(outcome, own, [*refined.warnings, *table_warnings(fine.statics.fields[-1], magnet.materials)])
    add_table_validity(outcome, own, fine.statics.fields[-1], magnet.materials)
    leave_unjudged(outcome, TIMES, remarks.unknown_conductivity(magnet))
    if magnet.current < found["pull_in_current"]:
        outcome.warnings.append(
            f"The supply gives {magnet.current:.4g} A, and the armature needs {found['pull_in_current']:.4g} A to pull "
            f"in{'' if fine.holds else ' and more than that supply to stay in'}. Raise the supply or the turns, or "
            "reduce the gap or the spring's force."
        )
        if "pull_in_time" not in found:
            outcome.unjudged.setdefault(
                "holding_force",
                "This supply does not pull the armature in. Raise it. If it is a reduced holding supply, put the limit "
                "on release_voltage or release_current instead.",
            )
    else:
        reason = "Within its range the supply may not pull the armature in, as with a warm coil. Raise the supply."
        outcome.provisos.append(Proviso("pull_in_current", "current", ("holding_force",), reason))
    if fine.coercive_current(coercivity) >= found["release_current"]:
        outcome.warnings.append(
            f"With a coercivity of {coercivity:g} A/m, the iron's remanence holds the armature in without any current. "
            "Use a stronger spring or a wider residual gap, or give your iron's armature.coercivity."
        )
    if fine.on and "release_time" not in found:
        for name in _RELEASE_TIMES:
            outcome.unjudged.setdefault(
                name, "The supply cannot hold the armature in, so there is no release. Raise the supply."
            )
    outcome.assumptions += [
        f"The armature of {fine.armature.mass:.3g} kg moves {mm(stroke.length)} along {stroke.direction}, which leaves"
        f" a gap of {mm(round(stroke.gap - stroke.length, 9))}. It has no friction, no weight and no bounce.",
        f"The coil is at {degc(magnet.temperature)}. The results leave out the iron's remanence, which lowers the"
        f" release voltage and lengthens the release. Limits on these allow for a coercivity of {coercivity:g} A/m.",
    ]
    outcome.charts += _charts(fine)


def add_extremes(outcome: Outcome, refined: Refined[ArmatureResults], coercivity: float) -> None:
    """What limits are judged on: a pull-in that never happens, and a release that the remanence delays.

    The remanence acts as a current that stays. An exponential decay then takes longer to reach the release current.
    """
    fine = refined.fine
    if fine.on and "pull_in_time" not in fine.results:
        for name in ("pull_in_time", "pull_in_delay"):
            for side in ("min", "max"):
                outcome.extremes[name, side] = Value.never("the armature never pulls in", refined.error)
    if not coercivity:
        return
    release, supply = fine.results["release_current"], fine.magnet.current
    left = max(release - fine.coercive_current(coercivity), 0.0)

    def scale(name: str, side: str, factor: float) -> None:
        if one := outcome.results.get(name):
            at = f"a coercivity of {coercivity:g} A/m"
            outcome.extremes[name, side] = Value(factor * one.value, one.unit, one.error and factor * one.error, at=at)

    for name in ("release_current", "release_voltage"):
        scale(name, "min", left / release)
    for name in outcome.results.keys() & _RELEASE_TIMES:
        if left:
            scale(name, "max", math.log(supply / left) / math.log(supply / release))
        else:
            outcome.extremes[name, "max"] = Value.never("the remanence holds the armature in", refined.error)


def _charts(level: ArmatureResults) -> list[Chart]:
    armature, charts = level.armature, []
    for words, run in (("on", level.on), ("off", level.off)):
        if run:
            found = history(run)
            for name, unit in (("current", "A"), ("travel", "mm")):
                series, columns = [Series("FEM", found["time"], found[name])], (name,) * (words == "on")
                title = f"{name.capitalize()} after switching {words}"
                charts.append(Chart(title, "time [s]", f"{name} [{unit}]", series, columns))
    travel, spring = 1e3 * armature.stroke, np.array([armature.spring(0), armature.spring(armature.stroke)])
    forces = [
        Series(f"pull at {level.magnet.current:.3g} A", travel * TRAVELS, level.statics.pulls),
        Series("spring", np.array([0, travel]), spring, "formula"),
    ]
    balance = [Series("FEM", travel * SHARES, level.balancing)]
    return [
        *charts,
        Chart("Pull and spring", "travel [mm]", "force [N]", forces),
        Chart("The current that balances the spring", "travel [mm]", "current [A]", balance),
    ]
