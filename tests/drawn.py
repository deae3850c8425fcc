"""Drawings for tests, as a CAD program would write them. Lengths are in mm."""

import cmath
import math

import ezdxf
import numpy as np
from support import EXAMPLES

from brakefem import load
from brakefem.brakes.disc.parts import ring_mass
from brakefem.geometry.session import gmsh_model
from brakefem.inputs.drawings.outline import revolved_volume

RING = [(100, 0), (160, 0), (160, 20), (100, 20)]
RING_VOLUME = math.pi * (0.16**2 - 0.1**2) * 0.02
HAT = [(34, 44), (34, 50), (80, 50), (80, 12), (140, 12), (140, 0), (74, 0), (74, 44)]
HAT_VOLUME = 1e-9 * math.pi * ((140**2 - 74**2) * 12 + (80**2 - 74**2) * 32 + (80**2 - 34**2) * 6)


def disc_case(drawing, changes=None):
    """A stop of a disc of 7200 kg/m³, with nothing but its `drawing`: a path, or a path and options."""
    path, options = drawing if isinstance(drawing, tuple) else (drawing, {})
    pad = {"coverage": 0.2, "thickness": "10 mm", "material": "organic-pad", "share": 0, "pressure": "uniform-wear"}
    table = {"disc.drawing": {"file": str(path), **options}, "pad": pad, "probe": [], "stress": None, "measured": []}
    return load(EXAMPLES / "disc-hat.toml", table | (changes or {}))


def disc_volume(drawing, changes=None):
    """Of the section's model, from its parts."""
    case = disc_case(drawing, changes)
    return ring_mass(case) / 7200 + case.disc.shape.hub.volume * revolved_volume(
        case.disc.shape.outline.part(0, case.disc.shape.inner)
    )


def dxf(path, draw, units=4, version="R2010", **saving):
    document = ezdxf.new(version, setup=["linetypes"], units=units)
    draw(document.modelspace())
    document.saveas(path, **saving)
    return path


def lines(space, corners, close=True, **attributes):
    for start, end in zip(corners, [*corners[1:], *corners[: int(close)]], strict=False):
        space.add_line(start, end, dxfattribs=attributes)


def step(path, draw):
    import gmsh

    with gmsh_model() as model:
        draw(model.occ)
        model.occ.synchronize()
        gmsh.write(str(path))
    return path


def revolved(occ, corners):
    """About the z axis."""
    points = [occ.addPoint(r, 0, z) for r, z in corners]
    loop = occ.addCurveLoop([occ.addLine(a, b) for a, b in zip(points, np.roll(points, -1), strict=True)])
    face = [(2, occ.addPlaneSurface([loop]))]
    solid = [one for one in occ.revolve(face, 0, 0, 0, 0, 0, 1, 2 * math.pi) if one[0] == 3]
    occ.remove(face, recursive=True)
    return solid


def drilled(occ, body, rows):
    """Each row is the count, the radius of the centres and the radius of holes along z."""
    centres = [(cmath.rect(at, 2 * math.pi * i / count + at), size) for count, at, size in rows for i in range(count)]
    return occ.cut(body, [(3, occ.addCylinder(c.real, c.imag, -99, 0, 0, 300, size)) for c, size in centres])[0]


def vented(occ, count=30, lean=0.0, bolts=0, hat=True):
    """Two cheeks of 8 mm from r = 90 to 150, and 10 mm between them straight vanes of 50 by 5 mm that may lean."""
    top = [(90, 5), (150, 5), (150, 13), (90, 13)]
    top += [(90, 12), (80, 12), (80, 45), (35, 45), (35, 39), (74, 39), (74, 6), (90, 6)] * hat
    parts = revolved(occ, top) + revolved(occ, [(90, -13), (150, -13), (150, -5), (90, -5)])
    for number in range(count):
        vane = [(3, occ.addBox(95, -2.5, -5, 50, 5, 10))]
        occ.rotate(vane, 120, 0, 0, 0, 0, 1, lean)
        occ.rotate(vane, 0, 0, 0, 0, 0, 1, 2 * math.pi * number / count)
        parts += vane
    body = occ.fuse(parts[:1], parts[1:])[0]
    turns = [2 * math.pi * number / bolts for number in range(bolts)]
    holes = [(3, occ.addCylinder(55 * math.cos(turn), 55 * math.sin(turn), 30, 0, 0, 20, 6)) for turn in turns]
    return occ.cut(body, holes)[0] if holes else body


def vented_volume(count=30, hat=True):
    """In m³, as a sum of hollow cylinders and boxes."""
    rings = [(90, 150, 16)] + [(74, 90, 6), (74, 80, 27), (35, 80, 6)] * hat
    return 1e-9 * (sum(math.pi * (b**2 - a**2) * height for a, b, height in rings) + count * 50 * 5 * 10)
