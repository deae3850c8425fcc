"""What is assumed of the powder in every duty, and what looks wrong in a case. Neither needs a solve."""

from __future__ import annotations

import math

from brakefem.brakes.electromagnet.model import Electromagnet
from brakefem.case.electromagnet.duty import Slip
from brakefem.case.winding import HOT_WIRE
from brakefem.inputs.schema.quantities import degc

_THIN_WIRE = 0.5e-3
"""Metres. Oprea allows a higher current density up to this diameter."""
_LOW_FILL = 0.5
"""Below it the powder gathers on one side of the gap."""


def allowed_current_density(wire: float) -> float:
    """The most that Oprea allows, in A/m²."""
    return 5e6 if wire > _THIN_WIRE else 8e6


def powder_assumptions(brake: Electromagnet) -> list[str]:
    powder = brake.powder
    effects = {
        "a stress ceiling": powder.shear.ceiling,
        "a residual torque": powder.residual_torque or powder.residual_stress,
        "a loss of torque with speed": powder.limit_speed,
        "a loss of torque with temperature": powder.temperature_loss,
    }
    absent = [name for name, given in effects.items() if not given]
    found = [
        f"Powder fills {powder.gap_fill:.3g} of each gap, evenly around it. Powder and air carry the flux in parallel, "
        "at the same H."
    ]
    if powder.cavity:
        found.append(
            f"The powder fills {powder.fill:g} of a cavity of {powder.cavity:g} times the gaps' volume, and is drawn "
            "into the gaps first. That law has no fitted parameter, but was chosen with Oprea's measurements in view."
        )
    if powder.shear.law == "carlson":
        curve = "and the B-H curve are" if powder.has_carlsons_curve else "is"
        found.append(
            f"The stress {curve} Carlson's for a fluid with {powder.shear.iron_fraction:g} of iron by volume. For a"
            " dry powder that law was chosen with Oprea's measurements in view."
        )
    return [
        *found,
        "Torque is the shear law at the field across each gap, integrated along its middle. The error bar covers only "
        "the discretisation. A shear law not fitted to this brake can be off by tens of per cent.",
        *([f"Not given, and so left out: {', '.join(absent)}."] if absent else []),
    ]


def warnings(brake: Electromagnet) -> list[str]:
    """Of what the model allows for."""
    found, allowed = [], allowed_current_density(math.sqrt(4 / math.pi * brake.wire_area))
    if brake.current_density > allowed and not _burns_out(brake):
        found.append(f"{_wire_load(brake)}, above the {allowed / 1e6:g} A/mm² that Oprea allows for continuous duty.")
    if brake.powders and brake.powder.stress_lost(brake.speed):
        assert brake.powder.limit_speed
        found.append(f"The speed is above the powder's limit of {brake.powder.limit_speed * 30 / math.pi:.4g} rpm.")
    return found


def torque_faults(brake: Electromagnet) -> list[str]:
    """Why the torque is not that of the shear law."""
    if not brake.powders:
        return []
    powder, found = brake.powder, []
    if powder.limit_speed is None and not powder.is_fluid and brake.speed > (onset := brake.flung_from):
        found.append(
            f"From about {onset * 30 / math.pi:.0f} rpm the powder is flung outwards. The torque of Oprea's prototypes "
            f"began to fall at that point. At {brake.speed * 30 / math.pi:.4g} rpm the torque given is only an upper "
            "bound. Lower the speed, or give powder.limit_speed and powder.speed_loss from a test."
        )
    if powder.gap_fill < _LOW_FILL:
        found.append(
            f"A fill of {powder.gap_fill:.3g} is low. Such a gap is not filled evenly, and the drag of the empty "
            f"brake, which is left out, is significant. The shear law is valid from a fill of {_LOW_FILL}."
        )
    return found


def coil_faults(brake: Electromagnet) -> list[str]:
    """Why the coil would not last."""
    found = []
    if _burns_out(brake):
        found.append(f"{_wire_load(brake)}, which overheats it within minutes. Use thicker wire, or less current.")
    for part, limit in brake.case.temperature_limits.items():
        if brake.temperature > limit:
            found.append(
                f"At {degc(brake.temperature)} the {part} is above its limit of {degc(limit)}. Lower the temperature,"
                f" or raise {part}.max_temperature."
            )
    for name in dict.fromkeys(() if isinstance(brake.case.duty, Slip) else brake.materials.values()):
        if (valid := brake.case.material(name).valid) and brake.temperature > valid[1]:
            found.append(
                f"The brake is at {degc(brake.temperature)}, but the properties of {name} end at {degc(valid[1])}. "
                "Give them at that temperature under [materials]."
            )
    return found


def _burns_out(brake: Electromagnet) -> bool:
    """A slip duty solves the coil's temperature, and needs no such rule."""
    return brake.current_density > HOT_WIRE and not isinstance(brake.case.duty, Slip)


def _wire_load(brake: Electromagnet) -> str:
    return f"At {brake.current:.3g} A the wire carries {brake.current_density / 1e6:.3g} A/mm²"


def unknown_conductivity(brake: Electromagnet) -> list[str]:
    """Of iron that is not said to be laminated."""
    if getattr(brake.case.duty, "eddy_currents", False) is False:
        return []
    iron = dict.fromkeys(brake.materials[part] for part in brake.solids if not brake.laws[part].is_vacuum)
    return [
        f"The material '{name}' has no electrical_conductivity, so its eddy currents are left out of the field's delay."
        " Add it, or set duty.eddy_currents = false for laminated iron."
        for name in iron
        if brake.case.material(name).electrical_conductivity is None
    ]
