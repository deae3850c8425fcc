"""Say how a profile was taken: what was fitted and what that did to the energy, and what looks wrong in its logs."""

from __future__ import annotations

import numpy as np

from brakefem.duties.load import gaps_in
from brakefem.duties.motion import Motion
from brakefem.duties.profile import LOADS, ShaftSpeed
from brakefem.duties.route import MOST_BY_SIGN, Route
from brakefem.inputs.curves import Curve
from brakefem.inputs.logs.clock import LOG_ROWS
from brakefem.inputs.logs.fit import CLEAN, IDLE_LOAD, Fit, falls_of, is_sparse
from brakefem.inputs.logs.read import Log
from brakefem.inputs.remarks import EVERY_RESULT, Remarks, counted, lines_in_words

SHOWN_IN = {"speed": ("km/h", 3.6), "power": ("kW", 1e-3), "torque": ("N·m", 1.0), "gradient": ("‰", 1e3)}
"""The unit in which each channel is shown, and how many of it make the SI unit."""
NOTICEABLE = 0.02
"""The share of the energy, or of the duty's time, from which an uncertainty in it is worth a warning."""
RIPPLE, MUCH_RIPPLE = 0.02, 0.2
"""A fall of speed below the first share of the highest may be noise. Such falls may make the second of the energy."""
HARDEST = 70.0
"""m/s². A racing car, pressed down by its wings, slows at up to about 6 g."""


def remarks_on(route: Route, motion: Motion, remarks: Remarks) -> None:
    """`motion` is one pass, as it is run."""
    remarks.take(route.remarks)
    if isinstance(route.duty.speed, ShaftSpeed):
        remarks.note(
            f"The speed is taken as the rotation of a wheel of {2e3 * route.running.wheel_radius:.4g} mm, "
            f"which then reaches {3.6 * motion.speeds.max():.4g} km/h."
        )
    for name, curve in route.given.items():
        if isinstance(curve, Log):
            _on_log(name, curve, route, remarks)
    if route.fits:
        _on_fits(route, motion, remarks)
    used = route.curves(bool(route.duty.smooth))
    if "gradient" in used:
        _on_height(route, motion, used["gradient"], remarks)
    load = next((name for name in LOADS if name in used), None)
    if load is None:
        _on_falls(route, used["speed"], remarks)
    elif isinstance(route.given[load], Log):
        _on_idle_load(motion, load, used, remarks)


def _shown(name: str, value: float, digits: int = 3) -> str:
    unit, factor = SHOWN_IN[name]
    return f"{float(f'{value * factor:.{digits}g}'):g} {unit}"


def _lacks_heat(remarks: Remarks, text: str, matters: bool) -> None:
    """A duty that may lack some of its heat passes no limit."""
    remarks.warn(text)
    if matters:
        remarks.leave_unjudged([EVERY_RESULT], text)


def _on_log(name: str, log: Log, route: Route, remarks: Remarks) -> None:
    if name != "gradient" and log.y.min() < 0:
        remarks.note(f"{log.file}: the {name} dips to {_shown(name, log.y.min())}. Below zero it is taken as zero.")
    if len(log.x) < LOG_ROWS:
        return
    intervals, end = np.diff(log.x), route.end
    gives_heat = name != "speed" or "power" not in route.given
    for value, lacking, side in ((log.y[0], log.x[0], "first"), (log.y[-1], end - log.x[-1], "last")):
        if lacking > max(NOTICEABLE * end, 2 * np.median(intervals)) and abs(value) > IDLE_LOAD * np.abs(log.y).max():
            _lacks_heat(
                remarks,
                f"{log.file} has no {name} for the {side} {lacking:.4g} s of the duty, so its {side} reading of "
                f"{_shown(name, value)} is used there. Check that the logs share a clock, or set duty.duration.",
                gives_heat and (side == "first" or route.duty.duration is None),
            )
    busy = np.maximum(np.abs(log.y[:-1]), np.abs(log.y[1:])) > IDLE_LOAD * np.abs(log.y).max()
    gaps, pauses = gaps_in(log), route.gaps.spans[route.gaps.released]
    paused = np.isin(log.x[gaps], pauses[:, 0])
    if paused.any() and name != "speed":
        remarks.note(
            f"{log.file}, before {lines_in_words(log.lines[gaps[paused] + 1].tolist())}: nothing is logged for up to "
            f"{intervals[gaps[paused]].max():.3g} s. The speed shows that the brake is released then."
        )
    gaps = gaps[busy[gaps] & ~paused]
    regular = np.mean(np.abs(intervals - np.median(intervals)) <= 0.2 * np.median(intervals)) > 0.9
    if len(gaps) and (name in route.fits or regular):
        _lacks_heat(
            remarks,
            f"{log.file}, before {lines_in_words(log.lines[gaps + 1].tolist())}: the {name} is missing for up to "
            f"{intervals[gaps].max():.3g} s. The gap is interpolated linearly, so any braking within it is missed. "
            "Fill the gap in, or run the parts of the log one by one.",
            gives_heat and name != "gradient" and intervals[gaps].sum() > NOTICEABLE * end,
        )


