"""Where a pad or shoe touches its rotor."""

from brakefem.case.lining import Lining
from brakefem.duties.timeline import Timeline
from brakefem.geometry.disc import CONTACT_GAP
from brakefem.materials.material import Material
from brakefem.physics.fem.measure import Measure
from brakefem.physics.heat.problem import Channel, Contact
from brakefem.physics.stress.problem import Solid

PERFECT, APART = 1e7, 1e-3
"""W/(m²·K): the conductance of a perfect contact, and of none."""
FACE = ""
"""The name of the probe on the rubbed face that friction laws read."""
FACE_MEAN = Channel.surface("face")
"""The mean over the rubbed band."""


def contact(
    lining: Lining, timeline: Timeline, measure: Measure, side: str, directions: tuple[float, float, float]
) -> Contact:
    """The contact between the rubbing faces, which opens while the brake is released."""
    closed = PERFECT if isinstance(lining.conductance, str) else lining.conductance
    return Contact(
        "contact",
        "contact",
        measure,
        lambda time: CONTACT_GAP * (closed if timeline.applied(time) else APART),
        side,
        directions,
    )


def elastic_solid(material: Material, measure: Measure) -> Solid:
    assert material.youngs_modulus and material.poisson_ratio and material.expansion
    return Solid(measure, material.youngs_modulus, material.poisson_ratio, material.expansion)
