"""A rotor's solid in 3D, with its axis, its rubbed faces and its sector."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from brakefem.inputs.drawings.repeats import Sector
from brakefem.inputs.drawings.surface import Surface
from brakefem.postprocess.outcome import Series
from brakefem.postprocess.report.raster import SHADES, rasterise

WIDTH = 420
"""Pixels across the rotor."""
TILT = math.radians(58)
"""Of the eye from the axis. It then sees into the passages, and through the holes."""
LIGHT = np.array([-0.35, 0.5, 0.79])


def solid_series(surface: Surface, rubbed: Callable[[np.ndarray], np.ndarray], sector: Sector | None) -> Series:
    """`rubbed` tells which places, as radius + i·axial, are. The eye is on the hub's side, before the sector."""
    heights = surface.points[:, 2]
    outer = heights[np.hypot(*surface.points[:, :2].T) > 0.9 * surface.radius]
    side = 1 if heights.max() + heights.min() >= outer.max() + outer.min() - 1e-6 else -1
    facing = sector.start + sector.pitch / 2 if sector else 0.0
    front, axis = np.array([math.cos(facing), math.sin(facing), 0]), np.array([0, 0, side])
    eye = math.sin(TILT) * front + math.cos(TILT) * axis
    right = np.cross(axis, front)
    camera = np.array([right, np.cross(eye, right), eye])
    ends = np.outer([heights.min() - 0.3 * surface.radius, heights.max() + 0.3 * surface.radius], [0, 0, 1])
    seen = np.r_[surface.points, ends] @ camera.T * WIDTH / (2 * surface.radius)
    seen -= seen.min(axis=0) - 2
    width, height = (math.ceil(one) + 2 for one in seen.max(axis=0)[:2])
    towards = np.flatnonzero(surface.normals @ eye > 0)
    raster = rasterise(seen, surface.triangles[towards], width, height)
    x, y, z = (raster.sample(surface.points[:, i]) for i in range(3))
    normals = (surface.normals[towards] / surface.areas[towards, None] @ camera.T)[raster.owners]
    tints = rubbed(np.hypot(x, y) + 1j * z).astype(int)
    if sector and sector.repeats > 1:
        tints += 2 * ((np.arctan2(y, x) - sector.start) % (2 * math.pi) < sector.pitch)
    image = np.zeros(width * height, dtype=int)
    image[raster.pixels] = 1 + SHADES * tints + np.clip((normals @ LIGHT * SHADES).astype(int), 0, SHADES - 1)
    label = f"one of {sector.repeats} sectors" if sector and sector.repeats > 1 else ""
    return Series(label, seen[-2:, 0].round(1), seen[-2:, 1].round(1), "solid", image.reshape(height, width).T)
