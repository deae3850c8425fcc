"""The powder brake's formulas against each other, and the fields against Biot-Savart and Maxwell."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import dblquad, quad

from brakefem import analytical

MU_0 = 4e-7 * np.pi
WAVE = {"angular_frequency": 400, "resistivity": 2e-7, "permeability": 1e-3, "wavelength": 0.005}


def test_torque_is_stress_times_area_times_radius_and_the_diameter_inverts_it():
    torque = 2 * 4e4 * (np.pi * 0.04 * 0.008) * 0.02
    assert analytical.powder_torque(4e4, diameter=0.04, length=0.008, gaps=2, gap_factor=1) == pytest.approx(torque)
    assert analytical.powder_diameter(0.95 * torque, shear_stress=4e4, length_ratio=0.2, gaps=2) == pytest.approx(0.04)


def test_the_shear_law_inverts_and_ignores_the_fields_sign():
    law = {"exponent": 1.4, "density_factor": 0.8, "powder_factor": 1.2, "speed_factor": 0.98}
    stress = analytical.powder_shear_stress([0, -0.5, 1], **law)
    assert stress[2] == pytest.approx(0.8 * 1.2 * 0.98e5)
    assert_allclose(analytical.powder_flux_density(stress, **law), [0, 0.5, 1])


def test_both_ways_to_the_ampere_turns_agree_when_the_iron_is_its_allowance():
    gap = {"gap": 1e-3, "permeability": 8e-6, "crossings": 2}
    flux_density = np.array([0.4, 0.8])
    fields = flux_density[:, None] / np.array([8e-4, 4e-4])  # 1 and 2 mm of powder, over 0.1 m each
    circuit = analytical.circuit_ampere_turns(flux_density, iron_field_strengths=fields, iron_lengths=[0.1, 0.1], **gap)
    assert_allclose(circuit, analytical.powder_ampere_turns(flux_density, iron_allowance=3e-3, **gap))


@pytest.mark.parametrize("turns", [100, 2270])
def test_the_wire_gives_the_ampere_turns_by_ohms_law(turns):
    wire = analytical.coil_wire_diameter(240, mean_diameter=0.04, voltage=24)
    assert turns * 24 / analytical.coil_resistance(turns, mean_diameter=0.04, wire_diameter=wire) == pytest.approx(240)


def test_an_exact_fit_keeps_its_last_turn():
    assert analytical.coil_turns(0.003 * 0.007, insulated_diameter=1e-4, window_fill=1, square_cells=True) == 30 * 70


def test_each_row_of_opreas_guide_includes_its_upper_torque():
    guide = analytical.powder_guide([0.1, 1, 1.01, 1e4])
    assert_allclose(guide.min_gap, [0.25e-3, 0.4e-3, 0.7e-3, 1.8e-3])
    assert_allclose(guide.max_length_ratio, [0.3, 0.2, 0.16, 0.1])


@pytest.mark.parametrize("position", [0, 0.01, -0.03, 2])
def test_coil_axis_matches_a_sum_of_loops(position):
    def loop(radius, z):
        return MU_0 * radius**2 / (2 * (radius**2 + (position - z) ** 2) ** 1.5)

    exact = 500 / (0.02 * 0.015) * dblquad(loop, -0.01, 0.01, 0.01, 0.025, epsabs=0)[0]
    coil = {"ampere_turns": 500, "inner_radius": 0.01, "outer_radius": 0.025, "length": 0.02}
    assert analytical.coil_axis_flux_density(position, **coil) == pytest.approx(exact, rel=1e-7, abs=0)


def test_the_eddy_wave_obeys_maxwell():
    def at(x=0.0, y=0.0):
        return np.array(analytical.eddy_wave(5e-4 + y, position=1e-3 + x, surface_field=1000, **WAVE))

    step = 1e-8
    here = analytical.EddyWave(*at())
    along = analytical.EddyWave(*(at(x=step) - at(x=-step)) / (2 * step))
    down = analytical.EddyWave(*(at(y=step) - at(y=-step)) / (2 * step))
    assert along.normal_field - down.tangential_field == pytest.approx(here.current_density)  # Ampère
    assert down.electric_field == pytest.approx(-400j * here.tangential_flux_density)  # Faraday
    assert along.electric_field == pytest.approx(400j * here.normal_flux_density)
    assert analytical.eddy_wave(0, surface_field=1000, **WAVE).tangential_field == 1000


def test_the_eddy_loss_is_the_joule_heat_and_the_poynting_flux():
    def heat(depth):
        return 2e-7 * abs(analytical.eddy_wave(depth, surface_field=1000, **WAVE).current_density) ** 2 / 2

    face, loss = analytical.eddy_wave(0, surface_field=1000, **WAVE), analytical.eddy_loss(1000, **WAVE)
    assert loss == pytest.approx(quad(heat, 0, 0.03)[0])
    assert loss == pytest.approx((face.electric_field * face.tangential_field.conjugate()).real / 2)
