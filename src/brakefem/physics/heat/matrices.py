"""The constant matrices of heat conduction, assembled by DOLFINx once for each solve."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from typing import Any

import numpy as np

from brakefem.meshes.fenics import dolfinx, ufl
from brakefem.meshes.space import Space
from brakefem.physics.fem.jit import compile_forms
from brakefem.physics.fem.measure import Measure
from brakefem.physics.heat.problem import Place

_NEARLY_ALL = 0.9
"""A block with this share of the whole pattern takes all of it, and so needs no index of its own."""
_compiled: dict[tuple[str, int, int], _Forms] = {}


class _Forms:
    """Mass, conduction and load forms for one kind of element. They hold no numbers, so every case shares them."""

    def __init__(self, space: Space, say: Callable[[str], None]) -> None:
        functions, mesh = space.abstract, space.mesh
        domain = functions.ufl_domain()
        u, v = ufl.TrialFunction(functions), ufl.TestFunction(functions)
        self.shape, self.numbers = ufl.Coefficient(functions), ufl.Constant(domain, (5,))
        weight = Measure(self.numbers[0], self.numbers[1]).at(ufl.SpatialCoordinate(domain)[0])
        rule = {"quadrature_degree": 2 * space.degree + 2 * mesh.order - 1}
        dx, ds = (ufl.Measure(kind, domain, subdomain_id=1, metadata=rule) for kind in ("dx", "ds"))
        flow = sum(self.numbers[2 + i] * weight * u.dx(i) * v.dx(i) for i in range(mesh.dimension))
        forms = {
            ("mass", True): weight * u * v * dx,
            ("mass", False): weight * u * v * ds,
            ("conduction", True): flow * dx,
            ("load", True): weight * self.shape * v * dx,
            ("load", False): weight * self.shape * v * ds,
        }
        self.compiled = dict(
            zip(
                forms,
                compile_forms(list(forms.values()), say, f"the forms of heat for degree {space.degree}"),
                strict=True,
            )
        )


class Block:
    """Matrices in compressed rows that touch the same few values: `dofs` of this rank's part.

    `entries` has a row for each matrix, which ends in three spare zeros. They stand at `slots` of the whole pattern,
    or without those fill it.
    """

    def __init__(self, pattern: Any, size: int, entries: list[np.ndarray]) -> None:
        used = np.logical_or.reduce([values != 0 for values in entries])
        self.slots: np.ndarray | None = None
        if used.sum() > _NEARLY_ALL * len(used):
            self.dofs, self.starts, self.columns = np.arange(size), pattern.indptr, pattern.indices
            if self.columns.max() >= size:  # columns that only other ranks fill
                self.columns = np.minimum(self.columns, size - 1)
        else:
            self.slots = np.flatnonzero(used).astype(np.int32)
            starts, columns = np.searchsorted(self.slots, pattern.indptr), pattern.indices[self.slots]
            touched = np.diff(starts) > 0
            touched[columns] = True
            self.dofs = np.flatnonzero(touched)
            self.starts = np.append(starts[self.dofs], len(self.slots))
            self.columns = (np.cumsum(touched, dtype=np.int32) - 1)[columns]
            entries = [values[self.slots] for values in entries]
        self.entries = np.zeros((len(entries), len(self.columns) + 3))
        for row, values in zip(self.entries, entries, strict=True):
            row[:-3] = values

    def times(self, field: np.ndarray) -> np.ndarray:
        """The first matrix times a field, at `dofs`."""
        rows = np.repeat(np.arange(len(self.dofs)), np.diff(self.starts))
        return np.bincount(rows, self.entries[0, :-3] * field[self.dofs][self.columns], len(self.dofs))


class Assembler:
    """Each rank keeps the integrals over its own cells. They are added across ranks only when a system is solved.

    One that `remembers` serves several problems in turn, and integrates over each place once.
    """

    def __init__(self, space: Space, say: Callable[[str], None], remembers: bool = False) -> None:
        self._known: dict[Hashable, np.ndarray] | None = {} if remembers else None
        kind = (space.mesh.shape, space.mesh.order, space.degree)
        if kind not in _compiled:
            _compiled[kind] = _Forms(space, say if space.comm.rank == 0 else lambda _: None)
        self.space, self._forms = space, _compiled[kind]
        self._shape = dolfinx.fem.Function(space.functions)
        self._numbers = dolfinx.fem.Constant(space.domain, np.zeros(5))
        dimension = space.mesh.dimension
        space.domain.topology.create_connectivity(dimension - 1, dimension)
        self.pattern = dolfinx.fem.create_matrix(self._form("mass", True, np.arange(len(space.cell_numbers))))

    def _form(self, name: str, inside: bool, entities: np.ndarray) -> Any:
        kind = dolfinx.fem.IntegralType.cell if inside else dolfinx.fem.IntegralType.exterior_facet
        return dolfinx.fem.create_form(
            self._forms.compiled[name, inside],
            [self.space.functions] * (1 if name == "load" else 2),
            self.space.domain,
            {kind: [(1, entities.astype(np.int32).ravel())]},
            {self._forms.shape: self._shape},
            {self._forms.numbers: self._numbers},
        )

    def _over(self, name: str, place: Place, directions: Sequence[float] = (1, 1, 1)) -> Any:
        self._numbers.value[:] = [place.measure.constant, place.measure.radial, *directions]
        entities = self.space.cells(place.name) if place.inside else self.space.facets(place.name)
        return self._form(name, place.inside, entities)

    def entries(self, name: str, places: Sequence[Place], directions: Sequence[float] = (1, 1, 1)) -> np.ndarray:
        """The "mass" or "conduction" matrix over some places, as the entries of `pattern`."""

        def integrate() -> np.ndarray:
            self.pattern.data[:] = 0
            for place in places:
                dolfinx.fem.assemble_matrix(self.pattern, self._over(name, place, directions))
            return np.array(self.pattern.data)

        return self._once((name, *places, *directions), integrate)

    def _once(self, key: Hashable, integrate: Callable[[], np.ndarray]) -> np.ndarray:
        if self._known is None:
            return integrate()
        if key not in self._known:
            self._known[key] = integrate()
        return self._known[key].copy()

    def block(self, *entries: np.ndarray) -> Block:
        return Block(self.pattern, self.space.size, list(entries))

    def load(self, places: Sequence[Place], shape: np.ndarray | float = 1.0) -> np.ndarray:
        """The integral of each shape function times `shape`."""

        def integrate() -> np.ndarray:
            self._shape.x.array[:] = shape
            vector = np.zeros(self.space.size)
            for place in places:
                dolfinx.fem.assemble_vector(vector, self._over("load", place))
            return vector

        return integrate() if isinstance(shape, np.ndarray) else self._once(("load", *places, shape), integrate)
