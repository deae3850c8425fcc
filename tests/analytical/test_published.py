"""The published tables, worked designs and errata."""

from dataclasses import replace

import pytest

from brakefem import analytical
from brakefem.validation import tables
from brakefem.validation.check import Check
from brakefem.validation.errata import errata


@pytest.mark.parametrize("check", tables.checks(), ids=lambda check: check.name)
def test_the_published_figure_is_reproduced(check):
    assert check.passed, check
    assert check.limit is not None or check.note.startswith("not reproduced")


def test_a_formula_that_is_slightly_off_fails_its_table(monkeypatch):
    exact = analytical.adhesion
    monkeypatch.setattr(analytical, "adhesion", lambda speed: 1.0003 * exact(speed))
    assert [check.name for check in tables.checks() if not check.passed] == ["Disc-braked train: adhesion"]


@pytest.mark.parametrize(
    ("printed", "ours"),
    [
        ("171.8", "171.18"),  # the constant that gives Bocîi's tables
        ("3.93", "1609 m"),  # Bocîi's table
        ("30, 40, 50, 60", "1, 2, 3, 4"),  # the ratios of Bocîi's blocks
        ("f = 53", "f = 1.000"),  # a thick shoe is a half-space
        ("504.9", "437.3"),  # 772e3·50.7/2 / (7770·480·0.012)
        ("236", "223.4"),  # (1.6e-3 + 1.65e-3)·0.55/8e-6
        ("2270", "1944"),  # 0.7·6·15/0.18²
        ("68.35", "54.4"),  # 575·1.5·π·0.19·0.066·0.8/0.5
        ("160 A", "320 A"),  # 2·1.5e-3·0.8/7.5e-6
        ("2.2 K", "30 K"),  # 186·52.36·60/(40·480)
    ],
)
def test_the_erratum_has_the_right_value(printed, ours):
    assert any(printed in erratum.printed and ours in erratum.ours for erratum in errata())


@pytest.mark.parametrize(
    ("deviation", "limit", "passed"),
    [(1, 1, True), (1.1, 1, False), (-2, 1, False), (9, None, True), (float("nan"), 1, False)],
)
def test_a_check_passes_within_its_limit(deviation, limit, passed):
    check = Check("name", "verified", "a closed form", deviation, limit, "%")
    assert check.passed is passed
    assert not replace(check, deviation=float("nan")).passed
