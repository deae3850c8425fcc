"""The case that gives one brake of a train. Its tables are taken into the train's, so that any key can be varied."""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

from brakefem.case.base import Case
from brakefem.case.calibrate import RECORD
from brakefem.case.friction_brake import FrictionCase
from brakefem.case.layout import moved
from brakefem.case.load import origin_of, read_toml, validate
from brakefem.case.save import resolved
from brakefem.inputs.schema.model import Folder, KeyProblem

Table = Mapping[str, Any]
SHARED = ("ambient", "initial", "output", "solver", "materials")
"""Where the train gives one of these, it holds for every brake."""
_OF_ITS_OWN_DUTY = ("duty", "measured", "output", "sweep", "find", "title")
_NO_FRICTION_BRAKE = {
    "rail": "Run it, and give its characteristic.csv as the `force` of the vehicle's `rail_brake`.",
    "powder": "Give a disc, a tread or a heat case.",
    "magnetic": "Give a disc, a tread or a heat case.",
    "train": "Copy its vehicles into this one.",
}


def _tables(value: Any) -> Iterator[tuple[int, dict[str, Any]]]:
    """What is no list of tables is refused by the schema."""
    return (
        (number, one) for number, one in enumerate(value if isinstance(value, list) else (), 1) if isinstance(one, dict)
    )


def with_brakes_inline(train: Table, folder: Folder) -> dict[str, Any]:
    """Each brake's `case` as the tables that count in a train, with its files named from the train's folder."""
    table = copy.deepcopy(dict(train))
    for first, vehicle in _tables(table.get("vehicle")):
        for second, brake in _tables(vehicle.get("brake")):
            try:
                _inline(brake, folder)
            except ValueError as error:
                raise KeyProblem(f"vehicle.{first}.brake.{second}.case", str(error)) from None
    return table


def _inline(brake: dict[str, Any], folder: Folder) -> None:
    path = folder.file(brake["case"]) if isinstance(brake.get("case"), str) else None
    written = read_toml(path) if path else brake.get("case", {})
    if not isinstance(written, Mapping) or not written:
        raise ValueError('name the file of a disc, tread or heat case, as in case = "disc.toml".')
    if isinstance(kind := written.get("kind"), str) and kind in _NO_FRICTION_BRAKE:
        raise ValueError(f'a case of kind "{kind}" is no friction brake of a vehicle. {_NO_FRICTION_BRAKE[kind]}')
    if kind != "tread" and isinstance(duty := written.get("duty"), Mapping) and "wheel_diameter" in duty:
        brake.setdefault("wheel_diameter", duty["wheel_diameter"])
    table = {name: value for name, value in written.items() if name not in _OF_ITS_OWN_DUTY}
    if isinstance(fit := table.get("calibrate"), Mapping) and RECORD not in fit:  # a record brings its uncertainty
        del table["calibrate"]
    for name in ("factors", "uncertainty"):
        if isinstance(keys := table.pop(name, {}), Mapping):
            keys = {word: value for word, value in keys.items() if word.split(".")[0] != "duty"}
        table |= {name: keys} if keys else {}
    if path:  # loading it here lays a fault on its own file, and finds the files that it names
        home = path.parent.absolute()
        files = origin_of(
            brake_case(table, {}, brake.get("wheel_diameter", "1 m" * (kind != "tread")), path, home)
        ).files
        table = moved(table, files, home, folder.path)
    brake["case"] = table


def brake_case(
    table: Table,
    train: Table,
    wheel_diameter: Any,
    path: Path,
    folder: Path,
    prepare: Callable[[Case], None] | None = None,
) -> Case:
    """With a drag that only stands in for its duty, unless `prepare` gives it its place in the train."""
    own = {name: value for name, value in table.items() if name != "limits"}
    for name in filter(train.__contains__, SHARED):
        both = isinstance(own.get(name), Mapping) and isinstance(train[name], Mapping)
        own[name] = {**own[name], **train[name]} if both else train[name]
    if train.get("uncertainty", {}).get("defaults") is False:
        own["uncertainty"] = {**own.get("uncertainty", {}), "defaults": False}
    own["duty"] = {"kind": "drag", "speed": "10 m/s", "power": "1 kW", "duration": "1 s"}
    own["duty"] |= {"wheel_diameter": wheel_diameter} if wheel_diameter else {}
    return validate(own, path, folder, prepare)


def written_out(case: Case, given: Table) -> dict[str, Any]:
    """The tables of a brake with every default filled in."""
    table = {name: value for name, value in resolved(case).items() if name not in _OF_ITS_OWN_DUTY}
    return table | ({"limits": given["limits"]} if given.get("limits") else {})


def braking_of(case: Case) -> FrictionCase:
    """A case on the user's own mesh stands for a friction brake."""
    braking = getattr(case, "braking", case)
    assert isinstance(braking, FrictionCase)
    return braking
