"""How a drum is held, and what is read of its stress."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from brakefem.brakes.friction.stress import BORE, ON, RotorStressModel, Seat, facets_nearest
from brakefem.brakes.friction.stress_formulas import skin_formula
from brakefem.brakes.stress.pose import solid_of
from brakefem.case.drum import DrumCase
from brakefem.meshes.mesh import Mesh
from brakefem.physics.fem.measure import REVOLVED
from brakefem.physics.heat.problem import Channel
from brakefem.physics.heat.solve import HeatSolution
from brakefem.physics.job import Job
from brakefem.physics.stress.problem import Solid, StressProblem, Temperatures, Zone
from brakefem.physics.stress.readings import Reading
from brakefem.postprocess.outcome import Chart, Formula, Outcome, Series, Value
from brakefem.postprocess.results.stress import StressResults, farthest

_HOOP, _TENSION = Reading("min", "face", "hoop"), Reading("max", "face", "hoop")
_WIDEST, _NARROWEST = Reading("max", "face", "u_radial"), Reading("min", "face", "u_radial")
_PEAKS = {f"peak_{name}": Reading("max", "drum", name) for name in ("von_mises", "principal")}


def _of_diameter(radial: Value) -> Value:
    return replace(radial, value=2 * radial.value, error=radial.error and 2 * radial.error)


class DrumStress(RotorStressModel):
    face = "face"

    def __init__(self, case: DrumCase) -> None:
        assert case.stress
        self.case, self.given, self.shape = case, case.stress, case.drum.shape
        self.metal = case.material(case.drum.material)

    def solids(self, mesh: Mesh) -> dict[str, Solid]:
        return dict.fromkeys(self.shape.regions, solid_of(self.metal, REVOLVED, self.given))

    def boundaries(self, mesh: Mesh) -> dict[str, np.ndarray]:
        bore = self.shape.outline.radii[0]
        return {BORE: facets_nearest(mesh, list(self.shape.regions), lambda points: points[..., 0] - bore, ON)}

    def is_held(self) -> bool:
        return bool(self.shape.root or self.given.seat or self.given.interference)

    def seat(self, mesh: Mesh) -> Seat:
        return Seat(self.metal, self.shape.outline.radii[0], REVOLVED)

    def pose(self, problem: StressProblem, temperatures: Temperatures, job: Job) -> StressProblem:
        zones = {name: Zone((name,)) for name in self.shape.regions}
        return replace(problem, zones=zones | {"drum": Zone(self.shape.regions), "face": Zone(("ring",), "band")})

    def zone_of(self, heated: str) -> str:
        return "ring" if heated == "drum" else heated

    def judged(self, problem: StressProblem) -> list[Reading]:
        return [_HOOP, _TENSION, _WIDEST, *list(_PEAKS.values())[: 1 if self.given.plastic else 2]]

    def values(self, outcome: Outcome, stress: StressResults) -> dict[str, Value]:
        def growth(name: str, *ends: Value) -> dict[str, Value]:
            return {name: farthest(outcome, name, *map(_of_diameter, ends))}

        return {
            **growth("diameter_growth", stress.highest(_WIDEST), stress.lowest(_NARROWEST)),
            **growth("residual_diameter_growth", stress.residual(_WIDEST), stress.residual(_NARROWEST)),
            **{name: stress.highest(reading) for name, reading in _PEAKS.items()},
            "face_hoop": stress.lowest(_HOOP),
            "residual_face_hoop": stress.residual(_TENSION),
        }

    def columns(self, stress: StressResults) -> dict[str, np.ndarray]:
        return {"diameter_growth [mm]": 2 * stress.curve(_WIDEST)}

    def formulas(self, heat: HeatSolution, temperatures: Temperatures, stress: StressResults) -> list[Formula]:
        given, face, mean = self.given, heat.rises[Channel.hottest("drum")], heat.rises[Channel.mean("drum")]
        loads = {"its seat": self.is_held(), "rotation": given.rotation, "the hot bands": self.case.banded}
        return [skin_formula(stress, "face", face, mean, self.metal, self.case.start_temperature, loads)]

    def charts(self, table: Mapping[str, np.ndarray], stress: StressResults) -> list[Chart]:
        times = table["time [s]"]
        growth = [Series("where the band is widest", times, table["diameter_growth [mm]"])]
        hoop = [Series(label, times, stress.curve(one)) for label, one in (("lowest", _HOOP), ("highest", _TENSION))]
        return [
            Chart("Growth in diameter", "time [s]", "growth [mm]", growth, ("diameter_growth",)),
            Chart("Hoop stress on the rubbed face", "time [s]", "stress [MPa]", hoop),
        ]

    def report(self, outcome: Outcome, stress: StressResults) -> None:
        outcome.assumptions.append("The drum stays round. The shoes' force would make it oval, and adds to its stress.")
