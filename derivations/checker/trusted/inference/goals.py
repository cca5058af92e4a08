"""The kinds of thing that a step may have to show. `check.RULES` has the rules for each."""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

from ....formula.claim import Relation
from ....formula.expression import ZERO, Expr, apply
from ..calculus import is_infinite
from .context import Context, Require


@dataclass(frozen=True)
class Holds:
    """The relation is true wherever the facts hold and both sides are defined.

    Until it is `resolved`, its sides may hold calculus, and their conditions are still to be met.
    """

    subject: Relation
    context: Context
    resolved: bool
    assuming: tuple[Relation, ...] = ()
    case: Relation | None = None  # the innermost case that this lies in


@dataclass(frozen=True)
class Between:
    """`expr op 0` for low < x < high."""

    expr: Expr
    op: str
    x: Expr
    low: Expr
    high: Expr
    context: Context

    @property
    def subject(self) -> Relation:
        return Relation(self.expr, self.op, ZERO)

    @property
    def assuming(self) -> tuple[Relation, ...]:
        ends = ((">", self.low), ("<", self.high))
        return tuple(Relation(self.x, op, end) for op, end in ends if not is_infinite(end))


class _Value:
    """The answer is defined and equal to the subject wherever that is defined."""

    assuming: ClassVar[tuple[Relation, ...]] = ()


@dataclass(frozen=True)
class Written(_Value):
    """A derivative, limit, integral, sum or product as it was written, with its ends resolved."""

    subject: Expr
    context: Context
    require: Require


@dataclass(frozen=True)
class Integral(_Value):
    """An integral over low < high, with a resolved integrand. It must be shown to exist."""

    subject: Expr
    context: Context


@dataclass(frozen=True)
class Sum(_Value):
    """A sum between integers, or from one to oo, whose terms are resolved and defined."""

    subject: Expr
    context: Context


@dataclass(frozen=True)
class Limit(_Value):
    """The limit of a resolved formula from above (side 1) or below (-1). It must exist."""

    body: Expr
    x: Expr
    target: Expr
    side: int
    context: Context

    @property
    def subject(self) -> Expr:
        approach = "" if is_infinite(self.target) else "right" if self.side > 0 else "left"
        return Expr("limit", (self.body, self.x, self.target), approach)


def integral(body: Expr, x: Expr, low: Expr, high: Expr, context: Context) -> Expr:
    return context.session.value(Integral(apply("integral", body, x, low, high), context))


def limit(body: Expr, x: Expr, target: Expr, side: int, context: Context) -> Expr:
    return context.session.value(Limit(body, x, target, side, context))
