"""What a kind of brake must offer. The registry, `brakefem/kinds.py`, names an object or a module that does."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Protocol, runtime_checkable

from brakefem.brakes.opening import Table
from brakefem.case.base import Case
from brakefem.inputs.drawings.outline import Outline
from brakefem.meshes.mesh import Mesh
from brakefem.physics.job import Job
from brakefem.postprocess.outcome import Chart, Explanation, Formula, Outcome
from brakefem.postprocess.paraview.arcs import LiningArcs

if TYPE_CHECKING:
    from brakefem.case.eddy.curve import TorqueCurve


@dataclass(frozen=True)
class Description:
    """What is known of a case before it is solved. `unknowns` are those of the finest model that is planned.

    `picture` shows what was found in a drawing.
    """

    facts: dict[str, str]
    unknowns: int
    memory: float
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    picture: Chart | None = None


@runtime_checkable
class Brake[C: Case](Protocol):
    def headings(self, table: Table) -> dict[str, str]:
        """The lines that say which brake this is, from a run's case.toml."""

    def describe(self, case: C) -> Description:
        """Raises InputError for what cannot run."""

    def formulas(self, case: C) -> list[Formula]:
        """The published methods, without a solve."""

    def mesh(self, case: C) -> Mesh:
        """The first mesh."""

    def solve(self, case: C, job: Job) -> Outcome:
        """Every rank of the job calls this."""


@runtime_checkable
class ExplainedBrake[C: Case](Brake[C], Protocol):
    """One that has a formula to start from."""

    def explain(self, case: C, outcome: Outcome, job: Job) -> Explanation:
        """Its last step is the run's own result."""


@runtime_checkable
class Retarder[C: Case](Brake[C], Protocol):
    """One whose field sets its torque. A train needs that before it can move."""

    def torque_curve(self, case: C, job: Job) -> TorqueCurve:
        """Over the speeds of its duty."""


@runtime_checkable
class LinedBrake[C: Case](Brake[C], Protocol):
    """One with pads or shoes, which its fields may hold as a whole ring."""

    def lining_arcs(self, case: C) -> LiningArcs | None:
        """None where the fields have them in their real shape."""


@runtime_checkable
class BrakeInAir[C: Case](Brake[C], Protocol):
    """One whose mesh has regions of `air`, which a drawing leaves out."""

    air: tuple[str, ...]


@runtime_checkable
class OutlinedBrake[C: Case](Brake[C], Protocol):
    """One whose section is known apart from its mesh."""

    def outline(self, case: C) -> Outline:
        """Of the wheel or disc alone, as a drawing would give it."""


@runtime_checkable
class SolidBrake[C: Case](Brake[C], Protocol):
    """One that has no section."""

    def solids(self, case: C, occ: Any) -> list[str]:
        """Draw the sector in gmsh's OpenCASCADE model, and name its parts."""
