"""Keep what is wanted from each step: rows at fixed times, peaks, and a few fields."""

from __future__ import annotations

from bisect import bisect_right

import numpy as np

from brakefem.physics.heat.gauges import Gauges
from brakefem.physics.heat.problem import Schedule
from brakefem.physics.heat.stepping import Step, weights_at
from brakefem.physics.heat.system import State

_SCAN = np.linspace(0, 1, 9)
"""The shares of a step at which peaks are sought."""
_SCAN_WEIGHTS = weights_at(_SCAN)


class Record:
    """The memory that this takes does not depend on the number of steps. `readings` are those of a distribution."""

    FIELDS = ("frames", "hottest")
    NUMBERS = ("rows", "powers", "peaks", "peak_times", "span_peaks")
    OF_DISTRIBUTION = ("readings", "highest_readings")

    def __init__(self, gauges: Gauges, schedule: Schedule, first: State, keep_fields: bool) -> None:
        self.gauges, self.times, count = gauges, schedule.rows, len(gauges.channels)
        self.frame_times = schedule.frames if keep_fields else schedule.frames[:0]
        self.rows, self.powers = np.zeros((len(self.times), count)), np.zeros((len(self.times), len(first.powers)))
        self.highest_readings = first.distribution.readings
        self.readings = np.tile(self.highest_readings.astype(np.float32), (len(self.times), 1))
        self.peaks, self.peak_times = np.zeros(count), np.zeros(count)
        self.frames = np.zeros((len(self.frame_times), gauges.space.size), dtype=np.float32)
        self._times, self._spans = self.times.tolist(), schedule.spans.tolist()
        self.span_peaks = np.full(len(schedule.spans), -np.inf)
        self.hottest = np.zeros(gauges.space.size)
        self.lead = next(i for i, channel in enumerate(gauges.channels) if channel.kind == "max")

    def begin(self, field: np.ndarray) -> None:
        """Take the first row from a field that is not at the initial temperature."""
        self.rows[0] = self.peaks[:] = self.gauges.read_one(field)

    def add(self, step: Step, start: float, end: float, between_rows: bool) -> None:
        """Without `between_rows`, peaks are sought in the rows alone."""
        length, fields = end - start, [state.rise for state in step.states]
        first, last = bisect_right(self._times, start), bisect_right(self._times, end)
        shares, weights = _SCAN, _SCAN_WEIGHTS
        if last > first:
            shares = np.array(_SCAN.tolist() + [(time - start) / length for time in self._times[first:last]])
            weights = weights_at(shares)
        values = self.gauges.read(fields, weights)
        if last > first:
            self.rows[first:last] = values[len(_SCAN) :]
            self.powers[first:last] = weights[len(_SCAN) :] @ np.array([state.powers for state in step.states])
        if start == 0:
            self.powers[0] = step.states[0].powers
        if len(self.highest_readings):
            readings = np.array([state.distribution.readings for state in step.states])
            self.readings[first:last] = weights[len(_SCAN) :] @ readings
            self.highest_readings = np.maximum(self.highest_readings, readings.max(axis=0))
        if not between_rows:
            values[: len(_SCAN)] = -np.inf
        tops = values.max(axis=0)
        span = bisect_right(self._spans, start) - 1
        if span >= 0 and tops[self.lead] > self.span_peaks[span]:
            self.span_peaks[span] = _summit(shares, values[:, self.lead])[1] if between_rows else tops[self.lead]
        for channel in (tops > self.peaks).nonzero()[0].tolist():
            before, last_but_one, final = values[len(_SCAN) - 3 : len(_SCAN), channel].tolist()
            still_rising = final >= tops[channel] and 3 * final + before >= 4 * last_but_one
            share, self.peaks[channel] = (1.0, final) if still_rising else _summit(shares, values[:, channel])
            self.peak_times[channel] = start + share * length
            if channel == self.lead and len(self.frames):
                self.hottest = weights_at(np.array([share]))[0] @ np.array(fields)
        if len(self.frames):
            first, last = self.frame_times.searchsorted((start, end), "right")
            if last > first:
                weights = weights_at((self.frame_times[first:last] - start) / length)
                self.frames[first:last] = weights @ np.array(fields)


def _summit(shares: np.ndarray, values: np.ndarray) -> tuple[float, float]:
    """The highest point: the top of a parabola through the best three of the scan, if that is above every sample."""
    best = int(values.argmax())
    share, value = float(shares[best]), float(values[best])
    middle = min(max(int(values[: len(_SCAN)].argmax()), 1), len(_SCAN) - 2)
    left, centre, right = values[middle - 1 : middle + 2].tolist()
    bend = left - 2 * centre + right
    if bend < 0 and abs(offset := (left - right) / (2 * bend)) < 1:
        top = centre - (left - right) * offset / 4
        if top > value:
            return (middle + offset) / (len(_SCAN) - 1), top
    return share, value
