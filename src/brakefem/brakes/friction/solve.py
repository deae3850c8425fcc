"""The sequence of every rotor: heat with its contact, the flash, stress, the results, and last their report."""

from __future__ import annotations

from copy import copy
from dataclasses import dataclass, replace
from functools import partial

from brakefem.brakes.friction.bands.estimate import band_reach
from brakefem.brakes.friction.bands.imposed import with_imposed_flux
from brakefem.brakes.friction.bands.pose import with_contact
from brakefem.brakes.friction.bands.report import report_bands
from brakefem.brakes.friction.bands.results import add_bands
from brakefem.brakes.friction.comparisons import beside_section, compared, sheet_of
from brakefem.brakes.friction.heat import Pose, SolvedBrake
from brakefem.brakes.friction.omitted import check_omissions
from brakefem.brakes.friction.pair import FrictionPair
from brakefem.brakes.friction.pose import pose
from brakefem.brakes.friction.report import report_rotor, report_section_model
from brakefem.brakes.friction.results import rotor_outcome, solved_quantities, take_from_section
from brakefem.brakes.friction.rotating.fields import ring_fields, with_flash_peak
from brakefem.brakes.friction.rotating.report import report_flash
from brakefem.brakes.friction.rotating.results import FlashResults, add_flash
from brakefem.brakes.friction.rotating.solve import SolvedRotatingBrake
from brakefem.brakes.friction.rotor import Rotor
from brakefem.brakes.friction.stability import Stability
from brakefem.brakes.friction.stress import add_stress, with_bending_of
from brakefem.brakes.friction.stress_report import report_rotor_stress
from brakefem.case.lined_brake import LinedCase
from brakefem.case.load import vary
from brakefem.duties.timeline import Timeline
from brakefem.physics.job import Job
from brakefem.postprocess.outcome import Outcome


@dataclass(frozen=True)
class _Heat[C: LinedCase]:
    """A rotor's solved heat, with the results that need no other solve."""

    rotor: Rotor[C]
    solved: SolvedBrake
    pair: FrictionPair
    outcome: Outcome
    flash: FlashResults | None


def solve[C: LinedCase](rotor: Rotor[C], job: Job, timeline: Timeline | None = None) -> Outcome:
    """A given `timeline` replaces the case's duty, and does not fade. A perturbation gets the numbers alone."""
    case, solid = rotor.case, rotor.case.model_kind == "sector"
    section = None
    if solid and (case.banded or not job.perturbations):
        variant = type(rotor)(vary(case, {"model.kind": "axisymmetric"}))
        section = _heat(variant, _aside(job, "The section"), timeline)
    heat = _heat(rotor, job, timeline, section if case.banded else None)
    outcome, solved, banded = heat.outcome, heat.solved, (section or heat) if case.banded else None
    outcome.fields = solved.heat.fields("3d" if solid else "axisymmetric")

    even = None
    if banded:
        add_bands(outcome, case, banded.solved, banded.rotor.rubbed_face())
    if banded and (not job.perturbations or "even_peak_temperature" in case.limits):
        even = _heat(type(rotor)(case.with_even_contact()), _aside(job, "Even contact"), solved.timeline)
        outcome.results["even_peak_temperature"] = even.outcome.results[rotor.peak]
    stress = add_stress(outcome, case, rotor.stress_model(), solved, job) if case.stress else None
    if section and stress:
        unlike_faces = rotor.halved and not section.rotor.halved
        if unlike_faces or not job.perturbations:
            flat = add_stress(
                section.outcome, section.rotor.case, section.rotor.stress_model(), section.solved, section.solved.job
            )
            stress = with_bending_of(stress, flat, outcome, section.outcome) if unlike_faces else stress
    outcome.results = {name: outcome.results[name] for name in case.own_results() if name in outcome.results}
    if job.perturbations:
        return outcome

    sheet, stability, textbook = sheet_of(rotor, solved.timeline), Stability(heat.pair), even or heat
    outcome.comparisons = compared(sheet, solved_quantities(textbook.outcome, rotor, textbook.solved))
    outcome.comparisons += filter(None, [stability.formula()] if banded else [])
    outcome.comparisons += beside_section(outcome, case, section.outcome) if section else []
    outcome.comparisons += stress.formulas() if stress else []
    outcome.band_reach = band_reach(heat.pair, solved.heat.fine, rotor.rubbed_face())

    report_rotor(outcome, rotor, solved, sheet, stability)
    if banded and even:
        curve = even.solved.heat.series("with even contact", even.outcome, f"{rotor.zone}_max")
        outcome.charts[0].series.append(replace(curve, style="formula"))
        report_bands(outcome, case, banded.solved, banded.rotor.rubbed_face())
    if section:
        report_section_model(outcome, rotor.zone, section.outcome)
    if heat.flash and isinstance(solved, SolvedRotatingBrake):
        report_flash(outcome, solved, heat.pair, heat.flash)
        ripple = heat.flash.refined.fine.ripple
        outcome.fields = outcome.fields and ring_fields(outcome.fields, solved, heat.pair, ripple)
        top, time = (outcome.results[name].value for name in (rotor.peak, rotor.peak_time))
        outcome.fields = outcome.fields and with_flash_peak(outcome.fields, top, time)
    if stress:
        report_rotor_stress(outcome, rotor, solved, stress)
    check_omissions(outcome, rotor, solved.timeline)
    outcome.fields = outcome.fields and rotor.whole_fields(outcome.fields)
    return outcome


def _heat[C: LinedCase](
    rotor: Rotor[C], job: Job, timeline: Timeline | None, bands: _Heat[C] | None = None
) -> _Heat[C]:
    """A sector takes its flux and its duty from the `bands` of its section."""
    case, job = rotor.case, replace(job, trace=bool(rotor.case.stress))
    meshes = partial(rotor.discretisation().at_level, case, rotor.pair(case.timeline), job.machines)
    posed: Pose = partial(pose, rotor)
    if bands:
        posed, timeline = with_imposed_flux(posed, bands.solved.samples[-1], rotor.halved), bands.solved.timeline
    elif case.banded:
        posed = with_contact(case, rotor.rubbed_face(), posed)

    def solve_anew() -> SolvedBrake:
        if case.model_kind == "rotating":
            return SolvedRotatingBrake(rotor.passage(), case, job, meshes, posed, timeline)
        if job.rough:  # only its ratio to other rough solves counts
            return SolvedBrake(case, job, meshes, posed, timeline)
        return SolvedBrake(case, job, meshes, posed, timeline, rotor.corrected)

    if case.banded or timeline or case.duty.place:
        solved = solve_anew()
    else:
        solved = copy(job.reused("even heat", case.thermal_inputs(), solve_anew))
        solved.case, solved.job = case, job
    pair = rotor.pair(solved.timeline)
    outcome, flash = rotor_outcome(rotor, solved, pair), None
    if bands:
        take_from_section(outcome, case, bands.outcome)
    if isinstance(solved, SolvedRotatingBrake):
        flash = add_flash(outcome, solved, pair, rotor.peak, rotor.peak_time)
    outcome.results |= rotor.overall(outcome.results)
    return _Heat(rotor, solved, pair, outcome, flash)


def _aside(job: Job, label: str) -> Job:
    """For a solve beside the run's own. It shares no mesh with the rough solves of a range."""
    return replace(job, fields=False, perturbations=None, progress=lambda _, share: job.progress(label, share))
