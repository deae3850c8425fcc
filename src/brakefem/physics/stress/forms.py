"""The weak form of equilibrium in small strain. Find u so that, for every v,

    ∫ s:ε(v) dx + ∫ K·(div u − e₀)·div v dx̄ + ∫ k·max(δ + u·n, 0)·v·n ds = ∫ ρω²r·v dx − ∫ p·v·n ds.

s is the deviator of the stress, which `law` gives at the quadrature points. K is the bulk modulus, and e₀ the change of
volume that causes no stress. The third term is a press fit, with the stiffness k and the interference δ.

Plastic flow keeps the volume, and elements that had to do so at every point would lock. So dx̄ is a lower rule, as in
a mixed element with a discontinuous pressure of one degree less than u (Malkus and Hughes). Plane stress and a
`Layer` cannot lock: there s is the whole stress, and K is zero.

Tensors are vectors in Mandel's notation, so that s:ε is a dot product.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cache
from typing import Any

from brakefem.meshes.cells import DIMENSION, is_simplex
from brakefem.meshes.fenics import basix, ufl
from brakefem.meshes.space import abstract_space
from brakefem.physics.fem.jit import CompiledExpression, compile_expressions, compile_forms
from brakefem.physics.fem.quadrature import Rule
from brakefem.physics.stress.problem import Kinematics

OPEN_SEAT = 1e-6
"""The share of its stiffness that a seat keeps in the matrix where it has let go, so that the matrix stays regular."""


def strain(u: Any, kinematics: Kinematics) -> Any:
    """As xx, yy, zz, √2·xy, and in 3D also √2·xz and √2·yz."""
    e, root = ufl.sym(ufl.grad(u)), math.sqrt(2)
    if kinematics == "3d":
        return ufl.as_vector([e[0, 0], e[1, 1], e[2, 2], root * e[0, 1], root * e[0, 2], root * e[1, 2]])
    hoop = u[0] / ufl.SpatialCoordinate(u.ufl_function_space().ufl_domain())[0] if kinematics == "axisymmetric" else 0
    return ufl.as_vector([e[0, 0], e[1, 1], hoop, root * e[0, 1]])


def trace(tensor: Any) -> Any:
    return tensor[0] + tensor[1] + tensor[2]


class Forms:
    """For one kind of cell and element. No form holds a number, so one compiled module serves every case."""

    def __init__(self, shape: str, order: int, degree: int, kinematics: Kinematics, one_rule: bool) -> None:
        scalars, d = abstract_space(shape, order, degree), DIMENSION[shape]
        domain = scalars.ufl_domain()
        self._name, self._compiled = f"degree {degree} on {shape}s", dict[str, list[Any]]()
        self.size = 2 * d
        self.element = basix.ufl.blocked_element(scalars.ufl_element(), shape=(d,))
        self.low_rule = Rule(shape, 2 * degree - 2)
        self.rule = self.low_rule if one_rule else Rule(shape, 2 * degree)

        vectors = ufl.FunctionSpace(domain, self.element)
        self.u, du, v = ufl.Coefficient(vectors), ufl.TrialFunction(vectors), ufl.TestFunction(vectors)
        self.stress = self.rule.coefficient(domain, (self.size,))
        self.tangent = self.rule.coefficient(domain, (self.size, self.size))
        self.bulk_modulus, self.free_dilatation = (self.low_rule.coefficient(domain) for _ in range(2))
        self.density, self.cell_measure = (
            ufl.Coefficient(ufl.FunctionSpace(domain, basix.ufl.element("DG", shape, 0, shape=one)))
            for one in (None, (2,))
        )
        self.seat_stiffness, self.interference = ufl.Constant(domain), ufl.Constant(domain)
        self.facet_measure = ufl.Constant(domain, (2,))

        x, n = ufl.SpatialCoordinate(domain), ufl.FacetNormal(domain)
        weight, facet_weight = (one[0] + one[1] * x[0] for one in (self.cell_measure, self.facet_measure))
        dx, dx_low = self.rule.dx(domain), self.low_rule.dx(domain)
        ds = ufl.Measure("ds", domain, subdomain_id=1, metadata={"quadrature_degree": 2 * degree + order})
        eps_u, eps_du, eps_v = (strain(one, kinematics) for one in (self.u, du, v))

        mean_stress = self.bulk_modulus * (trace(eps_u) - self.free_dilatation)
        internal = ufl.dot(self.stress, eps_v) * weight * dx + mean_stress * trace(eps_v) * weight * dx_low
        stiffness = ufl.dot(self.tangent * eps_du, eps_v) * weight * dx
        stiffness += self.bulk_modulus * trace(eps_du) * trace(eps_v) * weight * dx_low

        overlap = self.interference + ufl.dot(self.u, n)
        closed = ufl.conditional(ufl.ge(overlap, 0), 1, OPEN_SEAT)
        seat = self.seat_stiffness * ufl.max_value(overlap, 0) * ufl.dot(v, n) * facet_weight * ds
        seat_stiffness = self.seat_stiffness * closed * ufl.dot(du, n) * ufl.dot(v, n) * facet_weight * ds

        # The loads of a unit of pressure, of ω², and of thermal strain at each node.
        radius = ufl.as_vector([x[0], 0] if kinematics == "axisymmetric" else [x[0], x[1], 0][:d])
        pressure = -ufl.dot(v, n) * facet_weight * ds
        centrifugal = self.density * ufl.dot(radius, v) * weight * dx
        theta, q = ufl.TrialFunction(scalars), ufl.TestFunction(scalars)
        thermal = (
            theta * trace(self.tangent * eps_v) * weight * dx
            + 3 * theta * self.bulk_modulus * trace(eps_v) * weight * dx_low
        )

        self._modules = {
            "equilibrium": [internal, stiffness],
            "a press fit": [seat, seat_stiffness],
            "loads": [pressure, centrifugal, q * weight * dx, q * facet_weight * ds],
            "contact": [stiffness, thermal],
        }
        volume = abs(ufl.JacobianDeterminant(domain)) * weight
        self._expressions = [
            (eps_u, self.rule.points),
            (trace(eps_u), self.low_rule.points),
            (volume, self.rule.points),
        ]

    def compiled(self, module: str, say: Callable[[str], None]) -> list[Any]:
        """The forms of one module. Each is compiled when it is first needed."""
        if module not in self._compiled:
            self._compiled[module] = compile_forms(
                self._modules[module], say, f"the forms of {module} for {self._name}"
            )
        return self._compiled[module]

    def expressions(self, say: Callable[[str], None]) -> list[CompiledExpression]:
        """The strain at the points of `rule`, div u at those of `low_rule`, and the volume for a unit of weight."""
        if "strain" not in self._compiled:
            self._compiled["strain"] = compile_expressions(self._expressions, say, f"the strain for {self._name}")
        return self._compiled["strain"]


_kept = cache(Forms)


def forms_for(shape: str, order: int, degree: int, kinematics: Kinematics, plastic: bool) -> Forms:
    """The lower rule integrates a straight, elastic simplex exactly. A front of yield needs more points."""
    return _kept(shape, order, degree, kinematics, is_simplex(shape) and not plastic and kinematics != "plane stress")
