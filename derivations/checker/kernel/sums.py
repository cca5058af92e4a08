"""Sums: by linearity, by a verified antidifference, or as a standard series."""

from contextlib import suppress

from ...formula.claim import Relation
from ...formula.expression import INFINITY, ONE, ZERO, Expr, apply
from ..proposals import ansatz, shapes
from .accumulations import pieces
from .calculus import OutOfReach, derivative, is_infinite
from .context import Context
from .limits import limit
from .normal import NeedsCases
from .ring import NONNEGATIVE, NONPOSITIVE, total


def add_up(term: Expr, k: Expr, low: Expr, high: Expr, inner: Context, outer: Context) -> Expr:
    """The sum of a term that is defined for low <= k <= high. Finite sums may remain in it."""
    parts = []
    outer.used.add("linearity")
    for factor, piece in pieces(inner.normal(term), k.name):
        try:
            parts.append(factor * _closed(piece, k, low, high, inner, outer))
        except OutOfReach as obstacle:
            needs_cases = isinstance(obstacle, NeedsCases) and not piece.has("call")
            if high == INFINITY or (needs_cases and piece.has("exp")):
                raise
            parts.append(factor * apply("sum", piece, k, low, high))
    result = total(parts)
    if result.has("sum") and len(parts) > 1:
        # Splitting a sum of squares would otherwise lose its sign.
        signs = inner.signs_as_written(term)
        if signs <= NONNEGATIVE or signs <= NONPOSITIVE:
            outer.learn(Relation(result, ">=" if signs <= NONNEGATIVE else "<=", ZERO))
    return result


def _closed(term: Expr, k: Expr, low: Expr, high: Expr, inner: Context, outer: Context) -> Expr:
    if term.has("call", "sum"):
        raise OutOfReach("an arbitrary sequence has no closed sum")
    with suppress(OutOfReach):
        return _series(term, k, low, high, outer)
    if high != INFINITY:
        outer.insist(Relation(high, ">=", low - 1))
    partial = ansatz.antidifference(term, k, inner.assuming())
    wider, _ = outer.with_variable(low, high if high == INFINITY else high + 1, integer=True)
    wider.insist_defined(partial)
    if not inner.holds(partial.substitute({k.name: k + 1}) - partial, "=", term):
        raise OutOfReach("the sum does not telescope")
    outer.used.add("telescoping")
    if high == INFINITY:
        end = limit(partial, k.name, INFINITY, -1, outer)
        if is_infinite(end):
            raise OutOfReach("the series diverges")
    else:
        end = partial.substitute({k.name: high + 1})
    return end - partial.substitute({k.name: low})


def _series(term: Expr, k: Expr, low: Expr, high: Expr, outer: Context) -> Expr:
    """Σ kᵐ·h(k), where h(k + 1)/h(k) is that of a standard series."""
    steps, _ = outer.with_variable(low, high if high == INFINITY else high - 1, integer=True)
    _, x = steps.with_variable()
    forms = {ONE / (high - k) * (k - low + 1): (1 + x) ** (high - low)}
    if high == INFINITY:
        forms = {ONE: 1 / (1 - x), k - low + 1: apply("exp", x)}
        forms[(k - low + 2) / (k - low + 1)] = -apply("log", 1 - x) / x
    else:
        outer.insist(Relation(high, ">", low))
    power, head = shapes.series_head(term, k, steps.assuming())
    following = head.substitute({k.name: k + 1})
    for divisor, closed in forms.items():
        ratio = steps.normal(following / head * divisor)
        if ratio.depends_on(k.name):
            continue
        steps.insist_defined(following / head)
        rate = ratio.expression()
        if high == INFINITY and not closed.has("exp"):
            outer.insist(Relation(rate**2, "<", ONE))
        whole, _ = outer.with_variable(low, high, integer=True)
        if not whole.holds(k**power * head, "=", term):
            continue
        for _ in range(power):  # x·d/dx multiplies the term of index k by k - low
            closed = x * derivative(closed, x.name) + low * closed
        result = head.substitute({k.name: low}) * closed.substitute({x.name: rate})
        outer.insist_defined(result)
        outer.used.add("series")
        return result
    raise OutOfReach("not a standard series")
