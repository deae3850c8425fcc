"""The correlations at round Reynolds numbers, and the train formulas against plain mechanics."""

import numpy as np
import pytest
from scipy.integrate import quad

from brakefem import analytical

CONDUCTIVITY, VISCOSITY, PRANDTL = 0.0263, 15.89e-6, 0.707  # the documented air


@pytest.mark.parametrize(("reynolds", "nusselt"), [(0, 0), (1e4, 0.70 * 10**2.2), (1e6, 0.04 * 10**4.8)])
def test_disc_in_a_stream_follows_limpert(reynolds, nusselt):
    assert analytical.disc_convection(reynolds * VISCOSITY / 0.6, 0.6) == pytest.approx(nusselt * CONDUCTIVITY / 0.6)


@pytest.mark.parametrize("reynolds", [1e4, 2.39e5, 2.41e5, 1e6])
def test_a_free_disc_has_the_mean_of_its_local_laws(reynolds):
    """A mean of C·Re^n comes from the local Nusselt number C·(n + 1/2)·Re^n, on the local radius."""

    def local(x):
        own = reynolds * x**2
        return (0.33 * own**0.5 if own < 2.4e5 else 0.015 * 1.3 * own**0.8) / x

    nusselt = quad(lambda x: 2 * x * local(x), 0, 1, points=[min((2.4e5 / reynolds) ** 0.5, 1)])[0]
    ours = analytical.rotating_disc_convection(reynolds * VISCOSITY / 0.3**2, 0.3)
    assert ours == pytest.approx(nusselt * CONDUCTIVITY / 0.3)


def test_a_long_vane_passage_is_colburns_pipe_and_a_square_one_twice_that():
    pipe = 0.023 * 1e4 * PRANDTL**0.33 * CONDUCTIVITY / 0.02  # Re = 1e5
    assert analytical.vane_convection(1e5 * VISCOSITY / 0.02, [1e9, 0.02], 0.02) == pytest.approx([pipe, 2 * pipe])


def test_rail_chill_is_the_heat_of_a_sudden_contact():
    # Like bodies meet halfway, and a face stepped by 1/2 K takes the flux e/(2√(πt)).
    per_width = quad(lambda x: 12_700 / (2 * np.sqrt(np.pi * x / 20)), 0, 0.014)[0]
    ours = analytical.rail_chill(20, effusivity=12_700, patch_width=0.012, patch_length=0.014)
    assert ours == pytest.approx(0.012 * per_width)


def test_disc_brake_distance_is_a_uniform_deceleration_but_for_the_printed_constant():
    uniform = 40**2 / (2 * 9.80665 * 0.3 * 0.35)
    ours = analytical.disc_brake_distance(40, friction=0.3, braking_ratio=0.35)
    assert ours == pytest.approx(1.019 * uniform, rel=1e-3)


def test_absorption_is_the_brakes_share_of_the_retarding_force():
    distance = 1.05 * 1e5 * 30**2 / (2 * (9e4 + 1e4))
    ours = analytical.absorption_coefficient(30, mass=1e5, distance=distance, resistance=1e4, rotating_mass_factor=1.05)
    assert ours == pytest.approx(0.9)


def test_the_starting_flux_is_twice_the_mean():
    mean = analytical.mean_braking_flux(analytical.braking_energy(30, mass=4e4), duration=40, area=0.24, brakes=8)
    assert analytical.starting_flux(30, mass=5000, duration=40, area=0.24) == pytest.approx(2 * mean)


def test_a_given_phi_extends_pedeluq_beyond_its_table():
    ours = analytical.pedeluq_distance(50 / 3.6, braked_weight_fraction=1, phi=0.06)
    assert ours == pytest.approx(0.06 * 2500 / 1.22075)


def test_shoes_stay_off_until_the_spring_is_overcome():
    rigging = {"cylinder_diameter": 0.254, "spring_force": 1500, "lever_ratio": 10, "efficiency": 0.9, "shoes": 4}
    assert analytical.shoe_force(1e4, **rigging) == 0
