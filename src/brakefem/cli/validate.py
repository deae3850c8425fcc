"""`brakefem validate`."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from brakefem.cli.progress import Progress
from brakefem.errors import InputError

if TYPE_CHECKING:
    from brakefem.validation.suite import Findings

_ROOT = Path(__file__).resolve().parents[3]


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "parts", metavar="PART", nargs="*", help="run only these, such as tables, thermal or calibrated"
    )
    purpose = "write the page and its plots; a full run inside a checkout writes docs/validation.md by default"
    parser.add_argument("-o", "--output", metavar="PAGE.md", type=Path, help=purpose)


def main(args: Namespace) -> int:
    from brakefem.runs.launch import launched

    if launched()[0] > 1:
        raise InputError("The validation runs in one process. Start it without mpiexec or srun.")
    from brakefem.validation import page, suite

    path, progress = page_path(args.output, bool(args.parts)), Progress()
    if path:
        page.claim(path)
    try:
        findings = suite.run_parts(args.parts, progress)
    finally:
        progress.close()
    try:
        if path:
            page.write_page(findings, path)
    finally:
        print(_table(findings))
    if path:
        print(f"Written to {path}")
    return 0 if findings.passed else 1


def page_path(given: Path | None, partial: bool) -> Path | None:
    """What does not end in .md is a folder."""
    if given is not None:
        return given if given.suffix.lower() == ".md" else given / "validation.md"
    checkout = (_ROOT / "pyproject.toml").is_file() and (_ROOT / "src" / "brakefem").is_dir()
    if partial or not checkout or not Path.cwd().is_relative_to(_ROOT):
        return None
    return (_ROOT / "docs" / "validation.md").relative_to(Path.cwd(), walk_up=True)


def _table(findings: Findings) -> str:
    from brakefem.postprocess.terminal import paragraph
    from brakefem.postprocess.wording import columns
    from brakefem.validation.suite import STANDINGS, cells

    blocks = []
    for standing, meaning in STANDINGS.items():
        if not (checks := findings.of(standing)):
            continue
        rows = [["check", "deviation", "limit", ""], *([check.name, *cells(check)] for check in checks)]
        head, *lines = columns(rows, "<>><").split("\n")
        shown = [paragraph(f"{standing.title()}. {meaning}"), head]
        for line, check in zip(lines, checks, strict=True):
            shown.append(line)
            if check.limit is None or not check.passed:
                shown.append(paragraph("; ".join(filter(None, [f"against {check.against}", check.note])), " " * 6))
        blocks.append("\n".join(shown))
    return "\n\n".join([*blocks, paragraph(findings.tally())])
