"""How much of a band each probe feels, wherever the band lies. This needs no solver.

A band is one wave of flux across the rubbed width. In a wall of thickness h, with m = 2π/width, it adds at the depth d

    Σₙ cₙ·cos(n·π·d/h)·∫q(τ)·exp(−a·(m² + (n·π/h)²)·(t − τ))dτ/(ρ·c·h),    c₀ = 1, and else cₙ = 2.
"""

from __future__ import annotations

import numpy as np

from brakefem.brakes.friction.pair import FrictionPair, diffusivity
from brakefem.brakes.friction.rotor import RubbedFace
from brakefem.physics.heat.solve import HeatSolution

MODES, PIECES = 200, 40
"""Of the wall, and of an application. A range needs the height to a few per cent only."""


def band_reach(pair: FrictionPair, solution: HeatSolution, face: RubbedFace) -> dict[str, complex]:
    """For each probe: its share of the band's height on the face, with the phase of its place across the band."""
    probes = {name: one.at for name, one in solution.problem.probes.items() if name}
    if not probes:
        return {}
    points = np.array(list(probes.values()))
    heights = _full_band(pair, np.r_[0.0, _distances(solution, points)])
    places = _in_section(points).imag if face.axis else _in_section(points).real
    waves = heights[1:] / (heights[0] or 1.0) * np.exp(2j * np.pi * places / (face.sides[1] - face.sides[0]))
    return dict(zip(probes, waves.tolist(), strict=True))


def _in_section(at: np.ndarray) -> np.ndarray:
    return np.asarray((at[..., 0] if at.shape[-1] == 2 else np.hypot(at[..., 0], at[..., 1])) + 1j * at[..., -1])


def _distances(solution: HeatSolution, points: np.ndarray) -> np.ndarray:
    """From the rubbed band, in the section."""
    mesh = solution.space.mesh
    corners = _in_section(mesh.points[mesh.facet_vertices(mesh.boundaries["band"])])
    starts, edges = corners.ravel(), (np.roll(corners, 1, axis=1) - corners).ravel()
    offsets = _in_section(points)[:, None] - starts
    along = np.clip((offsets * edges.conj()).real / np.maximum(np.abs(edges) ** 2, 1e-30), 0, 1)
    return np.asarray(np.abs(offsets - along * edges).min(axis=1))


def _full_band(pair: FrictionPair, depths: np.ndarray) -> np.ndarray:
    """At its highest in the hardest application. Nothing is added beyond the wall."""
    cold, motion, width = pair.cold(pair.body), pair.timeline.hardest.motion, pair.case.band[1] - pair.case.band[0]
    step, waves = motion.duration / PIECES, np.pi * np.arange(MODES) / pair.wall
    fluxes = np.interp((np.arange(PIECES) + 0.5) * step, motion.times, motion.powers) * (1 - pair.share) / pair.area
    rates = diffusivity(cold) * ((2 * np.pi / width) ** 2 + waves**2)
    shapes = np.where(waves > 0, 2, 1) * np.cos(np.outer(depths, waves)) * (depths <= pair.wall)[:, None]
    modes, highest = np.zeros(MODES), np.zeros(len(depths))
    for flux in fluxes.tolist():
        modes = modes * np.exp(-rates * step) - flux * np.expm1(-rates * step) / rates
        highest = np.maximum(highest, shapes @ modes)
    return np.asarray(highest / (cold["density"] * cold["specific_heat"] * pair.wall))
