"""The field at the speeds that a case needs: those that it lists, those round the peak, and those of its duty."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from brakefem.brakes.eddy.mesh import lattice_of, layers_of
from brakefem.brakes.eddy.pose import materials_of, pose
from brakefem.brakes.eddy.remarks import coil_faults
from brakefem.case.eddy.case import EddyCase
from brakefem.case.eddy.curve import LossMap, Peak, TorqueCurve, torque_between
from brakefem.case.eddy.duty import Speeds
from brakefem.physics.fem.refinement import Refined, refine_until
from brakefem.physics.job import Job
from brakefem.physics.magnetic.eddy.elements import level_of
from brakefem.physics.magnetic.eddy.solution import EddyField
from brakefem.physics.magnetic.eddy.solve import EddySolver, require_room
from brakefem.postprocess.results.magnetic import accuracy_of, beyond_tables, relative_change

RATIO = 2.0
"""From one solved speed to the next, with a spline between them."""
HEADROOM = 1.25
"""A duty's curve goes so far past its top speed, since a stop downhill gains speed while the torque builds up."""
SLOWEST, HOTTEST = 1 / 256, 0.3
"""A duty's curve reaches down to this share of its top speed, or to the second share of its lowest."""
_SHORT_LIST, _APART = 8, (2.9, 3.9)
"""A finer level solves so many listed speeds. Of more it takes those this factor apart, in copper and in steel."""
_AT_PEAK, _MOST_ADDED = 0.08, 16
"""The peak is solved itself, unless a speed is within this share of it. Its search ends after so many speeds."""


@dataclass(frozen=True, eq=False)
class Characteristic:
    """Of one level of refinement, with the disc at 20 °C. The `fields` are at rising speeds. `top` bounds the peak.

    A finer level solves only some of the speeds of the `first`, which gives the curve's shape between them.
    """

    fields: Sequence[EddyField]
    top: float
    first: Characteristic | None = None

    @cached_property
    def speeds(self) -> np.ndarray:
        """Those of the first level."""
        return np.array([one.speed for one in (self.first or self).fields])

    def curve(self, of: Callable[[EddyField], float], signed: bool = False) -> np.ndarray:
        """At all speeds: the first level's values, with this level's correction. It is a factor, unless `signed`."""
        own = np.array([of(one) for one in self.fields])
        if not self.first:
            return own
        rough, places = self.first.curve(of), np.log(self.speeds + 1e-300)
        rows = self.speeds.searchsorted([one.speed for one in self.fields])
        if signed:
            return np.asarray(rough + np.interp(places, places[rows], own - rough[rows]))
        return np.asarray(rough * np.interp(places, places[rows][own > 0], own[own > 0] / rough[rows][own > 0]))

    @cached_property
    def torques(self) -> np.ndarray:
        return self.curve(lambda one: one.drag)

    @cached_property
    def attractions(self) -> np.ndarray:
        return self.curve(lambda one: one.attraction, signed=True)

    def finest_fields(self, speeds: np.ndarray) -> list[EddyField]:
        """At these speeds, and all on one lattice."""
        fields = (self.first or self).fields
        own = {one.speed: one for one in self.fields if one.problem.lattice.shape == fields[0].problem.lattice.shape}
        return [own.get(one.speed, one) for one in fields if one.speed in speeds]

    @property
    def moving(self) -> tuple[np.ndarray, np.ndarray]:
        """The speeds above zero, and their torques."""
        return self.speeds[self.speeds > 0], np.maximum(self.torques[self.speeds > 0], 1e-300)

    @cached_property
    def peak(self) -> Peak:
        """A parabola through the three nearest points shows how sure the spline is of the speed."""
        speeds, torques = self.moving
        best = int(np.clip(np.argmax(torques), 1, len(speeds) - 2))
        trials = np.geomspace(speeds[best - 1], min(speeds[best + 1], self.top), 2000)
        near, whole = (torque_between(speeds[rows], torques[rows], trials) for rows in (slice(best - 1, best + 2), ...))
        speed = trials[whole.argmax()]
        return Peak(float(whole.max()), float(speed), float(abs(trials[near.argmax()] / speed - 1)))

    def difference(self, coarse: Characteristic) -> float:
        """Of the torque. The axial force is what a repulsion leaves of the attraction, and has a bar of its own."""
        return max(relative_change(self.torques, coarse.torques), self.joule_balance)

    @property
    def joule_balance(self) -> float:
        """The torque by Maxwell's stress in the gap, times the speed, against the loss in the disc."""
        losses, powers = np.array([(one.loss, one.drag * one.speed) for one in self.fields]).T
        return relative_change(losses, powers)


def listed_speeds(case: EddyCase) -> np.ndarray:
    """As those of a disc at 20 °C that has the same currents."""
    listed = case.duty.speed if isinstance(case.duty, Speeds) else [case.top_speed, HEADROOM * case.top_speed]
    return np.unique(listed) * case.cold_conductance


def _further_speeds(case: EddyCase, so_far: Callable[[], Characteristic]) -> Iterator[float]:
    """Each is solved before the next is chosen."""
    if case.braking:
        least = float(case.braking.timeline.speed.y.min()) / case.rolling_radius * HOTTEST
        while (speeds := so_far().speeds)[0] > max(least, SLOWEST * speeds[-1]):
            yield speeds[0] / RATIO
            slopes = so_far().torques / so_far().speeds
            if slopes[0] / slopes[1] - 1 < case.accuracy.tolerance / 4:
                break
    for _ in range(_MOST_ADDED):
        speeds, torques = so_far().moving
        best = int(np.argmax(torques))
        around = np.r_[0.0, 0.0, speeds][best + (best < len(speeds) - 1) :][:3][::-1]
        wide = np.flatnonzero(around[:-1] > 1.05 * RATIO * around[1:])
        if not len(wide):
            break
        high, low = around[wide[0] : wide[0] + 2]
        yield math.sqrt(high * low) or high / RATIO
    if np.abs(so_far().moving[0] / (peak := so_far().peak.speed) - 1).min() > _AT_PEAK:
        yield peak


