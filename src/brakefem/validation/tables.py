"""Recompute the published tables and the worked designs."""

from collections.abc import Mapping, Sequence
from decimal import Decimal

import numpy as np
from numpy.typing import ArrayLike

from brakefem import analytical
from brakefem.validation.check import Check
from brakefem.validation.worked import (
    CUP_COIL,
    CUP_GAP,
    DECANEWTON,
    EXACT_SHOE_RISES,
    EXACT_SHOE_TIMES,
    SHOE,
    SHOE_FLUXES,
    SHOE_TIMES,
    SOLID_GAP,
    Floats,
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
    train_energy,
    train_resistance,
)


def checks() -> list[Check]:
    """Every computed table and worked design beside our values."""
    return [
        *_shoe_train(),
        *_disc_train(),
        *_disc_distances(),
        *_hasselgruber_peaks(),
        _area_fluxes(),
        *_shoe_stop(),
        *_cup_design(),
        *_solid_design(),
    ]


def _compare(
    name: str, against: str, ours: ArrayLike, printed: Sequence[str], *, percent: float = 0.02, note: str = ""
) -> Check:
    """Hold each value to `percent`, or to one unit of its last printed digit, and report the one nearest its limit.

    A whole unit, because the publications cut digits off rather than round them. A printed zero must be met exactly.
    """
    values, theirs = np.ravel(ours), np.array(printed, dtype=float)
    last_digit = np.array([10.0 ** int(Decimal(cell).as_tuple().exponent) for cell in printed])
    size = np.where(theirs == 0, 1, np.abs(theirs))
    deviations = np.where((theirs == 0) & (values != 0), np.inf, 100 * np.abs(values - theirs) / size)
    limits = np.maximum(percent, np.where(theirs == 0, 0, 100 * last_digit / size))
    worst = np.argmax(deviations / limits)
    notes = [f"worst of {len(printed)} values"] if len(printed) > 1 else []
    notes += ["the limit is the last printed digit"] if limits[worst] > percent else []
    notes += [note] if note else []
    return Check(name, "reproduced", against, float(deviations[worst]), float(limits[worst]), "%", "; ".join(notes))


def _compare_columns(subject: str, against: str, table: PrintedTable, ours: Mapping[str, Floats]) -> list[Check]:
    return [
        _compare(f"{subject}: {column.split(' [')[0].replace('_', ' ')}", against, values, table.printed(column))
        for column, values in ours.items()
    ]


def _compare_design(name: str, ours_and_printed: Mapping[str, tuple[ArrayLike, str]]) -> list[Check]:
    return [
        _compare(f"{name}: {quantity}", "Oprea 1988, ch. 3", ours, [printed])
        for quantity, (ours, printed) in ours_and_printed.items()
    ]


def _unmatched(name: str, ours: ArrayLike, printed: float, note: str) -> Check:
    """A figure of Oprea's that its formula does not give, though it is no erratum: reported, with no limit."""
    deviation = 100 * abs(np.asarray(ours).item() / printed - 1)
    return Check(name, "reproduced", "Oprea 1988, ch. 3", deviation, None, "%", f"not reproduced: {note}")


def _shoe_train() -> list[Check]:
    table = PrintedTable("shoe-train-energy")
    resistance = train_resistance(table.speed, 462, 3.9, 0.0906)
    distance = analytical.pedeluq_distance(table.speed, braked_weight_fraction=1)
    ours = {
        "resistance [daN]": resistance / DECANEWTON,
        "distance [m]": distance,
        "energy [MJ]": train_energy(table.speed, 456e3, distance, resistance) / 1e6,
        "friction": analytical.cast_iron_friction(table.speed, 20e3),
    }
    return [
        *_compare_columns("Shoe-braked train", "Bocîi 1997, tables 3.1-3.2", table, ours),
        _compare("Shoe-braked train: shoe force", "Bocîi 1997", force_on_shoe() / DECANEWTON, ["3994.85"]),
    ]


def _disc_train() -> list[Check]:
    table = PrintedTable("disc-train-energy")
    resistance = disc_train_resistance(table.speed)
    ours = {
        "adhesion": analytical.adhesion(table.speed),
        "resistance [daN]": resistance / DECANEWTON,
        "energy_per_axle [kJ]": train_energy(table.speed, 390e3, disc_train_distance(table.speed), resistance)
        / 14
        / 1e3,
    }
    return _compare_columns("Disc-braked train", "Bocîi 1997, table 3.3", table, ours)


def _disc_distances() -> list[Check]:
    table = PrintedTable("disc-friction-distance")
    force = 1e3 * table["pad_force [kN]"]
    against, sound = "Bocîi 1997, tables 4.10-4.12", ~misprinted_friction(table)
    friction = analytical.karwatzki_friction(table.speed, force)[sound]
    printed = np.array(table.printed("friction"))[sound].tolist()
    distance = disc_train_distance(table.speed, force)
    return [
        _compare("Disc-braked train: friction", against, friction, printed, note="one wrong cell is among the errata"),
        _compare("Disc-braked train: distance", against, distance, table.printed("distance [m]")),
    ]


