"""Follow a lattice of points in every cell, its surface included, for extremes and for what a cycle does.

As probes do, these points follow the strain of their cell with a plastic strain of their own.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from brakefem.meshes.cells import even_element, tabulate
from brakefem.physics.stress.assembly import Assembler
from brakefem.physics.stress.law import norm
from brakefem.physics.stress.problem import Zone
from brakefem.physics.stress.readings import DISPLACEMENTS, QUANTITIES, Points
from brakefem.physics.stress.system import Snapshot

_MISES = QUANTITIES.index("von_mises")


@dataclass(frozen=True)
class Cycles:
    """The worst of a zone's points, as strains of a bar.

    In each cycle the plastic strain has changed by `growth`, and has travelled `flow` to and fro. Both tend to zero
    where the body shakes down. `strain_range` is that of the last cycle, elastic and plastic together.
    """

    growth: np.ndarray
    flow: np.ndarray
    strain_range: float


class Survey:
    """Call `add` at every step. `values` then holds the quantities at this rank's points, as [quantity][point]."""

    def __init__(self, assembler: Assembler) -> None:
        self._body = body = assembler.body
        self.lattice = even_element(body.mesh.shape, body.space.degree + (body.mesh.dimension == 2))
        reference = self.lattice.points
        self.points, self._law = Points(body.positions(reference)), body.law(len(reference))
        self._recovery, self._heat_shapes = assembler.recovery(reference).T, body.heat_shapes(reference)
        self._shapes = tabulate(body.space.element, reference)[0].T
        self._sharp = np.repeat(body.at_corner(body.cells), len(reference))
        self.all_corner: list[str] = []
        """The zones that have no cell away from a corner, and so keep them all."""
        self._zones = [self._members(name, zone) for name, zone in body.problem.zones.items()]
        self._plastic = self._uniaxial = np.zeros((assembler.forms.size, self._law.count))
        self._extremes, self._cycles = list[np.ndarray](), list[np.ndarray]()
        self._corner_peak = (0.0, np.zeros(body.mesh.dimension))
        self.begin_cycle()

    def _members(self, name: str, zone: Zone) -> tuple[np.ndarray, np.ndarray]:
        """A zone's points, and those of them that are away from corners."""
        body = self._body
        inside = np.array([region in zone.regions for region in body.problem.solids])[body.solids]
        marks = np.full((len(body.cells), self.lattice.dim), not zone.boundary)
        if zone.boundary:
            facets = body.space.facets(zone.boundary)
            closure = np.array(self.lattice.entity_closure_dofs[body.mesh.dimension - 1])
            marks[facets[:, :1], closure[facets[:, 1]]] = True
        points = np.flatnonzero(marks & inside[:, None])
        regular = points[~self._sharp[points]]
        if not body.space.total(len(regular)):
            self.all_corner.append(name)
            return points, points
        return points, regular

    def add(self, snapshot: Snapshot) -> None:
        body, count = self._body, self._law.count
        strain = (snapshot.strain @ self._recovery).reshape(len(snapshot.strain), count)
        properties = self._law.at(body.interpolate(snapshot.kelvin, self._heat_shapes))
        response = self._law.respond(properties, strain, self._plastic)
        nodal = snapshot.displacement.T.take(body.space.dofmap, axis=1)
        self.displacement = (nodal @ self._shapes).reshape(len(nodal), count)
        self.values, self._plastic = self.points.quantities(self.displacement, response), response.plastic
        self._flow[response.flowing] += response.flow
        # In a bar, the distance between two of these tensors is the difference of its strains.
        self._uniaxial = response.deviator * (math.sqrt(3 / 2) / properties.youngs) + math.sqrt(2 / 3) * self._plastic
        self._widen_range()

        extremes = np.empty((len(self._zones), 2, len(QUANTITIES)))
        for rows, (points, regular) in zip(extremes, self._zones, strict=True):
            for i, quantity in enumerate(QUANTITIES):  # a displacement is finite at a corner too
                values = self.values[i].take(points if quantity in DISPLACEMENTS else regular)
                rows[:, i] = values.max(initial=-np.inf), -values.min(initial=np.inf)
        self._extremes.append(extremes)
        mises = self.values[_MISES] * self._sharp
        if mises.max(initial=0.0) > self._corner_peak[0]:
            self._corner_peak = (float(mises.max()), self.points.positions[mises.argmax()])

    def begin_cycle(self) -> None:
        self._before, self._flow = self._plastic, np.zeros(self._law.count)
        self._ends, self._range = np.array([self._uniaxial, self._uniaxial]), np.zeros(self._law.count)

    def _widen_range(self) -> None:
        """Keep the two strains that lie farthest apart. That is exact while the strain keeps its direction."""
        first, second = (norm(end - self._uniaxial) for end in self._ends)
        wider = np.maximum(first, second) > self._range
        np.copyto(self._ends[0], self._uniaxial, where=wider & (first <= second))
        np.copyto(self._ends[1], self._uniaxial, where=wider & (first > second))
        self._range = np.maximum(self._range, np.maximum(first, second))

    def end_cycle(self) -> None:
        growth = norm(self._plastic - self._before)
        values = np.array([math.sqrt(2 / 3) * growth, math.sqrt(2 / 3) * self._flow, self._range])
        self._cycles.append(np.array([values[:, regular].max(axis=1, initial=0.0) for _, regular in self._zones]))

    def cycles(self) -> dict[str, Cycles]:
        worst = self._body.space.largest(np.array(self._cycles))
        return {
            name: Cycles(worst[:, i, 0], worst[:, i, 1], float(worst[-1, i, 2]))
            for i, name in enumerate(self._body.problem.zones)
        }

    def extremes(self) -> tuple[np.ndarray, np.ndarray]:
        """The highest and the lowest values over all ranks, each as [step][zone][quantity]."""
        extremes = self._body.space.largest(np.array(self._extremes))
        return extremes[:, :, 0], -extremes[:, :, 1]

    def corner_peak(self) -> tuple[float, np.ndarray]:
        """The highest von Mises stress in the cells that are left out, and the corner that is nearest to it."""
        stress, point = max(self._body.space.comm.allgather(self._corner_peak), key=lambda one: one[0])
        corners = self._body.corners.points
        return stress, corners[norm((corners - point).T).argmin()] if len(corners) else point
