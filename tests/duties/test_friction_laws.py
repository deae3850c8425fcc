"""The named laws of friction, each on its own lining. The laws are written out here, and integrated by SciPy."""

import pytest
from scipy.integrate import solve_ivp
from support import solved

import brakefem
from brakefem import InputError
from brakefem.validation.cases import example

STOP = {"kind": "stop", "speed": "100 km/h", "force": "20 kN", "build_up": "4 s", "mass": "7.5 t"}
ON_A_DISC = STOP | {"wheel_diameter": "920 mm"}


def iron(k, v):
    return 0.6 * (16 * k + 100) / (80 * k + 100) * (v + 100) / (5 * v + 100)


def composite(k, v):
    return 0.44 * (k + 20) / (4 * k + 20) * (v + 150) / (2 * v + 150)


def wagon(friction, material, **more):
    keys = {"duty": STOP | {"friction": friction}, "shoe.material": material, "output.times": []}
    return example("tread-emergency-stop", keys | more)


def distance_by(law):
    def rates(time, state):
        force = 20e3 * min(time / 4, 1)
        return -2 * force * law(force / 9806.65, 3.6 * state[0]) / 7500, state[0]

    def at_rest(time, state):
        return state[0]

    at_rest.terminal = True
    return solve_ivp(rates, (0, 200), (100 / 3.6, 0), events=at_rest, rtol=1e-9).y[1, -1]


@pytest.mark.parametrize(
    ("friction", "material", "law"),
    [
        ("cast-iron", "iron-shoe", iron),
        ("karwatzki", "iron-shoe", iron),
        ("composite", "composite-shoe", composite),
        ("karwatzki", "composite-shoe", composite),
    ],
)
def test_a_shoe_gets_its_own_law_at_the_force_of_the_moment(friction, material, law):
    case = wagon(friction, material)
    assert case.timeline.stops()[0].distance == pytest.approx(distance_by(law), rel=2e-4)
    assert any("is taken as the law" in note for note in case.remarks().notes) == (friction == "karwatzki")


def test_a_factor_scales_the_shoe_s_law():
    case = wagon("karwatzki", "iron-shoe", factors={"duty.friction": 0.8})
    assert case.timeline.stops()[0].distance == pytest.approx(distance_by(lambda k, v: 0.8 * iron(k, v)), rel=2e-4)


@pytest.mark.parametrize(("friction", "material"), [("cast-iron", "composite-shoe"), ("composite", "iron-shoe")])
def test_the_law_of_another_shoe_leaves_all_unjudged(friction, material):
    remarks = wagon(friction, material).remarks()
    assert f'"{friction}" is the law of' in remarks.unjudged["*"] and remarks.unjudged["*"] in remarks.warnings


def test_the_pad_s_law_is_refused_on_a_shoe_that_has_no_law():
    with pytest.raises(InputError, match=r'duty.friction: "karwatzki" is the law of disc pads'):
        wagon("karwatzki", "sintered-shoe")


@pytest.mark.parametrize("friction", ["cast-iron", "composite"])
def test_a_shoe_s_law_on_a_pad_leaves_all_unjudged(friction):
    steps = {"kind": "sequence", "mass": "7 t", "wheel_diameter": "920 mm"}
    steps["step"] = [{"kind": "stop", "speed": "100 km/h", "force": "20 kN", "friction": friction}]
    outcome = solved("disc-textbook", {"duty": steps, "solver.estimate": False, "output.times": []})
    assert 'this brake has pads. Give "karwatzki"' in outcome.unjudged["*"]


def test_a_distance_by_a_law_has_the_law_s_range(tmp_path):
    """Without a build-up, the distance is in inverse proportion to the friction, which is known to ×/÷ 1.2."""
    duty = ON_A_DISC | {"friction": "karwatzki", "build_up": "0 s"}
    case = example("disc-textbook", {"duty": duty, "output.times": [], "solver.estimate": False})
    distance = brakefem.run(case, tmp_path, report=False, fields=False).results["stopping_distance"]
    assert distance.range == pytest.approx((distance.value / 1.2, distance.value * 1.2), rel=0.01)


@pytest.mark.parametrize(
    ("table", "unjudged"),
    [
        ({"speed": ["0 km/h", "60 km/h"], "values": [0.4, 0.3]}, True),
        ({"speed": ["0 km/h", "95 km/h"], "values": [0.4, 0.3]}, False),
        ({"temperature": ["0 degC", "21 degC"], "values": [0.4, 0.35]}, True),
        ({"temperature": ["0 degC", "400 degC"], "values": [0.4, 0.3]}, False),
    ],
)
def test_a_stop_far_beyond_its_friction_table_is_unjudged(table, unjudged):
    duty = ON_A_DISC | {"friction": table, "speed": "100 km/h", "force": "30 kN", "mass": "10 t"}
    outcome = solved("disc-textbook", {"duty": duty, "output.times": [], "solver.estimate": False})
    assert ("stopping_distance" in outcome.unjudged) == unjudged
    assert any("friction table ends" in one for one in outcome.warnings) == unjudged
