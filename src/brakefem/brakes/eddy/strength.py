"""What the field's solve takes for granted: that the disc holds together, and the magnets stay cool."""

from __future__ import annotations

import numpy as np

from brakefem.brakes.eddy.mesh import layers_of
from brakefem.brakes.eddy.remarks import rpm
from brakefem.case.eddy.case import EddyCase
from brakefem.case.winding import highest_lagging
from brakefem.inputs.curves import Curve
from brakefem.inputs.schema.quantities import ZERO_CELSIUS

SOFT, MILD, DENSEST, POISSON = 70e6, 235e6, 8930.0, 0.33
"""Assumed, where a material lacks them: the yield stress of annealed copper or aluminium and of mild steel in Pa, and
the density of copper."""
MAGNET_LAG = 300.0
"""The magnets are assumed to follow the mean of the air and the disc, so many seconds behind."""


def spin_faults(case: EddyCase, history: np.ndarray | None = None) -> list[str]:
    """The hoop stress at the bore of a spinning ring (Timoshenko and Goodier). A backing carries the conductor too.

    It is judged along a `history` of the speed and the mean temperature, or else at the top speed and cold.
    """
    cold = getattr(case.duty, "temperature", case.start_temperature)
    spins, kelvin = np.array([[case.top_speed], [cold]]) if history is None else history
    layers, disc = layers_of(case), case.disc
    carrier, material = layers[-1], case.material(layers[-1].material)
    mass = sum((case.material(one.material).density or DENSEST) * (one.high - one.low) for one in layers)
    squares = (3 + POISSON) * disc.outer_diameter**2 + (1 - POISSON) * disc.inner_diameter**2
    stresses = mass / (carrier.high - carrier.low) * spins**2 * squares / (16 if disc.inner_diameter else 32)
    strengths = (material.yield_stress or Curve.constant(SOFT if case.is_bright(carrier.material) else MILD)).at(kelvin)
    worst = int((stresses / strengths).argmax())
    stress, strength = stresses[worst], strengths[worst]
    if stress <= strength:
        return []
    return [
        f"At {rpm(spins[worst])} the disc's own mass stresses it to {stress / 1e6:.0f} MPa, and it yields at "
        f"{'' if material.yield_stress else 'an assumed '}{strength / 1e6:.0f} MPa. It may burst. Turn it slower, or "
        f"give the yield_stress of a stronger {carrier.material} under [materials]."
    ]


def warm_magnet_faults(case: EddyCase, spans: np.ndarray, disc: np.ndarray) -> list[str]:
    """`disc` is its mean temperature in K."""
    hottest = highest_lagging(spans, (case.ambient + disc) / 2, case.start_temperature, MAGNET_LAG)
    return [
        f"The magnets may reach roughly {hottest - ZERO_CELSIUS:.0f} °C, and so weaken for good. Cool the brake, or "
        "give the poles.rated_temperature of a hotter grade, and its remanence at that temperature."
    ] * bool(case.poles.remanence and hottest > case.poles.rated_temperature)
