"""The slab against its published series, finite differences, the half-space and the energy balance."""

import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp
from scipy.optimize import brentq
from scipy.sparse import csc_array

from brakefem.analytical import half_space_rise, slab_rise

# With these, time is the Fourier number, the cooling is the Biot number, and a rise is in units of q·d/k.
UNIT = {"thickness": 1, "conductivity": 1, "density": 1, "specific_heat": 1}
IRON = {"conductivity": 38, "density": 7770, "specific_heat": 480}
FOURIER = np.logspace(-4, 4, 25)[:, None]
DEPTHS = np.array([0, 0.01, 0.3, 1])
MODES = np.pi * np.arange(1, 401)[:, None, None]


def assert_close_to_face(ours, exact, tolerance=1e-8):
    """Errors are measured against the face's rise at the same time, as the back may not have warmed at all."""
    assert np.max(np.abs(ours - exact) / exact[:, :1]) < tolerance


def test_step_matches_galais_series():
    series = (2 * np.cos(MODES * DEPTHS) * np.exp(-(MODES**2) * FOURIER) / MODES**2).sum(axis=0)
    exact = FOURIER + 1 / 3 - DEPTHS + DEPTHS**2 / 2 - series
    assert_close_to_face(slab_rise(FOURIER, flux_times=[0], fluxes=[1], depth=DEPTHS, **UNIT), exact)


def test_ramp_matches_galais_series():
    steady = 1 / 45 - DEPTHS**2 / 6 + DEPTHS**3 / 6 - DEPTHS**4 / 24  # Σ 2cos(μη)/μ⁴, a Bernoulli polynomial
    series = steady - (2 * np.cos(MODES * DEPTHS) * np.exp(-(MODES**2) * FOURIER) / MODES**4).sum(axis=0)
    exact = FOURIER**2 / 2 + FOURIER * (1 / 3 - DEPTHS + DEPTHS**2 / 2) - series
    assert_close_to_face(slab_rise(FOURIER, flux_times=[0, 1e4], fluxes=[0, 1e4], depth=DEPTHS, **UNIT), exact)


@pytest.mark.parametrize("biot", [1e-3, 0.03, 1, 1e3])
def test_cooled_step_matches_galais_series(biot):
    roots = [
        brentq(lambda mu: mu * np.sin(mu) - biot * np.cos(mu), n * np.pi, (n + 0.5) * np.pi, xtol=1e-15)
        for n in range(400)
    ]
    mu = np.array(roots)[:, None, None]
    amplitude = 2 * (mu**2 + biot**2) / (mu**2 * (mu**2 + biot**2 + biot))
    exact = 1 - DEPTHS + 1 / biot - (amplitude * np.cos(mu * DEPTHS) * np.exp(-(mu**2) * FOURIER)).sum(axis=0)
    assert_close_to_face(slab_rise(FOURIER, flux_times=[0], fluxes=[1], depth=DEPTHS, back_cooling=biot, **UNIT), exact)


def test_one_call_spans_the_half_space_and_the_lumped_limit():
    early, late = np.logspace(-20, -2, 19), np.logspace(1, 12, 12)
    ours = slab_rise(np.r_[early, late], flux_times=[0], fluxes=[1], **UNIT)
    assert_allclose(ours, np.r_[2 * np.sqrt(early / np.pi), late + 1 / 3], rtol=1e-8)


def test_a_thick_slab_is_ehlers_half_space_during_and_after_the_stop():
    time, depth = np.linspace(1, 120, 40)[:, None], [0, 0.002, 0.02]
    ours = slab_rise(time, flux_times=[0, 30], fluxes=[1e6, 0], thickness=50, depth=depth, **IRON)
    assert_close_to_face(ours, half_space_rise(time, flux=1e6, duration=30, depth=depth, **IRON))


def test_jumps_a_late_start_and_a_held_flux_match_finite_differences():
    cells, biot = 200, 0.7
    width = np.r_[0.5, np.ones(cells - 1), 0.5] / cells
    laplacian = (np.eye(cells + 1, k=1) + np.eye(cells + 1, k=-1) - 2 * np.eye(cells + 1)) * cells
    laplacian[0, 0], laplacian[-1, -1] = -cells, -cells - biot
    matrix, face = csc_array(laplacian / width[:, None]), np.eye(cells + 1)[0] / width[0]
    state, expected = np.zeros(cells + 1), []
    for length, flux, slope in [(0.2, 1, 5), (0.3, 0, 0), (0.1, 3, -25), (0.5, 0.5, 0)]:
        state = solve_ivp(
            lambda t, y, q, s: matrix @ y + face * (q + s * t),
            (0, length),
            state,
            "BDF",
            args=(flux, slope),
            jac=matrix,
            rtol=1e-7,
            atol=1e-9,
        ).y[:, -1]
        expected.append(state[[0, cells // 2, -1]])
    history = {"flux_times": [1, 1.2, 1.2, 1.5, 1.5, 1.6], "fluxes": [1, 2, 0, 0, 3, 0.5]}
    ours = slab_rise([[1.2], [1.5], [1.6], [2.1]], depth=[0, 0.5, 1], back_cooling=biot, **history, **UNIT)
    assert_allclose(ours, expected, atol=1e-4)


def test_nothing_happens_before_the_first_point_and_times_may_come_in_any_order():
    ours = slab_rise([105, -3, 5, 15, 2], flux_times=[5], fluxes=[1], **UNIT)
    assert_allclose(ours, [100 + 1 / 3, 0, 0, 10 + 1 / 3, 0], rtol=1e-9)  # Fo + 1/3
    assert slab_rise(0, flux_times=[0], fluxes=[1], **UNIT) == 0
    assert slab_rise([], flux_times=[0], fluxes=[1], **UNIT).shape == (0,)


def test_a_very_steep_ramp_is_a_jump():
    time = 1000 + np.array([1e-3, 0.1, 10])
    steep = slab_rise(time, flux_times=[0, 1000, 1000 + 1e-11], fluxes=[0, 0, 1], **UNIT)
    assert_allclose(steep, slab_rise(time - 1000, flux_times=[0], fluxes=[1], **UNIT), rtol=1e-7)


def test_the_last_of_200_stops_is_the_first_plus_the_stored_heat_in_little_memory():
    starts, stop = 600.0 * np.arange(200)[:, None], np.r_[0, np.linspace(0, 49, 99)]
    fluxes = np.tile(np.r_[0, np.linspace(1e6, 0, 99)], 200)
    time = starts + np.linspace(0.3, 590, 25)
    tracemalloc.start()
    ours = slab_rise(time, flux_times=(starts + stop).ravel(), fluxes=fluxes, thickness=0.012, **IRON)
    peak_memory = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    first = slab_rise(time[0], flux_times=[0, 49], fluxes=[1e6, 0], thickness=0.012, **IRON)
    stored = 1e6 * 49 / 2 / (7770 * 480 * 0.012)
    assert_allclose(ours, first + stored * np.arange(200)[:, None], rtol=1e-8)
    assert peak_memory < 20e6  # times × points would be 800 MB


def test_a_cooled_route_repeats_itself_to_the_end():
    starts = 100.0 * np.arange(2000)[:, None]
    route = {"flux_times": (starts + np.array([0, 0, 1])).ravel(), "fluxes": np.tile([0, 1, 0], 2000)}
    ours = slab_rise(starts + np.array([0.01, 0.5, 2]), back_cooling=1, **route, **UNIT)
    assert_allclose(ours[-1], ours[0], rtol=1e-8)
