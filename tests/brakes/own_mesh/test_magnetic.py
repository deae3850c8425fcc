import gmsh
import meshio
import numpy as np
import pytest
from powder_cases import example

from brakefem.brakes.own_mesh.magnetic.describe import describe
from brakefem.case.load import validate
from brakefem.errors import InputError
from brakefem.geometry.session import gmsh_model
from brakefem.materials.magnetisation import MU_0
from brakefem.meshes.boxes import box_grid, graded
from brakefem.runs.solve import serial_job, solve_case


def wires(tmp_path, loose=False, **changes):
    """A go and a return 20 mm apart, as triangles in millimetres."""
    boxes = {"air": (-900, 900, -900, 900), "go": (-11, -9, -1, 1), "back": (9, 11, -1, 1)}
    x = graded([-900, -11, -9, 9, 11, 900], [(-10, 1), (0, 1), (10, 1)], lambda _: 0.8)
    grid = box_grid(
        x, graded([-900, -1, 1, 900], [(0, 1)], lambda _: 0.8), boxes, {"far": ("inner", "outer", "low", "high")}
    )
    points, cells = grid.points, grid.cells.copy()
    if loose:
        cells[grid.regions["go"]] += len(points)
        points = np.vstack([points, points])
    blocks = [("triangle", cells[rows][:, [0, 1, 3, 0, 3, 2]].reshape(-1, 3)) for rows in grid.regions.values()]
    blocks.append(("line", grid.facet_vertices(grid.boundaries["far"])))
    tags = [np.full(len(rows), number) for number, (_, rows) in enumerate(blocks, 1)]
    names = {name: np.array([number, 1 if name == "far" else 2]) for number, name in enumerate([*boxes, "far"], 1)}
    data = {"gmsh:physical": tags, "gmsh:geometrical": tags}
    meshio.write(tmp_path / "wires.msh", meshio.Mesh(points, blocks, cell_data=data, field_data=names), "gmsh22")
    table = {
        "kind": "magnetic",
        "mesh": {"file": "wires.msh", "unit": "mm", "symmetry": "planar", "depth": "0.5 m"},
        "region": {
            "air": {"material": "air"},
            "go": {"material": "copper", "turns": 1},
            "back": {"material": "copper", "turns": -1, "force": True},
        },
        "boundary": {"far": {"flux": "parallel"}},
        "duty": {"kind": "characteristic", "current": ["100 A", "0 A", "-50 A"]},
        "probe": [{"name": "middle", "at": ["0 mm", "0 mm"]}],
    }
    return validate(table | changes, tmp_path / "wires.toml")


def test_two_wires_meet_their_closed_forms(tmp_path):
    outcome = solve_case(wires(tmp_path), serial_job(fields=True))
    results = {name: result.value for name, result in (outcome.results | outcome.probes).items()}
    inductance = 0.5 * MU_0 / np.pi * np.log(20 / (0.44705 * 2))  # Maxwell's geometric mean distance of a square
    assert results["inductance"] == pytest.approx(inductance, rel=2e-3)
    assert results["energy"] == pytest.approx(inductance * 100**2 / 2, rel=2e-3)
    assert results["back_force_x"] == pytest.approx(0.5 * MU_0 * 100**2 / (2 * np.pi * 0.02), rel=2e-3)
    assert results["middle"] == pytest.approx(2 * MU_0 * 100 / (2 * np.pi * 0.01), rel=2e-3)
    assert outcome.checks["force_methods"] < 2e-3
    assert outcome.warnings == []
    assert outcome.table["current [A]"].tolist() == [-50, 0, 100]
    assert outcome.table["inductance [H]"] == pytest.approx(inductance, rel=2e-3)
    assert [column[1] for name, column in outcome.table.items() if name != "inductance [H]"] == [0] * 7
    assert not outcome.fields.values["B"][1].any()


def test_a_limit_holds_at_every_current_but_a_least_force_at_the_rated_one(tmp_path):
    limits = {"flux_linkage": {"min": "0 Wb"}, "back_force_x": {"min": "1 mN"}}
    outcome = solve_case(wires(tmp_path, limits=limits, solver={"estimate": False}))
    worst = outcome.extremes["flux_linkage", "min"]
    assert worst.value == pytest.approx(-outcome.results["flux_linkage"].value / 2) and worst.at == "-50 A"
    assert ("back_force_x", "min") not in outcome.extremes and outcome.results["back_force_x"].at == "100 A"


def test_a_ball_on_curved_cells_in_an_even_field(tmp_path):
    with gmsh_model() as model:
        ball = model.occ.intersect(
            [(2, model.occ.addDisk(0, 0, 0, 10, 10))], [(2, model.occ.addRectangle(0, -20, 0, 20, 40))]
        )[0]
        air, coil = ([(2, model.occ.addRectangle(x, -200, 0, width, 400))] for x, width in ((0, 200), (200, 10)))
        air, ball, coil = map(set, model.occ.fragment(air, ball + coil)[1])
        model.occ.synchronize()
        for name, surfaces in {"air": air - ball, "ball": ball, "coil": coil}.items():
            model.addPhysicalGroup(2, [tag for _, tag in surfaces], name=name)
        model.mesh.setSizeCallback(lambda dim, tag, x, y, z, size: max(3, 0.3 * np.hypot(x, y)))
        model.mesh.generate(2)
        model.mesh.setOrder(2)
        gmsh.write(str(tmp_path / "ball.msh"))
    table = {
        "kind": "magnetic",
        "mesh": {"file": "ball.msh", "unit": "mm", "symmetry": "axisymmetric"},
        "materials": {"iron": {"relative_permeability": 100}},
        "region": {"air": {"material": "air"}, "ball": {"material": "iron"}, "coil": {"material": "air", "turns": 400}},
        "duty": {"current": "1 A"},
        "probe": [{"name": "centre", "at": ["0 mm", "0 mm"]}, {"name": "above", "at": ["0 mm", "20 mm"]}],
    }
    probes = solve_case(validate(table, tmp_path / "ball.toml")).probes
    for name, gain in {"centre": 3 * 100 / 102, "above": 1 + 2 * 99 / 102 / 8}.items():  # an even field, and a dipole
        assert abs(probes[name].value - gain * MU_0 * 1000) < probes[name].error


def test_a_field_that_is_not_determined_is_refused(tmp_path):
    with pytest.raises(InputError, match=r'flux = "parallel".*far'):
        describe(wires(tmp_path, boundary={}))
    with pytest.raises(InputError, match=r"region.go: this shares no nodes"):
        describe(wires(tmp_path, loose=True))


@pytest.mark.parametrize(
    ("change", "blamed"),
    [
        ({"region.coil.turns": ""}, "region"),
        ({"region.rotor.material": "grey-iron"}, "region.rotor.material"),
        ({"mesh.symmetry": "3d"}, "mesh.symmetry"),
        ({"probe.core.name": "energy"}, "probe.1.name"),
    ],
)
def test_a_bad_case_is_refused_with_its_key(change, blamed):
    with pytest.raises(InputError, match=f"toml: {blamed}: "):
        example("magnetic-reference", **change)


def test_iron_in_contact_and_a_short_table_are_warned_of():
    short = [["300 A/m", "0.4 T"], ["600 A/m", "0.66 T"]]
    changes = {"region__rotor__force": True, "materials__steel__bh": short, "duty__current": "0.2 A"}
    warnings = " ".join(solve_case(example("magnetic-reference", solver__estimate=False, **changes)).warnings)
    assert "'rotor' touches gap_inner, gap_outer" in warnings
    assert "passes the end of the B-H table of 'steel'" in warnings
