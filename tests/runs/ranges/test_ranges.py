"""Ranges against closed forms. The textbook disc rises by 474.54 K, in proportion to its mass."""

import math
import re
import threading
from contextlib import closing
from dataclasses import replace
from statistics import NormalDist

import numpy as np
import pytest
from support import EXAMPLES, brakefem, solved

import brakefem as api
from brakefem import analytical
from brakefem.errors import InputError, SolveError
from brakefem.materials.material import library_names, library_table
from brakefem.materials.uncertainty import of_library
from brakefem.postprocess import verdict_words, wording
from brakefem.postprocess.verdict import judge
from brakefem.runs.assess import assess
from brakefem.runs.ranges import cheap
from brakefem.runs.ranges.defaults import uncertain_inputs
from brakefem.runs.ranges.uncertain import latin_draws, overrides_at
from brakefem.runs.solve import serial_job, solve_case
from brakefem.runs.sweep.pool import Pool
from brakefem.runs.sweep.second_core import may_start_another
from brakefem.validation import ranges
from brakefem.validation.cases import even_example, example
from brakefem.validation.ranges import TEXTBOOK_RISE as RISE

TEXTBOOK = EXAMPLES / "disc-textbook.toml"
QUICK = {"solver.estimate": False}


def only(**widths):
    return {"uncertainty": {"defaults": False} | {key.replace("__", "."): one for key, one in widths.items()}}


def names(name, keys=None):
    return {source.name for source in uncertain_inputs(example(name, keys))}


@pytest.mark.parametrize(
    ("width", "factors"),
    [
        ("10 %", (0.9, 1.1)),
        ("± 500 kg", (0.95, 1.05)),
        ({"within": "20 %", "distribution": "uniform"}, (0.8, 1.2)),
        ({"within": "50 %", "distribution": "log-normal"}, (1 / 1.5, 1.5)),
    ],
)
def test_a_result_in_proportion_takes_the_width_of_its_input(width, factors):
    results = assess(example("disc-textbook", only(duty__mass=width))).results
    assert results["peak_rise"].range == pytest.approx(RISE * np.array(factors), rel=3e-3)
    assert results["peak_temperature"].range == pytest.approx(20 + RISE * np.array(factors), rel=3e-3)


def test_two_inputs_add_in_squares_and_share_the_variance():
    """ln(rise) = ln(mass) + 2·ln(speed), so log-normal widths w give √(ln²(1 + w) + 4·ln²(1 + w)), shared 1 to 4."""
    wide = {"within": "10 %", "distribution": "log-normal"}
    outcome = assess(example("disc-textbook", only(duty__mass=wide, duty__speed=wide)))
    factor = 1.1 ** math.sqrt(5)
    assert outcome.results["peak_rise"].range == pytest.approx((RISE / factor, RISE * factor), rel=0.01)
    assert dict(outcome.ranges["causes"]["peak_rise"]) == pytest.approx({"duty.speed": 0.8, "duty.mass": 0.2}, abs=0.01)


def test_a_temperature_moves_by_its_difference_in_any_unit():
    results = assess(example("disc-textbook", only(ambient="18 degF"))).results
    assert results["peak_temperature"].range == pytest.approx((RISE + 10, RISE + 30), abs=1)


def test_limits_pass_fail_or_are_too_close_to_call():
    limits = {"peak_rise": {"max": "530 K", "min": "450 K"}, "peak_temperature": {"max": "480 degC", "min": "600 degC"}}
    case = example("disc-textbook", only(duty__mass="10 %") | {"limits": limits})
    rows = judge(case, assess(case))  # of 427 to 522 K
    assert [(row["verdict"], row["passed"]) for row in rows] == [
        ("pass", True),
        ("close", True),
        ("close", False),
        ("fail", False),
    ]
    assert "too close to call" in verdict_words.limit_sentence(rows[1])


def test_the_command_shows_the_range_and_samples_agree(tmp_path):
    words = ["run", TEXTBOOK, "--set", 'uncertainty={ defaults = false, "duty.mass" = "10 %" }', "--no-report"]
    text = " ".join(brakefem(*words, "-o", tmp_path / "cheap").stdout.split())
    assert (
        "peak_temperature is 495 °C at 15 s, with a 95 % range of 447 to 542 °C" in text and "duty.mass (100 %)" in text
    )
    brakefem(*words, "--set", "solver.tolerance=2 %", "--samples", 40, "-j", 1, "-o", tmp_path / "drawn")
    drawn = api.open_result(tmp_path / "drawn")
    assert drawn.summary["ranges"]["method"] == "by 40 samples"
    assert drawn.results["peak_rise"].range == pytest.approx((0.9 * RISE, 1.1 * RISE), abs=0.1 * 0.2 * RISE)
    assert len(api.open_result(tmp_path / "drawn-samples").table["status"]) == 41


