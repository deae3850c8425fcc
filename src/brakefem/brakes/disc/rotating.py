"""A disc as a track under its pad."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial

import numpy as np

from brakefem.brakes.friction.rotor import Passage
from brakefem.case.disc import DiscCase
from brakefem.meshes.mesh import ON
from brakefem.physics.heat.ripple.track import Track


def passage_of(case: DiscCase) -> Passage:
    disc, buttons = case.disc, case.pad.buttons
    sides, middles = [case.band], np.zeros(1)
    if buttons:
        (centres, middles), reach = np.array(buttons.centres()).T, buttons.diameter / 2
        sides = [(row.radius - reach, row.radius + reach) for row in buttons.rows]

    def halves(radii: np.ndarray) -> np.ndarray:
        if not buttons:
            return np.full((len(radii), 1), math.pi * min(case.coverage, 1.0))
        r = radii[:, None]
        return np.asarray(np.arccos(np.clip((r**2 + centres**2 - reach**2) / (2 * r * centres), -1, 1)))

    track = Track(
        origin=(0.0, disc.thickness / 2),
        along=(1.0, 0.0),
        inward=(0.0, -1.0),
        face=(disc.inner_diameter / 2, disc.outer_diameter / 2),
        wall=disc.wall,
        sides=sides,
        middles=middles,
        halves=halves,
        intensity=np.array if case.pad.even_pressure == "uniform" else np.ones_like,
        faces=2,
    )
    if not case.halved:
        faces = disc.shape.faces

        def placing(points: np.ndarray) -> np.ndarray:
            depths = np.min([face.sense * (face.axial - points[:, 1]) for face in faces], axis=0)
            return np.array([points[:, 0], np.where(np.abs(depths) < ON, 0, depths)])

        surfaces = [partial(_on_face, face.axial) for face in faces]
        track = replace(track, face=case.face, surfaces=surfaces, placing=placing, metal=disc.shape.rubbed)
    return Passage(track, across="radius")


def _on_face(axial: float, radii: np.ndarray) -> np.ndarray:
    return np.c_[radii, np.full(len(radii), axial)]
