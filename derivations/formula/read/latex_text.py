"""Find the arguments and brackets of LaTeX in its text, before any of it is understood."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from itertools import accumulate

from . import limits

_BRACE = re.compile(r"\\[\s\S]|[{}]")
_SINGLE = re.compile(r"\s*(\\[A-Za-z@]+|\\?[\s\S])")
_OPTIONAL = re.compile(r"\s*\[((?:[^][{}]|\{[^{}]*\}){0,400})\]")
_NESTING = re.compile(r"\\(?:begin|end)\s*\{[^{}]*\}|\\[A-Za-z]+|\\[\s\S]|[][(){}]")
_OPENING = ("(", "[", "{", r"\{", r"\begin", r"\langle", r"\lfloor", r"\lceil")
_CLOSING = (")", "]", "}", r"\}", r"\end", r"\rangle", r"\rfloor", r"\rceil")


def argument(text: str, at: int) -> tuple[str, int]:
    """The argument of a command that ends at `at`, without its braces, and where it ends."""
    if not (first := _SINGLE.match(text, at)):
        return "", at
    depth = 0
    if first[1] == "{" and text.find("}", at, at + limits.CHARACTERS) > 0:
        for brace in _BRACE.finditer(text, first.start(1), at + limits.CHARACTERS):
            depth += (brace[0] == "{") - (brace[0] == "}")
            if depth > limits.BRACKETS:
                break
            if not depth:
                return text[first.end() : brace.start()], brace.end()
    return first[1], first.end()


def optional(text: str, at: int) -> tuple[str | None, int]:
    found = _OPTIONAL.match(text, at)
    return (found[1], found.end()) if found else (None, at)


def _step(token: str) -> int:
    word = token.partition("{")[0].strip() if token[1:2].isalpha() else token
    return (word in _OPENING) - (word in _CLOSING)


def deepest(text: str) -> int:
    """The most brackets that are open at once."""
    return max(accumulate(_step(token[0]) for token in _NESTING.finditer(text)), default=0)


def closing(text: str, start: int) -> int | None:
    """Where the bracket or environment that opens at `start` has closed. Any kind closes any."""
    depth = 0
    for token in _NESTING.finditer(text, start):
        if (depth := depth + _step(token[0])) <= 0:
            return token.end() if token.start() > start else None
    return None


def outside_brackets(pattern: str, text: str) -> Iterator[re.Match[str]]:
    """The matches that lie in no bracket, brace or environment. Each must be balanced itself."""
    depth = 0
    for match in re.finditer(f"(?P<wanted>{pattern})|{_NESTING.pattern}", text):
        if match["wanted"] is None:
            depth = max(depth + _step(match[0]), 0)
        elif not depth:
            yield match


def split(pattern: str, text: str) -> list[str]:
    """As `re.split` with one group, at the matches outside brackets."""
    parts, done = [], 0
    for match in outside_brackets(pattern, text):
        parts += [text[done : match.start()], match[0]]
        done = match.end()
    return [*parts, text[done:]]


def rewrite(text: str, command: str, count: int, change: Callable[..., str]) -> str:
    """Replace each match of `command`, with its `count` arguments. Line ends are kept."""
    pattern, done, pieces = re.compile(rf"(?:{command})(?![A-Za-z])"), 0, []
    while match := pattern.search(text, done):
        values, end = [], match.end()
        for _ in range(count):
            value, end = argument(text, end)
            values.append(rewrite(value, command, count, change))
        written = change(*values)
        breaks = text.count("\n", match.start(), end) - written.count("\n")
        pieces += [text[done : match.start()], written, "\n" * breaks]
        done = end
    return "".join([*pieces, text[done:]])
