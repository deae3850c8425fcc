"""How long a powder brake may slip, and at what power it may do so for ever."""

from dataclasses import dataclass, replace

import numpy as np

from brakefem.brakes.electromagnet.slip.body import Body
from brakefem.brakes.electromagnet.slip.pose import SlipProblem
from brakefem.errors import SolveError
from brakefem.physics.heat.problem import Channel, Schedule
from brakefem.physics.heat.solve import HeatSolution, solve_heat

_LONG = 1e6  # s; far beyond the thermal time constant of any brake
_SOAKED = 3e3  # s; by then the parts of any brake are at one temperature
_MOST_TRIALS = 30  # of the secant method, which takes about five


@dataclass(frozen=True)
class Rating:
    """The slip power at which the part that `binds` is at its limit, and the hottest point of each zone then."""

    power: float
    binds: str
    hottest: dict[str, float]


def continuous_rating(slipping: SlipProblem, body: Body, guess: float) -> Rating:
    """The coil has its mean loss over the duty; the slip power is varied, as it would be by the speed."""
    case, ambient = slipping.brake.case, slipping.brake.temperature
    limits, start = case.temperature_limits, None

    def at(power: float) -> tuple[float, Rating]:
        nonlocal start
        solution = body.solve(replace(slipping.steady(body.mesh, power), start=start))
        start = solution.space.gather(solution.last)
        hottest = {zone: ambient + solution.peaks[Channel.hottest(zone)][0] for zone in solution.problem.zones}
        excess = {zone: (hottest[zone] - ambient) / (limit - ambient) - 1 for zone, limit in limits.items()}
        binds = max(excess, key=excess.__getitem__)
        return excess[binds], Rating(power, binds, hottest)

    last_excess, last = at(guess)
    power = guess / (1 + last_excess) if last_excess else 1.01 * guess
    for _ in range(_MOST_TRIALS):
        excess, rating = at(power)
        if excess >= 0 and not power:
            return rating
        if excess == last_excess:
            break
        change = -excess * (power - last.power) / (excess - last_excess)
        power, last_excess, last = max(power + change, 0.0), excess, rating
        if abs(change) < 0.1 * case.solver.tolerance * power:
            return replace(rating, power=power)
    raise SolveError("No slip power was found that keeps the coil at its limit. Check [cooling] for a wrong unit.")


def times_to_limits(slipping: SlipProblem, run: HeatSolution, body: Body) -> dict[str, float]:
    """When the hottest point of each zone reaches its limit, if it does. A steady duty goes on after the `run`."""
    case = slipping.brake.case
    limits = case.temperature_limits
    found, reported = _reached(run, limits), {"coil", *["powder"] * bool(slipping.brake.powder.max_temperature)}
    if reported - found.keys() and slipping.duty.is_steady:
        rows = np.r_[0, np.geomspace(run.times[-1] / 2, max(_LONG, run.times[-1]), 1000)]
        corners = rows[1:-1:60]  # a rough solve takes one step from each to the next
        problem = slipping.transient(body.mesh, Schedule(rows, corners, rows[:0], rows[:0]), limits["coil"])
        later = body.solve(problem, "Time to the limit")
        found = _reached(later, limits) | found
    return found


def soaked_rise(run: HeatSolution, body: Body) -> float:
    """The coil's highest rise, in the run or after it, as the heat of the gap soaks in with the brake off."""
    coil, powder = Channel.hottest("coil"), Channel.hottest("powder")
    if run.rises[powder][-1] <= run.peaks[coil][0]:
        return run.peaks[coil][0]
    rows, job = np.r_[0, np.geomspace(0.1, _SOAKED, 60)], replace(body.job, fields=False, perturbations=None)
    schedule = Schedule(rows, rows[:0], rows[:0], rows[:0])
    idle = replace(run.problem, schedule=schedule, heating=[], start=run.space.gather(run.last))
    return max(run.peaks[coil][0], solve_heat(idle, body.mesh, body.accuracy, job, "Heat soak").peaks[coil][0])


def _reached(run: HeatSolution, limits: dict[str, float]) -> dict[str, float]:
    found = {}
    for zone, limit in limits.items():
        (peak, when), allowed = run.peaks[Channel.hottest(zone)], limit - run.problem.initial
        if peak >= allowed:
            row = run.times.searchsorted(when)  # the peak may lie between two rows
            times, rises = np.insert(run.times, row, when), np.insert(run.rises[Channel.hottest(zone)], row, peak)
            after = max(int((rises >= allowed).argmax()), 1)
            found[zone] = float(np.interp(allowed, rises[after - 1 : after + 1], times[after - 1 : after + 1]))
    return found
