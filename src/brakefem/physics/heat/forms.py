"""The weak form of heat conduction. For all test functions v,

    d/dt ∫ H·v dx + ∫ (D·∇Θ)·∇v dx = ∫ q·v ds + ∫ s·v dx,

with the enthalpy H(T) = ∫ρc dT, Kirchhoff's potential Θ(T) = ∫k dT, the flux q(T, t) into the surface, and a source s.
D scales the conductivity along each axis. H, Θ and q are interpolated in the elements of T, so the equation is linear
in each of them: every term is a constant matrix times a law at the nodes.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, Literal, NamedTuple

from brakefem.meshes.fenics import ufl
from brakefem.meshes.space import Space
from brakefem.physics.fem.jit import compile_forms
from brakefem.physics.fem.measure import Measure

Term = Literal["storage", "conduction", "exchange", "source", "flux"]


class Forms(NamedTuple):
    """The compiled terms, and what stands in them for the `load`, the measure's `weights` and D's `directions`."""

    terms: dict[Term, Any]
    load: Any
    weights: Any
    directions: Any


_compiled: dict[tuple[str, int, int], Forms] = {}


def forms_of(space: Space, say: Callable[[str], None]) -> Forms:
    """They hold no numbers, so all cases with one kind of element share them."""
    kind = (space.mesh.shape, space.mesh.order, space.degree)
    if kind in _compiled:
        return _compiled[kind]
    V, mesh = space.abstract, space.abstract.ufl_domain()
    H = Theta = q = ufl.TrialFunction(V)
    v, load = ufl.TestFunction(V), ufl.Coefficient(V)
    weights, directions = ufl.Constant(mesh, (2,)), ufl.Constant(mesh, (space.mesh.dimension,))
    w = Measure(weights[0], weights[1]).at(ufl.SpatialCoordinate(mesh)[0])  # 2πr in a body of revolution
    rule = {"quadrature_degree": 2 * space.degree + 2 * space.mesh.order - 1}
    dx, ds = (ufl.Measure(name, mesh, subdomain_id=1, metadata=rule) for name in ("dx", "ds"))
    terms: dict[Term, Any] = {
        "storage": H * v * w * dx,
        "conduction": ufl.inner(ufl.elem_mult(directions, ufl.grad(Theta)), ufl.grad(v)) * w * dx,
        "exchange": q * v * w * ds,
        "flux": load * v * w * ds,
        "source": load * v * w * dx,
    }
    compiled = compile_forms(list(terms.values()), say, f"the forms of heat for degree {space.degree}")
    _compiled[kind] = Forms(dict(zip(terms, compiled, strict=True)), load, weights, directions)
    return _compiled[kind]
