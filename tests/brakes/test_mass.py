"""The result `mass`, against volumes worked by hand."""

import math

import pytest
from support import solved

from brakefem.postprocess.verdict import judge
from brakefem.runs.solve import solve_case
from brakefem.validation.cases import even_example

QUICK = {"solver.estimate": False, "solver.tolerance": "10 %"}
FACE, STEEL = math.pi * (0.32**2 - 0.175**2), 7840
VANES = {"cheek": "20 mm", "count": 30, "thickness": "12 mm"}
HUB = {"bore": "180 mm", "diameter": "240 mm", "length": "150 mm", "web": "25 mm", "material": "lining"}
HUB_VOLUME = math.pi * ((0.12**2 - 0.09**2) * 0.15 + (0.175**2 - 0.12**2) * 0.025)
VENTED = STEEL * (FACE * 0.04 + 30 * 0.012 * 0.145 * 0.05)


@pytest.mark.parametrize(
    ("name", "changes", "mass"),
    [
        ("disc-textbook", {"pad.share": "contact"}, STEEL * FACE * 0.09),
        ("disc-textbook", {"disc.vanes": VANES}, VENTED),
        ("disc-textbook", {"disc.vanes": VANES, "model.kind": "sector"}, VENTED),
        ("disc-textbook", {"disc.hub": HUB}, STEEL * FACE * 0.09 + 1900 * HUB_VOLUME),
        ("disc-textbook", {"disc.mounting": "wheel"}, 2 * STEEL * FACE * 0.09),
        ("disc-hat", {"stress": None}, 7200 * 775.53e-6),  # the volume is that of the drawing's own geometry
        ("heat-reference", {}, STEEL * FACE * 0.0225),
    ],
    ids=["without the pad", "vanes", "sector", "a hub of its own material", "a pair", "drawn", "own mesh"],
)
def test_the_mass(name, changes, mass):
    result = solved(name, QUICK | changes).results["mass"]
    assert (result.value, result.unit) == (pytest.approx(mass, rel=5e-4), "kg")


@pytest.mark.parametrize("name", ["tread-drag", "wheel-stress-reference"])
def test_a_wheel_weighs_what_its_outline_gives_by_pappus(name):
    from brakefem.brakes.tread.parts import mass_and_area

    case = even_example(name, QUICK | ({"stress": None} if even_example(name).stress else {}))
    assert solve_case(case).results["mass"].value == pytest.approx(mass_and_area(case)[0], rel=1e-3)


def test_a_probe_named_mass_keeps_its_name_and_its_limit():
    case = even_example("disc-textbook", QUICK | {"probe.face.name": "mass", "limits.mass": "600 degC"})
    outcome = solve_case(case)
    assert "mass" not in outcome.results and [one["unit"] for one in judge(case, outcome)] == ["degC"]


def test_a_steady_mesh_without_densities_has_no_mass():
    steady = {"duty": {"kind": "steady"}, "output": None, "boundary.band.power": "1 kW"}
    assert "mass" in even_example("heat-reference", steady).result_units()
    assert "mass" not in solved("heat-reference", QUICK | steady | {"materials.steel.density": None}).results
