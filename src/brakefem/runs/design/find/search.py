"""The search: linear steps on quick solves until they gain nothing, and then a few at full accuracy.

The quick solves first hold the limits with nominal values, and then leave room for the ranges that they find there.

Each key has a reach, which is halved when the key turns back. That needs no smooth model, which remeshing and adaptive
time steps do not give, and it closes in on a jump or on values that cannot be solved as bisection would.
"""

from __future__ import annotations

import itertools
from dataclasses import dataclass, replace

import numpy as np

from brakefem.case.load import origin_of
from brakefem.runs.design.find.step import LEAST_SAFETY, Model, slopes_at
from brakefem.runs.design.find.trials import Trial, Trials, excess_of

MOST_STEPS, MOST_CONFIRMATIONS = 40, 8
"""Two keys that trade against each other take about ten steps, and most answers two confirmations."""
QUICK_GAIN, FINAL_GAIN = 0.5, 0.1
"""Shares of `solver.tolerance`. A step that promises less is not taken."""
FIRST_REACH, SHRINK, GROW = 0.5, 0.5, 1.5
"""Of a range. A reach shrinks faster than it grows, so a key that swings comes to rest."""
SLOPE_LENGTHS = (0.02, 0.05)
"""Of a range: far above the noise of a quick solve, and small beside its curvature."""
NEARNESS = 5
"""In choosing where to start, 1 % over a limit counts as so many per cent of the aim."""
SHORTFALL = 3
"""So many tolerances short of what the slopes promised, a confirmed design is no longer called the best."""
MOST_ALLOWANCES, SETTLED_ALLOWANCE = 4, 0.01
"""The quick search is repeated with the ranges of its last answer, until these move no margin by more than this."""
FINAL_DRAG = 0.3
"""At full accuracy the keys only correct for the finer mesh. Their trade against each other has been settled."""


@dataclass(frozen=True)
class End:
    """The best final trial, the slopes near it, the limits that stop it, and whether the search came to rest there.

    `nominal` is the best design whose nominal values alone hold the limits, if there is one.
    """

    trial: Trial
    slopes: np.ndarray
    tight: np.ndarray
    settled: bool
    nominal: Trial | None = None


@dataclass(frozen=True)
class _Rest:
    """Where quick solves lead. The `place` has not been solved itself."""

    model: Model
    place: np.ndarray
    reach: np.ndarray
    settled: bool

    @property
    def excess(self) -> float:
        return excess_of(self.model.scores(self.place)[1:])

    def beaten_by(self, scores: np.ndarray, gain: float) -> bool:
        own = self.model.scores(self.place)
        ours, theirs = excess_of(own[1:]), excess_of(scores[1:])
        return bool(theirs < ours - gain or (theirs <= ours and scores[0] < own[0] - gain))


def search(trials: Trials) -> End:
    """Raises the case's own kind of error if no values can be solved."""
    rest, nominal = _quick_search(trials, _start(trials)), None
    for turn in range(MOST_ALLOWANCES if trials.limits else 0):
        final, hopeless = trials.at(rest.place, final=True), rest.excess > SETTLED_ALLOWANCE
        if final.fault or (hopeless and not final.passed):
            break
        nominal = nominal if turn else final
        if trials.take_allowances(final) <= SETTLED_ALLOWANCE:
            break
        rest = _quick_search(trials, trials.at(rest.place))
    return replace(_confirm(trials, rest), nominal=nominal)


def _quick_search(trials: Trials, start: Trial) -> _Rest:
    gain = QUICK_GAIN * trials.case.solver.tolerance
    rest = _descend(trials, start, FIRST_REACH, gain)
    if not any(trial.passed for trial in trials.made) and rest.excess > gain:
        _survey(trials)
    for most in (FIRST_REACH, SLOPE_LENGTHS[1], 0):  # again from any better trial, with more care each time
        rival = min((trial for trial in trials.made if not trial.final), key=lambda trial: trial.rank)
        if not rest.beaten_by(rival.scores, 2 * gain):
            break
        distance = float(np.abs(rival.place - rest.place).max())
        if most:
            rest = _descend(trials, rival, np.clip(distance, SLOPE_LENGTHS[0], most), gain)
        else:  # the slopes lead away from it, as they do beside a jump
            rest = replace(rest, place=rival.place, settled=distance < SLOPE_LENGTHS[0])
    return rest


def _start(trials: Trials) -> Trial:
    """The case's own values. One key alone is also tried at its bounds, or if it is the aim, at the better."""
    own = trials.at(trials.keys.own_place())
    if len(trials.keys) == 1:
        is_goal = trials.aim.goal == trials.aim.parameters[0].key
        for bound in [trials.aim.maximise] if is_goal else [0, 1]:
            trials.at(np.array([float(bound)]))
    if all(trial.fault for trial in trials.made):
        _survey(trials)
    if all(trial.fault for trial in trials.made):
        shown = next((trial for trial in trials.made if not trials.keys.refusal(trial.place)), own)
        raise _unsolved(trials, shown, "none of the values that were tried can be solved and judged")
    nearest = min(trials.made, key=lambda trial: (trial.passed, trial.excess))
    passed = [trial for trial in trials.made if trial.passed]
    return min([nearest, *passed], key=lambda trial: trial.cost + NEARNESS * trial.excess)


def _unsolved(trials: Trials, trial: Trial, what: str) -> Exception:
    assert trial.fault
    path, setting = origin_of(trials.case).path, trials.setting(trial.place)
    return type(trial.fault)(f"{path}: find: {what}. With {setting}: {trials.fault_of(trial)}")


