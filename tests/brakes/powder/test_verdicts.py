"""What a limit on a powder brake is held against, and where the model gives no verdict."""

import numpy as np
import pytest
from powder_cases import example

from brakefem.case.winding import insulated, most_turns
from brakefem.errors import InputError
from brakefem.postprocess.verdict import judge
from brakefem.runs.assess import assess
from brakefem.runs.inspect import check
from brakefem.runs.solve import solve_case


def judged(name, limits, **changes):
    """Only the mesh is uncertain, so that the verdict shows which value was judged."""
    case = example(name, limits=limits, uncertainty={"defaults": False}, solver__tolerance="2 %", **changes)
    outcome = assess(case)
    return {(one["name"], one["side"]): one for one in judge(case, outcome)}, outcome


def test_a_minimum_torque_means_the_rated_current_and_an_inductance_holds_at_all():
    limits, outcome = judged("powder-cup", {"torque": {"min": "1 N*m"}, "inductance": {"min": "1 H", "max": "99 H"}})
    assert limits["torque", "min"]["verdict"] == "pass" and limits["torque", "min"]["at"] == "0.14 A"
    inductances = outcome.table["inductance [H]"]
    assert limits["inductance", "min"]["value"] <= inductances.min()
    assert outcome.results["inductance"].value < inductances.max() <= limits["inductance", "max"]["value"]


def test_the_torque_of_a_slip_is_judged_while_the_brake_acts():
    torque = [["0 s", "0 N*m"], ["10 s", "20 N*m"], ["20 s", "8 N*m"], ["30 s", "0 N*m"], ["40 s", "0 N*m"]]
    duty = {"kind": "slip", "torque": torque, "speed": "30 rpm", "voltage": "24 V"}
    limits = {"torque": {"min": "7 N*m", "max": "19 N*m"}, "time_to_limit": "30 s"}
    limits, _ = judged("powder-winder", limits, duty=duty)
    least, most = limits["torque", "min"], limits["torque", "max"]
    assert (least["value"], most["value"]) == pytest.approx((8, 20), rel=2e-3)
    assert (least["verdict"], least["at"], most["verdict"], most["at"]) == ("pass", "20 s", "fail", "10 s")
    assert limits["time_to_limit", "min"]["verdict"] == "pass"


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"duty.speed": "900 rpm"}, "847 rpm the powder is flung"),  # Oprea's 850 rpm, at a radius 0.8 % larger
        ({"powder.fill": 0.3}, "fill of 0.3 is low"),
        ({"duty.current": "3 A"}, "passes the end of the B-H table|overheats it"),
        ({"duty.temperature": "180 degC"}, "above its limit"),
        ({"materials.steel-OL52.bh": [["400 A/m", "0.3 T"], ["600 A/m", "0.5 T"]]}, "passes the end of the B-H table"),
    ],
)
def test_a_torque_that_the_model_cannot_give_is_unjudged(changes, reason):
    limits, outcome = judged(
        "powder-solid", {"torque": {"min": "1 N*m"}, "mass": "99 kg"}, **{"duty.current": "0.5 A"} | changes
    )
    assert limits["torque", "min"]["verdict"] == "unjudged" and limits["mass", "max"]["verdict"] == "pass"
    assert any(words in warning for words in reason.split("|") for warning in outcome.warnings)


def test_a_coil_that_is_left_at_20_degc_may_be_warm():
    """Oprea's coil of 41.9 ohm needs 21 V for 0.5 A when cold, and 30 V at 130 °C."""
    duty = {"duty.current": "0.5 A", "limits": {"voltage": "24 V"}, "solver.estimate": False}
    cases = [example("powder-solid", **duty | more) for more in ({}, {"uncertainty": {"duty.temperature": "0 K"}})]
    left, stated = (judge(case, assess(case))[0] for case in cases)
    assert left["verdict"] == "close" and left["range"][1] == pytest.approx(30, rel=0.02)
    assert stated["verdict"] == "pass"


