"""`brakefem report`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", type=Path, help="a run folder")


def main(args: Namespace) -> int:
    from brakefem.runs.store import write_report

    print(f"Report: {write_report(args.folder)}")
    return 0
