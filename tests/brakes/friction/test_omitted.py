"""No limit passes on what a run has left out."""

import pytest

import brakefem
from brakefem.runs.solve import solve_case

HAT = {"diameter": "170 mm", "height": "40 mm", "thickness": "7 mm", "bore": "70 mm"}
VEHICLE = {"mass": "600 kg", "wheel_diameter": "660 mm", "adhesion": "road"}
STOP = {"kind": "stop", "speed": "40 m/s", "deceleration": "7 m/s^2"}
CAR = {
    "kind": "disc",
    "disc": {
        "outer_diameter": "330 mm",
        "inner_diameter": "200 mm",
        "thickness": "14 mm",
        "material": "grey-iron",
        "hat": HAT,
    },
    "pad": {"area": "70 cm^2", "thickness": "12 mm", "material": "organic-pad", "pressure": "uniform-wear"},
    "duty": STOP | VEHICLE,
    "solver": {"tolerance": "5 %", "estimate": False},
}
ELASTIC = {"model": "elastic", "tolerance": "10 %"}


def unjudged(changes):
    return solve_case(brakefem.load(CAR, changes)).unjudged


@pytest.mark.parametrize(("limit", "cooling", "judged"), [(35, 0, False), (35, 3000, True), (900, 0, True)])
def test_a_remote_probe_is_judged_once_the_heat_has_reached_it_or_if_nothing_is_as_hot_as_its_limit(
    limit, cooling, judged
):
    changes = {"probe": [{"name": "bearing", "at": ["45 mm", "44 mm"]}], "duty.cool_for": f"{cooling} s"}
    assert ("bearing" not in unjudged(changes | {"limits.bearing": f"{limit} degC"})) == judged


def test_a_probe_that_cools_from_an_earlier_stop_has_yet_to_feel_the_last():
    steps = [STOP | {"speed": "20 m/s", "cool_for": "30 min"}, STOP]
    changes = {"probe": [{"name": "bearing", "at": ["45 mm", "44 mm"]}], "limits.bearing": "60 degC"}
    assert "bearing" in unjudged(changes | {"duty": {"kind": "sequence", "step": steps} | VEHICLE})


def test_a_hot_start_has_no_distortion_to_judge_and_spin_may_use_up_a_margin():
    """The rim runs at 20 m/s, and 7200 kg/m³ · v² is 2.88 MPa. The stop is too light to stress it."""
    changes = {"initial": "200 degC", "stress": ELASTIC, "duty.mass": "0.1 kg", "limits.peak_principal": "2 MPa"}
    found = unjudged(changes | {"cooling": {"convection": "none", "emissivity": 0}})
    assert "hot start" in found["growth"] and "2.88 MPa" in found["peak_principal"]


def test_a_wheel_diameter_with_a_slipped_digit_would_burst_the_disc():
    assert "At 220 m/s on its rim" in unjudged({"duty.wheel_diameter": "60 mm"})["*"]


def test_a_pad_that_is_worn_through_did_not_do_its_duty():
    """480 kJ wear 480 cm³, and the two pads have 168."""
    soft = {"materials.soft": {"base": "organic-pad", "wear": "1 cm^3/kJ"}, "pad.material": "soft"}
    found = unjudged(soft)
    assert "worn right through" in found["peak_temperature"] and "lining_life" not in found


@pytest.mark.parametrize(("between", "judged"), [([], False), ([{"kind": "pause", "duration": "1 min"}], True)])
def test_speed_that_vanishes_after_a_drag_is_heat_that_is_missing(between, judged):
    steps = [{"kind": "drag", "speed": "50 m/s", "power": "5 kW", "duration": "1 min"}, *between, STOP]
    found = brakefem.load(CAR, {"duty": {"kind": "sequence", "step": steps} | VEHICLE}).remarks().unjudged
    assert ("0.27 MJ go into no brake" not in found.get("*", "")) == judged


@pytest.mark.parametrize(("end", "judged"), [(3, False), (10, True)])
def test_a_table_of_gradients_must_cover_the_route(tmp_path, end, judged):
    (path := tmp_path / "line.csv").write_text(f"from [km],to [km],gradient [permille]\n0,2,25\n2,{end},0\n")
    duty = {"kind": "profile", "speed": [["0 s", "20 m/s"], ["500 s", "20 m/s"]], "gradient": str(path)}
    assert ("*" not in brakefem.load(CAR, {"duty": duty | VEHICLE}).remarks().unjudged) == judged
