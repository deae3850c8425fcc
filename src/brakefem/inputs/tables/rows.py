"""Rows of cells, as a text file or a workbook gives them, and the limits on their number."""

import re
from collections.abc import Callable, Iterable
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from brakefem.errors import InputError
from brakefem.inputs.numerals import NUMERAL, readings
from brakefem.inputs.units import MAX_QUANTITY_LENGTH, is_unit

#: A day at 10 Hz, with ten channels, which is read in under 1 GB.
MAX_ROWS = 1_000_000
MAX_COLUMNS = 1_000
MAX_CELLS = 10_000_000
MAX_LINE_LENGTH = 100_000

#: The delimiter and the header are told from this many rows at the top.
SAMPLE_ROWS = 300
_SAMPLE_SIZE = 10_000

#: Cells that say that there is no value, in lower case.
GAPS = frozenset({"", "-", "–", "—", "na", "n/a", "#n/a", "nan", "null"})

#: A line that starts with #, unless that is a spreadsheet's error value.
COMMENT = re.compile(r"\s*#(?!N/?A\b|NV\b|[A-Z/0]+[!?])")


class Row(NamedTuple):
    """Cells without surrounding blanks, up to the last that is filled. A comment's cells lack the #.

    `width` also counts the empty cells at the end.
    """

    line: int
    cells: list[str]
    comment: bool = False
    width: int = 0

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]


class StoredNumber(str):
    """A cell that a workbook holds as a number, so that its point is certainly a decimal point."""

    __slots__ = ()


def make_row(line: int, cells: list[str], comment: bool = False) -> Row:
    """A row without its trailing empty cells. A lone cell that starts with # is a comment."""
    width = len(cells)
    while cells and not cells[-1]:
        cells.pop()
    return Row(line, cells, comment or (len(cells) == 1 and COMMENT.match(cells[0]) is not None), width)


def number_and_unit(cell: str) -> tuple[str, str] | None:
    """The two parts of a cell such as "0,8" or "640 mm", or None for text."""
    numeral = NUMERAL.match(cell) if len(cell) <= MAX_QUANTITY_LENGTH else None
    if numeral is None or readings(numeral[0]) == (None, None):
        return None
    unit = cell[numeral.end() :].strip()
    if numeral[0] == "1" and unit.startswith("/"):  # 1/min is a unit, and no quantity
        return None
    return (numeral[0], unit) if not unit or (unit not in ("-", "1") and is_unit(unit)) else None


def is_number(cell: str) -> bool:
    """Whether a cell holds a number, with or without a unit."""
    return number_and_unit(cell) is not None


def sample[T](rows: Iterable[T], size: Callable[[T], int]) -> list[T]:
    """The first SAMPLE_ROWS rows, or fewer if they are wide."""
    taken, total = [], 0
    for row in islice(rows, SAMPLE_ROWS):
        taken.append(row)
        total += size(row)
        if total > _SAMPLE_SIZE:
            break
    return taken


def usual_width(rows: Iterable[list[str]]) -> int:
    """The number of cells in a row of data. Weighted, so that titles with a number do not outvote a short table."""
    weights: dict[int, float] = {}
    for cells in rows:
        weights[len(cells)] = weights.get(len(cells), 0) + (sum(map(is_number, cells)) / len(cells)) ** 2
    return max(weights, key=lambda width: weights[width], default=0)


def check_size(path: Path, *, rows: int = 0, columns: int = 0, cells: int = 0) -> None:
    """Refuse a table that is past a limit."""
    for count, limit, what in [
        (rows, MAX_ROWS, "rows"),
        (columns, MAX_COLUMNS, "columns"),
        (cells, MAX_CELLS, "cells"),
    ]:
        if count > limit:
            raise InputError(f"{path} has more than {limit:,} {what}, which is the limit. Keep only what is needed.")
