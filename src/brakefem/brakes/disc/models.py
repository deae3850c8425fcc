"""The ways to mesh a disc: as a section or a sector, and each in blocks if it is plain, or else on its outline."""

from __future__ import annotations

from functools import partial

from brakefem.brakes.disc import sector
from brakefem.brakes.disc.measures import DiscMeasures, section_measures
from brakefem.brakes.disc.mesh import section_mesh, section_unknowns
from brakefem.brakes.disc.outlined import outlined_mesh, outlined_unknowns, pitch_measures
from brakefem.brakes.friction.meshing import Discretisation
from brakefem.case.disc import DiscCase

MOST_REFINED = 60_000
"""Unknowns of a pitch beyond which refinement, once it has an estimate, ends. They take about three minutes."""


def discretisation_of(case: DiscCase) -> Discretisation[DiscCase]:
    plain, levels = case.disc.is_plain, sector.sector_resolution
    if case.model_kind != "sector":
        if plain:
            return Discretisation(section_unknowns, section_mesh)
        return Discretisation(partial(outlined_unknowns, 2), partial(outlined_mesh, 2), simplices=True)
    if plain:
        return Discretisation(sector.sector_unknowns, sector.sector_mesh, 3, levels, coarsening=sector.coarsening(case))
    unknowns, mesh = partial(outlined_unknowns, 3), partial(outlined_mesh, 3)
    return Discretisation(unknowns, mesh, 3, levels, MOST_REFINED, simplices=True)


def measures_of(case: DiscCase) -> DiscMeasures:
    if case.model_kind != "sector":
        return section_measures(case)
    return sector.sector_measures(case) if case.disc.is_plain else pitch_measures(case)
