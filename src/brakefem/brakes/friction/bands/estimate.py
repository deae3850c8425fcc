"""How much a band would add, where contact is taken as even but is unstable. This needs no solver.

A full band is one wave across the rubbed width that doubles the flux at its crest and leaves none in its troughs, which
is as far as a wave goes before the contact opens. In a wall of thickness h, with m = 2π/width, it adds at the depth d

    Σₙ cₙ·cos(n·π·d/h)·∫q(τ)·exp(−a·(m² + (n·π/h)²)·(t − τ))dτ/(ρ·c·h),    c₀ = 1, and else cₙ = 2.
"""

from __future__ import annotations

import math

import numpy as np

from brakefem.brakes.friction.pair import FrictionPair, diffusivity
from brakefem.physics.heat.solve import HeatSolution

FIRST_UNEVENNESS = 0.1
"""Assumed, as a share of a full band. The flux of a new pad already varies by more across a disc."""
MODES, PIECES = 200, 40
"""Of the wall, and of an application. A range needs the height to a few per cent only."""
PEAKS = ["peak_temperature", "peak_rise", "peak_tread_temperature", "peak_ring_mean_temperature"]
PEAKS += ["settled_peak_temperature", "peak_pad_temperature", "peak_shoe_temperature"]
"""The results that are the hottest point of a rubbed face."""


def band_heights(pair: FrictionPair, solution: HeatSolution, growth: float) -> dict[str, float]:
    """In K, for those results and for each probe. `growth` is the logarithm of the factor by which a band grows."""
    probes = {name: one.at for name, one in solution.problem.probes.items() if name}
    depths = np.r_[0.0, _distances(solution, np.array(list(probes.values())))] if probes else np.zeros(1)
    heights = _full_band(pair, depths) * min(FIRST_UNEVENNESS * math.expm1(min(growth, 10)), 1.0)
    return dict.fromkeys(PEAKS, float(heights[0])) | dict(zip(probes, heights[1:].tolist(), strict=True))


def _distances(solution: HeatSolution, points: np.ndarray) -> np.ndarray:
    """From the rubbed band, in the section."""
    mesh = solution.space.mesh

    def in_section(at: np.ndarray) -> np.ndarray:
        return np.asarray((at[..., 0] if mesh.dimension == 2 else np.hypot(at[..., 0], at[..., 1])) + 1j * at[..., -1])

    corners = in_section(mesh.points[mesh.facet_vertices(mesh.boundaries["band"])])
    starts, edges = corners.ravel(), (np.roll(corners, 1, axis=1) - corners).ravel()
    offsets = in_section(points)[:, None] - starts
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
