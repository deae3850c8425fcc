"""A contact problem on the section of a heat problem. Everything is in SI, and temperatures are in K.

A place x across a face is one of the section's two coordinates. The face presses along the other.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from brakefem.inputs.curves import Curve
from brakefem.physics.fem.measure import Measure
from brakefem.physics.heat.problem import OfPosition
from brakefem.physics.stress.problem import Kinematics, Solid

OfStations = Callable[[np.ndarray, np.ndarray], np.ndarray]
"""Of the places x, and of +1 on the first face and −1 on the second."""


class Plane(NamedTuple):
    """Where one coordinate has this value, a body cannot move along it."""

    axis: int
    place: float


@dataclass(frozen=True)
class Elastic:
    """Regions of the heat mesh, which keep the moduli of their initial temperature. They rub on the boundary `face`."""

    solids: Mapping[str, Solid]
    face: str
    planes: Sequence[Plane] = ()


@dataclass(frozen=True)
class Block:
    """A lining that the heat mesh does not have. It stays cold."""

    solid: Solid
    thickness: float


class RunIn(NamedTuple):
    """The shape in which a cold lining wears without changing its shape. `moment` is its torque over its friction."""

    moment: float


@dataclass(frozen=True)
class Lining:
    """Its `body` is bonded to a rigid holder. With a `stiffness` it is a bed of springs, and the body only swells.

    `wear` is the depth lost for a J/m², against the temperature of the rotor's face. The holder tilts about the place
    `pivot`, or else stays parallel. `worn` is the depth that is lost at the start, against x, for each face or for all.

    `stiffness_shape` weights the bed across the faces, and keeps each one's mean. `wear_shape` multiplies the wear.
    """

    body: Elastic | Block | None
    stiffness: float | None
    wear: Curve
    pivot: float | None = None
    worn: Sequence[Curve] | RunIn = ()
    stiffness_shape: OfStations | None = None
    wear_shape: OfStations | None = None


class Load(NamedTuple):
    """What all the faces take together at some time, and the friction against the temperature of the face."""

    torque: float
    power: float
    friction: Curve


@dataclass(frozen=True)
class ContactProblem:
    """`across` is the axis of x. `coverage` is the share of the ring that the lining covers, and `lever` the radius.

    A face that looks up the other axis comes first. If another looks down it, the two are pressed with one force.
    """

    rotor: Elastic
    lining: Lining
    across: int
    measure: Measure
    coverage: OfPosition
    load: Callable[[float], Load]
    lever: OfPosition = lambda points: points[:, 0]
    kinematics: Kinematics = "axisymmetric"
