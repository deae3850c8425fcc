"""A section as a table of its corners, each with an optional fillet."""

from __future__ import annotations

import numpy as np
import shapely

from brakefem.errors import InputError
from brakefem.inputs.drawings.edges import Edge, NoRoom, rounded, where
from brakefem.inputs.drawings.options import Axis, Fits
from brakefem.inputs.drawings.outline import Outline
from brakefem.inputs.drawings.unmarked import turns_about_x
from brakefem.inputs.tables.table import Table

RADIAL = {"radius": 1.0, "r": 1.0, "diameter": 0.5, "d": 0.5}
AXIAL, FILLET = ("axial", "z", "y", "x"), ("fillet", "fillet radius", "round")


def outline_in(table: Table, axis: Axis | None, unit: float | None, fits: Fits) -> Outline:
    """`unit` is in metres, and serves columns that have none. The section may lie on either side of the axis."""
    outline = _outline(table, axis, unit)
    if not axis and {"x", "y"} <= {name.casefold() for name in table.names}:
        turned = _outline(table, "x", unit)
        outline = turned if turns_about_x(turned, outline, fits) else outline
    low, high = outline.radii
    if low < -1e-9 and high > 1e-9:
        raise InputError(
            f"the section crosses the axis: it runs from {low * 1e3:.6g} to {high * 1e3:.6g} mm across it. Give its "
            'true radii, or state axis = "x" or "y" if the other is meant.'
        )
    return outline


def _outline(table: Table, axis: Axis | None, unit: float | None) -> Outline:
    edges = _edges(table, axis, unit)
    if sum(Outline(tuple(edges)).radii) < 0:
        edges = [Edge(-one.start.conjugate(), -one.end.conjugate(), -one.bulge) for one in edges]
    outline = Outline.of(edges)
    if not outline.polygon.is_valid:
        place = shapely.is_valid_reason(outline.polygon).partition("[")[2].rstrip("]").split()
        at = f" at {where(complex(float(place[0]), float(place[1])))}" if place else ""
        raise InputError(f"the contour crosses or touches itself{at}. Put the points in order.")
    return outline


def _edges(table: Table, axis: Axis | None, unit: float | None) -> list[Edge]:
    names = {name.casefold().replace("_", " "): index for index, name in enumerate(table.names)}

    def lengths(name: str, blanks: bool = False) -> np.ndarray:
        if unit and not table.unit(names[name]):
            return unit * table.numbers(names[name], "", blanks=blanks)
        return table.numbers(names[name], "m", blanks=blanks)

    radial = next((name for name in RADIAL if name in names), None)
    axial = next((name for name in ((axis,) if axis in names else AXIAL if radial else "y") if name in names), None)
    radial = radial or next((name for name in "xyz" if name in names and name != axial), None)
    if radial is None or axial is None:
        raise InputError(
            f"the table needs the columns radius and axial, or x and y, but has {', '.join(table.names[:10])}. Rename "
            "them."
        )
    points = RADIAL.get(radial, 1.0) * lengths(radial) + 1j * lengths(axial)
    fillet = next((name for name in FILLET if name in names), None)
    if unused := [
        table.names[i]
        for name, i in names.items()
        if name not in (radial, axial, fillet) and table.unit(i) and name not in "xyz"
    ]:
        raise InputError(
            f"its column '{unused[0]}' is not known. Name it fillet if it rounds the corners, or remove it."
        )
    radii = np.nan_to_num(lengths(fillet, blanks=True)) if fillet else np.zeros(len(points))
    rows = np.flatnonzero(np.abs(points - np.roll(points, -1)) > 1e-9)  # the first point may come again at the end
    if len(rows) < 3:
        raise InputError("the table has fewer than three corners. List every corner of the section, in order.")
    if radii.min() < 0:
        raise InputError(
            f"line {table.lines[int(radii.argmin())]}: a fillet cannot be negative. Its side is found from the corner."
        )
    radii = np.where(np.abs(points - np.roll(points, 1)) > 1e-9, radii, np.maximum(radii, np.roll(radii, 1)))
    try:
        return rounded(points[rows].tolist(), radii[rows].tolist())
    except NoRoom as error:
        row = rows[error.corner]
        raise InputError(
            f"line {table.lines[row]}: the fillet of {radii[row] * 1e3:.6g} mm at {where(complex(points[row]))} is "
            "longer than the side beside it. Make it smaller."
        ) from None
