"""The force that a wheel can pass to the rail or the road."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from brakefem import analytical
from brakefem.inputs.curves import Curve

DRY_ROAD = 1.0
"""Typical of a road tyre on dry asphalt, and unchecked. Racing tyres and downforce give far more."""
DESIGN_ADHESION = 0.15
"""The most that European rules let a rail vehicle's design count on. From memory, and unchecked."""
BEST_RAIL = 0.4
"""A stated coefficient above this is taken as a tyre's. A dry, sanded rail gives no more."""

_SPEEDS = 400 * np.linspace(0, 1, 1000) ** 2
_LAWS = {
    "rail": (Curve(_SPEEDS, analytical.adhesion(_SPEEDS)), "a dry rail (Curtius and Kniffler)"),
    "road": (Curve.constant(DRY_ROAD), "a typical tyre on a dry road"),
}


@dataclass(frozen=True)
class Adhesion:
    """A wheel with `load` newtons on it. `coefficient` is against the speed, and `source` names it in a message."""

    load: float
    coefficient: Curve
    source: str
    on_rail: bool

    @classmethod
    def of(cls, stated: str | float | None, load: float, factor: float) -> Adhesion | None:
        """From `duty.adhesion`. A wheel without a load, as on a rig, has no such limit."""
        if not load or stated == "none":
            return None
        if isinstance(stated, float | int):
            return cls(load, Curve.constant(factor * stated), "duty.adhesion", stated <= BEST_RAIL)
        law, source = _LAWS[stated or "rail"]
        return cls(load, law.scaled(factor), source, stated != "road")
