"""What a solve gives to the run folder and the report. Numbers are in the units that they name."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any, Literal, cast

import numpy as np

from brakefem.duties.motion import Faces
from brakefem.duties.timeline import Timeline
from brakefem.inputs import remarks
from brakefem.meshes.mesh import Mesh
from brakefem.postprocess.functions.stored import SolvedField
from brakefem.postprocess.summary import Comparison, Entry, Ranges, Step, Steps

EVERY_RESULT = remarks.EVERY_RESULT
"""As a key of `Outcome.unjudged`."""
NO_TIME = "no time: "
"""Opens the `at` of an event that never happens. The reason follows."""
COLD_AGAIN = "rest, cold again"
"""As the `at` of a value that is reached only as the body cools after the end of the run."""


@dataclass(frozen=True)
class Value:
    """A result with its estimated discretisation error, which is None where no estimate was made.

    `range` is its 95 % interval, which also covers how well the inputs are known. `at` is the time, speed or current at
    which the value was taken, as in "300 km/h". A probe with a `lag`, in s, gives its sensor's reading, and `metal` is
    the peak of the metal at its place.
    """

    value: float
    unit: str
    error: float | None = None
    range: tuple[float, float] | None = None
    at: str = ""
    lag: float = 0.0
    metal: Value | None = None

    @classmethod
    def of(cls, entry: Entry) -> Value:
        """From a summary. JSON has no tuples."""
        given = entry.get("range")
        ends = (given[0], given[1]) if given else None
        sensor = entry.get("lag", 0.0), cls.of(entry["metal"]) if "metal" in entry else None
        return cls(cast(float, entry["value"]), entry["unit"], entry["error"], ends, entry.get("at", ""), *sensor)

    @classmethod
    def never(cls, reason: str, error: float | None) -> Value:
        """The time of an event that never happens. Three years stand for it, so that it can be judged."""
        return cls(1e8, "s", None if error is None else 0.0, at=NO_TIME + reason)

    def entry(self) -> Entry:
        ends = list(self.range) if self.range else None
        entry: Entry = {"value": self.value, "unit": self.unit, "error": self.error, "range": ends, "at": self.at}
        return {**entry, "lag": self.lag, "metal": self.metal.entry()} if self.metal else entry


@dataclass(frozen=True)
class Formula:
    """What a published method gives for a case, and whether what it leaves out is small. See `omissions.py`."""

    method: str
    quantity: str
    unit: str
    formula: float
    applies: bool
    reason: str
    fem: float | None = None

    def entry(self) -> Comparison:
        return cast(Comparison, asdict(self))


@dataclass(frozen=True)
class Series:
    """The styles "part", "face" and "probe" draw a section, and NaN parts their pieces. A "map" has `z` as [x][y].

    A "solid" beside a section has its pixels in `z`, and the ends of its axis in `x` and `y`.

    A "range" lies between `y` and `z`. The label of a "formula" holds the name of its method, by which the report knows
    whether it applies.
    """

    label: str
    x: np.ndarray
    y: np.ndarray
    style: Literal["fem", "formula", "measured", "log", "part", "face", "probe", "map", "range", "solid"] = "fem"
    z: np.ndarray | None = None


@dataclass(frozen=True)
class Chart:
    """Curves on one pair of axes. Measurements of the table columns named in `columns` are drawn on it too.

    A `y_label` such as "speed [km/h], power [kW]" makes a second axis, for the curves with "power" in their labels.
    """

    title: str
    x_label: str
    y_label: str
    series: list[Series]
    columns: tuple[str, ...] = ()


@dataclass(frozen=True)
class Listing:
    """A small table for the report, such as where the energy went."""

    title: str
    header: list[str]
    rows: list[list[Any]]
    note: str = ""


@dataclass(frozen=True)
class Peak:
    """The least or the largest value of a field, its time, and its `point` in metres.

    The `remark` says why the field itself may stay below it.
    """

    value: float
    step: float
    point: tuple[float, ...]
    remark: str = ""


@dataclass(frozen=True)
class Fields:
    """Fields on first-order cells, as [step][point] or [step][point][3]. The first is the one that is shown.

    `steps` are times or currents, rising, and `peak` is the index of the one to picture. `contours` names a field
    whose level lines are drawn over it. `grid` is the mesh as it was solved, and `window` (x0, x1, y0, y1) the part
    that is pictured. A `sectors` above 1 says that a 3D mesh is one pitch about the z axis. The fields of stress
    hold in the regions `stressed`, and are zero elsewhere. A ring keeps the `section` that it was swept from, which
    shows the stress inside it. `solved` has the fields at full order, on the meshes that were solved.
    In a train, `part` names the brake whose fields these are. `peaks` has the least and largest value of some fields
    as the results have them: between the nodes, or without the cells at sharp corners.
    """

    mesh: Mesh
    grid: Mesh
    symmetry: str
    steps: np.ndarray
    step_unit: str
    peak: int
    values: dict[str, np.ndarray]
    units: dict[str, str]
    contours: str | None = None
    window: tuple[float, float, float, float] | None = None
    sectors: int = 1
    stressed: tuple[str, ...] = ()
    section: Fields | None = None
    solved: Mapping[str, SolvedField] = field(default_factory=dict)
    part: str = ""
    peaks: Mapping[str, tuple[Peak, Peak]] = field(default_factory=dict)


@dataclass(frozen=True)
class ExplanationStep:
    """The result once one more of a formula's assumptions is lifted. `cause` names it, as in "the finite wall"."""

    cause: str
    value: float


