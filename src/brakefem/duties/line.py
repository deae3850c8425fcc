"""The run of a train along a line: as fast as its speed limits allow, from station to station."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated, Any

import numpy as np
from pydantic import PlainValidator, ValidationInfo

from brakefem.duties.channels import POSITION
from brakefem.duties.columns import is_line
from brakefem.inputs.curves import Curve
from brakefem.inputs.logs.along import Along, first_out_of_order, position_column, positions_in
from brakefem.inputs.schema.files import TableFile, names_a_file
from brakefem.inputs.schema.model import KeyProblem
from brakefem.inputs.tables.names import words_of
from brakefem.inputs.tables.rows import GAPS
from brakefem.inputs.tables.table import Table


@dataclass(frozen=True, eq=False)
class Stations:
    """In the order of travel. A dwell time is NaN where the station has none of its own."""

    positions: np.ndarray
    dwells: np.ndarray

    @property
    def direction(self) -> int:
        return -1 if self.positions[-1] < self.positions[0] else 1


def stations_in(table: Table) -> Stations:
    """Every row of a list of stations. In a table of the whole line: its ends, and the rows that name a stop."""
    column, rows = position_column(table), np.arange(len(table))
    if column is None:
        raise ValueError(f"{table.path} has no column 'position'. Add one, as in 'position [km]'.")
    words = [{*words_of(name)} for name in table.names]
    dwell = next((one for one, own in enumerate(words) if own & {"dwell", "haltezeit"}), None)
    dwells = np.full(len(table), np.nan) if dwell is None else table.numbers(dwell, "s", blanks=True)
    if (dwells < 0).any():
        raise ValueError(f"{table.place(dwell or 0, int((dwells < 0).argmax()))}: a dwell time cannot be negative.")
    if is_line(table):
        stops = dwells > 0
        for one in (one for one, own in enumerate(words) if own & {"station", "stop"} and one not in (column, dwell)):
            stops |= [cell.lower() not in {*GAPS, "0", "no", "false"} for cell in table.cells(one)]
        if words[column] & {"from", "start", "begin", "von", "length"}:
            raise ValueError(f"{table.path} lists sections, and so no stops. Give duty.stations.")
        rows = np.union1d(rows[stops], rows[[0, -1]])
    return Stations(positions_in(table, column, rows), dwells[rows])


def _read(value: Any, info: ValidationInfo) -> Stations:
    if names_a_file(value):
        stations = stations_in(TableFile.named(value, info).read())
    elif isinstance(value, list):
        stations = Stations(np.array([POSITION.read(one) for one in value]), np.full(len(value), np.nan))
    else:
        raise ValueError('this is a table file, or a list of positions such as ["0 km", "4.2 km"].')
    if len(np.unique(stations.positions)) < 2:
        raise ValueError("give at least two: where the run starts, and where it ends.")
    if (point := first_out_of_order(stations.positions)) is not None:
        raise ValueError(f"station {point + 1} lies behind the one before it. List them in the order of travel.")
    return stations


StationList = Annotated[Stations, PlainValidator(_read)]


@dataclass(frozen=True)
class Line:
    """A lower limit holds from where the train's head reaches it, until its tail has left it."""

    limit: Curve
    stations: Stations
    acceleration: float
    deceleration: float
    dwell: float
    train_length: float

    def speed(self) -> Curve:
        """Against time. The rates are constant, so v² is straight along the line, and the run is exact."""
        first, direction = float(self.stations.positions[0]), self.stations.direction
        limit = self.limit.travelled(first, direction) if isinstance(self.limit, Along) else self.limit
        stops = direction * (self.stations.positions - first)
        places = np.unique(np.r_[stops, np.clip(np.r_[limit.x, limit.x + self.train_length], 0, stops[-1])].round(6))
        ceilings = [self._ceiling(limit, (start + end) / 2) for start, end in pairwise(places)]
        if min(ceilings) <= 0:
            at = first + direction * places[int(np.argmin(ceilings))]
            raise KeyProblem("speed_limit", f"it is zero from {at / 1e3:.6g} km on. Give a stop as a station.")
        at_stops, lengths = places.searchsorted(stops.round(6)), np.diff(places)
        squares = np.minimum(np.r_[0, ceilings], np.r_[ceilings, 0]) ** 2
        squares[at_stops] = 0
        for i, length in enumerate(lengths):
            squares[i + 1] = min(squares[i + 1], squares[i] + 2 * self.acceleration * length)
        for i, length in reversed(list(enumerate(lengths))):
            squares[i] = min(squares[i], squares[i + 1] + 2 * self.deceleration * length)
        waits = np.zeros(len(places))
        waits[at_stops[1:-1]] = np.nan_to_num(self.stations.dwells[1:-1], nan=self.dwell)
        steps = [(0.0, 0.0)]
        for i, length in enumerate(lengths):
            steps += [*self._section(squares[i], squares[i + 1], ceilings[i], length), (waits[i + 1], 0.0)]
        durations, speeds = np.array([steps[0], *(step for step in steps if step[0] > 1e-9)]).T
        return Curve(np.cumsum(durations), speeds)

    def _ceiling(self, limit: Curve, head: float) -> float:
        under = limit.y[(limit.x < head) & (limit.x > head - self.train_length)]
        return float(min(limit(head), limit(head - self.train_length), *under))

    def _section(self, enters: float, leaves: float, ceiling: float, length: float) -> list[tuple[float, float]]:
        """The time of speeding up, of cruising and of braking, each with its last speed. The ends are given as v²."""
        up, down = self.acceleration, self.deceleration
        top = min(ceiling**2, (2 * up * down * length + down * enters + up * leaves) / (up + down))
        cruise, speed = length - (top - enters) / (2 * up) - (top - leaves) / (2 * down), top**0.5
        return [
            ((speed - enters**0.5) / up, speed),
            (cruise / speed, speed),
            ((speed - leaves**0.5) / down, leaves**0.5),
        ]