def _speeds_to_refine(case: EddyCase, first: Characteristic) -> np.ndarray:
    """The nearest to the peak, the top speed, and those that lie well apart from these. A short list is solved whole.

    Saturating steel takes many times as long, and so is solved at fewer.
    """
    speeds, listed, costly = first.moving[0], listed_speeds(case), case.saturates
    chosen = speeds[np.abs(np.log(speeds[:, None] / [first.peak.speed, first.top])).argmin(axis=0)].tolist()
    if not (case.braking or costly) and len(listed) <= _SHORT_LIST:
        return np.union1d(chosen, listed)
    wanted = speeds[(speeds <= first.top) & (speeds >= (first.top / 20 if case.braking else listed[listed > 0][0]))]
    for speed in wanted[::-1].tolist():
        if np.abs(np.log(np.array(chosen) / speed)).min() > math.log(_APART[costly]):
            chosen.append(speed)
    return np.unique(chosen)


def refined_characteristic(case: EddyCase, job: Job) -> Refined[Characteristic]:
    """The first level chooses the speeds.

    Rough perturbations take those, the lattice and the iron's state of the first.
    """
    solver, top = case.solver, case.top_speed * case.cold_conductance
    accuracy, first = accuracy_of(case.accuracy, job.rough), job.shared(Characteristic, list[Characteristic])

    def at_level(level: int, coarser: Characteristic | None) -> Characteristic:
        degree, finer = level_of(level)
        problem = pose(case, job.shared("lattice", lambda: lattice_of(case, finer)))
        require_room(problem, degree, level, job.machines)
        like, fields = coarser or next(iter(first), None), list[EddyField]()
        shape = coarser and (coarser.first or coarser)

        def so_far() -> Characteristic:
            return Characteristic(sorted(fields, key=lambda one: one.speed), top, shape)

        with EddySolver(problem, degree, accuracy, job) as field_solver:

            def add(speed: float, count: int) -> None:
                job.progress(f"Field of degree {degree}", len(fields) / max(count, len(fields) + 1))
                start = min(like.fields if like else fields, key=lambda one: abs(one.speed - speed), default=None)
                fields.append(field_solver.solve(float(speed), start))

            speeds = _speeds_to_refine(case, shape) if shape else listed_speeds(case)
            for speed in speeds:
                add(speed, len(speeds))
            for speed in () if coarser else _further_speeds(case, so_far):
                add(speed, 0)
        return so_far()

    def refined() -> Refined[Characteristic]:
        found = refine_until(at_level, Characteristic.difference, solver.tolerance, solver.estimate)
        first.append(found.fine)
        return found

    laws = [(one.law.signature, one.conductivity) for one in pose(case, lattice_of(case)).bodies.values()]
    sizes = case.disc.model_copy(update={"temperature_coefficient": 0}), case.poles, case.coil
    return job.reused(Refined, (laws, sizes, listed_speeds(case).tolist(), solver), refined)


def faults_of(case: EddyCase, refined: Refined[Characteristic]) -> list[str]:
    """Why no torque can be judged."""
    fields, bodies = refined.fine.fields, refined.fine.fields[0].problem.bodies
    materials = {name: one for name, one in materials_of(case).items() if name in fields[0].problem.lattice.regions}
    shares = {name: max(one.beyond_table(name) for one in fields) for name in materials}
    return [*refined.warnings, *beyond_tables(shares, materials, lambda name: bodies[name].law), *coil_faults(case)]


def peak_of(refined: Refined[Characteristic]) -> Peak:
    peak = refined.fine.peak
    moved = abs((refined.coarse or refined.fine).peak.speed / peak.speed - 1)
    return peak._replace(speed_error=peak.speed_error + max(moved, refined.error or 0.0))


def torque_curve(case: EddyCase, job: Job) -> TorqueCurve:
    refined, layers = refined_characteristic(case, job), layers_of(case)
    fine, field = refined.fine, refined.fine.fields[0]
    lattice, rule = field.problem.lattice, field.rule
    lines = [lattice.x, lattice.z]
    places = [(line[:-1, None] + np.diff(line)[:, None] * rule.shares[0]).ravel() for line in lines]

    def in_section(values: np.ndarray) -> np.ndarray:
        rings = values.reshape(*lattice.shape, *rule.shape).sum(axis=(1, 4))
        return np.asarray(rings.swapaxes(1, 2).reshape(len(places[0]), -1))

    speeds = np.array([one.speed for one in fine.fields])
    watts = np.array([in_section(one.losses) / one.loss for one in fine.fields])
    densities, losses = watts / in_section(field.volumes), {}
    bore, rim = case.disc.inner_diameter / 2, case.disc.outer_diameter / 2
    for layer in (one for one in layers if field.problem.bodies[one.name].conductivity):
        across, up = (bore < places[0]) & (places[0] < rim), (layer.low < places[1]) & (places[1] < layer.high)
        own, shares = densities[:, across][:, :, up], watts[:, :, up].sum(axis=(1, 2))
        losses[layer.name] = LossMap(speeds, places[0][across], places[1][up], own, shares)
    within = lines[0][(bore <= lines[0]) & (lines[0] <= rim)], lines[1][(layers[-1].low <= lines[1]) & (lines[1] <= 0)]
    faults, checks = faults_of(case, refined), {"joule_balance": fine.joule_balance}
    return TorqueCurve(*fine.moving, peak_of(refined), refined.error, faults, checks, field.unknowns, within, losses)
