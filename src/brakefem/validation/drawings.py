"""A wheel and a disc from their drawings, against answers that were computed apart from this code."""

from __future__ import annotations

import numpy as np

from brakefem.brakes.kinds import brake_of
from brakefem.inputs.tables.table import read_table
from brakefem.meshes.sizes import volume as volume_of
from brakefem.physics.fem.measure import REVOLVED
from brakefem.runs.solve import solve_case
from brakefem.validation.cases import DATA, example
from brakefem.validation.check import Check

_REFERENCES = {
    "drawn wheel": ("wheel-stress-reference", "reference-wheel-stress.csv", 0.042265, ("rim", "web", "hub")),
    "drawn disc": ("disc-hat", "reference-disc-hat.csv", 775.53e-6, ("ring", "hub")),
}
"""The example, the table of its answers, its volume in m³, and the regions that make that up."""


def checks() -> list[Check]:
    found = []
    for name, (case_name, answers, volume, regions) in _REFERENCES.items():
        case, table = example(case_name, {"stress": None}), read_table(DATA / "reference" / answers)
        outcome, mesh = solve_case(case), brake_of(case.kind).mesh(case)
        rows = np.flatnonzero([cell != "residual" for cell in table.cells("time")])
        times, wanted = table.numbers("time", "s", rows=rows), table.numbers("temperature", "degC", rows=rows)
        probes = np.array(table.text("probe"))[rows]
        ours = [
            np.interp(time, outcome.table["time [s]"], outcome.table[f"{probe} [degC]"])
            for time, probe in zip(times, probes, strict=True)
        ]
        worst = float(np.abs(ours - wanted).max()) / outcome.results["peak_rise"].value
        meshed = sum(volume_of(mesh, mesh.regions[region], REVOLVED.at) for region in regions) / volume - 1
        found += [
            Check(f"{name}: volume of the mesh", "verified", "the drawing's stated volume", 100 * meshed, 0.05, "%"),
            Check(f"{name}: temperatures", "verified", "another FEM code", 100 * worst, 0.3, "%", "of the peak rise"),
        ]
    return found
