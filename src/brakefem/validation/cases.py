"""The example cases, in an installed package as in a checkout."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from brakefem.case.base import Case
from brakefem.case.disc import DiscCase
from brakefem.case.lined_brake import LinedCase
from brakefem.case.load import load, vary

_PACKAGE = Path(__file__).resolve().parents[1]
EXAMPLES = _PACKAGE / "examples" if (_PACKAGE / "examples").is_dir() else _PACKAGE.parents[1] / "examples"
DATA = _PACKAGE / "data"


def example(name: str, overrides: Mapping[str, Any] | None = None) -> Case:
    return load(EXAMPLES / f"{name}.toml", overrides)


def even_example(name: str, overrides: Mapping[str, Any] | None = None) -> Case:
    """A disc or a wheel as the closed forms take it: with even contact, and its vanes as an even layer.

    What the example or the overrides choose for those is kept.
    """
    case = example(name, overrides)
    if not isinstance(case, LinedCase):
        return case
    keys = {} if case.lining.pressure != "auto" else {f"{case.lining_name}.pressure": "uniform-wear"}
    if isinstance(case, DiscCase) and case.model.kind == "auto" and not case.disc.needs_sector(bool(case.stress)):
        keys["model.kind"] = "axisymmetric"
    return vary(case, keys)
