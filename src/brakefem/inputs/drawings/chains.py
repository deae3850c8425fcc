"""A drawing's lines and arcs, joined end to end by ezdxf's edgeminer."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from brakefem.inputs.drawings.edges import Edge


class Chains(NamedTuple):
    """The closed contours, the edges that lead nowhere, their free ends, and the points at which contours branch."""

    loops: list[list[Edge]]
    loose: list[list[Edge]]
    ends: list[list[complex]]
    branches: list[complex]


def chained(edges: Sequence[Edge], close: float) -> Chains:
    """Ends that are `close` meet. Contours that branch give no loops."""
    from ezdxf import edgeminer as miner
    from ezdxf.math import Vec3

    welded = _welded(edges, close)
    every = [
        miner.Edge(i, Vec3(one.start.real, one.start.imag), Vec3(one.end.real, one.end.imag), payload=one)
        for i, one in enumerate(welded)
    ]
    free = {end for end, count in _meeting(welded).items() if count == 1}
    kept, loose = every, list[Any]()
    while True:  # a chain with a free end is no part of a contour, and nor is one that led only to such chains
        chains = [list(chain) for chain in miner.find_all_simple_chains(miner.Deposit(kept))] if kept else []
        meeting = _meeting([one.payload for one in kept])
        spurs = {
            one
            for chain in chains
            if 1 in (meeting[_directed(chain[0]).start], meeting[_directed(chain[-1]).end])
            for one in chain
        }
        if not spurs:
            break
        kept, loose = [one for one in kept if one not in spurs], [*loose, *spurs]
    pieces = list(miner.Deposit(loose).find_all_networks()) if loose else []
    pieces += [{one} for one in set(loose).difference(*pieces)]  # a lone edge is no network
    stray = [[one.payload for one in piece] for piece in pieces]
    branches = [end for end, count in meeting.items() if count > 2]
    loops = [] if branches else [[_directed(one) for one in chain] for chain in chains]
    return Chains(loops, stray, [[end for one in piece for end in one[:2] if end in free] for piece in stray], branches)


def _directed(found: Any) -> Edge:
    return found.payload.backwards() if found.is_reverse else found.payload


def _meeting(edges: Sequence[Edge]) -> Counter[complex]:
    return Counter(end for one in edges for end in one[:2])


def _welded(edges: Sequence[Edge], close: float) -> list[Edge]:
    """Each end moved onto the first that is `close` to it, without the edges that then vanish or stand twice.

    edgeminer's own tolerance would take an edge that is shorter than it for a junction.
    """
    import shapely

    points = np.array([one[:2] for one in edges], dtype=complex).ravel()
    shapes = shapely.points(points.real, points.imag)
    some, others = shapely.STRtree(shapes).query(shapes, "dwithin", close)
    first = np.arange(len(points))
    while (first[some] != first[others]).any():
        np.minimum.at(first, first[some], first[others])
        while (first != first[first]).any():
            first = first[first]
    between: dict[frozenset[complex], list[Edge]] = {}
    for one, (start, end) in zip(edges, points[first].reshape(-1, 2).tolist(), strict=True):
        alike, edge = between.setdefault(frozenset((start, end)), []), Edge(start, end, one.bulge)
        if start != end and all(abs(other.middle - edge.middle) >= 2 * close for other in alike):
            alike.append(edge)
    return [edge for alike in between.values() for edge in alike]
