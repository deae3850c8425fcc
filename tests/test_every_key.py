"""Every key and documented form of the schema is in some case, and every such case goes the whole way.

To cover a new key, add it to a case in fixtures/every-key.
"""

import csv
import hashlib
import re
import shutil
import subprocess
import sys
import tomllib
from dataclasses import is_dataclass
from pathlib import Path
from typing import Annotated, Literal

import ezdxf
import numpy as np
import openpyxl
import pytest
import tomli_w
from pydantic import PlainValidator
from schema_forms import all_tables, allowed, tables_under, used

import brakefem
from brakefem.case.eddy.curve import Retarding
from brakefem.case.load import schema
from brakefem.case.own_brake import OwnBrake
from brakefem.cli import main
from brakefem.inputs.schema.model import Model
from brakefem.kinds import KINDS
from brakefem.postprocess.report import run as page
from brakefem.runs.ranges.defaults import uncertain_inputs
from brakefem.runs.run import Options, execute
from brakefem.sections import s1002

FIXTURES = Path(__file__).parent / "fixtures" / "every-key"


def cases_of(kind):
    written = tomllib.loads((FIXTURES / f"{kind}.toml").read_text(encoding="utf-8"))
    return {f"{kind}-{name}": written["shared"] | own for name, own in written["case"].items()}


CASES = {name: table for kind in KINDS for name, table in cases_of(kind).items()}


def sort_of(table):
    """What sets the way in which a case finds its ranges."""
    lining, words = table.get("pad") or table.get("shoe") or {}, ("stress", "uncertainty", "factors", "armature")
    kinds = (table.get(word, {}).get("kind") for word in ("duty", "model"))
    return table["kind"], *kinds, lining.get("pressure") == "solved", *(word in table for word in words)


WITH_RANGES = {sort_of(table): name for name, table in reversed(CASES.items())}.values()
"""The first of each sort. Ranges take most of a run. These also have their report written again."""
DRAWN_TWICE = {"disc-stress", "tread-drawn"}
"""These show that the same data gives the same figure: stress, and a drawing."""
OF_RANGES = r"so its results have no range|so a range is only the mesh's error"
"""The notes that the ranges add."""


def test_every_key_and_form_is_in_a_case():
    covered = set().union(*(used(schema(table["kind"]), table) for table in CASES.values()))
    assert sorted(allowed(all_tables()) - covered) == []


def test_the_walk_reaches_every_table():
    """A table that only a validator knows of would hide its keys."""

    def heirs(model):
        return {one for heir in model.__subclasses__() for one in (heir, *heirs(heir))}

    reached = {base for model in all_tables() for base in model.__mro__} | {OwnBrake, Retarding}  # read from no file
    assert {model for model in heirs(Model) if model.__module__.startswith("brakefem")} - reached == set()


def test_the_walk_misses_no_new_key_or_word():
    class Inner(Model):
        colour: Literal["red", "green"] = "red"

    class Outer(Model):
        parts: tuple[Inner, ...] = ()
        flag: bool = False

    missing = allowed(tables_under([Outer])) - used(Outer, {"parts": [{"colour": "red"}]})
    expected = {"Inner.colour as 'green'", "Outer.flag", "Outer.flag as True", "Outer.flag as False"}
    assert {label.partition(":")[2] for label in missing} == expected


