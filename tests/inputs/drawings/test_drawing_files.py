"""Drawings as they are saved. Every expected volume is a closed form, by Pappus."""

import math
import random

import ezdxf
import numpy as np
import pytest
from drawn import RING, RING_VOLUME, dxf, lines, revolved, step
from support import EXAMPLES

from brakefem import InputError, load

ROUND_VOLUME = RING_VOLUME + 2 * math.pi * (0.16 + 4 * 0.01 / (3 * math.pi)) * math.pi * 0.01**2 / 2
"""The ring with a half round on its outer edge."""


def disc(path, **options):
    pad = {"coverage": 0.2, "thickness": "10 mm", "material": "organic-pad"}
    return load(EXAMPLES / "disc-hat.toml", {"disc.drawing": {"file": str(path), **options}, "pad": pad, "probe": []})


def volume(path, **options):
    return disc(path, **options).disc.shape.outline.volume


OPEN_SIDE = [(160, 20), (100, 20), (100, 0), (160, 0)]


def arc(space):
    lines(space, OPEN_SIDE, close=False)
    space.add_arc((160, 10), 10, -90, 90)


def mirrored_arc(space):
    lines(space, OPEN_SIDE, close=False)
    space.add_arc((-160, 10), 10, 90, 270, dxfattribs={"extrusion": (0, 0, -1)})


def bulge(space):
    space.add_lwpolyline([(100, 0, 0), (160, 0, 1), (160, 20, 0), (100, 20, 0)], "xyb", close=True)


def old_polyline(space):
    space.add_polyline2d([(100, 20, 0), (160, 20, -1), (160, 0, 0), (100, 0, 0)], "xyb", close=True)


def ellipse(space):
    lines(space, OPEN_SIDE, close=False)
    space.add_ellipse((160, 10), (10, 0), 1, -math.pi / 2, math.pi / 2)


def spline(space):
    lines(space, OPEN_SIDE, close=False)
    space.add_spline().apply_construction_tool(ezdxf.math.rational_bspline_from_arc((160, 10), 10, -90, 90))


def fit_points(space):
    lines(space, OPEN_SIDE, close=False)
    space.add_spline([(160 + 10 * math.sin(a), 10 - 10 * math.cos(a)) for a in np.linspace(0, math.pi, 25)])


def short_lines(space):
    lines(
        space,
        [(100, 0), *((160 + 10 * math.sin(a), 10 - 10 * math.cos(a)) for a in np.linspace(0, math.pi, 900)), (100, 20)],
    )


def blocks(space):
    inner, outer = space.doc.blocks.new("inner"), space.doc.blocks.new("outer")
    arc(inner)
    outer.add_blockref("inner", (0, 0), dxfattribs={"rotation": 90, "xscale": 2, "yscale": 2})
    space.add_blockref("outer", (0, 0), dxfattribs={"rotation": -90, "xscale": 0.5, "yscale": 0.5})


def both_halves(space):
    arc(space.doc.blocks.new("half"))
    for sign in (-1, 1):
        space.add_blockref("half", (0, 0), dxfattribs={"xscale": sign})
    for axial in (0, 20):
        space.add_line((-100, axial), (100, axial))


def a_sheet(space):
    """Text, hatching, a dimension, centre lines, a frame, a hidden layer, an arrowhead, a gap and a double line."""
    lines(space, [(160, 20), (100.001, 20), (100, 0), (160, 0)], close=False)
    lines(space, [(100, 20), (100, 0)], close=False)
    space.add_arc((160, 10), 10, -90, 90)
    space.add_text("SECTION A-A").set_placement((120, 30))
    space.add_hatch().paths.add_polyline_path(RING)
    space.add_linear_dim((130, 40), (100, 20), (160, 20), dimstyle="Standard").render()
    space.add_line((0, -30), (0, 60))
    space.add_line((90, 10), (180, 10), dxfattribs={"linetype": "CENTER"})
    lines(space, [(-20, -60), (260, -60), (260, 120), (-20, 120)])
    space.doc.layers.add("old").off()
    lines(space, [(100, 50), (150, 50), (150, 70), (100, 70)], layer="old")
    lines(space, [(200, 0), (202, 0.5), (202, -0.5)])
    space.add_line((202, 0), (230, 0))


