"""The rotary eddy-current brake, against closed forms and against itself posed in another way."""

import math
from collections import Counter
from itertools import starmap

import pytest
import tomli_w
from scipy.integrate import solve_ivp
from support import brakefem as command
from train_cases import DISC, LEVER, coach, train

import brakefem
from brakefem.brakes.eddy.formulas import damping
from brakefem.brakes.eddy.mesh import lattice_of
from brakefem.brakes.eddy.sector import draw_sector
from brakefem.case.save import resolved
from brakefem.errors import InputError
from brakefem.geometry.session import gmsh_model
from brakefem.materials.magnetisation import MU_0
from brakefem.physics.magnetic.eddy.elements import Points
from brakefem.runs import inspect
from brakefem.runs.solve import solve_case
from brakefem.validation.cases import example

RING = {"inner_diameter": "120 mm", "outer_diameter": "200 mm"}
POLES = RING | {"count": 8, "arc": 0.7, "height": "10 mm", "gap": "10 mm", "remanence": "1.2 T"}
BRAKE = {
    "kind": "eddy",
    "disc": RING | {"thickness": "5 mm"},
    "poles": POLES,
    "solver": {"tolerance": "20 %", "estimate": False},
    "uncertainty": {"defaults": False},
}
CURVE = {"kind": "characteristic", "speed": "300 rpm"}
CAPACITY = 8930 * 385 * math.pi * (0.1**2 - 0.06**2) * 0.005
UNCOOLED = {"cooling": {"convection": "none", "emissivity": 0}}


def case_of(duty=CURVE, **keys):
    return brakefem.load(BRAKE | {"duty": duty} | keys)


def value(name, duty=CURVE, **keys):
    return solve_case(case_of(duty, **keys)).results[name].value


@pytest.fixture(scope="module")
def slope():
    """Torque over speed, far below the peak."""
    return value("torque", CURVE | {"speed": "1 rad/s"})


def test_long_narrow_poles_at_a_crawl_have_the_torque_of_a_thin_sheet():
    """Russell and Norsworthy's sheet leaves out the flux that fringes at the ends, which is little here."""
    ring = {"inner_diameter": "900 mm", "outer_diameter": "1100 mm"}
    poles = POLES | ring | {"count": 200, "sides": 2, "gap": "2 mm"}
    case = case_of(
        CURVE | {"speed": "0.1 rad/s"}, disc=ring | {"thickness": "1 mm"}, poles=poles, solver={"estimate": False}
    )
    assert solve_case(case).results["torque"].value == pytest.approx(0.1 * damping(case), rel=0.03)


def test_a_c_core_has_the_flux_density_of_its_circuit():
    """Two coils of 400 ampere-turns drive it across 5 mm. The cores of 10,000 μ₀ take under 1 % of that."""
    case = example("eddy-copper-disc", {"solver": BRAKE["solver"], "duty.speed": ["0 rpm", "10 rpm"]})
    assert solve_case(case).table["gap_flux_density [T]"][0] == pytest.approx(MU_0 * 800 / 0.005, rel=0.02)


def test_groups_that_nearly_close_the_ring_have_the_torque_of_poles_all_round():
    """Bare magnets far from the disc send most of their flux through the air round the brake."""
    grouped, usual = POLES | {"pitch": "44.9 deg", "groups": 4}, {"estimate": False}
    assert value("torque", poles=grouped, solver=usual) == pytest.approx(value("torque", solver=usual), rel=0.02)


def test_a_warm_disc_has_the_torque_of_a_cold_one_that_turns_slower():
    warm = CURVE | {"speed": "4170 rpm", "temperature": "120 degC"}  # 1.39 times the resistivity
    assert value("torque", warm) == pytest.approx(value("torque", CURVE | {"speed": "3000 rpm"}), rel=1e-6)


def test_a_slipping_disc_warms_and_weakens_as_one_lump_would(slope):
    """Copper is nearly even, and far below the peak its torque goes with its conductivity."""
    outcome = solve_case(case_of({"kind": "slip", "speed": "10 rad/s", "duration": "3 h"}, **UNCOOLED))
    rise = (math.sqrt(1 + 2 * 0.0039 * slope * 100 * 10_800 / CAPACITY) - 1) / 0.0039
    assert rise > 30 and outcome.results["peak_rise"].value == pytest.approx(rise, rel=0.01)
    assert outcome.results["torque"].value == pytest.approx(10 * slope / (1 + 0.0039 * rise), rel=0.01)


def test_a_flywheel_slows_exponentially(slope):
    outcome = solve_case(case_of({"kind": "slow", "speed": "10 rad/s", "end_speed": "1 rad/s", "inertia": "1 kg*m^2"}))
    assert outcome.results["stopping_time"].value == pytest.approx(math.log(10) / slope, rel=0.01)
    assert outcome.results["eddy_energy"].value == pytest.approx((100 - 1) / 2e3, rel=1e-3)


