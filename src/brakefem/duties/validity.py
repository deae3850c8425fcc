"""Where a duty leaves what its inputs cover: the wheel's adhesion, a friction table, or another brake's table."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from brakefem.duties.adhesion import DESIGN_ADHESION
from brakefem.duties.friction import FrictionTable, NamedLaw
from brakefem.duties.kinds import AnyDuty, Braking
from brakefem.duties.legs import STOP_RESULTS, Leg, numbered_steps
from brakefem.duties.motion import Motion, Running
from brakefem.duties.vehicle import Electric, RailBrake
from brakefem.inputs.remarks import EVERY_RESULT, Remarks
from brakefem.inputs.schema.quantities import ZERO_CELSIUS
from brakefem.materials.uncertainty import of_correlation

ROUNDING = 1e-6
"""The share by which a demand may pass its limit through rounding alone."""
NOTICEABLE_ENERGY = 0.02
"""The share of the braking energy that a rail brake may take beyond its table."""
SPEED_BEYOND, KELVIN_BEYOND = 0.1, 50.0
"""How far a friction table's upper edge may be held: a share of its highest speed, and a difference of temperature."""


class AdhesionDemand(NamedTuple):
    """What the brakes of a wheel ask of its load, and what it has, at some speeds of one leg."""

    leg: Leg
    speeds: np.ndarray
    asked: np.ndarray
    available: np.ndarray

    @property
    def utilisation(self) -> float:
        return float((self.asked / self.available).max())

    @property
    def used(self) -> np.ndarray:
        """Slide protection limits a stop by force. A prescribed motion counts on all that it asks for."""
        return self.asked if self.leg.motion.rail_force_asked is None else np.minimum(self.asked, self.available)


def adhesion_demands(legs: list[Leg], running: Running) -> list[AdhesionDemand]:
    """One for each distinct motion that brakes. The friction brake and the electric brake pull on the same wheel."""
    adhesion, demands = running.adhesion, list[AdhesionDemand]()
    if adhesion is None:
        return demands
    for leg in {id(leg.motion): leg for leg in legs}.values():
        motion = leg.motion
        if motion.rail_force_asked is not None:
            speeds, forces = motion.speeds, motion.rail_force_asked
        else:
            powers = motion.powers + (0.0 if motion.electric is None else motion.electric)
            pieces = np.flatnonzero((np.diff(motion.times) > 0) & (motion.speeds[:-1] > 1e-3) & (powers[:-1] > 0))
            speeds, slowing = motion.speeds[pieces], -np.diff(motion.speeds)[pieces] / np.diff(motion.times)[pieces]
            forces = powers[pieces] / speeds - running.turning_mass * slowing
        if len(speeds):
            demands.append(AdhesionDemand(leg, speeds, forces / adhesion.load, adhesion.coefficient.at(speeds)))
    return demands


def may_slide(legs: list[Leg], running: Running) -> bool:
    """Whether the lower end of a law of adhesion would limit a stop by force."""
    by_force = [leg for leg in legs if leg.motion.rail_force_asked is not None]
    used = max((one.utilisation for one in adhesion_demands(by_force, running)), default=0.0)
    return not isinstance(running.vehicle.adhesion, float) and used * (1 + of_correlation("adhesion").within) > 1


def remark_on_adhesion(legs: list[Leg], running: Running, remarks: Remarks, in_train: bool = False) -> None:
    """In a train, the other vehicles' brakes would have to take what a sliding wheel cannot."""
    vehicle, adhesion = running.vehicle, running.adhesion
    if adhesion is None:
        if vehicle.adhesion not in (None, "none"):
            warning = "Adhesion is not checked, since the wheel has no load. Give duty.mass, or remove duty.adhesion."
            remarks.warn(warning)
            remarks.leave_unjudged(STOP_RESULTS, warning)
        return
    demands = adhesion_demands(legs, running)
    cure = (
        "" if vehicle.adhesion else ' If the wheel is not on a rail, set duty.adhesion to "road", a number or "none".'
    )

    def worst(among: list[AdhesionDemand]) -> str:
        demand = max(among, key=lambda one: one.utilisation)
        at = int((demand.asked / demand.available).argmax())
        return (
            f"at {3.6 * demand.speeds[at]:.0f} km/h the brake needs an adhesion of {demand.asked[at]:.3f}, and "
            f"{adhesion.source} gives {demand.available[at]:.3f}"
        )

    exceeded = [one for one in demands if one.utilisation > 1 + ROUNDING]
    if limited := [one for one in exceeded if one.leg.motion.rail_force_asked is not None]:
        remarks.warn(
            f"Adhesion limits the brake force: {worst(limited)}. Ideal wheel slide protection is assumed to keep the "
            f"force at that limit. This lengthens the stop and lowers the braking power.{cure}"
        )
    if impossible := [one for one in exceeded if one.leg.motion.rail_force_asked is None]:
        warning = (
            f"Adhesion is exceeded: {worst(impossible)}. The wheel would slide, so the prescribed motion is "
            f"impossible. The heat is still that of the prescribed motion.{cure}"
        )
        remarks.warn(warning)
        if in_train or any(one.leg.slows for one in impossible):
            remarks.leave_unjudged([EVERY_RESULT] if in_train else STOP_RESULTS, warning)
        return
    used = max((float(one.used.max()) for one in demands), default=0.0)
    if adhesion.on_rail and vehicle.mass and round(used, 3) > DESIGN_ADHESION:
        remarks.warn(
            f"The brake relies on an adhesion of {used:.3f}. A rail vehicle is usually designed for {DESIGN_ADHESION} "
            f"at most, and a wet rail gives 0.05 to 0.1.{cure}"
        )


