"""A train's brakes, solved: against each brake's own case, and against the balance of energy."""

import numpy as np
import pytest
import tomli_w
from support import EXAMPLES
from train_cases import DISC, LEVER, STOP, WHEEL, coach, train, van

import brakefem
from brakefem.brakes.friction.kind import RotorBrake
from brakefem.case.load import vary
from brakefem.inputs.curves import Curve
from brakefem.postprocess.verdict import judge
from brakefem.runs.assess import assess
from brakefem.runs.ranges.defaults import uncertain_inputs
from brakefem.runs.solve import solve_case

FADING = {"temperature": ["20 degC", "600 degC"], "values": [0.4, 0.15]}
ELECTRIC = {"force": "1 kN", "power": "20 kW", "fade_speed": "5 m/s"}
BANDED = DISC["case"] | {"pad": DISC["case"]["pad"] | {"pressure": "auto"}}
ONE_BRAKE = {
    "fade": (DISC["case"], FADING, {"kind": "sequence", "repeat": 2}, STOP | {"cool_for": "1 min", "name": "full"}),
    "bands": (BANDED, 0.35, {"kind": "sequence"}, STOP),
    "descent": (
        DISC["case"],
        0.35,
        {"kind": "sequence"},
        {"kind": "drag", "speed": "20 m/s", "gradient": 0.03, "duration": "5 min"},
    ),
}


def alone(brake, duty, **keys):
    vehicle = {"mass": "6 t", "wheel_diameter": "920 mm"}
    return brakefem.load(brake | {"duty": vehicle | duty, "solver": {"tolerance": "2 %"}} | keys)


@pytest.mark.parametrize("name", ONE_BRAKE)
def test_a_train_of_one_brake_equals_its_own_case(name):
    brake, friction, duty, step = ONE_BRAKE[name]
    vehicle = {"mass": "6 t", "rotating_mass_factor": 1.05, "resistance": "100 N", "electric": ELECTRIC}
    pressing = {"force": "20 kN", "friction": friction, "delay": "0.5 s", "build_up": "2 s"}
    own = solve_case(alone(brake, vehicle | duty | {"step": [step | (pressing if step["kind"] == "stop" else {})]}))
    whole = solve_case(train(duty | {"step": [step]}, coach(DISC | pressing | {"count": 1, "case": brake}, **vehicle)))
    for result, one in own.results.items():
        found = whole.results.get(f"disc {result}") or whole.results[result]
        assert found.value == pytest.approx(one.value, rel=2e-3, abs=0.2 * (result == "fade")), result


@pytest.mark.parametrize("duty", [STOP, {"kind": "drag", "speed": "20 m/s", "gradient": 0.04, "duration": "3 min"}])
def test_what_a_fading_brake_loses_the_other_takes(duty):
    case = train(duty, coach(DISC | {"friction": FADING}), van(), solver={"tolerance": "1 %"})
    results = {name: one.value for name, one in solve_case(case).results.items()}
    cold = case.parts()[1].case.timeline.power.integral() / 1e3
    assert results["wheel friction_energy"] > 1.05 * cold
    both = 8 * (results["disc friction_energy"] + results["wheel friction_energy"])
    assert both == pytest.approx(case.timeline.power.integral() / 1e3, rel=5e-3)
    if duty is STOP:
        assert results["wheel friction_energy"] == pytest.approx(5 * results["stopping_distance"], rel=5e-3)  # 5 kN


def test_two_brakes_that_fade_alike_stop_as_one_does():
    fading = DISC | {"friction": FADING}
    one = solve_case(train(STOP, coach(fading), solver={"tolerance": "0.5 %"})).results
    vehicles = coach(fading), coach(fading | {"name": "other"}, name="second")
    two = solve_case(train(STOP, *vehicles, solver={"tolerance": "0.5 %"})).results
    assert one["fade"].value > 10
    assert two["stopping_distance"].value == pytest.approx(one["stopping_distance"].value, rel=3e-3)
    assert two["disc peak_rise"].value == pytest.approx(one["disc peak_rise"].value, rel=1e-2)


