"""Copy a case and every file that its rows read into the sweep folder, so that the folder stands alone."""

from __future__ import annotations

import itertools
import shutil
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from brakefem.case.base import Case
from brakefem.case.load import origin_of, read_toml
from brakefem.case.save import relocated, to_toml
from brakefem.case.side_files import SIDE_FILE
from brakefem.case.sweep.axes import axes_of
from brakefem.runs.identity import digest
from brakefem.runs.sweep.design import Base, Design, settings_of
from brakefem.runs.sweep_folder import inside, replacing_own


def write_snapshot(folder: Path, case: Case, design: Design, read: Iterable[tuple[str, Path]]) -> Design:
    """Write case.toml and inputs/, and give the same design as it runs from there."""
    origin, folder = origin_of(case), folder.absolute()
    named = {*origin.files.items(), *read}
    places = _places(folder, named)
    for source, place in places.items():
        target = inside(folder, place)
        if not target.is_file() or digest(target) != digest(source):
            target.parent.mkdir(parents=True, exist_ok=True)
            with replacing_own(folder, place.as_posix()) as partial:
                shutil.copyfile(source, partial)

    files, rename = dict(named), lambda path: places[path].as_posix()
    table = relocated(origin.table, files, rename)
    table["title"] = case.title or origin.path.stem
    axes = {name: table["sweep"].pop(name) for name in settings_of(case).model_extra or {}}
    table["sweep"] |= dict(axes_of(axes))
    listed = settings_of(case).cases
    if listed and (columns := relocated(listed.columns, files, rename)) != listed.columns:
        # The copy of a table that names files would name the old places, so its cases are written out.
        rows = (zip(columns, row, strict=True) for row in zip(*columns.values(), strict=True))
        table["sweep"]["cases"] = [{name: value for name, value in row if value is not None} for row in rows]
    target = folder / "case.toml"
    if origin.path.absolute() != target or read_toml(target) != table:  # else its user's comments are kept
        with replacing_own(folder, "case.toml") as partial:
            partial.write_bytes(_toml(table).encode(errors="replace"))
    return Design(Base.of(table, target, folder), [relocated(factor, files, rename) for factor in design.factors])


def _toml(table: Mapping[str, Any]) -> str:
    """The order of the keys in [sweep] numbers the rows. A TOML writer would move the ranges behind the lists."""
    lines = [f"{_inline(name)} = {_inline(value)}" for name, value in table["sweep"].items()]
    rest = to_toml({name: value for name, value in table.items() if name != "sweep"})
    return "\n".join([rest, "[sweep]", *lines, ""])


def _inline(value: Any) -> str:
    if isinstance(value, Mapping):
        return f"{{ {', '.join(f'{_inline(name)} = {_inline(item)}' for name, item in value.items())} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(_inline, value))}]"
    return to_toml({"x": value}).removeprefix("x = ").rstrip("\n")


def _places(folder: Path, named: set[tuple[str, Path]]) -> dict[Path, Path]:
    """Files keep their names, and neighbours stay neighbours: a mesh may name a file beside it, or below."""
    inputs = (folder / "inputs").resolve()
    names = {path: Path(path.name) for _, path in named}
    names |= {path: Path(text[1:]) for text, path in named if text.startswith(SIDE_FILE)}
    homes = {path: path.parents[len(name.parts) - 1].resolve() for path, name in names.items()}
    places = {
        path: "inputs" / home.relative_to(inputs) / names[path]
        for path, home in homes.items()
        if home.is_relative_to(inputs)
    }
    for home in sorted({home for path, home in homes.items() if path not in places}):
        group, taken = [path for path in names if homes[path] == home], set(places.values())
        shelves = (Path("inputs", f"from-{number}" if number > 1 else "") for number in itertools.count(1))
        shelf = next(one for one in shelves if not any(one / names[path] in taken for path in group))
        places |= {path: shelf / names[path] for path in group}
    return places
