"""Read stress at given points, and along lines.

Each point follows the strain of its cell with a plastic strain of its own. So one on the surface obeys the yield
condition, which a stress that is carried out from the quadrature points does not.
"""

from __future__ import annotations

import math

import numpy as np

from brakefem.errors import InputError
from brakefem.meshes.cells import tabulate
from brakefem.meshes.locate import locate
from brakefem.physics.stress.assembly import Assembler
from brakefem.physics.stress.readings import QUANTITIES, Points
from brakefem.physics.stress.system import Snapshot

LINE_POINTS = 101
"""Evenly along a line, with its ends. The trapezoidal rule then misses a mean by about 1e-4 of a smooth profile."""


class Probes:
    """Call `add` at every step, and then `read`. Every rank gets all values."""

    def __init__(self, assembler: Assembler) -> None:
        self._body, self._size = assembler.body, assembler.forms.size
        body, problem = assembler.body, assembler.body.problem
        groups = [(f"probe.{name}", np.array([one.at]), one.regions) for name, one in problem.probes.items()]
        groups += [(name, np.linspace(one.start, one.end, LINE_POINTS), ()) for name, one in problem.lines.items()]
        d = body.mesh.dimension
        found = [(np.zeros((0, d)), np.zeros(0, dtype=int), np.zeros((0, d)))]
        for name, points, regions in groups:
            within = np.concatenate([body.mesh.regions[one] for one in regions]) if regions else None
            cells, reference = locate(body.mesh, points, within)
            if (cells < 0).any():
                raise InputError(f"{name}: this lies outside the part whose stress is solved. Move it.")
            found.append((points, cells, reference))
        self._points, cells, reference = (np.concatenate(column) for column in zip(*found, strict=True))
        self._cells, self._records = cells, list[np.ndarray]()
        if not len(cells):
            return
        self._mine = body.rows[cells] >= 0
        self._rows, self._recovery = body.rows[cells[self._mine]], assembler.recovery(reference)[self._mine]
        self._shapes = tabulate(body.space.element, reference)[0][self._mine]
        child = cells % len(body.origins)
        inside = body.origins[child] + np.einsum("pk,pkd->pd", reference, body.axes[child])
        self._heat_shapes = tabulate(body.heat_element, inside)[0][self._mine]

    def at_corner(self) -> list[str]:
        """The probes in cells where the stress has no limit."""
        body = self._body
        return [name for name, sharp in zip(body.problem.probes, body.at_corner(self._cells), strict=False) if sharp]

    def add(self, snapshot: Snapshot) -> None:
        if not len(self._cells):
            return
        space, rows = self._body.space, self._rows
        values = np.zeros((1 + self._size + space.mesh.dimension, len(self._cells)))
        values[:, self._mine] = np.vstack(
            [
                np.einsum("pn,pn->p", self._heat_shapes, snapshot.kelvin[rows]),
                np.einsum("pq,ipq->ip", self._recovery, snapshot.strain[:, rows]),
                np.einsum("pn,pni->ip", self._shapes, snapshot.displacement[space.dofmap[rows]]),
            ]
        )
        self._records.append(space.total(values))

    def read(self, stations: np.ndarray) -> np.ndarray:
        """[station][quantity][point], at rising places that are counted in steps. Those of the steps are among them."""
        values = np.zeros((len(stations), len(QUANTITIES), len(self._cells)))
        if not len(self._cells):
            return values
        law, points = self._body.law(1, self._body.mesh.region_numbers()[self._cells] - 1), Points(self._points)
        plastic = np.zeros((self._size, len(self._cells)))
        for number, station in enumerate(stations.tolist()):
            low, high = self._records[int(station)], self._records[math.ceil(station)]
            mixed = low + station % 1 * (high - low)
            response = law.respond(law.at(mixed[0]), mixed[1 : 1 + self._size], plastic)
            values[number], plastic = points.quantities(mixed[1 + self._size :], response), response.plastic
        return values
