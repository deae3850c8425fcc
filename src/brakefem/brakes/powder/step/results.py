"""The time constants and the history of a brake that is switched on and off."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from brakefem.brakes.powder.brake import PowderBrake
from brakefem.brakes.powder.results import FieldResults
from brakefem.physics.fem.refinement import Refined
from brakefem.physics.magnetic.transient import Transient
from brakefem.postprocess.outcome import Outcome
from brakefem.postprocess.results import magnetic as reporting

ONE_LAG = 1 - math.exp(-1)
"""What a first-order lag has reached after one time constant."""
RISE = {"torque_time_constant": ONE_LAG, "torque_rise_time": 0.9, "torque_settling_time": 0.98}
FALL = dict(zip(("release_time_constant", "release_time", "release_settling_time"), RISE.values(), strict=True))
"""The results that are the time to a share of the torque's change, after switching on and after switching off."""
_HELD = ("torque_time_constant", "current_time_constant", "torque", "inductance")
"""The results that are refined to the tolerance."""


@dataclass(frozen=True, eq=False)
class StepResults:
    final: FieldResults
    transient: Transient
    release: Transient | None = None

    @cached_property
    def history(self) -> FieldResults:
        return FieldResults(self.final.brake, self.transient.solution)

    @cached_property
    def released(self) -> FieldResults | None:
        return FieldResults(self.final.brake, self.release.solution) if self.release else None

    def _share(self, states: FieldResults) -> np.ndarray:
        """Of the torque that the current adds; of the flux, if it adds none."""
        torque, idle = self.final.torque[0], self.final.brake.torque(0.0)
        if torque > idle:
            return np.asarray((states.torque - idle) / (torque - idle))
        return np.asarray(states.gap_flux_density / self.final.gap_flux_density[0])

    @cached_property
    def results(self) -> dict[str, float]:
        """A time is NaN if the run ends before it."""
        times, steady, torque = self.transient.times, self.final.solution, self.final.torque[0]
        found = {name: crossing(times, self._share(self.history), level) for name, level in RISE.items()}
        if self.release and self.released:
            gone = 1 - self._share(self.released)
            found |= {name: crossing(self.release.times, gone, level) for name, level in FALL.items()}
        return found | {
            "current_time_constant": crossing(times, self.transient.solution.currents / steady.currents[0], ONE_LAG),
            "torque": float(torque),
            "current": float(steady.currents[0]),
            "inductance": float(steady.linkages[0] / steady.currents[0]),
            "eddy_loss": float(self.transient.eddy_loss[-1]),
        }

    @property
    def columns(self) -> dict[str, np.ndarray]:
        return {
            "time": self.transient.times,
            "current": self.transient.solution.currents,
            "flux_linkage": self.transient.solution.linkages,
            "torque": self.history.torque,
            "gap_flux_density": self.history.gap_flux_density,
        }

    def difference(self, coarse: StepResults) -> float:
        """Two solves may cross a level at the same time by chance, so the curves round that time are compared too."""
        held = [*_HELD, "release_time_constant"] if self.release else _HELD
        fine, rough = (np.array([level.results[name] for name in held]) for level in (self, coarse))
        late = coarse.transient.times > self.results["current_time_constant"] / 4
        changes = (
            reporting.relative_change(ours[::2][late], theirs[late], ours[-1])
            for ours, theirs in zip(self._curves, coarse._curves, strict=True)
        )
        return max(reporting.relative_change(fine, rough), *changes)

    @property
    def _curves(self) -> tuple[np.ndarray, ...]:
        return self.transient.solution.currents, self.transient.solution.linkages, self.history.field_torque


def crossing(times: np.ndarray, values: np.ndarray, level: float) -> float:
    """When values that start below `level` first reach it, by a cubic through the four nearest points."""
    if values.max() < level:
        return math.nan
    after = int(np.argmax(values >= level))
    first = min(max(after - 2, 0), max(len(times) - 4, 0))
    near = slice(first, first + 4)
    cubic = np.polynomial.Polynomial.fit(times[near], values[near], len(times[near]) - 1)
    fine = np.linspace(times[after - 1], times[after], 201)
    return float(np.interp(level, np.maximum.accumulate(cubic(fine)), fine))


def step_outcome(brake: PowderBrake, refined: Refined[StepResults]) -> Outcome:
    case, fine, coarse, transient = brake.case, refined.fine, refined.coarse, refined.fine.transient
    stored, errors = transient.solution.select([-1]).energy[0], {"current": 0}  # Ohm's law gives the last current
    return Outcome(
        {
            name: reporting.with_error(
                fine.results[name], coarse.results[name] if coarse else None, unit, errors.get(name, refined.error)
            )
            for name, unit in case.result_units().items()
            if name in fine.results and math.isfinite(fine.results[name] + (coarse.results[name] if coarse else 0))
        },
        checks={"energy_balance": float(abs(1 - (stored + transient.eddy_loss[-1]) / transient.supplied[-1]))},
        discretisation=reporting.discretisation(transient.solution, refined.level, refined.error)
        | {"steps": len(transient.times) - 1},
        table={f"{name} [{unit}]": fine.columns[name] for name, unit in case.column_units().items()},
    )
