"""The ranges of a case that has parts, as a train has brakes. Each part brings what its own run would."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np

from brakefem.case.base import Case, Part
from brakefem.duties.legs import STOP_RESULTS
from brakefem.postprocess.outcome import Outcome
from brakefem.runs.ranges.outputs import Name
from brakefem.runs.ranges.uncertain import UncertainInput


def takes_defaults(case: Case) -> bool:
    return not case.uncertainty or case.uncertainty.defaults


def inputs_in_whole(part: Part, inputs: Iterable[UncertainInput]) -> list[UncertainInput]:
    """A part's inputs, with the keys that they have in the whole case. The whole varies a duty that it gives."""
    own_duty = getattr(getattr(part.case, "duty", None), "place", None) is None
    return [
        replace(
            one,
            name=f"{part.name}: {one.name}",
            targets=[replace(target, key=f"{part.key}.{target.key}") for target in one.targets],
        )
        for one in inputs
        if own_duty or not any(target.key.removeprefix("factors.").startswith("duty.") for target in one.targets)
    ]


def add_offsets(whole: dict[Name, np.ndarray], outcome: Outcome, part: Part, own: Mapping[Name, np.ndarray]) -> None:
    """Add a part's offsets to those of the whole case. What a brake adds to a stop, it adds to its train's."""
    for (group, name, *_), offsets in own.items():
        shared = group == "results" and name.rpartition(" ")[2] in STOP_RESULTS
        key = (group, name if shared else f"{part.name} {name}")
        whole[key] = whole.get(key, 0.0) + offsets
    distance, slowing = ("results", "stopping_distance"), outcome.results.get("mean_deceleration")
    if slowing and distance in whole:
        whole["results", "mean_deceleration"] = -slowing.value * whole[distance] / outcome.results[distance[1]].value


def owner_of_output(case: Case, name: Name) -> Case:
    """The part whose result this is, or else the case itself."""
    return next((part.case for part in case.parts() if name[1].startswith(f"{part.name} ")), case)
