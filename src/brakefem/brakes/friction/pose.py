"""A rotor and its lining as a heat problem."""

from __future__ import annotations

from brakefem.brakes.friction.air import in_time
from brakefem.brakes.friction.contact import FACE, FACE_MEAN, contact
from brakefem.brakes.friction.rotor import Rotor
from brakefem.case.lined_brake import LinedCase
from brakefem.duties.timeline import Timeline
from brakefem.inputs.curves import Curve
from brakefem.meshes.locate import Probe
from brakefem.physics.heat.problem import Cooling, Heating, HeatProblem, Place, Schedule, Solid


def pose[C: LinedCase](rotor: Rotor[C], timeline: Timeline, schedule: Schedule) -> HeatProblem:
    """The lining is a ring, weighted by its coverage. In a solved contact, heat is made half on each face."""
    case, body, pair, laws = rotor.case, rotor.body(), rotor.pair(timeline), rotor.cooling(timeline)
    lining, touching, whole = case.lining_name, case.share == "contact", body.measure
    covered, share = whole.times(pair.coverage), 0.5 if touching else pair.share
    ambient, emissivity = Curve.constant(case.ambient), case.cooling.emissivity
    solids, zones = dict(body.solids), dict(body.zones)
    heating = [Heating("body", [Place("band", whole)], timeline.power.scaled(1 - share), shape=body.flux_shape)]
    exposed = {"outside": 1.0, **body.exposed, "band": body.exposed.get("band", 1) * (1 - pair.coverage)}
    outside = [Place(name, whole.times(part)) for name, part in exposed.items()]
    cooling = [Cooling("air", body.walls, in_time(laws.outside, timeline), ambient)] if body.walls else []
    if lining in case.zones():
        solids[lining], zones[lining] = Solid(covered, *pair.lining.thermal()), [lining]
        face, back = Place(f"{lining}_face", covered), Place(f"{lining}_outside", covered)
        heating.append(Heating("lining", [face], timeline.power.scaled(share), shape=body.flux_shape))
        if laws.lining is None:
            outside.append(back)
        else:
            cooling.append(Cooling("air", [back], in_time(laws.lining, timeline), ambient, emissivity))
    cooling.append(Cooling("air", outside, in_time(laws.outside, timeline), ambient, emissivity))
    for sink in laws.sinks:
        law = sink.law.scaled(1 / (sink.area or 1))
        cooling.append(Cooling(sink.account, sink.places, in_time(law, timeline), ambient))
    return HeatProblem(
        initial=case.start_temperature,
        solids=solids,
        zones=zones,
        schedule=schedule,
        heating=heating,
        cooling=cooling,
        contacts=[contact(case.lining, timeline, covered, f"{lining}_face", body.normal)] if touching else [],
        probes={**body.probes, FACE: Probe(body.face, tuple(body.solids))},
        surfaces={FACE_MEAN.name: Place("band", whole)},
    )