def _survey(trials: Trials) -> None:
    """Before giving up: the corners, if they are few, and four places for each key and four more, evenly spread."""
    from scipy.stats import qmc

    count = len(trials.keys)
    for corner in itertools.product((0.0, 1.0), repeat=count) if count <= 3 else ():
        trials.at(np.array(corner))
    spread = map(trials.keys.nearest, qmc.Sobol(count, scramble=False).random(128)[1:])
    for place in itertools.islice(itertools.filterfalse(trials.keys.refusal, spread), 4 * count + 4):
        trials.at(place)


class _Reach:
    """How far each key may move in one step."""

    def __init__(self, trials: Trials, lengths: np.ndarray) -> None:
        self._keys, self.lengths, self._last = trials.keys, lengths, np.zeros(len(lengths))

    def at(self, place: np.ndarray) -> np.ndarray:
        return np.asarray(np.maximum(self.lengths, self._keys.least_moves(place)))

    def moved(self, move: np.ndarray) -> None:
        turn, stretched = move * self._last, np.abs(move) > 0.9 * self.lengths
        self.lengths = np.minimum(self.lengths * np.select([turn < 0, (turn > 0) & stretched], [SHRINK, GROW], 1.0), 1)
        self._last = np.where(move != 0, move, self._last)

    def failed(self, move: np.ndarray) -> None:
        self.lengths = np.where(move != 0, SHRINK * np.abs(move), self.lengths)
        self._last = np.zeros(len(move))


def _descend(trials: Trials, trial: Trial, first_reach: float, gain: float) -> _Rest:
    reach = _Reach(trials, np.full(len(trials.keys), first_reach))
    sloped, slopes, tried = np.full(len(trials.keys), np.inf), np.zeros(0), set[tuple[Trial, Trial]]()
    for _ in range(MOST_STEPS):
        lengths = np.clip(reach.lengths / 4, *SLOPE_LENGTHS)
        if (np.abs(trial.place - sloped) > lengths / 2).any():
            sloped, slopes = trial.place, slopes_at(trials, trial, lengths)
        model = Model(trials.keys, trial, slopes)
        place = model.step(within := reach.at(trial.place))
        if model.gain(place) < gain:
            near = replace(model, drag=FINAL_DRAG).step(np.minimum(within, lengths))  # its lines hold only so far
            return _Rest(model, near, within, True)
        following = trials.at(place)
        if (trial, following) in tried and (within <= trials.keys.least_moves(trial.place))[place != trial.place].all():
            return _Rest(model, trial.place, within, True)  # it swings between neighbours
        tried.add((trial, following))
        if following.fault:
            reach.failed(place - trial.place)
        else:
            reach.moved(place - trial.place)
            trial = following
    return _Rest(model, model.trial.place, within, False)


def _confirm(trials: Trials, rest: _Rest) -> End:
    """The best that passes at full accuracy, or else the nearest to passing."""
    slopes, first = rest.model.slopes, trials.at(rest.place, final=True)
    if first.fault and rest.model.trial.passed:  # the last step was not solved quickly, and may have gone too far
        first = trials.at(rest.model.trial.place, final=True)
    if first.passed and not rest.model.tight(rest.reach).any():  # so a finer mesh leaves the best where it is
        return End(first, slopes, np.zeros(len(trials.limits), bool), rest.settled)
    reach, promised = np.maximum(rest.reach, SLOPE_LENGTHS[1]), -np.inf
    if not first.fault:
        model = Model(trials.keys, first, slopes, drag=FINAL_DRAG)
        cost = model.scores(model.step(reach))[0]
        promised = cost + abs(cost - first.cost) + SHORTFALL * trials.case.solver.tolerance
        _correct(trials, model, _Reach(trials, reach))
    if not _best_final(trials).passed:  # fall back on the best that passed quickly, and on the safest
        passed = [one for one in trials.made if one.passed]
        for one in [min(passed, key=lambda one: one.cost), max(passed, key=_least_margin)] if passed else []:
            if trials.at(one.place, final=True).passed:
                break
    if (best := _best_final(trials)).fault:
        raise _unsolved(trials, best, "the best design cannot be solved and judged at full accuracy")
    tight = Model(trials.keys, best, slopes, drag=FINAL_DRAG).tight(reach)
    return End(best, slopes, tight, rest.settled and best.cost <= promised)


def _correct(trials: Trials, model: Model, reach: _Reach) -> None:
    """Steps from final trials, on the slopes of the quick ones. Each failure widens the margin that is aimed for."""
    tolerance = trials.case.solver.tolerance
    for _ in range(MOST_CONFIRMATIONS):
        trial = model.trial
        place = model.step(reach.at(trial.place))
        if trial.passed and (model.gain(place) < FINAL_GAIN * tolerance or model.safety > LEAST_SAFETY):
            return
        if not trial.passed and model.gain(place) <= 0:
            return
        following = trials.at(place, final=True)
        if following.fault:
            reach.failed(place - trial.place)
            continue
        reach.moved(place - trial.place)
        model = model.moved_to(following)
        if not following.passed:
            model = replace(model, safety=max(2 * model.safety, min(following.excess, tolerance)))


def _best_final(trials: Trials) -> Trial:
    return min((trial for trial in trials.made if trial.final), key=lambda trial: trial.rank)


def _least_margin(trial: Trial) -> float:
    return float(trial.margins.min(initial=np.inf))
