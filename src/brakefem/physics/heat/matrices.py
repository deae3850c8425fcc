"""The constant matrices of `forms`, assembled by DOLFINx once for each solve."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import Any

import numpy as np

from brakefem.meshes.fenics import MPI, PETSc, dolfinx
from brakefem.meshes.space import Space
from brakefem.physics.heat.forms import Term, forms_of
from brakefem.physics.heat.problem import Place
from brakefem.physics.job import silent

_NEARLY_ALL = 0.9
"""A block with this share of the whole pattern takes all of it, and so needs no index of its own."""
_CHUNK = 16_000
"""Entries at a time, which keeps temporary arrays within the processor's cache."""


class Block:
    """Some `matrices` that turn a law at the same few `dofs` into this rank's share of a whole vector.

    Each has a row of `entries`, which stand at the `slots` of the whole pattern, or without those fill it.
    """

    def __init__(self, pattern: Any, size: int, *entries: np.ndarray) -> None:
        used = np.logical_or.reduce([values != 0 for values in entries])
        self.slots: np.ndarray | None = None
        if used.sum() > _NEARLY_ALL * len(used) and pattern.indices.max() < size:
            self.dofs, self.entries, starts = np.arange(size), entries, pattern.indptr
            self.columns = pattern.indices.astype(PETSc.IntType, copy=False)
        else:
            self.slots = np.flatnonzero(used).astype(PETSc.IntType)
            columns, touched = pattern.indices[used], np.zeros(size, dtype=bool)
            touched[columns] = True
            self.dofs, self.columns = np.flatnonzero(touched), (np.cumsum(touched, dtype=PETSc.IntType) - 1)[columns]
            self.entries, starts = tuple(values[used] for values in entries), self.slots.searchsorted(pattern.indptr)
        starts, shape = starts.astype(PETSc.IntType), (size, len(self.dofs))
        self.matrices = [
            PETSc.Mat().createAIJWithArrays(shape, (starts, self.columns, values), comm=MPI.COMM_SELF)
            for values in self.entries
        ]

    def add_scaled(self, total: np.ndarray, *factors: np.ndarray) -> None:
        """Add each matrix to the entries of the whole pattern, with its columns times their `factors`."""
        for start in range(0, len(self.columns), _CHUNK):
            part = slice(start, start + _CHUNK)
            columns = self.columns[part].astype(np.intp)
            values = factors[0].take(columns) * self.entries[0][part]
            for factor, entries in zip(factors[1:], self.entries[1:], strict=True):
                values += factor.take(columns) * entries[part]
            if self.slots is None:
                total[part] += values
            else:
                np.add.at(total, self.slots[part].astype(np.intp), values)


class Assembler:
    """Each rank keeps the integrals over its own cells. They are added across ranks only when a system is solved.

    One that `remembers` serves several problems in turn, and integrates over each place once.
    """

    def __init__(self, space: Space, say: Callable[[str], None], remembers: bool = False) -> None:
        self._known: dict[Hashable, Any] | None = {} if remembers else None
        self.space, self._forms = space, forms_of(space, say if space.comm.rank == 0 else silent)
        dimension = space.mesh.dimension
        self._load = dolfinx.fem.Function(space.functions)
        self._weights, self._directions = (dolfinx.fem.Constant(space.domain, np.zeros(n)) for n in (2, dimension))
        space.domain.topology.create_connectivity(dimension - 1, dimension)
        self.pattern = dolfinx.fem.create_matrix(self._form("storage", True, np.arange(len(space.cell_numbers))))

    def _form(self, term: Term, inside: bool, entities: np.ndarray) -> Any:
        kind = dolfinx.fem.IntegralType.cell if inside else dolfinx.fem.IntegralType.exterior_facet
        forms = self._forms
        return dolfinx.fem.create_form(
            forms.terms[term],
            [self.space.functions] * forms.terms[term].ufcx_form.rank,
            self.space.domain,
            {kind: [(1, entities.astype(np.int32).ravel())]},
            {forms.load: self._load},
            {forms.weights: self._weights, forms.directions: self._directions},
        )

    def _over(self, term: Term, place: Place, directions: Sequence[float] = (1, 1, 1)) -> Any:
        self._weights.value[:] = place.measure.constant, place.measure.radial
        self._directions.value[:] = directions[: self.space.mesh.dimension]
        entities = self.space.cells(place.name) if place.inside else self.space.facets(place.name)
        return self._form(term, place.inside, entities)

    def entries(self, term: Term, places: Sequence[Place], directions: Sequence[float] = (1, 1, 1)) -> np.ndarray:
        """The matrix of a term over some places, as the entries of `pattern`. An exchange may be within a region."""
        self.pattern.data[:] = 0
        for place in places:
            own: Term = "storage" if term == "exchange" and place.inside else term
            dolfinx.fem.assemble_matrix(self.pattern, self._over(own, place, directions))
        return np.array(self.pattern.data)

    def block(self, terms: Sequence[Term], places: Sequence[Place], directions: Sequence[float] = (1, 1, 1)) -> Block:
        def make() -> Block:
            return Block(self.pattern, self.space.size, *(self.entries(term, places, directions) for term in terms))

        return self.once((*terms, *places, *directions), make)

    def once[T](self, key: Hashable, make: Callable[[], T]) -> T:
        """What `make` gives. Problems in turn share it, so none may change it."""
        if self._known is None:
            return make()
        if key not in self._known:
            self._known[key] = make()
        found: T = self._known[key]
        return found

    def load(self, places: Sequence[Place], shape: np.ndarray | float = 1.0) -> np.ndarray:
        """The integral of each shape function times `shape`."""

        def integrate() -> np.ndarray:
            self._load.x.array[:] = shape
            vector = np.zeros(self.space.size)
            for place in places:
                dolfinx.fem.assemble_vector(vector, self._over("source" if place.inside else "flux", place))
            return vector

        return integrate() if isinstance(shape, np.ndarray) else self.once(("load", *places, shape), integrate)
