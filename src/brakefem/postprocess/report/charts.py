"""Draw with Matplotlib: curves, maps, a section as it was understood, and the waterfall from a formula to FEM."""

from __future__ import annotations

from typing import Any

import numpy as np

from brakefem.postprocess import wording
from brakefem.postprocess.outcome import Chart, Series
from brakefem.postprocess.report.figures import COLOURS, Kind, figure, image
from brakefem.postprocess.report.plots import LIMIT, Line, Plot, thinned
from brakefem.postprocess.report.raster import SHADES, rgb
from brakefem.postprocess.summary import (
    Steps,
)

MOST_POINTS = 4000
"""Of one line: a few for each dot across a printed figure."""
_TINTS = ["#c9d7e8", "#dfe8d5", "#f0d5c8", "#f3e3b0", "#d9d9d9"]
_SOLID_TINTS = ["#dde1e6", "#f0917a", "#86b4ee", "#b98ad6"]
"""Plain, rubbed, in the sector, and both."""
_MARKERS = "osD^v<>"


def draw_chart(chart: Chart, kind: Kind) -> bytes:
    """A chart that is no set of curves."""
    return (draw_section if chart.series[0].style == "part" else draw_map)(chart, kind)


def draw_plot(plot: Plot, kind: Kind, height: float = 3.8) -> bytes:
    """As the page first shows it: without the formulas that do not apply."""
    with figure(height=height) as drawn:
        left = drawn.subplots()
        right = left.twinx() if plot.right_label else None
        lines = [thinned(line, MOST_POINTS) for line in plot.lines if not line.folded]
        handles = [_draw_line(right if right and line.right else left, line) for line in lines]
        labels = [line.label[:40] + " (right axis)" * line.right for line in lines]
        for limit in filter(plot.shows, plot.limits):
            handles.append((left.axvline if limit.upright else left.axhline)(limit.value, color=LIMIT, ls="--", lw=1.2))
            labels.append(limit.label[:50])
        for axes, label in ((left, plot.y_label), (right, plot.right_label)):
            if axes:
                low, high = plot.span(right=axes is right)
                room = 0.05 * (high - low or abs(high) or 1)
                axes.set(ylabel=wording.unit_sign(label), ylim=(low - room, high + room))
                axes.ticklabel_format(useOffset=False)
                axes.spines["right"].set_visible(axes is right)
        left.set_xlabel(wording.unit_sign(plot.x_label))
        if plot.x_names:
            shown = range(0, len(plot.x_names), 1 + len(plot.x_names) // 16)
            left.set_xticks(shown, [plot.x_names[i] for i in shown], rotation=30, ha="right")
        left.grid()
        named = [(handle, label) for handle, label in zip(handles, labels, strict=True) if label]
        if named:
            drawn.legend(*zip(*named, strict=True), loc="outside right upper", title=plot.key or None)
        return image(drawn, kind)


def _draw_line(axes: Any, line: Line) -> Any:
    if line.style == "band":
        return axes.fill_between(line.x, line.y, line.top, color=line.colour, alpha=0.13, linewidth=0)
    width = (1.1 if line.guide else 1.8) / (1 if len(line.x) < 600 else 2)
    looks: dict[str, dict[str, Any]] = {
        "line": {},
        "dotted line": {"marker": "."},
        "wide": {"linewidth": 4},
        "points": {"marker": ".", "linestyle": ""},
        "rings": {"marker": "o", "linestyle": "", "markersize": 6, "markerfacecolor": "none"},
    }
    look = {"color": line.colour, "linewidth": width, "linestyle": (0, line.dash) if line.dash else "-"}
    return axes.plot(line.x, line.y, **look | looks[line.style])[0]


def draw_map(chart: Chart, kind: Kind) -> bytes:
    series = chart.series[0]
    assert series.z is not None
    with figure(height=3.2) as drawn:
        axes, colours = drawn.subplots(), "plasma" if series.label.startswith("temperature") else "viridis"
        shaded = axes.pcolormesh(series.x, series.y, series.z.T, shading="gouraud", cmap=colours, rasterized=True)
        axes.set(xlabel=chart.x_label, ylabel=chart.y_label)
        drawn.colorbar(shaded, label=series.label)
        return image(drawn, kind)


def draw_section(chart: Chart, kind: Kind) -> bytes:
    """To scale. Each face is drawn narrower than the one before, so that one that lies on another is seen."""
    solids, flat = ([one for one in chart.series if (one.style == "solid") == wanted] for wanted in (True, False))
    with figure(height=4.2 + 2.8 * len(solids)) as drawn:
        axes, *below = drawn.subplots(1 + len(solids), squeeze=False)[:, 0]
        handles, seen = [], {"part": 0, "face": 0, "probe": 0}
        for panel, solid in zip(below, solids, strict=True):
            drawn.set_layout_engine("constrained")
            _draw_solid(panel, solid)
        for series in flat:
            n, seen[series.style] = seen[series.style], seen[series.style] + 1
            if series.style == "part":
                pieces = np.split(np.c_[series.x, series.y], np.flatnonzero(np.isnan(series.x)))
                for piece in pieces:
                    filled = axes.fill(*piece[np.isfinite(piece[:, 0])].T, color=_TINTS[n % 5], ec="#444", lw=0.7)
                handles += filled
            elif series.style == "face":
                handles += axes.plot(
                    series.x, series.y, color=COLOURS[(2, 0, 1)[n % 3]], lw=(5, 2, 3)[n % 3], solid_capstyle="butt"
                )
            else:
                handles += axes.plot(series.x, series.y, _MARKERS[n % 7], color="k", mfc="w" if n < 7 else "k", ms=5)
        axes.set(xlabel=chart.x_label, ylabel=chart.y_label, aspect="equal")
        axes.grid()
        drawn.legend(handles, [series.label[:40] for series in flat], loc="outside right upper")
        return image(drawn, kind)


def _draw_solid(axes: Any, solid: Series) -> None:
    assert solid.z is not None
    shaded = rgb(_SOLID_TINTS)[:, None] * np.linspace(0.45, 1, SHADES)[:, None] / 255
    axes.imshow(np.r_[[[1, 1, 1]], shaded.reshape(-1, 3)][solid.z.T.astype(int)], origin="lower")
    handles = [
        *axes.plot(solid.x, solid.y, "k-.", lw=1),
        *(axes.fill([], [], color=one)[0] for one in _SOLID_TINTS[1:3]),
    ]
    labels = ["axis", "rubbed", *filter(None, [solid.label])]
    axes.figure.legend(handles[: len(labels)], labels, loc="outside right lower")
    axes.set_axis_off()


def draw_waterfall(explanation: Steps, kind: Kind = "svg") -> bytes:
    steps = explanation["steps"]
    values = np.array([explanation["formula"], *(step["value"] for step in steps)])
    labels = [explanation["method"], *(step["cause"] for step in steps), "FEM"]
    with figure(height=1.2 + 0.36 * len(labels)) as drawn:
        axes, changes = drawn.subplots(), np.diff(values)
        colours = ["#5b6770", *(COLOURS[0] if change > 0 else COLOURS[1] for change in changes), "#5b6770"]
        axes.barh(range(len(labels)), [values[0], *changes, values[-1]], 0.6, [0, *values[:-1], 0], color=colours)
        axes.vlines(values, np.arange(len(values)) - 0.3, np.arange(len(values)) + 1.3, "#444", linewidth=0.7)
        texts = [
            wording.number(float(values[0])),
            *(wording.change(change, values[0]) for change in changes),
            wording.number(float(values[-1])),
        ]
        for row, (text, x) in enumerate(
            zip(texts, [values[0], *np.maximum(values[1:], values[:-1]), values[-1]], strict=True)
        ):
            axes.annotate(text, (x, row), (5, 0), textcoords="offset points", va="center")
        axes.set_yticks(range(len(labels)), labels)
        axes.set(
            xlabel=f"{explanation['quantity']} [{wording.unit_sign(explanation['unit'])}]",
            xlim=(0, 1.12 * values.max() or 1),
        )
        axes.invert_yaxis()
        return image(drawn, kind)
