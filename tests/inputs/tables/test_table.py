"""Columns, cells and selection. Expected values are the cells written here, converted by hand."""

from math import pi

import numpy as np
import pytest

from brakefem.errors import InputError
from brakefem.inputs.tables.table import read_table

TORQUES = """powder,gap [mm],fill,torque [daN*m]
P8,0.8,0.8,0.1
410L,0.8,0.8,0.2
P8,0.6,0.8,0.3
p8,0.80,0.80,0.4
P8,0.8,0.9,0.5
"""


@pytest.fixture
def read(tmp_path):
    def read(content, **stated):
        path = tmp_path / "table.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_table(path, **stated)

    return read


def test_names_units_and_lines(read):
    table = read("Rig 2\n\ntime [min],pad (front),T (°C),n [rpm]\n1,a,20,60\n# paused\n2,b,30,30\n")
    assert table.names == ("time", "pad (front)", "T", "n")
    assert [table.unit(name) for name in table.names] == ["min", None, "°C", "rpm"]
    assert (len(table), table.lines) == (2, (4, 6))
    assert table.numbers("time", "s").tolist() == [60, 120]
    assert table.numbers("temperature", "K") == pytest.approx([293.15, 303.15])
    assert table.numbers("temperature", "delta_K").tolist() == [20, 30]
    assert table.numbers("speed", "rad/s") == pytest.approx([2 * pi, pi])


@pytest.mark.parametrize(
    ("header", "wanted", "found"),
    [
        ("Magnetic Flux Density [T],x", "B", "Magnetic Flux Density"),
        ("Field strength H [A/m],x", "H", "Field strength H"),
        ("t [s],T [degC]", "temperature", "T"),
        ("t,T", "time", "t"),
        ("T [S],x", "time", "T"),
        ("t [s],x", "T", None),
        ("T [N*m],x", "torque", "T"),
        ("T [N*m],x", "temperature", None),
        ("h [mm],x", "H", None),
        ("µ,x", "friction", "µ"),
        ("λ [W/mK],Cp [J/kgK]", "specific_heat", "Cp"),
        ("i [‰],I [A]", "gradient", "i"),
        ("Coil Temperature [degC],x", "coil_temperature", "Coil Temperature"),
        ("v [km/h],speed [km/h]", "speed", "speed"),
        ("B_t,x", "B", None),
    ],
)
def test_find(read, header, wanted, found):
    assert read(f"{header}\n1,2\n").find(wanted) == found


@pytest.mark.parametrize(
    ("content", "name", "unit", "message"),
    [
        ("v [km/h],velocity [m/s]\n1,2", "speed", "m/s", "may mean 'v .* and 'velocity"),
        ("B [T],B [T]\n1,2", "B", "T", "column 1.*column 2"),
        ("H [A/m],J [T]\n1,2", "B", "T", r"no column 'B'.*H \[A/m\], J \[T\]"),
        ("H,B\n1,2", "B", "T", r"'B' has no unit.*B \[T\].*units = "),
        ("H,B [kg]\n1,2", "B", "T", "column 'B'.*a mass"),
        ("H,B [T]\n1,2\n2,\n", "B", "T", "table.csv, line 3, column 'B': the cell is empty"),
        ("H,B [T]\n1,2\n2,NaN\n", "B", "T", "line 3.*'NaN' is not a number"),
        ("H,B [T]\n1,1e999\n", "B", "T", "line 2.*too large"),
        ("H [A/m],B\n#N/A,1\n2,2\n", "H", "A/m", "line 2.*'#N/A'"),
        ("H [A/m],B\n1,1\nH [A/m],B\n2,2\n", "H", "A/m", "line 3"),
        ("H [A/m],B\n1,1\nsecond run\n2,2\n", "H", "A/m", "line 3"),
        ("t,T [degC]\n1,20\n2,-300\n", "T", "K", "line 3.*absolute zero"),
        ("t,n [Hz]\n1,20\n", "n", "rad/s", "2π"),
        ("H [A/m];B\n1,500;1\n", "H", "A/m", "line 2.*may be 1500 or 1.5.*decimal ="),
        ("H [A/m];B\n1.500;1\n", "H", "A/m", "may be 1.5 or 1500"),
        ("H;B [T]\n1;0.5\n2;1,250\n3;1.5\n", "B", "T", "line 3.*may be 1250 or 1.25"),
    ],
)
def test_numbers_name_the_fault(read, content, name, unit, message):
    with pytest.raises(InputError, match=message):
        read(content).numbers(name, unit)


