"""The magnetic track brake and the linear eddy-current brake."""

from __future__ import annotations

import math
from typing import Annotated, Any, Literal

from pydantic import Field, PrivateAttr, model_validator

from brakefem.case.base import Case, MaterialUse
from brakefem.case.magnetic import MAGNETIC, MagneticSolver
from brakefem.case.powder_law import ROOM
from brakefem.case.rail.magnet import EddyMagnet, RailCoil, ShoeFriction, TrackMagnet
from brakefem.case.results import units_of
from brakefem.case.winding import check_windable, coil_fill, may_be_warm
from brakefem.duties.vehicle import ANY_SPEED
from brakefem.inputs.schema.model import KeyProblem, Model, by_kind, key
from brakefem.inputs.schema.quantities import Length, Name, Unit, WordOr, mm
from brakefem.inputs.schema.ranges import ValuesOf
from brakefem.materials.material import THERMAL

MOST_SPEEDS, MOST_GAPS = 100, 12
"""A field is solved and kept for each, and a smooth curve needs far fewer."""
_COLUMNS = units_of("force", "attraction", "braking_power")
_COIL = units_of("current", "voltage", "coil_power")


class Track(Model):
    """A 60E1 rail."""

    material: Name = key("The material of the rail.", "rail-steel")
    edge_factor: Annotated[str | float, WordOr(("auto", "3d"), Unit("", most=1))] = key(
        "Under an eddy-current brake: a factor on the conductivity, for the currents' return path along the narrow "
        'head. "auto" is Russell and Norsworthy\'s estimate, and 1 the pure plane model. "3d" takes the forces from '
        "one pole over the whole rail in three dimensions.",
        "auto",
    )


class RailDuty(Model):
    """The force at each of some speeds. Results are at the highest, and a limit holds over all."""

    kind: Literal["characteristic"] = key("A steady field at each speed.", "characteristic")
    speed: Annotated[tuple[float, ...], ValuesOf(ANY_SPEED)] = key(
        "The speed: one value, a list, or `{ from, to, count }`."
    )
    current: Annotated[float, Unit("A", most=1e5)] | None = key("The coil's current.", None)
    voltage: Annotated[float, Unit("V", most=1e5)] | None = key(
        "Instead of `current`: the voltage across the magnet.", None
    )
    other_gaps: tuple[Length, ...] = key(
        "Further gaps to compare with `magnet.gap` in the report. Each is solved separately.", []
    )
    magnets: Annotated[int, Field(strict=True, ge=1, le=100)] = key(
        "The number of magnets that pass over one rail and heat it.", 1
    )
    spacing: Length | None = key("The distance from one of those magnets to the next.", None)

    @model_validator(mode="after")
    def _usable(self) -> RailDuty:
        self.one_of("current", "voltage")
        if not 1 <= len(self.speed) <= MOST_SPEEDS:
            raise KeyProblem("speed", f"give from 1 to {MOST_SPEEDS} speeds, not {len(self.speed)}.")
        if len(self.other_gaps) > MOST_GAPS:
            raise KeyProblem("other_gaps", f"give at most {MOST_GAPS}. For more, sweep magnet.gap.")
        if self.magnets > 1 and self.spacing is None:
            raise KeyProblem("spacing", "missing. The rail cools between magnets, so give their distance.")
        return self

    @property
    def rising(self) -> list[float]:
        return sorted(set(self.speed))


