"""A wheel's tread as a track under its shoes."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from brakefem.brakes.friction.rotor import Passage
from brakefem.brakes.tread.parts import section_of
from brakefem.case.tread import TreadCase
from brakefem.meshes.mesh import ON
from brakefem.physics.heat.ripple.track import Track


def passage_of(case: TreadCase) -> Passage:
    """The shoes of one holder are one arc."""
    wheel, holders = case.wheel, case.shoe.holder_count
    track = Track(
        origin=(wheel.tread_radius(0.0), 0.0),
        along=(-wheel.cone, 1.0),
        inward=(-1.0, 0.0),
        face=wheel.tread,
        wall=wheel.tread_radius(sum(case.band) / 2) - section_of(case).rim_bore,
        sides=[case.band],
        middles=2 * math.pi * np.arange(holders) / holders,
        halves=lambda x: np.full((len(x), holders), math.pi * min(case.coverage, 1.0) / holders),
    )
    if shape := wheel.shape:  # the ripple is too shallow to notice that the tread is curved
        (start, end), radii = case.band, shape.tread_radius(np.array(case.band))
        slope = float(radii[1] - radii[0]) / (end - start)

        def surface(x: np.ndarray) -> np.ndarray:
            return np.c_[shape.point(x).real, shape.point(x).imag]

        def placing(points: np.ndarray) -> np.ndarray:
            x = shape.sense * (points[:, 1] - shape.back)
            depths = shape.tread_radius(x) - points[:, 0]
            return np.array([x, np.where(np.abs(depths) < ON, 0, depths)])

        origin = (float(radii[0]) - slope * start, 0.0)
        track = replace(track, origin=origin, along=(slope, 1.0), surfaces=[surface], placing=placing)
    return Passage(track, across="offset", datum=sum(case.shoe_span) / 2)