@dataclass(frozen=True)
class Explanation:
    """The way from a formula's number to the FEM result. The first step meets the formula's assumptions."""

    method: str
    quantity: str
    unit: str
    formula: float
    steps: list[ExplanationStep]

    def entry(self) -> Steps:
        before = [self.formula, *(step.value for step in self.steps)]
        steps = [
            Step(cause=step.cause, value=step.value, change=step.value - last)
            for step, last in zip(self.steps, before, strict=False)
        ]
        return Steps(method=self.method, quantity=self.quantity, unit=self.unit, formula=self.formula, steps=steps)


@dataclass(frozen=True, order=True)
class Validity:
    """The share of the model's range that a run has `used`, which is above 1 beyond it, and that `edge` in words."""

    used: float
    edge: str


@dataclass(frozen=True)
class Proviso:
    """No limit on `names` can pass unless the range of one `result` is below a `bound`, which may be a result too."""

    result: str
    bound: float | str
    names: tuple[str, ...]
    reason: str


@dataclass
class Outcome:
    """`results` opens with the answer. `table` has `name [unit]` headers and is written as `<table_name>.csv`.

    `applications` is such a table too, with a row for each application of a brake. `tables` are further ones, by
    the names of their files. `notes` say how the input was taken. `timeline` is the duty as it was solved.
    A brake whose heat moves its train has the `faces` that this heat gives. `parts` are those of `Case.parts`.

    A limit is held against the worst value over all that the run covers. Where that is not the result itself,
    `extremes` has it, by the result's name and "min" or "max". `unjudged` names the results that the model cannot give
    in this run, each with the reason and the cure. For some, `validity` says how near that is, so that a search can
    keep clear of it. `range_fault` says why the run has no ranges.

    `band_reach` has each probe's share of a hot band's height, with the phase of its place. `ranges` says how the
    ranges were found, and `measured_ranges` has those of the model at each data set's points.
    """

    results: dict[str, Value]
    probes: dict[str, Value] = field(default_factory=dict)
    extremes: dict[tuple[str, str], Value] = field(default_factory=dict)
    unjudged: dict[str, str] = field(default_factory=dict)
    validity: dict[str, Validity] = field(default_factory=dict)
    provisos: list[Proviso] = field(default_factory=list)
    range_fault: str = ""
    checks: dict[str, float] = field(default_factory=dict)
    comparisons: list[Formula] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    discretisation: dict[str, Any] = field(default_factory=dict)
    table_name: Literal["history", "characteristic"] = "history"
    table: dict[str, np.ndarray] = field(default_factory=dict)
    applications: dict[str, np.ndarray] = field(default_factory=dict)
    tables: dict[str, dict[str, np.ndarray]] = field(default_factory=dict)
    charts: list[Chart] = field(default_factory=list)
    listings: list[Listing] = field(default_factory=list)
    fields: Fields | None = None
    explanation: Explanation | None = None
    timeline: Timeline | None = None
    faces: Faces | None = None
    parts: dict[str, Outcome] = field(default_factory=dict)
    band_reach: dict[str, complex] = field(default_factory=dict)
    ranges: Ranges | None = None
    measured_ranges: dict[str, list[tuple[float, float]]] = field(default_factory=dict)
