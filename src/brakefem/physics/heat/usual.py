"""Take the usual step in one call of `native/step.c`, and any other by `stepping`. The answer is the same."""

from __future__ import annotations

import math
from ctypes import addressof, c_double, c_int, c_void_p

import numpy as np

from brakefem.physics.heat.distribution import NOTHING
from brakefem.physics.heat.stepping import DIAGONAL, ERROR, GAMMA, WEIGHT, Step
from brakefem.physics.heat.system import State, System
from brakefem.physics.native import address, field_address, library, record

LONGEST_REST = 8
"""Steps. Across a spike of c(T) few are usual, so after each that is not, the next attempt waits longer."""
_Stepper = record(
    (c_int, "size accounts"),
    (c_double, "gamma diagonal weight"),
    (c_double * 3, "error"),
    (c_void_p, "terms plan entries work"),
)


class UsualSteps:
    """It serves a small model on one rank, with no boundary held and no heat that follows the field."""

    def __init__(self, system: System) -> None:
        self._system, terms, fronts = system, system.terms, system.linear.fronts
        self._rest, self._wait = 0, math.inf
        if fronts and not system.follows_field and not system.problem.held:
            self._wait, self._step, self._work = 0, library().usual_step, np.zeros(6 * terms.size)
            places = terms.address, fronts.plan, terms.entries_address, address(self._work)
            self._record = _Stepper(terms.size, terms.accounts, GAMMA, DIAGONAL, WEIGHT, ERROR, *places)

    def attempt(self, first: State, slope: np.ndarray, start: float, end: float, within: float) -> Step | None:
        """As `take_step`, but None unless one correction settles each stage."""
        if self._wait:
            self._wait -= 1
            return None
        system, size, length = self._system, len(slope), end - start
        at_middle, at_end = system.numbers(start + GAMMA * length), system.numbers(math.nextafter(end, start))
        stages = np.empty((2, 3 * system.terms.size + system.terms.accounts))
        error = self._step(
            addressof(self._record),
            field_address(first.rise, size),
            field_address(first.energy, size),
            field_address(first.inflow, size),
            field_address(slope, system.terms.size),
            at_middle.buffer_info()[0],
            at_end.buffer_info()[0],
            length,
            within,
            address(stages),
        )
        if error < 0:
            self._wait, self._rest = self._rest, min(2 * self._rest + 1, LONGEST_REST)
            return None
        self._rest = 0
        second, third = _state(stages[0], size), _state(stages[1], size)
        if len(system.massless):
            third.energy[system.massless] = 0
        joules = (length * WEIGHT) * (first.powers + second.powers) + (length * DIAGONAL) * third.powers
        return Step((first, second, third), joules, error)


def _state(stage: np.ndarray, size: int) -> State:
    return State(stage[:size], stage[size : 2 * size], stage[2 * size : 3 * size], stage[3 * size :], NOTHING)
