"""Lines and arcs, and how any other curve is turned into them."""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

STRAIGHT = 1e-6
"""A bulge below this is none: the arc would leave its chord by a millionth of its length."""
WIDEST_BULGE = 0.6
"""Arcs span about 120 degrees at most, so that three points fix each well."""
KINK = math.radians(20)
"""Where a row of points turns by more than this at once, it has a corner."""


class Edge(NamedTuple):
    """A line, or an arc that turns left by 4·atan(`bulge`)."""

    start: complex
    end: complex
    bulge: float = 0.0

    @classmethod
    def through(cls, start: complex, middle: complex, end: complex) -> Edge:
        bulge = math.tan(cmath.phase((end - middle) / (middle - start)) / 2)
        return cls(start, end, bulge if abs(bulge) > STRAIGHT else 0.0)

    @property
    def turn(self) -> float:
        return 4 * math.atan(self.bulge)

    @property
    def length(self) -> float:
        return abs(self.end - self.start) / float(np.sinc(self.turn / 2 / math.pi))

    @property
    def middle(self) -> complex:
        return (self.start + self.end) / 2 - 0.5j * self.bulge * (self.end - self.start)

    @property
    def centre(self) -> complex:
        """Of an arc."""
        return self.start + (self.end - self.start) * (0.5 + 0.25j * (1 / self.bulge - self.bulge))

    def at(self, shares: np.ndarray) -> np.ndarray:
        """The points at these shares of its length."""
        half = self.turn / 2
        chords = shares * np.sinc(half * shares / np.pi) / np.sinc(half / np.pi)
        return np.asarray(self.start + (self.end - self.start) * chords * np.exp(1j * half * (shares - 1)))

    def nearest(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For each point, the share of the length at which the edge comes nearest, and how near."""
        chord = self.end - self.start
        if self.bulge:
            shares = 0.5 + np.angle((points - self.centre) / (self.middle - self.centre)) / self.turn
        else:
            shares = ((points - self.start) / chord).real
        shares = np.clip(shares, 0, 1)
        return shares, np.abs(self.at(shares) - points)

    def cut(self, shares: Sequence[float]) -> list[Edge]:
        """Its pieces between rising shares of its length."""
        places = [0.0, *shares, 1.0]
        ends = [self.start, *self.at(np.array(shares, dtype=float)).tolist(), self.end]
        return [
            Edge(ends[i], ends[i + 1], math.tan(self.turn * (places[i + 1] - places[i]) / 4))
            for i in range(len(shares) + 1)
        ]

    def backwards(self) -> Edge:
        return Edge(self.end, self.start, -self.bulge)

    def trace(self, sag: float) -> np.ndarray:
        """Points from its start up to but without its end, whose chords leave it by `sag` at most."""
        if not self.bulge:
            return np.array([self.start])
        count = max(math.ceil(math.sqrt(self.length * abs(self.turn) / 8 / sag)), 2)
        return self.at(np.arange(count) / count)


def fitted(points: np.ndarray, tolerance: float, *, chords: bool = False) -> list[Edge]:
    """Few lines and arcs that pass within `tolerance` of a row of points, and with `chords` of the lines between."""
    points = points[np.r_[True, np.abs(np.diff(points)) > 1e-4 * tolerance]]
    steps = np.diff(points)
    corners = [*(np.flatnonzero(np.abs(np.angle(steps[1:] / steps[:-1])) > KINK) + 1).tolist(), len(points) - 1]

    def spanning(first: int, last: int) -> Edge | None:
        some = points[first : last + 1]
        start, middle, end = (complex(some[i]) for i in (0, len(some) // 2, -1))
        if len({start, middle, end}) < 3:
            return None
        edge, tried = Edge.through(start, middle, end), np.r_[some, (some[1:] + some[:-1]) / 2] if chords else some
        return edge if abs(edge.bulge) <= WIDEST_BULGE and edge.nearest(tried)[1].max() <= tolerance else None

    edges, first = [], 0
    for corner in corners:
        while first < corner:
            good, bad, best = first + 1, corner + 1, Edge(complex(points[first]), complex(points[first + 1]))
            while bad - good > 1:  # twice as far until that fails, and then halfway between
                trial = min(2 * good - first, corner) if bad > corner else (good + bad) // 2
                good, bad, best = (trial, bad, edge) if (edge := spanning(first, trial)) else (good, trial, best)
            edges.append(best)
            first = good
    return edges


def rounded(corners: Sequence[complex], radii: Sequence[float]) -> list[Edge]:
    """A closed polygon with a fillet at each corner. Raises `NoRoom` where two fillets overlap."""
    points, count = np.array(corners), len(corners)
    ahead = np.roll(points, -1) - points
    turns = np.angle(ahead / np.roll(ahead, 1))
    reaches = np.array(radii) * np.abs(np.tan(turns / 2))
    left = np.abs(ahead) - reaches - np.roll(reaches, -1)
    if left.min() < -1e-9:
        side = int(left.argmin())
        raise NoRoom(side if reaches[side] > reaches[(side + 1) % count] else (side + 1) % count)
    ways, edges = ahead / np.abs(ahead), []
    for i in range(count):
        before, after = complex(points[i] - reaches[i] * ways[i - 1]), complex(points[i] + reaches[i] * ways[i])
        if reaches[i] > 1e-9:
            fillet = Edge(before, after, math.tan(turns[i] / 4))
            edges += fillet.cut([0.5]) if abs(fillet.bulge) > WIDEST_BULGE else [fillet]
        if left[i] > 1e-9:
            edges.append(Edge(after, complex(after + left[i] * ways[i])))
    return edges


class NoRoom(ValueError):
    """The fillet at the polygon's `corner` is longer than a side."""

    def __init__(self, corner: int) -> None:
        super().__init__(corner)
        self.corner = corner


def where(point: complex) -> str:
    """A point, for a message."""
    return f"radius {round(point.real * 1e3, 3) + 0:.6g} mm, axial {round(point.imag * 1e3, 3) + 0:.6g} mm"
