"""A run's fields as DOLFINx functions, with their mesh, its tags and its measures. All ranks make them together."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from brakefem.errors import suggest
from brakefem.meshes.cells import even_element, tabulate
from brakefem.meshes.fenics import MPI, basix, dolfinx, ufl
from brakefem.meshes.space import abstract_space
from brakefem.physics.fem.measure import Measure
from brakefem.postprocess.functions.stored import Discretisation, SolvedField, read_solved

_RAISED = 3
"""A revolved potential is a polynomial over a radius, which elements of so many more degrees stand in for."""


class Domain:
    """A `dolfinx.mesh.Mesh` in metres, with a layer of ghost cells. Periodic ends are plain boundaries of it.

    `regions` gives each name's value in `cell_tags`. Boundaries may overlap, so `boundaries` gives each name a tuple of
    values in `facet_tags`.
    """

    def __init__(self, stored: Discretisation, comm: Any) -> None:
        self._stored, whole, share = stored, stored.mesh, slice(None) if comm.rank == 0 else slice(0)
        geometry = abstract_space(whole.shape, whole.order, 1).ufl_domain().ufl_coordinate_element()
        partitioner = dolfinx.mesh.create_cell_partitioner(dolfinx.mesh.GhostMode.shared_facet, 2)
        cells, points = whole.cells[share].astype(np.int64), whole.points[share]
        self.mesh = mesh = dolfinx.mesh.create_mesh(comm, cells, ufl.Mesh(geometry), points, partitioner)
        topology, dimension = mesh.topology, whole.dimension
        self.original_cells = here = np.asarray(topology.original_cell_index)
        self.regions = {name: number for number, name in enumerate(whole.regions, 1)}
        self.cell_tags = dolfinx.mesh.meshtags(
            mesh, dimension, np.arange(len(here), dtype=np.int32), whole.region_numbers()[here]
        )

        topology.create_connectivity(dimension - 1, dimension)
        topology.create_connectivity(dimension, dimension - 1)
        local = np.full(len(whole.cells), -1, dtype=np.int32)
        local[here] = np.arange(len(here))
        pairs = {name: np.c_[local[one[:, 0]], one[:, 1]].astype(np.int32) for name, one in whole.boundaries.items()}
        self.boundaries, self.facet_tags = self._tagged(local)

        owned = topology.index_map(dimension).size_local
        inside = (np.sort(local[cells]) for cells in whole.regions.values())
        self._cells = [(i, one[(one >= 0) & (one < owned)]) for i, one in enumerate(inside, 1)]
        self._facets = [
            (i, one[(one[:, 0] >= 0) & (one[:, 0] < owned)].ravel()) for i, one in enumerate(pairs.values(), 1)
        ]

    def _tagged(self, local: np.ndarray) -> tuple[dict[str, tuple[int, ...]], Any]:
        """One tag for each set of boundaries that some facet lies in."""
        whole, dimension = self._stored.mesh, self._stored.mesh.dimension
        pairs = np.concatenate([np.zeros((0, 2), dtype=int), *whole.boundaries.values()])
        _, facet = np.unique(np.sort(whole.facet_vertices(pairs), axis=1), axis=0, return_inverse=True)
        member = np.zeros((facet.max(initial=-1) + 1, len(whole.boundaries)), dtype=bool)
        member[facet, np.repeat(np.arange(member.shape[1]), [len(one) for one in whole.boundaries.values()])] = True
        sets, tag = np.unique(member, axis=0, return_inverse=True)
        names = {
            name: tuple((np.flatnonzero(one) + 1).tolist()) for name, one in zip(whole.boundaries, sets.T, strict=True)
        }
        of_cell, mine = self.mesh.topology.connectivity(dimension, dimension - 1), local[pairs[:, 0]] >= 0
        numbers, first = np.unique(
            of_cell.array[of_cell.offsets[local[pairs[mine, 0]]] + pairs[mine, 1]], return_index=True
        )
        return names, dolfinx.mesh.meshtags(
            self.mesh, dimension - 1, numbers, (tag[facet][mine][first] + 1).astype(np.int32)
        )

    def dx(self, region: str) -> Any:
        """The UFL measure of a region."""
        return ufl.Measure("dx", self.mesh, _number(region, self.regions, "region"), subdomain_data=self._cells)

    def ds(self, boundary: str) -> Any:
        """The UFL measure of a boundary. One that lies inside the mesh is taken from one side, and so needs no dS."""
        return ufl.Measure("ds", self.mesh, _number(boundary, self.boundaries, "boundary"), subdomain_data=self._facets)

    def weight(self, region: str) -> Any:
        """The real volume for each unit of a region's `dx`, in UFL. It holds revolving, symmetry and coverage."""
        _number(region, self._stored.measures, "solid region")
        measure = self._stored.measures[region]
        constant, radial = (dolfinx.fem.Constant(self.mesh, float(one)) for one in (measure.constant, measure.radial))
        return Measure(constant, radial).at(ufl.SpatialCoordinate(self.mesh)[0])


