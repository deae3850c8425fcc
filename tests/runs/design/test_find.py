"""`brakefem find` on real solves. test_find_search.py tries the search alone, on closed forms."""

import math
import shutil

import pytest
from support import EXAMPLES
from support import brakefem as command

import brakefem
from brakefem.case.load import origin_of
from brakefem.runs.identity import identity
from brakefem.runs.sweep.design import Design

TEXTBOOK, LIGHTEST = EXAMPLES / "disc-textbook.toml", EXAMPLES / "disc-lightest.toml"
EXACT = {"uncertainty.defaults": False}
HEAVIEST = {"duty.mass": {"from": "1 t", "to": "20 t"}, "maximise": "duty.mass"}


def number(found, key):
    return float(str(found.values[key]).split()[0])


def verdicts(case, folder, overrides=None):
    result = brakefem.run(case, folder, overrides=overrides, report=False, fields=False)
    return [one["verdict"] == "pass" for one in result.summary["limits"]]


def test_the_textbook_disc_stops_8_43_t_with_a_rise_of_400_k(tmp_path):
    """Hasselgruber's rise is in proportion to the mass, and is 474.54 K for 10 t."""
    path = tmp_path / "found.toml"
    found = brakefem.find(TEXTBOOK, path, overrides=EXACT | {"find": HEAVIEST, "limits.peak_rise": "400 K"})
    assert number(found, "duty.mass") == pytest.approx(10 * 400 / 474.54, rel=2e-3)  # the solver's tolerance
    assert found.solves <= 10 and found.binding == ["peak_rise"]
    assert identity(brakefem.load(path)) == identity(found.case) and "474.54" not in path.read_text()
    assert verdicts(path, tmp_path / "run") == [True]
    again = brakefem.open_result(tmp_path / "run")
    assert again.results | again.probes == found.results
    assert verdicts(path, tmp_path / "run", {"duty.mass": f"{number(found, 'duty.mass') + 0.005} t"}) == [False]


def test_the_lightest_disc_has_just_the_mass_for_its_mean_temperature(tmp_path):
    """Insulated, it settles at E/(m·c) whatever its shape."""
    aim = {"disc.thickness": ["20 mm", "120 mm"], "disc.outer_diameter": ["500 mm", "800 mm"], "minimise": "mass"}
    changes = {"find": aim, "pad.share": 0, "limits": {"final_mean_temperature": "320 degC", "peak_rise": "600 K"}}
    found = brakefem.find(TEXTBOOK, overrides=EXACT | changes)
    assert found.results["mass"].value == pytest.approx(1.05 * 1e4 * (200 / 3.6) ** 2 / 2 / 465 / 300, rel=2e-3)
    assert "final_mean_temperature" in found.binding and verdicts(found.case, tmp_path / "run") == [True, True]


@pytest.mark.parametrize(
    ("name", "changes", "key", "bounds", "sense", "limits"),
    [
        ("disc-bands-reference", {}, "duty.speed", ["80 km/h", "200 km/h"], "max", {"peak_temperature": "400 degC"}),
        (
            "disc-bands-reference",
            {"pad.pressure": "uniform", "pad.stiffness": None, "pad.wear": None, "pad.friction": None}
            | {"stress": {"model": "elastic", "tolerance": "10 %"}, "solver.tolerance": "2 %"},
            "duty.mass",
            ["1 t", "20 t"],
            "max",
            {"peak_von_mises": "300 MPa"},
        ),
        (
            "magnetic-reference",
            {"solver.tolerance": "2 %"},
            "duty.current",
            ["10 mA", "200 mA"],
            "min",
            {"flux_linkage": {"min": "1 Wb"}},
        ),
        (
            "heat-reference",
            {"solver.tolerance": "2 %"},
            "boundary.band.power",
            ["10 kW", "200 kW"],
            "max",
            {"thermocouple": "300 degC"},
        ),
    ],
    ids=["solved contact", "stress", "magnetic", "heat"],
)
def test_a_found_case_passes_as_written_and_fails_a_little_beyond(name, changes, key, bounds, sense, limits, tmp_path):
    """The case is written far from the files that it reads. `test_one_verdict` searches every kind."""
    aim, path = {key: bounds, f"{sense}imise": key}, tmp_path / "found.toml"
    found = brakefem.find(EXAMPLES / f"{name}.toml", path, overrides=changes | {"find": aim, "limits": limits})
    assert found.binding == list(limits) and verdicts(path, tmp_path / "run") == [True]
    beyond = f"{number(found, key) * (1.02 if sense == 'max' else 0.98)} {bounds[0].split()[1]}"
    assert verdicts(path, tmp_path / "run", {key: beyond}) == [False]
    assert brakefem.load(path).measured == ()


def test_a_search_winds_the_coil_no_tighter_than_the_default_fill(tmp_path):
    """Oprea's 0.16 mm wire is 0.18 mm over its enamel. More turns give more torque."""
    aim = {"coil.turns": [500, 9000], "maximise": "torque"}
    changes = {"find": aim, "coil.wire": "0.16 mm", "duty.current": "20 mA", "solver.tolerance": "0.5 %"}
    found = brakefem.find(EXAMPLES / "powder-cup.toml", tmp_path / "found.toml", overrides=EXACT | changes)
    coil = brakefem.load(tmp_path / "found.toml").coil
    assert coil.turns == pytest.approx(0.7 * coil.width * coil.height / (math.pi / 4 * 0.18e-3**2), rel=2e-3)
    assert found.binding == ["coil_fill"] and "That is the default" in " ".join(str(found).split())


