"""The example cases, in an installed package as in a checkout."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from brakefem.case.base import Case
from brakefem.case.load import load

_PACKAGE = Path(__file__).resolve().parents[1]
EXAMPLES = _PACKAGE / "examples" if (_PACKAGE / "examples").is_dir() else _PACKAGE.parents[1] / "examples"
DATA = _PACKAGE / "data"


def example(name: str, overrides: Mapping[str, Any] | None = None) -> Case:
    return load(EXAMPLES / f"{name}.toml", overrides)
