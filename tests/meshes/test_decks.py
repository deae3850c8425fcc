"""What Abaqus and Nastran decks may say beyond the spellings of one wall. Sizes are those of the blocks, by hand."""

import numpy as np
import pytest
import shapely
from mesh_cases import case_on, sizes, written

from brakefem import InputError
from brakefem.case.mesh_file import MeshFile
from brakefem.inputs.schema.model import Folder
from brakefem.meshes.read import read_mesh
from brakefem.runs.inspect import check

NODES = "*NODE\n1,0,0\n2,10,0\n3,30,0\n4,0,5\n5,10,5\n6,30,5\n"
STRIP = NODES + "*ELEMENT, TYPE=CPS4, ELSET=strip\n1,1,2,5,4\n2,2,3,6,5\n"
CORNERS = [(0, 0, 0), (2, 0, 0), (2, 3, 0), (0, 3, 0), (0, 0, 5), (2, 0, 5), (2, 3, 5), (0, 3, 5)]
BRICK = "*NODE\n" + "".join(f"{i},{x},{y},{z}\n" for i, (x, y, z) in enumerate(CORNERS, 1))
GRIDS = "".join(f"GRID,{i},,{x}.,{y}.,{z}.\n" for i, (x, y, z) in enumerate(CORNERS, 1))
METAL = {"material": "metal"}


def assembly(*instances, after=""):
    parts = "".join(f"*Part, name={name}\n{STRIP}*Nset, nset=end\n3,6\n*End Part\n" for name in ("Pad", "Shim"))
    placed = "".join(f"*Instance, name={name}, part={part}\n{at}\n*End Instance\n" for name, part, at in instances)
    return f"{parts}*Assembly, name=A\n{placed}{after}*End Assembly\n"


def test_an_instance_is_moved_and_then_turned(tmp_path):
    mesh = written(tmp_path / "a.inp", assembly(("Pad-1", "Pad", "100, 0, 0\n0, 0, 0, 0, 0, 1, 90")))
    assert np.r_[mesh.points.min(axis=0), mesh.points.max(axis=0)] * 1e3 == pytest.approx([-5, 100, 0, 130])


def test_groups_go_by_set_instance_and_part(tmp_path):
    instances = ("Pad-1", "Pad", ""), ("Pad-2", "Pad", "0, 10"), ("Shim-1", "Shim", "0, 20")
    after = "*Elset, elset=picked\nPad-1.1, Pad-2.strip\n*Surface, name=top\nPad-2.2, S3\nshim-1.STRIP, S3\n"
    found = sizes(written(tmp_path / "a.inp", assembly(*instances, after=after)))
    wanted = {"Pad": 300, "Pad-2": 150, "Pad-2.strip": 150, "strip": 450, "picked": 200, "top": 50, "Pad-1.end": 5}
    assert {name: found[name] for name in wanted} == pytest.approx(wanted)
    known = check(case_on(tmp_path / "a.inp", region={"PAD-1:Strip": METAL, "rest": METAL}, boundary={"end": {}}))
    assert known.facts["region rest"].startswith("300 cm³") and known.facts["pieces"] == "3"
    assert "different parts" in known.warnings[0] and "'Pad-1.end'" in known.warnings[0]


def test_spherical_nodes_and_a_system_that_only_turns_about_z(tmp_path):
    text = (
        "*SYSTEM\n1,0,0, 1,7,9\n*NODE, SYSTEM=S\n1,0,0,0\n2,2,0,0\n3,3,90,0\n4,4,0,90\n*ELEMENT,TYPE=C3D4\n1,1,2,3,4\n"
    )
    points = written(tmp_path / "a.inp", text, "3d").points * 1e3
    assert points == pytest.approx(np.array([[1, 0, 0], [1, 2, 0], [-2, 0, 0], [1, 0, 4]]), abs=1e-12)


def test_data_from_other_files_empty_fields_and_short_words(tmp_path):
    (tmp_path / "nodes.txt").write_text("1,,\n2,1.D1\n3,30.,0 ** a remark\n4,,5\n5,10,5,0,1,0,0\n6,30,5\n")
    text = '*NODE, INPUT=nodes.txt\n*ELEM, TYPE=CPE4R,\n ELSET="my, strip"\n1,1,2,\n5,4\n2,2,3,6,5\n'
    text += "*ELSET,ELSET=odd,GEN\n1,999999999,2\n*PARAMETER\ndensity = 2 * 3900\n"
    assert sizes(written(tmp_path / "a.inp", text)) == pytest.approx({"my, strip": 150, "odd": 50})


