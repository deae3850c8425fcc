"""`brakefem report`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", type=Path, help="a run folder or a sweep folder")


def main(args: Namespace) -> int:
    from brakefem.runs.sweep.folder import REPORT, is_sweep_folder

    if is_sweep_folder(args.folder):
        from brakefem.runs.sweep.result import collect

        collect(args.folder, again=True)
    else:
        from brakefem.runs.store import write_report

        write_report(args.folder)
    print(f"Report: {args.folder / REPORT}")
    return 0