def overlapping(space):
    lines(space, [(160, 20), (100, 20), (100, -3)], close=False)
    space.add_line((100, 0), (140, 0))
    space.add_line((130, 0), (160, 0))
    space.add_arc((160, 10), 10, -90, 90)


@pytest.mark.parametrize(
    "draw",
    [
        arc,
        mirrored_arc,
        bulge,
        old_polyline,
        ellipse,
        spline,
        fit_points,
        short_lines,
        blocks,
        both_halves,
        a_sheet,
        overlapping,
    ],
)
def test_every_way_to_draw_a_round_edge_gives_its_volume(tmp_path, draw):
    shape = disc(dxf(tmp_path / "a.dxf", draw)).disc.shape
    assert shape.outline.volume == pytest.approx(ROUND_VOLUME, rel=5e-5)
    assert len(shape.outline.edges) < 20
    assert [face.axial for face in shape.faces] == pytest.approx([0.02, 0])


def test_entities_may_come_in_any_order_and_direction(tmp_path):
    document = ezdxf.readfile(EXAMPLES / "data/reference/disc-hat.dxf")
    entities = list(document.modelspace())
    random.Random(1).shuffle(entities)

    def draw(space):
        for one in entities:
            space.add_line(one.dxf.end, one.dxf.start) if one.dxftype() == "LINE" else space.add_foreign_entity(one)

    assert volume(dxf(tmp_path / "a.dxf", draw)) == pytest.approx(775.53e-6, rel=2e-5)  # the drawing's stated volume


@pytest.mark.parametrize("end", [b"\r", b"\r\n", b"  \n"])
def test_lines_may_end_in_any_way(tmp_path, end):
    path = dxf(tmp_path / "ring.dxf", lambda space: lines(space, RING))
    path.write_bytes(path.read_bytes().replace(b"\n", end))
    assert volume(path) == pytest.approx(RING_VOLUME)


def test_units_versions_and_axes(tmp_path):
    def scaled(factor):
        return lambda space: lines(space, [(x / factor, y / factor) for x, y in RING])

    assert volume(dxf(tmp_path / "inch.dxf", scaled(25.4), units=1)) == pytest.approx(RING_VOLUME)
    assert volume(dxf(tmp_path / "metre.dxf", scaled(1000), units=6, fmt="bin")) == pytest.approx(RING_VOLUME)
    assert volume(dxf(tmp_path / "wrong.dxf", scaled(1), units=6), unit="mm") == pytest.approx(RING_VOLUME)
    bare = disc(dxf(tmp_path / "bare.dxf", scaled(1), units=0, version="R12"))
    assert bare.disc.shape.outline.volume == pytest.approx(RING_VOLUME)
    assert "states no unit" in bare.remarks().warnings[0]
    turned = dxf(tmp_path / "x.dxf", lambda space: lines(space, [(y, -x) for x, y in RING]))
    assert volume(turned, axis="x") == pytest.approx(RING_VOLUME)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("radius [mm],axial [mm],fillet [mm]\n100,0,\n170,0,10\n170,20,10\n100,20,\n100,0,\n", {}),
        ("x;y;fillet\n100;20;0\n170;20;10,0\n170;0;10\n100;0;0\n", {"unit": "mm"}),
        ("Diameter (cm)\tz (cm)\tFillet (mm)\n20\t0\t0\n34\t0\t10\n34\t2\t10\n20\t2\t0\n", {}),
        ("x [mm],y [mm],fillet [mm]\n0,100,0\n0,170,10\n20,170,10\n20,100,0\n", {"axis": "x"}),
    ],
)
def test_a_table_of_points_with_fillets(tmp_path, text, options):
    (tmp_path / "a.csv").write_text(text)
    assert volume(tmp_path / "a.csv", **options) == pytest.approx(ROUND_VOLUME, rel=2e-5)


def test_a_step_solid_of_revolution_is_cut_to_its_section(tmp_path):
    def draw(occ):
        ring = revolved(occ, RING)
        occ.rotate(occ.fuse(ring, [(3, occ.addTorus(0, 0, 10, 160, 10))])[0], 0, 0, 0, 0, 1, 0, math.pi / 2)

    path = step(tmp_path / "a.stp", draw)
    assert volume(path, axis="x") == pytest.approx(ROUND_VOLUME, rel=2e-5)
    with pytest.raises(InputError, match=r"not round about z. Remove `axis`"):
        volume(path, axis="z")


