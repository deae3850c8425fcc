"""A limit on a rail brake holds over all its speeds."""

import numpy as np
import pytest

from brakefem.brakes.rail.brake import RailBrake
from brakefem.postprocess.verdict import judge
from brakefem.runs.assess import assess
from brakefem.runs.solve import solve_case
from brakefem.validation.cases import example

QUICK = {"solver.estimate": False, "duty.magnets": 1, "duty.other_gaps": []}
EDDY = QUICK | {"magnet.end_effects": False, "sweep": None}


def test_a_track_brake_is_worst_between_its_listed_speeds():
    """With μ = μ₀/(1 + v/v₀), the flash on a half-space goes as √v/(1 + v/v₀), and peaks at v₀ = 50 km/h."""
    limits = {"force": {"min": "1 kN", "max": "99 kN"}, "rail_peak_rise": "999 K", "rail_mean_rise": "9 K"}
    constant = {"materials.rail-steel.conductivity": "50 W/(m*K)", "materials.rail-steel.specific_heat": "460 J/(kg*K)"}
    outcome = solve_case(
        example("rail-track", QUICK | constant | {"duty.speed": ["0 km/h", "250 km/h"], "limits": limits})
    )
    top, worst = outcome.results, outcome.extremes
    assert len(outcome.table["speed [km/h]"]) == 2 and top["force"].at == "250 km/h"
    assert worst["force", "min"].value == top["force"].value and worst["force", "max"].at == "0 km/h"
    assert worst["rail_mean_rise", "max"].value == pytest.approx(6 * top["rail_mean_rise"].value, rel=2e-3)
    assert worst["rail_peak_rise", "max"].value == pytest.approx(3 / np.sqrt(5) * top["rail_peak_rise"].value, rel=0.01)


def test_a_lifted_track_brake_attracts_the_rail_but_does_not_rub():
    results = solve_case(example("rail-track", QUICK | {"magnet.gap": "3 mm"})).results
    assert results["force"].value == results["rail_peak_rise"].value == 0 < results["attraction"].value


def test_an_eddy_brake_is_judged_at_its_peak_and_not_at_rest():
    limits = {"force": {"min": "1 kN", "max": "99 kN"}, "attraction": "999 kN"}
    few = solve_case(example("rail-eddy", EDDY | {"duty.speed": ["0 km/h", "300 km/h"], "limits": limits}))
    dense = {"from": "30 km/h", "to": "120 km/h", "count": 10}
    forces = solve_case(example("rail-eddy", EDDY | {"duty.speed": dense})).table["force [kN]"]
    assert 0 < forces.argmax() < 9 and few.extremes["force", "max"].value == pytest.approx(forces.max(), rel=0.01)
    assert few.extremes["force", "min"].value == pytest.approx(few.results["force"].value)
    assert few.extremes["attraction", "max"].value == pytest.approx(few.table["attraction [kN]"][0])


def test_the_edge_factor_is_the_default_and_the_range_of_the_peak_reaches_a_three_dimensional_one():
    """The axial brake of Lubin and Rezzoug 2015 peaks at 28 N·m, and at 39 N·m if it is unrolled to a plane."""
    case = example("rail-eddy", EDDY | {"duty.speed": "60 km/h", "limits": {"force": {"min": "1 kN"}}})
    assert RailBrake.of(case).edge_factor == RailBrake.of(case).narrow_head
    (limit,) = judge(case, assess(case))
    assert limit["range"][0] < 28 / 39 * limit["value"] and limit["verdict"] == "pass"


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("rail-track", {"duty.voltage": "110 V"}),
        ("rail-track", {"friction": {"points": [["0 km/h", 0.2], ["80 km/h", 0.1]]}}),
        ("rail-eddy", EDDY | {"magnet.poles": 2, "duty.speed": "100 km/h"}),
    ],
)
def test_a_force_that_the_model_cannot_give_is_unjudged(name, changes):
    outcome = solve_case(example(name, QUICK | changes))
    assert outcome.unjudged["force"] in outcome.warnings
