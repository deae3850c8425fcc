"""A magnetic solution as fields for the report and for ParaView."""

import numpy as np

from brakefem.meshes.cells import subcell_nodes
from brakefem.meshes.mesh import Mesh
from brakefem.meshes.repeating import SAME
from brakefem.physics.magnetic.points import Points
from brakefem.physics.magnetic.solution import Solution
from brakefem.postprocess.functions.stored import Discretisation, SolvedField
from brakefem.postprocess.outcome import Fields


def magnetic_fields(
    solution: Solution, steps: np.ndarray, step_unit: str, peak: int, window: tuple[float, float, float, float]
) -> Fields:
    """B jumps from one material to the next, so each region has points of its own, where its cells are averaged."""
    model, grid = solution.model, solution.model.mesh
    nodes = Points(model, np.arange(len(grid.cells)), model.element.points)
    names = grid.region_numbers()[:, None].astype(np.int64) * solution.unknowns + solution.dofmap
    if model.ends:  # the two ends share their values, but not their places
        along = nodes.position[model.ends.axis]
        names = 2 * names + (along > along.max() - SAME * grid.size)
    _, numbers, counts = np.unique(names.ravel(), return_inverse=True, return_counts=True)

    def averaged(values: np.ndarray) -> np.ndarray:
        rows = [np.bincount(numbers, row) / counts for row in values.reshape(-1, len(numbers))]
        return np.reshape(rows, (*values.shape[:-2], -1))

    pattern = subcell_nodes(grid.shape, model.degree)
    cells = numbers.reshape(names.shape)[:, pattern].reshape(-1, pattern.shape[1])
    each = np.arange(len(pattern))
    regions = {name: (old[:, None] * len(pattern) + each).ravel() for name, old in grid.regions.items()}
    b = solution.flux_density(nodes)
    x, y = averaged(b).swapaxes(0, 1)
    eddy = np.zeros_like(b[:, 0])
    for name in model.problem.moving:
        eddy[:, grid.regions[name]] = solution.eddy_current(name, b[:, :, grid.regions[name]])
    moving = {"eddy_current": averaged(eddy)} if model.problem.moving else {}
    on = Discretisation(grid, model.degree, solution.dofmap, dict.fromkeys(grid.regions, model.problem.measure))
    offset = model.problem.offset if model.problem.revolved else None
    return Fields(
        mesh=Mesh(grid.shape, 1, averaged(nodes.position).T, cells, regions, {}),
        grid=grid,
        symmetry="axisymmetric" if model.problem.revolved else "planar",
        steps=steps,
        step_unit=step_unit,
        peak=peak,
        values={
            "flux_density": np.hypot(x, y),
            "B": np.stack([x, y, np.zeros_like(x)], axis=-1),
            "flux": averaged(solution.flux(nodes)),
            **moving,
        },
        units={"flux_density": "T", "B": "T", "flux": "Wb"} | dict.fromkeys(moving, "A/m^2"),
        contours="flux",
        window=window,
        solved={"potential": SolvedField(on, solution.values, "Wb/m", steps, step_unit, peak, offset)},
    )


def window_round(points: np.ndarray, mesh: Mesh, margin: float) -> tuple[float, float, float, float]:
    """The box round some points, widened by a share of its size but kept inside the mesh."""
    pad = margin * np.ptp(points, axis=0).max()
    x0, y0 = np.maximum(points.min(axis=0) - pad, mesh.points.min(axis=0))
    x1, y1 = np.minimum(points.max(axis=0) + pad, mesh.points.max(axis=0))
    return float(x0), float(x1), float(y0), float(y1)
