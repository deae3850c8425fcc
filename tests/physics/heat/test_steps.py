"""The ways to take a step must choose the same steps, and give the same."""

import numpy as np
import pytest
from support import solved

from brakefem.physics.heat import linear
from brakefem.physics.heat.usual import UsualSteps
from brakefem.runs.solve import solve_case
from brakefem.validation.cases import example


@pytest.mark.parametrize(
    ("name", "changes"),
    [("disc-rig-stop", {"pad.share": "contact", "duty.cool_for": "1 min"}), ("disc-logged-laps", {"duty.repeat": 1})],
)
def test_the_compiled_step_is_the_general_one_with_petsc_s_factors(monkeypatch, name, changes):
    case, attempt, usual = example(name, changes | {"solver.estimate": False}), UsualSteps.attempt, []
    monkeypatch.setattr(UsualSteps, "attempt", lambda *given: usual.append(attempt(*given)) or usual[-1])
    compiled = solve_case(case)
    assert np.mean([step is not None for step in usual]) > 0.8
    usual.clear()
    monkeypatch.setattr(linear, "_petsc_is_asked_for", lambda: True)
    general = solve_case(case)
    assert not any(usual) and general.discretisation == compiled.discretisation
    for column, values in general.table.items():
        assert compiled.table[column] == pytest.approx(values, abs=1e-5, nan_ok=True), column


def test_multigrid_takes_the_steps_of_the_direct_solver():
    """An error that it took for none, in the thin skin just after the start, made it take others."""
    direct, iterative = (
        solved("disc-rig-stop", {"model.kind": "sector", "solver": {"linear": method, "estimate": False}})
        for method in ("direct", "iterative")
    )
    assert iterative.discretisation["steps"] == direct.discretisation["steps"]


def test_a_loose_tolerance_coarsens_a_sector_and_still_holds():
    usual, loose = (
        solved("disc-rig-stop", {"model.kind": "sector", "solver": {"estimate": False} | solver})
        for solver in ({"linear": "direct"}, {"tolerance": "0.5 %"})
    )
    assert loose.discretisation["unknowns"] < 0.7 * usual.discretisation["unknowns"]
    within = (0.005 - 0.002) * usual.results["peak_rise"].value
    assert loose.table["disc_max [degC]"] == pytest.approx(usual.table["disc_max [degC]"], abs=within)
