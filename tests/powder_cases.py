"""Powder brakes for tests: the examples with changes."""

from pathlib import Path

from brakefem.case.load import load

EXAMPLES = Path(__file__).parents[1] / "examples"


def example(name, **overrides):
    """Overrides are dotted keys with __ for the dot."""
    return load(EXAMPLES / f"{name}.toml", {key.replace("__", "."): value for key, value in overrides.items()})
