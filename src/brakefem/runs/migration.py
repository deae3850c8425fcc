"""All that is known of the folders of earlier releases. What they stored is brought to today's form as it is read.

Nothing here writes, and nothing takes away or changes a stored value.
"""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

_OF_EVERY_RUN = ("case.toml", "summary.json", "charts.json", "picture.npz", "report.html")
_OF_PARAVIEW = ("fields.xdmf", "fields.h5", "view.pvsm", "view.png", "view.gif")
_MAGNETIC = ("rail", "magnetic")


def _stored(path: Path) -> Any:
    try:
        return json.loads(path.read_bytes()) if path.is_file() else None
    except (OSError, ValueError, RecursionError):
        return None


def kind_and_title(folder: Path) -> tuple[str, str] | None:
    """All that a folder without a ledger says of the case that it belongs to."""
    stored = _stored(folder / "sweep.json") or _stored(folder / "summary.json")
    return (stored.get("kind", ""), stored.get("title", "")) if isinstance(stored, dict) else None


def files_without_ledger(folder: Path) -> list[str]:
    """The files that the run in a folder may have written, as its summary shows."""
    summary, names = _stored(folder / "summary.json"), [*_OF_EVERY_RUN]
    try:
        names += [f"inputs/{name}" for name in summary["provenance"]["inputs"]]
        names += _OF_PARAVIEW if "fields" in summary else ()
        names += ["history.csv"] if summary["kind"] not in _MAGNETIC else []
        names += ["characteristic.csv"] if summary["kind"] in (*_MAGNETIC, "powder") else []
        names += ["wear.csv"] if "band_place" in summary["results"] else []
        several = "stop_time" in summary["results"] or "applications.csv" in json.dumps(summary["listings"])
        return names + ["applications.csv"] * several
    except (KeyError, TypeError):
        return names