def test_a_brake_that_is_cut_out_stays_cold():
    results = solve_case(train(STOP, coach(DISC | {"case": BANDED}, isolated=1), van())).results
    assert results["disc peak_temperature"].value == pytest.approx(20)
    assert results["stopping_distance"].value == pytest.approx(800 * 90e3 / 40e3)


def test_forty_wagons_with_two_kinds_of_brake_take_two_solves(monkeypatch):
    solved, solve = [], RotorBrake.solve
    monkeypatch.setattr(RotorBrake, "solve", lambda self, case, job: solved.append(case.kind) or solve(self, case, job))
    vans = van(count=10), van(WHEEL | {"name": "laden"}, name="laden", count=10, load="30 t")
    solve_case(train(STOP, coach(count=20), *vans))
    assert solved == ["disc", "tread"]


def test_a_brake_keeps_its_limit_its_files_and_its_range(tmp_path):
    (tmp_path / "parts").mkdir()
    (tmp_path / "parts" / "k.csv").write_text("temperature [degC],conductivity [W/(m*K)]\n0,50\n900,30\n")
    brake = DISC["case"] | {"materials": {"grey-iron": {"base": "grey-iron", "conductivity": "k.csv"}}}
    duty = STOP | {"force": "20 kN", "friction": 0.35, "mass": "6.25 t", "wheel_diameter": "920 mm"}
    brake |= {"duty": duty, "limits": {"peak_temperature": "240 degC"}, "solver": {"tolerance": "2 %"}}
    (tmp_path / "parts" / "disc.toml").write_text(tomli_w.dumps(brake))
    given = {"name": "disc", "case": "parts/disc.toml", "count": 8, "force": "20 kN", "friction": 0.35}
    (tmp_path / "train.toml").write_text(tomli_w.dumps({"kind": "train", "duty": STOP, "vehicle": [coach(given)]}))
    own = brakefem.load(tmp_path / "parts" / "disc.toml")
    (alone_limit,) = judge(own, assess(own))
    run = brakefem.run(tmp_path / "train.toml", tmp_path / "run", report=False, fields=False)
    (limit,) = run.summary["limits"]
    assert (limit["name"], limit["verdict"]) == ("disc peak_temperature", alone_limit["verdict"])
    assert limit["range"] == pytest.approx(alone_limit["range"], rel=0.02)
    assert next(iter(run.results)) == "disc peak_temperature"
    assert run.results["stopping_distance"].value == pytest.approx(800 * 6250 / (7e3 * LEVER))
    (tmp_path / "parts" / "k.csv").unlink()
    assert brakefem.load(tmp_path / "run" / "case.toml").limits == {"disc peak_temperature": "240 degC"}


def test_a_rail_case_brakes_with_the_force_of_its_own_run():
    """Its friction is 0.25/(1 + v/50 km/h), and it waits 1 s. The distance is the integral of m·v/F."""
    magnet = {
        "name": "magnet",
        "case": str(EXAMPLES / "rail-track.toml"),
        "count": 4,
        "fade_speed": "5 m/s",
        "delay": "1 s",
    }
    case = train(STOP, coach() | {"brake": [DISC, magnet]}, limits={"magnet attraction": {"min": "10 kN"}})
    results, discs = solve_case(case).results, 8 * 7e3 * LEVER
    pull = solve_case(brakefem.load(EXAMPLES / "rail-track.toml", {"solver.tolerance": "2 %", "duty.other_gaps": []}))
    speeds = np.linspace(0, 40 - discs / 50e3, 20_001)
    magnets = 4e3 * pull.results["attraction"].value * 0.25 / (1 + 3.6 * speeds / 50) * (speeds > 5)
    distance = 40 - discs / 100e3 + np.trapezoid(50e3 * speeds / (discs + magnets), speeds)
    assert results["stopping_distance"].value == pytest.approx(distance, rel=1e-3)
    assert results["rail_brake_energy"].value + 8 * results["disc friction_energy"].value == pytest.approx(
        40e3, rel=1e-4
    )
    assert {"magnet: friction", "disc: cooling.convection"} <= {one.name for one in uncertain_inputs(case)}


