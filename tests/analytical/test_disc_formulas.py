"""Ehlers, Hasselgruber, the shares and the flash temperature, each against a second route to the same number."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad

from brakefem import analytical

STEEL = {"conductivity": 43, "density": 7850, "specific_heat": 480}
EFFUSIVITY, DIFFUSIVITY = np.sqrt(43 * 7850 * 480), 43 / (7850 * 480)
STOP = {"flux": 1e6, "duration": 30, **STEEL}
UNIT = {"thickness": 1, "conductivity": 1, "density": 1, "specific_heat": 1}


@pytest.mark.parametrize("time", [5, 30, 31, 300])
@pytest.mark.parametrize("depth", [0, 0.002, 0.03])
def test_half_space_matches_duhamels_integral(time, depth):
    def heat_of_age(root):
        return (1 - (time - root**2) / 30) * np.exp(-(depth**2) / (4 * DIFFUSIVITY * root**2))

    integral = quad(heat_of_age, np.sqrt(max(time - 30, 0)), np.sqrt(time))[0]
    exact = 2e6 / (np.sqrt(np.pi) * EFFUSIVITY) * integral
    assert analytical.half_space_rise(time, depth=depth, **STOP) == pytest.approx(exact, rel=1e-7)


@pytest.mark.filterwarnings("error")
def test_half_space_is_cold_at_the_start_and_far_down():
    assert not analytical.half_space_rise([-1, 0, 1e-300, 1], depth=[0, 0.01, 1, 10], **STOP).any()


def test_half_space_keeps_the_heat_of_the_stop():
    stored = 7850 * 480 * quad(lambda x: analytical.half_space_rise(90, depth=x, **STOP), 0, 0.5)[0]
    assert stored == pytest.approx(1e6 * 30 / 2)


def test_hasselgrubers_peak_is_the_half_spaces_at_half_time():
    rise = analytical.half_space_rise(np.linspace(0, 30, 61), **STOP)
    assert rise.argmax() == 30
    assert analytical.hasselgruber_peak(1e6, 30, EFFUSIVITY) == pytest.approx(rise[30])
    assert rise[30] == pytest.approx(np.sqrt(2) * rise[-1])


def test_hasselgrubers_flux_and_split_give_the_discs_share_of_one_face():
    stop = {"mass": 5000, "duration": 30, "rotating_mass_factor": 1.05}
    entering = analytical.hasselgruber_split(2400, 12_000) * analytical.hasselgruber_flux(40, face_area=0.2, **stop)
    force = 1.05 * 5000 * 40 / 30
    assert entering == pytest.approx(force * 40 / 0.4 * 12_000 / 14_400)


@pytest.mark.parametrize(("fourier", "tolerance"), [(0.1, 1e-6), (1.001, 1e-3), (3, 1e-6), (50, 1e-6)])
def test_thin_wall_factor_gives_the_slabs_peak(fourier, tolerance):
    slab = analytical.slab_rise(np.linspace(0, fourier, 2001), flux_times=[0, fourier], fluxes=[1, 0], **UNIT)
    ours = analytical.hasselgruber_peak(1, fourier, 1) * analytical.thin_wall_factor(fourier)
    assert ours == pytest.approx(slab.max(), rel=tolerance)


@pytest.mark.parametrize("fourier", [1e-6, 0.029, 0.031, 0.3, 1, 100])
def test_finite_shoe_factor_is_the_ratio_of_mean_face_temperatures(fourier):
    nodes, weights = np.polynomial.legendre.leggauss(60)
    root = (nodes + 1) / 2
    slab = analytical.slab_rise(fourier * root**2, flux_times=[0, fourier], fluxes=[1, 0], **UNIT) @ (root * weights)
    half_space = 4 / 5 * np.sqrt(fourier / np.pi)  # the mean of Ehlers' face temperature
    assert analytical.finite_shoe_factor(fourier) == pytest.approx(slab / half_space, rel=1e-8)


def test_the_printed_shoe_factor_is_within_its_stated_range():
    fourier = np.logspace(0, 3, 20)
    ratio = analytical.ehlers_shoe_factor(fourier) / analytical.finite_shoe_factor(fourier)
    assert ((ratio > 1) & (ratio < 1.05)).all()


def test_the_shares_give_both_bodies_the_same_temperature():
    share = analytical.overlap_share(2400, 12_000, 0.2)
    assert analytical.hasselgruber_peak(share / 0.2, 30, 2400) == pytest.approx(
        analytical.hasselgruber_peak(1 - share, 30, 12_000)
    )
    share = analytical.effusivity_share(2400, 12_000, finite_shoe_factor=1.5)
    assert 1.5 * share / 2400 == pytest.approx((1 - share) / 12_000)


def test_iterated_peak_with_constant_properties_is_the_plain_one():
    ours = analytical.hasselgruber_iterated_peak(
        [0, 1e6], 30, thickness=0.01, pad_effusivity=2400, coverage=0.2, **STEEL
    )
    plain = analytical.hasselgruber_peak(1e6 * EFFUSIVITY / (EFFUSIVITY + 480), 30, EFFUSIVITY)
    assert_allclose(ours, [0, plain * analytical.thin_wall_factor(DIFFUSIVITY * 30 / 0.01**2)], rtol=1e-10)


@pytest.mark.parametrize("slope", [1e-3, -4e-4])
def test_iterated_peak_solves_the_quadratic_of_a_linear_effusivity(slope):
    # e = e₀·(1 + slope·rise/2) at the mean temperature, so rise·(1 + slope·rise/2) is the cold peak.
    cold = analytical.hasselgruber_peak(np.array([1e6, 3e6]), 30, EFFUSIVITY)
    ours = analytical.hasselgruber_iterated_peak(
        [1e6, 3e6],
        30,
        conductivity=lambda kelvin: 43 * (1 + slope * (kelvin - 350)),
        specific_heat=lambda kelvin: 480 * (1 + slope * (kelvin - 350)),
        density=7850,
        initial_temperature=350,
    )
    assert_allclose(ours, (np.sqrt(1 + 2 * slope * cold) - 1) / slope, rtol=1e-10)


def test_iterated_peak_settles_on_a_jump_in_a_property():
    jump = {**STEEL, "specific_heat": lambda kelvin: np.where(kelvin < 393.15, 480, 5000)}
    assert analytical.hasselgruber_iterated_peak(1e6, 30, **jump) == pytest.approx(2 * (393.15 - 293.15))


def test_iterated_peak_refuses_a_runaway():
    with pytest.raises(ValueError, match="runs away"):
        analytical.hasselgruber_iterated_peak(1e7, 30, **{**STEEL, "conductivity": lambda kelvin: 1e9 / kelvin**3})


RING = {"mean_flux": 1e6, "coverage": 0.25, "angular_speed": 100, "effusivity": 12_700}


def test_flash_matches_its_fourier_series():
    angle, n = np.array([-1, 0.3, 1.2, 2, 5, 9]), np.arange(1, 100_001)[:, None]
    flux = 1e6 / 0.25 * (1 - np.exp(-2j * np.pi * n * 0.25)) / (2j * np.pi * n)
    series = 2 * (flux * np.exp(1j * n * angle) / (12_700 * np.sqrt(100j * n))).real.sum(axis=0)
    assert_allclose(analytical.flash_rise(angle, **RING), series, atol=1e-4)


def test_flash_is_the_ripple_of_a_slab_after_many_turns():
    period = 2 * np.pi / 100
    starts = period * np.arange(400)[:, None]
    pulses = {
        "flux_times": (starts + np.array([0, 0, 0.25, 0.25]) * period).ravel(),
        "fluxes": np.tile([-1e6, 3e6, 3e6, -1e6], 400),
    }
    wall = {"thickness": 1e3, "conductivity": 12_700, "density": 12_700, "specific_heat": 1}
    ripple = analytical.slab_rise(starts[-1] + np.array([0, 0.25]) * period, **pulses, **wall)
    assert_allclose(analytical.flash_rise([0, np.pi / 2], **RING), ripple, atol=0.4)  # the start fades as 1/√turns


def test_flash_peaks_where_the_face_leaves_the_pad():
    assert analytical.flash_peak(**RING) == pytest.approx(
        analytical.flash_rise(np.linspace(0, 2 * np.pi, 401), **RING).max()
    )
    assert analytical.flash_peak(**{**RING, "coverage": 1}) == 0


def test_flash_of_a_short_pad_is_bloks():
    blok = 2 * 1e6 / 1e-8 * np.sqrt(1e-8 * 2 * np.pi / 100 / np.pi) / 12_700
    assert analytical.flash_peak(**{**RING, "coverage": 1e-8}) == pytest.approx(blok, rel=1e-3)
