"""Curves with their axes, colours and limits: what is drawn, whichever library draws it."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from brakefem.postprocess import wording
from brakefem.postprocess.outcome import Chart, Series
from brakefem.postprocess.report.figures import COLOURS
from brakefem.postprocess.summary import (
    Comparison,
    Judgement,
    Summary,
)
from brakefem.postprocess.verdict_words import bound_words

DASHES = [(6.0, 3.0), (1.5, 2.5), (7.0, 2.5, 1.5, 2.5), (3.0, 3.0)]
GREY, PALE, INK, LIMIT = "#555e66", "#b7bec6", "#1d232a", "#a3141b"
HEADROOM = 0.6
"""Of the span of the solved curves. A formula that goes farther is cut off, or it would flatten them."""
FAR = 4
"""A limit that lies more than so many headrooms away is only named."""
SAME = 5e-3
"""Of a curve's size. A result that is so close to its extreme was read from it."""

FLAT = 0.05
"""Curves that vary by less than this share are drawn from zero, or next to nothing would fill the chart."""

Style = Literal["line", "dotted line", "points", "rings", "band", "wide"]


@dataclass(frozen=True)
class Line:
    """A "band" lies between `y` and `top`. A `guide` is no result, and a `folded` line is drawn only on request."""

    label: str
    x: np.ndarray
    y: np.ndarray
    colour: str
    style: Style = "line"
    dash: tuple[float, ...] = ()
    right: bool = False
    guide: bool = False
    folded: bool = False
    top: np.ndarray | None = None


@dataclass(frozen=True)
class Limit:
    """A level of y, or of x if it is `upright`."""

    label: str
    value: float
    upright: bool = False


@dataclass(frozen=True)
class Plot:
    """With `x_names`, x counts those from zero. `key` says what the lines' labels are values of.

    `columns` are the names of the history's columns that it shows.
    """

    title: str
    x_label: str
    y_label: str
    lines: list[Line]
    right_label: str = ""
    limits: list[Limit] = field(default_factory=list)
    x_names: Sequence[str] = ()
    key: str = ""
    from_zero: bool = False
    columns: Sequence[str] = ()

    def span(self, right: bool = False) -> tuple[float, float]:
        """The values that an axis shows: all results, and of guides and limits what is near them."""
        own = [line for line in self.lines if line.right == right and not line.folded]
        solved = _finite([part for line in own if not line.guide for part in (line.y, line.top)])
        guides = _finite([line.y for line in own if line.guide])
        if not len(solved := solved if len(solved) else guides):
            return 0.0, 1.0
        low, high = float(solved.min()), float(solved.max())
        room = HEADROOM * max(high - low, abs(high) / 2)
        levels = [one.value for one in self.limits if not one.upright and not right]
        near = [level for level in levels if low - FAR * room <= level <= high + FAR * room]
        every = np.r_[low, high, np.clip(guides, low - room, high + room), near, [0.0] * self.from_zero]
        return float(every.min()), float(every.max())

    def x_span(self) -> tuple[float, float]:
        if not len(every := _finite([line.x for line in self.lines])):
            return 0.0, 1.0
        low, high = float(every.min()), float(every.max())
        room = 2 * (high - low)
        near = [one.value for one in self.limits if one.upright and low - room <= one.value <= high + room]
        return min([low, *near]), max([high, *near])

    def shows(self, limit: Limit) -> bool:
        low, high = self.x_span() if limit.upright else self.span()
        return low <= limit.value <= high


def _finite(arrays: Sequence[np.ndarray | None]) -> np.ndarray:
    every = np.concatenate([np.zeros(0), *(one for one in arrays if one is not None)])
    return np.asarray(every[np.isfinite(every)])


def unit_in(label: str) -> str:
    return wording.unit_sign(label.rpartition(" [")[2][:-1]) if " [" in label and label.endswith("]") else ""


def is_curves(chart: Chart) -> bool:
    return bool(chart.series) and chart.series[0].style not in ("part", "map")


