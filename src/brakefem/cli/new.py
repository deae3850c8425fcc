"""`brakefem new`."""

import json
from argparse import ArgumentParser, Namespace
from pathlib import Path

from brakefem.cli.arguments import new_file

DATA = Path(__file__).resolve().parents[1] / "data"


def add_arguments(parser: ArgumentParser) -> None:
    kinds = sorted(path.stem for path in (DATA / "templates").glob("*.toml"))
    parser.add_argument("kind", metavar="KIND", choices=kinds, help=", ".join(kinds))
    parser.add_argument("-o", "--output", metavar="FILE", type=Path, help="write it to a file")


def main(args: Namespace) -> int:
    text = (DATA / "templates" / f"{args.kind}.toml").read_text(encoding="utf-8")
    text = text.replace(
        '"../', json.dumps(f"{DATA}/", ensure_ascii=False)[:-1]
    )  # the sample meshes stay in the package
    if args.output is None:
        print(text, end="")
    else:
        new_file(args.output).write_text(text, encoding="utf-8")
        print(f"Written: {args.output}. Edit it, then: brakefem run {args.output}")
    return 0