def nested(space):
    for depth in range(20):
        space.doc.blocks.new(f"b{depth}").add_blockref(f"b{depth + 1}", (0, 0))
    lines(space.doc.blocks.new("b20"), RING)
    space.add_blockref("b0", (0, 0))


def two_layers(space):
    lines(space, RING, layer="new")
    lines(space, [(x, y + 40) for x, y in RING], layer="worn")


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (
            lambda s: lines(s, [*RING, (100, 0.5)], close=False),
            r"open: it ends at x = 100, y = 0(\.5)?, and again 0.5 away",
        ),
        (lambda s: (lines(s, RING, close=False), lines(s, [(200, 0), (220, 0), (220, 9), (200, 9)])), "is open"),
        (
            lambda s: lines(s, [RING[i] for i in (0, 1, 3, 2)]),
            "branch or cross at x = 130, y = 10",
        ),
        (
            lambda s: (lines(s, RING), s.add_line(RING[0], RING[2])),
            "branch or cross at x = 1[06]0, y = 2?0,.*Hatch",
        ),
        (two_layers, "2 closed contours.*layer = .*Its layers are: new, worn"),
        (lambda s: (arc(s), s.add_circle((130, 10), 5)), "a passage about radius 130 mm, axial 10 mm"),
        (lambda s: lines(s, [(x - 130, y) for x, y in RING]), "crosses the axis: it runs from -30 to 30 across"),
        (lambda s: lines(s, [(x * 25.4, y * 25.4) for x, y in RING]), "8128 mm across.*unit"),
        (lambda s: lines(s, [(100, 0), (160, 5), (160, 15), (100, 20)]), "no two opposite flat faces"),
        (lambda s: s.add_text("empty"), "no lines or arcs"),
        (nested, "nested over 16 deep"),
    ],
)
def test_a_faulty_drawing_is_refused_with_the_place_and_the_cure(tmp_path, draw, message):
    with pytest.raises(InputError, match=f"(?s)disc.drawing: .*a.dxf: .*{message}"):
        disc(dxf(tmp_path / "a.dxf", draw))


def test_a_layer_picks_one_of_several_contours(tmp_path):
    path = dxf(tmp_path / "a.dxf", two_layers)
    assert volume(path, layer="NEW") == pytest.approx(RING_VOLUME)
    with pytest.raises(InputError, match="Did you mean 'worn'"):
        volume(path, layer="warn")


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.dxf", b"AC1032\0\0", "DWG"),
        ("a.dxf", b"  0\nSECTION\n  2\nENTITIES\n  0\nLINE\n", "cut short"),
        ("a.step", b"SystemCall 'touch ran';", "not a STEP file"),
        ("a.step", b"ISO-10303-21;\nrubbish\nEND-ISO-10303-21;", "cannot be read as STEP"),
        ("a.igs", b"1", "not a .dxf, .step or table file"),
        (
            "a.csv",
            b"r [mm],z [mm],fillet [mm]\n100,0,0\n160,0,15\n160,20,14\n100,20,0\n",
            "line 3: the fillet of 15 mm",
        ),
        ("a.csv", b"r [mm],z [mm],R2 [mm]\n100,0,0\n160,0,1\n160,20,1\n100,20,0\n", "column 'R2' is not known"),
    ],
)
def test_a_file_that_is_no_drawing_is_refused(tmp_path, name, content, message):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=message):
        disc(tmp_path / name)


def test_a_damaged_dxf_never_gives_a_traceback(tmp_path):
    rows, chance = dxf(tmp_path / "a.dxf", bulge, version="R2000").read_bytes().split(b"\n"), random.Random(2)
    start, refused = rows.index(b"ENTITIES"), 0
    for trial in range(25):
        damaged = list(rows)
        damaged[start + chance.randrange(50)] = chance.choice([b"", b"nan", b"1e300", b"-1", b"word"])
        (path := tmp_path / f"{trial}.dxf").write_bytes(b"\n".join(damaged))
        try:
            disc(path)
        except InputError:
            refused += 1
    assert refused