def test_a_stated_limit_speed_replaces_that_of_the_prototypes():
    fast = {"duty.speed": "900 rpm", "duty.current": "0.5 A"}
    assert "flung" in check(example("powder-solid", **fast)).warnings[0]
    stated = fast | {"powder.limit_speed": "1800 rpm", "powder.speed_loss": "15 kPa"}
    assert judged("powder-solid", {"torque": {"min": "1 N*m"}}, **stated)[0]["torque", "min"]["verdict"] == "pass"


def test_an_overheated_brake_has_no_torque_to_judge_and_its_powder_limits_its_rating():
    duty = {"kind": "slip", "current": "0.6 A", "speed": "800 rpm", "duration": "10 min"}
    changes = {"duty": duty, "cooling": {"kind": "water"}, "solver.estimate": False, "coil.max_temperature": "250 degC"}
    outcome = solve_case(example("powder-solid-slip", **changes))
    assert "powder reaches its limit of 300 °C" in outcome.unjudged["torque"]  # Oprea's 300 to 350 °C
    stated = solve_case(example("powder-solid-slip", **changes | {"powder.max_temperature": "300 degC"}))
    ratings = [one.results["continuous_slip_power"].value for one in (outcome, stated)]
    assert ratings[0] == pytest.approx(ratings[1], rel=5e-3)


def test_a_coil_is_refused_if_its_enamelled_wire_does_not_fit():
    """575 turns of 0.6 mm take 83 % of 14 by 14 mm bare, and 97 % with their enamel. Hexagons reach 90.7 %."""
    with pytest.raises(InputError, match=r"coil\.turns: .* cannot be wound"):
        example("powder-solid", coil__wire="0.6 mm")
    pitch = insulated(1e-3)
    assert most_turns(1e-3, 10 * pitch, pitch) == 10 and most_turns(1e-3, 10 * pitch, 0.9 * pitch) == 0
    assert most_turns(1e-3, 3 * pitch, (1 + np.sqrt(3)) * pitch) == 3 + 2 + 3


SPINNING = {"kind": "slip", "voltage": "18 V", "speed": "900 rpm", "duration": "10 s"}


def test_what_follows_a_short_slip_counts():
    """The gap is far hotter than the coil, and warms it after the run. It also reaches its own limit first."""
    limits, outcome = judged("powder-winder", {"time_to_limit": "4 min", "coil_temperature": "99 degC"}, duty=SPINNING)
    assert "the powder reaches its own limit" in limits["time_to_limit", "min"]["reason"]
    coil, powder = (outcome.results[f"{zone}_temperature"].value for zone in ("coil", "powder"))
    assert coil + 1 < limits["coil_temperature", "max"]["value"] < powder


def test_the_range_of_a_time_beyond_the_run_has_the_full_solve_at_its_end():
    keys = {"duty": SPINNING, "limits": {}, "solver": {"tolerance": "5 %", "estimate": False}}
    ranged = example("powder-winder", uncertainty={"defaults": False, "duty.speed": "400 rpm"}, **keys)
    fastest = example("powder-winder", **keys | {"duty": SPINNING | {"speed": "1300 rpm"}})
    least = solve_case(fastest).results["time_to_limit"].value
    assert assess(ranged).results["time_to_limit"].range[0] == pytest.approx(least, rel=0.1)


def test_a_brake_that_is_too_weak_for_its_duty_does_not_pass_for_being_cool():
    duty = {"kind": "slip", "torque": "60 N*m", "voltage": "12 V", "speed": "30 rpm", "duration": "100 s"}
    limits, outcome = judged("powder-winder", {"coil_temperature": "130 degC"}, duty=duty)
    assert limits["coil_temperature", "max"]["verdict"] == "unjudged"
    assert any("short for 100 s" in warning for warning in outcome.warnings)
