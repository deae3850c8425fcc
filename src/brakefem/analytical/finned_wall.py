"""A wall on straight ribs at a pitch, heated evenly on its face: a disc's cheek on its vanes.

Heat must flow along the wall to reach a rib, and crowd into its root. In the Laplace transform the wall's rise is a sum
of cosines across the pitch, each as in `cooled_wall`, and the rib's is a sum of cosines across the rib. Galerkin's
method matches the two at the root. The first term of each alone is a wall on an even layer of ribs. Properties and
coefficients are constant.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from brakefem.analytical._arguments import Complexes

WALL_TERMS, RIB_TERMS = 100, 6
"""More change the rise between two ribs by under 0.1 %."""


class FaceRises(NamedTuple):
    """For a unit flux, against s: on an even `layer` of ribs, as the real face's `mean`, and `between` two ribs."""

    layer: Complexes
    mean: Complexes
    between: Complexes


@dataclass(frozen=True)
class FinnedWall:
    """The ribs are `rib` thick and `height` high, with insulated tips. `capacity` is ρc.

    `face` is the coefficient of cooling on the face, and `passage` that on the ribs and between them.
    """

    thickness: float
    pitch: float
    rib: float
    height: float
    conductivity: float
    capacity: float
    face: float = 0.0
    passage: float = 0.0

    def transforms(self, s: Complexes) -> FaceRises:
        k, share = self.conductivity, min(self.rib / self.pitch, 1.0)
        n, j, decay_rate = np.arange(WALL_TERMS), np.arange(RIB_TERMS), self.capacity * s[:, None] / k
        fin = np.sqrt(decay_rate + 2 * self.passage / (k * self.rib) + (2 * np.pi * j / self.rib) ** 2)
        into_rib = k * fin * np.tanh(fin * self.height) - self.passage  # the wall has that cooling all over its back
        m = np.sqrt(decay_rate + (2 * np.pi * n / self.pitch) ** 2)
        decay = np.exp(-m * self.thickness)
        cosh, sinh = 1 + decay**2, 1 - decay**2
        below = k * m * (self.face + self.passage) * cosh + ((k * m) ** 2 + self.face * self.passage) * sinh
        at_face, at_back = ((k * m * cosh + other * sinh) / below for other in (self.passage, self.face))
        through = 2 * k * m * decay / below

        # The mean over the root of each cosine of the rib times each of the wall, as [j][n].
        products = (np.sinc(n * share - j[:, None]) + np.sinc(n * share + j[:, None])) / 2
        to_rib, to_wall = np.where(j, 2, 1)[:, None] * products, (np.where(n, 2, 1) * share * products).T
        matrix = np.eye(RIB_TERMS) + into_rib[:, :, None] * ((to_rib * at_back[:, None]) @ to_wall)
        root = np.linalg.solve(matrix, (into_rib * to_rib[:, 0] * through[:, :1])[:, :, None])[:, :, 0]
        drawn = through * (root @ to_wall.T)
        even = share * into_rib[:, 0] * through[:, 0] ** 2 / (1 + share * into_rib[:, 0] * at_back[:, 0])
        return FaceRises(at_face[:, 0] - even, at_face[:, 0] - drawn[:, 0], at_face[:, 0] - drawn @ (-1.0) ** n)
