"""What is sought in a drawing, and what a user may say to override what would be found."""

from __future__ import annotations

from collections.abc import Callable
from typing import Literal, NamedTuple

from brakefem.inputs.drawings.outline import Outline

Axis = Literal["x", "y", "z"]

SMALLEST, LARGEST = 0.06, 2.5
"""Metres across: from a scooter's disc to a steam engine's wheel. Outside that, the unit or the axis is wrong."""
OVERLAP = 1.5
"""Of a ring's bore. A hat that carries the ring reaches no further out. A flange that does is the vehicle's."""

Fits = Callable[[Outline], bool]


class Sought(NamedTuple):
    """A kind of rotor: whether it is rubbed on `flat` faces, and whether an outline `fits` its shape."""

    flat: bool
    fits: Fits


class Options(NamedTuple):
    """The keys of `drawing`. Lengths are in metres, and `scale` multiplies the lengths that are drawn."""

    axis: Axis | None = None
    origin: tuple[float, ...] | None = None
    unit: float | None = None
    scale: float | None = None
    layer: str | None = None
    body: int | str | tuple[int, ...] | None = None
    holes: tuple[int, ...] | None = None
    depths: tuple[float, ...] | None = None
