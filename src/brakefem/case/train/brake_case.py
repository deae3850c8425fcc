"""The case that gives one brake of a train. Its tables are taken into the train's, so that any key can be varied."""

from __future__ import annotations

import copy
import itertools
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

from brakefem.case.base import Case
from brakefem.case.calibrate import RECORD, value_at
from brakefem.case.factors import flattened
from brakefem.case.friction_brake import FrictionCase
from brakefem.case.layout import moved
from brakefem.case.links import links_of, sources_of
from brakefem.case.load import origin_of, read_toml, schema, validate, with_links_applied
from brakefem.case.save import resolved
from brakefem.case.uncertainty import Stated
from brakefem.inputs.schema.model import Folder, KeyProblem
from brakefem.kinds import KINDS

Table = Mapping[str, Any]
SHARED = ("ambient", "initial", "output", "solver", "materials")
"""Where the train gives one of these, it holds for every brake."""
_OF_ITS_OWN_DUTY = ("duty", "measured", "output", "sweep", "find", "title")
_OF_PRESSING = ("duty.friction", "duty.force", "duty.cylinder")
KINDS_OF_BRAKE = tuple(name for name, kind in KINDS.items() if kind.in_train)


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
                of_duty = _inline(brake, folder)
            except ValueError as error:
                raise KeyProblem(f"vehicle.{first}.brake.{second}.case", str(error)) from None
            places = itertools.product((first, vehicle.get("name")), (second, brake.get("name")))
            prefixes = [f"vehicle.{one}.brake.{other}." for one, other in places]
            _hand_over(table, brake["case"], [f"{one}case." for one in prefixes])
            _take_over(table, brake, of_duty, prefixes)
    return table


def _hand_over(train: dict[str, Any], brake: dict[str, Any], prefixes: list[str]) -> None:
    """A factor or an uncertainty that the train states for a key of this brake moves into the brake's own table."""
    for name in ("factors", "uncertainty"):
        if not (isinstance(train.get(name), Mapping) and isinstance(brake.get(name, {}), Mapping)):
            continue
        stated = dict(flattened(train[name], frozenset(Stated.keys())))
        for word, prefix in itertools.product(list(stated), prefixes):
            if word.startswith(prefix):
                brake[name], train[name] = {**brake.get(name, {}), word.removeprefix(prefix): stated.pop(word)}, stated


def _take_over(train: dict[str, Any], brake: Table, of_duty: Mapping[str, Table], prefixes: list[str]) -> None:
    """A factor or an uncertainty of the brake's own friction or force holds in the train, unless that states one."""
    for name, keys in of_duty.items():
        if not isinstance(train.get(name, {}), Mapping):
            continue
        stated = dict(flattened(train.get(name, {}), frozenset(Stated.keys())))
        for word, value in keys.items():
            if value_at(brake, word) is not None and not any(one + word in stated for one in prefixes):
                train[name] = stated = {**stated, prefixes[0] + word: value}


def _kept(table: Table) -> dict[str, Any]:
    """A rail brake keeps its supply, which is given in its duty."""
    kept = {name: value for name, value in table.items() if name not in _OF_ITS_OWN_DUTY}
    if table.get("kind") == "rail" and isinstance(duty := table.get("duty"), Mapping):
        kept["duty"] = {name: value for name, value in duty.items() if name not in ("speed", "other_gaps")}
    return kept


def _with_own_links(table: Table, path: Path) -> Table:
    """A link that reaches into a table which the train replaces leaves its value, and goes."""
    if "links" not in table:
        return table
    try:
        table, links, sources = with_links_applied(table, path), links_of(table), sources_of(table)
    except KeyProblem as error:
        raise ValueError(f"{error.key}: {error}") from None
    kept = {name: value for name, value in _kept(table).items() if name != "limits"}
    whole = [name for name in links if all(value_at(kept, key) is not None for key in (name, *sources[name]))]
    return {**table, "links": {name: links[name] for name in whole}}


def _inline(brake: dict[str, Any], folder: Folder) -> dict[str, Table]:
    """Returns the factors and the uncertainties of the force and the friction in its own duty, which it loses."""
    path = folder.file(brake["case"]) if isinstance(brake.get("case"), str) else None
    written = read_toml(path) if path else brake.get("case", {})
    if not isinstance(written, Mapping) or not written:
        raise ValueError('name the file of the brake\'s case, as in case = "disc.toml".')
    if (kind := written.get("kind")) not in KINDS_OF_BRAKE:
        raise ValueError(f"a vehicle's brake is of kind {' or '.join(KINDS_OF_BRAKE)}, and this is of kind {kind}.")
    if kind != "tread" and isinstance(duty := written.get("duty"), Mapping) and "wheel_diameter" in duty:
        brake.setdefault("wheel_diameter", duty["wheel_diameter"])
    table = _kept(_with_own_links(written, path or folder.path))
    if isinstance(fit := table.get("calibrate"), Mapping) and RECORD not in fit:  # a record brings its uncertainty
        del table["calibrate"]
    of_duty: dict[str, Table] = {}
    for name in () if "duty" in table else ("factors", "uncertainty"):
        if isinstance(keys := table.pop(name, {}), Mapping):
            stated = flattened(keys, frozenset(Stated.keys()))
            of_duty[name] = {word.removeprefix("duty."): one for word, one in stated if word.startswith(_OF_PRESSING)}
            keys = {word: value for word, value in keys.items() if word.split(".")[0] != "duty"}
        table |= {name: keys} if keys else {}
    if path:  # loading it here lays a fault on its own file, and finds the files that it names
        home, wheel = path.parent.absolute(), {} if kind in ("tread", "rail") else {"wheel_diameter": "5 m"}
        table = moved(table, origin_of(brake_case(table, {}, wheel, path, home)).files, home, folder.path)
    brake["case"] = table
    return of_duty


def brake_case(
    table: Table, train: Table, duty: Table, path: Path, folder: Path, prepare: Callable[[Case], None] | None = None
) -> Case:
    """`duty` has some keys of that table. A drag replaces a friction brake's, until `prepare` gives it one."""
    own, is_magnet = {name: value for name, value in table.items() if name != "limits"}, table["kind"] == "rail"
    for name in (name for name in SHARED if name in train and name in schema(table["kind"]).model_fields):
        both = isinstance(own.get(name), Mapping) and isinstance(train[name], Mapping)
        own[name] = {**own[name], **train[name]} if both else train[name]
    if train.get("uncertainty", {}).get("defaults") is False:
        own["uncertainty"] = {**own.get("uncertainty", {}), "defaults": False}
    rest = own.get("duty", {}) if is_magnet else {"kind": "drag", "power": "1 kW", "duration": "1 s"}
    return validate(own | {"duty": {"speed": "10 m/s", **rest, **duty}}, path, folder, prepare)


def written_out(case: Case, given: Table) -> dict[str, Any]:
    """The tables of a brake with every default filled in."""
    return _kept(resolved(case)) | ({"limits": given["limits"]} if given.get("limits") else {})


def braking_of(case: Case) -> FrictionCase:
    """A case on the user's own mesh represents a friction brake."""
    braking = getattr(case, "braking", case)
    assert isinstance(braking, FrictionCase)
    return braking
