"""A result over pairs of inputs, with the others at their middle values: from a grid's own cases, or a surrogate."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from brakefem.postprocess.sweep.analysis import MOST_BINS, Input, cells, middle_slice
from brakefem.postprocess.sweep.statistics import Statistics
from brakefem.postprocess.sweep.table import Bound

POINTS = 7
"""Along one side of a surrogate's map. An odd number includes the middle."""
NEAREST = 5
"""Cases from which a map takes the width of the range at a limit."""


@dataclass(frozen=True)
class Map:
    """`values` and `breaking` are [y][x]. `held` are the other inputs, each with its value as text."""

    x: Input
    y: Input | None
    x_labels: list[str]
    y_labels: list[str]
    values: np.ndarray
    breaking: np.ndarray | None = None
    held: Sequence[tuple[Input, str]] = ()
    predicted: bool = False


def at_middle(held: Sequence[Input]) -> list[tuple[Input, str]]:
    return [(one, one.label(len(one.levels) // 2)) for one in held]


def binned(pair: Sequence[Input], values: np.ndarray, worst: bool, breaking: np.ndarray | None = None) -> Map:
    """The cases over one or two inputs. A cell is `breaking` if any of its cases is."""
    most = max(2, min(8, int(math.sqrt(len(values) / 4)))) if any(one.sampled for one in pair) else MOST_BINS
    across, *rest = sorted(pair, key=lambda one: len(one.levels))[::-1]
    x, x_labels = across.bins(most if rest else MOST_BINS)
    y, y_labels = rest[0].bins(most) if rest else (np.zeros_like(x), [""])
    shape = len(y_labels), len(x_labels)
    marked = None if breaking is None else cells(x, y, np.where(np.isnan(values), np.nan, breaking), shape, True) > 0
    return Map(across, rest[0] if rest else None, x_labels, y_labels, cells(x, y, values, shape, worst), marked)


def maps_of(statistics: Statistics, header: str) -> list[Map]:
    """Over the input that matters most and each of the next two. Scattered cases without a surrogate give none."""
    found, sensitivity, maps = statistics.found, statistics.sensitivity(header), []
    for pair in list(itertools.combinations(sensitivity.ranked()[:3], 2))[:2]:
        if cut := middle_slice(sensitivity.inputs, pair):
            own = binned(pair, np.where(cut[0], found.results[header][:, 0], np.nan), False, found.not_passing)
            maps.append(replace(own, held=at_middle(cut[1])))
        elif sensitivity.surrogate:
            maps.append(_predicted(statistics, header, pair))
    return maps


def unmapped_limits(statistics: Statistics) -> list[str]:
    """The limits that a surrogate's map cannot show, since their own result has no surrogate."""
    names = [bound.name for bound in statistics.found.bounds if _margins_at(statistics, bound, None) is None]
    return list(dict.fromkeys(names))


def _margins_at(statistics: Statistics, bound: Bound, points: dict[int, np.ndarray] | None) -> np.ndarray | None:
    """Of the range's unsafe end. That lies as far from the result as it does in the cases nearest to the limit."""
    sign, ends = (1, bound.ranges[:, 1]) if bound.side == "max" else (-1, bound.ranges[:, 0])
    margins = sign * (bound.limit - np.where(np.isnan(ends), bound.values, ends))
    if bound.header not in statistics.found.results or np.isnan(margins).all():
        return None
    sensitivity = statistics.sensitivity(bound.header)
    if sensitivity.surrogate:
        allowances = sign * (bound.limit - statistics.found.results[bound.header][:, 0]) - margins
        values = sensitivity.surrogate.at(points) if points else np.zeros(0)
        return np.asarray(sign * (bound.limit - values) - np.nanmax(allowances[np.argsort(np.abs(margins))[:NEAREST]]))
    return np.array([np.nanmin(margins)]) if sensitivity.status == "constant" else None


def _predicted(statistics: Statistics, header: str, pair: Sequence[Input]) -> Map:
    surrogate = statistics.sensitivity(header).surrogate
    assert surrogate is not None
    numbers = [next(i for i, basis in enumerate(surrogate.bases) if basis.input is one) for one in pair]
    spans = [surrogate.bases[i].span(POINTS) for i in numbers]
    x, y = np.meshgrid(*spans)
    points, breaking = {numbers[0]: x.ravel(), numbers[1]: y.ravel()}, np.zeros(x.size, bool)
    for bound in statistics.found.bounds:
        if (margins := _margins_at(statistics, bound, points)) is not None:
            breaking |= margins < 0
    x_labels, y_labels = (list(map(surrogate.bases[i].label, span)) for i, span in zip(numbers, spans, strict=True))
    held = [(basis.input, basis.label(basis.middle)) for i, basis in enumerate(surrogate.bases) if i not in numbers]
    values = surrogate.at(points).reshape(x.shape)
    return Map(pair[0], pair[1], x_labels, y_labels, values, breaking.reshape(x.shape), held, predicted=True)
