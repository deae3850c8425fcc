"""The modes of conduction along a line, from the heat solver's own matrices."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from brakefem.geometry.blocks import Span
from brakefem.meshes.fenics import MPI
from brakefem.meshes.mesh import Mesh
from brakefem.meshes.space import Space
from brakefem.physics.fem.measure import Measure
from brakefem.physics.heat.matrices import Assembler
from brakefem.physics.heat.problem import Place

GAUSS_POINTS = 8
"""In each cell: exact for a mode of degree 4 times a load that is smooth there."""


class Line:
    """Solutions of −(w·φ′)′ = λ·w·φ with insulated ends and ∫w·φ² = 1, where w is the measure. `rates` holds λ.

    Every rank makes the whole line for itself.
    """

    def __init__(self, spans: Sequence[Span], degree: int, measure: Measure, say: Callable[[str], None]) -> None:
        from scipy.linalg import eigh  # slow to import, and no other model needs it

        ends = [span.start + (span.end - span.start) * span.shares() for span in spans]
        self.nodes, self.measure = np.concatenate([[spans[0].start], *ends]), measure
        count = len(self.nodes)
        points = np.c_[np.repeat(self.nodes, 2), np.tile([0.0, 1.0], count)]
        cells = 2 * np.arange(count - 1)[:, None] + [0, 2, 1, 3]
        strip = Mesh("quadrilateral", 1, points, cells, {"line": np.arange(count - 1)}, {})
        self._space = Space(strip, degree, MPI.COMM_SELF)
        build, place = Assembler(self._space, say), [Place("line", measure, True)]

        # The strip is one cell wide, and the values across it are tied together.
        x = self._space.coordinates[:, 0]
        rank = np.argsort(x)
        self._tied = np.argsort(rank) // (degree + 1)
        size, starts = self._tied.max() + 1, np.asarray(build.pattern.indptr)
        slots = np.repeat(self._tied, np.diff(starts)) * size + self._tied[build.pattern.indices]
        mass, conduction = (
            np.bincount(slots, build.entries(name, place, (1, 0, 0)), size * size).reshape(size, size)
            for name in ("storage", "conduction")
        )
        # Solved for 1/(λ + shift), since rounding in the finest cells would otherwise swamp the slow modes.
        shift = 1 / (np.ptp(self.nodes) * np.diff(self.nodes).min())
        inverses, shapes = eigh(mass, conduction + shift * mass)
        self.rates: np.ndarray = np.maximum(1 / inverses - shift, 0)
        self._shapes = shapes / np.sqrt(inverses)

    def at(self, x: np.ndarray) -> np.ndarray:
        """The modes as [x][mode]."""
        cells = np.clip(self.nodes.searchsorted(x) - 1, 0, len(self.nodes) - 2)
        shares = (x - self.nodes[cells]) / np.diff(self.nodes)[cells]
        sampler = self._space.sampler(cells, np.c_[shares, np.zeros(len(x))])
        weights = np.zeros((len(x), len(self.rates)))
        np.add.at(weights, (np.arange(len(x))[:, None], self._tied[sampler.dofs]), sampler.weights)
        return np.asarray(weights @ self._shapes)

    def project(self, function: Callable[[np.ndarray], np.ndarray]) -> np.ndarray:
        """The amplitude of each mode in functions that are given as [x][function]."""
        shares, weights = np.polynomial.legendre.leggauss(GAUSS_POINTS)
        halves = np.diff(self.nodes)[:, None] / 2
        x = (self.nodes[:-1, None] + halves * (1 + shares)).ravel()
        return np.asarray((self.at(x).T * (halves * weights).ravel() * self.measure.at(x)) @ function(x))