def test_a_disc_that_starts_hot_regains_its_torque_as_it_cools(slope):
    cooled = {
        "initial": "220 degC",
        "cooling": {"convection": "1000 W/(m^2*K)"},
        "limits": {"peak_torque": {"min": "1 mN*m"}},
    }
    outcome = solve_case(case_of({"kind": "slip", "speed": "1 rad/s", "duration": "10 min"}, **cooled))
    assert outcome.results["torque"].value == pytest.approx(slope, rel=0.01)
    assert outcome.extremes["peak_torque", "min"].value == pytest.approx(slope / (1 + 0.0039 * 200), rel=0.01)


def test_the_curve_covers_the_speed_that_is_gained_downhill():
    """Without a brake it gains g·sin α·t."""
    duty = {"kind": "slow", "speed": "1 m/s", "end_speed": "0.5 m/s", "mass": "9 kg", "wheel_diameter": "200 mm"}
    case = case_of(duty | {"gradient": "10 %", "delay": "2 s", "build_up": "8 s", "rotating_mass_factor": 1})
    assert 0.1 * case.top_speed == pytest.approx(1 + 9.81 * 0.1 * 10, rel=0.01)


def test_a_disc_that_would_burst_and_a_coil_that_would_burn_are_unjudged():
    """The ring's hoop stress is ρω²((3 + ν)R² + (1 − ν)r²)/4. The wire takes 130 K at 5 A/mm², and 1.05 K/s at 14.5."""
    hoop = 8930 * 2000**2 * (3.33 * 0.1**2 + 0.67 * 0.06**2) / 4e6
    fast = CURVE | {"speed": "2000 rad/s"}
    assert f"stresses it to {hoop:.0f} MPa" in inspect.check(case_of(fast)).warnings[0]
    assert not inspect.check(
        case_of(fast, materials={"copper": {"base": "copper", "yield_stress": "400 MPa"}})
    ).warnings
    poles = {name: one for name, one in POLES.items() if name != "remanence"} | {"material": "core"}
    keys = {"poles": poles, "materials": {"core": {"relative_permeability": 1000}}}
    keys["coil"] = {"turns": 30, "wire": "0.8 mm", "thickness": "4 mm", "current": "7.3 A"}
    brief, long = (
        solve_case(case_of({"kind": "slip", "speed": "1 rad/s", "duration": time}, **keys)).unjudged.get("*", "")
        for time in ("100 s", "150 s")
    )
    assert not brief and "warm the coils" in long


@pytest.mark.parametrize(("rated", "judged"), [({}, False), ({"rated_temperature": "150 degC"}, True)])
def test_magnets_above_their_rating_are_unjudged(rated, judged):
    case = case_of({"kind": "slip", "speed": "1 rad/s", "duration": "1 s"}, ambient="120 degC", poles=POLES | rated)
    assert ("*" not in solve_case(case).unjudged) == judged


def test_a_duty_that_asks_for_more_than_the_field_gives_is_unjudged(slope):
    drag = {"kind": "drag", "speed": "10 rad/s", "power": f"{110 * slope} W", "duration": "1 s"}
    assert "more torque than the brake has" in solve_case(case_of(drag)).unjudged["*"]


def test_it_adds_its_torque_to_a_train_down_to_its_fade_speed(slope):
    """m·dv/dt = −F − c·v, since these wheels turn far below the peak."""
    own = {name: table for name, table in BRAKE.items() if name != "solver"}
    retarder = {"name": "eddy", "case": own, "count": 10_000, "wheel_diameter": "920 mm", "fade_speed": "2 m/s"}
    vehicle = coach() | {"brake": [retarder, DISC | {"force": "1 kN"}]}
    results = solve_case(train({"kind": "stop", "speed": "4 m/s"}, vehicle, solver=BRAKE["solver"])).results
    friction, viscous = 8 * 1e3 * LEVER * 0.35, 10_000 * slope / 0.46**2
    fast = solve_ivp(lambda v, _: [50e3 * v / (friction + viscous * v)], (2, 4), [0], rtol=1e-8).y[0, -1]
    distance = fast + 50e3 * 2**2 / 2 / friction
    assert results["stopping_distance"].value == pytest.approx(distance, rel=0.005)
    assert results["friction_energy"].value == pytest.approx(friction * distance / 1e3, rel=0.005)
    assert results["friction_energy"].value + results["eddy_energy"].value == pytest.approx(400, rel=1e-3)
    assert results["eddy eddy_energy"].value == pytest.approx(results["eddy_energy"].value / 10_000, rel=0.005)