def _number(name: str, names: Collection[str], kind: str) -> int:
    if name not in names:
        raise KeyError(f"There is no {kind} '{name}'. {suggest(str(name), names)}")
    return list(names).index(name) + 1


class FunctionSeries(Sequence[Any]):
    """A new `dolfinx.fem.Function` in `unit` for each of the `steps`. `peak` is the index of the one in the report."""

    def __init__(self, name: str, field: SolvedField, domain: Domain) -> None:
        self._name, self._field, self.domain = name, field, domain
        self.unit, self.steps, self.step_unit, self.peak = field.unit, field.steps, field.step_unit, field.peak

    def _element(self, more: int) -> Any:
        stored = self._field.on
        return abstract_space(stored.mesh.shape, stored.mesh.order, stored.degree + more).ufl_element()

    @cached_property
    def space(self) -> Any:
        element, shape = self._element(0 if self._field.offset is None else _RAISED), self._field.values.shape[2:]
        return dolfinx.fem.functionspace(
            self.domain.mesh, basix.ufl.blocked_element(element, shape) if shape else element
        )

    def __len__(self) -> int:
        return len(self.steps)

    def __getitem__(self, step: Any) -> Any:
        if isinstance(step, slice):
            return [self[one] for one in range(len(self))[step]]
        field, mesh, cells = self._field, self._field.on.mesh, self.domain.original_cells
        values = field.values[step][field.on.dofmap[cells]]
        if field.offset is not None:
            nodes = self._element(_RAISED).basix_element.points
            radii = mesh.points[mesh.cells[cells], 0] @ tabulate(even_element(mesh.shape, mesh.order), nodes)[0].T
            values = values @ tabulate(self._element(0).basix_element, nodes)[0].T / (radii + field.offset)
        function = dolfinx.fem.Function(self.space, name=self._name)
        function.x.array.reshape(-1, *field.values.shape[2:])[self.space.dofmap.list] = values
        return function

    def __repr__(self) -> str:
        return f"<Functions of {self._name} in {self.unit or 'no unit'}: {len(self)} steps>"


class Functions(dict[str, FunctionSeries]):
    def __missing__(self, name: str) -> FunctionSeries:
        raise KeyError(f"There is no field '{name}'. {suggest(str(name), self)}")


def open_functions(folder: Path, comm: Any = None) -> Mapping[str, FunctionSeries]:
    """Fields that were solved on one mesh share its `Domain`, and so may stand in one form."""
    fields = read_solved(folder)
    shared = dict.fromkeys(field.on for field in fields.values())
    domains = {stored: Domain(stored, MPI.COMM_WORLD if comm is None else comm) for stored in shared}
    return Functions({name: FunctionSeries(name, field, domains[field.on]) for name, field in fields.items()})
