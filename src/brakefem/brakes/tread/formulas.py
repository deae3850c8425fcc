"""The published methods for a wheel and its shoes."""

from __future__ import annotations

import math

import numpy as np

from brakefem import analytical
from brakefem.brakes.friction.formulas import FormulaSheet
from brakefem.brakes.friction.omissions import Effects
from brakefem.brakes.friction.pair import FrictionPair, diffusivity
from brakefem.brakes.tread import parts
from brakefem.brakes.tread.wall import rim_of, shoes_of
from brakefem.case.tread import TreadCase
from brakefem.postprocess.omissions import Omission

CURVED = 0.95
"""The curve alone makes a wall of a rim's volume about so much narrower than the rim."""


def ehlers_share(case: TreadCase, pair: FrictionPair) -> float:
    """The wheel's share as the method takes it: under a shoe that covers the whole tread, unless it is given."""
    if not isinstance(pair.given_share, str):
        return 1 - pair.given_share
    factor = analytical.finite_shoe_factor(pair.fourier(pair.lining, case.shoe.thickness))
    return 1 - float(
        analytical.effusivity_share(pair.effusivity(pair.lining), pair.effusivity(pair.body), finite_shoe_factor=factor)
    )


def _curvature(case: TreadCase, pair: FrictionPair, cold: dict[str, float], thickness: float) -> float:
    """The share by which a curved wall's face differs from a flat one's: the depth that heat reaches, over 2·R."""
    reach = math.sqrt(diffusivity(cold) * (pair.timeline.applications[-1].end - pair.timeline.applications[0].start))
    return min(0.8 * reach, thickness) / (2 * case.wheel.radius)


def _of_flange(case: TreadCase, sheet: FormulaSheet) -> Omission:
    """The wall lays flange and cone out flat, further from the shoe than they are. On a worn rim that is much metal."""
    further = max(sheet.rotor.wall.width / (CURVED * case.wheel.rim_width) - 1, 0)
    spread = max(sheet.section.size, 0) / (1 + max(sheet.section.size, 0))
    return Omission("the real flange", doubt=further * spread * sheet.rotor.drop_across())


def _shoe_slab(case: TreadCase, sheet: FormulaSheet) -> None:
    pair, timeline, solved = sheet.pair, sheet.pair.timeline, sheet.rotor.solved
    speeds = timeline.speed.at(np.linspace(0, timeline.end, 200))
    cooling = float(parts.shoe_convection(case, timeline).at(speeds).mean())
    peak, curve = sheet.slab_peak(pair.lining, case.shoe.thickness, pair.share / (pair.coverage * pair.area), cooling)
    sheet.draw("shoe_peak_rise", "slab", curve)
    shoes = Effects(
        pair, shoes_of(case, pair), sheet.rotor.response, pair.share, None if solved is None else 1 - solved
    )
    omissions = [
        shoes.of_cooling("face", peak, "radiation and the sides" if case.cooling.emissivity else "the sides"),
        Omission("the shoe's curve", _curvature(case, pair, pair.cold(pair.lining), case.shoe.thickness)),
        shoes.of_properties(),
        *shoes.of_the_rest(),
    ]
    if solved is not None:  # the shoe then follows the tread
        doubt = sum(one.doubt for one in sheet.of_means())
        omissions.append(Omission("the tread's hotter middle", -sheet.rotor.unevenness(), doubt))
    back = f"cooled at {cooling:.0f} W/(m²·K)" if cooling else "insulated"
    note = f"a flat shoe that takes {100 * pair.share:.3g} % of the heat, its back {back}"
    sheet.add("slab", "shoe_peak_rise", peak, omissions, note)


def empty_sheet(case: TreadCase, pair: FrictionPair) -> FormulaSheet:
    sheet = FormulaSheet(pair, rim_of(case, pair), shoes_of(case, pair), "the spread into the rim and the web")
    sheet.own.append(Omission("the tread's curve", doubt=_curvature(case, pair, pair.cold(pair.body), pair.wall / 8)))
    return sheet


def add_formulas(case: TreadCase, sheet: FormulaSheet) -> None:
    pair = sheet.pair
    share, duration = ehlers_share(case, pair), pair.timeline.hardest.duration
    flux = share * pair.starting_flux
    peak = float(analytical.half_space_rise(duration / 2, flux=flux, duration=duration, **pair.cold(pair.body)))
    omissions = [*sheet.of_stop(peak, share, "that the rim is no half-space"), *sheet.beyond_slab()]
    sheet.add("ehlers", "peak_rise", peak, omissions, f"Fo = {pair.fourier(pair.body, pair.wall):.2g}")
    sheet.half_space("Ehlers", flux)
    sheet.slab()
    _shoe_slab(case, sheet)
    sheet.lumped("whole")
    sheet.train_energy()
    what = "the rim as a wall, heated on the shoe's width, with the web and hub as a fin"
    sheet.cooled_wall("cooled-rim", what, [_of_flange(case, sheet)])
