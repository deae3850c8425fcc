"""The motion of a train. Each expected number is the balance of forces, worked by hand or solved by SciPy."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq
from train_cases import DISC, LEVER, STOP, WHEEL, coach, train, van

from brakefem import InputError, analytical
from brakefem.brakes.train.motion import braked_weight_percentage, motion_values
from brakefem.runs.ranges.defaults import uncertain_inputs

G = 9.80665
DISCS, SHOES = 8 * 20e3 * 0.35 * LEVER, 16 * 10e3 * 0.25  # of one coach, and of one van
DESCENT = {"kind": "drag", "speed": "20 m/s", "gradient": 0.02, "duration": "100 s"}


def values(case):
    return motion_values(case, case.train)


def energies(case):
    return [part.case.timeline.power.integral() for part in case.parts()]


def test_the_forces_add_and_the_load_does_not_turn():
    case = train(STOP, coach(count=3, load="10 t", rotating_mass_factor=1.1), van())
    slowing = (3 * DISCS + SHOES) / (3 * (55e3 + 10e3) + 40e3)
    assert values(case)["stopping_distance"] == pytest.approx(800 / slowing)
    assert values(case)["mean_deceleration"] == pytest.approx(slowing) == values(case)["peak_deceleration"]
    assert energies(case) == pytest.approx(np.array([DISCS, SHOES]) / 8 * 800 / slowing)


def test_adhesion_limits_each_vehicle_by_itself():
    """The coach asks for 0.12 and the van for 0.10. Only the coach slides, and its brakes still slow what turns."""
    case = train(STOP | {"adhesion": 0.11}, coach(rotating_mass_factor=1.05), van())
    slowing = (0.11 * G * 50e3 + SHOES) / 90e3
    assert values(case)["stopping_distance"] == pytest.approx(800 / slowing)
    assert energies(case) == pytest.approx(np.array([0.11 * G * 50e3 + 2500 * slowing, SHOES]) / 8 * 800 / slowing)
    assert values(case)["adhesion_used"] == pytest.approx(0.11)
    assert [text[:22] for text in case.remarks().warnings] == ["coach: Adhesion limits"]


def test_an_isolated_bogie_and_an_unbraked_axle_give_no_adhesion():
    wet = STOP | {"adhesion": 0.05}
    for keys in ({"isolated": 0.5}, {"braked_axles": 0.75}):
        distance = values(train(wet, coach(count=2, **keys)))["stopping_distance"]
        assert distance == pytest.approx(800 / (0.75 * 0.05 * G))


def test_delays_laws_and_other_brakes_meet_an_integration():
    helpers = {"electric": {"force": "20 kN", "power": "500 kW", "fade_speed": "5 m/s"}}
    helpers["rail_brake"] = {"force": [["0 m/s", "8 kN"], ["40 m/s", "4 kN"]], "magnets": 2}
    first = coach(DISC | {"delay": "0.5 s", "build_up": "2 s"}, resistance={"quadratic": "2 N/(m/s)^2"}, **helpers)
    case = train(
        STOP | {"gradient": 0.01, "delay": "1 s"},
        first,
        van(WHEEL | {"friction": "cast-iron", "build_up": "20 s"}, count=5),
    )

    def rate(time, state):
        speed, early, late = max(state[0], 1e-9), np.clip((time - 1.5) / 2, 0, 1), np.clip((time - 1) / 20, 0, 1)
        other = min(20e3, 500e3 / speed) * (speed > 5) + 2 * (8e3 - 100 * min(speed, 40))
        shoes = 80 * late * 10e3 * analytical.iron_shoe_friction(speed, late * 10e3)
        return [G * np.sin(np.arctan(0.01)) - (early * (DISCS + other) + shoes + 2 * speed**2) / 250e3, state[0]]

    def at_rest(time, state):
        return state[0]

    at_rest.terminal = True
    run = solve_ivp(rate, (0, 300), [40, 0], events=at_rest, rtol=1e-7)
    assert values(case)["stopping_time"] == pytest.approx(run.t[-1], rel=2e-4)
    assert values(case)["stopping_distance"] == pytest.approx(run.y[1, -1], rel=2e-4)


def test_on_a_descent_all_press_alike_and_an_iron_shoe_takes_its_friction_at_that_force():
    case = train(DESCENT, coach(), van(WHEEL | {"friction": "cast-iron"}))
    needed = 90e3 * G * np.sin(np.arctan(0.02))
    share = brentq(lambda x: x * (DISCS + 160e3 * analytical.iron_shoe_friction(20, x * 10e3)) - needed, 0, 1)
    assert energies(case) == pytest.approx(np.array([share * DISCS, needed - share * DISCS]) / 8 * 2000)
    assert values(case)["brake_demand"] == pytest.approx(100 * share)


def test_the_electric_brakes_go_first_unless_they_are_switched_off():
    steps = [DESCENT | {"name": "blended"}, DESCENT | {"name": "failed", "electric": False}]
    vehicles = coach(electric={"force": "5 kN"}, count=2), van(electric={"power": "60 kW"})
    found, needed = values(train({"kind": "sequence", "step": steps}, *vehicles)), 140e3 * G * np.sin(np.arctan(0.02))
    assert found["blended friction_energy"] == pytest.approx((needed - 13e3) * 2, rel=1e-4)
    assert found["failed friction_energy"] == pytest.approx(needed * 2)
    assert values(train(DESCENT | {"electric": False}, *vehicles))["electric_energy"] == 0


def test_a_route_shares_its_kinetic_energy():
    route = {"kind": "profile", "speed": [["0 s", "0 m/s"], ["50 s", "30 m/s"], ["110 s", "0 m/s"]], "repeat": 3}
    assert energies(train(route, coach(), van())) == pytest.approx(
        np.array([DISCS, SHOES]) / 8 / (DISCS + SHOES) * 3 * 90e3 * 450
    )


def test_a_motion_that_the_brakes_cannot_give_is_not_judged():
    case = train(STOP | {"deceleration": "1.3 m/s^2"}, coach(), van())
    assert f"{100 * 90e3 * 1.3 / (DISCS + SHOES):.0f} % of the friction brakes" in case.remarks().unjudged["*"]


def test_the_braked_weight_is_that_of_a_level_stop_without_the_electric_brake():
    case = train(STOP | {"gradient": 0.02}, coach(count=2, electric={"force": "30 kN"}))
    distance = (140 / 3.6) ** 2 / 2 * 50e3 / DISCS
    assert braked_weight_percentage(case, case.rated_stop) == pytest.approx(130995 / distance - 11.6)


def test_each_brake_brings_its_uncertain_inputs():
    names = {one.name for one in uncertain_inputs(train(STOP, coach(), van(WHEEL | {"friction": "cast-iron"})))}
    assert {"disc: cooling.convection", "wheel: cooling.convection", "vehicle.van.brake.wheel.friction"} <= names


def test_the_train_may_state_a_factor_and_an_uncertainty_of_a_brake():
    key = "vehicle.coach.brake.disc.case.cooling.convection"
    case = train(STOP, coach(), factors={key: 0.5}, uncertainty={key: "10 %", "defaults": False})
    (stated,) = uncertain_inputs(case)
    assert (stated.name, stated.within, stated.targets[0].value) == ("disc: cooling.convection", 0.1, 0.5)


@pytest.mark.parametrize(
    ("duty", "vehicles", "message"),
    [
        (STOP | {"mass": "5 t"}, [coach()], r"duty\.mass: a train takes this from each \[\[vehicle\]\]"),
        (STOP | {"force": "5 kN", "friction": 0.3}, [coach()], r"duty\.force: a train takes force"),
        (STOP | {"electric": {"force": "1 kN"}}, [coach()], r"duty\.electric: give this brake in its"),
        (STOP, [coach(), van(WHEEL | {"name": "disc"})], r"vehicle\.2\.brake\.1\.name: 'disc' is taken"),
        (STOP, [coach(isolated=1)], "no friction brake works"),
        (STOP, [coach(DISC | {"case": "nowhere.toml"})], r"vehicle\.1\.brake\.1\.case: there is no file"),
        (STOP, [coach(DISC | {"case": {"kind": "powder"}})], "and this is of kind powder"),
        (STOP, [coach(DISC | {"case": DISC["case"] | {"pad": {}}})], r"vehicle\.coach\.brake\.disc\.case: pad\."),
        (STOP | {"gradient": 0.2}, [coach()], r"duty\.gradient: the brakes cannot stop the train"),
    ],
)
def test_a_fault_names_its_key(duty, vehicles, message):
    with pytest.raises(InputError, match=message):
        train(duty, *vehicles)
