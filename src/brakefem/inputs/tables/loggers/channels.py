"""The columns that a logger's format delivers."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from brakefem.inputs.tables.names import Heading, bare, read_heading, with_bare_unit


@dataclass
class Channels:
    """A column of times stands before the channels that share it. `lines` are given only by a text file."""

    headings: list[Heading] = field(default_factory=list)
    cells: list[Sequence[str]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    length: int = 0

    def add(self, name: str, unit: str | None, count: int, read: Callable[[], Any], group: str = "") -> None:
        """`read` gives the `count` samples. A channel also goes by its name behind that of its `group`."""
        unit = bare((unit or "").strip())
        heading = read_heading(name)
        heading = with_bare_unit(heading._replace(unit=unit or heading.unit))
        if group and name != "time" and any(other.written == heading.written for other in self.headings):
            heading = heading._replace(written=f"{group} {name}")
        self.headings.append(heading._replace(others=(f"{group} {name}",) if group else ()))
        self.cells.append(_Samples(self, read))
        self.length = max(self.length, count)


class _Samples(Sequence[str]):
    """A file may hold thousands of channels, so each is read when it is first asked for."""

    def __init__(self, channels: Channels, read: Callable[[], Any]) -> None:
        self._channels, self._read = channels, read

    @cached_property
    def _cells(self) -> tuple[str, ...]:
        samples = np.asarray(self._read())
        cells = samples.astype(str).tolist() if samples.ndim == 1 and samples.dtype.kind in "iufUM" else []
        return (*cells, *[""] * (len(self) - len(cells)))

    def __len__(self) -> int:
        return self._channels.length

    def __getitem__(self, index: Any) -> Any:
        return self._cells[index]
