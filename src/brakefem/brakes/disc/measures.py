"""How the mesh of a disc stands for all of it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from brakefem.brakes.disc import parts
from brakefem.case.disc import DiscCase
from brakefem.physics.fem.measure import REVOLVED, Measure
from brakefem.physics.heat.problem import Place


@dataclass(frozen=True)
class DiscMeasures:
    """How a mesh stands for the whole disc: the weights of its parts, and where a point of the section lies in it.

    `vanes` is None where the ring has them as part of itself.
    """

    whole: Measure
    vanes: Measure | None
    vane_directions: tuple[float, float, float]
    passages: list[Place]
    axial: tuple[float, float, float]
    point: Callable[[float, float], tuple[float, ...]] = lambda radius, height: (radius, height)


def section_measures(case: DiscCase) -> DiscMeasures:
    """A half section counts twice, as does one of a pair. The vanes are a layer with their mass and cooled area."""
    layer, copies = parts.vane_layer(case.disc), 2 if case.disc.is_plain else parts.discs(case.disc)
    whole, metal = REVOLVED.times(copies), Measure(constant=copies * layer.width)
    passages = [
        Place("passage", Measure(-metal.constant, whole.radial)),
        Place("vanes", Measure(copies * layer.perimeter), inside=True),
    ]
    if layer.radial:
        passages.append(Place("vane_ends", metal))
    return DiscMeasures(whole, metal, (layer.radial, 1.0, 0.0), passages, (0.0, 1.0, 0.0))
