"""`run`, a row of a sweep and `find` give one verdict, and a harder duty never gets a better one."""

import numpy as np
import pytest
from support import EXAMPLES
from support import brakefem as command

import brakefem
from brakefem.brakes.kinds import brake_of
from brakefem.brakes.protocol import Brake
from brakefem.case.results import declared
from brakefem.kinds import KINDS

COARSE = {"solver.tolerance": "3 %", "measured": []}
ONCE = {"solver.estimate": False}
"""For the kinds that are slow to solve. The others have the mesh's error in their ranges."""
SHORT_DRAG = {
    "duty.duration": "2 min",
    "shoe.pressure": "uniform",
    "uncertainty": {"defaults": False, "duty.power": "10 %"},
}
TRACK = {"duty.speed": "50 km/h", "duty.other_gaps": [], "uncertainty": {"defaults": False, "friction.at_rest": "20 %"}}
EDDY = {
    "solver": {"tolerance": "20 %", "estimate": False},
    "poles": {"count": 10, "inner_diameter": "60 mm", "outer_diameter": "150 mm", "arc": 1, "height": "10 mm"}
    | {"gap": "10 mm"},
    "disc": {"outer_diameter": "150 mm", "thickness": "5 mm"},
    "duty.speed": "100 rpm",
    "uncertainty": {"defaults": False, "poles.remanence": "5 %"},
}
HARDER = {
    "disc": ("disc-rig-stop", ONCE, "peak_mean_temperature", "duty.inertia", 1500, "kg*m^2"),
    "tread": (
        "tread-drag",
        ONCE | SHORT_DRAG | {"duty.cool_for": None},
        "peak_rim_temperature",
        "duty.power",
        40,
        "kW",
    ),
    "drum": (
        "drum-descent",
        ONCE | SHORT_DRAG | {"stress": None, "limits": {}},
        "peak_mean_temperature",
        "duty.power",
        5,
        "kW",
    ),
    "train": (
        "train-bocii-discs",
        ONCE | {"vehicle.train.brake.disc.case.pad.pressure": "uniform-wear", "duty.speed": "100 km/h"},
        "disc peak_mean_temperature",
        "vehicle.train.mass",
        300,
        "t",
    ),
    "powder": ("powder-cup", {}, "torque", "duty.current", 0.05, "A"),
    "rail": ("rail-track", ONCE | TRACK | {"solver.tolerance": "20 %"}, "force", "friction.at_rest", 0.2, ""),
    "eddy": ("eddy-axial", EDDY, "torque", "poles.remanence", 0.6, "T"),
    "heat": (
        "heat-reference",
        {"uncertainty": {"boundary.band.power": "10 %"}},
        "thermocouple",
        "boundary.band.power",
        80,
        "kW",
    ),
    "magnetic": ("magnetic-reference", {"uncertainty": {"duty.current": "10 %"}}, "energy", "duty.current", 0.05, "A"),
}
"""For each kind: an example, its changes, a result, and a key that raises that result, with a usual value."""
BEST_FIRST = ["pass", "close", "fail"]


def test_every_kind_is_tried_and_offers_what_a_brake_must():
    assert HARDER.keys() == KINDS.keys() and all(isinstance(brake_of(kind), Brake) for kind in KINDS)


@pytest.mark.parametrize("kind", KINDS)
def test_run_sweep_and_find_agree_and_a_harder_duty_is_never_better(kind, tmp_path):
    example, changes, result, key, usual, unit = HARDER[kind]
    random = np.random.default_rng([26, *kind.encode()])
    values = [f"{value:.4g} {unit}".strip() for value in usual * random.uniform(0.8, 1.2) * np.array([0.25, 1, 2.5])]
    case = brakefem.load(EXAMPLES / f"{example}.toml", COARSE | changes | {key: values[1]})

    def run(case, overrides=None):
        return brakefem.run(case, tmp_path / "run", overrides=overrides, report=False, fields=False)

    free = run(case)
    assert all(declared(name, one.unit).unit == one.unit for name, one in free.results.items())
    middle = (free.results | free.probes)[result]
    limit = f"{middle.value + random.uniform(0.1, 0.9) * (middle.range[1] - middle.value)} {middle.unit}"
    limited = {"limits": {result: {"max": limit}}}
    runs = [run(case, limited | {key: value}).summary for value in values[:2]]
    rows = brakefem.sweep(case, tmp_path / "sweep", overrides=limited | {"sweep": {key: values}}, jobs=1, report=False)
    verdicts = rows.table["verdict"].tolist()
    assert verdicts == sorted(verdicts, key=BEST_FIRST.index) and verdicts[0] == "pass" != verdicts[1]
    assert verdicts[:2] == [one["verdict"] for one in runs]
    highs = rows.table[f"{result} max limit high [{middle.unit}]"][:2]
    assert highs == pytest.approx([one["limits"][0]["range"][1] for one in runs], rel=1e-6)

    found = brakefem.find(case, overrides=limited | {"find": {key: [values[0], values[2]], "maximise": key}})
    assert run(found.case).summary["verdict"] == found.limits[0]["verdict"] == "pass"
    number = float(str(found.values[key]).split()[0])
    assert run(found.case, {key: f"{1.1 * number} {unit}".strip()}).summary["verdict"] != "pass"


@pytest.mark.parametrize(("limit", "status"), [("600 K", 0), ("500 K", 3), ("400 K", 3)])
def test_strict_exits_with_3_unless_every_limit_passes(limit, status, tmp_path):
    """Hasselgruber's rise is 474.54 K, and so 427 to 522 K with 10 % on the mass."""
    words = [EXAMPLES / "disc-textbook.toml", "--no-report", "--set", f"limits.peak_rise={limit}"]
    words += ["--set", 'uncertainty={ defaults = false, "duty.mass" = "10 %" }', "--set", "solver.tolerance=2 %"]
    command("run", *words, "--no-fields", "--strict", "-o", tmp_path / "run", status=status)
    words += ["--set", 'sweep.duty.mass=["5 t", "10 t"]', "-o", tmp_path / "sweep", "-j", 1]
    assert "Verdicts of the 2 cases" in command("sweep", *words, "--strict", status=status).stdout
    if limit == "400 K":
        command("status", tmp_path / "sweep", "--no-report")
    command("status", tmp_path / "sweep", "--no-report", "--strict", status=status)


def test_a_sweep_judges_again_when_only_the_uncertainty_changes(tmp_path):
    def verdict(width):
        changes = {"limits.peak_rise": "500 K", "sweep": {"duty.mass": ["10 t"]}, "solver.tolerance": "1 %"}
        changes["uncertainty"] = {"defaults": False, "duty.mass": width}
        study = brakefem.sweep(EXAMPLES / "disc-textbook.toml", tmp_path, overrides=changes, report=False)
        return study.table["verdict"].tolist()

    assert (verdict("2 %"), verdict("10 %")) == (["pass"], ["close"])  # about Hasselgruber's 474.54 K
