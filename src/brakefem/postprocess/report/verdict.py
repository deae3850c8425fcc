"""The verdict against the limits, as a run's page shows it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from brakefem.postprocess import verdict_words
from brakefem.postprocess.summary import Judgement, Verdict
from brakefem.postprocess.verdict import WORST_FIRST, verdict_of


@dataclass(frozen=True)
class Gauge:
    """The places are in per cent of its length."""

    side: str
    low: float
    high: float
    value: float
    limit: float


@dataclass(frozen=True)
class Row:
    state: Verdict
    label: str
    finding: str
    gauge: Gauge | None


@dataclass(frozen=True)
class Panel:
    state: Verdict
    words: str
    rows: list[Row]


def verdict_panel(limits: Sequence[Judgement]) -> Panel | None:
    """The worst limit decides, and comes first."""
    rows = sorted(map(_row, limits), key=lambda row: WORST_FIRST.index(row.state))
    return Panel(rows[0].state, verdict_words.overall_sentence(limits), rows) if rows else None


def _row(limit: Judgement) -> Row:
    state, spaced = verdict_of(limit), limit["name"].replace("_", " ")
    finding = verdict_words.finding(limit).replace(limit["name"], spaced, 1)
    return Row(state, verdict_words.LABELS[state], finding, None if state == "unjudged" else _gauge(limit))


def _gauge(limit: Judgement) -> Gauge | None:
    if (value := limit["value"]) is None:
        return None
    low, high = limit["range"] or [value, value]
    start, end = min(low, limit["limit"]), max(high, limit["limit"])
    room = 0.15 * (end - start) or 1
    places = (100 * (x - start + room) / (end - start + 2 * room) for x in (low, high, value, limit["limit"]))
    return Gauge(limit["side"], *(round(place, 1) for place in places))
