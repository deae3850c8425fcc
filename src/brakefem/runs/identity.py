"""What makes two cases the same."""

import hashlib
import json
from functools import lru_cache
from pathlib import Path

from brakefem.case.base import Case
from brakefem.case.load import origin_of
from brakefem.case.save import relocated, resolved
from brakefem.version import __version__


def digest(path: Path) -> str:
    status = path.stat()
    return _digest(path, (status.st_mtime_ns, status.st_size, status.st_ino))


@lru_cache(maxsize=256)
def _digest(path: Path, version: object) -> str:
    with open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def identity(case: Case) -> str:
    """A hash of the resolved inputs, the contents of the files that they name, and the product's version.

    A verdict rests on the ranges, so with limits the uncertainties and the record of a fit count too.
    """
    files = origin_of(case).files
    unsolved = ["title", "sweep", "calibrate", "find", *([] if case.limits else ["uncertainty"])]
    table = {name: value for name, value in resolved(case).items() if name not in unsolved}
    parts: list[object] = [
        __version__,
        relocated(table, files, digest),
        sorted({digest(path) for path in files.values()}),
    ]
    if case.limits and case.calibrate and case.calibrate.record:
        parts.append(case.calibrate.record.model_dump())
    return hashlib.sha256(json.dumps(parts, sort_keys=True, default=str).encode()).hexdigest()
