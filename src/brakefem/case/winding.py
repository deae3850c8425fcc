"""A coil of round, enamelled wire: whether it can be wound into its section, and how warm it may be."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from contextlib import suppress

import numpy as np

from brakefem.case.base import Case
from brakefem.case.powder_law import ROOM
from brakefem.inputs.schema.model import KeyProblem
from brakefem.inputs.schema.quantities import mm

DENSEST_WINDING = 0.85
"""The most of a section that insulated wire can take; a judgement. Oprea gives 0.6 to 0.8.

Endless hexagons reach 0.907, but a winding loses room at its flanges and wherever one layer crosses the last.
"""
USUAL_FILL = 0.7
"""The default limit on `coil_fill` in a search: the middle of Oprea's range, which needs no wire laid turn by turn."""
HOT_WIRE = 15e6
"""A/m². Three times what a coil carries continuously. Copper then warms by over 1 K a second."""
COIL_RISE, COIL_LAG = 130.0, 1000.0
"""K that enamel of class F takes, which a third of `HOT_WIRE` is assumed to give in the end. By copper's heat capacity
the time constant is then so many seconds."""
_OF_CURRENT = ("current", "torque", "force", "attraction", "braking_power")
_OF_FILL = re.compile(
    r"(^|\.)(coil\.(turns|wire|width|height|thickness)|region\..+\.(turns|wire|resistance)|magnet\.(window|pole_height))$"
)
_ROUNDING = 1e-9


def insulated(wire: float) -> float:
    """The diameter over the enamel, by the power law through Oprea's two wires: 0.16/0.18 and 0.47/0.51 mm."""
    return float(wire + 0.02e-3 * (wire / 0.16e-3) ** (math.log(2) / math.log(0.47 / 0.16)))


def coil_fill(turns: int, wire: float, length: float, depth: float) -> float:
    """The share of the section that the insulated wire takes."""
    return turns * math.pi / 4 * insulated(wire) ** 2 / (length * depth)


def fill_limits(case: Case, varied: Iterable[str]) -> dict[str, float]:
    """The default limits of a search that varies these keys. It would otherwise pack each coil as tightly as it may."""
    names = [name for name in case.result_units() if name.rpartition(" ")[2] == "coil_fill" and name not in case.limits]
    return dict.fromkeys(names if any(map(_OF_FILL.search, varied)) else (), USUAL_FILL)


def most_turns(wire: float, length: float, depth: float) -> int:
    """In layers of this `length`, each of which lies in the grooves of the last."""
    pitch = insulated(wire)
    if pitch > min(length, depth):
        return 0
    layers = 1 + int((depth - pitch) / (pitch * math.sqrt(3) / 2) + _ROUNDING)
    full, offset = (int(length / pitch - shift + _ROUNDING) for shift in (0, 0.5))
    nested, stacked = (layers + 1) // 2 * full + layers // 2 * offset, full * int(depth / pitch + _ROUNDING)
    return min(max(nested, stacked), int(DENSEST_WINDING * length * depth / (math.pi / 4 * pitch**2)))


def may_be_warm(case: Case, temperature: float, by_voltage: bool, others: Iterable[tuple[str, str]] = ()) -> bool:
    """Whether a coil is left at the default temperature, though its warming would work against a limit.

    At a fixed voltage a warm coil is weaker. At a fixed current it needs more voltage and power. It harms the
    `others` too: pairs of a result and the side of its limit.
    """
    worsened = {(name, "min") for name in _OF_CURRENT} if by_voltage else {("voltage", "max"), ("coil_power", "max")}
    worsened |= set(others)
    with suppress(KeyProblem):  # `cross_check` reports a bad limit
        return math.isclose(temperature, ROOM) and any(limit[:2] in worsened for limit in case.bounds())
    return False


def highest_lagging(spans: np.ndarray, values: np.ndarray, start: float, lag: float) -> float:
    """Of a lump that follows `values`, each of which lasts for its span."""
    highest = now = start
    for span, value in zip(spans.tolist(), values.tolist(), strict=True):
        now = value + (now - value) * math.exp(-span / lag)
        highest = max(highest, now)
    return highest


def warm_coil_faults(density: float, spans: np.ndarray, shares: np.ndarray) -> list[str]:
    """For a coil whose heat is not solved. In each span it has a share of its full loss, as of the brake's force."""
    rise = highest_lagging(spans, COIL_RISE * (3 * density / HOT_WIRE) ** 2 * shares, 0.0, COIL_LAG)
    return [
        f"At {density / 1e6:.3g} A/mm² this duty would warm the coils by roughly {rise:.0f} K, and their "
        f"enamel takes {COIL_RISE:.0f} K. Their warming is not solved. Use thicker wire, or shorten the duty."
    ] * (rise > COIL_RISE and density <= HOT_WIRE)


def check_windable(key: str, turns: int, wire: float, length: float, depth: float) -> None:
    if turns > (most := most_turns(wire, length, depth)):
        raise KeyProblem(
            key,
            f"{turns} turns of {mm(wire)} wire cannot be wound in {mm(length)} by {mm(depth)}. The wire is "
            f"{insulated(wire) * 1e3:.3g} mm over its enamel, and {most} would fill the coil. Use fewer turns, "
            "thinner wire or a larger coil.",
        )
