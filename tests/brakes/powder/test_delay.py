"""The delay of the field in a slip duty, against the field solver's step duty and against closed forms."""

import numpy as np
import pytest
from powder_cases import example
from scipy.integrate import cumulative_trapezoid

from brakefem.runs.solve import solve_case

LINEAR = {"materials.steel-OL52.relative_permeability": 1000, "materials.powder-410L.relative_permeability": 8}


def solved(name, duty, **changes):
    case = example(name, duty=duty, **changes | {"solver.estimate": False})
    outcome = solve_case(case)
    return {name: one.value for name, one in outcome.results.items()}, outcome


def curve(outcome, name, times):
    return np.interp(times, outcome.table["time [s]"], outcome.table[name])


@pytest.fixture(scope="module")
def step():
    return solved("powder-winder", {"kind": "step", "voltage": "12 V", "switch_off": "100 ohm"})


def test_a_switched_voltage_gives_the_torque_of_the_step_duty_both_ways(step):
    known, stepped = step
    voltage = [["0 s", "12 V"], ["4 s", "12 V"], ["4 s", "0 V"]]
    duty = {"kind": "slip", "voltage": voltage, "speed": "10 rpm", "duration": "8 s", "switch_off": "100 ohm"}
    found, outcome = solved("powder-winder", duty)
    times, torques, idle = stepped.table["time [s]"], stepped.table["torque [N*m]"], stepped.table["torque [N*m]"][0]
    np.testing.assert_allclose(
        curve(outcome, "torque [N*m]", times[times < 4]), torques[times < 4], atol=0.02 * torques[-1]
    )
    left = curve(outcome, "torque [N*m]", 4 + np.array([known["release_time_constant"], known["release_time"]]))
    np.testing.assert_allclose((left - idle) / (torques[-1] - idle), [np.exp(-1), 0.1], atol=0.03)
    work = np.trapezoid(outcome.table["slip_power [W]"], outcome.table["time [s]"])
    assert 8 * found["mean_slip_power"] == pytest.approx(work, rel=0.01)


@pytest.mark.parametrize("inertia", [0.05, 1.0])
def test_a_stop_takes_the_momentum_that_the_step_duty_gives(step, inertia):
    times, torques = step[1].table["time [s]"], step[1].table["torque [N*m]"]
    duty = {"kind": "slip", "voltage": "12 V", "speed": "40 rad/s", "inertia": f"{inertia} kg*m^2"}
    found, outcome = solved("powder-winder", duty, limits={"torque": {"min": "1 N*m"}})
    known = np.interp(40 * inertia, cumulative_trapezoid(torques, times, initial=0), times)
    assert found["stop_time"] == pytest.approx(known, rel=0.02) and known > 1.3 * 40 * inertia / torques[-1]
    assert outcome.extremes["torque", "min"].value == pytest.approx(np.interp(known, times, torques), rel=0.03)
    assert found["mean_slip_power"] * outcome.table["time [s]"][-1] == pytest.approx(inertia * 40**2 / 2, rel=5e-3)


def test_a_demand_that_rises_faster_than_the_field_is_missed_by_what_the_step_duty_lacks(step):
    ramp = [["0 s", "0 N*m"], ["1 s", "0 N*m"], ["1.1 s", "30 N*m"], ["5 s", "30 N*m"], ["5 s", "5 N*m"]]
    duty = {"kind": "slip", "voltage": "12 V", "speed": "30 rpm", "torque": ramp, "duration": "8 s"}
    found, outcome = solved("powder-winder", duty, limits={"peak_voltage": "12 V"})
    assert found["torque_shortfall"] == pytest.approx(30 - curve(step[1], "torque [N*m]", 0.1), rel=0.02)
    assert found["peak_voltage"] == pytest.approx(12) and "too weak" in outcome.unjudged["peak_voltage"]
    assert found["torque"] == pytest.approx(5, rel=1e-3) and outcome.results["torque_shortfall"].at == "1.1 s"
    assert any("falls faster" in warning for warning in outcome.warnings)


def test_a_demand_that_the_supply_can_follow_needs_the_voltage_of_resistance_and_inductance():
    """In linear, laminated iron with a stress in proportion to B, U = R·i + L·di/dt."""
    linear = LINEAR | {"powder.shear.exponent": 1, "powder.residual_torque": None}
    steady, _ = solved("powder-winder", {"kind": "characteristic", "current": "0.2 A"}, **linear)
    ramp = [
        ["0 s", f"{steady['torque'] / 2} N*m"],
        ["0.1 s", f"{steady['torque']} N*m"],
        ["1 s", f"{steady['torque']} N*m"],
    ]
    duty = {"kind": "slip", "speed": "10 rpm", "torque": ramp, "eddy_currents": False}
    found, outcome = solved("powder-winder", duty, **linear)
    assert found["peak_voltage"] == pytest.approx(steady["voltage"] + steady["inductance"] * 0.1 / 0.1, rel=5e-3)
    assert found["torque_shortfall"] == 0 and not outcome.unjudged


def test_a_jump_without_a_stated_supply_has_no_voltage_to_judge():
    jump = [["0 s", "5 N*m"], ["1 s", "5 N*m"], ["1 s", "20 N*m"]]
    found, outcome = solved("powder-winder", {"kind": "slip", "speed": "10 rpm", "torque": jump, "duration": "2 s"})
    assert found["torque_shortfall"] == pytest.approx(15, rel=1e-3)
    assert "duty.voltage" in outcome.unjudged["peak_voltage"]


def test_a_chopped_voltage_gives_the_torque_of_its_mean():
    """It switches every 20 ms, a twentieth of the lag."""
    chopped = [["0 ms", "24 V"], ["20 ms", "24 V"], ["20 ms", "0 V"]]
    duty = {"kind": "slip", "speed": "10 rpm", "voltage": chopped, "duration": "40 ms", "repeat": 2}
    found, _ = solved("powder-winder", duty, **{"solver.tolerance": "2 %"})
    steady, _ = solved("powder-winder", {"kind": "slip", "speed": "10 rpm", "voltage": "12 V", "duration": "1000 min"})
    assert found["settled_coil_temperature"] - 20 == pytest.approx(steady["coil_temperature"] - 20, rel=0.1)
