"""A drum and its shoes as cooled walls, and the published methods for them."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from brakefem import analytical
from brakefem.analytical.cooled_wall import CooledWall
from brakefem.brakes.friction.cooled import Body, slices, strip_count, strips, web_of
from brakefem.brakes.friction.formulas import FormulaSheet
from brakefem.brakes.friction.pair import FrictionPair, diffusivity
from brakefem.brakes.friction.rotor import RotorCooling
from brakefem.case.drum import DrumCase
from brakefem.inputs.drawings.outline import revolved_area
from brakefem.postprocess.omissions import Omission
from brakefem.sections.drum import DrumShape

BACK_DOUBT = 0.5
"""Assumed, of the back's effect. It meets the ring round a corner, and so is only roughly a fin."""


def ring_sizes(shape: DrumShape) -> tuple[float, float]:
    """The volume of the ring, and its area that is open to the air."""
    (volume,), (surface,) = slices(shape.outline, np.array([shape.root, shape.outline.radii[1] + 1e-3]), 0.0)
    enclosed = revolved_area(shape.enclosed[shape.enclosed.real > shape.root])
    return float(volume) * shape.fills.get("ring", 1), (float(surface) - enclosed) * shape.cooled


def _ring(case: DrumCase, pair: FrictionPair, cooling: RotorCooling) -> Body:
    """A flat wall of the ring's depth and volume, cooled outside. The back is a fin at its end, cooled on one side."""
    shape, cold, band = case.drum.shape, pair.cold(pair.body), case.shoe.width
    volume, surface = ring_sizes(shape)
    area = max(volume / pair.wall, pair.area)
    width = band * area / pair.area
    count = strip_count(width, band)
    end = 1 - min(max((case.drum.width - band) / 2 - case.shoe.offset, 0), width - band) / width
    capacity = cold["density"] * cold["specific_heat"]
    wall = CooledWall(area, pair.wall, width, strips(count, end - band / width, end), cold["conductivity"], capacity)
    if shape.root:
        web = web_of(shape.outline, shape.root, shape.outline.radii[0] + 1e-6, cold)
        web = replace(web, volumes=web.volumes * shape.fills.get("hub", 1), surfaces=web.surfaces / 2)
        wall = replace(wall, web=web, joint=strips(count, 0, min(web.volumes[0] / web.length / area, 1)))
    return Body(wall, pair.body, np.full(count, area / count), surface, 0.0, cooling.outside)


def _shoes(case: DrumCase, pair: FrictionPair, cooling: RotorCooling) -> Body:
    shoe, cold, area = case.shoe, pair.cold(pair.lining), pair.coverage * pair.area
    capacity = cold["density"] * cold["specific_heat"]
    wall = CooledWall(area, shoe.thickness, shoe.width, np.ones(1), cold["conductivity"], capacity)
    sides = 2 * area * shoe.thickness / shoe.width
    return Body(wall, pair.lining, area * wall.heated, area, sides, cooling.lining or cooling.outside)


def empty_sheet(case: DrumCase, pair: FrictionPair, cooling: RotorCooling) -> FormulaSheet:
    """A curved wall's face differs from a flat one's by about the depth that heat reaches, over the diameter."""
    shape = "the spread beside the shoes" + " and into the back" * bool(case.drum.shape.root)
    sheet = FormulaSheet(pair, _ring(case, pair, cooling), _shoes(case, pair, cooling), shape)
    reach = math.sqrt(diffusivity(pair.cold(pair.body)) * pair.timeline.hardest.duration)
    sheet.own.append(Omission("the drum's curve", doubt=min(0.8 * reach, pair.wall) / case.drum.diameter))
    return sheet


def add_formulas(case: DrumCase, sheet: FormulaSheet) -> None:
    pair, rotor = sheet.pair, sheet.rotor

    def of_back(place: str) -> list[Omission]:
        if not case.drum.shape.root:
            return []
        return [
            Omission("the real back", doubt=BACK_DOUBT * abs(rotor.effect_of(replace(rotor.wall, web=None), place)))
        ]

    flux = (1 - pair.share) * pair.starting_flux
    peak = float(analytical.hasselgruber_peak(flux, pair.timeline.hardest.duration, pair.effusivity(pair.body)))
    omissions = [*sheet.of_stop(peak, 1 - pair.share, "the finite wall"), *sheet.beyond_slab()]
    sheet.add("half-space", "peak_rise", peak, omissions, f"Fo = {pair.fourier(pair.body, pair.wall):.2g}")
    sheet.half_space("half-space", flux)
    sheet.slab()
    sheet.lumped("mean", of_back("mean"))
    sheet.train_energy()
    what = "the ring as a wall, heated on the shoe's width" + ", with the back as a fin" * bool(case.drum.shape.root)
    sheet.cooled_wall("cooled-ring", what, of_back("face"))
