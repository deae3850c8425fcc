"""The publications' computed tables and worked designs, recomputed with `brakefem.analytical`, and their errata."""

import csv
from collections.abc import Mapping, Sequence
from decimal import Decimal
from importlib import resources
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from brakefem import analytical
from brakefem.validation.check import Check, Erratum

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


def errata() -> list[Erratum]:
    """The places where the publications are wrong, each with our value beside the printed one."""
    return [*_train_errata(), *_area_errata(), *_ehlers_errata(), *_shoe_errata(), *_powder_errata()]


class _Table:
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


def _compare_columns(subject: str, against: str, table: _Table, ours: Mapping[str, Floats]) -> list[Check]:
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


def _resistance(speed: ArrayLike, a: float, b: float, c: float) -> Floats:
    """Running resistance in N, from coefficients for daN and km/h."""
    return DECANEWTON * analytical.running_resistance(
        speed, constant=a, linear=b / KM_PER_HOUR, quadratic=c / KM_PER_HOUR**2
    )


def _disc_train_resistance(speed: ArrayLike) -> Floats:
    return _resistance(speed, 250, 3.256, 0.0572)


def _disc_train_distance(speed: ArrayLike, pad_force: ArrayLike = 20e3) -> Floats:
    return analytical.disc_brake_distance(
        speed,
        friction=analytical.karwatzki_friction(speed, pad_force),
        braking_ratio=0.35,
        specific_resistance=0.02,
        fill_time=4,
        rotating_mass_factor=ROTATING_MASS_FACTOR,
    )


def _energy(speed: ArrayLike, mass: float, distance: ArrayLike, resistance: ArrayLike) -> Floats:
    return analytical.braking_energy(
        speed, mass=mass, rotating_mass_factor=ROTATING_MASS_FACTOR, distance=distance, resistance=resistance
    )


def _shoe_force() -> Floats:
    return analytical.shoe_force(
        3.8e5, cylinder_diameter=0.254, spring_force=1500, lever_ratio=10, efficiency=0.9, shoes=4
    )


def _shoe_train() -> list[Check]:
    table = _Table("shoe-train-energy")
    resistance = _resistance(table.speed, 462, 3.9, 0.0906)
    distance = analytical.pedeluq_distance(table.speed, braked_weight_fraction=1)
    ours = {
        "resistance [daN]": resistance / DECANEWTON,
        "distance [m]": distance,
        "energy [MJ]": _energy(table.speed, 456e3, distance, resistance) / 1e6,
        "friction": analytical.cast_iron_friction(table.speed, 20e3),
    }
    return [
        *_compare_columns("Shoe-braked train", "Bocîi 1997, tables 3.1-3.2", table, ours),
        _compare("Shoe-braked train: shoe force", "Bocîi 1997", _shoe_force() / DECANEWTON, ["3994.85"]),
    ]


def _disc_train() -> list[Check]:
    table = _Table("disc-train-energy")
    resistance = _disc_train_resistance(table.speed)
    ours = {
        "adhesion": analytical.adhesion(table.speed),
        "resistance [daN]": resistance / DECANEWTON,
        "energy_per_axle [kJ]": _energy(table.speed, 390e3, _disc_train_distance(table.speed), resistance) / 14 / 1e3,
    }
    return _compare_columns("Disc-braked train", "Bocîi 1997, table 3.3", table, ours)


def _disc_distances() -> list[Check]:
    table = _Table("disc-friction-distance")
    force = 1e3 * table["pad_force [kN]"]
    against, sound = "Bocîi 1997, tables 4.10-4.12", ~_misprinted_friction(table)
    friction = analytical.karwatzki_friction(table.speed, force)[sound]
    printed = np.array(table.printed("friction"))[sound].tolist()
    distance = _disc_train_distance(table.speed, force)
    return [
        _compare("Disc-braked train: friction", against, friction, printed, note="one wrong cell is among the errata"),
        _compare("Disc-braked train: distance", against, distance, table.printed("distance [m]")),
    ]