def remark_on_friction_tables(duty: AnyDuty, legs: list[Leg], remarks: Remarks) -> None:
    steps = numbered_steps(duty)
    for leg in {id(leg.motion): leg for leg in legs}.values():
        step = steps.get(leg.step)
        if isinstance(step, Braking) and (
            reason := beyond_friction_table(step.friction, step.speed, leg.motion.hottest_face)
        ):
            remarks.warn(reason)
            remarks.leave_unjudged((*STOP_RESULTS, "lowest_friction", "fade"), reason)
            return


def beyond_friction_table(table: NamedLaw | FrictionTable | None, speed: float, face: float) -> str:
    """Friction usually falls with speed and with heat, so a held upper edge makes a stop too short."""
    if not isinstance(table, FrictionTable):
        return ""
    tabulated = max((float(curve.x[-1]) for curve in table.curves if not curve.is_constant), default=np.inf)
    if speed > (1 + SPEED_BEYOND) * tabulated:
        fault = f"{3.6 * tabulated:.4g} km/h, and the stop starts at {3.6 * speed:.4g} km/h"
    elif len(table.temperatures) > 1 and face > table.temperatures[-1] + KELVIN_BEYOND:
        fault = f"{table.temperatures[-1] - ZERO_CELSIUS:.0f} °C, and the face reaches {face - ZERO_CELSIUS:.0f} °C"
    else:
        return ""
    return f"The friction table ends at {fault}. Its last value is used beyond that. Extend the table."


def remark_on_blending(legs: list[Leg], remarks: Remarks) -> None:
    if any(leg.motion.friction is not None and leg.motion.electric is not None for leg in legs):
        remarks.note("In a stop by force the pads or shoes press as given, and the electric brake adds its full force.")


def remark_on_electric_brake(brake: Electric | None, legs: list[Leg], remarks: Remarks) -> None:
    """A motor's force falls with speed, so a held end of its table relieves the friction brake too much."""
    if not brake or not brake.force or brake.force.is_constant or brake.power is not None:
        return
    last, beyond, whole = brake.force.x[-1] * (1 + ROUNDING), 0.0, 0.0
    for motion in (leg.motion for leg in legs):
        if motion.electric is not None:
            beyond += float(np.trapezoid(motion.electric * (motion.speeds > last), motion.times))
            whole += float(np.trapezoid(motion.powers + motion.electric, motion.times))
    if beyond > NOTICEABLE_ENERGY * whole:
        warning = (
            f"The electric brake's force is given up to {3.6 * last:.4g} km/h, but it works at higher speeds too. Its "
            "last value is used there. Extend the table, or give its largest power."
        )
        remarks.warn(warning)
        remarks.leave_unjudged([EVERY_RESULT], warning)


def remark_on_rail_brake(brake: RailBrake | None, legs: list[Leg], remarks: Remarks) -> None:
    """Only the legs count in which it is switched on."""
    rows = [
        (one.times, one.speeds, one.powers + one.rail + (0.0 if one.electric is None else one.electric), one.rail)
        for one in (leg.motion for leg in legs)
        if one.rail is not None
    ]
    if not brake or not rows:
        return
    times, *curves, taken = np.hstack([np.array(row) for row in rows])
    whole = Motion(np.r_[0, np.cumsum(np.maximum(np.diff(times), 0))], curves[0], curves[1], times[:0])
    if not len(lasting := np.flatnonzero((np.diff(whole.times) > 0) & (whole.powers[:-1] + whole.powers[1:] > 0))):
        return
    speeds = whole.speeds[np.r_[lasting, lasting + 1]].round(6)
    if warning := brake.beyond_table(float(speeds.min()), float(speeds.max())):
        remarks.warn(warning)
        middles = (whole.speeds[1:] + whole.speeds[:-1]) / 2
        outside = (middles < brake.force.x[0]) | (middles > brake.force.x[-1])
        energies = (taken[1:] + taken[:-1]) / 2 * np.diff(whole.times)
        if energies[outside].sum() > NOTICEABLE_ENERGY * whole.energy:
            remarks.leave_unjudged([EVERY_RESULT], warning)
    if ((taken > 0) & (taken >= whole.powers)).any():
        remarks.note(
            "For a time the duty needs less than the rail brake's force, so that force is reduced. A track brake "
            "cannot be modulated. For its full force, give the stop by `force`."
        )
