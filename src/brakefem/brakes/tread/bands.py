"""A wheel under shoes whose pressure is solved."""

from __future__ import annotations

import numpy as np

from brakefem.brakes.friction.bands.pose import RubbedRotor, elastic_solid
from brakefem.brakes.tread.parts import section_of
from brakefem.brakes.tread.pose import WHEEL
from brakefem.case.tread import TreadCase
from brakefem.physics.contact.problem import Elastic
from brakefem.physics.fem.measure import REVOLVED


def rubbed_wheel(case: TreadCase) -> RubbedRotor:
    """The shoes press along the radius, and follow the rim where it moves along the axle."""
    steel = elastic_solid(case.material(case.wheel.material), REVOLVED)
    return RubbedRotor(
        body=Elastic(dict.fromkeys(WHEEL, steel), "band"),
        measure=REVOLVED,
        axis=1,
        coverage=lambda points: np.full(len(points), min(case.coverage, 1.0)),
        lining="shoe",
        count=case.shoe.count,
        across="offset",
        datum=section_of(case).place(sum(case.shoe_span) / 2, 0.0)[1],
        sense=case.wheel.shape.sense if case.wheel.shape else 1.0,
    )
