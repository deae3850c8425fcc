"""A section made of structured blocks on a grid of lines."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

Point = tuple[float, float]


@dataclass(frozen=True)
class Span:
    """A stretch of one axis in `count` cells, each `growth` times as long as the one before."""

    start: float
    end: float
    count: int
    growth: float = 1.0

    @property
    def middle(self) -> float:
        return (self.start + self.end) / 2

    def shares(self) -> np.ndarray:
        """Where its cells end, from 0 to 1."""
        ends = np.cumsum(self.growth ** np.arange(self.count))
        return np.asarray(ends / ends[-1])


@dataclass(frozen=True)
class Side:
    """The side of a block: its middle on the grid, the axis that it faces along, and the regions on either hand."""

    u: float
    v: float
    normal: int
    before: str | None
    after: str | None

    def between(self, some: Iterable[str | None], others: Iterable[str | None]) -> bool:
        return (self.before in some and self.after in others) or (self.after in some and self.before in others)


class Blocks:
    """Draws into a gmsh model. `place` maps the grid's (u, v) to the model's (x, y), and must keep lines straight."""

    def __init__(
        self,
        model: Any,
        us: Sequence[Span],
        vs: Sequence[Span],
        place: Callable[[float, float], Point] = lambda u, v: (u, v),
    ) -> None:
        self.model, self.spans, self.place = model, (us, vs), place
        self.lines_at = [[spans[0].start, *(span.end for span in spans)] for spans in self.spans]
        self.regions: dict[str, list[int]] = defaultdict(list)
        self.boundaries: dict[str, list[int]] = defaultdict(list)
        self._points: dict[tuple[int, int], int] = {}
        self._lines: dict[tuple[int, int, int], int] = {}

    def point(self, i: int, j: int) -> int:
        if (i, j) not in self._points:
            self._points[i, j] = self.model.geo.addPoint(*self.place(self.lines_at[0][i], self.lines_at[1][j]), 0)
        return self._points[i, j]

    def line(self, i: int, j: int, axis: int) -> int:
        """The line that leaves grid point (i, j) along an axis."""
        if (i, j, axis) not in self._lines:
            tag = self.model.geo.addLine(self.point(i, j), self.point(i + 1 - axis, j + axis))
            span = self.spans[axis][j if axis else i]
            self.model.geo.mesh.setTransfiniteCurve(tag, span.count + 1, "Progression", span.growth)
            self._lines[i, j, axis] = tag
        return self._lines[i, j, axis]

    def fill(
        self, region_at: Callable[[float, float], str | None], names_of: Callable[[Side], Iterable[str]], quads: bool
    ) -> None:
        """Make a block wherever its middle is in a region, and give each side the boundary names that it has."""
        geo, (us, vs) = self.model.geo, self.spans
        grid = {(i, j): region_at(u.middle, v.middle) for i, u in enumerate(us) for j, v in enumerate(vs)}
        for (i, j), region in grid.items():
            if region is not None:
                loop = [self.line(i, j, 0), self.line(i + 1, j, 1), -self.line(i, j + 1, 0), -self.line(i, j, 1)]
                surface = geo.addPlaneSurface([geo.addCurveLoop(loop)])
                geo.mesh.setTransfiniteSurface(surface)
                if quads:
                    geo.mesh.setRecombine(2, surface)
                self.regions[region].append(surface)
        for (i, j, axis), tag in self._lines.items():
            u, v = (self.lines_at[0][i], vs[j].middle) if axis else (us[i].middle, self.lines_at[1][j])
            for name in names_of(Side(u, v, 1 - axis, grid.get((i - axis, j - 1 + axis)), grid.get((i, j)))):
                self.boundaries[name].append(tag)

    def finish(self) -> None:
        name_groups(self.model, self.model.geo, 2, self.regions, self.boundaries)


def name_groups(
    model: Any, kernel: Any, dimension: int, regions: dict[str, list[int]], boundaries: dict[str, list[int]]
) -> None:
    kernel.synchronize()
    for level, groups in ((dimension, regions), (dimension - 1, boundaries)):
        for name, tags in groups.items():
            model.addPhysicalGroup(level, tags, name=name)
