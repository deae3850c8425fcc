"""The lumped body against closed forms and an ODE solver."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

from brakefem.analytical import lumped_rise


@pytest.mark.parametrize("conductance", [1e-9, 50, 1e7])
def test_drag_follows_the_exponential(conductance):
    time = np.logspace(-6, 7, 40)
    ours = lumped_rise(time, power_times=[0], powers=[2e4], heat_capacity=6e4, conductance=conductance)
    assert_allclose(ours, -2e4 / conductance * np.expm1(-conductance * time / 6e4), rtol=1e-11)


def test_an_uncooled_body_keeps_the_energy():
    ours = lumped_rise([0, 10, 25, 40, 99], power_times=[10, 40], powers=[600, 0], heat_capacity=100, conductance=0)
    assert_allclose(ours, [0, 0, 67.5, 90, 90])  # the area under the power, over 100 J/K


@pytest.mark.parametrize("scale", [1, 300])
def test_varying_conductance_matches_an_ode_solver(scale):
    times, powers, conductances = [0, 50, 200, 300], [0, 900, 100, 300], scale * np.array([0, 4, 0, 2])

    def warming(t, rise):
        return (np.interp(t, times, powers) - np.interp(t, times, conductances) * rise) / 100

    asked = np.linspace(10, 400, 40)
    exact = solve_ivp(warming, (0, 400), [0], "LSODA", asked, rtol=1e-11, atol=1e-12).y[0]
    ours = lumped_rise(asked, power_times=times, powers=powers, heat_capacity=100, conductance=conductances)
    assert_allclose(ours, exact, rtol=1e-7)


def test_repeated_stops_sum_as_a_geometric_series():
    starts = 300.0 * np.arange(5000)[:, None]
    route = {"power_times": (starts + np.array([0, 0, 30, 30])).ravel(), "powers": np.tile([0, 1e5, 1e5, 0], 5000)}
    ours = lumped_rise(starts[:, 0] + 30, heat_capacity=6e4, conductance=50, **route)
    first, kept = 2000 * (1 - np.exp(-30 / 1200)), np.exp(-300 / 1200)
    assert_allclose(ours, first * (1 - kept ** np.arange(1, 5001)) / (1 - kept), rtol=1e-10)
