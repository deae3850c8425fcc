"""The torque of powder round a rotor:  M = ∫τ(B·n)·r dA  over the surface that lies midway across the powder.

From each point of the rotor's face, the way across is along that face's normal n, up to the powder's far side.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from brakefem.case.magnetic import MagneticCase
from brakefem.case.powder_law import Powder
from brakefem.errors import InputError
from brakefem.materials.magnetisation import MU_0
from brakefem.meshes.cells import FACETS, even_element, tabulate
from brakefem.meshes.mesh import Mesh

if TYPE_CHECKING:  # `check` finds the surface too, and imports no solver
    from brakefem.physics.magnetic.solution import Solution

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(6)
"""On each facet: enough for the corner at a stress ceiling, and for the cells in the middle being others."""
_PIECES = 4
"""The straight pieces that stand for a curved facet of the far side."""


class MidSurface(NamedTuple):
    """Points as [point][axis], the normal at each, and the area times radius for which each stands."""

    points: np.ndarray
    normals: np.ndarray
    moments: np.ndarray


def mid_surface(case: MagneticCase, mesh: Mesh, region: str) -> MidSurface:
    """Powder in a groove, whose far side is the rotor again, turns with it and is left out."""
    facets, others = mesh.neighbours()
    own = mesh.regions[region]
    edge = np.isin(facets[:, 0], own) & ~np.isin(others, own)
    turning = np.concatenate([mesh.regions[name] for name, one in case.region.items() if one.rotor])
    facets, on_rotor = facets[edge], np.isin(others[edge], turning)
    if not on_rotor.any():
        raise InputError(
            f"region.{region}.shear: this powder shares no side with a region that has rotor = true, so nothing shears"
            " it. Mark the part that turns in it, or remove shear."
        )
    starts, tangents = _along(mesh, facets[on_rotor], (_NODES + 1) / 2)
    normals = 1j * tangents / np.abs(tangents)
    centres = mesh.points[mesh.vertices[facets[on_rotor, 0]]].mean(axis=1) @ [1, 1j]
    chords = (mesh.points[mesh.facet_vertices(facets[on_rotor])] @ [1, 1j]).T
    normals *= np.sign(((centres - chords[0]) / (chords[1] - chords[0])).imag)[:, None]  # into the powder
    corners = _along(mesh, facets, np.linspace(0, 1, _PIECES + 1 if mesh.order > 1 else 2))[0]
    middles, kept = np.zeros_like(starts), np.zeros(starts.shape, dtype=bool)
    for row, own_facet in enumerate(np.flatnonzero(on_rotor)):
        seen = (corners - starts[row, :, None, None]) / normals[row, :, None, None]  # with the way across along +x
        a, b = seen[..., :-1], seen[..., 1:]
        crosses = (a.imag * b.imag <= 0) & (a.imag != b.imag)
        crosses[:, own_facet] = False
        far = a.real + (b - a).real * a.imag / np.where(crosses, (a - b).imag, 1)
        far = np.where(crosses & (far > 0), far, np.inf).min(axis=2)
        kept[row] = np.isfinite(far.min(axis=1)) & ~on_rotor[far.argmin(axis=1)]
        middles[row] = starts[row] + normals[row] * np.where(kept[row], far.min(axis=1), 0) / 2
    if not kept.any():
        raise InputError(
            f"region.{region}.shear: the rotor lies on both sides of this powder, so nothing shears it. Give rotor ="
            " true only to the parts that turn."
        )
    moments = np.pi * middles.real**2 * np.abs(tangents) * _WEIGHTS
    points, directions = (np.c_[one[kept].real, one[kept].imag] for one in (middles, normals))
    return MidSurface(points, directions, moments[kept])


def _along(mesh: Mesh, facets: np.ndarray, shares: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Points of facets, and their rates along each, as x + iy in [facet][share]."""
    ends = even_element(mesh.shape, 1).points[np.array(FACETS[mesh.shape])[facets[:, 1]]]
    steps = ends[:, 1] - ends[:, 0]
    reference = ends[:, None, 0] + shares[:, None] * steps[:, None]
    table = tabulate(even_element(mesh.shape, mesh.order), reference.reshape(-1, 2), 1)
    nodes = mesh.points[mesh.cells[facets[:, 0]]] @ [1, 1j]
    place, *rates = np.einsum("kfpn,fn->kfp", table.reshape(3, len(facets), len(shares), -1), nodes)
    return place, rates[0] * steps[:, :1] + rates[1] * steps[:, 1:]


def powder_torque(case: MagneticCase, solution: Solution, region: str) -> np.ndarray:
    """For each state, with the region full of powder."""
    model = solution.model
    points, normals, moments = mid_surface(case, model.mesh, region)
    across = np.abs((solution.flux_density(model.at(points, region))[..., 0] * normals.T).sum(axis=1))
    powder = Powder.model_construct(shear=case.region[region].shear)
    return np.asarray(powder.stress(across, MU_0 * model.problem.media[region].law.field(across)) @ moments)
