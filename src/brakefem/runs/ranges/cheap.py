"""The range from one coarse solve for each uncertain input.

Each output y counts from where it starts, as a temperature does from the initial one. With x the offset of an input,
or the logarithm of its factor,

    ln(y/y₀) = Σ (a·x + b·x²),

which is exact for a power law. An output that is near zero takes y − y₀ on the left instead. An input that causes much
of a range gets a second solve, on its other side, and so its b. Only the changes come from the coarse solves; y₀ is the
run's own.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from brakefem.case.base import Case
from brakefem.case.lined_brake import LinedCase
from brakefem.case.load import vary
from brakefem.errors import InputError, SolveError
from brakefem.inputs.schema.quantities import ZERO_CELSIUS
from brakefem.physics.job import Job, Perturbations
from brakefem.postprocess.outcome import Outcome
from brakefem.runs.ranges.bands import even_contact
from brakefem.runs.ranges.defaults import uncertain_inputs
from brakefem.runs.ranges.found import DRAWS, Draws, add_ranges
from brakefem.runs.ranges.outputs import Name, measured_in, outputs_of, rise_of
from brakefem.runs.ranges.rough import RoughSolver, SecondCore, Values
from brakefem.runs.ranges.uncertain import EDGE, UncertainInput, latin_draws, overrides_at

MOST_WORK = 2.5e6
"""Unknowns times steps, which take some ten seconds. A longer run needs a limit or [uncertainty] to get ranges."""
BANDED_UNKNOWNS = 2
"""Times those of the even contact with which the inputs are varied."""
STRESS_WORK, ROTOR_STRESS_WORK = 50, 3
"""How much more a step of heat costs with its elastic stress. A rotor's rough solves have a coarse section."""
ROUGH, LESS_ROUGH = 0.05, 0.01
"""The tolerance of those solves: for the library's wide intervals, and where some may be narrow or change the mesh."""
LEADS, LEADS_A_LIMIT = 0.3, 0.1
"""An input with this share of the variance of the first result, or of one with a limit, is solved on both sides."""
MOST_RATIO = 20
"""An output that changes by more is next to zero at one end, and follows no power law."""
KINK = 3
"""Slopes on the two sides that differ by more than this factor are those of a threshold, and not of a parabola."""
FINDING = "Finding the range"
_ASK = "A limit on such a result, an [uncertainty] table or --samples gives it a range."


def add_cheap_ranges(outcome: Outcome, case: Case, job: Job, second_core: SecondCore = lambda: None) -> None:
    """A result with a limit always gets its range. Every rank must call this."""
    known = outcome.discretisation
    work = known.get("unknowns", 0) * max(known.get("steps") or 0, 10)
    work /= BANDED_UNKNOWNS if even_contact(case) else 1
    if not (case.uncertainty or case.limits) and work > MOST_WORK and getattr(case, "model_kind", "") != "sector":
        outcome.notes.append(f"This run is long, so its results have no range. {_ASK}")
        return
    inputs, varied = uncertain_inputs(case), case
    costly = any(_has_costly_stress(one, work) for one in (case, *(part.case for part in case.parts())))
    if inputs and not case.uncertainty and costly and case.without_stress():
        with suppress(InputError):  # which says that a limit is on the stress
            varied = vary(case, case.without_stress() | {"measured": []})
            inputs = uncertain_inputs(varied)
            outcome.notes.append(f"The stress is costly to solve here, so its results have no range. {_ASK}")
    try:
        with job.timed("range"):
            responses = _Responses(varied, outcome, inputs, job, second_core)
            add_ranges(outcome, case, inputs, responses.draws(), "by one coarse solve for each input", job)
    except (InputError, SolveError) as error:
        outcome.range_fault = f"This run has no range, since a solve with other inputs failed. {error}"
        outcome.warnings.append(outcome.range_fault)
        return
    culprits = " or ".join(responses.inputs_that_lose_a_limit()) or "the uncertain inputs"
    outcome.range_fault = (
        f"The result has no range, since the run gives no such value somewhere in the interval of {culprits}."
        " Give the design more margin, or narrow that interval in [uncertainty]."
    )


def _has_costly_stress(case: Case, work: float) -> bool:
    stress, factor = getattr(case, "stress", None), ROTOR_STRESS_WORK if isinstance(case, LinedCase) else STRESS_WORK
    return bool(stress and (stress.plastic or work * factor > MOST_WORK))


class _Move(NamedTuple):
    """The outputs with one input at an offset."""

    offset: float
    rises: np.ndarray


