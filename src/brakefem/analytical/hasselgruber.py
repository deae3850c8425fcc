"""Hasselgruber's peak temperature of a brake disc in one stop."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from brakefem.analytical._arguments import Floats, fraction, not_negative, positive
from brakefem.analytical.conduction import effusivity, fourier_number
from brakefem.analytical.half_space import starting_flux
from brakefem.analytical.shares import effusivity_share, overlap_share

Property = ArrayLike | Callable[[Floats], ArrayLike]


def hasselgruber_flux(
    speed: ArrayLike,
    *,
    mass: ArrayLike,
    duration: ArrayLike,
    face_area: ArrayLike,
    rotating_mass_factor: ArrayLike = 1.0,
) -> Floats:
    """Hasselgruber's reference flux q = (1+γ)·m·v²/(4·S·t_b) in W/m²: the starting power over four faces.

    `mass` is braked by one disc, and `face_area` is the area of one of its faces. Multiply by `hasselgruber_split`
    for the flux that enters a face. The printed constant, for km/h, gives 0.015 % less.

    Source: Hasselgruber, in Bocîi 1997 §4.2. Range: constant deceleration to rest, no running resistance.

    >>> q = hasselgruber_flux(100 / 3.6, mass=5000, duration=30, face_area=0.2, rotating_mass_factor=1.05)
    >>> print(q.round(-2))  # Bocîi's table has 168.762 kW/m²
    168800.0
    """
    area = 4 * positive("face_area", face_area)
    return starting_flux(speed, mass=mass, duration=duration, area=area, rotating_mass_factor=rotating_mass_factor)


def hasselgruber_split(pad_effusivity: ArrayLike, body_effusivity: ArrayLike) -> Floats:
    """The factor f_m = 2/(1 + e_pad/e_disc), which is twice the disc's share of the heat.

    Source: Hasselgruber, in Bocîi 1997 §4.2. Range: a pad that covers the whole face; else see `overlap_share`.

    >>> print(hasselgruber_split(2435.4, 12_700.8).round(3))  # Bocîi has 1.6782053
    1.678
    """
    return 2 * (1 - effusivity_share(pad_effusivity, body_effusivity))


def hasselgruber_peak(flux: ArrayLike, duration: ArrayLike, effusivity: ArrayLike) -> Floats:
    """Peak rise √(8t_b/9π)·q/e of the face in K, where `flux` enters the disc's face at the start of the stop.

    The peak comes halfway through the stop, and the final rise is the peak over √2.

    Source: Hasselgruber, in Bocîi 1997 §4.2. Range: Fo < 1, constant properties, no cooling;
    for a thinner wall multiply by `thin_wall_factor`.

    >>> print(hasselgruber_peak(1.6782053 * 168_762, 30, 12_700.8).round(2))  # Bocîi's table has 64.968
    64.97
    """
    root_time = np.sqrt(8 * positive("duration", duration) / (9 * np.pi))
    return root_time * not_negative("flux", flux) / positive("effusivity", effusivity)


def thin_wall_factor(fourier: ArrayLike) -> Floats:
    """Multiplier √(9π/8Fo)·(Fo/2 + 7/(90·Fo)) on `hasselgruber_peak` for Fo > 1, and 1 up to there.

    Source: Hasselgruber, in Bocîi 1997 §4.2. Range: a wall with an insulated back. The factor jumps to 1.086 at
    Fo = 1, so the uncorrected peak is 8 % low just below; `slab_rise` is exact throughout.

    >>> print(thin_wall_factor([0.5, 4]).round(3))
    [1.    1.898]
    """
    given = not_negative("fourier", fourier)
    fo = np.maximum(given, 1)
    return np.where(given > 1, np.sqrt(9 * np.pi / (8 * fo)) * (fo / 2 + 7 / (90 * fo)), 1.0)[()]


def hasselgruber_iterated_peak(
    flux: ArrayLike,
    duration: ArrayLike,
    *,
    conductivity: Property,
    density: Property,
    specific_heat: Property,
    initial_temperature: ArrayLike = 293.15,
    thickness: ArrayLike | None = None,
    pad_effusivity: Property | None = None,
    coverage: ArrayLike = 1.0,
) -> Floats:
    """Peak rise in K with the properties taken at the mean of the initial and the peak temperature.

    Each property is a number or a function of the temperature in kelvin. `flux` enters the disc's face at the start
    of the stop. If `pad_effusivity` is given, `flux` is instead all the friction heat on that face, and the pad takes
    its `overlap_share` at the same mean temperature. A `thickness` brings in `thin_wall_factor`.

    Source: the idea of Bocîi 1997 §4.2, whose own constants are incomplete in print.
    Range: that of `hasselgruber_peak`, with properties that change slowly: not across steel's transformation.

    >>> steel = dict(conductivity=lambda kelvin: 54 - 0.0333 * (kelvin - 273.15), density=7850, specific_heat=480)
    >>> print(hasselgruber_iterated_peak(1e6, 30, **steel).round())
    213.0
    """
    start, heat = positive("initial_temperature", initial_temperature), not_negative("flux", flux)
    covered = fraction("coverage", coverage)

    def peak(rise: Floats) -> Floats:
        def at_mean(value: Property) -> ArrayLike:
            return value(start + rise / 2) if callable(value) else value

        k, rho, c = at_mean(conductivity), at_mean(density), at_mean(specific_heat)
        disc = effusivity(k, rho, c)
        result = hasselgruber_peak(heat, duration, disc)
        if pad_effusivity is not None:
            result = result * (1 - overlap_share(at_mean(pad_effusivity), disc, covered))
        if thickness is not None:
            fourier = fourier_number(duration, thickness=thickness, conductivity=k, density=rho, specific_heat=c)
            result = result * thin_wall_factor(fourier)
        return result

    # Bisection, because plain iteration cycles for ever at a jump: that of thin_wall_factor, or a spike in c(T).
    high = peak(np.zeros(()))
    low = np.zeros_like(high)
    for _ in range(30):
        short = peak(high) > high
        if not short.any():
            break
        low, high = np.where(short, high, low), np.where(short, 1.25 * high, high)
    else:
        raise ValueError("the peak runs away: the properties fall too fast with temperature")
    for _ in range(44):
        middle = (low + high) / 2
        short = peak(middle) > middle
        low, high = np.where(short, middle, low), np.where(short, high, middle)
    return (low + high) / 2
