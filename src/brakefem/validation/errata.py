"""The places where a publication is wrong, each with our value beside the printed one."""

import numpy as np
from numpy.typing import ArrayLike

from brakefem import analytical
from brakefem.validation.check import Erratum
from brakefem.validation.worked import (
    CUP_GAP,
    KM_PER_HOUR,
    ROTATING_MASS_FACTOR,
    SHOE,
    SHOE_FLUXES,
    SHOE_TIMES,
    SOLID_COIL,
    SOLID_GAP,
    PrintedTable,
    area_flux,
    disc_train_distance,
    disc_train_resistance,
    force_on_shoe,
    hasselgruber_row,
    misprinted_friction,
    printed_and_exact_shoe_rises,
    shoe_heat_rise,
    shoe_rise,
    solid_resistance,
)


def errata() -> list[Erratum]:
    """The places where the publications are wrong, each with our value beside the printed one."""
    return [*_train_errata(), *_area_errata(), *_ehlers_errata(), *_shoe_errata(), *_powder_errata()]


def _train_errata() -> list[Erratum]:
    top, table = 200 * KM_PER_HOUR, PrintedTable("disc-friction-distance")
    braking = 9.80665 * analytical.karwatzki_friction(top, 20e3) * 0.35
    misprinted = 3.93 * ROTATING_MASS_FACTOR * 200**2 / (braking + 20) + 200 * 4 / 7.2
    v, force = table["speed [km/h]"], table["pad_force [kN]"]
    constant = np.median(table["friction"] * (v + 105) * (force + 80) / (0.1177 * (force + 200)) - v)
    row = int(np.argmax(misprinted_friction(table)))
    shoes = PrintedTable("shoe-train-energy")
    lowest, friction = shoes.speed[0], shoes.printed("friction")[0]
    return [
        Erratum(
            "Bocîi 1997",
            "The formula for the stopping distance with disc brakes disagrees with its own table (200 km/h, 20 kN).",
            f"3.93·(1+γ)·V²/(g·μ·δ + r), which gives {misprinted:.0f} m",
            f"39.3·(1+γ)·V²/(1000·g·μ·δ + r), which gives {disc_train_distance(top):.0f} m, as tabulated",
        ),
        Erratum(
            "Bocîi 1997",
            "A constant of Karwatzki's friction law has lost a digit.",
            "V + 171.8",
            f"V + {constant:.2f}, solved from its tables",
        ),
        Erratum(
            "Bocîi 1997",
            "The pad's friction at 50 kN and 120 km/h has a wrong digit, in the print or in our reading of its scan.",
            table.printed("friction")[row],
            f"{analytical.karwatzki_friction(table.speed[row], 50e3):.7f}, which gives the distance printed beside it",
        ),
        Erratum(
            "Bocîi 1997",
            "The friction of cast-iron shoes is not tabulated at the shoe force that the text derives (100 km/h).",
            f"{friction}, which belongs to 20 kN",
            f"{analytical.cast_iron_friction(lowest, force_on_shoe()):.5f} at {force_on_shoe() / 1e3:.1f} kN",
        ),
        Erratum(
            "Bocîi 1997",
            "That law states no unit of force. Its table takes kN, where tonnes-force were probably meant (100 km/h).",
            f"{friction} at 20 kN",
            f"{analytical.cast_iron_friction(lowest, 20e3 / 9.80665):.3f} with tonnes-force; Karwatzki's law, which a "
            f"run uses, gives {analytical.iron_shoe_friction(lowest, 20e3):.3f}",
        ),
    ]


def _area_errata() -> list[Erratum]:
    table = PrintedTable("disc-area-flux")
    flux, speed, small = table["flux [W/m^2]"], table["speed [km/h]"], table["area [m^2]"] == 0.2
    blocks = flux[small & (speed == 100)]
    fast = small & (table["discs"] == 1) & np.isin(speed, (160, 200))
    own_resistance = disc_train_resistance(table.speed[fast]) * 40.96 / 390
    ours = area_flux(table.speed[fast], 0.2, 1, own_resistance)
    _, peaks = hasselgruber_row("AA", 200 * KM_PER_HOUR, mass=5000, duration=30, face_area=[0.2, 0.35])
    return [
        Erratum(
            "Bocîi 2021",
            "The blocks of the flux table are labelled with durations, but scale as the number of discs.",
            "30, 40, 50, 60 s",
            f"{_listed(blocks[0] / blocks, '.0f')} discs",
        ),
        Erratum(
            "Bocîi 2021",
            "The flux falls above 160 km/h only because a whole train's resistance is charged to one vehicle "
            "(one disc of 0.2 m², at 160 and 200 km/h).",
            f"{_listed(flux[fast] / 1e6, '.2f')} MW/m²",
            f"{_listed(ours / 1e6, '.2f')} MW/m² with the vehicle's share of the resistance",
        ),
        Erratum(
            "Bocîi 2021",
            "The temperature table repeats that of the thesis, with pad forces relabelled as areas.",
            "no effect of the area",
            f"peaks of {_listed(peaks, '.0f')} K on faces of 0.2 and 0.35 m² (disc A, 5 t, 200 km/h, 30 s)",
        ),
    ]


