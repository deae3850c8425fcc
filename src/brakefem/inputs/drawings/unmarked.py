"""The direction of an axis that no line of the drawing marks."""

from __future__ import annotations

import numpy as np

from brakefem.errors import InputError
from brakefem.inputs.drawings.options import LARGEST, SMALLEST, Fits
from brakefem.inputs.drawings.outline import CLOSE, Outline

CURE = (
    'State axis = "x" if it lies along x. If it misses the origin, give a point of it, as in drawing = { file = "...", '
    'origin = ["100 mm", "0 mm"] }.'
)


def turns_about_x(about_x: Outline | None, about_y: Outline | None, fits: Fits) -> bool:
    """Of one contour, read both ways. y is the rule, but an axle is often drawn level.

    Read about the wrong axis, a section that lies far along the true one is a narrow ring with a huge bore.
    """
    if not about_x or not _is_rotor(about_x, fits):
        return False
    bore, radius = about_x.radii
    if bore < CLOSE * radius or np.ptp(about_x.points.imag) > radius - bore:
        return False
    if not about_y or not _is_rotor(about_y, fits):
        return True
    if bore / radius > about_y.radii[0] / about_y.radii[1]:
        return False
    raise InputError(
        f'it does not show its axis. State it, as in drawing = {{ file = "...", axis = "x" }}: axis = "x" makes it '
        f'{2e3 * radius:.5g} mm across, and axis = "y" makes it {2e3 * about_y.radii[1]:.5g} mm.'
    )


def _is_rotor(outline: Outline, fits: Fits) -> bool:
    return outline.radii[0] > -1e-9 and SMALLEST <= 2 * outline.radii[1] <= LARGEST and fits(outline)
