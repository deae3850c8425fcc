"""Takes a unit apart as people write it: "W/m²K" is W, m to the -2 and K to the -1. Nothing is evaluated."""

import re
import unicodedata

from brakefem.errors import InputError

MAX_UNIT_LENGTH = 60
MAX_EXPONENT = 6
MAX_POWER_OF_TEN = 30

#: Words with their exponents. The word TEN stands for a scale, as in "10^-6/K".
type Terms = list[tuple[str, int]]
TEN = "10"

_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_SIGNS = str.maketrans(
    dict.fromkeys("·⋅∙•×", "*")
    | dict.fromkeys("−–‐‑", "-")
    | dict.fromkeys("∕⁄", "/")
    | {"μ": "u", "Μ": "u", "Ω": "ohm", "ω": "ohm", "%": " percent", "‰": " permille", '"': "in"}
    | {"[": "(", "]": ")", "{": "(", "}": ")"}
)
_SPELLINGS = [
    (re.compile(pattern, re.IGNORECASE), replacement)
    for pattern, replacement in [
        (r"(?<=[a-z0-9])_per_(?=[a-z])", "/"),  # as Ansys Maxwell writes A_per_meter
        (r"(?:°|\bdeg(?:rees?)?\.?)\s*(c|f|k)(?:elsius|ahrenheit|elvin)?(?![a-z])", r" deg\1"),
        (r"\bo(c|f)\b", r"deg\1"),
        (r"°", " deg"),
        (r"\bper[ -]?mille?\b|\bo/oo\b|\b0/00\b", "permille"),
        (r"\bper cent\b", "percent"),
        (r"\bper\b", "/"),
        (r"\b(k?A|amp|ampere)[ *.-]?turns?\b", r"\1"),
        (r"\bsq\.? ?([a-z]+)", r"\1^2"),
        (r"\*\*", "^"),
        (r"^[x*]\s*(?=10)", ""),
        (r"\b1(?:\.0*)?e(?=[+-]?[0-9])", "10^"),
        (r"(?<=[a-z])\.$", ""),
        (r"^(ft|foot|in|inch)[ *._-]*(?:lb[sf]?|pounds?)$", r"lbf*\1"),  # beside a lever, a pound is a force
        (r"^(?:lb[sf]?|pounds?)[ *._-]*(ft|foot|feet|in|inch)$", r"lbf*\1"),
        (r"(?<=newton)_?(?=met(?:er|re))", "*"),
    ]
]
_POWER = r"(?:\s*\^\s*(?:\(\s*([+-]?[0-9]+)\s*\)|([+-]?[0-9]+))|(-?[0-9]+))?"
_TOKEN = re.compile(rf"\s*(?:([^\W\d]+|\)|10(?=\s*\^)){_POWER}|([(/*.-]|1(?![0-9])))")


def terms(unit: str) -> Terms:
    """The words of a unit. All that follows a slash divides, so "W/m K" is W/(m K)."""
    if len(unit) > MAX_UNIT_LENGTH:
        raise InputError(f"The unit '{unit[:20]}...' is longer than {MAX_UNIT_LENGTH} characters.")
    text = _spelled_out(unit)
    if text in ("", "-", "1"):
        return []
    unreadable = InputError(f"Cannot read the unit '{unit}'. Write it like 'W/(m^2*K)', with whole exponents.")
    outer: list[tuple[Terms, int]] = []
    found: Terms = []
    sign, position, complete = 1, 0, False
    while position < len(text):
        token = _TOKEN.match(text, position)
        if token is None:
            raise unreadable
        word, operator = token[1], token[5]
        power = int(token[2] or token[3] or token[4] or 1)
        if word == ")":
            if not (outer and complete):
                raise unreadable
            inner, (found, sign) = found, outer.pop()
            found += [(name, exponent * power * sign) for name, exponent in inner]
        elif word:
            found.append((word, power * sign))
        elif operator == "(":
            outer.append((found, sign))
            found, sign = [], 1
        elif operator == "1":
            if not text[token.end() :].lstrip().startswith("/"):
                raise unreadable
        elif not complete and (position or operator != "/"):
            raise unreadable
        elif operator == "/":
            sign = -1
        position, complete = token.end(), bool(word) or operator == "1"
    if outer or not complete:
        raise unreadable
    if any(not 0 < abs(power) <= (MAX_POWER_OF_TEN if word == TEN else MAX_EXPONENT) for word, power in found):
        raise InputError(f"The exponents in the unit '{unit}' must lie between 1 and {MAX_EXPONENT} in size.")
    return found


def _spelled_out(unit: str) -> str:
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺]+", lambda raised: "^" + raised[0].translate(_SUPERSCRIPTS), unit)
    text = unicodedata.normalize("NFKC", re.sub("[º˚]", "°", text)).translate(_SIGNS).strip()
    for pattern, replacement in _SPELLINGS:
        text = pattern.sub(replacement, text)
    return text.strip()
