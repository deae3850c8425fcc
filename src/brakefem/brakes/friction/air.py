"""Heat transfer to the air, as functions of the vehicle's speed."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from brakefem import analytical
from brakefem.case.lined_brake import LinedCase
from brakefem.duties.timeline import Timeline
from brakefem.inputs.curves import Curve

STILL_AIR = 6.0
"""W/(m²·K): a typical coefficient of free convection, which is all that is left at rest."""
SHIELDED = 0.4
"""Of the cooling in the open stream, as inside a car's wheel. Second-hand, and unchecked."""
TABLE_POINTS, TABLE_REACH = 200, 1.5
"""A law is tabulated to this multiple of the top speed, since fade may let the speed rise, and closest near rest."""


def against_speed(law: Callable[[np.ndarray], np.ndarray], timeline: Timeline, floor: float = 0.0) -> Curve:
    """A law tabulated over the duty's speeds, and blended with `floor` as forced and free convection are."""
    speeds = max(TABLE_REACH * timeline.speed.y.max(), 1.0) * np.linspace(0, 1, TABLE_POINTS) ** 2
    return Curve(speeds, np.cbrt(law(speeds) ** 3 + floor**3))


def exposure(choice: str | float) -> float:
    """The factor on the forced convection of every part."""
    return SHIELDED if choice == "shielded" else 1.0


def outer_convection(choice: str | float, auto: str, diameter: float, wheel_radius: float, timeline: Timeline) -> Curve:
    """The coefficient on the outside of a disc or wheel, as `cooling.convection` chooses it."""
    if not isinstance(choice, str) or choice == "none":
        return Curve.constant(0.0 if isinstance(choice, str) else choice)
    if (auto if choice == "auto" else choice) in ("stream", "shielded"):
        share = exposure(choice)
        return against_speed(lambda speed: share * analytical.disc_convection(speed, diameter), timeline, STILL_AIR)
    return against_speed(
        lambda speed: analytical.rotating_disc_convection(speed / wheel_radius, diameter / 2), timeline, STILL_AIR
    )


def special_convection(own: str | float, general: str | float, correlation: Callable[[], Curve]) -> Curve:
    """The coefficient of a part that has a correlation of its own, unless a number is given for it or for all."""
    if not isinstance(own, str):
        return Curve.constant(own)
    if not isinstance(general, str):
        return Curve.constant(general)
    return Curve.constant(0.0) if general == "none" else correlation()


def factor_of(case: LinedCase, key: str) -> float:
    """That on a part's own coefficient. Without one, a part that follows `cooling.convection` takes its factor."""
    follows = case.own_convection()[key] == "auto"
    return (case.factors or {}).get(key, case.factor("cooling.convection") if follows else 1.0)


def in_time(law: Curve, timeline: Timeline) -> Callable[[float], float]:
    return law if law.is_constant else lambda time: law(timeline.speed(time))


def described(choice: str | float, auto: str, emissivity: float) -> str:
    laws = {
        "none": "no convection",
        "stream": f"convection as from a disc in the air stream (Limpert), and {STILL_AIR:g} W/(m²·K) at rest",
        "shielded": f"{SHIELDED:g} of the convection in the air stream (unchecked), and {STILL_AIR:g} W/(m²·K) at rest",
        "rotating": f"convection as from a disc turning in still air, and {STILL_AIR:g} W/(m²·K) at rest",
    }
    law = (
        laws[auto if choice == "auto" else choice] if isinstance(choice, str) else f"convection of {choice:g} W/(m²·K)"
    )
    return f"Cooling: {law}; emissivity {emissivity:g}, radiating freely to the ambient."
