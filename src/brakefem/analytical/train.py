"""How far a train runs in a stop, and how much energy and power its brakes take."""

import numpy as np
from numpy.typing import ArrayLike

from brakefem.analytical._arguments import Floats, at_least_one, finite, not_negative, positive, require
from brakefem.analytical._constants import GRAVITY, KM_PER_HOUR

# Pedeluq's φ from 100 to 200 km/h in steps of 10 (Bocîi 1997, tables 3.1-3.2).
_PHI_SPEEDS = np.linspace(100, 200, 11)
_PHI = (0.0648, 0.0667, 0.069, 0.0711, 0.0726, 0.0742, 0.0755, 0.0766, 0.0775, 0.0785, 0.079)
# C and D of s = C/(λ + D) at four speeds, for one vehicle and for a train (UIC 544-1; from memory, and unchecked).
BRAKED_WEIGHT_SPEEDS = tuple(speed * KM_PER_HOUR for speed in (100, 120, 140, 160))
_OF_A_VEHICLE = ((52840, 10), (83634, 19), (119179, 19), (161280, 19))
_OF_A_TRAIN = ((61300, 8.9), (91633, 11.6), (130995, 11.6), (176714, 11.6))


def running_resistance(speed: ArrayLike, *, constant: ArrayLike, linear: ArrayLike, quadratic: ArrayLike) -> Floats:
    """Running resistance R = A + B·v + C·v² in N, with A in N, B in N·s/m and C in N·s²/m².

    From coefficients for daN and km/h, multiply A by 10, B by 36 and C by 129.6.

    Source: Bocîi 1997, ch. 2-3. Range: level, straight track in still air.

    >>> print(running_resistance(100 / 3.6, constant=4620, linear=3.9 * 36, quadratic=0.0906 * 129.6).round())
    17580.0
    """
    v = not_negative("speed", speed)
    a, b, c = not_negative("constant", constant), not_negative("linear", linear), not_negative("quadratic", quadratic)
    return a + b * v + c * v**2


def braking_energy(
    speed: ArrayLike,
    *,
    mass: ArrayLike,
    rotating_mass_factor: ArrayLike = 1.0,
    distance: ArrayLike = 0.0,
    resistance: ArrayLike = 0.0,
) -> Floats:
    """Energy E = (1+γ)·m·v²/2 − S·R in J that the brakes take in a stop over `distance`, helped by `resistance` in N.

    Source: Bocîi 1997, ch. 2-3, which takes 1+γ = 1.05 and R at the starting speed.
    Range: a stop to rest on level track, with S·R no more than the kinetic energy.

    >>> energy = braking_energy(100 / 3.6, mass=456e3, rotating_mass_factor=1.05, distance=530.82, resistance=17_580)
    >>> print((energy / 1e6).round(2))  # MJ, as in Bocîi's table
    175.39
    """
    inertia = at_least_one("rotating_mass_factor", rotating_mass_factor) * positive("mass", mass)
    kinetic = inertia * not_negative("speed", speed) ** 2 / 2
    work = not_negative("distance", distance) * not_negative("resistance", resistance)
    require(work <= kinetic, "distance times resistance", work, "at most the kinetic energy")
    return kinetic - work


def absorption_coefficient(
    speed: ArrayLike,
    *,
    mass: ArrayLike,
    distance: ArrayLike,
    resistance: ArrayLike,
    rotating_mass_factor: ArrayLike = 1.0,
) -> Floats:
    """The part of the kinetic energy, that of the rotating masses included, which the brakes take.

    Source: Bocîi 1997, ch. 2-3. Range: that of `braking_energy`, from a speed above zero.

    >>> print(absorption_coefficient(20, mass=100e3, distance=400, resistance=5000))
    0.9
    """
    kinetic = braking_energy(positive("speed", speed), mass=mass, rotating_mass_factor=rotating_mass_factor)
    taken = braking_energy(
        speed, mass=mass, rotating_mass_factor=rotating_mass_factor, distance=distance, resistance=resistance
    )
    return taken / kinetic


