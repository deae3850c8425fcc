"""Find the one closed contour of a section among a drawing's lines and arcs, which come in any order."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from brakefem.errors import InputError
from brakefem.inputs.drawings.chains import Chains, chained
from brakefem.inputs.drawings.edges import Edge, where
from brakefem.inputs.drawings.outline import CLOSE, Outline, split
from brakefem.inputs.remarks import Remarks, counted

MOST_EDGES = 20_000
"""Lines and arcs in a drawing. A section has some dozens, and one traced in short lines a few thousand."""
MOST_HEALED = 2_000
"""Up to so many, lines that overlap or overshoot are cut where they meet, which takes time by their square."""
SPECK = 2e-3
"""Of the largest contour's area. One that is smaller, and lies outside it, is an arrowhead or a mark."""
ONE_LAYER = 'Keep the section on a layer of its own and name that, as in drawing = { file = "...", layer = "section" }.'


def section_among(edges: Sequence[Edge], remarks: Remarks) -> Outline:
    """The radius of the edges has a sign. A section on the far side of the axis is mirrored to the near one."""
    if not edges:
        raise InputError("it holds no lines or arcs. Export the section as curves, not as a picture or a 3D body.")
    if len(edges) > MOST_EDGES:
        raise InputError(f"it holds over {MOST_EDGES:,} lines and arcs. {ONE_LAYER}")
    radii = np.array([(one.start.real, one.middle.real, one.end.real) for one in edges])
    close = CLOSE * float(np.abs(radii).max())
    clear = (radii.min(axis=1) > close) | (radii.max(axis=1) < -close)  # centre lines and a bore's edges are not
    beside = [one for one, keep in zip(edges, clear.tolist(), strict=True) if keep]
    try:
        return _only(beside, close, remarks)
    except InputError as first:
        fault = first
    if 0 < len(beside) <= MOST_HEALED:
        try:
            return _only(split(beside, np.array([one[:2] for one in beside]).ravel(), close), close, remarks)
        except InputError:
            pass
    whole = chained(edges, close)
    if not clear.all() and not whole.branches and not chained(beside, close).loops:
        for loop in whole.loops:
            low, high = Outline(tuple(loop)).radii
            if (
                low <= close
                and high >= -close
                and sum(one.length for one in loop) > _longest(whole.loose) * 2
                and not _frames(loop, edges)
            ):
                raise InputError(
                    f"the section reaches or crosses the axis: it runs from {low * 1e3:.6g} to {high * 1e3:.6g} mm "
                    "across it. The axis passes through the origin. Move the section to its radius, or state axis = "
                    '"x" '
                    'or "y" if the other is meant.'
                )
    raise fault


def _frames(loop: Sequence[Edge], edges: Sequence[Edge]) -> bool:
    """Whether it is a rectangle with most of the drawing's lines inside it."""
    corners = np.array([one.start for one in loop])
    middles = np.array([one.middle for one in edges])
    within = [
        (part(middles) > part(corners).min()) & (part(middles) < part(corners).max()) for part in (np.real, np.imag)
    ]
    return len(loop) == 4 and not any(one.bulge for one in loop) and int((within[0] & within[1]).sum()) >= 4


def _longest(chains: Sequence[Sequence[Edge]]) -> float:
    return max((sum(one.length for one in chain) for chain in chains if len(chain) > 2), default=0.0)


def _only(edges: Sequence[Edge], close: float, remarks: Remarks) -> Outline:
    if not edges:
        raise InputError(
            'all its lines reach the axis. Move the section to its radius, or state the axis, as in axis = "x".'
        )
    found = chained(edges, close)
    if found.branches:
        raise InputError(
            f"three or more lines meet at {where(found.branches[0])}. Leave only the outline of the section. "
            f"{ONE_LAYER}"
        )
    loops = [loop for loop in found.loops if not _frames(loop, edges)]
    loops.sort(key=lambda loop: (-round(_boxed(loop) / close**2, -4), loop[0].start.real < 0))
    if not loops or _longest(found.loose) > 0.8 * sum(one.length for one in loops[0]):
        raise _open(found)
    outlines = [_near_side(loop) for loop in loops]
    best = outlines[0]
    _refuse_crossing(best)
    rivals = [
        one
        for one in outlines[1:]
        if not one.polygon.is_valid or one.polygon.symmetric_difference(best.polygon).area > 1e-3 * best.area
        if one.area > SPECK * best.area or best.polygon.contains(one.polygon.centroid)
    ]
    if rivals:
        places = "; ".join(
            f"{one.area * 1e6:.4g} mm² about {where(complex(one.points.mean()))}" for one in [best, *rivals[:4]]
        )
        raise InputError(
            f"it holds {len(rivals) + 1} closed contours that could be the section: {places}. {ONE_LAYER} "
            "Draw a ventilated ring as solid, and give disc.vanes."
        )
    if found.loose:
        remarks.note(
            f"{counted(sum(map(len, found.loose)), 'line')} outside the closed contour had no part in the section."
        )
    return best


def _boxed(loop: Sequence[Edge]) -> float:
    """The area of its bounding box, since a contour that crosses itself may have none of its own."""
    points = np.array([(one.start, one.middle) for one in loop])
    return float(np.ptp(points.real) * np.ptp(points.imag))


def _near_side(loop: Sequence[Edge]) -> Outline:
    if loop[0].start.real < 0:
        loop = [Edge(-one.start.conjugate(), -one.end.conjugate(), -one.bulge) for one in loop]
    return Outline.of(loop)


def _refuse_crossing(outline: Outline) -> None:
    import shapely

    if not outline.polygon.is_valid:
        place = shapely.is_valid_reason(outline.polygon).partition("[")[2].rstrip("]").split()
        at = f" at {where(complex(float(place[0]), float(place[1])))}" if place else ""
        raise InputError(
            f"the contour crosses or touches itself{at}. Trim the lines there, or put the points in order."
        )


def _open(found: Chains) -> InputError:
    """Name the gap that is likeliest: that from an end of the longest chain to the nearest other free end."""
    if not found.loose:
        return InputError(f"it holds no closed contour but a frame. {ONE_LAYER}")
    longest = max(
        range(len(found.loose)), key=lambda i: (len(found.loose[i]) > 2, sum(one.length for one in found.loose[i]))
    )
    others = [end for ends in found.ends for end in ends]
    pairs = [(a, b) for a in found.ends[longest][:50] for b in others if a != b]
    if not pairs:
        return InputError(f"its contour is open near {where(found.loose[longest][0].start)}. Close it.")
    start, end = min(pairs, key=lambda pair: abs(pair[0] - pair[1]))
    return InputError(
        f"the contour is open: it ends at {where(start)}, and the next free end is {abs(end - start) * 1e3:.3g} mm "
        f"away, at {where(end)}. Join the lines there."
    )
