"""Every format and kind of cell gives the exact temperature of a wall with a source."""

import gmsh
import meshio
import numpy as np
import pytest

from brakefem import InputError
from brakefem.case.load import validate
from brakefem.geometry.session import gmsh_model
from brakefem.meshes.fenics import MPI
from brakefem.meshes.read import read_mesh
from brakefem.meshes.refine import refine
from brakefem.meshes.space import Space
from brakefem.runs.solve import solve_case


def write_wall(path, cells, order=1, options=None):
    """A wall 20 mm thick in x, in mm. Its groups are wall (1), cold (11) and hot (12)."""
    solid = cells in ("tetrahedra", "hexahedra")
    with gmsh_model({"Mesh.MeshSizeMax": 8, "Mesh.SaveGroupsOfNodes": 1} | (options or {})) as model:
        tag = model.occ.addBox(0, 0, 0, 20, 10, 10) if solid else model.occ.addRectangle(0, 0, 0, 20, 10)
        model.occ.synchronize()
        if cells in ("quadrilaterals", "hexahedra"):
            model.mesh.setTransfiniteAutomatic()
        if cells == "mixed":
            model.mesh.setRecombine(2, tag)
        model.addPhysicalGroup(2 + solid, [tag], 1, "wall")
        for number, (name, x) in enumerate({"cold": 0, "hot": 20}.items(), 11):
            (side,) = model.getEntitiesInBoundingBox(x - 1, -1, -1, x + 1, 11, 11, 1 + solid)
            model.addPhysicalGroup(side[0], [side[1]], number, name)
        model.mesh.generate(2 + solid)
        model.mesh.setOrder(order)
        gmsh.write(str(path))
    return path


def wall_case(path, solid=False, names=("wall", "cold", "hot"), **more):
    table = {
        "kind": "heat",
        "mesh": {"file": path.name, "unit": "mm", "symmetry": "3d" if solid else "planar"},
        "materials": {"metal": {"conductivity": "50 W/(m*K)"}},
        "region": {names[0]: {"material": "metal", "source": "10 MW/m^3"}},
        "boundary": {names[1]: {"temperature": "30 degC"}, names[2]: {"flux": "100 kW/m^2"}},
        "duty": {"kind": "steady"},
        "probe": [{"name": "inside", "at": ["7 mm", "3 mm", "4 mm"][: 2 + solid]}],
        "solver": {"estimate": False},
    }
    return validate(table | more, path.with_name("case.toml"))


def assert_exact(case, within=1e-7):
    outcome = solve_case(case)
    x, length = 0.007, 0.02  # T = T0 + (q + s·L)·x/k - s·x²/2k
    assert outcome.probes["inside"].value == pytest.approx(
        30 + (1e5 + 1e7 * length) * x / 50 - 1e7 * x**2 / 100, rel=within
    )
    assert outcome.results["peak_temperature"].value == pytest.approx(110, rel=within)
    assert outcome.checks["energy_balance"] < 1e-8


@pytest.mark.parametrize("suffix", [".msh", ".inp", ".med"])
@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize("cells", ["triangles", "quadrilaterals", "tetrahedra", "hexahedra"])
def test_formats_and_cells(tmp_path, cells, order, suffix):
    # Abaqus has no nodes in the middles of faces, so its second-order cells are the incomplete ones.
    path = write_wall(tmp_path / f"wall{suffix}", cells, order, {"Mesh.SecondOrderIncomplete": suffix != ".msh"})
    assert_exact(wall_case(path, cells in ("tetrahedra", "hexahedra")))


@pytest.mark.parametrize("options", [{"Mesh.MshFileVersion": 2.2}, {"Mesh.Binary": 1}, {}])
def test_groups_by_number(tmp_path, options):
    assert_exact(wall_case(write_wall(tmp_path / "wall.msh", "triangles", 1, options), names=("1", "11", "12")))


@pytest.mark.parametrize("order", [1, 2])
def test_triangles_mixed_with_quadrilaterals(tmp_path, order):
    path = write_wall(tmp_path / "wall.msh", "mixed", order, {"Mesh.RecombinationAlgorithm": 0, "Mesh.MeshSizeMax": 3})
    assert len({block.type for block in meshio.read(path).cells if block.dim == 2}) == 2
    assert_exact(wall_case(path), 1e-7 if order == 1 else 1e-3)  # half a second-order quadrilateral is curved


def test_xdmf_with_its_numbers_beside_it(tmp_path):
    import brakefem

    given = meshio.read(write_wall(tmp_path / "wall.msh", "tetrahedra"))
    meshio.Mesh(given.points, given.cells, cell_data={"tags": given.cell_data["gmsh:physical"]}).write(
        tmp_path / "wall.xdmf"
    )
    case = wall_case(tmp_path / "wall.xdmf", True, ("1", "11", "12"))
    assert_exact(case)
    folder = brakefem.run(case, tmp_path / "run", report=False, fields=False).folder
    (tmp_path / "wall.h5").unlink()
    assert_exact(brakefem.load(folder / "case.toml"))


def test_an_abaqus_deck_with_node_sets_and_surfaces(tmp_path):
    (tmp_path / "wall.inp").write_text(
        "*NODE\n1,0,0\n2,10,0\n3,20,0\n4,0,10\n5,10,10\n6,20,10\n"
        "*ELEMENT, TYPE=DC2D4, ELSET=wall\n1,1,2,5,4\n2,2,3,6,5\n"
        "*NSET, NSET=cold\n1,4\n*ELSET, ELSET=_last\n2\n*SURFACE, TYPE=ELEMENT, NAME=hot\n_last, S2\n"
    )
    assert_exact(wall_case(tmp_path / "wall.inp"))


@pytest.mark.parametrize("cells", ["triangles", "quadrilaterals", "tetrahedra", "hexahedra"])
def test_refining_keeps_the_mesh_whole_and_its_boundaries_in_place(tmp_path, cells):
    solid = cells in ("tetrahedra", "hexahedra")
    coarse = read_mesh(wall_case(write_wall(tmp_path / "wall.msh", cells, 2), solid).mesh)
    fine, facet_parts = refine(coarse), 4 if solid else 2
    assert len(fine.cells) == len(fine.regions["wall"]) == 2 * facet_parts * len(coarse.cells)
    assert (fine.neighbours()[1] < 0).sum() == facet_parts * (coarse.neighbours()[1] < 0).sum()
    assert len(fine.boundaries["hot"]) == facet_parts * len(coarse.boundaries["hot"])
    assert Space(fine, 2, MPI.COMM_SELF).unknowns == len(fine.points)  # DOLFINx needs the middle nodes shared too
    assert np.allclose(fine.points[fine.facet_vertices(fine.boundaries["hot"]), 0], 0.02)


def test_a_script_named_like_a_mesh_is_not_run(tmp_path):
    (tmp_path / "wall.msh").write_text(f'System "touch {tmp_path / "ran"}";\n')
    with pytest.raises(InputError, match=r"wall\.msh.*cannot be read"):
        solve_case(wall_case(tmp_path / "wall.msh"))
    assert not (tmp_path / "ran").exists()


def test_the_wrong_dimension_is_named(tmp_path):
    with pytest.raises(InputError, match=r'mesh\.symmetry = "3d"'):
        solve_case(wall_case(write_wall(tmp_path / "wall.msh", "tetrahedra")))
