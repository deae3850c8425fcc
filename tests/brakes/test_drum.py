"""The drum brake. Its closed forms are in `validation/drum.py`."""

import math

import ezdxf
import pytest
import tomli_w
from drawn import revolved, step
from support import EXAMPLES

import brakefem
from brakefem.errors import InputError
from brakefem.runs.solve import solve_case
from brakefem.validation.cases import DATA

CORNERS = [(30, 0), (118, 0), (118, 50), (126, 50), (126, 56), (110, 56), (110, 8), (30, 8)]
VOLUME = math.pi * (8 * (118**2 - 30**2) + 42 * (118**2 - 110**2) + 6 * (126**2 - 110**2))
"""In mm³, of the three rings that those corners make."""
STOP = {"kind": "stop", "speed": "60 km/h", "duration": "3 s", "mass": "300 kg", "wheel_diameter": "600 mm"}
SMALL = {
    "drum": {"diameter": "220 mm", "width": "48 mm", "thickness": "8 mm", "material": "grey-iron"},
    "shoe": {"arc": "100 deg", "width": "40 mm", "thickness": "5 mm", "material": "organic-pad"},
    "duty": STOP | {"adhesion": "none"},
    "solver": {"estimate": False, "tolerance": "3 %"},
    "stress": None,
    "limits": {},
}


def small(changes=None):
    return brakefem.load(EXAMPLES / "drum-descent.toml", SMALL | (changes or {}))


def drawn(path, changes=None):
    return small({"drum": {"drawing": str(path), "material": "grey-iron"}} | (changes or {}))


def points(path, corners):
    path.write_text("radius [mm],axial [mm]\n" + "".join(f"{r},{z}\n" for r, z in corners))
    return path


def test_the_template_passes_without_a_warning(tmp_path):
    coarse = {"solver.tolerance": "3 %", "stress.tolerance": "10 %"}
    case = brakefem.load(DATA / "templates" / "drum.toml", coarse)
    summary = brakefem.run(case, tmp_path, report=False, fields=False).summary
    assert (summary["verdict"], summary["warnings"]) == ("pass", [])
    assert summary["results"]["friction_energy"]["value"] == pytest.approx(4 * (80 / 3.6) ** 2 / 2)


def test_a_drum_is_the_same_whichever_way_it_is_drawn(tmp_path):
    sheet = ezdxf.new(units=ezdxf.units.MM)
    sheet.modelspace().add_lwpolyline([(r, 20 - z) for r, z in CORNERS], close=True)
    sheet.saveas(tmp_path / "a.dxf")
    keys = {"shoe.offset": "3 mm", "probe": [{"name": "edge", "depth": "1 mm", "offset": "-22 mm"}]}
    keys["stress"] = {"model": "elastic", "tolerance": "10 %"}
    up, down = (solve_case(drawn(path, keys)) for path in (points(tmp_path / "a.csv", CORNERS), tmp_path / "a.dxf"))
    assert up.results["mass"].value == pytest.approx(7200e-9 * VOLUME, rel=1e-4)
    for name in ("mass", "peak_rise", "peak_hub_temperature", "final_mean_temperature", "diameter_growth"):
        assert down.results[name].value == pytest.approx(up.results[name].value, rel=5e-3), name
    assert down.probes["edge"].value == pytest.approx(up.probes["edge"].value, rel=0.02)


def test_a_solid_keeps_the_mass_that_its_holes_leave_and_their_stress_is_unjudged(tmp_path):
    def draw(occ):
        body = revolved(occ, CORNERS)
        holes = [(3, occ.addCylinder(x, y, -1, 0, 0, 10, 7)) for x, y in ((55, 0), (-55, 0), (0, 55), (0, -55))]
        occ.cut(body, holes)

    path = step(tmp_path / "a.step", draw)
    mass = solve_case(drawn(path)).results["mass"].value
    assert mass == pytest.approx(7200e-9 * (VOLUME - 4 * math.pi * 7**2 * 8), rel=5e-4)
    unjudged = drawn(path, {"stress": {"model": "elastic"}}).remarks().unjudged
    assert "peak_principal" in unjudged and "diameter_growth" not in unjudged


def test_a_stop_by_force_has_the_torque_of_its_shoes_and_a_train_of_one_drum_is_the_same(tmp_path):
    by_force = {"force": "3 kN", "friction": 0.4}
    duty = {name: value for name, value in SMALL["duty"].items() if name != "duration"} | by_force
    alone = solve_case(small({"duty": duty})).results
    deceleration = 2 * 3000 * 0.4 * 110 / 300 / 300
    assert alone["stopping_distance"].value == pytest.approx((60 / 3.6) ** 2 / 2 / deceleration, rel=1e-3)

    own = {"format": 1, "kind": "drum"} | {name: table for name, table in SMALL.items() if table}
    (tmp_path / "drum.toml").write_text(tomli_w.dumps(own))
    brake = {"name": "drum", "count": 1, "case": str(tmp_path / "drum.toml")} | by_force
    vehicle = {"name": "cart", "mass": "300 kg", "brake": [brake]}
    train = {"format": 1, "kind": "train", "vehicle": [vehicle]}
    train["duty"] = {"kind": "stop", "speed": "60 km/h", "adhesion": "none"}
    together = solve_case(brakefem.load(train)).results
    assert together["stopping_distance"].value == pytest.approx(alone["stopping_distance"].value, rel=1e-3)
    assert together["drum peak_rise"].value == pytest.approx(alone["peak_rise"].value, rel=5e-3)

    brake["friction"] = {"temperature": ["50 degC", "400 degC"], "values": [0.4, 0.25]}
    assert "leading shoe" in solve_case(brakefem.load(train)).unjudged["stopping_distance"]


def test_a_stop_that_fades_is_unjudged_since_self_energising_is_left_out():
    friction = {"temperature": ["100 degC", "400 degC"], "values": [0.4, 0.25]}
    case = small({"duty.duration": None, "duty.force": "3 kN", "duty.friction": friction})
    assert "leading shoe" in case.remarks().unjudged["stopping_distance"]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"shoe.width": "50 mm"}, r"shoe\.width.*48 mm"),
        ({"shoe.offset": "-5 mm"}, r"shoe\.offset.*4 mm"),
        ({"shoe.arc": "220 deg"}, r"shoe\.arc.*180 deg"),
        ({"shoe.thickness": "80 mm"}, r"shoe\.thickness"),
        ({"drum.back": {"thickness": "8 mm", "bore": "220 mm"}}, r"drum\.back\.bore"),
        ({"duty.wheel_diameter": None}, r"duty\.wheel_diameter"),
        ({"probe": [{"name": "a", "body": "shoe", "depth": "6 mm"}]}, r"probe\.\w+.*outside the shoe"),
    ],
)
def test_what_does_not_fit_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        small(changes)


def test_a_disc_is_no_drum_and_two_cylinders_need_a_choice(tmp_path):
    with pytest.raises(InputError, match="no rubbed cylinder"):
        drawn(points(tmp_path / "disc.csv", [(90, 0), (150, 0), (150, 24), (90, 24)]))
    twin = [(30, 45), (110, 45), (110, 0), (120, 0), (120, 100), (110, 100), (110, 55), (30, 55)]
    with pytest.raises(InputError, match=r"several cylinders.*rubbed_at"):
        drawn(path := points(tmp_path / "twin.csv", twin))
    assert drawn(path, {"drum.rubbed_at": ["110 mm", "10 mm"]}).band == pytest.approx((0.0025, 0.0425))