def _on_fits(route: Route, motion: Motion, remarks: Remarks) -> None:
    other = route.motion(fitted=not route.duty.smooth).energy
    fitted, logged = (motion.energy, other) if route.duty.smooth else (other, motion.energy)
    if not route.duty.smooth:
        if abs(logged - fitted) > NOTICEABLE * fitted:
            remarks.warn(
                f"The log is noisy, and smooth = false uses it unsmoothed. The brake gets {logged / 1e3:,.1f} kJ, "
                f"against {fitted / 1e3:,.1f} kJ with smoothing. Remove duty.smooth unless the fluctuations are real."
            )
        return
    for name, fit in route.fits.items():
        _on_fit(name, route.given[name], fit, remarks)
    change = f" ({100 * (fitted / logged - 1):+.1f} %)" if logged else ""
    remarks.note(
        f"Smoothing changes the friction energy{' of one pass' if route.duty.repeat > 1 else ''} from "
        f"{logged / 1e3:,.1f} kJ as logged to {fitted / 1e3:,.1f} kJ{change}. duty.smooth = false uses the log "
        "unsmoothed."
    )
    sparse = [name for name, fit in route.fits.items() if is_sparse(route.given[name]) and not len(fit.spikes)]
    if sparse and route.duty.smooth is True and logged - fitted > NOTICEABLE * logged:
        _lacks_heat(
            remarks,
            f"The rows of the {sparse[0]} are so far apart that noise cannot be told from brief applications. The "
            f"fluctuations are taken as noise, which leaves out {100 * (1 - fitted / logged):.0f} % of the heat. If "
            "they are real, set duty.smooth = false.",
            matters=True,
        )


def _on_fit(name: str, log: Curve, fit: Fit, remarks: Remarks) -> None:
    file = f"{log.file}: the" if isinstance(log, Log) else "The"
    flaws = (
        [f"scatters by {_shown(name, fit.noise.scatter, 2)}"] if fit.noise.scatter > CLEAN * np.abs(log.y).max() else []
    )
    flaws += (
        [f"is quantised in steps of {_shown(name, fit.noise.step, 2)}"] if fit.noise.step > fit.noise.scatter else []
    )
    remarks.note(
        f"{file} {name} {' and '.join(flaws) or 'is uneven'}. Its {len(log.x):,} readings are "
        f"fitted by {counted(len(fit.curve.x) - 1, 'straight piece')}."
    )
    if len(fit.spikes) and isinstance(log, Log):
        remarks.warn(
            f"{log.file}, {lines_in_words(log.lines[fit.spikes].tolist())}: the {name} has spikes, such as "
            f"{_shown(name, log.y[fit.spikes[0]])}. They are taken as sensor faults, and left out. Check those rows."
        )


