"""What the field's solve takes for granted: that the disc holds together, and the coils and magnets stay cool."""

from __future__ import annotations

import math

import numpy as np

from brakefem.brakes.eddy.mesh import layers_of
from brakefem.brakes.eddy.remarks import rpm
from brakefem.case.eddy.case import EddyCase
from brakefem.case.winding import HOT_WIRE
from brakefem.inputs.schema.quantities import ZERO_CELSIUS

SOFT, MILD, DENSEST, POISSON = 70e6, 235e6, 8930.0, 0.33
"""Assumed, where a material lacks them: the yield stress of annealed copper or aluminium and of mild steel in Pa, and
the density of copper."""
COIL_RISE, COIL_LAG = 130.0, 1000.0
"""K that enamel of class F takes, which a third of `HOT_WIRE` is assumed to give in the end. By copper's heat capacity
the time constant is then so many seconds."""
MAGNET_LAG = 300.0
"""The magnets are assumed to follow the mean of the air and the disc, so many seconds behind."""


def spin_faults(case: EddyCase) -> list[str]:
    """The hoop stress at the bore of a spinning ring (Timoshenko and Goodier). A backing carries the conductor too."""
    layers, disc = layers_of(case), case.disc
    carrier, material = layers[-1], case.material(layers[-1].material)
    mass = sum((case.material(one.material).density or DENSEST) * (one.high - one.low) for one in layers)
    squares = (3 + POISSON) * disc.outer_diameter**2 + (1 - POISSON) * disc.inner_diameter**2
    stress = mass / (carrier.high - carrier.low) * case.top_speed**2 * squares / (16 if disc.inner_diameter else 32)
    strength = SOFT if case.is_bright(carrier.material) else MILD
    strength = material.yield_stress(case.start_temperature) if material.yield_stress else strength
    if stress <= strength:
        return []
    return [
        f"At {rpm(case.top_speed)} the disc's own mass stresses it to {stress / 1e6:.0f} MPa, and it yields at "
        f"{'' if material.yield_stress else 'an assumed '}{strength / 1e6:.0f} MPa. It may burst. Turn it slower, or "
        f"give the yield_stress of a stronger {carrier.material} under [materials]."
    ]


def _highest_lagging(spans: np.ndarray, values: np.ndarray, start: float, lag: float) -> float:
    """Of a lump that follows `values`, each of which lasts for its span."""
    highest = now = start
    for span, value in zip(spans.tolist(), values.tolist(), strict=True):
        now = value + (now - value) * math.exp(-span / lag)
        highest = max(highest, now)
    return highest


def warm_coil_faults(case: EddyCase, spans: np.ndarray, shares: np.ndarray) -> list[str]:
    """`shares` are those of the full torque, which goes with the square of the current, as the coil's loss does."""
    if not case.coil or case.coil.density > HOT_WIRE:
        return []
    rise = _highest_lagging(spans, COIL_RISE * (3 * case.coil.density / HOT_WIRE) ** 2 * shares, 0.0, COIL_LAG)
    return [
        f"At {case.coil.density / 1e6:.3g} A/mm² this duty would warm the coils by roughly {rise:.0f} K, and their "
        f"enamel takes {COIL_RISE:.0f} K. Their warming is not solved. Use thicker wire, or shorten the duty."
    ] * (rise > COIL_RISE)


def warm_magnet_faults(case: EddyCase, spans: np.ndarray, disc: np.ndarray) -> list[str]:
    """`disc` is its mean temperature in K."""
    hottest = _highest_lagging(spans, (case.ambient + disc) / 2, case.ambient, MAGNET_LAG)
    return [
        f"The magnets may reach roughly {hottest - ZERO_CELSIUS:.0f} °C, and so weaken for good. Cool the brake, or "
        "give the poles.rated_temperature of a hotter grade, and its remanence at that temperature."
    ] * bool(case.poles.remanence and hottest > case.poles.rated_temperature)
