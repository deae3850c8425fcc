"""The error bars of a heat solution whose contact is solved."""

from __future__ import annotations

from brakefem.physics.contact.refinement import height_gap, places_differ
from brakefem.physics.fem.refinement import Refined
from brakefem.physics.heat.problem import Channel
from brakefem.physics.heat.refinement import gaps
from brakefem.physics.heat.solve import HeatSolution
from brakefem.postprocess.outcome import Value
from brakefem.postprocess.results.heat import HeatResults

LEAST_WHEN_SENSITIVE = 0.05
"""Of its rise. Two sensitive solutions are two draws, which can also be close by chance."""


class ContactResults(HeatResults):
    """The bar of a hottest point is on its height, wherever and whenever that comes. A probe's is on its history.

    `residual` is the share by which the heat and the motion of a stop by force still disagree.
    """

    def __init__(self, refined: Refined[HeatSolution], tolerance: float, residual: float) -> None:
        super().__init__(refined, tolerance)
        self.kept[:], self.times = True, self.fine.times  # an early gap is one of the bands, and is in the bars
        self.places_differ = self.coarse is not None and places_differ(self.fine, self.coarse)
        self._least = max(self._least, residual * self.fine.rise)

    def _error(self, channel: Channel) -> float | None:
        if self.coarse is None or channel.kind != "max":
            return super()._error(channel)
        chance = LEAST_WHEN_SENSITIVE * self.fine.peaks[channel][0] * self.places_differ
        return max(height_gap(self.fine, self.coarse, channel), chance, self._least)

    def peak_time(self, channel: Channel) -> Value:
        """A sensitive band may be the hottest at any time at which the two levels are as far apart as it is lower."""
        found = super().peak_time(channel)
        if not self.places_differ or self.coarse is None:
            return found
        near = self.fine.rises[channel] >= self.fine.peaks[channel][0] - gaps(self.fine, self.coarse, channel).max()
        return Value(found.value, "s", max([found.error or 0.0, *abs(self.fine.times[near] - found.value).tolist()]))
