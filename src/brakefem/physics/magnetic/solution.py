"""Solved fields, whole on every rank, and what is integrated from them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from brakefem.meshes.cells import even_element, subcells, tabulate
from brakefem.physics.magnetic.points import Model, Points, magnitude


@dataclass(frozen=True, eq=False)
class Solution:
    """The unknown as [state][value], for a row of states: steady currents, or times. Results are [state]..."""

    model: Model
    dofmap: np.ndarray
    values: np.ndarray
    currents: np.ndarray
    linkages: np.ndarray
    iterations: int

    @property
    def unknowns(self) -> int:
        return int(self.values.shape[1])

    def select(self, states: Sequence[int] | np.ndarray) -> Solution:
        return replace(self, values=self.values[states], currents=self.currents[states], linkages=self.linkages[states])

    def flux_density(self, points: Points) -> np.ndarray:
        return np.array([points.flux_density(state[self.dofmap[points.cells]]) for state in self.values])

    def flux(self, points: Points) -> np.ndarray:
        return np.array([points.flux(state[self.dofmap[points.cells]]) for state in self.values])

    @cached_property
    def _integrals(self) -> dict[str, np.ndarray]:
        """For each region and state: ∫H·B dV, the energy, and the share of the volume beyond the B-H table."""
        integrals = {}
        for name, medium in self.model.problem.media.items():
            points = self.model.quadrature(self.model.cells(name))
            dofs, volumes, rows = self.dofmap[points.cells], points.volumes, []
            for state in self.values:
                b = magnitude(points.flux_density(state[dofs]))
                field, density = medium.law.field_and_energy(b)
                work, energy = np.vdot(field * b, volumes), np.vdot(density, volumes)
                beyond = volumes[b > medium.law.table_end].sum() / volumes.sum()
                rows.append((work, energy, beyond))
            integrals[name] = np.array(rows).T
        return integrals

    def work(self, region: str) -> np.ndarray:
        """∫H·B dV. Over all regions it adds up to the current times the flux linkage."""
        return np.asarray(self._integrals[region][0])

    def beyond_table(self, region: str) -> np.ndarray:
        """The share of a region's volume in which B is above the end of its B-H table."""
        return np.asarray(self._integrals[region][2])

    @property
    def energy(self) -> np.ndarray:
        return np.asarray(sum(rows[1] for rows in self._integrals.values()))

    def work_balance(self) -> float:
        """The largest relative difference between ∫H·B dV and current times flux linkage, for steady states."""
        given, found = self.currents * self.linkages, sum(rows[0] for rows in self._integrals.values())
        return float(np.max(np.abs(found - given)[given > 0] / given[given > 0], initial=0))

    def on(self, finer: Model, dofmap: np.ndarray) -> np.ndarray:
        """The values on the same mesh or on its refinement, at the same or a higher degree."""
        mesh, nodes = self.model.mesh, finer.element.points
        if finer.mesh is not mesh:
            nodes = (tabulate(even_element(mesh.shape, 1), nodes)[0] @ subcells(mesh.shape, 2) / 2).reshape(-1, 2)
        shapes = tabulate(self.model.element, nodes)[0]
        values = np.zeros((len(self.values), dofmap.max() + 1))
        for fine, coarse in zip(values, self.values, strict=True):
            fine[dofmap] = (coarse[self.dofmap] @ shapes.T).reshape(dofmap.shape)
        return values