class RailCase(Case):
    """One magnet of a magnetic track brake or of a linear eddy-current brake."""

    magnet: Annotated[TrackMagnet | EddyMagnet, by_kind(track=TrackMagnet, eddy=EddyMagnet)] = key("The iron.")
    coil: RailCoil = key("The winding.")
    friction: ShoeFriction | None = key("The friction of a track brake's shoes.", None)
    rail: Track = key("The rail.", {})
    duty: RailDuty = key("The supply and the speeds.")
    solver: MagneticSolver = key("The accuracy of the solve.", {})

    _moves_a_limit: bool = PrivateAttr(False)

    @model_validator(mode="after")
    def _consistent(self) -> RailCase:
        magnet, duty = self.magnet, self.duty
        if isinstance(magnet, EddyMagnet):
            if self.friction:
                raise KeyProblem("friction", "an eddy-current brake does not touch the rail. Remove this table.")
            if self.coil.thickness > (room := (magnet.pitch - magnet.pole_length) / 2) + 1e-9:
                raise KeyProblem(
                    "coil.thickness",
                    f"two coils share a slot, which leaves {mm(room)} for each. Make the coil thinner.",
                )
        elif self.rail.edge_factor not in ("auto", 1):
            raise KeyProblem("rail.edge_factor", "a track brake's model has no eddy currents. Remove this key.")
        check_windable("coil.turns", self.coil.turns, self.coil.wire, self._coil_length, self.coil.thickness)
        least, most = magnet.gaps
        for name, gap in [("magnet.gap", magnet.gap), *(("duty.other_gaps", gap) for gap in duty.other_gaps)]:
            if not least <= gap <= most:
                raise KeyProblem(name, f"{mm(gap)} is outside {mm(least)} to {mm(most)}. Check its unit.")
        if duty.spacing is not None and duty.spacing < magnet.length - 1e-9:
            raise KeyProblem("duty.spacing", f"a magnet is {mm(magnet.length)} long. Give at least that.")
        return self

    def cross_check(self) -> None:
        super().cross_check()
        for where, name, needs, _ in self.materials_used():
            if "electrical_conductivity" in needs and not self.material(name).electrical_conductivity:
                raise KeyProblem(where, f"this must conduct. Give '{name}' an electrical_conductivity above zero.")

    @property
    def _coil_length(self) -> float:
        return self.magnet.pole_height if isinstance(self.magnet, EddyMagnet) else self.magnet.window

    @property
    def coil_fill(self) -> float:
        return coil_fill(self.coil.turns, self.coil.wire, self._coil_length, self.coil.thickness)

    @property
    def shoe_friction(self) -> ShoeFriction:
        return (self.friction or ShoeFriction()).scaled(self.factor("friction"))

    def move_a_limit(self) -> None:
        """While the case is built, as a brake of a train that has limits."""
        self._moves_a_limit = True

    def correlations(self) -> dict[str, str]:
        by_voltage, cold = bool(self.duty.voltage), math.isclose(self.coil.temperature, ROOM)
        warm = may_be_warm(self, self.coil.temperature, by_voltage) or (self._moves_a_limit and by_voltage and cold)
        coil = {"coil.temperature": "cold_coil" * warm}
        if isinstance(self.magnet, TrackMagnet):
            return coil | {"friction": "track_friction" * (self.friction or ShoeFriction()).is_typical}
        solid = self.rail.edge_factor == "3d"
        return coil | {
            "rail.edge_factor": {"auto": "narrow_head", 1: "plane_rail"}.get(self.rail.edge_factor, ""),
            "rail.drag": f"{'solid' if solid else 'plane'}_{'drag' if self.magnet.end_effects else 'endless'}",
            "rail.attraction": "solid_attraction" if solid else "plane_attraction",
        }

    def loosened(self, tolerance: float) -> dict[str, Any]:
        """The results are those at the highest speed, but a limit holds at all."""
        top = {} if self.measured or self.limits else {"duty.speed": f"{max(self.duty.speed)!r} m/s"}
        return super().loosened(tolerance) | top | {"duty.other_gaps": []}

    def materials_used(self) -> list[MaterialUse]:
        eddy = ("electrical_conductivity",) if isinstance(self.magnet, EddyMagnet) else ()
        return [
            MaterialUse("magnet.material", self.magnet.material, (MAGNETIC,)),
            MaterialUse("coil.material", self.coil.material, ("electrical_conductivity",)),
            MaterialUse("rail.material", self.rail.material, (MAGNETIC, *eddy, *THERMAL)),
        ]

    def result_units(self) -> dict[str, str]:
        return _COLUMNS | _COIL | units_of("rail_peak_rise", "rail_mean_rise", "coil_fill")

    def column_units(self) -> dict[str, str]:
        return {"speed": "km/h"} | _COLUMNS | ({"friction": ""} if isinstance(self.magnet, TrackMagnet) else {})
