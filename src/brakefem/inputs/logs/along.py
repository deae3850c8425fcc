"""A table against position, as railways list their gradients, speed limits and stations."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np

from brakefem.errors import InputError
from brakefem.inputs.curves import Curve
from brakefem.inputs.tables.names import words_of
from brakefem.inputs.tables.table import Table

_POSITION = {"position", "pos", "distance", "dist", "chainage", "km", "kilometre", "kilometer", "milepost", "odometer"}
_STARTS, _ENDS = {"from", "start", "begin", "von"}, {"to", "end", "bis"}
_LENGTH = {"length", "länge"}


@dataclass(frozen=True, eq=False)
class Along(Curve):
    """A curve against position in metres. `direction` is -1 if it was listed with the positions falling.

    One that was read from a `file` has the `lines` of its points, in the order in which they were listed. It is
    `closed` if it says where its last section ends.
    """

    direction: int = 1
    file: str = ""
    lines: np.ndarray = field(default_factory=lambda: np.zeros(0, dtype=int))
    closed: bool = False

    @property
    def start(self) -> float:
        """The first position as it was listed."""
        return float(self.x[0 if self.direction > 0 else -1])

    def travelled(self, start: float, direction: int) -> Curve:
        """Against the distance that is run from `start`."""
        return Curve((direction * (self.x - start))[::direction], self.y[::direction])


def along(positions: np.ndarray, values: np.ndarray, *, holds: bool) -> Along:
    """The positions must rise or fall throughout. With `holds`, each value lasts to the next position."""
    direction = -1 if positions[-1] < positions[0] else 1
    if holds:
        positions, values = np.repeat(positions, 2)[1:], np.repeat(values, 2)[:-1]
    return Along(positions[::direction], values[::direction], direction)


def first_out_of_order(positions: np.ndarray) -> int | None:
    wrong = np.diff(positions) * (-1 if positions[-1] < positions[0] else 1) < 0
    return int(wrong.argmax()) + 1 if wrong.any() else None


def _named(table: Table, words: set[str]) -> list[int]:
    return [one for one, name in enumerate(table.names) if words & {*words_of(name)}]


def position_column(table: Table) -> int | None:
    """That of the position, or else of where each section starts, or else of its length."""
    found = table.columns_named("position") or _named(table, _STARTS)
    found = found or [one for one in _named(table, _POSITION) if table.unit(one) != "km/h"] or _named(table, _LENGTH)
    with_unit = [one for one in found if one in table.columns_in("m")]
    return next(iter(with_unit or [one for one in found if not table.unit(one)]), None)


def positions_in(table: Table, column: int, rows: np.ndarray) -> np.ndarray:
    """In metres. A column that is called km needs no other unit."""
    if not table.unit(column) and "km" in words_of(table.names[column]):
        bare = table.bare_numbers(column, rows)
        if np.isfinite(bare).all():
            return 1e3 * bare
    return table.numbers(column, "m", rows=rows)


def read_along(table: Table, rows: np.ndarray, values: np.ndarray, *, holds: bool) -> Along:
    """`values` are in `rows`. Each row is a point, or a section with its two ends or its length."""
    column = position_column(table)
    if column is None:
        raise InputError(f"{table.path} has no column 'position'. Add one, as in 'position [km]'.")
    ends = [one for one in _named(table, _ENDS) if one != column]
    if column in _named(table, _LENGTH):
        lengths = positions_in(table, column, np.arange(len(table)))
        positions = np.repeat(np.r_[0, np.cumsum(lengths)], 2)[1:-1].reshape(-1, 2)[rows].ravel()
    elif ends and column in _named(table, _STARTS):
        positions = np.c_[positions_in(table, column, rows), positions_in(table, ends[0], rows)].ravel()
    else:
        positions = positions_in(table, column, rows)
        if holds and rows[-1] + 2 == len(table) and table.cells(column)[-1]:  # a last row may only close the list
            rows, values = np.r_[rows, rows[-1] + 1], np.r_[values, values[-1]]
            positions = positions_in(table, column, rows)
    each = len(positions) // len(rows)
    if (point := first_out_of_order(positions)) is not None:
        raise InputError(
            f"{table.place(column, int(rows[point // each]))}: the position turns back. List the rows in the order "
            "of travel, along one chainage."
        )
    curve = along(positions, np.repeat(values, each), holds=holds)
    return replace(curve, file=table.path.name, lines=np.repeat(np.array(table.lines)[rows], each), closed=each > 1)
