"""Sensitivities, percentiles and maps, against functions whose answers are known in closed form."""

import itertools

import numpy as np
import pytest
from sweep_cases import findings, samples

from brakefem.postprocess.sweep.maps import maps_of
from brakefem.postprocess.sweep.statistics import Statistics
from brakefem.validation import sensitivities as ishigami


def entry(parameters, values):
    return Statistics(findings(parameters, values)).entries()["sensitivities"]["peak"]


def grid(*axes):
    return [np.array(column) for column in zip(*itertools.product(*axes), strict=True)]


def test_ishigamis_indices_are_met():
    first, total = ishigami.exact_indices()
    assert [*first, total[2]] == pytest.approx([0.3139, 0.4424, 0, 0.2437], abs=1e-4)  # as they are usually quoted
    assert [check.passed for check in ishigami.checks()] == [True] * 4


@pytest.mark.parametrize("count", [15, 30, 50, 100])
def test_few_samples_of_ishigamis_function_give_nearly_its_indices_or_none(count):
    found = [ishigami.sensitivity_of(ishigami.sampled(count, seed)) for seed in range(4)]
    for one in found:
        if one.shares:
            np.testing.assert_allclose([one.shares.first_order, one.shares.total], ishigami.exact_indices(), atol=0.1)
    assert {one.status for one in found} <= {15: {"too few cases"}, 100: {"ok"}}.get(count, {"ok", "too few cases"})


def test_shares_on_a_grid_are_exact():
    a, b, c = grid(*[[-1.0, 1.0]] * 3)
    found = entry({"a": a, "b": b, "c": c}, 10 + 3 * a + 2 * b + a * b)  # variances 9, 4 and 1
    assert found["first_order"] == pytest.approx({"a": 9 / 14, "b": 4 / 14, "c": 0}, abs=1e-6)
    assert found["total"] == pytest.approx({"a": 10 / 14, "b": 5 / 14, "c": 0}, abs=1e-6)
    assert (found["method"], found["interaction"]) == ("grid", pytest.approx(1 / 14, abs=1e-6))


def test_a_plane_has_no_interaction_and_a_true_map_though_its_samples_correlate():
    a, b, c = samples(30, 3)
    order = np.argsort(a + 1.2 * c)
    c[order[:15]], c[order[15:]] = np.sort(c[order[:15]]), np.sort(c[order[15:]])
    assert np.corrcoef(a, c)[0, 1] > 0.1
    statistics = Statistics(findings({"a": a, "b": b, "c": c}, 100 + 30 * a + 20 * b - 2 * c, limit=130))
    found = statistics.entries()["sensitivities"]["peak"]
    assert found["first_order"] == pytest.approx({"a": 900 / 1304, "b": 400 / 1304, "c": 4 / 1304}, abs=0.01)
    assert found["interaction"] < 1e-4 and found["r2"] > 0.999
    over_b, over_c = maps_of(statistics, "peak [K]")
    x, y = (np.array(labels, float) for labels in (over_b.x_labels, over_b.y_labels))
    np.testing.assert_allclose(over_b.values, 100 + 30 * x + 20 * y[:, None] - 2 * float(over_b.held[0][1]), atol=0.01)
    assert (np.diff(over_c.values, axis=0) < 0).all() and (over_b.breaking == (over_b.values > 130)).all()


def test_samples_see_an_effect_that_has_no_trend():
    a, b, c = 2 * samples(4000, 3) - 1
    found = entry({"a": a, "b": b, "c": c}, 3 * a**2 + b)  # variances 4/5 and 1/3
    assert found["first_order"] == pytest.approx({"a": 12 / 17, "b": 5 / 17, "c": 0}, abs=0.015)


def test_samples_spaced_by_ratios_cross_with_names_and_some_fail():
    (a, b), (index, name) = samples(25, 2), grid(range(25), ["iron", "steel"])
    values = 50 + np.sqrt(12) * (a + b)[index] + 2.0 * (name == "iron")  # a variance of 1 from each
    values[7] = np.nan
    found = entry({"a": 1000 ** a[index], "b": b[index], "material": name.astype(object)}, values)
    assert found["first_order"] == pytest.approx(dict.fromkeys(["a", "b", "material"], 1 / 3), abs=0.02)


def test_noise_is_not_explained_even_where_a_grid_repeats_each_sample():
    (a, b), (index, c) = samples(14, 2), grid(range(14), np.arange(6.0))
    noise = np.random.default_rng(0).normal(size=14)
    found = entry({"a": a[index], "b": b[index], "c": c}, 10 + noise[index] + 0.01 * c)
    assert (found["status"], found["first_order"]) == ("too few cases", None) and found["r2"] < 0.9


def test_inputs_that_change_together_are_not_told_apart():
    a, b = samples(40, 2)
    assert entry({"a": a, "twice": 2 * a, "b": b}, 1 + a + b)["status"] == "tied inputs"
    train, speed = grid([1.0, 3.0], [1.0, 2.0])
    found = entry({"mass": train, "size": 2 * train, "speed": speed}, train + speed)  # variances 1 and 1/4
    assert found["first_order"] == pytest.approx({"mass + size": 0.8, "speed": 0.2})


def test_a_result_that_moves_less_than_its_error_has_no_shares():
    a, b = grid([0.0, 1.0], [0.0, 1.0])
    assert entry({"a": a, "b": b}, 1000 + 0.1 * a)["status"] == "constant"


def test_percentiles_and_limits_count_the_cases_that_are_done():
    values = np.r_[np.arange(101.0), np.nan]
    found = Statistics(findings({"a": np.arange(102.0)}, values, limit=98)).entries()
    assert found["percentiles"]["peak"] == {"5": 5, "25": 25, "50": 50, "75": 75, "95": 95}
    verdicts = {"pass": 98, "close": 1, "fail": 2, "unjudged": 1}  # within 0.1 %, a value of 98 may be above 98
    limit = {"name": "peak", "side": "max", "limit": 98, "unit": "K", "met": 98, "broken_in": [100, 101]}
    assert found["limits"] == [limit | {"verdicts": verdicts}] and found["verdicts"] == verdicts
    assert Statistics(findings({"a": values[:19]}, values[:19])).entries()["percentiles"] == {"peak": None}