def test_surfaces_that_are_free_combined_or_made_of_nodes(tmp_path):
    text = STRIP + "*SURFACE,NAME=free\n2,\n*SURFACE,NAME=low\nstrip,S1\n*NSET,NSET=ends,ELSET=strip\n"
    text += "*SURFACE,NAME=both,COMBINE=INTERSECTION\nfree,low\n*SURFACE,NAME=left,TYPE=NODE\n1,1.\n4,1.\n"
    text += "*SURFACE,NAME=cut,TYPE=CUTTING SURFACE\n0,0,0,1,0,0\n"
    found = sizes(written(tmp_path / "a.inp", text))
    assert found == pytest.approx({"strip": 150, "free": 45, "low": 30, "both": 20, "left": 5, "ends": 70})
    with pytest.raises(InputError, match=r"boundary\.cut: a\.inp: line 21: .*not made of elements"):
        check(case_on(tmp_path / "a.inp", boundary={"cut": {}}))


def test_a_set_of_nodes_and_elements_is_a_boundary_unless_it_is_the_body(tmp_path):
    """Abaqus/CAE writes both for every set, of an edge or of a body."""
    text = STRIP + "*Nset,nset=strip,generate\n1,6\n*Nset,nset=tip\n3,6\n*Elset,elset=tip\n2\n"
    assert list(written(tmp_path / "a.inp", text).boundaries) == ["tip"]


@pytest.mark.parametrize(
    ("nodes", "size"),
    [("1,2,3,3,5,6,7,7", 15), ("1,2,3,4,5,5,5,5", 10), ("1,2,3,3,5,5,5,5", 5), ("1,2,3,4,5,5,8,8", 15)],
)
@pytest.mark.parametrize("quadratic", [False, True])
def test_a_collapsed_brick_is_a_wedge_a_pyramid_or_a_tetrahedron(tmp_path, nodes, size, quadratic):
    element = f"C3D20, ELSET=a\n1,{nodes}{',0' * 12}" if quadratic else f"C3D8, ELSET=a\n1,{nodes}"
    mesh = written(tmp_path / "a.inp", f"{BRICK}*ELEMENT, TYPE={element}\n", "3d")
    assert sizes(mesh)["a"] == pytest.approx(size)


def test_what_the_deck_does_and_we_do_not_is_said(tmp_path):
    text = (
        STRIP
        + "*NODE\n6,30,6\n*ELEMENT,TYPE=SPRINGA\n9,1,3\n*ELSET,ELSET=strip\n9,77\n*TIE,NAME=t\na,b\n*MODEL CHANGE\n"
    )
    (tmp_path / "a.inp").write_text(text)
    known = check(case_on(tmp_path / "a.inp", region={"strip": METAL}))
    said = " ".join(known.warnings)
    for words in ("1 nodes again, such as 6", "1 of its elements are not defined", "*TIE (line 17)", "*MODEL CHANGE"):
        assert words in said
    assert known.facts["left out"] == "SPRINGA elements: 1, nodes of no cell: 1"
    assert known.facts["region strip"].startswith("160 cm³")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        *(
            (f"{STRIP}*{word}\n1,3\n", rf"line 11: \*{word} changes the geometry")
            for word in ("Ngen", "NMAP", "ElCopy")
        ),
        (STRIP + "*ELEMENT,TYPE=CPS4,OFFSET=5\n", "line 11: the parameter 'OFFSET'"),
        (STRIP + "*ELEMENT,TYPE=U1\n3,1,2\n", "line 11: elements of the type 'U1'"),
        (STRIP + "3,1,2\n", "line 11: this element does not have the 4 nodes"),
        (STRIP + "3,1,2,5,9\n", "line 8: an element refers to node 9"),
        (STRIP.replace("5,10,5", "5,<width>,5"), "line 6: '<width>' is not a number"),
        (f"*Part, name=A\n{STRIP}", r"line 1: this \*PART has no \*END PART"),
        (assembly(("a", "Disc", "")), "no part 'Disc'"),
        (STRIP + "*INCLUDE,INPUT=a.inp\n", "includes itself"),
        (STRIP + "*INCLUDE,INPUT=absent.inp\n", "'absent.inp', which is not there"),
        (STRIP + "*ELSET,ELSET=a\n1\n*SURFACE,NAME=b\n*ELSET\n", "line 14: .*lacks its ELSET="),
        (NODES, "no cells.*Mesh its surfaces"),
    ],
)
def test_an_abaqus_deck_is_refused_with_its_line(tmp_path, text, message):
    with pytest.raises(InputError, match=rf"a\.inp: .*{message}"):
        written(tmp_path / "a.inp", text)


