"""Values that a case takes from a list or a table file: files, curves and ranges."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import GetCoreSchemaHandler, PlainValidator, ValidationInfo
from pydantic_core import core_schema

from brakefem.case.curves import Curve
from brakefem.case.model import KeyProblem, Model, key
from brakefem.case.quantities import Unit
from brakefem.case.tables import Table, read_table

TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".dat", ".tab", ".prn", ".xlsx", ".xlsm", ".xls")
MOST_POINTS = 10_000
"""The most values of one `{ from, to, count }` range."""


def _file(value: Any, info: ValidationInfo) -> Path:
    if not isinstance(value, str):
        raise ValueError("this must be a path in quotes.")
    assert info.context is not None
    return Path(info.context.file(value))


InputFile = Annotated[Path, PlainValidator(_file)]


class TableFile(Model):
    """A table file, and what the file itself does not say."""

    file: InputFile = key("The table file.")
    columns: tuple[str, ...] | None = key("Names of the columns, for a file without a header.", None)
    units: tuple[str, ...] | dict[str, str] | None = key("Units of the columns, in order or by name.", None)
    sheet: str | None = key("The sheet of a workbook.", None)
    encoding: str | None = key("The code page, where it cannot be told from the file.", None)
    decimal: str | None = key('The decimal mark, "." or ",", where it cannot be told from the file.', None)
    where: dict[str, str | float] = key("Keep only the rows with these values.", {})

    @classmethod
    def named(cls, value: Any, info: ValidationInfo) -> Any:
        """Read a path, or a table with `file` and its options."""
        return cls.model_validate({"file": value} if isinstance(value, str) else value, context=info.context)

    def read(self) -> Table:
        status = self.file.stat()
        units = tuple(self.units.items()) if isinstance(self.units, dict) else self.units
        options = (self.columns, units, isinstance(self.units, dict), self.sheet, self.encoding, self.decimal)
        table = _read(self.file, (status.st_mtime_ns, status.st_size, status.st_ino), *options)
        return table.where(self.where) if self.where else table


@lru_cache(maxsize=32)
def _read(path: Path, version: object, columns: Any, units: Any, by_name: bool, *text: str | None) -> Table:
    """A sweep validates one table thousands of times, so it is read once for each version of the file."""
    sheet, encoding, decimal = text
    units = dict(units) if by_name else units
    return read_table(path, columns=columns, units=units, sheet=sheet, encoding=encoding, decimal=decimal)


def names_a_file(value: Any) -> bool:
    return isinstance(value, Mapping) or (isinstance(value, str) and value.lower().endswith(TABLE_SUFFIXES))


class CurveFile(TableFile):
    column: str | None = key("The column of values, where its name is not the key's.", None)


def column_of(table: Table, name: str, unit: Unit) -> np.ndarray:
    """A column in SI, with the row of any value that is out of range."""
    values = table.numbers(name, unit.si)
    for row in (int(values.argmin()), int(values.argmax())):
        try:
            unit.check(float(values[row]), f"the {name}")
        except ValueError as error:
            raise ValueError(f"{table.path}, line {table.lines[row]}: {error}") from None
    return values


def ordered(x: np.ndarray, name: str, jumps: bool, table: Table | None = None) -> np.ndarray:
    """Refuse an abscissa that falls, or that repeats where a jump has no meaning."""
    bad = np.diff(x) < 0 if jumps else np.diff(x) <= 0
    if bad.any():
        row = int(bad.argmax()) + 1
        place = f"{table.path}, line {table.lines[row]}" if table is not None else f"point {row + 1}"
        raise ValueError(f"{place}: the {name} does not rise from the point before. Put the points in rising order.")
    return x


@dataclass(frozen=True)
class CurveOf:
    """Annotates a `Curve` written as a constant, as pairs, or as a table file."""

    name: str
    unit: Unit
    against: str = "time"
    x_unit: Unit = Unit("s", "not negative")  # noqa: RUF009

    def read(self, value: Any, info: ValidationInfo) -> Curve:
        jumps = self.against == "time"
        if names_a_file(value):
            source = CurveFile.named(value, info)
            table = source.read()
            x = ordered(column_of(table, self.against, self.x_unit), self.against, jumps, table)
            return Curve(x, column_of(table, source.column or self.name, self.unit))
        if not isinstance(value, list):
            return Curve.constant(self.unit.read(value))
        if not value or not all(isinstance(pair, list) and len(pair) == 2 for pair in value):
            example = f'[["0 {self.x_unit.si}", "1 {self.unit.si}"], ...]'
            raise ValueError(f"a curve is a constant, a table file, or pairs of {self.against} and value: {example}.")
        points = []
        for number, (at, y) in enumerate(value, 1):
            try:
                points.append((self.x_unit.read(at), self.unit.read(y)))
            except ValueError as error:
                raise ValueError(f"point {number}: {error}") from None
        xs, ys = np.array(points).T
        return Curve(ordered(xs, self.against, jumps), ys)

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> core_schema.CoreSchema:
        return core_schema.with_info_plain_validator_function(self.read)


@dataclass(frozen=True)
class ValuesOf:
    """Annotates a tuple written as one value, as a list, or as `{ from, to, count }`."""

    unit: Unit

    def read(self, value: Any) -> tuple[float, ...]:
        if not isinstance(value, Mapping):
            values = value if isinstance(value, list | tuple) else [value]
            if len(values) > MOST_POINTS:
                raise ValueError(f"{len(values)} values are too many. The most is {MOST_POINTS}.")
            return tuple(self.unit.read(item) for item in values)
        if set(value) != {"from", "to", "count"}:
            raise ValueError("a range has the keys from, to and count, and no others.")
        count = value["count"]
        if type(count) is not int or not 2 <= count <= MOST_POINTS:
            raise KeyProblem("count", f"this must be a whole number from 2 to {MOST_POINTS}.")
        return tuple(np.linspace(self.unit.read(value["from"]), self.unit.read(value["to"]), count).tolist())

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> core_schema.CoreSchema:
        return core_schema.no_info_plain_validator_function(self.read)