def test_stated_decimal_mark(read):
    assert read("a;b\n1,500;1\n", decimal=",").numbers("a", "").tolist() == [1.5]
    assert read("a;b\n1,500;1\n", decimal=".").numbers("a", "").tolist() == [1500]
    with pytest.raises(InputError, match="line 2"):
        read("a;b\n0.5;1\n", decimal=",").numbers("a", "")


def test_blanks_and_cells_with_their_own_unit(read):
    table = read("n,gap [mm]\n1,2\n2,\n3,n/a\n4,1 in\n")
    np.testing.assert_array_equal(table.numbers("gap", "m", blanks=True), [0.002, np.nan, np.nan, 0.0254])


def test_values_are_those_of_a_case_file(read):
    table = read("name;d [mm];count;fill [-];on;speed\n007;640;36;0,8;TRUE;160 km/h\n410L;7,5;;0,925;false;1,250 m/s\n")
    assert table.values("name") == ["007", "410L"]
    assert table.values("d") == ["640 mm", "7.5 mm"]
    assert [repr(value) for value in table.values("count")] == ["36", "''"]
    assert table.values("fill") == [0.8, 0.925]
    assert table.values("on") == [True, False]
    assert table.values("speed") == ["160 km/h", "1.25 m/s"]


@pytest.mark.parametrize(
    ("content", "names"),
    [
        ("name,disc.material\nbase,steel\nlight,grey-iron\n", ["base", "light"]),
        ("name;label\nbase;a, b\nlight;c\n", ["base", "light"]),
        ("name,gap [mm]\nbase,\nlight,2\nlast,\n", ["base", "light", "last"]),
        ("name,share\nA,-\nB,0.2\n", ["A", "B"]),
        ("name,pad.share\nbase,contact\nlight,0.2\n", ["base", "light"]),
        ("name,fill\n#1,0.8\n# not this,0.9\n#2,0.7\n", ["#1", "#2"]),
        ("name,fill\na,0.8\nb,0.1\nTotal,0.9\n", ["a", "b"]),
        ("name,fill\na,0.8\nb,0.1\ntotal,1\n", ["a", "b", "total"]),
        ("name\nbase\nlight disc\ngrade 2\n", ["base", "light disc", "grade 2"]),
        ("name\n100 km/h\n120 km/h\n", ["100 km/h", "120 km/h"]),
        ("name\n0,8\n0,9\n", ["0,8", "0,9"]),
        ('name,n\n"two\nlines",1\n"a ""b"", c",2\n5" disc,3\n', ["two\nlines", 'a "b", c', '5" disc']),
        ('name n\n"large disc" 1\nsmall 2\n', ["large disc", "small"]),
        ("name        n\nlarge disc  1\nsmall       2\nleast       3\n", ["large disc", "small", "least"]),
    ],
)
def test_no_row_of_text_is_lost(read, content, names):
    assert read(content).text("name") == names


def test_where(read):
    chosen = read(TORQUES).where({"powder": "P8", "gap": "800 µm", "fill": 0.8})
    assert chosen.lines == (2, 5)
    assert chosen.numbers("torque", "N*m").tolist() == [1, 4]
    assert read(TORQUES).where({"powder": "410L", "fill": "80 %"}).lines == (3,)


@pytest.mark.parametrize(
    ("more", "conditions", "message"),
    [
        ("", {"powder": "P8", "gap": "1 mm"}, "among those with powder = 'P8'. There are: 0.8 mm, 0.6 mm"),
        ("", {"gap": 0.8}, "Give both a unit"),
        ("", {"fill": "0.8 mm"}, "Give both a unit"),
        (",0.8,0.8,0.6", {"powder": "P8"}, "line 7.*empty"),
        ("P8,n/a,0.8,0.6", {"gap": "0.8 mm"}, "line 7.*'n/a'"),
        ("P8,0.8,O.8,0.6", {"fill": 0.8}, "line 7.*'O.8'"),
    ],
)
def test_where_drops_no_row_in_doubt(read, more, conditions, message):
    with pytest.raises(InputError, match=message):
        read(TORQUES + more).where(conditions)


def test_a_code_page_matters_only_for_cells_that_are_used(read):
    data = "Próba w Łodzi\nplace,T [°C]\nŁódź,20\n".encode("cp1250")
    assert read(data).numbers("T", "K") == pytest.approx([293.15])
    assert read(data, encoding="cp1250").text("place") == ["Łódź"]