def mean_braking_power(energy: ArrayLike, *, duration: ArrayLike, brakes: ArrayLike = 1) -> Floats:
    """Mean power E/(t_b·n) in W on each of the `brakes` (axles, discs or shoes) that share `energy`.

    Source: Bocîi 1997, ch. 2-3. Range: equal shares. At constant deceleration the starting power is twice this.

    >>> print(mean_braking_power(24e6, duration=60, brakes=4))
    100000.0
    """
    return not_negative("energy", energy) / (positive("duration", duration) * at_least_one("brakes", brakes))


def mean_braking_flux(energy: ArrayLike, *, duration: ArrayLike, area: ArrayLike, brakes: ArrayLike = 1) -> Floats:
    """Mean friction flux E/(t_b·n·S) in W/m² on each of the `brakes` that share `energy`, each with the swept `area`.

    Source: Bocîi 1997 and Bocîi 2021. Range: equal shares, spread evenly over the area.

    >>> print(mean_braking_flux(24e6, duration=60, area=0.4, brakes=4))
    250000.0
    """
    return mean_braking_power(energy, duration=duration, brakes=brakes) / positive("area", area)


def pedeluq_distance(speed: ArrayLike, *, braked_weight_fraction: ArrayLike, phi: ArrayLike | None = None) -> Floats:
    """Stopping distance S = φ·V²/(1.09375·b + 0.127) in m of a train with shoe brakes; V in km/h, `speed` in m/s.

    `braked_weight_fraction` is 1 for 100 %. Unless `phi` is given, it is interpolated in the published table.

    Source: Pedeluq, in Bocîi 1997, ch. 2-3. Range: level track; the table of φ covers 100-200 km/h.

    >>> print(pedeluq_distance(100 / 3.6, braked_weight_fraction=1).round(2))  # as in Bocîi's table
    530.82
    """
    v = not_negative("speed", speed) / KM_PER_HOUR
    if phi is None:
        tabulated = (v > _PHI_SPEEDS[0] - 0.05) & (v < _PHI_SPEEDS[-1] + 0.05)
        require(tabulated, "speed", finite("speed", speed), "27.8 to 55.56 m/s (100-200 km/h) unless phi is given")
        phi = np.interp(v, _PHI_SPEEDS, _PHI)
    return positive("phi", phi) * v**2 / (1.09375 * positive("braked_weight_fraction", braked_weight_fraction) + 0.127)


def braked_weight_fraction(speed: float, *, distance: float, one_vehicle: bool) -> float:
    """λ = C/s − D, over 100, from the `distance` of a stop on the level. `speed` is one of `BRAKED_WEIGHT_SPEEDS`."""
    c, d = (_OF_A_VEHICLE if one_vehicle else _OF_A_TRAIN)[BRAKED_WEIGHT_SPEEDS.index(speed)]
    return max(c / distance - d, 0.0) / 100


def disc_brake_distance(
    speed: ArrayLike,
    *,
    friction: ArrayLike,
    braking_ratio: ArrayLike,
    specific_resistance: ArrayLike = 0.0,
    fill_time: ArrayLike = 0.0,
    rotating_mass_factor: ArrayLike = 1.0,
) -> Floats:
    """Stopping distance in m with disc brakes: S = 0.0393·(1+γ)·V²/(g·μ·δ + r) + v·t_fill/2, V in km/h.

    `braking_ratio` δ is the pad force, referred to the wheel's rim, over the weight. `specific_resistance` r is in
    N/kg (20 N/t is 0.02), and `fill_time` is how long the cylinders take to fill.

    Source: Bocîi 1997, ch. 2-3, corrected to agree with its own table.
    Range: level track and constant friction. The constant is 1.9 % above that of a uniform deceleration.

    >>> train = dict(braking_ratio=0.35, specific_resistance=0.02, fill_time=4, rotating_mass_factor=1.05)
    >>> print(disc_brake_distance(200 / 3.6, friction=0.31512573, **train).round(1))  # Bocîi's table has 1609.457
    1609.5
    """
    v = not_negative("speed", speed)
    braking = GRAVITY * positive("friction", friction) * positive("braking_ratio", braking_ratio)
    retarding = braking + not_negative("specific_resistance", specific_resistance)
    braked = 0.0393 * at_least_one("rotating_mass_factor", rotating_mass_factor) * (v / KM_PER_HOUR) ** 2 / retarding
    return braked + v * not_negative("fill_time", fill_time) / 2
