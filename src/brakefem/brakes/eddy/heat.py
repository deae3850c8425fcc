"""The disc's heat in a duty, in its section. The loss enters where the field has it at the speed of the moment."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
from scipy.interpolate import RegularGridInterpolator

from brakefem.brakes.eddy.mesh import layers_of
from brakefem.brakes.friction.air import in_time, outer_convection
from brakefem.case.eddy.case import EddyCase
from brakefem.case.eddy.curve import TRACK, LossMap, TorqueCurve
from brakefem.case.eddy.duty import SteadySlip
from brakefem.duties.timeline import Timeline
from brakefem.inputs.curves import Curve
from brakefem.meshes.boxes import box_grid
from brakefem.meshes.mesh import Mesh
from brakefem.physics.fem.measure import REVOLVED
from brakefem.physics.heat.problem import Cooling, Heating, HeatProblem, Place, Schedule, Solid

ON_TRACK = 0.85
"""Of the loss at the top speed: the share in the track. Its mean temperature is then near that weighted by the loss."""
ACCOUNT = "body"


@dataclass(frozen=True)
class HeatedDisc:
    """With poles on both sides it is the whole disc, and the lower half mirrors the upper.

    The loss of the curve `first` sets the track, since rough perturbations share one mesh.
    """

    case: EddyCase
    curve: TorqueCurve
    first: TorqueCurve

    def _folded(self, heights: np.ndarray) -> np.ndarray:
        middle = self.curve.lines[1][0]
        return np.asarray(middle + np.abs(heights - middle))

    def _density(self, loss: LossMap, row: int, points: np.ndarray) -> np.ndarray:
        shape = RegularGridInterpolator(
            (loss.radii, loss.heights), loss.densities[row], bounds_error=False, fill_value=None
        )
        return np.asarray(np.maximum(shape((points[:, 0], self._folded(points[:, 1]))), 0))

    def _grid(self, cuts: int) -> tuple[Mesh, np.ndarray]:
        """With each cell of the field cut so often both ways. Also gives the middles of the cells."""
        radii, heights = self.curve.lines
        heights = np.r_[2 * heights[0] - heights[:0:-1], heights] if self.case.poles.sides == 2 else heights
        x, y = (
            np.interp(np.arange(cuts * (len(one) - 1) + 1) / cuts, np.arange(len(one)), one) for one in (radii, heights)
        )
        mesh = box_grid(x, y, {"disc": (0, np.inf, -np.inf, np.inf)}, {"outside": ("outer", "low", "high")})
        return mesh, mesh.points[mesh.cells].mean(axis=1)

    def _layers(self, middles: np.ndarray) -> dict[str, np.ndarray]:
        heights = self._folded(middles[:, 1])
        return {one.name: (one.low <= heights) & (heights < one.high) for one in layers_of(self.case)}

    @cached_property
    def _on_track(self) -> np.ndarray:
        """The cells of `_grid(2)` in which the loss is densest."""
        mesh, middles = self._grid(2)
        inside = self._layers(middles)
        density = np.sum(
            [inside[name] * self._density(loss, -1, middles) for name, loss in self.first.losses.items()], axis=0
        )
        watts = density * middles[:, 0] * np.ptp(mesh.points[mesh.cells], axis=1).prod(axis=1)
        order = np.argsort(density)[::-1]
        least = density[order[np.cumsum(watts[order]).searchsorted(ON_TRACK * watts.sum())]]
        return np.asarray(density >= least * (1 - 1e-9)).reshape(-1, 2 * (len(self.curve.lines[0]) - 1))

    def mesh(self, level: int) -> tuple[Mesh, int]:
        """Cubic elements, then quartic ones, and then those on cells that are halved each time."""
        cuts = 2 ** max(level - 1, 0)
        mesh, middles = self._grid(2 * cuts)
        track = self._on_track.repeat(cuts, axis=0).repeat(cuts, axis=1).ravel()
        regions = dict[str, np.ndarray]()
        for name, inside in self._layers(middles).items():
            regions |= {name: np.flatnonzero(inside & ~track), f"{name} {TRACK}": np.flatnonzero(inside & track)}
        return replace(mesh, regions={name: cells for name, cells in regions.items() if len(cells)}), 4 if level else 3

    @cached_property
    def _regions(self) -> dict[str, list[str]]:
        """Of each layer."""
        regions = self.mesh(0)[0].regions
        return {one.name: [name for name in regions if name.startswith(one.name)] for one in layers_of(self.case)}

    def convection(self, timeline: Timeline) -> Curve:
        case = self.case
        law = outer_convection(
            case.cooling.convection, "rotating", case.disc.outer_diameter, case.rolling_radius, timeline
        )
        return law.scaled(case.factor("cooling.convection"))

    def pose(self, timeline: Timeline, schedule: Schedule) -> HeatProblem:
        case, solids = self.case, dict[str, Solid]()
        for layer in layers_of(case):
            solids |= dict.fromkeys(
                self._regions[layer.name], Solid(REVOLVED, *case.material(layer.material).thermal())
            )
        zones = {"disc": list(solids), TRACK: [name for name in solids if name.endswith(TRACK)]}
        convection, ambient = in_time(self.convection(timeline), timeline), Curve.constant(case.ambient)
        air = Cooling("air", [Place("outside", REVOLVED)], convection, ambient, case.cooling.emissivity)
        return HeatProblem(case.start_temperature, solids, zones, schedule, self._heating(timeline), [air])

    def _heating(self, timeline: Timeline) -> list[Heating]:
        """The loss has the shapes of the two nearest speeds of the cold disc, whose skin is the thinner."""
        case, found = self.case, []
        feedback = self._weakening if isinstance(case.duty, SteadySlip) else None
        for name, loss in self.curve.losses.items():
            speeds = loss.speeds * case.rolling_radius / case.cold_conductance
            low, high = np.interp([timeline.speed.y.min(), timeline.speed.y.max()], speeds, np.arange(len(speeds)))
            places = [Place(region, REVOLVED, inside=True) for region in self._regions[name]]
            for row in range(int(low), int(np.ceil(high)) + 1):
                share = Curve(speeds, loss.shares * (np.arange(len(speeds)) == row))
                amount, shape = partial(_share_of_power, share, timeline), partial(self._density, loss, row)
                found.append(Heating(ACCOUNT, places, amount, shape=shape, feedback=feedback))
        return found

    @cached_property
    def _slipping(self) -> Curve:
        """The force at the wheel's rim against the temperature, at the top speed."""
        law, speed = self.case.law(self.curve), self.case.top_speed * self.case.rolling_radius
        return Curve.through(law.temperatures, [curve(speed) for curve in law.curves])

    def _weakening(self, _: float, means: Mapping[str, float]) -> float:
        return self._slipping(means[TRACK]) / self._slipping(self.case.start_temperature)


def _share_of_power(share: Curve, timeline: Timeline, time: float) -> float:
    return share(timeline.speed(time)) * timeline.power(time)
