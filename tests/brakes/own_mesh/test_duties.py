"""Brake duties on the user's own mesh, against closed forms and the parametric disc."""

import math
import tomllib

import numpy as np
import pytest
from support import EXAMPLES

from brakefem import InputError
from brakefem.case.load import validate
from brakefem.runs.inspect import check, mesh
from brakefem.runs.solve import solve_case
from brakefem.validation.cases import example
from brakefem.validation.shapes import metal, rectangle, solve_on

STEEL = metal(50, 8000, 500)
STOP = {"kind": "stop", "speed": "30 m/s", "duration": "20 s", "mass": "4 t", "wheel_diameter": "900 mm"}
RING, AREA = rectangle((0.2, 0.3), 0.08, (1, 12)), math.pi * (0.3**2 - 0.2**2)


def test_two_rubbed_faces_of_a_thick_ring_meet_the_half_space():
    faces = {"top": {"rubbed": {"share": 0.6}}, "bottom": {"rubbed": {"share": 0.3}}}
    probe = [{"name": "back", "at": ["250 mm", "0 mm"]}]
    outcome = solve_on(RING, "axisymmetric", STEEL, boundary=faces, duty=STOP, probe=probe)
    energy, results = 4000 * 30**2 / 2, outcome.results
    # A flux that falls linearly from q over the time t peaks at (4/3)·q·√(t/2π)/e: Carslaw and Jaeger's half-space.
    whole = 4 / 3 * (2 * energy / 20 / AREA) * math.sqrt(20 / 2 / math.pi) / math.sqrt(50 * 8000 * 500)
    assert results["peak_rise"].value == pytest.approx(0.6 * whole, rel=2e-3)
    assert outcome.probes["back"].value - 20 == pytest.approx(0.3 * whole, rel=3e-3)
    assert results["friction_energy"].value == pytest.approx(energy / 1e3)
    assert results["energy_stored"].value == pytest.approx(0.9 * energy / 1e3, rel=1e-3)
    assert (results["stopping_time"].value, results["stopping_distance"].value) == pytest.approx((20, 300))
    assert "90 % of the brake's friction heat" in outcome.notes[0]


def test_a_repeated_drag_settles_where_the_uncovered_face_sheds_its_heat():
    law = [["0 m/s", "0 W/(m^2*K)"], ["40 m/s", "400 W/(m^2*K)"]]
    top = {"rubbed": {"share": 1, "coverage": 0.25}, "convection_in_speed": law}
    step = {"kind": "drag", "speed": "20 m/s", "power": "8 kW", "duration": "10 min", "repeat": 2}
    duty = {"kind": "sequence", "wheel_diameter": "900 mm", "step": [step]}
    outcome = solve_on(RING, "axisymmetric", STEEL, boundary={"top": top}, duty=duty, brake={"copies": 2})
    settled = outcome.results["settled_peak_temperature"].value
    assert settled - 20 == pytest.approx(4000 / (200 * 0.75 * AREA), rel=3e-3)


def test_the_written_mesh_of_a_disc_fades_as_that_disc_does(tmp_path):
    disc = example("disc-fade", {"pad.pressure": "uniform-wear", "pad.share": 0.05, "cooling.convection": "stream"})
    mesh(disc, tmp_path / "disc.msh")
    air, radius = {"convection_in_speed": "stream", "emissivity": 0.6}, f"{disc.friction_radius} m"
    table = {
        "kind": "heat",
        "mesh": {"file": "disc.msh", "unit": "m", "symmetry": "axisymmetric"},
        "region": {"ring": {"material": "wheel-steel"}},
        "boundary": {"band": air | {"rubbed": {"share": 0.95, "coverage": disc.coverage}}, "outside": air},
        "brake": {"copies": 2, "pads": 2, "friction_radius": radius, "friction_probe": "face"},
        "probe": [{"name": "face", "at": [radius, "22.5 mm"]}],
        "duty": tomllib.loads((EXAMPLES / "disc-fade.toml").read_text())["duty"],
    }
    case = validate(table, tmp_path / "own.toml")
    own, parametric = solve_case(case), solve_case(disc)
    assert own.results["fade"].value > 3
    for name in ("peak_rise", "final_mean_temperature", "stopping_time", "fade", "settled_peak_temperature"):
        ours, theirs = own.results[name], parametric.results[name]
        assert abs(ours.value - theirs.value) <= ours.error + theirs.error, name
    assert list(own.results) == list(case.own_results())
    assert np.allclose(*(one.applications["peak_temperature [degC]"] for one in (own, parametric)), atol=1)
    assert "longest stop, cold" in check(case).facts


FORCE = STOP | {"duration": None, "force": "20 kN", "friction": 0.35}
FADING = FORCE | {"friction": {"temperature": ["20 degC", "500 degC"], "values": [[0.4], [0.2]]}}
RUBBED, PADS = {"top": {"rubbed": {"share": 1}}}, {"pads": 2, "friction_radius": "250 mm"}


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"boundary": {}}, "boundary: no boundary takes the heat"),
        ({"boundary": RUBBED | {"bottom": {"rubbed": {"share": 1}}}}, "bottom.rubbed.share: the shares add up to 2"),
        ({"duty": {"kind": "transient", "duration": "1 s"}}, "boundary.top.rubbed: a transient duty has no speed"),
        ({"duty": STOP | {"wheel_diameter": None}}, "duty.wheel_diameter: missing"),
        ({"duty": FORCE}, "brake.pads: missing"),
        ({"duty": FORCE, "brake": {"pads": 2}}, "brake.friction_radius: missing"),
        ({"duty": FORCE, "brake": PADS | {"friction_radius": "500 mm"}}, "beyond the wheel's radius"),
        ({"duty": FADING, "brake": PADS}, "brake.friction_probe: missing"),
        ({"duty": FADING, "brake": PADS | {"friction_probe": "face"}}, "there is no probe 'face'"),
        ({"boundary": RUBBED | {"left": {"convection_in_speed": "steam"}}}, 'Or write one of: "stream"'),
    ],
)
def test_what_is_missing_is_named(keys, message):
    with pytest.raises(InputError, match=message):
        solve_on(RING, "axisymmetric", STEEL, **{"boundary": RUBBED, "duty": STOP} | keys)


def test_what_rubs_at_the_wheel_s_radius_is_a_shoe_and_adhesion_limits_it():
    def stop(friction, radius, **more):
        duty = {"kind": "stop", "speed": "10 m/s", "force": "30 kN", "friction": friction, "mass": "4 t"} | more
        keys = {"duty": duty | {"wheel_diameter": "900 mm"}, "brake": {"pads": 2, "friction_radius": radius}}
        top = {"top": {"rubbed": {"share": 1}}}
        return solve_on(RING, "axisymmetric", STEEL, boundary=top, solver={"estimate": False}, **keys)

    with pytest.raises(InputError, match="this brake has shoes"):
        stop("karwatzki", "450 mm")
    assert "this brake has pads" in stop("cast-iron", "250 mm").unjudged["*"]
    wet = stop("cast-iron", "450 mm", adhesion=0.05)
    assert wet.results["stopping_distance"].value == pytest.approx(50 / (0.05 * 9.80665)) and not wet.unjudged
