"""A wheel as the rotor of a friction brake."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from brakefem.brakes.friction.contact import elastic_solid
from brakefem.brakes.friction.formulas import FormulaSheet, StopFormula
from brakefem.brakes.friction.meshing import Discretisation
from brakefem.brakes.friction.pair import FrictionPair
from brakefem.brakes.friction.rotor import Body, Curves, Passage, Rotor, RotorCooling, RubbedFace, Sink
from brakefem.brakes.tread import formulas, parts, section, words
from brakefem.brakes.tread.mesh import wheel_mesh, wheel_unknowns
from brakefem.brakes.tread.parts import WHEEL
from brakefem.brakes.tread.rotating import passage_of
from brakefem.case.tread import TreadCase
from brakefem.duties.timeline import Timeline
from brakefem.inputs.drawings.outline import Outline
from brakefem.meshes.locate import Probe
from brakefem.physics.contact.problem import Elastic
from brakefem.physics.fem.measure import REVOLVED
from brakefem.physics.heat.problem import Channel, Place, Solid
from brakefem.postprocess.outcome import Chart, Value
from brakefem.postprocess.paraview.arcs import ArcRow, LiningArcs
from brakefem.sections.disc import Fill

if TYPE_CHECKING:
    from brakefem.brakes.friction.stress import RotorStressModel
    from brakefem.postprocess.results.heat import HeatResults


class WheelRotor(Rotor[TreadCase]):
    peak, peak_time = "peak_tread_temperature", "peak_tread_time"

    def outline(self) -> Outline:
        return parts.outline_of(self.case)

    def materials(self) -> dict[str, str]:
        return {"wheel": self.case.wheel.material}

    def pair(self, timeline: Timeline) -> FrictionPair:
        return parts.pair_of(self.case, timeline)

    def discretisation(self) -> Discretisation[TreadCase]:
        return Discretisation(wheel_unknowns, wheel_mesh)

    def body(self) -> Body:
        case = self.case
        metal, fills = case.material(case.wheel.material).thermal(), case.wheel.shape.fills if case.wheel.shape else {}
        return Body(
            measure=REVOLVED,
            solids={
                name: Solid(REVOLVED.times(fill.volume), *metal, (fill.radial, 1.0, 1.0))
                for name, fill in ((name, Fill(fills.get(name, 1.0))) for name in WHEEL)
            },
            exposed={"outside": case.wheel.shape.cooled} if case.wheel.shape and fills else {},
            zones={"wheel": WHEEL, "rim": ["rim"], "web": ["web"]},
            normal=(1.0, 0.0, 0.0),
            face=parts.section_of(case).place(sum(case.band) / 2, 0.0),
            probes={
                one.name: Probe(section.probe_point(case, one), ("shoe",) if one.body == "shoe" else WHEEL)
                for one in case.probe
            },
        )

    def rubbed_face(self) -> RubbedFace:
        """The shoes press along the radius, and follow the rim where it moves along the axle."""
        case = self.case
        sides = [parts.section_of(case).place(side, 0.0)[1] for side in case.band]
        return RubbedFace(
            body=Elastic(
                dict.fromkeys(WHEEL, elastic_solid(case.elastic_material(case.wheel.material), REVOLVED)), "band"
            ),
            measure=REVOLVED,
            axis=1,
            sides=(min(sides), max(sides)),
            tilts=True,
            coverage=lambda points: np.full(len(points), min(case.coverage, 1.0)),
            count=case.shoe.count,
            across="offset",
            datum=parts.section_of(case).place(sum(case.shoe_span) / 2, 0.0)[1],
            sense=case.wheel.shape.sense if case.wheel.shape else 1.0,
        )

    def passage(self) -> Passage:
        return passage_of(self.case)

    def stress_model(self) -> RotorStressModel:
        from brakefem.brakes.tread.stress import WheelStress  # which loads FEniCSx

        return WheelStress(self.case)

    def lining_arcs(self) -> LiningArcs:
        """The shoes of one holder lie end to end."""
        holders = self.case.shoe.holder_count
        pitch = 2 * math.pi / holders
        middles = tuple(pitch * holder for holder in range(holders))
        return LiningArcs("shoe", (ArcRow(middles, pitch * min(self.case.coverage, 1.0)),))

    def cooling(self, timeline: Timeline) -> RotorCooling:
        case, sinks = self.case, []
        if case.rail:
            start, end = case.rail_band
            area = REVOLVED.at(case.wheel.tread_radius((start + end) / 2)) * (end - start)
            conductance = parts.rail_conductance(case, timeline)
            sinks.append(Sink("rail_conductance", "rail", [Place("rail", REVOLVED)], conductance, area))
        return RotorCooling(parts.wheel_convection(case, timeline), parts.shoe_convection(case, timeline), sinks)

    def sheet(self, pair: FrictionPair) -> FormulaSheet:
        return formulas.empty_sheet(self.case, pair)

    def add_formulas(self, sheet: FormulaSheet) -> None:
        formulas.add_formulas(self.case, sheet)

    def stop_formula(self, pair: FrictionPair) -> StopFormula:
        return StopFormula(formulas.ehlers_share(self.case, pair))

    def results(self, heat: HeatResults) -> dict[str, Value]:
        """The peak of all is the shoe's, until `overall` has compared the two."""
        return {
            "peak_rim_temperature": heat.peak(Channel.mean("rim")),
            "peak_web_temperature": heat.peak(Channel.hottest("web")),
            "peak_temperature": heat.peak(Channel.hottest("shoe")),
            "peak_time": heat.peak_time(Channel.hottest("shoe")),
        }

    def overall(self, results: Mapping[str, Value]) -> dict[str, Value]:
        if results[self.peak].value < results["peak_shoe_temperature"].value:
            return {}
        return {"peak_temperature": results[self.peak], "peak_time": results[self.peak_time]}

    def facts(self, pair: FrictionPair) -> dict[str, str]:
        return words.facts(self.case, pair)

    def curves(self) -> list[Curves]:
        wheel = {"wheel_max": "tread", "face_mean": "mean of the band", "rim_mean": "mean of the rim", "web_max": "web"}
        return [
            Curves("The wheel, beside the formulas", wheel | {"wheel_mean": "mean of the wheel"}, ("peak_rise",)),
            Curves("The shoe, beside the formula", {"shoe_max": "face", "shoe_mean": "mean"}, ("shoe_peak_rise",)),
        ]

    def assumptions(self) -> list[str]:
        return words.assumptions(self.case)

    def warnings(self, pair: FrictionPair) -> list[str]:
        return words.cooling_warnings(self.case, pair.timeline)

    def section_facts(self) -> dict[str, str]:
        return section.found_facts(self.case)

    def picture(self) -> Chart | None:
        return section.picture(self.case)

    @property
    def is_drawn(self) -> bool:
        return bool(self.case.wheel.drawing)