def _hasselgruber_peaks() -> list[Check]:
    table = PrintedTable("hasselgruber-peaks")
    stop = {"mass": table["braked_mass [kg]"], "duration": table["duration [s]"], "face_area": table["face_area [m^2]"]}
    flux, peak = hasselgruber_row(table.printed("disc"), table.speed, **stop)
    ours = {"flux [kW/m^2]": flux / 1e3, "peak_rise [K]": peak}
    return _compare_columns("Hasselgruber's disc", "Bocîi 1997, tables 4.1, 4.2 and 4.4", table, ours)


def _area_fluxes() -> Check:
    table = PrintedTable("disc-area-flux")
    ours = area_flux(table.speed, table["area [m^2]"], table["discs"], disc_train_resistance(table.speed))
    note = "the mass and the duration are not printed, and were fitted to this table"
    printed = table.printed("flux [W/m^2]")
    return _compare("Flux against disc area", "Bocîi 2021, table 1", ours, printed, percent=0.2, note=note)


def _shoe_stop() -> list[Check]:
    duty = PrintedTable("shoe-stop-duty")
    share = analytical.overlap_share(analytical.effusivity(**SHOE), analytical.effusivity(43, 7850, 480), 0.255)
    shape = np.interp(duty["time [s]"], SHOE_TIMES, (0, 1, 0))
    fluxes = [4.06 * shape, SHOE_FLUXES[1] / 1e3 * shape]
    # The file writes whole kW/m² with a decimal point, which must not count as a printed digit.
    whole = [cell.removesuffix(".0") for cell in duty.printed("shoe_flux [kW/m^2]")]
    printed = duty.printed("friction_flux [MW/m^2]") + whole

    faces = np.array([shoe_rise(EXACT_SHOE_TIMES, *shoe) for shoe in EXACT_SHOE_RISES])
    face_error = float(np.abs(faces - np.array(list(EXACT_SHOE_RISES.values()), dtype=float)).max())

    nodes, weights = np.polynomial.legendre.leggauss(12)
    mean = float(shoe_rise(SHOE_TIMES[-1], 0.012, depth=0.006 * (1 + nodes)) @ weights / 2)
    allowed = shoe_heat_rise(0.012)

    table, exact = printed_and_exact_shoe_rises()
    miss = max(float(np.abs(table[column] - values).max()) for column, values in exact.items())
    wrong = f"not reproduced: the print breaks the energy balance, which allows the 12 mm shoe {allowed:.1f} K"
    return [
        _compare("Shoe in a stop: share of the heat", "Galai 1999", share, ["0.19"]),
        _compare("Shoe in a stop: flux history", "Galai 1999, table 1", fluxes, printed),
        Check("Shoe in a stop: face", "verified", "the slab's series", face_error, 0.05, "K", "20 values, to 0.1 K"),
        Check("Shoe in a stop: heat stored", "verified", "the heat put in", 100 * abs(mean / allowed - 1), 1e-6, "%"),
        Check("Shoe in a stop: printed temperatures", "reproduced", "Galai 1999, table 2", miss, None, "K", wrong),
    ]


def _cup_design() -> list[Check]:
    law = {"powder_factor": 1.2, "speed_factor": 0.98, "density_factor": 0.8, "exponent": 1.4}
    resistance = analytical.coil_resistance(2270, mean_diameter=0.04, wire_diameter=0.16e-3)
    inductance = analytical.powder_inductance(0.55, **CUP_COIL)
    figures = {
        "torque": (analytical.powder_torque(0.4e5, diameter=0.04, length=0.008, gaps=2), "1.5"),
        "flux density": (analytical.powder_flux_density(0.4e5, **law), "0.543"),
        "ampere-turns of the gaps": (analytical.powder_ampere_turns(0.55, **CUP_GAP), "110"),
        "wire": (1e3 * analytical.coil_wire_diameter(225.4, mean_diameter=0.04, voltage=24), "0.16"),
        "resistance": (resistance, "248"),
        "time constant": (1e3 * analytical.coil_time_constant(inductance=inductance, resistance=resistance), "75"),
    }
    note = f"{inductance:.2f} H against 18.72 H, which follows if the gap's area is rounded to 10 cm²"
    name = "Cup-rotor design"
    return [*_compare_design(name, figures), _unmatched(f"{name}: inductance", inductance, 18.72, note)]


def _solid_design() -> list[Check]:
    law = {"powder_factor": 1.2, "speed_factor": 0.95, "density_factor": 0.7, "exponent": 1.5}
    figures = {
        "shear stress": (200 / analytical.powder_torque(1e5, diameter=0.19, length=0.066), "0.53"),
        "flux density": (analytical.powder_flux_density(0.53e5, **law), "0.761"),
        "ampere-turns of one gap": (analytical.powder_ampere_turns(0.8, crossings=1, **SOLID_GAP), "160"),
        "turns": (analytical.coil_turns(0.014**2, insulated_diameter=0.51e-3, window_fill=0.6), "575"),
        "resistance": (solid_resistance(), "41.9"),
    }
    wire = 1e3 * analytical.coil_wire_diameter(281, mean_diameter=0.23, voltage=24)
    note = f"the formula asks for {wire:.3f} mm, and the design has the thicker 0.47 mm"
    name = "Solid-rotor design"
    return [*_compare_design(name, figures), _unmatched(f"{name}: wire", wire, 0.47, note)]
