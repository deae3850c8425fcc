"""Small trains whose forces are easy to work by hand."""

import brakefem

LEVER = 2 * 0.2475 / 0.46
STOP = {"kind": "stop", "speed": "40 m/s"}
DISC = {
    "name": "disc",
    "count": 8,
    "wheel_diameter": "920 mm",
    "force": "20 kN",
    "friction": 0.35,
    "case": {
        "kind": "disc",
        "disc": {"outer_diameter": "640 mm", "inner_diameter": "350 mm", "thickness": "45 mm", "material": "grey-iron"},
        "pad": {"area": "400 cm^2", "thickness": "24 mm", "material": "organic-pad", "pressure": "uniform-wear"},
    },
}
SHOE = {"count": 2, "length": "320 mm", "width": "80 mm", "thickness": "50 mm", "material": "iron-shoe"}
WHEEL = {
    "name": "wheel",
    "count": 8,
    "force": "10 kN",
    "friction": 0.25,
    "case": {
        "kind": "tread",
        "wheel": {"diameter": "920 mm", "material": "wheel-steel"},
        "shoe": SHOE | {"pressure": "uniform-wear"},
    },
}


def coach(brake=DISC, **keys):
    return {"name": "coach", "mass": "50 t", "brake": [brake]} | keys


def van(brake=WHEEL, **keys):
    return {"name": "van", "mass": "40 t", "brake": [brake]} | keys


def train(duty, *vehicles, **keys):
    table = {"kind": "train", "duty": duty, "vehicle": list(vehicles), "solver": {"tolerance": "2 %"}}
    return brakefem.load(table | keys)