def test_the_walk_refuses_a_key_whose_forms_it_cannot_see():
    class Outer(Model):
        riddle: Annotated[float, PlainValidator(float)] = 0

    with pytest.raises(AssertionError, match=r"Outer\.riddle"):
        allowed([Outer])


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    folder = shutil.copytree(FIXTURES, tmp_path_factory.mktemp("every-key") / "inputs")
    book = openpyxl.Workbook()
    for file in sorted(folder.glob("*.csv")):
        sheet = book.create_sheet(file.stem)
        for row in csv.reader(file.read_text(encoding="utf-8").splitlines()):
            sheet.append(row)
    book.save(folder / "book.xlsx")
    drawing = ezdxf.new()
    hub = [(0, 150), (0, 240), (45, 240), (45, 175), (20, 175), (20, 150)]
    rim = [(0, 250), (0, 320), (45, 320), (45, 250)]
    for corners in (hub, rim):  # on the two sides of a hole
        drawing.modelspace().add_lwpolyline(corners, close=True, dxfattribs={"layer": "section"})
    drawing.saveas(folder / "coil.dxf")
    for x, radius in ((0, 320), (0, 150), (200, 8), (290, 8)):  # its face view, with two more openings
        drawing.modelspace().add_circle((600 + x, 0), radius, dxfattribs={"layer": "section"})
    drawing.saveas(folder / "ring.dxf")
    across = np.linspace(-70, 62, 100)
    np.savetxt(folder / "tread.prw", np.c_[across, s1002.gain(across)], header="point.begin", comments="")
    subprocess.run([sys.executable, Path(__file__).parent / "vented_disc.py", folder / "vented.step"], check=True)
    return folder


@pytest.fixture(scope="module")
def figures():
    """Drawing is most of the time here, so a figure whose data has been drawn before is taken from this store."""
    store = {}

    def shared(draw):
        def drawn(*data):
            key = draw.__name__, content(data)
            if key not in store:
                store[key] = draw(*data)
            return store[key]

        return drawn

    with pytest.MonkeyPatch.context() as patch:
        for name in ("draw_chart", "draw_stress"):
            patch.setattr(page, name, shared(getattr(page, name)))
        yield store


def content(data):
    """A chart or a picture as a key that differs if any bit of it does."""
    if is_dataclass(data):
        return content(vars(data))
    if isinstance(data, dict):
        return tuple((name, content(value)) for name, value in data.items())
    if isinstance(data, list | tuple):
        return tuple(map(content, data))
    if isinstance(data, np.ndarray):
        return data.dtype.str, data.shape, hashlib.sha256(data.tobytes()).digest()
    return repr(data)


@pytest.mark.parametrize("name", CASES)
def test_a_case_goes_the_whole_way(name, inputs, figures, tmp_path):
    home = shutil.copytree(inputs, tmp_path / "home")
    (home / "case.toml").write_text(tomli_w.dumps(CASES[name]), encoding="utf-8")
    case = brakefem.load(home / "case.toml")
    if name in WITH_RANGES:
        brakefem.run(case, home / "run")
    else:
        execute(case, home / "run", Options(ranges=lambda *_: None))
    uncertain = uncertain_inputs(case)
    folder = (home / "run").rename(tmp_path / "moved")
    shutil.rmtree(home)

    first = brakefem.open_result(folder)
    assert first.results and np.isfinite([one.value for one in (first.results | first.probes).values()]).all()

    saved = brakefem.load(folder / "case.toml")
    assert uncertain_inputs(saved) == uncertain  # so the ranges need no second solve
    again = execute(saved, tmp_path / "again", Options(report=False, fields=False, ranges=lambda *_: None))
    assert values(again) == pytest.approx(values(first), rel=1e-9)
    assert list(again.table) == list(first.table)
    for column in first.table:
        assert again.table[column] == pytest.approx(first.table[column], rel=1e-9, nan_ok=True), column
    for part in ("title", "warnings", "assumptions"):
        assert again.summary[part] == first.summary[part]
    assert again.summary["notes"] == [note for note in first.summary["notes"] if not re.search(OF_RANGES, note)]

    if name not in {*WITH_RANGES, *DRAWN_TWICE}:
        return
    report = (folder / "report.html").read_bytes()
    (folder / "report.html").unlink()
    if name in DRAWN_TWICE:
        figures.clear()
    assert main(["report", str(folder)]) == 0
    assert (folder / "report.html").read_bytes() == report


def values(result):
    named = {name: one.value for name, one in (result.results | result.probes).items()}
    named |= {f"measured {one['name']}": one["rms"] for one in result.summary["measured"]}
    return named | {f"limit {one['name']} {one['side']}": one["margin"] for one in result.summary["limits"]}
