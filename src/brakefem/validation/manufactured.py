"""The orders of the heat solver, from a manufactured solution with k(T), c(T), convection and radiation.

The rise is u = g(t)·φ(r, z) on a ring. Sources are added that make it exact, so every error is the solver's.
"""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from brakefem.inputs.curves import Curve
from brakefem.meshes.locate import Probe
from brakefem.physics.fem.measure import REVOLVED
from brakefem.physics.heat.problem import (
    Accuracy,
    Channel,
    Cooling,
    Heating,
    HeatProblem,
    Place,
    Schedule,
    Solid,
)
from brakefem.physics.heat.solve import solve_heat
from brakefem.physics.heat.system import STEFAN_BOLTZMANN
from brakefem.runs.solve import serial_job
from brakefem.validation.check import Check
from brakefem.validation.shapes import rectangle

INNER, WIDTH, HEIGHT, START, END = 0.05, 0.04, 0.02, 300.0, 10.0
DENSITY, HEAT, HEAT_SLOPE, CONDUCTIVITY, CONDUCTIVITY_SLOPE = 7800.0, 450.0, 0.3, 50.0, -0.02
CONVECTION, EMISSIVITY = 200.0, 0.9
OfTime = Callable[[float], float]


def _shape(points: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """φ, |∇φ|² and ∇²φ. No heat is conducted across the boundary."""
    a, b = math.pi / WIDTH, math.pi / HEIGHT
    x, y = a * (points[:, 0] - INNER), b * points[:, 1]
    wave, along, across = (
        0.4 * np.cos(x) * np.cos(y),
        -0.4 * a * np.sin(x) * np.cos(y),
        -0.4 * b * np.cos(x) * np.sin(y),
    )
    return 1 + wave, along**2 + across**2, -(a * a + b * b) * wave + along / points[:, 0]


def _sources(g: OfTime, rate: OfTime) -> list[Heating]:
    inside, top = [Place("body", REVOLVED, inside=True)], [Place("top", REVOLVED)]

    def term(places: list[Place], amount: OfTime, shape: Callable[..., np.ndarray]) -> Heating:
        return Heating("source", places, amount, False, lambda points: shape(*_shape(points)))

    def loss(power: int) -> Heating:
        """One term of h·u + εσ((T₀ + u)⁴ − T₀⁴)."""
        factor = EMISSIVITY * STEFAN_BOLTZMANN * math.comb(4, power) * START ** (4 - power) + CONVECTION * (power == 1)
        return term(top, lambda t: factor * g(t) ** power, lambda phi, *_: phi**power)

    return [
        term(inside, lambda t: DENSITY * HEAT * rate(t), lambda phi, *_: phi),
        term(inside, lambda t: DENSITY * HEAT_SLOPE * g(t) * rate(t), lambda phi, *_: phi**2),
        term(inside, lambda t: -CONDUCTIVITY * g(t), lambda phi, slope, bend: bend),
        term(inside, lambda t: -CONDUCTIVITY_SLOPE * g(t) ** 2, lambda phi, slope, bend: slope + phi * bend),
        *map(loss, range(1, 5)),
    ]


def error(g: OfTime, rate: OfTime, cells: int, degree: int, steps: int, quads: bool = True) -> float:
    """The RMS error at the end, in K, over scattered points."""
    points = np.random.default_rng(1).random((300, 2)) * [WIDTH, HEIGHT] + [INNER, 0]
    curves = [
        Curve.through([START - 100, START + 1500], [value - 100 * slope, value + 1500 * slope])
        for value, slope in ((HEAT, HEAT_SLOPE), (CONDUCTIVITY, CONDUCTIVITY_SLOPE))
    ]
    ends = np.array([0, END])
    problem = HeatProblem(
        initial=START,
        solids={"body": Solid(REVOLVED, DENSITY, curves[0], curves[1])},
        zones={"body": ["body"]},
        schedule=Schedule(ends, ends, ends, ends),
        heating=_sources(g, rate),
        cooling=[
            Cooling("air", [Place("top", REVOLVED)], Curve.constant(CONVECTION), Curve.constant(START), EMISSIVITY)
        ],
        probes={str(i): Probe(tuple(point)) for i, point in enumerate(points)},
    )
    mesh = rectangle((INNER, INNER + WIDTH), HEIGHT, (cells, cells), quads)
    solution = solve_heat(problem, mesh, Accuracy(degree, 1e-9, 1000.0, END / steps), serial_job())
    computed = np.array([solution.rises[Channel.probe(name)][-1] for name in problem.probes])
    return float(np.sqrt(np.mean((computed - g(END) * _shape(points)[0]) ** 2)))


def checks() -> list[Check]:
    """Deviations are the order found less the order expected."""
    against, rows = "manufactured solution with k(T), c(T) and radiation", []
    for degree, quads in ((2, False), (3, True)):
        # The enthalpy is quadratic in time, which the steps follow exactly.
        coarse, fine = (error(lambda t: 60 * t, lambda t: 60, cells, degree, 8, quads) for cells in (6, 12))
        name = f"Order in space, degree {degree} on {'quadrilaterals' if quads else 'triangles'}"
        rows.append(
            Check(
                name,
                "verified",
                against,
                math.log2(coarse / fine) - degree - 1,
                0.25,
                "",
                f"less the expected {degree + 1}",
            )
        )
    wave = (lambda t: 600 * math.sin(t / 4), lambda t: 150 * math.cos(t / 4))
    coarse, fine = (error(*wave, 6, 4, steps) for steps in (8, 16))
    return [
        *rows,
        Check("Order in time", "verified", against, math.log2(coarse / fine) - 2, 0.15, "", "less the expected 2"),
    ]
