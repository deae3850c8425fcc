"""A train, as `brakes/protocol.py` asks for it."""

from __future__ import annotations

from brakefem.brakes.kinds import brake_of
from brakefem.brakes.protocol import Description
from brakefem.brakes.train.formulas import formulas
from brakefem.brakes.train.motion import motion_values
from brakefem.brakes.train.opening import headings
from brakefem.case.load import naming
from brakefem.case.train.case import TrainCase
from brakefem.meshes.mesh import Mesh
from brakefem.physics.job import Job
from brakefem.postprocess.outcome import Outcome

__all__ = ["describe", "formulas", "headings", "mesh", "solve"]


def describe(case: TrainCase) -> Description:
    train, values, known = case.train, motion_values(case, case.train), []
    facts = {"train": f"{sum(one.count for one in case.vehicle)} vehicles, {(train.duty.mass or 0) / 1e3:.4g} t"}
    for part in case.parts():
        with naming(part.case):
            known.append(brake_of(part.case.kind).describe(part.case))
    for number, (brake, count) in enumerate(zip(train.brakes, train.counts, strict=True)):
        if number in case.retarders:
            facts[f"brake '{brake.name}'"] = f"{count:g} active, by eddy currents"
            continue
        energy = train.timeline_of(number, train.timeline).power.integral()
        pressed = f", with up to {brake.force.y.max() / 1e3:.4g} kN on each pad or shoe" * train.forces_known
        facts[f"brake '{brake.name}'"] = f"{count:g} active{pressed}; each takes {energy / 1e6:.4g} MJ"
    if "stopping_time" in values:
        facts["longest stop, cold"] = f"{values['stopping_time']:.4g} s and {values['stopping_distance']:.0f} m"
    facts["adhesion used"] = f"{values['adhesion_used']:.3f}"
    warnings = [f"{part.name}: {text}" for part, one in zip(case.parts(), known, strict=True) for text in one.warnings]
    notes = ["These values leave out the magnets, because only a run computes their force."] * case.lacks_magnets
    notes += ["The train needs them downhill, where they are taken only to hold the train."] * case.is_held
    return Description(facts, sum(one.unknowns for one in known), max(one.memory for one in known), warnings, notes)


def mesh(case: TrainCase) -> Mesh:
    """That of its first brake."""
    first = case.parts()[0].case
    return brake_of(first.kind).mesh(first)


def solve(case: TrainCase, job: Job) -> Outcome:
    from brakefem.brakes.train.solve import solve

    return solve(case, job)
