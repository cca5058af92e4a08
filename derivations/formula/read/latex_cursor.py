"""A place in a row of LaTeX tokens."""

from __future__ import annotations

from collections.abc import Sequence

from ..names import ACCENTS
from .errors import Refusal
from .latex_tokens import Token

_ADVICE = {
    ",": "a condition goes in `given`, and another statement in a claim of its own",
    "over": "put the fraction in braces",
    "_": "only a name, a bracket of evaluation or an operator takes a subscript",
    "^": "brackets must show what the exponent applies to",
    "'": "only a function of one variable takes a prime",
    "to": r"write a limit with \lim",
    "partial": r"write a derivative as \frac{\partial …}{\partial x}",
}


class Cursor:
    def __init__(self, tokens: Sequence[Token], end: int) -> None:
        self.tokens, self.index = list(tokens), 0
        self._end = Token("end", "", end)

    @property
    def done(self) -> bool:
        return self.index >= len(self.tokens)

    @property
    def next(self) -> Token:
        return self.peek(0)

    def peek(self, ahead: int) -> Token:
        index = self.index + ahead
        return self.tokens[index] if 0 <= index < len(self.tokens) else self._end

    def take(self) -> Token:
        token = self.next
        self.index += 1
        return token

    def accept(self, *signs: str) -> Token | None:
        return self.take() if self.next.is_(*signs) else None

    def scripts(self) -> tuple[Token | None, Token | None]:
        """The groups below and above, in whichever order they are written."""
        above = self.accept("^")
        below = self.accept("_")
        above = above or self.accept("^")
        return below and below.parts[0], above and above.parts[0]

    def finish(self) -> None:
        if not self.done:
            raise self.unexpected()

    def unexpected(self) -> Refusal:
        token = self.next
        if self.done:
            return Refusal("the formula ends too soon", token.position)
        advice = f"; {_ADVICE[token.text]}" if token.is_(*_ADVICE) else ""
        if token.is_(",") and self.peek(-1).kind == self.peek(1).kind == "number":
            advice = "; a decimal comma is written {,}"
        return Refusal(f"this is not expected here{advice}", token.position)


def starts_name(token: Token) -> bool:
    return token.kind in ("letter", "word") or token.is_(*ACCENTS)


def starts_operand(token: Token) -> bool:
    operators = ("frac", "binom", "sqrt", "int", "sum", "prod", "lim", "partial", "infty")
    return token.kind not in ("sign", "end") or token.is_(*operators, *ACCENTS)
