"""Checks that turn an argument into an array of floats, or say in plain words what is wrong with it."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

# What every formula returns: an array of the arguments' broadcast shape, or a NumPy float if all are numbers.
Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]


def require(holds: ArrayLike, name: str, values: ArrayLike, what: str) -> None:
    """Raise ValueError, quoting the first offending value, unless `holds` is true everywhere."""
    good = np.asarray(holds)
    if not good.all():
        raise ValueError(f"{name} must be {what}, not {np.broadcast_to(values, good.shape)[~good][0]:g}")


def finite(name: str, value: ArrayLike) -> Floats:
    if hasattr(value, "units"):
        raise ValueError(f"{name} must be a plain number in SI units, not a quantity with a unit")
    try:
        values = np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        raise ValueError(f"{name} must be a number or an array of numbers in SI units, not {value!r}") from None
    require(np.isfinite(values), name, values, "a finite number")
    return values


def positive(name: str, value: ArrayLike) -> Floats:
    values = finite(name, value)
    require(values > 0, name, values, "positive")
    return values


def not_negative(name: str, value: ArrayLike) -> Floats:
    values = finite(name, value)
    require(values >= 0, name, values, "zero or positive")
    return values


def at_least_one(name: str, value: ArrayLike) -> Floats:
    values = finite(name, value)
    require(values >= 1, name, values, "at least 1")
    return values


def fraction(name: str, value: ArrayLike) -> Floats:
    values = finite(name, value)
    require((values > 0) & (values <= 1), name, values, "above 0 and at most 1")
    return values


def single(name: str, values: Floats) -> float:
    if values.ndim:
        raise ValueError(f"{name} must be one number, not an array")
    return float(values)