def test_torque_has_the_range_of_the_shear_law():
    """It is in proportion to the stress, which is known within a factor of two."""
    exact = {f"materials.{name}.bh": "0 %" for name in ("steel-OL52", "powder-410L")}
    torque = assess(example("powder-cup", QUICK | {"uncertainty": exact, "measured": []})).results["torque"]
    assert torque.range == pytest.approx((torque.value / 2, 2 * torque.value), rel=5e-3)


def test_a_factor_acts_as_the_scaled_figure_does():
    scaled = solved("disc-textbook", QUICK | {'factors."materials.steel.conductivity"': 0.5})  # as TOML quotes it
    typed = solved("disc-textbook", QUICK | {"materials.steel.conductivity": "24.9 W/(m*K)"})
    assert scaled.results["peak_rise"].value == pytest.approx(typed.results["peak_rise"].value, rel=1e-9)


def test_the_history_holds_the_coefficients_that_were_used():
    keys = {"cooling.convection": "stream", "factors": {"cooling.convection": 0.5}, "solver.tolerance": "5 %"}
    table = solved("disc-rig-stop", QUICK | keys).table
    row = len(table["time [s]"]) // 4
    forced = analytical.disc_convection(table["speed [km/h]"][row] / 3.6, 0.64)
    assert table["convection [W/(m^2*K)]"][row] == pytest.approx(0.5 * forced, rel=5e-3)


def test_what_was_typed_is_exact_and_what_was_not_is_uncertain():
    library = {"materials.grey-iron.specific_heat", "materials.grey-iron.conductivity", "materials.organic-pad.wear"}
    assert names("disc-rig-stop") == library | {"cooling.convection", "cooling.emissivity", "pad.share"}
    typed = {"cooling": {"convection": "40 W/(m^2*K)", "emissivity": 0.33}, "pad.share": 0.03}
    assert names("disc-rig-stop", typed) == library
    typed["materials.grey-iron.conductivity"] = "50 W/(m*K)"
    typed["pad.wear"] = "0.3 cm^3/MJ"
    assert names("disc-rig-stop", typed) == {"materials.grey-iron.specific_heat"}
    assert "rail.chill" in names("tread-drag") and "rail.edge_factor" in names("rail-eddy")


def test_a_fit_brings_its_covariance_in_place_of_the_library_s_uncertainty():
    assert "the fit" in names("powder-cup-calibrated") and "powder.shear" not in names("powder-cup-calibrated")
    case = example("disc-rig-calibrated", {"calibrate.result.correlation": [[1, -0.6], [-0.6, 1]]})
    fit = [source for source in uncertain_inputs(case) if source.name == "the fit"]
    rows = [overrides_at(fit, draw) for draw in latin_draws(2000, len(fit)).tolist()]
    values = np.array([[float(text.split()[0]) for text in row.values()] for row in rows])
    stated = [float(one.uncertainty.split()[0]) for one in case.calibrate.record.values.values()]
    assert values.std(axis=0) * NormalDist().inv_cdf(0.975) == pytest.approx(stated, rel=0.03)
    assert np.corrcoef(values.T)[0, 1] == pytest.approx(-0.6, abs=0.03)


def test_bands_widen_the_peak_of_even_contact_upwards():
    outcome = assess(example("disc-rig-stop", {"pad.pressure": "uniform-wear"}))
    peak, mean = outcome.results["peak_temperature"], outcome.results["peak_mean_temperature"]
    assert outcome.ranges["causes"]["peak_temperature"][0][0] == "hot bands"
    assert peak.range[1] - peak.value > 5 * (peak.value - peak.range[0])
    assert "hot bands" not in dict(outcome.ranges["causes"]["peak_mean_temperature"]) and mean.range[0] < mean.value


def test_a_long_run_has_a_range_only_where_a_limit_needs_it(monkeypatch):
    monkeypatch.setattr(cheap, "MOST_WORK", 10)
    outcome = assess(example("disc-rig-stop", QUICK))
    assert outcome.results["peak_temperature"].range is None and any("have no range" in one for one in outcome.notes)
    limited = assess(example("disc-rig-stop", QUICK | {"limits.peak_mean_temperature": "400 degC"}))
    low, high = limited.results["peak_mean_temperature"].range
    assert low < outcome.results["peak_mean_temperature"].value < high


