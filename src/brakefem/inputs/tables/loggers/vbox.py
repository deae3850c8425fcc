"""Racelogic's VBOX text: sections in square brackets, and rows of numbers between blanks."""

from __future__ import annotations

import re
from functools import partial
from pathlib import Path

from brakefem.errors import InputError
from brakefem.inputs.tables.loggers.channels import Channels
from brakefem.inputs.tables.rows import check_size
from brakefem.inputs.text import decode
from brakefem.inputs.units import is_unit

_PARTS = ("header", "channel units", "column names")
_STANDARD = {"time": "hhmmss", "height": "m"}


def read_vbox(data: bytes, path: Path) -> Channels:
    """[header] describes the columns in their order, some with a unit. [channel units] has those of the last ones."""
    sections: dict[str, list[tuple[int, str]]] = {}
    section: list[tuple[int, str]] = []
    for number, line in enumerate(map(str.strip, decode(data, path).split("\n")), 1):
        if found := re.fullmatch(r"\[(.+)\]", line):
            section = sections.setdefault(found[1].lower(), [])
        elif line:
            section.append((number, line))
    described, listed, named = ([line for _, line in sections.get(name, [])] for name in _PARTS)
    names, body = named[0].split() if named else [], sections.get("data", [])
    if not (names and body):
        raise InputError(f"{path} lacks the [column names] or the [data] of a VBOX file. Export it again.")
    check_size(path, rows=len(body), cells=len(body) * len(names))
    rows = [line.replace("+", "").split() for _, line in body]
    if len(rows[-1]) < len(names):  # the logger was switched off as it wrote
        rows.pop()
    for (number, _), row in zip(body, rows, strict=False):
        if len(row) != len(names):
            raise InputError(f"{path}, line {number} has {len(row)} cells for {len(names)} columns. Remove the row.")
    if len(described) != len(names):
        described = [next((line for line in described if line.split()[0] == name), "") for name in names]
    channels = Channels(lines=[number for number, _ in body[: len(rows)]])
    for index, (name, line) in enumerate(zip(names, described, strict=True)):
        own = line.rpartition(" ")[2] if " " in line else ""
        late = listed[index - len(names)] if len(names) - index <= len(listed) else None
        unit = own if own and is_unit(own) else _STANDARD.get(name, late)
        channels.add(name, unit, len(rows), partial(_column, rows, index))
    return channels


def _column(rows: list[list[str]], index: int) -> list[str]:
    return [row[index] for row in rows]
