"""What is assumed of a powder brake in every duty, and what looks wrong in its case. Neither needs a solve."""

from __future__ import annotations

import math

from brakefem.brakes.powder.brake import PowderBrake
from brakefem.brakes.powder.mesh import FREE_SPACE
from brakefem.case.powder.duty import Slip
from brakefem.case.winding import HOT_WIRE
from brakefem.inputs.schema.quantities import degc, mm

FLUNG = {"cup": (1390 * math.pi / 30) ** 2 * 0.02, "solid": (850 * math.pi / 30) ** 2 * 0.095}
"""The ω²r in m/s² at which the torque of each of Oprea's prototypes began to fall."""
FLUNG["disc"] = FLUNG["solid"]  # assumed, for want of a prototype
_THIN_WIRE = 0.5e-3
"""Metres. Oprea allows a higher current density up to this diameter."""
_LOW_FILL = 0.5
"""Below it the powder gathers on one side of the gap."""


def allowed_current_density(wire: float) -> float:
    """The most that Oprea allows, in A/m²."""
    return 5e6 if wire > _THIN_WIRE else 8e6


def assumptions(brake: PowderBrake) -> list[str]:
    powder = brake.case.powder
    effects = {
        "a stress ceiling": powder.shear.ceiling,
        "a residual torque": powder.residual_torque or powder.residual_stress,
        "a fall with speed": powder.limit_speed,
        "a fall with temperature": powder.temperature_loss,
    }
    absent = [name for name, given in effects.items() if not given]
    return [
        *_shape(brake),
        f"The brake stands in free air, modelled to {FREE_SPACE} times its size. Steel and powder have no hysteresis.",
        *_powder(brake),
        "Torque is the shear law at the field across each gap, integrated along its middle. The error bar"
        " covers the discretisation only: a shear law not fitted to this brake can be off by tens of per cent.",
        *([f"Not given, and so left out: {', '.join(absent)}."] if absent else []),
    ]


def _shape(brake: PowderBrake) -> list[str]:
    geometry, section = brake.case.geometry, brake.section
    window, coil = section.window, section.parts["coil"]
    room = (
        f"is {mm(round(window.length, 9))} long, free of powder, and ends {mm(round(window.r1 - coil.r1, 9))} outside"
    )
    found = [
        {
            "cup": "The cup's wall is as long as the poles, and its base is not magnetic.",
            "solid": f"The gap is split into two poles of {mm(geometry.pole_length)}. The window between them {room}"
            " the coil. The rotor is as long as the stator.",
            "disc": f"The disc ends where the poles do. The window round it {room} the coil.",
        }[geometry.rotor]
    ]
    if geometry.gap_count > 2:
        found.append("Fixed rings of the stator's steel lie between the cups. What holds them carries no flux or heat.")
    if geometry.chamfer:
        found.append("Powder lies only under the flat of a chamfered pole.")
    if geometry.grooves:
        found.append(
            "The grooves are filled as the gaps are, and act only through the field: no better grip is allowed for."
            " The iron's flux density is that of a whole part, and is higher between the grooves."
        )
    for part in ("housing", "shaft"):
        if part not in brake.materials:
            found.append(f"No {part} is modelled: it is taken as not magnetic.")
        elif brake.laws[part].is_vacuum:
            found.append(f"The {part} carries no flux, since '{brake.materials[part]}' has no B-H curve.")
    return found


def _powder(brake: PowderBrake) -> list[str]:
    powder = brake.case.powder
    found = [f"Powder fills {powder.gap_fill:.3g} of each gap, evenly all round, side by side with air in the same H."]
    if powder.cavity:
        found.append(
            f"It fills {powder.fill:g} of a cavity of {powder.cavity:g} times the gaps, and is drawn into them first."
            " That law has no fitted number, but was chosen with Oprea's measurements in view."
        )
    if powder.shear.law == "carlson":
        curve = "and the B-H curve are" if powder.has_carlsons_curve else "is"
        found.append(
            f"The stress {curve} Carlson's for a fluid with {powder.shear.iron_fraction:g} of iron by volume. For a"
            " dry powder that law was chosen with Oprea's measurements in view."
        )
    return found


def flung_from(brake: PowderBrake) -> float:
    """The speed from which the powder is flung outwards as hard as in the prototype whose torque fell."""
    geometry = brake.case.geometry
    return math.sqrt(FLUNG[geometry.rotor] / (geometry.gap_diameter / 2))


def warnings(brake: PowderBrake) -> list[str]:
    """Of what the model allows for."""
    case, found = brake.case, []
    allowed = allowed_current_density(case.coil.wire)
    if brake.current_density > allowed and not _burns_out(brake):
        found.append(f"{_wire_load(brake)}, above the {allowed / 1e6:g} A/mm² that Oprea allows for continuous duty.")
    if case.powder.stress_lost(brake.speed):
        assert case.powder.limit_speed
        found.append(f"The speed is above the powder's limit of {case.powder.limit_speed * 30 / math.pi:.4g} rpm.")
    return found


def torque_faults(brake: PowderBrake) -> list[str]:
    """Why the torque is not that of the shear law."""
    case, powder, found = brake.case, brake.case.powder, []
    if powder.limit_speed is None and not powder.is_fluid and brake.speed > (onset := flung_from(brake)):
        found.append(
            f"From about {onset * 30 / math.pi:.0f} rpm the powder is flung outwards, as it was when the torque of"
            f" Oprea's prototypes began to fall. At {brake.speed * 30 / math.pi:.4g} rpm the torque given is only an"
            " upper bound. Lower the speed, or give powder.limit_speed and powder.speed_loss from a test."
        )
    if powder.gap_fill < _LOW_FILL:
        found.append(
            f"A fill of {powder.gap_fill:.3g} is low: such a gap is not filled evenly, and the drag of the bare"
            f" brake, which is left out, is not small. The shear law holds from a fill of {_LOW_FILL}."
        )
    if _burns_out(brake):
        found.append(
            f"{_wire_load(brake)}, which overheats it within minutes. Use thicker wire, or solve the heat with a slip"
            " duty."
        )
    for part, limit in case.temperature_limits.items():
        if brake.temperature > limit:
            found.append(
                f"At {degc(brake.temperature)} the {part} is above its limit of {degc(limit)}. Lower the temperature,"
                f" or raise {part}.max_temperature."
            )
    return found


def _burns_out(brake: PowderBrake) -> bool:
    """A slip duty solves the coil's temperature, and needs no such rule."""
    return brake.current_density > HOT_WIRE and not isinstance(brake.case.duty, Slip)


def _wire_load(brake: PowderBrake) -> str:
    return f"At {brake.current:.3g} A the wire carries {brake.current_density / 1e6:.3g} A/mm²"