def _on_height(route: Route, motion: Motion, gradient: Curve, remarks: Remarks) -> None:
    slopes = gradient.at((motion.times[1:] + motion.times[:-1]) / 2)
    drops = slopes / np.hypot(1, slopes) * (motion.speeds[1:] + motion.speeds[:-1]) / 2 * np.diff(motion.times)
    down, up = drops[drops > 0].sum(), -drops[drops < 0].sum() + 0.0
    if not (down or up):
        return
    remarks.note(
        f"The route falls {down:.4g} m and climbs {up:.4g} m, so it ends {abs(down - up):.4g} m "
        f"{'lower' if down >= up else 'higher'}."
    )
    if (other := route.energy_by_other_sign()) is not None:
        reason = "A positive gradient is taken as downhill, but many logs and railways count it uphill."
        cure = 'State gradient_positive = "downhill" or "uphill".'
        if other > (1 + MOST_BY_SIGN) * motion.energy:
            reason += f" That would give {other / 1e3:,.1f} kJ in place of {motion.energy / 1e3:,.1f} kJ. {cure}"
            _lacks_heat(remarks, reason, matters=True)
        else:
            remarks.note(f"{reason} {cure}")


def _on_falls(route: Route, speed: Curve, remarks: Remarks) -> None:
    """Where the power follows from the speed."""
    falls, at_once = falls_of(speed), np.diff(speed.x) == 0
    if (lost := falls[at_once].sum()) > 1e-3 * falls.sum():
        _lacks_heat(
            remarks,
            f"The speed jumps down where a time repeats, first at {speed.x[(at_once & (falls > 0)).argmax()]:.6g} s. "
            f"The brake gets none of those {lost * route.running.moving_mass / 1e3:,.1f} kJ. Give each drop in speed "
            "a duration.",
            lost > NOTICEABLE * falls.sum(),
        )
    if route.duty.repeat > 1 and (speed.y[-1] ** 2 - speed.y[0] ** 2) / 2 > NOTICEABLE * falls.sum():
        _lacks_heat(
            remarks,
            f"Each pass ends at {_shown('speed', speed.y[-1])}, and the next starts at {_shown('speed', speed.y[0])}. "
            "The brake gets nothing from that jump. Add the slowing to the profile.",
            matters=True,
        )
    if isinstance(route.given["speed"], Log) and route.duty.smooth:
        _on_ripple(speed, falls, remarks)
    if isinstance(route.given["speed"], Log) and route.duty.smooth and "speed" in route.fits:
        _on_sudden_falls(speed, falls, remarks)


def _on_sudden_falls(speed: Curve, falls: np.ndarray, remarks: Remarks) -> None:
    """A wheel that slips slows faster than its vehicle, and gives up none of the vehicle's energy in that."""
    sudden = (np.diff(speed.x) > 0) & (-np.diff(speed.y) > HARDEST * np.diff(speed.x))
    if (share := falls[sudden].sum() / (falls.sum() or 1.0)) > NOTICEABLE:
        remarks.warn(
            f"{100 * share:.0f} % of the slowing is faster than any vehicle can brake, first at "
            f"{speed.x[sudden.argmax()]:.6g} s. If the cause is wheel slip or a sensor fault, that heat is not real. "
            "Use the ground speed, or remove those rows."
        )


def _on_ripple(speed: Curve, falls: np.ndarray, remarks: Remarks) -> None:
    """Noise that is slower than the fit can tell from motion leaves many small falls."""
    unbroken, least = np.cumsum(falls == 0), RIPPLE * speed.y.max()
    depths = np.bincount(unbroken, np.where(falls > 0, -np.diff(speed.y), 0))
    small = (depths > 0) & (depths < least)
    if small.sum() >= LOG_ROWS // 2 and (share := falls[small[unbroken]].sum() / falls.sum()) > MUCH_RIPPLE:
        remarks.warn(
            f"{100 * share:.0f} % of the slowing comes in speed drops of less than {_shown('speed', least, 2)}. If "
            'they are sensor noise, state that noise, as in smooth = "1 km/h". If they are coasting, give '
            "duty.resistance."
        )


def _on_idle_load(motion: Motion, name: str, used: dict[str, Curve], remarks: Remarks) -> None:
    load = used[name]
    slight = load.at((motion.times[1:] + motion.times[:-1]) / 2) < IDLE_LOAD * load.y.max()
    energies = (motion.powers[1:] + motion.powers[:-1]) / 2 * np.diff(motion.times)
    if energies[slight].sum() > NOTICEABLE * energies.sum():
        remarks.warn(
            f"{100 * energies[slight].sum() / energies.sum():.0f} % of the heat comes from a {name} below "
            f"{_shown(name, IDLE_LOAD * load.y.max(), 2)}. If that is the sensor's offset and not brake drag, correct "
            "the log."
        )
