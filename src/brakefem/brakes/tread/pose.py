"""A wheel and its shoes as a heat problem."""

from __future__ import annotations

from brakefem.brakes.friction.air import in_time
from brakefem.brakes.friction.contact import FACE, contact
from brakefem.brakes.tread import parts
from brakefem.brakes.tread.section import probe_point
from brakefem.case.tread import TreadCase
from brakefem.duties.timeline import Timeline
from brakefem.inputs.curves import Curve
from brakefem.physics.fem.measure import REVOLVED
from brakefem.physics.heat.problem import Cooling, Heating, HeatProblem, Place, Probe, Schedule, Solid

WHEEL = ("rim", "web", "hub")


def pose(case: TreadCase, timeline: Timeline, schedule: Schedule) -> HeatProblem:
    pair, section, ambient = parts.pair_of(case, timeline), parts.section_of(case), Curve.constant(case.ambient)
    covered, touching, emissivity = REVOLVED.times(pair.coverage), case.shoe.share == "contact", case.cooling.emissivity
    share = 0.5 if touching else pair.share
    outside = [Place("outside", REVOLVED), Place("band", REVOLVED.times(1 - pair.coverage))]
    cooling = [
        Cooling("air", outside, in_time(parts.wheel_convection(case, timeline), timeline), ambient, emissivity),
        Cooling(
            "air",
            [Place("shoe_outside", covered)],
            in_time(parts.shoe_convection(case, timeline), timeline),
            ambient,
            emissivity,
        ),
    ]
    if section.rail:
        area = REVOLVED.at(case.wheel.tread_radius(sum(section.rail) / 2)) * (section.rail[1] - section.rail[0])
        coefficient = in_time(parts.rail_conductance(case, timeline).scaled(1 / area), timeline)
        cooling.append(Cooling("rail", [Place("rail", REVOLVED)], coefficient, ambient))

    return HeatProblem(
        initial=case.start_temperature,
        solids=dict.fromkeys(WHEEL, Solid(REVOLVED, *pair.body.thermal()))
        | {"shoe": Solid(covered, *pair.lining.thermal())},
        zones={"wheel": WHEEL, "rim": ["rim"], "web": ["web"], "shoe": ["shoe"]},
        schedule=schedule,
        heating=[
            Heating("body", [Place("band", REVOLVED)], timeline.power.scaled(1 - share)),
            Heating("lining", [Place("shoe_face", covered)], timeline.power.scaled(share)),
        ],
        cooling=cooling,
        contacts=[contact(case.shoe, timeline, covered, "shoe_face", (1.0, 0.0, 0.0))] if touching else [],
        probes={
            one.name: Probe(probe_point(case, one), ("shoe",) if one.body == "shoe" else WHEEL) for one in case.probe
        }
        | {FACE: Probe(section.place(sum(case.band) / 2, 0.0), WHEEL)},
    )
