"""No command loses a result of another case, or anything that its user wrote."""

import json
import shutil
import tomllib
from pathlib import Path

import pytest
from support import EXAMPLES, ROOT
from support import brakefem as command

import brakefem

LEAN = {"report": False, "fields": False}
TEXT = (EXAMPLES / "disc-textbook.toml").read_text()
QUICK = {"solver.estimate": False, "solver.tolerance": "5 %", "uncertainty.defaults": False, "output.times": []}
SWEPT = {"sweep": {"disc.thickness": ["40 mm"]}}


@pytest.fixture
def cases(tmp_path, monkeypatch):
    """Two cases of one file name and title, in the working folder."""
    monkeypatch.chdir(tmp_path)
    for name, speed in (("a", "200 km/h"), ("b", "100 km/h")):
        Path(name).mkdir()
        Path(name, "stop.toml").write_text(TEXT.replace('"200 km/h"', f'"{speed}"'))
    return Path("a/stop.toml"), Path("b/stop.toml")


def run(case, output=None, **more):
    return brakefem.run(case, output, overrides=QUICK | more, **LEAN)


def names(folder):
    return sorted(path.name for path in Path(folder).iterdir() if not path.name.startswith("."))


def test_a_second_case_of_the_same_name_gets_its_own_folder(cases):
    first, second = run(cases[0]), run(cases[1])
    assert (first.folder.name, second.folder.name) == ("stop", "stop-2")
    assert brakefem.open_result(first.folder).summary == first.summary
    cases[1].write_text(TEXT.replace('"200 km/h"', '"120 km/h"'))
    assert run(cases[1]).folder == second.folder and names("runs") == ["stop", "stop-2"]
    assert names(second.folder) == names(first.folder)


def test_a_moved_project_keeps_its_folders(cases, tmp_path, monkeypatch):
    run(cases[0])
    Path("moved").mkdir()
    for name in ("a", "runs"):
        shutil.move(name, "moved")
    monkeypatch.chdir(tmp_path / "moved")
    run(cases[0])
    assert names("runs") == ["stop"]


def test_dicts_are_told_apart_by_their_titles_or_else_their_content(cases):
    tables = [tomllib.loads(one.read_text()) | {"title": ""} for one in cases]
    assert [run(one).folder.name for one in (*tables, tables[0])] == ["case", "case-2", "case"]
    assert [run(one | {"title": "mine"}).folder.name for one in tables] == ["case-3", "case-3"]


def test_a_named_folder_gives_its_earlier_case_another(cases, caplog):
    first = run(cases[0], "out")
    Path("out/notes.txt").write_text("mine")
    second = run(cases[1], "out")
    assert brakefem.open_result("out-kept-1").summary == first.summary and "out-kept-1" in caplog.text
    assert brakefem.open_result("out").summary == second.summary and Path("out/notes.txt").exists()
    assert run("out-kept-1/case.toml").results == first.results


def test_the_user_s_files_and_edits_are_kept(cases):
    folder = run(cases[0]).folder
    command("report", folder)
    mine = {name: f"my {name}" for name in ("wear.csv", "applications.csv", "view.png", "fields.h5", "history.csv")}
    mine["report.html"] = (folder / "report.html").read_text().replace("<body", "<body class=mine")
    for name, text in mine.items():
        (folder / name).write_text(text)
    run(cases[0])
    moved = {"history.csv": "history-kept-1.csv", "report.html": "report-kept-1.html"}
    assert {name: (folder / moved.get(name, name)).read_text() for name in mine} == mine


def test_a_report_is_replaced_only_while_it_is_unchanged(cases):
    folder = run(cases[0]).folder
    for _ in range(2):
        command("report", folder)
    assert not list(folder.glob("*kept*"))
    (folder / "report.html").write_text("signed")
    command("report", folder)
    assert (folder / "report-kept-1.html").read_text() == "signed"


def test_a_case_edited_in_place_keeps_its_text(cases):
    file = run(cases[0]).folder / "case.toml"
    file.write_text(text := "# why\n" + file.read_text().replace('"200 km/h"', '"150 km/h"'))
    brakefem.run(file, **LEAN)
    assert file.read_text() == text and not list(Path().rglob("*kept*"))
    run(cases[0])
    assert file.with_name("case-kept-1.toml").read_text() == text


def test_the_run_of_an_earlier_release_is_kept_whole(cases):
    old = ROOT / "tests/fixtures/format-1/run"
    shutil.copytree(old, "out")
    Path("out/wear.csv").write_text("mine")
    run(cases[0], "out")
    assert names("out-kept-1") == names(old) and Path("out/wear.csv").read_text() == "mine"
    assert brakefem.open_result("out-kept-1").fields["temperature"].any()


def test_a_ledger_reaches_nothing_outside_its_folder(cases):
    mark = run(cases[0]).folder / ".brakefem-run"
    ledger = json.loads(mark.read_text())
    ledger["files"] |= {"../../b/stop.toml": "", str(cases[1].absolute()): ""}
    mark.write_text(json.dumps(ledger))
    run(cases[0])
    assert names("b") == ["stop.toml"]


def test_sweeps_lose_nothing(cases):
    def sweep(case, output=None, **more):
        return brakefem.sweep(case, output, overrides=QUICK | SWEPT | more, jobs=1, report=False)

    first = sweep(cases[0])
    table = (first.folder / "results.csv").read_text()
    assert sweep(cases[1]).folder.name == "stop-2"
    (first.folder / "results.csv").write_text("annotated")
    command("report", first.folder)
    assert (first.folder / "results-kept-1.csv").read_text() == "annotated"
    sweep(cases[1], first.folder)
    assert Path("runs/stop-kept-1/results.csv").read_text() == table != (first.folder / "results.csv").read_text()


@pytest.mark.parametrize("name", ["stop.msh", "stop.vtu", "stop.dxf", "stop.step"])
def test_a_mesh_or_drawing_replaces_only_its_own(cases, name):
    for _ in range(2):
        command("mesh", cases[0], "-o", name)
    assert not list(Path().glob("*kept*"))
    first = Path(name).read_bytes()
    command("mesh", cases[1], "-o", name)
    edited = Path(name).read_bytes().replace(b"0", b"1", 1) + b" "
    Path(name).write_bytes(edited)
    command("mesh", cases[1], "-o", name)
    assert [path.read_bytes() for path in sorted(Path().glob("*kept*"))] == [first, edited]


def test_a_comparison_of_other_runs_is_kept(cases):
    folders = [run(cases[0]).folder, run(cases[1]).folder]
    for pair in (folders, folders, [folders[0], shutil.copytree(folders[1], "third")]):
        command("compare", *pair)
    assert sorted(path.name for path in Path().glob("*.html")) == ["comparison-kept-1.html", "comparison.html"]
