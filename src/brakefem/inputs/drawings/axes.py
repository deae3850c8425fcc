"""Find the axis of a solid, from its circular edges and its inertia."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from brakefem.inputs.drawings.strokes import Stroke

POINTS_ON_EDGE = 10
"""Three fix a circle, and the others show whether the edge is one."""
SAME = 1e-3
"""Of the size, and in radians: axes this close are one."""
OFF_CENTRE, OFF_BALANCED = 0.15, 0.005
"""Of the size: how far the axis may pass the centre of mass, and how far if two moments of inertia are equal."""


class Line(NamedTuple):
    """An axis through a `point`, along a unit `direction`."""

    point: np.ndarray
    direction: np.ndarray

    @classmethod
    def of(cls, point: np.ndarray, direction: np.ndarray) -> Line:
        """Axial places are then the file's own coordinates, if the axis is parallel to one of those."""
        direction = direction * np.sign(direction[np.abs(direction).round(6).argmax()]) / np.linalg.norm(direction)
        return cls(point - (point @ direction) * direction, direction)

    def radii(self, points: np.ndarray) -> np.ndarray:
        return np.asarray(np.linalg.norm(np.cross(points - self.point, self.direction), axis=-1))

    def axials(self, points: np.ndarray) -> np.ndarray:
        return np.asarray((points - self.point) @ self.direction)

    def angles(self, points: np.ndarray) -> np.ndarray:
        first = np.cross(self.direction, np.eye(3)[np.abs(self.direction).argmin()])
        return np.asarray(
            np.arctan2(*((points - self.point) @ way for way in (np.cross(self.direction, first), first)))
        )

    def holds(self, points: np.ndarray, directions: np.ndarray, size: float) -> np.ndarray:
        """Whether other axes are this one."""
        parallel = np.linalg.norm(np.cross(directions, self.direction), axis=-1) < SAME
        return np.asarray(parallel & (self.radii(points) < SAME * size))


def _circles(edges: Sequence[Stroke]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Of the edges that are arcs, however they are stored: the centres, the normals, and length times radius."""
    points = np.array([edge for edge in edges if len(edge) == POINTS_ON_EDGE]).reshape(-1, POINTS_ON_EDGE, 3)
    first, second = points[:, 3] - points[:, 0], points[:, 6] - points[:, 0]
    normals = np.cross(first, second)
    with np.errstate(all="ignore"):
        chords = (first**2).sum(axis=1)[:, None] * second - (second**2).sum(axis=1)[:, None] * first
        centres = points[:, 0] + np.cross(chords, normals) / (2 * (normals**2).sum(axis=1))[:, None]
        normals /= np.linalg.norm(normals, axis=1)[:, None]
        radii = np.linalg.norm(points - centres[:, None], axis=2)
        heights = np.einsum("epd,ed->ep", points - centres[:, None], normals)
        lengths = np.linalg.norm(np.diff(points, axis=1), axis=2).sum(axis=1)
        arcs = (np.ptp(radii, axis=1) + np.ptp(heights, axis=1) < 1e-4 * lengths) & (radii[:, 0] < 1e3 * lengths)
    return centres[arcs], normals[arcs], (lengths * radii[:, 0])[arcs]


def axis_of(edges: Sequence[Stroke], centre: np.ndarray, inertia: np.ndarray, along: np.ndarray | None) -> Line:
    """The axis of the largest circles that lie about the `centre` of mass, or else that of the odd moment of inertia.

    A given direction `along` leaves only the place to be found.
    """
    size = float(np.linalg.norm(np.concatenate(edges) - centre, axis=1).max())
    moments, principal = np.linalg.eigh(inertia)
    gaps = np.diff(moments)
    centres, normals, weights = _circles(edges)
    offsets = np.linalg.norm(np.cross(centres - centre, normals), axis=1) / size
    left = offsets < (OFF_BALANCED if gaps.min() < 1e-3 * moments[1] else OFF_CENTRE)
    if along is not None:
        left &= np.abs(normals @ along) > 1 - SAME**2
    best, found = 0.0, Line.of(centre, principal[:, 2 * int(gaps.argmax())] if along is None else along)
    while left.any():
        line = Line.of(centres[largest := int((weights * left).argmax())], normals[largest])
        coaxial = left & line.holds(centres, normals, size)
        if (score := weights[coaxial].sum() / (offsets[largest] + OFF_BALANCED)) > best:
            best, found = score, line
        left &= ~coaxial
        left[largest] = False
    return found
