"""The regions that a drawing's lines and arcs enclose, found by Shapely, and their borders as lines and arcs again."""

from __future__ import annotations

import itertools
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from functools import cached_property
from typing import Any, Literal

import numpy as np
import shapely

from brakefem.inputs.drawings.edges import Edge
from brakefem.inputs.drawings.outline import CLOSE, SAG, split

NEARLY_CLOSED = 0.25
"""Of a chain's length. One whose ends are closer was meant to be a contour."""
Joining = Literal["tees", "ends", "all"]
"""Edges count where they join end to end. With "tees", so do those that run from one side of a contour to another,
as the sides of a hole do. With "all", every crossing is a joint."""


class Regions:
    """`loose` are the edges that do not count, by the way of `joining`."""

    def __init__(self, edges: Sequence[Edge], size: float, joining: Joining = "ends") -> None:
        self.size, self.close = size, CLOSE * size
        edges = welded(edges, self.close)
        self.edges, self.loose = (welded(self._cut(edges), self.close), []) if joining == "all" else _pruned(edges)
        if joining == "tees":
            ends = np.array([edge[:2] for edge in self.loose], dtype=complex).ravel()
            tree = shapely.STRtree(self.lines(self.edges))
            held = ends[tree.query(shapely.points(ends.real, ends.imag), "dwithin", self.close)[0]]
            across, self.loose = _pruned(self.loose, set(held.tolist()))
            self.edges = welded(self._cut([*self.edges, *across]), self.close) if across else self.edges

    def lines(self, edges: Sequence[Edge]) -> np.ndarray:
        traces = [np.r_[edge.trace(SAG * self.size), edge.end] for edge in edges]
        return np.array([shapely.LineString(np.c_[one.real, one.imag]) for one in traces], dtype=object)

    def _cut(self, edges: Sequence[Edge]) -> list[Edge]:
        """Each edge, cut where another ends on it."""
        ends = np.array([edge[:2] for edge in edges]).ravel()
        met: dict[int, list[int]] = defaultdict(list)
        tree = shapely.STRtree(shapely.points(ends.real, ends.imag))
        for edge, end in tree.query(self.lines(edges), "dwithin", self.close).T.tolist():
            met[edge].append(end)
        return [piece for i, edge in enumerate(edges) for piece in split([edge], ends[met[i]], self.close)]

    @cached_property
    def _polygonized(self) -> tuple[Any, ...]:
        return tuple(shapely.polygonize_full(shapely.get_parts(shapely.union_all(self.lines(self.edges)))))

    @cached_property
    def faces(self) -> list[Any]:
        """Polygons, without the slivers between lines that are drawn twice."""
        return [one for one in shapely.get_parts(self._polygonized[0]) if one.area > self.close * one.length]

    def open_chains(self) -> list[Any]:
        """Lines of three or more edges that lead nowhere, but nearly close. The longest comes first."""
        loose = shapely.MultiLineString([*self.lines(self.loose), *shapely.get_parts(self._polygonized[2])])
        chains = [
            one
            for one in shapely.get_parts(shapely.line_merge(loose))
            if len(one.coords) > 3
            and 0 < np.hypot(*np.subtract(one.coords[0], one.coords[-1])) < NEARLY_CLOSED * one.length
        ]
        return sorted(chains, key=lambda one: -one.length)

    def narrowest_gap(self) -> tuple[complex, complex] | None:
        """The two free ends that lie closest together."""
        counts = Counter(end for edge in self.loose for end in edge[:2])
        ends = np.array([end for end, count in counts.items() if count == 1])
        if len(ends) < 2:
            return None
        points = shapely.points(ends.real, ends.imag)
        pairs, distances = shapely.STRtree(points).query_nearest(points, exclusive=True, return_distance=True)
        first, second = ends[pairs[:, distances.argmin()]].tolist()
        return first, second

    def border(self, ring: Any) -> list[Edge]:
        """A ring of Shapely's as lines, and as the arcs that it was traced from."""
        points = np.array(ring.coords) @ [1, 1j]
        arcs, middles = [edge for edge in self.edges if edge.bulge], (points[1:] + points[:-1]) / 2
        sources = -1 - np.arange(len(middles))
        near = shapely.STRtree(self.lines(arcs)).query_nearest(
            shapely.points(middles.real, middles.imag), max_distance=self.close / 100, all_matches=False
        )
        sources[near[0]] = near[1]
        edges = []
        for source, group in itertools.groupby(range(len(middles)), lambda i: int(sources[i])):
            steps = list(group)
            start, end = complex(points[steps[0]]), complex(points[steps[-1] + 1])
            if source >= 0:
                shares = arcs[source].nearest(np.array([start, end]))[0]
                edges.append(Edge(start, end, float(np.tan(arcs[source].turn * (shares[1] - shares[0]) / 4))))
            else:
                edges.append(Edge(start, end))
        return welded(edges, self.close / 10)


def touching(shapes: Sequence[Any]) -> list[list[int]]:
    """The numbers of the shapes that touch, directly or through others, in groups."""
    if not len(shapes):
        return []
    groups = defaultdict(list)
    for number, first in enumerate(_firsts(len(shapes), *shapely.STRtree(shapes).query(shapes, "intersects")).tolist()):
        groups[first].append(number)
    return list(groups.values())


def _firsts(count: int, some: np.ndarray, others: np.ndarray) -> np.ndarray:
    """For each of so many things, the first that pairs join it to."""
    first = np.arange(count)
    while (first[some] != first[others]).any():
        np.minimum.at(first, first[some], first[others])
        while (first != first[first]).any():
            first = first[first]
    return first


def welded(edges: Sequence[Edge], close: float) -> list[Edge]:
    """Each end moved onto the first that is `close` to it, without the edges that then vanish or appear twice."""
    points = np.array([one[:2] for one in edges], dtype=complex).ravel()
    shapes = shapely.points(points.real, points.imag)
    first = _firsts(len(points), *shapely.STRtree(shapes).query(shapes, "dwithin", close))
    between: dict[frozenset[complex], list[Edge]] = {}
    kept = []
    for one, (start, end) in zip(edges, points[first].reshape(-1, 2).tolist(), strict=True):
        alike, edge = between.setdefault(frozenset((start, end)), []), Edge(start, end, one.bulge)
        if start != end and all(abs(other.middle - edge.middle) >= 2 * close for other in alike):
            alike.append(edge)
            kept.append(edge)
    return kept


def _pruned(edges: Sequence[Edge], held: Collection[complex] = ()) -> tuple[list[Edge], list[Edge]]:
    """The edges that lead somewhere, and those that lead to a free end. The `held` ends are not free."""
    at: dict[complex, set[Edge]] = defaultdict(set)
    for edge in edges:
        at[edge.start].add(edge)
        at[edge.end].add(edge)
    loose, ends = set(), list(at)
    while ends:
        if (point := ends.pop()) not in held and len(meeting := at[point]) == 1:
            loose.add(edge := next(iter(meeting)))
            for end in edge[:2]:
                at[end].discard(edge)
                ends.append(end)
    return [edge for edge in edges if edge not in loose], [edge for edge in edges if edge in loose]