def _misprinted_friction(table: _Table) -> NDArray[np.bool_]:
    """The row whose friction has one wrong digit. The distance in that row follows from the right value."""
    return (table["pad_force [kN]"] == 50) & (table["speed [km/h]"] == 120)


def _hasselgruber(disc: Sequence[str], speed: ArrayLike, **stop: Any) -> tuple[Floats, Floats]:
    """The reference flux and the peak rise of Bocîi's discs."""
    body = analytical.effusivity(*np.transpose([DISCS[name] for name in disc]))
    pad = analytical.effusivity(*np.transpose([PADS[name] for name in disc]))
    flux = analytical.hasselgruber_flux(speed, rotating_mass_factor=ROTATING_MASS_FACTOR, **stop)
    return flux, analytical.hasselgruber_peak(analytical.hasselgruber_split(pad, body) * flux, stop["duration"], body)


def _hasselgruber_peaks() -> list[Check]:
    table = _Table("hasselgruber-peaks")
    stop = {"mass": table["braked_mass [kg]"], "duration": table["duration [s]"], "face_area": table["face_area [m^2]"]}
    flux, peak = _hasselgruber(table.printed("disc"), table.speed, **stop)
    ours = {"flux [kW/m^2]": flux / 1e3, "peak_rise [K]": peak}
    return _compare_columns("Hasselgruber's disc", "Bocîi 1997, tables 4.1, 4.2 and 4.4", table, ours)


def _area_flux(speed: ArrayLike, area: ArrayLike, discs: ArrayLike, resistance: ArrayLike) -> Floats:
    """Bocîi 2021 states neither mass nor duration. These were fitted: 40.96 t, and t_b·S = 6.337 s·m² at 0.2 m²."""
    energy = _energy(speed, 40.96e3, _disc_train_distance(speed), resistance)
    return analytical.mean_braking_flux(energy, duration=6.337 / 0.2, area=area, brakes=discs)


def _area_fluxes() -> Check:
    table = _Table("disc-area-flux")
    ours = _area_flux(table.speed, table["area [m^2]"], table["discs"], _disc_train_resistance(table.speed))
    note = "the mass and the duration are not printed, and were fitted to this table"
    printed = table.printed("flux [W/m^2]")
    return _compare("Flux against disc area", "Bocîi 2021, table 1", ours, printed, percent=0.2, note=note)


def _shoe_rise(time: ArrayLike, thickness: float, cooling: float = 0, depth: ArrayLike = 0) -> Floats:
    return analytical.slab_rise(
        time, flux_times=SHOE_TIMES, fluxes=SHOE_FLUXES, thickness=thickness, depth=depth, back_cooling=cooling, **SHOE
    )


def _shoe_heat_rise(thickness: float) -> float:
    """The mean rise of an insulated shoe that holds all the heat of the stop."""
    return float(np.trapezoid(SHOE_FLUXES, SHOE_TIMES)) / (SHOE["density"] * SHOE["specific_heat"] * thickness)


def _printed_and_exact_shoe_rises() -> tuple[_Table, dict[str, Floats]]:
    """Galai's results, and the exact values for each of their columns."""
    table = _Table("shoe-stop-printed")
    rows = list(zip(table["time [s]"], table["thickness [mm]"] / 1e3, strict=True))
    return table, {
        f"{side}_{back} [K]": np.array([_shoe_rise(time, wall, cooling, depth * wall) for time, wall in rows])
        for side, depth in (("face", 0), ("back", 1))
        for back, cooling in (("insulated", 0), ("cooled", SHOE_COOLING))
    }


