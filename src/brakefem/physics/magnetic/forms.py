"""The weak forms of curl H + σ ∂A/∂t = J. Materials enter at the quadrature points, so no case compiles its own."""

from collections.abc import Callable
from typing import Any, NamedTuple

from brakefem.meshes.fenics import basix, ufl
from brakefem.meshes.space import abstract_space
from brakefem.physics.jit import compile_forms
from brakefem.physics.magnetic.points import quadrature_degree


class Forms(NamedTuple):
    """Each has one coefficient, given at the quadrature points, and the constants of the measure and the offset."""

    stiffness: Any  # the tensor dH/dB, as xx, xy, yy
    force: Any  # H
    mass: Any  # σ
    load: Any  # J


_compiled: dict[tuple[str, int, int, bool], Forms] = {}


def forms(shape: str, order: int, degree: int, revolved: bool, say: Callable[[str], None]) -> Forms:
    name = (shape, order, degree, revolved)
    if name not in _compiled:
        _compiled[name] = Forms(*compile_forms(_write(*name), say))
    return _compiled[name]


def _write(shape: str, order: int, degree: int, revolved: bool) -> Forms:
    space = abstract_space(shape, order, degree)
    domain, rule = space.ufl_domain(), quadrature_degree(shape, degree)
    constant, radial, offset = ufl.Constant(domain, shape=(3,))
    r = ufl.SpatialCoordinate(domain)[0]
    weight, dx = constant + radial * r, ufl.dx(1, domain=domain, degree=rule)
    scale = 1 / (r + offset) if revolved else 1

    def given(*value_shape: int) -> Any:
        element = basix.ufl.quadrature_element(shape, value_shape, "default", rule)
        return ufl.Coefficient(ufl.FunctionSpace(domain, element))

    def curl(w: Any) -> Any:
        if revolved:
            return scale * ufl.as_vector([-w.dx(1), w.dx(0) + w * (1 / r - scale)])
        return ufl.as_vector([w.dx(1), -w.dx(0)])

    u, v = ufl.TrialFunction(space), ufl.TestFunction(space)
    xx, xy, yy = given(3)
    return Forms(
        stiffness=ufl.dot(ufl.as_matrix([[xx, xy], [xy, yy]]) * curl(u), curl(v)) * weight * dx,
        force=ufl.dot(given(2), curl(v)) * weight * dx,
        mass=given() * scale * u * scale * v * weight * dx,
        load=given() * scale * v * weight * dx,
    )