class _Responses:
    def __init__(
        self, case: Case, outcome: Outcome, inputs: Sequence[UncertainInput], job: Job, second_core: SecondCore
    ) -> None:
        self._inputs, self._job, self._second_core = inputs, job, second_core
        rough, measured = all(one.of_library for one in inputs), measured_in(case, outcome)
        keys = case.loosened(ROUGH if rough else LESS_ROUGH) | (even_contact(case) if rough else {})
        outputs = outputs_of(outcome, measured)
        first = values = {name: one.value for name, one in outputs.items()}
        if inputs:
            job.progress(FINDING, 0.0)
            self._solver = RoughSolver(
                case, keys, Perturbations(rough, rise_of(outcome) if rough else None), measured, job
            )
            first = self._solver.first
        self._names = [name for name in outputs if name in first]
        start = case.start_temperature - ZERO_CELSIUS
        self._starts = np.array([start * (outputs[name].unit == "degC") for name in self._names])
        self._values, self._first = self._rises(values), self._rises(first)
        self._limited = np.array([name[0] != "measured" and name[1] in case.limits for name in self._names])
        self._leading = np.array([name == ("results", next(iter(outcome.results))) for name in self._names])
        self._moves: list[list[_Move]] = [[] for _ in inputs]
        # The lower end of the rail's chill is its far one, and an emissivity's is not cut off at 1.
        self._move(range(len(inputs)), -EDGE)

    def _rises(self, values: Values) -> np.ndarray:
        return np.array([values.get(name, np.nan) for name in self._names], dtype=float) - self._starts

    def _move(self, numbers: Sequence[int], end: float) -> None:
        """Solve with each of these inputs in turn at an end of its interval, or half way if that fails."""

        def at(number: int, z: float) -> dict[str, Any]:
            return overrides_at(self._inputs, [z if one == number else None for one in range(len(self._inputs))])

        def tell() -> None:
            self._job.progress(FINDING, self._solver.done / in_all)

        if not numbers:
            return
        in_all = self._solver.done + len(numbers) * (1.5 if end < 0 else 1) + 2  # other sides, and the bands, follow
        found = self._solver.each([at(one, end) for one in numbers], self._second_core, tell)
        for place, number in enumerate(numbers):
            z, values = (end, found[place]) if place in found else (end / 2, self._solver.solved(at(number, end / 2)))
            self._moves[number].append(_Move(float(self._inputs[number].offset(z)), self._rises(values)))

    def draws(self) -> dict[Name, Draws]:
        normals = latin_draws(DRAWS, len(self._inputs) + 3)
        offsets = [one.offset(z) for one, z in zip(self._inputs, normals.T, strict=False)]
        self._move(self._two_sided(offsets), EDGE)
        total, logs, causes = np.zeros((DRAWS, len(self._names))), self._in_logarithms(), dict[str, np.ndarray]()
        for one, moves, x in zip(self._inputs, self._moves, offsets, strict=True):
            total += (changes := self._changes(moves, x, logs))
            causes[one.name] = causes.get(one.name, 0.0) + changes.var(axis=0) * np.where(logs, self._values**2, 1)
        values = self._starts + np.where(logs, self._values * np.exp(np.where(logs, total, 0)), self._values + total)
        return {
            name: Draws(values[:, i], {cause: float(variance[i]) for cause, variance in causes.items()})
            for i, name in enumerate(self._names)
            if np.isfinite(values[:, i]).all()
        }

    def inputs_that_lose_a_limit(self) -> list[str]:
        """Those with which a limited output ceases to exist, as the time of a pull-in does in a warm coil."""
        lost = (np.isnan([move.rises[self._limited] for move in moves]).any() for moves in self._moves)
        return list(dict.fromkeys(one.name for one, loses in zip(self._inputs, lost, strict=True) if loses))

    def _two_sided(self, offsets: Sequence[np.ndarray]) -> list[int]:
        """The inputs whose other side must be solved too.

        A result near zero, such as a plastic strain, may move on one side only. A limit on one needs every side.
        """
        logs = self._in_logarithms()
        variances = [
            self._changes(moves, x[:200], logs).var(axis=0) for moves, x in zip(self._moves, offsets, strict=True)
        ]
        whole = sum(variances)
        return [
            number
            for number, (one, own) in enumerate(zip(self._inputs, variances, strict=True))
            if not one.centre
            and (
                ((own > LEADS * whole) & self._leading) | (((own > LEADS_A_LIMIT * whole) | ~logs) & self._limited)
            ).any()
        ]

    def _in_logarithms(self) -> np.ndarray:
        """For each output, whether it keeps clear of zero in every solve."""
        with np.errstate(all="ignore"):
            ratios = np.array([self._values, *(move.rises for moves in self._moves for move in moves)]) / self._first
        return np.asarray(((ratios > 1 / MOST_RATIO) & (ratios < MOST_RATIO)).all(axis=0))

    def _changes(self, moves: Sequence[_Move], offsets: np.ndarray, logs: np.ndarray) -> np.ndarray:
        """What one input adds to each output, as [offset][output]."""
        with np.errstate(all="ignore"):
            low, high = (
                np.where(logs, np.log(np.abs(move.rises / self._first)), move.rises - self._first) / move.offset
                for move in (moves[0], moves[-1])
            )
            smooth = (high / low > 1 / KINK) & (high / low < KINK)
        x, width = offsets[:, None], moves[-1].offset - moves[0].offset
        if not width:
            return np.asarray(x * low)
        parabola = low + (high - low) * (x - moves[0].offset) / width
        return np.asarray(x * np.where(smooth, parabola, np.where(x < 0, low, high)))
