"""What the cases of a disc and of a tread brake share because they have pads or shoes."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Mapping
from typing import Any, ClassVar

from pydantic import model_validator

from brakefem.case.friction_brake import Cooling, FrictionCase
from brakefem.case.lining import BAND_COLUMNS, BAND_RESULTS, OF_PROBES, Lining
from brakefem.case.results import units_of
from brakefem.duties.kinds import Braking, Pause
from brakefem.duties.legs import steps_of
from brakefem.inputs.schema.model import KeyProblem, key
from brakefem.materials.material import ELASTIC, THERMAL, library_names

BANDED_TOLERANCE = "1 %"
"""The default with a solved pressure. A lining's modulus and wear are not known to a factor of two, and move more."""


def _with_tolerance(table: Mapping[str, Any]) -> Mapping[str, Any]:
    lining, solver = table.get("pad", table.get("shoe")), table.get("solver", {})
    if isinstance(lining, Mapping) and lining.get("pressure") == "solved" and isinstance(solver, Mapping):
        return {**table, "solver": {"tolerance": BANDED_TOLERANCE, **solver}}
    return table


class LinedCase(FrictionCase):
    lining_name: ClassVar[str]
    cooling: Cooling = key("Heat lost to the air.", {})

    @model_validator(mode="before")
    @classmethod
    def _banded_tolerance(cls, data: Any) -> Any:
        return _with_tolerance(data) if isinstance(data, Mapping) else data

    def filled(self, given: Mapping[str, Any]) -> dict[str, Any]:
        return super().filled(_with_tolerance(given))

    @property
    @abstractmethod
    def lining(self) -> Lining:
        """The pad or the shoe."""

    @property
    @abstractmethod
    def band(self) -> tuple[float, float]:
        """The sides of the rubbed band."""

    @property
    @abstractmethod
    def friction_radius(self) -> float:
        """The torque over the friction force, with even contact."""

    @property
    @abstractmethod
    def lining_is_heated(self) -> bool:
        """Whether the lining takes heat, and its temperature is solved."""

    @property
    def banded(self) -> bool:
        return self.lining.solved

    def lining_needs(self) -> tuple[str, ...]:
        """What a solved pressure needs of the lining's material, where the lining's own table does not say it."""
        lining, steps = self.lining, [step for step in steps_of(self.duty) if not isinstance(step, Pause)]
        if not lining.solved:
            return THERMAL
        by_torque = not all(isinstance(step, Braking) and step.force for step in steps)
        needs = (*THERMAL, *(ELASTIC if self.lining_is_heated or not lining.stiffness else ()))
        return needs + ("wear",) * (not lining.wear) + ("friction",) * (by_torque and not lining.friction)

    def band_columns(self) -> dict[str, str]:
        of_probes = dict.fromkeys(OF_PROBES if len(self.probe_names()) > 1 else (), "degC")
        return BAND_COLUMNS | of_probes if self.lining.solved else {}

    def band_results(self) -> dict[str, str]:
        """What a solved pressure adds. A lining that does not wear has no life to count."""
        if not self.lining.solved:
            return {}
        known = self.lining.material in self.materials or self.lining.material in library_names()
        wear = self.lining.wear or (known and self.material(self.lining.material).wear)
        return BAND_RESULTS | (units_of("lining_life") if wear and wear.y.any() else {})

    def correlations(self) -> dict[str, str]:
        by_law = isinstance(self.cooling.convection, str) and self.cooling.convection != "none"
        keys = {"cooling.convection": "convection" * by_law}
        scaled = self.factors or {}  # a part without a factor of its own follows the first key
        keys |= {
            key: "convection" * (by_law and own == "auto" and key in scaled)
            for key, own in self.own_convection().items()
        }
        share = {f"{self.lining_name}.share": "share"} if self.lining.share == "overlap" else {}
        return super().correlations() | keys | share

    def own_convection(self) -> dict[str, str | float]:
        """The keys of the parts that have a coefficient of their own, with their values."""
        return {}

    def rough_numbers(self) -> dict[str, str]:
        """An emissivity that is the default, written out or not."""
        typical = self.cooling.emissivity == Cooling.model_fields["emissivity"].default
        return super().rough_numbers() | ({"cooling.emissivity": "emissivity"} if typical else {})

    def column_units(self) -> dict[str, str]:
        return super().column_units() | self.band_columns()

    def cross_check(self) -> None:
        for name in set(self.probe_names()) & set(self.band_columns()):
            raise KeyProblem(f"probe.{name}.name", "this is taken by a column of the contact. Rename it.")
        super().cross_check()
