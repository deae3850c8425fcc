"""The content of summary.json, typed. A number that is not finite is stored as None."""

from __future__ import annotations

from typing import Literal, TypedDict

Verdict = Literal["pass", "close", "fail", "unjudged"]


class Judgement(TypedDict):
    """One side of one limit. `value` is the worst over the run, and `at` says where that was.

    `margin` and `passed` judge the nominal value alone. With `magnitude`, the value and its range have no sign.
    `reason` says why a limit is unjudged.
    """

    name: str
    side: Literal["min", "max"]
    magnitude: bool
    limit: float
    value: float | None
    unit: str
    at: str
    margin: float | None
    passed: bool
    range: list[float] | None
    verdict: Verdict
    reason: str
