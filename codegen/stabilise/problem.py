"""What is asked of the search, and what it answers with."""

from __future__ import annotations

import time
from dataclasses import dataclass, field
from functools import cached_property

from ...derivations.formula.claim import Relation, Scope
from ...derivations.formula.expression import Expr
from ..accuracy.doubles import Axis
from ..accuracy.truth import is_closed
from .terms import Term


@dataclass(frozen=True)
class Problem:
    formula: Expr  # with no defined names; in closed form, unless the forms are given
    scope: Scope  # its symbols are the arguments, in order
    given: tuple[Relation, ...] = ()
    leniency: float = 1.0  # by which the doubt and the error that a form may have are multiplied

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(self.scope.symbols)

    @property
    def is_closed(self) -> bool:
        return is_closed(self.formula)

    @cached_property
    def axes(self) -> list[Axis]:
        return [Axis.of(each.domain) for each in self.scope.symbols.values()]


@dataclass(frozen=True)
class Form:
    """A way to compute the formula. It may call the special functions and the tails of series."""

    formula: Expr
    given: tuple[Relation, ...] = ()  # under which it is to equal the formula
    limits: tuple[Relation, ...] = ()  # within which its polynomials hold
    assumed: tuple[Relation, ...] = field(default=(), compare=False)  # by the rules that made it
    plain: Expr | None = field(default=None, compare=False)  # with its products written plainly
    steps: tuple[str, ...] = field(default=(), compare=False)  # the rewrites that led to it
    term: Term | None = field(default=None, compare=False)  # from which to go on rewriting

    @cached_property
    def size(self) -> int:
        """Its operations, a series counting for several."""
        return sum(
            1 + 8 * ("_tail" in x.name and x.op == "call") for x in self.formula.walk() if x.args
        )


@dataclass(frozen=True)
class Piece:
    """A form, and what must hold for it to be used. The first piece that applies is."""

    form: Form
    guards: tuple[Relation, ...] = ()  # against rounding, overflow and underflow

    @property
    def when(self) -> tuple[Relation, ...]:
        return tuple(dict.fromkeys((*self.form.given, *self.form.limits, *self.guards)))


class OutOfTime(Exception):
    """The time limit has passed."""


class Clock:
    def __init__(self, seconds: float) -> None:
        self.seconds, self._start = seconds, time.monotonic()

    @property
    def left(self) -> float:
        return self.seconds - (time.monotonic() - self._start)

    def has_spent(self, share: float) -> bool:
        return self.left < (1 - share) * self.seconds

    def tick(self) -> None:
        if self.left < 0:
            raise OutOfTime