def test_nastran_pressures_sets_and_components(tmp_path):
    text = GRIDS + "CHEXA,1,5,1,2,3,4,5,6,7,8\nPLOAD4,10,1,1.,,,,2,7\nSET3,20,GRID,1,THRU,4\n"
    text += "GRID,9,,0.,0.,9.\nCTETRA,2,,5,6,8,9\nPLOAD4,11,2,1.,,,,5,6\n"
    text += '$HMNAME COMP                   3"cap"\n$HMMOVE        3\n$              2THRU           7\n'
    wanted = {"5": 30, "2": 4, "cap": 4, "SET3:20": 6, "PLOAD4:10": 15, "PLOAD4:11": 6}
    assert sizes(written(tmp_path / "a.bdf", text, "3d")) == pytest.approx(wanted)


def test_nastran_systems_on_grid_points_and_absent_middle_nodes(tmp_path):
    """System 1 has its z along x and its x along y, so node 9 lies at (1, -1, 0), and bulges the edge as a parabola."""
    text = GRIDS + "CORD1R,1,1,2,4\nGRID,9,1,-1.,0.,1.\nCQUAD8,1,1,1,2,3,4,9\n"
    assert sizes(written(tmp_path / "a.bdf", text))["1"] == pytest.approx(2 * 3 + 2 / 3 * 2 * 1)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("=,*1,=,*1.\n", "line 9: '=' changes the geometry"),
        ("CHEX20,1,1\n", "line 9: elements of the type 'CHEX20'"),
        ("BEGIN SUPER=2\n", "line 9: .*separate model"),
        ("GRID,9,4,1.,1.,1.\n", "system 4 is not defined"),
        ("GRID,8,,1.,1.,1.\n", "node 8 is given twice"),
        ("CTRIA3 1 1 1 2 3\n", "line 9: .*columns"),
        ("CTETRA,1,1,1,2,3,5,\n4,6,7,8\n", "line 10: .*starts with a number"),
        ("CHEXA,1,1,1,2,3,4,5,6\n", "line 9: this CHEXA lacks"),
        ("CHEXA,1,1,1,2,3,4,5,6,+A\n+B,7,8\n", "line 10: this does not continue"),
    ],
)
def test_a_nastran_deck_is_refused_with_its_line(tmp_path, text, message):
    with pytest.raises(InputError, match=rf"a\.bdf: .*{message}"):
        written(tmp_path / "a.bdf", GRIDS + text, "3d")


RING = {1: (100, 0), 2: (130, 0), 3: (130, 20), 4: (100, 20), 5: (115, 0), 6: (130, 10), 7: (115, 20), 8: (100, 10)}
RING |= {9: (115, 10)}


def ring(tmp_path, cards, form="{r}.,{z}.,0.", **keys):
    """The first moment of its section about the axis, in mm³. A ring from 100 to 130 mm, 20 mm high, has 69,000."""
    grids = "".join(f"GRID,{label},,{form.format(r=r, z=z)}\n" for label, (r, z) in RING.items())
    (tmp_path / "ring.bdf").write_text(grids + cards)
    spec = {"file": "ring.bdf", "unit": "mm", "symmetry": "axisymmetric"} | keys
    mesh = read_mesh(MeshFile.model_validate(spec, context=Folder(tmp_path)))
    corners = 1e3 * mesh.points[mesh.cells[:, : 3 if mesh.shape == "triangle" else 4]]
    return sum(cell.area * cell.centroid.x for cell in shapely.convex_hull(shapely.multipoints(corners)))


@pytest.mark.parametrize(
    "cards",
    [
        "CTAXI,1,1,1,5,2,6,3,9\nCTAXI,2,1,1,9,3,7,4,8\n",
        "CTAXI,1,1,1,2,3,5,6,9\nCTAXI,2,1,1,3,4,9,7,8\n",
        "CTAXI,1,1,1,,2,,3\nCTAXI,2,1,1,,3,,4\n",
        "CTAXI,1,1,1,2,3\nCTAXI,2,1,1,3,4\n",
        "CQAXI,1,1,1,5,2,6,3,7\n,4,8,15.0\n",
        "CQAXI,1,1,1,2,3,4,5,6\n,7,8\n",
        "CQAXI,1,1,1,,2,,3,\n,4\n",
        "CQAXI,1,1,1,2,3,4\n",
    ],
)
def test_optistruct_rings_in_either_order(tmp_path, cards):
    assert ring(tmp_path, cards) == pytest.approx(69_000)


def test_simcenter_rings_need_their_axis_only_in_the_x_y_plane(tmp_path):
    card = "CQUADX4,1,1,1,2,3,4\n"
    with pytest.raises(InputError, match=r"CQUADX4.*mesh\.axis"):
        ring(tmp_path, card, "{z}.,{r}.,0.")
    assert ring(tmp_path, card, "{z}.,{r}.,0.", axis="x") == pytest.approx(69_000)
    assert ring(tmp_path, card, "{r}.,0.,{z}.") == pytest.approx(69_000)
    with pytest.raises(InputError, match="y is not its axis"):
        ring(tmp_path, card, "{r}.,0.,{z}.", axis="y")