def test_a_train_that_only_its_retarders_hold_on_a_slope_is_not_refused():
    retarder = {"name": "eddy", "case": BRAKE, "count": 10_000, "wheel_diameter": "920 mm"}
    vehicle = coach() | {"brake": [retarder, DISC | {"force": "1 kN"}]}
    case = train({"kind": "slow", "speed": "9 m/s", "end_speed": "8 m/s", "gradient": "40 permille"}, vehicle)
    assert "hold the train" in inspect.check(case).notes[-1]


def test_two_ranks_agree_with_one_in_saturated_steel(tmp_path):
    steel = BRAKE | {"disc": BRAKE["disc"] | {"material": "steel-OL52"}, "duty": CURVE}
    (tmp_path / "case.toml").write_text(tomli_w.dumps(steel))
    command("run", "case.toml", "-o", "run", "--no-report", "--no-fields", ranks=2, cwd=tmp_path)
    alone = solve_case(brakefem.load(steel)).results["torque"].value
    assert brakefem.open_result(tmp_path / "run").results["torque"].value == pytest.approx(alone, rel=1e-3)


@pytest.mark.parametrize(
    "poles",
    [
        {"backing": {"thickness": "8 mm"}},
        {"count": 3, "sides": 2, "pitch": "40 deg", "arc": None, "width": "20 mm", "backing": {"thickness": "8 mm"}},
    ],
)
def test_the_cells_fill_the_sector_that_gmsh_draws(poles, tmp_path):
    disc = BRAKE["disc"] | {"backing": {"thickness": "6 mm"}}
    case = case_of(disc=disc, poles={name: one for name, one in (POLES | poles).items() if one})
    lattice, filled = lattice_of(case), Counter()
    for name, cells in lattice.regions.items():
        volume = 1e9 * case.poles.sides * lattice.volumes(*Points.of(2))[cells].sum()
        filled["poles" if name in ("north", "south") else name] += volume
    with gmsh_model() as model:
        drawn = {name: sum(starmap(model.occ.getMass, some)) for name, some in draw_sector(case, model.occ).items()}
    assert drawn == pytest.approx({name: filled[name] for name in filled if name != "air"}, rel=0.01)
    assert drawn["backing"] == pytest.approx(math.pi * (100**2 - 60**2) * 6 / case.poles.sectors)
    assert inspect.drawing(case, tmp_path / "a.step").startswith("disc, backing, poles, yoke, as solids")


def test_a_bright_disc_is_not_cooled_as_rusty_iron_is():
    """Handbooks give bare copper and aluminium an emissivity of 0.03 to 0.1, and oxidised iron over 0.5."""
    slip, steel = {"kind": "slip", "speed": "100 rpm", "duration": "1 h"}, BRAKE["disc"] | {"material": "steel-OL52"}
    copper = case_of(slip)
    assert copper.cooling.emissivity == brakefem.load(resolved(copper)).cooling.emissivity <= 0.1
    assert copper.rough_numbers()["cooling.emissivity"] == "bright_emissivity"
    assert case_of(slip, disc=steel).cooling.emissivity > 0.5
    assert case_of(slip, cooling={"emissivity": 0.8}).cooling.emissivity == 0.8


def test_steel_has_a_wider_default_tolerance_which_its_saved_case_keeps():
    steel = {"disc": BRAKE["disc"] | {"material": "steel-OL52"}}
    assert brakefem.load(resolved(case_of(solver={}, **steel))).solver.tolerance == pytest.approx(0.05)
    assert case_of(solver={"tolerance": "2 %"}, **steel).solver.tolerance == case_of(solver={}).solver.tolerance == 0.02


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"poles": POLES | {"count": 7}}, "an odd number cannot alternate"),
        ({"poles": POLES | {"pitch": "50 deg"}}, "8 poles leave at most 45 deg"),
        ({"poles": POLES | {"yoke": True}}, "Set sides = 2"),
        ({"poles": POLES | {"inner_diameter": "220 mm", "outer_diameter": "300 mm"}}, "lie beside the disc"),
        ({"poles": {name: one for name, one in POLES.items() if name != "remanence"}}, r"or a \[coil\] table"),
        (
            {"materials": {"copper": {"base": "copper", "electrical_conductivity": "0 S/m"}}},
            "disc.material: this must conduct",
        ),
        ({"duty": {"kind": "stop", "speed": "300 rpm", "inertia": "1 kg*m^2"}}, "never stop the disc"),
        ({"duty": {"kind": "drag", "speed": "30 km/h", "power": "1 kW", "duration": "1 s"}}, "wheel_diameter: missing"),
    ],
)
def test_what_cannot_work_is_refused(keys, words):
    with pytest.raises(InputError, match=words):
        case_of(**keys)
