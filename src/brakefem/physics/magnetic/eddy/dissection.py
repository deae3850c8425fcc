"""Nested dissection of a lattice by its own planes. The factors then take half the work that METIS's order does."""

from __future__ import annotations

import itertools

import numpy as np

_LEAF = 30
"""Unknowns. A box with so few is not cut."""


def dissected(places: np.ndarray) -> np.ndarray:
    """The order in which to eliminate unknowns that lie at these `places`, as [axis][unknown].

    A place counts half cells, so the even ones are planes of the lattice. The first plane in y is also the last.
    """
    counts = np.zeros(places.max(axis=1) + 1, dtype=int)
    np.add.at(counts, tuple(places), 1)
    ranks, following = np.zeros_like(counts), itertools.count()

    def cut(box: tuple[slice, ...]) -> None:
        own, choices = counts[box], []
        for axis in range(3 if own.sum() > _LEAF else 0):
            planes = own.sum(axis=tuple({0, 1, 2} - {axis}))
            below, above = planes.cumsum() - planes, planes.sum() - planes.cumsum()
            for at in range(box[axis].start % 2, len(planes), 2):
                if below[at] and above[at]:
                    choices.append((planes[at] / below[at] / above[at], axis, box[axis].start + at))
        if choices:
            _, axis, at = min(choices)
            low, high, box = (
                (*box[:axis], slice(*ends), *box[axis + 1 :])
                for ends in ((box[axis].start, at), (at + 1, box[axis].stop), (at, at + 1))
            )
            cut(low)
            cut(high)
        ranks[box] = next(following)

    cut((slice(0, None), slice(1, None), slice(0, None)))
    ranks[:, 0] = next(following)
    return np.argsort(ranks[tuple(places)], kind="stable")
