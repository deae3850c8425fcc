"""Ehlers' half-space: a thick body under a flux that falls linearly to zero during a stop."""

import math

import numpy as np
from numpy.typing import ArrayLike

from brakefem.analytical._arguments import Floats, at_least_one, finite, not_negative, positive

_erfc = np.vectorize(math.erfc, otypes=[float])


def starting_flux(
    speed: ArrayLike, *, mass: ArrayLike, duration: ArrayLike, area: ArrayLike, rotating_mass_factor: ArrayLike = 1.0
) -> Floats:
    """Friction flux q₀ = (1+γ)·m·v²/(t_b·A) in W/m² at the start of a stop, before pad and body share it.

    `mass` is braked by the swept `area`: π·D·(shoe width) on a wheel, both faces on a disc.

    Source: Ehlers, in Bocîi 1997 §4.1. Range: constant deceleration to rest, no running resistance.

    >>> print(starting_flux(40, mass=10_000, duration=32, area=0.25))
    2000000.0
    """
    inertia = at_least_one("rotating_mass_factor", rotating_mass_factor) * positive("mass", mass)
    return inertia * not_negative("speed", speed) ** 2 / (positive("duration", duration) * positive("area", area))


def half_space_rise(
    time: ArrayLike,
    *,
    flux: ArrayLike,
    duration: ArrayLike,
    conductivity: ArrayLike,
    density: ArrayLike,
    specific_heat: ArrayLike,
    depth: ArrayLike = 0.0,
) -> Floats:
    """Temperature rise in K at `depth` below the face, during and after a stop that starts at time 0.

    The flux into the body falls linearly from `flux` to zero over `duration`. At the face and during the stop
    ΔT = 2q₀√t/(√π·e)·(1 − 2t/3t_b), which peaks halfway, at √2 times its final value.

    Source: Ehlers, in Bocîi 1997 §4.1; after the stop by superposition, because the printed form is garbled.
    Range: constant properties, no cooling, and a wall whose Fourier number at `time` is below about 0.3.

    >>> steel = dict(conductivity=43, density=7850, specific_heat=480)
    >>> print(half_space_rise([15, 30, 60], flux=1e6, duration=30, **steel).round())
    [229. 162.  95.]
    """
    t, x = finite("time", time), not_negative("depth", depth)
    q, stop = finite("flux", flux), positive("duration", duration)
    k = positive("conductivity", conductivity)
    diffusivity = k / (positive("density", density) * positive("specific_heat", specific_heat))
    step, ramp = _step_and_ramp(t, x, diffusivity)
    _, ramp_after_stop = _step_and_ramp(t - stop, x, diffusivity)
    return q / k * (step - (ramp - ramp_after_stop) / stop)


def _step_and_ramp(time: Floats, depth: Floats, diffusivity: Floats) -> tuple[Floats, Floats]:
    """k·ΔT under a flux of 1 and under a flux of t, both from time 0."""
    reach = np.sqrt(4 * diffusivity * np.maximum(time, 0))
    z = np.minimum(depth / np.where(reach > 0, reach, np.inf), 30)  # both terms have underflowed by 30
    gauss, tail = np.exp(-(z**2)) / np.sqrt(np.pi), z * _erfc(z)
    return reach * (gauss - tail), reach * time * (2 / 3 * (1 + z**2) * gauss - (1 + 2 / 3 * z**2) * tail)
