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


def test_a_friction_law_against_quadrature_in_speed():
    law = analytical.karwatzki_friction
    (stop,) = timeline(kind="stop", speed="40 m/s", force="20 kN", friction="karwatzki").applications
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


def test_a_profile_repeats_and_takes_a_shaft_speed():
    laps = timeline(kind="profile", speed=[["0 s", "0 rpm"], ["20 s", "600 rpm"], ["30 s", "0 rpm"]], repeat=3)
    assert [one.start for one in laps.applications] == [20, 50, 80]
    assert laps.power.integral() == pytest.approx(3 * MASS * (20 * math.pi * 0.46) ** 2 / 2)


STAGES = [
    {"kind": "slow", "speed": "40 m/s", "end_speed": "20 m/s", "deceleration": "0.5 m/s^2"},
    {"kind": "stop", "speed": "20 m/s", "deceleration": "1 m/s^2"},
]


@pytest.mark.parametrize(
    ("steps", "distances"),
    [
        (STAGES, [1400]),  # 1200 m and 200 m, by (v₁² − v₂²)/2a
        ([STAGES[0], {"kind": "pause", "duration": "1 s"}, STAGES[1]], [1200, 200]),
        ([STAGES[0] | {"cool_for": "1 s"}, STAGES[1]], [1200, 200]),
        ([STAGES[0] | {"repeat": 2}, STAGES[1]], [1200, 1400]),
        ([*STAGES, *STAGES], [1400, 1400]),
    ],
)
def test_slowings_without_a_pause_are_one_stop(steps, distances):
    route = timeline(kind="sequence", step=steps)
    assert [stop.distance for stop in route.stops()] == pytest.approx(distances)
    assert [one.distance for one in route.applications] == pytest.approx(distances)


def test_stages_with_a_gap_are_refused():
    with pytest.raises(InputError, match=r"duty.step.2.speed: step 1 ends at 72 km/h, and step 2 starts at 36 km/h"):
        timeline(kind="sequence", step=[STAGES[0], STAGES[1] | {"speed": "10 m/s"}])


@pytest.mark.parametrize("speed", ["19.85 m/s", "20.15 m/s"])
def test_a_rounded_speed_between_stages_loses_no_distance(speed):
    route = timeline(kind="sequence", step=[STAGES[0], STAGES[1] | {"speed": speed}])
    assert [stop.distance for stop in route.stops()] == pytest.approx([1400])


@pytest.mark.parametrize(("speed", "unjudged"), [("25 m/s", True), ("40 m/s", False)])
def test_stages_that_overlap_leave_the_distance_unjudged(speed, unjudged):
    route = timeline(kind="sequence", step=[STAGES[0], STAGES[1] | {"speed": speed}])
    assert ("stopping_distance" in route.remarks.unjudged) == unjudged


@pytest.mark.parametrize("order", [1, -1])
def test_a_force_in_speed_changes_a_law_s_friction(order):
    pairs = [["0 m/s", "30 kN"], ["25 m/s", "30 kN"], ["25 m/s", "10 kN"], ["40 m/s", "10 kN"]][::order]
    (stop,) = timeline(kind="stop", speed="40 m/s", force=pairs, friction="karwatzki").stops()
    speeds = np.arange(0.0005, 40, 0.001)
    forces = np.where(speeds < 25, 30e3, 10e3)
    lengths = MASS * speeds * 0.001 / (forces * LEVER * analytical.karwatzki_friction(speeds, forces))
    assert stop.distance == pytest.approx(lengths.sum(), rel=2e-4)


def test_the_two_stage_and_the_blended_stop():
    """By hand: see the head of each file."""
    assert example("disc-two-stage").timeline.stops()[0].distance == pytest.approx(4027, rel=2e-4)
    assert example("disc-blended").timeline.power.integral() == pytest.approx(544.9e3, rel=2e-4)


def test_a_stop_is_whole_where_the_electric_brake_takes_its_middle():
    electric = {"force": "9 kN", "power": "160 kW", "fade_speed": "5 m/s"}  # of 8 kN, all from 20 down to 5 m/s
    stop = timeline(kind="stop", speed="40 m/s", deceleration="1 m/s^2", electric=electric)
    assert [one.energy for one in stop.applications] == pytest.approx([MASS * 600 - 160e3 * 20, MASS * 12.5])
    assert [(one.duration, one.distance) for one in stop.stops()] == [pytest.approx((40, 800))]
    assert stop.electric.integral() + stop.power.integral() == pytest.approx(MASS * 800)


@pytest.mark.parametrize(
    "duty",
    [
        {"kind": "drag", "speed": "20 m/s", "power": "50 kW", "duration": "100 s"},
        {"kind": "profile", "speed": "20 m/s", "power": "50 kW", "duration": "100 s"},
        {"kind": "profile", "speed": "20 m/s", "torque": "1150 N*m", "duration": "100 s"},
    ],
)
@pytest.mark.parametrize(
    "electric", [{"power": "30 kW"}, {"force": "1.5 kN"}, {"force": [["0 m/s", "2 kN"], ["40 m/s", "1 kN"]]}]
)
def test_an_electric_brake_takes_from_a_given_load(duty, electric):
    assert timeline(**duty, electric=electric).power.integral() == pytest.approx(20e3 * 100, rel=1e-4)


def test_a_force_that_vanishes_at_rest_is_named():
    duty = {"kind": "stop", "speed": "20 m/s", "force": [["0 km/h", "0 kN"], ["10 km/h", "2 kN"]], "friction": 0.4}
    with pytest.raises(InputError, match=r"duty\.force: this is zero at 0 km/h"):
        example("disc-textbook", {"duty": duty | {"mass": "1 t", "wheel_diameter": "800 mm"}})
