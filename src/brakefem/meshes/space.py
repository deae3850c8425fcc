"""The hand-over to DOLFINx: Lagrange elements on a mesh, shared among ranks."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np

from brakefem.meshes.cells import DIMENSION, even_element, subcell_nodes, tabulate
from brakefem.meshes.fenics import MPI, basix, dolfinx, ufl
from brakefem.meshes.mesh import Mesh


@cache
def abstract_space(shape: str, order: int, degree: int) -> Any:
    """The UFL space on which forms are written, once for all meshes of this shape and order."""
    geometry = basix.ufl.element("P", shape, order, basix.LagrangeVariant.equispaced, shape=(DIMENSION[shape],))
    return ufl.FunctionSpace(
        ufl.Mesh(geometry), basix.ufl.element("P", shape, degree, basix.LagrangeVariant.gll_warped)
    )


def _domain(mesh: Mesh, geometry: Any, comm: Any) -> Any:
    """In a periodic sector, twins are one vertex, so fields are continuous there. Each cell keeps its own points."""
    share = slice(None) if comm.rank == 0 else slice(0)
    if mesh.twins is None:
        return dolfinx.mesh.create_mesh(comm, mesh.cells[share], ufl.Mesh(geometry), mesh.points[share])
    kept, cells = np.unique(mesh.twins[mesh.vertices], return_inverse=True)
    straight = ufl.Mesh(basix.ufl.element("P", mesh.shape, 1, shape=(mesh.dimension,)))
    topology = dolfinx.mesh.create_mesh(
        comm, cells.reshape(mesh.vertices.shape)[share], straight, mesh.points[kept][share]
    ).topology
    own = mesh.cells[topology.original_cell_index]
    used, nodes = np.unique(own, return_inverse=True)
    places = dolfinx.mesh.create_geometry(
        dolfinx.common.IndexMap(comm, len(used)),
        nodes.reshape(own.shape).astype(np.int32),
        dolfinx.fem.coordinate_element(geometry.basix_element),
        mesh.points[used],
        used,
    )
    return dolfinx.mesh.Mesh(
        dolfinx.cpp.mesh.Mesh_float64(comm, topology._cpp_object, places._cpp_object), ufl.Mesh(geometry)
    )


@dataclass(frozen=True)
class Sampler:
    """Reads a field at fixed points. A point on another rank reads zero, so results are summed over ranks."""

    dofs: np.ndarray
    weights: np.ndarray
    gradient_weights: np.ndarray

    def values(self, field: np.ndarray) -> np.ndarray:
        return np.asarray((field[self.dofs] * self.weights).sum(axis=1))

    def gradients(self, field: np.ndarray) -> np.ndarray:
        return np.asarray(np.einsum("pn,pdn->pd", field[self.dofs], self.gradient_weights))


class Space:
    """A scalar Lagrange space. Every rank passes the same whole `mesh`, and keeps a part of it.

    A field is an array of `size` values: first the `owned` ones, then copies of those that other ranks own.
    """

    def __init__(self, mesh: Mesh, degree: int, comm: Any) -> None:
        self.mesh, self.degree, self.comm = mesh, degree, comm
        self.abstract = abstract_space(mesh.shape, mesh.order, degree)
        self.domain = _domain(mesh, self.abstract.ufl_domain().ufl_coordinate_element(), comm)
        self.functions = dolfinx.fem.functionspace(self.domain, self.abstract.ufl_element())
        self.element = self.abstract.ufl_element().basix_element
        self.index_map = self.functions.dofmap.index_map
        self.dofmap: np.ndarray = self.functions.dofmap.list
        self.owned: int = self.index_map.size_local
        self.size: int = self.owned + self.index_map.num_ghosts
        self.unknowns: int = self.index_map.size_global
        self.cell_numbers = np.asarray(self.domain.topology.original_cell_index)
        self._local = np.full(len(mesh.cells), -1, dtype=np.int32)
        self._local[self.cell_numbers] = np.arange(len(self.cell_numbers))
        self._exchange = dolfinx.la.vector(self.index_map) if comm.size > 1 else None

    def cells(self, *regions: str) -> np.ndarray:
        """This rank's cells of some regions."""
        local = self._local[np.concatenate([self.mesh.regions[name] for name in regions])]
        return np.sort(local[local >= 0])

    def facets(self, *boundaries: str) -> np.ndarray:
        """This rank's (cell, facet) pairs of some boundaries."""
        pairs = np.concatenate([self.mesh.boundaries[name] for name in boundaries]).astype(np.int32)
        pairs[:, 0] = self._local[pairs[:, 0]]
        return np.asarray(pairs[pairs[:, 0] >= 0])

    def boundary_dofs(self, *boundaries: str) -> np.ndarray:
        """The values on some boundaries, also where the facet itself is on another rank."""
        pairs, marks = self.facets(*boundaries), np.zeros(self.size)
        closure = np.array(self.element.entity_closure_dofs[self.mesh.dimension - 1])
        marks[self.dofmap[pairs[:, :1], closure[pairs[:, 1]]]] = 1
        return np.flatnonzero(self.scatter_forward(self.scatter_reverse(marks)))

    @cached_property
    def coordinates(self) -> np.ndarray:
        shapes = tabulate(even_element(self.mesh.shape, self.mesh.order), self.element.points)[0]
        points = np.zeros((self.size, self.mesh.dimension))
        points[self.dofmap] = shapes @ self.mesh.points[self.mesh.cells[self.cell_numbers]]
        return points

    def sampler(self, cells: np.ndarray, reference: np.ndarray) -> Sampler:
        """A reader for points that `locate` has found."""
        if not len(cells):
            nodes = self.dofmap.shape[1]
            return Sampler(np.zeros((0, nodes), int), np.zeros((0, nodes)), np.zeros((0, self.mesh.dimension, nodes)))
        if not len(self.dofmap):  # a rank without cells reads no value, and so zero
            count = len(cells)
            return Sampler(np.zeros((count, 0), int), np.zeros((count, 0)), np.zeros((count, self.mesh.dimension, 0)))
        local = self._local[cells]
        table = tabulate(self.element, reference, 1) * (local >= 0)[:, None]
        shapes = tabulate(even_element(self.mesh.shape, self.mesh.order), reference, 1)[1:]
        jacobian = np.einsum("kpn,pnd->pkd", shapes, self.mesh.points[self.mesh.cells[cells]])
        return Sampler(self.dofmap[local], table[0], np.linalg.solve(jacobian, table[1:].transpose(1, 0, 2)))

    def scatter_reverse(self, field: np.ndarray) -> np.ndarray:
        """Add each rank's contributions to the owner's value, in place."""
        if self._exchange is not None:
            self._exchange.array[:] = field
            self._exchange.scatter_reverse(dolfinx.la.InsertMode.add)
            field[:] = self._exchange.array
        return field

    def scatter_forward(self, field: np.ndarray) -> np.ndarray:
        """Give every copy its owner's value, in place."""
        if self._exchange is not None:
            self._exchange.array[:] = field
            self._exchange.scatter_forward()
            field[:] = self._exchange.array
        return field

    def total(self, values: Any) -> Any:
        """A number or an array, summed over ranks."""
        return self._reduce(values, MPI.SUM)

    def largest(self, values: Any) -> Any:
        return self._reduce(values, MPI.MAX)

    def _reduce(self, values: Any, operation: Any) -> Any:
        if self._exchange is None:
            return values
        buffer = np.array(values, dtype=float, order="C")
        self.comm.Allreduce(MPI.IN_PLACE, buffer, operation)
        return buffer if buffer.ndim else float(buffer)

    @cached_property
    def global_dofs(self) -> np.ndarray:
        return np.asarray(self.index_map.local_to_global(np.arange(self.size, dtype=np.int32)))

    @cached_property
    def _whole(self) -> tuple[np.ndarray, np.ndarray]:
        """A numbering that is the same on any number of ranks: the number of each global value, and the dofmap."""
        table = np.empty((len(self.mesh.cells), self.dofmap.shape[1]), dtype=np.int64)
        for cells, dofs in self.comm.allgather((self.cell_numbers, self.global_dofs[self.dofmap])):
            table[cells] = dofs
        number = np.argsort(np.argsort(np.unique(table, return_index=True)[1]))
        return number, number[table]

    @property
    def whole_dofmap(self) -> np.ndarray:
        """For every cell of the mesh, where its values are in what `gather` gives."""
        return self._whole[1]

    def gather(self, field: np.ndarray) -> np.ndarray:
        """The whole field on every rank, in an order that does not depend on the ranks. Leading axes are kept."""
        own = field[..., : self.owned]
        joined = np.concatenate(self.comm.allgather(own), axis=-1) if self.comm.size > 1 else own
        whole = np.empty_like(joined)
        whole[..., self._whole[0]] = joined
        return whole

    def part(self, whole: np.ndarray) -> np.ndarray:
        """This rank's part of what `gather` gave."""
        return np.asarray(whole[..., self._whole[0][self.global_dofs]])

    def linear_mesh(self) -> Mesh:
        """First-order cells whose points are the values of `gather`, for pictures and files."""
        pattern = subcell_nodes(self.mesh.shape, self.degree)
        cells, each = self._whole[1][:, pattern].reshape(-1, pattern.shape[1]), np.arange(len(pattern))
        regions = {name: (old[:, None] * len(pattern) + each).ravel() for name, old in self.mesh.regions.items()}
        return Mesh(self.mesh.shape, 1, self.gather(self.coordinates.T).T, cells, regions, {})
