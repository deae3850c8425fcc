"""The two groups of properties that all the heat formulas are written in."""

import numpy as np
from numpy.typing import ArrayLike

from brakefem.analytical._arguments import Floats, not_negative, positive


def effusivity(conductivity: ArrayLike, density: ArrayLike, specific_heat: ArrayLike) -> Floats:
    """Thermal effusivity e = √(kρc) in W·√s/(m²·K), from W/(m·K), kg/m³ and J/(kg·K).

    Source: definition. Range: any solid.

    >>> print(effusivity(43, 7850, 480).round())
    12729.0
    """
    k, rho = positive("conductivity", conductivity), positive("density", density)
    return np.sqrt(k * rho * positive("specific_heat", specific_heat))


def fourier_number(
    time: ArrayLike, *, thickness: ArrayLike, conductivity: ArrayLike, density: ArrayLike, specific_heat: ArrayLike
) -> Floats:
    """Fo = k·t/(ρc·d²) of a wall heated on one face. Take half the thickness of a disc that is heated on both.

    Source: definition. Range: any wall; below about 0.3 its face behaves like that of a half-space.

    >>> print(fourier_number(60, thickness=0.04, conductivity=29.2, density=7330, specific_heat=753.66).round(2))
    0.2
    """
    capacity = positive("density", density) * positive("specific_heat", specific_heat)
    diffusivity = positive("conductivity", conductivity) / capacity
    return diffusivity * not_negative("time", time) / positive("thickness", thickness) ** 2
