"""The terms of the heat equation, each a constant matrix times a law at the nodes, and their derivatives."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from brakefem.meshes.fenics import MPI, PETSc
from brakefem.physics.heat.matrices import Block
from brakefem.physics.heat.properties import Properties


class Exchange(NamedTuple):
    """A cooled surface or a contact. Its power is booked on `account`, as far as it enters the values marked in `side`.

    Its law is q = h·(T∞ − T) + radiation·(T∞⁴ − T⁴), with `radiation` = ε·σ.
    """

    block: Block
    side: np.ndarray
    account: int
    radiation: float = 0.0


def _vector(array: np.ndarray) -> Any:
    """PETSc's view of an array."""
    return PETSc.Vec().createWithArray(array, comm=MPI.COMM_SELF)


class Terms:
    """On this rank's cells. The matrices of a solid are those of storage and of minus conduction.

    `surroundings` has two rows, with each exchange's coefficient h and the rise of its ambient.
    """

    def __init__(
        self, size: int, initial: float, solids: Sequence[tuple[Block, Properties]], exchanges: Sequence[Exchange]
    ) -> None:
        self._initial, self._sums = initial, np.zeros((2, size))
        self._solids = [(block.dofs, law, np.zeros((2, len(block.dofs)))) for block, law in solids]
        self._blocks = [block for block, _ in solids] + [one.block for one in exchanges]
        counts = [len(one.block.dofs) for one in exchanges]
        self._dofs = np.concatenate([np.zeros(0, dtype=int), *(one.block.dofs for one in exchanges)])
        self._exchange = np.repeat(np.arange(len(exchanges)), counts)
        self._accounts = np.array([one.account for one in exchanges], dtype=int)[self._exchange]
        self._radiation = np.array([one.radiation for one in exchanges])[self._exchange]
        self._fluxes, self._weights = np.zeros((2, len(self._dofs)))
        parts = [slice(end - count, end) for count, end in zip(counts, np.cumsum(counts), strict=True)]
        for one, part in zip(exchanges, parts, strict=True):
            one.block.matrices[0].multTranspose(_vector(one.side), _vector(self._weights[part]))
        laws = [row for *_, rows in self._solids for row in rows] + [self._fluxes[part] for part in parts]
        energy, inflow = map(_vector, self._sums)
        sums = [energy, inflow] * len(solids) + [inflow] * len(exchanges)
        matrices = [matrix for block in self._blocks for matrix in block.matrices]
        self._products = list(zip(matrices, map(_vector, laws), sums, strict=True))
        self._ends = np.cumsum([0, *map(len, laws)]).tolist()

    def evaluate(self, rise: np.ndarray, surroundings: np.ndarray, accounts: int) -> tuple[np.ndarray, np.ndarray]:
        """E and F as two rows, which the next call overwrites, and the power on each account. Radiation's is last."""
        for dofs, law, integrals in self._solids:
            law.integrals(rise[dofs], integrals)
        local, (coefficient, ambient) = rise[self._dofs], surroundings.take(self._exchange, axis=1)
        convected = coefficient * (ambient - local)
        radiated = self._radiation * (
            np.square(np.square(ambient + self._initial)) - np.square(np.square(local + self._initial))
        )
        np.add(convected, radiated, self._fluxes)
        powers = np.bincount(self._accounts, self._weights * convected, accounts).astype(float, copy=False)
        powers[-1] += self._weights @ radiated
        self._sums.fill(0.0)
        for matrix, nodal, total in self._products:
            matrix.multAdd(nodal, total, total)
        return self._sums, powers

    def slopes(self, rise: np.ndarray, surroundings: np.ndarray) -> np.ndarray:
        """The size of each law's derivative at each of its nodes, all in one row."""
        kelvin = np.abs(rise[self._dofs] + self._initial)
        exchanged = surroundings[0, self._exchange] + 4 * self._radiation * kelvin * kelvin * kelvin
        return np.concatenate([*(row for dofs, law, _ in self._solids for row in law.slopes(rise[dofs])), exchanged])

    def drift(self, slopes: np.ndarray, others: np.ndarray, backing: np.ndarray) -> float:
        """The largest ratio between two sets of slopes, with some `backing` added to those of each exchange."""
        added = np.full(len(slopes), 1e-100)
        added[len(slopes) - len(self._dofs) :] += backing[self._exchange]
        ratios = (slopes + added) / (others + added)
        return float(max(ratios.max(initial=1.0), 1 / ratios.min(initial=1.0)))

    def derivative(self, slopes: np.ndarray, storage: float, span: float, entries: np.ndarray) -> None:
        """Write the derivative of storage·E − span·F into the `entries` of the whole pattern."""
        entries.fill(0.0)
        laws = (slopes[start:end] for start, end in zip(self._ends, self._ends[1:], strict=False))
        for block in self._blocks:
            factors = (storage, -span) if len(block.entries) == 2 else (span,)
            parts = [
                (factor * next(laws)).take(block.columns) * one
                for factor, one in zip(factors, block.entries, strict=True)
            ]
            np.add.at(entries, block.slots, sum(parts[1:], parts[0]))
