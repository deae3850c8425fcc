"""A round coil: its wire, turns and resistance, and its field in air."""

import numpy as np
from numpy.typing import ArrayLike

from brakefem.analytical._arguments import Floats, finite, fraction, positive, require
from brakefem.analytical._constants import MU_0

_COPPER = 1.75e-8  # Ω·m, Oprea's value for a cold coil


def coil_wire_diameter(
    ampere_turns: ArrayLike, *, mean_diameter: ArrayLike, voltage: ArrayLike, resistivity: ArrayLike = _COPPER
) -> Floats:
    """Bare diameter d = 2·√(NI·D·ρ/U) in m of the wire that gives `ampere_turns` at `voltage`, whatever the turns.

    Source: Oprea 1988, ch. 3. Range: direct current. The default `resistivity`, in Ω·m, is that of cold copper.

    >>> print((1e3 * coil_wire_diameter(225.4, mean_diameter=0.04, voltage=24)).round(2))  # mm, as in Oprea's cup brake
    0.16
    """
    path = positive("ampere_turns", ampere_turns) * positive("mean_diameter", mean_diameter)
    return 2 * np.sqrt(path * positive("resistivity", resistivity) / positive("voltage", voltage))


def coil_turns(
    window_area: ArrayLike, *, insulated_diameter: ArrayLike, window_fill: ArrayLike, square_cells: bool = False
) -> Floats:
    """The whole number of turns that fill the part `window_fill` of a window.

    A turn takes the wire's round section πd²/4, as in Oprea's solid-rotor design, or with `square_cells` the square
    d² round it, as in the cup-rotor design.

    Source: Oprea 1988, ch. 3. Range: a fill of 0.6-0.8.

    >>> print(coil_turns(0.014 * 0.014, insulated_diameter=0.51e-3, window_fill=0.6))  # as in Oprea's design
    575.0
    """
    cell = positive("insulated_diameter", insulated_diameter) ** 2 * (1 if square_cells else np.pi / 4)
    turns = positive("window_area", window_area) * fraction("window_fill", window_fill) / cell
    return np.floor(turns * (1 + 1e-12))  # an exact fit must not lose a turn to rounding


def coil_resistance(
    turns: ArrayLike, *, mean_diameter: ArrayLike, wire_diameter: ArrayLike, resistivity: ArrayLike = _COPPER
) -> Floats:
    """Resistance R = 4ρ·D·N/d² in Ω of a coil whose wire has the bare `wire_diameter`.

    Source: Oprea 1988, ch. 3. Range: direct current. The default `resistivity`, in Ω·m, is that of cold copper,
    which rises by 0.39 % for each kelvin.

    >>> print(coil_resistance(575, mean_diameter=0.23, wire_diameter=0.47e-3).round(1))  # as in Oprea's design
    41.9
    """
    wire = np.pi * positive("mean_diameter", mean_diameter) * positive("turns", turns)
    return positive("resistivity", resistivity) * wire / (np.pi / 4 * positive("wire_diameter", wire_diameter) ** 2)


def coil_current_density(current: ArrayLike, *, wire_diameter: ArrayLike) -> Floats:
    """Current density in A/m² in a wire of the bare `wire_diameter`.

    Source: Oprea 1988, ch. 3. Range: it allows 2.5-5 A/mm² in wire thicker than 0.5 mm, and 6-8 in thinner.

    >>> print((coil_current_density(0.1, wire_diameter=0.16e-3) / 1e6).round(1))  # A/mm²
    5.0
    """
    return finite("current", current) / (np.pi / 4 * positive("wire_diameter", wire_diameter) ** 2)


def coil_time_constant(*, inductance: ArrayLike, resistance: ArrayLike) -> Floats:
    """The electrical time constant L/R in s.

    Source: Oprea 1988, ch. 3. Range: constant inductance, and no eddy currents in the iron.

    >>> print(coil_time_constant(inductance=18.72, resistance=248).round(3))  # as in Oprea's cup brake
    0.075
    """
    return positive("inductance", inductance) / positive("resistance", resistance)


def coil_axis_flux_density(
    position: ArrayLike, *, ampere_turns: ArrayLike, inner_radius: ArrayLike, outer_radius: ArrayLike, length: ArrayLike
) -> Floats:
    """Flux density in T on the axis of a thick coil in air, at `position` along the axis from the coil's centre.

    B = μ₀J/2·[f(z + l/2) − f(z − l/2)], f(u) = u·ln((r₂ + √(r₂² + u²))/(r₁ + √(r₁² + u²))).

    Source: the Biot-Savart law, integrated over the winding. Range: a rectangular section, an even current, no iron.

    >>> coil = dict(ampere_turns=1e4, inner_radius=0.01, outer_radius=0.02, length=1)
    >>> print(coil_axis_flux_density([0, 0.5], **coil).round(4))  # a long coil: μ₀NI/l inside, half that at its end
    [0.0126 0.0063]
    """
    inner, outer = positive("inner_radius", inner_radius), positive("outer_radius", outer_radius)
    require(outer > inner, "outer_radius", outer, "larger than inner_radius")
    z, half = finite("position", position), positive("length", length) / 2

    def end(u: Floats) -> Floats:
        near, far = np.hypot(inner, u), np.hypot(outer, u)
        return u * np.log1p((outer - inner) * (1 + (outer + inner) / (near + far)) / (inner + near))

    current_density = finite("ampere_turns", ampere_turns) / (2 * half * (outer - inner))
    return MU_0 * current_density / 2 * (end(z + half) - end(z - half))