def _shoe_stop() -> list[Check]:
    duty = _Table("shoe-stop-duty")
    share = analytical.overlap_share(analytical.effusivity(**SHOE), analytical.effusivity(43, 7850, 480), 0.255)
    shape = np.interp(duty["time [s]"], SHOE_TIMES, (0, 1, 0))
    fluxes = [4.06 * shape, SHOE_FLUXES[1] / 1e3 * shape]
    # The file writes whole kW/m² with a decimal point, which must not count as a printed digit.
    whole = [cell.removesuffix(".0") for cell in duty.printed("shoe_flux [kW/m^2]")]
    printed = duty.printed("friction_flux [MW/m^2]") + whole

    faces = np.array([_shoe_rise(EXACT_SHOE_TIMES, *shoe) for shoe in EXACT_SHOE_RISES])
    face_error = float(np.abs(faces - np.array(list(EXACT_SHOE_RISES.values()), dtype=float)).max())

    nodes, weights = np.polynomial.legendre.leggauss(12)
    mean = float(_shoe_rise(SHOE_TIMES[-1], 0.012, depth=0.006 * (1 + nodes)) @ weights / 2)
    allowed = _shoe_heat_rise(0.012)

    table, exact = _printed_and_exact_shoe_rises()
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
        "resistance": (_solid_resistance(), "41.9"),
    }
    wire = 1e3 * analytical.coil_wire_diameter(281, mean_diameter=0.23, voltage=24)
    note = f"the formula asks for {wire:.3f} mm, and the design has the thicker 0.47 mm"
    name = "Solid-rotor design"
    return [*_compare_design(name, figures), _unmatched(f"{name}: wire", wire, 0.47, note)]


def _solid_resistance() -> Floats:
    return analytical.coil_resistance(575, mean_diameter=0.23, wire_diameter=0.47e-3)


def _train_errata() -> list[Erratum]:
    top, table = 200 * KM_PER_HOUR, _Table("disc-friction-distance")
    braking = 9.80665 * analytical.karwatzki_friction(top, 20e3) * 0.35
    misprinted = 3.93 * ROTATING_MASS_FACTOR * 200**2 / (braking + 20) + 200 * 4 / 7.2
    v, force = table["speed [km/h]"], table["pad_force [kN]"]
    constant = np.median(table["friction"] * (v + 105) * (force + 80) / (0.1177 * (force + 200)) - v)
    row = int(np.argmax(_misprinted_friction(table)))
    shoes = _Table("shoe-train-energy")
    lowest, friction = shoes.speed[0], shoes.printed("friction")[0]
    return [
        Erratum(
            "Bocîi 1997",
            "The formula for the stopping distance with disc brakes disagrees with its own table (200 km/h, 20 kN).",
            f"3.93·(1+γ)·V²/(g·μ·δ + r), which gives {misprinted:.0f} m",
            f"39.3·(1+γ)·V²/(1000·g·μ·δ + r), which gives {_disc_train_distance(top):.0f} m, as tabulated",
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
            f"{analytical.cast_iron_friction(lowest, _shoe_force()):.5f} at {_shoe_force() / 1e3:.1f} kN",
        ),
    ]


def _area_errata() -> list[Erratum]:
    table = _Table("disc-area-flux")
    flux, speed, small = table["flux [W/m^2]"], table["speed [km/h]"], table["area [m^2]"] == 0.2
    blocks = flux[small & (speed == 100)]
    fast = small & (table["discs"] == 1) & np.isin(speed, (160, 200))
    own_resistance = _disc_train_resistance(table.speed[fast]) * 40.96 / 390
    ours = _area_flux(table.speed[fast], 0.2, 1, own_resistance)
    _, peaks = _hasselgruber("AA", 200 * KM_PER_HOUR, mass=5000, duration=30, face_area=[0.2, 0.35])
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
    table, exact = _printed_and_exact_shoe_rises()
    thickness, ramp_time = table["thickness [mm]"], SHOE_TIMES[1]
    ramp = _shoe_rise(ramp_time, 0.012)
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
            f"the heat put in allows a mean of {_shoe_heat_rise(0.012):.1f} K",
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
    lag = analytical.coil_time_constant(inductance=inductance, resistance=_solid_resistance())

    table = _Table("powder-heating")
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
