"""`brakefem validate`, on its quick parts and on parts made up here."""

import math
from pathlib import Path

import pytest
from support import ROOT, brakefem

from brakefem.cli import main
from brakefem.cli.validate import page_path
from brakefem.errors import SolveError
from brakefem.validation import suite, tables
from brakefem.validation.check import Check
from brakefem.validation.errata import errata


def check(deviation, limit=1.0, standing="verified"):
    return Check("a |made| check", standing, "nothing", deviation, limit, "%")


def test_every_part_is_found():
    assert {"tables", "magnetic", "thermal", "calibrated"} <= suite.parts().keys()


@pytest.mark.parametrize(
    ("made", "status"),
    [(check(0.9), 0), (check(-1.1), 1), (check(math.nan), 1), (check(99, None, "predicted"), 0)],
)
def test_a_miss_gives_status_1_and_a_missed_aim_does_not(monkeypatch, capsys, tmp_path, made, status):
    monkeypatch.setattr(suite, "parts", lambda: {"made": lambda: [check(0), made]})
    assert main(["validate", "-o", str(tmp_path)]) == status
    page = (tmp_path / "validation.md").read_text()
    assert ("MISS" in capsys.readouterr().out) == ("| MISS |" in page) == bool(status)
    assert "a \\|made\\| check" in page


def test_a_wrong_formula_is_a_miss(monkeypatch, capsys):
    """The published peaks are held to 0.02 %, so a table that is off by 0.1 % must fail."""
    read = tables.PrintedTable.printed

    def misprinted(table, column):
        return [f"{1.001 * float(cell):.6f}" if "rise" in column else cell for cell in read(table, column)]

    monkeypatch.setattr(tables.PrintedTable, "printed", misprinted)
    assert main(["validate", "tables"]) == 1
    assert "Hasselgruber's disc: peak rise" in " ".join(capsys.readouterr().out.split()).partition("Missed:")[2]


def test_a_part_that_breaks_fails_the_run_but_not_the_others(monkeypatch, capsys):
    def broken():
        raise SolveError("it diverged.")

    monkeypatch.setattr(suite, "parts", lambda: {"first": broken, "second": lambda: [check(0)]})
    assert main(["validate", "first", "second"]) == 1
    said = " ".join(capsys.readouterr().out.split())
    assert "1 of 1 checks" in said and "'first' could not run: SolveError: it diverged." in said


def test_the_page_lists_each_erratum_and_replaces_only_itself(tmp_path):
    for _ in range(2):
        assert main(["validate", "tables", "-o", str(tmp_path / "page.md")]) == 0
    page = (tmp_path / "page.md").read_text()
    assert all(f"\n## {name}\n" in page for name in ("Verified", "Reproduced", "Calibrated", "Predicted", "Errata"))
    assert all(one.printed in page and one.ours in page for one in errata())
    (tmp_path / "mine.md").write_text("notes")
    assert "left alone" in brakefem("validate", "tables", "-o", "mine.md", cwd=tmp_path, status=2).stderr
    assert (tmp_path / "mine.md").read_text() == "notes"


def test_an_unknown_part_is_refused(capsys):
    assert main(["validate", "tabels"]) == 2
    assert "Did you mean 'tables'" in capsys.readouterr().err


def test_only_a_full_run_in_a_checkout_writes_the_page_unasked(monkeypatch, tmp_path):
    monkeypatch.chdir(ROOT)
    assert page_path(None, partial=False) == Path("docs/validation.md")
    assert page_path(None, partial=True) is None
    monkeypatch.chdir(tmp_path.anchor)
    assert page_path(None, partial=False) is None
