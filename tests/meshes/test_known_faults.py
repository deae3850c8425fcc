"""Small files of the kinds that were once misread or refused, each run as it is written."""

import math

import pytest
from support import ROOT

import brakefem
from brakefem import InputError
from brakefem.runs.solve import solve_case

PER_MM3, PER_MM2 = 1e6 * 10 * 1e-9 / 1e3, 1e5 * 10 * 1e-6 / 1e3
"""In kJ: 1 MW/m³ and 100 kW/m², each for 10 s."""
FACE = math.pi * (300**2 - 100**2)
"""Most of the files hold a ring from r = 100 to 300 mm, 20 mm thick."""
ENERGIES = {
    **dict.fromkeys(("inp-comment-in-block", "inp-instance-placement", "med-variants"), FACE * 20 * PER_MM3),
    **dict.fromkeys(("inp-elset-wrong-block", "inp-nested-elset"), math.pi * (300**2 - 200**2) * 20 * PER_MM3),
    **dict.fromkeys(("inp-element-types", "inp-include", "inp-no-region-for-rest", "inp-set-extended"), FACE * PER_MM2),
    **dict.fromkeys(("inp-surface-by-element", "inp-two-node-blocks", "mesh-xz-plane"), FACE * PER_MM2),
    **dict.fromkeys(("msh-parametric", "msh-partitioned", "msh-save-all", "msh-version-4-0"), FACE * PER_MM2),
    **dict.fromkeys(("mesh-other-formats", "mesh-wedge-pyramid"), 200 * 50 * PER_MM2),
    "xdmf-from-dolfinx": FACE * PER_MM2,
    "inp-cgx-msh": 200 * 50 * 20 * PER_MM3,
    "inp-node-system": 8 * math.sin(math.pi / 16) * (300**2 - 100**2) / 2 * 20 * PER_MM3,  # eight flat-sided sectors
    "inp-two-parts": (FACE * 20 + math.pi * (80**2 - 40**2) * 60) * PER_MM3,
}


def solved(name, overrides=None):
    return solve_case(brakefem.load(ROOT / "tests/fixtures/meshes" / name / "case.toml", overrides))


def slab_rise(thickness):
    """The face of an insulated slab under a constant flux: Carslaw and Jaeger's series."""
    fourier = 48 / (7850 * 460) * 10 / thickness**2
    series = sum(math.exp(-((n * math.pi) ** 2) * fourier) / (n * math.pi) ** 2 for n in range(1, 50))
    return 1e5 * thickness / 48 * (fourier + 1 / 3 - 2 * series)


@pytest.mark.parametrize("name", ENERGIES)
def test_the_heat_put_in_is_that_of_the_whole_body(name):
    assert solved(name).results["energy_in"].value == pytest.approx(ENERGIES[name], rel=1e-6)


def test_a_curve_in_two_numbered_groups_is_in_both():
    # The same model saved as MSH 2.2, which repeats the elements, and read by meshio.
    assert solved("msh-numbered-overlap").results["peak_temperature"].value == pytest.approx(177.3, rel=3e-3)


def test_one_of_several_meshes_is_chosen_by_name():
    with pytest.raises(InputError, match=r"2 meshes.*mesh\.name.*mesh, mesh_copy"):
        solved("med-several-meshes")
    with pytest.raises(InputError, match="no mesh 'copy'"):
        solved("med-several-meshes", {"mesh.name": "copy"})
    energy = solved("med-several-meshes", {"mesh.name": "mesh_copy"}).results["energy_in"]
    assert energy.value == pytest.approx(FACE * 20 * PER_MM3)


def test_a_load_beyond_the_cells_is_warned_of():
    assert any("'face'" in one and "lie on no cell" in one for one in solved("msh-load-on-missing-cells").warnings)


def test_layers_that_only_touch_are_warned_of_and_merged_on_request():
    def about_touching(outcome):
        return [one for one in outcome.warnings if "share no nodes" in one]

    assert "set mesh.merge = true" in about_touching(solved("msh-unmerged-parts"))[0]
    for merge, thickness in ((True, 0.02), (False, 0.01)):
        outcome = solved("msh-unmerged-parts", {"mesh.merge": merge, "solver.estimate": True})
        assert outcome.results["peak_rise"].value == pytest.approx(slab_rise(thickness), rel=2e-3)
        assert not about_touching(outcome)


def test_a_field_outside_what_its_loads_allow_is_warned_of():
    # By the maximum principle, a body that is only heated stays above its 20 °C, and one that is only cooled below.
    assert "below the 20.00 °C" in solved("undershoot-unwarned").warnings[0]
    assert "above the 20.00 °C" in solved("undershoot-unwarned", {"boundary.face.flux": "-1e5 W/m^2"}).warnings[0]
    assert "absolute zero" in solved("undershoot-unwarned", {"boundary.face.flux": "-1e7 W/m^2"}).warnings[0]
    assert solved("undershoot-unwarned", {"solver.estimate": True, "solver.tolerance": "0.3 %"}).warnings == []


@pytest.mark.parametrize(
    ("merge", "unjudged"), [({}, True), ({"mesh.merge": True}, False), ({"mesh.merge": False}, False)]
)
def test_parts_that_touch_unjoined_are_judged_only_if_that_is_meant(merge, unjudged):
    assert ("*" in solved("msh-unmerged-parts", merge).unjudged) == unjudged
