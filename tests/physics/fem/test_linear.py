"""The one linear solver, against NumPy's dense solve."""

import numpy as np
import pytest

from brakefem.errors import InputError
from brakefem.meshes.fenics import MPI, PETSc
from brakefem.physics.fem.linear import LinearSolver

SIZE = 60
RIGHT = np.cos(np.arange(SIZE))


def bands(diagonal, drift=0.0):
    return np.diag(diagonal + np.zeros(SIZE)) - (1 + drift) * np.eye(SIZE, k=1) - (1 - drift) * np.eye(SIZE, k=-1)


def assembled(dense, matrix=None):
    matrix = matrix or PETSc.Mat().createAIJ(dense.shape, nnz=3, comm=MPI.COMM_SELF)
    for row, column in zip(*dense.nonzero(), strict=True):
        matrix.setValue(row, column, dense[row, column])
    matrix.assemble()
    return matrix


@pytest.fixture
def user():
    database, before = PETSc.Options(), PETSc.Options().getAll()
    yield database
    for name in database.getAll().keys() - before.keys():
        del database[name]


@pytest.mark.parametrize("drift", [0.0, 0.3])
def test_factors_are_kept_until_they_stop_paying(drift):
    first, near, far = bands(3.0, drift), bands(3.01, drift), bands(np.geomspace(3, 3e4, SIZE), drift)
    solver = LinearSolver(assembled(first), 2, symmetric=not drift)
    solver.factorise()
    assembled(near, solver.matrix)
    assert solver.apply(RIGHT) == pytest.approx(np.linalg.solve(first, RIGHT), abs=1e-12)
    assert solver.solve(RIGHT) == pytest.approx(np.linalg.solve(near, RIGHT), abs=1e-7)
    assert solver.factorisations == 1
    assembled(far, solver.matrix)
    assert solver.solve(RIGHT) == pytest.approx(np.linalg.solve(far, RIGHT), abs=1e-7)
    assert solver.factorisations == 2


def test_a_singular_matrix_gives_no_answer_and_does_not_spoil_the_next():
    solver = LinearSolver(assembled(bands(np.r_[1, [2] * (SIZE - 2), 1])), 2)
    assert solver.solve(RIGHT) is None
    assembled(bands(3.0), solver.matrix)
    assert solver.solve(RIGHT) == pytest.approx(np.linalg.solve(bands(3.0), RIGHT), abs=1e-7)


@pytest.mark.parametrize("symmetric", [False, True])
@pytest.mark.parametrize(
    "words", ["-pc_type jacobi", "-ksp_type bcgs", "-ksp_type gmres -pc_type sor", "-ksp_type preonly -pc_type lu"]
)
def test_the_user_s_options_change_the_method_and_not_the_answer(user, words, symmetric):
    user.insertString(words)
    solver = LinearSolver(assembled(bands(3.0)), 2, symmetric)
    solver.factorise()
    assert solver.apply(RIGHT) == pytest.approx(np.linalg.solve(bands(3.0), RIGHT), abs=1e-8)
    assert solver.iterations > (1 if "jacobi" in words else 0)  # our own factors would not iterate


def test_an_option_that_petsc_refuses_is_bad_input(user):
    user["pc_type"] = "nonsense"
    with pytest.raises(InputError, match="--petsc"):
        LinearSolver(assembled(bands(3.0)), 2).factorise()
