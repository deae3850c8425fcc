"""Duties against the closed forms of a vehicle's motion."""

import math

import numpy as np
import pytest

from brakefem import InputError, analytical
from brakefem.validation.cases import example

MASS, G, LEVER = 8000.0, 9.80665, 2 * 0.2475 / 0.46  # two pads at the middle of the ring, on a 920 mm wheel


def timeline(**duty):
    return example("disc-textbook", {"duty": {"mass": "8 t", "wheel_diameter": "920 mm"} | duty}).timeline


@pytest.mark.parametrize("how", [{"duration": "42 s"}, {"deceleration": "1 m/s^2"}])
def test_a_build_up_adds_half_its_time(how):
    (stop,) = timeline(kind="stop", speed="40 m/s", build_up="4 s", **how).applications
    assert stop.duration == pytest.approx(42)
    assert stop.distance == pytest.approx(40**2 / 2 + 40 * 4 / 2 - 4**2 / 24, rel=1e-5)
    assert stop.energy == pytest.approx(MASS * 40**2 / 2, rel=1e-5)


def test_a_stop_that_ends_within_the_build_up():
    (stop,) = timeline(kind="stop", speed="1 m/s", build_up="8 s", deceleration="1 m/s^2").applications
    assert stop.duration == pytest.approx(4, rel=1e-3)  # v = 1 - t²/16
    assert stop.energy == pytest.approx(MASS / 2, rel=1e-3)


def test_resistance_and_gradient_change_the_energy():
    resistance = {"constant": "200 N", "quadratic": "0.5 N/(m/s)^2"}
    duty = {"speed": "40 m/s", "duration": "40 s", "rotating_mass_factor": 1.1, "gradient": "2 %"}
    (stop,) = timeline(kind="stop", resistance=resistance, **duty).applications
    slope = MASS * G * math.sin(math.atan(0.02)) * 800
    assert stop.energy == pytest.approx(1.1 * MASS * 800 + slope - 200 * 800 - 0.5 * 40**4 / 4, rel=1e-5)


def test_a_flywheel_is_a_mass():
    assert example("disc-rig-stop").timeline.power.integral() == pytest.approx(1512 * (200 / 3.6 / 0.46) ** 2 / 2)


def test_slowing_takes_the_difference_of_the_energies():
    slowing = timeline(kind="slow", speed="40 m/s", end_speed="10 m/s", duration="20 s", cool_for="1 min")
    assert slowing.power.integral() == pytest.approx(MASS * (1600 - 100) / 2)
    assert (slowing.end, slowing.speed(70), slowing.power(70), slowing.applied(70)) == (80, 10, 0, 0)


def test_a_drag_by_gradient():
    drag = timeline(kind="drag", speed="20 m/s", gradient="21 permille", distance="40 km")
    assert (drag.end, drag.power(1)) == pytest.approx((2000, MASS * G * math.sin(math.atan(0.021)) * 20))


def test_a_constant_friction_gives_a_constant_deceleration():
    (stop,) = timeline(kind="stop", speed="40 m/s", force="20 kN", friction=0.35).applications
    deceleration = 20e3 * 0.35 * LEVER / MASS
    assert (stop.duration, stop.distance) == pytest.approx((40 / deceleration, 800 / deceleration))


@pytest.mark.parametrize(
    ("name", "law"), [("karwatzki", analytical.karwatzki_friction), ("cast-iron", analytical.cast_iron_friction)]
)
def test_a_friction_law_against_quadrature_in_speed(name, law):
    (stop,) = timeline(kind="stop", speed="40 m/s", force="20 kN", friction=name).applications
    speeds = np.linspace(0, 40, 20001)
    slowness = MASS / (20e3 * LEVER * law(speeds, 20e3))
    assert stop.duration == pytest.approx(np.trapezoid(slowness, speeds), rel=2e-4)
    assert stop.distance == pytest.approx(np.trapezoid(slowness * speeds, speeds), rel=2e-4)
    assert stop.energy == pytest.approx(MASS * 800, rel=2e-4)


def test_a_friction_table_from_a_file(tmp_path):
    rows = "speed [m/s];temperature [°C];friction\n0;0;0,4\n40;0;0,4\n40;40;0,2\n0;40;0,2\n"
    (tmp_path / "mu.csv").write_text(rows)
    (stop,) = timeline(kind="stop", speed="40 m/s", force="20 kN", friction=str(tmp_path / "mu.csv")).applications
    assert stop.duration == pytest.approx(40 * MASS / (20e3 * 0.3 * LEVER))  # midway between the rows, at 20 °C


@pytest.mark.parametrize(
    ("column", "values", "energy"),
    [
        ("", ["", "", "", ""], MASS * 20**2 / 2),  # speeding up takes nothing from the brake
        (",power [kW]", [",0", ",0", ",100", ",0"], 100e3 * 40 / 2),
        (",torque [N*m]", [",460"] * 4, 1000 * (200 + 400 + 200)),  # 1 kN at the rail, over the whole distance
    ],
)
def test_a_profile_from_a_table(tmp_path, column, values, energy):
    rows = [f"{point}{value}" for point, value in zip(["0,0", "20,72", "40,72", "60,0"], values, strict=True)]
    (tmp_path / "route.csv").write_text("\n".join([f"time [s],speed [km/h]{column}", *rows]))
    assert timeline(kind="profile", file=str(tmp_path / "route.csv")).power.integral() == pytest.approx(energy)


def test_a_sequence_repeats_its_steps():
    stop = {"kind": "stop", "speed": "20 m/s", "duration": "20 s", "cool_for": "10 s", "repeat": 2}
    route = timeline(kind="sequence", repeat=3, step=[stop, {"kind": "pause", "duration": "40 s", "speed": "5 m/s"}])
    assert [one.start for one in route.applications] == [0, 30, 100, 130, 200, 230]
    assert (route.end, route.speed(80)) == (300, 5)
    assert route.power.integral() == pytest.approx(6 * MASS * 200)


def test_a_power_under_an_unknown_name_is_not_passed_over(tmp_path):
    route = tmp_path / "route.csv"
    route.write_text("time [s],speed [km/h],Leistung [kW]\n0,72,100\n20,0,0\n")
    with pytest.raises(InputError, match='column = "Leistung"'):
        timeline(kind="profile", file=str(route))
    named = timeline(kind="profile", file=str(route), power={"file": str(route), "column": "Leistung"})
    assert named.power.integral() == pytest.approx(1e6)
