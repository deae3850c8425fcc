"""Solve a disc brake."""

from __future__ import annotations

from functools import partial

from brakefem.brakes.disc import parts
from brakefem.brakes.disc.describe import assumptions
from brakefem.brakes.disc.formulas import sheet_of
from brakefem.brakes.disc.grid import section_mesh, section_unknowns
from brakefem.brakes.disc.pose import pose, section_frame
from brakefem.brakes.thermal.duty_facts import adhesion_warnings
from brakefem.brakes.thermal.levels import admit, grade, resolution
from brakefem.brakes.thermal.rubbing import Rubbed, ledger
from brakefem.case.disc import DiscCase
from brakefem.case.timeline import Timeline
from brakefem.meshes.mesh import Mesh
from brakefem.physics.job import Job
from brakefem.postprocess.mirror import mirrored
from brakefem.postprocess.outcome import Outcome


def _grid(case: DiscCase, level: int) -> tuple[Mesh, int]:
    pair, fine = parts.pair_of(case, case.timeline), resolution(grade(level, case.solver.tolerance))
    admit(section_unknowns(case, pair, fine), 2, fine.degree, level)
    return section_mesh(case, pair, fine), fine.degree


def mesh(case: DiscCase) -> Mesh:
    return _grid(case, 0)[0]


def solve(case: DiscCase, job: Job, timeline: Timeline | None = None) -> Outcome:
    """A given `timeline` stands in for the case's duty, and does not fade."""
    rubbed = Rubbed(case, job, partial(_grid, case), partial(pose, case, section_frame(case)), timeline)
    readings, pair = rubbed.readings, parts.pair_of(case, rubbed.timeline)
    hottest, mean = ("max", "disc"), ("mean", "disc")
    outcome = readings.outcome(
        {"peak_temperature": readings.peak(hottest), "peak_time": readings.peak_time(hottest)}
        | {"peak_rise": readings.peak_rise(hottest)}
        | {f"peak_{zone}_temperature": readings.peak(("max", zone)) for zone in case.zones()[1:]}
        | {"peak_mean_temperature": readings.peak(mean), "final_mean_temperature": readings.final(mean)}
        | {"friction_energy": rubbed.energy(), "pad_share": rubbed.lining_share(pair.share)}
        | rubbed.duty_results()
    )
    sheet = sheet_of(pair)
    labels = {"disc_max": "hottest point", "disc_mean": "mean of the ring"}
    chart = readings.chart(
        "The disc, beside the formulas", outcome, labels | {f"{zone}_max": zone for zone in case.zones()[1:]}
    )
    chart.series.extend(sheet.curves["peak_rise"] + sheet.curves["mean_rise"])
    outcome.charts += [chart, *readings.probe_charts(outcome)]
    fem = {"peak_rise": readings.peak_rise(hottest).value, "mean_rise": readings.peak_rise(mean).value}
    rubbed.finish(outcome, sheet, fem, "pad")

    fine = readings.fine
    stored = {zone: sum(fine.stored[name] for name in regions) / 1e3 for zone, regions in fine.problem.zones.items()}
    stored.setdefault("pad", rubbed.energy().value * pair.share)
    outcome.listings.append(
        ledger([*stored.items(), *((name, -fine.joules[name] / 1e3) for name in ("air", "radiation"))])
    )
    for (_, name, _), zone in zip(case.materials_used(), ("disc", "pad", "hub"), strict=False):
        if zone in case.zones():
            outcome.warnings += readings.range_warnings(name, case.material(name), zone)
    outcome.warnings += adhesion_warnings(case, rubbed.timeline)
    outcome.assumptions[:0] = assumptions(case, pair.share)
    if fields := readings.fields("axisymmetric"):
        outcome.fields = mirrored(fields, axis=1)
    return outcome
