"""Tells titles, the header, a row of units, the data and closing notes apart."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path

from brakefem.case.table_names import Heading, bare, is_recognised, matches, read_heading, with_bare_unit
from brakefem.case.table_rows import SAMPLE_ROWS, Row, is_number
from brakefem.case.units import convert, is_unit
from brakefem.errors import InputError, suggest

_RULE = re.compile(r"[-=_:+ ]*[-=_]{3}[-=_:+ ]*")
_STATE_COLUMNS = 'columns = ["B", "H"], units = ["T", "A/m"]'


class _Shape:
    """What the rows with numbers look like."""

    def __init__(self, rows: list[Row]) -> None:
        widths = Counter(len(row.cells) for row in rows)
        self.width = max(widths, key=lambda width: (widths[width], width), default=0)
        votes = Counter[int]()
        for row in rows:
            votes.update({index: 1 if is_number(cell) else -1 for index, cell in enumerate(row.cells) if cell})
        self.numeric = {index for index, vote in votes.items() if vote > 0}

    def over_numbers(self, row: Row) -> list[str]:
        """The cells of a row that are text in a column of numbers."""
        return [cell for index, cell in enumerate(row.cells) if cell and index in self.numeric and not is_number(cell)]


def arrange(
    rows: list[Row], path: Path, columns: Sequence[str] | None, units: Sequence[str] | Mapping[str, str] | None
) -> tuple[dict[int, Heading], list[Row]]:
    """The heading of each column that is in use, by its position, and the rows of data."""
    rows = [row for row in rows if not (_RULE.fullmatch(row.filled[0][:200]) and all(map(_RULE.fullmatch, row.filled)))]
    headings, data = _separate(rows, stated=columns is not None)
    if not data:
        raise InputError(f"{path} has no rows of data.")
    used = {index for row in data for index, cell in enumerate(row.cells) if cell}
    if headings is None and columns is None:
        raise InputError(
            f"{path} has no header with a name for each column above line {data[0].line}. "
            f"Add one, or state the columns and their units beside the file's name, as in {_STATE_COLUMNS}."
        )
    if headings is not None and max(used) >= len(headings) and len(columns or ()) <= len(headings):
        row = next(row for row in data if len(row.cells) > len(headings))
        raise InputError(
            f"{path}, line {row.line} has {len(row.cells)} cells, but the header names {len(headings)} columns. "
            "Name every column; put quotes around a cell that holds the delimiter, such as a decimal comma; "
            "start a remark with #."
        )
    named = dict(enumerate(headings or ()))
    used |= {index for index, heading in named.items() if heading.name}
    found = {index: named.get(index, Heading("", None, "")) for index in sorted(used)}
    if columns is not None:
        found = _renamed(found, columns, path)
    if units is not None:
        found = _with_units(found, units, path)
    return {
        index: heading if heading.name else Heading(f"column {index + 1}", heading.unit, f"column {index + 1}")
        for index, heading in found.items()
    }, data


def _separate(rows: list[Row], *, stated: bool) -> tuple[list[Heading] | None, list[Row]]:
    first = next((index for index, row in enumerate(rows) if not row.comment), 0)
    offset = max(0, first - SAMPLE_ROWS // 2)  # past most of a long opening comment
    rows = rows[offset:]
    top = rows[:SAMPLE_ROWS]
    start = _first_numbers(top)
    shape = _Shape([row for row in top[start:] if _has_numbers(row)])
    width = shape.width or max((len(row.cells) for row in top if not row.comment), default=0)
    place = _header_place(top[:start], shape, width)
    if place is not None and stated and not shape.over_numbers(top[place]) and not _recognised(top[place]):
        return None, _data(rows[place:], shape)
    if place is None:
        return None, _data(rows[start:], shape)
    headings = [read_heading(cell) for cell in top[place].cells]
    after = place + 1
    for index in range(place + 1, start):
        if _is_units(top[index], shape):
            headings, after = _with_row_of_units(headings, top[index]), index + 1
        if after > index or not top[index].comment:
            break
    return [with_bare_unit(heading) for heading in headings], _data(rows[after:], shape)


def _has_numbers(row: Row) -> bool:
    """A header may have numbers for names, as in "time [s], 1.5 mm, 3 mm"."""
    first = row.filled[0]
    return not row.comment and any(map(is_number, row.cells)) and not (first.endswith("]") and is_recognised(first))


def _first_numbers(rows: list[Row]) -> int:
    """Where the numbers start. Lines such as "Sample rate, 100" above the header do not count."""
    numeric = [_has_numbers(row) for row in rows]
    last = max((index for index, has in enumerate(numeric) if has), default=0)
    shape = _Shape([row for row, has in zip(rows, numeric, strict=True) if has])
    texts = [i for i, row in enumerate(rows[:last]) if not numeric[i] and len(row.filled) >= max(2, shape.width - 1)]
    seen_header = False
    for index, row in enumerate(rows):
        if not numeric[index]:
            seen_header = seen_header or (index in texts and not row.comment and 2 * _recognised(row) > 1)
            continue
        below = [rows[i] for i in texts if i > index and not rows[i].comment] if not seen_header else []
        if is_number(row.filled[0]):
            is_title = len(row.filled) == 1 and bool(below)
        else:
            is_title = any(_recognised(other) or len(row.cells) < len(other.cells) for other in below) or (
                not seen_header
                and len(row.filled) < shape.width
                and row.cells.index(row.filled[0]) in shape.numeric
                and not any(i < index for i in texts)
            )
        if not is_title:
            return index
    return len(rows)


def _recognised(row: Row) -> float:
    return sum(map(is_recognised, row.filled)) / len(row.filled)


def _header_place(rows: list[Row], shape: _Shape, width: int) -> int | None:
    """The row most like a header. Of equals: the last that cannot be data, or else the first."""
    ranks = {}
    for index, row in enumerate(rows):
        is_title = len(row.filled) == 1 and width > 1 and not (row.cells[0] == "" and len(row.cells) == width)
        known = 0.0 if is_title else _recognised(row)
        if is_title or (row.comment and (len(row.cells) != width or not (known or _is_plain(row)))):
            continue
        if _has_numbers(row) and not known:
            continue
        if index - 1 in ranks and len(rows[index - 1].cells) >= len(row.cells) and _is_units(row, shape) and known < 1:
            continue
        order = index if shape.over_numbers(row) else -index
        ranks[index] = (len(row.cells) >= width or known > 0.5, known > 0, not row.comment, known, order)
    return max(ranks, key=lambda index: ranks[index], default=None)


def _is_plain(row: Row) -> bool:
    return all(cell.isidentifier() for cell in row.cells)


def _is_units(row: Row, shape: _Shape) -> bool:
    if all(bare(cell) != cell for cell in row.filled):
        return True
    cells = [bare(cell) for cell in shape.over_numbers(row)]
    units = [cell for cell in cells if is_unit(cell)]
    enough = len(units) == len(cells) if row.comment else 2 * len(units) >= len(cells)
    return enough and (any(unit != "-" for unit in units) or set(row.filled) == {"-"})


def _with_row_of_units(headings: list[Heading], row: Row) -> list[Heading]:
    cells = row.cells + [""] * (len(headings) - len(row.cells))
    return [
        # Then the (C) of "sensor (C)" was part of the name.
        Heading(heading.name if heading.unit == bare(cell) else heading.written, bare(cell), heading.written)
        if cell
        else heading
        for heading, cell in zip(headings, cells, strict=False)
    ]


def _data(rows: list[Row], shape: _Shape) -> list[Row]:
    """Without comments, and without notes of one cell under the table."""
    first_is_text = bool(shape.width) and 0 not in shape.numeric
    data = []
    for row in rows:
        if not row.comment:
            data.append(row)
        elif (first_is_text or not shape.width) and len(row.cells) >= max(2, shape.width) and row.cells[0].isdigit():
            data.append(Row(row.line, ["#" + row.cells[0], *row.cells[1:]]))  # a label such as #1
    end = len(data)
    while end > 1 and shape.width > 1 and len(data[end - 1].filled) == 1 and not data[end - 1].filled[0][0].isdigit():
        end -= 1
    for index in range(end, len(data)):
        row = data[index]
        apart = row.line > data[index - 1].line + 1
        if not any(is_number(note.filled[0]) for note in data[index:][:SAMPLE_ROWS]) and (
            apart or shape.over_numbers(row)
        ):
            return data[:index]
    return data


def _renamed(found: dict[int, Heading], columns: Sequence[str], path: Path) -> dict[int, Heading]:
    if len(columns) != len(found):
        raise InputError(f"{path} has {len(found)} columns, but columns = [...] names {len(columns)}. Name each one.")
    own = list(found.values())
    renamed = {}
    for position, (index, name) in enumerate(zip(found, columns, strict=True)):
        stated = read_heading(name)
        elsewhere = matches(stated.name, own)
        if elsewhere and position not in elsewhere:
            raise InputError(
                f"{path}: columns = [...] puts '{name}' in column {position + 1}, but the header has "
                f"'{own[elsewhere[0]].written}' in column {elsewhere[0] + 1}. Correct the order, or leave columns out."
            )
        heading = stated._replace(unit=own[position].unit)
        renamed[index] = heading if stated.unit is None else _with_unit(heading, stated.unit, path)
    return renamed


def _with_units(found: dict[int, Heading], units: Sequence[str] | Mapping[str, str], path: Path) -> dict[int, Heading]:
    headings = list(found.values())
    if isinstance(units, Mapping):
        for name, unit in units.items():
            positions = matches(name, headings)
            if not positions:
                names = (heading.name for heading in headings)
                raise InputError(f"{path} has no column '{name}', for which a unit is stated. {suggest(name, names)}")
            for position in positions:
                headings[position] = _with_unit(headings[position], unit, path)
    elif len(units) != len(headings):
        raise InputError(
            f'{path} has {len(headings)} columns, but units = [...] gives {len(units)}. Give one for each, "" for none.'
        )
    else:
        headings = [_with_unit(h, unit, path) if unit else h for h, unit in zip(headings, units, strict=True)]
    return dict(zip(found, headings, strict=True))


def _with_unit(heading: Heading, unit: str, path: Path) -> Heading:
    """A stated unit may supply one that is missing or unreadable, but not contradict the file."""
    if heading.unit and heading.unit != unit and is_unit(heading.unit):
        try:
            agree = convert(1.0, heading.unit, unit) == 1.0
        except InputError:
            agree = heading.unit.lower() == unit.lower()
        if not agree:
            raise InputError(
                f"{path}: the column '{heading.name}' is in {heading.unit}, but the case states {unit}. "
                "Correct one of them, or leave the stated unit out."
            )
    return heading._replace(unit=unit)
