"""`brakefem mesh`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from brakefem.cli.arguments import add_case, case_of


def add_arguments(parser: ArgumentParser) -> None:
    add_case(parser)
    parser.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        type=Path,
        help="a .msh or .vtu file, or .dxf or .step for the shape; by default <case name>.msh",
    )


def main(args: Namespace) -> int:
    from brakefem.inputs.drawings.suffixes import DXF, STEP
    from brakefem.runs.inspect import drawing, mesh

    case, path = case_of(args), args.output or Path(f"{args.case.stem}.msh")
    if path.suffix.lower() in DXF + STEP:
        print(f"{path}: {drawing(case, path)}")
        return 0
    made = mesh(case, path)
    print(f"{path}: {len(made.cells):,} {made.shape} cells, in metres")
    print(f"  regions: {', '.join(made.regions)}\n  boundaries: {', '.join(made.boundaries) or 'none'}")
    return 0