def test_a_search_ends_where_the_powders_table_does(tmp_path):
    """Oprea measured the powder up to 1.18 T, and the gap is not full of it."""
    aim = {"duty.current": ["0.2 A", "5 A"], "maximise": "torque"}
    changes = {"find": aim, "limits": None, "coil.turns": 400, "coil.wire": "0.8 mm", "solver.tolerance": "0.5 %"}
    found = brakefem.find(EXAMPLES / "powder-lightest.toml", overrides=changes)
    assert found.converged and "The model's range of validity binds: B in gap" in str(found) and not found.warnings[1:]
    for share, beyond in ((1, False), (1.01, True)):
        run = brakefem.evaluate(found.case, {"duty.current [A]": share * number(found, "duty.current")})
        assert any("B-H table" in warning for warning in run.warnings) == beyond


def test_the_command_names_a_bound_that_binds_and_replaces_no_file(tmp_path):
    words = ["find", LIGHTEST, "--set", 'find={"disc.vanes.cheek"=["25 mm", "90 mm"], minimise="mass"}']
    said = command(*words, cwd=tmp_path).stdout
    assert "Every design that was solved passes" in said and "cheek is at its lower bound, 25 mm" in said
    assert brakefem.load(tmp_path / "disc-lightest-found.toml").disc.vanes.cheek == pytest.approx(0.025)
    assert "left alone" in command(*words, cwd=tmp_path, status=2).stderr
    with pytest.raises(brakefem.InputError, match="left alone"):
        brakefem.find(LIGHTEST, tmp_path / "disc-lightest-found.toml")


def test_the_command_says_when_nothing_passes(tmp_path):
    """No thickness takes the rise below that of a half-space, 474.54 K."""
    aim = 'find={"disc.thickness"=["20 mm", "200 mm"], minimise="disc.thickness"}'
    said = command("find", TEXTBOOK, "--set", aim, "--set", "limits.peak_rise=400 K", cwd=tmp_path, status=1).stderr
    assert "nothing passes" in said and "peak_rise is 475 K" in said and "FAIL" in said and not list(tmp_path.iterdir())


def test_a_calibrated_case_keeps_its_record(tmp_path):
    source, path = EXAMPLES / "disc-rig-calibrated.toml", tmp_path / "found.toml"
    aim = {"duty.speed": ["60 mph", "300 km/h"], "maximise": "duty.speed"}
    quick = EXACT | {"solver.tolerance": "2 %"}
    brakefem.find(source, path, overrides=quick | {"find": aim, "limits.peak_rise": "300 K"})
    assert brakefem.load(path).calibrate == brakefem.load(source).calibrate


def test_the_table_is_no_part_of_a_run_or_a_sweep(tmp_path):
    shutil.copy(LIGHTEST, tmp_path)
    asked = brakefem.load(tmp_path / LIGHTEST.name, {"sweep": {"duty.mass": ["7 t", "8 t"]}, "solver.estimate": False})
    plain = brakefem.load(LIGHTEST, {"find": None, "solver.estimate": False})
    assert identity(asked) == identity(plain) and "find" not in Design.of(asked).base.table
    brakefem.run(asked, tmp_path / "run", report=False, fields=False)
    assert "find" not in origin_of(brakefem.load(tmp_path / "run" / "case.toml")).table


SIZES = ["10 mm", "30 mm"]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"find": None}, r"find: missing\. Add \[find\]"),
        ({"find": 3}, "find: this must be a table"),
        ({"find.minimise": None}, "find.minimise: missing"),
        ({"find.maximise": "mass"}, "not both"),
        ({"find.minimize": "mass"}, "Write minimise"),
        ({"find.minimise": ["mass"]}, "one name in quotes"),
        ({"find.minimise": "mas"}, "find.minimise: 'mas' is neither .* Did you mean 'mass'"),
        ({"find.minimise": "disc.thickness"}, "neither a key with bounds"),
        ({"find.minimise": "disc.vanes.cheek", "limits": None}, "limits: missing"),
        ({"find": {"minimise": "mass"}}, "no key to vary"),
        ({"find.disc.thicknes": SIZES}, "unknown key. Did you mean 'thickness'"),
        ({"find.disc.thickness": ["1 s", "2 s"]}, "disc.thickness: .*Give a length"),
        ({"find.disc.thickness": SIZES[::-1]}, "Give the lower bound first"),
        ({"find.disc.thickness": ["1 mm", "5 mm"]}, "none of the values .* two cheeks must fit"),
        ({"find.disc.vanes.count": [30.2, 31.5]}, "this is a count"),
        ({"find.solver.tolerance": [0.01, 0.02]}, "not a property of the brake"),
        ({f"find.probe.{number}.depth": SIZES for number in range(7)}, "9 keys are too many"),
        ({"sweep": {"find.minimise": ["mass"]}}, "find.minimise"),
    ],
)
def test_bad_input_is_refused(changes, message):
    with pytest.raises(brakefem.InputError, match=rf"disc-lightest\.toml: .*{message}"):
        brakefem.find(LIGHTEST, overrides=changes)
