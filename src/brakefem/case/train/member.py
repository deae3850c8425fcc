"""One `[[vehicle.brake]]` as a case of its own kind, and as the force that it puts on the train."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from brakefem.case.base import Case, Origin
from brakefem.case.calibrate import value_at
from brakefem.case.eddy.case import EddyCase
from brakefem.case.eddy.curve import TorqueCurve
from brakefem.case.rail.case import RailCase
from brakefem.case.train.brake_case import brake_case, braking_of
from brakefem.case.train.vehicle import TrainBrake, TrainVehicle
from brakefem.duties.friction import FrictionTable, NamedLaw, suited
from brakefem.duties.legs import STOP_RESULTS
from brakefem.duties.motion import Pressing, SteadyFace
from brakefem.duties.train import Train
from brakefem.inputs.curves import Curve
from brakefem.inputs.remarks import Remarks
from brakefem.inputs.schema.model import KeyProblem

OF_THE_MOTION = (*STOP_RESULTS, "fade")
"""Results of a brake's case that the train gives once, for all."""
TRACK_SPEEDS, EDDY_SPEEDS = 40, 13
"""At which a magnet's force is solved. They crowd at the low end. An eddy-current brake needs a field for each."""


@dataclass(frozen=True)
class Member:
    """`written` is its table, and `origin` is the train's. A retarder lacks its force until it has its `curve`."""

    vehicle: TrainVehicle
    brake: TrainBrake
    written: Mapping[str, Any]
    origin: Origin
    curve: TorqueCurve | None = None

    @property
    def name(self) -> str:
        return self.brake.name

    @property
    def key(self) -> str:
        return f"vehicle.{self.vehicle.name}.brake.{self.name}"

    def _case(self, duty: Mapping[str, Any], prepare: Callable[[Case], None] | None = None) -> Case:
        path = Path(f"{self.origin.path}: {self.key}.case")
        return brake_case(self.written["case"], self.origin.table, duty, path, self.origin.folder, prepare)

    @property
    def _wheel(self) -> dict[str, Any]:
        if not (self.brake.wheel_diameter or self.brake.is_magnet or self.written["case"].get("kind") == "tread"):
            raise KeyProblem(f"{self.key}.wheel_diameter", 'missing. Add it, as in "920 mm".')
        return {"wheel_diameter": self.written["wheel_diameter"]} if self.brake.wheel_diameter else {}

    @cached_property
    def unplaced(self) -> Case:
        """Its case before the train is known, which gives its sizes and its lining."""
        return self._case(self._wheel)

    def placed(self, number: int, train: Train) -> Case:
        """As the friction brake of this number in a train."""
        diameter = braking_of(self.unplaced).duty.wheel_diameter

        def place(case: Case) -> None:
            vars(case)["duty"] = train.duty_of(number).model_copy(update={"wheel_diameter": diameter})
            if isinstance(case, EddyCase):
                case.take_curve(self.curve)

        return self._case(self._wheel, place)

    def magnet_case(self, top_speed: float) -> Case:
        """At the speeds at which it works, up to the next 10 km/h."""
        count = TRACK_SPEEDS if value_at(self.written["case"], "magnet.kind") == "track" else EDDY_SPEEDS
        highest = 10 * np.ceil(0.36 * top_speed - 1e-9)
        lowest = min(3.6 * self.brake.fade_speed, highest / 2)
        speeds = lowest + (highest - lowest) * np.linspace(0, 1, count) ** 2
        return self._case({"speed": [f"{speed:.10g} km/h" for speed in speeds]}, self._as_magnet)

    def _as_magnet(self, case: Case) -> None:
        if isinstance(case, RailCase) and self.origin.table.get("limits"):
            case.move_a_limit()

    def _retarding(self, case: EddyCase, held: float) -> Pressing:
        """It presses with one newton above its fade speed, and its friction is its force at the wheel's rim."""
        brake, faces = self.brake, SteadyFace(case.start_temperature)
        on = Curve.through([brake.fade_speed] * 2, [0.0, 1.0]) if brake.fade_speed else Curve.constant(1.0)
        law = case.law(self.curve) if self.curve else FrictionTable([0.0], [Curve.constant(held)])
        return Pressing(brake.name, brake.count, on, law, 1.0, faces, brake.delay, brake.build_up)

    def pressing(self, held: float) -> Pressing:
        """`held` stands in for the force of a retarder that lacks its curve."""
        if isinstance(self.unplaced, EddyCase):
            return self._retarding(self.unplaced, held)
        brake, case, remarks = self.brake, braking_of(self.unplaced), Remarks()
        force = brake.cylinder.force_on(case.linings) if brake.cylinder else brake.force
        friction, leverage = brake.friction, case.running().leverage
        if friction and not leverage:
            raise KeyProblem(f"{self.key}.case.brake", "missing. A brake of a train needs pads and friction_radius.")
        try:
            friction = suited(friction, case.lining_kind, remarks) if isinstance(friction, NamedLaw) else friction
        except KeyProblem as error:
            raise KeyProblem(f"{self.key}.{error.key}", str(error)) from None
        self.origin.remarks.take(remarks, f"{brake.name}: ")
        one, faces = Curve.constant(1.0), SteadyFace(case.start_temperature)
        law = friction or FrictionTable([0.0], [one])
        return Pressing(brake.name, brake.count, force or one, law, leverage or 1.0, faces, brake.delay, brake.build_up)


def results_of(brake: Case) -> dict[str, str]:
    """Those of its case's results and probes that a brake has in a train."""
    return {name: unit for name, unit in brake.result_units().items() if name.rpartition(" ")[2] not in OF_THE_MOTION}
