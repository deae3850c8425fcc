"""The mesh of a wheel at each level of refinement."""

from __future__ import annotations

from brakefem.brakes.friction.pair import FrictionPair
from brakefem.brakes.friction.skin import TRIANGLE_SKIN, depth_growth, skin_size
from brakefem.brakes.friction.stability import band_cell
from brakefem.brakes.tread.cells import CELLS_IN_RIM, FINER_FOR_STRESS
from brakefem.brakes.tread.parts import mass_and_area, section_of
from brakefem.case.tread import TreadCase
from brakefem.geometry.blocks import Span
from brakefem.geometry.disc import CONTACT_GAP
from brakefem.geometry.session import gmsh_model
from brakefem.geometry.wheel import draw_wheel
from brakefem.meshes.generate import generate
from brakefem.meshes.mesh import Mesh
from brakefem.meshes.sizing import Grading
from brakefem.physics.heat.levels import Resolution

CELLS_IN_BAND, CELLS_IN_SHOE = 20, 10
"""The flux jumps at the shoe's sides, so cells there are at most these parts of its width, in the wheel and the shoe.
"""


def _spans(case: TreadCase, pair: FrictionPair, fine: Resolution) -> tuple[list[Span], list[Span], float]:
    """The cells along the tread and across it, and the size of the free triangles."""
    section, width = section_of(case), case.band[1] - case.band[0]
    skin = min(skin_size(pair, pair.body, section.skin) / TRIANGLE_SKIN, width / CELLS_IN_BAND) / fine.fineness
    shoe = min(skin_size(pair, pair.lining, case.shoe.thickness) / TRIANGLE_SKIN, width / CELLS_IN_SHOE) / fine.fineness
    largest = case.wheel.rim_width / CELLS_IN_RIM / fine.fineness
    edges = dict.fromkeys(section.rail or (), 2 * skin) | dict.fromkeys(case.band, skin)
    axial = Grading(edges, fine.growth, min(largest, band_cell(pair) / fine.fineness)).spans(section.axial_lines())
    below, _, touch, back = section.heights()
    heights = Grading({0.0: skin}, depth_growth(pair, fine), largest).spans([below, 0.0])
    heights += [Span(0.0, CONTACT_GAP, 1), *Grading({touch: shoe}, fine.growth, largest).spans([touch, back])]
    return axial, heights, largest / (FINER_FOR_STRESS if case.stress else 1)


def wheel_unknowns(case: TreadCase, pair: FrictionPair, fine: Resolution) -> int:
    if case.wheel.shape:
        return wheel_mesh(case, pair, fine).unknowns(fine.degree)
    axial, heights, size = _spans(case, pair, fine)
    along = sum(span.count for span in axial)
    free = 3 * mass_and_area(case)[0] / pair.body.thermal()[0] / (4 * case.wheel.radius) / size**2 + 2 * along
    return int((along * sum(span.count for span in heights) + free) * fine.degree**2)


def wheel_mesh(case: TreadCase, pair: FrictionPair, fine: Resolution) -> Mesh:
    # `check` loads the meshers of outlines only for a wheel that has one.
    from brakefem.brakes.tread.outlined import outlined_mesh
    from brakefem.meshes.outlined import CELLS_IN_CIRCLE
    from brakefem.meshes.simplices import untangled

    if case.wheel.shape:
        return outlined_mesh(case, pair, fine)
    axial, heights, size = _spans(case, pair, fine)
    in_circle = CELLS_IN_CIRCLE[2] * fine.fineness if case.stress else 1
    with gmsh_model({"Mesh.MeshSizeMax": size, "Mesh.Algorithm": 6}) as model:
        draw_wheel(model, section_of(case), axial, heights, size, in_circle)
        return untangled(generate(model, 2, order=2))
