"""The ways to mesh a disc: as a section or a sector, and each in blocks if it is plain, or else on its outline."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from brakefem.brakes.disc import sector
from brakefem.brakes.disc.mesh import section_mesh, section_unknowns
from brakefem.brakes.disc.parts import pair_of
from brakefem.brakes.disc.pose import DiscMeasures, section_measures
from brakefem.brakes.friction.pair import FrictionPair
from brakefem.case.disc import DiscCase
from brakefem.meshes.mesh import Mesh
from brakefem.physics.fem.refinement import TooLarge
from brakefem.physics.heat.levels import Resolution, mesh_level, require_room, resolution

MOST_REFINED = 60_000
"""Unknowns of a pitch beyond which refinement, once it has an estimate, ends. They take about three minutes."""


@dataclass(frozen=True)
class Discretisation:
    dimension: int
    resolution: Callable[[int], Resolution]
    unknowns: Callable[[DiscCase, FrictionPair, Resolution], int]
    mesh: Callable[[DiscCase, FrictionPair, Resolution], Mesh]
    measures: Callable[[DiscCase], DiscMeasures]
    most_refined: float = math.inf
    coarsening: Callable[[DiscCase], float] = lambda _: 1.0

    def size(self, case: DiscCase, level: int) -> tuple[int, Resolution]:
        fine = self.resolution(mesh_level(level, case.solver.tolerance))
        fine = replace(fine, fineness=fine.fineness / self.coarsening(case))
        return self.unknowns(case, pair_of(case, case.timeline), fine), fine

    def at_level(self, case: DiscCase, machines: int, level: int) -> tuple[Mesh, int]:
        """The mesh and degree of a level. One that cannot fit is refused before it is meshed."""
        unknowns, fine = self.size(case, level)
        if level > 1 and unknowns > self.most_refined * machines:
            raise TooLarge("a finer solve would take many minutes; a tighter tolerance starts from a finer one")
        require_room(unknowns, self.dimension, fine.degree, level, machines)
        return self.mesh(case, pair_of(case, case.timeline), fine), fine.degree


SECTION = Discretisation(2, resolution, section_unknowns, section_mesh, section_measures)
SECTOR = Discretisation(
    3,
    sector.sector_resolution,
    sector.sector_unknowns,
    sector.sector_mesh,
    sector.sector_measures,
    coarsening=sector.coarsening,
)


def discretisation_of(case: DiscCase) -> Discretisation:
    if case.disc.is_plain:
        return SECTOR if case.model_kind == "sector" else SECTION
    from brakefem.brakes.disc.outlined import outlined_mesh, outlined_unknowns, pitch_measures

    if case.model_kind == "sector":
        unknowns, mesh = partial(outlined_unknowns, 3), partial(outlined_mesh, 3)
        return Discretisation(3, sector.sector_resolution, unknowns, mesh, pitch_measures, MOST_REFINED)
    return Discretisation(2, resolution, partial(outlined_unknowns, 2), partial(outlined_mesh, 2), section_measures)
