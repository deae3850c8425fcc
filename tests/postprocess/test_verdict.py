"""The judgement of one limit, and its words."""

import re

import numpy as np
import pytest

from brakefem.case.base import Limit
from brakefem.physics.fem import refinement
from brakefem.postprocess import wording
from brakefem.postprocess.outcome import EVERY_RESULT, Outcome, Proviso, Value
from brakefem.postprocess.verdict import judge, judgement, overall
from brakefem.postprocess.verdict_words import limit_sentence
from brakefem.runs.assess import assess
from brakefem.validation.cases import example


def judged(limit, value, ends, unit="mm", **others):
    return judgement(limit, unit, Outcome({"x": Value(value, unit, None, ends)}, **others))


@pytest.mark.parametrize(
    ("side", "limit", "verdict", "passed"),
    [
        ("max", 3.5, "pass", True),
        ("max", 2.5, "close", True),
        ("max", 1.5, "close", False),
        ("max", 0.5, "fail", False),
        ("min", 0.5, "pass", True),
        ("min", 1.5, "close", True),
        ("min", 3.5, "fail", False),
    ],
)
def test_the_range_gives_the_verdict_and_the_value_gives_passed(side, limit, verdict, passed):
    row = judged(Limit("x", side, limit), 2.0, (1.0, 3.0))
    assert (row["verdict"], row["passed"]) == (verdict, passed)
    assert ("PASS" in limit_sentence(row)) is (verdict == "pass")


def test_the_worst_value_over_the_run_is_judged_and_placed():
    worst = {("x", "max"): Value(9.0, "mm", None, (8.0, 10.0), "50 km/h")}
    row = judged(Limit("x", "max", 5), 2.0, (1.0, 3.0), extremes=worst)
    assert row["verdict"] == "fail" and "9.00 mm (8.00 to 10.00) at 50 km/h" in limit_sentence(row)


def test_a_magnitude_counts_the_range_of_both_extremes():
    ends = {("x", "min"): Value(-2.0, "mm", None, (-6.0, -1.0)), ("x", "max"): Value(3.0, "mm", None, (2.5, 3.5))}
    row = judged(Limit("x", "max", 5, True), 3.0, (2.5, 3.5), extremes=ends)
    assert (row["value"], row["range"], row["verdict"]) == (3, [2.5, 6], "close")


def test_what_the_model_does_not_give_is_unjudged_with_its_reason():
    limit = Limit("x", "max", 5)
    rows = [
        judged(limit, 2.0, (1.0, 3.0), unjudged={"x": "It slides."}),
        judged(limit, 2.0, (1.0, 3.0), unjudged={EVERY_RESULT: "It melts."}),
        judged(limit, 2.0, None, range_fault="A solve failed."),
        judged(Limit("y", "max", 5), 2.0, (1.0, 3.0)),
    ]
    assert {row["verdict"] for row in rows} == {"unjudged"}
    assert [row["reason"] for row in rows] == [
        "It slides.",
        "It melts.",
        "A solve failed.",
        "This run gives no such value.",
    ]
    assert all(limit_sentence(row).startswith("UNJUDGED") and row["reason"] in limit_sentence(row) for row in rows)


def test_a_brake_that_is_too_hot_for_its_model_still_fails_on_temperature():
    row = judged(Limit("x", "max", 400), 1300.0, (1200.0, 1400.0), "degC", unjudged={EVERY_RESULT: "It melts."})
    assert row["verdict"] == "fail"


def test_the_worst_limit_decides():
    lists = [[], ["pass"], ["pass", "close"], ["close", "unjudged"], ["unjudged", "fail", "pass"]]
    assert list(map(overall, lists)) == [None, "pass", "close", "unjudged", "fail"]


def test_a_bare_limit_holds_a_result_as_an_engineer_means_it():
    limits = {"coning": "-0.1 mm", "face_hoop": "500 MPa", "peak_von_mises": "500 MPa"}
    assert [tuple(one)[1:] for one in example("disc-hat", {"limits": limits}).bounds()] == [
        ("max", pytest.approx(0.1), True),
        ("max", 500, True),
        ("max", 500, False),
    ]
    assert example("disc-fade", {"limits": {"lowest_friction": 0.2}}).bounds()[0].side == "min"


def test_rounding_keeps_a_value_within_its_range_and_on_its_side_of_the_limit():
    random = np.random.default_rng(26)
    for _ in range(2000):
        size = 10.0 ** random.integers(-3, 5)
        low, value, high = np.sort(size * (random.normal() + 10.0 ** random.uniform(-4, 0) * random.normal(size=3)))
        near = float(
            f"{random.choice([low, value, high]) * (1 + 10.0 ** random.uniform(-6, -1) * random.normal()):.6g}"
        )
        row = judged(Limit("x", "max", near), float(value), (float(low), float(high)))
        words = re.match(r"\w+: x is (\S+) mm(?: \((\S+) to (\S+)\))?, against at most (\S+) mm", limit_sentence(row))
        shown = [float(text or words[1]) for text in words.groups()]
        assert shown[1] <= shown[0] <= shown[2] and shown[3] == near
        assert np.sign(shown[0] - near) == np.sign(value - near)
        if words[2]:
            assert np.sign(np.array(shown[1:3]) - near).tolist() == np.sign([low - near, high - near]).tolist()
    assert wording.with_range({"value": 716.02, "range": [573.0, 801.0], "limits": [800]}) == ("716", "573 to 801")


def test_no_range_leaves_what_is_possible():
    """Just below the speed at which its torque ends, a weaker powder would give less than none."""
    fading = {"powder.limit_speed": "700 rpm", "powder.speed_loss": "300 kPa", "duty.speed": "750 rpm"}
    torque = assess(example("powder-solid", fading | {"measured": [], "solver.tolerance": "3 %"})).results["torque"]
    assert torque.range[0] == 0 < torque.value < torque.range[1]


def test_a_peak_lies_within_the_run():
    """A drag is hottest at its end."""
    drag = {"kind": "drag", "speed": "60 km/h", "power": "20 kW", "duration": "60 s", "wheel_diameter": "920 mm"}
    peak = assess(example("disc-textbook", {"duty": drag, "solver.tolerance": "5 %"})).results["peak_time"]
    assert peak.error > 0 and peak.range[0] < peak.range[1] <= 60


def test_a_model_that_is_too_large_to_refine_is_unjudged(monkeypatch):
    def only_the_first(solve, *others):
        def first(level, previous):
            if level:
                raise refinement.TooLarge("it would not fit")
            return solve(level, previous)

        return refinement.refine_until(first, *others)

    monkeypatch.setattr("brakefem.physics.heat.refinement.refine_until", only_the_first)
    case = example("disc-textbook", {"limits.peak_rise": "2000 K", "uncertainty.defaults": False})
    (row,) = judge(case, assess(case))
    assert row["verdict"] == "unjudged" and "could not be estimated" in row["reason"]


@pytest.mark.parametrize(("bound", "verdict"), [(2.5, "pass"), (1.5, "unjudged"), ("supply", "unjudged")])
def test_a_limit_passes_only_if_what_it_rests_on_holds_over_its_range(bound, verdict):
    results = {"force": (9, 11), "needed": (1, 2), "supply": (1.8, 3)}
    outcome = Outcome({name: Value(sum(ends) / 2, "N", 0.0, ends) for name, ends in results.items()})
    outcome.provisos.append(Proviso("needed", bound, ("force",), "It may not pull in."))
    assert judgement(Limit("force", "min", 5.0), "N", outcome)["verdict"] == verdict
