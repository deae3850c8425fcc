"""The elements on a lattice, and the numbering of their unknowns. This needs no FEniCSx.

Ω has Lagrange elements. T has Nédélec's edge elements: each component is of one degree less along its own axis, and
may jump there. The edges along the motion carry nothing. That is a complete gauge, since a conductor that is the same
all along its motion has no current that is so too.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from brakefem.materials.magnetisation import Magnetisation
from brakefem.physics.magnetic.eddy.dissection import dissected
from brakefem.physics.magnetic.eddy.problem import EddyProblem

FIELDS = (None, 0, 2)
"""Ω, T along x and T along z: for each, the axis along which it may jump."""
_FACES = {"inner": (0, 0), "outer": (0, -1), "low": (2, 0), "high": (2, -1)}
_USUAL_TOLERANCE, _SATURATED = 0.02, 1.8
"""That a lattice of fineness 1 holds in one refinement, and the T of iron in a skin."""
_BYTES_AT_REST, _FACTOR_BYTES, _ENTRY_BYTES = 250e6, 350, 75
"""Of the libraries, of the factors for each unknown to the power 4/3, and of each entry of a cell's matrix."""


def level_of(level: int) -> tuple[int, float]:
    """The degree, and by how much the cells are finer than at first."""
    return min(2 + level, 4), 1.5 ** max(level - 2, 0)


def first_fineness(tolerance: float) -> float:
    """A loose tolerance starts from a coarser lattice. A tight one raises the degree, which gains more."""
    return min(math.pow(_USUAL_TOLERANCE / tolerance, 1 / 4), 1.0)


def skin_of(law: Magnetisation, conductivity: float, frequency: float) -> float:
    """At an angular frequency. Iron counts as saturated, as it is in the skin of any brake."""
    permeability = _SATURATED / float(law.field(_SATURATED))
    return math.sqrt(2 / (frequency * conductivity * permeability))


@cache
def gauss(count: int) -> tuple[np.ndarray, np.ndarray]:
    """The points and weights between 0 and 1."""
    points, weights = legendre.leggauss(count)
    return (points + 1) / 2, weights / 2


def nodes(degree: int, jumps: bool = False) -> np.ndarray:
    """Of an element along one axis: Gauss's points where it may jump, and otherwise Lobatto's."""
    inner = np.sort(legendre.Legendre.basis(degree).deriv().roots().real)
    return gauss(degree)[0] if jumps else np.r_[0, (inner + 1) / 2, 1]


class Points(NamedTuple):
    """A rule of quadrature: for each axis, its `shares` of a cell and their `weights`."""

    shares: Sequence[np.ndarray]
    weights: Sequence[np.ndarray]

    @classmethod
    def of(cls, degree: int) -> Points:
        """Gauss's, with one point fewer along the motion. That keeps the equations stable: see `forms`."""
        return cls(*zip(gauss(degree + 1), gauss(degree), gauss(degree + 1), strict=True))

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(map(len, self.shares))

    def resampling(self, wanted: Sequence[np.ndarray]) -> np.ndarray:
        """The matrix from a polynomial's values at these points to those at other shares."""
        x, y, z = (
            np.linalg.solve(*(legendre.legvander(2 * at - 1, len(known) - 1).T for at in (known, other))).T
            for known, other in zip(self.shares, wanted, strict=True)
        )
        return np.kron(np.kron(x, y), z)


class Numbering(NamedTuple):
    """For each cell and each of its values, the `unknown` and the `sign` with which it counts. A zero has -1.

    `places` are those of the unknowns along each axis, in half cells.
    """

    unknown: np.ndarray
    sign: np.ndarray
    places: np.ndarray

    @property
    def total(self) -> int:
        return int(self.places.shape[1])

    def for_elimination(self) -> Numbering:
        order = dissected(self.places)
        return Numbering(np.append(order.argsort(), -1)[self.unknown], self.sign, self.places[:, order])


def numbering(problem: EddyProblem, degree: int) -> Numbering:
    """T along the conductor's surface is zero, so that no current leaves it."""
    shape, unknowns, signs, halves, count = problem.lattice.shape, [], [], [], 0
    ideal, insulating = problem.by_cell(lambda body: body.ideal) > 0, problem.conductivity == 0
    for own in FIELDS:
        x, y, z = (degree * np.arange(n)[:, None] + np.arange(degree + (axis != own)) for axis, n in enumerate(shape))
        x, y, z = x[:, None, None, :, None, None], y[:, None, None, :, None], z[:, None, None, :]
        free = np.ones((x.max() + 1, y.max(), z.max() + 1), dtype=bool)
        places = np.ravel_multi_index((x, y, z), free.shape, mode="wrap")
        signs.append(np.broadcast_to(np.where(y == y.max(), problem.sign, 1), places.shape).reshape(len(ideal), -1))
        places = places.reshape(len(ideal), -1)
        free.ravel()[places[ideal if own is None else insulating]] = False
        for axis, end in (_FACES[side] for side in problem.grounded):
            if axis != own:
                free.swapaxes(0, axis)[end] = False
        unknowns.append(np.where(free.ravel(), count + np.cumsum(free) - 1, -1)[places])
        count += int(free.sum())
        lines = enumerate(np.nonzero(free))
        halves.append([2 * (at // degree) + ((at % degree > 0) | (axis == own)) for axis, at in lines])
    return Numbering(np.hstack(unknowns), np.hstack(signs), np.hstack(halves))


def size_of(problem: EddyProblem, degree: int) -> tuple[int, float]:
    """The unknowns, and the bytes that their solve takes."""
    numbers, conducting = numbering(problem, degree), np.count_nonzero(problem.conductivity)
    entries = conducting * numbers.unknown.shape[1] ** 2 + (problem.lattice.count - conducting) * (degree + 1) ** 6
    return numbers.total, _BYTES_AT_REST + _FACTOR_BYTES * math.pow(numbers.total, 4 / 3) + _ENTRY_BYTES * entries
