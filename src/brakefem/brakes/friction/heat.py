"""Solve a friction brake through its duty. With fade, heat and motion are solved in turn until they agree."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from brakefem.brakes.friction import fade
from brakefem.brakes.friction.pair import schedule_of
from brakefem.brakes.friction.sampling import (
    FEWEST,
    FEWEST_WITH_FADE,
    IN_ALL,
    ROUGH_IN_ALL,
    at_times,
    instants_of,
    merged,
)
from brakefem.brakes.friction.sensors import with_lags
from brakefem.case.friction_brake import FrictionCase
from brakefem.duties.legs import has_fade
from brakefem.duties.timeline import Timeline
from brakefem.meshes.mesh import Mesh
from brakefem.physics.contact.refinement import contact_difference
from brakefem.physics.fem.refinement import TooLarge
from brakefem.physics.heat.levels import TOO_LONG
from brakefem.physics.heat.problem import Accuracy, HeatProblem, Schedule
from brakefem.physics.heat.refinement import solve_to_tolerance
from brakefem.physics.heat.solve import HeatSolution, solve_heat
from brakefem.physics.job import Job
from brakefem.postprocess.outcome import Value
from brakefem.postprocess.results.contact import ContactResults
from brakefem.postprocess.results.heat import HeatResults

PHASES = 3
"""With fade, the history shows each application in so many times its usual rows."""
MOST_TURNS = 40
"""Of heat and motion. Each usually gains a digit, so a friction table that needs more has a step that they hop over."""
STALLED = 0.6
"""With sensitive bands each turn has other ones, and they end once a turn leaves more than this share of the last."""
ROUGH_LEFT = 0.002
"""The share by which the duty of a rough solve may differ from that of its heat. A stop's range is a few per cent."""
MOST_BANDED_WORK = 1e6
"""Unknowns times steps. With a solved contact, the level after one that has taken so much would take minutes."""

Pose = Callable[[Timeline, Schedule], HeatProblem]
"""A brake's heat problem for a duty. Heat enters on the accounts "body" and, if that is solved, "lining"."""
Correction = Callable[[HeatSolution, Timeline], HeatSolution]
"""Adds to a solution what its mesh averages round the ring."""
Meshes = Callable[[int], tuple[Mesh, int]]
"""The mesh and the degree of each level of refinement."""


class SolvedBrake:
    """A friction brake, solved to its tolerance. A given `timeline` stands in for the case's duty, and does not fade.

    For each level, `timelines` has the duty that it ended with, and `samples` its solution at that duty's instants.
    `residual` is the share by which the last duty did not agree with its heat.
    """

    def __init__(
        self,
        case: FrictionCase,
        job: Job,
        meshes: Meshes,
        pose: Pose,
        timeline: Timeline | None = None,
        correct: Correction = lambda solution, _: solution,
    ) -> None:
        self.case, self.job, self.pose, self.correct = case, job, pose, correct
        self.own_duty = timeline is None
        self.fades = self.own_duty and has_fade(case.duty, case.solves_contact)
        self.timelines = [timeline or case.timeline]
        self.samples: list[HeatSolution] = []
        self.residual, self._work, self._meshes = 0.0, 0, meshes
        # Rough solves start from the faded duty of the first, and so can afford to agree closely with their heat.
        self._follows = job.rough and self.fades and not (case.solves_contact or case.duty.place)
        if self._follows and (first := job.shared("faded duty", lambda: self)) is not self:
            self.timelines = [fade.with_heat(case, case.duty, first.timeline, first.samples[-1])]
        if case.solves_contact:
            refined = solve_to_tolerance(case.solver, job, self._affordable, self._solve, contact_difference)
            self.heat: HeatResults = ContactResults(refined, case.solver.tolerance, self.residual)
        else:
            self.heat = HeatResults(solve_to_tolerance(case.solver, job, meshes, self._solve), case.solver.tolerance)

    def _affordable(self, level: int) -> tuple[Mesh, int]:
        if level > 1 and self._work > MOST_BANDED_WORK:
            raise TooLarge(TOO_LONG)
        return self._meshes(level)

    @property
    def timeline(self) -> Timeline:
        return self.timelines[-1]

    def sampled(self, of: Callable[[HeatSolution], float], unit: str) -> Value:
        """A result that is read at the instants. Its error bar is the gap to the level before."""
        value = of(self.samples[-1])
        return Value(value, unit, abs(value - of(self.samples[-2])) if self.heat.coarse else None)

    def _instants(self, timeline: Timeline) -> np.ndarray:
        return instants_of(
            timeline, FEWEST_WITH_FADE if self.fades else FEWEST, ROUGH_IN_ALL if self.job.rough else IN_ALL
        )

    def _problem(self, timeline: Timeline, schedule: Schedule) -> HeatProblem:
        return self.pose(timeline, schedule)

    def _accept(self, solution: HeatSolution) -> HeatSolution:
        """Called with each level's last solution, which has both the rows and the instants."""
        return solution

    def _solve(self, mesh: Mesh, accuracy: Accuracy, label: str) -> HeatSolution:
        case, timeline, last = self.case, self.timeline, math.inf
        allowed = max(accuracy.step_error, fade.LEAST_LEFT * case.solver.tolerance) / 2
        for _ in range(MOST_TURNS):
            schedule, instants = schedule_of(case, timeline, PHASES if self.fades else 1), self._instants(timeline)
            problem = self._problem(timeline, replace(schedule, rows=merged(schedule.rows, instants)))
            solution = solve_heat(problem, mesh, accuracy, self.job, label)
            hot = fade.with_heat(case, case.duty, timeline, at_times(solution, instants)) if self.fades else timeline
            change = fade.change_of(hot, timeline)
            if case.solves_contact and (change <= case.solver.tolerance / 2 or change > STALLED * last):
                self.residual, self._work = change, solution.space.unknowns * solution.steps
            elif change > (ROUGH_LEFT if self._follows else allowed):
                timeline, last = hot, change
                continue
            self.timelines.append(timeline)
            solution = self._accept(with_lags(self.correct(solution, timeline), case.probe_lags(), instants))
            self.samples.append(at_times(solution, instants))
            return at_times(solution, schedule.rows)
        raise fade.Faded("The friction and the temperature did not converge. Smooth the steps of the friction table.")
