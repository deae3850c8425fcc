"""The magnetic solver against closed forms. Each function gives the largest relative deviation."""

from collections.abc import Mapping

import numpy as np

from brakefem import analytical
from brakefem.case.magnetic import magnetisation
from brakefem.materials.magnetisation import MU_0, Magnetisation
from brakefem.materials.material import library_material
from brakefem.meshes.boxes import box_grid, graded
from brakefem.meshes.mesh import Mesh
from brakefem.physics.fem.measure import REVOLVED, SOLID
from brakefem.physics.magnetic.force import lorentz_force, stress_force
from brakefem.physics.magnetic.points import Model
from brakefem.physics.magnetic.problem import Accuracy, MagneticProblem, Medium
from brakefem.physics.magnetic.solution import Solution
from brakefem.physics.magnetic.steady import solve_steady
from brakefem.physics.magnetic.transient import Supply, solve_transient, solve_until_settled
from brakefem.postprocess.results.magnetic import relative_change
from brakefem.runs.solve import serial_job

type Rectangle = tuple[float, float, float, float]

_COIL, _ROD = (0.02, 0.03, -0.02, 0.02), 0.01


def _steady(problem: MagneticProblem, currents: list[float]) -> Solution:
    return solve_steady(Model(problem, problem.mesh, 3), currents, Accuracy(), serial_job())


def _in_free_space(bodies: Mapping[str, Rectangle], size: float, left: float = 0.0, growth: float = 0.6) -> Mesh:
    boxes = {"air": (left, 2, -2, 2), **bodies}
    edges, inner = np.array(list(boxes.values())), np.array(list(bodies.values()))
    x, y = (
        graded(edges[:, axis], [(at, size) for at in inner[:, axis].ravel()], lambda _: growth)
        for axis in (slice(0, 2), slice(2, 4))
    )
    return box_grid(x, y, boxes, {"far": ("outer", "low", "high", *(["inner"] if left else []))})


def air_coil() -> float:
    """B on the axis of a thick coil, from its centre to twice its length away."""
    mesh = _in_free_space({"coil": _COIL}, 1e-3, growth=0.25)
    solution = _steady(MagneticProblem(mesh, REVOLVED, {"air": Medium(), "coil": Medium(turns=100)}, ("far",)), [1.0])
    z = np.linspace(0, 0.08, 17)
    found = solution.flux_density(solution.model.at(np.column_stack([0 * z, z])))[0, 1, :, 0]
    coil = {"inner_radius": _COIL[0], "outer_radius": _COIL[1], "length": _COIL[3] - _COIL[2]}
    return relative_change(np.asarray(analytical.coil_axis_flux_density(z, ampere_turns=100, **coil)), found)


def _solenoid(core: Medium, cells: int) -> MagneticProblem:
    """A slice 10 mm long of an endless solenoid round a rod. With 1000 turns a metre, H is 1000 times the current."""
    radii = np.r_[_ROD * np.sin(np.linspace(0, np.pi / 2, cells + 1)), 1.1 * _ROD]
    mesh = box_grid(radii, np.array([0, 0.01]), {"coil": (0, 1, 0, 1), "core": (0, _ROD, 0, 1)}, {})
    return MagneticProblem(mesh, REVOLVED, {"core": core, "coil": Medium(turns=10)})


def solenoid(table: np.ndarray, law: Magnetisation) -> float:
    """B in the rod, on its axis and off it, at each row (H, B) of a table. Each starts cold."""
    problem, points = _solenoid(Medium(law), 3), np.array([[0, 0.005], [0.7 * _ROD, 0.002]])
    solutions = (_steady(problem, [field / 1000]) for field in table[:, 0])
    found = np.array([one.flux_density(one.model.at(points))[0, 1, :, 0] for one in solutions])
    return relative_change(table[:, 1:], found)


def rod_delay() -> float:
    """The mean delay of the flux linkage behind a voltage step is L/R plus the rod's share of μσa²/8."""
    permeability, conductivity, resistance = 500, 5e6, 5e-2
    final = _steady(_solenoid(Medium(Magnetisation.linear(permeability), conductivity), 10), [1.0])
    in_rod = MU_0 * permeability * 1000 * 10 * np.pi * _ROD**2
    in_coil = MU_0 * 1000 * 10 * np.pi * _ROD**2 * (2 * 0.1 / 3 + 0.1**2 / 6)  # the winding is 0.1 radii thick
    inductance = in_rod + in_coil
    exact = inductance / resistance + in_rod / inductance * MU_0 * permeability * conductivity * _ROD**2 / 8
    coarse = solve_until_settled(final, Supply(resistance, resistance), 15 * exact, Accuracy(), serial_job()).times
    times = np.interp(np.arange(8 * len(coarse) - 7) / 8, np.arange(len(coarse)), coarse)
    run = solve_transient(final.model, times.tolist(), Supply(resistance, resistance), Accuracy(), serial_job())
    return float(np.trapezoid(1 - run.solution.linkages / inductance, times) / exact - 1)


