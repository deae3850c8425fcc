"""The worked examples of the publications: their inputs, their printed tables, and our values for them."""

import csv
from collections.abc import Sequence
from importlib import resources
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from brakefem import analytical

Floats = NDArray[np.float64]

KM_PER_HOUR = 1 / 3.6
DECANEWTON = 10.0
ROTATING_MASS_FACTOR = 1.05  # in all of Bocîi's examples

# Bocîi's two discs and their pads: conductivity, density, specific heat.
DISCS = {"A": (29.2, 7330, 753.66), "B": (49.8, 7840, 465)}
PADS = {"A": (1.01181, 2800, 2093.5), "B": (0.587315, 1900, 1360.77)}

# Galai's example: a cast-iron shoe, whose flux peaks at 3.8 s and ends at 50.7 s.
SHOE: dict[str, Any] = {"conductivity": 38, "density": 7770, "specific_heat": 480}
SHOE_TIMES, SHOE_FLUXES, SHOE_COOLING = (0, 3.8, 50.7), (0, 772e3, 0), 100

# The rise of its face in K, by (thickness, back cooling): Galai's series for three ramps, summed independently.
EXACT_SHOE_TIMES = (3.8, 10, 22, 35, 50.7)
EXACT_SHOE_RISES = {
    (0.012, 0): ("95.2", "204.6", "337.2", "420.8", "438.9"),
    (0.012, SHOE_COOLING): ("95.2", "204.2", "332.9", "408.1", "412.9"),
    (0.030, 0): ("95.1", "191.7", "247.9", "246.5", "199.8"),
    (0.060, 0): ("95.1", "191.7", "247.2", "239.7", "177.1"),
}

# Oprea's two designs. Their leakage factor is taken as 1.5, the top of the stated range.
CUP_GAP: dict[str, Any] = {"gap": 0.8e-3, "permeability": 8e-6, "crossings": 2}
SOLID_GAP: dict[str, Any] = {"gap": 1.5e-3, "permeability": 7.5e-6}
CUP_COIL: dict[str, Any] = {"current": 0.1, "turns": 2270, "diameter": 0.04, "length": 0.008, "leakage_factor": 1.5}
SOLID_COIL: dict[str, Any] = {"current": 0.5, "turns": 575, "diameter": 0.19, "length": 0.066, "leakage_factor": 1.5}


class PrintedTable:
    """A published table. Its cells are kept as text, which tells how many digits were printed."""

    def __init__(self, name: str) -> None:
        text = (resources.files("brakefem") / "data" / "published" / f"{name}.csv").read_text(encoding="utf-8")
        self._rows = list(csv.DictReader(text.splitlines()))

    def printed(self, column: str) -> list[str]:
        return [row[column] for row in self._rows]

    def __getitem__(self, column: str) -> Floats:
        return np.array(self.printed(column), dtype=float)

    @property
    def speed(self) -> Floats:
        return self["speed [km/h]"] * KM_PER_HOUR


def train_resistance(speed: ArrayLike, a: float, b: float, c: float) -> Floats:
    """Running resistance in N, from coefficients for daN and km/h."""
    return DECANEWTON * analytical.running_resistance(
        speed, constant=a, linear=b / KM_PER_HOUR, quadratic=c / KM_PER_HOUR**2
    )


def disc_train_resistance(speed: ArrayLike) -> Floats:
    return train_resistance(speed, 250, 3.256, 0.0572)


def disc_train_distance(speed: ArrayLike, pad_force: ArrayLike = 20e3) -> Floats:
    return analytical.disc_brake_distance(
        speed,
        friction=analytical.karwatzki_friction(speed, pad_force),
        braking_ratio=0.35,
        specific_resistance=0.02,
        fill_time=4,
        rotating_mass_factor=ROTATING_MASS_FACTOR,
    )


def train_energy(speed: ArrayLike, mass: float, distance: ArrayLike, resistance: ArrayLike) -> Floats:
    return analytical.braking_energy(
        speed, mass=mass, rotating_mass_factor=ROTATING_MASS_FACTOR, distance=distance, resistance=resistance
    )


def force_on_shoe() -> Floats:
    return analytical.shoe_force(
        3.8e5, cylinder_diameter=0.254, spring_force=1500, lever_ratio=10, efficiency=0.9, shoes=4
    )


def misprinted_friction(table: PrintedTable) -> NDArray[np.bool_]:
    """The row whose friction has one wrong digit. The distance in that row follows from the right value."""
    return (table["pad_force [kN]"] == 50) & (table["speed [km/h]"] == 120)


def hasselgruber_row(disc: Sequence[str], speed: ArrayLike, **stop: Any) -> tuple[Floats, Floats]:
    """The reference flux and the peak rise of Bocîi's discs."""
    body = analytical.effusivity(*np.transpose([DISCS[name] for name in disc]))
    pad = analytical.effusivity(*np.transpose([PADS[name] for name in disc]))
    flux = analytical.hasselgruber_flux(speed, rotating_mass_factor=ROTATING_MASS_FACTOR, **stop)
    return flux, analytical.hasselgruber_peak(analytical.hasselgruber_split(pad, body) * flux, stop["duration"], body)


def area_flux(speed: ArrayLike, area: ArrayLike, discs: ArrayLike, resistance: ArrayLike) -> Floats:
    """Bocîi 2021 states neither mass nor duration. These were fitted: 40.96 t, and t_b·S = 6.337 s·m² at 0.2 m²."""
    energy = train_energy(speed, 40.96e3, disc_train_distance(speed), resistance)
    return analytical.mean_braking_flux(energy, duration=6.337 / 0.2, area=area, brakes=discs)


def shoe_rise(time: ArrayLike, thickness: float, cooling: float = 0, depth: ArrayLike = 0) -> Floats:
    return analytical.slab_rise(
        time, flux_times=SHOE_TIMES, fluxes=SHOE_FLUXES, thickness=thickness, depth=depth, back_cooling=cooling, **SHOE
    )


def shoe_heat_rise(thickness: float) -> float:
    """The mean rise of an insulated shoe that holds all the heat of the stop."""
    return float(np.trapezoid(SHOE_FLUXES, SHOE_TIMES)) / (SHOE["density"] * SHOE["specific_heat"] * thickness)


def printed_and_exact_shoe_rises() -> tuple[PrintedTable, dict[str, Floats]]:
    """Galai's results, and the exact values for each of their columns."""
    table = PrintedTable("shoe-stop-printed")
    rows = list(zip(table["time [s]"], table["thickness [mm]"] / 1e3, strict=True))
    return table, {
        f"{side}_{back} [K]": np.array([shoe_rise(time, wall, cooling, depth * wall) for time, wall in rows])
        for side, depth in (("face", 0), ("back", 1))
        for back, cooling in (("insulated", 0), ("cooled", SHOE_COOLING))
    }


def solid_resistance() -> Floats:
    return analytical.coil_resistance(575, mean_diameter=0.23, wire_diameter=0.47e-3)
