"""Solve a case and summarise it, without touching the disk."""

from __future__ import annotations

import math
import platform
import sys
from dataclasses import asdict
from datetime import UTC, datetime
from typing import Any

import numpy as np

from brakefem.brakes.kinds import brake_of, explainer_of
from brakefem.case.base import FORMAT, Case, Measured
from brakefem.case.calibrate import dotted
from brakefem.case.load import naming, origin_of, vary
from brakefem.case.save import resolved
from brakefem.errors import InputError
from brakefem.physics.job import Job
from brakefem.postprocess.measured import calibration, compare
from brakefem.postprocess.outcome import Outcome
from brakefem.postprocess.validity import add_remarks
from brakefem.postprocess.verdict import judge, overall
from brakefem.runs.identity import identity
from brakefem.version import __version__


def serial_job(fields: bool = False) -> Job:
    """A silent job on this process alone."""
    from brakefem.meshes.fenics import MPI

    return Job(MPI.COMM_SELF, fields=fields)


def solve_case(case: Case, job: Job | None = None, explained: bool = False) -> Outcome:
    job = job or serial_job()
    with naming(case):
        outcome = brake_of(case.kind).solve(case, job)
        if explained:
            quiet = Job(
                job.comm, fields=False, progress=lambda _, share: job.progress("Explaining", share), say=job.say
            )
            with job.timed("explain"):
                outcome.explanation = explainer_of(case).explain(case, outcome, quiet)
    add_remarks(outcome, case)
    return outcome


def own_measurements(case: Case) -> list[Measured]:
    """The data sets that were taken as the case stands. The others serve only a calibration."""

    def own(data: Measured) -> bool:
        try:
            return not data.set or resolved(vary(case, dotted(data.set))) == resolved(case)
        except InputError:  # the case has been changed so far that this test's overrides do not fit it
            return False

    return list(filter(own, case.measured))


def summarise(case: Case, outcome: Outcome, job: Job) -> dict[str, Any]:
    """The content of summary.json. Measurements are added to the outcome's charts, so call this once."""
    measured, limits = compare(case, own_measurements(case), outcome), judge(case, outcome)
    materials = {use.name: case.material(use.name) for use in case.materials_used()}
    summary: dict[str, Any] = {
        "format": FORMAT,
        "kind": case.kind,
        "title": case.title or origin_of(case).path.stem,
        "verdict": overall(one["verdict"] for one in limits),
        "results": {name: vars(value) for name, value in outcome.results.items()},
        "probes": {name: vars(value) for name, value in outcome.probes.items()},
        "ranges": outcome.ranges,
        "checks": outcome.checks,
        "comparisons": [vars(one) for one in outcome.comparisons],
        "measured": measured,
        "calibration": calibration(case, outcome),
        "limits": limits,
        "warnings": outcome.warnings,
        "notes": outcome.notes,
        "assumptions": outcome.assumptions,
        "materials": [
            {"name": name, "standing": one.standing or "given", "source": one.source or "the case file"}
            for name, one in materials.items()
        ]
        + [
            {
                "name": f"{name}, mechanical",
                "standing": materials[name].mechanical_standing or "given",
                "source": materials[name].mechanical_source or "the case file",
            }
            for name in dict.fromkeys(use.name for use in case.materials_used() if use.mechanical)
        ],
        "listings": [asdict(listing) for listing in outcome.listings],
        "discretisation": outcome.discretisation,
        "timing": {name: round(seconds, 4) for name, seconds in job.timing.items()},
        "provenance": {
            "product": "brakefem",
            "version": __version__,
            "identity": identity(case),
            "date": datetime.now(UTC).isoformat(timespec="seconds"),
            "ranks": job.comm.size,
            "python": platform.python_version(),
            **{name: sys.modules[name].__version__ for name in ("dolfinx", "petsc4py", "gmsh") if name in sys.modules},
        },
    }
    if story := outcome.explanation:
        before = [story.formula, *(step.value for step in story.steps)]
        steps = [vars(step) | {"change": step.value - last} for step, last in zip(story.steps, before, strict=False)]
        summary["explanation"] = {name: value for name, value in vars(story).items() if name != "steps"} | {
            "steps": steps
        }
    return dict(plain(summary))


def plain(value: Any) -> Any:
    """Python's own types, as strict JSON holds them: what is not finite becomes None."""
    if isinstance(value, dict):
        return {name: plain(item) for name, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
