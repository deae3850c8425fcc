"""Each refusal of a wheel's or a drum's drawing names a cure, which gives the true part when it is followed."""

import re
import tomllib

import pytest
from drawn import HAT, HAT_VOLUME, disc_volume, dxf, lines, revolved, step
from wheels_and_drums import CORNERS, HUB, RIM, moved, refusal, shape, volume

both = pytest.mark.parametrize("kind", CORNERS)


def level(corners):
    return [(z, r) for r, z in corners]


AMBIGUOUS = {
    "two revisions": (4, lambda s, c: (lines(s, c), lines(s, moved(c, y=300, scale=1.05)))),
    "a plain line as the axis": (4, lambda s, c: (lines(s, moved(c, 200)), s.add_line((200, -50), (200, 200)))),
    "a scale in a note": (4, lambda s, c: (lines(s, moved(c, scale=0.5)), s.add_mtext("Scale 1:2"))),
    "inches without a unit": (0, lambda s, c: lines(s, moved(c, scale=1 / 25.4))),
}


@both
@pytest.mark.parametrize("name", AMBIGUOUS)
def test_each_key_that_is_offered_works_and_one_is_right(tmp_path, kind, name):
    units, draw = AMBIGUOUS[name]
    path = dxf(tmp_path / "a.dxf", lambda space: draw(space, CORNERS[kind]), units)
    keys = re.findall(r'(\w+ = [\w."]+) (?:is|makes)', refusal(kind, path))
    assert len(keys) > 1
    assert volume(CORNERS[kind]) in [shape(kind, path, tomllib.loads(key)).outline.volume for key in keys]


@pytest.mark.parametrize("form", ["dxf", "csv"])
def test_a_level_axle_without_a_centre_line_is_found_or_asked_for(tmp_path, form):
    def saved(corners):
        path = tmp_path / f"{len(list(tmp_path.iterdir()))}.{form}"
        path.write_text("x [mm],y [mm]\n" + "".join(f"{x},{y}\n" for x, y in corners))
        return path if form == "csv" else dxf(path, lambda space: lines(space, corners))

    wheel, drum = map(level, CORNERS.values())
    for kind, corners in (("wheel", wheel), ("wheel", moved(wheel, 300)), ("drum", drum)):
        assert shape(kind, saved(corners)).outline.volume == volume(CORNERS[kind])
    assert disc_volume(saved(level(HAT))) == pytest.approx(HAT_VOLUME)
    path = saved(moved(drum, 300))
    assert 'axis = "x" makes it 252 mm across' in refusal("drum", path)
    assert shape("drum", path, {"axis": "x"}).outline.volume == volume(CORNERS["drum"])


@both
def test_an_axis_off_the_origin_needs_only_a_point(tmp_path, kind):
    frame, corners = [(10, 10), (1179, 10), (1179, 831), (10, 831)], CORNERS[kind]
    sheet = dxf(tmp_path / "a.dxf", lambda space: (lines(space, frame), lines(space, moved(level(corners), 200, 300))))
    crossing = dxf(tmp_path / "b.dxf", lambda space: lines(space, moved(corners, -110, -30)))
    for path, origin in ((sheet, ["200 mm", "300 mm"]), (crossing, ["-110 mm", "0 mm"])):
        assert "origin = [" in refusal(kind, path)
        assert shape(kind, path, {"origin": origin}).outline.volume == volume(corners)


@pytest.mark.parametrize("hatched", [True, False])
def test_a_hole_whose_sides_end_on_unbroken_lines_is_not_filled(tmp_path, hatched):
    drum = CORNERS["drum"]

    def draw(space):
        lines(space, drum)
        for radius in (55, 75):
            space.add_line((radius, 0), (radius, 8))
        for part in ([(30, 0), (55, 0), (55, 8), (30, 8)], [(75, 0), *drum[1:-1], (75, 8)]) * hatched:
            space.add_hatch().paths.add_polyline_path(part)

    path = dxf(tmp_path / "a.dxf", draw)
    assert "holes = [6]" in refusal("drum", path)
    if hatched:
        assert "at most 20" in refusal("drum", path, {"holes": [21]})
        pierced = shape("drum", path, {"holes": [20]})
        assert pierced.fills["hub"] == pytest.approx(1 - 20 * 10**2 / ((1e3 * pierced.root) ** 2 - 30**2), abs=5e-3)


def test_a_wheel_without_a_hub_or_a_flat_tread_takes_the_key_that_is_named(tmp_path):
    plain = dxf(tmp_path / "a.dxf", lambda space: lines(space, [(100, 80), (100, 55), *RIM]))
    assert "Give wheel.hub_diameter" in refusal("wheel", plain)
    assert shape("wheel", plain, hub_diameter="260 mm").hub == pytest.approx(0.13)
    rimless = dxf(tmp_path / "b.dxf", lambda s: lines(s, [*HUB, (488, 55), (488, 60), (461, 63), (460, 80)]))
    assert "Give wheel.rim_thickness" in refusal("wheel", rimless)
    steep = dxf(tmp_path / "c.dxf", lambda space: lines(space, [*HUB, *RIM[:5], (425, 135), *RIM[6:]]))
    assert "Give wheel.tread_span" in refusal("wheel", steep)
    assert shape("wheel", steep, tread_span=["40 mm", "130 mm"]).tread == pytest.approx((0.04, 0.13))


def test_a_solid_is_never_told_to_state_an_axis_that_it_shows(tmp_path):
    def on_its_axle(occ):
        occ.fuse(revolved(occ, CORNERS["wheel"]), [(3, occ.addCylinder(0, 0, -1700, 0, 0, 2100, 100))])

    assert refusal("wheel", step(tmp_path / "a.step", on_its_axle)).endswith("one wheel alone, without its axle.")
    small = step(tmp_path / "b.step", lambda occ: revolved(occ, moved(CORNERS["drum"], scale=1 / 25.4)))
    assert "scale = 25.4 makes it 252 mm" in refusal("drum", small)
    assert shape("drum", small, {"scale": 25.4}).outline.volume == volume(CORNERS["drum"])
