"""Time steps for dq(u)/dt = f(u, t) by TR-BDF2: second order, L-stable, and with an embedded estimate of the error.

    q(u_γ) = q(u₀) + d·h·(f₀ + f_γ),    q(u₁) = q(u₀) + w·h·(f₀ + f_γ) + d·h·f₁,    γ = 2 − √2, d = γ/2, w = √2/4.

Both stages have the derivative q′ − d·h·f′, so steps of one length can share its factors.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

GAMMA = 2 - math.sqrt(2)
DIAGONAL, WEIGHT = GAMMA / 2, math.sqrt(2) / 4
_ERROR = ((4 * WEIGHT - 1) / 3, -1 / 3, 2 * DIAGONAL / 3)
PARABOLA = np.linalg.inv(np.vander([0, GAMMA, 1], 3))
"""Turns the values at a step's three states into the coefficients of s², s and 1, with s the share of the step."""


class Stage[S](NamedTuple):
    """The equation  q(u) − span·f(u, time) = q₀ + weight·Σ f, with the sum over the states that are `known`."""

    time: float
    span: float
    weight: float
    known: tuple[S, ...]


def step[S](first: S, start: float, end: float, solve: Callable[[Stage[S]], S | None]) -> tuple[S, S, S] | None:
    """The states at the start, at GAMMA and at the end, or None where `solve` fails.

    The last stage is solved just before `end`, and so before any jump of the loads there.
    """
    length = end - start
    span = DIAGONAL * length
    second = solve(Stage(start + GAMMA * length, span, span, (first,)))
    if second is None:
        return None
    third = solve(Stage(math.nextafter(end, start), span, WEIGHT * length, (first, second)))
    return None if third is None else (first, second, third)


def integral(length: float, rates: Sequence[Any]) -> Any:
    """Over a step, of anything that is given at its three states. That of f is the change of q."""
    return (length * WEIGHT) * (rates[0] + rates[1]) + (length * DIAGONAL) * rates[2]


def local_error(length: float, rates: Sequence[Any]) -> Any:
    """The error of `integral`. Solving with the stages' derivative turns that of f into the error of u."""
    return (length * _ERROR[0]) * rates[0] + (length * _ERROR[1]) * rates[1] + (length * _ERROR[2]) * rates[2]


def extrapolated(values: Mapping[float, np.ndarray], time: float) -> np.ndarray:
    """Lagrange's polynomial through the values at some earlier times, for the first guess of a stage."""
    weights = [math.prod([(time - other) / (own - other) for other in values if other != own]) for own in values]
    first, *others = (weight * value for weight, value in zip(weights, values.values(), strict=True))
    return sum(others, first)


def weights_at(shares: np.ndarray) -> np.ndarray:
    """The parabola through a step's three states, as weights at shares of the step."""
    return np.asarray(np.vander(shares, 3) @ PARABOLA)
