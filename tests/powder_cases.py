"""Powder brakes for tests: the examples with changes, and seeded random ones over the whole range of sizes."""

from pathlib import Path

import numpy as np

from brakefem.case.load import load, validate
from brakefem.case.quantities import mm

EXAMPLES = Path(__file__).parents[1] / "examples"


def example(name, **overrides):
    """Overrides are dotted keys with __ for the dot."""
    return load(EXAMPLES / f"{name}.toml", {key.replace("__", "."): value for key, value in overrides.items()})


def random_brake(seed):
    """Gaps of 0.3-3 mm, diameters of 30-400 mm, and currents from the toe of the curves to deep saturation."""
    rng = np.random.default_rng(seed)

    def between(low, high):
        return float(np.exp(rng.uniform(np.log(low), np.log(high))))

    diameter, gap = between(0.03, 0.4), between(0.3e-3, 3e-3)
    height, width = diameter * between(0.04, 0.15), diameter * between(0.06, 0.5)
    clearance = rng.choice([0, 1]) * between(0.3e-3, 2e-3)
    sizes = {"gap_diameter": diameter, "gap": gap}
    if seed % 2:
        rotor, mean = "cup", diameter
        wall = diameter * between(0.01, 0.04)
        slot = max(height, wall) + 2 * max(clearance, 0.1e-3) + rng.choice([0, 2 * gap])
        sizes |= {
            "gap_length": diameter * between(0.08, 0.4),
            "rotor_wall": wall,
            "core_diameter": diameter - slot,
            "shell_bore": diameter + slot,
            "outer_diameter": diameter + max(slot, wall + 2 * gap) + diameter * between(0.08, 0.5),
            "yoke": diameter * between(0.05, 0.3),
            "window_length": (width + clearance) * between(1, 1.5),
        }
    else:
        rotor, mean = "solid", diameter + gap + height + diameter * between(0.01, 0.2)
        outer = mean + height + 2 * clearance + diameter * between(0.05, 0.4)
        sizes |= {"gap_length": diameter * between(0.15, 0.8), "outer_diameter": outer}
    sizes["bore"] = rng.choice([0, 1]) * diameter * between(0.1, 0.5)
    turns, top = 500, (2 * gap / 6e-6 + 3000 * diameter) * between(0.5, 20) / 500
    wire = np.sqrt(0.6 * width * height / turns)
    coil = {"wire": wire, "mean_diameter": mean, "width": width, "height": height, "clearance": clearance}
    table = {
        "kind": "powder",
        "geometry": {"rotor": rotor} | {name: mm(size) for name, size in sizes.items()},
        "coil": {"turns": turns} | {name: mm(size) for name, size in coil.items()},
        "powder": {
            "material": str(rng.choice(["powder-410L", "powder-lab-1-40"])),
            "fill": rng.uniform(0.5, 1),
            "shear": {"stress_at_1T": "90 kPa", "exponent": rng.uniform(1.2, 2)},
        },
        "duty": {"kind": "characteristic", "current": [f"{top * share} A" for share in (0.1, 0.4, 1)]},
    }
    return validate(table, Path(f"random-{seed}.toml"))
