"""Solve a friction brake: the split of the heat, fade, and the results that disc and wheel share."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from brakefem.brakes.thermal.contact import FACE
from brakefem.brakes.thermal.converge import converge
from brakefem.brakes.thermal.duty_facts import stopping
from brakefem.brakes.thermal.pair import Sheet, schedule_of
from brakefem.brakes.thermal.readings import Readings
from brakefem.case.model import KeyProblem
from brakefem.case.thermal import FrictionCase
from brakefem.case.timeline import Timeline, has_fade, lay_out
from brakefem.errors import SolveError
from brakefem.meshes.mesh import Mesh
from brakefem.physics.heat.problem import Accuracy, HeatProblem, Schedule
from brakefem.physics.heat.solve import HeatSolution, solve_heat
from brakefem.physics.job import Job
from brakefem.postprocess.outcome import Chart, Listing, Outcome, Series, Value

Pose = Callable[[Timeline, Schedule], HeatProblem]


class Rubbed:
    """A friction brake, solved to its tolerance. Heat enters on the accounts "body" and, if it is solved, "lining"."""

    def __init__(
        self,
        case: FrictionCase,
        job: Job,
        grid: Callable[[int], tuple[Mesh, int]],
        pose: Pose,
        timeline: Timeline | None = None,
    ) -> None:
        self.case, self.job, self.pose = case, job, pose
        self._fades = timeline is None and has_fade(case.duty)
        self._timelines = [timeline or case.timeline]
        self.readings = Readings(converge(case.solver, job, grid, self._solve), case.solver.tolerance)
        self.timeline = self._timelines[-1]

    def _solve(self, mesh: Mesh, accuracy: Accuracy, label: str) -> HeatSolution:
        """With fade, solve the heat for a duty, and the duty for that heat, until they agree."""
        case, timeline = self.case, self._timelines[-1]
        for _ in range(40):
            solution = solve_heat(
                self.pose(timeline, schedule_of(case, timeline, 3 if self._fades else 1)),
                mesh,
                accuracy,
                self.job,
                label,
            )
            hot = self._with_heat(timeline, solution) if self._fades else timeline
            if _change(hot, timeline) <= max(accuracy.step_error, 0.1 * case.solver.tolerance) / 2:
                self._timelines.append(timeline)
                return solution
            timeline = hot
        raise SolveError("The friction and the temperature did not settle. Smooth the steps of the friction table.")

    def _with_heat(self, timeline: Timeline, solution: HeatSolution) -> Timeline:
        face = solution.problem.initial + solution.rises["probe", FACE]

        def temperature(number: int, time: float) -> float:
            one = timeline.applications[min(number, len(timeline.applications) - 1)]
            return float(np.interp(one.start + min(time, one.duration), solution.times, face))

        try:
            return lay_out(self.case.duty, self.case.running(), temperature)
        except KeyProblem as error:
            raise SolveError(f"Once hot, the brake fades: {error.key}: {error}") from None

    def _of_duty(self, of: Callable[[Timeline], float], unit: str) -> Value:
        value = of(self.timeline)
        if self.readings.coarse is None:
            return Value(value, unit)
        # The duty is settled only to a share of the tolerance, which two levels may then agree on exactly.
        unsettled = 0.25 * self.case.solver.tolerance * (100 if unit == "%" else abs(value)) if self._fades else 0.0
        return Value(value, unit, abs(value - of(self._timelines[-2])) + unsettled)

    def energy(self) -> Value:
        return self._of_duty(lambda timeline: timeline.power.integral() / 1e3, "kJ")

    def lining_share(self, fixed: float) -> Value:
        """`fixed` is the share of a lining that is not solved."""
        if "lining" not in self.readings.fine.joules:
            return self.readings.value(lambda _: fixed, "")
        return self.readings.value(
            lambda s: (s.joules["lining"] + s.joules.get("contact", 0.0)) / (s.joules["lining"] + s.joules["body"]), ""
        )

    def duty_results(self) -> dict[str, Value]:
        return {
            name: self._of_duty(lambda timeline, name=name: stopping(self.case, timeline)[name], unit)  # type: ignore[misc]
            for name, unit in self.case.duty_results().items()
        }

    def finish(self, outcome: Outcome, sheet: Sheet, fem: dict[str, float], lining: str) -> None:
        """Add the duty's columns and charts, and set each formula beside its quantity in `fem`."""
        readings, timeline = self.readings, self.timeline
        times, powers = readings.times, readings.fine.powers
        before = np.nextafter(times, 0)  # a row at a jump belongs to the step that ends there
        speed, power = timeline.speed.at(before) * 3.6, timeline.power.at(before)
        outcome.table |= {"speed [km/h]": speed.round(9), "power [kW]": (power / 1e3).round(9)}
        series = [
            Series("speed", *_thinned(timeline.speed.x, timeline.speed.y * 3.6)),
            Series("friction power", *_thinned(timeline.power.x, timeline.power.y / 1e3)),
        ]
        outcome.charts.append(Chart("Duty", "time [s]", "speed [km/h], power [kW]", series))
        if "lining" in powers:
            taken = (powers["lining"] + powers.get("contact", 0.0))[readings.kept]
            strong = (power > 0.02 * power.max()) & ((times > 0) | ("contact" not in powers))
            share = outcome.table[f"{lining}_share"] = np.where(strong, taken / np.where(strong, power, 1), np.nan)
            formula = replace(sheet.pair, given_share="overlap").share
            series = [
                Series("solved" if "contact" in powers else "imposed", times, share),
                Series("overlap formula", times[[0, -1]], np.full(2, formula), "formula"),
            ]
            outcome.charts.append(Chart(f"The {lining}'s share of the heat", "time [s]", "share", series))
        fem |= {"friction_energy": self.energy().value}
        outcome.comparisons = [replace(one, fem=fem[one.quantity]) for one in sheet.formulas if one.quantity in fem]
        if self._fades:
            outcome.assumptions.append("Friction follows the ring-mean temperature of the face at the friction radius.")


def ledger(rows: Sequence[tuple[str, float]]) -> Listing:
    """Where the energy is at the end of the run, from kJ."""
    total = sum(energy for _, energy in rows)
    lines = [[place, round(energy, 1) + 0.0, round(100 * energy / total, 2) + 0.0] for place, energy in rows]
    return Listing("Where the energy went", ["place", "energy [kJ]", "share [%]"], lines, "At the end of the run.")


def _change(new: Timeline, old: Timeline) -> float:
    """The largest relative change of an application's duration, or of its friction at any share of that."""
    if new is old:
        return 0.0
    if len(new.applications) != len(old.applications):
        return np.inf
    changes = []
    for a, b in zip(new.applications, old.applications, strict=True):
        powers = np.interp(a.motion.times / a.duration, b.motion.times / b.duration, b.motion.powers)
        changes += [abs(a.duration / b.duration - 1), float(np.abs(a.motion.powers - powers).mean() / powers.max())]
    return max(changes)


def _thinned(x: np.ndarray, y: np.ndarray, most: int = 20_000) -> tuple[np.ndarray, np.ndarray]:
    step = len(x) // most + 1
    return x[::step], y[::step]
