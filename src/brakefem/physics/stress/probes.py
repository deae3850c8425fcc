"""Read stress at given points, and along lines.

Each point follows the strain of its cell with a plastic strain of its own. So one on the surface obeys the yield
condition, which a stress that is carried out from the quadrature points does not.
"""

from __future__ import annotations

import numpy as np

from brakefem.errors import InputError
from brakefem.meshes.cells import tabulate
from brakefem.meshes.locate import locate
from brakefem.physics.stress.assembly import Assembler
from brakefem.physics.stress.law import Law
from brakefem.physics.stress.readings import QUANTITIES, Points
from brakefem.physics.stress.system import Snapshot

LINE_POINTS = 101
"""Evenly along a line, with its ends. The trapezoidal rule then misses a mean by about 1e-4 of a smooth profile."""


class Probes:
    """Call `add` at every step. The probes come first, and then the points of the lines. Every rank gets all values."""

    def __init__(self, assembler: Assembler) -> None:
        self._body, self._size = assembler.body, assembler.forms.size
        body, problem = assembler.body, assembler.body.problem
        groups = [(f"probe.{name}", np.array([one.at]), one.regions) for name, one in problem.probes.items()]
        groups += [(name, np.linspace(one.start, one.end, LINE_POINTS), ()) for name, one in problem.lines.items()]
        d = body.mesh.dimension
        found = [(np.zeros((0, d)), np.zeros(0, dtype=int), np.zeros((0, d)))]
        for name, points, regions in groups:
            cells, reference = locate(body.mesh, points, regions)
            if (cells < 0).any():
                raise InputError(f"{name}: this lies outside the part whose stress is solved. Move it.")
            found.append((points, cells, reference))
        positions, cells, reference = (np.concatenate(column) for column in zip(*found, strict=True))
        self._cells, self._points, self._solids = cells, Points(positions), body.mesh.region_numbers()[cells] - 1
        self._law, self._plastic = body.law(1, self._solids), np.zeros((self._size, len(cells)))
        self._records, self._values = list[np.ndarray](), list[np.ndarray]()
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
        space, rows = self._body.space, self._rows
        values = np.zeros((1 + self._size + space.mesh.dimension, len(self._cells)))
        values[:, self._mine] = np.vstack(
            [
                np.einsum("pn,pn->p", self._heat_shapes, snapshot.kelvin[rows]),
                np.einsum("pq,ipq->ip", self._recovery, snapshot.strain[:, rows]),
                np.einsum("pn,pni->ip", self._shapes, snapshot.displacement[space.dofmap[rows]]),
            ]
        )
        values = space.total(values)
        read, self._plastic = self._respond(self._law, self._points, np.vstack([values, self._plastic]))
        self._values.append(read)
        self._records.append(np.vstack([values, self._plastic])[:, : len(self._body.problem.probes)].copy())

    def at_steps(self) -> np.ndarray:
        """As [step][quantity][point]."""
        return np.array(self._values)

    def between(self, places: np.ndarray) -> np.ndarray:
        """The same for the probes alone, at places that are counted in steps. Each starts from the step before it."""
        count, before = len(self._body.problem.probes), places.astype(int)
        records, shares = np.array(self._records).transpose(1, 0, 2), (places - before)[:, None]
        mixed = (1 - shares) * records[:, before] + shares * records[:, np.ceil(places).astype(int)]
        mixed[-self._size :] = records[-self._size :, before]
        law = self._body.law(1, np.tile(self._solids[:count], len(places)))
        points = Points(np.tile(self._points.positions[:count], (len(places), 1)))
        values = self._respond(law, points, mixed.reshape(len(mixed), law.count))[0]
        return values.reshape(len(QUANTITIES), len(places), count).transpose(1, 0, 2)

    def _respond(self, law: Law, points: Points, record: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The quantities and the new plastic strain, from temperature, strain, displacement and old plastic strain."""
        strain, displacement, plastic = np.split(record[1:], [self._size, -self._size])
        response = law.respond(law.at(record[0]), strain, plastic)
        return points.quantities(displacement, response), response.plastic
