"""A law at quadrature points, from its argument to the assembled integral."""

import numpy as np
import pytest

from brakefem.meshes.fenics import MPI, dolfinx, ufl
from brakefem.meshes.space import abstract_space
from brakefem.physics.fem.jit import compile_expressions, compile_forms
from brakefem.physics.fem.quadrature import Evaluator, QuadratureField, Rule
from brakefem.physics.job import silent


def test_a_law_on_arrays_is_integrated_over_the_chosen_cells():
    """With u = x²/2 + xy and k = 3, ∫x·(k∇u)⊗(k∇u) over x < 1/2 of the unit square is a polynomial's integral."""
    rule, abstract = Rule("triangle", 3), abstract_space("triangle", 1, 2)
    domain = abstract.ufl_domain()
    u, k, flux = ufl.Coefficient(abstract), ufl.Constant(domain), rule.coefficient(domain, (2, 2))
    x = ufl.SpatialCoordinate(domain)[0]
    (gradient,) = compile_expressions([(k * ufl.grad(u), rule.points)], silent)
    (integral,) = compile_forms([x * flux[0, 1] * ufl.TestFunction(abstract).dx(0) * rule.dx(domain)], silent)

    square = dolfinx.mesh.create_unit_square(MPI.COMM_SELF, 4, 3)
    mesh = dolfinx.mesh.create_mesh(
        MPI.COMM_SELF, square.geometry.dofmaps[0], ufl.Mesh(domain.ufl_coordinate_element()), square.geometry.x[:, :2]
    )
    cells = dolfinx.mesh.locate_entities(mesh, 2, lambda x: x[0] < 0.501)[::-1].copy()
    space = dolfinx.fem.functionspace(mesh, abstract.ufl_element())
    field, held = dolfinx.fem.Function(space), QuadratureField(flux, mesh, cells)
    field.interpolate(lambda x: x[0] ** 2 / 2 + x[0] * x[1])
    slope = Evaluator(gradient, mesh, cells, {u: field}, {k: dolfinx.fem.Constant(mesh, 3.0)})()
    held.assign(slope[..., :, None] * slope[..., None, :])

    everywhere = {dolfinx.fem.IntegralType.cell: [(1, np.arange(24, dtype=np.int32))]}
    form = dolfinx.fem.create_form(integral, [space], mesh, everywhere, {flux: held.function}, {})
    found = dolfinx.fem.assemble_vector(form).array @ space.tabulate_dof_coordinates()[:, 0]
    assert found == pytest.approx(9 * (1 / 64 + 1 / 48), rel=1e-12)  # 9·∫(x³ + x²y)
