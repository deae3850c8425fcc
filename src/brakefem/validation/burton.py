"""One wave of pressure on a conducting half-space under an insulating one, as Burton posed it."""

from __future__ import annotations

import math

import numpy as np

from brakefem.inputs.curves import Curve
from brakefem.meshes.mesh import Mesh
from brakefem.physics.contact.history import ContactHistory
from brakefem.physics.contact.problem import ContactProblem, Elastic, Lining, Load, Plane
from brakefem.physics.contact.rubbing import SolvedPressure
from brakefem.physics.fem.measure import SOLID
from brakefem.physics.heat import problem as heat
from brakefem.physics.heat.solve import solve_heat
from brakefem.physics.stress.problem import Solid
from brakefem.runs.solve import serial_job

WAVELENGTH, FRICTION, PRESSURE = 0.05, 0.4, 1e6
CONDUCTIVITY, DENSITY, SPECIFIC_HEAT, EXPANSION, POISSON = 50.0, 7800.0, 460.0, 12e-6, 0.3
MODULI = {"rotor": 200e9, "lining": 50e9}
"""So close to each other that the give of both counts."""
_WAVE, _DIFFUSIVITY = 2 * math.pi / WAVELENGTH, CONDUCTIVITY / (DENSITY * SPECIFIC_HEAT)
_SOFTNESS = sum((1 - POISSON**2) / modulus for modulus in MODULI.values())


def _mesh() -> Mesh:
    """Two blocks, each one wave wide and as deep, at which the wave has died away to e^(−2π)."""
    x, depths = np.linspace(0, WAVELENGTH, 5), WAVELENGTH * np.array([0, 0.04, 0.12, 0.28, 0.55, 1])
    grid = np.arange(len(depths) * len(x)).reshape(len(depths), -1)
    cells = np.stack([grid[:-1, :-1], grid[:-1, 1:], grid[1:, :-1], grid[1:, 1:]], axis=2).reshape(-1, 4)
    points = [np.stack(np.meshgrid(x, heights), axis=2).reshape(-1, 2) for heights in (-depths, 1e-4 + depths)]
    numbers = {"rotor": np.arange(len(cells)), "lining": len(cells) + np.arange(len(cells))}
    faces = {f"{name} face": np.c_[own[: len(x) - 1], 0 * own[: len(x) - 1]] for name, own in numbers.items()}
    return Mesh("quadrilateral", 1, np.vstack(points), np.vstack([cells, cells + grid.size]), numbers, faces)


def solved_growth(speed_ratio: float, wear_ratio: float, duration: float) -> float:
    """The real part of b/(k·m²), from the last half of a run that lasts `duration` times 1/(k·m²)."""
    distortion, constant = EXPANSION * (1 + POISSON), Curve.constant
    speed = speed_ratio * 2 * CONDUCTIVITY * _WAVE * _SOFTNESS / (FRICTION * distortion)
    force, sides = FRICTION * PRESSURE * WAVELENGTH, [Plane(0, 0.0), Plane(0, WAVELENGTH)]
    rotor, lining = (
        Elastic({name: Solid(SOLID, constant(modulus), constant(POISSON), constant(EXPANSION))}, f"{name} face", sides)
        for name, modulus in MODULI.items()
    )
    x = np.linspace(0, WAVELENGTH, 2001)
    ripple = Curve(x, 1e-3 * PRESSURE * 2 * _SOFTNESS / _WAVE * np.cos(_WAVE * x))  # too small for the contact to open
    wear, load = (
        2 * wear_ratio * _DIFFUSIVITY * distortion / CONDUCTIVITY,
        Load(force, force * speed, constant(FRICTION)),
    )

    def ones(points: np.ndarray) -> np.ndarray:
        return np.ones(len(points))

    worn = Lining(lining, None, constant(wear), None, [ripple])
    contact = ContactProblem(rotor, worn, 0, SOLID, ones, lambda time: load, ones, "plane strain")
    times = np.linspace(0, duration, 81) / (_DIFFUSIVITY * _WAVE**2)
    problem = heat.HeatProblem(
        initial=293.15,
        solids=dict.fromkeys(MODULI, heat.Solid(SOLID, DENSITY, constant(SPECIFIC_HEAT), constant(CONDUCTIVITY))),
        zones={"rotor": ["rotor"]},
        schedule=heat.Schedule(times, times[-1:], times[:0], times[:0]),
        heating=[heat.Heating("body", [heat.Place("rotor face", SOLID)], constant(load.power))],
        distribution=SolvedPressure(contact),
    )
    accuracy = heat.Accuracy(4, step_error=1e-6, rise=1.0, step=float(times[1]))
    history = ContactHistory.of(solve_heat(problem, _mesh(), accuracy, serial_job()))
    stations = history.rubbing.stations
    wave = (history.pressures @ (stations.areas * np.cos(_WAVE * stations.places)))[40::4]
    # Prony's fit: a wave that grows and swings obeys a recurrence of two terms, and one that only grows of one.
    terms = 2 if wear_ratio else 1
    before = np.column_stack([wave[terms - 1 - lag : len(wave) - 1 - lag] for lag in range(terms)])
    roots = np.roots(np.r_[1, -np.linalg.lstsq(before, wave[terms:])[0]])
    return math.log(np.abs(roots).max()) / (duration / 20)
