"""What a user must be told about how their input was taken."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

LISTED = 5
"""Lines of a file that one remark names. The rest are only counted."""
EVERY_RESULT = "*"


@dataclass
class Remarks:
    """A note says what was done with the input. A warning says that the answer may be wrong for it.

    `unjudged` has the reason why no limit on a result can be judged, by the result's name or `EVERY_RESULT`.
    """

    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    unjudged: dict[str, str] = field(default_factory=dict)

    def __add__(self, other: Remarks) -> Remarks:
        return Remarks(self.notes + other.notes, self.warnings + other.warnings, other.unjudged | self.unjudged)

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def warn(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings.append(text)

    def leave_unjudged(self, results: Iterable[str], reason: str) -> None:
        """A result keeps its first reason."""
        for name in results:
            self.unjudged.setdefault(name, reason)

    def take(self, other: Remarks, prefix: str = "") -> None:
        """The prefix names the part that they are about."""
        self.notes += [prefix + text for text in other.notes if prefix + text not in self.notes]
        self.warnings += [prefix + text for text in other.warnings if prefix + text not in self.warnings]
        for name, reason in other.unjudged.items():
            self.unjudged.setdefault(name, prefix + reason)


def lines_in_words(lines: Sequence[int]) -> str:
    """As in "line 3, line 8 and 40 more"."""
    named = [f"line {line}" for line in lines[:LISTED]]
    return ", ".join(named) + (f" and {len(lines) - LISTED:,} more" if len(lines) > LISTED else "")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
