"""The brake that belongs to each kind of case."""

from __future__ import annotations

import importlib
from typing import Any

from brakefem.brakes.protocol import Brake, ExplainedBrake
from brakefem.case.base import Case
from brakefem.errors import InputError


def brake_of(kind: str) -> Brake[Any]:
    """Imported only now, so that a run loads no other brake. `case/load.py` has the schema of each kind."""
    match kind:
        case "disc":
            from brakefem.brakes.disc import kind as disc

            return disc.BRAKE
        case "tread":
            from brakefem.brakes.tread import kind as tread

            return tread.BRAKE
        case "powder":
            from brakefem.brakes.powder import kind as powder

            return powder
        case "rail":
            from brakefem.brakes.rail import kind as rail

            return rail
        case "heat":
            from brakefem.brakes.own_mesh.heat import kind as heat

            return heat
        case "magnetic":
            from brakefem.brakes.own_mesh.magnetic import kind as magnetic

            return magnetic
    raise LookupError(kind)


def load_solver(kind: str) -> None:
    """Import all that a solve will need, for a worker that is to pay for that before its first case."""
    importlib.import_module(brake_of(kind).solve.__module__.removesuffix("kind") + "solve")


def explainer_of(case: Case) -> ExplainedBrake[Any]:
    if not isinstance(brake := brake_of(case.kind), ExplainedBrake):
        raise InputError(f'kind: no formula belongs to a case of kind "{case.kind}". Leave out --explain.')
    return brake
