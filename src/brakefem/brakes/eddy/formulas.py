"""The closed form for low speeds: a thin sheet whose currents leave the poles' field as it is."""

from __future__ import annotations

import math

import numpy as np

from brakefem.analytical.eddy import sheet_factor
from brakefem.brakes.eddy.remarks import rpm
from brakefem.case.eddy.case import EddyCase
from brakefem.case.eddy.duty import Speeds
from brakefem.case.magnetic import magnetisation
from brakefem.materials.magnetisation import MU_0
from brakefem.postprocess.omissions import Omission, judged
from brakefem.postprocess.outcome import Formula

METHOD = "thin sheet at low speed"
_HARMONICS = 2000


def damping(case: EddyCase) -> float | None:
    """Torque over speed, σ·t·r²·A·Σ K·B²/2, over the harmonics of the poles unrolled at their mean radius.

    K is Russell and Norsworthy's factor, and B is in the middle of the sheet. Iron is ideal, and mirrors the poles.
    A magnetic disc keeps the flux from passing through, and has no such form.
    """
    poles, disc, radius = case.poles, case.disc, case.poles.mean_radius
    material = case.material(disc.material)
    if not magnetisation(material).is_vacuum:
        return None
    count = 2 if poles.all_round and poles.alternate else poles.in_sector
    period = 2 * math.pi * radius * count / poles.count
    k, places = 2 * np.pi / period * np.arange(1, _HARMONICS), np.arange(count)
    phases = np.exp(1j * np.outer(k, places) * poles.angle * radius) @ (-1.0 if poles.alternate else 1.0) ** places
    wave = 4 / period / k * np.abs(np.sin(k * poles.mean_width / 2) * phases)

    shared = poles.sides == 2 and not disc.backing  # the middle plane then represents iron
    depth, behind = poles.gap + disc.thickness / (1 + shared), bool(disc.backing) or shared
    middle = (poles.gap + depth) / 2
    wave *= np.exp(-k * middle) + behind * np.exp(-k * (2 * depth - middle))
    if case.coil:
        wave *= MU_0 * k * case.coil.turns * case.coil.current / (1 - behind * np.exp(-2 * k * depth))
    else:
        backed, fall = bool(poles.backing) or poles.yoke, np.exp(-k * poles.height)
        wave *= (poles.remanence or 0.0) * (1 - fall) * (1 + backed * fall) / 2
        wave /= 1 - behind * backed * (fall * np.exp(-k * depth)) ** 2

    length = case.covered_length
    overhang = ((disc.outer_diameter - disc.inner_diameter) / 2 - length) / 2
    conductance = (material.electrical_conductivity or 0.0) * case.cold_conductance * (depth - poles.gap) * poles.sides
    squares = float(sheet_factor(k * length / 2, k * overhang) @ wave**2 / 2)
    return conductance * radius**2 * 2 * math.pi * radius * length * squares


def slowest(duty: Speeds) -> float:
    return min(speed for speed in duty.speed if speed)


def formulas(case: EddyCase) -> list[Formula]:
    if not isinstance(case.duty, Speeds) or (slope := damping(case)) is None:
        return []
    omission = Omission.unknown("the currents' own field and the flux that fringes at the poles' radial ends")
    return [judged(METHOD, "torque", "N*m", slope * slowest(case.duty), [omission], [f"at {rpm(slowest(case.duty))}"])]
