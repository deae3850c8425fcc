"""A disc as a heat problem."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from brakefem.brakes.disc import parts
from brakefem.brakes.disc.section import on_face, probe_point
from brakefem.brakes.friction.air import in_time
from brakefem.brakes.friction.contact import FACE, contact
from brakefem.case.disc import DiscCase, DiscProbe
from brakefem.duties.timeline import Timeline
from brakefem.inputs.curves import Curve
from brakefem.physics.fem.measure import REVOLVED, Measure
from brakefem.physics.heat.problem import Cooling, Heating, HeatProblem, Place, Probe, Schedule, Solid


@dataclass(frozen=True)
class DiscMeasures:
    """How a mesh stands for the whole disc: the weights of its parts, and where a point of the section lies in it.

    `vanes` is None where the ring has them as part of itself.
    """

    whole: Measure
    vanes: Measure | None
    vane_directions: tuple[float, float, float]
    passages: list[Place]
    axial: tuple[float, float, float]
    point: Callable[[float, float], tuple[float, ...]] = lambda radius, height: (radius, height)


def section_measures(case: DiscCase) -> DiscMeasures:
    """A half section counts twice, as does one of a pair. The vanes are a layer with their mass and cooled area."""
    layer, copies = parts.vane_layer(case.disc), 2 if case.disc.is_plain else parts.discs(case.disc)
    whole, metal = REVOLVED.times(copies), Measure(constant=copies * layer.width)
    passages = [
        Place("passage", Measure(-metal.constant, whole.radial)),
        Place("vanes", Measure(copies * layer.perimeter), inside=True),
    ]
    if layer.radial:
        passages.append(Place("vane_ends", metal))
    return DiscMeasures(whole, metal, (layer.radial, 1.0, 0.0), passages, (0.0, 1.0, 0.0))


def pose(case: DiscCase, measures: DiscMeasures, timeline: Timeline, schedule: Schedule) -> HeatProblem:
    disc, whole, touching = case.disc, measures.whole, case.pad.share == "contact"
    pair, ambient, shape = parts.pair_of(case, timeline), Curve.constant(case.ambient), parts.flux_shape(case)
    covered, share = whole.times(pair.coverage), 0.5 if touching else pair.share
    solids = {"ring": Solid(whole, *pair.body.thermal())}
    heating = [Heating("body", [Place("band", whole)], timeline.power.scaled(1 - share), shape=shape)]
    outside = [Place("outside", whole), Place("band", whole.times(1 - pair.coverage))]
    cooling = []
    if disc.vanes:
        if measures.vanes:
            solids["vanes"] = Solid(measures.vanes, *pair.body.thermal(), measures.vane_directions)
        cooling.append(
            Cooling("air", measures.passages, in_time(parts.passage_convection(case, timeline), timeline), ambient)
        )
    zones = {"disc": list(solids)}
    if disc.has_hub:
        solids["hub"], zones["hub"] = (
            Solid(whole, *case.material(disc.material_of_hub).thermal()),
            ["hub"],
        )
    metal = tuple(solids)
    if touching:
        solids["pad"], zones["pad"] = Solid(covered, *pair.lining.thermal()), ["pad"]
        heating.append(Heating("lining", [Place("pad_face", covered)], timeline.power.scaled(share), shape=shape))
        outside.append(Place("pad_outside", covered))
    coefficient = in_time(parts.outer_convection(case, timeline), timeline)
    cooling.append(Cooling("air", outside, coefficient, ambient, case.cooling.emissivity))

    def probe(one: DiscProbe) -> Probe:
        return Probe(measures.point(*probe_point(case, one)), ("pad",) if one.body == "pad" else metal)

    face = Probe(measures.point(*on_face(case, case.friction_radius)), metal)
    return HeatProblem(
        initial=case.start_temperature,
        solids=solids,
        zones=zones,
        schedule=schedule,
        heating=heating,
        cooling=cooling,
        contacts=[contact(case.pad, timeline, covered, "pad_face", measures.axial)] if touching else [],
        probes={one.name: probe(one) for one in case.probe} | {FACE: face},
    )
