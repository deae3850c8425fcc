"""Seeded properties that any right heat solver has: scaling, superposition and symmetry."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import solved

from brakefem.validation.shapes import metal, rectangle, solve_on

seeded = settings(derandomize=True, max_examples=6, deadline=None, database=None)
fluxes = st.lists(st.floats(1, 1000), min_size=3, max_size=3)


def rises(sides, size=1.0, convection=200.0):
    """The history of two probes that mirror each other in a plate. Times scale as the square of its size."""
    times = np.array([0, 4, 10]) * size**2
    boundary = {"top": {"convection": f"{convection / size} W/(m^2*K)"}}
    for side, values in sides.items():
        boundary[side] = {"flux": [[f"{t} s", f"{q / size} kW/m^2"] for t, q in zip(times, values, strict=True)]}
    outcome = solve_on(
        rectangle((0, 0.02 * size), 0.01 * size, (6, 2)),
        "planar",
        metal(40, 7800, 500),
        boundary=boundary,
        duty={"kind": "transient", "duration": f"{times[-1]} s"},
        probe=[{"name": name, "at": [f"{x * size} mm", f"{7 * size} mm"]} for name, x in (("a", 3), ("b", 17))],
    )
    rows = [np.interp(times[1:], outcome.table["time [s]"], outcome.table[f"{name} [degC]"]) for name in "ab"]
    return np.array(rows) - 20, 0.002 * outcome.results["peak_rise"].value


@seeded
@given(fluxes, fluxes)
def test_superposition(left, right):
    both, tolerance = rises({"left": left, "right": right})
    assert both == pytest.approx(rises({"left": left})[0] + rises({"right": right})[0], abs=tolerance)


@seeded
@given(fluxes)
def test_symmetry(flux):
    one, tolerance = rises({"left": flux})
    assert one == pytest.approx(rises({"right": flux})[0][::-1], abs=tolerance / 10)


@seeded
@given(fluxes, st.floats(0.2, 30))
def test_scaling_with_the_same_fourier_and_biot_numbers(flux, size):
    one, tolerance = rises({"left": flux})
    assert one == pytest.approx(rises({"left": flux}, size)[0], abs=tolerance)


@pytest.mark.parametrize("changes", [{"pad.share": "contact"}, {"model.kind": "sector"}])
def test_multigrid_agrees_with_the_direct_solver(changes):
    direct, iterative = (
        solved("disc-rig-stop", changes | {"solver": {"linear": method, "estimate": False}})
        for method in ("direct", "iterative")
    )
    assert iterative.results["peak_rise"].value == pytest.approx(direct.results["peak_rise"].value, rel=3e-4)
    assert iterative.checks["energy_balance"] < 1e-4