@pytest.mark.parametrize("name", library_names())
def test_every_figure_of_the_library_has_an_uncertainty(name):
    words = {"source", "standing", "valid", "mechanical_source", "mechanical_standing"}
    exact = {"relative_permeability", *(["electrical_conductivity"] if name == "air" else [])}
    known = of_library(name)
    assert set(library_table(name)) - words - exact - set(known) == set()
    assert all(one.reason for one in known.values())


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"uncertainty": {"duty.mas": "10 %"}}, "uncertainty.duty.mas: there is no such key. Did you mean 'mass'"),
        ({"uncertainty": {"duty.mass": 0.1}}, '0.1 has no unit. Write "0.1 t", or give it in per cent'),
        ({"uncertainty": {"duty.mass": "3 mm"}}, "uncertainty.duty.mass"),
        ({"uncertainty": {"duty.mass": "120 %"}}, 'name distribution = "log-normal"'),
        ({"uncertainty": {"duty.mass": "-5 %"}}, "a half-width is zero or more"),
        ({"uncertainty": {"ambient": "10 %"}}, "a percentage of a temperature has no meaning"),
        ({"uncertainty": {"pad.coverage": "10 %"}}, "the case cannot take an end of this range"),
        ({"uncertainty": {"duty.force": "10 %"}}, "this case does not give it"),
        ({"uncertainty": {"solver.tolerance": "10 %"}}, "not a property of the brake"),
        ({"uncertainty": {"defaults": "no"}}, "write true or false"),
        ({"factors": {"disc.thickness": 1.1}}, "set disc.thickness itself"),
        ({"factors": {"materials.stel.density": 1.1}}, "Did you mean 'steel'"),
        ({"factors": {"cooling.convection": -1}}, "factors.cooling.convection"),
    ],
)
def test_a_wrong_statement_is_refused_with_its_key(table, message):
    with pytest.raises(InputError, match=re.escape(message)) as caught:
        uncertain_inputs(example("disc-textbook", table))
    assert "disc-textbook.toml" in str(caught.value)


def test_the_headline_is_rounded_to_what_is_known():
    assert wording.with_range({"value": 2.8899, "error": 0.0016, "range": [1.42, 5.97]}) == ("2.9", "1.4 to 6.0")
    assert wording.with_range({"value": 716.02, "error": 0.21, "range": [573.0, 801.0]}) == ("720", "570 to 800")


def test_the_validation_counts_measured_points():
    assert ranges.textbook().passed
    check = ranges.coverage("disc-rig-stop")
    inside = int(re.fullmatch(r"(\d+) of 13 lie inside", check.note)[1])  # the published table has 13 rows
    assert check.standing == "predicted" and check.deviation == pytest.approx(100 - 100 * inside / 13)


def test_a_sector_has_its_range_however_long_it_takes(monkeypatch):
    """Its energy is in proportion to the inertia, and so very nearly is its rise."""
    monkeypatch.setattr(cheap, "MOST_WORK", 10)
    keys = QUICK | {"model.kind": "sector", "solver.tolerance": "5 %", "measured": []}
    keys["pad.pressure"] = "uniform-wear"
    rise = assess(example("disc-rig-stop", keys)).results["peak_rise"]
    assert rise.range[1] > 1.2 * rise.value  # by the hot bands
    rise = assess(example("disc-rig-stop", keys | only(duty__inertia="10 %"))).results["peak_rise"]
    assert rise.range == pytest.approx((0.9 * rise.value, 1.1 * rise.value), rel=0.02)


@pytest.mark.parametrize("dies", [False, True])
def test_a_second_process_gives_the_same_ranges(monkeypatch, dies):
    """This process waits for the other to take a solve, which it would otherwise leave no time for."""

    def elsewhere(request):
        if request.overrides:
            taken.set()
            if dies:
                raise SolveError("It was killed.")
        return {} if dies else pool.submit(request).result()

    def found(other, tell):
        outcome = solve_case(case)
        cheap.add_cheap_ranges(outcome, case, replace(job, progress=tell), lambda: other)
        return {name: one.range for name, one in (outcome.results | outcome.probes).items()}, outcome.measured_ranges

    case, job, taken = even_example("disc-rig-stop", {"solver.estimate": False}), serial_job(), threading.Event()
    monkeypatch.setattr("brakefem.runs.ranges.rough.WORTH_SHARING", 0)
    with closing(Pool("disc", 1)) as pool:
        shared = found(elsewhere, lambda _, share: share and taken.wait(100))
    assert taken.is_set() and shared == found(None, lambda *_: None)


@pytest.mark.parametrize("variable", ["SLURM_CPUS_PER_TASK=1", "PMI_SIZE=2", "BRAKEFEM_SERIAL=1"])
def test_a_run_takes_no_core_that_it_was_not_given(monkeypatch, variable):
    monkeypatch.setattr("os.getloadavg", lambda: (0.0, 0.0, 0.0))
    assert may_start_another()
    monkeypatch.setenv(*variable.split("="))
    assert not may_start_another()


def test_the_range_of_a_fading_stop_reaches_as_far_as_a_full_solve():
    """With one input, an end of the range is the run at that end of its interval."""
    keys = {"solver.estimate": False, "limits": {}}
    case = even_example("disc-fade", keys)
    (source,) = (one for one in uncertain_inputs(case) if one.name.endswith("wheel-steel.specific_heat"))
    outcome = solve_case(case)
    drawn = cheap._Responses(case, outcome, [source], serial_job(), lambda: None).draws()["results", "stopping_time"]
    hot = solve_case(even_example("disc-fade", keys | overrides_at([source], [-1.96]))).results["stopping_time"].value
    own = outcome.results["stopping_time"].value
    assert np.quantile(drawn.values, 0.975) - own == pytest.approx(hot - own, rel=0.25)
