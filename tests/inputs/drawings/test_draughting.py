"""What draughtsmen put on a sheet beside the rotor must change neither its size nor its metal."""

import math
import re

import numpy as np
import pytest
import shapely
from drawn import HAT, HAT_VOLUME, disc_case, disc_volume, dxf, lines, revolved, step
from wheels_and_drums import CORNERS, moved, refusal, shape, volume

from brakefem.errors import InputError
from brakefem.runs import inspect

CENTRE = {"linetype": "CENTER"}
DRUM = CORNERS["drum"]


def box(inner, low, outer, high):
    return [(inner, low), (outer, low), (outer, high), (inner, high)]


def full(space, *parts, scale=1):
    """Each part is hatched at an angle of its own."""
    space.add_line((0, -30), (0, 80), dxfattribs=CENTRE)
    for number, part in enumerate(parts):
        for side in (scale, -scale):
            lines(space, corners := [(side * r, scale * z) for r, z in part])
            hatch = space.add_hatch()
            hatch.set_pattern_fill("ANSI31", angle=30 * number)
            hatch.paths.add_polyline_path(corners)


def test_linings_are_never_taken_for_the_drum(tmp_path):
    path = dxf(tmp_path / "a.dxf", lambda space: full(space, DRUM, box(105, 14, 110, 54)))
    assert "body = 2 is 252 across and has an area of 1136" in refusal("drum", path)
    assert shape("drum", path, {"body": 2}).outline.volume == volume(DRUM)

    def with_blocks(occ):
        revolved(occ, DRUM)
        for turn in (0, 1, math.pi, math.pi + 1):
            block = occ.cut(*([(3, occ.addCylinder(0, 0, 14, 0, 0, 40, r, angle=0.9))] for r in (110, 104)))[0]
            occ.rotate(block, 0, 0, 0, 0, 0, 1, turn)

    assert shape("drum", step(tmp_path / "a.step", with_blocks)).radius == pytest.approx(0.11)


def test_the_vehicles_hub_is_left_out_with_a_warning_that_can_be_answered(tmp_path):
    hub = [(15, 10), (34, 10), (34, 34), (70, 34), (70, 44), (34, 44), (34, 55), (15, 55)]
    path = dxf(tmp_path / "a.dxf", lambda space: full(space, HAT, hub))
    assert disc_volume(path) == pytest.approx(HAT_VOLUME)
    said = [" ".join(inspect.check(disc_case((path, keys))).warnings) for keys in ({}, {"body": 1})]
    assert ["leaves out" in words for words in said] == [True, False]


@pytest.mark.parametrize(
    ("scale", "text", "ends"),
    [
        (1, "5-%%c12", (50, 62)),
        (1, "9.5 MIN", (128, 140)),
        (1, "1/2", (139.5, 140)),
        (0.5, r"{\fAIGDT|b0|i0;n}280", (-70, 70)),
        (0.5, "(%%c280)", (-70, 70)),
        (0.5, "DIA 280", (-70, 70)),
    ],
)
def test_the_length_is_found_in_the_text_of_a_dimension(tmp_path, scale, text, ends):
    def draw(space):
        full(space, HAT, scale=scale)
        space.add_linear_dim((0, -20), *((end, 0) for end in ends), dimstyle="Standard", text=text).render()

    assert disc_volume(dxf(tmp_path / "a.dxf", draw)) == pytest.approx(HAT_VOLUME)


@pytest.mark.parametrize("text", ["A-A ( 1 : 2 )", "1:2", "SCALE: 1/2", "SCALE 0.500"])
def test_a_written_scale_is_not_passed_over(tmp_path, text):
    with pytest.raises(InputError, match=r"scale = 2 makes it\s+280"):
        disc_case(dxf(tmp_path / "a.dxf", lambda space: (full(space, HAT, scale=0.5), space.add_text(text))))


def foreshortened(space):
    full(space, HAT)
    space.add_linear_dim((0, -20), (-15, 0), (140, 0), dimstyle="Standard", text="%%c280").render()


def with_a_detail(space):
    lines(space, HAT)
    space.add_line((0, -10), (0, 60), dxfattribs=CENTRE)
    space.add_circle((135, 12), 20)
    lines(space, box(187, -24, 262, 12))


def with_two_gaps(space):
    lines(space, [(34, 44.01), *HAT[1:5]], close=False)
    lines(space, [(140, 11.99), *HAT[5:], HAT[0]], close=False)


@pytest.mark.parametrize(
    ("draw", "words"),
    [(foreshortened, "scale = 1 makes it 280"), (with_a_detail, "branch or cross"), (with_two_gaps, "0.01 apart, at")],
)
def test_what_could_be_misread_is_refused(tmp_path, draw, words):
    with pytest.raises(InputError, match=re.sub(" ", r"\\s+", words)):
        disc_case(dxf(tmp_path / "a.dxf", draw))


