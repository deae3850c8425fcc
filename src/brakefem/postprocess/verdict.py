"""The only code that judges a limit. Every command and page shows what it gives."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

from brakefem.case.base import Case, Limit
from brakefem.postprocess.outcome import EVERY_RESULT, Outcome, Value
from brakefem.postprocess.summary import Judgement, Verdict

WORST_FIRST: tuple[Verdict, ...] = ("fail", "unjudged", "close", "pass")
NO_RANGE = "The result has no 95 % range. Run the case again to get one."


def judge(case: Case, outcome: Outcome) -> list[Judgement]:
    """Each limit against the worst value over all that the run covers, and against that value's range."""
    units = case.result_units()
    return [judgement(limit, units[limit.name], outcome) for limit in case.bounds()]


def overall(verdicts: Iterable[Verdict]) -> Verdict | None:
    """The worst limit decides. Without limits there is no verdict."""
    return min(verdicts, key=WORST_FIRST.index, default=None)


def verdict_of(limit: Judgement) -> Verdict:
    """The verdict to show. A stored pass counts only if it rests on a range."""
    return "unjudged" if limit["verdict"] == "pass" and not limit["range"] else limit["verdict"]


def reason_of(limit: Judgement) -> str:
    """Why a limit is unjudged, or "" if it is judged."""
    return (limit["reason"] or NO_RANGE) if verdict_of(limit) == "unjudged" else ""


def model_fault(outcome: Outcome, name: str) -> str:
    """Why the model does not give this result, or "" if it does."""
    return outcome.unjudged.get(name) or outcome.unjudged.get(EVERY_RESULT, "")


def _doubt(outcome: Outcome, name: str) -> str:
    """Why the model may not give this result somewhere within the ranges, or "" if it does throughout."""

    def ends(of: float | str) -> tuple[float, float]:
        if not isinstance(of, str):
            return of, of
        value = outcome.results.get(of)
        return (value and value.range) or (math.nan, math.nan)

    broken = (one for one in outcome.provisos if name in one.names and ends(one.result)[1] > ends(one.bound)[0])
    return next((one.reason for one in broken), "")


def margin_of(limit: Limit, value: float) -> float:
    """Positive on the safe side."""
    return (limit.value - value) * (1 if limit.side == "max" else -1)


def worst_value(outcome: Outcome, limit: Limit) -> Value | None:
    """None if the run does not give the result."""
    own = (outcome.results | outcome.probes).get(limit.name)
    sides = ("min", "max") if limit.magnitude else (limit.side,)
    values = [outcome.extremes.get((limit.name, side), own) for side in sides]
    given = [one for one in values if one is not None and not math.isnan(one.value)]
    if len(given) < len(values):
        return None
    return _magnitude(given) if limit.magnitude else given[0]


def _magnitude(extremes: Sequence[Value]) -> Value:
    """The extreme in the other direction may be the larger one within its range, so both ranges count."""
    larger = max(extremes, key=lambda one: abs(one.value))
    ranges = [one.range for one in extremes if one.range]
    if len(ranges) < len(extremes):
        return replace(larger, value=abs(larger.value), range=None)
    least, most = max(max(low, -high, 0.0) for low, high in ranges), max(max(-low, high) for low, high in ranges)
    return replace(larger, value=abs(larger.value), range=(least, most))


def judgement(limit: Limit, unit: str, outcome: Outcome) -> Judgement:
    worst, reason = worst_value(outcome, limit), model_fault(outcome, limit.name)
    margin = margin_of(limit, worst.value) if worst else None
    verdict: Verdict = "unjudged"
    if worst is None:
        reason = reason or "This run gives no such value."
    elif worst.range is None:
        reason = reason or outcome.range_fault or NO_RANGE
    else:
        least, most = sorted(margin_of(limit, end) for end in worst.range)
        verdict = "pass" if least >= 0 else "fail" if most < 0 else "close"
        # A brake that grows too hot for its model has passed a lower temperature limit on the way.
        if verdict == "fail" and limit.side == "max" and unit in ("degC", "K"):
            reason = ""
        if verdict == "pass":
            reason = reason or _doubt(outcome, limit.name)
    return {
        "name": limit.name,
        "side": limit.side,
        "magnitude": limit.magnitude,
        "limit": limit.value,
        "value": worst.value if worst else None,
        "unit": unit,
        "at": worst.at if worst else "",
        "margin": margin,
        "passed": margin is not None and margin >= 0,
        "range": list(worst.range) if worst and worst.range else None,
        "verdict": "unjudged" if reason else verdict,
        "reason": reason,
    }