def test_what_a_brake_alone_leaves_unjudged_stays_so():
    """The pads grow far too hot for a constant friction. That leaves the wheels' heat unknown too."""
    hot = STOP | {"speed": "90 m/s"}
    own = solve_case(alone(DISC["case"], hot | {"force": "20 kN", "friction": 0.35, "mass": "11 t"}))
    own = own.unjudged.keys() & own.results.keys()
    assert "stopping_distance" in own
    single = solve_case(train(hot, coach(mass="88 t"))).unjudged
    assert all(name in single or f"disc {name}" in single for name in own) and "*" not in single
    assert solve_case(train(hot, coach(mass="110 t"), van())).unjudged["*"].startswith("disc: ")
    wrong_law = train(STOP | {"deceleration": "0.5 m/s^2"}, coach(DISC | {"friction": "cast-iron"}), van())
    assert "is the law of cast-iron shoes" in wrong_law.remarks().unjudged["*"]


TRACK_BRAKE = {"name": "magnet", "case": str(EXAMPLES / "rail-track.toml"), "count": 4}
HILL = {"kind": "drag", "speed": "20 m/s", "gradient": 0.03, "duration": "20 min"}


def test_a_vehicle_that_slides_in_a_prescribed_motion_leaves_the_others_heat_unjudged():
    """The coach would hold both, with 0.03 · 90 t / 50 t of its weight."""
    case = train(HILL | {"adhesion": 0.04}, coach(electric={"force": "99 kN"}), van())
    assert "needs an adhesion of 0.054" in case.remarks().unjudged["*"]


@pytest.mark.parametrize(("more", "judged"), [({}, False), ({"power": "100 kW"}, True)])
def test_an_electric_brake_is_not_trusted_beyond_its_table(more, judged):
    electric = {"force": [["0 m/s", "9 kN"], ["20 m/s", "5 kN"]]} | more
    stop = STOP | {"deceleration": "1 m/s^2"}
    for case in (train(stop, coach(electric=electric)), alone(DISC["case"], stop | {"electric": electric})):
        assert ("*" not in case.remarks().unjudged) == judged


def test_a_brakes_factor_on_its_friction_holds_in_the_train():
    derated = DISC | {"case": DISC["case"] | {"factors": {"duty.friction": 0.7}}}
    distance = train(STOP, coach(derated)).timeline.stops()[0].distance
    assert distance == pytest.approx(800 * 6250 / (0.7 * 7e3 * LEVER))


def test_a_lower_limit_on_a_distance_holds_the_shortest_stop():
    steps = [STOP | {"deceleration": f"{rate} m/s^2", "cool_for": "9 s"} for rate in (0.5, 1)]
    duty, solver = {"kind": "sequence", "step": steps}, {"estimate": False, "tolerance": "5 %"}
    whole, own = solve_case(train(duty, coach(), solver=solver)), solve_case(alone(DISC["case"], duty, solver=solver))
    assert [one.extremes["stopping_distance", "min"].value for one in (whole, own)] == pytest.approx([800, 800])
    assert whole.extremes["mean_deceleration", "max"].value == pytest.approx(1)


def test_a_magnet_with_a_delay_still_builds_up_with_the_friction_brake():
    def distance(**timing):
        case = train(STOP, coach() | {"brake": [DISC | {"build_up": "4 s"}, TRACK_BRAKE | timing]})
        return case.with_magnets({"magnet": Curve.constant(1e4)}, {}).timeline.stops()[0].distance

    assert distance() < distance(delay="0.3 s") == pytest.approx(distance(delay="0.3 s", build_up="4 s"))


def test_magnets_may_hold_a_train_on_a_slope_but_not_until_their_coils_burn():
    vehicle = coach() | {"brake": [DISC, TRACK_BRAKE]}
    assert train(STOP | {"gradient": 0.07, "adhesion": 0.06}, vehicle).is_held
    steep, solver = HILL | {"gradient": 0.09, "duration": "1 h"}, {"estimate": False, "tolerance": "5 %"}
    overfed = vary(train(steep, vehicle, solver=solver), {"vehicle.coach.brake.magnet.case.duty.voltage": "36 V"})
    assert any("warm the coils by roughly 2" in one for one in solve_case(overfed).warnings)  # 130 K · (7.3/5)²