def plot_of(chart: Chart, summary: Summary) -> Plot:
    """FEM is in colour, formulas dashed in grey, and a log faint. Measurements are rings in their curve's colour."""
    left, comma, right = wording.unit_sign(chart.y_label).partition("], ")
    word, seen, lines, limits = right.partition(" [")[0], Counter[str](), list[Line](), []
    columns = {f"measured: {one['name']}": one.get("compared_with") for one in summary["measured"]}
    for series in chart.series:
        if series.style == "formula" and "limit" in _words(series.label) and np.ptp(series.y) == 0:
            unit = unit_in(chart.y_label)
            told = "" if series.label.endswith(f" {unit}") else f", {wording.quantity(series.y[0], unit)}"
            limits.append(Limit(series.label + told, float(series.y[0])))
            continue
        number = seen[series.style]
        seen[series.style] += 1
        line = Line(series.label, series.x, series.y, COLOURS[number % len(COLOURS)])
        if series.style == "formula":
            folded = not _applies(series, chart, summary["comparisons"])
            line = replace(line, colour=GREY, dash=DASHES[number % len(DASHES)], guide=True, folded=folded)
        elif series.style == "measured":
            own = chart.columns.index(column) if (column := columns.get(series.label)) in chart.columns else 0
            taken = {one.colour for one in lines if one.style == "rings"}
            colour = next((one for one in (COLOURS[own % len(COLOURS)], INK, *COLOURS[::-1]) if one not in taken), INK)
            line = replace(line, colour=colour, style="rings")
        elif series.style == "log":
            line = replace(line, colour=PALE, style="wide")
        elif series.style == "range":
            line = replace(line, colour=lines[-1].colour, style="band", top=series.z)
        if line.style == "line" and (len(line.x) == 1 or (2 < len(line.x) < 16 and "time" not in chart.x_label)):
            line = replace(line, style="dotted line")
        if word and word in series.label:
            line = replace(line, right=True, dash=DASHES[0] if lines and _would_hide(line, lines[0]) else ())
        lines.append(line)
    if all(line.right for line in lines):
        left, comma, right, lines = right, "", "", [replace(line, right=False) for line in lines]
    every = _finite([line.y for line in lines])
    flat = len(every) and np.ptp(every) < FLAT * np.abs(every).max() and unit_in(chart.y_label) != "°C"
    plot = Plot(chart.title, chart.x_label, left + comma[:1], lines, right, limits)
    return replace(plot, from_zero=bool(right or flat), columns=chart.columns)


def _would_hide(line: Line, other: Line) -> bool:
    """Whether two curves, each on its own axis, mostly lie on one another. So do speed and power in a plain stop."""
    x = np.linspace(line.x[0], line.x[-1], 50)
    first, second = (np.interp(x, one.x, one.y) / (np.abs(one.y).max() or 1) for one in (line, other))
    return bool(np.median(np.abs(first - second)[first > 0]) < 0.02) if (first > 0).any() else False


def _words(text: str) -> set[str]:
    return set(re.findall(r"[^\W_]+", text.lower()))


def _applies(series: Series, chart: Chart, formulas: Sequence[Comparison]) -> bool:
    """A curve's label names its method. Of a method's several quantities, the chart's title or axis names one."""
    named = [one for one in formulas if _words(one["method"]) <= _words(series.label)]
    about = _words(f"{chart.title} {chart.y_label}") | {"peak", "rise"}
    best = max(
        named,
        key=lambda one: len(_words(one["quantity"]) & about) - len(_words(one["quantity"]) - about),
        default=None,
    )
    return best is None or bool(best["applies"])


def add_limits(plots: Sequence[Plot], limits: Sequence[Judgement]) -> None:
    """Each goes on the plot that has a column of its name, or else on the one with the curve that it was read from."""
    for limit in limits:
        fits = [
            (limit["name"] not in plot.columns, miss, number, level)
            for number, plot in enumerate(plots)
            for miss, level in _readings(plot, limit)
            if miss <= SAME or limit["name"] in plot.columns
        ]
        if fits:
            _, _, number, level = min(fits)
            label = f"{limit['name'].replace('_', ' ')}: {bound_words(limit['side'], limit['limit'], limit['unit'])}"
            if Limit(label, level) not in plots[number].limits:
                plots[number].limits.append(Limit(label, level))


def _readings(plot: Plot, limit: Judgement) -> list[tuple[float, float]]:
    """For each solved curve in the limit's unit: how far the result is from its extremes and its end, and the level."""
    unit, found = unit_in(plot.y_label), []
    is_rise = (limit["unit"], unit) == ("K", "°C")
    if limit["value"] is None or not (is_rise or wording.unit_sign(limit["unit"]) == unit):
        return []
    for line in plot.lines:
        if "line" in line.style and not line.guide and not line.right and len(y := _finite([line.y])):
            start = float(y[0]) * is_rise
            miss = np.abs(np.array([y.max(), y.min(), y[-1]]) - start - limit["value"]).min()
            found.append((float(miss / (np.abs(y).max() or 1)), limit["limit"] + start))
    return found


def thinned(line: Line, most: int) -> Line:
    """In the order of x. Of a long curve, the lowest and highest point of each short stretch, so no peak is lost."""
    kept = np.argsort(line.x, kind="stable")[: np.isfinite(line.x).sum()]
    if len(kept) > most:
        stretch = np.arange(len(kept)) * (most // 2) // len(kept)
        firsts, order = np.flatnonzero(np.diff(stretch, prepend=-1)), np.lexsort((line.y[kept], stretch))
        kept = kept[np.unique(np.r_[0, len(kept) - 1, order[firsts], order[np.r_[firsts[1:], len(kept)] - 1]])]
    return replace(line, x=line.x[kept], y=line.y[kept], top=None if line.top is None else line.top[kept])