def coil_pair() -> tuple[float, float]:
    """The pull between two coils by Lorentz and by Maxwell's stress, against Neumann's integral over both."""
    bodies = {"lower": (0.02, 0.03, -0.015, -0.005), "upper": (0.015, 0.025, 0.005, 0.015)}
    media = {"air": Medium(), "lower": Medium(turns=100), "upper": Medium(turns=100)}
    solution = _steady(MagneticProblem(_in_free_space(bodies, 2e-3), REVOLVED, media, ("far",)), [1.0])
    nodes, weights = np.polynomial.legendre.leggauss(8)
    spans = [(box[i], box[i + 1]) for box in bodies.values() for i in (0, 2)]
    a, low, b, high, angle = np.ix_(
        *(start + (end - start) * (nodes + 1) / 2 for start, end in spans), (np.arange(48) + 0.5) * np.pi / 48
    )
    distance = np.sqrt(a**2 + b**2 - 2 * a * b * np.cos(angle) + (high - low) ** 2)
    loops = (-MU_0 * np.pi * a * b * (high - low) * np.cos(angle) / distance**3).mean(axis=-1)
    exact = 100 * 100 * np.einsum("ijkl,i,j,k,l", loops, *[weights / 2] * 4)
    return lorentz_force(solution, "upper")[0, 1] / exact - 1, stress_force(solution, "upper")[0, 1] / exact - 1


def plunger() -> float:
    """Maxwell's stress round a steel plunger against the Lorentz force on its coil, unsaturated and saturated."""
    steel = Medium(magnetisation(library_material("steel-OL52")))
    mesh = _in_free_space({"coil": _COIL, "plunger": (0, 0.012, 0, 0.05)}, 1e-3)
    media = {"air": Medium(), "coil": Medium(turns=1000), "plunger": steel}
    solution = _steady(MagneticProblem(mesh, REVOLVED, media, ("far",)), [1.0, 50.0])
    return relative_change(-lorentz_force(solution, "coil")[:, 1], stress_force(solution, "plunger")[:, 1])


def two_wires() -> tuple[float, float]:
    """The push μ₀I²/2πd between a planar go and return, by both methods. Squares this small act as round wires."""
    bodies = {"go": (-0.011, -0.009, -0.001, 0.001), "back": (0.009, 0.011, -0.001, 0.001)}
    media = {"air": Medium(), "go": Medium(turns=1), "back": Medium(turns=-1)}
    solution = _steady(MagneticProblem(_in_free_space(bodies, 1e-3, -2), SOLID.times(0.5), media, ("far",)), [100.0])
    exact = 0.5 * MU_0 * 100**2 / (2 * np.pi * 0.02)
    return lorentz_force(solution, "back")[0, 0] / exact - 1, stress_force(solution, "back")[0, 0] / exact - 1


def travelling_wave() -> tuple[float, float]:
    """Oprea's wave in solid iron, with A given on the edges only: B inside after four periods, and the loss."""
    omega, wavelength, depth, steps = 400.0, 0.012, 0.004, 80
    iron = {"angular_frequency": omega, "resistivity": 2e-7, "permeability": 1e-3, "wavelength": wavelength}

    def wave(points: np.ndarray, time: float) -> analytical.EddyWave:
        amplitudes = analytical.eddy_wave(np.abs(points[:, 1]), surface_field=1000, position=points[:, 0], **iron)
        return analytical.EddyWave(*(amplitude * np.exp(1j * omega * time) for amplitude in amplitudes))

    def potential(points: np.ndarray, time: float) -> np.ndarray:
        return np.asarray((1j * wave(points, time).electric_field / omega).real)  # E = −∂A/∂t

    x, y = np.linspace(0, wavelength, 17), depth * np.linspace(0, 1, 13) ** 1.5
    mesh = box_grid(x, y, {"iron": (0, 1, 0, 1)}, {"edge": ("inner", "outer", "low", "high")})
    medium = Medium(Magnetisation.linear(iron["permeability"] / MU_0), 1 / iron["resistivity"])
    problem, period = MagneticProblem(mesh, SOLID, {"iron": medium}, ("edge",), potential), 2 * np.pi / omega
    times = np.arange(4 * steps + 1) * period / steps
    run = solve_transient(Model(problem, mesh, 3), times.tolist(), Supply(), Accuracy(), serial_job())

    points = np.stack(np.meshgrid(np.linspace(0.1, 0.9, 7) * wavelength, [2e-4, 1e-3, 2e-3]), axis=-1).reshape(-1, 2)
    found, exact = run.solution.select([-1]).flux_density(run.solution.model.at(points))[0, ..., 0], wave(points, 0)
    miss = np.hypot(found[0] - exact.tangential_flux_density.real, found[1] - exact.normal_flux_density.real)
    below = abs(wave(np.array([[0, depth]]), 0).tangential_field[0])
    loss = (analytical.eddy_loss(1000, **iron) - analytical.eddy_loss(below, **iron)) * wavelength * period
    return (miss / np.abs(exact.tangential_flux_density)).max(), (
        run.eddy_loss[-1] - run.eddy_loss[-1 - steps]
    ) / loss - 1
