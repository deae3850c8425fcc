"""The arguments that several subcommands take."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from brakefem.errors import InputError

if TYPE_CHECKING:
    from brakefem.case.base import Case


NOT_PASSED = 3
"""The exit status with --strict, unless every limit passes."""


def add_strict(parser: ArgumentParser) -> None:
    parser.add_argument("--strict", action="store_true", help=f"exit with {NOT_PASSED} unless every limit passes")


def add_case(parser: ArgumentParser) -> None:
    parser.add_argument("case", metavar="CASE", type=Path, help="the case file")
    parser.add_argument(
        "--set",
        metavar="KEY=VALUE",
        action="append",
        default=[],
        help='change a key, as in --set duty.speed="160 km/h"; an empty value removes it',
    )


def case_of(args: Namespace) -> Case:
    from brakefem.case.load import load, parse_settings

    return load(args.case, parse_settings(args.set))


def quantity(flag: str, text: str, unit: str) -> float:
    """The positive value of a flag, in SI."""
    from brakefem.inputs.schema.quantities import Unit

    try:
        return Unit(unit).read(text)
    except ValueError as error:
        raise InputError(f"{flag}: {error}") from None


def new_file(path: Path) -> Path:
    """A path that may be written without losing anything."""
    if path.exists() or path.is_symlink():
        raise InputError(f"{path} exists, and is left alone. Remove it, or name another file with -o.")
    if not path.parent.is_dir():
        raise InputError(f"{path}: there is no folder {path.parent}. Make it, or name another file with -o.")
    return path