def counterbored(space):
    lines(space, HAT)
    lines(space, box(-200, -120, 220, 177))
    for radius, low in ((0, -10), (56, 40)):
        space.add_line((radius, low), (radius, 54), dxfattribs=CENTRE)
    for side in (1, -1):
        lines(space, moved([(6 * side, 44), (6 * side, 47), (9 * side, 47), (9 * side, 50)], 56), close=False)
    space.add_line((47, 47), (65, 47))


def with_a_finish_mark(space):
    for side in (1, -1):
        lines(space, [(side * r, z) for r, z in HAT])
    space.add_line((0, -10), (0, 60), dxfattribs=CENTRE)
    lines(space, [(110, 12), (107, 17), (113, 17)])


def with_a_taper_and_a_detail_named(space):
    full(space, HAT)
    space.add_text("1:20")
    space.add_text("DETAIL B SCALE 2:1")


@pytest.mark.parametrize("draw", [counterbored, with_a_finish_mark, with_a_taper_and_a_detail_named])
def test_marks_and_the_lines_of_a_bolt_hole_leave_the_disc_as_it_is(tmp_path, draw):
    assert disc_volume(dxf(tmp_path / "a.dxf", draw)) == pytest.approx(HAT_VOLUME, rel=0.01)


def test_a_tyre_belongs_to_its_wheel_and_the_discs_on_it_do_not(tmp_path):
    wheel, outside = shapely.Polygon(CORNERS["wheel"]), shapely.box(420, -99, 999, 999)
    parts = [one.exterior.coords[:-1] for one in (wheel - outside, wheel & outside)]
    tyred = dxf(tmp_path / "a.dxf", lambda space: full(space, *parts))
    assert shape("wheel", tyred).outline.volume == volume(CORNERS["wheel"])
    disc = box(200, 80, 395, 135)
    with pytest.raises(InputError, match=r"body\s+=\s+\d\s+is\s+790"):
        disc_case(dxf(tmp_path / "b.dxf", lambda s: full(s, CORNERS["wheel"], disc)), {"disc.mounting": "wheel"})
    solids = step(tmp_path / "a.step", lambda occ: (revolved(occ, CORNERS["wheel"]), revolved(occ, disc)))
    assert shape("wheel", solids).outline.volume == volume(CORNERS["wheel"])


def test_a_vented_disc_that_is_cut_through_a_vane_is_not_taken_for_solid(tmp_path):
    ring, vanes = shapely.box(90, -13, 150, 13), {"cheek": "8 mm", "count": 36, "thickness": "5 mm"}
    notched = (ring - shapely.box(0, -5, 105, 5) - shapely.box(130, -5, 200, 5)).exterior.coords[:-1]
    across = dxf(tmp_path / "a.dxf", lambda space: full(space, notched))
    along = dxf(tmp_path / "b.dxf", lambda s: (full(s, box(90, -13, 150, 13)), s.add_text("36 VANES, 5 THICK")))
    for path in (across, along):
        with pytest.raises(InputError, match=r"disc.vanes"):
            disc_case(path)
        case = disc_case(path, {"disc.vanes": vanes})
        assert case.disc.shape.outline.volume == volume(box(90, -13, 150, 13))
    with pytest.raises(InputError, match=r"vanes.cheek: the drawing has 8 mm"):
        disc_case(across, {"disc.vanes": vanes | {"cheek": "11 mm"}})


def test_the_side_of_a_countersink_is_no_line_of_the_hatch(tmp_path):
    left, right = [(58, 0), (58, 5), (55, 8)], [(72, 0), (72, 5), (75, 8)]

    def draw(space):
        lines(space, DRUM)
        lines(space, left, close=False)
        lines(space, right, close=False)
        metal = shapely.Polygon(DRUM) - shapely.Polygon(left + right[::-1])
        for offset in np.arange(-30.3, 130, 4.1):
            cut = metal & shapely.LineString([(offset, 0), (offset + 99, 99)])
            for line in shapely.get_parts(cut) if cut.length else ():
                space.add_line(*line.coords)

    assert "14 mm wide on a circle of 130 mm" in refusal("drum", dxf(tmp_path / "a.dxf", draw))


@pytest.mark.parametrize(("width", "keys"), [(6, {}), (15, {"disc.inner_diameter": "160 mm"})])
def test_a_groove_does_not_halve_the_rubbed_face(tmp_path, width, keys):
    grooves = shapely.MultiPolygon([shapely.box(105, low, 105 + width, low + 3) for low in (-1, 10)])
    corners = (shapely.Polygon(HAT) - grooves).exterior.coords[:-1]
    case = disc_case(dxf(tmp_path / "a.dxf", lambda space: lines(space, corners)), keys)
    assert case.disc.shape.flat == pytest.approx((0.08, 0.14))
