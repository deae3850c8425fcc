"""The sequence of every rotor: heat with its contact, the flash, stress, the results, and last their report."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from brakefem.brakes.friction.bands.estimate import band_heights
from brakefem.brakes.friction.bands.pose import with_contact
from brakefem.brakes.friction.bands.report import report_bands
from brakefem.brakes.friction.bands.results import add_bands
from brakefem.brakes.friction.comparisons import beside_section, compared, sheet_of
from brakefem.brakes.friction.heat import Pose, SolvedBrake
from brakefem.brakes.friction.pose import pose
from brakefem.brakes.friction.report import report_rotor, report_section_model
from brakefem.brakes.friction.results import rotor_outcome, solved_quantities
from brakefem.brakes.friction.rotating.fields import ring_fields
from brakefem.brakes.friction.rotating.report import report_flash
from brakefem.brakes.friction.rotating.results import add_flash
from brakefem.brakes.friction.rotating.solve import SolvedRotatingBrake
from brakefem.brakes.friction.rotor import Rotor
from brakefem.brakes.friction.stability import Stability
from brakefem.brakes.friction.stress import add_stress
from brakefem.brakes.friction.stress_report import report_rotor_stress
from brakefem.case.lined_brake import LinedCase
from brakefem.case.load import vary
from brakefem.duties.timeline import Timeline
from brakefem.physics.job import Job, Sketch
from brakefem.postprocess.outcome import Outcome


def solve[C: LinedCase](rotor: Rotor[C], job: Job, timeline: Timeline | None = None) -> Outcome:
    """A given `timeline` stands in for the case's duty, and does not fade. A sketch gets the numbers alone."""
    case, solid = rotor.case, rotor.discretisation().dimension == 3
    solved = _solve_heat(rotor, job, timeline)
    pair = rotor.pair(solved.timeline)
    outcome = rotor_outcome(rotor, solved, pair)
    outcome.fields = solved.heat.fields("3d" if solid else "axisymmetric")

    even = _with_even_contact(rotor, job) if case.banded else None
    if even:
        add_bands(outcome, case, solved, rotor.rubbed_face(), even.results[rotor.peak])
    flash = None
    if isinstance(solved, SolvedRotatingBrake):
        flash = add_flash(outcome, solved, pair, rotor.peak, rotor.peak_time)
    outcome.results |= rotor.overall(outcome.results)
    stress = add_stress(outcome, case, rotor.stress_model(), solved, job) if case.stress else None
    outcome.results = {name: outcome.results[name] for name in case.own_results() if name in outcome.results}
    if job.sketch:
        return outcome

    sheet, stability = sheet_of(rotor, pair), Stability(pair)
    section = _as_section(rotor, job, timeline) if solid else None
    outcome.comparisons = compared(sheet, solved_quantities(outcome, rotor, solved))
    outcome.comparisons += filter(None, [stability.formula()] if even else [])
    outcome.comparisons += beside_section(outcome, case, section) if section else []
    outcome.comparisons += stress.formulas() if stress else []
    if not even and stability.unstable:
        outcome.band_heights = band_heights(pair, solved.heat.fine, stability.growth)

    report_rotor(outcome, rotor, solved, sheet, stability)
    if even:
        report_bands(outcome, case, solved, rotor.rubbed_face(), even)
    if section:
        report_section_model(outcome, rotor.zone, section)
    if flash and isinstance(solved, SolvedRotatingBrake):
        report_flash(outcome, solved, pair, flash)
        outcome.fields = outcome.fields and ring_fields(outcome.fields, solved, pair, flash.refined.fine.ripple)
    if stress:
        report_rotor_stress(outcome, rotor, solved, stress)
    outcome.fields = outcome.fields and rotor.whole_fields(outcome.fields)
    return outcome


def _solve_heat[C: LinedCase](rotor: Rotor[C], job: Job, timeline: Timeline | None) -> SolvedBrake:
    case, job = rotor.case, replace(job, trace=bool(rotor.case.stress))
    meshes = partial(rotor.discretisation().at_level, case, rotor.pair(case.timeline), job.machines)
    posed: Pose = partial(pose, rotor)
    if case.banded:
        posed = with_contact(case, rotor.rubbed_face(), posed)
    if case.model_kind == "rotating":
        return SolvedRotatingBrake(rotor.passage(), case, job, meshes, posed, timeline)
    return SolvedBrake(case, job, meshes, posed, timeline)


def _numbers_only(job: Job, label: str) -> Job:
    return replace(
        job,
        fields=False,
        sketch=job.sketch or Sketch(rough=False),
        progress=lambda _, share: job.progress(label, share),
    )


def _with_even_contact[C: LinedCase](rotor: Rotor[C], job: Job) -> Outcome:
    case = rotor.case
    lining = case.lining.model_copy(update={"pressure": case.lining.even_pressure})
    even = case.model_copy(update={case.lining_name: lining, "stress": None})
    return solve(type(rotor)(even), _numbers_only(job, "Even contact"))


def _as_section[C: LinedCase](rotor: Rotor[C], job: Job, timeline: Timeline | None) -> Outcome:
    section = vary(rotor.case, {"model.kind": "axisymmetric"})
    return solve(type(rotor)(section), _numbers_only(job, "The section"), timeline)
