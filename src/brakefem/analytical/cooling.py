"""Heat transfer coefficients of discs and shoes in W/(m²·K), and the heat that a wheel loses to the rail.

The correlations take dry air at 300 K and 1 atm, with the usual handbook values: conductivity 0.0263 W/(m·K),
kinematic viscosity 15.89e-6 m²/s, Prandtl number 0.707. They are for forced flow, and give zero at rest.
"""

import numpy as np
from numpy.typing import ArrayLike

from brakefem.analytical._arguments import Floats, not_negative, positive
from brakefem.analytical._constants import KM_PER_HOUR

_AIR_CONDUCTIVITY = 0.0263
_AIR_VISCOSITY = 15.89e-6
_AIR_PRANDTL = 0.707
_TURBULENT = 2.4e5
"""The Reynolds number at which the flow over a disc turns turbulent."""


def disc_convection(speed: ArrayLike, diameter: ArrayLike) -> Floats:
    """Coefficient on a disc in the air stream of a vehicle at `speed`: Nu = 0.70·Re^0.55, or 0.04·Re^0.8 above 2.4e5.

    Nu and Re are on the diameter, for air at 300 K (k = 0.0263 W/(m·K), ν = 15.89e-6 m²/s).

    The two laws differ by 26 % at 2.4e5. So the turbulent one takes over gradually, from there to twice that.

    Source: Limpert, as quoted by others; the transition is assumed. Range: a disc open to the stream.

    >>> print(disc_convection(30, 0.64).round())
    121.0
    """
    length = positive("diameter", diameter)
    reynolds = not_negative("speed", speed) * length / _AIR_VISCOSITY
    share = np.clip(reynolds / _TURBULENT - 1, 0, 1)
    return ((1 - share) * 0.70 * reynolds**0.55 + share * 0.04 * reynolds**0.8) * _AIR_CONDUCTIVITY / length


def vane_convection(air_speed: ArrayLike, length: ArrayLike, hydraulic_diameter: ArrayLike) -> Floats:
    """Coefficient in a passage of a ventilated disc: Nu = 0.023·(1 + (d/l)^0.67)·Re^0.8·Pr^0.33.

    `air_speed` is that in the passage. Nu and Re are on the hydraulic diameter, for air at 300 K
    (k = 0.0263 W/(m·K), ν = 15.89e-6 m²/s, Pr = 0.707).

    Source: Limpert, as quoted by others. Range: turbulent flow, Re above about 1e4.

    >>> print(vane_convection(15, 0.145, 0.03).round())
    88.0
    """
    bore = positive("hydraulic_diameter", hydraulic_diameter)
    reynolds = not_negative("air_speed", air_speed) * bore / _AIR_VISCOSITY
    entrance = 1 + (bore / positive("length", length)) ** 0.67
    return 0.023 * entrance * reynolds**0.8 * _AIR_PRANDTL**0.33 * _AIR_CONDUCTIVITY / bore


def passage_convection(air_speed: ArrayLike, length: ArrayLike, hydraulic_diameter: ArrayLike) -> Floats:
    """The same at any speed: laminar to Re = 2300, `vane_convection` from 1e4, and a straight line in Re between.

    The laminar law is Nu = 1.86·(Re·Pr·d/l)^(1/3), for a flow that is still developing.

    Source: Sieder and Tate, as Limpert uses it, and Gnielinski's rule for the transition. Range: a smooth passage.

    >>> print(passage_convection([1, 3, 15], 0.145, 0.03).round())
    [11. 23. 88.]
    """
    bore = positive("hydraulic_diameter", hydraulic_diameter)
    reynolds = not_negative("air_speed", air_speed) * bore / _AIR_VISCOSITY
    graetz = np.minimum(reynolds, 2300) * _AIR_PRANDTL * bore / positive("length", length)
    turbulent = vane_convection(np.maximum(reynolds, 1e4) * _AIR_VISCOSITY / bore, length, bore)
    share = np.clip((reynolds - 2300) / (1e4 - 2300), 0, 1)
    return (1 - share) * 1.86 * np.cbrt(graetz) * _AIR_CONDUCTIVITY / bore + share * turbulent


def rotating_disc_convection(angular_speed: ArrayLike, radius: ArrayLike) -> Floats:
    """Mean coefficient on a disc that spins in still air: Nu = 0.33·Re^0.5 up to Re = 2.4e5.

    Beyond that the edge is turbulent and the middle stays laminar: Nu = 0.015·Re^0.8 − 141·(2.4e5/Re)^0.5.

    `angular_speed` is in rad/s. Nu = hR/k and Re = ωR²/ν, for air at 300 K (k = 0.0263 W/(m·K), ν = 15.89e-6 m²/s).

    Source: typical textbook values for each flow, averaged here over the face. Range: a free disc, as on a rig.

    >>> print(rotating_disc_convection(100, 0.32).round())
    48.0
    """
    length = positive("radius", radius)
    reynolds = not_negative("angular_speed", angular_speed) * length**2 / _AIR_VISCOSITY
    middle = np.minimum(reynolds, _TURBULENT)  # the Reynolds number at the edge of the laminar part
    laminar_radius = np.sqrt(_TURBULENT / np.maximum(reynolds, _TURBULENT))  # as a share of the disc's
    nusselt = 0.015 * reynolds**0.8 + (0.33 * middle**0.5 - 0.015 * middle**0.8) * laminar_radius
    return nusselt * _AIR_CONDUCTIVITY / length


def shoe_convection(speed: ArrayLike) -> Floats:
    """Coefficient on a brake shoe of a vehicle at `speed` in m/s: h = 16.7·(1 + 0.6·√V), V in km/h.

    Source: Galai 1999. Range: empirical; used there from rest to 130 km/h.

    >>> print(shoe_convection([0, 100 / 3.6]).round(1))
    [ 16.7 116.9]
    """
    return 16.7 * (1 + 0.6 * np.sqrt(not_negative("speed", speed) / KM_PER_HOUR))


def rail_chill(speed: ArrayLike, *, effusivity: ArrayLike, patch_width: ArrayLike, patch_length: ArrayLike) -> Floats:
    """Conductance G = w·e·√(L·v/π) in W/K from a rolling wheel's tread to the rail. `patch_length` is along the rail.

    Source: two half-spaces that touch for the time L/v. Range: an upper estimate, for perfect contact of like steels.

    >>> print(rail_chill(20, effusivity=12_700, patch_width=0.012, patch_length=0.014).round(1))
    45.5
    """
    swept = positive("patch_length", patch_length) * not_negative("speed", speed)
    return positive("patch_width", patch_width) * positive("effusivity", effusivity) * np.sqrt(swept / np.pi)
