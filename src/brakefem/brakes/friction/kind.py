"""A rotor with its linings as a kind of brake, as `brakes/protocol.py` asks for it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from brakefem.brakes.friction.comparisons import sheet_of
from brakefem.brakes.friction.duty_facts import duty_lines
from brakefem.brakes.friction.rotating.formulas import passage_facts
from brakefem.brakes.friction.rotor import Rotor
from brakefem.brakes.opening import Table
from brakefem.brakes.protocol import Description
from brakefem.brakes.stress.describe import with_stress
from brakefem.case.lined_brake import LinedCase
from brakefem.inputs.drawings.outline import Outline
from brakefem.meshes.mesh import Mesh
from brakefem.physics.job import Job
from brakefem.physics.size import memory_needed
from brakefem.postprocess.outcome import Explanation, Formula, Outcome
from brakefem.postprocess.paraview.arcs import LiningArcs


@dataclass(frozen=True)
class RotorBrake[C: LinedCase]:
    """Only `solve` and `explain` load FEniCSx."""

    rotor: Callable[[C], Rotor[C]]
    headings: Callable[[Table], dict[str, str]]

    def describe(self, case: C) -> Description:
        rotor = self.rotor(case)
        pair, model = rotor.pair(case.timeline), rotor.discretisation()
        unknowns, fine = model.size(case, pair, int(case.solver.estimate))
        rotor.body()  # which places the probes, and refuses one that lies outside
        facts = rotor.section_facts() | rotor.facts(pair)
        facts |= passage_facts(pair) if case.model_kind == "rotating" else {}
        heat = Description(
            facts | duty_lines(case),
            unknowns,
            memory_needed(unknowns, model.dimension, fine.degree, model.simplices),
            picture=rotor.picture() if rotor.is_drawn else None,
        )
        return with_stress(heat, case, model.dimension, fine.degree)

    def formulas(self, case: C) -> list[Formula]:
        return sheet_of(self.rotor(case), case.timeline).formulas

    def outline(self, case: C) -> Outline:
        return self.rotor(case).outline()

    def lining_arcs(self, case: C) -> LiningArcs | None:
        return None if case.model_kind == "rotating" else self.rotor(case).lining_arcs()

    def mesh(self, case: C) -> Mesh:
        rotor = self.rotor(case)
        return rotor.discretisation().at_level(case, rotor.pair(case.timeline), 1, 0)[0]

    def solve(self, case: C, job: Job) -> Outcome:
        from brakefem.brakes.friction.solve import solve

        return solve(self.rotor(case), job)

    def explain(self, case: C, outcome: Outcome, job: Job) -> Explanation:
        from brakefem.brakes.friction.explain import explain_peak_rise

        return explain_peak_rise(self.rotor(case), outcome, job)