def _ehlers_errata() -> list[Erratum]:
    source = "Bocîi 1997, after Ehlers"
    steel = {"conductivity": 43, "density": 7850, "specific_heat": 480}
    after = analytical.half_space_rise(60, flux=1e6, duration=30, depth=0.01, **steel)
    kilocalorie, hour = 4186.8, 3600
    return [
        Erratum(
            source,
            "The formula for the temperature at depth after the stop is garbled.",
            "misplaced brackets",
            f"by superposition: {after:.1f} K in steel at 10 mm, 30 s after a stop of 30 s from 1 MW/m²",
        ),
        Erratum(
            source,
            "The correction for a shoe of finite thickness holds only at large Fourier numbers (here Fo = 0.01).",
            f"f = {analytical.ehlers_shoe_factor(0.01):.0f}",
            f"f = {analytical.finite_shoe_factor(0.01):.3f}",
        ),
        Erratum(
            source,
            "The starting flux, in its form for km/h, is labelled with the wrong unit.",
            "W/m²",
            f"kcal/(m²·h), which is {kilocalorie / hour:.3f} W/m²",
        ),
    ]


def _shoe_errata() -> list[Erratum]:
    table, exact = printed_and_exact_shoe_rises()
    thickness, ramp_time = table["thickness [mm]"], SHOE_TIMES[1]
    ramp = shoe_rise(ramp_time, 0.012)
    dropped = SHOE_FLUXES[1] * ramp_time / 2 / (SHOE["density"] * SHOE["specific_heat"] * 0.012)
    last = (thickness == 12) & (table["time [s]"] == SHOE_TIMES[-1])
    ends = ("face_insulated [K]", "back_insulated [K]")
    times = _listed(table["time [s]"][thickness == 12], "g")
    return [
        Erratum(
            "Galai 1999",
            "The slab's answer to a ramp lacks the term Fo²/2, though its table has it (12 mm shoe at 3.8 s).",
            f"a formula that gives {ramp - dropped:.1f} K",
            f"{ramp:.1f} K",
        ),
        Erratum(
            "Galai 1999",
            "The results restart the solution at 3.8 s and mix cooled with uncooled terms. They break the energy "
            "balance (face and back of the insulated 12 mm shoe at the end of the stop).",
            f"{_listed([table[side][last][0] for side in ends], '.1f')} K",
            f"{_listed([exact[side][last][0] for side in ends], '.1f')} K; "
            f"the heat put in allows a mean of {shoe_heat_rise(0.012):.1f} K",
        ),
        *(
            Erratum(
                "Galai 1999",
                f"So the face of the {millimetres} mm shoe with its back {back} is wrong (at {times} s).",
                f"{_listed(table[f'face_{back} [K]'][thickness == millimetres], '.1f')} K",
                f"{_listed(exact[f'face_{back} [K]'][thickness == millimetres], '.1f')} K",
            )
            for millimetres, back in ((12, "insulated"), (12, "cooled"), (30, "insulated"), (60, "insulated"))
        ),
    ]


def _powder_errata() -> list[Erratum]:
    turns = analytical.coil_turns(0.006 * 0.015, insulated_diameter=0.18e-3, window_fill=0.7, square_cells=True)
    inductance = analytical.powder_inductance(0.8, **SOLID_COIL)
    lag = analytical.coil_time_constant(inductance=inductance, resistance=solid_resistance())

    table = PrintedTable("powder-heating")
    test = (np.array(table.printed("brake")) == "solid") & (table["gap [mm]"] == 1.5) & (table["speed [rpm]"] == 500)
    recorded = np.max(np.diff(table["coil_temperature [degC]"][test]) / np.diff(table["time [min]"][test]))
    power = 186 * 500 * 2 * np.pi / 60
    warming = analytical.lumped_rise(60, power_times=[0], powers=[power], heat_capacity=40 * 480, conductance=0)
    return [
        Erratum(
            "Oprea 1988",
            "The cup rotor's first estimate of the ampere-turns does not follow from its inputs.",
            "236 A",
            f"{analytical.powder_ampere_turns(0.55, iron_allowance=1.65e-3, **CUP_GAP):.1f} A",
        ),
        Erratum("Oprea 1988", "The cup rotor's turns do not fit the window by its own rule.", "2270", f"{turns:.0f}"),
        Erratum(
            "Oprea 1988",
            "The solid rotor's inductance, and so its time constant, does not follow from its inputs.",
            "68.35 H, 1.62 s",
            f"{inductance:.1f} H, {lag:.2f} s",
        ),
        Erratum(
            "Oprea 1988",
            "The solid-rotor design counts the gap once. The flux crosses it twice, each time through half the area.",
            "160 A for 0.8 T",
            f"{analytical.powder_ampere_turns(0.8, crossings=2, **SOLID_GAP):.0f} A",
        ),
        Erratum(
            "Oprea 1988",
            "The heating curves cannot balance the stated load (solid rotor, 186 N·m at 500 rpm).",
            f"at most {recorded:.1f} K a minute, at the coil",
            f"{power / 1e3:.1f} kW would warm some 40 kg of uncooled steel by {warming:.0f} K a minute",
        ),
    ]


def _listed(values: ArrayLike, style: str) -> str:
    return ", ".join(format(value, style) for value in np.ravel(values))
