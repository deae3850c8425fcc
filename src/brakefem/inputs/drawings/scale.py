"""The metres that one unit of a sheet stands for: by its unit, and by the scale that its dimensions show."""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Sequence

import numpy as np

from brakefem.errors import InputError
from brakefem.inputs.drawings.options import LARGEST, SMALLEST, Options
from brakefem.inputs.drawings.sheet import Sheet
from brakefem.inputs.remarks import Remarks

UNITS = {"mm": 1e-3, "cm": 1e-2, "inch": 0.0254, "m": 1.0}
SURELY_MILLIMETRES = 100
"""Units across. In centimetres or inches, a rotor of more would be larger than any disc."""
NOT_TO_SCALE = 1.2
"""A dimension whose text is off by less than this factor was overwritten, and shows no scale."""
USUAL_SCALES = (1, 1.5, 2, 2.5, 3, 4, 5, 8, 10, 20, 25, 25.4, 50, 100, 1000)
"""And their reciprocals. One dimension alone that shows any other may be drawn short, as in a half section."""
_WORD, _FIGURE = r"(?:scale|ma(?:ß|ss)stab|[ée]chelle|escala|scala|scara)\W*?", r"(\d+(?:[.,]\d+)?|\.\d+)"
_STATED = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        rf"(?:{_WORD}|^M\W*){_FIGURE}\s*:\s*{_FIGURE}",
        rf"{_WORD}{_FIGURE}\s*(?:/\s*{_FIGURE}|$())",
        rf"(?:^|\()\s*(1)\s*:\s*{_FIGURE}\s*(?:\)|$)",
    )
]
"""Drawn over real size. The last is a bare ratio, which may also be the slope of a tread."""
_DETAIL = re.compile(r"(?:d[ée]tail|einzelheit)\W+[A-Z]\d?\b", re.IGNORECASE)


def is_brake_size(across: float) -> bool:
    return SMALLEST <= across <= LARGEST


def scale_shown(sheet: Sheet, factors: Sequence[float], across: float, unit: float, zoom: float) -> float:
    """`factors` are those of the dimensions on a view that is `across` units wide, or `zoom` times its face view."""
    if not factors:
        return _scale_stated(sheet, across, unit, zoom)
    scales = [1.0 if 1 / NOT_TO_SCALE < one < NOT_TO_SCALE else float(f"{one:.3g}") for one in factors]
    usual = max(scales, key=scales.count)
    if 2 * scales.count(usual) <= len(scales):
        raise unclear_scale("its dimensions are at different scales", sorted(set(scales)), across)
    if scales.count(usual) == 1 and not np.isclose(max(usual, 1 / usual), USUAL_SCALES, rtol=0.01).any():
        raise unclear_scale("its only dimension is not drawn at a usual scale", (1, usual), across)
    converts = any(math.isclose(unit / usual, other, rel_tol=0.01) for other in UNITS.values())
    possible = is_brake_size(across * usual * unit) or not is_brake_size(across * unit)
    return usual if possible and not (converts and sheet.unit) else 1.0


def _scale_stated(sheet: Sheet, across: float, unit: float, zoom: float) -> float:
    """A title block's scale may be that of the print alone. Then only a written diameter tells."""
    stated, texts = dict[float, str](), [one.words.strip() for one in sheet.texts if not _DETAIL.search(one.words)]
    for text, pattern in itertools.product(texts, _STATED):
        if match := pattern.search(text):
            drawn, real = (float((number or "1").replace(",", ".")) for number in match.groups()[:2])
            if drawn and real and (pattern is not _STATED[-1] or is_brake_size(across * unit * real)):
                stated.setdefault(real / drawn, text[:40])
    scales, found = sorted({1.0, float(f"{1 / zoom:.4g}"), *stated}), [*stated.values()]
    words = " ".join(text.words for text in sheet.texts).replace(",", ".")
    numbers = np.array(re.findall(r"\d+\.?\d*", words), dtype=float)
    written = [scale for scale in scales if (np.abs(numbers / (scale * across) - 1) < 2e-3).any()]
    if len(scales) == 1 or len(written) == 1:
        return (written or scales)[0]
    fault = "its section and its face view are drawn at different scales, and no dimension shows which is true"
    if found:
        fault = f'it says "{found[0]}", and no dimension shows whether it is drawn at that scale'
    raise unclear_scale(fault, scales, across)


def unclear_scale(fault: str, scales: Sequence[float], across: float) -> InputError:
    choices = ", and ".join(f"scale = {scale:g} makes it {scale * across:.5g} across" for scale in scales[:4])
    return InputError(f'{fault}. State it, as in drawing = {{ file = "...", scale = 1 }}: {choices}.')


def unit_of(name: str, own: float | None, options: Options, across: float, remarks: Remarks) -> float:
    """Of the file `name`, which states `own`, and whose rotor is `across` of them wide."""
    if options.unit:
        if own and abs(options.unit / own - 1) > 1e-6:
            remarks.note(
                f"{name} states a unit of {own * 1e3:g} mm, which `unit` overrides with {options.unit * 1e3:g} mm."
            )
        return options.unit
    possible = [unit for unit, metres in UNITS.items() if is_brake_size(across * metres)]
    possible = ["mm"] if "mm" in possible and across >= SURELY_MILLIMETRES else possible
    if (own and is_brake_size(across * own)) or not possible:
        return own or 1e-3
    stated = f"states a unit in which it is {across * own * 1e3:.5g} mm across" if own else "states no unit"
    if len(possible) > 1 or (own and possible != ["mm"]):
        choices = ", ".join(f'unit = "{unit}" makes it {across * UNITS[unit] * 1e3:.5g} mm' for unit in possible)
        raise InputError(
            f'it {stated}. State one, as in drawing = {{ file = "...", unit = "{possible[-1]}" }}: {choices} across.'
        )
    remarks.warn(
        f"{name} {stated}, and was read in {possible[0]}, as {across * UNITS[possible[0]] * 1e3:.5g} mm across. "
        f'Confirm it with unit = "{possible[0]}".'
    )
    return UNITS[possible[0]]
