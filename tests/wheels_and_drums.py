"""The corners of a wheel and a drum in mm, and their cases from a drawing."""

import math

import pytest
from support import EXAMPLES

from brakefem import load
from brakefem.errors import InputError

HUB = [(135, 80), (135, 160), (100, 160), (100, -20), (135, -20), (135, 55)]
RIM = [(400, 55), (400, 0), (488, 0), (488, 20), (462, 34), (457, 135), (400, 135), (400, 80)]
CORNERS = {
    "wheel": HUB + RIM,
    "drum": [(30, 0), (118, 0), (118, 50), (126, 50), (126, 56), (110, 56), (110, 8), (30, 8)],
}
LINING = {"arc": "100 deg", "width": "15 mm", "thickness": "2 mm", "material": "organic-pad"}


def shape(kind, path, options=None, **keys):
    table = {"drawing": {"file": str(path), **(options or {})}, "material": "wheel-steel", **keys}
    if kind == "wheel":
        return load(EXAMPLES / "tread-drag.toml", {"wheel": table, "shoe.width": "20 mm"}).wheel.shape
    return load(EXAMPLES / "drum-descent.toml", {"drum": table, "shoe": LINING}).drum.shape


def refusal(*arguments, **keys):
    with pytest.raises(InputError) as error:
        shape(*arguments, **keys)
    return " ".join(str(error.value).split())


def volume(corners):
    """In m³, as a sum of truncated cones."""
    sides = zip(corners, corners[1:] + corners[:1], strict=True)
    return pytest.approx(abs(sum((r * r + r * s + s * s) * (w - z) for (r, z), (s, w) in sides)) * math.pi / 3e9)


def moved(corners, x=0, y=0, scale=1):
    return [(scale * r + x, scale * z + y) for r, z in corners]
