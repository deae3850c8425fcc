"""The curves of a sweep's report: a result against each input, and how its values are spread."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from brakefem.postprocess import wording
from brakefem.postprocess.report.figures import COLOURS
from brakefem.postprocess.report.plots import INK, LIMIT, Limit, Line, Plot, Style
from brakefem.postprocess.sweep.analysis import Input, middle_slice
from brakefem.postprocess.sweep.maps import at_middle
from brakefem.postprocess.sweep.statistics import Statistics
from brakefem.postprocess.sweep.table import Findings, name_and_unit
from brakefem.postprocess.verdict_words import bound_words

MOST_POINTS = 2000
MOST_INPUTS = 6
_COLOURS = COLOURS[1:]
"""Red is for the limits, and for the cases that do not pass."""


def short_label(header: str, most: int = 38) -> str:
    """A long key loses its first words."""
    text = wording.unit_sign(header)
    while len(text) > most and "." in name_and_unit(text)[0]:
        text = text.partition(".")[2]
    return text[-60:]


def axis_label(one: Input) -> str:
    return short_label(one.header) + (f", with {len(one.along)} more" if one.along and one.header != "title" else "")


def held_words(held: Sequence[tuple[Input, str]]) -> str:
    words = [(*name_and_unit(one.header), value) for one, value in held[:2]]
    text = ", ".join(
        f"{short_label(name, 26)} {value} {wording.unit_sign(unit)}".strip() for name, unit, value in words
    )
    return f"at {text}{', …' if len(held) > 2 else ''}" if held else ""


def _limits(found: Findings, header: str, upright: bool = False) -> list[Limit]:
    return [
        Limit(bound_words(bound.side, bound.limit, name_and_unit(header)[1]), bound.limit, upright)
        for bound in found.bounds
        if bound.header == header and np.isfinite(bound.limit)
    ]


def spread_plot(found: Findings, header: str) -> Plot:
    """The share of the cases at or under each value."""
    values = np.sort(found.results[header][:, 0])
    values = values[np.isfinite(values)]
    kept = np.unique(np.linspace(0, len(values) - 1, min(len(values), MOST_POINTS // 4)).round().astype(int))
    below = 100 * np.r_[0, kept + 1] / len(values)
    stairs = Line("cases", np.repeat(values[kept], 2), np.repeat(below, 2)[1:-1], COLOURS[1])
    title, limits = name_and_unit(header)[0].replace("_", " "), _limits(found, header, upright=True)
    return Plot(f"The spread of {title}", short_label(header), "cases up to there [%]", [stairs], limits=limits)


def curve_plots(statistics: Statistics, header: str) -> list[Plot]:
    """The result against each input, from the one that matters most."""
    inputs = statistics.sensitivity(header).ranked()
    return [_against(statistics, header, one, inputs) for one in inputs[:MOST_INPUTS]]


def _against(statistics: Statistics, header: str, one: Input, inputs: Sequence[Input]) -> Plot:
    """Lines through a grid, and otherwise points and the surrogate's line. Colours tell the next input's values."""
    found, other = statistics.found, next((another for another in inputs if another is not one), None)
    values, breaking = found.results[header][:, 0], found.not_passing
    x = one.levels[one.codes] if one.numeric else one.codes.astype(float)
    if other and (cut := middle_slice(inputs, [one, other])):
        picked = np.unique(np.linspace(0, len(other.levels) - 1, 6).round().astype(int))
        groups = [(cut[0] & (other.codes == code), other.label(code)) for code in picked]
    elif other:
        bins, labels = other.bins(4)
        cut, groups = None, [(bins == number, label) for number, label in enumerate(labels)]
    else:
        cut, groups = middle_slice(inputs, [one]), [(np.ones(len(x), bool), "cases")]
    key, unit = name_and_unit(short_label(other.header)) if other else ("", "")
    lines, broken = [], np.zeros(len(x), bool)
    for number, (members, label) in enumerate(groups):
        cases = np.flatnonzero(members)
        cases = cases[np.argsort(x[cases], kind="stable")][:: 1 + len(cases) * len(groups) // MOST_POINTS]
        style: Style = "points" if not (cut and one.numeric) else "dotted line" if len(cases) < 40 else "line"
        x[cases] += 0 if one.numeric else 0.08 * (number - (len(groups) - 1) / 2)
        lines.append(Line(f"{label} {unit}".strip(), x[cases], values[cases], _COLOURS[number], style))
        broken[cases] = breaking[cases]
    if broken.any():
        lines.append(Line("does not pass", x[broken], values[broken], LIMIT, "rings"))
    surrogate = None if cut else statistics.sensitivity(header).surrogate
    for number, basis in enumerate(surrogate.bases if surrogate else ()):
        if surrogate and basis.input is one and basis.smooth:
            span = basis.span(80)
            lines.append(Line("fitted polynomial", span, surrogate.at({number: span}), INK, guide=True))
    return Plot(
        f"Against {name_and_unit(short_label(one.header))[0]} {held_words(at_middle(cut[1])) if cut else ''}".strip(),
        axis_label(one),
        short_label(header),
        lines,
        limits=_limits(found, header),
        x_names=[] if one.numeric else list(map(one.label, range(len(one.levels)))),
        key=f"{key}, with {len(other.along)} more" if other and other.along else key,
    )
