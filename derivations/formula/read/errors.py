"""Errors that point at a place in a formula."""

from __future__ import annotations

import difflib
from collections.abc import Iterable

from ...errors import InputError

_CONTEXT = 45


class FormulaError(InputError):
    """Its message is the cause, then the formula with a caret under the place."""

    def __init__(self, cause: str, text: str, position: int) -> None:
        super().__init__(cause, text, position)
        self.cause, self.text, self.position = cause, text, position

    def __str__(self) -> str:
        start, end = max(self.position - _CONTEXT, 0), self.position + _CONTEXT
        before = "…" * (start > 0) + self.text[start : self.position]
        after = self.text[self.position : end] + "…" * (end < len(self.text))
        line = "".join(c if c.isprintable() else " " for c in before + after)
        return f"{self.cause}\n    {line.rstrip()}\n    {' ' * len(before)}^"


class Refusal(Exception):
    """Raised inside a reader, which turns it into a `FormulaError` by adding the text."""

    def __init__(self, cause: str, position: int) -> None:
        self.cause, self.position = cause, position


def did_you_mean(word: str, known: Iterable[str], cutoff: float = 0.5) -> str:
    """A suggestion to append to a message; empty if nothing is near."""

    def likeness(other: str) -> tuple[float, ...]:
        ratio = difflib.SequenceMatcher(None, word.lower()[:80], other.lower()).ratio()
        return ratio, sorted(word) == sorted(other), other[:1] == word[:1]

    nearest = max(sorted(set(known) - {word}), key=likeness, default="")
    return f"; did you mean `{nearest}`?" if nearest and likeness(nearest)[0] >= cutoff else ""
