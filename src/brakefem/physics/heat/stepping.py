"""Time steps for dE(u)/dt = F(u, t) by TR-BDF2: second order, damping, and with an embedded estimate of the error.

E(u_γ) = E(u₀) + d·h·(F₀ + F_γ),    E(u₁) = E(u₀) + w·h·(F₀ + F_γ) + d·h·F₁,    γ = 2 − √2, d = γ/2, w = √2/4.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from brakefem.physics.heat.system import State, System

GAMMA = 2 - math.sqrt(2)
DIAGONAL, WEIGHT = GAMMA / 2, math.sqrt(2) / 4
ERROR = ((4 * WEIGHT - 1) / 3, -1 / 3, 2 * DIAGONAL / 3)
MOST_ITERATIONS = 12
"""Of Newton's method. It takes two or three, and where it needs more than this a shorter step is cheaper."""
SLOW, STUCK, DAMPING = 0.2, 0.9, 0.4
"""A correction above the first share of the last calls for a new derivative, and one above the second is damped."""
LOCAL = 0.3
"""The share of Newton's tolerance that one node's own residual may ask for. With its neighbours it moves thrice that.

What is left goes into the estimate of the step's error, and so would let the ranks choose different steps.
"""
ESTIMATE_LEFT = 0.03
"""Of its residual, when the error is solved for. A bound in joules would pass an error in a thin skin as none."""
MOST_MIXED = 20
"""Iterations with a distribution. Each band that is close to growing by itself costs one or two."""


class Content(NamedTuple):
    """What a body has taken up: its energy, and the memory of a distribution."""

    energy: np.ndarray
    memory: np.ndarray


def _gained(first: State, span: float, *states: State) -> Content:
    """What `first` holds, and what flows in during `span` at the rate of each of the `states`."""
    energy, memory = first.energy, first.distribution.memory
    for state in states:
        energy, memory = energy + span * state.inflow, memory + span * state.distribution.drift
    return Content(energy, memory)


class Step(NamedTuple):
    """The states at the start, at GAMMA and at the end, the joules on each account, and the error in K."""

    states: tuple[State, State, State]
    joules: np.ndarray
    error: float


def size_of(system: System, field: np.ndarray) -> float:
    size = float(np.abs(field).max(initial=0.0))
    return float(system.space.largest(size if math.isfinite(size) else math.inf))


def settle(system: System, guess: np.ndarray, time: float, span: float, target: Content, within: float) -> State | None:
    """Solve E(u) - span * F(u) = target to `within` kelvin, by Newton's method with the derivative as it stands."""
    if system.distributor:
        return _settle_spread(system, guess, time, span, target, within)
    linear, state = system.linear, system.state(system.hold(guess, time), time)
    last, rate = math.inf, 0.0
    for _ in range(MOST_ITERATIONS):
        residual = system.space.scatter_reverse(target.energy + span * state.inflow - state.energy)
        enough = within * system.capacity
        if not linear.small:  # a solve is too dear to make only as a test
            # The joules that a whole body may lack would be hundreds of kelvin in a node of a lining's thin skin.
            joules, local = linear.norm(residual), linear.largest_local(residual, system.massless)
            if local <= LOCAL * within and joules <= enough:
                return state
            enough = min(enough, joules * LOCAL * within / max(local, 1e-300)) / 2
        if rate > SLOW:
            system.linearise(state.rise, time, 1.0, span)
        change = linear.solve(residual, enough)
        if change is None or (size := size_of(system, change)) == math.inf:
            return None
        if size <= within and last < math.inf:
            return state
        rate, last = size / last, size
        # A growing correction means that a node hops to and fro across a spike of c(T).
        state = system.state(state.rise + (change if rate < STUCK else DAMPING * change), time)
        if size <= within:
            return state
    return None


def _settle_spread(
    system: System, guess: np.ndarray, time: float, span: float, target: Content, within: float
) -> State | None:
    """The same, where the heat follows the field. That part of the derivative is dense, so it is left out.

    Anderson's method makes up for it: it mixes the trials so far in the way that best cancels their corrections.
    """
    space, rise = system.space, system.hold(guess, time)
    trials, changes = list[np.ndarray](), list[np.ndarray]()
    for _ in range(MOST_MIXED):
        state = system.state(rise, time, target.memory, span)
        change = system.linear.solve(
            space.scatter_reverse(target.energy + span * state.inflow - state.energy), 0.0, 1e-4
        )
        if change is None or (size := size_of(system, change)) == math.inf:
            return None
        if size <= within and trials:
            return state
        trials.append(rise + change)
        changes.append(change[: space.owned])
        gaps = np.diff(changes, axis=0)
        products = space.total(gaps @ np.vstack([gaps, changes[-1]]).T)
        weights = np.linalg.lstsq(products[:, :-1], products[:, -1], rcond=1e-12)[0]
        rise = trials[-1] - weights @ np.diff(trials, axis=0)
    return None


def take_step(system: System, first: State, slope: np.ndarray, start: float, end: float, within: float) -> Step | None:
    """One step, or None where Newton's method fails. `slope` extrapolates the first guess.

    The energy is carried as the sum of what has flowed in, so that errors of the iteration do not add up.
    """
    length = end - start
    span, middle = DIAGONAL * length, start + GAMMA * length
    guess = first.rise + (GAMMA * length) * slope
    system.linearise(guess, middle, 1.0, span)
    second = settle(system, guess, middle, span, _gained(first, span, first), within)
    if second is None:
        return None
    target = _gained(first, WEIGHT * length, first, second)
    guess = first.rise + (second.rise - first.rise) / GAMMA
    third = settle(system, guess, math.nextafter(end, start), span, target, within)  # before any jump at the end
    if third is None:
        return None
    joules = length * (WEIGHT * (first.powers + second.powers) + DIAGONAL * third.powers)
    joules += _carry(system, third, target.energy + span * third.inflow)
    defect = length * (ERROR[0] * first.inflow + ERROR[1] * second.inflow + ERROR[2] * third.inflow)
    error = system.linear.solve(system.space.scatter_reverse(defect), 0.0, ESTIMATE_LEFT)
    return None if error is None else Step((first, second, third), joules, size_of(system, error))


def damping_step(
    system: System, first: State, end: float, length: float, within: float
) -> tuple[State, np.ndarray] | None:
    """A backward Euler step: the new state, and the joules on each account."""
    system.linearise(first.rise, end, 1.0, length)
    last = settle(system, first.rise.copy(), end, length, _gained(first, 0.0), within)
    if last is None:
        return None
    return (last, length * last.powers + _carry(system, last, first.energy + length * last.inflow))


def _carry(system: System, state: State, energy: np.ndarray) -> np.ndarray | float:
    """Give a state the energy that has flowed in. Held boundaries supply the rest, which is returned by account."""
    booked: np.ndarray | float = 0.0
    if system.problem.held:
        supplied, booked = system.reactions(system.space.scatter_reverse(state.energy - energy))
        energy = energy + supplied
    state.energy = energy
    energy[system.massless] = 0  # inside a contact, where rounding would be magnified once it opens
    return booked


def weights_at(shares: np.ndarray) -> np.ndarray:
    """The parabola through a step's three states, as weights at shares of the step."""
    return np.asarray(shares[:, None] ** _POWERS @ _PARABOLA)


_POWERS, _PARABOLA = np.array([2.0, 1.0, 0.0]), np.linalg.inv(np.vander([0, GAMMA, 1], 3))
