"""`brakefem report`."""

from argparse import ArgumentParser, Namespace
from pathlib import Path


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", type=Path, help="a run folder or a sweep folder")
    purpose = "also write each figure into DIR/figures, by default as svg"
    parser.add_argument("--figures", nargs="?", const="svg", choices=("svg", "pdf"), type=str.lower, help=purpose)


def main(args: Namespace) -> int:
    from brakefem.runs.figures import FIGURES, write_figures
    from brakefem.runs.sweep_folder import REPORT, is_sweep_folder

    if is_sweep_folder(args.folder):
        from brakefem.runs.sweep.result import collect, drawings_of

        result = collect(args.folder, again=True)
        drawings = drawings_of(result) if args.figures else []
    else:
        from brakefem.postprocess.report.run import run_drawings
        from brakefem.runs.store import stored_run, write_report

        write_report(args.folder)
        drawings = run_drawings(stored_run(args.folder)) if args.figures else []
    print(f"Report: {args.folder / REPORT}")
    if args.figures:
        written, kept = write_figures(args.folder, drawings, args.figures)
        print(f"Figures: {len(written)} in {args.folder / FIGURES}")
        for path in kept:
            print(f"{path} has been changed, and is left alone. Remove it to have it drawn again.")
    return 0
