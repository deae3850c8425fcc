"""A contact problem on one space, as the heat solver's `Distributor`. Its memory is the wear at each station."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from brakefem.meshes.mesh import Mesh
from brakefem.meshes.space import Space
from brakefem.physics.contact.influence import Influences, influences_of
from brakefem.physics.contact.pressing import Pressing
from brakefem.physics.contact.problem import ContactProblem, RunIn
from brakefem.physics.contact.stations import Stations, stations_of
from brakefem.physics.heat.distribution import DistributionState
from brakefem.physics.stress.law import ROOM

LEAST_FRICTION = 1e-3
"""A table that falls to zero would leave no pressure that gives the torque."""


@dataclass(frozen=True)
class SolvedPressure:
    """A contact problem as the `distribution` of a heat problem. `kept` holds the influences of the last mesh."""

    problem: ContactProblem
    kept: dict[tuple[Mesh, int], Influences] = field(default_factory=dict)

    def with_changes(self, **changes: Any) -> SolvedPressure:
        """With another load or wear. It shares the influences."""
        return replace(self, problem=replace(self.problem, **changes))

    def on(self, space: Space, initial: float) -> Rubbing:
        problem, key = self.problem, (space.mesh, space.degree)
        stations = stations_of(space, problem.rotor.face, problem.across, problem.measure)
        if key not in self.kept:
            self.kept.clear()
            self.kept[key] = influences_of(problem, space, stations, initial)
        return Rubbing(problem, space, initial, stations, self.kept[key])


class Rubbing:
    """Its readings are the rise, the pressure and the wear at the stations, one after the other."""

    def __init__(
        self, problem: ContactProblem, space: Space, initial: float, stations: Stations, influences: Influences
    ) -> None:
        self.problem, self._space, self._initial, self.stations = problem, space, initial, stations
        self.covered, self.levers = stations.areas * problem.coverage(stations.points), problem.lever(stations.points)
        self._own = np.full(space.unknowns, -1)
        """For each place of a gathered field, that in this rank's, if it owns it."""
        self._own[space.part(np.arange(space.unknowns))[: space.owned]] = np.arange(space.owned)
        self._face = self.nodes(problem.rotor.face)
        self._swellings = []
        for one in influences.swellings:
            mine = self._own[one.nodes] >= 0
            self._swellings.append(replace(one, nodes=self._own[one.nodes[mine]], matrix=one.matrix[:, mine].copy()))
        lining, sides = problem.lining, stations.senses * stations.senses[0]
        self._bed = np.full(len(sides), 1 / lining.stiffness if lining.stiffness else 0.0)
        if lining.stiffness_shape:
            shape = lining.stiffness_shape(stations.places, sides)
            for face in stations.faces:
                self._bed[face] *= np.average(shape[face], weights=self.covered[face]) / shape[face]
        self._wear_shape = lining.wear_shape(stations.places, sides) if lining.wear_shape else 1.0
        self._pressing = Pressing(stations, self.covered, influences.compliance, problem.lining.pivot)
        self.start = self._initial_wear(influences.compliance)

    def _initial_wear(self, compliance: np.ndarray | None) -> np.ndarray:
        stations, lining, worn = self.stations, self.problem.lining, np.zeros(len(self.covered))
        if isinstance(lining.worn, RunIn):
            # Wear keeps pace with the holder where r·p is one of its movements, as on a bed of compliance r.
            steady = Pressing(stations, self.covered, None, lining.pivot)
            pressure = steady.solve(worn, self.levers, self.levers, lining.worn.moment)
            worn = -(self._bed * pressure if compliance is None else compliance @ (stations.areas * pressure))
            return np.asarray(worn - worn.min())
        for number, face in enumerate(stations.faces if lining.worn else ()):
            worn[face] = lining.worn[min(number, len(lining.worn) - 1)].at(stations.places[face])
        return worn

    def nodes(self, boundary: str) -> tuple[np.ndarray, np.ndarray]:
        problem = self.problem
        opposite = boundary != problem.rotor.face
        own = self._own[stations_of(self._space, boundary, problem.across, problem.measure, opposite).nodes]
        assert len(own) == len(self.covered)
        return own[own >= 0], np.flatnonzero(own >= 0)

    def at(self, rise: np.ndarray, time: float, base: np.ndarray, span: float) -> DistributionState:
        """The wear of this very stage, span·k_w·f·p·ω·r, is in proportion to p, and so acts as one more compliance."""
        load, (face, bulge) = self.problem.load(time), np.zeros((2, len(base)))
        face[self._face[1]] = rise[self._face[0]]
        for one in self._swellings if load.torque else ():
            local = rise[one.nodes]
            if one.expansion.is_constant:
                bulge += one.expansion.y[0] * (one.matrix @ local)
            else:
                hot = one.expansion.at(local + self._initial) * (local + self._initial - ROOM)
                bulge += one.matrix @ (hot - one.expansion(self._initial) * (self._initial - ROOM))
        face, bulge = self._space.total((face, bulge))
        if not load.torque or not np.isfinite(bulge).all():  # the heat solver rejects a step that overflows
            return DistributionState(
                self.covered / self.covered.sum(), base, 0 * base, np.concatenate([face, 0 * base, base])
            )
        grip = np.maximum(load.friction.at(face + self._initial), LEAST_FRICTION) * self.levers
        wearing = self.problem.lining.wear.at(face + self._initial) * self._wear_shape
        wearing *= grip * (load.power / load.torque)
        pressure = self._pressing.solve(bulge - base, self._bed + span * wearing, grip, load.torque)
        torques, drift = grip * pressure * self.covered, wearing * pressure
        wear = base + span * drift
        return DistributionState(torques / torques.sum(), wear, drift, np.concatenate([face, pressure, wear]))
