import numpy as np
import pytest
from powder_cases import example

from brakefem.runs.solve import solve_case

LINEAR = {
    "materials": {"iron": {"relative_permeability": 1000}, "dust": {"relative_permeability": 8}},
    "geometry.material": "iron",
    "powder.material": "dust",
    "duty.eddy_currents": False,
}


def test_a_linear_brake_without_eddy_currents_lags_by_l_over_r():
    outcome = solve_case(example("powder-cup-step", duty__series_resistance="100 ohm", duty__duration="2 s", **LINEAR))
    results, time = outcome.results, outcome.table["time [s]"]
    lag = results["inductance"].value / (248.28 + 100)  # the coil by Oprea's formula
    exact = {
        "current_time_constant": lag,
        "torque_time_constant": -lag * np.log(1 - (1 - 1 / np.e) ** (1 / 1.4)),  # torque goes as current^1.4
        "torque_rise_time": -lag * np.log(1 - 0.9 ** (1 / 1.4)),
    }
    for name, value in exact.items():
        assert abs(results[name].value - value) < results[name].error < 3e-3 * value
    np.testing.assert_allclose(outcome.table["current [A]"], 24.8 / 348.28 * -np.expm1(-time / lag), rtol=1e-3)
    assert time[-1] >= 2 and results["eddy_loss"].value == 0


def test_eddy_currents_speed_the_current_delay_the_torque_and_balance_the_energy():
    with_eddy, without = (
        solve_case(example("powder-solid-step", duty__eddy_currents=eddy, solver__estimate=False))
        for eddy in (True, False)
    )
    assert with_eddy.results["current_time_constant"].value < without.results["current_time_constant"].value
    assert with_eddy.results["torque_time_constant"].value > without.results["torque_time_constant"].value
    assert with_eddy.checks["energy_balance"] < 2e-3
    assert ("measured", 3.46) in [(row.method, row.formula) for row in with_eddy.comparisons]


def test_ten_times_the_voltage_drives_the_iron_into_saturation_and_still_settles():
    outcome = solve_case(example("powder-cup-step", duty__voltage="250 V", solver__estimate=False))
    assert outcome.table["current [A]"][-1] == pytest.approx(250 / 248.28, rel=3e-3)  # Ohm's law
    assert outcome.checks["energy_balance"] < 5e-3
