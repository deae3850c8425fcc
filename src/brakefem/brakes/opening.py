"""Which brake and which duty, in words and numbers, for the top of a report.

It reads the table of a run's case.toml and not a loaded case. So it speaks in the user's own units, and needs neither
the drawing nor the mesh of a folder that was handed on without them.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from pathlib import PurePath
from string import Formatter
from typing import Any

from brakefem.inputs import units
from brakefem.postprocess import wording
from brakefem.postprocess.report.inputs import in_words

Table = Mapping[str, Any]
_JOINED = re.compile(r"(?<=[\dØ]) (?!(?:to|of|by)\b)")
"""The space between a number and its unit, where no line should break."""


def opening(brake: dict[str, str], case: Table, results: Table) -> dict[str, str]:
    """Each line by its heading: those of the `brake`, and then the duty."""
    lines = brake | {"Duty": _duty(case, results)}
    return {heading: _JOINED.sub("\N{NO-BREAK SPACE}", f"{text}.") for heading, text in lines.items() if text}


def said(table: Table, *phrases: str) -> str:
    """Those phrases whose keys the table has, and has as more than zero."""
    texts = {key: _text(key, value) for key, value in table.items() if not _is_zero(value)}
    given = (one for one in phrases if all(key in texts for _, key, _, _ in Formatter().parse(one) if key))
    return "".join(phrase.format_map(texts) for phrase in given).lstrip(", ")


def _text(key: str, value: Any) -> str:
    """Of a curve or a long list, only how far it goes."""
    if isinstance(value, Mapping) and "file" in value:
        return f"{'as in ' * (key != 'drawing')}{_text('file', value['file'])}"
    if key in ("file", "drawing"):
        return PurePath(str(value)).name
    if isinstance(value, Mapping) and "to" in value:
        return f"{in_words(value.get('from'))} to {in_words(value['to'])}"
    if not isinstance(value, list) or len(value) < 2 or key in ("step", "rows"):
        return in_words(value)
    sized = _sorted([item[-1] if isinstance(item, list) else item for item in value])
    ends = list(dict.fromkeys(map(in_words, (sized[0], sized[-1]))))
    return " to ".join(ends) if not _is_zero(sized[0]) else f"up to {ends[-1]}"


def _is_zero(value: Any) -> bool:
    return str(value).split(" ")[0] in ("0", "0.0")


def _sorted(values: list[Any]) -> list[Any]:
    """Quantities by their size, in whatever units each is given."""
    try:
        unit = units.split(str(values[0]))[1]
        return sorted(values, key=lambda value: units.parse(str(value), unit))
    except ValueError:
        return values


def contact(lining: Table) -> str:
    return ", with hot bands" * (lining.get("pressure") in ("auto", "solved"))


def coil(case: Table) -> str:
    return said(case["coil"], "{turns} turns", " of {wire} wire")


_SLOWING = (" in {duration}", " at {deceleration}", " by a force of {force}", ", on a gradient of {gradient}")
_SUPPLY = (", at {current}", ", at {voltage}")
_DUTIES = {
    "stop": ("a stop from {speed}", *_SLOWING),
    "slow": ("slowing from {speed}", " to {end_speed}", *_SLOWING),
    "drag": ("a drag at {speed}", " of {power}", " on a gradient of {gradient}", " for {duration}", " over {distance}"),
    "sequence": ("a route of {applications}",),
    "profile": (
        "a profile",
        " from {file}",
        ", with a speed of {speed}",
        ", a power of {power}",
        ", a torque of {torque}",
    ),
    "transient": ("a transient of {duration}",),
    "steady": ("the steady state",),
    "characteristic": ("the characteristic", *_SUPPLY, ", with a speed of {speed}"),
    "step": ("{voltage} switched on", " at {speed}"),
    "slip": ("slip at {speed}", " for {duration}", ", holding {torque}", *_SUPPLY),
}


def _duty(case: Table, results: Table) -> str:
    duty = dict(case.get("duty", {}))
    repeat = duty.pop("repeat", 1)
    if steps := duty.pop("step", None):
        count = repeat * sum(step.get("repeat", 1) for step in steps if step.get("kind") != "pause")
        fastest = _sorted([step["speed"] for step in steps if "speed" in step] or [0])[-1]
        duty["applications"], repeat = f"{count:,} application{'s' * (count > 1)} from up to {fastest}", 1
    text = said(
        duty,
        *_DUTIES.get(duty.get("kind", "characteristic"), ()),
        f", {repeat:,} times" * (repeat > 1),
        ", by the force of a cylinder" * ("cylinder" in duty),
        ", with {mass} on this brake",
        ", with a flywheel of {inertia}",
        ", beside an electric brake" * bool(duty.get("electric")),
        ", beside a rail brake" * bool(duty.get("rail_brake")),
        ", then {cool_for} of cooling",
    )
    if (energy := results.get("friction_energy")) and energy["value"]:
        size = (energy["value"] / 1e3, "MJ") if energy["value"] >= 1e3 else (energy["value"], "kJ")
        text += f". Friction takes {wording.quantity(*size, 3)}"
    return text
